//! A series in x^e as one in x.

use crate::algebra::dynamic::Dynamic;
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::engine::lazy::Trust;
use crate::engine::node::{Origin, Shape};
use crate::engine::recipe::stamp;
use crate::engine::series::{DynSeries, Series, unless_hidden};

/// So many whole terms are searched for a fractional one before any is given.
const CHECKED_TERMS: usize = 16;

impl<R: Ring> Series<R> {
    /// A series in x^e, as one in x. An error counts exponents from x^shift.
    pub(crate) fn deflate(&self, e: usize, shift: i64) -> Series<R> {
        self.via(|f| f.deflated(e, shift).stamped(stamp!(Deflation, f, e, shift)))
    }
}

impl DynSeries {
    /// The series with x in place of x^e. An error counts exponents from x^shift.
    fn deflated(&self, e: usize, shift: i64) -> DynSeries {
        let thinned = |f: &Poly<Dynamic>| {
            let is_whole =
                f.coefficients().iter().enumerate().all(|(n, c)| n % e == 0 || f.ring().is_zero(c));
            is_whole.then(|| {
                Series::from(f.with(f.coefficients().iter().step_by(e).cloned().collect()))
            })
        };
        if let Ok(Some(fraction)) = self.small_fraction()
            && let Some((above, below)) =
                thinned(&fraction.numerator).zip(thinned(&fraction.denominator))
        {
            let is_polynomial = fraction.denominator.deg() == 0
                && self.ring().is_one(&fraction.denominator.leading());
            let whole = if is_polynomial { above } else { above / below };
            let premise = whole.shape().premise.and(&self.shape().premise);
            return whole.with_premise(premise);
        }
        let shape = self.shape();
        let checked = if shape.is_open() { 1 } else { CHECKED_TERMS };
        let shape = Shape {
            order: shape.order.div_ceil(e),
            given: shape.given.div_ceil(e),
            ..shape.blurred()
        };
        let whole = self.build(shape, Origin::Deflation(self.clone(), e, shift));
        let stream = std::sync::Arc::clone(whole.stream());
        let trust = if self.shape().truncated {
            Trust::NONE
        } else {
            Trust::of("no later term has a fractional exponent")
        };
        whole.trusting(&trust).provided(move || unless_hidden(stream.force(checked)))
    }
}
