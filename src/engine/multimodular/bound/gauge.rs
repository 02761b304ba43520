//! Upper bounds on absolute values at one place of Q, as logarithms, and on norms as functions of the radius.
//!
//! The norm of a series at a radius r is the sum of |a_n| r^n, or at a prime the greatest of those. Its logarithm is a convex
//! function of that of r. At a prime all values are whole numbers, so that a bound which is just met is seen to be met.

use crate::algebra::bulk::log_size;
use crate::algebra::ring::primes;
use crate::kernel;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};
use std::f64::consts::{LN_2, LOG2_E};

pub const ZERO: f64 = f64::NEG_INFINITY;
pub const UNBOUNDED: f64 = f64::INFINITY;
/// At a prime p, the logarithm of p^(1/(p - 1)). That is how fast 1/n! grows.
pub const FACTORIAL: f64 = 256.0;

/// A result is raised by this share of itself, and by this amount, to cover its rounding.
const RELATIVE_ERROR: f64 = 1e-14;
const ABSOLUTE_ERROR: f64 = 1e-13;
/// The same for a sum of several that is taken away.
const SUBTRACTED_ERROR: f64 = 1e-10;
/// Whole numbers below this are added and multiplied exactly.
const EXACT: f64 = (1u64 << 52) as f64;
/// Below this a function counts as its lowest term, and above this as an exponential.
const TINY: f64 = -60.0;
const HUGE: f64 = 9.0;

#[derive(Clone)]
pub enum Place {
    Real,
    Prime(u64),
    /// All the primes of a number, which exceed `floor`. At each, the number counts as a prime of that size would.
    Rough {
        number: BigInt,
        floor: u64,
    },
}

/// The least e for which a power `base`^e has all of n that any power has, and what is left of n.
pub fn covering_power(n: &BigInt, base: &BigInt) -> (u64, BigInt) {
    let (mut exponent, mut rest) = (0, n.clone());
    while let common = kernel::gcd(&rest, base)
        && !common.is_one()
    {
        (exponent, rest) = (exponent + 1, kernel::div_floor(&rest, &common).0);
    }
    (exponent, rest)
}

fn multiplicity(n: &BigInt, p: u64) -> f64 {
    match n.magnitude().to_u64() {
        Some(word) if !word.is_multiple_of(p) => 0.0,
        _ => primes::remove(&mut n.clone(), &p.into()) as f64,
    }
}

/// The exponent of a prime in n!.
pub fn in_factorial(p: u64, n: usize) -> u64 {
    std::iter::successors(Some(n as u64 / p), |&k| (k >= p).then(|| k / p)).sum()
}

/// Bounds from below and above on the binary logarithm of the absolute value of a number.
pub fn real_size(q: &BigRational) -> [f64; 2] {
    if q.is_zero() {
        return [ZERO; 2];
    }
    let (above, below) = (log_size(q.numer()), log_size(q.denom()));
    let error = (above + below) * RELATIVE_ERROR + ABSOLUTE_ERROR;
    [above - below - error, above - below + error]
}

/// A bound for each radius of a [`Gauge`].
pub type Profile = Vec<f64>;

pub struct Gauge {
    pub place: Place,
    /// In ascending order. One is 0.
    pub radii: Vec<f64>,
    /// No series has more terms than this.
    pub length: usize,
}

impl Place {
    /// The logarithm of the prime; 1 for the real place, whose base is 2.
    pub fn unit(&self) -> f64 {
        match *self {
            Place::Real => 1.0,
            Place::Prime(p) | Place::Rough { floor: p, .. } => FACTORIAL * (p - 1) as f64,
        }
    }
}

impl Gauge {
    pub fn is_real(&self) -> bool {
        matches!(self.place, Place::Real)
    }

    pub fn size(&self, q: &BigRational) -> f64 {
        self.place.unit()
            * match &self.place {
                _ if q.is_zero() => ZERO,
                Place::Real => real_size(q)[1],
                Place::Prime(p) => multiplicity(q.denom(), *p) - multiplicity(q.numer(), *p),
                Place::Rough { number, .. } => covering_power(q.denom(), number).0 as f64,
            }
    }

    /// The size of n! at a prime.
    pub fn factorial(&self, n: usize) -> f64 {
        if let Place::Prime(p) = self.place {
            -(in_factorial(p, n) as f64) * self.place.unit()
        } else {
            0.0
        }
    }

    /// At a prime, its powers that are indices, with the sizes of their reciprocals.
    pub fn reciprocals(&self) -> impl Iterator<Item = (usize, f64)> {
        let p = if let Place::Prime(p) = self.place { p as usize } else { usize::MAX };
        let powers = std::iter::successors(Some(1usize), move |power| power.checked_mul(p));
        let sizes = (0..).map(|e: u32| f64::from(e) * self.place.unit());
        powers.take_while(|&power| power <= self.length).zip(sizes)
    }

    /// A result of one operation, rounded up.
    pub fn up(&self, x: f64) -> f64 {
        let is_exact = x.is_infinite() || !self.is_real() && x.abs() < EXACT;
        if is_exact { x } else { x + x.abs() * RELATIVE_ERROR + ABSOLUTE_ERROR }
    }

    /// The same for a quotient.
    pub fn ceiling(&self, x: f64) -> f64 {
        if self.is_real() { self.up(x) } else { self.up(x.ceil()) }
    }

    pub fn times(&self, a: f64, b: f64) -> f64 {
        if a == ZERO || b == ZERO { ZERO } else { self.up(a + b) }
    }

    /// a r^n.
    pub fn moved(&self, a: f64, radius: f64, n: f64) -> f64 {
        self.times(a, self.up(radius * n))
    }

    pub fn plus(&self, a: f64, b: f64) -> f64 {
        let (low, high) = (a.min(b), a.max(b));
        match self.is_real() && low > ZERO && high < UNBOUNDED {
            true if low - high < TINY => self.up(high),
            true => self.up(high + (low - high).exp2().ln_1p() * LOG2_E),
            false => high,
        }
    }

    /// At the real place, a less a sum of a few lower bounds.
    pub fn minus(&self, a: f64, taken: f64) -> f64 {
        let taken = taken - (1.0 + taken.abs()) * SUBTRACTED_ERROR;
        match taken < a {
            true if taken - a < TINY => a,
            true => self.up(a + self.up((-((taken - a) * LN_2).exp_m1()).log2())),
            false => ZERO,
        }
    }

    /// At the real place, an increasing function that starts with t, at a bound on t. It is infinite past its disc.
    pub fn function(&self, function: impl Fn(f64) -> f64, x: f64) -> f64 {
        if x < TINY {
            return self.up(x);
        }
        let value = function(self.up(x).exp2());
        if value > 0.0 { self.up(value.log2()) } else { UNBOUNDED }
    }

    /// The same for a function that is at most the exponential.
    pub fn entire(&self, function: impl Fn(f64) -> f64, x: f64) -> f64 {
        if x > HUGE { self.up(self.up(x).exp2() * LOG2_E) } else { self.function(function, x) }
    }

    /// -log(1 - t).
    pub fn logarithm(&self, x: f64) -> f64 {
        self.function(|t| -(-t).ln_1p(), x)
    }

    /// The profile with this bound at each radius, given its number and the radius.
    pub fn profile(&self, bound: impl Fn(usize, f64) -> f64) -> Profile {
        self.radii.iter().enumerate().map(|(i, &radius)| bound(i, radius)).collect()
    }

    pub fn unbounded(&self) -> Profile {
        vec![UNBOUNDED; self.radii.len()]
    }

    /// The number of the radius 1.
    pub fn unit_disc(&self) -> usize {
        self.radii.partition_point(|&radius| radius < 0.0)
    }

    /// A bound at one radius, as one at another. The series has its terms from x^`order` on.
    fn carried(&self, bound: f64, from: f64, to: f64, order: usize) -> f64 {
        let exponent = if to < from { order } else { self.length };
        self.moved(bound, self.up(to - from), exponent as f64)
    }

    /// The bound at any radius, for a series without a constant term.
    pub fn at(&self, profile: &[f64], radius: f64) -> f64 {
        let next = self.radii.partition_point(|&own| own < radius);
        let from = |i: usize| self.carried(profile[i], self.radii[i], radius, 1);
        if next == 0 || next == self.radii.len() {
            return from(next.saturating_sub(1));
        }
        if self.radii[next] == radius {
            return profile[next];
        }
        let (low, rise) = (profile[next - 1], self.up(profile[next] - profile[next - 1]));
        let (near, far) = (radius - self.radii[next - 1], self.radii[next] - self.radii[next - 1]);
        // Two roundings might take a whole number down to the one before.
        let step = self.ceiling(rise * near / far + rise.abs() * RELATIVE_ERROR);
        let chord = if rise.is_finite() { self.times(low, step) } else { UNBOUNDED };
        chord.min(from(next - 1)).min(from(next))
    }

    /// Lets the bound at each radius improve those at the others.
    pub fn tighten(&self, profile: &mut [f64], order: usize) {
        let mut carry = |from: usize, to: usize| {
            let carried =
                self.carried(profile[from], self.radii[from], self.radii[to], order.max(1));
            profile[to] = profile[to].min(carried);
        };
        (1..self.radii.len()).rev().for_each(|i| carry(i, i - 1));
        (1..self.radii.len()).for_each(|i| carry(i - 1, i));
    }

    /// The number of the radius at which Cauchy's inequality says the most about term n.
    pub fn best_radius(&self, profile: &[f64], n: usize) -> usize {
        let bound = |i: usize| profile[i] - self.radii[i] * n as f64;
        (0..profile.len()).rev().min_by(|&i, &j| bound(i).total_cmp(&bound(j))).unwrap_or(0)
    }
}
