//! Exponentials that have no factorials in their denominators.
//!
//! The exponential of the sum of g(x^k)/k is the product of the (1 - x^n)^(-g_n), so it is integral wherever g is. So is that
//! of the sum of u_k g(x^k), if k u_k is the sum of d e_d over the divisors d of k, with integers e_d. The exponential of the
//! sum of u_k log g(x^k) is integral if the u_k are.

use crate::algebra::ring::{Rationals, Ring};
use crate::budget;
use crate::engine::multimodular::Measured;
use crate::engine::multimodular::circuit::{Kind, Step};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};
use std::collections::BTreeMap;

/// The argument is taken apart into at most so many steps.
const MOST_PARTS: usize = 256;
/// The exponents may have a common denominator below this. So many are tried first.
const GREATEST_DENOMINATOR: u64 = 1 << 16;
const TRIED_EXPONENTS: usize = 64;

/// An exponential is integral at each prime at which these steps are, unless it divides the denominator.
pub struct Product {
    pub bases: Vec<usize>,
    pub denominator: u64,
}

/// For each g, the k and u_k of a sum of u_k g(x^k). The g is a step, or else x.
type Sums = BTreeMap<Option<usize>, Vec<(usize, BigRational)>>;

fn sums(steps: &[Step], argument: usize) -> Option<Sums> {
    let constant = |step: usize| match &steps[step].terms()?[..] {
        [(0, c)] => Some(&c.0),
        _ => None,
    };
    let (mut sums, mut pending) = (Sums::new(), vec![(argument, BigRational::one(), 1usize)]);
    for _ in 0..MOST_PARTS {
        let Some((step, factor, stride)) = pending.pop() else { return Some(sums) };
        let mut weigh = |base: Option<usize>, weights: usize| {
            let terms = steps[weights].terms().into_iter().flatten().filter(|(k, _)| *k > 0);
            let weights =
                terms.map(|(k, u)| (k.saturating_mul(stride), Rationals.mul(&u.0, &factor)));
            sums.entry(base).or_default().extend(weights);
        };
        match (&steps[step].kind, &steps[step].operands[..]) {
            (Kind::Given { .. }, _) => weigh(None, step),
            (Kind::Multiples, &[w, g]) if steps[w].terms().is_some() => weigh(Some(g), w),
            (Kind::Sum, &[a, b]) => {
                pending.extend([(a, factor.clone(), stride), (b, factor, stride)])
            }
            (Kind::Difference, &[a, b]) => {
                pending.extend([(b, -&factor, stride), (a, factor, stride)])
            }
            (Kind::Negative, &[a]) => pending.push((a, -factor, stride)),
            (Kind::Product, &[c, a]) if let Some(c) = constant(c) => {
                pending.push((a, factor * c, stride))
            }
            (Kind::Product, &[a, c]) if let Some(c) = constant(c) => {
                pending.push((a, factor * c, stride))
            }
            (Kind::Inflation(k), &[a]) => pending.push((a, factor, stride.saturating_mul(*k))),
            _ => sums.entry(Some(step)).or_default().push((stride, factor)),
        }
    }
    None
}

/// The common denominator of the exponents below an index, if it is small.
fn denominator(weights: &[(usize, BigRational)], end: usize, is_logarithm: bool) -> Option<u64> {
    let mut all = vec![BigRational::zero(); end];
    for (k, u) in weights.iter().filter(|(k, _)| *k < end) {
        all[*k] = Rationals.add(&all[*k], &Rationals.mul(u, &Rationals.int(*k as i64)));
    }
    let mut common = 1;
    for d in 1..end {
        budget::spend(1);
        let multiple = std::mem::take(&mut all[d]);
        if multiple.is_zero() {
            continue;
        }
        let own = Rationals.divide(&multiple, &Rationals.int(d as i64))?.denom().to_u32()?;
        common =
            Some(common.lcm(&u64::from(own))).filter(|&common| common < GREATEST_DENOMINATOR)?;
        if !is_logarithm {
            (2 * d..end).step_by(d).for_each(|k| all[k] = Rationals.sub(&all[k], &multiple));
        }
    }
    Some(common)
}

impl Product {
    /// The product that an exponential is, if it is seen to be one.
    pub fn of(measured: &Measured, exponential: usize) -> Option<Product> {
        let steps = &measured.circuit.steps;
        let mut product = Product { bases: Vec::new(), denominator: 1 };
        for (base, weights) in sums(steps, steps[exponential].operands[0])? {
            let order = base.map_or(1, |base| measured.orders[base].max(1));
            let end = measured.lengths[exponential].div_ceil(order);
            let logarithm =
                base.map(|base| &steps[base]).filter(|base| matches!(base.kind, Kind::Log));
            denominator(&weights, end.min(TRIED_EXPONENTS), logarithm.is_some())?;
            let own = denominator(&weights, end, logarithm.is_some())?;
            product.denominator =
                Some(product.denominator.lcm(&own)).filter(|&n| n < GREATEST_DENOMINATOR)?;
            product.bases.extend(logarithm.map(|logarithm| logarithm.operands[0]).or(base));
        }
        Some(product)
    }
}
