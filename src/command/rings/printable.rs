//! How the elements of each ring are written.

use crate::command::datum::{Datum, Entries};
use crate::error::Result;
use crate::field::{Algebraic, BaseField, Extension};
use crate::pid::{Fractions, LocalRing, NumberRing, Pid};
use crate::poly::{Poly, PolyRing};
use crate::ring::{BigZmod, Integers, PrimeField, Rationals, Ring, Zmod};
use crate::text::Readable;
use num_bigint::BigInt;
use num_rational::BigRational;

/// A ring whose elements can be written out.
pub trait Printable: Readable {
    fn datum(&self, a: &Self::Element) -> Datum;

    /// A residue whose denominator is a proper power of a prime.
    fn fraction_datum(&self, numerator: &Self::Element, denominator: &Self::Element) -> Datum {
        Datum::Record(vec![
            ("numerator", self.datum(numerator)),
            ("denominator", self.datum(denominator)),
        ])
    }

    /// The gp statements that define the ring's names.
    fn gp_preamble(&self) -> Vec<String> {
        Vec::new()
    }

    /// The ring's 1 in gp, if integers do not coerce to it by themselves.
    fn gp_one(&self) -> Option<String> {
        let characteristic = self.characteristic();
        (characteristic != BigInt::ZERO).then(|| format!("Mod(1, {characteristic})"))
    }

    /// Whether gp can write O() of this prime, as it can of a prime number and of a variable.
    fn gp_has_big_o(&self, prime: &str) -> bool {
        !prime.starts_with('(')
    }
}

/// The gp statement that makes a name a root of a polynomial, with a lower priority than x.
pub fn gp_root<R: Ring>(name: &str, modulus: &Poly<R>) -> String {
    let symbol = format!("'{name}");
    format!("{name} = Mod({symbol}, {});", modulus.format(&symbol))
}

/// Elements that are at hand.
pub struct Elements<R: Ring>(pub R, pub Vec<R::Element>);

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

    fn gp_preamble(&self) -> Vec<String> {
        let define =
            |(name, polynomial): (&str, &Poly<Extension<K>>)| match self.prime_field().gp_one() {
                Some(one) => format!(
                    "{name} = ffgen({one}*({}), '{name});",
                    polynomial.format(&format!("'{name}"))
                ),
                None => format!(
                    "{name} = varhigher(\"{name}\"); {name} = Mod({name}, {});",
                    polynomial.format(name)
                ),
            };
        self.defining_polynomials().into_iter().map(define).collect()
    }
}

impl<K: Printable> Printable for PolyRing<K> {
    fn datum(&self, a: &Poly<K>) -> Datum {
        Datum::List(a.coefficients().iter().map(|c| self.base().datum(c)).collect())
    }

    fn gp_preamble(&self) -> Vec<String> {
        self.base().gp_preamble()
    }
}

impl<R: Pid + Printable> Printable for Fractions<R> {
    fn datum(&self, a: &Self::Element) -> Datum {
        let ring = self.base();
        if ring.is_one(&a[1]) { ring.datum(&a[0]) } else { ring.fraction_datum(&a[0], &a[1]) }
    }

    fn gp_preamble(&self) -> Vec<String> {
        self.base().gp_preamble()
    }
}

impl Printable for NumberRing {
    fn datum(&self, a: &Poly<Integers>) -> Datum {
        Datum::List(a.coefficients().iter().map(|c| Integers.datum(c)).collect())
    }

    fn gp_preamble(&self) -> Vec<String> {
        vec![gp_root(self.variable(), self.modulus())]
    }

    fn gp_has_big_o(&self, _: &str) -> bool {
        false
    }
}

impl Printable for LocalRing {
    fn datum(&self, a: &Algebraic<Rationals>) -> Datum {
        Datum::List(a.coordinates().iter().map(|c| Rationals.datum(c)).collect())
    }

    fn gp_preamble(&self) -> Vec<String> {
        vec![gp_root(&self.generators().name, self.modulus())]
    }
}
