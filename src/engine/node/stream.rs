//! The memo of a node, with the chooser that extends it.

use crate::algebra::dynamic::{Block, Dynamic, Scalar};
use crate::algebra::ring::Ring;
use crate::budget;
use crate::engine::lazy::{Exclusive, Frame, Pace, Plan, Premise, Step, Task, dispose, pause};
use crate::engine::series::DynSeries;
use crate::engine::stepwise::Summands;
use crate::engine::strategy::Chooser;
use crate::error::Result;
use crate::kernel::fork::{self, LossDetector};
use once_cell::sync::OnceCell;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError, RwLock, RwLockReadGuard, TryLockError};

/// A request for more new terms than this is checked against the limits.
const LARGE_REQUEST: usize = 1 << 20;

/// How a generator works, which the scheduler has to know.
pub enum Manner {
    /// It goes on from where it stands.
    Online,
    /// The same, by a caller's rule for each term. It asks the scheduler for nothing.
    Rule,
    /// It follows the right side of a recursive definition.
    Definition,
    /// It starts afresh at each request.
    Afresh(Pace),
}

impl Manner {
    pub fn afresh() -> Manner {
        Manner::Afresh(Pace::default())
    }
}

pub struct Stream {
    pub ring: Dynamic,
    memo: RwLock<Block>,
    loss: LossDetector,
    length: AtomicUsize,
    /// Terms that were computed, when a stop came before the memo could take them; and how many of them it has already.
    spilled: (AtomicBool, Mutex<Option<(Block, usize)>>),
    /// Terms from here on are zero, and are not stored.
    support: usize,
    manner: Manner,
    /// Whether the generator goes on from any length of the memo. That of every operation does, and a closure may not.
    can_skip: AtomicBool,
    /// Set by a generator once it knows that its result is a power series, given this further premise.
    pub started: OnceCell<Premise>,
    /// The series whose terms the generator copies, if it builds that when it is first read.
    pub formula: OnceCell<DynSeries>,
    /// `None` if all terms are known.
    chooser: Exclusive<Option<Chooser>>,
}

impl Stream {
    pub fn new(
        ring: Dynamic,
        known: Block,
        support: usize,
        manner: Manner,
        chooser: Option<Chooser>,
    ) -> Stream {
        Stream {
            ring,
            length: AtomicUsize::new(known.len()),
            memo: RwLock::new(known),
            loss: LossDetector::new(),
            spilled: Default::default(),
            support,
            manner,
            can_skip: AtomicBool::new(false),
            started: OnceCell::new(),
            formula: OnceCell::new(),
            chooser: Exclusive::new(chooser),
        }
    }

    /// Tells the chooser of a further way to the terms. It waits for a step that is under way.
    pub fn advise(&self, advice: impl FnOnce(&mut Chooser)) -> Result<()> {
        self.chooser.with(|chooser| {
            chooser.as_mut().map(advice);
            Ok(())
        })
    }

    /// See [`Generator::summands`](crate::engine::stepwise::Generator::summands).
    pub fn summands(&self, end: usize, most: usize) -> Result<Option<Summands>> {
        self.chooser.with(|chooser| match chooser {
            Some(chooser) => chooser.generator().summands(self, end, most),
            None => Ok(None),
        })
    }

    /// Takes the further terms that another memo of the same series has. It waits for a step that is under way.
    #[inline]
    pub fn catch_up_with(&self, other: &Stream) -> Result<()> {
        if self.covers(other.len()) {
            return Ok(());
        }
        self.between_steps(|_| {
            let terms = other.read().part(self.len()..usize::MAX);
            self.take_over(self.len(), terms);
        })
    }

    /// Works on the memo as a generator may. It waits for a step that is under way.
    pub fn between_steps(&self, work: impl FnOnce(&mut Chooser)) -> Result<()> {
        self.advise(|chooser| {
            if self.spilled.0.load(Ordering::Relaxed) {
                self.take_in_spill();
            }
            work(chooser);
        })
    }

    #[inline]
    pub fn allow_skipping(&self) {
        self.can_skip.store(true, Ordering::Relaxed);
    }

    #[cfg(feature = "save")]
    pub fn can_skip(&self) -> bool {
        self.can_skip.load(Ordering::Relaxed)
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.length.load(Ordering::Acquire)
    }

    #[inline]
    pub fn is_by_rule(&self) -> bool {
        matches!(self.manner, Manner::Rule)
    }

    pub fn starts_afresh(&self) -> bool {
        matches!(self.manner, Manner::Afresh(_))
    }

    /// Whether the first `n` terms are known.
    #[inline]
    pub fn covers(&self, n: usize) -> bool {
        self.len() >= n.min(self.support)
    }

    /// Whether a thread that a fork left behind is reading the memo, which then can never grow.
    #[inline]
    fn is_lost(&self) -> bool {
        self.loss.is_lost(|| matches!(self.memo.try_write(), Err(TryLockError::WouldBlock)))
    }

    #[inline]
    pub fn read(&self) -> RwLockReadGuard<'_, Block> {
        // The memo can be read either way, but this reader must not be taken for a lost one.
        self.is_lost();
        self.memo.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Looks at two memos. Writers never queue, so the order of locking does not matter.
    #[inline]
    pub fn read_with<T>(&self, other: &Stream, work: impl FnOnce(&Block, &Block) -> T) -> T {
        let first = self.read();
        if std::ptr::eq(self, other) { work(&first, &first) } else { work(&first, &other.read()) }
    }

    /// Appends a term. A stop may unwind from here, and then the next step adds it. The same holds for the next three.
    #[inline]
    pub fn push(&self, term: Scalar) {
        let mut term = Some(term);
        if !self.try_write(|memo| memo.push(term.take().expect("it is written once"))) {
            self.extend(Vec::from_iter(term));
        }
    }

    /// Appends elements of the ring, or its scalars.
    pub fn extend<E: Clone + Send + Sync + 'static>(&self, terms: Vec<E>) {
        self.take_over(self.len(), self.ring.block(terms));
    }

    /// Appends zeros until there are so many terms.
    pub fn pad(&self, length: usize) {
        let mut zeros = self.ring.block(Vec::<Scalar>::new());
        zeros.pad(&self.ring.zero(), length.saturating_sub(self.len()));
        self.take_over(self.len(), zeros);
    }

    /// Appends what lies past the known terms, in a block of the terms from `offset` on.
    pub fn take_over(&self, offset: usize, mut terms: Block) {
        let known = self.len() - offset;
        if known < terms.len() && !self.try_write(|memo| memo.append(&mut terms, known)) {
            *self.spill() = Some((terms, known));
            self.spilled.0.store(true, Ordering::Relaxed);
            self.take_in_spill();
        }
    }

    /// Changes the memo, unless someone is reading it.
    #[inline]
    fn try_write(&self, change: impl FnOnce(&mut Block)) -> bool {
        if self.is_lost() {
            return false;
        }
        let mut memo = match self.memo.try_write() {
            Ok(memo) => memo,
            Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
            Err(TryLockError::WouldBlock) => return false,
        };
        change(&mut memo);
        self.length.store(memo.len(), Ordering::Release);
        true
    }

    fn spill(&self) -> std::sync::MutexGuard<'_, Option<(Block, usize)>> {
        self.spilled.1.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for the readers of the memo, one of which may be in a long product.
    #[cold]
    fn take_in_spill(&self) {
        let (mut spill, mut attempt) = (self.spill(), 0u32);
        let mut take = |memo: &mut Block| {
            if let Some((mut terms, known)) = spill.take() {
                memo.append(&mut terms, known);
            }
        };
        while !self.try_write(&mut take) {
            if self.is_lost() {
                fork::lost().unwind();
            }
            budget::checkpoint();
            pause(attempt);
            attempt = attempt.saturating_add(1);
        }
        self.spilled.0.store(false, Ordering::Relaxed);
    }

    /// The length that a target asks for.
    #[inline]
    fn length_for(&self, target: i64) -> usize {
        usize::try_from(target).unwrap_or(usize::MAX).min(self.support)
    }

    /// The request for the first `count` terms, unless they are known.
    #[inline]
    pub fn lacking(self: &Arc<Self>, count: usize) -> Option<Step> {
        let target = || i64::try_from(count).unwrap_or(i64::MAX);
        (!self.covers(count)).then(|| Step::Need(self.clone(), target()))
    }

    /// If just the last of so many terms is lacking and a rule gives it, calls that at once. The caller then keeps its lock. So it
    /// must be computing only its next term, which the rule cannot need.
    #[inline]
    pub fn call_rule_for(&self, count: usize, frame: &Frame) -> Result<()> {
        if self.is_by_rule() && count == self.len() + 1 {
            self.step(count as i64, &mut frame.below(false))?;
        }
        Ok(())
    }

    /// Computes the first `count` terms.
    #[inline]
    pub fn force(self: &Arc<Self>, count: usize) -> Result<()> {
        // One step often suffices, and then the scheduler is not needed.
        let next = count == self.len() + 1 && !self.covers(count);
        if next && !self.starts_afresh() {
            budget::poll()?;
            budget::stoppable(|| self.step(count as i64, &mut Frame::first()))?;
        }
        self.lacking(count).map_or(Ok(()), Step::run)
    }
}

impl Task for Stream {
    #[inline]
    fn has(&self, target: i64) -> bool {
        self.len() >= self.length_for(target)
    }

    #[inline]
    fn plan(&self, target: i64) -> Result<Plan> {
        let length = self.length_for(target);
        if length.saturating_sub(self.len()) > LARGE_REQUEST {
            self.read().admit(length)?;
        }
        Ok(match &self.manner {
            Manner::Online | Manner::Rule => Plan::Plain,
            Manner::Definition => Plan::Definition,
            Manner::Afresh(pace) => pace.plan(self.len() as i64, target),
        })
    }

    fn step(&self, target: i64, frame: &mut Frame) -> Result<Step> {
        let Some(mut held) = self.chooser.unless(&|| self.has(target), frame.optional)? else {
            return Ok(Step::Done);
        };
        if self.spilled.0.load(Ordering::Relaxed) {
            self.take_in_spill();
            return Ok(Step::Done);
        }
        let Some(chooser) = held.value.as_mut() else { return Ok(Step::Done) };
        chooser.advance(self, self.length_for(target), frame)
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        if let Some(chooser) = self.chooser.get_mut().take() {
            dispose((chooser, self.formula.take()));
        }
    }
}
