//! The sizes of the factor base and of the sieve interval, by the size of the number.

/// Bits of the number, primes in the base and length of the interval in units of 1024. The rows
/// are measured up to 240 bits and extrapolated beyond.
const TABLE: [(u64, usize, usize); 14] = [
    (80, 80, 8),
    (100, 140, 16),
    (120, 280, 32),
    (140, 600, 32),
    (160, 1200, 32),
    (180, 2200, 32),
    (200, 4600, 32),
    (220, 8500, 64),
    (240, 15_000, 96),
    (260, 25_000, 128),
    (280, 40_000, 192),
    (300, 60_000, 256),
    (340, 90_000, 512),
    (400, 130_000, 768),
];

pub struct Parameters {
    /// The primes in the factor base.
    pub primes: usize,
    /// The values of each polynomial that are sieved; a multiple of 1024.
    pub length: usize,
    /// The bits that a candidate may lack before the smallest primes are counted.
    pub slack_bits: f64,
}

impl Parameters {
    /// Interpolates the size of the base, and takes the interval of the nearer row.
    pub fn for_bits(bits: u64) -> Parameters {
        let row = TABLE.partition_point(|row| row.0 < bits).clamp(1, TABLE.len() - 1);
        let (low_bits, low_primes, low_length) = TABLE[row - 1];
        let (high_bits, high_primes, high_length) = TABLE[row];
        let share = bits.saturating_sub(low_bits) as f64 / (high_bits - low_bits) as f64;
        Parameters {
            primes: low_primes + (share * (high_primes - low_primes) as f64) as usize,
            length: 1024 * if share < 0.5 { low_length } else { high_length },
            slack_bits: (bits as f64 / 6.0 - 8.0).min(20.0),
        }
    }
}
