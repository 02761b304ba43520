//! How far each step reads its operands. That shows that a recursion is well founded, and how many terms must be given.

use super::circuit::{Circuit, Kind, Step};
use super::draft::{Draft, NEVER};
use super::no_method;
use crate::algebra::ring::primes::TRANSFORM_PRIME_BITS;
use crate::budget;
use crate::error::Result;
use num_bigint::BigInt;
use num_rational::BigRational;

/// So many first terms of a step may be kept for its bound.
const LONGEST_HEAD: usize = 64;
/// So many weights of a sum over multiples are kept.
const HEAD_OF_WEIGHTS: usize = 9;

/// The first m terms of a step need the first (m + `lead`)/`stride` of an operand, rounded up.
struct Read {
    lead: i64,
    stride: usize,
}

impl Draft {
    fn read(&self, step: usize, place: usize) -> Read {
        let Step { kind, operands } = &self.steps[step];
        let order = |place: usize| self.orders[operands[place]];
        let later = |by: usize| Read { lead: by.min(NEVER) as i64, stride: 1 };
        let earlier = |by: usize| Read { lead: -(by.min(NEVER) as i64), stride: 1 };
        let strided = |stride: usize| Read { lead: 0, stride: stride.max(1) };
        match (kind, place) {
            (Kind::Product, _) => earlier(order(1 - place)),
            (Kind::Quotient, 1) | (Kind::Cosine(_), _) => earlier(order(0)),
            (Kind::Derivative, _) => later(1),
            (Kind::Integral, _) => earlier(1),
            (&Kind::Shift(k), _) => earlier(k),
            (&Kind::Tail(k), _) => later(k),
            (&Kind::Inflation(k), _) => strided(k),
            (Kind::Deflation(_), _) => later(NEVER),
            (Kind::Composition, 0) => strided(order(1)),
            (Kind::Composition, _) => earlier(order(0).saturating_sub(1).saturating_mul(order(1))),
            (Kind::Increment, _) => earlier(1),
            (Kind::Multiples, _) => strided(order(1 - place)),
            _ => later(0),
        }
    }

    /// Term n of a step, for positive n, needs an operand at most to n plus this.
    pub(super) fn lead(&self, step: usize, place: usize) -> i64 {
        let Read { lead, stride } = self.read(step, place);
        let order = self.orders[self.steps[step].operands[place]].max(1);
        lead - (stride - 1).saturating_mul(order).min(NEVER) as i64
    }

    /// How many terms of an operand so many terms of a step need. One that is read at all gives its constant term.
    fn need(&self, step: usize, place: usize, length: usize) -> usize {
        let Read { lead, stride } = self.read(step, place);
        match self.steps[step].kind {
            _ if length <= self.orders[step] => 0,
            Kind::Summands(ref orders) if length <= orders[place] => 0,
            Kind::Deflation(e) => (length - 1).saturating_mul(e).saturating_add(1),
            _ => length.saturating_add_signed(lead as isize).div_ceil(stride).max(1),
        }
    }

    /// The greatest label that a path from the root gives to each step; `None` if a cycle raises them without end.
    fn longest_paths<T: Copy + Ord>(
        &self,
        root: usize,
        start: T,
        rounds: usize,
        along: impl Fn(usize, usize, T) -> T,
    ) -> Result<Option<Vec<Option<T>>>> {
        let mut labels = vec![None; self.steps.len()];
        labels[root] = Some(start);
        for _ in 0..rounds {
            budget::poll()?;
            let mut is_settled = true;
            for (step, Step { operands, .. }) in self.steps.iter().enumerate().rev() {
                let Some(label) = labels[step] else { continue };
                for (place, &operand) in operands.iter().enumerate() {
                    let next = Some(along(step, place, label));
                    if next > labels[operand] {
                        labels[operand] = next;
                        is_settled &= operand < step;
                    }
                }
            }
            if is_settled {
                return Ok(Some(labels));
            }
        }
        Ok(None)
    }
}

/// How many terms of each step are needed. It fails unless the leads around every cycle have a negative sum.
pub fn of(draft: &Draft, root: usize, count: usize) -> Result<Vec<usize>> {
    let circular = || no_method("its equation is not seen to give each term from earlier ones");
    let rounds = 2 + draft.steps.iter().filter(|step| step.is_unknown()).count();
    // Each unknown adds a little, so that a cycle whose sum is zero does not settle.
    let along = |step: usize, place, label: i128| {
        label
            + i128::from(draft.lead(step, place)) * rounds as i128
            + i128::from(draft.steps[step].is_unknown())
    };
    draft.longest_paths(root, 0, rounds, along)?.ok_or_else(circular)?;
    let lengths = draft.longest_paths(root, count, 2 * rounds, |step, place, length| {
        draft.need(step, place, length)
    })?;
    Ok(lengths.ok_or_else(circular)?.into_iter().map(Option::unwrap_or_default).collect())
}

/// The most terms that are needed of a step which stands for a limit.
pub fn of_longest_sum(draft: &Draft, lengths: &[usize]) -> usize {
    let sums =
        draft.steps.iter().zip(lengths).filter(|(step, _)| matches!(step.kind, Kind::Summands(_)));
    sums.map(|(_, &length)| length).max().unwrap_or(0)
}

/// A circuit, with what is known of the series of each step.
pub struct Measured {
    pub circuit: Circuit,
    /// So many terms are needed, and are right.
    pub(super) lengths: Vec<usize>,
    pub(super) orders: Vec<usize>,
    /// A few first terms.
    pub(super) heads: Vec<Vec<BigRational>>,
    /// The steps that stand for a series over Z.
    pub(super) integers: Vec<usize>,
}

/// A step with the given terms that are read. If they are all zero, it is zero.
fn completed(draft: &Draft, place: usize, length: usize) -> Result<Step> {
    if length <= draft.orders[place] {
        return Ok(Step::ZERO);
    }
    let given = || {
        let is_polynomial = draft.value(place).shape().support < usize::MAX;
        let kind = Kind::Given { terms: draft.terms(place, length)?, is_polynomial };
        Ok(Step { kind, operands: Vec::new() })
    };
    let mut step = draft.steps[place].clone();
    match &mut step.kind {
        Kind::Given { .. } => return given(),
        Kind::Recurrence(rule) if length <= rule.start => return given(),
        Kind::Recurrence(rule) => rule.given = draft.terms(place, rule.start)?,
        Kind::Unknown(order) => *order = draft.orders[place],
        Kind::Summands(orders) => {
            orders.truncate(orders.partition_point(|&order| order < length));
            step.operands.truncate(orders.len());
            if orders.is_empty() {
                return Ok(Step::ZERO);
            }
        }
        _ => {}
    }
    Ok(step)
}

impl Measured {
    pub(super) fn new(draft: Draft, root: usize, lengths: Vec<usize>) -> Result<Measured> {
        let all = || lengths.iter().copied().enumerate();
        let steps = all().map(|(place, length)| completed(&draft, place, length));
        let steps = steps.collect::<Result<Vec<_>>>()?;
        let mut kept = vec![1; steps.len()];
        for Step { kind, operands } in &steps {
            let count = match *kind {
                Kind::Tail(k) => LONGEST_HEAD.min(k + 1),
                Kind::Derivative | Kind::Reversion => 2,
                Kind::Multiples => HEAD_OF_WEIGHTS,
                _ => 1,
            };
            operands.iter().for_each(|&operand| kept[operand] = kept[operand].max(count));
        }
        let head = |(place, length): (usize, usize)| {
            (0..length.min(kept[place])).map(|n| draft.term(place, n)).collect()
        };
        let heads = all().map(head).collect::<Result<_>>()?;
        let circuit = Circuit { steps, root, count: lengths[root] };
        Ok(Measured { circuit, lengths, orders: draft.orders, heads, integers: draft.integers })
    }

    /// The numbers that the steps divide by, and that a prime for transforms might divide. Such a prime is *bad*.
    pub fn divisors(&self) -> Vec<BigInt> {
        let mut all = Vec::new();
        let mut note = |n: &BigInt| {
            budget::spend(1);
            if n.bits() as f64 > TRANSFORM_PRIME_BITS && all.last() != Some(n) {
                all.push(n.clone());
            }
        };
        for (step, &length) in self.circuit.steps.iter().zip(&self.lengths) {
            step.terms().into_iter().flatten().for_each(|(_, c)| note(c.0.denom()));
            if let Kind::Recurrence(rule) = &step.kind {
                let leading = rule.coefficient(0);
                rule.given.iter().for_each(|(_, c)| note(c.0.denom()));
                (rule.start..length).for_each(|n| note(&leading.evaluate(&n.into())));
            }
        }
        all
    }
}
