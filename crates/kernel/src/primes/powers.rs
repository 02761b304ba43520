//! Recognising perfect powers and prime powers, without factoring.

use super::is_prime;
use super::is_word_prime;
use super::remove;
use super::small::{TRIAL_BITS, primes, remainder, small_factor};
use crate::budget::{self, Search};
use crate::error::{Result, bail};
use crate::{WordModulus, integers};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

/// A number is tested for being a power modulo so many primes before its root is taken.
const TESTED_MODULI: usize = 8;

/// The k-th root of positive `n`, if it is an integer. Residues rule out most other numbers.
pub fn exact_root(n: &BigInt, k: u32) -> Result<Option<BigInt>> {
    let degree = u64::from(k);
    let is_power_modulo = |q: u64| {
        let modulus = WordModulus::new(q);
        modulus.pow(remainder(n, &modulus), (q - 1) / degree) <= 1
    };
    let moduli = (1..).map(|i| 2 * i * degree + 1).filter(|&q| is_word_prime(q));
    if !moduli.take(TESTED_MODULI).all(is_power_modulo) {
        return Ok(None);
    }
    budget::stoppable(|| Ok(integers::exact_root(n, k)))
}

/// The least base and the exponent of `n`, which has no small factor.
pub fn perfect_power(n: &BigInt) -> Result<(BigInt, usize)> {
    let mut base = n.clone();
    let mut exponent = 1;
    for k in primes(2..n.bits() / TRIAL_BITS + 1).map_while(|k| u32::try_from(k).ok()) {
        while u64::from(k) * TRIAL_BITS <= base.bits() {
            budget::poll()?;
            let Some(root) = exact_root(&base, k)? else { break };
            base = root;
            exponent *= k as usize;
        }
    }
    Ok((base, exponent))
}

/// The prime and exponent if |n| is a prime power; a unit is none. No factoring is needed.
pub fn prime_power(n: &BigInt) -> Result<Option<(BigInt, usize)>> {
    budget::stoppable(|| {
        if n.is_zero() {
            bail!(Domain, "zero has no factorization into primes");
        }
        let mut n = n.abs();
        if let Some(p) = small_factor(&n, 0)?.map(BigInt::from) {
            let exponent = remove(&mut n, &p);
            return Ok(n.is_one().then_some((p, exponent)));
        }
        let _search = Search::begin("whether the constant term is a prime power");
        let (base, exponent) = perfect_power(&n)?;
        Ok(is_prime(&base)?.then_some((base, exponent)))
    })
}
