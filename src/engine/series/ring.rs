//! Series as a ring of coefficients.

use super::Series;
use crate::algebra::poly::{Poly, schoolbook};
use crate::algebra::ring::{Cancelled, Internal, Ring, Table, check_operands};
use crate::error::{ErrorKind, Result};
use num_bigint::BigInt;
use std::sync::Arc;

/// Polynomials of up to this many terms are combined at once, so that zeros and ones stay plain.
const PLAIN_TERMS: usize = 32;

/// The ring R\[\[t\]\] of lazy series in a named variable. Series over it are series in two
/// variables, lazy in both.
///
/// Division is lazy, so only a plain zero is refused at once; other faults surface on reading.
///
/// ```
/// use seriatim::{Integers, Series, SeriesRing};
///
/// let ring = SeriesRing::new(Integers, "t");
/// let (x, t) = (Series::x(ring.clone()), Series::constant(ring.clone(), ring.generator()));
/// let paths = 1 / (1 - t - x);
/// assert_eq!(paths.coefficient(10)?.coefficient(10)?, 184_756.into());
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct SeriesRing<R: Ring>(Arc<(R, String)>);

impl<R: Ring> SeriesRing<R> {
    /// The series in `variable` over `base`.
    pub fn new(base: R, variable: &str) -> SeriesRing<R> {
        SeriesRing(Arc::new((base, variable.into())))
    }

    /// The ring of the coefficients.
    pub fn base(&self) -> &R {
        &self.0.0
    }

    /// The name of the variable.
    pub fn variable(&self) -> &str {
        &self.0.1
    }

    /// The variable, as an element.
    pub fn generator(&self) -> Series<R> {
        Series::x(self.base().clone())
    }

    /// A short polynomial whose terms are all known already.
    fn plain(&self, a: &Series<R>) -> Option<Poly<R>> {
        let is_short = a.shape().support <= PLAIN_TERMS && a.stream().covers(usize::MAX);
        (is_short && a.shape().premise.is_proved() && a.ring() == self.base())
            .then(|| Poly::trusted(self.base().clone(), a.stream().read().view().into_owned()))
    }
}

impl<R: Ring> Ring for SeriesRing<R> {
    type Element = Series<R>;

    fn integer(&self, n: &BigInt) -> Series<R> {
        Series::from_integers(self.base().clone(), [n.clone()])
    }
    /// A series over another ring becomes one whose every read fails.
    fn canonical(&self, a: Series<R>) -> Result<Series<R>> {
        Ok(self.zero().erased().mismatch(&a.erased()).map_or(a, |failed| failed.typed()))
    }
    fn is_zero(&self, a: &Series<R>) -> bool {
        self.plain(a).is_some_and(|a| a.is_zero())
    }
    fn try_is_zero(&self, a: &Series<R>) -> Result<bool> {
        Ok(a.valuation()?.is_none())
    }
    fn equal(&self, a: &Series<R>, b: &Series<R>) -> bool {
        Arc::ptr_eq(&a.0, &b.0) || self.plain(a).is_some_and(|a| Some(a) == self.plain(b))
    }
    fn add(&self, a: &Series<R>, b: &Series<R>) -> Series<R> {
        match (self.plain(a), self.plain(b)) {
            (Some(a), Some(b)) => (a + b).into(),
            (Some(a), None) if a.is_zero() => b.clone(),
            (None, Some(b)) if b.is_zero() => a.clone(),
            _ => a + b,
        }
    }
    fn neg(&self, a: &Series<R>) -> Series<R> {
        self.plain(a).map_or_else(|| -a, |a| (-a).into())
    }
    fn mul(&self, a: &Series<R>, b: &Series<R>) -> Series<R> {
        match (self.plain(a), self.plain(b)) {
            (Some(a), Some(b)) => (a * b).into(),
            (Some(zero), _) | (_, Some(zero)) if zero.is_zero() => zero.into(),
            _ => a * b,
        }
    }
    fn divide(&self, a: &Series<R>, b: &Series<R>) -> Option<Series<R>> {
        let exact = || self.plain(a)?.divide_exactly(&self.plain(b)?);
        (!self.is_zero(b)).then(|| exact().map_or_else(|| a / b, Series::from))
    }
    /// It reads the constant term.
    fn inverse(&self, a: &Series<R>) -> Option<Series<R>> {
        let constant = a.coefficient(0).ok()?;
        self.base()
            .inverse(&constant)
            .filter(|_| self.base().try_is_zero(&constant).is_ok_and(|zero| !zero))?;
        self.divide(&self.one(), a)
    }
    fn characteristic(&self) -> BigInt {
        self.base().characteristic()
    }
    /// [`Series::root`], of which only the lowest term is known to exist.
    fn root(&self, a: &Series<R>, n: u32) -> Option<Series<R>> {
        self.try_root(a, n).ok()?
    }
    fn try_root(&self, a: &Series<R>, n: u32) -> Result<Option<Series<R>>> {
        check_operands(self.base(), a.ring())?;
        a.verify()?;
        let root = a.root(n);
        match root.verify() {
            Ok(()) => Ok(Some(root)),
            Err(error) if error.kind() != ErrorKind::Domain => Err(error),

            Err(_) => Ok(None),
        }
    }
    fn name(&self) -> String {
        format!("{}[[{}]]", self.base().name(), self.variable())
    }
    fn format(&self, a: &Series<R>) -> String {
        self.plain(a)
            .map_or_else(|| a.format(self.variable(), 10, 0), |a| a.format(self.variable()))
    }
    /// The schoolbook product: Karatsuba's cancellations would lose terms before an O() term.
    fn convolve(&self, a: &[Series<R>], b: &[Series<R>]) -> Vec<Series<R>> {
        schoolbook(self, a, b)
    }
    fn table(&self, _: Internal) -> &impl Table<Self::Element> {
        self
    }
}

impl<R: Ring> Table<Series<R>> for SeriesRing<R> {
    fn cancel(&self, _: &[Series<R>], _: &[Series<R>]) -> Option<Cancelled<Series<R>>> {
        Some(Ok(None))
    }
    fn is_domain(&self) -> bool {
        self.base().table(Internal).is_domain()
    }
}
