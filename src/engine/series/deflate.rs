//! A series in x^e as one in x.

use super::power_text;
use super::{Origin, Series, Shape, need};
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::engine::lazy::{Step, Trust};
use crate::error::error;
use num_rational::Ratio;

/// So many whole terms are searched for a fractional one before any is given.
const CHECKED_TERMS: usize = 16;

impl<R: Ring> Series<R> {
    /// The series with x in place of x^e. An error counts exponents from x^shift.
    pub(super) fn deflated(&self, e: usize, shift: i64) -> Series<R> {
        let stray = move |n: usize| {
            let exponent = Ratio::new(n as i128, e as i128) + i128::from(shift);
            error!(
                Domain,
                "the series has a term in {}, so it has fractional exponents",
                power_text("x", exponent)
            )
        };
        let thinned = |f: &Poly<R>| {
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
        let (f, shape) = (self.clone(), self.shape());
        let checked = if shape.is_open() { 1 } else { CHECKED_TERMS };
        let shape = Shape {
            order: shape.order.div_ceil(e),
            given: shape.given.div_ceil(e),
            ..shape.blurred()
        };
        let whole = Series::generate(self.ring().clone(), shape, move |own, target, _| {
            need!(f, (target - 1).saturating_mul(e).saturating_add(1));
            for n in own.len()..target {
                f.first_term_in((n * e + 1).saturating_sub(e)..n * e)?
                    .map_or(Ok(()), |n| Err(stray(n)))?;
                own.push(f.known(n * e));
            }
            Ok(Step::Done)
        });
        let stream = std::sync::Arc::clone(whole.stream());
        let trust = if self.shape().truncated {
            Trust::NONE
        } else {
            Trust::of("no later term has a fractional exponent")
        };
        whole
            .trusting(&trust)
            .provided(move || super::premises::unless_hidden(stream.force(checked)))
            .known_as(Origin::Deflation(self.clone(), e))
    }
}
