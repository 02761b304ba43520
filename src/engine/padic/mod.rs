//! Lazy p-adic numbers, and their like at any prime of any [`Pid`].
//!
//! A value is a node like that of a series: an [operation](operation), its operands and a memo, which is one approximation. Asked for more, it works out how far each operand is needed
//! and refines them first.
//! Long chains of arithmetic, such as the coefficients of a series, go by [blocks]. A value that depends on inexact data gives what that data supports.

mod approximation;
mod arithmetic;
mod batches;
mod blocks;
mod bounded;
mod content;
mod contraction;
mod embedding;
mod evaluate;
mod extension;
mod fraction;
pub(crate) mod functions;
mod integers;
mod lift;
mod operation;
mod operators;
mod read;
mod recursive;
mod saved;
mod series;
mod sources;
mod stretch;

pub use approximation::Approximation;
pub(crate) use batches::{Batch, listed};
pub(crate) use embedding::Embedding;
pub(crate) use evaluate::Reach;
pub(crate) use functions::analytic::Analytic;
pub(crate) use functions::special::Special;
pub(crate) use lift::Lift;
pub(crate) use series::Sample;
pub(crate) use stretch::Window;

use crate::algebra::pid::{Completion, Pid};
use crate::algebra::ring::{Integers, Ring};
use crate::engine::lazy::{Exclusive, Frame, Pace, Plan, Premise, Step, Task, dispose};
use crate::engine::recipe::Stamp;
use crate::engine::series::{Series, note_open_read};
use crate::error::Result;
use crate::limit;
use blocks::{Chain, Levels};
use once_cell::sync::OnceCell;
use operation::{Function, Operation};
use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// The field of p-adic numbers. See [`Qp::with_prime`].
pub type Qp = Completion<Integers>;

/// A lazy p-adic number.
pub type Padic = Adic<Integers>;

/// No approximation can hold more digits than this.
const MOST_DIGITS: i64 = limit::MOST as i64;

/// A lazy element of a [`Completion`]: for Z, a p-adic number.
///
/// Like a [`Series`] it is a cheap handle that any thread may read, whose operators only build;
/// a fault is reported by the read that meets it. Precision is always absolute: k digits means
/// modulo π^k. A value that is asked again and again for a few more digits doubles them instead, so
/// that reading one at a time stays quasi-linear.
///
/// ```
/// use seriatim::Qp;
///
/// let q7 = Qp::with_prime(7)?;
/// let root = q7.element(2).sqrt();
/// assert_eq!(format!("{root:.4}"), "3 + 7 + 2*7^2 + 6*7^3 + O(7^4)");
/// assert!((&root * &root).agrees_to(&q7.element(2), 1000)?);
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone)]
pub struct Adic<R: Pid>(Arc<Node<R>>);

/// What a rule answers when asked for a precision.
pub(crate) enum Outcome<R: Pid> {
    /// The value. If it is less precise than asked, no more can ever be known.
    Value(Approximation<R>),
    Wait(Step),
}

type Rule<R> = Box<dyn FnMut(i64, &mut Frame) -> Result<Outcome<R>> + Send>;

struct Node<R: Pid> {
    completion: Completion<R>,
    operation: Operation<R>,
    /// The call that made it, unless the operation shows that.
    stamp: OnceCell<Stamp>,
    lineage: Lineage,
    /// The precision reached; `i64::MAX` once no more can be known.
    reach: AtomicI64,
    /// The number of digits before the point.
    poles: AtomicI64,
    value: Mutex<Option<Arc<Approximation<R>>>>,
    /// Digits from the valuation on.
    digits: Exclusive<Vec<R::Element>>,
    /// The value as a quotient in the base ring, once that has been sought.
    fraction: OnceCell<Option<Box<[R::Element; 2]>>>,
    pace: Pace,
    levels: Levels,
    /// `None` until it is first needed.
    rule: Exclusive<Option<Rule<R>>>,
}

/// What a value inherits from its operands.
#[derive(Clone)]
struct Lineage {
    /// The oldest unfinished definition that it depends on; `u64::MAX` if none.
    open: u64,
    /// The length of the longest chain of operands below it.
    depth: usize,
    chain: Chain,
    /// Whether it depends on a closure from inside a definition, which may read the unknown.
    captured: bool,
    premise: Premise,
}

impl Lineage {
    const SOURCE: Lineage = Lineage {
        open: u64::MAX,
        depth: 0,
        chain: Chain::NONE,
        captured: false,
        premise: Premise::NONE,
    };

    /// The lineage of a function of these values.
    fn of<'a, R: Pid>(operands: impl IntoIterator<Item = &'a Adic<R>>) -> Lineage {
        Lineage::after(operands.into_iter().map(|a| &a.0.lineage))
    }

    /// The same, from the lineages of the operands.
    fn after<'a>(operands: impl Iterator<Item = &'a Lineage>) -> Lineage {
        operands.fold(Lineage::SOURCE, |all, next| Lineage {
            chain: all.chain.after(next.chain),
            open: all.open.min(next.open),
            depth: all.depth.max(next.depth + 1),
            captured: all.captured || next.captured,
            premise: all.premise.and(&next.premise),
        })
    }

    fn of_series<R: Ring>(series: &Series<R>) -> Lineage {
        Lineage {
            open: series.shape().open,
            premise: series.shape().premise.clone(),
            ..Lineage::SOURCE
        }
    }

    fn is_open(&self) -> bool {
        self.open != u64::MAX
    }

    /// Whether the value may be read along with others that do not depend on it.
    fn is_regular(&self) -> bool {
        !self.is_open() && !self.captured && self.premise.is_proved()
    }

    /// Of two factors, the one of lower rank is read first.
    fn rank(&self) -> (bool, usize) {
        (self.captured, self.depth)
    }
}

impl<R: Pid> Task for Node<R> {
    fn has(&self, target: i64) -> bool {
        self.reach.load(Ordering::Acquire) >= target
    }

    fn plan(&self, target: i64) -> Result<Plan> {
        self.admit(target)?;
        if self.lineage.is_open() {
            return Ok(Plan::Plain);
        }
        // What doubles is the number of digits, with those before the point.
        let (reach, poles) =
            (self.reach.load(Ordering::Acquire), self.poles.load(Ordering::Relaxed));
        Ok(match self.pace.plan(reach.saturating_add(poles), target.saturating_add(poles)) {
            Plan::Ahead(digits) => Plan::Ahead(digits - poles),
            plan => plan,
        })
    }

    fn step(&self, target: i64, frame: &mut Frame) -> Result<Step> {
        let Some(mut held) = self.rule.unless(&|| self.has(target), frame.optional)? else {
            return Ok(Step::Done);
        };
        let rule = match &mut *held.value {
            Some(rule) => rule,
            unmade => unmade.insert(self.operation.rule(&self.completion)?),
        };
        let value = match rule(target, frame)? {
            Outcome::Wait(step) => return Ok(step),
            Outcome::Value(value) => value,
        };
        limit::count(value.floor().min(0).unsigned_abs(), "digits before the point")?;
        let is_final = value.precision() < target;
        self.keep(value, is_final);
        Ok(Step::Done)
    }
}

impl<R: Pid> Node<R> {
    /// Fails if the precision is over a limit. The memory at hand is no limit here, as inexact data may end long before.
    fn admit(&self, precision: i64) -> Result<()> {
        let digits = limit::count(precision.max(0), "digits")?;
        limit::power_bits(self.completion.base(), self.completion.prime(), digits as u64).map(drop)
    }

    /// Keeps an approximation, unless a better one is known. If it is final, no more can ever be known.
    fn keep(&self, value: Approximation<R>, is_final: bool) {
        let reach = if is_final { i64::MAX } else { value.precision() };
        let mut cached = self.value.lock().unwrap_or_else(PoisonError::into_inner);
        if cached.as_ref().is_none_or(|old| old.precision() < value.precision()) {
            self.poles.store(-value.floor().min(0), Ordering::Relaxed);
            *cached = Some(Arc::new(value));
        }
        self.reach.fetch_max(reach, Ordering::Release);
    }
}

impl<R: Pid> Drop for Node<R> {
    fn drop(&mut self) {
        if !matches!(self.operation, Operation::Exact(_)) {
            dispose((
                self.rule.get_mut().take(),
                std::mem::replace(&mut self.operation, Operation::Foreign),
            ));
        }
    }
}

/// An operand to at least this precision, or to all that can be known; the enclosing rule waits
/// for it if need be.
macro_rules! operand {
    ($value:expr, $precision:expr) => {
        match $value.ready($precision) {
            Ok(approximation) => approximation,
            Err(step) => return Ok($crate::engine::padic::Outcome::Wait(step)),
        }
    };
}
use operand;

impl<R: Pid> Adic<R> {
    fn build(completion: &Completion<R>, operation: Operation<R>, lineage: Lineage) -> Adic<R> {
        Adic::with_rule(completion, operation, lineage, None)
    }

    fn with_rule(
        completion: &Completion<R>,
        operation: Operation<R>,
        mut lineage: Lineage,
        rule: Option<Rule<R>>,
    ) -> Adic<R> {
        if !operation.is_arithmetic() {
            lineage.chain = lineage.chain.ended();
        }
        Adic(Arc::new(Node {
            completion: completion.clone(),
            operation,
            stamp: OnceCell::new(),
            lineage,
            reach: AtomicI64::new(i64::MIN),
            poles: AtomicI64::new(0),
            value: Mutex::new(None),
            digits: Exclusive::new(Vec::new()),
            fraction: OnceCell::new(),
            pace: Pace::default(),
            levels: Levels::new(),
            rule: Exclusive::new(rule),
        }))
    }

    /// A function of this value.
    fn apply(&self, function: Function<R>) -> Adic<R> {
        Adic::build(
            self.completion(),
            Operation::Function(self.clone(), function),
            Lineage::of([self]),
        )
    }

    /// A value whose rule is a closure.
    fn foreign(
        completion: &Completion<R>,
        lineage: Lineage,
        rule: impl FnMut(i64, &mut Frame) -> Result<Outcome<R>> + Send + 'static,
    ) -> Adic<R> {
        Adic::with_rule(completion, Operation::Foreign, lineage, Some(Box::new(rule)))
    }

    /// A value that `rule` gives to any precision, or to as much as can be known.
    pub(crate) fn computed(
        completion: &Completion<R>,
        rule: impl FnMut(i64) -> Result<Approximation<R>> + Send + 'static,
    ) -> Adic<R> {
        Adic::computed_by(completion, Box::new(rule))
    }

    /// The same, compiled once for all rules.
    #[inline(never)]
    fn computed_by(
        completion: &Completion<R>,
        mut rule: Box<dyn FnMut(i64) -> Result<Approximation<R>> + Send>,
    ) -> Adic<R> {
        Adic::foreign(completion, Lineage::SOURCE, move |target, _| {
            rule(target).map(Outcome::Value)
        })
    }

    fn is_open(&self) -> bool {
        self.0.lineage.is_open()
    }

    /// The ring that the value lies in.
    pub fn completion(&self) -> &Completion<R> {
        &self.0.completion
    }

    /// The element of the base ring that this value was made from, if any.
    pub(crate) fn exact(&self) -> Option<&R::Element> {
        match &self.0.operation {
            Operation::Exact(value) => Some(value),
            _ => None,
        }
    }

    fn cached(&self) -> Option<Arc<Approximation<R>>> {
        self.0.value.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn ready(&self, precision: i64) -> std::result::Result<Arc<Approximation<R>>, Step> {
        let precision = precision.max(-MOST_DIGITS);
        let cached = self.0.has(precision).then(|| self.cached()).flatten();
        cached.ok_or_else(|| self.request(precision))
    }

    /// Fails unless the premises hold. Every read from outside a rule starts here.
    fn verify(&self) -> Result<()> {
        if self.is_open() {
            note_open_read();
        }
        self.0.lineage.premise.verify()
    }

    /// The cache, once it has this precision or all that can be known.
    pub(crate) fn refined(&self, precision: i64) -> Result<Arc<Approximation<R>>> {
        self.verify()?;
        self.unverified(precision)
    }

    /// The same, for the check of a premise.
    fn unverified(&self, precision: i64) -> Result<Arc<Approximation<R>>> {
        loop {
            match self.ready(precision) {
                Ok(value) => return Ok(value),
                Err(step) => step.run()?,
            }
        }
    }
}
