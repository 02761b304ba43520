//! The ring Z.

use super::{Cancelled, Internal, Plane, Ring, Table, Ufd};
use crate::algebra::bulk::{self, Job};
use crate::algebra::poly::Poly;
use crate::algebra::poly::content;
use crate::algebra::{field, pid, poly};
use crate::budget;
use crate::error::{Result, bail, brief};
use crate::kernel;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

/// The integers. Their methods are quasi-linear where `BigInt`'s own operators are not.
///
/// ```
/// use seriatim::{Integers, Ring};
///
/// let big = Integers.pow(&7.into(), 100_000);
/// assert_eq!(Integers.format(&big).len(), 84_510);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Integers;

impl Integers {
    /// Reads decimal digits with an optional sign, in quasi-linear time.
    ///
    /// # Errors
    /// If the text has anything else.
    pub fn parse(&self, text: &str) -> Result<BigInt> {
        budget::stoppable(|| {
            let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
            if digits.is_empty()
                || !digits.bytes().fold(true, |all, byte| all & byte.is_ascii_digit())
            {
                bail!(Syntax, "'{}' is not a decimal integer", brief(text));
            }
            let magnitude = kernel::from_decimal(digits.as_bytes());
            Ok(if text.starts_with('-') { -magnitude } else { magnitude })
        })
    }
}

impl Ring for Integers {
    type Element = BigInt;

    fn integer(&self, n: &BigInt) -> BigInt {
        n.clone()
    }
    fn is_zero(&self, a: &BigInt) -> bool {
        a.is_zero()
    }
    fn add(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a + b
    }
    fn sub(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a - b
    }
    fn neg(&self, a: &BigInt) -> BigInt {
        -a
    }
    fn mul(&self, a: &BigInt, b: &BigInt) -> BigInt {
        kernel::mul(a, b)
    }
    fn divide(&self, a: &BigInt, b: &BigInt) -> Option<BigInt> {
        kernel::div_exact(a, b)
    }
    fn characteristic(&self) -> BigInt {
        BigInt::ZERO
    }
    fn equal(&self, a: &BigInt, b: &BigInt) -> bool {
        a == b
    }
    fn pow(&self, a: &BigInt, exponent: u64) -> BigInt {
        kernel::pow(a, exponent)
    }
    /// The root with the sign of `a`.
    fn root(&self, a: &BigInt, n: u32) -> Option<BigInt> {
        self.try_root(a, n).ok()?
    }
    fn try_root(&self, a: &BigInt, n: u32) -> Result<Option<BigInt>> {
        budget::stoppable(|| Ok(kernel::exact_root(a, n)))
    }
    fn table(&self, _: Internal) -> &impl Table<Self::Element> {
        self
    }
    fn bits(&self, a: &BigInt) -> u64 {
        a.bits()
    }
    fn name(&self) -> String {
        "Z".into()
    }
    fn format(&self, a: &BigInt) -> String {
        kernel::to_decimal(a)
    }
    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a BigInt, &'a BigInt)>) -> BigInt {
        kernel::dot(pairs)
    }
    fn convolve(&self, a: &[BigInt], b: &[BigInt]) -> Vec<BigInt> {
        if a.is_empty() || b.is_empty() {
            Vec::new()
        } else {
            kernel::convolve_integers(a, b, usize::MAX)
        }
    }
    fn convolve_low(&self, a: &[BigInt], b: &[BigInt], count: usize) -> Vec<BigInt> {
        let (a, b) = (&a[..count.min(a.len())], &b[..count.min(b.len())]);
        let mut product = if a.is_empty() || b.is_empty() {
            Vec::new()
        } else {
            kernel::convolve_integers(a, b, count)
        };
        product.resize(count, BigInt::ZERO);
        product
    }
}

impl Table<BigInt> for Integers {
    fn cancel(&self, a: &[BigInt], b: &[BigInt]) -> Option<Cancelled<BigInt>> {
        Some(poly::cancel_by_gcd(self, a, b))
    }
    fn at_once(&self, job: &Job<'_, BigInt>) -> Option<Vec<BigInt>> {
        bulk::over_integers(job)
    }
    fn roots_of(&self, f: &[BigInt]) -> Result<Option<Vec<BigInt>>> {
        Poly::copied(self, f).all_roots()
    }
    fn content(&self, all: &[&BigInt]) -> Option<BigInt> {
        Some(content::integer_content(all.iter().copied()))
    }
    fn to_rational(&self, a: &BigInt) -> Option<num_rational::BigRational> {
        Some(a.clone().into())
    }
    fn split_plane(&self, rows: &[Vec<BigInt>]) -> Result<Option<Vec<Plane<BigInt>>>> {
        content::split_by_integers(self, rows, &BigInt::clone)
    }
    fn is_domain(&self) -> bool {
        true
    }
    fn integer_image(&self, all: &[BigInt]) -> Option<Vec<BigInt>> {
        Some(all.to_vec())
    }
    fn roots_by_first_digit(&self) -> bool {
        true
    }
    fn lift_all(
        &self,
        prime: &BigInt,
        f: &[BigInt],
        keys: &[&[BigInt]],
        digits: usize,
    ) -> Option<Vec<Vec<BigInt>>> {
        let keys: Vec<_> = keys.iter().map(|key| Poly::copied(self, key)).collect();
        let factors =
            pid::lift_all(prime, &Poly::copied(self, f), &keys.iter().collect::<Vec<_>>(), digits)?;
        Some(factors.into_iter().map(Poly::into_coefficients).collect())
    }
}

impl Ufd for Integers {
    fn gcd(&self, a: &BigInt, b: &BigInt) -> Result<BigInt> {
        budget::stoppable(|| Ok(kernel::gcd(a, b)))
    }
    fn unit_part(&self, a: &BigInt) -> BigInt {
        if a.is_negative() { -BigInt::one() } else { BigInt::one() }
    }
    fn polynomial_gcd(&self, a: &Poly<Self>, b: &Poly<Self>) -> Result<Poly<Self>> {
        poly::integer_gcd(a, b)
    }
    fn split_squarefree(&self, f: &Poly<Self>) -> Result<Vec<Poly<Self>>> {
        f.checked_split(self)
    }
    fn split_unchecked(&self, f: &Poly<Self>, _: Internal) -> Result<Vec<Poly<Self>>> {
        budget::stoppable(|| field::split_over_integers(&f.primitive_part()?))
    }
}
