//! Four lanes of 32 bits with NEON, for a modulus below 2^30 that has the roots of unity itself.
//!
//! Canonical is [0, p), narrow is [0, 2p) and wide is [0, 4p). A multiplier is Shoup's pair: w, and w 2^32 / p rounded
//! down. A factor that is used once goes by Montgomery's reduction.
#![allow(unsafe_code)]

use super::doubles::Instructions;
use super::lanes::{Lanes, Multiplier};
use super::neon::Neon;
use crate::words::modulus::wrapping_inverse;
use std::arch::aarch64::*;

/// Numbers of 64 bits for the two low lanes, and for the two high ones.
type Whole = [uint64x2_t; 2];

/// A value of this type exists only on a processor with NEON.
#[derive(Clone, Copy)]
pub struct Four {
    p: u32,
    /// -1/p modulo 2^32.
    inverse: u32,
}

impl Four {
    pub fn new(p: u64) -> Option<Four> {
        (Neon::detect().is_some() && p >> 30 == 0)
            .then(|| Four { p: p as u32, inverse: wrapping_inverse(p).wrapping_neg() as u32 })
    }

    #[inline(always)]
    fn splat(self, word: u32) -> uint32x4_t {
        proved!(vdupq_n_u32(word))
    }

    /// Subtracts `bound` from the lanes that reach it.
    #[inline(always)]
    fn below(self, a: uint32x4_t, bound: u32) -> uint32x4_t {
        proved!(vminq_u32(a, vsubq_u32(a, self.splat(bound))))
    }

    #[inline(always)]
    fn widen(self, a: uint32x4_t) -> Whole {
        proved!([vmovl_u32(vget_low_u32(a)), vmovl_high_u32(a)])
    }

    /// The low 32 bits of each number, and the high ones.
    #[inline(always)]
    fn split(self, [low, high]: Whole) -> (uint32x4_t, uint32x4_t) {
        proved!(self.unzip(vreinterpretq_u32_u64(low), vreinterpretq_u32_u64(high)))
    }

    #[inline(always)]
    fn products(self, a: uint32x4_t, b: uint32x4_t) -> Whole {
        proved!([vmull_u32(vget_low_u32(a), vget_low_u32(b)), vmull_high_u32(a, b)])
    }

    #[inline(always)]
    fn add_products(self, [low, high]: Whole, a: uint32x4_t, b: uint32x4_t) -> Whole {
        proved!([vmlal_u32(low, vget_low_u32(a), vget_low_u32(b)), vmlal_high_u32(high, a, b)])
    }

    /// Numbers below 2^32 p, over 2^32, as narrow residues; and the multiples of p that were added to make that exact.
    #[inline(always)]
    fn reduce(self, whole: Whole) -> (uint32x4_t, uint32x4_t) {
        let multiples = proved!(vmulq_u32(self.split(whole).0, self.splat(self.inverse)));
        (self.split(self.add_products(whole, multiples, self.splat(self.p))).1, multiples)
    }
}

impl Lanes for Four {
    type Word = u32;
    type Vector = uint32x4_t;
    const WIDTH: usize = 4;
    const SHIFT: u32 = 32;

    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }
    #[inline(always)]
    fn load(self, from: &[u32]) -> uint32x4_t {
        proved!(vld1q_u32(from[..4].as_ptr()))
    }
    #[inline(always)]
    fn store(self, to: &mut [u32], value: uint32x4_t) {
        proved!(vst1q_u32(to[..4].as_mut_ptr(), value))
    }
    #[inline(always)]
    fn repeat(self, words: &[u32]) -> uint32x4_t {
        match *words {
            [a] => self.splat(a),
            [a, b] => self.load(&[a, b, a, b]),
            _ => self.load(words),
        }
    }
    #[inline(always)]
    fn zip(self, a: uint32x4_t, b: uint32x4_t) -> (uint32x4_t, uint32x4_t) {
        proved!((vzip1q_u32(a, b), vzip2q_u32(a, b)))
    }
    #[inline(always)]
    fn unzip(self, a: uint32x4_t, b: uint32x4_t) -> (uint32x4_t, uint32x4_t) {
        proved!((vuzp1q_u32(a, b), vuzp2q_u32(a, b)))
    }
    #[inline(always)]
    fn import(self, integers: &[u64]) -> uint32x4_t {
        self.split(proved!([vld1q_u64(integers[..4].as_ptr()), vld1q_u64(integers[2..4].as_ptr())]))
            .0
    }
    #[inline(always)]
    fn export(self, to: &mut [u64], a: uint32x4_t) {
        let [low, high] = self.widen(self.below(a, self.p));
        proved!(vst1q_u64(to[2..4].as_mut_ptr(), high));
        proved!(vst1q_u64(to[..2].as_mut_ptr(), low));
    }
    #[inline(always)]
    fn add(self, a: uint32x4_t, b: uint32x4_t) -> uint32x4_t {
        proved!(vaddq_u32(a, b))
    }
    #[inline(always)]
    fn sub(self, a: uint32x4_t, b: uint32x4_t) -> uint32x4_t {
        proved!(vsubq_u32(vaddq_u32(a, self.splat(2 * self.p)), b))
    }
    #[inline(always)]
    fn narrow(self, a: uint32x4_t) -> uint32x4_t {
        self.below(a, 2 * self.p)
    }
    #[inline(always)]
    fn canonical(self, a: uint32x4_t) -> uint32x4_t {
        self.below(self.narrow(a), self.p)
    }
    /// The reduction of a finds w and q with w 2^32 = q p + a. As a is below p, they are Shoup's pair.
    #[inline(always)]
    fn prepare(self, a: uint32x4_t) -> Multiplier<Four> {
        self.reduce(self.widen(a))
    }
    #[inline(always)]
    fn mul(self, a: uint32x4_t, by: Multiplier<Four>) -> uint32x4_t {
        let quotient = self.split(self.products(a, by.1)).1;
        proved!(vmlsq_u32(vmulq_u32(a, by.0), quotient, self.splat(self.p)))
    }
    #[inline(always)]
    fn mul_once(self, a: uint32x4_t, b: uint32x4_t) -> uint32x4_t {
        self.reduce(self.products(a, b)).0
    }
    #[inline(always)]
    fn dot(self, pairs: &[[&[u32]; 2]], at: usize) -> uint32x4_t {
        let mut sums = self.widen(self.splat(0));
        for [a, b] in pairs {
            sums = self.add_products(sums, self.load(&a[at..]), self.load(&b[at..]));
        }
        self.reduce(sums).0
    }
}
