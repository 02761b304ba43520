//! Series in several variables, and the operations in a parameter.

use super::value::{Value, record};
use super::{Call, SeveralOperation, reports, wrong_arguments};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::multivariate::{Exponent, Polynomials};
use crate::command::jobs::several as jobs;
use crate::command::jobs::values::{Argument, NamedSeries, Variable, series, several};
use crate::engine::series::Series;
use crate::error::{Result, bail, error};
use crate::multivariate::hensel;

fn forms(ring: &Value) -> Result<&Polynomials> {
    ring.ring()?.forms().ok_or_else(|| error!(Domain, "a ring with variables is expected"))
}

fn sizes(list: &Value) -> Result<Vec<usize>> {
    list.list()?.iter().map(Value::size).collect()
}

fn pairs(list: &Value) -> Result<Vec<(&Value, Argument)>> {
    let pair = |entry| match Value::list(entry)? {
        [key, value] => Ok((key, value.argument()?)),
        _ => bail!(Domain, "a pair is expected"),
    };
    list.list()?.iter().map(pair).collect()
}

pub fn exponents(all: &[Exponent]) -> Value {
    all.iter().map(|&e| i64::from(e)).collect()
}

fn one(f: &Series<Dynamic>) -> Value {
    NamedSeries::of_several(f.clone()).into()
}

fn all(list: &[Series<Dynamic>]) -> Value {
    list.iter().map(one).collect()
}

fn prepare(call: &Call, f: &NamedSeries) -> Result<Value> {
    let prepared = jobs::prepare(&f.several()?)?;
    let (own, bound, ring, limits) =
        (prepared.clone(), prepared.clone(), f.ring().clone(), call.limits);
    Ok(record! {
        mu: prepared.mu,
        polynomial: all(&prepared.polynomial),
        series: one(&prepared.series),
        unit: one(&prepared.unit),
        trusted: call.trusting(prepared.trust.sentences()),
        input_degree: Value::deferred(move |degree| Ok(bound.input_degree(degree.size()?).into())),
        divide: Value::deferred(move |g| {
            let divided = own.divide(&series::over(&ring, &g.argument()?, &limits)?.to_series())?;
            Ok(Value::List(vec![one(&divided.quotient), all(&divided.remainder)]))
        }),
    })
}

fn factor(call: &Call, f: &Series<Dynamic>) -> Result<Value> {
    let found = jobs::factor(f)?;
    let factors = found.primes.iter().map(|prime| record!(series: one(&prime.series), multiplicity: prime.multiplicity, degree: prime.order));
    Ok(
        record!(factors: Value::from_iter(factors), unit: one(&found.unit), trusted: call.trusting(f.trusted()?)),
    )
}

/// An operation on a series that has several variables.
fn ask(
    call: &Call,
    operation: SeveralOperation,
    named: &NamedSeries,
    arguments: &[Value],
) -> Result<Value> {
    use SeveralOperation::*;
    let (f, limits, base) = (named.several()?, &call.limits, named.ring().of_coefficients());
    let in_one = |g: Series<Dynamic>, place: usize| {
        NamedSeries::new(g.into(), &Variable::named(Some(&f.forms().names()[place])))
    };
    Ok(match (operation, arguments) {
        (Compose, [values]) => {
            several::compose(named, &Value::arguments(values.list()?)?, limits)?.into()
        }
        (Diagonal, []) => in_one(f.diagonal(), 0).into(),
        (Restrict, [name]) => {
            f.forms().place_of(name.text()?).map(|place| in_one(f.of_axis(place), place))?.into()
        }
        (Coefficient, [exponents]) => {
            Value::of_element(&base, jobs::coefficient(&f, &sizes(exponents)?, limits)?)
        }
        (Terms, [start, end]) => {
            let terms = jobs::terms(&f, start.size()?..end.size()?, limits, &Default::default())?;
            terms.doubt.map_or(Ok(()), Err)?;
            let monomials = terms.exponents.chunks_exact(f.forms().count()).map(exponents);
            monomials
                .zip(terms.coefficients)
                .map(|(monomial, c)| Value::List(vec![monomial, Value::of_element(&base, c)]))
                .collect()
        }
        (End, []) => f.verify().map(|()| f.is_finite_sum().then_some(f.shape().support))?.into(),
        (Prepare, []) => prepare(call, named)?,
        (Factor, []) => factor(call, &f)?,
        (Irreducibility, []) => {
            let ((verdict, reason), polygons) =
                (jobs::irreducibility(&f)?, reports::polygons::<Dynamic>(&[], ""));
            record!(verdict: verdict, reason: reason, trusted: call.trusting(f.trusted()?), polygons: polygons)
        }
        _ => return Err(wrong_arguments(operation)),
    })
}

pub fn run(call: &Call, operation: SeveralOperation, arguments: &[Value]) -> Result<Value> {
    use SeveralOperation::*;
    let limits = &call.limits;
    let in_name = |function: &str, f: &Value, name: &Value, rest: &[Value]| {
        several::in_names(
            function,
            f.series()?,
            &[(name.text()?, Value::arguments(rest)?)],
            operation == Column,
            limits,
        )
    };
    Ok(match (operation, arguments) {
        (Polynomial, [ring, terms]) => {
            let terms = pairs(terms)?.into_iter().map(|(exponents, c)| Ok((sizes(exponents)?, c)));
            several::polynomial(forms(ring)?, &terms.collect::<Result<Vec<_>>>()?, limits)?.into()
        }
        (Rule, [ring, function]) => {
            let function = function.function()?.clone();
            let rule = move |exponents: &[usize]| {
                function.call(exponents.iter().map(|&e| e.into()).collect())?.argument()
            };
            several::by_rule(forms(ring)?, Box::new(rule)).into()
        }
        (Substitute, [f, values]) => {
            let values =
                pairs(values)?.into_iter().map(|(name, value)| Ok((name.text()?, vec![value])));
            several::in_names(
                "subst",
                f.series()?,
                &values.collect::<Result<Vec<_>>>()?,
                true,
                limits,
            )?
            .into()
        }
        (Derivative, [f, name, rest @ ..]) => in_name("diff", f, name, rest)?.into(),
        (Integral, [f, name]) => in_name("integral", f, name, &[])?.into(),
        (Column, [f, name, rest @ ..]) => in_name("coeff", f, name, rest)?.into(),
        (InverseMap, [map]) => {
            all(&Series::inverse_map(&several::together(&Value::arguments(map.list()?)?, limits)?)?)
        }
        (Hensel, [polynomial]) => {
            let coefficients = several::together(&Value::arguments(polynomial.list()?)?, limits)?;
            let factors = jobs::hensel_factors(&hensel::of_coefficients(&coefficients)?)?;
            factors.iter().map(|factor| all(&factor.coefficients)).collect()
        }
        (_, [f, rest @ ..]) => ask(call, operation, f.series()?, rest)?,
        _ => return Err(wrong_arguments(operation)),
    })
}
