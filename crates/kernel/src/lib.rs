//! The kernel of [seriatim](https://docs.rs/seriatim): errors, budgets, threads, and fast arithmetic on integers.
//!
//! Use `seriatim` itself. This crate changes with it, and promises nothing to other programs.
//!
//! Nothing here knows of rings. All of the project's `unsafe` code is here. The arithmetic has four layers, and each
//! uses only those above it in this table:
//!
//! | folder | job |
//! |---|---|
//! | `words` | residues modulo a word, and slices of limbs |
//! | `transforms` | one truncated number-theoretic transform, for each instruction set |
//! | `integers` | products, quotients, gcds, roots and decimal digits of large integers |
//! | `polynomials`, [`primes`] | products of polynomials; primality and factoring |
//!
//! A small function that the library calls in a loop needs `#[inline]`, as it is called from another crate.

mod allocator;
pub mod budget;
pub mod error;
pub mod fork;
mod integers;
pub mod limit;
pub mod order;
pub mod parallel;
mod polynomials;
pub mod primes;
pub mod random;
pub mod signals;
#[cfg(test)]
mod tests;
mod transforms;
mod words;

pub use allocator::ExitingAllocator;
pub use integers::{
    Divisor, div_exact, div_floor, dot, exact_root, from_decimal, gcd, inverse_mod, mul, pow, root,
    short_vector, to_decimal,
};
pub use polynomials::convolve::{BlockPlan, convolve_words};
pub use polynomials::exact::ExactPlan;
pub use polynomials::kronecker::{convolve_integers, power_of_integers};
pub use polynomials::schoolbook::{crossed_dot, crossed_sum, recur_words};
pub use polynomials::wide::WideModulus;
pub use transforms::backend::kernel_name;
pub use transforms::cyclic::Spectrum;
pub use words::limbs::{of as limbs_of, to_integer, to_natural};
pub use words::modulus::WordModulus;
pub use words::remainder;
