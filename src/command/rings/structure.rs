//! How a ring is built from a smaller one, and an element from the elements of that.

use super::{Compound, Construction, Element, Form, NamedRing};
#[cfg(feature = "bindings")]
use super::{Domain, lacks_primes};
use crate::algebra::field::{BaseField, Extension};
use crate::algebra::ring::{Integers, Rationals, Ring, primes};
use crate::error::{Error, Result, error};
use num_bigint::BigInt;
use num_rational::BigRational;

pub enum Structure {
    /// Z, Z\[1/N\], Q or Z/m.
    Numbers,
    /// Polynomials in a name, modulo the one with these coefficients if there are any.
    Adjoined {
        base: Compound,
        name: String,
        modulus: Vec<Element>,
    },
    Fractions(Compound),
}

fn wrapped<E: Form>(all: &[E]) -> Vec<Element> {
    all.iter().cloned().map(E::wrap).collect()
}

fn adjoined(base: Construction, name: &str, modulus: Vec<Element>) -> Structure {
    Structure::Adjoined { base: Compound::new(base), name: name.into(), modulus }
}

fn of_tower<K: BaseField>(
    field: &Extension<K>,
    construction: fn(Extension<K>) -> Construction,
) -> Structure
where
    Extension<K>: Ring<Element: Form>,
{
    field.defining_polynomials().pop().map_or(Structure::Numbers, |(name, modulus)| {
        adjoined(construction(modulus.ring().clone()), name, wrapped(modulus.coefficients()))
    })
}

impl Structure {
    pub fn of(ring: &Compound) -> Structure {
        match ring.construction() {
            Construction::Rationals(_)
            | Construction::Prime(_)
            | Construction::Integers(_)
            | Construction::Localized(_)
            | Construction::Modular(_) => Structure::Numbers,
            Construction::Finite(field) => of_tower(field, Construction::Finite),
            Construction::NumberField(field) => of_tower(field, Construction::NumberField),
            Construction::Local(ring) => of_tower(ring.fractions(), Construction::NumberField),
            Construction::Number(ring) => adjoined(
                Construction::Integers(Integers),
                ring.variable(),
                wrapped(ring.modulus().coefficients()),
            ),
            Construction::OverRationals(ring) => {
                adjoined(Construction::Rationals(Rationals), ring.variable(), Vec::new())
            }
            Construction::OverFinite(ring) => {
                adjoined(Construction::Finite(ring.base().clone()), ring.variable(), Vec::new())
            }
            Construction::OverNumbers(ring) => adjoined(
                Construction::NumberField(ring.base().clone()),
                ring.variable(),
                Vec::new(),
            ),
            Construction::Over(ring) => {
                adjoined(ring.base().construction().clone(), ring.variable(), Vec::new())
            }
            Construction::Fractions(field) => Structure::Fractions(field.base().clone()),
        }
    }
}

/// Whether the ring is built on Q.
pub fn has_rationals(ring: &Compound) -> bool {
    match Structure::of(ring) {
        Structure::Numbers => {
            matches!(
                ring.construction(),
                Construction::Rationals(_) | Construction::NumberField(_) | Construction::Local(_)
            )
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
pub fn parts(base: &Compound, a: &Element) -> Vec<Element> {
    match (a, base.construction()) {
        (Element::Finite(a), Construction::Finite(below)) => {
            wrapped(below.split(below, a).coefficients())
        }
        (Element::Algebraic(a), Construction::NumberField(below)) => {
            wrapped(below.split(below, a).coefficients())
        }
        (Element::OverIntegers(f), _) => wrapped(f.coefficients()),
        (Element::OverRationals(f), _) => wrapped(f.coefficients()),
        (Element::OverFinite(f), _) => wrapped(f.coefficients()),
        (Element::OverNumbers(f), _) => wrapped(f.coefficients()),
        (Element::Over(f), _) => f.coefficients().to_vec(),
        (Element::Fraction(both), _) => both.to_vec(),
        _ => unreachable!("an element of another ring"),
    }
}

impl NamedRing {
    pub fn characteristic(&self) -> BigInt {
        super::with_ring!(self, |ring| ring.characteristic())
    }

    pub fn is_complete(&self) -> bool {
        matches!(self, NamedRing::Padic(_) | NamedRing::Local(_))
    }

    pub fn lacks_prime(&self) -> Error {
        error!(Domain, "this needs a completion such as Q_p, and not {}; give a prime", self.name())
    }

    /// The form in which a program holds the ring. Each of Z, Q and Z/m has one, whatever it was called.
    pub fn normal_form(&self) -> NamedRing {
        match self {
            NamedRing::WordField(field) => NamedRing::Words(*field.words()),
            NamedRing::Compound(ring)
                if matches!(Structure::of(ring), Structure::Numbers) && !ring.is_principal() =>
            {
                match NamedRing::modular(ring.characteristic()) {
                    Ok(residues) => residues,
                    Err(_) if has_rationals(ring) => NamedRing::Q,
                    Err(_) => NamedRing::Z,
                }
            }
            _ => self.clone(),
        }
    }

    /// An exact ring as a command takes it. A prime modulus gives a field, so that its polynomials have primes.
    pub fn for_commands(&self) -> Result<NamedRing> {
        let is_modular = match self {
            NamedRing::Padic(_) | NamedRing::Local(_) => return Err(self.is_not_exact()),
            NamedRing::Words(_) => true,
            NamedRing::Compound(ring) => matches!(ring.construction(), Construction::Modular(_)),
            _ => false,
        };
        if is_modular && primes::is_prime(&self.characteristic())? {
            return NamedRing::finite_field(self.characteristic());
        }
        Ok(self.clone())
    }

    /// The field of fractions of a principal ideal domain, or of polynomials over a field.
    #[cfg(feature = "bindings")]
    pub fn fractions(&self) -> Result<NamedRing> {
        match self {
            NamedRing::Integers(_) => Ok(NamedRing::Q),
            NamedRing::Compound(ring) if ring.is_principal() => {
                Ok(NamedRing::Compound(ring.fractions()).normal_form())
            }
            _ => self.rational_functions().ok_or_else(|| lacks_primes("a field of fractions")),
        }
    }

    /// The name of the constant that was adjoined last.
    #[cfg(feature = "bindings")]
    pub fn generator_name(&self) -> Option<String> {
        fn name(ring: &Compound) -> Option<String> {
            match Structure::of(ring) {
                Structure::Numbers => None,
                Structure::Adjoined { name, .. } => Some(name),
                Structure::Fractions(base) => name(&base),
            }
        }
        match self {
            NamedRing::Compound(ring) => name(ring),
            NamedRing::Local(field) => name(field.base()),
            _ => None,
        }
    }
}
