//! Series from lists, from rules, and from equations that the caller's functions state.

use super::Call;
use super::inclusion::{self, Target};
use super::ring::{Base, with_ring};
use super::series::{self, AnySeries, Variable};
use super::value::{Function, Value};
use crate::budget;
use crate::engine::relation;
use crate::engine::series::{Laurent, PuiseuxSeries, Series, Solver, captured_shape};
use crate::error::{Result, bail};
use crate::text::Limits;
use crate::text::given::Given;
use std::sync::Arc;

/// A list up to this long is kept as a sum of terms.
const SHORT_LIST: usize = 64;
const MOST_UNKNOWNS: usize = 1 << 16;

fn elements<R: Target>(ring: &R, values: &[Value]) -> Result<Vec<R::Element>> {
    values
        .iter()
        .inspect(|_| budget::spend(1))
        .map(|value| inclusion::element(ring, value))
        .collect()
}

pub fn polynomial(call: &Call, ring: &Base, terms: &[Value], name: &Value) -> Result<Value> {
    with_ring!(ring, |ring| {
        let given = match elements(ring, terms)? {
            short if short.len() <= SHORT_LIST => Given::sum(ring, (0..).zip(short).collect()),
            long => PuiseuxSeries::from(Series::polynomial(Clone::clone(ring), long)).into(),
        };
        Ok(AnySeries::of_given(ring, given, &Variable::named(name)?, &call.limits)?.into())
    })
}

/// The series whose coefficient n is what the rule gives for n.
pub fn by_rule<R: Target>(ring: &R, rule: &Function) -> Series<R> {
    let (own, rule) = (ring.clone(), rule.clone());
    Series::try_from_fn(ring.clone(), move |n| {
        let value = rule.call(vec![n.into()])?;
        budget::stoppable(|| inclusion::element(&own, &value))
    })
}

pub fn rule(ring: &Base, rule: &Function, name: &Value) -> Result<Value> {
    with_ring!(ring, |ring| Ok(
        AnySeries::new(by_rule(ring, rule).into(), &Variable::named(name)?).into()
    ))
}

/// The list that the caller's function gives for some unknowns, and the variable of that.
fn evaluated<R: Target>(
    function: &Function,
    unknowns: &[Series<R>],
    variable: &Variable,
) -> Result<(Vec<PuiseuxSeries<R>>, Variable)> {
    let ring = unknowns[0].ring();
    let arguments = unknowns.iter().map(|f| AnySeries::new(f.clone().into(), variable).into());
    let values = budget::shielded(|| function.call(arguments.collect()))?;
    let all = values.list()?.iter().map(|value| {
        series::over(ring, value, &Limits::new()).map_err(|error| match error.kind() {
            crate::ErrorKind::RingMismatch => error.adding("--ring says what the unknown is over"),
            _ => error,
        })
    });
    Ok((all.collect::<Result<_>>()?, Variable::common(values.list()?)?))
}

fn admit_unknowns(count: usize) -> Result<()> {
    match count {
        0 => bail!(Domain, "there must be an unknown"),
        1..=MOST_UNKNOWNS => Ok(()),
        _ => bail!(Limit, "{count} unknowns are over the limit of {MOST_UNKNOWNS}"),
    }
}

fn solved<R: Target>(ring: &R, sides: &Function, count: usize, order: usize) -> Result<Value> {
    let (mut variable, mut fault) = (Variable::default(), None);
    let write = |unknowns: &[Series<R>]| match evaluated(sides, unknowns, &variable) {
        Ok((sides, common)) => {
            variable = common;
            sides.iter().map(PuiseuxSeries::to_series).collect()
        }
        Err(error) => {
            fault = Some(error);
            Vec::new()
        }
    };
    let solution = Series::define(ring.clone(), &vec![order; count], Box::new(write));
    fault.map_or_else(
        || Ok(solution.into_iter().map(|f| AnySeries::new(f.into(), &variable)).collect()),
        Err,
    )
}

/// The solution of f = sides(f) in which x^order divides each series.
pub fn recursive(ring: &Base, sides: &Function, count: usize, order: usize) -> Result<Value> {
    admit_unknowns(count)?;
    with_ring!(ring, |ring| solved(ring, sides, count, order))
}

fn solved_implicitly<R: Target>(
    ring: &R,
    residuals: &Function,
    initial: &[Value],
) -> Result<Value> {
    let initial: Vec<Vec<_>> =
        initial.iter().map(|terms| elements(ring, terms.list()?)).collect::<Result<_>>()?;
    // One trial shows the name of the variable. If it fails, so will the solver, with more to say.
    let trial: Vec<_> =
        initial.iter().map(|terms| Series::truncated(ring.clone(), terms.clone())).collect();
    let variable = relation::unless_stopped(evaluated(residuals, &trial, &Variable::default()))?
        .map_or_else(Variable::default, |(_, common)| common);
    let (function, own) = (residuals.clone(), variable.clone());
    let residuals = move |unknowns: &[Series<R>]| -> Result<Vec<Laurent<R>>> {
        match budget::stoppable(|| evaluated(&function, unknowns, &own))?.0 {
            values if values.is_empty() => bail!(Domain, "no equation was given"),
            values => Ok(values.iter().map(PuiseuxSeries::to_laurent).collect()),
        }
    };
    let solution = Solver::new(ring.clone(), initial, Arc::new(residuals))
        .into_series(captured_shape(), false);
    Ok(solution.into_iter().map(|f| AnySeries::new(f.into(), &variable)).collect())
}

/// The series that start with these terms, and at which the residuals are zero.
pub fn implicit(ring: &Base, residuals: &Function, initial: &[Value]) -> Result<Value> {
    admit_unknowns(initial.len())?;
    with_ring!(ring, |ring| solved_implicitly(ring, residuals, initial))
}
