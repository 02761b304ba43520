//! A multiple of the denominator of each term. Each divides the next.

use super::gauge::in_factorial;
use crate::algebra::bulk::{Denominator, Factors, log_size, packed};
use crate::algebra::ring::{Rationals, Ring, Zmod};
use crate::budget;
use crate::engine::multimodular::circuit::Number;
use crate::kernel::WordModulus;
use num_bigint::BigInt;
use num_rational::BigRational;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The exponent in term n is (`start` + `slope` n)/`unit` rounded down, or else 0.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Line {
    pub start: i64,
    pub slope: u64,
    pub unit: u64,
}

impl Line {
    pub fn at(&self, n: usize) -> u64 {
        let height = i128::from(self.start) + i128::from(self.slope) * n as i128;
        u64::try_from(height.max(0) / i128::from(self.unit)).unwrap_or(u64::MAX)
    }

    /// The indices in a range at which the exponent rises, with the rise. Before the range it counts as 0.
    fn rises(self, range: Range<usize>) -> impl Iterator<Item = (usize, u64)> {
        let next = move |&(n, _): &(usize, u64)| {
            let missing =
                (i128::from(self.at(n)) + 1) * i128::from(self.unit) - i128::from(self.start);
            let next =
                (self.slope > 0).then(|| missing.unsigned_abs().div_ceil(self.slope.into()))?;
            let next = usize::try_from(next).ok()?;
            Some((next, self.at(next) - self.at(n)))
        };
        let all = std::iter::successors(Some((range.start, self.at(range.start))), next);
        all.take_while(move |(n, _)| *n < range.end).filter(|(_, rise)| *rise > 0)
    }
}

/// The exponent of a prime is that of a line, and maybe that in n! too.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Power {
    pub prime: u64,
    pub line: Line,
    pub has_factorial: bool,
}

impl Power {
    pub fn at(&self, n: usize) -> u64 {
        self.line.at(n).saturating_add(if self.has_factorial {
            in_factorial(self.prime, n)
        } else {
            0
        })
    }
}

#[derive(Default, Serialize, Deserialize)]
pub struct Denominators {
    pub(super) powers: Vec<Power>,
    /// A number that has only large primes, with its exponents.
    pub(super) rough: Option<(Number, Line)>,
}

impl Denominators {
    /// The factors of the first denominator in a range, and those that each later one adds. The rough part is left out.
    fn steps(&self, range: Range<usize>) -> Vec<Factors> {
        let mut steps = vec![Factors::new(); range.len()];
        for &Power { prime, line, has_factorial } in &self.powers {
            budget::spend(1 + range.len() / prime as usize);
            line.rises(range.clone())
                .for_each(|(n, rise)| steps[n - range.start].push((prime, rise)));
            if has_factorial {
                let (p, mut exponent) = (prime as usize, 0);
                let later = ((range.start + 1).next_multiple_of(p)..range.end).step_by(p);
                for n in std::iter::once(range.start).chain(later) {
                    let rise = in_factorial(prime, n) - exponent;
                    steps[n - range.start].extend((rise > 0).then_some((prime, rise)));
                    exponent += rise;
                }
            }
        }
        steps
    }

    /// The binary logarithms of so many denominators, to within rounding.
    pub(super) fn sizes(&self, count: usize) -> impl Iterator<Item = f64> {
        let smooth = self.steps(0..count).into_iter().scan(0.0, |size, step| {
            *size += step.iter().map(|&(p, rise)| rise as f64 * (p as f64).log2()).sum::<f64>();
            Some(*size)
        });
        let rough = |n| {
            self.rough.as_ref().map_or(0.0, |(q, line)| line.at(n) as f64 * log_size(q.0.numer()))
        };
        smooth.enumerate().map(move |(n, size)| size + rough(n))
    }

    /// What turns the residues of so many terms into those of their numerators.
    pub fn clearing(&self, count: usize) -> impl Fn(WordModulus, &mut [u64]) {
        let is_needed = !self.powers.is_empty() || self.rough.is_some();
        let steps = self.steps(0..if is_needed { count } else { 0 });
        let words = Vec::from_iter(steps.into_iter().map(packed));
        move |m, terms| {
            let rough = self.rough.as_ref().map(|(q, line)| (Zmod(m).integer(q.0.numer()), line));
            let mut smooth = 1;
            budget::spend(words.len());
            for (n, (term, words)) in terms.iter_mut().zip(&words).enumerate() {
                smooth = words.iter().fold(smooth, |product, &word| m.mul(product, word));
                *term = m.mul(
                    *term,
                    rough.map_or(smooth, |(q, line)| m.mul(smooth, m.pow(q, line.at(n)))),
                );
            }
        }
    }

    /// What turns the numerators of the terms in a range, one after another, into fractions in lowest terms.
    pub fn reducing(&self, range: Range<usize>) -> impl FnMut(BigInt) -> BigRational {
        let mut steps = range.clone().zip(self.steps(range));
        let mut smooth = Denominator::new();
        move |numerator| {
            let (n, step) = steps.next().expect("the terms lie in the range");
            smooth.multiply(&step);
            let fraction = smooth.fraction(numerator, None);
            let Some((q, line)) = &self.rough else { return fraction };
            Rationals.mul(&fraction, &Rationals.pow(&q.0.recip(), line.at(n)))
        }
    }
}
