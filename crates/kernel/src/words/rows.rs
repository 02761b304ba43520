//! Products and quotients of numbers that are too short for a transform, a row of limbs at a time.
#![allow(unsafe_code)]

use super::limbs::{add, negate};
use super::modulus::WordModulus;
use crate::budget;

/// The way to multiply a row.
#[derive(Clone, Copy)]
pub struct Rows {
    /// Whether the processor has BMI2 and ADX, which keep two chains of carries apart.
    #[cfg(target_arch = "x86_64")]
    has_chains: bool,
}

impl Rows {
    pub fn new(is_portable: bool) -> Rows {
        #[cfg(not(target_arch = "x86_64"))]
        let _ = is_portable;
        Rows {
            #[cfg(target_arch = "x86_64")]
            has_chains: !is_portable
                && is_x86_feature_detected!("bmi2")
                && is_x86_feature_detected!("adx"),
        }
    }

    /// Runs `work`, which must be inlined, with the processor's best product of two limbs.
    #[inline]
    pub fn enter(self, work: impl FnOnce()) {
        #[cfg(target_arch = "x86_64")]
        if self.has_chains {
            #[target_feature(enable = "bmi2")]
            fn enabled(work: impl FnOnce()) {
                work();
            }
            // SAFETY: the processor has the feature.
            return unsafe { enabled(work) };
        }
        work();
    }

    /// Adds `a * word` to as many limbs of `sum` as `a` has, and gives the carry.
    #[inline]
    fn add_multiple(self, sum: &mut [u64], a: &[u64], word: u64) -> u64 {
        let (sum, mut carry) = (&mut sum[..a.len()], 0);
        let plain = a.len();
        #[cfg(target_arch = "x86_64")]
        let plain = if self.has_chains { plain % 4 } else { plain };
        for (slot, &limb) in sum[..plain].iter_mut().zip(a) {
            (*slot, carry) = limb.carrying_mul_add(word, *slot, carry);
        }
        #[cfg(target_arch = "x86_64")]
        if plain < a.len() {
            // SAFETY: limbs are left only if the processor has the instructions. They are a positive multiple of four, in
            // both slices, and the loop indexes just those, backwards from their ends.
            unsafe {
                std::arch::asm!(
                    "xor {low:e}, {low:e}",
                    "2:",
                    "mulx {high}, {low}, [{a} + 8*rcx]",
                    "adcx {low}, {carry}",
                    "adox {low}, [{sum} + 8*rcx]",
                    "mov [{sum} + 8*rcx], {low}",
                    "mulx {carry}, {low}, [{a} + 8*rcx + 8]",
                    "adcx {low}, {high}",
                    "adox {low}, [{sum} + 8*rcx + 8]",
                    "mov [{sum} + 8*rcx + 8], {low}",
                    "mulx {high}, {low}, [{a} + 8*rcx + 16]",
                    "adcx {low}, {carry}",
                    "adox {low}, [{sum} + 8*rcx + 16]",
                    "mov [{sum} + 8*rcx + 16], {low}",
                    "mulx {carry}, {low}, [{a} + 8*rcx + 24]",
                    "adcx {low}, {high}",
                    "adox {low}, [{sum} + 8*rcx + 24]",
                    "mov [{sum} + 8*rcx + 24], {low}",
                    "lea rcx, [rcx + 4]",
                    "jrcxz 3f",
                    "jmp 2b",
                    "3:",
                    "adcx {carry}, rcx",
                    "adox {carry}, rcx",
                    a = in(reg) a.as_ptr_range().end,
                    sum = in(reg) sum.as_mut_ptr_range().end,
                    carry = inout(reg) carry,
                    low = out(reg) _,
                    high = out(reg) _,
                    inout("rcx") plain.wrapping_sub(a.len()) => _,
                    in("rdx") word,
                    options(nostack),
                );
            }
        }
        carry
    }

    /// Adds a product to a sum that has room for it.
    #[inline]
    pub fn add_product(self, sum: &mut [u64], long: &[u64], short: impl Iterator<Item = u64>) {
        let (mut top, mut carry) = (long.len(), false);
        for (i, word) in short.enumerate() {
            let high = self.add_multiple(&mut sum[i..], long, word);
            (sum[top], carry) = sum[top].carrying_add(high, carry);
            top += 1;
        }
        add(&mut sum[top..], &[carry.into()]);
    }

    /// Long division, by Knuth's Algorithm D. The divisor has two limbs or more and its top bit set, and is above as many
    /// top limbs of `rest`. That is left with the remainder in its low limbs, and the quotient above them.
    pub fn divide(self, rest: &mut [u64], divisor: &[u64]) {
        let (n, mut opposite) = (divisor.len(), divisor.to_vec());
        let (top, next) = (WordModulus::new(divisor[n - 1]), u128::from(divisor[n - 2]));
        negate(&mut opposite);
        for start in (0..rest.len() - n).rev() {
            budget::spend(n);
            let window = &mut rest[start..=start + n];
            let mut digit = u64::MAX;
            if window[n] < top.value() {
                let (estimate, left) =
                    top.div_rem(u128::from(window[n]) << 64 | u128::from(window[n - 1]));
                digit = estimate
                    - u64::from(
                        u128::from(estimate) * next
                            > u128::from(left) << 64 | u128::from(window[n - 2]),
                    );
            }
            // The digit is at most two too large, and the top limb of the difference is then negative.
            window[n] = window[n]
                .wrapping_add(self.add_multiple(window, &opposite, digit))
                .wrapping_sub(digit);
            while window[n] != 0 {
                add(window, divisor);
                digit -= 1;
            }
            window[n] = digit;
        }
    }
}
