//! The field of fractions of K[t].

use super::erased::{Element, Erased};
use crate::error::Result;
use crate::padic::numerators;
use crate::poly::{Poly, cancel_by};
use crate::ring::{Internal, Ring, Ufd};
use num_bigint::BigInt;

/// A numerator and a monic denominator without a common factor.
type Fraction = Box<[Element; 2]>;

#[derive(Clone, Debug, PartialEq)]
pub struct Fractions(Erased);

impl Fractions {
    pub fn new(ring: Erased) -> Fractions {
        Fractions(ring)
    }

    fn whole(&self, a: Element) -> Fraction {
        Box::new([a, self.0.one()])
    }

    fn is_whole(&self, a: &Fraction) -> bool {
        self.0.is_one(&a[1])
    }

    fn reduced(&self, numerator: Element, denominator: Element) -> Fraction {
        let ring = &self.0;
        if ring.is_one(&denominator) || ring.is_zero(&numerator) {
            return self.whole(numerator);
        }
        // A gcd in K[t] fails only when the work is being stopped.
        let common = ring.gcd(&numerator, &denominator).unwrap_or_else(|_| ring.one());
        let common = ring.mul(&common, &ring.unit_part(&denominator));
        Box::new([numerator, denominator].map(|part| ring.divide(&part, &common).unwrap_or(part)))
    }

    /// The numerators over one denominator, which comes last.
    fn cleared(&self, all: &[Fraction]) -> (Vec<Element>, Element) {
        let with_one = all.iter().cloned().chain([self.one()]).map(|fraction| *fraction);
        let mut cleared = numerators(&self.0, with_one.collect());
        let denominator = cleared.pop().unwrap_or_else(|| self.0.one());
        (cleared, denominator)
    }

    pub fn polynomial_gcd(
        &self,
        a: &Poly<Fractions>,
        b: &Poly<Fractions>,
    ) -> Result<Poly<Fractions>> {
        let [a, b] =
            [a, b].map(|f| Poly::trusted(self.0.clone(), self.cleared(f.coefficients()).0));
        Ok(self.0.polynomial_gcd(&a, &b)?.image(self.clone(), |c| self.whole(c.clone())))
    }
}

impl Ring for Fractions {
    type Element = Fraction;

    fn integer(&self, n: &BigInt) -> Fraction {
        self.whole(self.0.integer(n))
    }
    fn is_zero(&self, a: &Fraction) -> bool {
        self.0.is_zero(&a[0])
    }
    fn add(&self, a: &Fraction, b: &Fraction) -> Fraction {
        let ring = &self.0;
        if ring.equal(&a[1], &b[1]) {
            return self.reduced(ring.add(&a[0], &b[0]), a[1].clone());
        }
        let crossed = ring.dot([(&a[0], &b[1]), (&b[0], &a[1])].into_iter());
        self.reduced(crossed, ring.mul(&a[1], &b[1]))
    }
    fn neg(&self, a: &Fraction) -> Fraction {
        Box::new([self.0.neg(&a[0]), a[1].clone()])
    }
    fn mul(&self, a: &Fraction, b: &Fraction) -> Fraction {
        self.reduced(self.0.mul(&a[0], &b[0]), self.0.mul(&a[1], &b[1]))
    }
    fn divide(&self, a: &Fraction, b: &Fraction) -> Option<Fraction> {
        (!self.is_zero(b)).then(|| self.reduced(self.0.mul(&a[0], &b[1]), self.0.mul(&a[1], &b[0])))
    }
    fn characteristic(&self) -> BigInt {
        self.0.characteristic()
    }
    /// The root of the numerator over the monic root of the denominator.
    fn try_root(&self, a: &Fraction, n: u32) -> Result<Option<Fraction>> {
        let parts = self.0.try_root(&a[0], n)?.zip(self.0.try_root(&a[1], n)?);
        Ok(parts.map(|(above, below)| {
            self.reduced(above, self.0.divide(&below, &self.0.unit_part(&below)).unwrap_or(below))
        }))
    }
    fn bits(&self, a: &Fraction) -> u64 {
        self.0.bits(&a[0]) + if self.is_whole(a) { 0 } else { self.0.bits(&a[1]) }
    }
    fn name(&self) -> String {
        format!("the fractions of {}", self.0.name())
    }
    fn format(&self, a: &Fraction) -> String {
        let [above, below] = a.each_ref().map(|part| self.0.format(part));
        if self.is_whole(a) { above } else { format!("({above})/({below})") }
    }
    fn convolve(&self, a: &[Fraction], b: &[Fraction]) -> Vec<Fraction> {
        let ((a, first), (b, second)) = (self.cleared(a), self.cleared(b));
        let denominator = self.0.mul(&first, &second);
        self.0.convolve(&a, &b).into_iter().map(|c| self.reduced(c, denominator.clone())).collect()
    }
    fn cancel(
        &self,
        a: &Poly<Self>,
        b: &Poly<Self>,
        _: Internal,
    ) -> Result<Option<[Poly<Self>; 2]>> {
        Ok(cancel_by(a, b, &self.polynomial_gcd(a, b)?))
    }
    fn is_domain(&self, _: Internal) -> bool {
        true
    }
}
