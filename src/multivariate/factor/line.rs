//! What factoring needs of a field K: polynomials over K\[x\] and over K\[\[x\]\]. Only this part is compiled for each field.

use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::field::Field;
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::{Poly, PolyRing};
use crate::engine::padic::Adic;
use crate::engine::series::{DynSeries, Series, Shape};
use crate::error::{ErrorKind, Result};
use crate::local::{self, LocalFactorization};
use std::sync::Arc;

/// A polynomial in x and y, as the coefficients of the powers of y.
pub type Rows = Vec<Vec<Scalar>>;
/// A monic polynomial in y over K\[\[x\]\] without its leading 1, and its multiplicity.
pub type Branch = (Vec<DynSeries>, usize);

pub trait Methods: Send + Sync {
    /// The monic irreducible factors of a polynomial in one variable.
    fn univariate(&self, f: &Poly<Dynamic>) -> Result<Vec<(Poly<Dynamic>, usize)>>;

    /// The irreducible factors that have y, each normalised.
    fn bivariate(&self, f: &Rows) -> Result<Vec<(Rows, usize)>>;

    /// The factors over K\[\[x\]\] that are Weierstrass polynomials.
    fn branches(&self, f: &Rows) -> Result<Vec<Branch>>;

    /// The factors of a Weierstrass polynomial.
    fn branches_of_series(&self, lower: &[DynSeries]) -> Result<Vec<Branch>>;
}

/// K\[x\] as a ring `R`, with the ways from a list of coefficients and back.
pub struct Line<R: Pid> {
    pub base: Dynamic,
    pub completion: Completion<R>,
    pub wrap: Map<[Scalar], R::Element>,
    pub unwrap: Map<R::Element, Vec<Scalar>>,
}

type Map<From, To> = Arc<dyn Fn(&From) -> To + Send + Sync>;

impl<K: Field> Line<PolyRing<K>> {
    pub fn over(field: &K) -> Result<Self> {
        let (ring, own) = (PolyRing::new(field.clone(), "#"), field.clone());
        Ok(Line {
            base: Dynamic::new(field),
            completion: Completion::new(ring.clone(), ring.generator())?,
            wrap: Arc::new(move |all| Poly::trusted(own.clone(), Scalar::copies(all))),
            unwrap: Arc::new(|f| Scalar::all(f.coefficients().to_vec())),
        })
    }
}

impl<R: Pid> Line<R> {
    fn polynomial(&self, f: &Rows) -> Poly<R> {
        Poly::trusted(
            self.completion.base().clone(),
            f.iter().map(|row| (self.wrap)(row)).collect(),
        )
    }

    fn series(&self, a: &Adic<R>) -> DynSeries {
        let (base, unwrap, a) = (self.base.clone(), Arc::clone(&self.unwrap), a.clone());
        if let Some(exact) = a.exact() {
            return Series::polynomial(base, unwrap(exact));
        }
        let (zero, trust) = (crate::Ring::zero(&base), a.trust().clone());
        let more = move |known: &[Scalar], target: usize| {
            let (end, value) = match a.modulo(target) {
                Err(doubt) if doubt.kind() == ErrorKind::Precision => {
                    (known.len() + 1, a.modulo(known.len() + 1)?)
                }
                value => (target, value?),
            };
            let mut all = unwrap(&value);
            all.resize(end, zero.clone());
            Ok(all.split_off(known.len()))
        };
        Series::from_stretches(base, Shape { fallible: true, ..Shape::OPAQUE }, more)
            .trusting(&trust)
    }

    fn distinguished(&self, found: &LocalFactorization<R>) -> Result<Vec<Branch>> {
        let mut all = Vec::new();
        for factor in found.factors() {
            let lower = &factor.polynomial().coefficients()[..factor.degree()];
            if lower[0].approximate(1)?.valuation().is_none() {
                all.push((lower.iter().map(|a| self.series(a)).collect(), factor.multiplicity()));
            }
        }
        Ok(all)
    }
}

impl<R: Pid> Methods for Line<R> {
    fn univariate(&self, f: &Poly<Dynamic>) -> Result<Vec<(Poly<Dynamic>, usize)>> {
        let factors = self.completion.base().factor(&(self.wrap)(f.coefficients()))?;
        Ok(factors.iter().map(|(prime, count)| (f.with((self.unwrap)(prime)), *count)).collect())
    }

    fn bivariate(&self, f: &Rows) -> Result<Vec<(Rows, usize)>> {
        let rows = |f: &Poly<R>| f.coefficients().iter().map(|row| (self.unwrap)(row)).collect();
        Ok(self
            .polynomial(f)
            .factor()?
            .factors()
            .iter()
            .map(|(prime, count)| (rows(prime), *count))
            .collect())
    }

    fn branches(&self, f: &Rows) -> Result<Vec<Branch>> {
        self.distinguished(&local::factor(&self.polynomial(f), &self.completion)?)
    }

    fn branches_of_series(&self, lower: &[DynSeries]) -> Result<Vec<Branch>> {
        let value = |f: &DynSeries| {
            let (ring, wrap) = (self.completion.base().clone(), Arc::clone(&self.wrap));
            self.completion.value_of(f.change_ring(ring, move |c| wrap(&[c])))
        };
        self.distinguished(&local::factor_completed(
            &self.completion.monic(lower.iter().map(value).collect()),
        )?)
    }
}
