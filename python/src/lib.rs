//! The extension module of the Python package. It converts values and exceptions, and leaves all else to
//! `seriatim::command::bindings`.

mod convert;
mod forks;
mod operations;
mod session;
mod stack;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;
    use std::ffi::OsString;
    use std::path::PathBuf;

    #[pymodule_export]
    use super::convert::Handle;
    #[pymodule_export]
    use super::forks::{after_fork_in_child, after_fork_in_parent, before_fork};
    #[pymodule_export]
    use super::session::{Setting, call};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command line, and returns its status.
    #[pyfunction]
    fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| seriatim::cli::run(arguments.into_iter()))
    }

    /// Writes a file, so that a crash at any moment leaves either the old one or the new.
    #[pyfunction]
    fn replace_file(py: Python<'_>, path: PathBuf, contents: &[u8]) -> std::io::Result<()> {
        py.detach(|| seriatim::command::bindings::replace_file(&path, contents))
    }

    /// How many threads the library may use.
    #[pyfunction]
    fn threads() -> usize {
        seriatim::threads()
    }

    /// Sets how many threads the library may use; 0 means every core.
    #[pyfunction]
    fn set_threads(count: usize) {
        seriatim::set_threads(count);
    }
}
