//! The n-th root of a unit a, modulo powers of a prime π.
//!
//! The first digit comes from the residue field. If π divides n, the next few are zeros of small polynomials over that
//! field. Then Newton's iteration finds the unit y with a y^n = 1, and divides by nothing but n.
//!
//! Let π divide n exactly `wild` times, and the prime number under it e times. From `start` =
//! floor(e/(p - 1)) + 1 digits on, or 1 if n is a unit, raising to the n-th power moves an error up
//! by exactly `wild` digits, and a step takes h digits to 2h - start + 1.

use super::{Completion, Pid, Quotient};
use crate::algebra::field::Field;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Ring, power};
use crate::error::Result;
use crate::{budget, order};
use num_bigint::BigInt;
use num_traits::One;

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

/// The unit y with a y^n = 1, to the digits that have been asked for so far.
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

    /// For the root whose first digit the residue field chooses; `None` if `a` has no root. It needs `a` to
    /// `start + wild` digits.
    pub fn of_unit(
        place: &Completion<R>,
        a: &R::Element,
        n: u32,
    ) -> Result<Option<InverseRoot<R>>> {
        let degree = Degree::new(place, n.into());
        let first = first_digits(place, a, n, &degree)?;
        first.map(|first| InverseRoot::new(place, degree, &first)).transpose()
    }

    /// The root a y^(n - 1) to so many digits, given `a` to `wild` more. It is not reduced. The degree is above 1.
    pub fn root(&mut self, a: &R::Element, digits: usize) -> Result<R::Element> {
        let (ring, exponent) = (self.place.modulo(digits), &self.degree.n - 1);
        let cofactor = power(self.refine(a, digits)?, &exponent, |a, b| ring.mul(a, b));
        Ok(self.place.base().mul(a, &cofactor))
    }

    /// y to at least so many digits, given `a` to `wild` more.
    pub fn refine(&mut self, a: &R::Element, digits: usize) -> Result<&R::Element> {
        if digits <= self.digits {
            return Ok(&self.value);
        }
        budget::poll()?;
        let full = self.place.modulo(digits + self.degree.wild);
        let fits_word = self.place.base().bits(a) <= u64::BITS.into();
        let a = if fits_word { a.clone() } else { full.reduce(a.clone()) };
        self.refine(&a, (digits + self.degree.start - 1).div_ceil(2))?;
        let (place, ring, half) = (&self.place, self.place.base(), self.digits);
        let raised = match self.degree.n == 2.into() {
            true => ring.mul(&self.value, &self.value),
            false => power(&self.value, &self.degree.n, |a, b| full.mul(a, b)),
        };
        let defect = ring.sub(&ring.one(), &ring.mul(&a, &raised));
        let rest = place.modulo(half);
        let defect = rest.reduce(place.lower_modulo(defect, half + self.degree.wild, half));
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

/// A root of a unit to `degree.start` digits, if it has one. Any root in the residue field serves,
/// since the roots of unity there lift.
fn first_digits<R: Pid>(
    place: &Completion<R>,
    unit: &R::Element,
    n: u32,
    degree: &Degree,
) -> Result<Option<R::Element>> {
    let residues = place.residue_field();
    let first = residues.field().try_root(&residues.reduce(unit), n)?;
    let mut candidates: Vec<_> = first.iter().map(|class| residues.lift(class)).collect();
    for level in 1..degree.start {
        let longer = candidates.iter().map(|root| next_digit(place, unit, n, degree, root, level));
        candidates = longer.collect::<Result<Vec<_>>>()?.concat();
    }
    let ring = place.modulo(degree.start + degree.wild);
    Ok(candidates.into_iter().find(|root| ring.equal(&ring.pow(root, n.into()), unit)))
}

/// The ways to go on from a root known to `level` digits: the zeros modulo π of the leading part of
/// (root + π^level y)^n - unit. Its terms past y^(wild + 1) are smaller than the one in y.
fn next_digit<R: Pid>(
    place: &Completion<R>,
    unit: &R::Element,
    n: u32,
    degree: &Degree,
    root: &R::Element,
    level: usize,
) -> Result<Vec<R::Element>> {
    let (ring, residues) = (place.modulo(degree.start + degree.wild), place.residue_field());
    let mut terms = vec![ring.sub(&ring.pow(root, n.into()), unit)];
    let mut binomial = BigInt::one();
    for j in (1..=n).take(degree.wild + 1) {
        binomial = binomial * (n - j + 1) / j;
        let term = ring.mul(&ring.integer(&binomial), &ring.pow(root, (n - j).into()));
        terms.push(ring.reduce(place.raise(term, level * j as usize)));
    }
    let least = place.least_order(&terms).unwrap_or(0);
    let leading = place.shift_poly(Poly::trusted(ring, terms), -(least as i64));
    let factors = place.residual(&leading).irreducible_parts()?;
    let linear = factors.iter().filter(|(factor, _)| factor.deg() == 1);
    let mut digits: Vec<_> = linear.map(|(factor, _)| (-factor.monic()).coefficient(0)).collect();
    order::sort_by(&mut digits, &|a, b| residues.field().compare(a, b));
    Ok(digits
        .iter()
        .map(|digit| place.base().add(root, &place.raise(residues.lift(digit), level)))
        .collect())
}
