//! Functions of rational numbers, through which an index may enter a term.

use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::rationals::fraction;
use crate::algebra::ring::{Integers, Rationals, Ring, primes};
use crate::engine::series::Series;
use crate::error::{Result, bail, brief, error};
use crate::text::Limits;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use once_cell::sync::OnceCell;
use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;
use std::sync::{Mutex, PoisonError};

/// A product of so many factors is split in halves.
const SPLIT_FACTORS: u64 = 16;
/// The table of primes doubles its range, by a step between these two.
const SHORTEST_SIEVE: u64 = 64;
const LONGEST_SIEVE: u64 = 1 << 22;
/// Factorials and binomial coefficients in this range are remembered, and the next few are computed from them.
const RECENT_SIZES: Range<u64> = 64..1 << 20;
const RECENT_VALUES: usize = 8;
const NEAR_STEPS: u64 = 16;

thread_local! {
    /// The latest values of a!/(b! c!), by a, b and c.
    static RECENT: RefCell<Vec<([u64; 3], Rc<BigInt>)>> = const { RefCell::new(Vec::new()) };
}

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
    Bernoulli,
    Kronecker,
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

/// The integer a!/(b! c!). In a sum it is mostly near one of the last few, and then takes linear time.
fn from_recent(sizes: [&BigInt; 3], afresh: &dyn Fn() -> BigInt) -> BigInt {
    let sizes = sizes.map(|n| n.to_u64().unwrap_or(u64::MAX));
    if !RECENT_SIZES.contains(&sizes[0]) {
        return afresh();
    }
    let is_near =
        |(known, _): &&([u64; 3], _)| (0..3).all(|i| known[i].abs_diff(sizes[i]) <= NEAR_STEPS);
    let near = RECENT.try_with(|recent| recent.borrow().iter().rfind(is_near).cloned());
    let value = near.ok().flatten().map_or_else(afresh, |(known, value)| {
        let rise =
            |from: u64, to: u64| product(&(from + 1).into(), &1.into(), to.saturating_sub(from));
        let gain =
            |a: [u64; 3], b: [u64; 3]| rise(a[0], b[0]) * rise(b[1], a[1]) * rise(b[2], a[2]);
        &*value * gain(known, sizes) / gain(sizes, known)
    });
    let _ = RECENT.try_with(|recent| {
        let mut recent = recent.borrow_mut();
        let excess = (recent.len() + 1).saturating_sub(RECENT_VALUES);
        recent.drain(..excess);
        recent.push((sizes, Rc::new(value.clone())));
    });
    value
}

fn admit_product(first: &BigInt, step: &BigInt, count: &BigInt, limits: &Limits) -> Result<u64> {
    let widest = first.bits().max((first + step * count).bits());
    limits.admit_bits(
        count.to_f64().unwrap_or(f64::INFINITY) * widest.saturating_sub(1).max(1) as f64,
    )?;
    Ok(count.to_u64().unwrap_or(0))
}

fn binomial(n: &BigRational, k: &BigRational, limits: &Limits) -> Result<BigRational> {
    let mut k = integer(k, "the lower entry of a binomial coefficient")?;
    if n.is_integer() && !n.is_negative() {
        k = (n.numer() - &k).min(k);
    }
    if k.is_negative() {
        return Ok(BigRational::zero());
    }
    let (top, step) = (n.numer(), n.denom());
    admit_product(top, &-step, &k, limits)?;
    let count = admit_product(step, step, &k, limits)?;
    let afresh = || fraction(product(top, &-step, count), &product(step, step, count));
    if !n.is_integer() || n.is_negative() || count < RECENT_SIZES.start {
        return Ok(afresh());
    }
    Ok(from_recent([top, &k, &(top - &k)], &|| afresh().to_integer()).into())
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

/// B_n, with B_1 = -1/2. All calls share the memo of x coth(x), which is the sum of B_2k (2x)^2k/(2k)!.
fn bernoulli(n: &BigInt, limits: &Limits) -> Result<BigRational> {
    static HALVES: OnceCell<Series<Rationals>> = OnceCell::new();
    if n.is_negative() {
        bail!(Domain, "the Bernoulli numbers are counted from 0");
    }
    if n.is_odd() {
        return Ok(if n.is_one() { BigRational::new((-1).into(), 2.into()) } else { Zero::zero() });
    }
    let size = n.to_f64().unwrap_or(f64::INFINITY);
    limits.admit_size(size * size * size.max(2.0).log2())?;
    let (n, one) = (n.to_u64().unwrap_or(0), BigInt::one());
    let halves = crate::parallel::once(&HALVES, || {
        let half = |above: i64| Scalar::new(BigRational::new(above.into(), 2.into()));
        let [even, odd] = [1, 3].map(|above| {
            Series::hypergeometric_terms(&Dynamic::new(&Rationals), Vec::new(), vec![half(above)])
        });
        (even / odd).typed()
    });
    let scale = BigRational::new(product(&one, &one, n), &one << (2 * n));
    Ok(Rationals.mul(&halves.coefficient(n as usize / 2)?, &scale))
}

/// Kronecker's symbol (a/n), by quadratic reciprocity.
pub fn kronecker(a: &BigInt, n: &BigInt) -> BigInt {
    if n.is_zero() {
        return u8::from(a.abs().is_one()).into();
    }
    if a.is_even() && n.is_even() {
        return BigInt::ZERO;
    }
    let low_bits = |m: &BigInt| m.mod_floor(&8.into()).to_u8().unwrap_or(0);
    // Takes the twos out of one entry, and says whether they change the sign.
    let halve = |m: &mut BigInt, other: &BigInt| {
        let twos = m.trailing_zeros().unwrap_or(0);
        *m >>= twos;
        twos % 2 == 1 && matches!(low_bits(other), 3 | 5)
    };
    let (mut is_negative, mut n) = (a.is_negative() && n.is_negative(), n.abs());
    is_negative ^= halve(&mut n, a);
    let mut a = a.mod_floor(&n);
    while !a.is_zero() {
        crate::budget::spend(1 + n.bits() as usize / 64);
        is_negative ^= halve(&mut a, &n) ^ (low_bits(&a) % 4 == 3 && low_bits(&n) % 4 == 3);
        (a, n) = (n.mod_floor(&a), a);
    }
    (i8::from(n.is_one()) * if is_negative { -1 } else { 1 }).into()
}

impl Arithmetic {
    pub fn arguments(self) -> usize {
        use Arithmetic::*;
        1 + usize::from(matches!(self, Binomial | Gcd | Sigma | Kronecker))
    }

    /// The value, given as many arguments as it takes.
    pub fn of(self, arguments: &[BigRational], limits: &Limits) -> Result<BigRational> {
        let (n, k) = (&arguments[0], &arguments[arguments.len() - 1]);
        let whole = |n| integer(n, "this argument");
        let value: BigInt = match self {
            Arithmetic::Factorial if n.is_integer() && !n.is_negative() => {
                let (zero, one) = (BigInt::ZERO, BigInt::one());
                let count = admit_product(&one, &one, n.numer(), limits)?;
                from_recent([n.numer(), &zero, &zero], &|| product(&one, &one, count))
            }
            Arithmetic::DoubleFactorial if n.is_integer() && *n.numer() >= (-1).into() => {
                let (top, step) = (n.numer(), &BigInt::from(-2));
                product(top, step, admit_product(top, step, &((top + 1) / 2), limits)?)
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
            Arithmetic::Bernoulli => return bernoulli(&whole(n)?, limits),
            Arithmetic::Kronecker => kronecker(&whole(n)?, &whole(k)?),
            Arithmetic::AtZero if n.is_zero() => BigInt::one(),
            Arithmetic::AtZero => {
                bail!(Domain, "a theta function is expanded only where its first argument is 0")
            }
        };
        Ok(value.into())
    }
}
