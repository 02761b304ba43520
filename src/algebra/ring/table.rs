//! What a ring of this crate does better than the generic code, on blocks of coefficients.
//!
//! A polynomial here is a slice from the constant term up, so the table does not depend on the type of the ring. A ring
//! that wraps another can therefore hand on the whole table, and loses no fast path.

use super::{Footprint, Internal, Ring};
use crate::algebra::bulk::Job;
use crate::algebra::online::Multiplier;
use crate::algebra::parameters::Parts;
use crate::algebra::pid::AsLocal;
use crate::error::Result;
use num_bigint::BigInt;
use num_rational::BigRational;
use std::any::Any;

/// Two polynomials divided by a common factor of positive degree, if one was found.
pub type Cancelled<E> = Result<Option<[Vec<E>; 2]>>;

/// A polynomial in x and y, as the coefficients of the powers of y.
pub type Plane<E> = Vec<Vec<E>>;

/// The methods of a ring whose elements have type `E`. `None` means that the ring has no method of its own, and the
/// caller then uses the generic one.
pub trait Table<E> {
    /// Whether the ring is known to have no zero divisors.
    fn is_domain(&self) -> bool {
        false
    }

    /// Whether every nonzero integer is known to be a unit.
    fn contains_rationals(&self) -> bool {
        false
    }

    /// Whether the elements of another ring of the same type are, as they stand, elements of this one.
    fn includes(&self, _other: &dyn Any) -> Option<bool> {
        None
    }

    /// The ring as the valuation ring of a number field, if it is that.
    fn as_local(&self) -> Option<AsLocal<'_, E>> {
        None
    }

    /// Whether a completion chooses a root by its first digit, even if this ring has the root.
    fn roots_by_first_digit(&self) -> bool {
        false
    }

    /// In Q_p or an extension of it, the prime p. To divide by a multiple of it loses digits.
    fn prime_of_completion(&self) -> Option<usize> {
        None
    }

    /// In a completion, whether the element is held as one of the base ring, and so has no digits to lose.
    fn is_exact(&self, _a: &E) -> bool {
        true
    }

    /// In a completion, whether the element is seen to have no digits before the point.
    fn is_integral(&self, _a: &E) -> Result<bool> {
        Ok(false)
    }

    /// An element from two formulas for it. In a completion it has the digits of the better.
    fn better(&self, usual: E, _other: E) -> E {
        usual
    }

    /// In Z or Q, the element as a fraction.
    fn to_rational(&self, _a: &E) -> Option<BigRational> {
        None
    }

    /// In Z/m for a modulus that fits a word, the residue.
    fn to_word(&self, _a: &E) -> Option<u64> {
        None
    }

    /// The size of `a`, in a form that tells how its powers grow. See [`Footprint::of`].
    fn footprint(&self, _a: &E) -> Option<Footprint> {
        None
    }

    /// The names of the variables of a ring of polynomials or of their fractions.
    fn parameters(&self) -> Vec<String> {
        Vec::new()
    }

    /// The element that one of those is.
    fn parameter(&self, _name: &str) -> Option<E> {
        None
    }

    /// How an element that has a parameter is built.
    fn parts(&self, _a: &E) -> Option<Parts<E>> {
        None
    }

    /// The content of some elements, times the unit that normalises the last one (which is nonzero).
    fn content(&self, _all: &[&E]) -> Option<E> {
        None
    }

    /// In characteristic 0, the images of some elements under an additive map to Z that does not take the last to zero.
    fn integer_image(&self, _all: &[E]) -> Option<Vec<BigInt>> {
        None
    }

    /// The coefficients of a product from `start` up to the length of `b`.
    fn middle_product(&self, _a: &[E], _b: &[E], _start: usize) -> Option<Vec<E>> {
        None
    }

    /// The state of a new online product.
    fn multiplier(&self) -> Option<Multiplier<E>> {
        None
    }

    /// Many first terms of a quotient, a root or another function of series.
    fn at_once(&self, _job: &Job<'_, E>) -> Option<Vec<E>> {
        None
    }

    /// Up to `count` terms after the known ones, where the sum of c(n) a(n - i) over the `terms` (i, c) is zero.
    fn follow(&self, _terms: &[(usize, &[E])], _known: &[E], _count: usize) -> Option<Vec<E>> {
        None
    }

    /// Cancels two nonzero polynomials. See [`cancel`](crate::algebra::poly::cancel).
    fn cancel(&self, _a: &[E], _b: &[E]) -> Option<Cancelled<E>> {
        None
    }

    /// All the roots of a nonzero polynomial.
    fn roots_of(&self, _f: &[E]) -> Result<Option<Vec<E>>> {
        Ok(None)
    }

    /// The irreducible factors of a polynomial in x and y, each once.
    fn split_plane(&self, _rows: &[Vec<E>]) -> Result<Option<Vec<Plane<E>>>> {
        Ok(None)
    }

    /// The factors of `f` modulo prime^digits that continue these coprime ones modulo the prime, if lifting them together
    /// is faster than lifting each by itself.
    fn lift_all(
        &self,
        _prime: &E,
        _f: &[E],
        _keys: &[&[E]],
        _digits: usize,
    ) -> Option<Vec<Vec<E>>> {
        None
    }
}

/// The table of a ring that has only the generic methods.
#[derive(Debug)]
pub struct Generic;

impl<E> Table<E> for Generic {}

/// Whether the elements of `other` are, as they stand, elements of `ring`.
#[inline]
pub fn includes<R: Ring>(ring: &R, other: &R) -> bool {
    ring.table(Internal).includes(other).unwrap_or_else(|| ring == other)
}
