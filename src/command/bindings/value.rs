//! What crosses to another language and back.

use super::journal::{Equations, Part};
use crate::algebra::dynamic::Scalar;
use crate::algebra::pid::Pid;
use crate::algebra::ring::{Rationals, Ring};
use crate::command::jobs::values::{Argument, NamedElement, NamedSeries};
use crate::command::rings::NamedRing;
use crate::command::rings::structure::{self, Structure};
use crate::engine::padic::Adic;
use crate::error::{Error, Result, brief, error};
use num_bigint::BigInt;
use num_rational::{BigRational, Ratio};
use num_traits::ToPrimitive;
use std::any::Any;
use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

/// An exponent has at most so many bits, which leaves room for a sum of two.
const EXPONENT_BITS: u32 = 62;

/// An argument or a result.
#[derive(Clone, Debug)]
pub enum Value {
    /// Nothing, or no choice.
    None,
    /// A verdict.
    Bool(bool),
    /// A count, or an element of Z or Z/m.
    Integer(BigInt),
    /// An element of Q, in lowest terms.
    Fraction(BigRational),
    /// Words.
    Text(String),
    /// Saved values.
    Bytes(Vec<u8>),
    /// Values in a row.
    List(Vec<Value>),
    /// Named values.
    Record(Vec<(Cow<'static, str>, Value)>),
    /// A value that stays in the library.
    Handle(Handle),
    /// A rule of the caller's, or a part of a result that is found on request.
    Function(Function),
    /// Why a result is partial.
    Doubt(Error),
}

/// A ring, an element or a series.
#[derive(Clone)]
pub struct Handle {
    pub(super) content: Content,
    pub(super) digits: Digits,
    /// How it was made, if it is lazy.
    pub(super) part: Option<Arc<Part>>,
}

/// The most digits that any inexact data behind a value was given to, as far as it is known; 0 if there is none. It
/// suggests how many to ask for, and proves nothing.
pub(super) type Digits = u64;

#[derive(Clone)]
pub(super) enum Content {
    Ring(NamedRing),
    Element(NamedElement),
    Series(NamedSeries),
}

/// What a [`Handle`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HandleKind {
    /// A ring whose elements are exact.
    Ring,
    /// A ring whose elements are lazy.
    Completion,
    /// An element of the former.
    Element,
    /// An element of the latter.
    Adic,
    /// A series, with any exponents.
    Series,
    /// A series in several variables.
    Multivariate,
}

impl From<Content> for Value {
    fn from(content: Content) -> Value {
        Value::Handle(Handle { content, digits: 0, part: None })
    }
}

impl Handle {
    /// What it holds.
    pub fn kind(&self) -> HandleKind {
        match &self.content {
            Content::Ring(ring) if ring.is_complete() => HandleKind::Completion,
            Content::Ring(_) => HandleKind::Ring,
            Content::Element(a) if a.ring.is_complete() => HandleKind::Adic,
            Content::Element(_) => HandleKind::Element,
            Content::Series(f) if f.ring().forms().is_some() => HandleKind::Multivariate,
            Content::Series(_) => HandleKind::Series,
        }
    }
}

impl fmt::Debug for Handle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.kind().fmt(f)
    }
}

pub(super) type Rule = dyn Fn(Vec<Value>) -> Result<Value> + Send + Sync;

/// A function of values.
#[derive(Clone)]
pub struct Function {
    pub(super) rule: Arc<Rule>,
    pub(super) digits: Digits,
    pub(super) role: Role,
}

/// What a function is, which decides how it is saved.
#[derive(Clone)]
pub(super) enum Role {
    /// It is not saved.
    Other,
    /// It calls this object of the caller's, which the caller saves.
    Callback(Arc<dyn Any + Send + Sync>),
    /// It gives the sides of some equations, and is saved as the calls that it makes.
    Equations(Arc<Equations>),
    /// It is a part of the result of a call in the journal.
    Part(Arc<Part>),
    /// It is saved as its values at these arguments. The last stands for all others.
    Table(Arc<[Value]>),
}

impl Function {
    /// The function that a closure computes.
    pub(super) fn new(
        role: Role,
        rule: impl Fn(Vec<Value>) -> Result<Value> + Send + Sync + 'static,
    ) -> Function {
        Function { rule: Arc::new(rule), digits: 0, role }
    }

    /// A function that calls an object of the caller's.
    pub fn callback<T: Any + Send + Sync>(
        object: T,
        call: fn(&T, Vec<Value>) -> Result<Value>,
    ) -> Function {
        let object = Arc::new(object);
        Function::new(Role::Callback(object.clone()), move |arguments| call(&object, arguments))
    }

    /// That object, if it is a callback.
    pub fn object<T: Any>(&self) -> Option<&T> {
        if let Role::Callback(object) = &self.role { object.downcast_ref() } else { None }
    }

    pub(super) fn call(&self, arguments: Vec<Value>) -> Result<Value> {
        (self.rule)(arguments)
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Function")
    }
}

macro_rules! conversions {
    ($(|$given:ident: $type:ty| $value:expr;)+) => {$(
        impl From<$type> for Value {
            fn from($given: $type) -> Value {
                $value
            }
        }
    )+};
}

conversions! {
    |verdict: bool| Value::Bool(verdict);
    |n: usize| Value::Integer(n.into());
    |n: i64| Value::Integer(n.into());
    |exponent: Ratio<i64>| Value::number(BigRational::new_raw((*exponent.numer()).into(), (*exponent.denom()).into()));
    |text: String| Value::Text(text);
    |text: &str| Value::Text(text.into());
    |doubt: Error| Value::Doubt(doubt);
    |ring: NamedRing| Content::Ring(ring).into();
    |a: NamedElement| Value::of_element(&a.ring, a.value);
    |f: NamedSeries| Content::Series(f).into();
}

impl From<Argument> for Value {
    fn from(argument: Argument) -> Value {
        match argument {
            Argument::Integer(n) => Value::Integer(n),
            Argument::Fraction(q) => Value::Fraction(q),
            Argument::Text(text) => Value::Text(text),
            Argument::Coordinates(coordinates) => coordinates.into_iter().collect(),
            Argument::Element(a) => a.into(),
            Argument::Series(f) => f.into(),
        }
    }
}

impl<R: Pid> From<Adic<R>> for Value {
    fn from(a: Adic<R>) -> Value {
        Value::handle(a.into())
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Value {
        value.map_or(Value::None, Into::into)
    }
}

impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Value {
        Value::List(items.into_iter().map(Into::into).collect())
    }
}

/// A record of named values, each of which converts.
macro_rules! record {
    ($($name:ident: $value:expr),+ $(,)?) => {
        Value::Record(vec![$((stringify!($name).into(), Value::from($value))),+])
    };
}
pub(super) use record;

fn expected(what: &str) -> Error {
    error!(Domain, "{what} is expected")
}

macro_rules! accessors {
    ($($name:ident: $pattern:pat => $value:ident: $type:ty, $what:literal;)+) => {$(
        pub(super) fn $name(&self) -> Result<&$type> {
            if let $pattern = self { Ok($value) } else { Err(expected($what)) }
        }
    )+};
}

impl Value {
    accessors! {
        text: Value::Text(text) => text: str, "a text";
        list: Value::List(items) => items: [Value], "a list";
        integer: Value::Integer(n) => n: BigInt, "an integer";
        function: Value::Function(function) => function: Function, "a function";
        ring: Value::Handle(Handle { content: Content::Ring(ring), .. }) => ring: NamedRing, "a ring";
        element: Value::Handle(Handle { content: Content::Element(a), .. }) => a: NamedElement, "an element of a ring";
        series: Value::Handle(Handle { content: Content::Series(f), .. }) => f: NamedSeries, "a series";
    }

    /// An element as a handle, which keeps its ring.
    pub(super) fn handle(a: NamedElement) -> Value {
        Content::Element(a).into()
    }

    /// An element of Z, Q or Z/m as a plain number, and any other as a handle.
    pub(super) fn of_element(ring: &NamedRing, a: Scalar) -> Value {
        match ring {
            NamedRing::Integers(_) => Value::Integer(a.take()),
            NamedRing::Rationals(_) => Value::Fraction(a.take()),
            NamedRing::Words(_) | NamedRing::WordField(_) => Value::Integer(a.take::<u64>().into()),
            NamedRing::Compound(ring) if matches!(Structure::of(ring), Structure::Numbers) => {
                let number = structure::number(a.get());
                if structure::has_rationals(ring) {
                    Value::Fraction(number)
                } else {
                    Value::number(number)
                }
            }
            _ => Value::handle(NamedElement { ring: ring.clone(), value: a }),
        }
    }

    pub(super) fn argument(&self) -> Result<Argument> {
        Ok(match self {
            Value::Integer(n) => Argument::Integer(n.clone()),
            Value::Fraction(q) => Argument::Fraction(q.clone()),
            Value::Text(text) => Argument::Text(text.clone()),
            Value::List(coordinates) => Argument::Coordinates(Value::arguments(coordinates)?),
            Value::Handle(Handle { content: Content::Series(f), .. }) => {
                Argument::Series(f.clone())
            }
            _ => Argument::Element(self.element()?.clone()),
        })
    }

    pub(super) fn arguments(values: &[Value]) -> Result<Vec<Argument>> {
        values.iter().map(Value::argument).collect()
    }

    /// An integer, if the number is one.
    pub(super) fn number(q: BigRational) -> Value {
        if q.is_integer() { Value::Integer(q.into_raw().0) } else { Value::Fraction(q) }
    }

    /// A part of a result that is found on request, from at most one argument.
    pub(super) fn deferred(
        rule: impl Fn(&Value) -> Result<Value> + Send + Sync + 'static,
    ) -> Value {
        Value::unary(Role::Other, rule)
    }

    /// The same, if it has few values and they are data. They are those at some texts, and one at any other argument.
    pub(super) fn tabulated(
        choices: &[&str],
        rule: impl Fn(&Value) -> Result<Value> + Send + Sync + 'static,
    ) -> Value {
        Value::unary(
            Role::Table(choices.iter().chain(&[""]).map(|&text| text.into()).collect()),
            rule,
        )
    }

    fn unary(role: Role, rule: impl Fn(&Value) -> Result<Value> + Send + Sync + 'static) -> Value {
        Value::Function(Function::new(role, move |arguments| {
            rule(arguments.first().unwrap_or(&Value::None))
        }))
    }

    pub(super) fn digits(&self) -> Digits {
        match self {
            Value::Handle(Handle { digits, .. }) | Value::Function(Function { digits, .. }) => {
                *digits
            }
            Value::List(items) => items.iter().map(Value::digits).max().unwrap_or(0),
            _ => 0,
        }
    }

    /// Marks each lazy part as resting on data of so many digits.
    pub(super) fn inherit(&mut self, digits: Digits) {
        match self {
            Value::Handle(Handle { content: Content::Ring(_), .. }) => {}
            Value::Handle(Handle { digits: own, .. })
            | Value::Function(Function { digits: own, .. }) => *own = digits,
            Value::List(items) => items.iter_mut().for_each(|item| item.inherit(digits)),
            Value::Record(fields) => fields.iter_mut().for_each(|(_, value)| value.inherit(digits)),
            _ => {}
        }
    }

    /// An argument that the caller may leave out.
    pub(super) fn optional<'a, T>(
        &'a self,
        convert: fn(&'a Value) -> Result<T>,
    ) -> Result<Option<T>> {
        self.chosen().map(convert).transpose()
    }

    pub(super) fn chosen(&self) -> Option<&Value> {
        Some(self).filter(|value| !matches!(value, Value::None))
    }

    /// An entry of a record, unless it is missing or nothing.
    pub(super) fn field(&self, name: &str) -> Option<&Value> {
        let Value::Record(fields) = self else { return None };
        fields.iter().find(|(field, _)| field == name)?.1.chosen()
    }

    pub(super) fn is_true(&self) -> bool {
        matches!(self, Value::Bool(true))
    }

    pub(super) fn rational(&self) -> Result<BigRational> {
        match self {
            Value::Integer(n) => Ok(n.clone().into()),
            Value::Fraction(q) => Ok(q.clone()),
            _ => Err(expected("a rational number")),
        }
    }

    pub(super) fn exponent(&self) -> Result<Ratio<i64>> {
        let q = self.rational()?;
        match (
            q.numer().to_i64().filter(|n| n.unsigned_abs() < 1 << EXPONENT_BITS),
            q.denom().to_u32(),
        ) {
            (Some(above), Some(below)) => Ok(Ratio::new_raw(above, below.into())),
            _ => Err(error!(
                Limit,
                "{} is over the limit of {EXPONENT_BITS} bits, or its denominator over that of 32",
                brief(Rationals.format(&q))
            )),
        }
    }

    pub(super) fn small(&self) -> Result<i64> {
        self.integer().and_then(|_| Ok(self.exponent()?.to_integer()))
    }

    pub(super) fn size(&self) -> Result<usize> {
        let n = self.small()?;
        usize::try_from(n).map_err(|_| error!(Domain, "a count cannot be negative, as {n} is"))
    }
}
