//! The rings that are built from Z, Q and Z/m by adjoining names, roots and fractions, as one type.
//!
//! Each operation chooses among the constructions once, and a product of polynomials is one operation.

mod domain;
mod element;

pub use element::{Element, Form, unwrapped_poly};

use crate::algebra::bulk::Job;
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::field::{FiniteField, NumberField};
use crate::algebra::parameters::Parts;
use crate::algebra::pid::{AsLocal, Fractions, LocalRing, LocalizedIntegers, NumberRing};
use crate::algebra::poly::{Poly, PolyRing, format_quotient};
use crate::algebra::ring::{
    BigZmod, Cancelled, Footprint, Integers, Internal, Plane, PrimeField, Rationals, Ring, Table,
};
use crate::error::Result;
use crate::text::{Readable, ReadingTable};
use element::{unwrapped, wrapped};
use num_bigint::BigInt;
use std::fmt;
use std::sync::Arc;

#[derive(Clone, PartialEq)]
pub struct Compound(Arc<Construction>);

#[derive(Clone, PartialEq)]
pub enum Construction {
    /// This and the next are the prime fields under residue fields.
    Rationals(Rationals),
    Prime(PrimeField),
    /// This is the base of polynomials in parameters over Z.
    Integers(Integers),
    Localized(LocalizedIntegers),
    Modular(BigZmod),
    Finite(FiniteField),
    Number(NumberRing),
    NumberField(NumberField),
    Local(LocalRing),
    OverRationals(PolyRing<Rationals>),
    OverFinite(PolyRing<FiniteField>),
    OverNumbers(PolyRing<NumberField>),
    /// Those of a ring with primes, or of polynomials over other fractions.
    Fractions(Fractions<Compound>),
    /// Polynomials in a parameter over any other.
    Over(PolyRing<Compound>),
}

/// Evaluates the body with `$ring` bound to the ring that it holds, if it is one of those listed.
macro_rules! with {
    ($compound:expr, |$ring:ident| $body:expr) => {
        with!($compound, [Rationals Prime Integers Localized Modular Finite Number NumberField Local OverRationals OverFinite OverNumbers Fractions Over], |$ring| $body)
    };
    ($compound:expr, [$($name:ident)+], |$ring:ident| $body:expr $(, $otherwise:expr)?) => {
        match $compound.construction() {
            $(Construction::$name($ring) => $body,)+
            $(_ => $otherwise,)?
        }
    };
}
pub(in crate::command) use with;

impl Compound {
    pub fn new(construction: Construction) -> Compound {
        Compound(Arc::new(construction))
    }

    pub fn construction(&self) -> &Construction {
        &self.0
    }

    /// For the rational functions in several parameters, the polynomials in the last.
    fn numerators_over_fractions(&self) -> Option<&PolyRing<Compound>> {
        let Construction::Fractions(field) = self.construction() else { return None };
        if let Construction::Over(ring) = field.base().construction() { Some(ring) } else { None }
    }
}

impl fmt::Debug for Compound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name())
    }
}

impl Ring for Compound {
    type Element = Element;

    fn integer(&self, n: &BigInt) -> Element {
        with!(self, |ring| ring.integer(n).wrap())
    }
    fn zero(&self) -> Element {
        with!(self, |ring| ring.zero().wrap())
    }
    fn is_zero(&self, a: &Element) -> bool {
        with!(self, |ring| ring.is_zero(Form::of(a)))
    }
    fn add(&self, a: &Element, b: &Element) -> Element {
        with!(self, |ring| ring.add(Form::of(a), Form::of(b)).wrap())
    }
    fn sub(&self, a: &Element, b: &Element) -> Element {
        with!(self, |ring| ring.sub(Form::of(a), Form::of(b)).wrap())
    }
    fn neg(&self, a: &Element) -> Element {
        with!(self, |ring| ring.neg(Form::of(a)).wrap())
    }
    fn mul(&self, a: &Element, b: &Element) -> Element {
        with!(self, |ring| ring.mul(Form::of(a), Form::of(b)).wrap())
    }
    fn divide(&self, a: &Element, b: &Element) -> Option<Element> {
        with!(self, |ring| ring.divide(Form::of(a), Form::of(b)).map(Form::wrap))
    }
    fn inverse(&self, a: &Element) -> Option<Element> {
        with!(self, |ring| ring.inverse(Form::of(a)).map(Form::wrap))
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
        with!(self, |ring| Ok(ring.try_root(Form::of(a), n)?.map(Form::wrap)))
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
        let (mut ring, mut names) = (self, Vec::new());
        while let Some(polynomials) = ring.numerators_over_fractions() {
            names.insert(0, polynomials.variable());
            ring = polynomials.base();
        }
        match ring.construction() {
            Construction::Fractions(field) if !names.is_empty() => {
                let first = field.base().name();
                format!("the fractions of {}, {}]", first.trim_end_matches(']'), names.join(", "))
            }
            _ => with!(self, |ring| ring.name()),
        }
    }
    fn format(&self, a: &Element) -> String {
        // A quotient in several parameters is written as one of two polynomials.
        let parts = self
            .numerators_over_fractions()
            .and_then(|_| Dynamic::new(self).cleared_parts(&Scalar::new(a.clone())));
        match parts {
            Some(Parts::Fraction([above, below])) => {
                format_quotient([above, below].map(|part| self.format(part.get())))
            }
            _ => with!(self, |ring| ring.format(Form::of(a))),
        }
    }
    fn dot<'a>(&self, mut pairs: impl Iterator<Item = (&'a Element, &'a Element)>) -> Element {
        self.dot_of(&mut pairs)
    }
    fn convolve(&self, a: &[Element], b: &[Element]) -> Vec<Element> {
        let count = if a.is_empty() || b.is_empty() { 0 } else { a.len() + b.len() - 1 };
        self.convolve_low(a, b, count)
    }
    fn convolve_low(&self, a: &[Element], b: &[Element], count: usize) -> Vec<Element> {
        let [a, b] = [a, b].map(|f| &f[..count.min(f.len())]);
        with!(self, |ring| {
            let (first, second) = (unwrapped(a), (!std::ptr::eq(a, b)).then(|| unwrapped(b)));
            wrapped(ring.convolve_low(&first, second.as_ref().unwrap_or(&first), count))
        })
    }
}

impl Table<Element> for Compound {
    fn parameters(&self) -> Vec<String> {
        with!(self, [OverRationals OverFinite OverNumbers Fractions Over], |ring| ring.parameters(), Vec::new())
    }
    fn parameter(&self, name: &str) -> Option<Element> {
        with!(self, [OverRationals OverFinite OverNumbers Fractions Over], |ring| ring.parameter(name).map(Form::wrap), None)
    }
    fn parts(&self, a: &Element) -> Option<Parts<Element>> {
        with!(self, [OverRationals OverFinite OverNumbers Fractions Over], |ring| Some(Table::parts(ring, Form::of(a))?.map(&Form::wrap)), None)
    }
    fn cancel(&self, a: &[Element], b: &[Element]) -> Option<Cancelled<Element>> {
        with!(self, |ring| {
            let parts = ring.table(Internal).cancel(&unwrapped(a), &unwrapped(b))?;
            Some(parts.map(|parts| parts.map(|parts| parts.map(wrapped))))
        })
    }
    fn at_once(&self, job: &Job<'_, Element>) -> Option<Vec<Element>> {
        with!(self, [Prime Modular Finite], |ring| ring.at_once(&job.on(&job.operands.map(unwrapped))).map(wrapped), None)
    }
    fn footprint(&self, a: &Element) -> Option<Footprint> {
        if let Construction::Fractions(field) = self.construction() {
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
        with!(self, [Finite NumberField], |ring| Ok(ring.roots_of(&unwrapped(f))?.map(wrapped)), Ok(None))
    }
    fn content(&self, all: &[&Element]) -> Option<Element> {
        with!(self, |ring| ring
            .table(Internal)
            .content(&all.iter().map(|&a| Form::of(a)).collect::<Vec<_>>())
            .map(Form::wrap))
    }
    fn integer_image(&self, all: &[Element]) -> Option<Vec<BigInt>> {
        with!(self, |ring| ring.table(Internal).integer_image(&unwrapped(all)))
    }
    fn split_plane(&self, rows: &[Vec<Element>]) -> Result<Option<Vec<Plane<Element>>>> {
        with!(self, [Rationals Integers Modular Finite OverRationals OverFinite OverNumbers Fractions Over], |ring| {
            let rows: Vec<_> = rows.iter().map(|f| unwrapped(f)).collect();
            let wrap = |factor: Vec<_>| factor.into_iter().map(wrapped).collect();
            Ok(ring.split_plane(&rows)?.map(|factors| factors.into_iter().map(wrap).collect()))
        }, Ok(None))
    }
    fn is_domain(&self) -> bool {
        with!(self, |ring| ring.table(Internal).is_domain())
    }
    fn contains_rationals(&self) -> bool {
        with!(self, |ring| ring.contains_rationals())
    }
    fn as_local(&self) -> Option<AsLocal<'_, Element>> {
        let Construction::Local(ring) = self.construction() else { return None };
        Some(AsLocal { ring, of: Form::of, to: Form::wrap })
    }
}

impl Compound {
    fn dot_of<'a>(&self, pairs: &mut dyn Iterator<Item = (&'a Element, &'a Element)>) -> Element {
        with!(self, |ring| ring.dot(pairs.map(|(a, b)| (Form::of(a), Form::of(b)))).wrap())
    }
}

impl Readable for Compound {
    fn constant(&self, name: &str) -> Option<Element> {
        with!(self, [Finite Number NumberField Local OverRationals OverFinite OverNumbers Fractions Over], |ring| ring.constant(name).map(Form::wrap), None)
    }

    fn reading_table(&self, _: Internal) -> &dyn ReadingTable {
        self
    }
}

impl ReadingTable for Compound {
    fn is_variable(&self, name: &str) -> bool {
        with!(self, [OverRationals OverFinite OverNumbers Fractions Over], |ring| ring.is_variable(name), false)
    }
    fn coefficients(&self, a: &Scalar) -> Option<Vec<Scalar>> {
        let Construction::OverRationals(_) = self.construction() else { return None };
        let f: &Poly<Rationals> = Form::of(a.get());
        Some(f.coefficients().iter().map(|c| Scalar::new(f.with(vec![c.clone()]).wrap())).collect())
    }
}
