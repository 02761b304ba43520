//! A long chain of sums and products is computed forwards, at one working precision.
//!
//! The rule of a node asks each operand for just the digits that it needs. Along a chain that loses digits, each new link would
//! then have all the earlier ones computed again. A *sweep* at a *level* asks the sources of the chain for that many digits, and
//! gives each link what its operands support, up to the level. If that is too little, the level rises. The levels grow
//! geometrically, and a link is computed at most once for each, so all the sweeps cost a few times the highest.
//!
//! A sweep that meets a fault gives up, and the rules of the nodes report it.

use super::block::Block;
use crate::algebra::pid::Pid;
use crate::engine::lazy::{Frame, Plan, Step, Task};
use crate::engine::padic::arithmetic::sum_modulo;
use crate::engine::padic::{Adic, Approximation, MOST_DIGITS, Operation};
use crate::error::Result;
use smallvec::SmallVec;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

const LOWEST_LEVEL: i64 = 16;
/// Up to this level, the nodes cost more than their digits. So the levels double, and a second sweep takes two steps.
const CHEAP_LEVEL: i64 = 128;
/// From this level on, surplus digits are the main cost. So there are four levels for each doubling, and not two.
const FINE_LEVEL: i64 = 1 << 10;
/// From so many sums and products in a row, a value is found by sweeps.
const LONG_CHAIN: u8 = 32;
/// A sweep asks its sources for more than it may need, and so would one under a source. This bounds how often that compounds.
const MOST_NESTED: u8 = 3;

/// The lowest level with so many digits.
fn level_for(digits: i64) -> i64 {
    let steps = match digits {
        ..CHEAP_LEVEL => 1,
        CHEAP_LEVEL..FINE_LEVEL => 2,
        _ => 4,
    };
    let digits = digits.max(LOWEST_LEVEL) as u64;
    digits.next_multiple_of((1 << digits.ilog2()) / steps) as i64
}

/// The sums and products that lead to a value.
#[derive(Clone, Copy)]
pub struct Chain {
    /// How many there are in a row.
    length: u8,
    /// How many long chains lie one under another below those.
    nested: u8,
}

impl Chain {
    pub const NONE: Chain = Chain { length: 0, nested: 0 };

    /// This chain, for a value that also has an operand with the other.
    pub fn after(self, operand: Chain) -> Chain {
        let length = self.length.max(operand.length.saturating_add(1));
        Chain { length, nested: self.nested.max(operand.nested) }
    }

    /// The chain of a value that is no sum or product.
    pub fn ended(self) -> Chain {
        Chain { length: 0, nested: self.nested.saturating_add((self.length > LONG_CHAIN).into()) }
    }

    /// The chain of a value that only a sweep computes quickly.
    pub fn lengthened(self) -> Chain {
        Chain { length: self.length.max(LONG_CHAIN), ..self }
    }
}

/// How far the sweeps have taken a node or a block.
pub struct Levels {
    reached: AtomicI64,
    /// The lowest that met a fault.
    failed: AtomicI64,
}

impl Levels {
    pub fn new() -> Levels {
        Levels { reached: AtomicI64::new(0), failed: AtomicI64::new(i64::MAX) }
    }

    fn reached(&self) -> i64 {
        self.reached.load(Ordering::Acquire)
    }

    /// Notes a level, and says whether it is the highest.
    pub fn reach(&self, level: i64) -> bool {
        self.reached.fetch_max(level, Ordering::AcqRel) <= level
    }

    fn fails_at(&self, level: i64) -> bool {
        self.failed.load(Ordering::Acquire) <= level
    }

    fn is_settled(&self, level: i64) -> bool {
        self.reached() >= level || self.fails_at(level)
    }

    /// The outcome of a step that has looked at the operands.
    fn conclude(&self, level: i64, outcome: Readiness) -> Step {
        match outcome {
            Ok(()) => drop(self.reach(level)),
            Err(Unready::Failed) => drop(self.failed.fetch_min(level, Ordering::AcqRel)),
            Err(Unready::Wait(step)) => return step,
        }
        Step::Done
    }

    /// For an operand, which this request would bring to the level.
    fn readiness(&self, level: i64, task: impl FnOnce() -> Arc<dyn Task>) -> Readiness {
        match self.reached() >= level {
            true => Ok(()),
            false if self.fails_at(level) => Err(Unready::Failed),
            false => Err(Unready::Wait(Step::Need(task(), level))),
        }
    }
}

enum Unready {
    Wait(Step),
    Failed,
}

type Readiness = std::result::Result<(), Unready>;

/// A bound on a precision or a valuation, and whether it is *final*: no higher level would raise it.
///
/// It is four times the bound, plus 1 or 2 if that is not final. So the sum of two limits is final if both are, and the least of
/// some is final if a final one has the least bound.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Limit(pub i64);

impl Limit {
    fn new(digits: i64, is_final: bool) -> Limit {
        Limit(4 * digits + i64::from(!is_final))
    }

    pub fn working(level: i64) -> Limit {
        Limit::new(level, false)
    }

    pub fn digits(self) -> i64 {
        self.0 >> 2
    }

    pub fn is_final(self) -> bool {
        self.0 & 3 == 0
    }

    pub fn raised(self, digits: i64) -> Limit {
        Limit(self.0 + 4 * digits)
    }
}

/// What is known of a value so far.
pub struct Known<R: Pid> {
    pub value: Arc<Approximation<R>>,
    /// Whether that is all that can be known.
    is_final: bool,
}

impl<R: Pid> Known<R> {
    /// Its precision.
    pub fn limit(&self) -> Limit {
        Limit::new(self.value.precision(), self.is_final)
    }

    /// The lower bound for its valuation.
    pub fn floor(&self) -> Limit {
        Limit::new(self.value.floor(), self.is_final || self.value.valuation().is_some())
    }
}

impl<R: Pid> Adic<R> {
    /// The request for so many digits.
    pub(in crate::engine::padic) fn request(&self, precision: i64) -> Step {
        let (lineage, Chain { length, nested }) = (&self.0.lineage, self.0.lineage.chain);
        match length >= LONG_CHAIN && nested <= MOST_NESTED && !lineage.captured {
            true => Step::Need(Arc::new(Sweeps(self.clone())), precision),
            false => Step::Need(self.0.clone(), precision),
        }
    }

    pub(super) fn known(&self) -> Option<Known<R>> {
        let is_final = self.0.has(i64::MAX);
        Some(Known { value: self.cached()?, is_final })
    }

    /// Whether a sweep has what it needs of this operand.
    fn readiness(&self, level: i64, frame: &mut Frame) -> Readiness {
        let has_failed = frame.failure.take().is_some();
        match &self.0.operation {
            _ if self.0.has(level) => Ok(()),
            Operation::Exact(value) => {
                self.0.keep(Approximation::new(self.completion(), value.clone(), 0, level), false);
                Ok(())
            }
            operation if operation.is_arithmetic() => {
                self.0.levels.readiness(level, || Arc::new(Sweep(self.clone())))
            }
            _ if has_failed => Err(Unready::Failed),
            _ => Err(Unready::Wait(self.request(level).wish())),
        }
    }

    /// Brings a sum to the level. The mark counts the operands that are ready.
    fn sweep_sum(
        &self,
        pairs: &[[Adic<R>; 2]],
        entries: &[(Arc<Block<R>>, usize)],
        level: i64,
        frame: &mut Frame,
    ) -> Readiness {
        let operands = pairs.as_flattened();
        while let Some(operand) = operands.get(frame.mark) {
            operand.readiness(level, frame)?;
            frame.mark += 1;
        }
        for (block, _) in entries {
            block.levels.readiness(level, || block.clone())?;
        }
        let (mut limit, mut factors) = (Limit::working(level), SmallVec::new());
        for [a, b] in pairs {
            let Some((a, b)) = a.known().zip(b.known()) else { return Ok(()) };
            limit = limit.min(Limit((a.limit().0 + b.floor().0).min(a.floor().0 + b.limit().0)));
            factors.push((a.value, b.value));
        }
        let mut terms = Vec::with_capacity(entries.len());
        for (block, index) in entries {
            let Some(entries) = block.entries() else { return Ok(()) };
            limit = limit.min(entries.limits[*index]);
            terms.push(entries.terms[*index].clone());
        }
        let value = sum_modulo(self.completion(), factors, terms, limit.digits());
        if value.floor() >= -MOST_DIGITS {
            self.0.keep(value, limit.is_final());
        } else if value.valuation().is_some() || limit.is_final() {
            return Err(Unready::Failed);
        }
        // Otherwise this level has lost so many digits that it tells nothing of the value.
        Ok(())
    }

    /// Brings the better of two formulas to the level. The usual one is computed only if inexact data limits the other.
    fn sweep_better(
        &self,
        [usual, other]: &[Adic<R>; 2],
        level: i64,
        frame: &mut Frame,
    ) -> Readiness {
        if frame.mark == 0 {
            other.readiness(level, frame)?;
            frame.mark = 1;
        }
        let Some(other) = other.known() else { return Ok(()) };
        self.0.keep(other.value.as_ref().clone(), false);
        if other.is_final {
            usual.readiness(level, frame)?;
            usual.known().into_iter().for_each(|usual| {
                self.0.keep(usual.value.as_ref().clone(), usual.is_final);
            });
        }
        Ok(())
    }
}

/// A value, as the task of bringing it to a precision by as many sweeps as that takes.
struct Sweeps<R: Pid>(Adic<R>);

impl<R: Pid> Task for Sweeps<R> {
    fn has(&self, target: i64) -> bool {
        self.0.0.has(target)
    }

    fn plan(&self, target: i64) -> Result<Plan> {
        self.0.0.admit(target).map(|()| Plan::Plain)
    }

    fn step(&self, target: i64, _: &mut Frame) -> Result<Step> {
        let (node, reached) = (&self.0.0, self.0.0.levels.reached());
        if node.has(target) {
            return Ok(Step::Done);
        }
        let again = reached.saturating_mul(4).min(CHEAP_LEVEL);
        let wanted = match self.0.cached().filter(|value| value.valuation().is_some()) {
            _ if reached < target.max(1) => target,
            Some(value) => again.max(reached + (target - value.precision()).max(1)),
            None => again.max(2 * reached),
        };
        let level = level_for(wanted);
        Ok(match node.levels.fails_at(level) || node.admit(level).is_err() {
            true => Step::Need(node.clone(), target),
            false => Step::Need(Arc::new(Sweep(self.0.clone())), level),
        })
    }
}

/// A sum or product, as the task of bringing it to a level.
struct Sweep<R: Pid>(Adic<R>);

impl<R: Pid> Task for Sweep<R> {
    fn has(&self, level: i64) -> bool {
        self.0.0.levels.is_settled(level)
    }

    fn plan(&self, _: i64) -> Result<Plan> {
        Ok(Plan::Plain)
    }

    fn step(&self, level: i64, frame: &mut Frame) -> Result<Step> {
        let value = &self.0;
        let outcome = match &value.0.operation {
            Operation::Products(pairs) => value.sweep_sum(pairs, &[], level, frame),
            Operation::Coefficient(sum) => value.sweep_sum(&sum.direct, &sum.entries, level, frame),
            Operation::Better(formulas) => value.sweep_better(formulas, level, frame),
            _ => Err(Unready::Failed),
        };
        Ok(value.0.levels.conclude(level, outcome))
    }
}

/// The task of bringing a block to a level. The mark counts the operands that are ready.
impl<R: Pid> Task for Block<R> {
    fn has(&self, level: i64) -> bool {
        self.levels.is_settled(level)
    }

    fn plan(&self, _: i64) -> Result<Plan> {
        Ok(Plan::Plain)
    }

    fn step(&self, level: i64, frame: &mut Frame) -> Result<Step> {
        let outcome = self
            .operands(frame.mark)
            .try_for_each(|operand| operand.readiness(level, frame).map(|()| frame.mark += 1));
        Ok(self.levels.conclude(level, outcome.map(|()| self.evaluate(level))))
    }
}
