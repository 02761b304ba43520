//! Lazy series in several variables, by total degree or with weights.
//!
//! ```
//! use seriatim::Rationals;
//! use seriatim::multivariate::Variables;
//!
//! let plane = Variables::new(Rationals, &["x", "y"])?;
//! let [x, y] = plane.generators().try_into().unwrap();
//! let slope = (x.sin() - y.sin()) / (&x - &y); // an exact division
//! assert_eq!(format!("{slope:.3}"), "1 - 1/6*x^2 - 1/6*x*y - 1/6*y^2 + O(x, y)^3");
//!
//! let prepared = (y.pow(2) + &x * y.exp()).prepare()?;
//! assert_eq!(format!("{:.3}", prepared.polynomial()[1]), "x - 2/3*x^2 + O(x)^3");
//! # Ok::<(), seriatim::Error>(())
//! ```
//!
//! | to | start from |
//! |---|---|
//! | make a series, or solve equations for one | [`Variables`], [`Expression::to_multivariate`](crate::text::Expression::to_multivariate) |
//! | compute with it | [`MultivariateSeries`] |
//! | prepare and divide | [`MultivariateSeries::prepare`], [`MultivariateSeries::prepare_at_prime`] |
//! | factor | [`MultivariateSeries::factor`], [`MultivariateSeries::hensel_factors`] |
//! | take Laurent polynomials as the coefficients of a series in one variable | [`LaurentRing`] |

pub(crate) mod at_prime;
pub(crate) mod factor;
mod functions;
pub(crate) mod hensel;
mod laurent;
pub(crate) mod preparation;
pub(crate) mod rescaling;
pub(crate) mod results;
pub(crate) mod series;
mod variables;

pub use laurent::{LaurentPolynomial, LaurentRing};
pub use results::{Division, Factor, Factorization, Preparation};
pub use series::MultivariateSeries;
pub use variables::Variables;
