//! Series from lists, from rules, and from equations that the caller's functions state.

use super::inclusion::Target;
use super::{Argument, NamedSeries, Variable, series};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::budget;
use crate::command::rings::NamedRing;
use crate::engine::relation;
use crate::engine::series::{Laurent, PuiseuxSeries, Series, implicit_solutions};
use crate::error::{ErrorKind, Result, bail};
use crate::text::Limits;
use crate::text::operand::Operand;
use std::sync::Arc;

/// A list up to this long is kept as a sum of terms.
const SHORT_LIST: usize = 64;
const MOST_UNKNOWNS: usize = 1 << 16;

/// A caller's function that gives term n for n.
pub type Rule = Box<dyn Fn(usize) -> Result<Argument> + Send + Sync>;
/// A caller's function that gives one side of each equation, given the unknowns.
pub type Sides = Box<dyn Fn(Vec<NamedSeries>) -> Result<Vec<Argument>> + Send + Sync>;

/// The polynomial with these coefficients.
pub fn polynomial(
    ring: &NamedRing,
    terms: Vec<Scalar>,
    variable: &Variable,
    limits: &Limits,
) -> Result<NamedSeries> {
    let given = if terms.len() <= SHORT_LIST {
        Operand::sum(&ring.readable(), (0..).zip(terms).collect())
    } else {
        PuiseuxSeries::from(Series::polynomial(ring.dynamic(), terms)).into()
    };
    NamedSeries::of_operand(ring, given, variable, limits)
}

pub fn by_rule(ring: &NamedRing, rule: Rule) -> Series<Dynamic> {
    let target = Target::new(ring);
    Series::try_from_fn(ring.dynamic(), move |n| {
        let term = rule(n)?;
        budget::stoppable(|| target.element(&term))
    })
}

/// The series that the caller's function gives for some unknowns, and their variable.
fn evaluated(
    sides: &Sides,
    unknowns: &[Series<Dynamic>],
    variable: &Variable,
) -> Result<(Vec<PuiseuxSeries<Dynamic>>, Variable)> {
    let ring = NamedRing::of(unknowns[0].ring());
    let arguments = budget::shielded(|| sides(named(unknowns.to_vec(), variable)))?;
    let all = arguments.iter().map(|argument| {
        series::over(&ring, argument, &Limits::new()).map_err(|error| match error.kind() {
            ErrorKind::RingMismatch => error.adding("--ring says what the unknown is over"),
            _ => error,
        })
    });
    let variable =
        if ring.forms().is_some() { Variable::default() } else { Variable::common(&arguments)? };
    Ok((all.collect::<Result<_>>()?, variable))
}

fn named(all: Vec<Series<Dynamic>>, variable: &Variable) -> Vec<NamedSeries> {
    all.into_iter().map(|f| NamedSeries::new(f.into(), variable)).collect()
}

fn admit_unknowns(count: usize) -> Result<()> {
    match count {
        0 => bail!(Domain, "there must be an unknown"),
        1..=MOST_UNKNOWNS => Ok(()),
        _ => bail!(Limit, "{count} unknowns are over the limit of {MOST_UNKNOWNS}"),
    }
}

/// The solution of f = sides(f) for so many series, each of which x^order divides.
pub fn recursive(
    ring: &NamedRing,
    sides: &Sides,
    count: usize,
    order: usize,
) -> Result<Vec<NamedSeries>> {
    admit_unknowns(count)?;
    let (mut variable, mut fault) = (Variable::default(), None);
    let write = |unknowns: &[Series<Dynamic>]| match evaluated(sides, unknowns, &variable) {
        Ok((sides, common)) => {
            variable = common;
            sides.iter().map(PuiseuxSeries::to_series).collect()
        }
        Err(error) => {
            fault = Some(error);
            Vec::new()
        }
    };
    let solution = Series::define(ring.dynamic(), &vec![order; count], Box::new(write));
    fault.map_or_else(|| Ok(named(solution, &variable)), Err)
}

/// The series that start with these terms, and at which the residuals are zero.
pub fn implicit(
    ring: &NamedRing,
    residuals: Sides,
    initial: Vec<Vec<Scalar>>,
) -> Result<Vec<NamedSeries>> {
    admit_unknowns(initial.len())?;
    let ring = ring.dynamic();
    // One trial shows the name of the variable. If it fails, so will the solver, with more to say.
    let trial: Vec<_> =
        initial.iter().map(|terms| Series::truncated(ring.clone(), terms.clone())).collect();
    let variable = relation::unless_stopped(evaluated(&residuals, &trial, &Variable::default()))?
        .map_or_else(Variable::default, |(_, common)| common);
    let own = variable.clone();
    let residuals = move |unknowns: &[Series<Dynamic>]| -> Result<Vec<Laurent<Dynamic>>> {
        match budget::stoppable(|| evaluated(&residuals, unknowns, &own))?.0 {
            values if values.is_empty() => bail!(Domain, "no equation was given"),
            values => Ok(values.iter().map(PuiseuxSeries::to_laurent).collect()),
        }
    };
    Ok(named(implicit_solutions(ring, initial, Arc::new(residuals)), &variable))
}
