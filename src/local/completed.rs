//! Polynomials whose coefficients lie in the completion, and may be inexact.
//!
//! The OM algorithm accepts only what every polynomial that fits the data shares, and each factor has
//! the digits that `docs/precision.md` proves.

use super::{Effort, LocalFactor, LocalFactorization, Separation, Source, factor_with};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::budget;
use crate::engine::padic::Adic;
use crate::engine::recipe::stamp;
use crate::engine::series::Series;
use crate::error::{Error, Result, bail, error};
use crate::order;

/// The factors that are decided, with what keeps the others open.
pub(crate) struct Partial<R: Pid> {
    pub found: LocalFactorization<R>,
    pub doubt: Option<Error>,
    /// Whether a factor that is missing may have degree 1.
    pub may_hide_roots: bool,
}

/// As [`factor`](super::factor), for a polynomial over the completion. Its coefficients may be inexact, and the factors
/// then have the digits that they support.
///
/// ```
/// use seriatim::{Poly, Qp, Ring, local};
///
/// let q7 = Qp::with_prime(7)?;
/// let f = Poly::new(q7.clone(), vec![q7.big_o(5) - 2, q7.zero(), q7.one()]);
/// let roots = local::factor_completed(&f)?.roots();
/// assert_eq!(roots[0].0.approximate_at_most(100)?.precision(), 5);
/// # Ok::<(), seriatim::Error>(())
/// ```
///
/// # Errors
/// For zero. Undecided, if the known digits do not settle the degree or the factors. A repeated factor is
/// found only if the four operations have made every coefficient from elements of the base ring.
pub fn factor_completed<R: Pid>(f: &Poly<Completion<R>>) -> Result<LocalFactorization<R>> {
    Ok(Partial::of(f, Effort::Complete)?.whole()?.stamped(stamp!(CompletedFactors, f.ring(), f)))
}

/// As [`roots`](super::roots), for such a polynomial. Factors that can have no root need not be settled.
///
/// # Errors
/// As [`factor_completed`].
pub fn roots_completed<R: Pid>(f: &Poly<Completion<R>>) -> Result<Vec<(Adic<R>, usize)>> {
    let partial = Partial::of(f, Effort::for_roots(f.deg()))?;
    let roots = || Ok(partial.found.roots_of(&stamp!(CompletedRoots, f.ring(), f)));
    partial.doubt.filter(|_| partial.may_hide_roots).map_or_else(roots, Err)
}

impl<R: Pid> Partial<R> {
    pub fn new(leading: Adic<R>) -> Partial<R> {
        let found =
            LocalFactorization { leading, factors: Vec::new(), polygons: Vec::new(), call: None };
        Partial { found, doubt: None, may_hide_roots: false }
    }

    pub fn whole(self) -> Result<LocalFactorization<R>> {
        self.doubt.map_or(Ok(self.found), Err)
    }

    pub fn of(f: &Poly<Completion<R>>, effort: Effort) -> Result<Partial<R>> {
        budget::stoppable(|| {
            let completion = f.ring();
            if f.is_zero() {
                bail!(Domain, "zero has no factorization");
            }
            let mut partial = Partial::new(f.leading());
            for c in f.coefficients().iter().filter(|c| c.exact().is_none()) {
                c.refined(0)?;
            }
            if let Some([exact]) = completion.cleared([f])? {
                let leading = f.coefficient(exact.deg());
                partial.found =
                    LocalFactorization { leading, ..factor_with(&exact, completion, effort)? };
                return Ok(partial);
            }
            partial
                .found
                .factors
                .extend((f.order() > 0).then(|| LocalFactor::x(completion, f.order())));
            let f = f.tail(f.order());
            let outcome = partial.separate(&f, effort);
            partial.allow(outcome)?;
            partial.sharpen(&f);
            order::sort_by_key(&mut partial.found.factors, LocalFactor::degree);
            Ok(partial)
        })
    }

    /// Keeps an undecided step as a doubt.
    fn allow<T>(&mut self, outcome: Result<T>) -> Result<Option<T>> {
        match outcome {
            Err(doubt) if doubt.is_undecided() && doubt.kind() != crate::ErrorKind::Cancelled => {
                self.doubt.get_or_insert(doubt);
                self.may_hide_roots = true;
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    /// Takes the polygons and the doubts of a separation, and returns its factors.
    pub fn absorb(
        &mut self,
        separation: Separation<R>,
        multiplicity: usize,
    ) -> Vec<LocalFactor<R>> {
        if separation.unresolved > 0 {
            let reason = "the known digits do not tell the zeros apart; give more terms or digits";
            let doubt =
                separation.exhausted.unwrap_or_else(|| error!(Precision, "undecided: {reason}"));
            self.doubt.get_or_insert(doubt);
        }
        self.may_hide_roots |= separation.may_hide_roots;
        self.found.polygons.extend(separation.polygons);
        separation.factors.iter().map(|factor| LocalFactor::new(factor, multiplicity)).collect()
    }

    /// Adds the factors of a polynomial whose constant term is not the exact zero.
    fn separate(&mut self, f: &Poly<Completion<R>>, effort: Effort) -> Result<()> {
        let completion = f.ring();
        let has_degree = self.allow(check_leading(&f.leading()))?.is_some();
        if has_degree && f.deg() <= 1 {
            self.found.factors.extend((f.deg() == 1).then(|| LocalFactor::linear(monic(f))));
            return Ok(());
        }
        let shift = Series::from(f.clone()).certain_content()?.unwrap_or(0);
        let sample = Series::from(f.clone()).sample(shift, usize::MAX, |_| 1)?;
        let residual = completion.residual(&sample.poly);
        let (low, high) = (residual.order(), residual.deg());
        let source = |f: Poly<Completion<R>>, degree| Source::Series {
            series: f.into(),
            shift,
            degree,
            whole: true,
            norm: None,
        };
        // A coefficient without a digit might be a unit, or might not.
        let blind = || sample.unknown.iter().map(|&(j, _)| j);
        if let Some(j) = blind().next() {
            let doubt =
                error!(Precision, "undecided: the coefficient of x^{j} has too few known digits");
            self.allow::<()>(Err(doubt))?;
        }
        let integral = match blind().min() {
            None => {
                Some(Separation::integral(completion, source(f.clone(), low), &residual, effort)?)
            }
            Some(j) if j > low => {
                Some(Separation::near_zero(completion, source(f.clone(), low), effort)?)
            }
            Some(_) => None,
        };
        let factors = integral.map(|separation| self.absorb(separation, 1));
        self.found.factors.extend(factors.into_iter().flatten());
        if blind().all(|j| j < high) {
            let outer =
                Separation::near_zero(completion, source(f.reverse(), f.deg() - high), effort)?;
            for mut factor in self.absorb(outer, 1) {
                let reversed = factor.polynomial.reverse();
                if has_degree || self.allow(check_leading(&reversed.leading()))?.is_some() {
                    factor.polynomial = monic(&reversed);
                    self.found.factors.push(factor);
                }
            }
        }
        Ok(())
    }

    /// If `f` is irreducible, its own coefficients have more digits than any bound promises.
    fn sharpen(&mut self, f: &Poly<Completion<R>>) {
        if let Some(factor) =
            self.found.factors.last_mut().filter(|factor| factor.degree() == f.deg() && f.deg() > 1)
        {
            factor.polynomial = monic(f);
        }
    }
}

fn check_leading<R: Pid>(leading: &Adic<R>) -> Result<()> {
    let unknown = |error: Error| match error.is_undecided() {
        true => Error::new(
            error.kind(),
            format!("the leading coefficient leaves the degree open: {error}"),
        ),
        false => error,
    };
    leading.valuation().map(drop).map_err(unknown)
}

fn monic<R: Pid>(f: &Poly<Completion<R>>) -> Poly<Completion<R>> {
    let leading = f.leading();
    let lower = f.coefficients()[..f.deg()].iter();
    f.ring()
        .monic(lower.map(|c| if f.ring().is_zero(c) { c.clone() } else { c / &leading }).collect())
}
