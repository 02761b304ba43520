//! The equations that a series satisfies, derived on request from how it was made.
//!
//! The recipes become a formula in symbols over the rational functions; see [`tower`]. The first linear dependency
//! among its powers is a polynomial equation, and that among its derivatives a differential one. This is the method
//! of Salvy and Zimmermann, *GFUN: a Maple package for the manipulation of generating and holonomic functions in one
//! variable*, on the whole formula at once. The ring is a domain whose zero test is exact.

mod allowance;
mod arithmetic;
mod differential;
mod elimination;
mod far;
mod functions;
mod hasten;
pub(crate) mod hermite;
mod interface;
pub(crate) mod minimal;
mod ratio;
mod recurrence;
pub(crate) mod scalars;
mod solutions;
mod sources;
mod span;
mod steps;
mod termwise;
mod tower;
mod value;
mod walk;
mod zero;

pub(crate) use allowance::Allowance;
pub(crate) use arithmetic::{Arithmetic, without_scalar};
pub use differential::DifferentialEquation;
pub(crate) use hasten::start_with;
pub use recurrence::Recurrence;
pub(crate) use recurrence::falling;

use crate::error::{ErrorKind, Result};
use crate::poly::Poly;
use crate::ring::{Internal, Rationals, Ring};
use crate::series::{Origin, Recipe, Series};
use allowance::{Level, unknown};
use minimal::Rows;
use num_bigint::BigInt;
use num_traits::Zero;
use std::sync::atomic::AtomicUsize;
use std::sync::{Mutex, MutexGuard, PoisonError};
use walk::Walk;
use zero::LowestTerm;

/// A polynomial in y that a series is a root of.
#[derive(Clone, Debug)]
pub struct Annihilator<R: Ring> {
    pub rows: Rows<R>,
    pub is_minimal: bool,
}

/// What has been derived of one series.
pub struct Derived<R: Ring> {
    equations: Mutex<Option<Box<Equations<R>>>>,
    /// The request from which its recurrence is next sought.
    pub next_attempt: AtomicUsize,
}

struct Equations<R: Ring> {
    /// `Some(None)` if its formula is not algebraic.
    polynomial: Option<Option<Annihilator<R>>>,
    differential: Option<DifferentialEquation<R>>,
}

impl<R: Ring> Derived<R> {
    pub fn new() -> Derived<R> {
        Derived { equations: Mutex::new(None), next_attempt: AtomicUsize::new(0) }
    }

    fn with<T>(&self, work: impl FnOnce(&mut Equations<R>) -> T) -> T {
        let mut held: MutexGuard<'_, _> =
            self.equations.lock().unwrap_or_else(PoisonError::into_inner);
        work(
            held.get_or_insert_with(|| {
                Box::new(Equations { polynomial: None, differential: None })
            }),
        )
    }
}

/// The derivations over one ring. A ring that has them hands out [`Symbolic`], so they are compiled only for those,
/// and only once for the rings of this crate. No premise is verified.
pub trait Describer<R: Ring>: Sync {
    /// `None` if the formula of the series is not algebraic.
    fn annihilator(&self, f: &Series<R>, allowance: &Allowance) -> Result<Option<Annihilator<R>>>;

    fn minimal_polynomial(&self, f: &Series<R>, allowance: &Allowance) -> Result<Rows<R>>;

    fn differential_equation(
        &self,
        f: &Series<R>,
        allowance: &Allowance,
    ) -> Result<DifferentialEquation<R>>;

    fn lowest_term(&self, f: &Series<R>, allowance: &Allowance) -> Result<LowestTerm<R>>;

    /// See [`hasten::hasten`].
    fn hasten(&self, f: &Series<R>, count: usize) -> Result<usize>;

    /// See [`Series::skip_to`].
    fn far_term(&self, f: &Series<R>, index: &BigInt, most_bits: f64) -> Result<R::Element>;
}

pub struct Symbolic;

impl<R: Ring> Describer<R> for Symbolic {
    fn annihilator(&self, f: &Series<R>, allowance: &Allowance) -> Result<Option<Annihilator<R>>> {
        annihilator(f, allowance)
    }

    fn minimal_polynomial(&self, f: &Series<R>, allowance: &Allowance) -> Result<Rows<R>> {
        let found = annihilator(f, allowance)?.ok_or_else(|| {
            crate::error::error!(Undecided, "undecided: the series is not seen to be algebraic")
        })?;
        if found.is_minimal {
            return Ok(found.rows);
        }
        let rows = minimal::least_multiple(&Arithmetic::new(f.ring(), allowance), found.rows, f)?;
        f.derivations().with(|known| {
            known.polynomial = Some(Some(Annihilator { rows: rows.clone(), is_minimal: true }))
        });
        Ok(rows)
    }

    fn differential_equation(
        &self,
        f: &Series<R>,
        allowance: &Allowance,
    ) -> Result<DifferentialEquation<R>> {
        differential_equation(f, allowance)
    }

    fn lowest_term(&self, f: &Series<R>, allowance: &Allowance) -> Result<LowestTerm<R>> {
        let _level = Level::enter()?;
        let Some((original, describer)) = original(f) else {
            let (mut tower, ratio) = Walk::run(f, allowance)?;
            return tower.lowest_term(ratio);
        };
        let Some((n, c)) = describer.lowest_term(original, allowance)? else { return Ok(None) };
        let c = f.ring().divide(&f.ring().integer(c.numer()), &f.ring().integer(c.denom()));
        Ok(Some((n, c.ok_or_else(|| unknown("it does not lie over its ring"))?)))
    }

    fn hasten(&self, f: &Series<R>, count: usize) -> Result<usize> {
        hasten::hasten(f, count)
    }

    fn far_term(&self, f: &Series<R>, index: &BigInt, most_bits: f64) -> Result<R::Element> {
        far::term(f, index, most_bits)
    }
}

/// The series over Q that this one is, in a ring of characteristic 0.
fn original<R: Ring>(
    f: &Series<R>,
) -> Option<(&Series<Rationals>, &'static dyn Describer<Rationals>)> {
    let Recipe::Other(origin) = f.recipe() else { return None };
    let Origin::Rational(original) = &**origin else { return None };
    Some(original)
        .filter(|_| f.ring().characteristic().is_zero())
        .zip(Rationals.describer(Internal))
}

/// Polynomials with integer coefficients, over another ring.
pub(crate) fn integer_images<R: Ring>(ring: &R, all: &[Poly<Rationals>]) -> Vec<Poly<R>> {
    all.iter().map(|f| f.image(ring.clone(), |c| ring.integer(c.numer()))).collect()
}

#[inline(never)]
fn annihilator<R: Ring>(f: &Series<R>, allowance: &Allowance) -> Result<Option<Annihilator<R>>> {
    if let Some(known) = f.derivations().with(|known| known.polynomial.clone()) {
        return Ok(known);
    }
    let _level = Level::enter()?;
    let rows = match original(f) {
        Some((original, describer)) => describer
            .annihilator(original, allowance)?
            .map(|found| integer_images(f.ring(), &found.rows)),
        None => {
            let (tower, ratio) = Walk::run(f, allowance)?;
            let value = tower.holonomic(&ratio)?;
            tower.is_algebraic(&value).then(|| tower.polynomial(&value)).transpose()?
        }
    };
    let least = |rows: Rows<R>| {
        let factor = minimal::vanishing_factor(&Arithmetic::new(f.ring(), allowance), &rows, f)?;
        Ok(Annihilator { is_minimal: factor.is_some(), rows: factor.unwrap_or(rows) })
    };
    let found = rows.map(least).transpose()?;
    Ok(f.derivations().with(|known| known.polynomial.get_or_insert(found).clone()))
}

#[inline(never)]
fn differential_equation<R: Ring>(
    f: &Series<R>,
    allowance: &Allowance,
) -> Result<DifferentialEquation<R>> {
    if let Some(known) = f.derivations().with(|known| known.differential.clone()) {
        return Ok(known);
    }
    let _level = Level::enter()?;
    let found = match original(f) {
        Some((original, describer)) => {
            describer.differential_equation(original, allowance)?.over(f.ring())
        }
        None => {
            let (mut tower, ratio) = Walk::run(f, allowance)?;
            tower.differential_equation(&tower.holonomic(&ratio)?)?
        }
    };
    Ok(f.derivations().with(|known| known.differential.get_or_insert(found).clone()))
}

fn recurrence<R: Ring>(f: &Series<R>, allowance: &Allowance) -> Result<Recurrence<R>> {
    differential_equation(f, allowance)?.steps().recurrence()?.reduced(allowance)
}

/// The outcome of a derivation that the caller can do without. A fault in the series shows when it is read.
pub(crate) fn unless_stopped<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(stop) if matches!(stop.kind(), ErrorKind::Cancelled | ErrorKind::Budget) => Err(stop),
        outcome => Ok(outcome.ok()),
    }
}
