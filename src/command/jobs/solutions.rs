//! Frobenius's basis, as series over named rings.

use super::curve_field::{AnyCurveField, PrimeOfCurve};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::field::NumberField;
use crate::algebra::ring::{Rationals, Ring};
use crate::command::rings::{NamedRing, Target};
use crate::engine::relation::DifferentialEquation;
use crate::engine::series::{PuiseuxSeries, Series};
use crate::error::{Result, bail};
use crate::frobenius::{self, Solution};
use crate::text::{Expression, Readable};
use num_rational::BigRational;

/// One solution, or one of a class of conjugates.
pub struct Found {
    pub field: NamedRing,
    pub exponent: Scalar,
    /// The same, if it is rational. If it is not, `series` is the solution over that power of the variable.
    pub rational_exponent: Option<BigRational>,
    pub power: usize,
    pub conjugates: usize,
    /// It is over the field, with the logarithm adjoined if it has one.
    pub series: PuiseuxSeries<Dynamic>,
}

/// Where an equation is solved.
pub enum Point<'a> {
    Finite(&'a Expression),
    Infinity,
}

fn moved<F: Readable>(
    text: &Expression,
    field: &F,
    point: &Point<'_>,
) -> Result<DifferentialEquation<F>> {
    let equation = text.to_differential_equation(field)?;
    Ok(match point {
        Point::Finite(point) => equation.at(&point.to_element(field)?),
        Point::Infinity => equation.at_infinity(),
    })
}

fn found<F: Ring>(
    solution: &Solution<F>,
    (exponent, rational_exponent): (Scalar, Option<BigRational>),
    parts: Vec<Series<Dynamic>>,
    logarithm: &str,
) -> Result<Found> {
    let field = NamedRing::of(parts[0].ring());
    let sum = match &parts[..] {
        [only] => only.clone(),
        _ => {
            let target = Target::new(&field.adjoining(logarithm)?);
            let (parameter, zero) = (
                target.ring.named_parameter(logarithm)?,
                Series::from_integers(target.ring.clone(), [0]),
            );
            parts.iter().rev().fold(zero, |sum, part| sum.scale(&parameter) + target.termwise(part))
        }
    };
    let offset =
        rational_exponent.as_ref().map(frobenius::small_exponent).transpose()?.unwrap_or_default();
    let (power, conjugates) = (solution.power(), solution.conjugates());
    Ok(Found {
        field,
        exponent,
        rational_exponent,
        power,
        conjugates,
        series: PuiseuxSeries::new(sum, offset, 1),
    })
}

fn over_numbers(solution: &Solution<NumberField>, logarithm: &str) -> Result<Found> {
    let field = Rationals::compound(solution.parts()[0].ring());
    let parts =
        solution.parts().iter().map(|f| f.change_ring(field.clone(), Rationals::wrap).erased());
    let rational = match solution.exponent().coordinates() {
        [] => Some(BigRational::default()),
        [only] => Some(only.clone()),
        _ => None,
    };
    let exponent = Scalar::new(Rationals::wrap(solution.exponent().clone()));
    found(solution, (exponent, rational), parts.collect(), logarithm)
}

/// `logarithm` is the name for that of the local parameter.
pub fn basis(
    text: &Expression,
    field: &AnyCurveField,
    point: &Point<'_>,
    logarithm: &str,
) -> Result<Vec<Found>> {
    let algebraic = |all: &[Solution<NumberField>]| {
        all.iter().map(|solution| over_numbers(solution, logarithm)).collect::<Result<Vec<_>>>()
    };
    match field {
        AnyCurveField::Rationals(field) => {
            let basis = frobenius::solutions(&moved(text, field, point)?)?;
            let rational = basis.rational().iter().map(|solution| {
                let exponent =
                    (Scalar::new(solution.exponent().clone()), Some(solution.exponent().clone()));
                found(solution, exponent, Series::erase_all(solution.parts().to_vec()), logarithm)
            });
            rational.chain(algebraic(basis.algebraic())?.into_iter().map(Ok)).collect()
        }
        AnyCurveField::Numbers(field) => {
            algebraic(&frobenius::solutions_over(&moved(text, field, point)?)?)
        }
        AnyCurveField::Finite(field) => {
            bail!(Domain, "Frobenius's method needs characteristic 0, unlike {}", field.name())
        }
    }
}
