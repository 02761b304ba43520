//! The equations of a series, proved or guessed.

use super::value::{Value, record};
use super::{Call, EquationKind, Operation, SeriesOperation, reports, typeset};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::poly::Poly;
use crate::command::Command;
use crate::command::jobs::equation::{self, Equation, Relation};
use crate::command::jobs::solutions::Found;
use crate::command::jobs::values::{NamedSeries, Variable};
use crate::engine::series::{PuiseuxSeries, Series};
use crate::error::{Result, bail};
use crate::text::Limits;

fn exact(f: &NamedSeries) -> Result<&PuiseuxSeries<Dynamic>> {
    if f.ring().is_complete() {
        bail!(Domain, "equations need a ring of exact values, and not {}", f.ring().name());
    }
    Ok(f.puiseux())
}

/// An equation is in the local parameter. Away from the origin, that needs a name of its own.
fn variable(f: &NamedSeries) -> &str {
    if f.variable().center.is_some() { "T" } else { f.variable().name() }
}

fn describe(equation: Equation, ring: &Dynamic, solution: Value) -> Value {
    let zero = Poly::zero(ring.clone());
    let (kind, coefficients, right_side, start) = match &equation.relation {
        Relation::Rational(above, below) => ("rational", &[-above, below.clone()][..], &zero, 0),
        Relation::Algebraic(polynomial) => ("algebraic", polynomial.coefficients(), &zero, 0),
        Relation::Differential(linear) => {
            ("differential", linear.coefficients(), linear.right_side(), 0)
        }
        Relation::Recurrence(linear) => {
            ("recurrence", linear.coefficients(), &zero, linear.start())
        }
    };
    let variable = Variable::named(Some(&equation.variable));
    let polynomial =
        |f: &Poly<Dynamic>| NamedSeries::new(Series::from(f.clone()).into(), &variable);
    record! {
        kind: kind,
        shown: typeset(equation.text),
        unknown: equation.unknown,
        coefficients: Value::from_iter(coefficients.iter().map(polynomial)),
        right_side: polynomial(right_side),
        start: start,
        solution: solution,
    }
}

pub fn prove(call: &Call, argument: &Value, kind: EquationKind) -> Result<Value> {
    let f = argument.series()?;
    let series = equation::to_derive_from(exact(f)?)?;
    let proved = equation::write(&series, equation::derive(&series, kind)?, variable(f))?;
    // The solution is a call of its own, so that loading it derives nothing.
    let solution =
        call.run(Operation::Series(SeriesOperation::PowerSeries), std::slice::from_ref(argument))?;
    Ok(describe(proved, series.ring(), solution))
}

pub fn guess(f: &NamedSeries, sample: Option<usize>, limits: &Limits) -> Result<Value> {
    let series = equation::power_series(exact(f)?)?;
    let found = equation::guess(&series, equation::sample(&series, sample, limits)?, variable(f))?;
    Ok(Value::from(found.map(|guess| {
        record!(equation: describe(guess.equation, series.ring(), f.like(&guess.series).into()), spare: guess.spare)
    })))
}

pub fn solutions(call: &Call, text: &str, options: &Value) -> Result<Value> {
    let basis =
        reports::with_request(call, Command::Solutions, options, |request| request.basis(text))?;
    let (all, variable) = call.heed(basis);
    let describe = |found: Found| {
        record! {
            is_whole: found.rational_exponent.is_some(),
            exponent: found.rational_exponent.map_or_else(|| Value::of_element(&found.field, found.exponent), Value::number),
            power: found.power,
            conjugates: found.conjugates,
            series: NamedSeries::new(found.series, &variable),
        }
    };
    Ok(all.into_iter().map(describe).collect())
}
