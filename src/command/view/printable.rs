//! How the elements of each ring are written.

use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::field::{Algebraic, BaseField, Extension, Field};
use crate::algebra::pid::{Fractions, LocalRing, LocalizedIntegers, NumberRing, Pid};
use crate::algebra::poly::{Poly, PolyRing, format_terms, monomial};
use crate::algebra::ring::{BigZmod, Integers, PrimeField, Rationals, Ring, Zmod};
use crate::command::rings::{Compound, Construction, Element, Form, NamedRing, with};
use crate::command::view::datum::{Datum, Entries, Sequence};
use crate::command::view::monomials;
use crate::command::view::report::VARIABLE;
use crate::error::Result;

use num_bigint::BigInt;
use num_rational::BigRational;

/// A ring whose elements can be written out.
pub trait Printable: Ring {
    fn datum(&self, a: &Self::Element) -> Datum;

    /// A residue whose denominator is a proper power of a prime.
    fn fraction_datum(&self, numerator: &Self::Element, denominator: &Self::Element) -> Datum {
        Datum::Record(vec![
            ("numerator", self.datum(numerator)),
            ("denominator", self.datum(denominator)),
        ])
    }

    /// The ring's parameters and generators, from the innermost.
    fn gp_names(&self) -> Vec<GpName> {
        Vec::new()
    }

    /// What gp needs to know of the ring.
    fn gp_ring(&self) -> GpRing {
        let characteristic = self.characteristic();
        let one = (characteristic != BigInt::ZERO).then(|| format!("Mod(1, {characteristic})"));
        GpRing { one, names: self.gp_names() }
    }

    /// An unknown multiple of this power of a prime, if gp can write one. It has O() of a prime number and of a variable.
    fn gp_big_o(&self, prime: &str, digits: i64) -> Option<String> {
        (!prime.starts_with('(')).then(|| format!("O({prime}^{digits})"))
    }
}

/// A ring, as gp is told of it.
#[derive(Clone, Debug)]
pub struct GpRing {
    /// Its 1, if integers do not coerce to it by themselves.
    pub one: Option<String>,
    pub names: Vec<GpName>,
}

/// A parameter, or a generator with its polynomial in [`VARIABLE`].
#[derive(Clone, Debug)]
pub struct GpName {
    pub name: String,
    pub modulus: Option<String>,
}

impl GpName {
    fn root<R: Ring>(name: &str, modulus: &Poly<R>) -> GpName {
        GpName { name: name.into(), modulus: Some(modulus.format(VARIABLE)) }
    }
}

/// O(p^k) in each coordinate on the powers of generators with these names and degrees, if the prime is a prime number.
fn in_each_coordinate<'a>(
    prime: &str,
    digits: i64,
    generators: impl IntoIterator<Item = (&'a str, usize)>,
) -> Option<String> {
    let powers = |(name, degree)| {
        format!("*({})", format_terms((0..degree).map(|n| ("1".into(), monomial(name, n as i128)))))
    };
    let basis: String = generators.into_iter().map(powers).collect();
    prime.bytes().all(|b| b.is_ascii_digit()).then(|| format!("O({prime}^{digits}){basis}"))
}

/// Elements that are at hand.
struct Elements<R: Ring>(R, Vec<R::Element>);

pub fn elements<R: Printable>(ring: &R, all: Vec<R::Element>) -> Sequence {
    Sequence::new(Elements(ring.clone(), all))
}

impl<R: Printable> Entries for Elements<R> {
    fn ready(&self, wanted: usize) -> Result<usize> {
        Ok(wanted.min(self.1.len()))
    }
    fn datum(&self, index: usize) -> Datum {
        self.0.datum(&self.1[index])
    }
    fn text(&self, index: usize, _: bool) -> String {
        self.0.format(&self.1[index])
    }
}

impl Printable for Integers {
    fn datum(&self, a: &BigInt) -> Datum {
        Datum::Number(a.clone().into())
    }
    fn fraction_datum(&self, numerator: &BigInt, denominator: &BigInt) -> Datum {
        Datum::Number(BigRational::new_raw(numerator.clone(), denominator.clone()))
    }
}

impl Printable for Rationals {
    fn datum(&self, a: &BigRational) -> Datum {
        Datum::Number(a.clone())
    }
}

impl Printable for LocalizedIntegers {
    fn datum(&self, a: &BigRational) -> Datum {
        Rationals.datum(a)
    }
}

impl Printable for Zmod {
    fn datum(&self, a: &u64) -> Datum {
        Datum::Number(BigInt::from(*a).into())
    }
}

impl Printable for BigZmod {
    fn datum(&self, a: &BigInt) -> Datum {
        Integers.datum(a)
    }
}

impl Printable for PrimeField {
    fn datum(&self, a: &BigInt) -> Datum {
        Integers.datum(a)
    }
}

impl<K: BaseField + Printable> Printable for Extension<K> {
    fn datum(&self, a: &Algebraic<K>) -> Datum {
        let prime = self.prime_field();
        if self.degree() == 1 {
            prime.datum(&prime.of_tower(a))
        } else {
            Datum::List(a.coordinates().iter().map(|c| prime.datum(c)).collect())
        }
    }

    fn gp_names(&self) -> Vec<GpName> {
        self.defining_polynomials().into_iter().map(|(name, f)| GpName::root(name, f)).collect()
    }
}

impl<K: Printable> Printable for PolyRing<K> {
    fn datum(&self, a: &Poly<K>) -> Datum {
        Datum::List(a.coefficients().iter().map(|c| self.base().datum(c)).collect())
    }

    fn gp_names(&self) -> Vec<GpName> {
        let mut names = self.base().gp_names();
        names.push(GpName { name: self.variable().into(), modulus: None });
        names
    }
}

impl<R: Pid + Printable> Printable for Fractions<R> {
    fn datum(&self, a: &Self::Element) -> Datum {
        let ring = self.base();
        if ring.is_one(&a[1]) { ring.datum(&a[0]) } else { ring.fraction_datum(&a[0], &a[1]) }
    }

    fn gp_names(&self) -> Vec<GpName> {
        self.base().gp_names()
    }
}

impl Printable for NumberRing {
    fn datum(&self, a: &Poly<Integers>) -> Datum {
        Datum::List(a.coefficients().iter().map(|c| Integers.datum(c)).collect())
    }

    fn gp_names(&self) -> Vec<GpName> {
        vec![GpName::root(self.variable(), self.modulus())]
    }

    fn gp_big_o(&self, prime: &str, digits: i64) -> Option<String> {
        in_each_coordinate(prime, digits, [(self.variable(), self.modulus().deg())])
    }
}

impl Printable for LocalRing {
    fn datum(&self, a: &Algebraic<Rationals>) -> Datum {
        let part = |c| match self.below() {
            Some(below) => below.datum(c),
            None => Rationals.tower().datum(c),
        };
        Datum::List(self.in_generator(a).coefficients().iter().map(part).collect())
    }

    fn gp_names(&self) -> Vec<GpName> {
        let storeys = self.ascending().into_iter().map(LocalRing::generators);
        storeys.map(|own| GpName::root(&own.name, &own.modulus)).collect()
    }

    fn gp_big_o(&self, prime: &str, digits: i64) -> Option<String> {
        let storeys = self.ascending().into_iter();
        in_each_coordinate(
            prime,
            digits,
            storeys.map(|ring| (&*ring.generators().name, ring.relative_degree())),
        )
    }
}

impl Printable for Compound {
    fn datum(&self, a: &Element) -> Datum {
        let other = || Datum::Text(self.format(a));
        with!(self, [Rationals Integers Localized Modular Finite Number NumberField Local OverRationals OverFinite OverNumbers Fractions Over], |ring| ring.datum(Form::of(a)), other())
    }
    fn gp_names(&self) -> Vec<GpName> {
        with!(self, [Finite Number NumberField Local OverRationals OverFinite OverNumbers Fractions Over], |ring| ring.gp_names(), Vec::new())
    }
    fn gp_big_o(&self, prime: &str, digits: i64) -> Option<String> {
        with!(self, [Number Local OverRationals OverFinite OverNumbers], |ring| ring.gp_big_o(prime, digits), None)
    }
}

/// An element of a named ring. A value of a completion has no datum until its digits are chosen, so it is given as text.
pub fn datum(ring: &NamedRing, a: &Scalar) -> Datum {
    match ring {
        NamedRing::Integers(ring) => ring.datum(a.get()),
        NamedRing::Rationals(ring) => ring.datum(a.get()),
        NamedRing::Words(ring) => ring.datum(a.get()),
        NamedRing::WordField(field) => field.words().datum(a.get()),
        NamedRing::Compound(ring) => ring.datum(a.get()),
        NamedRing::Padic(_) | NamedRing::Local(_) => Datum::Text(ring.dynamic().format(a)),
        NamedRing::Several(ring) => {
            let base = NamedRing::of(ring.base());
            let terms = ring.terms(a.get()).rev().map(|(exponents, c)| {
                monomials::term(&exponents[..ring.count()], datum(&base, &c))
            });
            Datum::Record(vec![("monomials", Datum::List(terms.collect()))])
        }
    }
}

impl Printable for Dynamic {
    fn datum(&self, a: &Scalar) -> Datum {
        datum(&NamedRing::of(self), a)
    }
    fn gp_names(&self) -> Vec<GpName> {
        match NamedRing::of(self) {
            NamedRing::Compound(ring) => ring.gp_names(),
            NamedRing::Local(field) => field.base().gp_names(),
            NamedRing::Several(ring) => {
                let own =
                    ring.names().iter().map(|name| GpName { name: name.clone(), modulus: None });
                ring.base().gp_names().into_iter().chain(own).collect()
            }
            _ => Vec::new(),
        }
    }
}
