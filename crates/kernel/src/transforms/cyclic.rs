//! Products modulo x^length - 1: through several primes, or through the modulus itself if it has the roots of unity.

use super::backend::{Backend, PRIME_BITS, PRIMES};
use super::channel::{Channel, Input};
use super::transform::GRAIN;
use crate::words::buffer::Buffer;
use crate::words::modulus::WordModulus;
use crate::{budget, parallel};
use once_cell::sync::Lazy;
use smallvec::SmallVec;
use std::ops::Range;
use std::sync::Arc;

/// From this transform length on, a second thread saves more than it costs to start.
pub const PARALLEL_LENGTH: usize = 1 << 16;
/// Covers the rounding of a logarithm, and what the primes lack of their full bits.
const SLACK_BITS: f64 = 0.01;

/// A prime with many roots of unity that fits lanes of 32 bits. It holds the sums of products of very small residues.
pub const NARROW_PRIME: u64 = 998_244_353;

/// Entry (i, j) is the inverse of prime j modulo prime i.
static INVERSES: Lazy<[[u64; 4]; 4]> =
    Lazy::new(|| PRIMES.map(|p| PRIMES.map(|q| WordModulus::new(p).pow(q % p, p - 2))));

/// How many primes hold a number below 2^bits.
pub fn primes_for(bits: f64) -> usize {
    ((bits + SLACK_BITS) / f64::from(PRIME_BITS)).ceil().max(1.0) as usize
}

/// The values of a polynomial, or the residues of its coefficients: one buffer for each channel.
pub struct Spectrum(pub(crate) SmallVec<[Buffer; 3]>);

fn in_channel<'a>(pairs: &[[&'a Spectrum; 2]], i: usize) -> SmallVec<[[&'a [u64]; 2]; 16]> {
    pairs.iter().map(|[a, b]| [&*a.0[i], &*b.0[i]]).collect()
}

/// The channels for products of one length.
pub struct Cyclic {
    channels: SmallVec<[Arc<dyn Channel>; 4]>,
    length: usize,
    /// Whether the coefficients are [`Input::Small`].
    is_small: bool,
}

impl Cyclic {
    /// For so many of the [`PRIMES`], and any words. The length is a power of two.
    pub(crate) fn over_primes(
        backend: &Backend,
        primes: usize,
        length: usize,
        is_small: bool,
    ) -> Cyclic {
        let length = length.max(GRAIN);
        let channel = |&p: &u64| backend.channel(p, length).expect("no product has 2^32 terms");
        Cyclic { channels: PRIMES[..primes].iter().map(channel).collect(), length, is_small }
    }

    /// For sums of up to so many products of residues modulo `m`.
    pub(crate) fn modulo(
        backend: &Backend,
        m: &WordModulus,
        length: usize,
        terms: usize,
    ) -> Cyclic {
        let (length, m) = (length.max(GRAIN), m.value());
        let is_tiny = u128::from(m - 1).pow(2) <= u128::from((NARROW_PRIME - 1) / terms as u64);
        let narrow = || is_tiny.then(|| backend.channel(NARROW_PRIME, length)).flatten();
        match backend.channel(m, length).or_else(narrow) {
            Some(channel) => {
                Cyclic { channels: [channel].into_iter().collect(), length, is_small: true }
            }
            None => {
                let primes = primes_for(2.0 * (m as f64).log2() + (terms as f64).log2());
                Cyclic::over_primes(backend, primes, length, m >> PRIME_BITS == 0)
            }
        }
    }

    /// The number of points that fix a product with so many coefficients.
    pub(crate) fn points(&self, count: usize) -> usize {
        count.next_multiple_of(GRAIN.max(self.length / 64)).min(self.length)
    }

    pub(crate) fn each(&self, work: impl Fn(usize, &dyn Channel, &mut [u64]) + Sync) -> Spectrum {
        let run = |i: usize| {
            let mut values = Buffer::new(self.channels[i].words(self.length));
            work(i, &*self.channels[i], &mut values);
            values
        };
        Spectrum(match self.length >= PARALLEL_LENGTH {
            true => parallel::map(true, 0..self.channels.len(), run).into(),
            false => (0..self.channels.len()).map(run).collect(),
        })
    }

    fn input<'a>(&self, coefficients: &'a [u64]) -> Input<'a> {
        if self.is_small { Input::Small(coefficients) } else { Input::Any(coefficients) }
    }

    /// The first values of a polynomial, or of its negative, for [`Cyclic::sum`].
    pub(crate) fn transform(&self, coefficients: &[u64], points: usize, negated: bool) -> Spectrum {
        self.each(|_, channel, values| {
            channel.forward(self.input(coefficients), values, points);
            channel.settle(values, points, negated);
        })
    }

    /// The residues of a sum of products that so many points fix. The first `doubled` count twice.
    pub(crate) fn sum(&self, pairs: &[[&Spectrum; 2]], doubled: usize, points: usize) -> Spectrum {
        self.sum_onto(None, pairs, doubled, points)
    }

    /// The same plus a [`Cyclic::partial_sum`].
    pub(crate) fn sum_onto(
        &self,
        so_far: Option<&Spectrum>,
        pairs: &[[&Spectrum; 2]],
        doubled: usize,
        points: usize,
    ) -> Spectrum {
        self.each(|i, channel, values| {
            channel.dot(
                values,
                so_far.map(|sum| &*sum.0[i]),
                &in_channel(pairs, i),
                doubled,
                points,
            );
            channel.inverse(values, points);
        })
    }

    /// The values of a sum of products, to which more will be added.
    pub(crate) fn partial_sum(&self, pairs: &[[&Spectrum; 2]], doubled: usize) -> Spectrum {
        self.each(|i, channel, values| {
            channel.dot(values, None, &in_channel(pairs, i), doubled, self.length)
        })
    }

    /// The residues of a product with a polynomial that is transformed already.
    pub(crate) fn times(&self, coefficients: &[u64], other: &Spectrum) -> Spectrum {
        self.each(|i, channel, values| {
            channel.forward(self.input(coefficients), values, self.length);
            channel.multiply(values, Some(&other.0[i]), self.length);
            channel.inverse(values, self.length);
        })
    }

    /// The residues of one product in one channel.
    pub(crate) fn product_in(
        &self,
        channel: &dyn Channel,
        a: &[u64],
        b: &[u64],
        values: &mut [u64],
    ) {
        let points = self.points(a.len() + b.len() - 1);
        let mut other = (!std::ptr::eq(a, b)).then(|| Buffer::new(values.len()));
        let jobs = [Some((a, &mut *values)), other.as_deref_mut().map(|other| (b, other))];
        let forward = |job: Option<(&[u64], &mut [u64])>| {
            job.into_iter().for_each(|(f, values)| channel.forward(self.input(f), values, points))
        };
        parallel::map(
            self.length >= 2 * PARALLEL_LENGTH && !std::ptr::eq(a, b),
            jobs.into_iter(),
            forward,
        );
        channel.multiply(values, other.as_deref(), points);
        channel.inverse(values, points);
    }

    pub(crate) fn product(&self, a: &[u64], b: &[u64]) -> Spectrum {
        self.each(|_, channel, values| self.product_in(channel, a, b, values))
    }

    /// Adds the upper half of some residues to the lower half of others.
    pub(crate) fn carry_over(&self, from: &Spectrum, to: &mut Spectrum) {
        for ((channel, from), to) in self.channels.iter().zip(&from.0).zip(&mut to.0) {
            channel.add(to, &from[from.len() / 2..]);
        }
    }

    /// Turns a range of residues modulo the [`PRIMES`] into mixed-radix digits.
    pub(crate) fn garner(&self, residues: &mut Spectrum, range: Range<usize>) {
        for (i, channel) in self.channels.iter().enumerate() {
            budget::spend(range.len());
            let (earlier, rest) = residues.0.split_at_mut(i);
            let earlier: SmallVec<[_; 3]> =
                earlier.iter().map(|digits| &**digits).zip(INVERSES[i]).collect();
            channel.digits(&mut rest[0], &earlier, range.clone());
        }
    }

    /// Writes the coefficients from `start` on modulo `m`. That spoils their residues.
    pub(crate) fn write(
        &self,
        m: &WordModulus,
        residues: &mut Spectrum,
        start: usize,
        out: &mut [u64],
    ) {
        fn with<const K: usize>(m: &WordModulus, digits: &[Buffer], start: usize, out: &mut [u64]) {
            let mut weight = 1 % m.value();
            let columns: [(&[u64], u128); K] = std::array::from_fn(|k| {
                let column = (&digits[k][start..][..out.len()], u128::from(weight));
                weight = m.reduce(u128::from(weight) * u128::from(PRIMES[k]));
                column
            });
            for (i, slot) in out.iter_mut().enumerate() {
                let terms = columns.iter().map(|(column, weight)| u128::from(column[i]) * weight);
                *slot = m.reduce_narrow(terms.sum());
            }
        }
        if let [channel] = &self.channels[..]
            && [m.value(), NARROW_PRIME].contains(&channel.modulus())
        {
            channel.export(&residues.0[0], start, out);
            if channel.modulus() != m.value() {
                m.reduce_half_words(out);
            }
            return;
        }
        self.garner(residues, start..start + out.len());
        [with::<1>, with::<2>, with::<3>, with::<4>][self.channels.len() - 1](
            m,
            &residues.0,
            start,
            out,
        );
    }
}
