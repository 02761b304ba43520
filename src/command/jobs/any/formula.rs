//! Operators and functions, on series and on elements alike.

use super::Call;
use super::inclusion::{self, Target};
use super::ring::{Base, Carrier, with_ring};
use super::series::{AnySeries, Variable};
use super::value::Value;
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::ring::Ring;
use crate::command::rings::Held;
use crate::engine::padic::Adic;
use crate::engine::series::{Kind, PuiseuxSeries, Series};
use crate::error::{Error, ErrorKind, Result, bail};
use crate::text::given::Given;
use num_traits::Zero;

/// An element is computed as a constant series, which its errors need not tell.
fn without_exponent(error: Error) -> Error {
    match error.kind() {
        kind @ ErrorKind::NotDivisible => {
            Error::new(kind, error.to_string().replace(" at x^0", ""))
        }
        _ => error,
    }
}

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
        None => ring.value(result.element(ring, &call.limits).map_err(without_exponent)?),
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

/// A root has the exponents of a power series if the search for its lowest term fails. So a failure that may pass is
/// reported first.
fn find_lowest_term<R: Ring>(f: &Series<R>) -> Result<()> {
    match (!f.shape().is_open()).then(|| f.valuation()) {
        Some(Err(fault)) if !matches!(fault.kind(), ErrorKind::Precision | ErrorKind::Circular) => {
            Err(fault)
        }
        _ => Ok(()),
    }
}

/// A rational exponent has no say in the ring.
pub fn power(call: &Call, base: &Value, exponent: &Value) -> Result<Value> {
    let both = [base.clone(), exponent.clone()];
    let ring = inclusion::common_ring(&both[..if exponent.rational().is_ok() { 1 } else { 2 }])?;
    if let (Ok(f), Ok(false)) = (base.series(), exponent.rational().map(|q| q.is_integer())) {
        with_ring!(f.ring(), |ring| find_lowest_term(f.get(ring).series()))?;
    }
    over(call, &ring, "u v: u^v", &both)
}

/// Whether all of a ring lies in the integers of a completion.
fn is_integral_in<R: Pid + Carrier>(ring: &Base, field: &Completion<R>) -> bool {
    match ring {
        _ if *ring == field.base().any() => true,
        Base::Integers(_) | Base::Words(_) => true,
        Base::Rationals(_) => field.residue_characteristic().is_zero(),
        Base::Other(ring) => matches!(ring.held(), Held::Number(_) | Held::Finite(_)),
        _ => false,
    }
}

/// The sum at a point of `f`, which is the image of a series that is not rational.
fn sum_at<R: Pid + Carrier>(
    f: &Series<Completion<R>>,
    original: &AnySeries,
    point: &Adic<R>,
    is_asserted: bool,
) -> Result<Adic<R>> {
    let ring = original.ring();
    let is_l_function =
        with_ring!(ring, |ring| original.get(ring).series().mu_of_l_function().is_some());
    if !(is_asserted || is_l_function || is_integral_in(ring, f.ring())) {
        bail!(
            Undecided,
            "undecided: a series is summed at a point only if all its coefficients are integral, and that is not \
             proved; integral=True asserts it, and a function such as exp is a method of the point"
        );
    }
    Ok(f.evaluate_as(point, is_asserted))
}

/// Whether a rational function has a pole at a series depends on the constant term of that.
fn find_start<R: Ring>(inner: &PuiseuxSeries<R>) -> Result<()> {
    if inner.series().shape().is_open() { Ok(()) } else { inner.start().map(drop) }
}

/// A series at another, or at a point. The caller may assert that its coefficients are integral.
pub fn compose(call: &Call, outer: &AnySeries, inner: &Value, is_integral: bool) -> Result<Value> {
    let both = [outer.clone().into(), inner.clone()];
    let (ring, variable) =
        (inclusion::common_ring(&both)?, inner.series().ok().map(AnySeries::variable));
    let by_formula =
        || with_ring!(&ring, |ring| evaluate(call, ring, "u v: compose(u, v)", &both, variable));
    if let Ok(g) = inner.series()
        && with_ring!(outer.ring(), |ring| {
            let f = outer.get(ring);
            f.series().kind() == Kind::Rational || f.offset() < 0.into()
        })
    {
        with_ring!(g.ring(), |ring| find_start(g.get(ring)))?;
    }
    if variable.is_some() || outer.variable().center.is_some() {
        return by_formula();
    }
    with_ring!(&ring, [Padic Local], |field| match super::series::over(field, &both[0], &call.limits)? {
        f if f.series().size().is_some() => by_formula(),
        f => sum_at(&f.to_series(), outer, &inclusion::element(field, inner)?, is_integral).map(|sum| field.value(sum)),
    }, by_formula())
}
