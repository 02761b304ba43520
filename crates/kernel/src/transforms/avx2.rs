//! The instructions on four doubles, with AVX2 and FMA.
#![allow(unsafe_code)]

use super::doubles::Instructions;
use std::arch::x86_64::*;

/// A value of this type exists only on a processor with AVX2 and FMA.
#[derive(Clone, Copy)]
pub struct Avx2(());

impl Instructions for Avx2 {
    type Vector = __m256d;

    fn detect() -> Option<Avx2> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Avx2(()))
    }
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,fma")]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        proved!(enabled(work))
    }
    #[inline(always)]
    fn load(self, from: &[u64]) -> __m256d {
        proved!(_mm256_loadu_pd(from[..4].as_ptr().cast()))
    }
    #[inline(always)]
    fn store(self, to: &mut [u64], value: __m256d) {
        proved!(_mm256_storeu_pd(to[..4].as_mut_ptr().cast(), value))
    }
    #[inline(always)]
    fn splat(self, value: f64) -> __m256d {
        proved!(_mm256_set1_pd(value))
    }
    #[inline(always)]
    fn halves(self, a: __m256d, b: __m256d) -> (__m256d, __m256d) {
        proved!((_mm256_permute2f128_pd(a, b, 0x20), _mm256_permute2f128_pd(a, b, 0x31)))
    }
    #[inline(always)]
    fn parities(self, a: __m256d, b: __m256d) -> (__m256d, __m256d) {
        proved!((_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b)))
    }
    #[inline(always)]
    fn add(self, a: __m256d, b: __m256d) -> __m256d {
        proved!(_mm256_add_pd(a, b))
    }
    #[inline(always)]
    fn sub(self, a: __m256d, b: __m256d) -> __m256d {
        proved!(_mm256_sub_pd(a, b))
    }
    #[inline(always)]
    fn mul(self, a: __m256d, b: __m256d) -> __m256d {
        proved!(_mm256_mul_pd(a, b))
    }
    #[inline(always)]
    fn mul_add(self, a: __m256d, b: __m256d, c: __m256d) -> __m256d {
        proved!(_mm256_fmadd_pd(a, b, c))
    }
    #[inline(always)]
    fn sub_product(self, a: __m256d, b: __m256d, c: __m256d) -> __m256d {
        proved!(_mm256_fnmadd_pd(a, b, c))
    }
    #[inline(always)]
    fn and(self, a: __m256d, b: __m256d) -> __m256d {
        proved!(_mm256_and_pd(a, b))
    }
    #[inline(always)]
    fn xor(self, a: __m256d, b: __m256d) -> __m256d {
        proved!(_mm256_xor_pd(a, b))
    }
    #[inline(always)]
    fn top_bits(self, a: __m256d) -> __m256d {
        proved!(_mm256_castsi256_pd(_mm256_srli_epi64(_mm256_castpd_si256(a), 48)))
    }
    #[inline(always)]
    fn negatives(self, a: __m256d) -> __m256d {
        proved!(_mm256_cmp_pd(a, self.splat(0.0), _CMP_LT_OQ))
    }
}
