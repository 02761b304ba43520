//! Lazy power series and Laurent series over any [`Ring`].

mod arithmetic;
mod at_once;
mod compose;
mod continued;
mod deferred;
mod deflate;
mod description;
mod detour;
mod dirichlet;
mod elementary;
mod implicit;
mod infinite;
mod inspect;
mod laurent;
mod lowest;
mod operators;
mod origin;
mod parts;
mod premises;
mod puiseux;
mod quotient;
mod read;
mod recipe;
mod recursive;
mod revert;
mod ring;
mod roots;
mod rules;
mod shape;
mod sources;
mod special;
mod termwise;

pub(crate) use continued::Convergents;
pub(crate) use implicit::{Solver, Start, solution_on_trust, within_budget};
pub(crate) use infinite::Terms;
pub(crate) use inspect::Test;
pub use laurent::Laurent;
pub(crate) use operators::laurent_scalar;
pub(crate) use origin::{Antiderivative, Elementary, Embedding, Origin, System};
pub(crate) use premises::unless_hidden;
pub use puiseux::PuiseuxSeries;
pub(crate) use puiseux::power_text;
pub use read::Coefficients;
pub(crate) use recipe::Recipe;
pub(crate) use recursive::captured_shape;
pub use ring::SeriesRing;
pub(crate) use roots::RootRule;
pub(crate) use rules::note_open_read;
pub(crate) use shape::Shape;
pub(crate) use termwise::Source;

use crate::algebra::ring::{Ring, check_operands};
use crate::engine::lazy::{Frame, Generator, Manner, Premise, Step, Stream};
use crate::error::{Error, Result};
use recipe::Record;
use std::any::Any;
use std::ops::Range;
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
pub struct Series<R: Ring>(Arc<Handle<R>>);

#[derive(Clone)]
struct Handle<R: Ring> {
    ring: R,
    stream: Arc<Stream<R::Element>>,
    shape: Shape,
    record: Record<R>,
    /// Keeps the equations of a recursive definition alive.
    _anchor: Option<Arc<dyn Any + Send + Sync>>,
}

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

/// Makes the enclosing generator wait until a series has this many coefficients.
macro_rules! need {
    ($series:expr, $count:expr) => {
        if let Some(step) = $series.lacking($count) {
            return Ok(step);
        }
    };
}
pub(crate) use need;

impl<R: Ring> Series<R> {
    /// The ring of the coefficients.
    pub fn ring(&self) -> &R {
        &self.0.ring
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

    pub(crate) fn shape(&self) -> &Shape {
        &self.0.shape
    }

    /// Tells handles apart, which may share their terms and differ in their recipes.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub(crate) fn stream(&self) -> &Arc<Stream<R::Element>> {
        &self.0.stream
    }

    fn from_stream(ring: R, shape: Shape, stream: Stream<R::Element>) -> Series<R> {
        Series(Arc::new(Handle {
            ring,
            stream: Arc::new(stream),
            shape,
            record: Record::new(Recipe::Terms, None),
            _anchor: None,
        }))
        .sized(None)
    }

    /// A series made by a generator; see [`Stream`].
    pub(crate) fn generate(
        ring: R,
        shape: Shape,
        generator: impl FnMut(&Stream<R::Element>, usize, &mut Frame) -> Result<Step> + Send + 'static,
    ) -> Series<R> {
        Series::from_generator(Manner::Online, ring, shape, Box::new(generator))
    }

    /// As [`Series::generate`], for a generator that works in this manner.
    pub(crate) fn generate_as(
        manner: Manner,
        ring: R,
        shape: Shape,
        generator: impl FnMut(&Stream<R::Element>, usize, &mut Frame) -> Result<Step> + Send + 'static,
    ) -> Series<R> {
        Series::from_generator(manner, ring, shape, Box::new(generator))
    }

    #[inline(never)]
    fn from_generator(
        manner: Manner,
        ring: R,
        shape: Shape,
        generator: Generator<R::Element>,
    ) -> Series<R> {
        let stream = Stream::new(Vec::new(), shape.support, Some(generator));
        Series::from_stream(ring, shape, stream.working(manner))
    }

    /// A series whose every read fails.
    #[inline(never)]
    pub(crate) fn failed(ring: R, error: Error) -> Series<R> {
        let fail = move || Err(error.clone());
        let shape = Shape { premise: Premise::NONE.then(fail.clone()), ..Shape::OPAQUE };
        Series::generate(ring, shape, move |_, _, _| fail().map(|_| Step::Done))
    }

    /// The failing result of an operation on series over different rings.
    fn mismatch(&self, other: &Series<R>) -> Option<Series<R>> {
        let error = check_operands(self.ring(), other.ring()).err()?;
        Some(Series::failed(self.ring().clone(), error))
    }

    /// The request for the first `count` coefficients, unless they are known.
    #[inline]
    pub(crate) fn lacking(&self, count: usize) -> Option<Step> {
        self.0.stream.lacking(count)
    }

    /// A coefficient that is known.
    #[inline]
    pub(crate) fn known(&self, n: usize) -> R::Element {
        self.0.stream.read().get(n).cloned().unwrap_or_else(|| self.ring().zero())
    }

    /// The first index from `start` on whose coefficient is not plainly zero or not yet known;
    /// `usize::MAX` if the series is known to be zero from there.
    fn skip_zeros(&self, start: usize) -> usize {
        let memo = self.0.stream.read();
        let zeros = memo.iter().skip(start).take_while(|c| self.ring().is_zero(c)).count();
        if self.shape().is_zero_from(start + zeros) { usize::MAX } else { start + zeros }
    }

    /// The first index in a range of known coefficients at which one is not zero.
    fn first_term_in(&self, range: Range<usize>) -> Result<Option<usize>> {
        let mut n = self.skip_zeros(range.start);
        while n < range.end && self.ring().try_is_zero(&self.known(n))? {
            n = self.skip_zeros(n + 1);
        }
        Ok((n < range.end).then_some(n))
    }
}
