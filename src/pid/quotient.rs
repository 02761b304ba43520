//! A principal ideal domain modulo a nonzero element: the working ring of every lift.

use super::{Divider, Pid};
use crate::poly::Poly;
use crate::ring::{Internal, Ring};
use num_bigint::BigInt;
use std::fmt;
use std::sync::Arc;

/// Elements are canonical residues. Sums and products also accept unreduced operands.
#[derive(Clone)]
pub struct Quotient<R: Pid>(Arc<(R, R::Element, Divider<R::Element>)>);

impl<R: Pid> Quotient<R> {
    pub fn new(ring: R, modulus: R::Element) -> Quotient<R> {
        let divider = ring.divider(&modulus);
        Quotient(Arc::new((ring, modulus, divider)))
    }

    fn ring(&self) -> &R {
        &self.0.0
    }

    pub fn modulus(&self) -> &R::Element {
        &self.0.1
    }

    pub fn div_rem(&self, a: R::Element) -> (R::Element, R::Element) {
        (self.0.2)(a)
    }

    pub fn reduce(&self, a: R::Element) -> R::Element {
        self.div_rem(a).1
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
    fn includes(&self, _: &Quotient<R>, _: Internal) -> bool {
        true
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
