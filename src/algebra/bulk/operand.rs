//! A list of fractions, readied for being taken modulo many primes.

use super::smooth::{Factors, TrialDivision, packed};
use crate::kernel::remainder::Remainders;
use crate::kernel::{self, WordModulus};
use num_bigint::{BigInt, Sign};
use num_traits::{One, Zero};
use smallvec::SmallVec;
use std::collections::BTreeMap;
use std::ops::Range;

/// A numerator and a positive denominator.
pub type Fraction<'a> = (&'a BigInt, &'a BigInt);

/// A term that is not zero.
pub struct Term {
    pub index: usize,
    /// The logarithm of its absolute value, to within 10^-6.
    pub size: f64,
    is_negative: bool,
    limbs: Range<usize>,
    /// Its denominator is that of the term before, times the first of these products and over the second.
    ratio: [SmallVec<[u64; 2]>; 2],
}

/// The nonzero terms of a series over Q, whose denominators are factored.
pub struct Operand {
    pub terms: Vec<Term>,
    /// For each prime, the indices at which its exponent in the denominator rises, with that exponent.
    pub rises: BTreeMap<u64, Vec<(usize, u64)>>,
    /// The numerators, one after another.
    limbs: Vec<u64>,
}

/// The logarithm of the absolute value of a number that is not zero.
pub fn log_size(n: &BigInt) -> f64 {
    let mut limbs = n.iter_u64_digits();
    let leading = [(); 2].map(|()| limbs.next_back().map(|limb| limb as f64));
    match leading {
        [Some(high), Some(low)] => {
            (high + low / 2f64.powi(64)).log2() + 64.0 * (limbs.len() + 1) as f64
        }
        [high, _] => high.unwrap_or(0.0).log2(),
    }
}

/// The primes of the numerator and of the denominator of b/a.
fn ratio(a: &BigInt, b: &BigInt, trial: &mut TrialDivision) -> Option<[Factors; 2]> {
    if a == b {
        return Some(Default::default());
    }
    if let (quotient, rest) = kernel::div_floor(b, a)
        && rest.is_zero()
    {
        return Some([trial.factors(&quotient)?, Factors::new()]);
    }
    let common = kernel::gcd(a, b);
    let [above, below] = [b, a].map(|n| trial.factors(&kernel::div_floor(n, &common).0));
    Some([above?, below?])
}

impl Operand {
    /// `None` unless the denominators are smooth.
    pub fn new(fractions: &[Fraction<'_>], trial: &mut TrialDivision) -> Option<Operand> {
        let mut operand = Operand { terms: Vec::new(), rises: BTreeMap::new(), limbs: Vec::new() };
        let (one, mut exponents) = (BigInt::one(), BTreeMap::<u64, u64>::new());
        let mut before = &one;
        for (index, &(above, below)) in
            fractions.iter().enumerate().filter(|(_, (above, _))| !above.is_zero())
        {
            let [up, down] = ratio(std::mem::replace(&mut before, below), below, trial)?;
            down.iter().for_each(|&(p, count)| *exponents.entry(p).or_default() -= count);
            for &(p, count) in &up {
                let exponent = exponents.entry(p).or_default();
                *exponent += count;
                operand.rises.entry(p).or_default().push((index, *exponent));
            }
            let start = operand.limbs.len();
            operand.limbs.extend(above.iter_u64_digits());
            operand.terms.push(Term {
                index,
                size: log_size(above) - log_size(below),
                is_negative: above.sign() == Sign::Minus,
                limbs: start..operand.limbs.len(),
                ratio: [up, down].map(packed),
            });
        }
        Some(operand)
    }

    /// The terms modulo a prime, unless it divides a denominator.
    pub fn modulo(&self, m: &WordModulus) -> Option<Vec<u64>> {
        let mut image = vec![0; self.terms.last().map_or(0, |term| term.index + 1)];
        let (mut remainders, mut products) = (Remainders::new(*m), [1, 1]);
        let times = |product: u64, words: &[u64]| {
            words.iter().fold(product, |product, &word| m.mul(product, word))
        };
        crate::budget::spend(self.limbs.len());
        for term in &self.terms {
            products = [0, 1].map(|k| times(products[k], &term.ratio[k]));
            let residue = remainders.of(&self.limbs[term.limbs.clone()]);
            let residue = if products[1] == 1 { residue } else { m.mul(residue, products[1]) };
            image[term.index] = if term.is_negative { m.sub(0, residue) } else { residue };
        }
        if !self.rises.is_empty() {
            let mut inverse = m.inverse(products[0])?;
            for term in self.terms.iter().rev() {
                (image[term.index], inverse) =
                    (m.mul(image[term.index], inverse), times(inverse, &term.ratio[0]));
            }
        }
        Some(image)
    }
}
