//! A list of integers from its images modulo primes, which are computed as the integers grow.

use super::remainders::Basis;
use crate::algebra::ring::primes::{TRANSFORM_PRIME_BITS, transform_primes};
use crate::kernel::WordModulus;
use crate::{budget, parallel};
use num_bigint::BigInt;

/// A number is recovered if it is below a quarter of the product of the primes. The rest allows for rounding.
const RECOVERY_BITS: f64 = 2.1;
/// Each list of primes has its own tables. So the next is longer by one part in so many, unless the end is near.
const GROWTH_SHARE: usize = 5;
/// From this product of terms and primes, the primes are shared among threads.
const PARALLEL_WORK: usize = 1 << 13;

/// The list modulo a prime, unless that prime is bad.
type Image<'a> = &'a (dyn Fn(WordModulus) -> Option<Vec<u64>> + Sync);

pub struct Recovery {
    count: usize,
    primes: Box<dyn Iterator<Item = WordModulus>>,
    basis: Basis,
    residues: Vec<Vec<u64>>,
}

impl Recovery {
    /// For a list of so many terms.
    pub fn new(count: usize) -> Recovery {
        let primes = Box::new(transform_primes());
        Recovery { count, primes, basis: Basis::new(), residues: Vec::new() }
    }

    /// How many primes fix a number of so many bits.
    pub fn primes_for(bits: f64) -> usize {
        ((bits + RECOVERY_BITS) / TRANSFORM_PRIME_BITS).max(0.0) as usize + 1
    }

    /// Term n, which has at most so many bits; `None` if the primes run out.
    pub fn term(&mut self, n: usize, bits: f64, image: Image<'_>) -> Option<BigInt> {
        let needed = Recovery::primes_for(bits);
        while self.basis.len() < needed {
            budget::report("computing terms", n, Some(self.count));
            let foreseen = (needed as f64 * self.count as f64 / (n + 1) as f64).ceil() as usize;
            let wanted =
                (needed + needed / GROWTH_SHARE).min(foreseen).max(needed) - self.basis.len();
            let more: Vec<_> = self.primes.by_ref().take(wanted).collect();
            if more.is_empty() {
                return None;
            }
            let is_large = wanted * self.count >= PARALLEL_WORK;
            let found = parallel::map(is_large, more.into_iter(), |m| Some((m, image(m)?)));
            let (moduli, lists): (Vec<_>, Vec<_>) = found.into_iter().flatten().unzip();
            self.basis.extend(moduli);
            self.residues.extend(lists);
        }
        Some(self.basis.number(self.residues.iter().map(|list| list[n])))
    }
}
