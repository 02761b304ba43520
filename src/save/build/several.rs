//! The constructors of series in several variables, and those that work in a parameter.

use super::arguments::typed;
use super::{Object, misfit};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::field::Field;
use crate::algebra::multivariate::Polynomials;
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::ring::{Integers, Ring, check_operands};
use crate::engine::recipe::{Constructor, Item};
use crate::engine::series::DynSeries;
use crate::error::{Result, error};
use crate::multivariate::at_prime;
use crate::multivariate::preparation::Prepared;
use crate::multivariate::rescaling::Scale;
use crate::multivariate::results::factor_over;
use num_traits::Signed;

fn no_forms() -> crate::Error {
    error!(
        RingMismatch,
        "the saved value is of another type: a series in several variables is expected"
    )
}

impl Item {
    pub(crate) fn to_forms(&self) -> Result<&Polynomials> {
        self.to_ring()?
            .downcast::<Polynomials>()
            .filter(|ring| ring.is_graded())
            .ok_or_else(no_forms)
    }

    /// A series in several variables. Each has a weight, unless the last is allowed none.
    pub(crate) fn to_several(&self, may_be_flat: bool) -> Result<&DynSeries> {
        let f = self.to_any_series()?;
        let is_weighted = |ring: &Polynomials| {
            !ring.weights()[..ring.count() - usize::from(may_be_flat)].contains(&0)
        };
        f.try_forms().filter(|ring| is_weighted(ring)).map(|_| f).ok_or_else(no_forms)
    }

    fn to_place(&self, ring: &Polynomials) -> Result<usize> {
        Some(self.to_number()?).filter(|&place| place < ring.count()).ok_or_else(no_forms)
    }
}

pub fn build(constructor: Constructor, arguments: &[Item]) -> Result<DynSeries> {
    use Constructor::*;
    let series = Item::to_any_series;
    Ok(match (constructor, arguments) {
        (PartialDerivative | PartialIntegral | OfAxis, [f, place]) => {
            let (f, place) = (f.to_several(false)?, place.to_place(f.to_several(false)?.forms())?);
            match constructor {
                PartialDerivative => f.partial_derivative(place),
                PartialIntegral => f.partial_integral(place),
                _ => f.of_axis(place),
            }
        }
        (Substitution, [f, values]) => {
            f.to_several(false)?.at_series(&values.each(|g| series(g).cloned())?)
        }
        (Column, [f, place, power]) => f
            .to_several(true)?
            .column(place.to_place(f.to_several(true)?.forms())?, power.to_number()?),
        (Outer, [outer, f]) => f.to_several(false)?.inside(series(outer)?),
        (Diagonal, [f]) => f.to_several(false)?.diagonal(),
        (OnAxis, [ring, f, place]) => {
            ring.to_forms()?.on_axis(series(f)?, place.to_place(ring.to_forms()?)?)
        }
        (Regrading, [f, ring]) => f.to_several(true)?.regraded(ring.to_forms()?),
        (Reduction, [f, monic, is_quotient]) => {
            let f = f.to_several(true)?;
            let monic = monic.to_scalars_of(f.ring())?.pop().ok_or_else(|| misfit(constructor))?;
            f.reduced(monic.get(), is_quotient.to_flag()?)?
        }
        (Rescaling, [f, a, b, lowest]) => {
            let [of_others, of_degree] =
                [a, b].map(|n| n.to_integer().ok().filter(|n| n.is_positive()).cloned());
            let (of_others, of_degree) =
                of_others.zip(of_degree).ok_or_else(|| misfit(constructor))?;
            Scale { of_others, of_degree, lowest: lowest.to_number()? }.undone(over(f, &Integers)?)
        }
        (ParameterDerivative, [f, name]) => series(f)?.parameter_derivative(name.to_text()?),
        (ParameterIntegral, [f, name]) => series(f)?.parameter_integral(name.to_text()?),
        (ParameterCoefficient, [f, name, exponent]) => {
            series(f)?.parameter_coefficient(name.to_text()?, exponent.to_number()?)
        }
        (ParameterSubstitution, [f, values, inner]) => {
            let value = |pair: &Item| {
                pair.to_array()
                    .and_then(|[name, g]| Ok((name.to_text()?.into(), series(g)?.clone())))
            };
            series(f)?.at_parameters(&values.each(value)?, inner.optional(series)?)
        }
        _ => return Err(misfit(constructor)),
    })
}

fn over<'a>(f: &'a Item, base: &impl Ring) -> Result<&'a DynSeries> {
    let f = f.to_several(false)?;
    check_operands(f.forms().base(), &Dynamic::new(base)).map(|()| f)
}

pub fn at_prime<R: Pid>(
    constructor: Constructor,
    field: &Completion<R>,
    arguments: &[Item],
) -> Result<Item> {
    Ok(match (constructor, arguments) {
        (Constructor::PreparationAtPrime, [f]) => {
            let prepared = at_prime::prepare(field, over(f, field)?)?;
            let parts = Vec::from_iter(
                [&prepared.unit].into_iter().chain(&prepared.polynomial).map(Item::from),
            );
            Item::list([Object(prepared).into()].into_iter().chain(parts))
        }
        (Constructor::DivisionAtPrime, [prepared, g]) => {
            let divided =
                prepared.to_object::<Prepared>("a preparation")?.divide(g.to_any_series()?)?;
            Item::list([&divided.quotient].into_iter().chain(&divided.remainder))
        }
        _ => return Err(misfit(constructor)),
    })
}

pub fn factors<K: Field>(
    constructor: Constructor,
    ring: &Dynamic,
    arguments: &[Item],
) -> Result<Item> {
    let ([f], field) = (arguments, typed::<K>(ring)?) else { return Err(misfit(constructor)) };
    let found = factor_over(field, over(f, field)?)?;
    Ok(Item::list([&found.unit].into_iter().chain(found.primes.iter().map(|prime| &prime.series))))
}
