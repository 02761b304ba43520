//! A divisor of a composite, from the sieve crate.

use crate::budget::{self, Search};
use crate::error::Result;
use crate::kernel::{self, Divisor};
use crate::random::Random;
use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};
use rusqsieve::{FactorConfig, Natural, Parallelism, ProgressAction};
use std::time::Duration;

/// The widest number that the sieve crate holds, in words.
const SIEVE_WORDS: usize = 16;

/// A proper divisor of the composite `n`.
pub fn divisor(n: &BigInt, search: &Search) -> Result<BigInt> {
    let Ok(natural) = Natural::<SIEVE_WORDS>::from_le_bytes(&n.magnitude().to_bytes_le()) else {
        return rho(n);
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
    Ok(parts[0].clone())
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
