//! The linear equation that each step of Hensel's lemma solves, modulo a word.

use crate::algebra::poly::{Modulus, Poly};
use crate::algebra::ring::Zmod;

/// A monic g, and an h with its inverse modulo g.
pub struct Bezout {
    g: Modulus<Zmod>,
    h: Poly<Zmod>,
    inverse: Poly<Zmod>,
}

impl Bezout {
    /// Over a field; `None` unless the monic `g` divides `f` and is coprime to its cofactor.
    pub fn of_factor(f: &Poly<Zmod>, g: Poly<Zmod>) -> Option<Bezout> {
        let h = f.divide_exactly(&g)?;
        Some(Bezout { inverse: h.inverse_mod(&g)?, g: Modulus::new(g), h })
    }

    /// The same for `f` modulo a power of the prime, by Newton's iteration.
    pub fn lifted(self, f: &Poly<Zmod>) -> Bezout {
        let ring = *f.ring();
        let (mut g, mut inverse) = (self.g.poly().clone().over(ring), self.inverse.over(ring));
        loop {
            let modulus = Modulus::new(g);
            let (h, rest) = modulus.div_rem(f);
            let defect = Poly::one(ring) - modulus.mul(&modulus.reduce(h.clone()), &inverse);
            if rest.is_zero() && defect.is_zero() {
                return Bezout { g: modulus, h, inverse };
            }
            inverse = modulus.mul(&inverse, &defect) + inverse;
            g = modulus.poly() + modulus.mul(&rest, &inverse);
        }
    }

    /// g and h.
    pub fn factors(&self) -> [Poly<Zmod>; 2] {
        [self.g.poly().clone(), self.h.clone()]
    }

    /// The u of lower degree than g, and the v, with u h + v g = `e`.
    pub fn solve(&self, e: Poly<Zmod>) -> [Poly<Zmod>; 2] {
        let u = self.g.mul(&self.g.reduce(e.clone()), &self.inverse);
        let v = self.g.quotient(&(e - &u * &self.h));
        [u, v]
    }
}
