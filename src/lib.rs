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
//! | bring a ring of your own | [`Ring`], [`Pid`] |

mod algebra;
mod budget;
mod engine;
mod error;
mod kernel;
mod limit;
mod order;
mod parallel;
mod random;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "commands")]
pub mod command;
pub mod curve;
pub mod factor;
pub mod guess;
pub mod iwasawa;
pub mod lagrange;
pub mod local;
pub mod text;
pub mod weierstrass;

pub use algebra::field::{Algebraic, BaseField, Extension, Field, FiniteField, NumberField};
pub use algebra::pid::{
    Completion, Divider, Fractions, LocalField, LocalRing, NumberRing, Pid, ResidueField,
};
pub use algebra::poly::{Poly, PolyFactorization, PolyRing};
pub use algebra::ring::{BigZmod, Integers, PrimeField, Rationals, Ring, Ufd, Zmod};
pub use budget::{Budget, Progress};
pub use engine::padic::{Adic, Approximation, Padic, Qp};
pub use engine::relation::{DifferentialEquation, Recurrence};
pub use engine::series::{Coefficients, Kind, Laurent, PuiseuxSeries, Series, SeriesRing};
pub use error::{Error, ErrorKind, Result};
pub use kernel::kernel_name;
pub use num_bigint::BigInt;
pub use num_rational::{BigRational, Ratio};
pub use parallel::{set_threads, threads};

/// The code in the manual runs as documentation tests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/tutorial.md")]
struct Manual;
