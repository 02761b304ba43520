//! The derivations themselves. They run over the [boxed](super::boxed) ring.

use super::allowance::{Allowance, Level, unknown};
use super::arithmetic::Arithmetic;
use super::boxed::Boxed;
use super::minimal;
use super::walk::Walk;
use super::zero::LowestTerm;
use super::{Annihilator, Describer, DifferentialEquation, Recurrence, Symbolic, integer_images};
use crate::algebra::poly::content::Rows;
use crate::algebra::ring::{Rationals, Ring};
use crate::engine::series::{Origin, Recipe, Series};
use crate::error::Result;
use num_traits::Zero;

/// The series over Q that this one is, in a ring of characteristic 0.
fn original(f: &Series<Boxed>) -> Option<&Series<Rationals>> {
    let Recipe::Other(origin) = f.recipe() else { return None };
    let Origin::Rational(original) = &**origin else { return None };
    Some(original).filter(|_| f.ring().characteristic().is_zero())
}

#[inline(never)]
pub fn annihilator(f: &Series<Boxed>, allowance: &Allowance) -> Result<Option<Annihilator<Boxed>>> {
    f.derivations().polynomial(|| {
        let _level = Level::enter()?;
        let rows = match original(f) {
            Some(original) => Symbolic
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
    f: &Series<Boxed>,
    allowance: &Allowance,
) -> Result<DifferentialEquation<Boxed>> {
    f.derivations().differential(|| {
        let _level = Level::enter()?;
        if let Some(original) = original(f) {
            return Ok(Symbolic.differential_equation(original, allowance)?.over(f.ring()));
        }
        let (mut tower, ratio) = Walk::run(f, allowance)?;
        tower.differential_equation(&tower.holonomic(&ratio)?)
    })
}

pub fn recurrence(f: &Series<Boxed>, allowance: &Allowance) -> Result<Recurrence<Boxed>> {
    differential_equation(f, allowance)?.steps().recurrence()?.reduced(allowance)
}

#[inline(never)]
pub fn minimal_polynomial(
    f: &Series<Boxed>,
    multiple: Rows<Boxed>,
    allowance: &Allowance,
) -> Result<Rows<Boxed>> {
    minimal::least_multiple(&Arithmetic::new(f.ring(), allowance), multiple, f)
}

#[inline(never)]
pub fn lowest_term(f: &Series<Boxed>, allowance: &Allowance) -> Result<LowestTerm<Boxed>> {
    let _level = Level::enter()?;
    let Some(original) = original(f) else {
        let (mut tower, ratio) = Walk::run(f, allowance)?;
        return tower.lowest_term(ratio);
    };
    let Some((n, c)) = Symbolic.lowest_term(original, allowance)? else { return Ok(None) };
    let c = f.ring().divide(&f.ring().integer(c.numer()), &f.ring().integer(c.denom()));
    Ok(Some((n, c.ok_or_else(|| unknown("it does not lie over its ring"))?)))
}
