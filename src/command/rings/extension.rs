//! Extensions of Q_p.
//!
//! A user counts the digits of the coordinates on 1, w, w^2, ..., where the library counts powers of the uniformiser.

use super::{Compound, Construction, Form, unwrapped_poly};
use crate::algebra::pid::{Completion, LocalField, LocalRing, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Internal, Rationals, Ring, Table};
use crate::engine::padic::{Adic, Approximation, Qp};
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

/// The modulus as a polynomial over the base ring, up to a scalar.
fn exact<R: Pid>(modulus: &Poly<Completion<R>>, name: &str, numbers: &str) -> Result<Poly<R>> {
    if name == "x" {
        bail!(Domain, "x is kept for the variable; write the modulus in w");
    }
    modulus.coefficients().iter().try_for_each(|c| c.refined(0).map(drop))?;
    match modulus.ring().cleared([modulus])? {
        Some([exact]) => Ok(exact),
        None => bail!(Domain, "the coefficients of a modulus must be {numbers}"),
    }
}

/// The field with a root of the modulus, which prints as `name`.
pub fn adjoin(modulus: &Poly<Qp>, name: &str) -> Result<LocalField> {
    let exact = exact(modulus, name, "rational numbers")?;
    modulus.ring().extension(&exact.image(Rationals, |c| Rationals.integer(c)), name)
}

/// The same over an extension.
pub fn adjoin_again(modulus: &Poly<Completion<Compound>>, name: &str) -> Result<LocalField> {
    let field = unwrapped(modulus.ring())?;
    let exact = exact(modulus, name, "rational expressions in the generators")?;
    field.extension(&unwrapped_poly(field.base().fractions(), &exact), name)
}

/// The same field in the form that the jobs are compiled for.
pub fn wrapped(field: &LocalField) -> Result<Completion<Compound>> {
    let ring = Compound::new(Construction::Local(field.base().clone()));
    Completion::new(ring, field.prime().clone().wrap())
}

/// Undoes [`wrapped`].
pub fn unwrapped(field: &Completion<Compound>) -> Result<LocalField> {
    match field.base().construction() {
        Construction::Local(ring) => {
            Completion::new(ring.clone(), Form::take(field.prime().clone()))
        }
        _ => bail!(Domain, "this needs an extension of Q_p, and not {field:?}"),
    }
}

/// The same value in another form of its field.
fn recast<R: Pid, S: Pid>(
    a: &Adic<R>,
    field: &Completion<S>,
    map: fn(&R::Element) -> S::Element,
) -> Adic<S> {
    if let Ok(Some(parts)) = a.read_fraction() {
        return field.ratio(parts.each_ref().map(map));
    }
    let (a, place, trust) = (a.clone(), field.clone(), a.trust().clone());
    Adic::computed(field, move |target| {
        let known = a.approximate_at_most(target)?;
        Ok(Approximation::new(&place, map(known.unit()), known.floor(), known.precision()))
    })
    .trusting(&trust)
}

pub fn wrapped_value(a: &Adic<LocalRing>) -> Result<Adic<Compound>> {
    Ok(recast(a, &wrapped(a.completion())?, |c| c.clone().wrap()))
}

pub fn unwrapped_value(a: &Adic<Compound>) -> Result<Adic<LocalRing>> {
    Ok(recast(a, &unwrapped(a.completion())?, |c| Form::take(c.clone())))
}
