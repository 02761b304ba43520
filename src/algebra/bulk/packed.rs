//! Finite rings whose elements are a few words each. Products and quotients of series run on flat lists of those words.
//!
//! The last step of a quotient is that of Karp and Markstein, *High-precision division and square root*.

use super::{Job, Operation};
use crate::algebra::ring::Ring;
use crate::budget;
use crate::kernel::{self, WideModulus};
use num_bigint::BigInt;
use std::ops::Range;

/// The arithmetic of a ring with elements of type `E` on words. A polynomial is its coefficients, one after another.
pub trait Packed<E> {
    /// The words in an element.
    fn width(&self) -> usize;

    /// Writes an element in canonical form over zeros.
    fn pack(&self, a: &E, words: &mut [u64]);

    fn unpack(&self, words: &[u64]) -> E;

    /// A range of the coefficients of a product.
    fn product(&self, a: &[u64], b: &[u64], wanted: Range<usize>) -> Vec<u64>;

    /// Replaces `b` by `a - b`. The polynomial `a` may be the shorter.
    fn subtract_from(&self, a: &[u64], b: &mut [u64]);
}

impl<E> dyn Packed<E> + '_ {
    fn pack_all(&self, all: &[E]) -> Vec<u64> {
        let mut words = vec![0; all.len() * self.width()];
        for (a, words) in all.iter().zip(words.chunks_exact_mut(self.width())) {
            budget::spend(words.len());
            self.pack(a, words);
        }
        words
    }

    fn unpack_all(&self, words: &[u64]) -> Vec<E> {
        let element = |words: &[u64]| {
            budget::spend(words.len());
            self.unpack(words)
        };
        words.chunks_exact(self.width()).map(element).collect()
    }

    /// See [`Ring::convolve_low`].
    pub fn convolve_low(&self, a: &[E], b: &[E], count: usize) -> Vec<E> {
        let [a, b] = [a, b].map(|f| &f[..count.min(f.len())]);
        let (first, second) = (self.pack_all(a), (!std::ptr::eq(a, b)).then(|| self.pack_all(b)));
        self.unpack_all(&self.product(&first, second.as_ref().unwrap_or(&first), 0..count))
    }

    /// See [`Ring::dot`]. It is one coefficient of a product, with the second list backwards.
    pub fn dot(&self, pairs: &[(&E, &E)]) -> E {
        let (width, count) = (self.width(), pairs.len());
        let mut words = vec![0; 2 * count * width];
        let (a, b) = words.split_at_mut(count * width);
        let slots = a.chunks_exact_mut(width).zip(b.chunks_exact_mut(width).rev());
        for (pair, (a, b)) in pairs.iter().zip(slots) {
            self.pack(pair.0, a);
            self.pack(pair.1, b);
        }
        self.unpack(&self.product(a, b, count.max(1) - 1..count.max(1)))
    }

    /// The entry `at_once` in the table of the ring. It has a method for quotients only.
    pub fn at_once(&self, ring: &impl Ring<Element = E>, job: &Job<'_, E>) -> Option<Vec<E>> {
        let [a, b] = Some(job.operands).filter(|_| job.operation == Operation::Quotient)?;
        let (first, one) =
            (self.pack_all(&[ring.inverse(b.first()?)?]), self.pack_all(&[ring.one()]));
        let divisor = Divisor { ring: self, terms: self.pack_all(b), first, one };
        Some(self.unpack_all(&divisor.quotient(&self.pack_all(a), job.count)))
    }
}

/// A series that starts with a unit.
struct Divisor<'a, E> {
    ring: &'a dyn Packed<E>,
    terms: Vec<u64>,
    /// The inverse of that unit.
    first: Vec<u64>,
    one: Vec<u64>,
}

impl<E> Divisor<'_, E> {
    /// So many terms of `a` over the series. Half of its inverse gives each half of them.
    fn quotient(&self, a: &[u64], count: usize) -> Vec<u64> {
        let (ring, half) = (self.ring, count.div_ceil(2));
        if count <= 1 {
            return ring.product(a, &self.first, 0..count);
        }
        let inverse = self.quotient(&self.one, half);
        let mut terms =
            if a == self.one { inverse.clone() } else { ring.product(a, &inverse, 0..half) };
        let mut defect = ring.product(&self.terms, &terms, half..count);
        ring.subtract_from(a.get(terms.len()..).unwrap_or_default(), &mut defect);
        terms.extend(ring.product(&defect, &inverse, 0..count - half));
        terms
    }
}

impl Packed<BigInt> for WideModulus {
    fn width(&self) -> usize {
        WideModulus::width(self)
    }
    fn pack(&self, a: &BigInt, words: &mut [u64]) {
        words.iter_mut().zip(a.iter_u64_digits()).for_each(|(slot, limb)| *slot = limb);
    }
    fn unpack(&self, words: &[u64]) -> BigInt {
        kernel::to_natural(words).into()
    }
    fn product(&self, a: &[u64], b: &[u64], wanted: Range<usize>) -> Vec<u64> {
        WideModulus::product(self, a, b, wanted)
    }
    fn subtract_from(&self, a: &[u64], b: &mut [u64]) {
        WideModulus::subtract_from(self, a, b);
    }
}
