//! A multiple of the denominator of each term of a result, from the Newton polygons of its operands at each prime.
//!
//! If v(f_i) >= -σ i for i >= 1, then a product of such terms with indices that add up to n has v >= -σ n. Each
//! operation is a sum of such products. `docs/precision.md` has their coefficients.

use super::Operation;
use super::operand::{Fraction, Operand};
use super::smooth::{Factors, TrialDivision};
use crate::algebra::ring::primes;
use crate::budget;
use num_rational::Ratio;
use std::collections::{BTreeMap, BTreeSet};

/// The arithmetic of the slopes has room for primes of so many bits. With a larger one, little would cancel.
const PRIME_BITS: u32 = 32;

type Slope = Ratio<i128>;

/// The indices at which the exponent of p in the denominator rises, each with the new exponent.
fn rises(f: &Operand, p: u64) -> &[(usize, u64)] {
    f.rises.get(&p).map_or(&[], Vec::as_slice)
}

/// The least σ >= 0 with v(f_i) - `loss` >= -σ (i - `start`) for each i > `start`.
fn slope(f: &Operand, p: u64, start: usize, loss: Slope) -> Slope {
    let Some(first) = f.terms.iter().map(|term| term.index).find(|&index| index > start) else {
        return 0.into();
    };
    // An exponent that was reached earlier may still hold at the first term.
    let inherited = rises(f, p)
        .iter()
        .filter(|(index, _)| *index <= start)
        .map(|(_, exponent)| *exponent)
        .max();
    let points = rises(f, p)
        .iter()
        .copied()
        .filter(|(index, _)| *index > start)
        .chain([(first, inherited.unwrap_or(0))]);
    let (above, below) = (*loss.numer(), *loss.denom());
    let slopes = points
        .map(|(index, exponent)| (i128::from(exponent) * below + above, (index - start) as i128));
    let steepest = slopes
        .fold((0, 1), |best, next| if next.0 * best.1 > best.0 * next.1 { next } else { best });
    Slope::new(steepest.0, steepest.1 * below)
}

/// The exponent of p in term n is at most the greatest e + σ (n - i), over the points (i, e) with i <= n.
struct ExponentBound {
    points: Vec<(usize, i128)>,
    slope: Slope,
}

impl ExponentBound {
    fn through_origin(slope: Slope) -> ExponentBound {
        ExponentBound { points: vec![(0, 0)], slope }
    }

    /// From each exponent in the denominators of a series, raised by a constant.
    fn from(f: &Operand, p: u64, raised: i128, slope: Slope) -> ExponentBound {
        let later =
            rises(f, p).iter().map(|&(index, exponent)| (index, i128::from(exponent) + raised));
        ExponentBound { points: std::iter::once((0, raised)).chain(later).collect(), slope }
    }

    /// Notes by how much the bound rises at each index.
    fn add_to(&self, p: u64, steps: &mut [Factors]) {
        let (rise, run, mut exponent) = (*self.slope.numer(), *self.slope.denom(), 0);
        let (mut points, mut level) = (self.points.iter().peekable(), i128::MIN / 2);
        budget::spend(steps.len());
        for (n, step) in steps.iter_mut().enumerate() {
            level += rise;
            while let Some((_, height)) = points.next_if(|(index, _)| *index <= n) {
                level = level.max(height * run);
            }
            if level >= (exponent + 1) * run {
                step.push((p, (level / run - exponent) as u64));
                exponent = level / run;
            }
        }
    }
}

/// The bound at one prime. `leading` is the valuation of the coefficient that the operation divides by.
fn lines(
    operation: Operation,
    [f, g]: &[Operand; 2],
    p: u64,
    leading: i128,
    count: usize,
) -> Option<ExponentBound> {
    let factorial = Slope::new(1, i128::from(p) - 1);
    Some(match operation {
        Operation::Quotient => ExponentBound::from(f, p, leading, slope(g, p, 0, leading.into())),
        Operation::Exp => ExponentBound::through_origin(slope(f, p, 0, factorial)),
        Operation::Root(degree) => {
            let in_degree = (1..u32::BITS).take_while(|&k| {
                p.checked_pow(k).is_some_and(|q| u64::from(degree).is_multiple_of(q))
            });
            let loss = match in_degree.count() as i128 {
                0 => 0.into(),
                exponent => factorial + exponent,
            };
            ExponentBound::from(g, p, 0, slope(f, p, 0, loss + leading))
        }
        Operation::Composition => {
            // There are two bounds. One takes the outer denominators as they stand. The other charges them to the powers
            // of the inner series.
            let mut plain = ExponentBound::from(f, p, 0, slope(g, p, 0, 0.into()));
            // Unlike a factor, an outer term takes no share of the index.
            for (index, height) in &mut plain.points {
                *height += (plain.slope * *index as i128).ceil().to_integer();
            }
            let mut charged =
                ExponentBound::from(f, p, 0, slope(g, p, 0, slope(f, p, 0, 0.into())));
            charged.points.retain(|(index, _)| *index == 0);
            let end = |lines: &ExponentBound| {
                lines
                    .points
                    .iter()
                    .map(|&(index, height)| lines.slope * (count - index) as i128 + height)
                    .max()
            };
            if end(&plain) < end(&charged) { plain } else { charged }
        }
        Operation::Reversion => {
            ExponentBound::through_origin((slope(f, p, 1, leading.into()) + leading).max(0.into()))
        }
        Operation::Log | Operation::Power(_) => return None,
    })
}

/// For each index, the factor by which the bound exceeds the one before. `divisor` is the coefficient that the operation
/// divides by.
pub fn steps(
    operation: Operation,
    operands: &[Operand; 2],
    divisor: Fraction<'_>,
    count: usize,
    trial: &mut TrialDivision,
) -> Option<Vec<Factors>> {
    let mut valuations = BTreeMap::<u64, i128>::new();
    for (n, sign) in [(divisor.0, 1), (divisor.1, -1)] {
        trial.factors(n)?.into_iter().for_each(|(p, exponent)| {
            *valuations.entry(p).or_default() += sign * i128::from(exponent)
        });
    }
    let mut all: BTreeSet<u64> =
        operands.iter().flat_map(|f| f.rises.keys()).chain(valuations.keys()).copied().collect();
    match operation {
        Operation::Exp => all.extend(primes::in_range(2..count as u64 + 1)),
        Operation::Root(degree) => all.extend(primes::word_factors(degree.into())),
        _ => {}
    }
    if all.last().is_some_and(|p| p >> PRIME_BITS != 0) {
        return None;
    }
    let mut steps = vec![Factors::new(); count];
    for p in all {
        lines(operation, operands, p, valuations.get(&p).copied().unwrap_or(0), count)?
            .add_to(p, &mut steps);
    }
    Some(steps)
}
