//! The series that others are built from.

use super::premises::unless_hidden;
use super::recipe::Size;
use super::recursive::Caution;
use super::{Series, Shape};
use crate::budget;
use crate::error::{Error, Result, error};
use crate::lazy::{Debts, Premise, Step, Stream};
use crate::poly::Poly;
use crate::ring::Ring;
use num_bigint::BigInt;
use once_cell::sync::OnceCell;
use std::sync::Arc;

pub(super) fn past_the_end(known: usize) -> Error {
    error!(
        Precision,
        "a coefficient hidden by O(x^{known}) is needed; give more terms, or ask for fewer"
    )
}

impl<R: Ring> From<Poly<R>> for Series<R> {
    fn from(f: Poly<R>) -> Series<R> {
        let (ring, shape) =
            (f.ring().clone(), Shape { order: f.order(), support: f.len(), ..Shape::OPAQUE });
        let (size, stream) =
            (Size::of(&f), Stream::new(f.into_coefficients(), shape.support, None));
        Series::from_stream(ring, shape, stream).sized(Some(size))
    }
}

impl<R: Ring> Series<R> {
    /// The variable.
    pub fn x(ring: R) -> Series<R> {
        Poly::x(ring).into()
    }

    /// A constant.
    pub fn constant(ring: R, value: R::Element) -> Series<R> {
        Series::polynomial(ring, vec![value])
    }

    /// The polynomial with these coefficients, from the constant term up.
    pub fn polynomial(ring: R, coefficients: Vec<R::Element>) -> Series<R> {
        Poly::checked(ring.clone(), coefficients)
            .map_or_else(|error| Series::failed(ring, error), Series::from)
    }

    /// The polynomial whose coefficients are the images of these integers.
    pub fn from_integers(
        ring: R,
        coefficients: impl IntoIterator<Item: Into<BigInt>>,
    ) -> Series<R> {
        Poly::from_integers(ring, coefficients).into()
    }

    /// The expansion of a rational function.
    pub fn rational(numerator: Poly<R>, denominator: Poly<R>) -> Series<R> {
        Series::from(numerator) / Series::from(denominator)
    }

    /// These coefficients plus O(x^n), where n is their number. Reading further fails with
    /// [`ErrorKind::Precision`](crate::ErrorKind::Precision).
    pub fn truncated(ring: R, coefficients: Vec<R::Element>) -> Series<R> {
        let known = coefficients.len();
        match coefficients.into_iter().map(|c| ring.canonical(c)).collect() {
            Ok(coefficients) => Series::ending(ring, coefficients, known),
            Err(error) => Series::failed(ring, error),
        }
    }

    /// A truncated series whose error names O(x^known).
    pub(super) fn ending(ring: R, coefficients: Vec<R::Element>, known: usize) -> Series<R> {
        let order = coefficients.iter().take_while(|c| ring.is_zero(c)).count();
        let generator = Box::new(move |_: &_, _, _: &mut _| Err(past_the_end(known)));
        let shape = Shape { order, truncated: true, ..Shape::OPAQUE };
        Series::from_stream(ring, shape, Stream::new(coefficients, usize::MAX, Some(generator)))
    }

    /// The series whose coefficient of x^n is `rule(n)`. The rule is called once for each n, in
    /// order, and only when needed. It may read earlier terms of a series that is defined through it.
    /// Such a read uses the thread's stack, so a chain of rules that read one another is best kept to
    /// a few hundred.
    ///
    /// ```
    /// use seriatim::{Integers, Series};
    ///
    /// let squares = Series::from_fn(Integers, |n| (n * n).into());
    /// assert_eq!(squares.coefficient(12)?, 144.into());
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    pub fn from_fn(
        ring: R,
        mut rule: impl FnMut(usize) -> R::Element + Send + 'static,
    ) -> Series<R> {
        Series::from_rule(ring, Shape::OPAQUE, move |n| Ok(rule(n)))
    }

    /// As [`Series::from_fn`], for a rule that can fail. After a failure or a panic, the next read
    /// calls it again with the same n. An error of kind
    /// [`Precision`](crate::ErrorKind::Precision) marks the end of what is known.
    pub fn try_from_fn(
        ring: R,
        rule: impl FnMut(usize) -> Result<R::Element> + Send + 'static,
    ) -> Series<R> {
        Series::from_rule(ring, Shape { fallible: true, ..Shape::OPAQUE }, rule)
    }

    /// The premise is that nothing but an O() term stops the first coefficient, which exposes a rule
    /// that stands for no series at all.
    fn from_rule(
        ring: R,
        shape: Shape,
        mut rule: impl FnMut(usize) -> Result<R::Element> + Send + 'static,
    ) -> Series<R> {
        let debts = Arc::new(OnceCell::<Debts>::new());
        let (owed, mut caution) = (Arc::clone(&debts), Caution::new());
        let series = Series::generate(ring.clone(), shape, move |own, target, frame| {
            for n in own.len()..target {
                budget::poll()?;
                let (term, debts) = caution.call(n, frame, || ring.canonical(rule(n)?))?;
                if n == 0 {
                    owed.get_or_init(|| debts);
                }
                own.push(term);
            }
            Ok(Step::Done)
        });
        let stream = Arc::clone(series.stream());
        series.with_premise(Premise::calling_back(move || {
            unless_hidden(stream.force(1))?;
            Ok(debts.get().map_or(Premise::NONE, Debts::premise))
        }))
    }

    /// The series with these coefficients, taken when needed. If the iterator ends, what follows
    /// is unknown, not zero.
    pub fn from_iterator(
        ring: R,
        terms: impl IntoIterator<Item = R::Element, IntoIter: Send + 'static>,
    ) -> Series<R> {
        let mut terms = terms.into_iter().fuse();
        Series::try_from_fn(ring, move |n| terms.next().ok_or_else(|| past_the_end(n)))
    }

    /// A series computed a stretch at a time. `rule(known, wanted)` gives the coefficients after
    /// the known ones, at least up to the length wanted.
    pub(crate) fn from_stretches(
        ring: R,
        shape: Shape,
        mut rule: impl FnMut(&[R::Element], usize) -> Result<Vec<R::Element>> + Send + 'static,
    ) -> Series<R> {
        Series::generate(ring, shape, move |own, target, _| {
            // Only this generator writes the memo, so holding it here blocks nobody.
            let more = rule(&own.read(), target)?;
            own.extend(more);
            Ok(Step::Done)
        })
    }

    /// An integer, over the same ring.
    pub(crate) fn int(&self, n: i64) -> Series<R> {
        self.scalar(self.ring().int(n))
    }

    /// A constant, over the same ring.
    pub(crate) fn scalar(&self, value: R::Element) -> Series<R> {
        Poly::trusted(self.ring().clone(), vec![value]).into()
    }
}
