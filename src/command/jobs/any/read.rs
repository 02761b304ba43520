//! Series and numbers from text.

use super::super::{Task, coefficient};
use super::inclusion::Target;
use super::ring::{Base, Carrier, with_completion, with_ring};
use super::series::{AnySeries, Variable};
use super::value::Value;
use super::{Call, Command, reports};
use crate::command::rings::Choice;
use crate::curve::Center;
use crate::error::{Error, ErrorKind, Result};
use crate::text::reading::{Extent, Reading};
use crate::text::{Expression, completed};

/// So many terms decide whether a parameter is divided by.
const PROBED_TERMS: usize = 10;

fn fault<R: Target>(outcome: &Result<Reading<R>>) -> Option<Error> {
    outcome.as_ref().map_or_else(
        |error| Some(error.clone()),
        |reading| reading.puiseux().series().verify().err(),
    )
}

/// The reading as a power series keeps the most of what is known about one. Failing that, the text may have other
/// exponents, or be too large to write out. A power series that is seen to leave its ring is refused.
fn soundest<R: Target>(
    expression: &Expression,
    ring: &R,
    whole: Result<Reading<R>>,
) -> Result<Reading<R>> {
    match fault(&whole) {
        None => whole,
        Some(stop) if matches!(stop.kind(), ErrorKind::Budget | ErrorKind::Cancelled) => Err(stop),
        Some(fault) => match coefficient::formula(expression, ring)? {
            reading if reading.general.is_none() && fault.kind() == ErrorKind::NotDivisible => {
                Err(fault)
            }
            reading => Ok(reading),
        },
    }
}

fn over<R: Target>(
    call: &Call,
    task: &mut Task<'_>,
    expression: &Expression,
    center: &Center,
    ring: &R,
    whole: Result<Reading<R>>,
) -> Result<Value> {
    let reading = soundest(expression, ring, whole)?;
    task.heed(&reading);
    call.meet_digits(reading.deepest * u64::from(expression.is_inexact()));
    let is_l_function = reading.series.mu_of_l_function().is_some() && ring.constant("T").is_none();
    let name = expression.variable(ring)?.or(is_l_function.then_some("T"));
    task.name_variable(name);
    let variable = Variable::new(name, center);
    Ok(AnySeries::of_given(ring, reading.into(), &variable, &call.limits)?
        .read_from(expression)
        .into())
}

fn over_completion(call: &Call, task: &mut Task<'_>, field: &Base) -> Result<Value> {
    let center = task.center()?;
    let expression = task.input.expression.clone().with_center(center.clone());
    with_completion!(field, |field| {
        let plan = expression.plan(field, None)?;
        task.warn_of(plan.root_caution().filter(|_| expression.is_inexact()).as_slice());
        over(
            call,
            task,
            &expression,
            &center,
            field,
            completed::series(field, &plan, Extent::Whole),
        )
    })
}

/// The text over a ring with its parameters, of which `named` is what the caller gave.
fn over_exact(
    call: &Call,
    task: &mut Task<'_>,
    expression: &Expression,
    center: &Center,
    ring: &Choice,
    named: Option<&Base>,
) -> Result<Value> {
    let base = Base::from(ring);
    let f = with_ring!(&base, [Integers Rationals Words Other], |ring| {
        over(call, task, expression, center, ring, expression.read(ring, Extent::Whole))
    }, Ok(Value::None))?;
    if let Base::Other(polynomials) = &base
        && ring.fractions().is_some()
        && named != Some(&base)
    {
        f.series()?.get(polynomials).series().known_terms(PROBED_TERMS)?;
    }
    Ok(f)
}

pub fn series(call: &Call, text: &str, options: &Value) -> Result<Value> {
    let named = options.field("over").map(Value::ring).transpose()?;
    let is_sample = options.field("is_sample").is_some_and(Value::is_true);
    let read = |task: &mut Task<'_>| match named {
        Some(field) if field.is_complete() => over_completion(call, task, field),
        _ => task
            .with_parameters(named.map(Base::choice).transpose()?, |task, all, ring, center| {
                over_exact(call, task, &all[0], center, ring, named)
            }),
    };
    let command = if is_sample { Command::Guess } else { Command::Expand };
    reports::with_request(call, command, options, |request| call.on_text(request, text, read))
}

pub fn number(call: &Call, text: &str, options: &Value) -> Result<Value> {
    let ring = options.field("over").unwrap_or(&Value::None).ring()?;
    let read = |task: &mut Task<'_>| {
        let expression = &task.input.expression;
        with_ring!(ring, |ring| {
            let reading = expression.read_constant(ring)?;
            task.heed(&reading);
            call.meet_digits(reading.deepest * u64::from(expression.is_inexact()));
            Ok(ring.value(reading.element()?))
        })
    };
    reports::with_request(call, Command::Padic, options, |request| {
        call.on_text(request, text, read)
    })
}

/// Whether the reader takes this for one name, which has no meaning of its own.
pub fn is_name(text: &str) -> bool {
    let variable = if text == "x" { "y" } else { "x" };
    format!("{variable} + {text}*{variable}").parse::<Expression>().is_ok_and(|sum| {
        sum.with_variable(variable).parameters(&crate::algebra::ring::Rationals) == [text]
    })
}
