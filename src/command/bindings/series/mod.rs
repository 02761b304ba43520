//! The operations on a series.

pub mod dirichlet;

use super::value::{Value, record};
use super::{Call, SeriesOperation, wrong_arguments};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::poly::Poly;
use crate::command::jobs::coefficient::first_difference;
use crate::command::jobs::values::{Argument, NamedSeries, Variable, inclusion, series};
use crate::command::view::show::Shown;
use crate::curve::Center;
use crate::engine::dirichlet::DirichletSeries;
use crate::engine::series::Series;
use crate::error::Result;

pub fn run(
    call: &Call,
    operation: SeriesOperation,
    f: &NamedSeries,
    arguments: &[Value],
) -> Result<Value> {
    use SeriesOperation::*;
    let (limits, element) = (&call.limits, |c| Value::of_element(f.ring(), c));
    let product = |other: &Value, multiply| {
        series::product(&[Argument::Series(f.clone()), other.argument()?], multiply, limits)
    };
    Ok(match (operation, arguments) {
        (Layout, []) => layout(f),
        (Rename, [name]) => f.renamed(name.optional(Value::text)?).into(),
        (PowerSeries, []) => f.like(&f.puiseux().to_series()).into(),
        (ChangeRing, [ring]) => f.change_ring(ring.ring()?, limits)?.into(),
        (Hadamard, [other]) => product(other, Series::hadamard)?.into(),
        (DirichletProduct, [other]) => product(other, Series::dirichlet_product)?.into(),
        (EulerTransform, []) => f.like(&f.puiseux().to_series().euler_transform()).into(),
        (Coefficient, [exponent]) => element(f.coefficient(exponent.exponent()?, limits)?),
        (FarCoefficient, [exponent]) => element(f.far_coefficient(&exponent.rational()?, limits)?),
        (Coefficients, [start, stop]) => {
            Value::List(f.coefficients(start.small()?..stop.small()?, limits, element)?)
        }
        (Terms, [end]) => {
            let terms = f.terms(end.exponent()?, limits)?.into_iter();
            terms.map(|(exponent, c)| Value::List(vec![exponent.into(), element(c)])).collect()
        }
        (FirstExponent, []) => f.first_exponent()?.into(),
        (Valuation, []) => f.puiseux().valuation()?.into(),
        (FirstDifference, []) => first_difference(f.puiseux())?.into(),
        (IsZeroBelow, [end]) => f.is_zero_below(end.exponent()?)?.into(),
        (Precision, [limit]) => f.precision(limit.exponent()?)?.into(),
        (BigO, [end]) => f.big_o(end.exponent()?).into(),
        (Truncate, [end]) => f.truncate(end.exponent()?, limits)?.into(),
        (Fraction, []) => {
            let list = |part: Poly<Dynamic>| {
                Value::from_iter(part.into_coefficients().into_iter().map(element))
            };
            f.fraction(limits)?.map(|parts| Value::from_iter(parts.map(list))).into()
        }
        (Pade, [m, n]) => {
            let (above, below) = f.puiseux().to_series().pade(m.size()?, n.size()?)?;
            Value::from_iter([above, below].map(|part| f.like(&part.into())))
        }
        (JFraction, []) => Value::from_iter(
            <[_; 2]>::from(f.puiseux().to_series().j_fraction()).map(|levels| f.like(&levels)),
        ),
        (SFraction, []) => f.like(&f.puiseux().to_series().s_fraction()).into(),
        (DirichletText, [count]) => {
            let (f, count) = (DirichletSeries::new(f.puiseux().to_series()), count.size()?);
            let fault = f.series().known_terms(count.saturating_add(1)).err();
            super::shown(Shown { text: f.format(count), fault })
        }
        (Trusted, []) => Value::from_iter(f.puiseux().series().trusted()?),
        (WarnOfTrust, []) => call.trusting(f.puiseux().series().trusted()?),
        _ => return Err(wrong_arguments(operation)),
    })
}

pub fn hermite_pade(call: &Call, all: &[Value], degrees: &[Value]) -> Result<Value> {
    let arguments = Value::arguments(all)?;
    let (variable, ring) = (Variable::common(&arguments)?, inclusion::ring_of(&arguments)?);
    let over_ring = |f| Ok(series::over(&ring, f, &call.limits)?.to_series());
    let all = arguments.iter().map(over_ring).collect::<Result<Vec<_>>>()?;
    let weights =
        Series::hermite_pade(&all, &degrees.iter().map(Value::size).collect::<Result<Vec<_>>>()?)?;
    Ok(weights
        .into_iter()
        .map(|weight| NamedSeries::new(Series::from(weight).into(), &variable))
        .collect())
}

fn layout(f: &NamedSeries) -> Value {
    let Variable { name, center } = f.variable();
    record! {
        ring: f.ring().clone(),
        variable: name.clone(),
        center: center.as_ref().map(|center| match center {
            Center::Point(a) => Value::number(a.clone()),
            _ => "infinity".into(),
        }),
        kind: format!("{:?}", f.puiseux().series().kind()).to_lowercase(),
        offset: f.puiseux().offset(),
        ramification: i64::from(f.puiseux().ramification()),
    }
}
