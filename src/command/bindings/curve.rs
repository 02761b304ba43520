//! What a report on a curve cannot hold: its Puiseux expansions as lazy series, and its points as elements.

use super::value::{Value, record};
use super::{Call, reports};
use crate::command::Command;
use crate::command::jobs::plane;
use crate::command::jobs::values::NamedElement;
use crate::command::jobs::values::expansions::{Parametrisation, parametrise};
use crate::command::rings::{Compound, Construction, Form};
use crate::curve::{Expansion, Point};
use crate::error::Result;
use crate::text::Expression;

/// The variables of a curve, in the order of a point's coordinates.
pub fn names(text: &str) -> Result<Value> {
    let curve: Expression = text.parse()?;
    Ok(match curve.projective_variables() {
        Some(names) => Value::from_iter(names),
        None => Value::from_iter(plane::names(&curve)?),
    })
}

/// The report on all singular points, and their coordinates as elements.
pub fn singularities(call: &Call, text: &str, options: &Value) -> Result<Value> {
    let found = reports::with_request(call, Command::Curve, options, |request| {
        request.singular_points(text)
    });
    let (curve, report) = call.heed(found?);
    let coordinates = |(point, _): &(Point, _)| {
        let field = Compound::new(Construction::NumberField(point.field().clone()));
        Value::from_iter(
            point.coordinates().iter().map(|c| NamedElement::new(&field, c.clone().wrap())),
        )
    };
    Ok(record! {
        coordinates: Value::from_iter(curve.singularities()?.iter().map(coordinates)),
        report: reports::of_report(report)?,
    })
}

pub fn puiseux(call: &Call, text: &str, options: &Value) -> Result<Value> {
    let found =
        reports::with_request(call, Command::Puiseux, options, |request| request.expansions(text));
    let (puiseux, variable) = call.heed(found?);
    let class = |expansion: &Expansion| {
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
