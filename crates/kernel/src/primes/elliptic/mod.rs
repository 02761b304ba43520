//! A divisor by the method of Lenstra, *Factoring integers with elliptic curves*.
//!
//! Its cost depends mostly on the size of the prime that it finds. The curves come in a fixed
//! order, in levels with rising bounds, and the answer is that of the first curve to succeed.

mod curve;
mod stages;
#[cfg(test)]
mod tests;

use super::residues::Modulus;
use crate::budget::Search;
use crate::error::Result;
use crate::parallel;
use crate::random::Random;
use curve::Stop;
use num_bigint::BigInt;
use stages::{LEAST_BOUND, Plan};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// The first bound of the lowest level.
const FIRST_BOUND: u64 = 150;
/// Bounds stop rising here, after days of work, so that a plan stays near 200 MB.
const LAST_BOUND: u64 = 100_000_000;
/// From this product of the bound and the bits of the number, a curve repays starting a thread.
const PARALLEL_WORK: u64 = 100_000;

/// The curves that are yet to be tried. One that failed on a number would fail on its divisors.
#[derive(Clone)]
pub struct Schedule {
    /// The first bound of the present level.
    bound: u64,
    /// The curves of this level, and how many of them have been tried.
    curves: u32,
    tried: u32,
    /// The number of this level, from zero.
    level: u32,
    /// The sum of the first bounds of the curves tried, to which their cost is proportional.
    effort: u64,
}

impl Schedule {
    pub fn new() -> Schedule {
        Schedule { bound: FIRST_BOUND, curves: 2, tried: 0, level: 0, effort: 0 }
    }

    /// Whether no curve has been tried.
    pub fn is_fresh(&self) -> bool {
        self.effort == 0
    }

    /// A proper divisor, unless none turns up before the effort since the first curve would
    /// exceed `limit`.
    pub fn divisor(
        &mut self,
        modulus: &Modulus,
        limit: u64,
        search: &Search,
    ) -> Result<Option<BigInt>> {
        loop {
            let affordable = limit.saturating_sub(self.effort) / self.bound;
            let count = affordable.min((self.curves - self.tried).into()) as u32;
            if count == 0 {
                return Ok(None);
            }
            let success = self.first_success(modulus, count, search)?;
            self.advance(success.as_ref().map_or(count, |(place, _)| place + 1));
            if let Some((_, divisor)) = success {
                return Ok(Some(divisor));
            }
        }
    }

    /// The first of the next `count` curves that gives a proper divisor, with that divisor.
    fn first_success(
        &self,
        modulus: &Modulus,
        count: u32,
        search: &Search,
    ) -> Result<Option<(u32, BigInt)>> {
        let plan = Plan::new(self.bound)?;
        let last_needed = AtomicU32::new(count);
        let worthwhile = self.bound.saturating_mul(modulus.value().bits()) >= PARALLEL_WORK;
        let outcomes = parallel::map(worthwhile, 0..count, |place| {
            if place > last_needed.load(Relaxed) {
                return Ok(None);
            }
            let outcome = search.step(0).and_then(|()| self.try_curve(modulus, &plan, place));
            if !matches!(outcome, Ok(None)) {
                last_needed.fetch_min(place, Relaxed);
            }
            Ok(outcome?.map(|divisor| (place, divisor)))
        });
        outcomes.into_iter().find_map(Result::transpose).transpose()
    }

    /// A curve that finds all the primes at once runs again with lower bounds, to part them.
    fn try_curve(&self, modulus: &Modulus, plan: &Plan, place: u32) -> Result<Option<BigInt>> {
        let seed = u64::from(self.level) << 32 | u64::from(self.tried + place);
        // A few σ below 6 give singular curves.
        let sigma = Random::new(seed).word().max(6);
        let mut bound = self.bound;
        let mut outcome = plan.run(modulus, sigma);
        loop {
            match outcome {
                Err(Stop::Interrupted(error)) => return Err(error),
                Err(Stop::Divisor(divisor)) if divisor != *modulus.value() => {
                    return Ok(Some(divisor));
                }
                Err(Stop::Divisor(_)) if bound / 2 >= LEAST_BOUND => bound /= 2,
                _ => return Ok(None),
            }
            outcome = Plan::new(bound)?.run(modulus, sigma);
        }
    }

    /// Each level has twice the bounds of the last and 5/3 as many curves, and reaches primes of
    /// about six more bits.
    fn advance(&mut self, count: u32) {
        self.tried += count;
        self.effort = self.effort.saturating_add(u64::from(count) * self.bound);
        if self.tried < self.curves {
            return;
        }
        self.tried = 0;
        self.level += 1;
        if 2 * self.bound <= LAST_BOUND {
            self.bound *= 2;
            self.curves = (5 * self.curves).div_ceil(3);
        }
    }
}
