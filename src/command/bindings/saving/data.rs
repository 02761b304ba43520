//! The arguments of the records that hold data, in both directions.

use super::super::journal::Setting;
use super::super::path::Step;
use super::super::plain;
use super::super::value::{Content, Function, Handle, Role, Value};
use super::{DENSE, EXACT, SUM, malformed};
use crate::algebra::dynamic::Scalar;
use crate::command::jobs::values::{NamedElement, NamedSeries, Variable};
use crate::command::rings::NamedRing;
use crate::curve::Center;
use crate::engine::recipe::{Item, Recipe};
use crate::engine::series::{PuiseuxSeries, Series};
use crate::error::{Result, bail, error};
use crate::text::Limits;
use crate::text::operand::Operand;
use num_traits::ToPrimitive;
use std::sync::Arc;
use std::time::Duration;

fn count(value: &Value) -> Result<u64> {
    value.integer()?.to_u64().ok_or_else(malformed)
}

pub fn of_setting(Setting { limits, time }: Setting) -> Vec<Value> {
    let microseconds = u64::try_from(time.as_micros()).unwrap_or(u64::MAX);
    limits.all().into_iter().chain([microseconds]).map(|n| Value::Integer(n.into())).collect()
}

pub fn setting(values: &[Value]) -> Result<Setting> {
    match values.iter().map(count).collect::<Result<Vec<_>>>()?[..] {
        [ref limits @ .., microseconds] if let Ok(limits) = limits.try_into() => Ok(Setting {
            limits: Limits::of_all(limits),
            time: Duration::from_micros(microseconds),
        }),
        _ => Err(malformed()),
    }
}

pub fn of_step(step: &Step) -> Value {
    match step {
        Step::Field(name) => name.as_ref().into(),
        Step::Index(index) => (*index).into(),
        Step::Alike { label, rank, count } => {
            Value::List(vec![Value::clone(label), (*rank).into(), (*count).into()])
        }
    }
}

pub fn step(value: &Value) -> Result<Step> {
    Ok(match value {
        Value::Text(name) => Step::Field(name.clone().into()),
        Value::List(parts) if let [label, rank, count] = &parts[..] => {
            Step::Alike { label: Arc::new(label.clone()), rank: rank.size()?, count: count.size()? }
        }
        _ => Step::Index(value.size()?),
    })
}

/// What the stored terms of a series stand for: its offset and its ramification. An element has neither.
pub fn exponents(content: &Content) -> Vec<Value> {
    let Content::Series(f) = content else { return Vec::new() };
    vec![f.puiseux().offset().into(), i64::from(f.puiseux().ramification()).into()]
}

/// For each argument, a row with the value there, or else with nothing and the message of the error.
pub fn of_table(function: &Function, arguments: &[Value]) -> Result<Vec<Value>> {
    let row = |argument: &Value| {
        Ok(Value::List(match function.call(vec![argument.clone()]) {
            Ok(value) => vec![argument.clone(), value],
            Err(stop) if stop.is_undecided() => return Err(stop),
            Err(fault) => vec![argument.clone(), Value::None, fault.to_string().into()],
        }))
    };
    arguments.iter().map(row).collect()
}

pub fn table(rows: &[Value]) -> Result<Value> {
    let row = |row: &Value| match row.list()? {
        [Value::Text(argument), value] => Ok((argument.clone(), Ok(value.clone()))),
        [Value::Text(argument), _, Value::Text(message)] => {
            Ok((argument.clone(), Err(error!(Domain, "{message}"))))
        }
        _ => Err(malformed()),
    };
    let rows: Vec<(String, Result<Value>)> = rows.iter().map(row).collect::<Result<_>>()?;
    let role = Role::Table(rows.iter().map(|(argument, _)| argument.clone().into()).collect());
    Ok(Value::Function(Function::new(role, move |arguments| {
        let wanted = arguments.first().and_then(|argument| argument.text().ok());
        let found = rows.iter().find(|(argument, _)| Some(argument.as_str()) == wanted);
        found.or(rows.last()).ok_or_else(malformed)?.1.clone()
    })))
}

/// An element or a series that is [plain]. Its record has its ring, its coefficients, its given digits, and the rest.
pub fn of_plain(handle: &Handle, item: &mut dyn FnMut(&Value) -> Result<Item>) -> Result<Recipe> {
    let refusal =
        || error!(Domain, "this value cannot be saved, since it is not known how it was made");
    let (name, ring, coefficients, rest): (_, _, Vec<Scalar>, _) = match &handle.content {
        Content::Ring(_) => return Err(refusal()),
        Content::Element(a) => (EXACT, &a.ring, vec![a.value.clone()], Vec::new()),
        Content::Series(f) => {
            let Variable { name, center } = f.variable();
            let center = center.as_ref().map(|center| match center {
                Center::Point(a) => Value::Fraction(a.clone()),
                Center::Infinity => "infinity".into(),
            });
            let variable = vec![name.clone().into(), center.into()];
            match f.operand().terms() {
                Some((terms, order)) => {
                    let rest = [variable, vec![terms.keys().copied().collect(), order.into()]];
                    (SUM, f.ring(), terms.values().cloned().collect(), rest.concat())
                }
                None => {
                    let terms = plain::given_terms(f).ok_or_else(refusal)?.collect();
                    (DENSE, f.ring(), terms, [variable, exponents(&handle.content)].concat())
                }
            }
        }
    };
    let exact = coefficients.iter().map(|c| plain::exact(ring, c).ok_or_else(refusal));
    let mut arguments = vec![
        Item::Ring(ring.dynamic()),
        Item::Elements(plain::exact_ring(ring), exact.collect::<Result<_>>()?),
        Item::Integer(handle.digits.into()),
    ];
    for value in &rest {
        arguments.push(item(value)?);
    }
    Ok(Recipe { name, arguments })
}

fn variable(name: &Value, center: &Value) -> Result<Variable> {
    let center = match center {
        Value::None => Center::origin(),
        Value::Text(text) if text == "infinity" => Center::Infinity,
        _ => Center::Point(center.rational()?),
    };
    Ok(Variable::new(name.optional(Value::text)?, &center))
}

/// The inverse of [`of_plain`].
pub fn plain(name: &str, ring: &NamedRing, coefficients: &Item, rest: &[Value]) -> Result<Value> {
    let (Item::Elements(base, exact), [digits, rest @ ..]) = (coefficients, rest) else {
        return Err(malformed());
    };
    if *base != plain::exact_ring(ring) {
        bail!(Domain, "the saved value is damaged: its coefficients lie in another ring");
    }
    let mut coefficients = Vec::from_iter(exact.iter().map(|c| plain::included(ring, c)));
    let mut value = match (name, rest) {
        (EXACT, []) if coefficients.len() == 1 => {
            Value::handle(NamedElement { ring: ring.clone(), value: coefficients.remove(0) })
        }
        (SUM, [name, center, Value::List(exponents), order])
            if exponents.len() == coefficients.len() =>
        {
            let exponents = exponents.iter().map(Value::small).collect::<Result<Vec<_>>>()?;
            let terms = exponents.into_iter().zip(coefficients).collect();
            let sum = Operand::of_terms(&ring.readable(), terms, order.optional(Value::small)?);
            // It met the limits when it was made.
            let limits = Limits::new().with_degree(u64::MAX);
            NamedSeries::of_operand(ring, sum, &variable(name, center)?, &limits)?.into()
        }
        (DENSE, [name, center, offset, ramification]) => {
            let ramification = u32::try_from(count(ramification)?).map_err(|_| malformed())?;
            let stored = Series::polynomial(ring.dynamic(), coefficients);
            let f = PuiseuxSeries::new(stored, offset.exponent()?, ramification);
            NamedSeries::new(f, &variable(name, center)?).into()
        }
        _ => return Err(malformed()),
    };
    value.inherit(count(digits)?);
    Ok(value)
}
