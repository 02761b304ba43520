//! What a value rests on that nobody has proved or asserted.

use super::dispose;
use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A set of sentences, shared by all the values that rest on them. A union takes constant time.
#[derive(Clone)]
pub struct Trust(Option<Arc<Node>>);

struct Node {
    sentence: Option<String>,
    parts: Mutex<Vec<Trust>>,
}

impl Node {
    fn parts(&self) -> MutexGuard<'_, Vec<Trust>> {
        self.parts.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        dispose(std::mem::take(&mut *self.parts()));
    }
}

impl Trust {
    pub const NONE: Trust = Trust(None);

    fn new(sentence: Option<String>, parts: Vec<Trust>) -> Trust {
        Trust(Some(Arc::new(Node { sentence, parts: Mutex::new(parts) })))
    }

    pub fn of(sentence: impl Into<String>) -> Trust {
        Trust::new(Some(sentence.into()), Vec::new())
    }

    /// An empty set, which the check of a premise may [`fill`](Trust::fill) later.
    pub fn pending() -> Trust {
        Trust::new(None, Vec::new())
    }

    /// Adds to a set that [`Trust::pending`] made.
    pub fn fill(&self, other: Trust) {
        self.0.iter().for_each(|node| node.parts().push(other.clone()));
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    #[inline]
    pub fn and(&self, other: &Trust) -> Trust {
        match (&self.0, &other.0) {
            (Some(a), Some(b)) if !Arc::ptr_eq(a, b) => {
                Trust::new(None, vec![self.clone(), other.clone()])
            }
            (a, b) => Trust(a.as_ref().or(b.as_ref()).cloned()),
        }
    }

    /// Each sentence once, those of earlier operands first.
    pub fn sentences(&self) -> Vec<String> {
        let (mut pending, mut met, mut all) = (vec![self.clone()], BTreeSet::new(), Vec::new());
        while let Some(Trust(node)) = pending.pop() {
            let Some(node) = node.filter(|node| met.insert(Arc::as_ptr(node).addr())) else {
                continue;
            };
            all.extend(node.sentence.clone().filter(|sentence| !all.contains(sentence)));
            pending.extend(node.parts().iter().rev().cloned());
        }
        all
    }
}

impl fmt::Debug for Trust {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.sentences().fmt(f)
    }
}
