//! Closed formulas for roots and factors, by Lagrange inversion.
//!
//! The source is Birmajer, Gil and Weiner, *On Hensel's roots and a factorization formula in
//! Z\[\[x\]\]*. These are for studying the formulas: [`local`](crate::local) and
//! [`Series::factor`](crate::Series::factor) give the same values far faster.

mod bell;
mod factorization;
mod roots;
mod series;

pub use bell::{inverse_coefficients, partial_bell};
pub use factorization::explicit_factorization;
pub use roots::RootFormula;
pub use series::SeriesRoot;
