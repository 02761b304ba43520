//! Functions of rational numbers, through which an index may enter a term.

use crate::algebra::ring::{Integers, Rationals, Ring, primes};
use crate::error::{Result, bail, brief, error};
use crate::text::Limits;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::sync::{Mutex, PoisonError};

/// A product of so many factors is split in halves.
const SPLIT_FACTORS: u64 = 16;
/// The table of primes doubles its range, by a step between these two.
const SHORTEST_SIEVE: u64 = 64;
const LONGEST_SIEVE: u64 = 1 << 22;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Factorial,
    DoubleFactorial,
    Binomial,
    Floor,
    Abs,
    Gcd,
    Sigma,
    Phi,
    Moebius,
    Prime,
    IsPrime,
    Fibonacci,
    /// 1 at 0, and an error elsewhere.
    AtZero,
}

pub fn integer(q: &BigRational, role: &str) -> Result<BigInt> {
    q.is_integer().then(|| q.to_integer()).ok_or_else(|| {
        error!(Domain, "{role} must be an integer, not {}", brief(Rationals.format(q)))
    })
}

/// The product of `count` terms of a progression.
fn product(first: &BigInt, step: &BigInt, count: u64) -> BigInt {
    if count < SPLIT_FACTORS {
        return (0..count).map(|k| first + step * k).product();
    }
    let half = count / 2;
    Integers.mul(&product(first, step, half), &product(&(first + step * half), step, count - half))
}

fn admitted_product(
    first: &BigInt,
    step: &BigInt,
    count: &BigInt,
    limits: &Limits,
) -> Result<BigInt> {
    let widest = first.bits().max((first + step * count).bits());
    limits.admit_bits(
        count.to_f64().unwrap_or(f64::INFINITY) * widest.saturating_sub(1).max(1) as f64,
    )?;
    Ok(product(first, step, count.to_u64().unwrap_or(0)))
}

fn binomial(n: &BigRational, k: &BigRational, limits: &Limits) -> Result<BigRational> {
    let mut k = integer(k, "the lower entry of a binomial coefficient")?;
    if n.is_integer() && !n.is_negative() {
        k = (n.numer() - &k).min(k);
    }
    if k.is_negative() {
        return Ok(BigRational::zero());
    }
    let above = admitted_product(n.numer(), &-n.denom(), &k, limits)?;
    let below = admitted_product(n.denom(), n.denom(), &k, limits)?;
    Ok(crate::algebra::ring::rationals::fraction(above, &below))
}

/// The primes of a positive integer, with their exponents.
pub fn factors(n: &BigRational) -> Result<Vec<(BigInt, usize)>> {
    if !n.is_integer() || !n.is_positive() {
        bail!(
            Domain,
            "{} is not a positive integer, so it has no list of divisors",
            brief(Rationals.format(n))
        );
    }
    primes::factor(n.numer())
}

fn sigma(n: &BigRational, k: &BigRational, limits: &Limits) -> Result<BigRational> {
    let k = integer(k, "the power in a sum of divisors")?;
    limits.admit_bits(n.numer().bits() as f64 * k.abs().to_f64().unwrap_or(f64::INFINITY))?;
    let power = |a: &BigInt| Integers.pow(a, k.abs().to_u64().unwrap_or(0));
    let local = |(p, e): (BigInt, usize)| (0..e).fold(BigInt::one(), |sum, _| sum * power(&p) + 1);
    let sum = factors(n)?.into_iter().map(local).product();
    Ok(if k.is_negative() { BigRational::new(sum, power(n.numer())) } else { sum.into() })
}

fn prime(n: &BigRational, limits: &Limits) -> Result<BigInt> {
    static KNOWN: Mutex<Vec<u64>> = Mutex::new(Vec::new());
    let index = integer(n, "the index of a prime")?;
    limits.admit_range(index.to_f64().unwrap_or(f64::INFINITY))?;
    let index = index
        .to_usize()
        .and_then(|n| n.checked_sub(1))
        .ok_or_else(|| error!(Domain, "the primes are counted from 1"))?;
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    while known.len() <= index {
        crate::budget::poll()?;
        let start = known.last().map_or(2, |last| last + 1);
        let more: Vec<u64> =
            primes::in_range(start..start + start.min(LONGEST_SIEVE) + SHORTEST_SIEVE).collect();
        known.extend(more);
    }
    Ok(known[index].into())
}

fn fibonacci(n: &BigInt, limits: &Limits) -> Result<BigInt> {
    limits.admit_bits(n.abs().to_f64().unwrap_or(f64::INFINITY))?;
    let (value, _) = (0..n.bits()).rev().fold((BigInt::zero(), BigInt::one()), |(a, b), bit| {
        let (even, odd) =
            (Integers.mul(&a, &(2 * &b - &a)), Integers.mul(&a, &a) + Integers.mul(&b, &b));
        if n.magnitude().bit(bit) { (odd.clone(), even + odd) } else { (even, odd) }
    });
    Ok(if n.is_negative() && n.is_even() { -value } else { value })
}

impl Arithmetic {
    pub fn arguments(self) -> usize {
        1 + usize::from(matches!(self, Arithmetic::Binomial | Arithmetic::Gcd | Arithmetic::Sigma))
    }

    /// The value, given as many arguments as it takes.
    pub fn of(self, arguments: &[BigRational], limits: &Limits) -> Result<BigRational> {
        let (n, k) = (&arguments[0], &arguments[arguments.len() - 1]);
        let whole = |n| integer(n, "this argument");
        let value: BigInt = match self {
            Arithmetic::Factorial if n.is_integer() && !n.is_negative() => {
                admitted_product(&1.into(), &1.into(), n.numer(), limits)?
            }
            Arithmetic::DoubleFactorial if n.is_integer() && *n.numer() >= (-1).into() => {
                admitted_product(n.numer(), &(-2).into(), &((n.numer() + 1) / 2), limits)?
            }
            Arithmetic::Factorial | Arithmetic::DoubleFactorial => {
                bail!(Domain, "a factorial needs a natural number")
            }
            Arithmetic::Binomial => return binomial(n, k, limits),
            Arithmetic::Sigma => return sigma(n, k, limits),
            Arithmetic::Abs => return Ok(n.abs()),
            Arithmetic::Floor => n.floor().to_integer(),
            Arithmetic::Gcd => crate::Ufd::gcd(&Integers, &whole(n)?, &whole(k)?)?,
            Arithmetic::Phi => factors(n)?
                .into_iter()
                .map(|(p, e)| Integers.pow(&p, e as u64 - 1) * (p - 1))
                .product(),
            Arithmetic::Moebius => {
                factors(n)?.into_iter().map(|(_, e)| BigInt::from(-i32::from(e == 1))).product()
            }
            Arithmetic::Prime => prime(n, limits)?,
            Arithmetic::IsPrime => {
                u8::from(n.is_positive() && primes::is_prime(&whole(n)?)?).into()
            }
            Arithmetic::Fibonacci => fibonacci(&whole(n)?, limits)?,
            Arithmetic::AtZero if n.is_zero() => BigInt::one(),
            Arithmetic::AtZero => {
                bail!(Domain, "a theta function is expanded only where its first argument is 0")
            }
        };
        Ok(value.into())
    }
}
