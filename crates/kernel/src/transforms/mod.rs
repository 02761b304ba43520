//! The truncated number-theoretic transform, on which every large product rests.
//!
//! It works modulo primes of 50 bits, or modulo the caller's own modulus. It is written once against [`lanes::Lanes`],
//! and runs with AVX-512 IFMA, AVX2 or plain words.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
pub mod avx512;
pub mod backend;
pub mod channel;
pub mod cyclic;
#[cfg(target_arch = "x86_64")]
mod half_words;
mod lanes;
pub mod transform;
