//! Seeded configurations and numbers for the tests of this folder.

use crate::budget::Budget;
use crate::error::{ErrorKind, Result};
use proptest::test_runner::{Config, RngSeed};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub fn seeded(cases: u32) -> Config {
    let rng_seed = RngSeed::Fixed(2026);
    Config { cases, rng_seed, failure_persistence: None, max_shrink_iters: 20, ..Config::default() }
}

/// Whether the work notices a cancel flag that is set from the start.
pub fn stops<T>(work: impl FnOnce() -> Result<T>) -> bool {
    let budget = Budget::new().with_cancel_flag(Arc::new(AtomicBool::new(true)));
    budget.run(work).is_err_and(|error| error.kind() == ErrorKind::Cancelled)
}
