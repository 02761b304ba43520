//! A finite field whose prime fits a word, with its coordinates as words.
//!
//! A product of series is one product over the prime field, by Kronecker's substitution. Each coefficient gets a *place* for
//! every monomial in the generators that a product of two elements can have. A table then reduces those monomials.

use super::{Algebraic, FiniteField};
use crate::algebra::bulk::Packed;
use crate::algebra::ring::{PrimeField, Ring, Zmod};
use crate::budget;
use crate::kernel;
use num_bigint::BigInt;
use std::ops::Range;

/// The most places times coordinates. With a larger table, division by the defining polynomials is faster.
const MOST_ENTRIES: usize = 1 << 17;

pub struct WordCoordinates {
    prime: Zmod,
    /// The number of places for one coefficient.
    stride: usize,
    /// The place of each monomial of the basis, and the other places.
    places: Vec<usize>,
    spare: Vec<usize>,
    /// For each coordinate, the spare places whose monomials have it, and its value in them.
    rows: Vec<Vec<(usize, u64)>>,
}

impl WordCoordinates {
    /// `None` unless the prime fits a word and the table is small enough.
    pub fn new(field: &FiniteField) -> Option<WordCoordinates> {
        let (prime, storeys) = (field.prime_field().words()?, field.defining_polynomials());
        let entries = |so_far: usize, degree: usize| so_far.saturating_mul(2 * degree - 1);
        if storeys.iter().map(|(_, f)| f.deg()).fold(field.degree(), entries) > MOST_ENTRIES {
            return None;
        }
        let (mut monomials, mut places) = (vec![field.one()], vec![0]);
        for (_, f) in storeys {
            let (stride, below) = (monomials.len(), places.len());
            let generator = field.element((0..=below).map(|k| BigInt::from(k == below)));
            for k in 0..stride * (2 * f.deg() - 2) {
                monomials.push(field.mul_as_polynomials(&monomials[k], &generator));
            }
            for k in 0..below * (f.deg() - 1) {
                places.push(places[k] + stride);
            }
        }
        let mut rows = vec![Vec::new(); field.degree()];
        let spare: Vec<_> =
            (0..monomials.len()).filter(|k| places.binary_search(k).is_err()).collect();
        for &place in &spare {
            for (row, c) in rows.iter_mut().zip(monomials[place].coordinates()) {
                row.extend(Some((place, prime.integer(c))).filter(|(_, value)| *value != 0));
            }
        }
        Some(WordCoordinates { prime, stride: monomials.len(), places, spare, rows })
    }
}

impl Packed<Algebraic<PrimeField>> for WordCoordinates {
    fn width(&self) -> usize {
        self.stride
    }

    fn pack(&self, a: &Algebraic<PrimeField>, words: &mut [u64]) {
        let coordinates = self.places.iter().zip(a.coordinates());
        coordinates.for_each(|(&place, c)| words[place] = self.prime.word(c));
    }

    fn unpack(&self, words: &[u64]) -> Algebraic<PrimeField> {
        let last = self.places.iter().rposition(|&place| words[place] != 0);
        let places = &self.places[..last.map_or(0, |last| last + 1)];
        Algebraic::trimmed(places.iter().map(|&place| words[place].into()))
    }

    fn product(&self, a: &[u64], b: &[u64], wanted: Range<usize>) -> Vec<u64> {
        let (m, range) = (&self.prime.0, wanted.start * self.stride..wanted.end * self.stride);
        let mut product = kernel::convolve_words(m, a, b, range);
        for slots in product.chunks_exact_mut(self.stride) {
            budget::spend(self.stride);
            for (&place, row) in self.places.iter().zip(&self.rows) {
                let others = row.iter().map(|&(other, value)| (slots[other], value));
                slots[place] = m.add(slots[place], m.dot(others));
            }
            self.spare.iter().for_each(|&place| slots[place] = 0);
        }
        product
    }

    fn subtract_from(&self, a: &[u64], b: &mut [u64]) {
        let padded = a.iter().chain(std::iter::repeat(&0));
        b.iter_mut().zip(padded).for_each(|(slot, &a)| *slot = self.prime.0.sub(a, *slot));
    }
}
