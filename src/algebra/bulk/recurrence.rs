//! A recurrence over Q, run on numerators over the least common denominator of the terms so far.
//!
//! It is also run modulo the primes of that denominator, which shows the few that cancel.

use super::smooth::{Denominator, TrialDivision, gcd_with_word};
use crate::algebra::poly::Poly;
use crate::algebra::ring::rationals::clear_denominators;
use crate::algebra::ring::{Integers, primes};
use crate::kernel::{self, WordModulus};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use std::collections::VecDeque;

/// With shorter denominators than this, a gcd is as quick.
const LEAST_BITS: u64 = 384;
/// A recurrence with fewer terms needs no common denominator.
const LEAST_TERMS: usize = 3;

/// The coefficients times one number that makes them all integers.
fn cleared(terms: &[(usize, &[BigRational])]) -> Vec<(usize, Poly<Integers>)> {
    let all: Vec<_> = terms.iter().flat_map(|(_, c)| *c).cloned().collect();
    let mut all = clear_denominators(&all).0.into_iter();
    terms
        .iter()
        .map(|(i, c)| (*i, Poly::trusted(Integers, all.by_ref().take(c.len()).collect())))
        .collect()
}

/// The last numerators, oldest first, modulo a product of primes. They are known only up to one common unit.
struct ModularState {
    modulus: u64,
    residues: Vec<u64>,
}

impl ModularState {
    /// Takes a step, without dividing by `shared`. It says whether the common factor is still a unit.
    fn advance(&mut self, m: &WordModulus, weights: &[(usize, i64)], shared: u64) -> bool {
        let image = |weight: i64| {
            let size = weight.unsigned_abs();
            let size = if size < m.value() { size } else { m.reduce_narrow(size.into()) };
            if weight < 0 { m.sub(0, size) } else { size }
        };
        let (order, scale) = (self.residues.len(), m.sub(0, image(weights[0].1)));
        let latest = m
            .dot(weights[1..].iter().map(|&(i, weight)| (image(weight), self.residues[order - i])));
        (1..order).for_each(|k| self.residues[k - 1] = m.mul(self.residues[k], scale));
        self.residues[order - 1] = latest;
        shared == 1 || (m.value() % shared).gcd(&shared) == 1
    }
}

/// Up to `count` terms after the known ones, where the sum of c(n) a(n - i) over the `terms` (i, c) is zero, and the
/// first has i = 0. It stops where the common denominator has outgrown those of the terms, and at a root of the first c.
pub fn follow(
    terms: &[(usize, &[BigRational])],
    known: &[BigRational],
    count: usize,
) -> Option<Vec<BigRational>> {
    let order = terms.last()?.0;
    let latest = &known[known.len().checked_sub(order)?..];
    if terms.len() < LEAST_TERMS || latest.iter().all(|c| c.denom().bits() < LEAST_BITS) {
        return None;
    }
    let ((state, common), terms) = (clear_denominators(latest), cleared(terms));
    let (mut state, mut denominator, mut found) =
        (VecDeque::from(state), Denominator::new(), Vec::new());
    denominator.multiply(&TrialDivision::new(known.len()).factors(&common)?);
    let mut images = Vec::<ModularState>::new();
    for n in (known.len()..).take(count).map(BigInt::from) {
        let weights: Vec<_> = terms.iter().map(|(_, c)| c.evaluate(&n)).collect();
        let Some(divisor) = weights[0].magnitude().to_u64().filter(|&word| word != 0) else {
            break;
        };
        let sum = kernel::dot(
            weights.iter().zip(&terms).skip(1).map(|(weight, (i, _))| (weight, &state[order - i])),
        );
        let shared = gcd_with_word(&sum, divisor);
        let sum = if shared == 1 { sum } else { sum / shared };
        state.pop_front();
        state.iter_mut().for_each(|numerator| *numerator *= divisor / shared);
        state.push_back(if weights[0].is_negative() { sum } else { -sum });
        denominator.multiply(
            &primes::word_factors(divisor / shared).into_iter().map(|p| (p, 1)).collect::<Vec<_>>(),
        );
        let words: Option<Vec<_>> = terms
            .iter()
            .zip(&weights)
            .map(|((i, _), weight)| Some((*i, weight.to_i64()?)))
            .collect();
        let mut latest = Vec::new();
        for (k, group) in denominator.moduli().enumerate() {
            let m = *group.modulus();
            let kept =
                images.get_mut(k).filter(|image| image.modulus == m.value()).zip(words.as_ref());
            if !kept.is_some_and(|(image, words)| {
                image.advance(&m, words, shared >> shared.trailing_zeros())
            }) {
                let residue = |n: &BigInt| {
                    let size = group.of(&kernel::limbs_of(n.magnitude()));
                    if n.is_negative() { m.sub(0, size) } else { size }
                };
                let fresh = ModularState {
                    modulus: m.value(),
                    residues: state.iter().map(residue).collect(),
                };
                images.splice(k..images.len().min(k + 1), [fresh]);
            }
            latest.push(images[k].residues[order - 1]);
        }
        let term = denominator.fraction(state[order - 1].clone(), Some(&latest));
        let is_outgrown =
            !term.is_zero() && denominator.bits() > 2.0 * (term.denom().bits() + LEAST_BITS) as f64;
        found.push(term);
        if is_outgrown {
            break;
        }
    }
    Some(found)
}
