//! The instructions on four doubles with NEON, whose registers hold two.
#![allow(unsafe_code)]

use super::doubles::Instructions;
use std::arch::aarch64::*;

type Pair = [float64x2_t; 2];

/// A value of this type exists only on a processor with NEON.
#[derive(Clone, Copy)]
pub struct Neon(());

/// Applies an intrinsic to the first registers of some pairs, and to the second ones.
macro_rules! on_both {
    ($intrinsic:ident($($pair:ident),+)) => {
        proved!([$intrinsic($($pair[0]),+), $intrinsic($($pair[1]),+)])
    };
}

/// The same for an intrinsic on the bits of the lanes.
macro_rules! on_bits {
    ($intrinsic:ident $(::<$shift:literal>)? ($a:ident $(, $b:ident)?)) => {
        proved!([
            vreinterpretq_f64_u64($intrinsic$(::<$shift>)?(vreinterpretq_u64_f64($a[0]) $(, vreinterpretq_u64_f64($b[0]))?)),
            vreinterpretq_f64_u64($intrinsic$(::<$shift>)?(vreinterpretq_u64_f64($a[1]) $(, vreinterpretq_u64_f64($b[1]))?)),
        ])
    };
}

impl Instructions for Neon {
    type Vector = Pair;

    fn detect() -> Option<Neon> {
        std::arch::is_aarch64_feature_detected!("neon").then_some(Neon(()))
    }
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }
    #[inline(always)]
    fn load(self, from: &[u64]) -> Pair {
        proved!([vld1q_f64(from[..4].as_ptr().cast()), vld1q_f64(from[2..4].as_ptr().cast())])
    }
    #[inline(always)]
    fn store(self, to: &mut [u64], value: Pair) {
        proved!(vst1q_f64(to[2..4].as_mut_ptr().cast(), value[1]));
        proved!(vst1q_f64(to[..2].as_mut_ptr().cast(), value[0]));
    }
    #[inline(always)]
    fn splat(self, value: f64) -> Pair {
        [proved!(vdupq_n_f64(value)); 2]
    }
    #[inline(always)]
    fn halves(self, a: Pair, b: Pair) -> (Pair, Pair) {
        ([a[0], b[0]], [a[1], b[1]])
    }
    #[inline(always)]
    fn parities(self, a: Pair, b: Pair) -> (Pair, Pair) {
        (on_both!(vzip1q_f64(a, b)), on_both!(vzip2q_f64(a, b)))
    }
    #[inline(always)]
    fn add(self, a: Pair, b: Pair) -> Pair {
        on_both!(vaddq_f64(a, b))
    }
    #[inline(always)]
    fn sub(self, a: Pair, b: Pair) -> Pair {
        on_both!(vsubq_f64(a, b))
    }
    #[inline(always)]
    fn mul(self, a: Pair, b: Pair) -> Pair {
        on_both!(vmulq_f64(a, b))
    }
    #[inline(always)]
    fn mul_add(self, a: Pair, b: Pair, c: Pair) -> Pair {
        on_both!(vfmaq_f64(c, a, b))
    }
    #[inline(always)]
    fn sub_product(self, a: Pair, b: Pair, c: Pair) -> Pair {
        on_both!(vfmsq_f64(c, a, b))
    }
    #[inline(always)]
    fn and(self, a: Pair, b: Pair) -> Pair {
        on_bits!(vandq_u64(a, b))
    }
    #[inline(always)]
    fn xor(self, a: Pair, b: Pair) -> Pair {
        on_bits!(veorq_u64(a, b))
    }
    #[inline(always)]
    fn top_bits(self, a: Pair) -> Pair {
        on_bits!(vshrq_n_u64::<48>(a))
    }
    #[inline(always)]
    fn negatives(self, a: Pair) -> Pair {
        let masks = on_both!(vcltzq_f64(a));
        on_both!(vreinterpretq_f64_u64(masks))
    }
}
