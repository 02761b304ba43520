//! Work over a completion: the factors and roots of a polynomial, and preparation.

use super::value::{Value, record};
use super::{Call, reports};
use crate::algebra::pid::Completion;
use crate::command::jobs::local::{self, Found};
use crate::command::jobs::prepare::{self, Prepared};
use crate::command::jobs::values::{Argument, NamedSeries, Variable, adic, inclusion};
use crate::command::rings::{Domain, NamedRing, with_completion};
use crate::engine::series::Series;
use crate::error::Result;
use crate::local::LocalFactor;
use crate::text::Limits;
use crate::weierstrass::Preparation;

/// A factor of `f`.
pub fn describe<R: Domain>(f: &NamedSeries, factor: &LocalFactor<R>) -> Value {
    let own = factor.clone();
    record! {
        polynomial: f.like(&Series::from(factor.polynomial().clone())),
        multiplicity: factor.multiplicity(),
        degree: factor.degree(),
        ramification: factor.ramification(),
        residue_degree: factor.residue_degree(),
        root: factor.root(),
        adjoin_root: Value::deferred(move |name| adic::adjoin_root(&own, name.text()?).map(Value::from)),
    }
}

fn factor_list<R: Domain>(f: &NamedSeries, Found { factorization, doubt }: Found<R>) -> Value {
    record! {
        leading: doubt.is_none().then(|| factorization.leading().clone()),
        factors: Value::from_iter(factorization.factors().iter().map(|factor| describe(f, factor))),
        polygons: reports::polygons(factorization.polygons(), f.variable().name()),
        doubt: doubt,
    }
}

fn root_list<R: Domain>(Found { factorization, doubt }: Found<R>) -> Value {
    let roots = factorization.roots().into_iter();
    let pairs =
        roots.map(|(root, multiplicity)| Value::List(vec![root.into(), multiplicity.into()]));
    record!(roots: Value::from_iter(pairs), doubt: doubt)
}

pub fn factor(f: &NamedSeries, limits: &Limits) -> Result<Value> {
    with_completion!(f.ring(), |field| Ok(factor_list(
        f,
        local::factor(&f.polynomial(field, limits)?)?
    )))
}

pub fn roots(f: &NamedSeries, limits: &Limits) -> Result<Value> {
    with_completion!(f.ring(), |field| local::roots(&f.polynomial(field, limits)?).map(root_list))
}

/// The quotient and the remainder on division by `f`.
fn divide<R: Domain>(
    prepared: &Preparation<R>,
    f: &NamedSeries,
    dividend: &Value,
    limits: &Limits,
) -> Result<Value> {
    let both = [Argument::Series(f.clone()), dividend.argument()?];
    Variable::common(&both)?;
    let mut g = inclusion::operand(f.ring(), &both[1])?.whole(&f.ring().readable(), limits)?;
    let division = prepare::divide(&mut g, prepared)?;
    let quotient = division.quotient();
    let remainder = Series::polynomial(quotient.ring().clone(), division.remainder().to_vec());
    Ok(Value::from_iter([f.like(quotient), f.like(&remainder.trusting(quotient.trust()))]))
}

fn prepare_over<R: Domain>(
    call: &Call,
    _: &Completion<R>,
    f: &NamedSeries,
    mu: Option<i64>,
) -> Result<Value> {
    let Prepared { preparation: prepared, assumption } =
        prepare::prepare::<R>(&mut f.whole(f.ring(), &call.limits)?, mu)?;
    assumption.map_or(Ok(()), Err)?;
    let deferred = |work: fn(&Preparation<R>, &NamedSeries, &Value, &Limits) -> Result<Value>| {
        let (prepared, f, limits) = (prepared.clone(), f.clone(), call.limits);
        Value::deferred(move |argument| work(&prepared, &f, argument, &limits))
    };
    Ok(record! {
        mu: prepared.mu(),
        lambda_: prepared.lambda(),
        trusted: call.trusting(prepared.trusted()),
        polynomial: f.like(&Series::from(prepared.polynomial().clone())),
        unit: f.like(prepared.unit()),
        factor: deferred(|prepared, f, _, _| Ok(factor_list(f, Found::factors(prepared.factors_partly()?)))),
        roots: deferred(|prepared, _, _, _| Ok(root_list(Found::roots(prepared.factors_partly()?)))),
        divide: deferred(divide),
    })
}

pub fn prepare(call: &Call, f: &NamedSeries, mu: Option<i64>) -> Result<Value> {
    with_completion!(f.ring(), |field| prepare_over(call, field, f, mu))
}
