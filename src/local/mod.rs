//! Polynomials over a completion: Newton polygons, complete factorization, roots, Hensel lifts.
//!
//! Factoring is the OM algorithm of Guàrdia, Montes and Nart, *Newton polygons of higher order in
//! algebraic number theory*. It needs no precision from the caller, and each factor is lazy.
//!
//! ```
//! use seriatim::{Integers, Poly, Qp, local};
//!
//! let f: Poly<Integers> = "(x^2 + 5)^2 + 4*5^3*x".parse()?;
//! let factorization = local::factor(&f, &Qp::with_prime(5)?)?;
//! let factor = &factorization.factors()[0];
//! assert_eq!((factor.degree(), factor.ramification(), factor.residue_degree()), (4, 4, 1));
//! # Ok::<(), seriatim::Error>(())
//! ```

mod approximant;
pub(crate) mod bound;
mod cluster;
mod completed;
mod embedding;
mod extension;
mod hensel;
mod montes;
mod norm;
mod polygon;
mod valuation;

use crate::engine::recipe::{Stamp, stamp};
use crate::order;
pub(crate) use approximant::{Approximant, Source};
pub(crate) use completed::Partial;
pub use completed::{factor_completed, roots_completed};
pub use embedding::LocalEmbedding;
pub(crate) use hensel::lazy_root;
pub use hensel::{hensel_factors, hensel_root};
pub(crate) use montes::{Effort, Separation};
pub(crate) use norm::{Divisors, Norm, divisors_of};
pub(crate) use polygon::lower_hull;
pub use polygon::{Polygon, Side};

use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::{Poly, format_product, format_terms, monomial};
use crate::algebra::ring::{Integers, Rationals, Ring, check_ring};
use crate::budget;
use crate::engine::padic::{Adic, Qp};
use crate::error::{Result, bail};
use std::fmt;
use std::sync::Arc;

/// A monic irreducible factor over a completion, with lazy coefficients.
#[derive(Clone)]
pub struct LocalFactor<R: Pid> {
    polynomial: Poly<Completion<R>>,
    multiplicity: usize,
    ramification: usize,
    residue_degree: usize,
    approximant: Option<Arc<Approximant<R>>>,
}

impl<R: Pid> LocalFactor<R> {
    /// x to a power.
    pub(crate) fn x(completion: &Completion<R>, multiplicity: usize) -> LocalFactor<R> {
        LocalFactor { multiplicity, ..LocalFactor::linear(Poly::x(completion.clone())) }
    }

    /// Multiplies its multiplicity.
    pub(crate) fn raise(&mut self, exponent: usize) {
        self.multiplicity *= exponent;
    }

    /// The same factor, with more taken on trust.
    pub(crate) fn trusting(self, trust: &crate::engine::lazy::Trust) -> LocalFactor<R> {
        LocalFactor { polynomial: self.polynomial.trusting(trust), ..self }
    }

    /// The factor with x - `center` in place of x.
    pub(crate) fn about(self, center: &Adic<R>) -> LocalFactor<R> {
        let field = center.completion();
        if field.is_zero(center) {
            return self;
        }
        LocalFactor {
            polynomial: self.polynomial.compose(&field.monic(vec![-center])),
            approximant: None,
            ..self
        }
    }

    pub(crate) fn linear(polynomial: Poly<Completion<R>>) -> LocalFactor<R> {
        LocalFactor {
            polynomial,
            multiplicity: 1,
            ramification: 1,
            residue_degree: 1,
            approximant: None,
        }
    }

    pub(crate) fn new(factor: &Arc<Approximant<R>>, multiplicity: usize) -> LocalFactor<R> {
        LocalFactor::among(factor, multiplicity, Arc::default())
    }

    /// A factor whose reading lifts these others with it, where that pays.
    fn among(
        factor: &Arc<Approximant<R>>,
        multiplicity: usize,
        all: Arc<Vec<Arc<Approximant<R>>>>,
    ) -> LocalFactor<R> {
        let (completion, source) = (factor.completion(), Arc::clone(factor));
        let lower =
            completion.lazy_coefficients(factor.degree(), 0, Some(factor.known()), move |digits| {
                if !all.is_empty() && source.would_join(digits) {
                    Approximant::lift_together(
                        &all.iter().map(Arc::as_ref).collect::<Vec<_>>(),
                        digits,
                    )?;
                }
                let lifted = source.lift(digits)?;
                Ok((lifted.poly, lifted.trusted))
            });
        LocalFactor::like(factor, completion.monic(lower), multiplicity)
    }

    /// The factor whose roots are the inverses of those of a Weierstrass polynomial.
    fn reversed(factor: &Arc<Approximant<R>>, multiplicity: usize) -> LocalFactor<R> {
        let (completion, source, t) =
            (factor.completion(), Arc::clone(factor), factor.constant_order());
        let lower = completion.lazy_coefficients(
            factor.degree(),
            t as i64,
            Some(factor.known()),
            move |digits| {
                let (completion, poly) = (source.completion(), source.lift(digits + t)?.poly);
                let inverse =
                    completion.invert(&completion.lower(poly.coefficient(0), t), digits, None)?;
                Ok((poly.reverse().scale(&inverse), vec![digits; poly.len()]))
            },
        );
        LocalFactor::like(factor, completion.monic(lower), multiplicity)
    }

    fn like(
        factor: &Arc<Approximant<R>>,
        polynomial: Poly<Completion<R>>,
        multiplicity: usize,
    ) -> LocalFactor<R> {
        let ramification = factor.ramification();
        LocalFactor {
            polynomial,
            multiplicity,
            ramification,
            residue_degree: factor.degree() / ramification,
            approximant: Some(Arc::clone(factor)),
        }
    }

    /// The factor. Reading more digits of a coefficient continues from those known.
    pub fn polynomial(&self) -> &Poly<Completion<R>> {
        &self.polynomial
    }

    /// The degree: the ramification index times the residue degree.
    pub fn degree(&self) -> usize {
        self.polynomial.deg()
    }

    /// How many times it divides the input.
    pub fn multiplicity(&self) -> usize {
        self.multiplicity
    }

    /// The ramification index e of the field of a root.
    pub fn ramification(&self) -> usize {
        self.ramification
    }

    /// The residue degree f of the field of a root.
    pub fn residue_degree(&self) -> usize {
        self.residue_degree
    }

    /// The root of a factor of degree 1.
    pub fn root(&self) -> Option<Adic<R>> {
        (self.degree() == 1).then(|| -self.polynomial.coefficient(0))
    }
}

impl<R: Pid> fmt::Debug for LocalFactor<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (e, multiplicity) = (self.ramification, self.multiplicity);
        write!(f, "LocalFactor(e = {e}, f = {}, multiplicity {multiplicity})", self.residue_degree)
    }
}

/// A polynomial as its leading coefficient times powers of monic irreducible polynomials.
#[derive(Clone, Debug)]
pub struct LocalFactorization<R: Pid> {
    pub(crate) leading: Adic<R>,
    pub(crate) factors: Vec<LocalFactor<R>>,
    pub(crate) polygons: Vec<Polygon<R>>,
    /// The call that made it. That gives the factorization, and then the coefficients of each factor.
    #[cfg_attr(not(feature = "save"), expect(dead_code))]
    pub(crate) call: Option<Stamp>,
}

impl<R: Pid> LocalFactorization<R> {
    pub(crate) fn stamped(self, call: Stamp) -> LocalFactorization<R> {
        for (factor, place) in self.factors.iter().zip(1..) {
            factor.polynomial.stamp(&call.part(place));
        }
        LocalFactorization { call: Some(call), ..self }
    }

    /// Its roots, as the list that a call gives.
    fn roots_of(&self, call: &Stamp) -> Vec<(Adic<R>, usize)> {
        let roots = self.roots();
        Adic::stamp_all(roots.iter().map(|(root, _)| root), call);
        roots
    }

    /// The leading coefficient.
    pub fn leading(&self) -> &Adic<R> {
        &self.leading
    }

    /// The factors by ascending degree, in an order that never changes for a given input.
    pub fn factors(&self) -> &[LocalFactor<R>] {
        &self.factors
    }

    /// The roots in the completion, with their multiplicities.
    pub fn roots(&self) -> Vec<(Adic<R>, usize)> {
        self.factors
            .iter()
            .filter_map(|factor| Some((factor.root()?, factor.multiplicity)))
            .collect()
    }

    /// The Newton polygons that separated the factors. For roots of negative valuation they are
    /// those of the reversed polynomial.
    pub fn polygons(&self) -> &[Polygon<R>] {
        &self.polygons
    }

    /// Computes all factors to this precision now, on several threads when that pays.
    ///
    /// # Errors
    /// As [`Adic::approximate_at_most`].
    pub fn compute(&self, digits: i64) -> Result<()> {
        let mut all: Vec<_> =
            self.factors.iter().filter_map(|factor| factor.approximant.as_deref()).collect();
        order::sort_by_key(&mut all, |factor| std::ptr::from_ref(factor.source()).addr());
        for siblings in all.chunk_by(|a, b| std::ptr::eq(a.source(), b.source())) {
            budget::stoppable(|| {
                Approximant::lift_together(siblings, digits.try_into().unwrap_or(0))
            })?;
        }
        let degree: usize = self.factors.iter().map(LocalFactor::degree).sum();
        let heavy = digits.saturating_mul(degree as i64) > 4000;
        let refine =
            |factor: &LocalFactor<R>| factor.polynomial.coefficient(0).refined(digits).map(drop);
        crate::parallel::map(heavy, self.factors.iter().rev(), refine).into_iter().collect()
    }
}

/// Prints the leading coefficient times the factors, to ten digits or as many as the precision says.
impl<R: Pid> fmt::Display for LocalFactorization<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = f.precision().unwrap_or(10);
        let value =
            |c: &Adic<R>| if c.exact().is_some() { c.to_string() } else { format!("{c:.digits$}") };
        let factor = |factor: &LocalFactor<R>| {
            let terms = factor.polynomial.coefficients().iter().zip(0..);
            let terms = terms.filter(|(c, _)| !c.completion().is_zero(c));
            (format_terms(terms.map(|(c, n)| (value(c), monomial("x", n)))), factor.multiplicity)
        };
        f.write_str(&format_product(
            [(value(&self.leading), 1)].into_iter().chain(self.factors.iter().map(factor)),
        ))
    }
}

/// Factors a polynomial over the completion. It need not be monic, primitive or squarefree.
///
/// # Errors
/// For the zero polynomial, or one over another ring.
pub fn factor<R: Pid>(f: &Poly<R>, completion: &Completion<R>) -> Result<LocalFactorization<R>> {
    Ok(factor_with(f, completion, Effort::Complete)?.stamped(stamp!(LocalFactors, completion, f)))
}

fn factor_with<R: Pid>(
    f: &Poly<R>,
    completion: &Completion<R>,
    effort: Effort,
) -> Result<LocalFactorization<R>> {
    budget::stoppable(|| {
        check_ring("polynomial", f.ring(), completion.base())?;
        if f.is_zero() {
            bail!(Domain, "zero has no factorization");
        }
        let (mut factors, mut polygons) = (Vec::new(), Vec::new());
        factors.extend((f.order() > 0).then(|| LocalFactor::x(completion, f.order())));
        for (part, multiplicity) in f.tail(f.order()).squarefree_parts()? {
            let part = primitive_at(completion, part);
            let integral = Separation::of_polynomial(completion, &part, effort)?;
            let together = Arc::new(if effort == Effort::Roots {
                integral.factors.clone()
            } else {
                Vec::new()
            });
            let lazy = |factor| LocalFactor::among(factor, multiplicity, Arc::clone(&together));
            factors.extend(integral.factors.iter().map(lazy));
            let rest =
                Separation::near_zero(completion, Source::Polynomial(part.reverse()), effort)?;
            factors.extend(
                rest.factors.iter().map(|factor| LocalFactor::reversed(factor, multiplicity)),
            );
            polygons.extend(integral.polygons.into_iter().chain(rest.polygons));
        }
        order::sort_by_key(&mut factors, LocalFactor::degree);
        Ok(LocalFactorization {
            leading: completion.element(f.leading()),
            factors,
            polygons,
            call: None,
        })
    })
}

/// As [`factor`], for a polynomial over Q.
///
/// # Errors
/// For the zero polynomial.
pub fn factor_rational(f: &Poly<Rationals>, field: &Qp) -> Result<LocalFactorization<Integers>> {
    let found = factor_with(&f.clear_denominators(), field, Effort::Complete)?;
    let found = LocalFactorization { leading: field.rational(&f.leading()), ..found };
    Ok(found.stamped(stamp!(RationalFactors, field, f)))
}

/// All roots of a polynomial in the completion's field, with their multiplicities. At a high degree the other
/// factors are not sought.
///
/// # Errors
/// As [`factor`].
pub fn roots<R: Pid>(f: &Poly<R>, completion: &Completion<R>) -> Result<Vec<(Adic<R>, usize)>> {
    Ok(factor_with(f, completion, Effort::for_roots(f.deg()))?
        .roots_of(&stamp!(LocalRoots, completion, f)))
}

/// The polynomial over the highest power of π that divides it.
pub(crate) fn primitive_at<R: Pid>(completion: &Completion<R>, f: Poly<R>) -> Poly<R> {
    let content = completion.least_order(f.coefficients()).unwrap_or(0);
    completion.shift_poly(f, -(content as i64))
}
