//! The terms of an infinite sum that have the form c x^s g(x^k), as in Pólya's operators.
//!
//! Such a term adds to one coefficient in k. So it is visited only there, and N coefficients take about N log N visits.

use super::{monomial_divisor, monomial_factor, need};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::Ring;
use crate::engine::lazy::Step;
use crate::engine::node::Operation;
use crate::engine::series::DynSeries;
use crate::error::{Error, Result, error};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A term with a smaller k is read as any other.
const LEAST_STEP: usize = 4;
/// So many factors of a term are taken apart.
const MOST_FACTORS: usize = 8;

/// `scale` x^`shift` `base`(x^`step`).
#[derive(Clone)]
pub(crate) struct Inflation {
    pub base: DynSeries,
    pub step: usize,
    pub shift: usize,
    scale: Scalar,
    /// Its index in the sum.
    index: usize,
}

/// What an infinite sum is made of, as far as it has been built.
pub(crate) struct Summands {
    pub inflations: Vec<Inflation>,
    pub others: Vec<DynSeries>,
    /// The power of x that divides the later terms, if there are any.
    pub later: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Inflations {
    pub terms: Vec<Inflation>,
    /// The next exponent of each term, with its place.
    due: BinaryHeap<Reverse<(usize, usize)>>,
    /// What the visited ones add to the next coefficient.
    sum: Option<Scalar>,
}

pub(crate) fn not_divisible(index: usize, order: usize) -> Error {
    error!(Domain, "term {index} of an infinite sum or product is not divisible by x^{order}")
}

impl Inflation {
    fn of(term: &DynSeries, index: usize) -> Option<Inflation> {
        let (ring, mut f) = (term.ring(), term);
        let (mut scale, mut shift) = (ring.one(), 0usize);
        for _ in 0..MOST_FACTORS {
            let (factor, power, rest) = match f.node().computation() {
                Operation::Inflation(base, step) if *step >= LEAST_STEP => {
                    return Some(Inflation {
                        base: base.clone(),
                        step: *step,
                        shift,
                        scale,
                        index,
                    });
                }
                Operation::Shift(rest, k) => (ring.one(), *k, rest),
                Operation::Negative(rest) => (ring.int(-1), 0, rest),
                Operation::Product(a, b) => monomial_factor(a, b)?,
                Operation::Quotient(rest, b) => {
                    let (c, _) = monomial_divisor(rest, b).filter(|(_, k)| *k == 0)?;
                    (ring.inverse(&c)?, 0, rest)
                }
                _ => return None,
            };
            (scale, shift, f) = (ring.mul(&scale, &factor), shift.checked_add(power)?, rest);
        }
        None
    }
}

impl Inflations {
    /// The number of terms that have been taken.
    pub fn len(&self) -> usize {
        self.terms.len()
    }

    /// Takes the term of this index, if it has the form.
    pub fn take(&mut self, term: &DynSeries, index: usize) -> bool {
        let is_endless = term.shape().support == usize::MAX;
        let Some(term) = is_endless.then(|| Inflation::of(term, index)).flatten() else {
            return false;
        };
        let first = term.base.shape().order.saturating_mul(term.step).saturating_add(term.shift);
        self.due.push(Reverse((first, self.terms.len())));
        self.terms.push(term);
        true
    }

    /// Adds up coefficient n, or asks for an operand. A term that was taken for it must be divisible by x^n.
    pub fn visit(&mut self, ring: &Dynamic, n: usize) -> Result<Step> {
        while let Some(&Reverse((exponent, place))) = self.due.peek().filter(|due| due.0.0 <= n) {
            let Inflation { base, step, shift, scale, index } = &self.terms[place];
            let next = (exponent - shift) / step;
            need!(base, next + 1);
            let c = ring.mul(scale, &base.known(next));
            if exponent == n {
                self.sum =
                    Some(self.sum.as_ref().map_or_else(|| c.clone(), |sum| ring.add(sum, &c)));
            } else if !ring.try_is_zero(&c)? {
                return Err(not_divisible(*index, n));
            }
            self.due.pop();
            if !base.shape().is_zero_from(next + 1) {
                self.due.push(Reverse((exponent.saturating_add(*step), place)));
            }
        }
        Ok(Step::Done)
    }

    /// Their sum at the coefficient that was visited, until [`Inflations::move_on`].
    pub fn sum(&self) -> Option<&Scalar> {
        self.sum.as_ref()
    }

    pub fn move_on(&mut self) {
        self.sum = None;
    }
}
