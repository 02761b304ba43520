//! Seeded configurations and numbers for the tests of this folder.

use super::is_prime;
use crate::budget::{Budget, Search};
use crate::error::{ErrorKind, Result};
use crate::random::Random;
use num_bigint::BigInt;
use num_traits::One;
use proptest::test_runner::{Config, RngSeed};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

pub fn seeded(cases: u32) -> Config {
    let rng_seed = RngSeed::Fixed(2026);
    Config { cases, rng_seed, failure_persistence: None, max_shrink_iters: 20, ..Config::default() }
}

/// A prime of exactly this size.
pub fn prime(bits: u64, random: &mut Random) -> BigInt {
    let ends = (BigInt::one() << (bits - 1)) + 1;
    loop {
        let candidate = random.bits(bits) | &ends;
        if is_prime(&candidate).unwrap() {
            return candidate;
        }
    }
}

/// Runs a search that must succeed, with time to spare on a busy machine.
pub fn patiently<T>(work: impl FnOnce(&Search) -> Result<T>) -> T {
    let budget = Budget::new().with_time(Duration::from_secs(120));
    budget.run(|| work(&Search::begin("a test"))).unwrap()
}

/// Whether the work notices a cancel flag that is set from the start.
pub fn stops<T>(work: impl FnOnce() -> Result<T>) -> bool {
    let budget = Budget::new().with_cancel_flag(Arc::new(AtomicBool::new(true)));
    budget.run(work).is_err_and(|error| error.kind() == ErrorKind::Cancelled)
}
