//! Norm, trace and Frobenius in an extension of Q_p, each with its value in the extension.
//!
//! Conjugates have one valuation. So an error of absolute precision k stays one in a trace, and an error of
//! relative precision k stays one in a norm. A value in a subfield is then known up to the next multiple of the
//! ramification index over that.

use crate::algebra::pid::{AsLocal, Completion, Lifter, LocalRing, Number, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Internal, Ring, Table, power};
use crate::engine::padic::{Adic, Analytic, Approximation, Outcome, operand};
use crate::engine::padic::{Function, Rule};
use crate::error::{Result, bail, error};

fn local<R: Pid>(place: &Completion<R>) -> Result<AsLocal<'_, R::Element>> {
    place.base().table(Internal).as_local().ok_or_else(|| {
        error!(Domain, "norm, trace and frobenius need Q_p or an extension of it, not {place:?}")
    })
}

/// The function of a value, which in Q_p is the value itself.
pub fn of<R: Pid>(a: &Adic<R>, function: impl FnOnce(&Adic<R>) -> Result<Adic<R>>) -> Adic<R> {
    let place = a.completion();
    if place.is_qp() { a.clone() } else { function(a).unwrap_or_else(|error| place.failed(error)) }
}

/// A norm or a trace of an exact number.
pub(super) fn form(function: Analytic, ring: &LocalRing, a: &Number) -> Result<Number> {
    match function {
        Analytic::Norm => ring.norm(a),
        Analytic::RelativeNorm => ring.relative_norm(a),
        Analytic::RelativeTrace => Ok(ring.relative_trace(a)),
        _ => Ok(ring.trace(a)),
    }
}

pub fn symmetric<R: Pid>(a: &Adic<R>, function: Analytic) -> Result<Adic<R>> {
    let (place, own) = (a.completion(), local(a.completion())?);
    Ok(match a.exact() {
        Some(exact) => place.number(&own, &form(function, own.ring, (own.of)(exact))?),
        None => a.apply(Function::Analytic(function)),
    })
}

/// The precision follows from the degree of the function as a form in the conjugates. The value is given in `place`: the
/// field of the argument, or the subfield that it lies in.
pub(in crate::engine::padic) fn symmetric_rule<R: Pid>(
    value: Adic<R>,
    function: Analytic,
    place: Completion<R>,
) -> Result<Rule<R>> {
    let ring = local(value.completion())?.ring;
    let e = ring.ramification() as i64;
    let relative = e / ring.below().map_or(1, LocalRing::ramification) as i64;
    let (degree, step) = match function {
        Analytic::Norm => (ring.degree() as i64, e),
        Analytic::RelativeNorm => (ring.relative_degree() as i64, relative),
        Analytic::RelativeTrace => (1, relative),
        _ => (1, e),
    };
    let scale = e / local(&place)?.ring.ramification() as i64;
    Ok(Box::new(move |target, _| {
        let own = local(value.completion())?;
        // The floor of a zero rises with each digit that is read.
        let floor = operand!(value, 0).floor().min((target * scale).div_euclid(degree));
        let needed = (target * scale - (degree - 1) * floor).max(floor + 1);
        let known = operand!(value, needed).canonical(needed);
        let image = form(function, own.ring, &known.number(&own))?;
        let precision = known.precision() + (degree - 1) * known.floor();
        let precision = (precision + step - 1).div_euclid(step) * step / scale;
        Ok(Outcome::Value(Approximation::of_number(&place, &local(&place)?, &image, precision)))
    }))
}

pub fn frobenius<R: Pid>(a: &Adic<R>) -> Result<Adic<R>> {
    let place = a.completion();
    if local(place)?.ring.ramification() > 1 {
        bail!(Domain, "frobenius needs an unramified field, and {place:?} is ramified");
    }
    Ok(a.apply(Function::Analytic(Analytic::Frobenius)))
}

/// An integer of the field is a polynomial in θ, whose image is the conjugate that is θ^p modulo p.
pub(in crate::engine::padic) fn frobenius_rule<R: Pid>(value: Adic<R>) -> Result<Rule<R>> {
    let (place, own) = (value.completion().clone(), local(value.completion())?);
    let (ring, degree) = (own.ring, own.ring.residue_degree());
    let in_unit = |place: &Completion<R>, own: &AsLocal<'_, R::Element>, a: &Number| {
        let coordinates = own.ring.coordinates(a).into_iter();
        let coefficients = coordinates.map(|q| (own.to)(own.ring.rational(&q)));
        Poly::trusted(place.base().clone(), coefficients.collect())
    };
    let (unit, one) = (&ring.generators().unit, Poly::one(place.base().clone()));
    let minimal = one.shift(degree) - in_unit(&place, &own, &ring.pow(unit, degree as u64));
    let first = place.modulo(1);
    let start = power(&(own.to)(unit.clone()), ring.ground().prime(), |a, b| first.mul(a, b));
    let mut lifter = Lifter::coprime(&place, &minimal, one.shift(1) - one.scale(&start))?;
    Ok(Box::new(move |target, _| {
        let own = local(&place)?;
        let known = operand!(value, target).canonical(target);
        let modular = place.modulo(known.width());
        let factor = lifter.lift_exact(&place, &minimal, known.width().max(1))?;
        let polynomial = modular.reduce_poly(&in_unit(&place, &own, (own.of)(known.unit())));
        let image = polynomial.evaluate(&modular.neg(&factor.coefficient(0)));
        Ok(Outcome::Value(Approximation::new(&place, image, known.floor(), known.precision())))
    }))
}
