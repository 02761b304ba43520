//! Leading coefficients: distinct products of primes of the base, close to a given size.
//!
//! All primes but the last are drawn at random, and the last corrects the size, as in Carrier and
//! Wagstaff, *Implementing the hypercube quadratic sieve with two large primes*.

use super::base::Base;
use crate::budget;
use crate::error::Result;
use crate::random::Random;
use std::collections::HashSet;

/// The primes of a product are about this size at most. Smaller ones give more polynomials for
/// each coefficient, but are lost to the sieve.
const LARGEST_IDEAL: f64 = 1500.0;
/// At first the primes are drawn from so many places to each side of the ideal one.
const FIRST_REACH: usize = 16;

pub struct LeadingCoefficients<'a> {
    base: &'a Base,
    target: f64,
    /// The primes in each product.
    count: usize,
    /// How far from the ideal place in the base a prime may be drawn.
    reach: usize,
    random: Random,
    used: HashSet<Vec<usize>>,
}

impl<'a> LeadingCoefficients<'a> {
    pub fn new(base: &'a Base, target: f64) -> LeadingCoefficients<'a> {
        let largest = f64::from(base.primes[base.primes.len() / 2]).min(LARGEST_IDEAL);
        let count = (target.log(largest).ceil() as usize).max(2);
        let random = Random::new(0);
        LeadingCoefficients {
            base,
            target,
            count,
            reach: FIRST_REACH,
            random,
            used: HashSet::new(),
        }
    }

    /// The places in the base of the primes of a new coefficient.
    ///
    /// Each failed draw widens the choice. Once that spans the base, products get another prime,
    /// so the supply does not run out.
    pub fn next(&mut self) -> Result<Vec<usize>> {
        loop {
            budget::poll()?;
            if let Some(places) = self.draw()
                && self.used.insert(places.clone())
            {
                return Ok(places);
            }
            self.reach += 1;
            if self.reach > 64 * self.base.primes.len() {
                self.reach = FIRST_REACH;
                self.count += 1;
            }
        }
    }

    fn draw(&mut self) -> Option<Vec<usize>> {
        let base = self.base;
        let ideal = base.count_below(self.target.powf(1.0 / self.count as f64));
        let first = ideal.saturating_sub(self.reach).max(ideal / 3);
        let choices = base.primes.len().min(ideal + self.reach) - first;
        // A prime of the multiplier has one square root only, and would give no new polynomials.
        let is_free = |places: &[usize], i: usize| base.roots[i] != 0 && !places.contains(&i);
        let mut places = Vec::new();
        let mut rest = self.target;
        for _ in 1..self.count {
            let drawn = first + (self.random.word() % choices as u64) as usize;
            let place = (drawn..base.primes.len()).find(|&i| is_free(&places, i))?;
            rest /= f64::from(base.primes[place]);
            places.push(place);
        }
        let last = (base.count_below(rest)..base.primes.len()).find(|&i| is_free(&places, i))?;
        places.push(last);
        places.sort_unstable();
        Some(places)
    }
}
