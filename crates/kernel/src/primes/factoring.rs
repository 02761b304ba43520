//! The prime factors of an integer, and the choice among the methods that split one.

use super::elliptic::Schedule;
use super::powers::perfect_power;
use super::remove;
use super::residues::Modulus;
use super::small::small_factor;
use super::words::word_factors;
use super::{is_prime, rho, sieve};
use crate::budget::{self, Search};
use crate::error::{Result, bail, brief};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};
use std::collections::BTreeMap;

/// A larger number is not printed in messages, as that would take a share of the budget.
const PRINTED_BITS: u64 = 1 << 18;
/// The sieve's time doubles with every so many bits. The effort for elliptic curves is 1 at so many such doublings.
const BITS_PER_DOUBLING: f64 = 10.5;
const FREE_DOUBLINGS: f64 = 1.5;

/// A factor that is yet to be examined. It fits a word or has no small prime factor.
struct Part {
    value: BigInt,
    multiplicity: usize,
    schedule: Schedule,
}

/// The primes of `n` in ascending order, with their exponents. A unit has none, and zero is
/// outside the domain.
pub fn factor(n: &BigInt) -> Result<Vec<(BigInt, usize)>> {
    budget::stoppable(|| {
        if n.is_zero() {
            bail!(Domain, "zero has no factorization into primes");
        }
        let mut value = n.abs();
        let mut primes = remove_small_primes(&mut value)?;
        let mut pending = vec![Part { value, multiplicity: 1, schedule: Schedule::new() }];
        let mut search = None;
        while let Some(Part { value, multiplicity, mut schedule }) = pending.pop() {
            if let Some(word) = value.to_u64() {
                for p in word_factors(word) {
                    *primes.entry(p.into()).or_insert(0) += multiplicity;
                }
                continue;
            }
            let search = search.get_or_insert_with(|| Search::begin(subject(&value)));
            let (mut value, exponent) = perfect_power(&value)?;
            if exponent > 1 {
                pending.push(Part { value, multiplicity: multiplicity * exponent, schedule });
            } else if is_prime(&value)? {
                *primes.entry(value).or_insert(0) += multiplicity;
            } else {
                let divisor = split(&value, &mut schedule, search)?;
                // The division is exact or does nothing, so the parts always multiply back.
                let exponent = remove(&mut value, &divisor);
                assert!(exponent > 0, "a method's divisor divides the number");
                pending.push(Part { value, multiplicity, schedule });
                let multiplicity = multiplicity * exponent;
                pending.push(Part { value: divisor, multiplicity, schedule: Schedule::new() });
            }
        }
        Ok(primes.into_iter().collect())
    })
}

/// Divides by trial until `n` fits a word or has no small prime factor.
fn remove_small_primes(n: &mut BigInt) -> Result<BTreeMap<BigInt, usize>> {
    let mut primes = BTreeMap::new();
    let mut last = 0;
    while n.bits() > 64
        && let Some(p) = small_factor(n, last)?
    {
        primes.insert(p.into(), remove(n, &p.into()));
        last = p;
    }
    Ok(primes)
}

fn subject(n: &BigInt) -> String {
    if n.bits() > PRINTED_BITS {
        return format!("the prime factors of a number of {} bits", n.bits());
    }
    format!("the prime factors of {}", brief(crate::to_decimal(n)))
}

/// A proper divisor of `n`, which is composite, no perfect power and free of small primes.
fn split(n: &BigInt, schedule: &mut Schedule, search: &Search) -> Result<BigInt> {
    search.step(0)?;
    let modulus = Modulus::new(n);
    if schedule.is_fresh()
        && let Some(divisor) = rho::divisor(&modulus)?
    {
        return Ok(divisor);
    }
    match schedule.divisor(&modulus, curve_effort(n.bits()), search)? {
        Some(divisor) => Ok(divisor),
        None => sieve::divisor(n, search),
    }
}

/// The effort for elliptic curves: about a tenth of the sieve's time, and no limit where the sieve does not apply.
fn curve_effort(bits: u64) -> u64 {
    if sieve::BITS.contains(&bits) {
        (bits as f64 / BITS_PER_DOUBLING - FREE_DOUBLINGS).exp2() as u64
    } else {
        u64::MAX
    }
}
