//! What has been lifted of a monic factor, where any thread can see it without waiting for a lift that is under way.

use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use once_cell::sync::OnceCell;
use std::sync::{Arc, Mutex, PoisonError};

/// A monic polynomial, and the power of π modulo which it is the factor.
pub(crate) type Lifted<R> = Arc<(Poly<R>, usize)>;

pub(crate) struct Lift<R: Ring> {
    degree: usize,
    best: Mutex<Option<Lifted<R>>>,
    /// Another lift of the same factor, which takes the place of this one.
    successor: OnceCell<Arc<Lift<R>>>,
}

impl<R: Ring> Lift<R> {
    pub fn new(degree: usize) -> Arc<Lift<R>> {
        Arc::new(Lift { degree, best: Mutex::new(None), successor: OnceCell::new() })
    }

    #[cfg(feature = "save")]
    pub fn degree(&self) -> usize {
        self.degree
    }

    pub fn best(&self) -> Option<Lifted<R>> {
        match self.successor.get() {
            Some(successor) => successor.best(),
            None => self.best.lock().unwrap_or_else(PoisonError::into_inner).clone(),
        }
    }

    pub fn digits(&self) -> usize {
        self.best().map_or(0, |best| best.1)
    }

    /// Keeps the factor to so many digits, unless more are known.
    pub fn keep(&self, factor: &Poly<R>, digits: usize) {
        debug_assert_eq!(factor.deg(), self.degree);
        if let Some(successor) = self.successor.get() {
            return successor.keep(factor, digits);
        }
        if digits > self.digits() {
            let new = Arc::new((factor.clone(), digits));
            let mut best = self.best.lock().unwrap_or_else(PoisonError::into_inner);
            if best.as_ref().is_none_or(|old| old.1 < digits) {
                *best = Some(new);
            }
        }
    }

    /// From here on, the factor is lifted in another way.
    pub fn hand_over(&self, successor: &Arc<Lift<R>>) {
        self.best().iter().for_each(|best| successor.keep(&best.0, best.1));
        self.successor.get_or_init(|| Arc::clone(successor));
    }
}
