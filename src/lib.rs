//! Lazy, exact power series and p-adic numbers that factor in R\[\[x\]\].
//!
//! A [`Series`] or a [`Padic`] is a handle on a memoised generator. Every coefficient and digit
//! that it gives is final, no caller picks a working precision, and a question that the input or
//! the [`Budget`] does not decide gets an [`Error`] that says so.
//!
//! ```
//! use seriatim::{Integers, Series};
//!
//! let x = Series::x(Integers);
//! let catalan = Series::recursive(Integers, |c| 1 + &x * c * c);
//! assert_eq!(catalan.coefficient(10)?, 16796.into());
//!
//! let factorization = (6 + &x).factor()?; // finds the structure
//! for factor in factorization.factors() {
//!     println!("{}", factor.series().truncate(1000)?); // computes, and remembers
//! }
//! # Ok::<(), seriatim::Error>(())
//! ```
//!
//! | to | start from |
//! |---|---|
//! | define and expand series | [`Series`], [`Laurent`], [`PuiseuxSeries`], [`SeriesRing`] |
//! | do the same in several variables, or with parameters | [`multivariate`], [`Series::substitute`] |
//! | compute with Dirichlet series | [`DirichletSeries`] |
//! | expand at a singular point | [`LogarithmicSeries`], [`frobenius`], [`PuiseuxSeries::implicit`] |
//! | find approximants and continued fractions | [`Series::pade`], [`Series::hermite_pade`], [`Series::j_fraction`] |
//! | solve equations | [`Series::recursive`], [`Series::implicit`], [`Completion::fixed_point`] |
//! | prove an identity, or get the equations of a series | [`Series::equals`], [`Series::minimal_polynomial`], [`Series::recurrence`] |
//! | find one far coefficient | [`Series::far_coefficient`] |
//! | guess an equation from terms or digits | [`guess`] |
//! | factor in R\[\[x\]\], or test irreducibility | [`Series::factor`], [`Series::irreducibility`] |
//! | compute with p-adic numbers | [`Qp`], [`Padic`] |
//! | compute in an extension of Q_p | [`Qp::extension`], [`local::LocalFactor::adjoin_root`] |
//! | find the zeros of a p-adic L-function | [`iwasawa`] |
//! | factor or find roots over Q_p or K((t)) | [`local`] |
//! | prepare and divide, with exact or inexact data | [`weierstrass`] |
//! | study plane curves | [`curve`] |
//! | use closed formulas for roots and factors | [`lagrange`] |
//! | factor polynomials | [`Poly::factor`] |
//! | read what other systems print | [`text`], or `str::parse` |
//! | ask what the command line can, over a ring named at run time | `command`, with the feature `commands` |
//! | save a value, and go on with it later | `save`, with the feature `save` |
//! | bring a ring of your own | [`Ring`], [`Pid`] |

mod algebra;
mod engine;

use algebra::limit;
use seriatim_kernel::{self as kernel, budget, error, order, parallel, random};

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "commands")]
pub mod command;
pub mod curve;
pub mod factor;
pub mod frobenius;
pub mod guess;
pub mod iwasawa;
pub mod lagrange;
pub mod local;
pub mod multivariate;
#[cfg(feature = "save")]
pub mod save;
pub mod text;
pub mod weierstrass;

pub use algebra::field::{Algebraic, BaseField, Extension, Field, FiniteField, NumberField};
pub use algebra::pid::{
    Completion, Divider, Fractions, LocalField, LocalRing, LocalizedIntegers, NumberRing, Pid,
    ResidueField,
};
pub use algebra::poly::{Poly, PolyFactorization, PolyRing};
pub use algebra::ring::{BigZmod, Integers, PrimeField, Rationals, Ring, Ufd, Zmod};
#[doc(inline)]
pub use budget::Progress;
pub use engine::dirichlet::DirichletSeries;
pub use engine::padic::{Adic, Approximation, Padic, Qp};
pub use engine::relation::{DifferentialEquation, Recurrence};
pub use engine::series::{
    Coefficients, Kind, Laurent, LogarithmicSeries, PuiseuxSeries, Series, SeriesRing,
};
#[doc(inline)]
pub use error::{ErrorKind, Result};
#[doc(inline)]
pub use kernel::kernel_name;
pub use num_bigint::BigInt;
pub use num_rational::{BigRational, Ratio};
#[doc(inline)]
pub use parallel::{set_threads, threads};

// The examples of these two types need series, so they stand here. The kernel's text follows each.

/// How long an open-ended search may go on.
///
/// Lazy values work when they are read, so a budget applies to a scope and not to a call:
///
/// ```
/// use seriatim::{Budget, ErrorKind, Integers, Series};
/// use std::time::Duration;
///
/// let zero = Series::from_fn(Integers, |_| 0.into());
/// let budget = Budget::new().with_time(Duration::from_millis(20));
/// assert_eq!(budget.run(|| zero.valuation()).unwrap_err().kind(), ErrorKind::Budget);
/// ```
///
#[doc(inline)]
pub use budget::Budget;

/// Why an operation gave no answer.
///
/// ```
/// use seriatim::{ErrorKind, Integers, Series};
///
/// let half = 1 / (2 + Series::x(Integers));
/// assert_eq!(half.coefficient(0).unwrap_err().kind(), ErrorKind::NotDivisible);
/// ```
///
#[doc(inline)]
pub use error::Error;

/// The code in the manual runs as documentation tests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/tutorial.md")]
#[doc = include_str!("../docs/analysis.md")]
#[doc = include_str!("../docs/curves.md")]
#[doc = include_str!("../docs/singular.md")]
#[doc = include_str!("../docs/approximants.md")]
#[doc = include_str!("../docs/dirichlet.md")]
#[doc = include_str!("../docs/package.md")]
#[doc = include_str!("../docs/variables.md")]
#[cfg_attr(feature = "save", doc = include_str!("../docs/saving.md"))]
struct Manual;
