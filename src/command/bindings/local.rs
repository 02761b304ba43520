//! Work over a completion: the factors and roots of a polynomial, and preparation.

use super::value::{Value, record};
use super::{Call, reports};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::pid::Completion;
use crate::command::jobs::local::{self, Found};
use crate::command::jobs::prepare::{self, Prepared};
use crate::command::jobs::values::{Argument, NamedSeries, Variable, adic, inclusion};
use crate::command::rings::{Domain, NamedRing, with_completion};
use crate::engine::series::Series;
use crate::error::Result;
use crate::local::LocalFactor;
use crate::text::Limits;
use crate::text::reading::Reading;
use crate::weierstrass::{Disc, Division, Preparation};
use num_rational::BigRational;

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
    divide: &dyn Fn(&mut Reading<Dynamic>) -> Result<Division<R>>,
    f: &NamedSeries,
    dividend: &Value,
    limits: &Limits,
) -> Result<Value> {
    let both = [Argument::Series(f.clone()), dividend.argument()?];
    Variable::common(&both)?;
    let mut g = inclusion::operand(f.ring(), &both[1])?.whole(&f.ring().readable(), limits)?;
    let division = divide(&mut g)?;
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
        divide: deferred(|prepared, f, g, limits| divide(&|g| prepare::divide(g, prepared), f, g, limits)),
        input_terms: deferred(|prepared, _, digits, _| {
            let terms = prepare::terms(prepared, digits.size()?.max(1))?;
            Ok(Value::Record(terms.map(|(name, terms)| (name.into(), terms.into())).into()))
        }),
    })
}

pub fn prepare(call: &Call, f: &NamedSeries, mu: Option<i64>) -> Result<Value> {
    with_completion!(f.ring(), |field| prepare_over(call, field, f, mu))
}

fn disc_over<R: Domain>(
    call: &Call,
    field: &Completion<R>,
    f: &NamedSeries,
    radius: &BigRational,
    center: &Argument,
) -> Result<Value> {
    let (series, center) = (
        f.whole(f.ring(), &call.limits)?.series.typed(),
        inclusion::Target::new(&NamedRing::of(field)).element(center)?,
    );
    let disc = Disc::<R>::about(&series, center.get(), local::radius(radius)?)?;
    let deferred = |work: fn(&Disc<R>, &NamedSeries, &Value, &Limits) -> Result<Value>| {
        let (disc, f, limits) = (disc.clone(), f.clone(), call.limits);
        Value::deferred(move |argument| work(&disc, &f, argument, &limits))
    };
    Ok(record! {
        count: disc.count(),
        trusted: call.trusting(disc.trusted()),
        polynomial: f.like(&Series::from(disc.polynomial().clone())),
        unit: f.like(disc.unit()),
        polygons: reports::polygons(std::slice::from_ref(disc.polygon()), f.variable().name()),
        factor: deferred(|disc, f, _, _| Ok(factor_list(f, Found::factors(disc.factors_partly()?)))),
        roots: deferred(|disc, _, _, _| Ok(root_list(Found::roots(disc.factors_partly()?)))),
        divide: deferred(|disc, f, g, limits| divide(&|g| disc.divide(&g.series.clone().typed()), f, g, limits)),
    })
}

pub fn disc(
    call: &Call,
    f: &NamedSeries,
    radius: &BigRational,
    center: &Argument,
) -> Result<Value> {
    with_completion!(f.ring(), |field| disc_over(call, field, f, radius, center))
}

fn convergence_over<R: Domain>(
    _: &Completion<R>,
    f: Series<Dynamic>,
    radius: Option<BigRational>,
) -> Result<Value> {
    let f = f.typed::<Completion<R>>();
    Ok(match radius {
        Some(radius) => f.converges_on(local::radius(&radius)?)?.into(),
        None => f.converges_above()?.into(),
    })
}

pub fn convergence(f: &NamedSeries, radius: Option<BigRational>, limits: &Limits) -> Result<Value> {
    with_completion!(f.ring(), |field| convergence_over(
        field,
        f.whole(f.ring(), limits)?.series,
        radius
    ))
}
