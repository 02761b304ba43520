//! Products of polynomials modulo a word: whole, or in blocks whose transforms are kept.

use super::schoolbook;
use crate::transforms::backend::{Backend, PRIME_BITS};
use crate::transforms::cyclic::{Cyclic, NARROW_PRIME, Spectrum};
use crate::words::modulus::WordModulus;
use std::ops::Range;

/// The costs of a product of two half words, and of two whole ones. A point of one transform modulo 50 bits costs four times
/// [`Backend::transform_length`].
const PAIR_COSTS: [u128; 2] = [3, 18];
/// To set up a transform costs as much as so many of its points.
const SETUP_POINTS: usize = 64;
/// If the narrow prime is too small for the worst case by no more than this factor, the norms of the factors may show that
/// it will do.
const NORM_GAIN: u128 = 16;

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
    if out.is_empty() {
        return product;
    }
    // The top of the product may wrap around onto what is not wanted.
    let (start, end) = (wanted.start, wanted.start + out.len());
    let length = (whole - start).max(end).next_power_of_two();
    let pairs = pairs_below([a.len(), b.len()], end) - pairs_below([a.len(), b.len()], start);
    if is_transform_faster(backend, m, pairs, length.min(whole)) {
        let cyclic = Cyclic::modulo(backend, m, length, largest_products(m, a, b));
        cyclic.write(m, &mut cyclic.product(a, b), start, out);
    } else {
        schoolbook::write_product(backend, m, [a, b], start, out);
    }
    product
}

/// The number of products of terms that enter the coefficients below `end`, for factors of these lengths.
fn pairs_below([a, b]: [usize; 2], end: usize) -> u128 {
    let triangle = |cut: usize| {
        let side = end.saturating_sub(cut) as u128;
        side * (side + 1) / 2
    };
    triangle(0) + triangle(a + b) - triangle(a) - triangle(b)
}

/// Whether transforms of so many points beat so many products of terms.
fn is_transform_faster(backend: &Backend, m: &WordModulus, pairs: u128, points: usize) -> bool {
    let bits = m.value().ilog2() + 1;
    let has_roots = bits <= PRIME_BITS && points as u64 <= 1 << (m.value() - 1).trailing_zeros();
    // A transform in lanes of 32 bits counts as half of one.
    let halves = match has_roots {
        true => 1 + u32::from(bits > 30),
        false => 2 * (2 * bits + points.ilog2()).div_ceil(PRIME_BITS),
    };
    let pair_cost = PAIR_COSTS[usize::from(bits > 32)];
    let point_cost = 2 * u128::from(halves) * backend.transform_length as u128;
    pairs * pair_cost > point_cost * (points + SETUP_POINTS) as u128
}

/// No coefficient of the product exceeds so many times (m - 1)^2.
fn largest_products(m: &WordModulus, a: &[u64], b: &[u64]) -> usize {
    let (shorter, square) = (a.len().min(b.len()), u128::from(m.value() - 1).pow(2));
    let excess = square.saturating_mul(shorter as u128) / u128::from(NARROW_PRIME);
    if !(1..NORM_GAIN).contains(&excess) {
        return shorter;
    }
    // By the inequality of Cauchy and Schwarz.
    let norm = |f: &[u64]| f.iter().map(|&c| u128::from(c * c)).sum::<u128>();
    let first = norm(a);
    let bound = if std::ptr::eq(a, b) { first } else { (first * norm(b)).isqrt() };
    (bound.div_ceil(square) as usize).clamp(1, shorter)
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
