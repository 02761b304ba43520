//! One call from Python: its budget, its signals, and the exceptions of its callbacks.
//!
//! The library runs only while the thread is detached from the interpreter. So no thread that holds the GIL waits
//! for a lock of the library, and one that holds such a lock may wait for the GIL.
//!
//! Python code runs only on the thread that made the call. Signals arrive there, and Sage is safe on no other.

use crate::convert::{self, bridge};
use crate::stack::{self, StackEnd};
use crate::{forks, operations};
use pyo3::exceptions::PyException;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use seriatim::command::bindings::{Call, Function, Value};
use seriatim::text::Limits;
use seriatim::{Budget, Error, ErrorKind};
use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// The time between two looks for a signal, each of which takes the GIL.
const INTERVAL: Duration = Duration::from_millis(100);
/// A longer time than this, in seconds, is the same as none.
const LONGEST: f64 = 1e9;

thread_local! {
    /// The calls that this thread is in, the innermost last.
    static SESSIONS: RefCell<Vec<Arc<Session>>> = const { RefCell::new(Vec::new()) };
}

/// A budget, limits, and a function that is told of progress.
#[derive(Debug)]
#[pyclass(frozen, module = "seriatim._native")]
pub struct Setting {
    budget: Budget,
    limits: Limits,
    progress: Option<Arc<Py<PyAny>>>,
}

fn duration(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds.min(LONGEST)).unwrap_or_default()
}

#[pymethods]
impl Setting {
    /// The limits are on degree, exponent, nesting, literal, range and size.
    #[new]
    fn new(
        seconds: Option<f64>,
        timeout: Option<f64>,
        limits: [Option<u64>; 6],
        progress: Option<Py<PyAny>>,
    ) -> Setting {
        let setters = [
            Limits::with_degree,
            Limits::with_exponent,
            Limits::with_nesting,
            Limits::with_literal,
            Limits::with_range,
            Limits::with_size,
        ];
        let limits = setters
            .into_iter()
            .zip(limits)
            .fold(Limits::new(), |all, (set, limit)| limit.into_iter().fold(all, set));
        let budget = seconds.map(duration).into_iter().fold(Budget::new(), Budget::with_time);
        let deadline = timeout.map(|timeout| Instant::now() + duration(timeout));
        Setting {
            budget: deadline.into_iter().fold(budget, Budget::with_deadline),
            limits,
            progress: progress.map(Arc::new),
        }
    }
}

struct Session {
    stack_end: StackEnd,
    cancel: Arc<AtomicBool>,
    next_look: Mutex<Instant>,
    /// The task, how much of it is done, and how much there is.
    latest: Mutex<Option<(String, u64, Option<u64>)>>,
    /// What stopped the call from outside. It is raised whatever the result.
    interruption: Mutex<Option<PyErr>>,
    /// The last exception of a callback, with the error that the library saw. The library may get by without
    /// the term, if it only ran ahead.
    raised: Mutex<Option<(PyErr, Error)>>,
    /// The same for the last call that a callback made, if that failed.
    passed: Mutex<Option<(PyErr, Error)>>,
}

fn held<T>(cell: &Mutex<T>) -> MutexGuard<'_, T> {
    cell.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The old value is dropped once the lock is free, since that may run Python code.
fn store<T>(cell: &Mutex<Option<T>>, value: T) {
    let old = held(cell).replace(value);
    drop(old);
}

const FOREIGN: &str = "a callback raised an exception";

impl Session {
    fn new() -> PyResult<Session> {
        let outer = Session::innermost();
        let stack_end = outer.as_ref().map_or_else(StackEnd::find, |outer| outer.stack_end);
        if !stack_end.has_room_for_call() {
            return Err(if outer.is_some() { stack::too_deep() } else { stack::too_small() });
        }
        Ok(Session {
            stack_end,
            cancel: Arc::default(),
            next_look: Mutex::new(Instant::now() + INTERVAL),
            latest: Mutex::default(),
            interruption: Mutex::default(),
            raised: Mutex::default(),
            passed: Mutex::default(),
        })
    }

    fn innermost() -> Option<Arc<Session>> {
        SESSIONS.with_borrow(|all| all.last().cloned())
    }

    fn interrupt(&self, exception: PyErr) {
        store(&self.interruption, exception);
        self.cancel.store(true, Ordering::Relaxed);
    }

    /// Stops the work before the stack runs out. Now and then runs the handlers of signals, and tells of progress.
    fn watch(&self, progress: Option<&Py<PyAny>>) {
        if self.cancel.load(Ordering::Relaxed) {
            return;
        }
        if self.stack_end.is_near() {
            return self.interrupt(stack::too_deep());
        }
        if Instant::now() < *held(&self.next_look) {
            return;
        }
        Python::try_attach(|py| {
            let latest =
                || held(&self.latest).clone().unwrap_or_else(|| ("working".into(), 0, None));
            let tell =
                || progress.map_or(Ok(()), |progress| progress.call1(py, latest()).map(drop));
            py.check_signals()
                .and_then(|()| tell())
                .unwrap_or_else(|exception| self.interrupt(exception));
        });
        *held(&self.next_look) = Instant::now() + INTERVAL;
    }

    fn budget(self: &Arc<Session>, setting: &Setting) -> Budget {
        let (watched, observed, progress) =
            (Arc::clone(self), Arc::clone(self), setting.progress.clone());
        let budget = setting
            .budget
            .clone()
            .with_cancel_flag(Arc::clone(&self.cancel))
            .with_watcher(move || watched.watch(progress.as_deref()));
        if setting.progress.is_none() {
            return budget;
        }
        budget.with_observer(move |now| {
            store(&observed.latest, (now.task().into(), now.done(), now.total()))
        })
    }

    /// What the library is told of the exception of a callback.
    fn error_for(&self, py: Python<'_>, exception: PyErr) -> Error {
        if !exception.is_instance_of::<PyException>(py) {
            self.interrupt(exception);
            return Error::new(ErrorKind::Cancelled, "the work was interrupted");
        }
        let passed =
            held(&self.passed).take().filter(|(own, _)| own.value(py).is(exception.value(py)));
        let is_end = || {
            bridge(py, intern!(py, "PrecisionError"))
                .is_ok_and(|class| exception.is_instance(py, &class))
        };
        let error = match passed {
            Some((_, error)) => error,
            None if is_end() => Error::new(ErrorKind::Precision, exception.value(py).to_string()),
            None => Error::new(ErrorKind::Domain, format!("{FOREIGN}, {exception}")),
        };
        store(&self.raised, (exception, error.clone()));
        error
    }

    /// The exception for an error of the library, and the error that stands for it in an enclosing call.
    fn exception_for(&self, py: Python<'_>, error: Error) -> (PyErr, Error) {
        let raised = held(&self.raised).take();
        let is_cause = |(_, own): &(PyErr, Error)| {
            let (own, text) = (own.to_string(), error.to_string());
            own == text
                || own.starts_with(FOREIGN)
                    && (text.contains(FOREIGN) || error.kind() == ErrorKind::Domain)
        };
        raised.filter(is_cause).unwrap_or_else(|| {
            (convert::exception_of(py, &error).map_or_else(|fault| fault, PyErr::from_value), error)
        })
    }
}

/// A Python function as one that the library can call. The collector does not see into it, so it lives as long as any
/// value that was made from it.
pub fn callback(function: Py<PyAny>) -> Function {
    Function::callback(function, |function, arguments| {
        let refused = || {
            Error::new(
                ErrorKind::Cancelled,
                "a callback runs only on a thread that Python has called from",
            )
        };
        let session = Session::innermost().ok_or_else(refused)?;
        let run = |py: Python<'_>| {
            let arguments = arguments
                .into_iter()
                .map(|value| convert::object_of(py, value))
                .collect::<PyResult<Vec<_>>>()?;
            let arguments = PyTuple::new(py, arguments)?;
            convert::value_of(&forks::resting(py, || function.bind(py).call1(arguments))?)
        };
        Python::try_attach(|py| run(py).map_err(|exception| session.error_for(py, exception)))
            .ok_or_else(refused)?
    })
}

/// Keeps a session on the thread's list, until a return or a panic.
struct Entered;

impl Entered {
    fn new(session: &Arc<Session>) -> Entered {
        SESSIONS.with_borrow_mut(|all| all.push(Arc::clone(session)));
        Entered
    }
}

impl Drop for Entered {
    fn drop(&mut self) {
        SESSIONS.with_borrow_mut(Vec::pop);
    }
}

/// Does an operation of the library, and returns its result and its warnings.
#[pyfunction]
pub fn call<'py>(
    operation: &str,
    arguments: &Bound<'py, PyTuple>,
    setting: &Setting,
) -> PyResult<(Bound<'py, PyAny>, [Vec<String>; 2])> {
    forks::working(arguments.py(), || run(operation, arguments, setting))
}

fn run<'py>(
    operation: &str,
    arguments: &Bound<'py, PyTuple>,
    setting: &Setting,
) -> PyResult<(Bound<'py, PyAny>, [Vec<String>; 2])> {
    let (py, session) = (arguments.py(), Arc::new(Session::new()?));
    let (mut arguments, budget, limits): (Vec<Value>, _, _) =
        (convert::values_of(arguments.iter())?, session.budget(setting), setting.limits);
    let entered = Entered::new(&session);
    let (outcome, warnings) = py.detach(|| {
        let call = Call::new(limits);
        let outcome = operations::named(operation, &mut arguments)
            .and_then(|operation| budget.run(|| call.run(operation, &arguments)));
        (outcome, call.into_warnings())
    });
    drop(entered);
    let interruption = held(&session.interruption).take();
    interruption.map_or(Ok(()), Err)?;
    let value = outcome.map_err(|error| {
        let (exception, error) = session.exception_for(py, error);
        Session::innermost()
            .into_iter()
            .for_each(|outer| store(&outer.passed, (exception.clone_ref(py), error.clone())));
        exception
    })?;
    Ok((convert::object_of(py, value)?, warnings))
}
