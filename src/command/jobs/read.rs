//! The ring that a text needs, and its reading over that ring.

use crate::algebra::dynamic::Dynamic;
use crate::algebra::pid::Completion;
use crate::command::rings::{Domain, NamedRing};
use crate::error::{ErrorKind, Result, bail};
use crate::text::reading::{Extent, Reading};
use crate::text::{Expression, completed};

const MOST_PARAMETERS: usize = 32;

/// The ring that was named; or else Z/m if a text has `Mod(a, m)`; or else Q.
pub fn base_ring(named: Option<NamedRing>, texts: &[Expression]) -> NamedRing {
    let implied = || NamedRing::modular(texts.iter().find_map(Expression::modulus)?).ok();
    named.or_else(implied).unwrap_or(NamedRing::Q)
}

/// The names in a text that are neither its variable nor constants of the ring.
pub fn parameters<'a>(expression: &'a Expression, ring: &NamedRing) -> Result<Vec<&'a str>> {
    let names = expression.parameters_over(&ring.readable());
    if let Some(name) = names.first().filter(|_| !expression.has_clear_variable()) {
        bail!(
            Domain,
            "the text has {name} beside another name, and no x; --variable says which is the variable"
        );
    }
    Ok(names)
}

/// The polynomials in some parameters. The names are sorted, and each is kept once.
pub fn ring_with(base: NamedRing, parameters: &mut Vec<&str>) -> Result<NamedRing> {
    crate::order::sort_by(parameters, &Ord::cmp);
    parameters.dedup();
    if parameters.len() > MOST_PARAMETERS {
        bail!(Limit, "{} parameters are over the limit of {MOST_PARAMETERS}", parameters.len());
    }
    parameters.iter().rev().try_fold(base, |ring, name| ring.adjoining(name))
}

/// The reading with its finite sums written out, unless that is over a limit.
pub fn formula(expression: &Expression, ring: &NamedRing) -> Result<Reading<Dynamic>> {
    match ring.read(expression, Extent::Formula) {
        Err(error) if error.kind() == ErrorKind::Limit => ring.read(expression, Extent::Puiseux),
        reading => reading,
    }
}

/// The power series over a completion. Each part that has an exact value is kept exact.
pub fn over_completion<R: Domain>(
    expression: &Expression,
    completion: &Completion<R>,
) -> Result<Reading<Dynamic>> {
    let plan = expression.plan(completion, None)?;
    let mut reading = completed::series(completion, &plan, Extent::Whole)?.erased();
    reading.notes.splice(..0, plan.root_caution().filter(|_| expression.is_inexact()));
    Ok(reading)
}

/// The name of the variable. An L-function whose text names none is a series in T.
pub fn variable<'a>(
    expression: &'a Expression,
    ring: &NamedRing,
    reading: &Reading<Dynamic>,
) -> Result<Option<&'a str>> {
    let is_in_t = reading.series.mu_of_l_function().is_some() && !ring.has_constant("T");
    Ok(expression.variable_over(&ring.readable())?.or(is_in_t.then_some("T")))
}

/// The reading for a program to keep, given the attempt to read the text as a whole power series.
///
/// That attempt keeps the most of what is known. If it failed, the text may have other exponents, or be too large to
/// write out. A power series that is seen to leave its ring is refused.
#[cfg(feature = "bindings")]
pub fn to_keep(
    expression: &Expression,
    ring: &NamedRing,
    whole: Result<Reading<Dynamic>>,
) -> Result<Reading<Dynamic>> {
    let fault = match whole.and_then(|f| f.puiseux().series().verify().map(|()| f)) {
        Ok(reading) => return Ok(reading),
        Err(fault) => fault,
    };
    if matches!(fault.kind(), ErrorKind::Budget | ErrorKind::Cancelled) {
        return Err(fault);
    }
    let reading = formula(expression, ring)?;
    let leaves_ring = reading.general.is_none() && fault.kind() == ErrorKind::NotDivisible;
    if leaves_ring { Err(fault) } else { Ok(reading) }
}
