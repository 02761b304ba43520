//! Values as bytes: the plain ones as they are, and the lazy ones as their entries in the [journal](super::journal).
//!
//! Python's `pickle` hands over one value at a time. So a writer remembers what it has written, and a reader what it
//! has read. Values in one pickle then share their nodes, as those in one file do.

mod data;
mod read;
mod replay;
mod write;

use super::names::record_name;
use super::value::{Function, Role, Value};
use crate::error::{Error, Result, error};
use std::sync::{Mutex, PoisonError};

// The records other than calls. `docs/format.md` has their arguments.
const SHARED: &str = record_name!("shared");
const EARLIER: &str = record_name!("earlier");
const SETTING: &str = record_name!("setting");
const PART: &str = record_name!("part");
const DEFERRED: &str = record_name!("deferred");
const MEMO: &str = record_name!("memo");
const CALLBACK: &str = record_name!("callback");
const FIELDS: &str = record_name!("fields");
const TABLE: &str = record_name!("table");
const EXACT: &str = record_name!("exact");
const SUM: &str = record_name!("sum");
const DENSE: &str = record_name!("dense");

fn malformed() -> Error {
    error!(Domain, "the saved value is damaged: a record has the wrong arguments")
}

fn with_state<S: Default + Send + 'static>(work: fn(&mut S, &[Value]) -> Result<Value>) -> Value {
    let state = Mutex::new(S::default());
    Value::Function(Function::new(Role::Other, move |arguments| {
        work(&mut state.lock().unwrap_or_else(PoisonError::into_inner), &arguments)
    }))
}

/// A function of a value, of whether more will follow, and of whether it may have callbacks. It gives the bytes and the
/// callbacks. If it may have none and has some, it gives no bytes.
pub fn writer() -> Value {
    with_state(|session: &mut write::Session, arguments| match arguments {
        [value, has_sequel, takes_callbacks] => {
            session.write(value, has_sequel.is_true(), takes_callbacks.is_true())
        }
        _ => Err(super::wrong_arguments("Writer")),
    })
}

/// A function of the bytes and the callbacks, which gives the value.
pub fn reader() -> Value {
    with_state(|session: &mut read::Session, arguments| match arguments {
        [Value::Bytes(bytes), Value::List(callbacks)] => session.read(bytes, callbacks),
        _ => Err(super::wrong_arguments("Reader")),
    })
}
