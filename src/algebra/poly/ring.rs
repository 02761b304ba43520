//! Polynomials as a ring of coefficients.

use super::Poly;
use crate::algebra::parameters::Parts;
use crate::algebra::poly::content;
use crate::algebra::ring::{
    Cancelled, Footprint, Internal, Plane, Ring, Table, check_ring, includes, is_regular,
    root_not_found,
};
use crate::budget;
use crate::error::Result;
use num_bigint::BigInt;
use std::any::Any;
use std::sync::Arc;

/// A product is not packed if one factor has at most so many nonzero terms, and one has at most this length.
const SPARSE_TERMS: usize = 2;
const SHORT_LENGTH: usize = 24;

/// The ring of polynomials in a named variable. Over a [`Field`](crate::algebra::field::Field) it is a
/// [`Pid`](crate::algebra::pid::Pid), and polynomials over it are polynomials in two variables.
///
/// ```
/// use seriatim::{PolyRing, Rationals, text::Expression};
///
/// let ring = PolyRing::new(Rationals, "t");
/// let f = "x^2 - t^2".parse::<Expression>()?.to_polynomial(&ring)?;
/// assert_eq!(f.factor()?.factors().len(), 2);
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct PolyRing<R: Ring>(Arc<(R, String)>);

impl<R: Ring> PolyRing<R> {
    /// The polynomials in `variable` over `base`.
    pub fn new(base: R, variable: &str) -> PolyRing<R> {
        PolyRing(Arc::new((base, variable.into())))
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
    pub fn generator(&self) -> Poly<R> {
        Poly::x(self.base().clone())
    }
}

impl<R: Ring> Poly<PolyRing<R>> {
    /// A polynomial in two variables with their roles exchanged; `variable` names the one that
    /// becomes the inner.
    #[must_use]
    pub fn transpose(&self, variable: &str) -> Poly<PolyRing<R>> {
        let base = self.ring.base();
        let height = self.coefficients.iter().map(Poly::len).max().unwrap_or(0);
        let mut rows = vec![Vec::new(); height];
        for (i, column) in self.coefficients.iter().enumerate() {
            for (row, c) in
                rows.iter_mut().zip(&column.coefficients).filter(|(_, c)| !base.is_zero(c))
            {
                row.resize_with(i, || base.zero());
                row.push(c.clone());
            }
        }
        let rows = rows.into_iter().map(|row| Poly::trusted(base.clone(), row));
        Poly::trusted(PolyRing::new(base.clone(), variable), rows.collect())
    }
}

impl<R: Ring> Ring for PolyRing<R> {
    type Element = Poly<R>;

    fn integer(&self, n: &BigInt) -> Poly<R> {
        Poly::constant(self.base().clone(), self.base().integer(n))
    }
    fn canonical(&self, a: Poly<R>) -> Result<Poly<R>> {
        check_ring("polynomial", a.ring(), self.base())?;
        Ok(if a.ring() == self.base() { a } else { a.over(self.base().clone()) })
    }
    fn table(&self, _: Internal) -> &impl Table<Self::Element> {
        self
    }
    fn zero(&self) -> Poly<R> {
        Poly::zero(self.base().clone())
    }
    fn is_zero(&self, a: &Poly<R>) -> bool {
        a.is_zero()
    }
    fn try_is_zero(&self, a: &Poly<R>) -> Result<bool> {
        a.try_is_zero()
    }
    fn add(&self, a: &Poly<R>, b: &Poly<R>) -> Poly<R> {
        a + b
    }
    fn sub(&self, a: &Poly<R>, b: &Poly<R>) -> Poly<R> {
        a - b
    }
    fn neg(&self, a: &Poly<R>) -> Poly<R> {
        -a
    }
    fn mul(&self, a: &Poly<R>, b: &Poly<R>) -> Poly<R> {
        if a.is_zero() || b.is_zero() { self.zero() } else { a * b }
    }
    fn divide(&self, a: &Poly<R>, b: &Poly<R>) -> Option<Poly<R>> {
        if a.len() >= b.len() {
            return a.divide_exactly(b);
        }
        (a.is_zero() && b.coefficients.iter().any(|c| is_regular(self.base(), c)))
            .then(|| self.zero())
    }
    fn characteristic(&self) -> BigInt {
        self.base().characteristic()
    }
    fn equal(&self, a: &Poly<R>, b: &Poly<R>) -> bool {
        a == b
    }
    /// The root whose lowest coefficient is the base ring's choice.
    fn root(&self, a: &Poly<R>, n: u32) -> Option<Poly<R>> {
        self.try_root(a, n).ok()?
    }
    fn try_root(&self, a: &Poly<R>, n: u32) -> Result<Option<Poly<R>>> {
        let a = self.canonical(a.clone())?.settled()?;
        if n == 0 || a.is_zero() {
            return Ok((n > 0).then_some(a));
        }
        // With zero divisors, a root may have any degree and any lowest term.
        match budget::stoppable(|| a.root(n))? {
            None if !self.table(Internal).is_domain() => Err(root_not_found(self, &a, n)),
            root => Ok(root),
        }
    }
    fn bits(&self, a: &Poly<R>) -> u64 {
        64 * a.deg() as u64 + a.coefficients.iter().map(|c| self.base().bits(c)).sum::<u64>()
    }
    fn name(&self) -> String {
        format!("{}[{}]", self.base().name(), self.variable())
    }
    fn format(&self, a: &Poly<R>) -> String {
        a.format(self.variable())
    }
    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a Poly<R>, &'a Poly<R>)>) -> Poly<R> {
        let (base, mut sum) = (self.base(), Vec::new());
        for (a, b) in pairs.filter(|(a, b)| !a.is_zero() && !b.is_zero()) {
            let (m, n) = (a.order(), b.order());
            sum.resize_with(sum.len().max(a.len() + b.len() - 1), || base.zero());
            let product = base.convolve(&a.coefficients[m..], &b.coefficients[n..]);
            for (slot, term) in sum[m + n..].iter_mut().zip(product) {
                if base.is_zero(slot) {
                    *slot = term;
                } else if !base.is_zero(&term) {
                    *slot = base.add(slot, &term);
                }
            }
        }
        Poly::trusted(base.clone(), sum)
    }
    /// Kronecker's substitution: one product over the base ring.
    fn convolve(&self, a: &[Poly<R>], b: &[Poly<R>]) -> Vec<Poly<R>> {
        let (base, count) = (self.base(), (a.len() + b.len()).saturating_sub(1));
        let height = |f: &[Poly<R>]| f.iter().map(Poly::len).max().unwrap_or(0).max(1);
        let terms = |f: &[Poly<R>]| f.iter().filter(|c| !c.is_zero()).count();
        if terms(a).min(terms(b)) <= SPARSE_TERMS && a.len().min(b.len()) <= SHORT_LENGTH {
            return super::karatsuba(self, a, b);
        }
        let stride = height(a) + height(b) - 1;
        let pack = |f: &[Poly<R>]| {
            let mut packed = Vec::with_capacity(f.len() * stride);
            for (i, c) in f.iter().enumerate() {
                packed.resize(i * stride, base.zero());
                packed.extend_from_slice(&c.coefficients);
            }
            packed
        };
        let mut product = base.convolve(&pack(a), &pack(b)).into_iter();
        (0..count)
            .map(|_| Poly::trusted(base.clone(), product.by_ref().take(stride).collect()))
            .collect()
    }
}

impl<R: Ring> Table<Poly<R>> for PolyRing<R> {
    fn parameters(&self) -> Vec<String> {
        [self.base().table(Internal).parameters(), vec![self.variable().into()]].concat()
    }
    fn parameter(&self, name: &str) -> Option<Poly<R>> {
        let below = || {
            Some(Poly::trusted(
                self.base().clone(),
                vec![self.base().table(Internal).parameter(name)?],
            ))
        };
        if name == self.variable() { Some(self.generator()) } else { below() }
    }
    fn parts(&self, a: &Poly<R>) -> Option<Parts<Poly<R>>> {
        let (base, constant) = (self.base(), |c| a.with(vec![c]));
        if a.deg() == 0 {
            return Some(base.table(Internal).parts(a.coefficients.first()?)?.map(&constant));
        }
        let terms = (0..).zip(&a.coefficients).filter(|(_, c)| !base.is_zero(c));
        Some(Parts::Powers(
            self.variable().into(),
            terms.map(|(e, c)| (e, constant(c.clone()))).collect(),
        ))
    }
    fn cancel(&self, a: &[Poly<R>], b: &[Poly<R>]) -> Option<Cancelled<Poly<R>>> {
        Some(super::on_polynomials(self, a, b, content::cancel_with_parameter))
    }
    fn includes(&self, other: &dyn Any) -> Option<bool> {
        let other: &PolyRing<R> = other.downcast_ref()?;
        Some(
            Arc::ptr_eq(&self.0, &other.0)
                || self.variable() == other.variable() && includes(self.base(), other.base()),
        )
    }
    fn content(&self, all: &[&Poly<R>]) -> Option<Poly<R>> {
        content::polynomial_content(all)
    }
    fn integer_image(&self, all: &[Poly<R>]) -> Option<Vec<BigInt>> {
        content::coordinate_image(self.base(), all.iter().map(Poly::coefficients))
    }
    fn split_plane(&self, rows: &[Vec<Poly<R>>]) -> Result<Option<Vec<Plane<Poly<R>>>>> {
        Ok(content::is_irreducible_at_a_point(self.base(), rows)?.then(|| vec![rows.to_vec()]))
    }
    fn is_domain(&self) -> bool {
        self.base().table(Internal).is_domain()
    }
    fn footprint(&self, a: &Poly<R>) -> Option<Footprint> {
        let base = self.base();
        let terms = (0..).zip(&a.coefficients).filter(|(_, c)| !base.is_zero(c));
        let size = Footprint::polynomial(&mut terms.map(|(n, c)| (n, Footprint::of(base, c))));
        Some(size.unwrap_or_else(|| Footprint::scalar(None, 0)))
    }
    fn contains_rationals(&self) -> bool {
        self.base().table(Internal).contains_rationals()
    }
}
