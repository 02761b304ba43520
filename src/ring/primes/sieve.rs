//! A divisor of a composite, from the sieve crate.

use crate::budget::{self, Search};
use crate::error::Result;
use num_bigint::{BigInt, BigUint};
use rusqsieve::{FactorConfig, Natural, Parallelism, ProgressAction};
use std::ops::RangeInclusive;
use std::time::Duration;

/// The sizes of number that the sieve takes.
pub const BITS: RangeInclusive<u64> = 80..=400;
/// The widest number that the sieve crate holds, in words.
const SIEVE_WORDS: usize = 16;

/// A proper divisor of the composite `n`.
pub fn divisor(n: &BigInt, search: &Search) -> Result<BigInt> {
    let Ok(natural) = Natural::<SIEVE_WORDS>::from_le_bytes(&n.magnitude().to_bytes_le()) else {
        return Err(search.exhausted());
    };
    let threads = Parallelism::threads(crate::parallel::threads()).unwrap_or(Parallelism::Auto);
    let config = FactorConfig::default().with_parallelism(threads).with_ecm(false);
    let config = config.with_progress_interval(Duration::from_millis(20));
    let observer = |_: &_| match search.step(0) {
        Ok(()) => ProgressAction::Continue,
        Err(_) => ProgressAction::Cancel,
    };
    let factors = rusqsieve::factor_with_progress(natural, config, observer);
    let factors =
        factors.map_err(|_| budget::poll().err().unwrap_or_else(|| search.exhausted()))?;
    let convert = |p: &Natural<SIEVE_WORDS>| {
        let mut bytes = [0; 8 * SIEVE_WORDS];
        p.write_le_bytes(&mut bytes).ok().map(|_| BigUint::from_bytes_le(&bytes).into())
    };
    let parts: Vec<BigInt> = factors.expanded().filter_map(convert).collect();
    if parts.len() < 2 || parts.iter().product::<BigInt>() != *n {
        return Err(search.exhausted());
    }
    Ok(parts[0].clone())
}
