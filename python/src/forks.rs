//! The hooks around a fork, and the parts of a call that one must wait for.
//!
//! A fork waits for the conversions of a call too, since those fill cells on first use and may let go of the GIL
//! meanwhile. Nobody waits with the GIL held.

use pyo3::prelude::*;
use seriatim::command::bindings::fork;
use std::time::Duration;

/// Runs the binding and the library, unless a fork has left them unusable.
pub fn working<T>(py: Python<'_>, work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    if fork::is_unusable() {
        let message = "this process was forked while another thread was in work that could not pause, so \
                       seriatim cannot be used in it; start it with multiprocessing's spawn or forkserver";
        let class = py.import("seriatim._errors")?.getattr("Error")?;
        return Err(PyErr::from_value(class.call1((message,))?));
    }
    fork::working(&|| py.detach(fork::nap), work)
}

/// Runs a rule of the caller's, which may take any time.
pub fn resting<T>(py: Python<'_>, work: impl FnOnce() -> T) -> T {
    fork::resting(&|| py.detach(fork::nap), work)
}

/// Has the other threads pause, and waits for that no longer than so many milliseconds.
#[pyfunction]
pub fn before_fork(py: Python<'_>, patience: u64) {
    fork::prepare(Duration::from_millis(patience), &|| py.detach(fork::nap));
}

/// Lets them go on.
#[pyfunction]
pub fn after_fork_in_parent() {
    fork::resume_parent();
}

/// Forgets them.
#[pyfunction]
pub fn after_fork_in_child() {
    fork::resume_child();
}
