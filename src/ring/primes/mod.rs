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

pub use factoring::factor;
pub use multiplicity::remove;
pub use powers::prime_power;
pub use primality::is_prime;
