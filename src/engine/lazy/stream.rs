//! A memoised sequence with the generator that extends it.

use super::exclusive::pause;
use super::{Exclusive, Frame, Pace, Plan, Step, Task, dispose};
use crate::error::Result;
use crate::parallel::fork::{self, LossDetector};
use crate::{budget, limit};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError, RwLock, RwLockReadGuard, TryLockError};

/// A request for more new terms than this is checked against the limits.
const LARGE_REQUEST: usize = 1 << 20;

/// Appends at least one term to the stream, on the way to the given length, or asks for an
/// operand. It pushes each term as soon as it has it, so that a later failure loses nothing.
pub type Generator<E> = Box<dyn FnMut(&Stream<E>, usize, &mut Frame) -> Result<Step> + Send>;

/// How a generator works, which the scheduler has to know.
pub enum Manner {
    /// It goes on from where it stands.
    Online,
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

pub struct Stream<E: 'static> {
    memo: RwLock<Vec<E>>,
    loss: LossDetector,
    length: AtomicUsize,
    /// Terms that were computed, when a stop came before the memo could take them.
    spilled: (AtomicBool, Mutex<Vec<E>>),
    /// Terms from here on are zero, and are not stored.
    support: usize,
    manner: Manner,
    generator: Exclusive<Option<Generator<E>>>,
}

impl<E> Stream<E> {
    pub fn new(known: Vec<E>, support: usize, generator: Option<Generator<E>>) -> Stream<E> {
        Stream {
            length: AtomicUsize::new(known.len()),
            memo: RwLock::new(known),
            loss: LossDetector::new(),
            spilled: Default::default(),
            support,
            manner: Manner::Online,
            generator: Exclusive::new(generator),
        }
    }

    pub fn working(mut self, manner: Manner) -> Stream<E> {
        self.manner = manner;
        self
    }

    /// Puts another generator in front of the present one, which must be able to go on from any length.
    pub fn replace_generator(
        &self,
        replace: impl FnOnce(Generator<E>) -> Generator<E>,
    ) -> Result<()> {
        self.generator.with(|generator| {
            *generator = generator.take().map(replace);
            Ok(())
        })
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.length.load(Ordering::Acquire)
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
    pub fn read(&self) -> RwLockReadGuard<'_, Vec<E>> {
        // The memo can be read either way, but this reader must not be taken for a lost one.
        self.is_lost();
        self.memo.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Looks at two memos. Writers never queue, so the order of locking does not matter.
    #[inline]
    pub fn read_with<T>(&self, other: &Stream<E>, work: impl FnOnce(&[E], &[E]) -> T) -> T {
        let first = self.read();
        if std::ptr::eq(self, other) { work(&first, &first) } else { work(&first, &other.read()) }
    }

    #[inline]
    pub fn push(&self, term: E) {
        self.extend([term]);
    }

    /// `terms` must be computed already: the memo is locked while they are taken. A stop may unwind
    /// from here, and then the next step adds them.
    #[inline]
    pub fn extend(&self, terms: impl IntoIterator<Item = E>) {
        let mut terms = terms.into_iter();
        if !self.try_extend(&mut terms) {
            self.spill().extend(terms);
            self.spilled.0.store(true, Ordering::Relaxed);
            self.take_in_spill();
        }
    }

    /// Appends what lies past the known terms in a list of the terms from `offset` on. A long list becomes the memo.
    pub fn take_over(&self, offset: usize, mut terms: Vec<E>) {
        let known = (self.len() - offset).min(terms.len());
        if self.len() < terms.len() / 2
            && !self.is_lost()
            && let Ok(mut memo) = self.memo.try_write()
        {
            terms.reserve_exact(offset);
            terms.splice(..known, memo.drain(..));
            *memo = terms;
            return self.length.store(memo.len(), Ordering::Release);
        }
        self.extend(terms.drain(known..));
    }

    #[inline]
    fn try_extend(&self, terms: impl Iterator<Item = E>) -> bool {
        if self.is_lost() {
            return false;
        }
        let mut memo = match self.memo.try_write() {
            Ok(memo) => memo,
            Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
            Err(TryLockError::WouldBlock) => return false,
        };
        memo.extend(terms);
        self.length.store(memo.len(), Ordering::Release);
        true
    }

    fn spill(&self) -> std::sync::MutexGuard<'_, Vec<E>> {
        self.spilled.1.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for the readers of the memo, one of which may be in a long product.
    #[cold]
    fn take_in_spill(&self) {
        let (mut spill, mut attempt) = (self.spill(), 0u32);
        while !self.try_extend(std::iter::once_with(|| std::mem::take(&mut *spill)).flatten()) {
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
}

impl<E: Send + Sync> Stream<E> {
    /// The request for the first `count` terms, unless they are known.
    #[inline]
    pub fn lacking(self: &Arc<Self>, count: usize) -> Option<Step> {
        let target = || i64::try_from(count).unwrap_or(i64::MAX);
        (!self.covers(count)).then(|| Step::Need(self.clone(), target()))
    }

    /// Computes the first `count` terms.
    #[inline]
    pub fn force(self: &Arc<Self>, count: usize) -> Result<()> {
        // One step often suffices, and then the scheduler is not needed.
        let next = count == self.len() + 1 && !self.covers(count);
        if next && matches!(self.manner, Manner::Online) {
            budget::poll()?;
            budget::stoppable(|| self.step(count as i64, &mut Frame::first()))?;
        }
        self.lacking(count).map_or(Ok(()), Step::run)
    }
}

impl<E: Send + Sync> Task for Stream<E> {
    #[inline]
    fn has(&self, target: i64) -> bool {
        self.len() >= self.length_for(target)
    }

    #[inline]
    fn plan(&self, target: i64) -> Result<Plan> {
        let length = self.length_for(target);
        if length.saturating_sub(self.len()) > LARGE_REQUEST {
            limit::list::<E>(length)?;
        }
        Ok(match &self.manner {
            Manner::Online => Plan::Plain,
            Manner::Definition => Plan::Definition,
            Manner::Afresh(pace) => pace.plan(self.len() as i64, target),
        })
    }

    fn step(&self, target: i64, frame: &mut Frame) -> Result<Step> {
        let Some(mut held) = self.generator.unless(&|| self.has(target), frame.optional)? else {
            return Ok(Step::Done);
        };
        if self.spilled.0.load(Ordering::Relaxed) {
            self.take_in_spill();
            return Ok(Step::Done);
        }
        let generator = held.value.as_mut();
        generator
            .map_or(Ok(Step::Done), |generator| generator(self, self.length_for(target), frame))
    }
}

impl<E> Drop for Stream<E> {
    fn drop(&mut self) {
        if let Some(generator) = self.generator.get_mut().take() {
            dispose(generator);
        }
    }
}
