//! Dense polynomials in one variable: arithmetic, gcds, resultants and factoring.

pub(crate) mod content;
mod display;
mod divide;
mod factor;
mod fraction;
mod gcd;
mod half_gcd;
mod multiply;
mod rectangles;
mod ring;
mod root;
mod substitute;

pub(crate) use display::{format_product, format_quotient, format_terms, monomial};
pub(crate) use divide::{Modulus, inverse_series};
pub use factor::PolyFactorization;
pub(crate) use fraction::{Fraction, cancel, cancel_by, cancel_by_gcd, on_polynomials};
pub(crate) use gcd::{any_gcd, balanced_digits, integer_gcd, subresultant_gcd, value_at};
pub(crate) use multiply::{coefficient_of_product, karatsuba, schoolbook};
pub use ring::PolyRing;
pub(crate) use substitute::{at_polynomial, reversion_step, substitute};

use crate::algebra::operators::{folds, ring_operators, scalar_operators};
use crate::algebra::ring::{
    Rationals, Ring, all_canonical, check_operands, expect_element, includes, power, sole, try_all,
};
use crate::budget;
use crate::error::Result;
use num_bigint::BigInt;
use num_rational::BigRational;
use std::hash::{Hash, Hasher};

/// A polynomial over a ring.
///
/// Over a ring of lazy values, a coefficient counts as zero, and two as equal, only if that is
/// plain without computing.
///
/// # Panics
/// The operators and [`Poly::compose`] panic on operands over different rings, except that the
/// second may be over a lower field of the first one's tower. Whatever takes an element panics if
/// [`Ring::canonical`] refuses it.
///
/// ```
/// use seriatim::{Integers, Poly};
///
/// let f = Poly::from_integers(Integers, [-1, 0, 1]);
/// let g: Poly<Integers> = "x + 1".parse()?;
/// assert_eq!(f.divide_exactly(&g).unwrap().to_string(), "-1 + x");
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone)]
pub struct Poly<R: Ring> {
    ring: R,
    coefficients: Vec<R::Element>,
}

impl<R: Ring> Poly<R> {
    /// The polynomial with these coefficients, from the constant term up.
    ///
    /// # Panics
    /// If one of them is no element of the ring; see [`Ring::canonical`].
    #[track_caller]
    pub fn new(ring: R, coefficients: Vec<R::Element>) -> Poly<R> {
        match Poly::checked(ring, coefficients) {
            Ok(f) => f,
            Err(error) => panic!("{error}"),
        }
    }

    /// As [`Poly::new`], with an error in place of the panic.
    pub(crate) fn checked(ring: R, coefficients: Vec<R::Element>) -> Result<Poly<R>> {
        Ok(Poly::trusted(ring.clone(), all_canonical(&ring, coefficients)?))
    }

    /// The polynomial with a copy of these coefficients, which are canonical.
    pub(crate) fn copied(ring: &R, coefficients: &[R::Element]) -> Poly<R> {
        Poly::trusted(ring.clone(), coefficients.to_vec())
    }

    /// As [`Poly::new`], for coefficients that are canonical already.
    pub(crate) fn trusted(ring: R, mut coefficients: Vec<R::Element>) -> Poly<R> {
        budget::spend(coefficients.len());
        while coefficients.pop_if(|c| ring.is_zero(c)).is_some() {}
        Poly { ring, coefficients }
    }

    /// The polynomial whose coefficients are the images of these integers.
    pub fn from_integers<I>(ring: R, coefficients: I) -> Poly<R>
    where
        I: IntoIterator<Item: Into<BigInt>>,
    {
        let coefficients = coefficients.into_iter().map(|n| ring.integer(&n.into())).collect();
        Poly::trusted(ring, coefficients)
    }

    /// 0.
    pub fn zero(ring: R) -> Poly<R> {
        Poly { ring, coefficients: Vec::new() }
    }

    /// 1.
    pub fn one(ring: R) -> Poly<R> {
        Poly::from_integers(ring, [1])
    }

    /// The variable.
    pub fn x(ring: R) -> Poly<R> {
        Poly::from_integers(ring, [0, 1])
    }

    /// A constant.
    ///
    /// # Panics
    /// As [`Poly::new`].
    pub fn constant(ring: R, value: R::Element) -> Poly<R> {
        Poly::new(ring, vec![value])
    }

    /// The ring of the coefficients.
    pub fn ring(&self) -> &R {
        &self.ring
    }

    /// The coefficients from the constant term up, without trailing zeros.
    pub fn coefficients(&self) -> &[R::Element] {
        &self.coefficients
    }

    /// The coefficients from the constant term up, without trailing zeros.
    pub fn into_coefficients(self) -> Vec<R::Element> {
        self.coefficients
    }

    /// The coefficient of x^n.
    pub fn coefficient(&self, n: usize) -> R::Element {
        self.coefficients.get(n).cloned().unwrap_or_else(|| self.ring.zero())
    }

    /// The leading coefficient; zero for the zero polynomial.
    pub fn leading(&self) -> R::Element {
        self.coefficient(self.deg())
    }

    /// The degree; `None` for the zero polynomial.
    pub fn degree(&self) -> Option<usize> {
        self.len().checked_sub(1)
    }

    /// Whether this is the zero polynomial.
    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// Whether this is zero, with three answers; see [`Ring::try_is_zero`].
    pub(crate) fn try_is_zero(&self) -> Result<bool> {
        try_all(self.coefficients.iter().rev().map(|c| self.ring.try_is_zero(c)))
    }

    /// The same polynomial, with a leading coefficient that is known not to be zero.
    pub(crate) fn settled(mut self) -> Result<Poly<R>> {
        while !self.is_zero() && self.ring.try_is_zero(&self.leading())? {
            self.coefficients.pop();
        }
        Ok(self)
    }

    /// The degree, counting zero as a constant.
    pub(crate) fn deg(&self) -> usize {
        self.len().saturating_sub(1)
    }

    pub(crate) fn len(&self) -> usize {
        self.coefficients.len()
    }

    /// The exponent of the lowest term; 0 for the zero polynomial.
    pub(crate) fn order(&self) -> usize {
        self.coefficients.iter().position(|c| !self.ring.is_zero(c)).unwrap_or(0)
    }

    /// Another polynomial over the same ring.
    pub(crate) fn with(&self, coefficients: Vec<R::Element>) -> Poly<R> {
        Poly::trusted(self.ring.clone(), coefficients)
    }

    /// The same coefficients, which must suit it, over another ring.
    pub(crate) fn over<S: Ring<Element = R::Element>>(self, ring: S) -> Poly<S> {
        Poly { ring, coefficients: self.coefficients }
    }

    /// Applies `f` to each coefficient up to the degree.
    ///
    /// # Panics
    /// As [`Poly::new`].
    pub fn map<S: Ring>(&self, ring: S, f: impl FnMut(&R::Element) -> S::Element) -> Poly<S> {
        Poly::new(ring, self.coefficients.iter().map(f).collect())
    }

    /// As [`Poly::map`], for a function whose values are canonical.
    pub(crate) fn image<S: Ring>(
        &self,
        ring: S,
        f: impl FnMut(&R::Element) -> S::Element,
    ) -> Poly<S> {
        Poly::trusted(ring, self.coefficients.iter().map(f).collect())
    }

    /// The polynomial times a scalar.
    ///
    /// # Panics
    /// As [`Poly::new`].
    #[must_use]
    pub fn scale(&self, by: &R::Element) -> Poly<R> {
        let by = expect_element(&self.ring, by.clone());
        self.image(self.ring.clone(), |c| self.ring.mul(c, &by))
    }

    /// The polynomial over a scalar, if that divides every coefficient.
    pub(crate) fn unscale(&self, by: &R::Element) -> Option<Poly<R>> {
        if let Some(inverse) = self.ring.inverse(by) {
            return Some(if self.ring.is_one(by) { self.clone() } else { self.scale(&inverse) });
        }
        Some(self.with(
            self.coefficients.iter().map(|c| self.ring.divide(c, by)).collect::<Option<_>>()?,
        ))
    }

    /// The polynomial over its leading coefficient; unchanged if that does not divide it.
    pub(crate) fn monic(&self) -> Poly<R> {
        self.unscale(&self.leading()).unwrap_or_else(|| self.clone())
    }

    /// The polynomial times x^n.
    ///
    /// # Panics
    /// If the result is too large for memory, or else the process aborts.
    #[must_use]
    pub fn shift(&self, n: usize) -> Poly<R> {
        let n = if self.is_zero() { 0 } else { n };
        self.with([&vec![self.ring.zero(); n], self.coefficients()].concat())
    }

    /// The terms below x^n.
    #[must_use]
    pub fn truncate(&self, n: usize) -> Poly<R> {
        self.with(self.coefficients[..n.min(self.len())].to_vec())
    }

    /// The quotient by x^n.
    pub(crate) fn tail(&self, n: usize) -> Poly<R> {
        self.with(self.coefficients[n.min(self.len())..].to_vec())
    }

    /// x^degree f(1/x).
    #[must_use]
    pub fn reverse(&self) -> Poly<R> {
        self.with(self.coefficients.iter().rev().cloned().collect())
    }

    /// The derivative.
    #[must_use]
    pub fn derivative(&self) -> Poly<R> {
        let terms = self.coefficients.iter().zip(0..).skip(1);
        let term = |(c, n)| {
            if self.ring.is_zero(c) { Clone::clone(c) } else { self.ring.mul(c, &self.ring.int(n)) }
        };
        self.with(terms.map(term).collect())
    }

    /// The value at a point.
    ///
    /// # Panics
    /// As [`Poly::new`].
    pub fn evaluate(&self, at: &R::Element) -> R::Element {
        let (ring, at) = (&self.ring, &expect_element(&self.ring, at.clone()));
        budget::spend(self.len());
        self.coefficients.iter().rev().fold(ring.zero(), |sum, c| ring.add(&ring.mul(&sum, at), c))
    }

    /// f(inner).
    ///
    /// # Panics
    /// If `inner` is over another ring.
    #[must_use]
    pub fn compose(&self, inner: &Poly<R>) -> Poly<R> {
        self.expect_operand(inner);
        if self.len() > substitute::HORNER_TERMS {
            let (f, g) = (&self.coefficients, &inner.coefficients);
            return self.with(at_polynomial(&self.ring, f, g, usize::MAX));
        }
        let step = |sum: Poly<R>, c: &R::Element| &sum * inner + self.with(vec![c.clone()]);
        self.coefficients.iter().rev().fold(self.with(Vec::new()), step)
    }

    /// The polynomial to a power.
    ///
    /// # Panics
    /// As [`Poly::shift`].
    #[must_use]
    pub fn pow(&self, exponent: u32) -> Poly<R> {
        if exponent == 0 {
            Poly::one(self.ring.clone())
        } else {
            power(self, &exponent.into(), |a, b| a * b)
        }
    }

    /// Fails unless `other` may be combined with this polynomial.
    pub(crate) fn check_operand(&self, other: &Poly<R>) -> Result<()> {
        if includes(&self.ring, &other.ring) {
            Ok(())
        } else {
            check_operands(&self.ring, &other.ring)
        }
    }

    fn expect_operand(&self, other: &Poly<R>) {
        self.check_operand(other).unwrap_or_else(|error| panic!("{error}"));
    }

    fn plus(&self, other: &Poly<R>) -> Poly<R> {
        self.expect_operand(other);
        let (long, short) = if self.len() < other.len() { (other, self) } else { (self, other) };
        let sums =
            long.coefficients.iter().zip(&short.coefficients).map(|(a, b)| self.ring.add(a, b));
        self.with(sums.chain(long.coefficients[short.len()..].iter().cloned()).collect())
    }

    fn minus(&self, other: &Poly<R>) -> Poly<R> {
        self.expect_operand(other);
        let (a, b, common) = (&self.coefficients, &other.coefficients, self.len().min(other.len()));
        let differences = a.iter().zip(b).map(|(a, b)| self.ring.sub(a, b));
        let rest = a[common..].iter().cloned().chain(b[common..].iter().map(|b| self.ring.neg(b)));
        self.with(differences.chain(rest).collect())
    }

    fn times(&self, other: &Poly<R>) -> Poly<R> {
        self.expect_operand(other);
        // Multiples of a high power of t abound in K[[t]], and their zeros need no products.
        let (m, n) = (self.order(), other.order());
        let mut product = self.ring.convolve(&self.coefficients[m..], &other.coefficients[n..]);
        if m + n > 0 {
            product.splice(..0, std::iter::repeat_n(self.ring.zero(), m + n));
        }
        self.with(product)
    }
}

impl<R: Ring> PartialEq for Poly<R> {
    fn eq(&self, other: &Poly<R>) -> bool {
        self.ring == other.ring
            && self.len() == other.len()
            && self.coefficients.iter().zip(&other.coefficients).all(|(a, b)| self.ring.equal(a, b))
    }
}

impl<R: Ring<Element: Eq>> Eq for Poly<R> {}

impl<R: Ring<Element: Hash>> Hash for Poly<R> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.coefficients.hash(state);
    }
}

ring_operators!(Poly<Ring>, |f| f.image(f.ring.clone(), |c| f.ring.neg(c)));
scalar_operators!([R: Ring] Poly<R>, i64, |f, n| f.with(vec![f.ring.int(n)]));
scalar_operators!([R: Ring] Poly<R>, BigInt, &, |f, n| f.with(vec![f.ring.integer(&n)]));
scalar_operators!([] Poly<Rationals>, BigRational, &, |f, q| Poly::constant(f.ring, q));
folds!(Poly<Ring>, |n| sole::<R>().map(|ring| Poly::from_integers(ring, [n])));
