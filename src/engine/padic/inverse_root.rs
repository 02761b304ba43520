//! Newton's iteration for the unit y with a y^n = 1, which divides by nothing but n.
//!
//! Let π divide n exactly `wild` times, and the prime number under it e times. From `start` =
//! floor(e/(p - 1)) + 1 digits on, or 1 if n is a unit, raising to the n-th power moves an error up
//! by exactly `wild` digits, and a step takes h digits to 2h - start + 1.

use crate::algebra::pid::{Completion, Pid, Quotient};
use crate::algebra::ring::{Ring, power};
use crate::budget;
use crate::error::Result;
use num_bigint::BigInt;

/// A degree that is not zero in the ring, as the prime sees it.
#[derive(Clone)]
pub struct Degree {
    pub n: BigInt,
    pub wild: usize,
    pub start: usize,
}

impl Degree {
    pub fn new<R: Pid>(place: &Completion<R>, n: BigInt) -> Degree {
        let order = |n: &BigInt| place.order(&place.base().integer(n)).unwrap_or(0);
        let (wild, p) = (order(&n), place.residue_field().field().characteristic());
        let start = match usize::try_from(&p) {
            Ok(small) if wild > 0 => order(&p) / (small - 1) + 1,
            _ => 1,
        };
        Degree { n, wild, start }
    }
}

pub struct InverseRoot<R: Pid> {
    place: Completion<R>,
    degree: Degree,
    /// The ring modulo the part of n that is prime to π, and the inverse of π there.
    tame: (Quotient<R>, R::Element),
    value: R::Element,
    digits: usize,
}

impl<R: Pid> InverseRoot<R> {
    /// `root` is a root of a to `degree.start` digits.
    pub fn new(place: &Completion<R>, degree: Degree, root: &R::Element) -> Result<InverseRoot<R>> {
        let ring = place.base();
        let tame = place.lower(ring.integer(&degree.n), degree.wild);
        let multiple = ring.sub(&ring.one(), &ring.mul(&tame, &place.invert(&tame, 1, None)?));
        let tame = (Quotient::new(ring.clone(), tame), place.lower(multiple, 1));
        let value = place.invert(root, degree.start, None)?;
        Ok(InverseRoot { place: place.clone(), digits: degree.start, degree, tame, value })
    }

    /// y to at least so many digits, given `a` to `wild` more.
    pub fn refine(&mut self, a: &R::Element, digits: usize) -> Result<&R::Element> {
        if digits <= self.digits {
            return Ok(&self.value);
        }
        budget::poll()?;
        let full = self.place.modulo(digits + self.degree.wild);
        let a = if self.place.base().bits(a) > 64 { full.reduce(a.clone()) } else { a.clone() };
        self.refine(&a, (digits + self.degree.start - 1).div_ceil(2))?;
        let (place, ring, half) = (&self.place, self.place.base(), self.digits);
        let raised = match self.degree.n == 2.into() {
            true => ring.mul(&self.value, &self.value),
            false => power(&self.value, &self.degree.n, |a, b| full.mul(a, b)),
        };
        let defect = ring.sub(&ring.one(), &ring.mul(&a, &raised));
        let rest = place.modulo(half);
        let defect = rest.reduce(place.lower(defect, half + self.degree.wild));
        let step = self.over_tame_part(rest.mul(&defect, &self.value), half);
        self.value = place.modulo(digits).reduce(ring.add(&self.value, &place.raise(step, half)));
        self.digits = digits;
        Ok(&self.value)
    }

    /// The quotient modulo π^digits. Adding a multiple of that power makes the division exact,
    /// which spares a product of full size.
    fn over_tame_part(&self, a: R::Element, digits: usize) -> R::Element {
        let (ring, (tame, inverse)) = (self.place.base(), &self.tame);
        let multiple = tame.mul(&tame.neg(&a), &tame.pow(inverse, digits as u64));
        tame.div_rem(ring.add(&a, &self.place.raise(multiple, digits))).0
    }
}
