//! Primality, perfect powers and factoring of integers.
//!
//! Every method is seeded and polls the budget as it goes. None gives up of its own accord.

mod elliptic;
mod factoring;
mod multiplicity;
mod powers;
mod primality;
mod residues;
mod rho;
mod sieve;
mod small;
#[cfg(test)]
mod support;
mod transform;
mod words;

pub use crate::words::modulus::wrapping_inverse;
pub use factoring::factor;
pub use multiplicity::remove;
pub use powers::prime_power;
pub use primality::is_prime;
pub use small::primes as in_range;
pub use transform::{TRANSFORM_PRIME_BITS, transform_primes};
pub use words::{is_word_prime, word_factors};
