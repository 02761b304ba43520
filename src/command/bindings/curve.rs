//! What a report on a curve cannot hold: its Puiseux expansions as lazy series, and its points as elements.

use super::value::{Value, record};
use super::{Call, reports};
use crate::algebra::ring::Rationals;
use crate::command::jobs::curve_field::{
    AnyCurveField, CurveField, PrimeOfCurve, with_curve_field,
};
use crate::command::jobs::plane;
use crate::command::jobs::values::NamedElement;
use crate::command::jobs::values::expansions::{Parametrisation, parametrise};
use crate::command::{Command, Request};
use crate::curve::{Expansion, Point};
use crate::error::Result;
use crate::text::Expression;

/// The variables of a curve, in the order of a point's coordinates.
pub fn names(text: &str) -> Result<Value> {
    let curve: Expression = text.parse()?;
    Ok(match plane::projective_names(&curve, &Rationals) {
        Some(names) => Value::from_iter(names),
        None => Value::from_iter(plane::names(&curve, &Rationals)?),
    })
}

/// The report on all singular points, and their coordinates as elements.
pub fn singularities(call: &Call, text: &str, options: &Value) -> Result<Value> {
    reports::with_request(call, Command::Curve, options, |request| {
        with_curve_field!(request.curve_field()?, |field| singularities_over(
            call, request, text, &field
        ))
    })
}

fn singularities_over<K: CurveField>(
    call: &Call,
    request: &Request,
    text: &str,
    field: &K,
) -> Result<Value> {
    let (curve, report) = call.heed(request.singular_points(text, field)?);
    let coordinates = |(point, _): &(Point<K::Base>, _)| {
        let field = PrimeOfCurve::compound(point.field());
        Value::from_iter(
            point
                .coordinates()
                .iter()
                .map(|c| NamedElement::new(&field, PrimeOfCurve::wrap(c.clone()))),
        )
    };
    Ok(record! {
        coordinates: Value::from_iter(curve.singular_points()?.iter().map(coordinates)),
        report: reports::of_report(report)?,
    })
}

pub fn puiseux(call: &Call, text: &str, options: &Value) -> Result<Value> {
    reports::with_request(call, Command::Puiseux, options, |request| {
        with_curve_field!(request.curve_field()?, |field| puiseux_over(call, request, text, &field))
    })
}

fn puiseux_over<K: CurveField>(
    call: &Call,
    request: &Request,
    text: &str,
    field: &K,
) -> Result<Value> {
    let (puiseux, variable) = call.heed(request.expansions(text, field)?);
    let class = |expansion: &Expansion<K::Base>| {
        let Parametrisation { x, y, series } = parametrise(expansion, &variable, &call.limits)?;
        Ok(record! {
            x: x,
            y: y,
            series: series,
            degree: expansion.degree(),
            ramification: expansion.ramification(),
            residue_degree: expansion.residue_degree(),
            multiplicity: expansion.multiplicity(),
        })
    };
    Ok(record! {
        expansions: Value::List(puiseux.expansions().iter().map(class).collect::<Result<_>>()?),
        is_irreducible: puiseux.is_irreducible(),
        is_absolutely_irreducible: puiseux.is_absolutely_irreducible(),
        polygons: Value::deferred(move |_| Ok(reports::drawn(&reports::drawings(puiseux.factors()?.polygons(), "y"), "y"))),
    })
}
