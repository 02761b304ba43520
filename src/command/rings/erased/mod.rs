//! One ring that stands for many, so that the code above it is compiled once for them all.
//!
//! Each operation chooses among the rings once, and a product of polynomials is one operation.

mod domain;
mod element;

pub use element::{Element, Form, restored_poly};

use super::printable::{GpName, Printable};
use crate::algebra::dynamic::Scalar;
use crate::algebra::field::{FiniteField, NumberField};
use crate::algebra::pid::{AsLocal, Fractions, LocalRing, NumberRing};
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::{
    BigZmod, Cancelled, Footprint, Integers, Internal, Plane, PrimeField, Rationals, Ring, Table,
};
use crate::command::datum::Datum;
use crate::error::Result;
use crate::text::{Readable, ReadingTable};
use element::{erased, erased_poly, restored};
use num_bigint::BigInt;
use std::fmt;
use std::sync::Arc;

#[derive(Clone, PartialEq)]
pub struct Erased(Arc<Held>);

#[derive(Clone, PartialEq)]
pub enum Held {
    /// This and the next serve as the prime field under residue fields.
    Rationals(Rationals),
    Prime(PrimeField),
    /// This serves under polynomials in parameters.
    Integers(Integers),
    Modular(BigZmod),
    Finite(FiniteField),
    Number(NumberRing),
    NumberField(NumberField),
    Local(LocalRing),
    OverRationals(PolyRing<Rationals>),
    OverFinite(PolyRing<FiniteField>),
    Fractions(Fractions<Erased>),
    /// Polynomials in a parameter over any other.
    Over(PolyRing<Erased>),
}

/// Evaluates the body with `$ring` bound to the ring that is held, if it is one of those listed.
macro_rules! with {
    ($erased:expr, |$ring:ident| $body:expr) => {
        with!($erased, [Rationals Prime Integers Modular Finite Number NumberField Local OverRationals OverFinite Fractions Over], |$ring| $body)
    };
    ($erased:expr, [$($name:ident)+], |$ring:ident| $body:expr $(, $otherwise:expr)?) => {
        match $erased.held() {
            $(Held::$name($ring) => $body,)+
            $(_ => $otherwise,)?
        }
    };
}
use with;

impl Erased {
    pub fn new(held: Held) -> Erased {
        Erased(Arc::new(held))
    }

    pub fn held(&self) -> &Held {
        &self.0
    }
}

impl fmt::Debug for Erased {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name())
    }
}

impl Ring for Erased {
    type Element = Element;

    fn integer(&self, n: &BigInt) -> Element {
        with!(self, |ring| ring.integer(n).erase())
    }
    fn zero(&self) -> Element {
        with!(self, |ring| ring.zero().erase())
    }
    fn is_zero(&self, a: &Element) -> bool {
        with!(self, |ring| ring.is_zero(Form::of(a)))
    }
    fn add(&self, a: &Element, b: &Element) -> Element {
        with!(self, |ring| ring.add(Form::of(a), Form::of(b)).erase())
    }
    fn sub(&self, a: &Element, b: &Element) -> Element {
        with!(self, |ring| ring.sub(Form::of(a), Form::of(b)).erase())
    }
    fn neg(&self, a: &Element) -> Element {
        with!(self, |ring| ring.neg(Form::of(a)).erase())
    }
    fn mul(&self, a: &Element, b: &Element) -> Element {
        with!(self, |ring| ring.mul(Form::of(a), Form::of(b)).erase())
    }
    fn divide(&self, a: &Element, b: &Element) -> Option<Element> {
        with!(self, |ring| ring.divide(Form::of(a), Form::of(b)).map(Form::erase))
    }
    fn inverse(&self, a: &Element) -> Option<Element> {
        with!(self, |ring| ring.inverse(Form::of(a)).map(Form::erase))
    }
    fn characteristic(&self) -> BigInt {
        with!(self, |ring| ring.characteristic())
    }
    fn equal(&self, a: &Element, b: &Element) -> bool {
        with!(self, |ring| ring.equal(Form::of(a), Form::of(b)))
    }
    fn root(&self, a: &Element, n: u32) -> Option<Element> {
        self.try_root(a, n).ok()?
    }
    fn try_root(&self, a: &Element, n: u32) -> Result<Option<Element>> {
        with!(self, [Rationals Prime Integers Modular Finite Number NumberField Local OverRationals Fractions Over], |ring| {
            Ok(ring.try_root(Form::of(a), n)?.map(Form::erase))
        }, root_over_finite(Form::of(a), n))
    }
    fn is_finite(&self) -> bool {
        with!(self, |ring| ring.is_finite())
    }
    fn bits(&self, a: &Element) -> u64 {
        with!(self, |ring| ring.bits(Form::of(a)))
    }
    fn table(&self, _: Internal) -> &impl Table<Self::Element> {
        self
    }
    fn name(&self) -> String {
        with!(self, |ring| ring.name())
    }
    fn format(&self, a: &Element) -> String {
        with!(self, |ring| ring.format(Form::of(a)))
    }
    fn dot<'a>(&self, mut pairs: impl Iterator<Item = (&'a Element, &'a Element)>) -> Element {
        self.dot_of(&mut pairs)
    }
    fn convolve(&self, a: &[Element], b: &[Element]) -> Vec<Element> {
        with!(self, |ring| erased(ring.convolve(&restored(a), &restored(b))))
    }
}

impl Table<Element> for Erased {
    fn cancel(&self, a: &[Element], b: &[Element]) -> Option<Cancelled<Element>> {
        with!(self, |ring| {
            let parts = ring.table(Internal).cancel(&restored(a), &restored(b))?;
            Some(parts.map(|parts| parts.map(|parts| parts.map(erased))))
        })
    }
    fn footprint(&self, a: &Element) -> Option<Footprint> {
        if let Held::Fractions(field) = self.held() {
            let [above, below] = <Box<[Element; 2]> as Form>::of(a)
                .each_ref()
                .map(|part| Footprint::of(field.base(), part));
            return Some(if above.bits() < below.bits() { below } else { above });
        }
        Some(with!(self, |ring| Footprint::of(ring, Form::of(a))))
    }
    fn roots_of(&self, f: &[Element]) -> Result<Option<Vec<Element>>> {
        if self.is_principal() {
            return Poly::copied(self, f).all_roots();
        }
        with!(self, [Finite NumberField], |ring| Ok(ring.roots_of(&restored(f))?.map(erased)), Ok(None))
    }
    fn content(&self, all: &[&Element]) -> Option<Element> {
        with!(self, |ring| ring
            .table(Internal)
            .content(&all.iter().map(|&a| Form::of(a)).collect::<Vec<_>>())
            .map(Form::erase))
    }
    fn integer_image(&self, all: &[Element]) -> Option<Vec<BigInt>> {
        with!(self, |ring| ring.table(Internal).integer_image(&restored(all)))
    }
    fn split_plane(&self, rows: &[Vec<Element>]) -> Result<Option<Vec<Plane<Element>>>> {
        with!(self, [Rationals Integers Modular Finite OverRationals OverFinite Fractions Over], |ring| {
            let rows: Vec<_> = rows.iter().map(|f| restored(f)).collect();
            let erase = |factor: Vec<_>| factor.into_iter().map(erased).collect();
            Ok(ring.split_plane(&rows)?.map(|factors| factors.into_iter().map(erase).collect()))
        }, Ok(None))
    }
    fn is_domain(&self) -> bool {
        with!(self, |ring| ring.table(Internal).is_domain())
    }
    fn contains_rationals(&self) -> bool {
        with!(self, |ring| ring.contains_rationals())
    }
    fn as_local(&self) -> Option<AsLocal<'_, Element>> {
        let Held::Local(ring) = self.held() else { return None };
        Some(AsLocal { ring, of: Form::of, to: Form::erase })
    }
}

impl Erased {
    fn dot_of<'a>(&self, pairs: &mut dyn Iterator<Item = (&'a Element, &'a Element)>) -> Element {
        with!(self, |ring| ring.dot(pairs.map(|(a, b)| (Form::of(a), Form::of(b)))).erase())
    }
}

/// The root of a polynomial is taken as a series, and so over the erased field, whose series are compiled.
fn root_over_finite(a: &Poly<FiniteField>, n: u32) -> Result<Option<Element>> {
    let field = Erased::new(Held::Finite(a.ring().clone()));
    let root = PolyRing::new(field.clone(), "t").try_root(&erased_poly(&field, a.clone()), n)?;
    Ok(root.map(|root| restored_poly(a.ring(), &root).erase()))
}

impl Readable for Erased {
    fn constant(&self, name: &str) -> Option<Element> {
        with!(self, [Finite Number NumberField Local OverRationals OverFinite Fractions Over], |ring| ring.constant(name).map(Form::erase), None)
    }

    fn reading_table(&self, _: Internal) -> &dyn ReadingTable {
        self
    }
}

impl ReadingTable for Erased {
    fn is_variable(&self, name: &str) -> bool {
        with!(self, [OverRationals OverFinite Fractions Over], |ring| ring.is_variable(name), false)
    }
    fn coefficients(&self, a: &Scalar) -> Option<Vec<Scalar>> {
        let Held::OverRationals(_) = self.held() else { return None };
        let f: &Poly<Rationals> = Form::of(a.get());
        Some(
            f.coefficients().iter().map(|c| Scalar::new(f.with(vec![c.clone()]).erase())).collect(),
        )
    }
}

impl Printable for Erased {
    fn datum(&self, a: &Element) -> Datum {
        let other = || Datum::Text(self.format(a));
        with!(self, [Rationals Integers Modular Finite Number NumberField Local OverRationals OverFinite Fractions Over], |ring| ring.datum(Form::of(a)), other())
    }
    fn gp_names(&self) -> Vec<GpName> {
        with!(self, [Finite Number NumberField Local OverRationals OverFinite Fractions Over], |ring| ring.gp_names(), Vec::new())
    }
    fn gp_big_o(&self, prime: &str, digits: i64) -> Option<String> {
        with!(self, [Number Local OverRationals OverFinite], |ring| ring.gp_big_o(prime, digits), None)
    }
}
