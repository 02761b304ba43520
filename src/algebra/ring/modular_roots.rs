//! Roots in Z/m: one modulo each prime power, joined by the Chinese remainder theorem.

use super::{Integers, PrimeField, Ring, primes};
use crate::algebra::field;
use crate::engine::padic::Qp;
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
    // With too few digits for Hensel's lemma, all lifts of a root have the same power.
    let (field, digits) = (Qp::with_prime(p)?, digits - order);
    let unit = if field.modulo(digits).pow(&first, n.into()) == a {
        Some(first)
    } else {
        field.element(a).found_root(n)?.map(|root| root.modulo(digits)).transpose()?
    };
    Ok(unit.map(|unit| field.raise(unit, order / n as usize)))
}
