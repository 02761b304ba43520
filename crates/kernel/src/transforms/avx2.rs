//! Four lanes of exact double-precision arithmetic with AVX2 and FMA.
//!
//! Residues are signed integers held in doubles. In units of 2^50, canonical is |a| <= p/2 + 1, narrow is |a| <= 1 and
//! wide is |a| <= 2.2. `mul` takes any |a| <= 4p. Its multiplier has two roundings of 2^-53, so the quotient is off by at
//! most 1/2 + |a|/8, and the result is at most p times that.
//!
//! So two forward levels that narrow one input take 2.2 to at most 2.15, and multiply nothing above 3. Two inverse levels
//! that narrow two outputs take residues of at most p to such, and multiply nothing above 4p.
#![allow(unsafe_code)]

use super::lanes::Lanes;
use std::arch::x86_64::*;

/// Adding this and taking it away rounds any |a| <= 2^51 to an integer.
const ROUNDER: f64 = (3u64 << 51) as f64;
/// The double whose low mantissa bits read as an integer.
const TWO_52: f64 = (1u64 << 52) as f64;

/// A value of this type exists only on a processor with AVX2 and FMA.
#[derive(Clone, Copy)]
pub struct Avx2 {
    p: f64,
    inverse: f64,
}

impl Avx2 {
    pub fn new(p: u64) -> Option<Avx2> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"))
            .then(|| Avx2 { p: p as f64, inverse: 1.0 / p as f64 })
    }

    #[inline(always)]
    fn splat(self, value: f64) -> __m256d {
        // SAFETY: `self` proves that the processor has the instruction.
        unsafe { _mm256_set1_pd(value) }
    }

    /// `from` minus p times the integer nearest to `a * b`.
    #[inline(always)]
    fn take_multiple(self, from: __m256d, a: __m256d, b: __m256d) -> __m256d {
        let rounder = self.splat(ROUNDER);
        // SAFETY: `self` proves that the processor has the instructions.
        unsafe {
            let quotient = self.sub(_mm256_fmadd_pd(a, b, rounder), rounder);
            _mm256_fnmadd_pd(quotient, self.splat(self.p), from)
        }
    }

    /// Integers below 2^52 as doubles.
    #[inline(always)]
    fn convert(self, integers: __m256d) -> __m256d {
        // SAFETY: `self` proves that the processor has the instruction.
        self.sub(unsafe { _mm256_or_pd(integers, self.splat(TWO_52)) }, self.splat(TWO_52))
    }

    /// The low halves of two vectors, and the high halves.
    #[inline(always)]
    fn halves(self, a: __m256d, b: __m256d) -> (__m256d, __m256d) {
        // SAFETY: `self` proves that the processor has the instruction.
        unsafe { (_mm256_permute2f128_pd(a, b, 0x20), _mm256_permute2f128_pd(a, b, 0x31)) }
    }

    /// The even lanes of two vectors in turn, and the odd lanes.
    #[inline(always)]
    fn parities(self, a: __m256d, b: __m256d) -> (__m256d, __m256d) {
        // SAFETY: `self` proves that the processor has the instructions.
        unsafe { (_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b)) }
    }
}

impl Lanes for Avx2 {
    type Word = u64;
    type Vector = __m256d;
    const WIDTH: usize = 4;
    const SHIFT: u32 = 0;
    const IS_ROOMY: bool = true;

    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,fma")]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: `self` proves that the processor has both features.
        unsafe { enabled(work) }
    }
    #[inline(always)]
    fn load(self, from: &[u64]) -> __m256d {
        // SAFETY: the slice is checked to hold four words, and the load needs no alignment.
        unsafe { _mm256_loadu_pd(from[..4].as_ptr().cast()) }
    }
    #[inline(always)]
    fn store(self, to: &mut [u64], value: __m256d) {
        // SAFETY: the slice is checked to hold four words, and the store needs no alignment.
        unsafe { _mm256_storeu_pd(to[..4].as_mut_ptr().cast(), value) }
    }
    #[inline(always)]
    fn repeat(self, words: &[u64]) -> __m256d {
        match *words {
            [a] => self.splat(f64::from_bits(a)),
            [a, b] => self.load(&[a, b, a, b]),
            _ => self.load(words),
        }
    }
    #[inline(always)]
    fn zip(self, a: __m256d, b: __m256d) -> (__m256d, __m256d) {
        let (even, odd) = self.parities(a, b);
        self.halves(even, odd)
    }
    #[inline(always)]
    fn unzip(self, a: __m256d, b: __m256d) -> (__m256d, __m256d) {
        let (low, high) = self.halves(a, b);
        self.parities(low, high)
    }
    #[inline(always)]
    fn transpose(self, [a, b, c, d]: [__m256d; 4]) -> [__m256d; 4] {
        let (first, second) = (self.parities(a, b), self.parities(c, d));
        let (even, odd) = (self.halves(first.0, second.0), self.halves(first.1, second.1));
        [even.0, odd.0, even.1, odd.1]
    }
    #[inline(always)]
    fn import(self, integers: &[u64]) -> __m256d {
        self.convert(self.load(integers))
    }
    #[inline(always)]
    fn import_any(self, integers: &[u64], two_48: (__m256d, __m256d)) -> __m256d {
        let words = self.load(integers);
        // SAFETY: `self` proves that the processor has the instructions.
        let (low, high) = unsafe {
            let high = _mm256_srli_epi64(_mm256_castpd_si256(words), 48);
            (_mm256_and_pd(words, self.repeat(&[(1 << 48) - 1])), _mm256_castsi256_pd(high))
        };
        self.add(self.convert(low), self.mul(self.convert(high), two_48))
    }
    #[inline(always)]
    fn export(self, to: &mut [u64], a: __m256d) {
        let a = self.canonical(a);
        // SAFETY: `self` proves that the processor has the instructions.
        self.store(to, unsafe {
            let negative = _mm256_cmp_pd(a, self.splat(0.0), _CMP_LT_OQ);
            let a = self.add(a, _mm256_and_pd(negative, self.splat(self.p)));
            _mm256_xor_pd(self.add(a, self.splat(TWO_52)), self.splat(TWO_52))
        });
    }
    #[inline(always)]
    fn add(self, a: __m256d, b: __m256d) -> __m256d {
        // SAFETY: `self` proves that the processor has the instruction.
        unsafe { _mm256_add_pd(a, b) }
    }
    #[inline(always)]
    fn sub(self, a: __m256d, b: __m256d) -> __m256d {
        // SAFETY: `self` proves that the processor has the instruction.
        unsafe { _mm256_sub_pd(a, b) }
    }
    #[inline(always)]
    fn narrow(self, a: __m256d) -> __m256d {
        self.take_multiple(a, a, self.splat(self.inverse))
    }
    #[inline(always)]
    fn canonical(self, a: __m256d) -> __m256d {
        self.narrow(a)
    }
    #[inline(always)]
    fn prepare(self, a: __m256d) -> (__m256d, __m256d) {
        // SAFETY: `self` proves that the processor has the instruction.
        (a, unsafe { _mm256_mul_pd(a, self.splat(self.inverse)) })
    }
    #[inline(always)]
    fn mul(self, a: __m256d, by: (__m256d, __m256d)) -> __m256d {
        // SAFETY: `self` proves that the processor has the instructions.
        unsafe {
            let rounded = _mm256_mul_pd(a, by.0);
            self.add(self.take_multiple(rounded, a, by.1), _mm256_fmsub_pd(a, by.0, rounded))
        }
    }

    /// The products are at most about 2^98 each. Their sum is kept in multiples of 2^50, and what that rounds away is summed apart.
    #[inline(always)]
    fn dot(self, pairs: &[[&[u64]; 2]], at: usize) -> __m256d {
        let offset = self.splat(ROUNDER * (1u64 << 50) as f64);
        let (mut high, mut low) = (offset, self.splat(0.0));
        for [a, b] in pairs {
            let (a, b) = (self.load(&a[at..]), self.load(&b[at..]));
            // SAFETY: `self` proves that the processor has the instruction.
            unsafe {
                let next = _mm256_fmadd_pd(a, b, high);
                (high, low) = (next, self.add(low, _mm256_fmadd_pd(a, b, self.sub(high, next))));
            }
        }
        self.narrow(self.add(self.narrow(self.sub(high, offset)), low))
    }
}
