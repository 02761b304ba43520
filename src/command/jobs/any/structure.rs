//! How a ring is built from a smaller one, and an element from the elements of that.

use super::ring::{AnyElement, Base, Carrier};
use super::value::{Value, record};
use crate::algebra::field::{BaseField, Extension};
use crate::algebra::ring::{Integers, Internal, Rationals, Ring, Table};
use crate::command::rings::{Element, Erased, Form, Held};
use num_rational::BigRational;

pub enum Structure {
    /// Z, Q or Z/m.
    Numbers,
    /// Polynomials in a name, modulo the one with these coefficients if there are any.
    Adjoined {
        base: Erased,
        name: String,
        modulus: Vec<Element>,
    },
    Fractions(Erased),
}

fn erased<E: Form>(all: &[E]) -> Vec<Element> {
    all.iter().cloned().map(E::erase).collect()
}

fn adjoined(base: Held, name: &str, modulus: Vec<Element>) -> Structure {
    Structure::Adjoined { base: Erased::new(base), name: name.into(), modulus }
}

fn of_tower<K: BaseField>(field: &Extension<K>, held: fn(Extension<K>) -> Held) -> Structure
where
    Extension<K>: Ring<Element: Form>,
{
    field.defining_polynomials().pop().map_or(Structure::Numbers, |(name, modulus)| {
        adjoined(held(modulus.ring().clone()), name, erased(modulus.coefficients()))
    })
}

impl Structure {
    pub fn of(ring: &Erased) -> Structure {
        match ring.held() {
            Held::Rationals(_) | Held::Prime(_) | Held::Integers(_) | Held::Modular(_) => {
                Structure::Numbers
            }
            Held::Finite(field) => of_tower(field, Held::Finite),
            Held::NumberField(field) => of_tower(field, Held::NumberField),
            Held::Local(ring) => of_tower(ring.fractions(), Held::NumberField),
            Held::Number(ring) => adjoined(
                Held::Integers(Integers),
                ring.variable(),
                erased(ring.modulus().coefficients()),
            ),
            Held::OverRationals(ring) => {
                adjoined(Held::Rationals(Rationals), ring.variable(), Vec::new())
            }
            Held::OverFinite(ring) => {
                adjoined(Held::Finite(ring.base().clone()), ring.variable(), Vec::new())
            }
            Held::Over(ring) => adjoined(ring.base().held().clone(), ring.variable(), Vec::new()),
            Held::Fractions(field) => Structure::Fractions(field.base().clone()),
        }
    }
}

/// Whether the ring is built on Q.
pub fn has_rationals(ring: &Erased) -> bool {
    match Structure::of(ring) {
        Structure::Numbers => {
            matches!(ring.held(), Held::Rationals(_) | Held::NumberField(_) | Held::Local(_))
        }
        Structure::Adjoined { base, .. } | Structure::Fractions(base) => has_rationals(&base),
    }
}

/// An element of a ring of [`Structure::Numbers`].
pub fn number(a: &Element) -> BigRational {
    match a {
        Element::Integer(n) => n.clone().into(),
        Element::Rational(q) => q.clone(),
        Element::Finite(a) => a.coordinates().first().cloned().unwrap_or_default().into(),
        Element::Algebraic(a) => a.coordinates().first().cloned().unwrap_or_default(),
        _ => unreachable!("an element of another ring"),
    }
}

/// The coefficients over `base` of an element of any other ring, or its numerator and denominator.
pub fn parts(base: &Erased, a: &Element) -> Vec<Element> {
    match (a, base.held()) {
        (Element::Finite(a), Held::Finite(below)) => erased(below.split(below, a).coefficients()),
        (Element::Algebraic(a), Held::NumberField(below)) => {
            erased(below.split(below, a).coefficients())
        }
        (Element::OverIntegers(f), _) => erased(f.coefficients()),
        (Element::OverRationals(f), _) => erased(f.coefficients()),
        (Element::OverFinite(f), _) => erased(f.coefficients()),
        (Element::Over(f), _) => f.coefficients().to_vec(),
        (Element::Fraction(both), _) => both.to_vec(),
        _ => unreachable!("an element of another ring"),
    }
}

pub fn coordinates(a: &AnyElement) -> Value {
    let Base::Other(ring) = &a.ring else { return Value::None };
    match Structure::of(ring) {
        Structure::Numbers => Value::None,
        Structure::Adjoined { base, .. } | Structure::Fractions(base) => {
            parts(&base, a.get(ring)).into_iter().map(|c| base.value(c)).collect()
        }
    }
}

/// The name of a ring, and what it is built from.
pub fn describe(ring: &Base) -> Value {
    let built = match ring {
        Base::Other(ring) => match Structure::of(ring) {
            Structure::Numbers => record!(kind: "numbers"),
            Structure::Fractions(base) => record!(kind: "fractions", base: Base::from(&base)),
            Structure::Adjoined { base, name, modulus } => record! {
                kind: if modulus.is_empty() { "polynomials" } else { "quotient" },
                generator: name,
                modulus: Value::from_iter(modulus.into_iter().map(|c| base.value(c))),
                base: Base::from(&base),
            },
        },
        Base::Padic(field) => {
            record!(kind: "padics", base: Integers.any(), prime: Integers.value(field.prime().clone()))
        }
        Base::Local(field) => {
            let (base, prime) = (field.base().any(), field.base().value(field.prime().clone()));
            match field.base().table(Internal).as_local() {
                Some(local) => record! {
                    kind: "extension",
                    base: base,
                    prime: prime,
                    ground: local.ring.ground().any(),
                    ramification: local.ring.ramification(),
                    residue_degree: local.ring.residue_degree(),
                },
                None => record!(kind: "completion", base: base, prime: prime),
            }
        }
        _ => record!(kind: "numbers"),
    };
    record!(name: ring.name(), characteristic: Value::Integer(ring.characteristic()), built: built)
}
