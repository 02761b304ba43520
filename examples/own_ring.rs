//! A principal ideal domain of your own: Z localised at a prime, and factoring in Z_(p)[[x]].
//!
//!     cargo run --release --example own_ring

use seriatim::{
    BigInt, BigRational, Field, Integers, Pid, PrimeField, Rationals, ResidueField, Result, Ring,
    Series, Ufd,
};
use std::cmp::Ordering;

type Q = BigRational;

/// The fractions whose denominators p does not divide.
#[derive(Clone, Debug, PartialEq)]
struct Localised(BigInt);

impl Localised {
    /// The highest power of p that divides nonzero `a`, and its exponent.
    fn power(&self, a: &Q) -> (BigInt, usize) {
        let divides = |k: &u32| Integers.divide(a.numer(), &self.0.pow(*k)).is_some();
        let exponent = (1..).take_while(divides).count();
        (self.0.pow(exponent as u32), exponent)
    }
}

#[rustfmt::skip]
impl Ring for Localised {
    type Element = Q;
    fn integer(&self, n: &BigInt) -> Q { Rationals.integer(n) }
    fn is_zero(&self, a: &Q) -> bool { Rationals.is_zero(a) }
    fn add(&self, a: &Q, b: &Q) -> Q { a + b }
    fn neg(&self, a: &Q) -> Q { -a }
    fn mul(&self, a: &Q, b: &Q) -> Q { a * b }
    fn characteristic(&self) -> BigInt { 0.into() }
    fn format(&self, a: &Q) -> String { a.to_string() }
    fn divide(&self, a: &Q, b: &Q) -> Option<Q> {
        Rationals.divide(a, b).filter(|q| Integers.divide(q.denom(), &self.0).is_none())
    }
}

impl Ufd for Localised {
    fn gcd(&self, a: &Q, b: &Q) -> Result<Q> {
        let powers = [a, b].into_iter().filter(|c| !self.is_zero(c)).map(|c| self.power(c).0);
        Ok(powers.min().unwrap_or_default().into())
    }
    fn unit_part(&self, a: &Q) -> Q {
        a / self.power(a).0
    }
}

impl Pid for Localised {
    type Base = PrimeField;

    /// The residue is the integer in [0, p^k) that is congruent to `a`.
    fn div_rem(&self, a: &Q, m: &Q) -> (Q, Q) {
        let modulus = self.power(m).0;
        let inverse = a.denom().modinv(&modulus).unwrap_or_default();
        let residue = Q::from(Integers.div_rem(&(a.numer() * inverse), &modulus).1);
        ((a - &residue) / m, residue)
    }
    fn factor(&self, a: &Q) -> Result<Vec<(Q, usize)>> {
        let exponent = self.power(a).1;
        Ok((exponent > 0).then(|| (self.0.clone().into(), exponent)).into_iter().collect())
    }
    fn residue_field(&self, prime: &Q) -> Result<ResidueField<Localised>> {
        let (field, ring, prime) = (PrimeField::new(self.0.clone())?, self.clone(), prime.clone());
        let (down, up) = (field.clone(), field.clone());
        let reduce = move |a: &Q| down.to_tower(ring.div_rem(a, &prime).1.numer());
        Ok(ResidueField::new(field.tower(), reduce, move |class| up.of_tower(class).into()))
    }
    fn compare(&self, a: &Q, b: &Q) -> Ordering {
        a.cmp(b)
    }
}

fn main() -> Result<()> {
    let x = Series::x(Localised(7.into()));
    // Here 2, 3 and 5 are units, so only the factors over 7 remain.
    let f = 49 * 5 + 7 * &x / 2 - x.pow(2) + x.pow(5) / 3;
    let factorization = f.factor()?;
    let mut product = factorization.unit().clone();
    for factor in factorization.factors() {
        println!("factor: {:.8}", factor.series());
        product *= factor.series();
    }
    println!("unit: {:.3}", factorization.unit());
    assert!(factorization.factors().len() == 2 && product.agrees_to(&f, 40)?);
    Ok(())
}
