//! Lazy power series and Laurent series over any [`Ring`]: typed handles on [nodes](super::node), and the ways to build them.

mod arithmetic;
mod compose;
mod continued;
mod dirichlet;
mod elementary;
mod handle;
mod infinite;
mod inspect;
mod laurent;
mod lossless;
#[cfg(feature = "save")]
mod memo;
mod operators;
mod premises;
mod puiseux;
mod read;
mod recursive;
mod ring;
mod roots;
mod sources;
mod special;
mod termwise;

pub(crate) use infinite::Terms;
pub(crate) use inspect::Test;
pub use laurent::Laurent;
pub(crate) use operators::laurent_scalar;
pub(crate) use premises::unless_hidden;
pub use puiseux::{LogarithmicSeries, PuiseuxSeries};
pub(crate) use puiseux::{logarithm_name, power_text};
pub use read::Coefficients;
pub(crate) use recursive::{Equations, captured_shape};
pub use ring::SeriesRing;
pub(crate) use roots::RootRule;
pub(crate) use sources::note_open_read;

pub(crate) use super::implicit::solutions as implicit_solutions;
pub(crate) use super::implicit::{
    Residuals, Solver, Start, not_linear, solution_on_trust, within_budget,
};
pub(crate) use super::node::{Manner, Origin, Shape, Stream, System};
pub(crate) use crate::algebra::dynamic::Source;

use super::node::Node;
use crate::algebra::dynamic::Dynamic;
use crate::algebra::ring::Ring;
use std::marker::PhantomData;
use std::sync::Arc;

/// A formal power series whose coefficients are computed when read, and remembered.
///
/// A series is a cheap handle: cloning shares the memo, and any thread may read it. Operators and
/// methods that return a series only build it, so they never fail; a fault such as an inexact
/// division is reported by the read that meets it.
///
/// ```
/// use seriatim::{Integers, Series};
///
/// let x = Series::x(Integers);
/// let catalan = Series::recursive(Integers, |c| 1 + &x * c * c);
/// assert_eq!(catalan.coefficient(10)?, 16796.into());
/// assert_eq!(format!("{catalan:.4}"), "1 + x + 2*x^2 + 5*x^3 + O(x^4)");
/// # Ok::<(), seriatim::Error>(())
/// ```
///
/// There is no `==`, as equality of series cannot always be decided: see [`Series::equals`] and
/// [`Series::agrees_to`].
#[derive(Clone)]
pub struct Series<R: Ring>(Arc<Node>, PhantomData<fn() -> R>);

/// A handle on a node over any ring. Code that is written for it is compiled once.
pub(crate) type DynSeries = Series<Dynamic>;

/// What a series is known to be. See [`Series::kind`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A polynomial.
    Polynomial,
    /// A quotient of two polynomials.
    Rational,
    /// It depends on a series with an O() term, so its coefficients may run out.
    Truncated,
    /// Nothing is known but its coefficients.
    Opaque,
}

impl<R: Ring> Series<R> {
    /// The ring of the coefficients.
    #[inline]
    pub fn ring(&self) -> &R {
        self.dynamic_ring().downcast().expect("a handle has the type of its ring")
    }

    /// What the series is known to be, from the way it was built.
    ///
    /// Questions about polynomials and rational functions are always decided, unless they are too
    /// large to write out.
    pub fn kind(&self) -> Kind {
        match self.size() {
            Some(size) if size.is_polynomial => Kind::Polynomial,
            Some(_) => Kind::Rational,
            None if self.shape().truncated => Kind::Truncated,
            None => Kind::Opaque,
        }
    }
}
