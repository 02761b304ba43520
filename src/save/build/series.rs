//! The constructors of series over any ring.

use super::misfit;
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::poly::Poly;
use crate::algebra::ring::check_operands;
use crate::engine::recipe::{Constructor, Item};
use crate::engine::relation::Recurrence;
use crate::engine::series::{DynSeries, Laurent, Series, implicit_solutions};
use crate::error::Result;
use std::sync::Arc;

pub fn build(constructor: Constructor, arguments: &[Item]) -> Result<Item> {
    use Constructor::*;
    let series = Item::to_any_series;
    let made: DynSeries = match (constructor, arguments) {
        (Polynomial, [Item::Elements(ring, terms)]) => {
            Poly::trusted(ring.clone(), terms.clone()).into()
        }
        (Truncated, [Item::Elements(ring, terms), end]) => {
            Series::ending_with(ring.clone(), terms.clone(), end.to_error()?)
        }
        (Failed, [Item::Ring(ring), error]) => Series::failed(ring.clone(), error.to_error()?),
        (Sum, [a, b]) => series(a)? + series(b)?,
        (Difference, [a, b]) => series(a)? - series(b)?,
        (Negative, [a]) => -series(a)?.clone(),
        (Product, [a, b]) => series(a)? * series(b)?,
        (Quotient, [a, b]) => series(a)? / series(b)?,
        (Power, [a, above, below]) => series(a)?.pow_ratio(above.to_number()?, below.to_number()?),
        (Shift, [a, k]) => series(a)?.shift(k.to_number()?),
        (Tail, [a, k]) => series(a)?.tail(k.to_number()?),
        (Inflation, [a, k]) => series(a)?.inflate(k.to_number()?),
        (Deflation, [a, e, shift]) => match e.to_number::<u32>()? {
            0 => return Err(misfit(constructor)),
            e => series(a)?.deflate(e as usize, shift.to_number()?),
        },
        (Derivative, [a]) => series(a)?.derivative(),
        (Integral, [a]) => series(a)?.integral(),
        (PuiseuxIntegral, [a, layout]) => return layout.laying_out(&a.to_puiseux()?.integral()),
        (Composition, [outer, inner]) => series(outer)?.compose(series(inner)?),
        (AtPole, [outer, inner, layout]) => {
            let (outer, inner) = (series(outer)?, inner.to_puiseux()?);
            check_operands(outer.ring(), inner.series().ring())?;
            return layout.laying_out(&outer.at_pole(&inner)?.ok_or_else(|| misfit(constructor))?);
        }
        (Function, [name, a]) => {
            function(name.to_text()?).ok_or_else(|| misfit(constructor))?(series(a)?)
        }
        (Hadamard, [a, b]) => series(a)?.hadamard(series(b)?),
        (DirichletProduct, [a, b]) => series(a)?.dirichlet_product(series(b)?),
        (Dirichlet, [name, Item::List(operands)]) => dirichlet(name.to_text()?, operands)?,
        (Hypergeometric, [Item::Elements(ring, upper), lower]) => {
            Series::hypergeometric_terms(ring, upper.clone(), lower.to_scalars_of(ring)?)
        }
        (Polylog, [Item::Ring(ring), weight]) => Series::polylog_terms(ring, weight.to_number()?),
        (Euler, [Item::Ring(ring)]) => Series::euler_terms(ring),
        (Theta, [Item::Ring(ring)]) => Series::theta_terms(ring),
        (Pochhammer, [a, q]) => series(a)?.q_pochhammer(series(q)?, None),
        (Constructor::Recurrence, [Item::Elements(ring, initial), coefficients, start]) => {
            let polynomial = |c: &Item| Ok(Poly::trusted(ring.clone(), c.to_scalars_of(ring)?));
            let rule = self::Recurrence::new(coefficients.each(polynomial)?, start.to_number()?)?;
            Series::from_recurrence(&rule, initial.clone())
        }
        (Recursive, [Item::Ring(ring), orders, sides]) => {
            return recursive(ring, &orders.each(Item::to_number)?, sides);
        }
        (Implicit, [Item::Ring(ring), initial, residuals]) => {
            return implicit(ring, initial.each(|terms| terms.to_scalars_of(ring))?, residuals);
        }
        _ => super::several::build(constructor, arguments)?,
    };
    Ok((&made).into())
}

fn function(name: &str) -> Option<fn(&DynSeries) -> DynSeries> {
    macro_rules! methods {
        ($($method:ident)+) => {
            Some(match name {
                $(stringify!($method) => Series::$method,)+
                _ => return None,
            })
        };
    }
    methods!(
        exp log sin cos tan sec sinh cosh tanh sech asin atan asinh atanh
        revert lambert_w euler_transform to_ordinary to_exponential
        j_diagonal j_numerators s_fraction
    )
}

fn dirichlet(name: &str, operands: &[Item]) -> Result<DynSeries> {
    let series = Item::to_any_series;
    Ok(match (name, operands) {
        ("quotient", [a, b]) => series(a)?.dirichlet_quotient(series(b)?),
        ("exp", [a]) => series(a)?.dirichlet_exp(),
        ("log", [a]) => series(a)?.dirichlet_log(),
        ("power", [a, above, below]) => {
            series(a)?.dirichlet_power(above.to_number()?, below.to_number()?)
        }
        ("composition", [a, outer]) => series(a)?.dirichlet_composition(series(outer)?),
        ("substitution", [f, a, b]) => {
            series(f)?.dirichlet_substitution(a.to_number()?, b.to_number()?)
        }
        _ => return Err(misfit(Constructor::Dirichlet)),
    })
}

fn all_series(list: &Item) -> Result<Vec<DynSeries>> {
    list.each(|f| f.to_any_series().cloned())
}

fn recursive(ring: &Dynamic, orders: &[usize], sides: &Item) -> Result<Item> {
    let mut fault = None;
    let write = |unknowns: &[DynSeries]| {
        let all = sides.call(unknowns).and_then(|all| all_series(&all));
        all.map_err(|error| fault = Some(error)).unwrap_or_default()
    };
    let solution = Series::define(ring.clone(), orders, Box::new(write));
    fault.map_or_else(|| Ok(Item::list(&solution)), Err)
}

fn implicit(ring: &Dynamic, initial: Vec<Vec<Scalar>>, residuals: &Item) -> Result<Item> {
    let residuals = residuals.clone();
    let evaluate = move |unknowns: &[DynSeries]| match all_series(&residuals.call(unknowns)?)? {
        values if values.is_empty() => Err(misfit(Constructor::Implicit)),
        values => Ok(values.into_iter().map(Laurent::from).collect()),
    };
    Ok(Item::list(&implicit_solutions(ring.clone(), initial, Arc::new(evaluate))))
}
