//! The field Q. Bulk operations work over a common denominator and reduce once.

use super::{Cancelled, Integers, Internal, Plane, Ring, Table, Ufd};
use crate::algebra::bulk::{self, Job};
use crate::algebra::online::Multiplier;
use crate::algebra::poly::Poly;
use crate::algebra::poly::content;
use crate::algebra::{field, poly};
use crate::budget;
use crate::error::{Result, bail};
use crate::kernel::{self, gcd, mul};
use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use std::borrow::Cow;

/// The rational numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rationals;

/// `a / b`, which is exact.
fn cancel<'a>(a: &'a BigInt, b: &BigInt) -> Cow<'a, BigInt> {
    if b.is_one() { Cow::Borrowed(a) } else { Cow::Owned(kernel::div_floor(a, b).0) }
}

/// The numerator and denominator, if a sum of two products of such numbers fits a word.
fn half_words(a: &BigRational) -> Option<(i64, i64)> {
    Some((i32::try_from(a.numer()).ok()?.into(), i32::try_from(a.denom()).ok()?.into()))
}

fn word_fraction(n: i64, d: i64) -> BigRational {
    let common = if d == 1 { 1 } else { (n % d).unsigned_abs().gcd(&d.unsigned_abs()) as i64 };
    BigRational::new_raw((n / common).into(), (d / common).into())
}

/// A fraction in lowest terms; the denominator is positive.
pub(crate) fn fraction(numerator: BigInt, denominator: &BigInt) -> BigRational {
    if numerator.is_zero() || denominator.is_one() {
        return BigRational::from_integer(numerator);
    }
    if let (Ok(n), Ok(d)) = (i64::try_from(&numerator), i64::try_from(denominator)) {
        return word_fraction(n, d);
    }
    let common = gcd(&numerator, denominator);
    if common.is_one() {
        return BigRational::new_raw(numerator, denominator.clone());
    }
    let [numerator, denominator] =
        [&numerator, denominator].map(|n| cancel(n, &common).into_owned());
    BigRational::new_raw(numerator, denominator)
}

pub(crate) fn lcm(a: &BigInt, b: &BigInt) -> BigInt {
    mul(a, &cancel(b, &gcd(a, b)))
}

/// The numerators over the least common denominator, and that denominator.
pub(crate) fn clear_denominators(values: &[BigRational]) -> (Vec<BigInt>, BigInt) {
    // Denominators tend to grow along a series, so the last ones usually cover the rest.
    let mut common = BigInt::one();
    let mut scaled = Vec::with_capacity(values.len());
    for value in values.iter().rev() {
        let factor = if value.is_zero() {
            Some(BigInt::ZERO)
        } else {
            Integers.divide(&common, value.denom())
        };
        if factor.is_none() {
            common = lcm(&common, value.denom());
            scaled.iter_mut().for_each(|stale| *stale = None);
        }
        scaled.push(factor);
    }
    let numerator = |(value, factor): (&BigRational, Option<BigInt>)| {
        mul(value.numer(), &factor.map_or_else(|| cancel(&common, value.denom()), Cow::Owned))
    };
    (values.iter().zip(scaled.into_iter().rev()).map(numerator).collect(), common)
}

/// A sum of fractions that is reduced only at the end.
pub(crate) struct FractionSum {
    numerator: BigInt,
    denominator: BigInt,
}

impl FractionSum {
    pub fn new() -> FractionSum {
        FractionSum { numerator: BigInt::ZERO, denominator: BigInt::one() }
    }

    pub fn add(&mut self, numerator: &BigInt, denominator: &BigInt) {
        if *denominator == self.denominator {
            self.numerator += numerator;
        } else if !numerator.is_zero() {
            let common = gcd(&self.denominator, denominator);
            let (ours, theirs) = (cancel(denominator, &common), cancel(&self.denominator, &common));
            self.numerator = mul(&self.numerator, &ours) + mul(numerator, &theirs);
            self.denominator = mul(&self.denominator, &ours);
        }
    }

    pub fn finish(self) -> BigRational {
        fraction(self.numerator, &self.denominator)
    }
}

impl Poly<Rationals> {
    /// The polynomial times the least positive integer that clears its denominators.
    pub fn clear_denominators(&self) -> Poly<Integers> {
        Poly::trusted(Integers, clear_denominators(self.coefficients()).0)
    }
}

fn monic(f: &Poly<Integers>) -> Poly<Rationals> {
    f.image(Rationals, |c| Rationals.integer(c)).monic()
}

impl Ring for Rationals {
    type Element = BigRational;

    fn integer(&self, n: &BigInt) -> BigRational {
        BigRational::from_integer(n.clone())
    }
    fn canonical(&self, a: BigRational) -> Result<BigRational> {
        if a.denom().is_one() {
            return Ok(a);
        }
        let (numerator, denominator) = a.into_raw();
        match denominator.sign() {
            Sign::NoSign => bail!(Domain, "a fraction has denominator zero"),
            Sign::Minus => Ok(fraction(-numerator, &-denominator)),
            Sign::Plus => Ok(fraction(numerator, &denominator)),
        }
    }
    fn zero(&self) -> BigRational {
        BigRational::zero()
    }
    fn is_zero(&self, a: &BigRational) -> bool {
        a.is_zero()
    }
    fn add(&self, a: &BigRational, b: &BigRational) -> BigRational {
        if a.is_zero() || b.is_zero() {
            return if a.is_zero() { b.clone() } else { a.clone() };
        }
        if let Some(((m, c), (n, d))) = half_words(a).zip(half_words(b)) {
            return word_fraction(m * d + n * c, c * d);
        }
        if a.denom() == b.denom() {
            return fraction(a.numer() + b.numer(), a.denom());
        }
        // Only the common part of the denominators can cancel.
        let common = gcd(a.denom(), b.denom());
        let (a_rest, b_rest) = (cancel(a.denom(), &common), cancel(b.denom(), &common));
        let sum = mul(a.numer(), &b_rest) + mul(b.numer(), &a_rest);
        let shared = gcd(&sum, &common);
        let denominator = mul(&a_rest, &cancel(b.denom(), &shared));
        BigRational::new_raw(cancel(&sum, &shared).into_owned(), denominator)
    }
    fn sub(&self, a: &BigRational, b: &BigRational) -> BigRational {
        if b.is_zero() { a.clone() } else { self.add(a, &-b) }
    }
    fn neg(&self, a: &BigRational) -> BigRational {
        -a
    }
    fn mul(&self, a: &BigRational, b: &BigRational) -> BigRational {
        if let Some(((m, c), (n, d))) = half_words(a).zip(half_words(b)) {
            return word_fraction(m * n, c * d);
        }
        let (first, second) = (gcd(a.numer(), b.denom()), gcd(b.numer(), a.denom()));
        BigRational::new_raw(
            mul(&cancel(a.numer(), &first), &cancel(b.numer(), &second)),
            mul(&cancel(a.denom(), &second), &cancel(b.denom(), &first)),
        )
    }
    fn divide(&self, a: &BigRational, b: &BigRational) -> Option<BigRational> {
        (!b.is_zero()).then(|| self.mul(a, &b.recip()))
    }
    fn characteristic(&self) -> BigInt {
        BigInt::ZERO
    }
    fn equal(&self, a: &BigRational, b: &BigRational) -> bool {
        // The lowest words nearly always tell, and lowest terms are not relied on.
        let low = |n: &BigInt| n.iter_u64_digits().next().unwrap_or(0);
        let cross = |a: &BigRational, b: &BigRational| low(a.numer()).wrapping_mul(low(b.denom()));
        if a.denom() == b.denom() {
            return a.numer() == b.numer();
        }
        cross(a, b) == cross(b, a) && mul(a.numer(), b.denom()) == mul(b.numer(), a.denom())
    }
    fn pow(&self, a: &BigRational, exponent: u64) -> BigRational {
        BigRational::new_raw(kernel::pow(a.numer(), exponent), kernel::pow(a.denom(), exponent))
    }
    /// The root with the sign of `a`.
    fn root(&self, a: &BigRational, n: u32) -> Option<BigRational> {
        self.try_root(a, n).ok()?
    }
    fn try_root(&self, a: &BigRational, n: u32) -> Result<Option<BigRational>> {
        let a = budget::stoppable(|| self.canonical(a.clone()))?;
        let Some(numerator) = Integers.try_root(a.numer(), n)? else { return Ok(None) };
        Ok(Integers
            .try_root(a.denom(), n)?
            .map(|denominator| BigRational::new_raw(numerator, denominator)))
    }
    fn table(&self, _: Internal) -> &impl Table<Self::Element> {
        self
    }
    fn bits(&self, a: &BigRational) -> u64 {
        a.numer().bits() + a.denom().bits() - 1
    }
    fn name(&self) -> String {
        "Q".into()
    }
    fn format(&self, a: &BigRational) -> String {
        let numerator = kernel::to_decimal(a.numer());
        if a.is_integer() { numerator } else { numerator + "/" + &kernel::to_decimal(a.denom()) }
    }
    fn dot<'a>(
        &self,
        pairs: impl Iterator<Item = (&'a BigRational, &'a BigRational)>,
    ) -> BigRational {
        let mut pairs = pairs.filter(|(a, b)| !a.is_zero() && !b.is_zero()).peekable();
        let Some(first) = pairs.next() else { return self.zero() };
        if pairs.peek().is_none() {
            return self.mul(first.0, first.1);
        }
        let mut sum = FractionSum::new();
        let integral = std::iter::once(first).chain(pairs).filter(|(a, b)| {
            let integral = a.is_integer() && b.is_integer();
            if !integral {
                sum.add(&mul(a.numer(), b.numer()), &mul(a.denom(), b.denom()));
            }
            integral
        });
        let integral = kernel::dot(integral.map(|(a, b)| (a.numer(), b.numer())));
        sum.add(&integral, &BigInt::one());
        sum.finish()
    }
    fn convolve(&self, a: &[BigRational], b: &[BigRational]) -> Vec<BigRational> {
        self.convolve_low(
            a,
            b,
            if a.is_empty() || b.is_empty() { 0 } else { a.len() + b.len() - 1 },
        )
    }
    fn convolve_low(&self, a: &[BigRational], b: &[BigRational], count: usize) -> Vec<BigRational> {
        let (a, b) = (&a[..count.min(a.len())], &b[..count.min(b.len())]);
        if a.len().min(b.len()) <= 2 {
            return (0..count)
                .map(|n| crate::algebra::poly::coefficient_of_product(self, a, b, n))
                .collect();
        }
        let (first, second) =
            (clear_denominators(a), (!std::ptr::eq(a, b)).then(|| clear_denominators(b)));
        let second = second.as_ref().unwrap_or(&first);
        let denominator = mul(&first.1, &second.1);
        Integers
            .convolve_low(&first.0, &second.0, count)
            .into_iter()
            .map(|c| fraction(c, &denominator))
            .collect()
    }
}

impl Table<BigRational> for Rationals {
    fn cancel(&self, a: &[BigRational], b: &[BigRational]) -> Option<Cancelled<BigRational>> {
        Some(poly::cancel_by_gcd(self, a, b))
    }
    fn at_once(&self, job: &Job<'_, BigRational>) -> Option<Vec<BigRational>> {
        bulk::over_rationals(job)
    }
    fn follow(
        &self,
        terms: &[(usize, &[BigRational])],
        known: &[BigRational],
        count: usize,
    ) -> Option<Vec<BigRational>> {
        bulk::follow(terms, known, count)
    }
    fn multiplier(&self) -> Option<Multiplier<BigRational>> {
        Some(Multiplier::of_fractions())
    }
    fn roots_of(&self, f: &[BigRational]) -> Result<Option<Vec<BigRational>>> {
        Poly::copied(self, f).all_roots()
    }
    fn content(&self, all: &[&BigRational]) -> Option<BigRational> {
        Some(content::rational_content(all))
    }
    fn to_rational(&self, a: &BigRational) -> Option<BigRational> {
        Some(a.clone())
    }
    fn split_plane(&self, rows: &[Vec<BigRational>]) -> Result<Option<Vec<Plane<BigRational>>>> {
        content::split_over(self, rows).map(Some)
    }
    fn is_domain(&self) -> bool {
        true
    }
    fn integer_image(&self, all: &[BigRational]) -> Option<Vec<BigInt>> {
        Some(clear_denominators(all).0)
    }
    fn contains_rationals(&self) -> bool {
        true
    }
}

impl Ufd for Rationals {
    fn gcd(&self, a: &BigRational, b: &BigRational) -> Result<BigRational> {
        Ok(field::gcd(self, a, b))
    }
    fn unit_part(&self, a: &BigRational) -> BigRational {
        a.clone()
    }
    fn polynomial_gcd(&self, a: &Poly<Self>, b: &Poly<Self>) -> Result<Poly<Self>> {
        Ok(monic(&Integers.polynomial_gcd(&a.clear_denominators(), &b.clear_denominators())?))
    }
    fn split_squarefree(&self, f: &Poly<Self>) -> Result<Vec<Poly<Self>>> {
        f.checked_split(self)
    }
    fn split_unchecked(&self, f: &Poly<Self>, _: Internal) -> Result<Vec<Poly<Self>>> {
        Ok(Integers.split_unchecked(&f.clear_denominators(), Internal)?.iter().map(monic).collect())
    }
}

/// Orders fractions by height and then positive first, so that simple ones come early.
pub(crate) fn compare(a: &BigRational, b: &BigRational) -> std::cmp::Ordering {
    let key = |q: &BigRational| {
        (
            q.numer().abs().max(q.denom().clone()),
            q.denom().clone(),
            q.numer().abs(),
            q.is_negative(),
        )
    };
    key(a).cmp(&key(b))
}
