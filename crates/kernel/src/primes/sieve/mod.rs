//! A divisor by the quadratic sieve, as in Contini, *Factoring integers with the self-initializing
//! quadratic sieve*.
//!
//! A relation is a square that is congruent modulo n to a product of small primes. With more
//! relations than primes, some multiply to a congruence x^2 = y^2, and gcd(x - y, n) is a proper
//! divisor at least half the time. The cost depends on the size of n alone.

mod base;
mod division;
mod interval;
mod leading;
mod matrix;
mod parameters;
mod polynomial;
mod relations;
#[cfg(test)]
mod tests;

use super::small::remainder;
use crate::budget::Search;
use crate::error::Result;
use crate::parallel;
use base::Base;
use interval::Sieve;
use leading::LeadingCoefficients;
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use parameters::Parameters;
use relations::Relations;
use std::ops::RangeInclusive;

/// The sizes of number that the sieve takes. Smaller ones have few polynomials.
pub const BITS: RangeInclusive<u64> = 80..=400;
/// From this size on, a batch of polynomials takes longer than starting a thread.
const PARALLEL_BITS: u64 = 130;
/// The leading coefficients in a batch, for each thread.
const BATCH: usize = 4;
/// The rows beyond the size of the base, and those added whenever all congruences are trivial.
const SURPLUS: usize = 16;

/// A proper divisor of `n`, which is odd, has two distinct primes and has a size in [`BITS`].
pub fn divisor(n: &BigInt, search: &Search) -> Result<BigInt> {
    let parameters = Parameters::for_bits(n.bits());
    let base = Base::new(n, parameters.primes)?;
    if let Some(modulus) = base.moduli.iter().find(|modulus| remainder(n, modulus) == 0) {
        return Ok(modulus.value().into());
    }
    let leading = ideal_leading_coefficient(&base, &parameters);
    let sieve = Sieve::new(&base, &parameters, leading);
    let mut coefficients = LeadingCoefficients::new(&base, leading);
    let threads = if n.bits() >= PARALLEL_BITS { parallel::workers() } else { 1 };
    let batch_size = if threads > 1 { BATCH * threads } else { 1 };
    let mut relations = Relations::default();
    let mut wanted = base.primes.len() + SURPLUS;
    loop {
        let batch: Vec<_> = (0..batch_size).map(|_| coefficients.next()).collect::<Result<_>>()?;
        let harvests = parallel::map(true, batch.iter(), |places| sieve.relations(places, search));
        // Taking the harvests one by one makes the matrix the same for any size of batch.
        for harvest in harvests {
            harvest?.into_iter().for_each(|relation| relations.insert(relation));
            if relations.rows() >= wanted {
                if let Some(divisor) = relations.divisor(n, &base)? {
                    return Ok(divisor);
                }
                wanted = relations.rows() + SURPLUS;
            }
        }
    }
}

/// The values on [-M, M] are least for a = sqrt(k n / 2) / M, and then reach a M^2 / 2.
fn ideal_leading_coefficient(base: &Base, parameters: &Parameters) -> f64 {
    let discriminant = base.discriminant.to_f64().unwrap_or(f64::MAX);
    (discriminant / 2.0).sqrt() / (parameters.length / 2) as f64
}
