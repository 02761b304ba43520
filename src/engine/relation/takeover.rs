//! Whether a large request should go by the recurrence of the series.
//!
//! If so, the chooser of the node is given that as a [strategy](crate::engine::strategy).

use super::allowance::Allowance;
use super::derive;
use super::working_copy::working_copy;
use crate::algebra::ring::Ring;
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
pub fn offer(f: &DynSeries, count: usize) -> Result<usize> {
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
    let equation = working_copy(f, &allowance).and_then(|copy| {
        is_laborious(&copy, &allowance)?
            .then(|| derive::differential_equation(&copy, &allowance))
            .transpose()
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
