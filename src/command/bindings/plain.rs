//! The values that are data, and are saved as they are: rings, exact elements, and polynomials in those.
//!
//! They keep nothing of how they were made. So a loop over them frees each value that it is done with.

use super::value::Content;
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::Integers;
use crate::command::jobs::values::NamedSeries;
use crate::command::rings::{Compound, NamedRing};
use crate::engine::padic::Adic;
use crate::engine::series::Kind;
use num_bigint::BigInt;

/// The ring of the exact elements: for a completion its base, and otherwise itself.
pub fn exact_ring(ring: &NamedRing) -> Dynamic {
    match ring {
        NamedRing::Padic(field) => Dynamic::new(field.base()),
        NamedRing::Local(field) => Dynamic::new(field.base()),
        _ => ring.dynamic(),
    }
}

/// An element as one of the [`exact_ring`], if it was made from one.
pub fn exact(ring: &NamedRing, a: &Scalar) -> Option<Scalar> {
    match ring {
        NamedRing::Padic(_) => a.get::<Adic<Integers>>().exact().cloned().map(Scalar::new),
        NamedRing::Local(_) => a.get::<Adic<Compound>>().exact().cloned().map(Scalar::new),
        _ => Some(a.clone()),
    }
}

/// The inverse of [`exact`].
pub fn included(ring: &NamedRing, a: &Scalar) -> Scalar {
    match ring {
        NamedRing::Padic(field) => Scalar::new(field.element(a.get::<BigInt>().clone())),
        NamedRing::Local(field) => {
            Scalar::new(field.element(a.get::<crate::command::rings::Element>().clone()))
        }
        _ => a.clone(),
    }
}

fn is_exact(ring: &NamedRing, a: &Scalar) -> bool {
    match ring {
        NamedRing::Padic(_) => a.get::<Adic<Integers>>().exact().is_some(),
        NamedRing::Local(_) => a.get::<Adic<Compound>>().exact().is_some(),
        _ => true,
    }
}

/// The stored terms of a polynomial that was given by them, and rests on nothing.
pub fn given_terms(f: &NamedSeries) -> Option<impl Iterator<Item = Scalar>> {
    let (series, shape) = (f.puiseux().series(), f.puiseux().series().shape());
    let is_given = series.is_given()
        && series.kind() == Kind::Polynomial
        && series.stream().len() >= shape.support
        && shape.premise.is_proved()
        && shape.premise.trust().is_empty();
    is_given.then(|| (0..shape.support).map(|n| series.known(n)))
}

pub fn is_plain(content: &Content) -> bool {
    match content {
        Content::Ring(_) => true,
        Content::Element(a) => is_exact(&a.ring, &a.value),
        Content::Series(f)
            if f.ring().forms().is_some() && f.ring().of_coefficients().is_complete() =>
        {
            false
        }
        Content::Series(f) => {
            let ring = f.ring();
            match f.operand().terms() {
                Some((terms, _)) => {
                    !ring.is_complete() || terms.values().all(|c| is_exact(ring, c))
                }
                None => given_terms(f).is_some_and(|mut terms| {
                    !ring.is_complete() || terms.all(|c| is_exact(ring, &c))
                }),
            }
        }
    }
}
