//! The test of primality.

use super::small::small_factor;
use crate::budget::{self, Search};
use crate::error::Result;
use crate::kernel::{self, Divisor};
use num_bigint::BigInt;
use num_prime::PrimalityTestConfig;
use num_prime::nt_funcs::is_prime64;
use num_traits::{One, Signed, ToPrimitive};

/// Above this size the library's primality test, which cannot be interrupted, takes over a second.
const PROMPT_PRIMALITY_BITS: u64 = 8192;

/// Exact below 2^64, and the Baillie-PSW test above.
pub fn is_prime(n: &BigInt) -> Result<bool> {
    if let Some(word) = n.to_u64() {
        return Ok(is_prime64(word));
    }
    if n.is_negative() || small_factor(n, 0)?.is_some() {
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
