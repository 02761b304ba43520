//! Operators and functions, on series and on elements alike.

use super::Call;
use super::inclusion::{self, Target};
use super::ring::{Base, Carrier, with_ring};
use super::series::{AnySeries, Variable};
use super::value::Value;
use crate::error::Result;
use crate::text::given::Given;

/// The result is a series in `variable`, or an element if there is none.
fn evaluate<R: Target>(
    call: &Call,
    ring: &R,
    formula: &str,
    operands: &[Value],
    variable: Option<&Variable>,
) -> Result<Value> {
    let center =
        operands.iter().find_map(|operand| operand.series().ok()?.variable().center.clone());
    let operands =
        operands.iter().map(|operand| inclusion::operand(ring, operand)).collect::<Result<_>>()?;
    let result = Given::apply(ring, formula, operands, center, &call.limits)?;
    Ok(match variable {
        Some(variable) => AnySeries::of_given(ring, result, variable, &call.limits)?.into(),
        None => ring.value(result.element(ring, &call.limits)?),
    })
}

fn over(call: &Call, ring: &Base, formula: &str, operands: &[Value]) -> Result<Value> {
    let variable = Variable::common(operands)?;
    let has_series = operands.iter().any(|operand| operand.series().is_ok());
    with_ring!(ring, |ring| evaluate(
        call,
        ring,
        formula,
        operands,
        has_series.then_some(&variable)
    ))
}

/// A formula such as `u v: u + v`.
pub fn apply(call: &Call, formula: &str, operands: &[Value]) -> Result<Value> {
    over(call, &inclusion::common_ring(operands)?, formula, operands)
}

/// A rational exponent has no say in the ring.
pub fn power(call: &Call, base: &Value, exponent: &Value) -> Result<Value> {
    let both = [base.clone(), exponent.clone()];
    let ring = inclusion::common_ring(&both[..if exponent.rational().is_ok() { 1 } else { 2 }])?;
    over(call, &ring, "u v: u^v", &both)
}

/// A series at another, or at a point.
pub fn compose(call: &Call, outer: &AnySeries, inner: &Value) -> Result<Value> {
    let both = [outer.clone().into(), inner.clone()];
    let (ring, variable) =
        (inclusion::common_ring(&both)?, inner.series().ok().map(AnySeries::variable));
    let by_formula =
        || with_ring!(&ring, |ring| evaluate(call, ring, "u v: compose(u, v)", &both, variable));
    if variable.is_some() || outer.variable().center.is_some() {
        return by_formula();
    }
    with_ring!(&ring, [Padic Local], |field| match super::series::over(field, &both[0], &call.limits)? {
        f if f.series().size().is_some() => by_formula(),
        f => Ok(field.value(f.to_series().evaluate(&inclusion::element(field, inner)?))),
    }, by_formula())
}
