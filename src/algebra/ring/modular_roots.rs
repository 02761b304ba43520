//! Roots in Z/m: one modulo each prime power, joined by the Chinese remainder theorem.

use super::{Integers, PrimeField, Ring, primes};
use crate::algebra::field;
use crate::algebra::pid::{Completion, InverseRoot};
use crate::error::Result;
use crate::{budget, kernel};
use num_bigint::BigInt;
use num_traits::{One, Zero};

/// An `n`-th root of `a`, which lies in [0, m).
pub fn root(a: &BigInt, n: u32, m: &BigInt) -> Result<Option<BigInt>> {
    let exact = Integers.try_root(a, n)?;
    if exact.is_some() || n == 0 {
        return Ok(exact);
    }
    budget::stoppable(|| {
        let (mut root, mut modulus) = (BigInt::ZERO, BigInt::one());
        for (p, digits) in primes::factor(m)? {
            let power = kernel::pow(&p, digits as u64);
            let Some(part) = modulo_power(kernel::div_floor(a, &power).1, n, p, digits)? else {
                return Ok(None);
            };
            let inverse = kernel::inverse_mod(&modulus, &power).unwrap_or_default();
            root += &modulus * kernel::div_floor(&kernel::mul(&(part - &root), &inverse), &power).1;
            modulus *= power;
        }
        Ok(Some(root))
    })
}

/// A root modulo p^digits of a reduced residue.
fn modulo_power(mut a: BigInt, n: u32, p: BigInt, digits: usize) -> Result<Option<BigInt>> {
    if a.is_zero() {
        return Ok(Some(a));
    }
    let order = primes::remove(&mut a, &p);
    let residues = PrimeField::new(p.clone())?;
    let first = field::finite_root(&residues, &residues.integer(&a), n)?;
    let Some(first) = first.filter(|_| order.is_multiple_of(n as usize)) else { return Ok(None) };
    let (place, digits) = (Completion::new(Integers, p)?, digits - order);
    let ring = place.modulo(digits);
    // With too few digits for Hensel's lemma, all lifts of a root have the same power.
    let unit = if ring.pow(&first, n.into()) == a {
        first
    } else {
        let Some(mut inverse) = InverseRoot::of_unit(&place, &a, n)? else { return Ok(None) };
        ring.reduce(inverse.root(&a, digits)?)
    };
    Ok(Some(place.raise(unit, order / n as usize)))
}
