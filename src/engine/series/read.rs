//! Reading coefficients, and the questions that reading can answer.

use super::{DynSeries, Series, note_open_read};
use crate::algebra::dynamic::Scalar;
use crate::algebra::poly::{Poly, format_terms, monomial};
use crate::algebra::ring::{Ring, check_operands, try_all, try_equal};
use crate::budget::{self, Search};
use crate::engine::lowest::Lowest;
use crate::error::{ErrorKind, Result, error};
use crate::limit;
use std::fmt;

/// See [`Series::computable_terms`].
const FIRST_STAGE: usize = 1 << 10;
/// So many coefficients are copied between two looks at the budget.
const COPIED_TERMS: usize = 1 << 10;

impl<R: Ring> Series<R> {
    /// Fails unless the premises hold. Every read from outside a generator starts here.
    #[inline]
    pub(crate) fn verify(&self) -> Result<()> {
        if self.shape().is_open() {
            note_open_read();
        }
        self.shape().premise.verify()
    }

    /// Computes the first `count` coefficients.
    #[inline]
    pub(crate) fn force(&self, count: usize) -> Result<()> {
        if count > 0 {
            self.verify()?;
            self.prepare_for(count)?;
        }
        self.stream().force(count)
    }

    /// The coefficient of x^n.
    ///
    /// # Errors
    /// Whatever stops this or an earlier coefficient: a circular definition, a division that is
    /// not exact, an O() term, an argument outside a function's domain, operands from different
    /// rings, or a divisor that is zero as far as the budget looked.
    pub fn coefficient(&self, n: usize) -> Result<R::Element> {
        self.force(n.saturating_add(1))?;
        Ok(self.known(n))
    }

    /// The first `count` coefficients. One large request is faster than many small ones. Where it pays, the
    /// series goes on by its [recurrence](Series::recurrence).
    ///
    /// # Errors
    /// As [`Series::coefficient`].
    pub fn coefficients(&self, count: usize) -> Result<Vec<R::Element>> {
        limit::list::<R::Element>(count)?;
        self.force(count)?;
        self.padded(count)
    }

    /// The first `count` coefficients, for a generator: no premise is verified.
    pub(crate) fn padded(&self, count: usize) -> Result<Vec<R::Element>> {
        let mut coefficients = self.prefix(count)?;
        coefficients.resize(count, self.ring().zero());
        Ok(coefficients)
    }

    /// The same, less any that lie past the support.
    #[inline(never)]
    pub(crate) fn prefix(&self, count: usize) -> Result<Vec<R::Element>> {
        self.stream().force(count)?;
        let memo = self.stream().read();
        let count = count.min(memo.len());
        let mut copy = Vec::with_capacity(count);
        while copy.len() < count {
            if !copy.is_empty() {
                budget::poll()?;
            }
            memo.copy_to(copy.len()..count.min(copy.len() + COPIED_TERMS), &mut copy);
        }
        Ok(copy)
    }

    /// The terms below x^count.
    ///
    /// # Errors
    /// As [`Series::coefficient`].
    pub fn truncate(&self, count: usize) -> Result<Poly<R>> {
        self.force(count)?;
        Ok(Poly::trusted(self.ring().clone(), self.prefix(count)?))
    }

    /// How many of the first `limit` coefficients no O() term hides. It computes them.
    ///
    /// # Errors
    /// As [`Series::coefficient`], except that an O() term is no error.
    pub fn known_terms(&self, limit: usize) -> Result<usize> {
        match self.verify() {
            Err(error) if error.kind() == ErrorKind::Precision => Ok(0),
            outcome => outcome.and_then(|()| self.computable_terms(limit)),
        }
    }

    /// The same for a generator. A large limit is approached in stages, since one operand may go on
    /// for ever while another ends.
    pub(crate) fn computable_terms(&self, limit: usize) -> Result<usize> {
        self.erased().terms_before_end(limit)
    }

    /// The coefficients in turn. The iterator ends after its first error, and not otherwise.
    pub fn iter(&self) -> Coefficients<R> {
        Coefficients { series: self.clone(), next: Some(0) }
    }

    /// Whether two series have the same terms below x^count.
    ///
    /// # Errors
    /// As [`Series::coefficient`]. Over a ring of lazy values, undecided if no two terms are seen to
    /// differ and some are not proved equal; see [`Ring::try_is_zero`].
    pub fn agrees_to(&self, other: &Series<R>, count: usize) -> Result<bool> {
        let ring = self.ring();
        check_operands(ring, other.ring())?;
        let (a, b) = (self.truncate(count)?, other.truncate(count)?);
        let agree = |n: usize| try_equal(ring, &a.coefficient(n), &b.coefficient(n));
        budget::stoppable(|| try_all((0..a.len().max(b.len())).map(agree)))
    }

    /// The exponent of the lowest term; `None` if the series is provably zero.
    ///
    /// # Errors
    /// If a series without an equation is zero as far as the budget looks, or up to its O() term; see
    /// [`Series::equals`].
    pub fn valuation(&self) -> Result<Option<usize>> {
        self.erased().lowest_exponent()
    }
}

impl DynSeries {
    fn terms_before_end(&self, limit: usize) -> Result<usize> {
        let reaches =
            |count| match self.prepare_for(count).and_then(|()| self.stream().force(count)) {
                Err(error) if error.kind() == ErrorKind::Precision => Ok(false),
                other => other.map(|()| true),
            };
        let may_end = self.shape().truncated || self.shape().fallible;
        // No machine could reach such a limit, so only an O() term can end the work.
        let _search = (may_end && limit > limit::MOST)
            .then(|| Search::to_confirm("whether the series has an O() term"));
        // The forms of a series in several variables grow, so their stages are short.
        let (first, growth) = if self.try_forms().is_some() { (4, 2) } else { (FIRST_STAGE, 4) };
        let mut hidden = if may_end { limit.min(first) } else { limit };
        while reaches(hidden)? {
            if hidden == limit {
                return Ok(limit);
            }
            hidden = limit.min(hidden.saturating_mul(growth));
        }
        let mut known = self.stream().len();
        while known + 1 < hidden {
            let middle = known.midpoint(hidden);
            if reaches(middle)? { known = middle } else { hidden = middle }
        }
        Ok(known)
    }

    fn lowest_exponent(&self) -> Result<Option<usize>> {
        self.verify()?;
        let (base, shift) = self.unshifted();
        let mut lowest = Lowest::new(base);
        let order = lowest.valuation("whether a series is zero")?;
        lowest.doubt.map_or(Ok(()), Err)?;
        let over = || error!(Limit, "the valuation is over the limit of {}", usize::MAX);
        order.map(|order| order.checked_add(shift).ok_or_else(over)).transpose()
    }

    fn text(&self, variable: &str, count: usize, shift: i64) -> String {
        let known: Vec<Scalar> = self.iter().take(count).map_while(Result::ok).collect();
        let terms = known.iter().zip(i128::from(shift)..).filter(|(c, _)| !self.ring().is_zero(c));
        let terms = terms.map(|(c, n)| (self.ring().format(c), monomial(variable, n)));
        let is_whole = self.shape().is_zero_from(known.len()) && self.shape().premise.is_proved();
        let end = i128::from(shift) + known.len() as i128;
        let rest = if end == 0 { "O(1)".into() } else { format!("O({})", monomial(variable, end)) };
        format_terms(terms.chain((!is_whole).then(|| (rest, String::new()))))
    }
}

/// The coefficients of a series, from [`Series::iter`].
#[derive(Clone, Debug)]
pub struct Coefficients<R: Ring> {
    series: Series<R>,
    next: Option<usize>,
}

impl<R: Ring> IntoIterator for &Series<R> {
    type Item = Result<R::Element>;
    type IntoIter = Coefficients<R>;

    fn into_iter(self) -> Coefficients<R> {
        self.iter()
    }
}

impl<R: Ring> Iterator for Coefficients<R> {
    type Item = Result<R::Element>;

    fn next(&mut self) -> Option<Result<R::Element>> {
        let coefficient = self.series.coefficient(self.next?);
        self.next = self.next.filter(|_| coefficient.is_ok()).map(|n| n + 1);
        Some(coefficient)
    }
}

impl<R: Ring> Series<R> {
    /// Up to `count` terms, times x^shift, with an O() term unless they are the whole polynomial.
    pub(crate) fn format(&self, variable: &str, count: usize, shift: i64) -> String {
        self.erased().text(variable, count, shift)
    }
}

/// Prints ten terms, or as many as the precision says (`{:.25}`). It stops early, with an O()
/// term, at a coefficient that cannot be computed.
impl<R: Ring> fmt::Display for Series<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.format("x", f.precision().unwrap_or(10), 0))
    }
}

/// Prints up to ten terms that are known already, and computes nothing.
impl<R: Ring> fmt::Debug for Series<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let known = if self.shape().premise.is_proved() { self.stream().len() } else { 0 };
        f.write_str(&self.format("x", known.min(10), 0))
    }
}
