//! How much of the thread's stack is left. Each call from a callback lies on it above the last.

use pyo3::PyErr;
use pyo3::exceptions::PyRecursionError;

/// The library stops with fewer bytes left than this, which is more than it takes between two looks at its budget.
/// Frames are several times larger without optimisation.
const FLOOR: usize = if cfg!(debug_assertions) { 144 << 10 } else { 48 << 10 };
/// A call starts only with so many left.
const RESERVE: usize = FLOOR + (48 << 10);
/// What the calls of a thread may take together, if the system gives no bound.
const ASSUMED: usize = 1 << 20;
/// More than this means that there is no bound but the memory.
const UNLIMITED: u64 = 1 << 36;

/// The address at which the stack ends. It grows downwards on every platform of Python's.
#[derive(Clone, Copy)]
pub struct StackEnd(usize);

fn here() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}

/// musl tells of the main thread only how far its stack has grown so far.
fn is_size_reported() -> bool {
    let is_main = || {
        std::fs::read_link("/proc/thread-self")
            .is_ok_and(|path| path.ends_with(std::process::id().to_string()))
    };
    thread_local!(static IS_MAIN: std::cell::OnceCell<bool> = const { std::cell::OnceCell::new() });
    !(cfg!(target_env = "musl") && IS_MAIN.with(|known| *known.get_or_init(is_main)))
}

impl StackEnd {
    /// That of this thread, for its outermost call.
    pub fn find() -> StackEnd {
        let left = stacker::remaining_stack()
            .filter(|&left| (left as u64) < UNLIMITED && is_size_reported());
        StackEnd(here().saturating_sub(left.unwrap_or(ASSUMED)))
    }

    fn left(self) -> usize {
        here().saturating_sub(self.0)
    }

    pub fn has_room_for_call(self) -> bool {
        self.left() >= RESERVE
    }

    pub fn is_near(self) -> bool {
        self.left() < FLOOR
    }
}

pub fn too_deep() -> PyErr {
    PyRecursionError::new_err(
        "values read one another too deep for this thread's stack; read the inner ones first, or give the \
         thread more with threading.stack_size",
    )
}

pub fn too_small() -> PyErr {
    PyRecursionError::new_err(format!(
        "a call needs {} KiB of stack, and this thread has less left; give it more with threading.stack_size",
        RESERVE >> 10
    ))
}
