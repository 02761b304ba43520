//! Lazy values from texts, lists and the caller's functions.

use super::value::{Function, Value};
use super::{Call, Source, reports, wrong_arguments};
use crate::algebra::dynamic::Scalar;
use crate::budget;
use crate::command::Command;
use crate::command::jobs::values::inclusion::{self, Target};
use crate::command::jobs::values::sources::{self, Rule, Sides};
use crate::command::jobs::values::{NamedElement, NamedSeries, Variable, adic};
use crate::command::rings::{NamedRing, with_completion};
use crate::error::Result;

pub fn run(call: &Call, source: Source, arguments: &[Value]) -> Result<Value> {
    Ok(match (source, arguments) {
        (Source::Read, [text, options]) => {
            let ring = options.field("over").map(Value::ring).transpose()?;
            let is_sample = options.field("is_sample").is_some_and(Value::is_true);
            let command = if is_sample { Command::Guess } else { Command::Expand };
            let (f, digits) =
                call.heed(reports::with_request(call, command, options, |request| match options
                    .field("is_dirichlet")
                    .is_some_and(Value::is_true)
                {
                    true => request.dirichlet(text.text()?, ring),
                    false => request.series(text.text()?, ring),
                })?);
            call.meet_digits(digits);
            f.into()
        }
        (Source::ReadNumber, [text, options]) => {
            let ring = options.field("over").unwrap_or(&Value::None).ring()?;
            let (a, digits) =
                call.heed(reports::with_request(call, Command::Padic, options, |request| {
                    request.element(text.text()?, ring)
                })?);
            call.meet_digits(digits);
            Value::of_element(ring, a)
        }
        (Source::Polynomial, [ring, terms, name]) => {
            let terms = elements(ring.ring()?, terms)?;
            sources::polynomial(ring.ring()?, terms, &variable(name)?, &call.limits)?.into()
        }
        (Source::Rule, [ring, function, name]) => {
            let series = sources::by_rule(ring.ring()?, rule(function.function()?));
            NamedSeries::new(series.into(), &variable(name)?).into()
        }
        (Source::Recursive, [ring, function, count, order]) => {
            let sides = sides(function.function()?);
            Value::from_iter(sources::recursive(
                ring.ring()?,
                &sides,
                count.size()?,
                order.size()?,
            )?)
        }
        (Source::Implicit, [ring, function, initial]) => {
            let (ring, residuals) = (ring.ring()?, sides(function.function()?));
            let initial = initial.list()?.iter().map(|terms| match terms.series() {
                Ok(start) => {
                    inclusion::series(ring, start)?.first_terms(&ring.readable(), &call.limits)
                }
                Err(_) => elements(ring, terms),
            });
            Value::from_iter(sources::implicit(ring, residuals, initial.collect::<Result<_>>()?)?)
        }
        (Source::DigitRule, [field, function]) => {
            let rule = rule(function.function()?);
            with_completion!(field.ring()?, |field| Ok(adic::from_digits(field, rule).into()))?
        }
        (Source::FixedPoint, [field, function]) => {
            let function = function.function()?.clone();
            let map = move |y: NamedElement| function.call(vec![y.into()])?.argument();
            with_completion!(field.ring()?, |field| adic::fixed_point(field, map).map(Value::from))?
        }
        (Source::BigO, [field, precision]) => {
            let precision = precision.small()?;
            call.meet_digits(precision.max(1).unsigned_abs());
            with_completion!(field.ring()?, |field| Ok(field.big_o(precision).into()))?
        }
        _ => return Err(wrong_arguments(source)),
    })
}

fn variable(name: &Value) -> Result<Variable> {
    name.optional(Value::text).map(Variable::named)
}

fn elements(ring: &NamedRing, list: &Value) -> Result<Vec<Scalar>> {
    let target = Target::new(ring);
    let element = |value: &Value| {
        budget::spend(1);
        target.element(&value.argument()?)
    };
    list.list()?.iter().map(element).collect()
}

fn rule(function: &Function) -> Rule {
    let function = function.clone();
    Box::new(move |n| function.call(vec![n.into()])?.argument())
}

fn sides(function: &Function) -> Sides {
    let function = function.clone();
    Box::new(move |unknowns| {
        Value::arguments(function.call(unknowns.into_iter().map(Value::from).collect())?.list()?)
    })
}
