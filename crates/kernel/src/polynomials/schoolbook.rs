//! Products and linear recurrences modulo a word, term by term.
//!
//! Modulo half a word, a band of successive sums is built at once, in the lanes of vectors.

use crate::budget;
use crate::transforms::backend::Backend;
use crate::transforms::channel::BAND;
use crate::words::modulus::WordModulus;
use smallvec::SmallVec;

/// From this length on, a dot product of half words is faster in vectors.
const VECTOR_DOT_LENGTH: usize = 16;
/// If fewer products than this fit two words, it is faster to count the carries than to reduce in between.
const LEAST_STRETCH: usize = 64;
/// From this length of a factor, bands are faster than dot products.
const BANDED_LENGTH: usize = 6;

/// The sum of `a[i] b[n - 1 - i]` modulo `m`, for reduced slices of one length n below 2^32.
#[inline]
pub fn crossed_dot(m: &WordModulus, a: &[u64], b: &[u64]) -> u64 {
    m.reduce(crossed_sum(m, a, b))
}

/// A number below 2^96 with that residue, so that several can be added before one reduction.
#[inline]
pub fn crossed_sum(m: &WordModulus, a: &[u64], b: &[u64]) -> u128 {
    if m.value() >> 32 != 0 {
        return scalar_dot(m, a, b).into();
    }
    if a.len() < VECTOR_DOT_LENGTH {
        return exact_sum(a, b);
    }
    let (low, high) = Backend::active().plain.crossed_halves(a, b);
    u128::from(low) + (u128::from(high) << 32)
}

/// As [`crossed_dot`], without vectors.
#[inline]
fn scalar_dot(m: &WordModulus, a: &[u64], b: &[u64]) -> u64 {
    // So many products fit two words.
    let stretch = 1 << (2 * m.value().leading_zeros()).min(31);
    if a.len() <= stretch {
        return m.reduce(exact_sum(a, b));
    }
    if stretch < LEAST_STRETCH {
        return m.dot(a.iter().copied().zip(b.iter().rev().copied()));
    }
    let sums = a.chunks(stretch).zip(b.rchunks(stretch)).map(|(a, b)| exact_sum(a, b));
    sums.fold(0, |so_far, sum| m.add(so_far, m.reduce(sum)))
}

#[inline]
fn exact_sum(a: &[u64], b: &[u64]) -> u128 {
    let product = |a: u64, b: u64| u128::from(a) * u128::from(b);
    let ((fours, rest), (last, others)) = (a.as_chunks::<4>(), b[..a.len()].as_rchunks::<4>());
    let mut sums = [0u128; 2];
    for (a, b) in fours.iter().zip(others.iter().rev()) {
        (0..4).for_each(|k| sums[k % 2] += product(a[k], b[3 - k]));
    }
    rest.iter().zip(last.iter().rev()).fold(sums[0] + sums[1], |sum, (&a, &b)| sum + product(a, b))
}

/// Coefficient `n` of a product.
#[inline]
fn coefficient(m: &WordModulus, a: &[u64], b: &[u64], n: usize) -> u64 {
    let (first, end) = ((n + 1).saturating_sub(b.len()), a.len().min(n + 1));
    if first >= end {
        return 0;
    }
    scalar_dot(m, &a[first..end], &b[n + 1 - end..=n - first])
}

/// A factor of fewer than 2^32 half words, with `BAND - 1` zeros on each side.
struct Padded(SmallVec<[u64; 96]>);

impl Padded {
    #[inline]
    fn suits(m: &WordModulus, f: &[u64]) -> bool {
        m.value() >> 32 == 0 && f.len() >= BANDED_LENGTH
    }

    #[inline]
    fn new(f: &[u64]) -> Padded {
        let mut words = SmallVec::from_elem(0, f.len() + 2 * (BAND - 1));
        words[BAND - 1..][..f.len()].copy_from_slice(f);
        Padded(words)
    }

    /// The coefficients of the product with `a` from `start` on, as integers.
    #[inline]
    fn band(&self, backend: &Backend, a: &[u64], start: usize) -> [u128; BAND] {
        let (first, end) =
            ((start + 2 * BAND - 1).saturating_sub(self.0.len()), a.len().min(start + BAND));
        if first >= end {
            return [0; BAND];
        }
        budget::spend(end - first);
        let [whole, high] =
            backend.plain.band_halves(&a[first..end], &self.0[start + BAND - end..]);
        std::array::from_fn(|k| {
            u128::from(whole[k].wrapping_sub(high[k] << 32)) + (u128::from(high[k]) << 32)
        })
    }
}

/// Writes the coefficients of a product from `start` on.
pub fn write_product(
    backend: &Backend,
    m: &WordModulus,
    [a, b]: [&[u64]; 2],
    start: usize,
    out: &mut [u64],
) {
    let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    if !Padded::suits(m, short) {
        for (slot, n) in out.iter_mut().zip(start..) {
            budget::spend(short.len());
            *slot = coefficient(m, long, short, n);
        }
        return;
    }
    let factor = Padded::new(short);
    for (band, start) in out.chunks_mut(BAND).zip((start..).step_by(BAND)) {
        let sums = factor.band(backend, long, start);
        band.iter_mut().zip(sums).for_each(|(slot, sum)| *slot = m.reduce_narrow(sum));
    }
}

/// So many terms y_n = `next`(n, s), where s is the sum of f_i y_(n - i) over i >= 1. All are reduced modulo `m`.
#[inline]
pub fn recur_words(
    m: &WordModulus,
    f: &[u64],
    count: usize,
    mut next: impl FnMut(usize, u64) -> u64,
) -> Vec<u64> {
    let mut terms = Vec::with_capacity(count);
    if !Padded::suits(m, f) {
        for n in 0..count {
            budget::spend(f.len() + 1);
            terms.push(next(n, coefficient(m, &terms, f, n)));
        }
        return terms;
    }
    let (backend, factor) = (Backend::active(), Padded::new(f));
    let near: [u64; BAND] = std::array::from_fn(|i| f.get(i).copied().unwrap_or(0));
    for start in (0..count).step_by(BAND) {
        let (mut sums, mut found) = (factor.band(backend, &terms, start), [0; BAND]);
        for k in 0..BAND {
            if start + k < count {
                found[k] = next(start + k, m.reduce_narrow(sums[k]));
                (k + 1..BAND).for_each(|j| sums[j] += u128::from(found[k] * near[j - k]));
            }
        }
        terms.extend_from_slice(&found[..BAND.min(count - start)]);
    }
    terms
}
