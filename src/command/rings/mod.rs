//! Rings that are chosen at run time.
//!
//! A [`NamedRing`] says which ring it is. A job that needs only ring operations takes its [`Dynamic`], and is compiled
//! once. A job that needs primes is compiled twice: for Z, and for [`Compound`], which stands for every other [`Domain`].

mod compound;
pub(super) mod extension;
mod names;
mod parameters;
mod reader;
#[cfg(feature = "cli")]
mod saved;
pub(super) mod structure;
mod target;
mod word_field;

pub(super) use compound::{Compound, Construction, Element, Form, unwrapped_poly, with};
pub use names::AnyRing;
#[cfg(feature = "cli")]
pub(crate) use saved::codecs;
pub(super) use target::Target;
pub(super) use word_field::WordField;

use crate::algebra::dynamic::Dynamic;
use crate::algebra::field::FiniteField;
use crate::algebra::multivariate::Polynomials;
use crate::algebra::pid::Completion;
use crate::algebra::ring::{BigZmod, Integers, Rationals, Ring, Zmod};
use crate::engine::padic::Qp;
use crate::error::{Error, Result, bail, error};
use num_bigint::BigInt;
use std::any::Any;

/// A ring of coefficients that a user can name.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum NamedRing {
    Integers(Integers),
    Rationals(Rationals),
    /// Z/m, for a modulus that fits a word.
    Words(Zmod),
    /// GF(p), for a prime that fits a word.
    WordField(WordField),
    /// Any other ring of exact values.
    Compound(Compound),
    Padic(Qp),
    /// Any other completion.
    Local(Completion<Compound>),
    /// The forms of a series in several variables, or Laurent polynomials in parameters. Their base is a named ring.
    Several(Polynomials),
}

/// Evaluates the body with `$ring` bound to the ring itself. The body is compiled for each, so it should be short.
macro_rules! with_ring {
    ($named:expr, |$ring:ident| $body:expr) => {
        $crate::command::rings::with_ring!($named, |$ring| $body, |$ring| $body)
    };
    ($named:expr, |$ring:ident| $body:expr, |$several:ident| $otherwise:expr) => {
        match $named {
            NamedRing::Several($several) => $otherwise,
            NamedRing::Integers($ring) => $body,
            NamedRing::Rationals($ring) => $body,
            NamedRing::Words($ring) => $body,
            NamedRing::WordField($ring) => $body,
            NamedRing::Compound($ring) => $body,
            NamedRing::Padic($ring) => $body,
            NamedRing::Local($ring) => $body,
        }
    };
}
pub(super) use with_ring;

/// Evaluates the body with `$field` bound to the ring, or fails if that is no completion.
macro_rules! with_completion {
    ($named:expr, |$field:ident| $body:expr) => {
        match $named {
            NamedRing::Padic($field) => $body,
            NamedRing::Local($field) => $body,
            other => Err(other.lacks_prime()),
        }
    };
}
pub(super) use with_completion;

/// A principal ideal domain that the jobs work over.
pub(super) use crate::text::completed::WithFractions as Domain;

pub(super) fn lacks_primes(work: &str) -> Error {
    error!(Domain, "{work} needs a ring with primes: Z, Q[t], GF(q)[t], Z[i] or Z[w]/(m(w))")
}

impl From<Construction> for NamedRing {
    fn from(construction: Construction) -> NamedRing {
        NamedRing::Compound(Compound::new(construction))
    }
}

impl NamedRing {
    pub const Z: NamedRing = NamedRing::Integers(Integers);
    pub const Q: NamedRing = NamedRing::Rationals(Rationals);

    /// The description of a ring that has the type of one of the variants, or of a [`Dynamic`] that stands for one.
    pub fn of<R: Ring>(ring: &R) -> NamedRing {
        NamedRing::find(ring).expect("a job makes values over named rings only")
    }

    fn find(ring: &dyn Any) -> Option<NamedRing> {
        fn typed<R: Ring>(ring: &dyn Any) -> Option<R> {
            match ring.downcast_ref::<Dynamic>() {
                Some(dynamic) => dynamic.downcast::<R>().cloned(),
                None => ring.downcast_ref().cloned(),
            }
        }
        typed(ring)
            .map(NamedRing::Words)
            .or_else(|| typed(ring).map(NamedRing::Integers))
            .or_else(|| typed(ring).map(NamedRing::Rationals))
            .or_else(|| typed(ring).map(NamedRing::WordField))
            .or_else(|| typed(ring).map(NamedRing::Compound))
            .or_else(|| typed(ring).map(NamedRing::Padic))
            .or_else(|| typed(ring).map(NamedRing::Local))
            .or_else(|| typed(ring).map(NamedRing::Several))
    }

    /// The ring as the jobs compute in it.
    pub fn dynamic(&self) -> Dynamic {
        with_ring!(self, |ring| Dynamic::new(ring))
    }

    pub fn name(&self) -> String {
        with_ring!(self, |ring| ring.name())
    }

    /// Z/m.
    pub fn modular(modulus: BigInt) -> Result<NamedRing> {
        let ring = BigZmod::new(modulus)?;
        Ok(match u64::try_from(ring.modulus()) {
            Ok(word) => NamedRing::Words(Zmod::new(word)?),
            Err(_) => Construction::Modular(ring).into(),
        })
    }

    /// GF(q).
    pub fn finite_field(order: BigInt) -> Result<NamedRing> {
        let field = FiniteField::with_order(order)?;
        Ok(match WordField::of(&field) {
            Some(words) => NamedRing::WordField(words),
            None => Construction::Finite(field).into(),
        })
    }

    /// The same ring in the form on which others are built.
    pub fn to_compound(&self) -> Result<Compound> {
        Ok(Compound::new(match self {
            NamedRing::Integers(_) => Construction::Integers(Integers),
            NamedRing::Rationals(_) => Construction::Rationals(Rationals),
            NamedRing::Words(ring) => Construction::Modular(BigZmod::new(ring.modulus())?),
            NamedRing::WordField(field) => Construction::Finite(field.tower().clone()),
            NamedRing::Compound(ring) => return Ok(ring.clone()),
            NamedRing::Padic(_) | NamedRing::Local(_) => return Err(self.is_not_exact()),
            NamedRing::Several(ring) => bail!(Domain, "no ring is built on {ring:?}"),
        }))
    }

    fn is_not_exact(&self) -> Error {
        error!(Domain, "this needs a ring of exact values, and not {}", self.name())
    }
}
