//! Exact convolution of machine words through several primes.

use super::backend::{Backend, PRIMES};
use super::buffer::Buffer;
use super::transform::GRAIN;
use super::word::WordModulus;
use crate::budget;
use crate::parallel;
use smallvec::SmallVec;

/// From this transform length on, a second thread saves more than it costs to start.
pub const PARALLEL_LENGTH: usize = 1 << 16;

/// How many primes hold a sum of `terms` products of numbers below 2^bits.
pub fn primes_for(bits: u32, terms: usize) -> usize {
    (2 * bits + terms.next_power_of_two().ilog2() + 1).div_ceil(50) as usize
}

/// The mixed-radix digits of each coefficient of `a * b` modulo x^length - 1, one buffer a prime.
pub fn digits(
    backend: &Backend,
    a: &[u64],
    b: &[u64],
    primes: usize,
    length: usize,
) -> Vec<Buffer> {
    let wanted = (a.len() + b.len() - 1).next_multiple_of(GRAIN.max(length / 64)).min(length);
    let (channels, threaded) = (&backend.channels[..primes], length >= PARALLEL_LENGTH);
    let mut residues = parallel::map(threaded, channels.iter(), |channel| {
        let transform = |coefficients| {
            let mut values = Buffer::new(length);
            channel.forward(coefficients, &mut values, wanted);
            values
        };
        let (mut values, other) = (transform(a), (!std::ptr::eq(a, b)).then(|| transform(b)));
        channel.multiply(&mut values[..wanted], other.as_deref());
        channel.inverse(&mut values, wanted);
        values
    });
    garner(backend, &mut residues, wanted);
    residues
}

fn garner(backend: &Backend, residues: &mut [Buffer], count: usize) {
    for (i, channel) in backend.channels[..residues.len()].iter().enumerate() {
        budget::spend(count);
        let (earlier, rest) = residues.split_at_mut(i);
        channel.digits(&mut rest[0], earlier, count);
    }
}

/// Writes the numbers with these mixed-radix digits to `out`, modulo `m`.
fn evaluate(m: &WordModulus, digits: &[Buffer], out: &mut [u64]) {
    fn with<const K: usize>(m: &WordModulus, digits: &[Buffer], out: &mut [u64]) {
        let mut weight = 1 % m.value();
        let columns: [(&[u64], u128); K] = std::array::from_fn(|k| {
            let column = (&digits[k][..out.len()], u128::from(weight));
            weight = m.reduce(u128::from(weight) * u128::from(PRIMES[k]));
            column
        });
        for (i, slot) in out.iter_mut().enumerate() {
            let terms = columns.iter().map(|(column, weight)| u128::from(column[i]) * weight);
            *slot = m.reduce_narrow(terms.sum());
        }
    }
    [with::<1>, with::<2>, with::<3>, with::<4>][digits.len() - 1](m, digits, out);
}

fn bits(m: &WordModulus) -> u32 {
    64 - (m.value() - 1).leading_zeros()
}

/// The sum of a[i] b[n - 1 - i] modulo `m`, for reduced slices of one length n below 2^32.
#[inline]
pub fn crossed_dot(m: &WordModulus, a: &[u64], b: &[u64]) -> u64 {
    if m.value() >> 32 != 0 || a.len() < 16 {
        return m.dot(a.iter().copied().zip(b.iter().rev().copied()));
    }
    let (low, high) = Backend::active().channels[0].crossed_halves(a, b);
    m.reduce(u128::from(low) + (u128::from(high) << 32))
}

/// The product of two non-empty polynomials with coefficients reduced modulo `m`.
pub fn convolve_words(m: &WordModulus, a: &[u64], b: &[u64]) -> Vec<u64> {
    convolve_with(Backend::active(), m, a, b)
}

pub fn convolve_with(backend: &Backend, m: &WordModulus, a: &[u64], b: &[u64]) -> Vec<u64> {
    let (count, shorter) = (a.len() + b.len() - 1, a.len().min(b.len()));
    if shorter < backend.transform_length {
        budget::spend(count);
        let coefficient = |n: usize| {
            let (first, last) = (n.saturating_sub(b.len() - 1), n.min(a.len() - 1));
            let backwards = b[n - last..=n - first].iter().rev().copied();
            m.dot(a[first..=last].iter().copied().zip(backwards))
        };
        return (0..count).map(coefficient).collect();
    }
    let mut product = vec![0; count];
    let primes = primes_for(bits(m), shorter);
    evaluate(m, &digits(backend, a, b, primes, count.next_power_of_two()), &mut product);
    product
}

/// Sums of products of equal blocks, each block transformed once: the online product's workhorse.
pub struct BlockPlan {
    backend: &'static Backend,
    modulus: WordModulus,
    block: usize,
    primes: usize,
    /// The residues of the last sum, whose upper half belongs to the next block.
    previous: Vec<Buffer>,
}

/// The transforms of one block.
pub struct Spectrum(Vec<Buffer>);

impl BlockPlan {
    /// The most products in one sum.
    pub const MOST_PAIRS: usize = 64;

    /// `block` is a power of two, at least 16.
    pub fn new(modulus: WordModulus, block: usize) -> BlockPlan {
        BlockPlan::with(Backend::active(), modulus, block)
    }

    pub(super) fn with(backend: &'static Backend, modulus: WordModulus, block: usize) -> BlockPlan {
        let primes = primes_for(bits(&modulus), 2 * block * BlockPlan::MOST_PAIRS);
        BlockPlan { backend, modulus, block, primes, previous: Vec::new() }
    }

    fn each_prime(&self, work: impl Fn(usize, &mut [u64]) + Sync) -> Vec<Buffer> {
        parallel::map(self.block >= PARALLEL_LENGTH, 0..self.primes, |i| {
            let mut values = Buffer::new(2 * self.block);
            work(i, &mut values);
            values
        })
    }

    pub fn transform(&self, block: &[u64]) -> Spectrum {
        Spectrum(self.each_prime(|i, values| {
            self.backend.channels[i].forward(block, values, values.len());
            self.backend.channels[i].settle(values);
        }))
    }

    /// Writes one block to `out`: the lower half of this sum of products, plus the upper half of
    /// the last. The first `doubled` products count twice.
    pub fn advance(&mut self, pairs: &[(&Spectrum, &Spectrum)], doubled: usize, out: &mut [u64]) {
        let mut residues = self.each_prime(|i, values| {
            let pairs: SmallVec<[(&[u64], &[u64]); 32]> =
                pairs.iter().map(|(a, b)| (&*a.0[i], &*b.0[i])).collect();
            self.backend.channels[i].dot(values, &pairs, doubled);
            self.backend.channels[i].inverse(values, values.len());
            if let Some(previous) = self.previous.get(i) {
                self.backend.channels[i].add(values, &previous[self.block..]);
            }
        });
        garner(self.backend, &mut residues, self.block);
        evaluate(&self.modulus, &residues, out);
        self.previous = residues;
    }
}
