//! The equations that a series satisfies, derived on request from how it was made.
//!
//! The recipes become a formula in symbols over the rational functions; see [`tower`]. The first linear dependency
//! among its powers is a polynomial equation, and that among its derivatives a differential one. This is the method
//! of Salvy and Zimmermann, *GFUN: a Maple package for the manipulation of generating and holonomic functions in one
//! variable*, on the whole formula at once. The ring is a domain whose zero test is exact.

mod allowance;
mod arithmetic;
mod boxed;
mod derive;
mod differential;
mod elimination;
mod far;
mod functions;
mod hasten;
pub(crate) mod hermite;
mod interface;
pub(crate) mod minimal;
mod mirror;
mod ratio;
mod recurrence;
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
pub(crate) use arithmetic::Arithmetic;
pub use differential::DifferentialEquation;
pub(crate) use hasten::start_with;
pub use recurrence::Recurrence;
pub(crate) use recurrence::falling;

use crate::algebra::poly::Poly;
use crate::algebra::poly::content::Rows;
use crate::algebra::ring::{Rationals, Ring};
use crate::engine::lazy::Stream;
use crate::engine::series::Series;
use crate::error::{ErrorKind, Result, error};
use boxed::{boxed_polys, opened_polys};

use mirror::mirror;
use std::fmt;
use std::sync::atomic::AtomicUsize;
use std::sync::{Mutex, MutexGuard, PoisonError};
use steps::Steps;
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

    fn polynomial(
        &self,
        derive: impl FnOnce() -> Result<Option<Annihilator<R>>>,
    ) -> Result<Option<Annihilator<R>>> {
        let found = self.with(|known| known.polynomial.clone()).map_or_else(derive, Ok)?;
        Ok(self.with(|known| known.polynomial.get_or_insert(found).clone()))
    }

    fn differential(
        &self,
        derive: impl FnOnce() -> Result<DifferentialEquation<R>>,
    ) -> Result<DifferentialEquation<R>> {
        let found = self.with(|known| known.differential.clone()).map_or_else(derive, Ok)?;
        Ok(self.with(|known| known.differential.get_or_insert(found).clone()))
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

/// The derivations over one ring. A ring that has them hands out [`Symbolic`], so that the way to the boxed ring is
/// compiled only for those. No premise is verified.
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

    /// Appends terms as far as a homogeneous recurrence fixes them.
    fn follow(&self, following: Following<'_, R>) -> Result<()>;
}

/// The terms of some [`Steps`], and the memo that they are to bring to a length.
pub struct Following<'a, R: Ring> {
    pub(crate) terms: Vec<(usize, Poly<R>)>,
    pub(crate) own: &'a Stream<R::Element>,
    pub(crate) target: usize,
}

impl<R: Ring> fmt::Debug for Following<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Following")
    }
}

pub struct Symbolic;

impl<R: Ring> Describer<R> for Symbolic {
    fn annihilator(&self, f: &Series<R>, allowance: &Allowance) -> Result<Option<Annihilator<R>>> {
        f.derivations().polynomial(|| {
            let found = derive::annihilator(&mirror(f, allowance)?, allowance)?;
            Ok(found.map(|Annihilator { rows, is_minimal }| Annihilator {
                rows: opened_polys(f.ring(), &rows),
                is_minimal,
            }))
        })
    }

    fn minimal_polynomial(&self, f: &Series<R>, allowance: &Allowance) -> Result<Rows<R>> {
        let found = self.annihilator(f, allowance)?.ok_or_else(|| {
            error!(Undecided, "undecided: the series is not seen to be algebraic")
        })?;
        if found.is_minimal {
            return Ok(found.rows);
        }
        let copy = mirror(f, allowance)?;
        let rows = opened_polys(
            f.ring(),
            &derive::minimal_polynomial(&copy, boxed_polys(copy.ring(), &found.rows), allowance)?,
        );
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
        f.derivations().differential(|| {
            Ok(derive::differential_equation(&mirror(f, allowance)?, allowance)?.opened(f.ring()))
        })
    }

    fn lowest_term(&self, f: &Series<R>, allowance: &Allowance) -> Result<LowestTerm<R>> {
        Ok(derive::lowest_term(&mirror(f, allowance)?, allowance)?
            .map(|(n, c)| (n, c.opened::<R::Element>().clone())))
    }

    fn hasten(&self, f: &Series<R>, count: usize) -> Result<usize> {
        hasten::hasten(f, count)
    }

    fn follow(&self, following: Following<'_, R>) -> Result<()> {
        let Following { terms, own, target } = following;
        Steps { terms, right: Vec::new() }.extend(own, target, &[]).map(drop)
    }
}

/// Polynomials with integer coefficients, over another ring.
pub(crate) fn integer_images<R: Ring>(ring: &R, all: &[Poly<Rationals>]) -> Vec<Poly<R>> {
    all.iter().map(|f| f.image(ring.clone(), |c| ring.integer(c.numer()))).collect()
}

/// The outcome of a derivation that the caller can do without. A fault in the series shows when it is read.
pub(crate) fn unless_stopped<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(stop) if matches!(stop.kind(), ErrorKind::Cancelled | ErrorKind::Budget) => Err(stop),
        outcome => Ok(outcome.ok()),
    }
}
