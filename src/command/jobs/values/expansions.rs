//! A class of Puiseux expansions, as lazy series.

use super::inclusion::Target;
use super::{Argument, NamedElement, NamedSeries, Variable};
use crate::algebra::ring::Ring;
use crate::command::jobs::curve_field::PrimeOfCurve;
use crate::command::rings::NamedRing;
use crate::curve::{Center, Expansion};
use crate::engine::series::PuiseuxSeries;
use crate::error::Result;
use crate::text::Limits;
use crate::text::operand::Operand;
use num_rational::Ratio;

/// A branch in terms of a parameter T.
pub struct Parametrisation {
    pub x: NamedSeries,
    pub y: NamedSeries,
    /// y in fractional powers of the local parameter, if that is a power of T with no other factor.
    pub series: Option<NamedSeries>,
}

/// `variable` is what the curve was expanded in powers of.
pub fn parametrise<B: PrimeOfCurve>(
    expansion: &Expansion<B>,
    variable: &Variable,
    limits: &Limits,
) -> Result<Parametrisation> {
    let field = B::compound(expansion.field());
    let named = NamedRing::Compound(field.clone()).normal_form();
    let (ring, target, parameter) =
        (named.dynamic(), Target::new(&named), Variable::named(Some("T")));
    let (e, shift) = (expansion.ramification() as i64, expansion.series().shift());
    let stored = expansion.series().series().change_ring(field.clone(), B::wrap).erased();
    let stored = NamedSeries::new(stored.into(), &parameter).whole(&named, limits)?.series;
    let scale = NamedElement::new(&field, B::wrap(expansion.scale().clone()));
    let scale = target.element(&Argument::Element(scale))?;
    let abscissa = match &variable.center {
        None => vec![(e, scale.clone())],
        Some(Center::Point(a)) => {
            vec![(0, target.element(&Argument::Fraction(a.clone()))?), (e, scale.clone())]
        }
        Some(_) => ring.inverse(&scale).map(|inverse| (-e, inverse)).into_iter().collect(),
    };
    let in_powers = |e: i64| PuiseuxSeries::new(stored.clone(), Ratio::new(shift, e), e as u32);
    Ok(Parametrisation {
        x: NamedSeries::of_operand(
            &named,
            Operand::sum(&named.readable(), abscissa),
            &parameter,
            limits,
        )?,
        y: NamedSeries::new(in_powers(1), &parameter),
        series: ring.is_one(&scale).then(|| NamedSeries::new(in_powers(e), variable)),
    })
}
