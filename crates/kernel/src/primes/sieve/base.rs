//! The multiplier k and the factor base: the first primes modulo which k n is a square.
//!
//! The multiplier maximises the function of Knuth and Schroeppel, as given in Silverman, *The
//! multiple polynomial quadratic sieve*.

use crate::WordModulus;
use crate::budget;
use crate::error::Result;
use crate::primes::small::{jacobi, primes, remainder};
use num_bigint::BigInt;

/// Multipliers lie below this.
const MULTIPLIER_LIMIT: u64 = 128;
/// The primes below this judge a multiplier.
const JUDGE_LIMIT: u64 = 600;

/// Each list has an entry for each odd prime of the base, in ascending order.
pub struct Base {
    /// k n, which is 1 modulo 4.
    pub discriminant: BigInt,
    pub primes: Vec<u32>,
    pub moduli: Vec<WordModulus>,
    /// A square root of the discriminant.
    pub roots: Vec<u32>,
}

impl Base {
    /// The base of `count` primes for odd `n`. The primes are below 2^24.
    pub fn new(n: &BigInt, count: usize) -> Result<Base> {
        let discriminant = n * multiplier(n, count);
        let mut base = Base { discriminant, primes: vec![], moduli: vec![], roots: vec![] };
        for p in primes(3..1 << 24) {
            let modulus = WordModulus::new(p);
            let Some(root) = square_root(remainder(&base.discriminant, &modulus), &modulus) else {
                continue;
            };
            budget::poll()?;
            base.primes.push(p as u32);
            base.moduli.push(modulus);
            base.roots.push(root as u32);
            if base.primes.len() == count {
                break;
            }
        }
        Ok(base)
    }

    /// How many of the primes are below the bound.
    pub fn count_below(&self, bound: f64) -> usize {
        self.primes.partition_point(|&p| f64::from(p) < bound)
    }
}

/// The squarefree k with k n = 1 modulo 4 for which small primes are expected to take most from
/// a value, allowing for its growth by sqrt(k).
fn multiplier(n: &BigInt, count: usize) -> u64 {
    let residue = |m: u64| remainder(n, &WordModulus::new(m));
    let judges: Vec<_> = primes(3..JUDGE_LIMIT).take(count / 2).map(|p| (p, residue(p))).collect();
    let score = |k: u64| {
        // Every value is even if k n = 1 modulo 8, and none is otherwise.
        let from_two = if k * residue(8) % 8 == 1 { 2.0 } else { 0.0 };
        let from_odd = judges.iter().map(|&(p, rest)| {
            let exponent = match jacobi(k * rest, p) {
                1 => 2.0 / (p - 1) as f64,
                0 => 1.0 / p as f64,
                _ => 0.0,
            };
            exponent * (p as f64).log2()
        });
        from_two + from_odd.sum::<f64>() - (k as f64).log2() / 2.0
    };
    let is_squarefree = |k: &u64| (2..=k.isqrt()).all(|d| !k.is_multiple_of(d * d));
    let candidates = (residue(4)..MULTIPLIER_LIMIT).step_by(4).filter(is_squarefree);
    candidates.map(|k| (score(k), k)).max_by(|a, b| a.0.total_cmp(&b.0)).map_or(1, |(_, k)| k)
}

/// A square root of reduced `a` modulo an odd prime, by the method of Tonelli and Shanks.
fn square_root(a: u64, modulus: &WordModulus) -> Option<u64> {
    let p = modulus.value();
    if jacobi(a, p) != 1 {
        return (a == 0).then_some(0);
    }
    let twos = (p - 1).trailing_zeros();
    let odd = (p - 1) >> twos;
    let nonresidue = (2..p).find(|&z| jacobi(z, p) == -1)?;
    let mut generator = modulus.pow(nonresidue, odd);
    let mut root = modulus.pow(a, odd.div_ceil(2));
    // root^2 = a defect throughout. Before a step the order of the defect divides 2^level, and
    // that of the generator is twice as much.
    let mut defect = modulus.pow(a, odd);
    for level in (1..twos).rev() {
        let square = modulus.mul(generator, generator);
        if modulus.pow(defect, 1 << (level - 1)) != 1 {
            root = modulus.mul(root, generator);
            defect = modulus.mul(defect, square);
        }
        generator = square;
    }
    Some(root)
}
