//! The derivations themselves. They run on a [working copy](super::working_copy) of the series.

use super::allowance::{Allowance, Level, unknown};
use super::arithmetic::Arithmetic;
use super::formula::walk::Walk;
use super::formula::zero::LowestTerm;
use super::{Annihilator, DifferentialEquation, Recurrence, integer_images};
use super::{Describer, minimal};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::poly::content::Rows;
use crate::algebra::ring::{Rationals, Ring};
use crate::engine::series::{DynSeries, Origin, Series};
use crate::error::Result;
use num_rational::BigRational;
use num_traits::Zero;

/// The series over Q that this one is, in a ring of characteristic 0.
fn original(f: &DynSeries) -> Option<&Series<Rationals>> {
    let Origin::Rational(original) = f.origin()? else { return None };
    Some(original).filter(|_| f.ring().characteristic().is_zero())
}

#[inline(never)]
pub fn annihilator(f: &DynSeries, allowance: &Allowance) -> Result<Option<Annihilator<Dynamic>>> {
    f.node().equations.polynomial(|| {
        let _level = Level::enter()?;
        let rows = match original(f) {
            Some(original) => Describer
                .annihilator(original, allowance)?
                .map(|found| integer_images(f.ring(), &found.rows)),
            None => {
                let (tower, ratio) = Walk::run(f, allowance)?;
                let value = tower.holonomic(&ratio)?;
                tower.is_algebraic(&value).then(|| tower.polynomial(&value)).transpose()?
            }
        };
        let Some(rows) = rows else { return Ok(None) };
        let factor = minimal::vanishing_factor(&Arithmetic::new(f.ring(), allowance), &rows, f)?;
        Ok(Some(Annihilator { is_minimal: factor.is_some(), rows: factor.unwrap_or(rows) }))
    })
}

#[inline(never)]
pub fn differential_equation(
    f: &DynSeries,
    allowance: &Allowance,
) -> Result<DifferentialEquation<Dynamic>> {
    f.node().equations.differential(|| {
        let _level = Level::enter()?;
        if let Some(original) = original(f) {
            return Ok(Describer.differential_equation(original, allowance)?.over(f.ring()));
        }
        let (mut tower, ratio) = Walk::run(f, allowance)?;
        tower.differential_equation(&tower.holonomic(&ratio)?)
    })
}

pub fn recurrence(f: &DynSeries, allowance: &Allowance) -> Result<Recurrence<Dynamic>> {
    differential_equation(f, allowance)?.steps().recurrence()?.reduced(allowance)
}

#[inline(never)]
pub fn minimal_polynomial(
    f: &DynSeries,
    multiple: Rows<Dynamic>,
    allowance: &Allowance,
) -> Result<Rows<Dynamic>> {
    minimal::least_multiple(&Arithmetic::new(f.ring(), allowance), multiple, f)
}

#[inline(never)]
pub fn lowest_term(f: &DynSeries, allowance: &Allowance) -> Result<LowestTerm<Dynamic>> {
    let _level = Level::enter()?;
    let Some(original) = original(f) else {
        let (mut tower, ratio) = Walk::run(f, allowance)?;
        return tower.lowest_term(ratio);
    };
    let Some((n, c)) = Describer.lowest_term(&original.erased(), allowance)? else {
        return Ok(None);
    };
    let c: &BigRational = c.get();
    let c = f.ring().divide(&f.ring().integer(c.numer()), &f.ring().integer(c.denom()));
    Ok(Some((n, c.ok_or_else(|| unknown("it does not lie over its ring"))?)))
}
