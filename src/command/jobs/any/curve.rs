//! What a report on a curve cannot hold: its Puiseux expansions as lazy series, and its points as elements.

use super::inclusion::{self, Target};
use super::ring::{Base, Carrier, with_ring};
use super::series::{AnySeries, Variable};
use super::value::{Value, record};
use super::{Call, Command, reports};
use crate::algebra::ring::Rationals;
use crate::command::rings::{Erased, Form, Held};
use crate::curve::{Center, Expansion, Point};
use crate::engine::series::PuiseuxSeries;
use crate::error::{Result, bail};
use crate::text::Expression;
use crate::text::given::Given;
use num_rational::Ratio;

/// `field` is the field of the expansion, and `ring` the usual form of that.
fn describe<R: Target>(
    call: &Call,
    expansion: &Expansion,
    field: &Erased,
    ring: &R,
    own: &Variable,
) -> Result<Value> {
    let (e, shift) = (expansion.ramification() as i64, expansion.series().shift());
    let parameter = Variable { name: Some("T".into()), center: None };
    let stored = expansion.series().series().change_ring(field.clone(), Form::erase);
    let stored = inclusion::series(ring, &AnySeries::new(stored.into(), &parameter))?
        .whole(ring, &call.limits)?
        .series;
    let scale = inclusion::element(
        ring,
        &super::ring::AnyElement::new(field, expansion.scale().clone().erase()).into(),
    )?;
    let abscissa = match &own.center {
        None => vec![(e, scale.clone())],
        Some(Center::Point(a)) => {
            vec![(0, inclusion::element(ring, &Value::Fraction(a.clone()))?), (e, scale.clone())]
        }
        Some(_) => ring.inverse(&scale).map(|inverse| (-e, inverse)).into_iter().collect(),
    };
    let in_powers = |e: i64| PuiseuxSeries::new(stored.clone(), Ratio::new(shift, e), e as u32);
    Ok(record! {
        x: AnySeries::of_given(ring, Given::sum(ring, abscissa), &parameter, &call.limits)?,
        y: AnySeries::new(in_powers(1), &parameter),
        series: ring.is_one(&scale).then(|| AnySeries::new(in_powers(e), own)),
        degree: expansion.degree(),
        ramification: e,
        residue_degree: expansion.residue_degree(),
        multiplicity: expansion.multiplicity(),
    })
}

/// The variables of a curve, in the order of a point's coordinates.
pub fn names(text: &str) -> Result<Value> {
    let curve: Expression = text.parse()?;
    Ok(match curve.projective_variables() {
        Some(names) => names.into_iter().collect(),
        None => curve.plane_variables(&Rationals)?.into_iter().collect(),
    })
}

/// The report on all singular points, and their coordinates as elements.
pub fn singularities(call: &Call, text: &str, options: &Value) -> Result<Value> {
    reports::with_request(call, Command::Curve, options, |request| {
        call.on_text(request, text, |task| {
            let [x, _] = task.plane_names()?;
            let Some(curve) = task.algebraic_curve(x)? else {
                bail!(
                    Domain,
                    "only a polynomial has all its singular points found, and not a series"
                )
            };
            let closure = task.closure(&curve)?;
            task.all_points(&closure)?;
            let coordinates = |(point, _): &(Point, _)| {
                let field = Erased::new(Held::NumberField(point.field().clone()));
                Value::from_iter(point.coordinates().iter().map(|c| field.value(c.clone().erase())))
            };
            Ok(record! {
                coordinates: Value::from_iter(closure.singularities()?.iter().map(coordinates)),
                report: reports::of_report(task.report.clone())?,
            })
        })
    })
}

pub fn puiseux(call: &Call, text: &str, options: &Value) -> Result<Value> {
    let (puiseux, own) = reports::with_request(call, Command::Puiseux, options, |request| {
        call.on_text(request, text, |task| {
            let (center, names) = (task.center()?, task.plane_names()?);
            let puiseux = task.expansions(names, &center)?;
            Ok((puiseux, Variable::new(Some(names[0]), &center)))
        })
    })?;
    let class = |expansion: &Expansion| {
        let field = Erased::new(Held::NumberField(expansion.field().clone()));
        with_ring!(&Base::from(&field), [Rationals Other], |ring| describe(call, expansion, &field, ring, &own), Ok(Value::None))
    };
    Ok(record! {
        expansions: Value::List(puiseux.expansions().iter().map(class).collect::<Result<_>>()?),
        is_irreducible: puiseux.is_irreducible(),
        is_absolutely_irreducible: puiseux.is_absolutely_irreducible(),
        polygons: Value::deferred(move |_| Ok(reports::drawn(&reports::drawings(puiseux.factors()?.polygons(), "y"), "y"))),
    })
}
