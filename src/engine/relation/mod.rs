//! The equations that a series satisfies, derived on request from how it was made.
//!
//! The operations become a formula in symbols over the rational functions; see [`tower`]. The first linear dependency
//! among its powers is a polynomial equation, and that among its derivatives a differential one. This is the method
//! of Salvy and Zimmermann, *GFUN: a Maple package for the manipulation of generating and holonomic functions in one
//! variable*, on the whole formula at once. The ring is a domain whose zero test is exact.

mod allowance;
mod arithmetic;
mod derive;
mod differential;
mod far;
pub(crate) mod formula;
pub(crate) mod hermite;
mod interface;
pub(crate) mod minimal;
mod recurrence;
mod sources;
mod steps;
mod takeover;
mod working_copy;

pub(crate) use allowance::Allowance;
pub(crate) use arithmetic::Arithmetic;
pub use differential::DifferentialEquation;
pub use recurrence::Recurrence;
pub(crate) use recurrence::falling;
pub(crate) use steps::Steps;

use crate::algebra::dynamic::Dynamic;
use crate::algebra::poly::Poly;
use crate::algebra::poly::content::Rows;
use crate::algebra::ring::{Rationals, Ring};
use crate::engine::series::{DynSeries, Series};
use crate::error::{ErrorKind, Result, error};

use formula::zero::LowestTerm;
use std::sync::atomic::AtomicUsize;
use std::sync::{Mutex, MutexGuard, PoisonError};
use working_copy::working_copy;

/// A polynomial in y that a series is a root of.
#[derive(Clone, Debug)]
pub struct Annihilator<R: Ring> {
    pub rows: Rows<R>,
    pub is_minimal: bool,
}

/// What has been derived of one series.
pub struct Derived {
    equations: Mutex<Option<Box<Equations>>>,
    /// The request from which its recurrence is next sought.
    pub next_attempt: AtomicUsize,
}

struct Equations {
    /// `Some(None)` if its formula is not algebraic.
    polynomial: Option<Option<Annihilator<Dynamic>>>,
    differential: Option<DifferentialEquation<Dynamic>>,
}

impl Derived {
    pub fn new() -> Derived {
        Derived { equations: Mutex::new(None), next_attempt: AtomicUsize::new(0) }
    }

    fn polynomial(
        &self,
        derive: impl FnOnce() -> Result<Option<Annihilator<Dynamic>>>,
    ) -> Result<Option<Annihilator<Dynamic>>> {
        let found = self.with(|known| known.polynomial.clone()).map_or_else(derive, Ok)?;
        Ok(self.with(|known| known.polynomial.get_or_insert(found).clone()))
    }

    fn differential(
        &self,
        derive: impl FnOnce() -> Result<DifferentialEquation<Dynamic>>,
    ) -> Result<DifferentialEquation<Dynamic>> {
        let found = self.with(|known| known.differential.clone()).map_or_else(derive, Ok)?;
        Ok(self.with(|known| known.differential.get_or_insert(found).clone()))
    }

    fn with<T>(&self, work: impl FnOnce(&mut Equations) -> T) -> T {
        let mut held: MutexGuard<'_, _> =
            self.equations.lock().unwrap_or_else(PoisonError::into_inner);
        work(
            held.get_or_insert_with(|| {
                Box::new(Equations { polynomial: None, differential: None })
            }),
        )
    }
}

/// The way to the equations of a series over a domain; see [`Series::describer`]. No premise is verified.
#[derive(Clone, Copy)]
pub struct Describer;

fn typed_rows<R: Ring>(ring: &R, rows: &[Poly<Dynamic>]) -> Rows<R> {
    rows.iter().map(|f| f.typed(ring)).collect()
}

impl Describer {
    /// A polynomial equation; `None` if the formula of the series is not algebraic.
    pub fn annihilator<R: Ring>(
        self,
        f: &Series<R>,
        allowance: &Allowance,
    ) -> Result<Option<Annihilator<R>>> {
        let found = f.erased().kept_annihilator(allowance)?;
        Ok(found.map(|found| Annihilator {
            rows: typed_rows(f.ring(), &found.rows),
            is_minimal: found.is_minimal,
        }))
    }

    pub fn minimal_polynomial<R: Ring>(
        self,
        f: &Series<R>,
        allowance: &Allowance,
    ) -> Result<Rows<R>> {
        Ok(typed_rows(f.ring(), &f.erased().kept_minimal_polynomial(allowance)?))
    }

    pub fn differential_equation<R: Ring>(
        self,
        f: &Series<R>,
        allowance: &Allowance,
    ) -> Result<DifferentialEquation<R>> {
        let DifferentialEquation { coefficients, right } =
            f.erased().kept_differential_equation(allowance)?;
        Ok(DifferentialEquation {
            coefficients: typed_rows(f.ring(), &coefficients),
            right: right.typed(f.ring()),
        })
    }

    pub fn lowest_term(self, f: &DynSeries, allowance: &Allowance) -> Result<LowestTerm<Dynamic>> {
        derive::lowest_term(&working_copy(f, allowance)?, allowance)
    }
}

/// Each derivation runs on a [`working_copy`] of the series, and the series keeps the result.
impl DynSeries {
    fn kept_annihilator(&self, allowance: &Allowance) -> Result<Option<Annihilator<Dynamic>>> {
        self.node()
            .equations
            .polynomial(|| derive::annihilator(&working_copy(self, allowance)?, allowance))
    }

    fn kept_minimal_polynomial(&self, allowance: &Allowance) -> Result<Rows<Dynamic>> {
        let found = self.kept_annihilator(allowance)?.ok_or_else(|| {
            error!(Undecided, "undecided: the series is not seen to be algebraic")
        })?;
        if found.is_minimal {
            return Ok(found.rows);
        }
        let rows =
            derive::minimal_polynomial(&working_copy(self, allowance)?, found.rows, allowance)?;
        let minimal = Annihilator { rows: rows.clone(), is_minimal: true };
        self.node().equations.with(|known| known.polynomial = Some(Some(minimal)));
        Ok(rows)
    }

    fn kept_differential_equation(
        &self,
        allowance: &Allowance,
    ) -> Result<DifferentialEquation<Dynamic>> {
        self.node().equations.differential(|| {
            derive::differential_equation(&working_copy(self, allowance)?, allowance)
        })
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
