//! A memoised sequence with the generator that extends it.

use super::{Exclusive, Frame, Step, Task, dispose};
use crate::error::Result;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{PoisonError, RwLock, RwLockReadGuard};

/// Appends at least one term to the stream, on the way to the given length, or asks for an
/// operand. It pushes each term as soon as it has it, so that a later failure loses nothing.
pub type Generator<E> = Box<dyn FnMut(&Stream<E>, usize, &mut Frame) -> Result<Step> + Send>;

pub struct Stream<E: 'static> {
    memo: RwLock<Vec<E>>,
    length: AtomicUsize,
    /// Terms from here on are zero, and are not stored.
    support: usize,
    definition: bool,
    generator: Exclusive<Option<Generator<E>>>,
}

impl<E> Stream<E> {
    pub fn new(known: Vec<E>, support: usize, generator: Option<Generator<E>>) -> Stream<E> {
        let (length, generator) = (AtomicUsize::new(known.len()), Exclusive::new(generator));
        Stream { memo: RwLock::new(known), length, support, definition: false, generator }
    }

    pub fn definition(generator: Generator<E>) -> Stream<E> {
        let mut stream = Stream::new(Vec::new(), usize::MAX, Some(generator));
        stream.definition = true;
        stream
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

    #[inline]
    pub fn read(&self) -> RwLockReadGuard<'_, Vec<E>> {
        self.memo.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Looks at two memos, locking them in one global order.
    #[inline]
    pub fn read_with<T>(&self, other: &Stream<E>, work: impl FnOnce(&[E], &[E]) -> T) -> T {
        match std::ptr::from_ref(self).cmp(&std::ptr::from_ref(other)) {
            std::cmp::Ordering::Equal => {
                let both = self.read();
                work(&both, &both)
            }
            std::cmp::Ordering::Less => work(&self.read(), &other.read()),
            std::cmp::Ordering::Greater => {
                let second = other.read();
                work(&self.read(), &second)
            }
        }
    }

    #[inline]
    pub fn push(&self, term: E) {
        self.extend([term]);
    }

    /// `terms` must be computed already: the memo is locked while they are taken.
    #[inline]
    pub fn extend(&self, terms: impl IntoIterator<Item = E>) {
        let mut memo = self.memo.write().unwrap_or_else(PoisonError::into_inner);
        memo.extend(terms);
        self.length.store(memo.len(), Ordering::Release);
    }
}

impl<E: Send + Sync> Task for Stream<E> {
    #[inline]
    fn has(&self, target: i64) -> bool {
        self.covers(target as usize)
    }

    fn step(&self, target: i64, frame: &mut Frame) -> Result<Step> {
        self.generator.with(|generator| match generator {
            // Another thread may have done the work while this one waited.
            Some(generator) if !self.has(target) => {
                generator(self, (target as usize).min(self.support), frame)
            }
            _ => Ok(Step::Done),
        })
    }

    fn is_definition(&self) -> bool {
        self.definition
    }
}

impl<E> Drop for Stream<E> {
    fn drop(&mut self) {
        if let Some(generator) = self.generator.get_mut().take() {
            dispose(generator);
        }
    }
}
