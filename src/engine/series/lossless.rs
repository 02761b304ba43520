//! Second formulas over a completion, for series whose recurrence loses digits.
//!
//! A recurrence that divides by each n in turn has lost v(n!) digits at term n, even if the series is integral. So later terms
//! also get a formula that loses few, and have the digits of the better. No term has fewer digits than by the recurrence.

use super::{DynSeries, Series};
use crate::algebra::dynamic::Scalar;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Internal, Ring, Table};
use crate::engine::lazy::Step;
use crate::engine::node::{Manner, Stream};
use crate::engine::stepwise::{Copying, Generator, by, need};
use crate::error::Result;
use std::ops::Range;

/// The recurrence serves alone until it has divided by p about so many times, and for at least so many terms.
const LOST_DIGITS: usize = 16;
const LEAST_TERMS: usize = super::roots::RECURRENCE_TERMS;

/// A range of terms, and a series that starts with them; `None` if the recurrence serves alone there.
type Stage = (Range<usize>, Option<DynSeries>);

impl DynSeries {
    /// The same series, which is the exponential of `f`.
    ///
    /// Let u be its first m terms. It is u exp(h), where h is the integral of f' - u'/u and starts at x^m. So it is u + u h below
    /// x^(2m). If u is integral, that loses only the digits of one division each time the terms double.
    pub(super) fn also_by_doubling(self, f: &DynSeries) -> DynSeries {
        let f = f.clone();
        self.with_second_formula(move |own| {
            let m = 1 << own.len().ilog2();
            let head = (0..m).filter_map(|i| own.read().get(i)).collect();
            let head = Series::from(Poly::trusted(own.ring.clone(), head));
            // The terms of f' u - u' are zero below x^(m - 1), and from there on are those of f' u.
            let slope = (f.derivative() * &head).tail(m - 1) / &head;
            let rest = slope.shift(m - 1).integral().tail(m);
            Ok((m..2 * m, Some(head * rest)))
        })
    }

    /// The same series, which is a power of a root of a short polynomial, and which `other` builds without a division by n.
    ///
    /// That serves if the polynomial over `scale` is integral. Otherwise the terms have ever more digits before the point, and
    /// the recurrence is the faster.
    pub(in crate::engine) fn also_by_equation(
        self,
        polynomial: &DynSeries,
        scale: &Scalar,
        other: impl Fn() -> DynSeries + Send + 'static,
    ) -> DynSeries {
        // The power of a binomial only multiplies and divides, which loses nothing.
        if polynomial.shape().support <= 2 {
            return self;
        }
        let (polynomial, scale) = (polynomial.clone(), scale.clone());
        self.with_second_formula(move |own| {
            for c in polynomial.prefix(usize::MAX)? {
                let quotient = own.ring.divide(&c, &scale);
                if !quotient.map_or(Ok(false), |c| own.ring.table(Internal).is_integral(&c))? {
                    return Ok((0..usize::MAX, None));
                }
            }
            Ok((0..usize::MAX, Some(other())))
        })
    }

    /// `next_stage` is given the terms so far, and covers the next one. It must read no operand further than this series does.
    fn with_second_formula(
        self,
        next_stage: impl Fn(&Stream) -> Result<Stage> + Send + 'static,
    ) -> DynSeries {
        let prime = self.ring().table(Internal).prime_of_completion();
        let first = prime
            .and_then(|p| p.checked_mul(LOST_DIGITS)?.max(LEAST_TERMS).checked_next_power_of_two());
        let Some(first) = first.filter(|_| !self.shape().is_open()) else { return self };
        let (ring, shape) = (self.ring().clone(), self.shape().clone());
        let (mut usual, mut stage): (_, Stage) = (Copying(self), (0..first, None));
        let generator = by(move |own, target, frame| {
            let (n, table) = (own.len(), own.ring.table(Internal));
            if usual.0.stream().len() <= n {
                need!(usual.0, target);
            }
            let mut term = usual.0.known(n);
            if !table.is_exact(&term) {
                if n >= stage.0.end {
                    stage = next_stage(own)?;
                }
                let (range, Some(other)) = &stage else {
                    return usual.advance(own, target.min(stage.0.end), frame);
                };
                need!(other, n + 1 - range.start);
                term = table.better(term, other.known(n - range.start));
            }
            own.push(term);
            Ok(Step::Done)
        });
        DynSeries::foreign(Manner::Online, ring, shape, generator)
    }
}
