//! Laurent polynomials in several parameters, as a ring of coefficients.

use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::multivariate::{Polynomial, Polynomials};
use crate::algebra::ring::{Internal, Ring, Table};
use crate::error::{Result, bail};
use num_bigint::BigInt;
use std::fmt;
use std::marker::PhantomData;

pub use crate::algebra::multivariate::Polynomial as LaurentPolynomial;

/// The polynomials in some parameters and their inverses.
///
/// ```
/// use seriatim::multivariate::LaurentRing;
/// use seriatim::text::Expression;
/// use seriatim::Integers;
///
/// // Walks in the plane, by their length and their end.
/// let ring = LaurentRing::new(Integers, &["u", "v"])?;
/// let walks = "1/(1 - x*(u + 1/u + v + 1/v))".parse::<Expression>()?.to_series(&ring)?;
/// assert_eq!(ring.coefficient(&walks.coefficient(4)?, &[0, 0])?, 36.into());
/// # Ok::<(), seriatim::Error>(())
/// ```
///
/// # Panics
/// Arithmetic on elements panics if an exponent reaches 2^31. Inside a series that is an error.
#[derive(Clone, PartialEq)]
pub struct LaurentRing<R: Ring>(pub(crate) Polynomials, pub(crate) PhantomData<fn() -> R>);

impl<R: Ring> fmt::Debug for LaurentRing<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<R: Ring> LaurentRing<R> {
    /// The ring in the parameters of these names.
    ///
    /// # Errors
    /// If there is none, two have one name, or a name is a parameter of the base.
    pub fn new(base: R, names: &[&str]) -> Result<LaurentRing<R>> {
        let names = names.iter().map(|name| name.to_string()).collect();
        Ok(LaurentRing(Polynomials::laurent(&Dynamic::new(&base), names)?, PhantomData))
    }

    /// The ring of coefficients.
    pub fn base(&self) -> &R {
        self.0.base().downcast().expect("the polynomials are over this ring")
    }

    /// Each parameter as an element.
    pub fn generators(&self) -> Vec<LaurentPolynomial> {
        (0..self.0.count()).map(|place| self.0.variable(place)).collect()
    }

    fn check(&self, exponents: &[i32]) -> Result<()> {
        if exponents.len() != self.0.count() {
            bail!(
                Domain,
                "{} exponents were given for the {} parameters of {self:?}",
                exponents.len(),
                self.0.count()
            );
        }
        Ok(())
    }

    /// The sum of some terms, each given by its exponents and its coefficient.
    ///
    /// # Errors
    /// If a term has not one exponent for each parameter, or its coefficient is none of the base.
    pub fn element(
        &self,
        terms: impl IntoIterator<Item = (Vec<i32>, R::Element)>,
    ) -> Result<LaurentPolynomial> {
        let term = |(exponents, c): (Vec<i32>, _)| {
            self.check(&exponents)?;
            Ok((exponents, Scalar::new(self.base().canonical(c)?)))
        };
        Ok(self.0.of_terms(terms.into_iter().map(term).collect::<Result<_>>()?))
    }

    /// The terms of an element, in the order of their exponents.
    pub fn terms(&self, a: &LaurentPolynomial) -> Vec<(Vec<i32>, R::Element)> {
        self.0
            .terms(a)
            .map(|(exponents, c)| (exponents[..self.0.count()].into(), c.take()))
            .collect()
    }

    /// The coefficient of the monomial with these exponents.
    ///
    /// # Errors
    /// If there is not one exponent for each parameter.
    pub fn coefficient(&self, a: &LaurentPolynomial, exponents: &[i32]) -> Result<R::Element> {
        self.check(exponents).map(|()| self.0.coefficient(a, exponents).take())
    }
}

macro_rules! as_the_polynomials {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $output:ty;)+) => {$(
        fn $name(&self, $($argument: $type),*) -> $output {
            Ring::$name(&self.0, $($argument),*)
        }
    )+};
}

impl<R: Ring> Ring for LaurentRing<R> {
    type Element = Polynomial;

    as_the_polynomials! {
        fn integer(n: &BigInt) -> Polynomial;
        fn zero() -> Polynomial;
        fn is_zero(a: &Polynomial) -> bool;
        fn is_one(a: &Polynomial) -> bool;
        fn try_is_zero(a: &Polynomial) -> Result<bool>;
        fn add(a: &Polynomial, b: &Polynomial) -> Polynomial;
        fn sub(a: &Polynomial, b: &Polynomial) -> Polynomial;
        fn neg(a: &Polynomial) -> Polynomial;
        fn mul(a: &Polynomial, b: &Polynomial) -> Polynomial;
        fn divide(a: &Polynomial, b: &Polynomial) -> Option<Polynomial>;
        fn root(a: &Polynomial, n: u32) -> Option<Polynomial>;
        fn try_root(a: &Polynomial, n: u32) -> Result<Option<Polynomial>>;
        fn convolve(a: &[Polynomial], b: &[Polynomial]) -> Vec<Polynomial>;
        fn convolve_low(a: &[Polynomial], b: &[Polynomial], count: usize) -> Vec<Polynomial>;
        fn characteristic() -> BigInt;
        fn bits(a: &Polynomial) -> u64;
        fn name() -> String;
        fn format(a: &Polynomial) -> String;
    }

    fn canonical(&self, a: Polynomial) -> Result<Polynomial> {
        if !a.fits::<R::Element>(self.0.width()) {
            bail!(RingMismatch, "an element of another ring was given for one of {self:?}");
        }
        let base = self.0.base();
        self.0.image(&a, &self.0, &|c| base.canonical(c))
    }
    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a Polynomial, &'a Polynomial)>) -> Polynomial {
        self.0.dot(pairs)
    }
    fn table(&self, _: Internal) -> &impl Table<Polynomial> {
        &self.0
    }
}
