//! Dropping a chain of nodes without deep recursion.

use std::any::Any;
use std::cell::{Cell, RefCell};

/// So many calls may be nested. Deeper ones only queue, which takes an allocation.
const MOST_DEPTH: usize = 8;

thread_local! {
    static DEPTH: Cell<usize> = const { Cell::new(0) };
    /// What remains to be dropped, while this thread is dropping.
    static PENDING: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

/// Drops `value` before the outermost call returns.
pub fn dispose(value: impl Any) {
    let depth = DEPTH.get();
    if depth >= MOST_DEPTH {
        return queue(Box::new(value));
    }
    DEPTH.set(depth + 1);
    let _restore = Restore(depth);
    let _finish = (depth == 0).then(|| Finish);
    drop(value);
}

/// While the thread is shutting down there is no queue, and the value is dropped in place.
fn queue(value: Box<dyn Any>) {
    let _ = PENDING.try_with(|pending| pending.borrow_mut().push(value));
}

struct Restore(usize);

impl Drop for Restore {
    #[inline]
    fn drop(&mut self) {
        DEPTH.set(self.0);
    }
}

/// Empties the queue, even if a destructor has panicked.
struct Finish;

impl Drop for Finish {
    fn drop(&mut self) {
        while let Ok(batch) = PENDING.try_with(RefCell::take)
            && !batch.is_empty()
        {
            drop(batch);
        }
    }
}
