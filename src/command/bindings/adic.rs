//! The operations on a value of a completion.

use super::value::{Value, record};
use super::{AdicOperation, wrong_arguments};
use crate::algebra::pid::Completion;
use crate::command::jobs::equation;
use crate::command::jobs::values::{NamedElement, NamedSeries, Variable, adic};
use crate::command::rings::{Domain, NamedRing, with_completion};
use crate::engine::padic::Adic;
use crate::engine::series::Series;
use crate::error::Result;
use crate::iwasawa;
use crate::text::Limits;

pub fn run(
    operation: AdicOperation,
    a: &NamedElement,
    arguments: &[Value],
    limits: &Limits,
) -> Result<Value> {
    use AdicOperation::*;
    Ok(match (operation, arguments) {
        (Field, []) => a.ring.clone().into(),
        (Norm, []) => adic::norm(a)?.into(),
        (Trace, []) => adic::trace(a)?.into(),
        (RelativeNorm, []) => adic::relative(a, adic::norm, Adic::relative_norm)?.into(),
        (RelativeTrace, []) => adic::relative(a, adic::trace, Adic::relative_trace)?.into(),
        (Image, [images]) => {
            let images = images.list()?.iter().map(Value::element).collect::<Result<Vec<_>>>()?;
            adic::embedded(a, &images)?.into()
        }
        (Coordinates, []) => Value::from_iter(adic::coordinates(a)?),
        (Reconstruct, [precision]) => {
            let known = adic::to_guess_from(a)?.approximate_at_most(precision.small()?)?;
            known.reconstruct().map(Value::Fraction).into()
        }
        (Guess, [degree, digits]) => {
            let found = equation::guess_number(
                adic::to_guess_from(a)?,
                degree.size()?,
                digits.size()?,
                limits,
            )?;
            Value::from(found.map(|guess| {
                let polynomial = Series::from(guess.polynomial().erased()).into();
                record!(polynomial: NamedSeries::new(polynomial, &Variable::default()), spare: guess.spare())
            }))
        }
        _ => with_completion!(&a.ring, |field| read(operation, field, a.value.get(), arguments))?,
    })
}

fn read<R: Domain>(
    operation: AdicOperation,
    field: &Completion<R>,
    a: &Adic<R>,
    arguments: &[Value],
) -> Result<Value> {
    use AdicOperation::*;
    Ok(match (operation, arguments) {
        (Trusted, []) => Value::from_iter(a.trusted()?),
        (Valuation, []) => adic::valuation(a)?.into(),
        (FirstExponent, []) => a.approximate_at_most(0)?.floor().min(0).into(),
        (Precision, [limit]) => a.approximate_at_most(limit.small()?)?.precision().into(),
        (RelativePrecision, [limit]) => {
            let known = a.approximate_at_most(limit.small()?)?;
            (known.precision() - known.floor()).into()
        }
        (IsZeroBelow, [precision]) => {
            a.approximate(precision.small()?)?.valuation().is_none().into()
        }
        (Digits, [start, stop]) => {
            let digits = a.digits(start.small()?..stop.small()?)?;
            digits.into_iter().map(|digit| NamedElement::new(field.base(), digit)).collect()
        }
        (Residue, [precision]) => adic::residue(a, precision.small()?)?.into(),
        (TOf, []) => iwasawa::t_of(a).into(),
        (SOf, []) => iwasawa::s_of(a).into(),
        _ => return Err(wrong_arguments(operation)),
    })
}
