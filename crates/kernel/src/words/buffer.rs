//! Aligned scratch space, recycled because fresh pages cost as much as a pass over them.
#![allow(unsafe_code)]

use crate::{budget, limit};
use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, Once, PoisonError};

/// The pool holds up to so many words (64 MiB). Until a buffer of another size is wanted, it may instead hold the few
/// of one large product, if each is no longer than that.
const POOL_WORDS: usize = 8 << 20;
const LARGE_BUFFERS: usize = 4;
/// The allocator serves shorter buffers well enough.
const POOLED_FROM: usize = 8 << 10;
const LINE_WORDS: usize = 8;
const PAGE_WORDS: usize = 512;
/// From this length (96 MiB), the system may take a noticeable time to supply the pages.
pub const TOUCHED_FROM: usize = 12 << 20;
/// See [`warm_allocator`]. It is 16 MiB.
const WARMING_WORDS: usize = 2 << 20;
#[cfg(target_os = "linux")]
const HUGE_PAGE: usize = 2 << 20;

static POOL: Mutex<Vec<Vec<u64>>> = Mutex::new(Vec::new());

/// What a lane holds. Any bits are a value, and the size divides that of a `u64`.
pub trait Word: Copy + Default + Send + Sync + 'static {}
impl Word for u32 {}
impl Word for u64 {}

pub fn view<W: Word>(words: &[u64]) -> &[W] {
    // SAFETY: the same bytes are read as words that need no more alignment and accept every bit pattern.
    unsafe {
        std::slice::from_raw_parts(words.as_ptr().cast(), size_of_val(words) / size_of::<W>())
    }
}

pub fn view_mut<W: Word>(words: &mut [u64]) -> &mut [W] {
    // SAFETY: as in `view`, and the borrow is exclusive.
    unsafe {
        std::slice::from_raw_parts_mut(
            words.as_mut_ptr().cast(),
            size_of_val(words) / size_of::<W>(),
        )
    }
}

/// Has the system supply the pages of many fresh zeros now, where a stop is noticed between them. The pass that would first
/// write them cannot be stopped, and would take many times as long.
#[inline]
pub fn touch(zeros: &mut [u64]) {
    if zeros.len() >= TOUCHED_FROM {
        for word in zeros.iter_mut().step_by(PAGE_WORDS) {
            budget::spend(PAGE_WORDS);
            *std::hint::black_box(word) = 0;
        }
    }
}

/// Zeros, on huge pages if they are many and the system has them. One fault then serves 512 pages.
fn zeros(length: usize) -> Vec<u64> {
    let mut list = vec![0; length];
    #[cfg(target_os = "linux")]
    if size_of_val(&list[..]) >= 2 * HUGE_PAGE {
        use std::ffi::{c_int, c_void};
        const MADV_HUGEPAGE: c_int = 14;
        unsafe extern "C" {
            fn madvise(start: *const c_void, bytes: usize, advice: c_int) -> c_int;
        }
        let skipped = list.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
        let bytes = (size_of_val(&list[..]) - skipped) / HUGE_PAGE * HUGE_PAGE;
        // SAFETY: the range lies in the list's allocation, and this advice changes no contents. A refusal does no harm.
        unsafe { madvise(list.as_ptr().wrapping_byte_add(skipped).cast(), bytes, MADV_HUGEPAGE) };
    }
    touch(&mut list);
    list
}

/// Reserves one large block and frees it untouched, the first time.
///
/// The allocator of glibc keeps up to twice the largest block that has been freed, and gives the rest back to the system. The
/// pool hides the largest blocks from it. So without this, the lists of each product would be on fresh pages.
fn warm_allocator() {
    static ONCE: Once = Once::new();
    if cfg!(target_env = "gnu") {
        ONCE.call_once(|| _ = limit::has_memory::<u64>(WARMING_WORDS));
    }
}

/// Words that start on a cache line. Their initial values are arbitrary.
pub struct Buffer {
    words: Vec<u64>,
    start: usize,
}

impl Buffer {
    pub fn new(length: usize) -> Buffer {
        let recycled = (length >= POOLED_FROM).then(|| {
            warm_allocator();
            let mut pool = POOL.lock().unwrap_or_else(PoisonError::into_inner);
            let found = pool.iter().rposition(|words| words.len() == length + LINE_WORDS);
            let found = found.map(|index| pool.remove(index));
            trim(&mut pool, length);
            found
        });
        let words = recycled.flatten().unwrap_or_else(|| zeros(length + LINE_WORDS));
        Buffer { start: (words.as_ptr().addr() / 8).wrapping_neg() % LINE_WORDS, words }
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        let length = self.len();
        if (POOLED_FROM..=POOL_WORDS).contains(&length) {
            let mut pool = POOL.lock().unwrap_or_else(PoisonError::into_inner);
            pool.push(std::mem::take(&mut self.words));
            trim(&mut pool, length);
        }
    }
}

/// Drops the oldest buffers, while those of this length are in use.
fn trim(pool: &mut Vec<Vec<u64>>, length: usize) {
    let most = POOL_WORDS.max(if length <= POOL_WORDS { LARGE_BUFFERS * length } else { 0 });
    while pool.len() > 64 || pool.iter().map(|words| words.len() - LINE_WORDS).sum::<usize>() > most
    {
        pool.remove(0);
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
