//! Dropping a chain of nodes without recursion.

use std::any::Any;
use std::cell::RefCell;

thread_local! {
    /// What remains to be dropped, while this thread is dropping.
    static PENDING: RefCell<Option<Vec<Box<dyn Any>>>> = const { RefCell::new(None) };
}

/// Drops `value` before the outermost call returns. Calls made by its destructor only queue.
pub fn dispose(value: impl Any) {
    dispose_boxed(Box::new(value));
}

fn dispose_boxed(value: Box<dyn Any>) {
    struct Finish;
    impl Drop for Finish {
        fn drop(&mut self) {
            drop(PENDING.take());
        }
    }
    let mut value = Some(value);
    // While the thread is shutting down there is no queue, and the value is dropped in place.
    let outermost = PENDING.try_with(|pending| match &mut *pending.borrow_mut() {
        Some(queue) => {
            queue.extend(value.take());
            false
        }
        idle => {
            *idle = Some(Vec::new());
            true
        }
    });
    if outermost == Ok(true) {
        let _finish = Finish;
        drop(value);
        while let Some(next) = PENDING.with_borrow_mut(|pending| pending.as_mut()?.pop()) {
            drop(next);
        }
    }
}
