//! The least valuation of the coefficients of a series.

use super::Adic;
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::ring::{Ring, try_all};
use crate::budget::Search;
use crate::engine::series::Series;
use crate::error::{Result, bail};

impl<R: Pid> Series<Completion<R>> {
    /// The least valuation that shows among the known digits of the first terms.
    pub(crate) fn least_valuation(&self, terms: usize) -> Result<Option<i64>> {
        let coefficients = self.truncate(self.known_terms(terms)?)?.into_coefficients();
        let (mut precision, mut search) = (1, Search::to_refute("whether the series is zero"));
        loop {
            let (mut least, mut open) = (None, false);
            for c in coefficients.iter().filter(|c| !self.ring().is_zero(c)) {
                let value = c.refined(least.unwrap_or(precision))?;
                least = least.into_iter().chain(value.valuation()).min();
                open |= value.precision() >= precision;
            }
            // A valuation from the cache, beyond this precision, may not be the least.
            if least.is_some_and(|least| least <= precision) || !open {
                return Ok(least);
            }
            if least.is_none()
                && coefficients.iter().all(|c| c.exact().is_none_or(|_| self.ring().is_zero(c)))
            {
                search.round(precision as usize)?;
            }
            precision = least.unwrap_or(2 * precision);
        }
    }

    /// The least valuation of a coefficient of a polynomial, if no inexact one could have a lower.
    pub(crate) fn certain_content(&self) -> Result<Option<i64>> {
        if try_all(self.truncate(usize::MAX)?.coefficients().iter().map(Adic::is_proved_zero))? {
            return Ok(None);
        }
        let least = self.least_valuation(self.shape().support)?;
        for (j, c) in self
            .truncate(usize::MAX)?
            .coefficients()
            .iter()
            .enumerate()
            .filter(|(_, c)| !self.ring().is_zero(c))
        {
            let known = c.refined(least.unwrap_or(0))?.precision();
            if least.is_none_or(|least| known < least) {
                bail!(
                    Precision,
                    "undecided: the coefficient of x^{j} is known to {known} digits only, which leaves the least valuation open"
                );
            }
        }
        Ok(least)
    }
}
