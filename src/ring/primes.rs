//! Primality, perfect powers and factoring of integers.

use super::{Integers, Ring};
use crate::budget::{self, Search};
use crate::error::{Result, brief};
use crate::kernel::{self, Divisor};
use crate::random::Random;
use num_bigint::{BigInt, BigUint};
use num_prime::PrimalityTestConfig;
use num_prime::nt_funcs::{factorize64, is_prime64};
use num_traits::{One, Signed, ToPrimitive, Zero};
use once_cell::sync::Lazy;
use rusqsieve::{FactorConfig, Natural, Parallelism, ProgressAction};
use std::collections::BTreeMap;
use std::time::Duration;

/// Trial division uses the primes below 2^TRIAL_BITS.
const TRIAL_BITS: u64 = 14;
/// The widest number that the sieve crate holds, in words.
const SIEVE_WORDS: usize = 16;
/// Above this size the library's primality test, which cannot be interrupted, takes over a second.
const PROMPT_PRIMALITY_BITS: u64 = 8192;

static SMALL_PRIMES: Lazy<Vec<u64>> = Lazy::new(|| num_prime::nt_funcs::primes(1 << TRIAL_BITS));

/// Exact below 2^64, and the Baillie-PSW test above.
pub fn is_prime(n: &BigInt) -> Result<bool> {
    if let Some(word) = n.to_u64() {
        return Ok(is_prime64(word));
    }
    if n.is_negative() || small_factor(n).is_some() {
        return Ok(false);
    }
    if n.bits() > PROMPT_PRIMALITY_BITS {
        // Fermat's test, which can stop, rejects composites and forecasts the cost of the rest.
        // The base is 3, as Mersenne and Fermat numbers all pass to base 2.
        let mut search = Search::begin(format!("whether a number of {} bits is prime", n.bits()));
        let (modulus, mut power) = (Divisor::new(n.clone()), BigInt::one());
        for bit in (0..n.bits()).rev() {
            power = modulus
                .div_floor(&(kernel::mul(&power, &power) * if n.bit(bit) { 3 } else { 1 }))
                .1;
            budget::poll()?;
        }
        if power != BigInt::from(3) {
            return Ok(false);
        }
        search.round(0)?;
    }
    Ok(num_prime::nt_funcs::is_prime(n.magnitude(), Some(PrimalityTestConfig::bpsw())).probably())
}

fn small_factor(n: &BigInt) -> Option<u64> {
    SMALL_PRIMES.chunks(4).find_map(|primes| {
        let rest = (n.magnitude() % primes.iter().product::<u64>()).to_u64()?;
        primes.iter().copied().find(|p| rest % p == 0)
    })
}

/// Divides out every factor `p` of nonzero `n`, and counts them.
pub fn remove(n: &mut BigInt, p: &BigInt) -> usize {
    let Some(mut rest) = Integers.divide(n, p) else { return 0 };
    let squares = remove(&mut rest, &kernel::mul(p, p));
    let last = Integers.divide(&rest, p);
    let count = 1 + 2 * squares + usize::from(last.is_some());
    *n = last.unwrap_or(rest);
    count
}

/// The least base and the exponent of `n`, which has no small factor.
fn perfect_power(n: &BigInt) -> Result<(BigInt, usize)> {
    let (mut base, mut exponent) = (n.clone(), 1);
    for k in (2..=n.bits() / TRIAL_BITS).filter(|&k| is_prime64(k)) {
        budget::poll()?;
        while k * TRIAL_BITS <= base.bits() && may_be_power(&base, k) {
            let Some(root) = Integers.root(&base, k as u32) else { break };
            (base, exponent) = (root, exponent * k as usize);
        }
    }
    Ok((base, exponent))
}

/// Whether `n` is a k-th power modulo a few primes.
fn may_be_power(n: &BigInt, k: u64) -> bool {
    (1..).map(|i| 2 * i * k + 1).filter(|&q| is_prime64(q)).take(4).all(|q| {
        let rest = (n.magnitude() % q).to_u64().unwrap_or(0);
        kernel::WordModulus::new(q).pow(rest, (q - 1) / k) <= 1
    })
}

/// The prime and exponent if |n| > 1 is a prime power. No factoring is needed.
pub fn prime_power(n: &BigInt) -> Result<Option<(BigInt, usize)>> {
    let mut n = n.abs();
    if let Some(p) = small_factor(&n).map(BigInt::from) {
        let exponent = remove(&mut n, &p);
        return Ok(n.is_one().then_some((p, exponent)));
    }
    let _search = Search::begin("whether the constant term is a prime power");
    let (base, exponent) = perfect_power(&n)?;
    Ok(is_prime(&base)?.then_some((base, exponent)))
}

/// The primes of nonzero `n` in ascending order, with their exponents.
pub fn factor(n: &BigInt) -> Result<Vec<(BigInt, usize)>> {
    let (mut primes, mut pending) = (BTreeMap::new(), vec![(n.abs(), 1)]);
    let mut search = None;
    while let Some((mut n, multiplicity)) = pending.pop() {
        let mut found = |p: BigInt, k: usize| *primes.entry(p).or_insert(0) += k * multiplicity;
        if let Some(word) = n.to_u64() {
            factorize64(word)
                .into_iter()
                .filter(|&(p, _)| p > 1)
                .for_each(|(p, k)| found(p.into(), k));
        } else if let Some(p) = small_factor(&n).map(BigInt::from) {
            let exponent = remove(&mut n, &p);
            found(p, exponent);
            pending.push((n, multiplicity));
        } else {
            let subject = || format!("the prime factors of {}", brief(Integers.format(&n)));
            let search = search.get_or_insert_with(|| Search::begin(subject()));
            let (base, exponent) = perfect_power(&n)?;
            if is_prime(&base)? {
                found(base, exponent);
            } else {
                let parts = split(&base, search)?;
                pending.extend(parts.into_iter().map(|part| (part, multiplicity * exponent)));
            }
        }
    }
    Ok(primes.into_iter().collect())
}

/// At least two proper factors whose product is the composite `n`.
fn split(n: &BigInt, search: &Search) -> Result<Vec<BigInt>> {
    let Ok(natural) = Natural::<SIEVE_WORDS>::from_le_bytes(&n.magnitude().to_bytes_le()) else {
        let divisor = rho(n)?;
        return Ok(vec![kernel::div_floor(n, &divisor).0, divisor]);
    };
    let threads = Parallelism::threads(crate::parallel::threads()).unwrap_or(Parallelism::Auto);
    let config = FactorConfig::default().with_parallelism(threads).with_ecm(n.bits() > 200);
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
    Ok(parts)
}

/// Pollard's method, for numbers too wide for the sieve. The running search ends it.
fn rho(n: &BigInt) -> Result<BigInt> {
    let (modulus, mut random) = (Divisor::new(n.clone()), Random::new(0));
    let mut batch = 64;
    loop {
        let offset = random.bits(64);
        let advance = |x: &BigInt| modulus.div_floor(&(kernel::mul(x, x) + &offset)).1;
        let (mut slow, mut fast, mut product) = (BigInt::ZERO, BigInt::ZERO, BigInt::one());
        while kernel::gcd(&product, n).is_one() {
            for _ in 0..batch {
                budget::poll()?;
                (slow, fast) = (advance(&slow), advance(&advance(&fast)));
                product = modulus.div_floor(&kernel::mul(&product, &(&slow - &fast))).1;
            }
        }
        if !product.is_zero() {
            return Ok(kernel::gcd(&product, n));
        }
        batch = 1;
    }
}
