//! The min-plus convolution, which gives the precision of each coefficient of a product.
//!
//! It is found by branch and bound. That is quasi-linear if each list is monotone or often takes its least value. At worst it is
//! quadratic, in additions of words.

use crate::budget;

/// An entry that takes part in no sum. Two of them can still be added.
pub const ABSENT: i64 = i64::MAX / 4;
/// Lists up to this length are not split.
const DIRECT_LENGTH: usize = 16;

/// Lowers each `out[i + j]` to at most `a[i] + b[j]`.
pub fn lower(a: &[i64], b: &[i64], out: &mut [i64]) {
    let least = |all: &[i64]| all.iter().copied().fold(ABSENT, i64::min);
    let (a, b) = if a.len() < b.len() { (b, a) } else { (a, b) };
    let (bound, out) = (least(a) + least(b), &mut out[..a.len() + b.len() - 1]);
    budget::spend(out.len());
    if out.iter().all(|&entry| entry <= bound) {
        return;
    }
    if a.len() <= DIRECT_LENGTH {
        for (i, a) in a.iter().enumerate() {
            out[i..].iter_mut().zip(b).for_each(|(entry, b)| *entry = (a + b).min(*entry));
        }
        return;
    }
    let (low, high) = a.split_at(a.len() / 2);
    let mut halves = [(low, 0), (high, low.len())];
    if least(high) < least(low) {
        halves.reverse();
    }
    for (half, start) in halves {
        lower(half, b, &mut out[start..]);
    }
}
