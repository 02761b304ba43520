//! The storeys of a tower of extensions, and the norm and trace from each to the one below.
//!
//! An element of a storey is, unchanged, an element of every higher one.

use super::{LocalRing, Number};
use crate::algebra::field::{Field, NumberField};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Rationals, Ring};
use crate::error::Result;

impl LocalRing {
    /// The ring of the field that was extended, unless that is Q_p.
    pub(crate) fn below(&self) -> Option<&LocalRing> {
        self.generators().below.as_ref()
    }

    /// This ring and those below it, from the top down.
    pub(crate) fn storeys(&self) -> impl Iterator<Item = &LocalRing> {
        std::iter::successors(Some(self), |ring| ring.below())
    }

    /// The same, from the first extension up.
    pub(crate) fn ascending(&self) -> Vec<&LocalRing> {
        let mut all: Vec<_> = self.storeys().collect();
        all.reverse();
        all
    }

    /// `[w]/(m)` for each storey, where `shown` may abridge a modulus.
    pub(crate) fn adjunctions(&self, shown: fn(String) -> String) -> String {
        let adjunction = |ring: &LocalRing| {
            let name = &ring.generators().name;
            format!("[{name}]/({})", shown(ring.generators().modulus.format(name)))
        };
        self.ascending().into_iter().map(adjunction).collect()
    }

    /// The degree over the field below.
    pub(crate) fn relative_degree(&self) -> usize {
        self.generators().modulus.deg()
    }

    /// An element as a polynomial in w over the field below.
    pub(crate) fn in_generator(&self, a: &Number) -> Poly<NumberField> {
        self.fractions().split(self.generators().modulus.ring(), a)
    }

    /// The least valuation of a monomial of the basis over Q.
    #[cfg(feature = "commands")]
    pub(crate) fn least_monomial(&self) -> i64 {
        let of_powers = |ring: &LocalRing| {
            let order = self.valuation(&ring.generators().root).unwrap_or(0).min(0);
            order * (ring.relative_degree() as i64 - 1)
        };
        self.storeys().map(of_powers).sum()
    }

    pub(crate) fn relative_norm(&self, a: &Number) -> Result<Number> {
        if self.below().is_some() {
            return self.generators().modulus.resultant(&self.in_generator(a));
        }
        let modulus = self.modulus();
        Ok(self.rational(&modulus.resultant(&modulus.with(a.coordinates().to_vec()))?))
    }

    /// By Euler's formula, the trace of a is the last coordinate of a m'(w).
    pub(crate) fn relative_trace(&self, a: &Number) -> Number {
        let (field, modulus) = (self.fractions(), &self.generators().modulus);
        let slope = field.join(modulus.ring(), modulus.derivative().coefficients());
        self.in_generator(&field.mul(a, &slope)).coefficient(modulus.deg() - 1)
    }

    /// The norm to Q.
    pub(crate) fn norm(&self, a: &Number) -> Result<Number> {
        self.storeys().try_fold(a.clone(), |a, ring| ring.relative_norm(&a))
    }

    /// The trace to Q.
    pub(crate) fn trace(&self, a: &Number) -> Number {
        self.storeys().fold(a.clone(), |a, ring| ring.relative_trace(&a))
    }

    /// That of w over Q. In a tower it comes from the traces of the powers, by Newton's identities.
    pub(super) fn characteristic_polynomial(&self) -> Poly<Rationals> {
        if self.below().is_none() {
            return self.generators().modulus.image(Rationals, |c| Rationals.of_tower(c));
        }
        let powers = super::powers(self.fractions(), &self.generators().root, self.degree() + 1);
        let sums: Vec<_> = powers[1..].iter().map(|a| Rationals.of_tower(&self.trace(a))).collect();
        let mut descending = vec![Rationals.one()];
        for k in 1..=self.degree() {
            let sum = Rationals.dot(descending.iter().rev().zip(&sums));
            descending.push(-sum / Rationals.int(k as i64));
        }
        descending.reverse();
        Poly::trusted(Rationals, descending)
    }
}
