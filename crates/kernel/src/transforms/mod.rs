//! The truncated number-theoretic transform, on which every large product rests.
//!
//! It works modulo primes of 50 bits, or modulo the caller's own modulus. It is written once against [`lanes::Lanes`],
//! and runs with AVX-512 IFMA, AVX2, NEON or plain words.

/// Runs intrinsics in a method of a type whose values prove that the processor has them.
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
macro_rules! proved {
    ($work:expr) => {
        // SAFETY: `self` proves that the processor has the instructions. A slice that is read or written is first cut
        // to the length of the access, and no access needs more alignment than a word has.
        unsafe { $work }
    };
}

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
pub mod avx512;
pub mod backend;
pub mod channel;
pub mod cyclic;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod doubles;
#[cfg(target_arch = "x86_64")]
mod half_words;
mod lanes;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon_half_words;
pub mod transform;
