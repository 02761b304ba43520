//! Eight lanes of 52-bit Montgomery arithmetic with AVX-512 IFMA.
//!
//! Canonical is [0, p), narrow is [0, 2p) and wide is [0, 4p), which fits in 52 bits.
#![allow(unsafe_code)]

use super::lanes::Lanes;
use crate::words::modulus::wrapping_inverse;
use std::arch::x86_64::*;
use std::ops::Range;

/// A value of this type exists only on a processor with AVX-512 F and IFMA.
#[derive(Clone, Copy)]
pub struct Avx512 {
    p: u64,
    inverse: u64,
}

impl Avx512 {
    pub fn new(p: u64) -> Option<Avx512> {
        (is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512ifma"))
            .then(|| Avx512 { p, inverse: wrapping_inverse(p) })
    }

    #[inline(always)]
    fn splat(self, word: u64) -> __m512i {
        // SAFETY: `self` proves that the processor has the instruction.
        unsafe { _mm512_set1_epi64(word as i64) }
    }

    /// Subtracts `bound` from the lanes that reach it.
    #[inline(always)]
    fn below(self, a: __m512i, bound: u64) -> __m512i {
        // SAFETY: `self` proves that the processor has the instructions.
        unsafe { _mm512_min_epu64(a, _mm512_sub_epi64(a, self.splat(bound))) }
    }

    #[inline(always)]
    fn pick(self, a: __m512i, b: __m512i, lanes: [u64; 8]) -> __m512i {
        // SAFETY: `self` proves that the processor has the instruction.
        unsafe { _mm512_permutex2var_epi64(a, self.load(&lanes), b) }
    }
}

/// Columns that [`Avx512::add_columns`] sums at once.
pub const BAND: usize = 16;

impl Avx512 {
    /// Adds the `wanted` columns of a product in base 2^52 to the sums, without carrying. `padded`
    /// has a band of zeros at each end, and `sums` has a band to spare.
    pub fn add_columns(self, sums: &mut [u64], padded: &[u64], rows: &[u64], wanted: Range<usize>) {
        let length = padded.len() - 2 * BAND;
        self.enter(
            #[inline(always)]
            move || {
                for start in (wanted.start..wanted.end.min(length + rows.len() - 1)).step_by(BAND) {
                    let (first, end) =
                        ((start + 1).saturating_sub(length), rows.len().min(start + BAND));
                    let windows =
                        padded[start + BAND + 1 - end..start + 2 * BAND - first].windows(BAND);
                    let mut parts = [self.splat(0); 4];
                    for (window, &digit) in windows.zip(rows[first..end].iter().rev()) {
                        let (a, b, digit) =
                            (self.load(window), self.load(&window[8..]), self.splat(digit));
                        // SAFETY: `self` proves that the processor has the instructions.
                        parts = unsafe {
                            [
                                _mm512_madd52lo_epu64(parts[0], a, digit),
                                _mm512_madd52lo_epu64(parts[1], b, digit),
                                _mm512_madd52hi_epu64(parts[2], a, digit),
                                _mm512_madd52hi_epu64(parts[3], b, digit),
                            ]
                        };
                    }
                    // A high half belongs to the next column.
                    let mut highs = [0; BAND];
                    self.store(&mut highs[8..], parts[3]);
                    let low = self.add(
                        parts[0],
                        self.pick(self.splat(0), parts[2], [0, 8, 9, 10, 11, 12, 13, 14]),
                    );
                    let high = self.add(
                        parts[1],
                        self.pick(parts[2], parts[3], [7, 8, 9, 10, 11, 12, 13, 14]),
                    );
                    for (offset, part) in [(start, low), (start + 8, high)] {
                        let sum = self.add(self.load(&sums[offset..]), part);
                        self.store(&mut sums[offset..], sum);
                    }
                    sums[start + BAND] += highs[BAND - 1];
                }
            },
        );
    }
}

impl Lanes for Avx512 {
    type Word = u64;
    type Vector = __m512i;
    const WIDTH: usize = 8;
    const SHIFT: u32 = 52;

    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx512f,avx512ifma")]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: `self` proves that the processor has both features.
        unsafe { enabled(work) }
    }
    #[inline(always)]
    fn load(self, from: &[u64]) -> __m512i {
        // SAFETY: the slice is checked to hold eight words, and the load needs no alignment.
        unsafe { _mm512_loadu_si512(from[..8].as_ptr().cast()) }
    }
    #[inline(always)]
    fn store(self, to: &mut [u64], value: __m512i) {
        // SAFETY: the slice is checked to hold eight words, and the store needs no alignment.
        unsafe { _mm512_storeu_si512(to[..8].as_mut_ptr().cast(), value) }
    }
    #[inline(always)]
    fn repeat(self, words: &[u64]) -> __m512i {
        // SAFETY: each arm reads exactly the length it matched, with no alignment needed.
        unsafe {
            match words.len() {
                1 => self.splat(words[0]),
                2 => _mm512_broadcast_i32x4(_mm_loadu_si128(words.as_ptr().cast())),
                4 => _mm512_broadcast_i64x4(_mm256_loadu_si256(words.as_ptr().cast())),
                _ => self.load(words),
            }
        }
    }
    #[inline(always)]
    fn zip(self, a: __m512i, b: __m512i) -> (__m512i, __m512i) {
        (self.pick(a, b, [0, 8, 1, 9, 2, 10, 3, 11]), self.pick(a, b, [4, 12, 5, 13, 6, 14, 7, 15]))
    }
    #[inline(always)]
    fn unzip(self, a: __m512i, b: __m512i) -> (__m512i, __m512i) {
        (self.pick(a, b, [0, 2, 4, 6, 8, 10, 12, 14]), self.pick(a, b, [1, 3, 5, 7, 9, 11, 13, 15]))
    }
    #[inline(always)]
    fn import(self, integers: &[u64]) -> __m512i {
        self.load(integers)
    }
    #[inline(always)]
    fn import_any(self, integers: &[u64], two_48: (__m512i, __m512i)) -> __m512i {
        let words = self.load(integers);
        // SAFETY: `self` proves that the processor has the instructions.
        let (low, high) = unsafe {
            (_mm512_and_si512(words, self.splat((1 << 48) - 1)), _mm512_srli_epi64(words, 48))
        };
        self.add(low, self.mul(high, two_48))
    }
    #[inline(always)]
    fn export(self, to: &mut [u64], a: __m512i) {
        self.store(to, self.below(a, self.p));
    }
    #[inline(always)]
    fn add(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves that the processor has the instruction.
        unsafe { _mm512_add_epi64(a, b) }
    }
    #[inline(always)]
    fn sub(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves that the processor has the instruction.
        unsafe { _mm512_sub_epi64(self.add(a, self.splat(2 * self.p)), b) }
    }
    #[inline(always)]
    fn narrow(self, a: __m512i) -> __m512i {
        self.below(a, 2 * self.p)
    }
    #[inline(always)]
    fn canonical(self, a: __m512i) -> __m512i {
        self.below(self.narrow(a), self.p)
    }
    #[inline(always)]
    fn prepare(self, a: __m512i) -> (__m512i, __m512i) {
        // SAFETY: `self` proves that the processor has the instruction.
        (a, unsafe { _mm512_madd52lo_epu64(self.splat(0), a, self.splat(self.inverse)) })
    }
    #[inline(always)]
    fn mul(self, a: __m512i, by: (__m512i, __m512i)) -> __m512i {
        let (zero, p) = (self.splat(0), self.splat(self.p));
        // SAFETY: `self` proves that the processor has the instructions.
        unsafe {
            let m = _mm512_madd52lo_epu64(zero, a, by.1);
            _mm512_sub_epi64(_mm512_madd52hi_epu64(p, a, by.0), _mm512_madd52hi_epu64(zero, m, p))
        }
    }

    /// Sums the two halves of each product apart and reduces once. Each high half is below p/4,
    /// so four of them, with the carries and p, are wide.
    #[inline(always)]
    fn dot(self, pairs: &[[&[u64]; 2]], at: usize) -> __m512i {
        let (zero, p) = (self.splat(0), self.splat(self.p));
        // SAFETY: `self` proves that the processor has the instructions.
        let sum = unsafe {
            let (mut low, mut high) = (zero, p);
            for [a, b] in pairs {
                let (a, b) = (self.load(&a[at..]), self.load(&b[at..]));
                low = _mm512_madd52lo_epu64(low, a, b);
                high = _mm512_madd52hi_epu64(high, a, b);
            }
            let carried = self.add(high, _mm512_srli_epi64(low, 52));
            _mm512_sub_epi64(carried, _mm512_madd52hi_epu64(zero, self.prepare(low).1, p))
        };
        self.narrow(sum)
    }
}
