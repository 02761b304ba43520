//! Z\[1/N\]. Its primes are those of Z that do not divide N, and it has the same residue rings.

use super::{Pid, ResidueField};
use crate::algebra::field::Field;
use crate::algebra::poly::{self, Poly};
use crate::algebra::ring::{
    Cancelled, Integers, Internal, PrimeField, Rationals, Ring, Table, Ufd,
};
use crate::error::{Result, bail, brief};
use crate::kernel;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use std::cmp::Ordering;
use std::fmt;

/// The ring Z\[1/N\] of the fractions whose denominators divide a power of N.
///
/// ```
/// use seriatim::{LocalizedIntegers, text::Expression};
///
/// let ring = LocalizedIntegers::new(2)?;
/// let f = "30 + x".parse::<Expression>()?.to_series(&ring)?;
/// assert_eq!(f.factor()?.factors().len(), 2);
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone)]
pub struct LocalizedIntegers(BigInt);

impl LocalizedIntegers {
    /// The ring in which this integer is a unit. It is not factored.
    ///
    /// # Errors
    /// If it is zero.
    pub fn new(inverted: impl Into<BigInt>) -> Result<LocalizedIntegers> {
        let inverted: BigInt = inverted.into();
        if inverted.is_zero() {
            bail!(Domain, "zero cannot be inverted");
        }
        Ok(LocalizedIntegers(inverted.abs()))
    }

    /// N, made positive.
    pub fn inverted(&self) -> &BigInt {
        &self.0
    }

    /// The greatest divisor of `n` that is prime to N; zero for zero.
    fn core(&self, n: &BigInt) -> BigInt {
        let (mut rest, mut common) = (n.abs(), kernel::gcd(n, &self.0));
        while !common.is_one() && !rest.is_zero() {
            rest = kernel::div_floor(&rest, &common).0;
            common = kernel::gcd(&rest, &kernel::mul(&common, &common));
        }
        rest
    }

    fn contains(&self, q: &BigRational) -> bool {
        q.is_integer() || self.core(q.denom()).is_one()
    }

    fn of_rationals(&self, f: &Poly<Rationals>) -> Result<Poly<LocalizedIntegers>> {
        Ok(f.clear_denominators().primitive_part()?.image(self.clone(), |c| self.integer(c)))
    }
}

/// The residue of a fraction modulo a positive integer that is prime to its denominator.
fn residue(a: &BigRational, m: &BigInt) -> BigInt {
    let inverse = kernel::inverse_mod(a.denom(), m).unwrap_or_default();
    kernel::div_floor(&kernel::mul(a.numer(), &inverse), m).1
}

impl PartialEq for LocalizedIntegers {
    fn eq(&self, other: &LocalizedIntegers) -> bool {
        self.0 == other.0 || self.core(&other.0).is_one() && other.core(&self.0).is_one()
    }
}

impl fmt::Debug for LocalizedIntegers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Z[1/{}]", self.0)
    }
}

impl Ring for LocalizedIntegers {
    type Element = BigRational;

    fn integer(&self, n: &BigInt) -> BigRational {
        Rationals.integer(n)
    }
    fn canonical(&self, a: BigRational) -> Result<BigRational> {
        let a = Rationals.canonical(a)?;
        if !self.contains(&a) {
            bail!(Domain, "{} is not in {self:?}", brief(self.format(&a)));
        }
        Ok(a)
    }
    fn is_zero(&self, a: &BigRational) -> bool {
        a.is_zero()
    }
    fn equal(&self, a: &BigRational, b: &BigRational) -> bool {
        Rationals.equal(a, b)
    }
    fn add(&self, a: &BigRational, b: &BigRational) -> BigRational {
        Rationals.add(a, b)
    }
    fn neg(&self, a: &BigRational) -> BigRational {
        -a
    }
    fn mul(&self, a: &BigRational, b: &BigRational) -> BigRational {
        Rationals.mul(a, b)
    }
    fn divide(&self, a: &BigRational, b: &BigRational) -> Option<BigRational> {
        Rationals.divide(a, b).filter(|q| self.contains(q))
    }
    fn characteristic(&self) -> BigInt {
        BigInt::ZERO
    }
    /// The root with the sign of `a`.
    fn root(&self, a: &BigRational, n: u32) -> Option<BigRational> {
        Rationals.root(a, n)
    }
    fn try_root(&self, a: &BigRational, n: u32) -> Result<Option<BigRational>> {
        Rationals.try_root(&self.canonical(a.clone())?, n)
    }
    fn table(&self, _: Internal) -> &impl Table<BigRational> {
        self
    }
    fn bits(&self, a: &BigRational) -> u64 {
        Rationals.bits(a)
    }
    fn format(&self, a: &BigRational) -> String {
        Rationals.format(a)
    }
    fn dot<'a>(
        &self,
        pairs: impl Iterator<Item = (&'a BigRational, &'a BigRational)>,
    ) -> BigRational {
        Rationals.dot(pairs)
    }
    fn convolve(&self, a: &[BigRational], b: &[BigRational]) -> Vec<BigRational> {
        Rationals.convolve(a, b)
    }
    fn convolve_low(&self, a: &[BigRational], b: &[BigRational], count: usize) -> Vec<BigRational> {
        Rationals.convolve_low(a, b, count)
    }
}

impl Table<BigRational> for LocalizedIntegers {
    fn is_domain(&self) -> bool {
        true
    }
    fn cancel(&self, a: &[BigRational], b: &[BigRational]) -> Option<Cancelled<BigRational>> {
        Some(poly::cancel_by_gcd(self, a, b))
    }
    fn content(&self, all: &[&BigRational]) -> Option<BigRational> {
        Rationals.content(all)
    }
    fn integer_image(&self, all: &[BigRational]) -> Option<Vec<BigInt>> {
        Rationals.integer_image(all)
    }
    fn roots_of(&self, f: &[BigRational]) -> Result<Option<Vec<BigRational>>> {
        let own = |all: Vec<BigRational>| all.into_iter().filter(|q| self.contains(q)).collect();
        Ok(Rationals.roots_of(f)?.map(own))
    }
}

impl Ufd for LocalizedIntegers {
    fn gcd(&self, a: &BigRational, b: &BigRational) -> Result<BigRational> {
        Ok(self.core(&kernel::gcd(a.numer(), b.numer())).into())
    }
    fn unit_part(&self, a: &BigRational) -> BigRational {
        Rationals.divide(a, &self.core(a.numer()).into()).unwrap_or_else(BigRational::one)
    }
    fn polynomial_gcd(&self, a: &Poly<Self>, b: &Poly<Self>) -> Result<Poly<Self>> {
        let [a, b] = [a, b].map(|f| f.clone().over(Rationals));
        self.of_rationals(&Rationals.polynomial_gcd(&a, &b)?)
    }
    fn split_squarefree(&self, f: &Poly<Self>) -> Result<Vec<Poly<Self>>> {
        f.checked_split(self)
    }
    fn split_unchecked(&self, f: &Poly<Self>, _: Internal) -> Result<Vec<Poly<Self>>> {
        let factors = Rationals.split_unchecked(&f.clone().over(Rationals), Internal)?;
        factors.iter().map(|factor| self.of_rationals(factor)).collect()
    }
}

impl Pid for LocalizedIntegers {
    type Base = PrimeField;

    fn div_rem(&self, a: &BigRational, m: &BigRational) -> (BigRational, BigRational) {
        let rest = residue(a, &self.core(m.numer())).into();
        (Rationals.mul(&Rationals.sub(a, &rest), &m.recip()), rest)
    }
    fn factor(&self, a: &BigRational) -> Result<Vec<(BigRational, usize)>> {
        let primes = Integers.factor(&self.core(self.canonical(a.clone())?.numer()))?;
        Ok(primes.into_iter().map(|(prime, exponent)| (prime.into(), exponent)).collect())
    }
    fn residue_field(&self, prime: &BigRational) -> Result<ResidueField<Self>> {
        let core = self.core(prime.numer());
        if core.is_one() {
            bail!(Domain, "{} is a unit of {self:?}, and not a prime", brief(self.format(prime)));
        }
        let field = PrimeField::new(core)?;
        let (down, up) = (field.clone(), field.clone());
        Ok(ResidueField::new(
            field.tower(),
            move |a| down.to_tower(&residue(a, down.modulus())),
            move |a| up.of_tower(a).into(),
        ))
    }
    fn compare(&self, a: &BigRational, b: &BigRational) -> Ordering {
        a.cmp(b)
    }
    fn prime_power(&self, a: &BigRational) -> Result<Option<(BigRational, usize)>> {
        Ok(Integers.prime_power(&self.core(a.numer()))?.map(|(prime, k)| (prime.into(), k)))
    }
}
