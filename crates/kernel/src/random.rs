//! A small seeded generator, so that randomised algorithms give the same answer on every run.

use num_bigint::{BigInt, BigUint};

/// Steele, Lea and Flood's SplitMix64.
pub struct Random(u64);

impl Random {
    /// The generator with this seed.
    #[inline]
    pub fn new(seed: u64) -> Random {
        Random(seed)
    }

    /// The next 64 bits.
    #[inline]
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    /// A number below 2^bits.
    pub fn bits(&mut self, bits: u64) -> BigInt {
        let words = bits.div_ceil(32);
        let digits = (0..words).map(|_| self.word() as u32).collect();
        (BigUint::new(digits) >> (32 * words - bits)).into()
    }
}
