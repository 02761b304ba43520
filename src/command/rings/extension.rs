//! Extensions of Q_p.
//!
//! A user counts the digits of the coordinates on 1, w, w^2, ..., where the library counts powers of the uniformiser.

use super::{Compound, Construction, Form};
use crate::algebra::pid::{Completion, LocalField, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Internal, Rationals, Ring, Table};
use crate::engine::padic::{Approximation, Qp};
use crate::error::{Result, bail};

/// The precision that gives so many digits.
pub fn precision_for<R: Pid>(completion: &Completion<R>, digits: i64) -> i64 {
    let local = completion.base().table(Internal).as_local();
    local.map_or(digits, |local| local.ring.precision_for(digits))
}

/// The digits that a precision gives.
pub fn digits_at<R: Pid>(completion: &Completion<R>, precision: i64) -> i64 {
    let local = completion.base().table(Internal).as_local();
    local.map_or(precision, |local| local.ring.coordinate_digits(precision))
}

pub fn digits_of<R: Pid>(value: &Approximation<R>) -> i64 {
    digits_at(value.completion(), value.precision())
}

/// The field with a root of the modulus, which prints as `name`.
pub fn adjoin(modulus: &Poly<Qp>, name: &str) -> Result<LocalField> {
    if name == "x" {
        bail!(Domain, "x is kept for the variable; write the modulus in w");
    }
    modulus.coefficients().iter().try_for_each(|c| c.refined(0).map(drop))?;
    let Some([exact]) = modulus.ring().cleared([modulus])? else {
        bail!(Domain, "the coefficients of a modulus must be rational numbers");
    };
    modulus.ring().extension(&exact.image(Rationals, |c| Rationals.integer(c)), name)
}

/// The same field in the form that the jobs are compiled for.
pub fn wrapped(field: &LocalField) -> Result<Completion<Compound>> {
    let ring = Compound::new(Construction::Local(field.base().clone()));
    Completion::new(ring, field.prime().clone().wrap())
}
