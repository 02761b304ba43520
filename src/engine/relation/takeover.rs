//! Whether a large request should go by the recurrence of the series.
//!
//! If so, the chooser of the node is given that as a [strategy](crate::engine::strategy).

use super::allowance::Allowance;
use super::derive;
use super::working_copy::working_copy;
use crate::algebra::ring::{Internal, Ring, Table};
use crate::engine::node::Operation;
use crate::engine::series::{DynSeries, Origin};
use crate::engine::strategy::ByRecurrence;
use crate::error::Result;
use num_traits::{ToPrimitive, Zero};
use std::collections::BTreeSet;

/// The most operations for each term at which a recurrence is faster than products, in a finite ring; and the most
/// earlier terms, in any other.
const MOST_OPERATIONS: usize = 160;
const MOST_EARLIER_TERMS: usize = 64;
/// A product with a polynomial of up to this many terms takes linear time.
const SHORT: f64 = 64.0;
/// No recurrence is sought for fewer terms than this, over any ring.
pub const FEWEST_TERMS: usize = 24;
/// From so many terms on, one is sought in any case: over a finite ring, and over any other.
const FINITE_TERMS: usize = 4096;
const GROWING_TERMS: usize = 512;
/// Most derivations take fewer units than this. One that takes more may well fail, so it gets a smaller share.
const GENEROUS_UNITS: f64 = (1 << 14) as f64;
const LATER_SHARE: f64 = 0.25;
/// So many parts of a series are searched for a long polynomial.
const GLANCED_PARTS: usize = 32;
/// The growth of the coefficients is measured on the first terms: from so many up to so many, until they have so many bits.
const SAMPLED_TERMS: [usize; 2] = [8, 128];
const SAMPLED_BITS: u64 = 1 << 13;
/// Their total size is taken to grow at most as this power of their number.
const STEEPEST_GROWTH: f64 = 6.0;

/// What a derivation may spend, in the units of an [`Allowance`]. Up to [`GENEROUS_UNITS`] it is about half of what the terms
/// cost without a recurrence. So it succeeds as soon as a request pays for it, and a larger request is never much quicker.
struct Rates {
    /// No recurrence is sought for fewer terms.
    fewest_terms: usize,
    per_term: f64,
    per_bit: f64,
}

impl Rates {
    const WORDS: Rates = Rates { fewest_terms: FINITE_TERMS, per_term: 2.0, per_bit: 0.0 };
    const FINITE: Rates = Rates { fewest_terms: 256, per_term: 24.0, per_bit: 0.0 };
    /// Z and Q have fast methods for many terms.
    const NUMBERS: Rates = Rates { fewest_terms: 96, per_term: 8.0, per_bit: 1.0 / 16.0 };
    /// Parameters, and number fields.
    const OTHER: Rates = Rates { fewest_terms: FEWEST_TERMS, per_term: 64.0, per_bit: 0.5 };

    fn of(f: &DynSeries) -> Rates {
        let ring = f.ring();
        match ring.is_finite() {
            is_finite if has_long_part(f) => {
                let fewest_terms = if is_finite { FINITE_TERMS } else { GROWING_TERMS };
                Rates { fewest_terms, per_term: 0.0, per_bit: 0.0 }
            }
            true if ring.element_size() <= size_of::<u64>() => Rates::WORDS,
            true => Rates::FINITE,
            false if ring.table(Internal).to_rational(&ring.one()).is_some() => Rates::NUMBERS,
            false => Rates::OTHER,
        }
    }
}

/// Whether a glance shows a polynomial that was given with so many terms that no short recurrence is to be expected.
fn has_long_part(root: &DynSeries) -> bool {
    let mut pending = vec![root];
    let parts = std::iter::from_fn(|| {
        let f = pending.pop()?;
        pending.extend(f.formula().operands().filter(|_| f.size().is_none()));
        Some(f)
    });
    parts.take(GLANCED_PARTS).any(|f| f.size().is_some_and(|size| size.given[0] > SHORT))
}

/// The least request for which a recurrence is sought.
pub fn first_attempt(f: &DynSeries) -> usize {
    Rates::of(f).fewest_terms
}

/// About how many bits the first `count` terms have, from the growth of the first few.
fn forecast_bits(f: &DynSeries, count: usize) -> Result<f64> {
    let mut sampled = SAMPLED_TERMS[0];
    f.stream().force(sampled)?;
    while f.total_bits(0..sampled) < SAMPLED_BITS && 2 * sampled <= SAMPLED_TERMS[1].min(count / 4)
    {
        sampled *= 2;
        f.stream().force(sampled)?;
    }
    let [half, all] = [sampled / 2, sampled].map(|end| 1.0 + f.total_bits(0..end) as f64);
    Ok(all * (count as f64 / sampled as f64).powf((all / half).log2().clamp(1.0, STEEPEST_GROWTH)))
}

/// Whether computing the series as it was made takes a product of two long series.
#[inline(never)]
fn is_laborious(root: &DynSeries, allowance: &Allowance) -> Result<bool> {
    let is_long =
        |f: &DynSeries| f.size().is_none_or(|size| !size.is_polynomial || size.degree() > SHORT);
    let (mut pending, mut met) = (vec![root], BTreeSet::new());
    while let Some(f) = pending.pop() {
        allowance.charge(1.0)?;
        if f.size().is_some() || !met.insert(f.address()) {
            continue;
        }
        pending.extend(f.formula().operands());
        let takes_product = match f.formula() {
            Operation::Product(a, b) => is_long(a) && is_long(b),
            Operation::Quotient(_, a) | Operation::Function(a, _) => is_long(a),
            Operation::Root(a, ..) => is_long(a) || !f.ring().characteristic().is_zero(),
            Operation::Composition(a, b) => {
                a.size().is_some() || b.unshifted().0.single_term().is_none()
            }
            Operation::Reversion(_) => true,
            Operation::Other(origin) => match &**origin {
                Origin::Same(a) | Origin::Deflation(a, ..) | Origin::Factorials { of: a, .. } => {
                    pending.push(a);
                    false
                }
                Origin::Rational(original) => {
                    is_laborious(&working_copy(&original.erased(), allowance)?, allowance)?
                }
                Origin::Recurrence(..)
                | Origin::Embedded(_)
                | Origin::LFunction { .. }
                | Origin::Bounded { .. }
                | Origin::Translation(..) => false,
                _ => true,
            },
            _ => false,
        };
        if takes_product {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Lets the recurrence take over if it is found at a fraction of the cost of `count` terms, and pays. The result is
/// the request at which to try again.
pub fn offer(f: &DynSeries, count: usize) -> Result<usize> {
    let (ring, rates, terms) = (f.ring(), Rates::of(f), count as f64);
    let least = if ring.is_finite() { terms / 2.0 } else { terms * terms / 32.0 };
    let share = |units: f64| units.min(GENEROUS_UNITS).max(LATER_SHARE * units).max(least);
    let first = share(rates.per_term * terms);
    let allowance = Allowance::new(first);
    // Modulo p the leading coefficient has a root before long, and a function ends at x^p.
    let end = (ring.characteristic() / 2u8)
        .to_usize()
        .filter(|_| !ring.characteristic().is_zero())
        .unwrap_or(usize::MAX);
    if count > end {
        return Ok(usize::MAX);
    }
    let equation = working_copy(f, &allowance).and_then(|copy| {
        if !is_laborious(&copy, &allowance)? {
            return Ok(None);
        }
        // Only now is it known that no closure lies under the series.
        if rates.per_bit > 0.0 {
            allowance.grant((share(rates.per_bit * forecast_bits(f, count)?) - first).max(0.0));
        }
        derive::differential_equation(&copy, &allowance).map(Some)
    });
    let Some(equation) = super::unless_stopped(equation)?.flatten() else {
        return Ok(if allowance.is_spent() { count.saturating_mul(2) } else { usize::MAX });
    };
    let steps = equation.steps();
    let is_cheaper = if ring.is_finite() {
        steps.weight() <= MOST_OPERATIONS
    } else {
        steps.terms.len() <= MOST_EARLIER_TERMS
    };
    if is_cheaper {
        let recurrence = ByRecurrence::new(ring, steps, end);
        f.stream().advise(|chooser| chooser.others().recurrence = Some(recurrence))?;
    }
    Ok(usize::MAX)
}
