//! Z as a principal ideal domain: primes are positive, and residues modulo m lie in [0, |m|).

use super::{Divider, Pid, ResidueField};
use crate::algebra::field::Field;
use crate::algebra::ring::{Integers, PrimeField, Ring, primes};
use crate::error::Result;
use crate::kernel::{self, Divisor};
use num_bigint::BigInt;
use std::cmp::Ordering;

impl Pid for Integers {
    type Base = PrimeField;

    fn div_rem(&self, a: &BigInt, m: &BigInt) -> (BigInt, BigInt) {
        kernel::div_floor(a, m)
    }
    fn factor(&self, a: &BigInt) -> Result<Vec<(BigInt, usize)>> {
        primes::factor(a)
    }
    fn residue_field(&self, prime: &BigInt) -> Result<ResidueField<Integers>> {
        let field = PrimeField::new(prime.clone())?;
        let (down, up) = (field.clone(), field.clone());
        Ok(ResidueField::new(
            field.tower(),
            move |a| down.to_tower(&down.integer(a)),
            move |a| up.of_tower(a),
        ))
    }
    fn compare(&self, a: &BigInt, b: &BigInt) -> Ordering {
        a.cmp(b)
    }
    fn prime_power(&self, a: &BigInt) -> Result<Option<(BigInt, usize)>> {
        primes::prime_power(a)
    }
    fn divider(&self, m: &BigInt) -> Divider<BigInt> {
        let divisor = Divisor::new(m.clone());
        Box::new(move |a| divisor.reduce(a))
    }
}
