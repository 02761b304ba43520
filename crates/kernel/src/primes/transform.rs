//! The primes that transforms work modulo directly.

use super::is_word_prime;
use crate::WordModulus;

/// The primes lie between 2 to these powers.
pub const TRANSFORM_PRIME_BITS: f64 = 49.9;
const MOST_BITS: u32 = 50;
/// Each has roots of unity whose order is 2 to this power.
const ORDER_BITS: u32 = 24;
/// The first k for which 2^50 - 2^24 k + 1 is prime. To find them would take longer than a short job does.
const FIRST: [u16; 64] = [
    28, 36, 37, 43, 63, 93, 102, 127, 136, 157, 184, 196, 198, 204, 219, 231, 268, 273, 297, 301,
    316, 342, 349, 394, 406, 412, 424, 433, 454, 463, 489, 493, 501, 508, 534, 541, 573, 652, 682,
    703, 709, 741, 778, 819, 846, 853, 874, 886, 916, 918, 948, 952, 982, 1012, 1021, 1038, 1047,
    1054, 1077, 1081, 1098, 1101, 1119, 1131,
];

fn candidate(k: u64) -> u64 {
    (1 << MOST_BITS) - (k << ORDER_BITS) + 1
}

/// All of them, in descending order.
pub fn transform_primes() -> impl Iterator<Item = WordModulus> {
    let later = (u64::from(FIRST[FIRST.len() - 1]) + 1..)
        .map(candidate)
        .take_while(|&q| q as f64 > TRANSFORM_PRIME_BITS.exp2())
        .filter(|&q| is_word_prime(q));
    FIRST.iter().map(|&k| candidate(k.into())).chain(later).map(WordModulus::new)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_lists_the_first_primes() {
        let sought = (1..).map(candidate).filter(|&q| is_word_prime(q));
        assert!(transform_primes().map(|q| q.value()).take(80).eq(sought.take(80)));
    }
}
