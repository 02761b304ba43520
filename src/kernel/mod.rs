//! Fast arithmetic on large integers and word-sized residues; the only `unsafe` in the crate.
//!
//! Everything large rests on one truncated number-theoretic transform over 50-bit primes or the modulus itself, written
//! once against [`lanes::Lanes`] and run with AVX-512 IFMA, AVX2 or plain words.

#[cfg(feature = "cli")]
mod allocator;
#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod backend;
mod buffer;
mod channel;
#[cfg(target_arch = "x86_64")]
mod columns;
mod convolve;
mod cyclic;
mod divide;
mod dot;
mod exact;
mod gcd;
#[cfg(target_arch = "x86_64")]
mod half_words;
mod kronecker;
mod lanes;
mod limbs;
mod low_height;
mod multiply;
mod radix;
pub(crate) mod remainder;
mod root;
mod rows;
#[cfg(test)]
mod tests;
mod transform;
mod word;

#[cfg(feature = "cli")]
pub use allocator::ExitingAllocator;
pub use backend::kernel_name;
pub(crate) use convolve::{BlockPlan, convolve_words, crossed_dot};
pub(crate) use cyclic::Spectrum;
pub(crate) use divide::{Divisor, div_floor};
pub(crate) use dot::dot;
pub(crate) use exact::ExactPlan;
pub(crate) use gcd::{gcd, inverse_mod, short_vector};
pub(crate) use kronecker::{convolve_integers, power_of_integers};
pub(crate) use limbs::{of as limbs_of, to_integer, to_natural};
pub(crate) use multiply::{mul, pow};
pub(crate) use radix::{from_decimal, to_decimal};
pub(crate) use root::root;
pub(crate) use word::WordModulus;
