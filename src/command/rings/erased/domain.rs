//! The erased ring as a field, as a principal ideal domain, and with its fractions.
//!
//! It is used as each of these only when the ring that it holds is one.

use super::element::{Element, Form, erased_poly, restored_poly};
use super::{Erased, Held, with};
use crate::algebra::field::sealed::Sealed;
use crate::algebra::field::{Algebraic, BaseField, Extension, Field};
use crate::algebra::pid::{Divider, Fractions, Pid, ResidueField};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, Internal, PrimeField, Rationals, Ring, Ufd, rationals};
use crate::error::{Result, bail};
use crate::text::completed::WithFractions;
use num_bigint::BigInt;
use std::cmp::Ordering;

macro_rules! with_ufd {
    ($erased:expr, |$ring:ident| $body:expr) => {
        with!($erased, [Rationals Prime Number NumberField Local OverRationals OverFinite Fractions], |$ring| $body, unfit($erased))
    };
}

macro_rules! with_pid {
    ($erased:expr, |$ring:ident| $body:expr) => {
        with!($erased, [Number Local OverRationals OverFinite], |$ring| $body, unfit($erased))
    };
}

#[cold]
fn unfit(ring: &Erased) -> ! {
    unreachable!("{ring:?} has no such operation")
}

impl Erased {
    /// Whether it is a domain with primes.
    pub fn is_principal(&self) -> bool {
        matches!(self.held(), Held::Number(_) | Held::OverRationals(_) | Held::OverFinite(_))
    }
}

impl Ufd for Erased {
    fn gcd(&self, a: &Element, b: &Element) -> Result<Element> {
        with_ufd!(self, |ring| ring.gcd(Form::of(a), Form::of(b)).map(Form::erase))
    }
    fn unit_part(&self, a: &Element) -> Element {
        with_ufd!(self, |ring| ring.unit_part(Form::of(a)).erase())
    }
    fn polynomial_gcd(&self, a: &Poly<Erased>, b: &Poly<Erased>) -> Result<Poly<Erased>> {
        with_ufd!(self, |ring| {
            Ok(erased_poly(
                self,
                ring.polynomial_gcd(&restored_poly(ring, a), &restored_poly(ring, b))?,
            ))
        })
    }
    fn split_squarefree(&self, f: &Poly<Erased>) -> Result<Vec<Poly<Erased>>> {
        self.split_unchecked(f, Internal)
    }
    fn split_unchecked(&self, f: &Poly<Erased>, _: Internal) -> Result<Vec<Poly<Erased>>> {
        with!(self, [Rationals Prime Number Local OverRationals OverFinite], |ring| {
            let factors = ring.split_unchecked(&restored_poly(ring, f), Internal)?;
            Ok(factors.into_iter().map(|factor| erased_poly(self, factor)).collect())
        }, bail!(Domain, "polynomials are not factored over {self:?}"))
    }
    fn derivation(&self, a: &Element) -> Element {
        with_ufd!(self, |ring| ring.derivation(Form::of(a)).erase())
    }
    fn pth_root(&self, a: &Element) -> Element {
        with_ufd!(self, |ring| ring.pth_root(Form::of(a)).erase())
    }
}

impl Sealed for Erased {}

impl Field for Erased {
    type Base = Erased;

    fn tower(&self) -> Extension<Erased> {
        Extension::new(self.clone())
    }
    fn to_tower(&self, a: &Element) -> Algebraic<Erased> {
        Algebraic::new(self, [a.clone()])
    }
    fn of_tower(&self, a: &Algebraic<Erased>) -> Element {
        a.coordinates().first().cloned().unwrap_or_else(|| self.zero())
    }
    fn compare(&self, a: &Element, b: &Element) -> Ordering {
        with!(self, [Rationals Prime], |field| field.compare(Form::of(a), Form::of(b)), unfit(self))
    }
}

impl BaseField for Erased {
    fn ratio(&self, a: &Element, _: Internal) -> (BigInt, BigInt) {
        with!(self, [Rationals Prime], |field| field.ratio(Form::of(a), Internal), unfit(self))
    }
}

impl From<&Rationals> for Held {
    fn from(_: &Rationals) -> Held {
        Held::Rationals(Rationals)
    }
}

impl From<&PrimeField> for Held {
    fn from(field: &PrimeField) -> Held {
        Held::Prime(field.clone())
    }
}

fn erased_residues<R>(residues: ResidueField<R>) -> ResidueField<Erased>
where
    R: Pid<Element: Form, Base: Ring<Element: Form>>,
    for<'a> Held: From<&'a R::Base>,
{
    let prime = Erased::new(residues.field().prime_field().into());
    let field = residues.field().rebuilt(prime, |c| c.clone().erase());
    let up = std::sync::Arc::new(residues);
    let (down, tower) = (up.clone(), field.clone());
    let reduce = move |a: &Element| {
        tower.element(down.reduce(Form::of(a)).coordinates().iter().map(|c| c.clone().erase()))
    };
    let lift = move |class: &Algebraic<Erased>| {
        up.lift(&up.field().element(class.coordinates().iter().cloned().map(Form::take))).erase()
    };
    ResidueField::new(field, reduce, lift)
}

impl Pid for Erased {
    type Base = Erased;

    fn div_rem(&self, a: &Element, m: &Element) -> (Element, Element) {
        with_pid!(self, |ring| {
            let (quotient, rest) = ring.div_rem(Form::of(a), Form::of(m));
            (quotient.erase(), rest.erase())
        })
    }
    fn factor(&self, a: &Element) -> Result<Vec<(Element, usize)>> {
        with_pid!(self, |ring| {
            Ok(ring.factor(Form::of(a))?.into_iter().map(|(prime, k)| (prime.erase(), k)).collect())
        })
    }
    fn residue_field(&self, prime: &Element) -> Result<ResidueField<Erased>> {
        with_pid!(self, |ring| ring.residue_field(Form::of(prime)).map(erased_residues))
    }
    fn compare(&self, a: &Element, b: &Element) -> Ordering {
        with_pid!(self, |ring| ring.compare(Form::of(a), Form::of(b)))
    }
    fn prime_power(&self, a: &Element) -> Result<Option<(Element, usize)>> {
        with_pid!(self, |ring| Ok(ring
            .prime_power(Form::of(a))?
            .map(|(prime, k)| (prime.erase(), k))))
    }
    fn divider(&self, m: &Element) -> Divider<Element> {
        with_pid!(self, |ring| {
            let divide = ring.divider(Form::of(m));
            Box::new(move |a| {
                let (quotient, rest) = divide(Form::take(a));
                (quotient.erase(), rest.erase())
            })
        })
    }
}

/// The fractions of a number ring are its number field, which needs no greatest common divisors.
impl WithFractions for Erased {
    type Fractions = Erased;

    fn fractions(&self) -> Erased {
        Erased::new(match self.held() {
            Held::Number(ring) => Held::NumberField(ring.field().clone()),
            Held::Local(ring) => Held::NumberField(ring.fractions().clone()),
            _ => Held::Fractions(Fractions::new(self.clone())),
        })
    }
    fn to_fraction(&self, a: &Element) -> Element {
        match (self.held(), a) {
            (Held::Number(ring), Element::OverIntegers(a)) => {
                ring.field().element(a.coefficients().iter().map(|n| Rationals.integer(n))).erase()
            }
            (Held::Local(_), _) => a.clone(),
            _ => Box::new([a.clone(), self.one()]).erase(),
        }
    }
    fn parts(&self, a: &Element) -> [Element; 2] {
        let Element::Algebraic(a) = a else { return *<Box<[Element; 2]>>::of(a).clone() };
        if let Held::Local(ring) = self.held() {
            let denominator = ring.denominator(std::slice::from_ref(a));
            return [ring.mul(a, &denominator), denominator].map(Form::erase);
        }
        let (numerators, denominator) = rationals::clear_denominators(a.coordinates());
        [numerators, vec![denominator]].map(|part| Poly::trusted(Integers, part).erase())
    }
}
