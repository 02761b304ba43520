//! How each lazy value was made: by which call, and at which place in its result.
//!
//! That is all it takes to save the value, since loading makes the call again. What is [plain](super::plain) is saved
//! as it is, and has no entry.

use super::path::{self, Step};
use super::value::{Function, Role, Rule, Value};
use super::{Call, Operation, Source, plain};
use crate::budget::Budget;
use crate::engine::lazy::dispose;
use crate::error::{Result, error};
use crate::text::Limits;
use std::borrow::Cow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock, Weak};
use std::time::Duration;

/// The limits of a call, and the time for each of its searches.
#[derive(Clone, Copy, PartialEq)]
pub struct Setting {
    pub limits: Limits,
    pub time: Duration,
}

/// A call that made lazy values.
pub struct Entry {
    pub operation: Operation,
    pub arguments: Vec<Kept>,
    pub setting: Setting,
}

/// What the journal keeps of an argument.
pub enum Kept {
    Value(Value),
    /// A step inside a formula. Its terms are cheap to compute again, so the journal does not keep them alive.
    Step(Arc<Part>),
    Equations(Arc<Equations>),
}

/// Where a lazy value or a deferred function comes from.
pub enum Part {
    Result(Arc<Entry>, Vec<Step>),
    /// An unknown that was handed to the caller's equations, in the call of this number.
    Unknown(u64),
}

impl Drop for Entry {
    fn drop(&mut self) {
        dispose(std::mem::take(&mut self.arguments));
    }
}

fn is_arithmetic(operation: Operation) -> bool {
    matches!(operation, Operation::Formula | Operation::Power | Operation::Compose)
}

impl Entry {
    /// A call whose arguments have been [`traced`].
    pub fn new(operation: Operation, arguments: &[Value], setting: Setting) -> Arc<Entry> {
        let keep = |argument: &Value| match (argument, argument.part()) {
            (Value::Function(Function { role: Role::Equations(equations), .. }), _) => {
                Kept::Equations(Arc::clone(equations))
            }
            (_, Some(part))
                if is_arithmetic(operation) && part.operation().is_some_and(is_arithmetic) =>
            {
                Kept::Step(Arc::clone(part))
            }
            _ => Kept::Value(argument.clone()),
        };
        Arc::new(Entry { operation, arguments: arguments.iter().map(keep).collect(), setting })
    }
}

impl Part {
    pub fn operation(&self) -> Option<Operation> {
        if let Part::Result(entry, _) = self { Some(entry.operation) } else { None }
    }
}

impl Value {
    pub(super) fn part(&self) -> Option<&Arc<Part>> {
        match self {
            Value::Handle(handle) => handle.part.as_ref(),
            Value::Function(Function { role: Role::Part(part), .. }) => Some(part),
            _ => None,
        }
    }

    pub(super) fn set_part(&mut self, part: Arc<Part>) {
        match self {
            Value::Handle(handle) => handle.part = Some(part),
            Value::Function(function) => function.role = Role::Part(part),
            _ => {}
        }
    }

    /// Whether it is or holds something that only the call which made it can make again.
    fn needs_entry(&self) -> bool {
        match self {
            Value::Handle(handle) => handle.part.is_none() && !plain::is_plain(&handle.content),
            Value::Function(function) => matches!(function.role, Role::Other | Role::Table(_)),
            Value::List(items) => items.iter().any(Value::needs_entry),
            Value::Record(fields) => fields.iter().any(|(_, value)| value.needs_entry()),
            _ => false,
        }
    }
}

/// Marks the lazy parts of a result as made by this call.
pub fn note(operation: Operation, arguments: &[Value], limits: &Limits, result: &mut Value) {
    // The values of a table are data, and any other function of a result has an entry.
    if !result.needs_entry() || operation == Operation::Apply && arguments[0].part().is_none() {
        return;
    }
    let setting = Setting { limits: *limits, time: Budget::current().time() };
    let entry = Entry::new(operation, arguments, setting);
    path::visit(result, &mut Vec::new(), &mut |value, path| {
        if value.needs_entry() {
            value.set_part(Arc::new(Part::Result(Arc::clone(&entry), path.to_vec())));
        }
    });
}

/// Repeats the call that made a lazy value.
pub fn again(call: &Call, value: &Value) -> Result<Value> {
    let unknown = || error!(Domain, "the call that made this value is not known");
    let Some(Part::Result(entry, _)) = value.part().map(Arc::as_ref) else { return Err(unknown()) };
    let whole = |kept: &Kept| {
        if let Kept::Value(value) = kept { Ok(value.clone()) } else { Err(unknown()) }
    };
    call.unrecorded(
        entry.operation,
        &entry.arguments.iter().map(whole).collect::<Result<Vec<_>>>()?,
    )
}

/// One call of the caller's equations. The entries of the sides lead back to the unknowns.
pub struct Trace {
    /// It is higher than that of any call which encloses this one.
    pub number: u64,
    pub unknowns: Vec<Arc<Part>>,
    pub sides: Value,
}

/// The caller's equations, without keeping the function that states them.
pub struct Equations {
    function: Weak<Rule>,
    /// The unknowns of the first call stand for any values, so its trace holds for all.
    first: OnceLock<Arc<Trace>>,
}

impl Equations {
    /// The same function, which notes its first call here.
    fn of(function: Arc<Rule>) -> (Arc<Equations>, Value) {
        static CALLS: AtomicU64 = AtomicU64::new(0);
        let equations =
            Arc::new(Equations { function: Arc::downgrade(&function), first: OnceLock::new() });
        let own = Arc::clone(&equations);
        let rule = move |mut arguments: Vec<Value>| {
            let number = CALLS.fetch_add(1, Ordering::Relaxed);
            let unknowns =
                Vec::from_iter(arguments.iter().map(|_| Arc::new(Part::Unknown(number))));
            arguments.iter_mut().zip(&unknowns).for_each(|(y, part)| y.set_part(Arc::clone(part)));
            let sides = function(arguments)?;
            own.first.get_or_init(|| Arc::new(Trace { number, unknowns, sides: sides.clone() }));
            Ok(sides)
        };
        (Arc::clone(&equations), Value::Function(Function::new(Role::Equations(equations), rule)))
    }

    /// The equations of an entry. A function that the solver still calls is asked again, as it would be for more terms.
    pub fn trace(&self, entry: &Entry) -> Result<Arc<Trace>> {
        let trace = match self.function.upgrade() {
            None => self.first.get().cloned(),
            Some(function) => {
                let (again, function) = Equations::of(function);
                let arguments = Vec::from_iter(entry.arguments.iter().map(|kept| match kept {
                    Kept::Value(value) => value.clone(),
                    Kept::Step(_) | Kept::Equations(_) => function.clone(),
                }));
                Call::new(entry.setting.limits).unrecorded(entry.operation, &arguments)?;
                again.first.get().cloned()
            }
        };
        trace.ok_or_else(|| {
            error!(
                Domain,
                "a solution cannot be saved, since its equation fails at the initial terms"
            )
        })
    }
}

/// The arguments of an operation. If one of them states equations, it will note the calls that it makes.
pub fn traced(operation: Operation, arguments: &[Value]) -> Cow<'_, [Value]> {
    let mut arguments = Cow::Borrowed(arguments);
    if let Operation::Source(Source::Recursive | Source::Implicit | Source::FixedPoint) = operation
        && let [_, Value::Function(function), ..] = &*arguments
    {
        let (_, function) = Equations::of(Arc::clone(&function.rule));
        arguments.to_mut()[1] = function;
    }
    arguments
}
