//! Another formula for the first terms, where the operations as they were written would repeat much work.
//!
//! The formula holds up to some power of x. When a request passes that, a new one is made for several times as many terms.

use crate::algebra::ring::{Ring, is_exact_domain, power};
use crate::engine::explicit::{Chain, Modulo, Ratios, may_regroup};
use crate::engine::lazy::{Frame, Step};
use crate::engine::node::{Operation, Stream};
use crate::engine::series::DynSeries;
use crate::engine::stepwise::{Copying, Generator};
use crate::error::Result;
use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};
use std::sync::atomic::Ordering::Relaxed;

/// A loop of fewer operations than this is computed as it was written.
const LEAST_LINKS: usize = 32;
/// A value that so many others have been computed past is worth its memo, since many more may follow.
const MOST_BYPASSES: u8 = 8;
/// The factor by which the terms of a formula grow: over a finite ring, and over any other.
const FINITE_GROWTH: usize = 4;
const GROWTH: usize = 2;
/// A logarithm and an exponential cost less than the squarings for an exponent of more bits than this.
const SQUARED_BITS: u64 = 10;
/// The first squarings of a polynomial are short. They cost less in all, unless the power has this multiple of the terms read.
const UNREAD_SHARE: usize = 64;

enum Rule {
    /// The links of a loop are composed by halves.
    Chain(Operation),
    /// Each term of a long sum is computed from the last.
    Sum(Operation),
    /// In characteristic p, the exponent counts only modulo a power of p.
    Power(DynSeries, BigInt),
    /// It has been found not to apply.
    None,
}

struct Formula {
    value: DynSeries,
    /// The terms that it has right.
    count: usize,
    /// An operand that may be read only as far as it is needed, and the power of x that it is multiplied by.
    operand: Option<(DynSeries, usize)>,
}

pub(crate) struct Regrouping {
    rule: Rule,
    support: usize,
    /// So many values have been told that this series was computed past them.
    bypassed: usize,
    formula: Option<Formula>,
}

/// Counts the values that a series is computed past.
struct Bypass<'a> {
    met: usize,
    counted: &'a mut usize,
}

impl Bypass<'_> {
    fn passes(&mut self, f: &DynSeries) -> bool {
        let once_more = |n| (n < MOST_BYPASSES).then_some(n + 1);
        if self.met == *self.counted {
            if f.node().bypasses.fetch_update(Relaxed, Relaxed, once_more).is_err() {
                return false;
            }
            *self.counted += 1;
        }
        self.met += 1;
        true
    }
}

fn is_sum(operation: &Operation) -> bool {
    matches!(operation, Operation::Sum(..) | Operation::Difference(..))
}

impl Regrouping {
    fn new(rule: Rule, f: &DynSeries) -> Box<Regrouping> {
        Box::new(Regrouping { rule, support: f.shape().support, bypassed: 0, formula: None })
    }

    /// The strategy for a series that may end a long loop.
    #[inline]
    pub fn of(f: &DynSeries) -> Option<Box<Regrouping>> {
        let operation = Some(f.formula()).filter(|_| f.node().height as usize >= LEAST_LINKS)?;
        let rule = match Chain::values(operation).next() {
            Some(_) => Rule::Chain(operation.clone()),
            None if is_sum(operation) && f.size().is_some() => Rule::Sum(operation.clone()),
            None => return None,
        };
        Some(Regrouping::new(rule, f))
    }

    /// The strategy for a high power over a finite ring.
    pub fn of_power(base: &DynSeries, exponent: &BigInt, f: &DynSeries) -> Option<Box<Regrouping>> {
        let shape = base.shape();
        let applies = exponent.bits() > SQUARED_BITS
            && base.ring().is_finite()
            && shape.order == 0
            && shape.support > 1
            && !shape.is_open();
        applies.then(|| Regrouping::new(Rule::Power(base.clone(), exponent.clone()), f))
    }

    /// Appends terms or asks for an operand; `None` leaves the step to the generator.
    pub(super) fn attempt(
        &mut self,
        own: &Stream,
        target: usize,
        frame: &mut Frame,
    ) -> Result<Option<Step>> {
        if self.formula.as_ref().is_none_or(|formula| formula.count < target) {
            if let Rule::Power(base, _) = &self.rule
                && let Some(step) = base.lacking(1)
            {
                return Ok(Some(step));
            }
            self.formula = None;
            self.formula = self.formula_for(own, target);
        }
        let Some(Formula { value, count, operand }) = &self.formula else { return Ok(None) };
        let end = match operand {
            Some((f, gain)) if let Some(step) = f.lacking(target.saturating_sub(*gain)) => {
                return Ok(Some(step));
            }
            Some(_) => target,
            None => *count,
        };
        let step = Copying(value.clone()).advance(own, end, frame)?;
        if own.len() >= *count {
            self.formula = None;
        }
        Ok(Some(step))
    }

    fn formula_for(&mut self, own: &Stream, target: usize) -> Option<Formula> {
        let ring = &own.ring;
        let growth = if ring.is_finite() { FINITE_GROWTH } else { GROWTH };
        let ahead = |growth: usize| target.max(growth * own.len()).min(self.support);
        let mut bypass = Bypass { met: 0, counted: &mut self.bypassed };
        let formula = match &self.rule {
            Rule::None => return None,
            Rule::Chain(operation) => {
                let lacking = Chain::values(operation).take_while(|f| !f.stream().covers(target));
                lacking.take(LEAST_LINKS).nth(LEAST_LINKS - 1)?;
                by_halves(Modulo { ring, count: ahead(growth) }, operation, target, &mut bypass)
            }
            Rule::Sum(operation) => {
                // To read the first term of each sum in a loop must not use up the bypasses.
                (target > 1 && !operation.operands().any(|f| f.stream().covers(target)))
                    .then_some(())?;
                by_ratios(Modulo { ring, count: ahead(GROWTH) }, operation, &mut bypass)
            }
            Rule::Power(..) if self.support / target < UNREAD_SHARE => None,
            Rule::Power(base, exponent) => by_characteristic(base, exponent, ahead(growth)),
        };
        if formula.is_none() {
            self.rule = Rule::None;
        }
        formula
    }
}

fn by_halves(
    modulo: Modulo<'_>,
    operation: &Operation,
    target: usize,
    bypass: &mut Bypass<'_>,
) -> Option<Formula> {
    may_regroup(modulo.ring).then_some(())?;
    let mut passes =
        |f: &DynSeries, must: bool| (must || !f.stream().covers(target)) && bypass.passes(f);
    let chain =
        Chain::new(modulo, operation, &mut passes).filter(|chain| chain.len() >= LEAST_LINKS)?;
    let operand = (chain.base.clone(), chain.gain);
    let (value, reads_base) = chain.value()?;
    Some(Formula { value, count: modulo.count, operand: reads_base.then_some(operand) })
}

fn by_ratios(
    modulo: Modulo<'_>,
    operation: &Operation,
    bypass: &mut Bypass<'_>,
) -> Option<Formula> {
    let (mut ratios, mut pending) = (Ratios::new(modulo.ring)?, Vec::new());
    let enter = |pending: &mut Vec<_>, operation: &Operation, is_negated: bool| {
        let signs = [is_negated, is_negated != matches!(operation, Operation::Difference(..))];
        let both: Vec<_> = operation.operands().cloned().zip(signs).collect();
        pending.extend(both.into_iter().rev());
    };
    enter(&mut pending, operation, false);
    while let Some((f, is_negated)) = pending.pop() {
        if is_sum(f.formula()) {
            bypass.passes(&f).then(|| enter(&mut pending, f.formula(), is_negated))?;
        } else if f.shape().support > 0 {
            ratios.push(&if is_negated { -f } else { f }, 0)?;
        }
    }
    (ratios.len() >= LEAST_LINKS && ratios.common_factor().is_none()).then(|| ratios.finish())?;
    let sum = modulo.given(ratios.coefficients(modulo.count));
    Some(Formula { value: modulo.series(&sum), count: modulo.count, operand: None })
}

/// If q is a power of the characteristic p, then f^q is constant modulo x^q. Below x^p, a power is exp(e log f).
fn by_characteristic(base: &DynSeries, exponent: &BigInt, least: usize) -> Option<Formula> {
    let (ring, start) = (base.ring(), base.known(0));
    let inverse = is_exact_domain(ring).then(|| ring.inverse(&start))??;
    let p = ring.characteristic();
    let q =
        std::iter::successors(Some(p.clone()), |q| Some(q * &p)).find(|q| *q >= least.into())?;
    let (unit, rest) = (base.scale(&inverse), exponent % &q);
    let raised = match rest.bits() {
        _ if rest.is_zero() => base.int(1),
        bits if bits > SQUARED_BITS && q == p => (unit.log() * rest).exp(),
        _ if rest == *exponent => return None,
        _ => power(&unit, &rest, |a, b| a * b),
    };
    let value = raised.scale(&power(&start, exponent, |a, b| ring.mul(a, b)));
    Some(Formula {
        value,
        count: q.to_usize().unwrap_or(usize::MAX),
        operand: Some((base.clone(), 0)),
    })
}
