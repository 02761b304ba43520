//! Aligned scratch space, recycled because fresh pages cost as much as a pass over them.

use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, PoisonError};

/// The pool never holds more words than this (64 MiB).
const POOL_WORDS: usize = 8 << 20;
/// The allocator serves shorter buffers well enough.
const POOLED_FROM: usize = 8 << 10;
const LINE_WORDS: usize = 8;

static POOL: Mutex<Vec<Vec<u64>>> = Mutex::new(Vec::new());

/// Words that start on a cache line. Their initial values are arbitrary.
pub struct Buffer {
    words: Vec<u64>,
    start: usize,
}

impl Buffer {
    pub fn new(length: usize) -> Buffer {
        let recycled = (length >= POOLED_FROM).then(|| {
            let mut pool = POOL.lock().unwrap_or_else(PoisonError::into_inner);
            let found = pool.iter().rposition(|words| words.len() == length + LINE_WORDS);
            found.map(|index| pool.remove(index))
        });
        let words = recycled.flatten().unwrap_or_else(|| vec![0; length + LINE_WORDS]);
        Buffer { start: (words.as_ptr().addr() / 8).wrapping_neg() % LINE_WORDS, words }
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        if !(POOLED_FROM..=POOL_WORDS / 2).contains(&self.len()) {
            return;
        }
        let mut pool = POOL.lock().unwrap_or_else(PoisonError::into_inner);
        pool.push(std::mem::take(&mut self.words));
        while pool.len() > 64
            || pool.iter().map(|w| w.len() - LINE_WORDS).sum::<usize>() > POOL_WORDS
        {
            pool.remove(0);
        }
    }
}

impl Deref for Buffer {
    type Target = [u64];

    fn deref(&self) -> &[u64] {
        &self.words[self.start..][..self.words.len() - LINE_WORDS]
    }
}

impl DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [u64] {
        let length = self.words.len() - LINE_WORDS;
        &mut self.words[self.start..][..length]
    }
}
