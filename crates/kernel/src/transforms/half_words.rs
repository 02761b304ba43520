//! Lanes of 32 bits with AVX-512 or AVX2, for a modulus below 2^30 that has the roots of unity itself.
//!
//! Canonical is [0, p), narrow is [0, 2p) and wide is [0, 4p). A multiplier is Shoup's pair: w, and w 2^32 / p rounded
//! down. A factor that is used once goes by Montgomery's reduction.
#![allow(unsafe_code)]

use super::lanes::Lanes;
use crate::words::modulus::wrapping_inverse;
use std::arch::x86_64::*;

/// The lanes for one instruction set: from its intrinsics, and from inherent methods for what moves data between lanes.
macro_rules! half_words {
    ($name:ident, $vector:ty, $width:literal, $feature:tt, [
        $splat:ident, $load:ident, $store:ident, $add:ident, $sub:ident, $min:ident, $low_product:ident,
        $even_products:ident, $add_pairs:ident, $shift_pairs:ident
    ]) => {
        /// A value of this type exists only on a processor with the instructions.
        #[derive(Clone, Copy)]
        pub struct $name {
            p: u32,
            /// -1/p modulo 2^32.
            inverse: u32,
        }

        impl $name {
            pub fn new(p: u64) -> Option<$name> {
                (is_x86_feature_detected!($feature) && p >> 30 == 0).then(|| $name {
                    p: p as u32,
                    inverse: wrapping_inverse(p).wrapping_neg() as u32,
                })
            }

            #[inline(always)]
            fn splat(self, word: u32) -> $vector {
                proved!($splat(word as i32))
            }

            /// Subtracts `bound` from the lanes that reach it.
            #[inline(always)]
            fn below(self, a: $vector, bound: u32) -> $vector {
                proved!($min(a, $sub(a, self.splat(bound))))
            }

            /// The whole products of the even lanes, and of the odd ones.
            #[inline(always)]
            fn products(self, a: $vector, b: $vector) -> [$vector; 2] {
                proved!([
                    $even_products(a, b),
                    $even_products($shift_pairs(a, 32), $shift_pairs(b, 32))
                ])
            }

            /// Such products below 2^32 p, over 2^32, as narrow residues.
            #[inline(always)]
            fn reduce(self, [even, odd]: [$vector; 2]) -> $vector {
                let (p, inverse) = (self.splat(self.p), self.splat(self.inverse));
                proved!(self.high_halves(
                    $add_pairs(even, $even_products($even_products(even, inverse), p)),
                    $add_pairs(odd, $even_products($even_products(odd, inverse), p)),
                ))
            }
        }

        impl Lanes for $name {
            type Word = u32;
            type Vector = $vector;
            const WIDTH: usize = $width;
            const SHIFT: u32 = 32;

            fn enter<T>(self, work: impl FnOnce() -> T) -> T {
                #[target_feature(enable = $feature)]
                fn enabled<T>(work: impl FnOnce() -> T) -> T {
                    work()
                }
                proved!(enabled(work))
            }
            #[inline(always)]
            fn load(self, from: &[u32]) -> $vector {
                proved!($load(from[..$width].as_ptr().cast()))
            }
            #[inline(always)]
            fn store(self, to: &mut [u32], value: $vector) {
                proved!($store(to[..$width].as_mut_ptr().cast(), value))
            }
            #[inline(always)]
            fn repeat(self, words: &[u32]) -> $vector {
                match words.len() {
                    1 => self.splat(words[0]),
                    $width => self.load(words),
                    _ => self.broadcast(words),
                }
            }
            #[inline(always)]
            fn zip(self, a: $vector, b: $vector) -> ($vector, $vector) {
                self.interleave(a, b)
            }
            #[inline(always)]
            fn unzip(self, a: $vector, b: $vector) -> ($vector, $vector) {
                self.separate(a, b)
            }
            #[inline(always)]
            fn import(self, integers: &[u64]) -> $vector {
                let halves = [&integers[..$width / 2], &integers[$width / 2..$width]];
                proved!(
                    self.separate(
                        $load(halves[0].as_ptr().cast()),
                        $load(halves[1].as_ptr().cast())
                    )
                    .0
                )
            }
            #[inline(always)]
            fn export(self, to: &mut [u64], a: $vector) {
                let (low, high) = self.interleave(self.below(a, self.p), self.splat(0));
                proved!($store(to[..$width / 2].as_mut_ptr().cast(), low));
                proved!($store(to[$width / 2..$width].as_mut_ptr().cast(), high));
            }
            #[inline(always)]
            fn add(self, a: $vector, b: $vector) -> $vector {
                proved!($add(a, b))
            }
            #[inline(always)]
            fn sub(self, a: $vector, b: $vector) -> $vector {
                proved!($sub($add(a, self.splat(2 * self.p)), b))
            }
            #[inline(always)]
            fn narrow(self, a: $vector) -> $vector {
                self.below(a, 2 * self.p)
            }
            #[inline(always)]
            fn canonical(self, a: $vector) -> $vector {
                self.below(self.narrow(a), self.p)
            }
            /// With a = w 2^32 modulo p, the quotient is -a/p modulo 2^32, and w 2^32 is p times that, plus a.
            #[inline(always)]
            fn prepare(self, a: $vector) -> ($vector, $vector) {
                proved!({
                    let quotient = $low_product(a, self.splat(self.inverse));
                    let whole = $add_pairs(
                        $even_products(quotient, self.splat(self.p)),
                        $shift_pairs(a, 32),
                    );
                    (self.high_halves(whole, whole), quotient)
                })
            }
            #[inline(always)]
            fn mul(self, a: $vector, by: ($vector, $vector)) -> $vector {
                proved!({
                    let quotient = self.high_halves(
                        $even_products(a, by.1),
                        $even_products($shift_pairs(a, 32), by.1),
                    );
                    $sub($low_product(a, by.0), $low_product(quotient, self.splat(self.p)))
                })
            }
            #[inline(always)]
            fn mul_once(self, a: $vector, b: $vector) -> $vector {
                self.reduce(self.products(a, b))
            }
            #[inline(always)]
            fn dot(self, pairs: &[[&[u32]; 2]], at: usize) -> $vector {
                let mut sums = [self.splat(0); 2];
                for [a, b] in pairs {
                    let [even, odd] = self.products(self.load(&a[at..]), self.load(&b[at..]));
                    sums = proved!([$add_pairs(sums[0], even), $add_pairs(sums[1], odd)]);
                }
                self.reduce(sums)
            }
        }
    };
}

half_words!(
    Sixteen,
    __m512i,
    16,
    "avx512f",
    [
        _mm512_set1_epi32,
        _mm512_loadu_si512,
        _mm512_storeu_si512,
        _mm512_add_epi32,
        _mm512_sub_epi32,
        _mm512_min_epu32,
        _mm512_mullo_epi32,
        _mm512_mul_epu32,
        _mm512_add_epi64,
        _mm512_srli_epi64
    ]
);

half_words!(
    Eight,
    __m256i,
    8,
    "avx2",
    [
        _mm256_set1_epi32,
        _mm256_loadu_si256,
        _mm256_storeu_si256,
        _mm256_add_epi32,
        _mm256_sub_epi32,
        _mm256_min_epu32,
        _mm256_mullo_epi32,
        _mm256_mul_epu32,
        _mm256_add_epi64,
        _mm256_srli_epi64
    ]
);

impl Sixteen {
    #[inline(always)]
    fn pick(self, a: __m512i, b: __m512i, lane: impl Fn(usize) -> usize) -> __m512i {
        let lanes: [u32; 16] = std::array::from_fn(|i| lane(i) as u32);
        proved!(_mm512_permutex2var_epi32(a, self.load(&lanes), b))
    }

    /// The high halves of the products of the even lanes and of the odd ones, each in its lane.
    #[inline(always)]
    fn high_halves(self, even: __m512i, odd: __m512i) -> __m512i {
        proved!(_mm512_mask_shuffle_epi32(odd, 0x5555, even, _MM_PERM_DDBB))
    }

    #[inline(always)]
    fn broadcast(self, words: &[u32]) -> __m512i {
        match *words {
            [a, b] => proved!(_mm512_set1_epi64((u64::from(b) << 32 | u64::from(a)) as i64)),
            [_, _, _, _] => proved!(_mm512_broadcast_i32x4(_mm_loadu_si128(words.as_ptr().cast()))),
            _ => proved!(_mm512_broadcast_i64x4(_mm256_loadu_si256(words[..8].as_ptr().cast()))),
        }
    }

    #[inline(always)]
    fn interleave(self, a: __m512i, b: __m512i) -> (__m512i, __m512i) {
        (self.pick(a, b, |i| i / 2 + i % 2 * 16), self.pick(a, b, |i| i / 2 + i % 2 * 16 + 8))
    }

    #[inline(always)]
    fn separate(self, a: __m512i, b: __m512i) -> (__m512i, __m512i) {
        (self.pick(a, b, |i| 2 * i), self.pick(a, b, |i| 2 * i + 1))
    }
}

impl Eight {
    #[inline(always)]
    fn high_halves(self, even: __m256i, odd: __m256i) -> __m256i {
        proved!(_mm256_blend_epi32(_mm256_srli_epi64(even, 32), odd, 0xaa))
    }

    #[inline(always)]
    fn broadcast(self, words: &[u32]) -> __m256i {
        match *words {
            [a, b] => proved!(_mm256_set1_epi64x((u64::from(b) << 32 | u64::from(a)) as i64)),
            _ => proved!(_mm256_broadcastsi128_si256(_mm_loadu_si128(words[..4].as_ptr().cast()))),
        }
    }

    #[inline(always)]
    fn interleave(self, a: __m256i, b: __m256i) -> (__m256i, __m256i) {
        proved!({
            let (low, high) = (_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b));
            (_mm256_permute2x128_si256(low, high, 0x20), _mm256_permute2x128_si256(low, high, 0x31))
        })
    }

    #[inline(always)]
    fn separate(self, a: __m256i, b: __m256i) -> (__m256i, __m256i) {
        proved!({
            let low = _mm256_castsi256_ps(_mm256_permute2x128_si256(a, b, 0x20));
            let high = _mm256_castsi256_ps(_mm256_permute2x128_si256(a, b, 0x31));
            let (even, odd) =
                (_mm256_shuffle_ps(low, high, 0x88), _mm256_shuffle_ps(low, high, 0xdd));
            (_mm256_castps_si256(even), _mm256_castps_si256(odd))
        })
    }
}
