//! The series that others are built from.

use super::recipe::Size;
use super::{Series, Shape};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Ring, all_canonical};
use crate::engine::lazy::{Step, Stream};
use crate::error::{Error, Result, error};
use num_bigint::BigInt;

pub(super) fn past_the_end(known: usize) -> Error {
    hidden_by(&format!("x^{known}"))
}

pub(super) fn hidden_by(power: &str) -> Error {
    error!(
        Precision,
        "a coefficient hidden by O({power}) is needed; give more terms, or ask for fewer"
    )
}

impl<R: Ring> From<Poly<R>> for Series<R> {
    #[inline(never)]
    fn from(f: Poly<R>) -> Series<R> {
        let (ring, shape) = (
            f.ring().clone(),
            Shape { order: f.order(), support: f.len(), given: f.len(), ..Shape::OPAQUE },
        );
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
    #[inline(never)]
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
        match all_canonical(&ring, coefficients) {
            Ok(coefficients) => Series::ending(ring, coefficients, known),
            Err(error) => Series::failed(ring, error),
        }
    }

    /// A truncated series whose error names O(x^known).
    pub(super) fn ending(ring: R, coefficients: Vec<R::Element>, known: usize) -> Series<R> {
        Series::ending_with(ring, coefficients, move || past_the_end(known))
    }

    pub(super) fn ending_with(
        ring: R,
        coefficients: Vec<R::Element>,
        fault: impl Fn() -> Error + Send + Sync + 'static,
    ) -> Series<R> {
        let order = coefficients.iter().take_while(|c| ring.is_zero(c)).count();
        let given = coefficients.len();
        let generator = Box::new(move |_: &_, _, _: &mut _| Err(fault()));
        let shape = Shape { order, given, truncated: true, ..Shape::OPAQUE };
        Series::from_stream(ring, shape, Stream::new(coefficients, usize::MAX, Some(generator)))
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
