//! What a caller can ask of the equations of a series.

use super::allowance::{Allowance, unknown};
use crate::algebra::poly::content::plane;

use super::{Describer, DifferentialEquation, Recurrence, takeover};
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::{Ring, is_exact_domain};
use crate::budget::{self, Search};
use crate::engine::series::{DynSeries, Origin, Series};
use crate::error::Result;
use std::sync::atomic::Ordering;

impl<R: Ring> Series<R> {
    /// The derivations, if this series may have equations.
    pub(crate) fn describer(&self) -> Result<Describer> {
        self.erased().require_exact_domain().map(|()| Describer)
    }

    /// Runs a derivation within the budget.
    pub(crate) fn derive<T>(
        &self,
        work: impl FnOnce(Describer, &Allowance) -> Result<T>,
    ) -> Result<T> {
        self.verify()?;
        let describer = self.describer()?;
        let _search = Search::begin("the equation of a series");
        budget::stoppable(|| work(describer, &Allowance::unlimited()))
    }

    /// Readies the series for a request of `count` terms, whose premises hold.
    #[inline]
    pub(crate) fn prepare_for(&self, count: usize) -> Result<()> {
        if count >= takeover::FEWEST_TERMS
            && count >= self.node().equations.next_attempt.load(Ordering::Relaxed)
        {
            self.erased().attempt_recurrence(count)?;
        }
        Ok(())
    }

    /// The irreducible polynomial in y, with coefficients in R\[x\], that the series is a root of. It is proved from
    /// how the series was made: by field operations, roots, derivatives, composition, reversion and polynomial
    /// equations.
    ///
    /// ```
    /// use seriatim::{Integers, Series};
    ///
    /// let catalan = Series::recursive(Integers, |c| 1 + Series::x(Integers) * c * c);
    /// assert_eq!(catalan.minimal_polynomial()?.format("y"), "1 - y + x*y^2");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// Undecided, if the series is not seen to be algebraic, or the budget runs out. The ring must be one of this
    /// crate's exact domains.
    pub fn minimal_polynomial(&self) -> Result<Poly<PolyRing<R>>> {
        self.derive(|describer, allowance| {
            Ok(plane(self.ring(), describer.minimal_polynomial(self, allowance)?))
        })
    }

    /// A linear differential equation that the series satisfies, not always of the least order.
    ///
    /// It is proved from how the series was made: from algebraic series, by sums, products, derivatives, integrals,
    /// Hadamard products, factorials and linear equations, and by exp, log, sin, hypergeometric series and the like of
    /// algebraic arguments. In characteristic p below 2^26, only an algebraic series has one.
    ///
    /// # Errors
    /// Undecided, if none is known, or the budget runs out. The ring must be one of this crate's exact domains.
    pub fn differential_equation(&self) -> Result<DifferentialEquation<R>> {
        self.derive(|describer, allowance| describer.differential_equation(self, allowance))
    }

    /// The recurrence that [`Series::differential_equation`] gives for the coefficients.
    ///
    /// # Errors
    /// As that.
    pub fn recurrence(&self) -> Result<Recurrence<R>> {
        self.derive(|describer, allowance| {
            describer
                .differential_equation(self, allowance)?
                .steps()
                .recurrence()?
                .reduced(allowance)
        })
    }

    /// Whether two series are equal. "Yes" is proved, for series that are rational or algebraic, or in characteristic 0
    /// are quotients of ones with a [differential equation](Series::differential_equation). The
    /// [valuation](Series::valuation) of their difference says where they first differ.
    ///
    /// ```
    /// use seriatim::{Rationals, Series};
    ///
    /// let x = Series::x(Rationals);
    /// assert!((2 * &x).sin().equals(&(2 * x.sin() * x.cos()))?);
    /// assert!(!x.sin().tan().equals(&x.tan().sin())?);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// Undecided, if other series agree as far as the budget looks, or up to an O() term.
    pub fn equals(&self, other: &Series<R>) -> Result<bool> {
        Ok((self - other).valuation()?.is_none())
    }
}

impl DynSeries {
    fn require_exact_domain(&self) -> Result<()> {
        let reason = match self.ring() {
            _ if self.shape().truncated => "it has an O() term".into(),
            _ if self.shape().is_open() => "it depends on an unknown".into(),
            ring if ring.is_scratch() => "it is a part of another derivation".into(),
            ring if is_exact_domain(ring) => return Ok(()),
            _ => format!(
                "{} is not known to be a domain with an exact test for zero",
                self.ring().name()
            ),
        };
        Err(unknown(&reason))
    }

    #[cold]
    fn attempt_recurrence(&self, count: usize) -> Result<()> {
        if self.stream().covers(count)
            || count > crate::limit::MOST
            || !self.shape().premise.is_proved()
        {
            return Ok(());
        }
        match self.origin() {
            Some(Origin::Embedded(embedding)) => return embedding.original().prepare_for(count),
            Some(Origin::Rational(original)) if self.ring().is_finite() => {
                return original.prepare_for(count);
            }
            _ => {}
        }
        let next = match takeover::first_attempt(self) {
            _ if self.size().is_some() => usize::MAX,
            first if count < first => first,
            _ if self.describer().is_err() => usize::MAX,
            _ => budget::stoppable(|| takeover::offer(self, count))?,
        };
        self.node().equations.next_attempt.store(next, Ordering::Relaxed);
        Ok(())
    }
}
