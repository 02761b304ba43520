//! Large requests, by the recurrence.
//!
//! It takes over from the generator of a series, which stays for the terms that the recurrence does not fix.

use super::allowance::Allowance;
use super::boxed::Boxed;
use super::derive;
use super::mirror::mirror;
use super::steps::Steps;
use crate::algebra::ring::Ring;
use crate::engine::lazy::{Generator, Step};
use crate::engine::series::{Origin, Recipe, Series};
use crate::error::Result;
use num_traits::{ToPrimitive, Zero};
use std::collections::BTreeSet;

/// The most operations for each term at which a recurrence is faster than products, in a finite ring; and the most
/// earlier terms, in any other.
const MOST_OPERATIONS: usize = 160;
const MOST_EARLIER_TERMS: usize = 64;
/// A product with a polynomial of up to this many terms takes linear time.
const SHORT: f64 = 64.0;

/// Whether computing the series as it was made takes a product of two long series.
#[inline(never)]
fn is_laborious(root: &Series<Boxed>, allowance: &Allowance) -> Result<bool> {
    let is_long = |f: &Series<Boxed>| {
        f.size().is_none_or(|size| !size.is_polynomial || size.degree() > SHORT)
    };
    let (mut pending, mut met) = (vec![root], BTreeSet::new());
    while let Some(f) = pending.pop() {
        allowance.charge(1.0)?;
        if f.size().is_some() || !met.insert(f.address()) {
            continue;
        }
        pending.extend(f.recipe().operands());
        let takes_product = match f.recipe() {
            Recipe::Product(a, b) => is_long(a) && is_long(b),
            Recipe::Quotient(_, a) | Recipe::Function(a, _) => is_long(a),
            Recipe::Root(a, _) => is_long(a) || !f.ring().characteristic().is_zero(),
            Recipe::Composition(a, b) => {
                a.size().is_some() || b.unshifted().0.single_term().is_none()
            }
            Recipe::Reversion(_) => true,
            Recipe::Other(origin) => match &**origin {
                Origin::Same(a) | Origin::Deflation(a, _) | Origin::Factorials { of: a, .. } => {
                    pending.push(a);
                    false
                }
                Origin::Rational(original) => {
                    is_laborious(&mirror(original, allowance)?, allowance)?
                }
                Origin::Recurrence(..) | Origin::Embedded(_) | Origin::LFunction { .. } => false,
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
pub fn hasten<R: Ring>(f: &Series<R>, count: usize) -> Result<usize> {
    let (ring, terms) = (f.ring(), count as f64);
    let allowance =
        Allowance::new(if ring.is_finite() { terms / 2.0 } else { terms * terms / 32.0 });
    // Modulo p the leading coefficient has a root before long, and a function ends at x^p.
    let end = (ring.characteristic() / 2u8)
        .to_usize()
        .filter(|_| !ring.characteristic().is_zero())
        .unwrap_or(usize::MAX);
    if count > end {
        return Ok(usize::MAX);
    }
    let equation = mirror(f, &allowance).and_then(|copy| {
        is_laborious(&copy, &allowance)?
            .then(|| derive::differential_equation(&copy, &allowance))
            .transpose()
    });
    let Some(equation) = super::unless_stopped(equation)?.flatten() else {
        return Ok(if allowance.is_spent() { count.saturating_mul(2) } else { usize::MAX });
    };
    let steps = equation.opened(ring).steps();
    if if ring.is_finite() {
        steps.weight() <= MOST_OPERATIONS
    } else {
        steps.terms.len() <= MOST_EARLIER_TERMS
    } {
        let has_characteristic = !ring.characteristic().is_zero();
        f.stream().replace_generator(|plain| by_steps(steps, end, has_characteristic, plain))?;
    }
    Ok(usize::MAX)
}

fn by_steps<R: Ring>(
    steps: Steps<R>,
    mut end: usize,
    has_characteristic: bool,
    mut plain: Generator<R::Element>,
) -> Generator<R::Element> {
    let mut stuck_at = None;
    Box::new(move |own, target, frame| {
        if own.len() >= end {
            return plain(own, target, frame);
        }
        if stuck_at == Some(own.len()) {
            return plain(own, own.len() + 1, frame);
        }
        if steps.extend(own, target.min(end), &steps.right)?.is_some() {
            stuck_at = Some(own.len());
            end = if has_characteristic { own.len() } else { end };
        }
        Ok(Step::Done)
    })
}

/// Lets the series start with so many zeros and then this term, whatever its operands would take to show it.
pub fn start_with<R: Ring>(f: &Series<R>, zeros: usize, term: R::Element) -> Result<()> {
    let zero = f.ring().zero();
    f.stream().replace_generator(|mut plain| {
        Box::new(move |own, target, frame| {
            if own.len() > zeros {
                return plain(own, target, frame);
            }
            own.extend(std::iter::repeat_n(zero.clone(), zeros - own.len()).chain([term.clone()]));
            Ok(Step::Done)
        })
    })
}
