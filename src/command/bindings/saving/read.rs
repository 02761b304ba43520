//! From records to values. Only the operations that have a [name](super::super::names) are done.

use super::super::Operation;
use super::super::names::record_name;
use super::super::value::{Function, Role, Value};
use super::replay::Replay;
use super::{
    CALLBACK, DEFERRED, DENSE, EARLIER, EXACT, FIELDS, MEMO, PART, SETTING, SHARED, SUM, TABLE,
    data, malformed, write,
};
use crate::command::rings::{self, NamedRing};
use crate::engine::recipe::{Constructor, Item, Live, Made, Recipe};
use crate::error::{Error, Result, bail, brief, error};
use crate::save::{format, graph};
use std::any::Any;
use std::sync::{Arc, Weak};

/// What a record stands for.
enum Loaded {
    Value(Value),
    /// A lazy value, to which the memos of the record belong.
    Memo(Value),
    Call(Arc<Replay>),
    /// The records that later values may refer to.
    Shared(Vec<Item>),
}

impl Made for Loaded {
    fn recipe(&self) -> Result<Recipe> {
        Err(malformed())
    }

    fn live(&self) -> Option<Live> {
        if let Loaded::Memo(Value::Handle(handle)) = self {
            write::live(&handle.content)
        } else {
            None
        }
    }
}

fn loaded(item: &Item) -> Result<&Loaded> {
    let Item::Made(made) = item else { return Err(malformed()) };
    (&**made as &dyn Any).downcast_ref().ok_or_else(malformed)
}

fn not_from_python() -> Error {
    error!(
        Domain,
        "the file is a checkpoint, or was saved by a Rust program; Python loads only what Python has saved"
    )
}

fn item(value: Value) -> Item {
    Item::Made(Arc::new(Loaded::Value(value)))
}

fn values(items: &[Item]) -> Result<Vec<Value>> {
    items.iter().map(value).collect()
}

fn value(given: &Item) -> Result<Value> {
    Ok(match given {
        Item::Nothing => Value::None,
        Item::Bool(verdict) => Value::Bool(*verdict),
        Item::Integer(n) => Value::Integer(n.clone()),
        Item::Text(text) => Value::Text(text.clone()),
        Item::Bytes(bytes) => Value::Bytes(bytes.clone()),
        Item::List(items) => Value::List(values(items)?),
        Item::Ring(ring) => NamedRing::of(ring).into(),
        Item::Elements(ring, all) if *ring == NamedRing::Q.dynamic() && all.len() == 1 => {
            Value::of_element(&NamedRing::Q, all[0].clone())
        }
        Item::Function(function) => {
            let function = Arc::clone(function);
            Value::Function(Function::new(Role::Other, move |arguments| {
                value(&function(&Vec::from_iter(arguments.into_iter().map(item)))?)
            }))
        }
        _ => match loaded(given)? {
            Loaded::Value(value) | Loaded::Memo(value) => value.clone(),
            Loaded::Call(_) | Loaded::Shared(_) => return Err(malformed()),
        },
    })
}

/// The terms in a memo are those of other exponents, unless the series is laid out as it was.
fn with_memo(value: Value, exponents: &[Value]) -> Result<Loaded> {
    let Value::Handle(handle) = &value else { return Err(malformed()) };
    let numbers = |all: &[Value]| all.iter().map(Value::rational).collect::<Result<Vec<_>>>();
    if numbers(&data::exponents(&handle.content))? != numbers(exponents)? {
        bail!(
            Undecided,
            "undecided: a saved series starts at another exponent when it is made again, so its terms cannot be put back"
        );
    }
    Ok(Loaded::Memo(value))
}

/// What a reader remembers from one value to the next: the records that later ones may refer to.
#[derive(Default)]
pub struct Session(Arc<Vec<Item>>);

/// What the records of one value may refer to.
struct Builder {
    /// An equation outlives the reader, and refers to no earlier record once it is read.
    earlier: Weak<Vec<Item>>,
    callbacks: Vec<Value>,
}

impl Builder {
    fn build(&self, name: &str, arguments: &[Item]) -> Result<Item> {
        let built = match (name, arguments) {
            (SHARED, _) => Loaded::Shared(arguments.to_vec()),
            (EARLIER, [place]) => {
                let (earlier, place) =
                    (self.earlier.upgrade().ok_or_else(malformed)?, value(place)?.size()?);
                return earlier.get(place).cloned().ok_or_else(malformed);
            }
            (SETTING, _) => Loaded::Value(Value::List(values(arguments)?)),
            (PART | DEFERRED, [call, path @ ..]) => {
                let Loaded::Call(call) = loaded(call)? else { return Err(malformed()) };
                let path = values(path)?.iter().map(data::step).collect::<Result<_>>()?;
                Loaded::Value(if name == PART {
                    call.part(path)?
                } else {
                    Arc::clone(call).function(path)
                })
            }
            (MEMO, [part, exponents @ ..]) => with_memo(value(part)?, &values(exponents)?)?,
            (CALLBACK, [place]) => match self.callbacks.get(value(place)?.size()?) {
                Some(callback) => Loaded::Value(callback.clone()),
                None => {
                    bail!(Domain, "the saved value has a callback, which only a pickle can hold")
                }
            },
            (FIELDS, _) => {
                let field = |pair: &[Item]| match pair {
                    [Item::Text(name), field] => Ok((name.clone().into(), value(field)?)),
                    _ => Err(malformed()),
                };
                Loaded::Value(Value::Record(arguments.chunks(2).map(field).collect::<Result<_>>()?))
            }
            (TABLE, _) => Loaded::Value(data::table(&values(arguments)?)?),
            (EXACT | SUM | DENSE, [Item::Ring(ring), coefficients, rest @ ..]) => Loaded::Value(
                data::plain(name, &NamedRing::of(ring), coefficients, &values(rest)?)?,
            ),
            (EARLIER | PART | DEFERRED | MEMO | CALLBACK | EXACT | SUM | DENSE, _) => {
                return Err(malformed());
            }
            _ => Builder::call(name, arguments)?,
        };
        Ok(Item::Made(Arc::new(built)))
    }

    fn call(name: &str, arguments: &[Item]) -> Result<Loaded> {
        let Some(operation) = name.strip_prefix(record_name!()).and_then(Operation::of_record)
        else {
            if name == format::TRACKED || Constructor::named(name).is_some() {
                return Err(not_from_python());
            }
            bail!(
                Domain,
                "the saved value has a record '{}', which this version does not know",
                brief(name)
            )
        };
        let [setting, arguments @ ..] = &values(arguments)?[..] else { return Err(malformed()) };
        Ok(Loaded::Call(Arc::new(Replay::new(
            operation,
            arguments,
            data::setting(setting.list()?)?,
        ))))
    }
}

impl Session {
    pub fn read(&mut self, bytes: &[u8], callbacks: &[Value]) -> Result<Value> {
        let builder = Builder { earlier: Arc::downgrade(&self.0), callbacks: callbacks.to_vec() };
        let build = Arc::new(move |name: &str, arguments: &[Item]| builder.build(name, arguments));
        let root = graph::read(bytes, &rings::codecs(), build)?;
        let Item::List(root) = root else { return Err(not_from_python()) };
        let [shared, root] = &root[..] else { return Err(not_from_python()) };
        let Loaded::Shared(shared) = loaded(shared)? else { return Err(malformed()) };
        Arc::make_mut(&mut self.0).extend(shared.iter().cloned());
        value(root)
    }
}
