//! Values of long polynomials at one point, by rectangular splitting: Paterson and Stockmeyer, *On the number of
//! nonscalar multiplications necessary to evaluate polynomials*. Only the products by coefficients are many, and those
//! are summed before they are reduced.

use super::Poly;
use crate::algebra::ring::Ring;
use crate::budget;
use num_bigint::BigInt;

impl<R: Ring> Poly<R> {
    /// The first `count` coefficients of the expansion at a point.
    pub(crate) fn taylor(&self, at: &R::Element, count: usize) -> Vec<R::Element> {
        let (ring, width) = (&self.ring, (self.len() * count).isqrt().max(1));
        let next = |power: &R::Element| Some(ring.mul(power, at));
        let powers: Vec<_> =
            std::iter::successors(Some(ring.one()), next).take(width + 1).collect();
        let value = |f: &[R::Element]| {
            f.chunks(width).rev().fold(ring.zero(), |sum, part| {
                budget::spend(width);
                let pairs = part.iter().zip(&powers).chain([(&sum, &powers[width])]);
                ring.dot(pairs.filter(|(c, _)| !ring.is_zero(c)))
            })
        };
        (0..count)
            .map(|k| if k == 0 { value(&self.coefficients) } else { value(&self.hasse(k)) })
            .collect()
    }

    /// The coefficients of the derivative of order k, over k!.
    fn hasse(&self, k: usize) -> Vec<R::Element> {
        let term = |(n, c): (usize, &R::Element)| {
            let binomial =
                || (0..k).fold(BigInt::from(1), |product, i| product * (n - i) / (i + 1));
            if self.ring.is_zero(c) {
                c.clone()
            } else {
                self.ring.mul(c, &self.ring.integer(&binomial()))
            }
        };
        self.coefficients.iter().enumerate().skip(k).map(term).collect()
    }
}
