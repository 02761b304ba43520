//! A bound on each coefficient that is known outright: for a classical series, or on a caller's word.

use super::Residue;
use crate::algebra::ring::primes;
use crate::error::Result;
use crate::limit;
use num_bigint::BigInt;
use num_rational::{BigRational, Ratio};
use num_traits::{Signed, ToPrimitive, Zero};

/// A valuation, in a type that holds an index times a slope.
pub type Height = Ratio<i128>;

/// A larger prime is replaced by this, where that can only count against convergence.
const LARGE_PRIME: i64 = 1 << 30;

/// From n = 1 on, v(a_n) >= `intercept` - `slope` n - `logarithms` log_p(2^`bits` n).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Growth {
    pub intercept: Ratio<i64>,
    pub slope: Ratio<i64>,
    pub logarithms: i64,
    pub bits: u32,
    /// Whether the series is known to be no quotient of two with bounded coefficients.
    pub is_unbounded: bool,
}

pub fn height(q: Ratio<i64>) -> Height {
    Height::new_raw((*q.numer()).into(), (*q.denom()).into())
}

/// The least integer that is not below a height, or the nearest that a word has.
pub fn rounded_up(h: Height) -> i64 {
    h.ceil().to_integer().clamp((-super::INFINITE).into(), super::INFINITE.into()) as i64
}

impl Residue {
    /// The valuation of the prime number, where the integers have any but 0.
    fn ramification(&self) -> i64 {
        if let Residue::Mixed { e, .. } = self { *e } else { 0 }
    }

    /// The limit of v(n!)/n, or a little more for a large prime; and whether it is that limit.
    pub(super) fn factorial_rate(&self) -> (Ratio<i64>, bool) {
        let Residue::Mixed { p, e } = self else { return (Ratio::zero(), true) };
        let run = (p - 1u32).to_i64().filter(|&run| run <= LARGE_PRIME);
        (Ratio::new(*e, run.unwrap_or(LARGE_PRIME)), run.is_some())
    }

    /// The logarithm to the base p, rounded up. Without a prime number the base is 2.
    fn logarithm(&self, end: BigInt) -> i128 {
        let (Residue::Mixed { p, .. } | Residue::Modular { p }) = self else {
            return end.bits().into();
        };
        let (mut power, mut count) = (BigInt::from(1), 0);
        while power < end {
            (power, count) = (power * p, count + 1);
        }
        count
    }
}

impl Growth {
    pub const INTEGRAL: Growth = Growth::line(Ratio::ZERO, Ratio::ZERO);

    pub const fn line(intercept: Ratio<i64>, slope: Ratio<i64>) -> Growth {
        Growth { intercept, slope, logarithms: 0, bits: 0, is_unbounded: false }
    }

    /// That of 1/n!, as v(n!) <= (n - 1) e/(p - 1).
    pub fn of_exponential(residue: &Residue) -> Growth {
        let (rate, _) = residue.factorial_rate();
        Growth::line(rate, rate)
    }

    /// That of n!, which falls short of n e/(p - 1) by at most e for each digit of n.
    pub fn of_factorials(residue: &Residue) -> Growth {
        let ((rate, is_exact), e) = (residue.factorial_rate(), residue.ramification());
        if is_exact {
            Growth { logarithms: e, ..Growth::line((-e).into(), -rate) }
        } else {
            Growth::INTEGRAL
        }
    }

    pub fn of_polylog(weight: i64, residue: &Residue) -> Growth {
        let logarithms = residue.ramification().saturating_mul(weight.max(0));
        Growth { logarithms, is_unbounded: logarithms > 0, ..Growth::INTEGRAL }
    }

    /// The valuation of a rising factorial of an integral c is at least that of n!, and exceeds it by at most the highest
    /// among its factors. If c is not integral, every factor has the valuation of c.
    pub fn of_hypergeometric(
        upper: &[BigRational],
        lower: &[BigRational],
        residue: &Residue,
    ) -> Growth {
        let Residue::Mixed { p, e } = residue else { return Growth::INTEGRAL };
        let (rate, is_exact) = residue.factorial_rate();
        let rising = |c: &BigRational, of_integral: Ratio<i64>| match primes::remove(
            &mut c.denom().clone(),
            p,
        ) {
            0 => of_integral,
            order => Ratio::from(-e * order as i64),
        };
        let gain = if is_exact { rate } else { Ratio::zero() };
        let slope = rate + lower.iter().map(|c| rising(c, rate)).sum::<Ratio<i64>>()
            - upper.iter().map(|c| rising(c, gain)).sum::<Ratio<i64>>();
        let bits = lower.iter().map(|c| c.numer().bits().max(c.denom().bits())).max().unwrap_or(0);
        let ends = upper.iter().any(|c| c.is_integer() && !c.is_positive());
        Growth {
            intercept: (-e * upper.len() as i64).into(),
            slope,
            logarithms: e * (upper.len() + lower.len()) as i64,
            bits: u32::try_from(bits + 1).unwrap_or(u32::MAX / 2),
            // Its equation is regular in the open unit disc but at 0, so it could have no pole there.
            is_unbounded: is_exact && slope.is_positive() && !ends,
        }
    }

    /// The bound for one coefficient. It is exact where n is a power of p, and never too high.
    pub fn at(&self, n: usize, residue: &Residue) -> i64 {
        let loss = i128::from(self.logarithms) * residue.logarithm(BigInt::from(n) << self.bits);
        rounded_up(height(self.intercept) - height(self.slope) * n as i128 - loss)
    }

    /// A lower bound for v(a_n) + `radius` n over all n from `first` on, which is positive.
    pub fn least(&self, first: usize, radius: Height, residue: &Residue) -> Option<Height> {
        let (rate, first) = (radius - height(self.slope), first as i128);
        if rate.is_negative() || rate.is_zero() && self.logarithms > 0 {
            return None;
        }
        // Each round covers the indices up to a power of 2, whose logarithm exceeds the last by at most 1.
        let (mut start, mut least) = (first, None::<Height>);
        loop {
            let bits = start.ilog2() + 1;
            let loss = i128::from(self.logarithms)
                * residue.logarithm(BigInt::from(1) << (self.bits + bits));
            let bound = height(self.intercept) + rate * start - loss;
            least = Some(least.map_or(bound, |least| least.min(bound)));
            if self.logarithms == 0
                || start > first && rate * start >= i128::from(self.logarithms).into()
            {
                return least;
            }
            start = Some(1 << bits).filter(|_| bits < u64::BITS)?;
        }
    }

    /// A count past which every term has at least the valuation `target`, at a point of this valuation.
    pub fn terms_needed(&self, valuation: i64, target: i64, residue: &Residue) -> Result<usize> {
        let suffices = |&count: &usize| {
            self.least(count, i128::from(valuation).into(), residue)
                >= Some(i128::from(target).into())
        };
        let mut counts =
            std::iter::successors(Some(1usize), |count| count.checked_add(count / 8 + 1));
        limit::count(counts.find(suffices).unwrap_or(usize::MAX), "terms")
    }
}
