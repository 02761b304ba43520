//! A principal ideal domain modulo a nonzero element: the working ring of every lift.

use super::{Divider, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Internal, Ring, Table};
use num_bigint::BigInt;
use std::any::Any;
use std::fmt;
use std::sync::Arc;

/// Elements are canonical residues. Sums and products also accept unreduced operands.
#[derive(Clone)]
pub struct Quotient<R: Pid>(Arc<Modulus<R>>);

struct Modulus<R: Pid> {
    ring: R,
    modulus: R::Element,
    divider: Divider<R::Element>,
    /// In a valuation ring, the exponent of the prime. A residue costs far less there than a quotient.
    order: usize,
}

impl<R: Pid> Quotient<R> {
    pub fn new(ring: R, modulus: R::Element) -> Quotient<R> {
        let divider = ring.divider(&modulus);
        let local = ring.table(Internal).as_local();
        let order = local.and_then(|local| local.ring.valuation((local.of)(&modulus))).unwrap_or(0);
        Quotient(Arc::new(Modulus { ring, modulus, divider, order: order as usize }))
    }

    fn ring(&self) -> &R {
        &self.0.ring
    }

    pub fn modulus(&self) -> &R::Element {
        &self.0.modulus
    }

    pub fn div_rem(&self, a: R::Element) -> (R::Element, R::Element) {
        (self.0.divider)(a)
    }

    pub fn reduce(&self, a: R::Element) -> R::Element {
        match self.ring().table(Internal).as_local() {
            Some(local) => (local.to)(local.ring.residue((local.of)(&a), self.0.order)),
            None => self.div_rem(a).1,
        }
    }

    pub fn reduce_poly<S: Ring<Element = R::Element>>(&self, f: &Poly<S>) -> Poly<Quotient<R>> {
        f.image(self.clone(), |c| self.reduce(c.clone()))
    }
}

impl<R: Pid> PartialEq for Quotient<R> {
    fn eq(&self, other: &Quotient<R>) -> bool {
        self.ring() == other.ring() && self.ring().equal(self.modulus(), other.modulus())
    }
}

impl<R: Pid> fmt::Debug for Quotient<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/({})", self.ring().name(), self.ring().format(self.modulus()))
    }
}

impl<R: Pid> Ring for Quotient<R> {
    type Element = R::Element;

    fn integer(&self, n: &BigInt) -> R::Element {
        self.reduce(self.ring().integer(n))
    }
    fn table(&self, _: Internal) -> &impl Table<Self::Element> {
        self
    }
    fn zero(&self) -> R::Element {
        self.ring().zero()
    }
    fn is_zero(&self, a: &R::Element) -> bool {
        self.ring().is_zero(a)
    }
    fn add(&self, a: &R::Element, b: &R::Element) -> R::Element {
        self.reduce(self.ring().add(a, b))
    }
    fn sub(&self, a: &R::Element, b: &R::Element) -> R::Element {
        self.reduce(self.ring().sub(a, b))
    }
    fn neg(&self, a: &R::Element) -> R::Element {
        self.reduce(self.ring().neg(a))
    }
    fn mul(&self, a: &R::Element, b: &R::Element) -> R::Element {
        self.reduce(self.ring().mul(a, b))
    }
    /// Knows division by 1 only; a completion inverts other units.
    fn divide(&self, a: &R::Element, b: &R::Element) -> Option<R::Element> {
        self.is_one(b).then(|| a.clone())
    }
    fn characteristic(&self) -> BigInt {
        self.ring().characteristic()
    }
    /// Sizes are bounded here, which is what this flag is asked for.
    fn is_finite(&self) -> bool {
        true
    }
    fn bits(&self, a: &R::Element) -> u64 {
        self.ring().bits(a)
    }
    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a R::Element, &'a R::Element)>) -> R::Element {
        self.reduce(self.ring().dot(pairs))
    }
    fn convolve_low(&self, a: &[R::Element], b: &[R::Element], count: usize) -> Vec<R::Element> {
        self.ring().convolve_low(a, b, count).into_iter().map(|c| self.reduce(c)).collect()
    }
    fn convolve(&self, a: &[R::Element], b: &[R::Element]) -> Vec<R::Element> {
        self.ring().convolve(a, b).into_iter().map(|c| self.reduce(c)).collect()
    }
}

impl<R: Pid> Table<R::Element> for Quotient<R> {
    fn includes(&self, _: &dyn Any) -> Option<bool> {
        Some(true)
    }
}
