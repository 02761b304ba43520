//! Over Z and Q, a few terms by the linear recurrence of the operation, on numerators over their least common denominator.
//!
//! It serves where the weights of that recurrence are words. For a power, a root or an exponential it is J. C. P. Miller's.

use super::columns::Columns;
use super::operand::Fraction;
use super::smooth::{Denominator, gcd_with_word};
use super::{Job, Operation};
use crate::algebra::ring::primes;
use crate::algebra::ring::rationals::fraction;
use crate::kernel;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

/// The most terms of a result, and the most products that they may take.
const MOST_TERMS: usize = 512;
const MOST_PAIRS: usize = 25_000;

/// The recurrence (d + d' n) y_n = a_n + the sum over k >= 1 of (w_k + w'_k n) y_(n - k), and its terms so far.
struct Recurrence {
    divisor: [i64; 2],
    dividend: Vec<i64>,
    /// Each k with its w_k and w'_k, unless both are zero.
    weights: Vec<(usize, [i64; 2])>,
    /// The numerator of the first term, unless that comes from the dividend.
    start: Option<BigInt>,
    /// Those that a later term needs are over the common denominator.
    numerators: Columns,
    denominator: BigInt,
}

/// The numerators of two lists over their least common denominator, and that denominator, if all are words.
fn cleared(lists: [&[Fraction<'_>]; 2]) -> Option<([Vec<i64>; 2], i64)> {
    let mut common = 1i64;
    for (_, below) in lists.into_iter().flatten().rev() {
        let below = below.to_i64()?;
        if below != 1 && common % below != 0 {
            common = common.checked_mul(below / below.gcd(&common))?;
        }
    }
    let numerator = |(above, below): &Fraction<'_>| {
        above.to_i64()?.checked_mul(if common == 1 { 1 } else { common / below.to_i64()? })
    };
    let [f, g] = lists.map(|f| f.iter().map(numerator).collect::<Option<Vec<_>>>());
    Some(([f?, g?], common))
}

/// The line c + c' n, if its values at 0 and at `count` are words that can be negated.
fn line([constant, slope]: [i128; 2], count: usize) -> Option<[i64; 2]> {
    let word = |n: i128| i64::try_from(n).ok().filter(|&n| n != i64::MIN);
    let line = [word(constant)?, word(slope)?];
    word(slope * count as i128).and(word(constant + slope * count as i128)).map(|_| line)
}

impl Recurrence {
    /// `None` if an operand is outside the domain, or the recurrence is too long or too heavy.
    fn new(job: &Job<'_, Fraction<'_>>) -> Option<Recurrence> {
        let &Job { operation, operands: [f, g], count } = job;
        let is_quotient = operation == Operation::Quotient;
        let terms =
            if is_quotient { g } else { f }.iter().enumerate().filter(|(_, c)| !c.0.is_zero());
        if count > MOST_TERMS || terms.map(|(k, _)| count - k).sum::<usize>() > MOST_PAIRS {
            return None;
        }
        let ([factor, dividend], common) = cleared(if is_quotient { [g, f] } else { [f, &[]] })?;
        let first = i128::from(factor.first().copied().unwrap_or(0));
        // The weight of f_k is u + v k + w n.
        let (divisor, [u, v, w], start) = match operation {
            Operation::Exp if first == 0 => {
                ([0, common.into()], [0, 1, 0], Some((1.into(), 1.into())))
            }
            _ if first == 0 => return None,
            Operation::Quotient => ([first, 0], [-1, 0, 0], None),
            Operation::Root(degree) => {
                let (b, (above, below)) = (i128::from(degree), *g.first()?);
                ([0, b * first], [0, 1 + b, -b], Some((above.clone(), below.clone())))
            }
            Operation::Power(exponent) => {
                let start = (kernel::pow(f[0].0, exponent), kernel::pow(f[0].1, exponent));
                ([0, first], [0, 1 + i128::from(u32::try_from(exponent).ok()?), -1], Some(start))
            }
            _ => return None,
        };
        let terms = factor.iter().enumerate().skip(1).filter(|(_, c)| **c != 0);
        let weight = |(k, &c): (usize, &i64)| {
            Some((k, line([u + v * k as i128, w].map(|part| part * i128::from(c)), count)?))
        };
        let weights: Vec<_> = terms.map(weight).collect::<Option<_>>()?;
        let largest =
            |&(_, [c, slope]): &(usize, [i64; 2])| c.abs().max((c + slope * count as i64).abs());
        weights.iter().map(largest).try_fold(0, i64::checked_add)?;
        let (start, denominator) = start.unzip();
        Some(Recurrence {
            divisor: line(divisor, count)?,
            dividend,
            weights,
            start,
            numerators: Columns::new(count),
            denominator: denominator.unwrap_or_else(BigInt::one),
        })
    }

    /// The numerator of term n, which is the next; and the factor by which the common denominator has grown.
    fn step(&mut self, n: usize) -> (BigInt, u64) {
        let (numerator, scale) =
            self.start.take().map_or_else(|| self.solve(n), |start| (start, 1));
        if scale > 1 {
            let order = self.weights.last().map_or(0, |&(k, _)| k);
            self.numerators.multiply((n + 1).saturating_sub(order)..n, scale as i64);
            self.denominator *= scale;
        }
        self.numerators.set(n, &numerator);
        (numerator, scale)
    }

    fn solve(&self, n: usize) -> (BigInt, u64) {
        let at = |[constant, slope]: [i64; 2]| constant + slope * n as i64;
        let reached = &self.weights[..self.weights.partition_point(|&(k, _)| k <= n)];
        let mut sum = self.numerators.sum(reached.iter().map(|&(k, weight)| (n - k, at(weight))));
        if let Some(&given) = self.dividend.get(n).filter(|&&given| given != 0) {
            sum += &self.denominator * given;
        }
        let divisor = at(self.divisor);
        let (sum, divisor) = (if divisor < 0 { -sum } else { sum }, divisor.unsigned_abs());
        let common = if divisor == 1 { 1 } else { gcd_with_word(&sum, divisor) };
        (if common == 1 { sum } else { sum / common }, divisor / common)
    }
}

/// The terms before the first that is no integer.
pub fn over_integers(job: &Job<'_, Fraction<'_>>) -> Option<Vec<BigInt>> {
    let (mut recurrence, mut terms) = (Recurrence::new(job)?, Vec::with_capacity(job.count));
    while terms.len() < job.count
        && let (term, 1) = recurrence.step(terms.len())
    {
        terms.push(term);
    }
    Some(terms)
}

pub fn over_rationals(job: &Job<'_, Fraction<'_>>) -> Option<Vec<BigRational>> {
    let (mut recurrence, mut factored) = (Recurrence::new(job)?, Denominator::new());
    // The factors of the common denominator that `factored` has not been given yet.
    let mut scales = vec![recurrence.denominator.to_u64()?];
    let term = |n: usize| {
        let (numerator, scale) = recurrence.step(n);
        scales.extend((scale > 1).then_some(scale));
        // A gcd with one word is quick.
        if numerator.bits().min(recurrence.denominator.bits()) <= 64 {
            return fraction(numerator, &recurrence.denominator);
        }
        for p in scales.drain(..).flat_map(primes::word_factors) {
            factored.multiply(&[(p, 1)]);
        }
        factored.fraction(numerator, None)
    };
    Some((0..job.count).map(term).collect())
}
