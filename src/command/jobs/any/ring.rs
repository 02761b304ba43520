//! The six rings that lazy values are compiled for, and their elements.

use super::series::AnySeries;
use super::structure::{self, Structure};
use super::value::Value;
use super::{Call, inclusion};
use crate::algebra::field::{Algebraic, BaseField, Extension};
use crate::algebra::pid::{Completion, NumberRing};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, Rationals, Ring, Zmod, primes};
use crate::command::AnyRing;
use crate::command::rings::{Choice, Erased, Form, Held, restored_poly};
use crate::engine::padic::{Adic, Qp};
use crate::error::{Result, bail, error};
use crate::text::Readable;
use crate::text::completed::WithFractions;
use crate::{BigInt, BigRational, FiniteField};
use std::any::Any;
use std::sync::Arc;

#[derive(Clone, PartialEq)]
pub(super) enum Base {
    Integers(Integers),
    Rationals(Rationals),
    Words(Zmod),
    Other(Erased),
    Padic(Qp),
    Local(Completion<Erased>),
}

/// Evaluates the body with `$ring` bound to the ring, if it is one of those listed.
macro_rules! with_ring {
    ($base:expr, |$ring:ident| $body:expr) => {
        with_ring!($base, [Integers Rationals Words Other Padic Local], |$ring| $body)
    };
    ($base:expr, [$($name:ident)+], |$ring:ident| $body:expr $(, $otherwise:expr)?) => {
        match $base {
            $(Base::$name($ring) => $body,)+
            $(_ => $otherwise,)?
        }
    };
}

/// The same for work that needs a completion.
macro_rules! with_completion {
    ($base:expr, |$field:ident| $body:expr) => {
        with_ring!($base, [Padic Local], |$field| $body, Err($base.lacks_prime()))
    };
}
pub(super) use {with_completion, with_ring};

/// One of the rings of [`Base`].
pub trait Carrier: Readable {
    fn any(&self) -> Base;

    /// An element of Z, Q or Z/m is a plain number, and any other a handle.
    fn value(&self, a: Self::Element) -> Value {
        AnyElement::new(self, a).into()
    }
}

impl Carrier for Integers {
    fn any(&self) -> Base {
        Base::Integers(Integers)
    }
    fn value(&self, a: BigInt) -> Value {
        Value::Integer(a)
    }
}

impl Carrier for Rationals {
    fn any(&self) -> Base {
        Base::Rationals(Rationals)
    }
    fn value(&self, a: BigRational) -> Value {
        Value::Fraction(a)
    }
}

impl Carrier for Zmod {
    fn any(&self) -> Base {
        Base::Words(*self)
    }
    fn value(&self, a: u64) -> Value {
        Value::Integer(a.into())
    }
}

impl Carrier for Erased {
    fn any(&self) -> Base {
        Base::Other(self.clone())
    }
    fn value(&self, a: Self::Element) -> Value {
        match Structure::of(self) {
            Structure::Numbers if structure::has_rationals(self) => {
                Value::Fraction(structure::number(&a))
            }
            Structure::Numbers => Value::number(structure::number(&a)),
            _ => AnyElement::new(self, a).into(),
        }
    }
}

impl Carrier for Qp {
    fn any(&self) -> Base {
        Base::Padic(self.clone())
    }
}

impl Carrier for Completion<Erased> {
    fn any(&self) -> Base {
        Base::Local(self.clone())
    }
}

/// Each of Z, Q and Z/m has one form, whatever it was called.
impl From<&Erased> for Base {
    fn from(ring: &Erased) -> Base {
        if !matches!(Structure::of(ring), Structure::Numbers) {
            return ring.any();
        }
        match Choice::modular(ring.characteristic()) {
            Ok(Choice::Words(words)) => words.any(),
            Ok(Choice::Other(ring)) => ring.any(),
            _ if structure::has_rationals(ring) => Rationals.any(),
            _ => Integers.any(),
        }
    }
}

impl From<&Choice> for Base {
    fn from(choice: &Choice) -> Base {
        match choice {
            Choice::Integers => Integers.any(),
            Choice::Rationals => Rationals.any(),
            Choice::Words(ring) => ring.any(),
            Choice::Other(ring) => ring.into(),
        }
    }
}

impl Base {
    pub fn name(&self) -> String {
        with_ring!(self, |ring| ring.name())
    }

    pub fn characteristic(&self) -> BigInt {
        with_ring!(self, |ring| ring.characteristic())
    }

    pub fn is_complete(&self) -> bool {
        matches!(self, Base::Padic(_) | Base::Local(_))
    }

    pub fn lacks_prime(&self) -> crate::Error {
        error!(Domain, "this needs a completion such as Q_p, and not {}; give a prime", self.name())
    }

    /// The ring as a command takes it. A prime modulus gives a field, whose polynomials have primes.
    pub fn choice(&self) -> Result<Choice> {
        Ok(match self {
            Base::Integers(_) => Choice::Integers,
            Base::Rationals(_) => Choice::Rationals,
            Base::Words(ring) if primes::is_prime(&ring.characteristic())? => {
                Held::Finite(FiniteField::with_order(ring.modulus())?).into()
            }
            Base::Words(ring) => Choice::Words(*ring),
            Base::Other(ring)
                if let Held::Modular(large) = ring.held()
                    && primes::is_prime(large.modulus())? =>
            {
                Held::Finite(FiniteField::with_order(large.modulus().clone())?).into()
            }
            Base::Other(ring) => Choice::Other(ring.clone()),
            _ => bail!(Domain, "this needs a ring of exact values, and not {}", self.name()),
        })
    }

    pub fn element(&self, value: &Value) -> Result<Value> {
        with_ring!(self, |ring| Ok(ring.value(inclusion::element(ring, value)?)))
    }

    /// The same as a handle, which keeps its ring even if it is a plain number.
    pub fn typed_element(&self, value: &Value) -> Result<Value> {
        with_ring!(self, |ring| Ok(AnyElement::new(ring, inclusion::element(ring, value)?).into()))
    }
}

pub fn named(name: &str) -> Result<Value> {
    Ok(Base::from(&name.parse::<AnyRing>()?.0).into())
}

pub fn modular(modulus: &BigInt) -> Result<Value> {
    Ok(Base::from(&Choice::modular(modulus.clone())?).into())
}

pub fn fractions(base: &Base) -> Result<Value> {
    Ok(Value::from(match base {
        Base::Integers(_) => Rationals.any(),
        Base::Other(ring) if ring.is_principal() => ring.fractions().any(),
        _ => return Err(super::super::lacks_primes("a field of fractions")),
    }))
}

fn extended<K: BaseField>(
    field: &Extension<K>,
    modulus: &Poly<Erased>,
    name: &str,
) -> Result<Extension<K>>
where
    Extension<K>: Ring<Element = Algebraic<K>>,
    Algebraic<K>: Form,
{
    field.extend(&restored_poly(field, modulus), name)
}

/// Z or a field, with a root of the modulus.
pub fn extension(call: &Call, base: &Base, modulus: &AnySeries) -> Result<Value> {
    let name = generator_name(modulus);
    if with_ring!(base, |ring| ring.constant(name).is_some()) {
        bail!(Domain, "{name} is a constant of {} already", base.name());
    }
    let field = match base.choice()? {
        Choice::Integers => {
            let ring = NumberRing::new(&modulus.polynomial(&Integers, &call.limits)?, name)?;
            return Ok(Erased::new(Held::Number(ring)).any().into());
        }
        Choice::Rationals => Erased::new(Held::NumberField(Extension::new(Rationals))),
        Choice::Other(ring) => ring,
        Choice::Words(_) => return Err(cannot_extend(base)),
    };
    let held = match field.held() {
        Held::Finite(own) => {
            Held::Finite(extended(own, &modulus.polynomial(&field, &call.limits)?, name)?)
        }
        Held::NumberField(own) => {
            Held::NumberField(extended(own, &modulus.polynomial(&field, &call.limits)?, name)?)
        }
        _ => return Err(cannot_extend(base)),
    };
    Ok(Erased::new(held).any().into())
}

/// A modulus in x, or in no name, has the root w.
pub fn generator_name(modulus: &AnySeries) -> &str {
    modulus.variable().name.as_deref().filter(|name| *name != "x").unwrap_or("w")
}

fn cannot_extend(base: &Base) -> crate::Error {
    error!(
        Domain,
        "a root is adjoined to Z, Q_p, a number field or a finite field, and not to {}",
        base.name()
    )
}

pub fn completion(base: &Base, prime: &Value) -> Result<Value> {
    Ok(Value::from(match base {
        Base::Integers(_) => Qp::with_prime(inclusion::element(&Integers, prime)?)?.any(),
        Base::Other(ring) if ring.is_principal() => {
            Completion::new(ring.clone(), inclusion::element(ring, prime)?)?.any()
        }
        _ => return Err(super::super::lacks_primes("a completion")),
    }))
}

/// An element with its ring.
#[derive(Clone)]
pub(super) struct AnyElement {
    pub ring: Base,
    element: Arc<dyn Any + Send + Sync>,
}

impl AnyElement {
    pub fn new<R: Carrier>(ring: &R, element: R::Element) -> AnyElement {
        AnyElement { ring: ring.any(), element: Arc::new(element) }
    }

    /// The element, given the ring that `self.ring` holds.
    pub fn get<R: Carrier>(&self, _: &R) -> &R::Element {
        self.element.downcast_ref().expect("an element has the type of its ring")
    }

    /// Whether it is zero by the way it was made. Nothing is computed.
    pub fn is_plain_zero(&self) -> bool {
        with_ring!(&self.ring, |ring| ring.is_zero(self.get(ring)))
    }

    pub fn is_zero(&self) -> Result<bool> {
        with_ring!(&self.ring, |ring| ring.try_is_zero(self.get(ring)))
    }
}

/// A value of a completion as a handle.
pub fn adic<R: crate::Pid>(a: Adic<R>) -> Value
where
    Completion<R>: Carrier<Element = Adic<R>>,
{
    a.completion().clone().value(a)
}
