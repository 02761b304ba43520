//! Values and errors, from Python and back. An integer crosses as a word or as bytes.

use crate::session;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyBytes, PyDict, PyInt, PyList, PyString, PyTuple, PyType};
use pyo3::{IntoPyObjectExt, intern};
use seriatim::command::bindings::{self, Value};
use seriatim::{BigInt, BigRational, Error};

/// So many entries of a list are converted between two looks for a signal.
const STRETCH: usize = 256;

/// A value that stays in the library.
#[derive(Debug)]
#[pyclass(frozen, module = "seriatim._native")]
pub struct Handle(Value);

impl Drop for Handle {
    fn drop(&mut self) {
        // Freeing a value may take a lock too.
        if bindings::fork::is_unusable() {
            std::mem::forget(std::mem::replace(&mut self.0, Value::None));
        }
    }
}

/// A name in the module that has the Python half of the conversions.
pub fn bridge<'py>(py: Python<'py>, name: &Bound<'py, PyString>) -> PyResult<Bound<'py, PyAny>> {
    static MODULE: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    MODULE
        .get_or_try_init(py, || py.import("seriatim._bridge").map(Bound::unbind))?
        .bind(py)
        .getattr(name)
}

fn fraction_class(py: Python<'_>) -> PyResult<&Bound<'_, PyType>> {
    static CLASS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    CLASS.import(py, "fractions", "Fraction")
}

fn integer_of(object: &Bound<'_, PyAny>) -> PyResult<BigInt> {
    object.extract::<i64>().map(BigInt::from).or_else(|_| object.extract())
}

pub fn values_of<'py>(objects: impl Iterator<Item = Bound<'py, PyAny>>) -> PyResult<Vec<Value>> {
    let convert = |(place, object): (usize, Bound<'py, PyAny>)| {
        if place % STRETCH == STRETCH - 1 {
            object.py().check_signals()?;
        }
        value_of(&object)
    };
    objects.enumerate().map(convert).collect()
}

pub fn value_of(object: &Bound<'_, PyAny>) -> PyResult<Value> {
    let py = object.py();
    Ok(if object.is_none() {
        Value::None
    } else if let Ok(verdict) = object.cast::<PyBool>() {
        Value::Bool(verdict.is_true())
    } else if object.is_instance_of::<PyInt>() {
        Value::Integer(integer_of(object)?)
    } else if let Ok(text) = object.cast::<PyString>() {
        Value::Text(text.to_str()?.into())
    } else if let Ok(list) = object.cast::<PyList>() {
        Value::List(values_of(list.iter())?)
    } else if let Ok(tuple) = object.cast::<PyTuple>() {
        Value::List(values_of(tuple.iter())?)
    } else if let Ok(record) = object.cast::<PyDict>() {
        let field = |(name, value): (Bound<'_, PyAny>, _)| {
            Ok((name.extract::<String>()?.into(), value_of(&value)?))
        };
        Value::Record(record.iter().map(field).collect::<PyResult<_>>()?)
    } else if let Ok(handle) = object.cast::<Handle>() {
        handle.get().0.clone()
    } else if let Ok(bytes) = object.cast::<PyBytes>() {
        Value::Bytes(bytes.as_bytes().into())
    } else if object.get_type().is(fraction_class(py)?) {
        let part = |name| integer_of(&object.getattr(name)?);
        Value::Fraction(BigRational::new_raw(
            part(intern!(py, "numerator"))?,
            part(intern!(py, "denominator"))?,
        ))
    } else if let Some(handle) = object.getattr_opt(intern!(py, "_handle"))? {
        handle.cast::<Handle>()?.get().0.clone()
    } else if object.is_callable() {
        Value::Function(session::callback(object.clone().unbind()))
    } else {
        return Err(PyTypeError::new_err(format!(
            "an object of type {} cannot stand here",
            object.get_type().name()?
        )));
    })
}

fn integer_object<'py>(py: Python<'py>, n: &BigInt) -> PyResult<Bound<'py, PyAny>> {
    i64::try_from(n).map_or_else(|_| n.into_bound_py_any(py), |word| word.into_bound_py_any(py))
}

pub fn objects_of(py: Python<'_>, values: Vec<Value>) -> PyResult<Bound<'_, PyList>> {
    let list = PyList::empty(py);
    for (place, value) in values.into_iter().enumerate() {
        if place % STRETCH == STRETCH - 1 {
            py.check_signals()?;
        }
        list.append(object_of(py, value)?)?;
    }
    Ok(list)
}

pub fn object_of(py: Python<'_>, value: Value) -> PyResult<Bound<'_, PyAny>> {
    match value {
        Value::None => Ok(py.None().into_bound(py)),
        Value::Bool(verdict) => verdict.into_bound_py_any(py),
        Value::Integer(n) => integer_object(py, &n),
        Value::Fraction(q) if q.is_integer() => {
            fraction_class(py)?.call1((integer_object(py, q.numer())?,))
        }
        Value::Fraction(q) => bridge(py, intern!(py, "coprime"))?
            .call1((integer_object(py, q.numer())?, integer_object(py, q.denom())?)),
        Value::Text(text) => text.into_bound_py_any(py),
        Value::Bytes(bytes) => Ok(PyBytes::new(py, &bytes).into_any()),
        Value::List(values) => objects_of(py, values).map(Bound::into_any),
        Value::Record(fields) => {
            let record = PyDict::new(py);
            for (name, value) in fields {
                record.set_item(&*name, object_of(py, value)?)?;
            }
            Ok(record.into_any())
        }
        Value::Handle(ref handle) => {
            bridge(py, intern!(py, "wrap"))?.call1((format!("{:?}", handle.kind()), Handle(value)))
        }
        Value::Function(ref function) if let Some(object) = function.object::<Py<PyAny>>() => {
            Ok(object.bind(py).clone())
        }
        Value::Function(_) => Handle(value).into_bound_py_any(py),
        Value::Doubt(doubt) => exception_of(py, &doubt),
    }
}

pub fn exception_of<'py>(py: Python<'py>, error: &Error) -> PyResult<Bound<'py, PyAny>> {
    let kind = if bindings::is_division_by_zero(error) {
        "ZeroDivision".into()
    } else if bindings::fork::is_lost(error) {
        "Fork".into()
    } else {
        format!("{:?}", error.kind())
    };
    bridge(py, intern!(py, "exception"))?.call1((kind, error.to_string(), error.position()))
}
