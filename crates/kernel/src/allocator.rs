//! An allocator that ends the process with a message when memory runs out. Only the command line's binary installs it.
//!
//! An allocator may not unwind, so this cannot be an error that a caller sees. Estimates refuse most inputs long before.
#![allow(unsafe_code)]

use crate::limit;
use std::alloc::{GlobalAlloc, Layout, System};

/// The system's allocator. A failure ends the process with status 2, where it would abort.
#[derive(Clone, Copy, Debug)]
pub struct ExitingAllocator;

#[inline]
fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        fail();
    }
    block
}

/// Returns if the memory was only being tried for, or if there is no safe way to leave.
#[cold]
fn fail() {
    if !limit::is_trial() {
        #[cfg(unix)]
        leave();
    }
}

/// The standard library's output and exit may allocate, or take a lock that this thread holds. These calls do neither.
#[cfg(unix)]
fn leave() -> ! {
    use std::ffi::{c_int, c_void};
    const MESSAGE: &str = "seriatim: the work does not fit in the memory at hand; \
        ask for fewer terms or digits, or give a smaller input\n";
    unsafe extern "C" {
        fn write(file: c_int, bytes: *const c_void, count: usize) -> isize;
        safe fn _exit(status: c_int) -> !;
    }
    // SAFETY: the pointer and the length are those of a static string. If standard error is closed, the call only fails.
    unsafe { write(2, MESSAGE.as_ptr().cast(), MESSAGE.len()) };
    _exit(2)
}

// SAFETY: each method hands its arguments to the system's allocator and returns that one's result, or does not return.
// Nothing here allocates or unwinds.
unsafe impl GlobalAlloc for ExitingAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this method, which is that of the system's.
        checked(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as in `alloc`, and the block came from the system's allocator.
        checked(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as in `realloc`.
        unsafe { System.dealloc(block, layout) }
    }
}
