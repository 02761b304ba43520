//! Over Z and Q: the job is done modulo one prime after another, until there are enough for the next term.
//!
//! A term times a known multiple of its denominator is an integer of a known size, and so is fixed by its residues.
//! `docs/precision.md` has the proofs.

use super::operand::{Fraction, Operand, log_size};
use super::sizes::Sizes;
use super::smooth::{Denominator, Factors, TrialDivision, packed};
use super::{Job, Operation, Recovery, denominators, direct, powers, words};
use crate::algebra::poly;
use crate::algebra::ring::{Integers, Zmod};
use crate::kernel::{self, WordModulus};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use smallvec::SmallVec;

/// The work for one term is quadratic in the limbs of a coefficient, and in the number of primes. So both are limited to
/// this multiple of the number of terms.
const MOST_WORDS_PER_TERM: usize = 8;
/// The most limbs in a coefficient, however many terms there are.
const MOST_LIMBS: usize = 1 << 13;
/// From this many terms on, a probe first shows whether the denominators come near their bound.
const PROBED_TERMS: usize = 2048;
/// A bound of up to so many bits does no harm.
const HARMLESS_BITS: f64 = 2048.0;
/// The probe takes one term in so many. The bound is too loose if each term is smaller than it by this factor.
const PROBED_SHARE: usize = 16;
const LOOSE_FACTOR: f64 = 8.0;
/// An operand with fewer terms than these, and than a share of the result, gives a short recurrence. That is faster than primes.
const LONG_DIVISOR: usize = 48;
const LONG_ARGUMENT: usize = 65;
const LONG_SHARE: usize = 2;
/// Up to so many terms, a composition and a reversion over Z need no primes.
const COMPOSED_TERMS: usize = 40;
const REVERTED_TERMS: usize = 24;

/// Whether the terms follow a recurrence with few terms.
fn is_short<E>(job: &Job<'_, E>) -> bool {
    let (factor, long) = match job.operation {
        Operation::Quotient => (job.operands[1], LONG_DIVISOR),
        Operation::Exp | Operation::Root(_) => (job.operands[0], LONG_ARGUMENT),
        _ => return false,
    };
    factor.len() < long.min(job.count / LONG_SHARE)
}

/// A short composition or reversion.
fn by_powers(job: &Job<'_, BigInt>) -> Option<Vec<BigInt>> {
    let (&Job { operation, operands: [f, g], count }, ring) = (job, &Integers);
    match (operation, f) {
        (Operation::Composition, _)
            if (1..=COMPOSED_TERMS).contains(&count) && g.first().is_none_or(Zero::is_zero) =>
        {
            Some(powers::composition(ring, f, g, count))
        }
        (Operation::Reversion, [zero, unit, ..])
            if count <= REVERTED_TERMS && zero.is_zero() && unit.abs().is_one() =>
        {
            let h = poly::inverse_series(ring, &f[1..], unit.clone(), count - 1);
            let terms = powers::scaled_reversion(ring, h).into_iter().enumerate();
            Some(terms.map(|(n, c)| c / n.max(1)).collect())
        }
        _ => None,
    }
}

/// The entry `at_once` in the table of Z. It stops before a term that is no integer.
pub fn over_integers(job: &Job<'_, BigInt>) -> Option<Vec<BigInt>> {
    let one = BigInt::one();
    let operands = job.operands.map(|f| f.iter().map(|c| (c, &one)).collect());
    if let Some(terms) = by_powers(job).or_else(|| direct::over_integers(&job.on(&operands))) {
        return Some(terms);
    }
    if let (Operation::Power(exponent), [_, ..]) = (job.operation, job.operands[0]) {
        drop(operands);
        return Some(kernel::power_of_integers(job.operands[0], exponent, job.count));
    }
    (!is_short(job)).then(|| integers_by_primes(&job.on(&operands)))?
}

pub(super) fn integers_by_primes(job: &Job<'_, Fraction<'_>>) -> Option<Vec<BigInt>> {
    Some(Multimodular::new(job, true)?.run().0.into_iter().map(|c| c.into_raw().0).collect())
}

/// The entry `at_once` in the table of Q.
pub fn over_rationals(job: &Job<'_, BigRational>) -> Option<Vec<BigRational>> {
    let operands = job.operands.map(|f| f.iter().map(|c| (c.numer(), c.denom())).collect());
    let job = job.on(&operands);
    direct::over_rationals(&job).or_else(|| (!is_short(&job)).then(|| by_primes(&job))?)
}

/// Over Q, as far as the bounds are worth following.
pub(super) fn by_primes(job: &Job<'_, Fraction<'_>>) -> Option<Vec<BigRational>> {
    let work = Multimodular::new(job, false)?;
    if job.count >= PROBED_TERMS && bits(&work.steps) > HARMLESS_BITS {
        let (head, bound) = Multimodular::new(
            &Job::new(job.operation, job.operands, job.count / PROBED_SHARE),
            false,
        )?
        .run();
        if head.iter().all(|c| LOOSE_FACTOR * (c.denom().bits() + c.numer().bits()) as f64 <= bound)
        {
            return Some(head);
        }
    }
    Some(work.run().0)
}

/// The logarithm of the last bound on a denominator.
fn bits(steps: &[Factors]) -> f64 {
    steps.iter().flatten().map(|&(p, exponent)| exponent as f64 * (p as f64).log2()).sum()
}

/// A job, with bounds on the denominator and on the size of each term of its result.
struct Multimodular {
    operation: Operation,
    operands: [Operand; 2],
    /// For each term, the factor by which the bound on the denominator grows.
    steps: Vec<Factors>,
    /// The same factors, multiplied out into words.
    words: Vec<SmallVec<[u64; 2]>>,
    sizes: Sizes,
    count: usize,
    /// Over Z, the bits of the most that a term is divided by. With so many spare bits, a term that is no integer is seen.
    margin: f64,
}

impl Multimodular {
    /// `None` if an operand is outside the domain, or of a kind that does not suit.
    fn new(job: &Job<'_, Fraction<'_>>, is_integral: bool) -> Option<Multimodular> {
        let (&Job { operation, operands: [f, g], count }, one) = (job, BigInt::one());
        let starts_with_zero = |f: &[Fraction<'_>]| f.first().is_none_or(|c| c.0.is_zero());
        let divisor = match operation {
            Operation::Quotient => *g.first()?,
            Operation::Root(_) if !starts_with_zero(g) => *f.first()?,
            Operation::Exp if starts_with_zero(f) => (&one, &one),
            Operation::Composition if starts_with_zero(g) => (&one, &one),
            Operation::Reversion if starts_with_zero(f) => {
                *f.get(1).filter(|c| !is_integral || c.0.abs().is_one())?
            }
            _ => return None,
        };
        let is_too_high = |c: &Fraction<'_>| {
            c.0.bits() as usize / 64 > MOST_LIMBS.min(MOST_WORDS_PER_TERM * count)
        };
        if divisor.0.is_zero() || f.iter().chain(g).any(is_too_high) {
            return None;
        }
        let mut trial = TrialDivision::new(count);
        let operands = [Operand::new(f, &mut trial)?, Operand::new(g, &mut trial)?];
        let steps = if is_integral {
            Vec::new()
        } else {
            denominators::steps(operation, &operands, divisor, count, &mut trial)?
        };
        let sizes = Sizes::new(
            operation,
            &operands,
            log_size(divisor.0) - log_size(divisor.1),
            count,
            bits(&steps),
        )?;
        let degree = if let Operation::Root(degree) = operation { degree } else { 1 };
        let margin = if is_integral {
            log_size(divisor.0) + (f64::from(degree) * count as f64).log2()
        } else {
            0.0
        };
        let words = steps.iter().map(|step| packed(step.iter().copied())).collect();
        Some(Multimodular { operation, operands, steps, words, sizes, margin, count })
    }

    /// The numerators modulo a prime, unless the operation divides by it.
    fn modulo(&self, m: WordModulus) -> Option<Vec<u64>> {
        let [f, g] = [self.operands[0].modulo(&m)?, self.operands[1].modulo(&m)?];
        let (mut terms, mut scale) =
            (words::modulo(&Zmod(m), &Job::new(self.operation, [&f, &g], self.count))?, 1);
        for (term, words) in terms.iter_mut().zip(&self.words) {
            scale = words.iter().fold(scale, |scale, &word| m.mul(scale, word));
            *term = m.mul(*term, scale);
        }
        Some(terms)
    }

    /// The terms as far as they can be found, and the bits of the last bound on a denominator.
    fn run(mut self) -> (Vec<BigRational>, f64) {
        let (mut recovery, mut denominator) = (Recovery::new(self.count), Denominator::new());
        let mut terms = Vec::with_capacity(self.count);
        for n in 0..self.count {
            denominator.multiply(self.steps.get(n).map_or(&[], |step| step));
            let bound = self.sizes.bound(n) + denominator.bits();
            let bits = bound + self.margin;
            if Recovery::primes_for(bits) > MOST_WORDS_PER_TERM * self.count {
                break;
            }
            let Some(numerator) = recovery.term(n, bits, &|m| self.modulo(m)) else { break };
            if !numerator.is_zero() {
                // Over Z, the residues of a term that is no integer give a number above the bound.
                if log_size(&numerator) > bound {
                    break;
                }
                self.sizes.note(n, log_size(&numerator) - denominator.bits());
            }
            terms.push(denominator.fraction(numerator, None));
        }
        (terms, denominator.bits())
    }
}
