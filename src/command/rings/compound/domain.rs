//! The compound ring as a field, as a principal ideal domain, and with its fractions.
//!
//! It is used as each of these only when the ring that it holds is one.

use super::element::{Element, Form, unwrapped_poly, wrapped_poly};
use super::{Compound, Construction, with};
use crate::algebra::field::sealed::Sealed;
use crate::algebra::field::{Algebraic, BaseField, Extension, Field};
use crate::algebra::pid::{Divider, Fractions, Pid, ResidueField};
use crate::algebra::poly::{Poly, PolyRing, subresultant_gcd};
use crate::algebra::ring::{Integers, Internal, PrimeField, Rationals, Ring, Ufd, rationals};
use crate::error::{Result, bail};
use crate::text::completed::WithFractions;
use num_bigint::BigInt;
use std::cmp::Ordering;

macro_rules! with_ufd {
    ($compound:expr, |$ring:ident| $body:expr) => {
        with!($compound, [Rationals Prime Localized Finite Number NumberField Local OverRationals OverFinite OverNumbers Fractions], |$ring| $body, unfit($compound))
    };
}

macro_rules! with_pid {
    ($compound:expr, |$ring:ident| $body:expr) => {
        with!($compound, [Localized Number Local OverRationals OverFinite OverNumbers], |$ring| $body, unfit($compound))
    };
}

#[cold]
fn unfit(ring: &Compound) -> ! {
    unreachable!("{ring:?} has no such operation")
}

impl Compound {
    /// Whether it is a domain with primes.
    pub fn is_principal(&self) -> bool {
        with!(self, [Localized Number OverRationals OverFinite OverNumbers], |_ring| true, false)
    }

    /// The polynomials over a field of fractions. They have gcds, though their primes are not found.
    fn over_fractions(&self) -> Option<&PolyRing<Compound>> {
        let Construction::Over(ring) = self.construction() else { return None };
        matches!(ring.base().construction(), Construction::Fractions(_)).then_some(ring)
    }

    /// Whether its fractions can be reduced.
    pub fn has_gcds(&self) -> bool {
        self.is_principal() || self.over_fractions().is_some()
    }
}

impl Ufd for Compound {
    fn gcd(&self, a: &Element, b: &Element) -> Result<Element> {
        if let Some(ring) = self.over_fractions() {
            return Ok(ring.base().polynomial_gcd(Form::of(a), Form::of(b))?.monic().wrap());
        }
        with_ufd!(self, |ring| ring.gcd(Form::of(a), Form::of(b)).map(Form::wrap))
    }
    fn unit_part(&self, a: &Element) -> Element {
        if self.over_fractions().is_some() {
            let f: &Poly<Compound> = Form::of(a);
            return f.with(vec![f.leading()]).wrap();
        }
        with_ufd!(self, |ring| ring.unit_part(Form::of(a)).wrap())
    }
    fn polynomial_gcd(&self, a: &Poly<Compound>, b: &Poly<Compound>) -> Result<Poly<Compound>> {
        if self.over_fractions().is_some() {
            return subresultant_gcd(a, b);
        }
        with_ufd!(self, |ring| {
            Ok(wrapped_poly(
                self,
                ring.polynomial_gcd(&unwrapped_poly(ring, a), &unwrapped_poly(ring, b))?,
            ))
        })
    }
    fn split_squarefree(&self, f: &Poly<Compound>) -> Result<Vec<Poly<Compound>>> {
        self.split_unchecked(f, Internal)
    }
    fn split_unchecked(&self, f: &Poly<Compound>, _: Internal) -> Result<Vec<Poly<Compound>>> {
        with!(self, [Rationals Prime Localized Finite Number NumberField Local OverRationals OverFinite OverNumbers], |ring| {
            let factors = ring.split_unchecked(&unwrapped_poly(ring, f), Internal)?;
            Ok(factors.into_iter().map(|factor| wrapped_poly(self, factor)).collect())
        }, bail!(Domain, "polynomials are not factored over {self:?}"))
    }
    fn derivation(&self, a: &Element) -> Element {
        with_ufd!(self, |ring| ring.derivation(Form::of(a)).wrap())
    }
    fn pth_root(&self, a: &Element) -> Element {
        with_ufd!(self, |ring| ring.pth_root(Form::of(a)).wrap())
    }
}

impl Sealed for Compound {}

impl Field for Compound {
    type Base = Compound;

    fn tower(&self) -> Extension<Compound> {
        Extension::new(self.clone())
    }
    fn to_tower(&self, a: &Element) -> Algebraic<Compound> {
        Algebraic::new(self, [a.clone()])
    }
    fn of_tower(&self, a: &Algebraic<Compound>) -> Element {
        a.coordinates().first().cloned().unwrap_or_else(|| self.zero())
    }
    fn compare(&self, a: &Element, b: &Element) -> Ordering {
        with!(self, [Rationals Prime], |field| field.compare(Form::of(a), Form::of(b)), unfit(self))
    }
}

impl BaseField for Compound {
    fn ratio(&self, a: &Element, _: Internal) -> (BigInt, BigInt) {
        with!(self, [Rationals Prime], |field| field.ratio(Form::of(a), Internal), unfit(self))
    }
}

impl From<&Rationals> for Construction {
    fn from(_: &Rationals) -> Construction {
        Construction::Rationals(Rationals)
    }
}

impl From<&PrimeField> for Construction {
    fn from(field: &PrimeField) -> Construction {
        Construction::Prime(field.clone())
    }
}

fn wrapped_residues<R>(residues: ResidueField<R>) -> ResidueField<Compound>
where
    R: Pid<Element: Form, Base: Ring<Element: Form>>,
    for<'a> Construction: From<&'a R::Base>,
{
    let prime = Compound::new(residues.field().prime_field().into());
    let field = residues.field().rebuilt(prime, |c| c.clone().wrap());
    let up = std::sync::Arc::new(residues);
    let (down, tower) = (up.clone(), field.clone());
    let reduce = move |a: &Element| {
        tower.element(down.reduce(Form::of(a)).coordinates().iter().map(|c| c.clone().wrap()))
    };
    let lift = move |class: &Algebraic<Compound>| {
        up.lift(&up.field().element(class.coordinates().iter().cloned().map(Form::take))).wrap()
    };
    ResidueField::new(field, reduce, lift)
}

impl Pid for Compound {
    type Base = Compound;

    fn div_rem(&self, a: &Element, m: &Element) -> (Element, Element) {
        if self.over_fractions().is_some() {
            let parts = Poly::<Compound>::of(a).div_rem(Form::of(m));
            return parts.map_or_else(
                || (self.zero(), a.clone()),
                |(quotient, rest)| (quotient.wrap(), rest.wrap()),
            );
        }
        with_pid!(self, |ring| {
            let (quotient, rest) = ring.div_rem(Form::of(a), Form::of(m));
            (quotient.wrap(), rest.wrap())
        })
    }
    fn factor(&self, a: &Element) -> Result<Vec<(Element, usize)>> {
        with_pid!(self, |ring| {
            Ok(ring.factor(Form::of(a))?.into_iter().map(|(prime, k)| (prime.wrap(), k)).collect())
        })
    }
    fn residue_field(&self, prime: &Element) -> Result<ResidueField<Compound>> {
        with_pid!(self, |ring| ring.residue_field(Form::of(prime)).map(wrapped_residues))
    }
    fn compare(&self, a: &Element, b: &Element) -> Ordering {
        with_pid!(self, |ring| ring.compare(Form::of(a), Form::of(b)))
    }
    fn prime_power(&self, a: &Element) -> Result<Option<(Element, usize)>> {
        with_pid!(self, |ring| Ok(ring
            .prime_power(Form::of(a))?
            .map(|(prime, k)| (prime.wrap(), k))))
    }
    fn divider(&self, m: &Element) -> Divider<Element> {
        with_pid!(self, |ring| {
            let divide = ring.divider(Form::of(m));
            Box::new(move |a| {
                let (quotient, rest) = divide(Form::take(a));
                (quotient.wrap(), rest.wrap())
            })
        })
    }
}

/// The fractions of a number ring are its number field, which needs no greatest common divisors.
impl WithFractions for Compound {
    type Fractions = Compound;

    fn fractions(&self) -> Compound {
        Compound::new(match self.construction() {
            Construction::Number(ring) => Construction::NumberField(ring.field().clone()),
            Construction::Local(ring) => Construction::NumberField(ring.fractions().clone()),
            Construction::Localized(_) => Construction::Rationals(Rationals),
            _ => Construction::Fractions(Fractions::new(self.clone())),
        })
    }
    fn to_fraction(&self, a: &Element) -> Element {
        match (self.construction(), a) {
            (Construction::Number(ring), Element::OverIntegers(a)) => {
                ring.field().element(a.coefficients().iter().map(|n| Rationals.integer(n))).wrap()
            }
            (Construction::Local(_) | Construction::Localized(_), _) => a.clone(),
            _ => Box::new([a.clone(), self.one()]).wrap(),
        }
    }
    fn parts(&self, a: &Element) -> [Element; 2] {
        if let Element::Rational(q) = a {
            return [q.numer(), q.denom()].map(|n| self.integer(n));
        }
        let Element::Algebraic(a) = a else { return *<Box<[Element; 2]>>::of(a).clone() };
        if let Construction::Local(ring) = self.construction() {
            let denominator = ring.denominator(std::slice::from_ref(a));
            return [ring.mul(a, &denominator), denominator].map(Form::wrap);
        }
        let (numerators, denominator) = rationals::clear_denominators(a.coordinates());
        [numerators, vec![denominator]].map(|part| Poly::trusted(Integers, part).wrap())
    }
}
