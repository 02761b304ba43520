//! Products of polynomials modulo a word: whole, or in blocks whose transforms are kept.

use crate::budget;
use crate::transforms::backend::Backend;
use crate::transforms::cyclic::{Cyclic, Spectrum};
use crate::words::modulus::WordModulus;
use std::ops::Range;

/// From this length on, a dot product of half words is faster in vectors.
const VECTOR_DOT_LENGTH: usize = 16;

/// The sum of `a[i] b[n - 1 - i]` modulo `m`, for reduced slices of one length n below 2^32.
#[inline]
pub fn crossed_dot(m: &WordModulus, a: &[u64], b: &[u64]) -> u64 {
    m.reduce(crossed_sum(m, a, b))
}

/// A number below 2^96 with that residue, so that several can be added before one reduction.
#[inline]
pub fn crossed_sum(m: &WordModulus, a: &[u64], b: &[u64]) -> u128 {
    if m.value() >> 32 != 0 || a.len() < VECTOR_DOT_LENGTH {
        return m.dot(a.iter().copied().zip(b.iter().rev().copied())).into();
    }
    let (low, high) = Backend::active().plain.crossed_halves(a, b);
    u128::from(low) + (u128::from(high) << 32)
}

/// A range of the coefficients of a product of polynomials that are reduced modulo `m`.
pub fn convolve_words(m: &WordModulus, a: &[u64], b: &[u64], wanted: Range<usize>) -> Vec<u64> {
    convolve_with(Backend::active(), m, a, b, wanted)
}

pub fn convolve_with(
    backend: &Backend,
    m: &WordModulus,
    a: &[u64],
    b: &[u64],
    wanted: Range<usize>,
) -> Vec<u64> {
    let ([a, b], mut product) =
        ([a, b].map(|f| &f[..f.len().min(wanted.end)]), vec![0; wanted.len()]);
    let shorter = a.len().min(b.len());
    let whole = if shorter == 0 { 0 } else { a.len() + b.len() - 1 };
    let out = &mut product[..wanted.end.min(whole).saturating_sub(wanted.start)];
    if shorter < backend.transform_length || out.is_empty() {
        budget::spend(out.len());
        for (slot, n) in out.iter_mut().zip(wanted) {
            let (first, last) = (n.saturating_sub(b.len() - 1), n.min(a.len() - 1));
            let backwards = b[n - last..=n - first].iter().rev().copied();
            *slot = m.dot(a[first..=last].iter().copied().zip(backwards));
        }
    } else {
        // The top of the product may wrap around onto what is not wanted.
        let length = (whole - wanted.start).max(wanted.start + out.len()).next_power_of_two();
        let cyclic = Cyclic::modulo(backend, m, length, shorter);
        cyclic.write(m, &mut cyclic.product(a, b), wanted.start, out);
    }
    product
}

/// Products modulo x^(2 s) - 1 for blocks of size s, each transformed once.
pub struct BlockPlan {
    cyclic: Cyclic,
    modulus: WordModulus,
    block: usize,
    /// The residues of the last sum of [`BlockPlan::advance`], whose upper half belongs to the next block.
    previous: Option<Spectrum>,
    /// See [`BlockPlan::begin`].
    begun: Option<Spectrum>,
}

impl BlockPlan {
    /// The least size of a block.
    pub const SHORTEST: usize = crate::transforms::transform::GRAIN / 2;

    /// For sums of up to so many products. `block` is a power of two.
    pub fn new(modulus: WordModulus, block: usize, pairs: usize) -> BlockPlan {
        BlockPlan::with(Backend::active(), modulus, block, pairs)
    }

    pub(crate) fn with(
        backend: &Backend,
        modulus: WordModulus,
        block: usize,
        pairs: usize,
    ) -> BlockPlan {
        let cyclic = Cyclic::modulo(backend, &modulus, 2 * block, 2 * block * pairs);
        BlockPlan { cyclic, modulus, block, previous: None, begun: None }
    }

    /// The transform of up to two blocks.
    pub fn transform(&self, coefficients: &[u64]) -> Spectrum {
        self.cyclic.transform(coefficients, 2 * self.block, false)
    }

    /// Replaces up to one block by as many first terms of its product with another.
    pub fn multiply(&self, coefficients: &mut [u64], by: &Spectrum) {
        self.cyclic.write(&self.modulus, &mut self.cyclic.times(coefficients, by), 0, coefficients);
    }

    /// Writes the start of the upper half of a sum of products. Nothing wraps into it if one factor of each is one block.
    pub fn upper_half(&self, pairs: &[[&Spectrum; 2]], out: &mut [u64]) {
        self.cyclic.write(
            &self.modulus,
            &mut self.cyclic.sum(pairs, 0, 2 * self.block),
            self.block,
            out,
        );
    }

    /// Writes one block to `out`: the lower half of this sum of products of single blocks, plus the upper half of
    /// the last. The first `doubled` products count twice.
    pub fn advance(&mut self, pairs: &[[&Spectrum; 2]], doubled: usize, out: &mut [u64]) {
        (self.previous, self.begun) = (Some(self.next_block(pairs, doubled, out)), None);
    }

    /// Adds up a part of the next sum, which then counts in each preview of it and in the sum itself.
    pub fn begin(&mut self, pairs: &[[&Spectrum; 2]], doubled: usize) {
        self.begun = Some(self.cyclic.partial_sum(pairs, doubled));
    }

    /// Whether a part of the next sum has been added up.
    pub fn has_begun(&self) -> bool {
        self.begun.is_some()
    }

    /// Writes what [`BlockPlan::advance`] would, and stays at its block.
    pub fn preview(&self, pairs: &[[&Spectrum; 2]], doubled: usize, out: &mut [u64]) {
        self.next_block(pairs, doubled, out);
    }

    fn next_block(&self, pairs: &[[&Spectrum; 2]], doubled: usize, out: &mut [u64]) -> Spectrum {
        let mut residues =
            self.cyclic.sum_onto(self.begun.as_ref(), pairs, doubled, 2 * self.block);
        if let Some(previous) = &self.previous {
            self.cyclic.carry_over(previous, &mut residues);
        }
        self.cyclic.write(&self.modulus, &mut residues, 0, out);
        residues
    }
}
