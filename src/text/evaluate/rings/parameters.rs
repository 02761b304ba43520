//! The parameters and the variables on a detour. The larger ring has them too, so only its numbers need a way back.

use super::erased::ReadableRing;
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::multivariate::{Polynomial, Polynomials};
use crate::algebra::ring::Rationals;
use crate::engine::series::RootRule;
use crate::error::Result;
use crate::text::resolve::plan::Plan;
use std::sync::Arc;

/// Q, or the Laurent polynomials over Q in the constants of a plan.
pub fn over_rationals(plan: &Plan) -> Result<ReadableRing> {
    let (numbers, names) =
        (ReadableRing::new(&Rationals), Vec::from_iter(plan.constants().cloned()));
    if names.is_empty() {
        return Ok(numbers);
    }
    Ok(numbers.under(&Polynomials::laurent(numbers.ring(), names)?))
}

fn root(
    ring: &Dynamic,
    a: &Scalar,
    degree: u32,
    rule: &RootRule<Dynamic>,
) -> Result<Option<Scalar>> {
    let Some(ring) = ring.downcast::<Polynomials>() else { return rule(ring, a, degree) };
    Ok(ring
        .root_by(a.get(), degree, &|c, degree| root(ring.base(), c, degree, rule))?
        .map(Scalar::new))
}

/// A rule for the roots of numbers, as one for polynomials over them too.
pub fn root_rule(rule: RootRule<Dynamic>) -> RootRule<Dynamic> {
    Arc::new(move |ring, a, degree| root(ring, a, degree, &rule))
}

type OfNumber<'a> = &'a dyn Fn(&ReadableRing, &Scalar) -> Result<Scalar>;

/// A Laurent polynomial that has no parameter before this place.
fn of_laurent(
    source: &Polynomials,
    a: &Polynomial,
    place: usize,
    target: &ReadableRing,
    of_number: OfNumber<'_>,
) -> Result<Scalar> {
    if let Some(c) = source.as_constant(a) {
        return of_number(target, &c);
    }
    let columns = source.columns(a, place).into_iter();
    let terms = columns.map(|(e, column)| {
        Ok((e.into(), of_laurent(source, &column, place + 1, target, of_number)?))
    });
    let ring = target.ring();
    ring.sum_of_powers(
        &terms.collect::<Result<Vec<_>>>()?,
        &ring.named_parameter(&source.names()[place])?,
    )
}

fn image(
    source: &Dynamic,
    a: &Scalar,
    target: &ReadableRing,
    of_number: OfNumber<'_>,
) -> Result<Scalar> {
    match (source.downcast::<Polynomials>(), target.forms()) {
        (Some(source), Some(forms)) => {
            let image = |c| image(source.base(), &c, target.of_coefficients(), of_number);
            source.image(a.get(), forms, &image).map(Scalar::new)
        }
        (Some(source), None) => of_laurent(source, a.get(), 0, target, of_number),
        (None, _) => of_number(target, a),
    }
}

/// The map that keeps each parameter and variable, and takes each number into the ring of coefficients by a rule.
pub fn map<F: Fn(&ReadableRing, &Scalar) -> Result<Scalar> + Send + 'static>(
    source: &ReadableRing,
    target: &ReadableRing,
    of_number: F,
) -> impl Fn(Scalar) -> Result<Scalar> + Send + use<F> {
    let (source, target) = (source.ring().clone(), target.clone());
    move |a| image(&source, &a, &target, &of_number)
}
