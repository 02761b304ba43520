//! Reading coefficients, and the questions that reading can answer.

use super::lowest::Lowest;
use super::{Kind, Series, note_open_read};
use crate::budget;
use crate::error::{ErrorKind, Result, bail, brief, error};
use crate::limit;
use crate::poly::{Poly, format_terms, monomial};
use crate::ring::{Ring, Ufd, check_operands, try_all, try_equal};
use std::fmt;

/// See [`Series::computable_terms`].
const FIRST_STAGE: usize = 1 << 10;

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

    /// The first `count` coefficients. One large request is faster than many small ones.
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
    pub(crate) fn prefix(&self, count: usize) -> Result<Vec<R::Element>> {
        self.stream().force(count)?;
        Ok(self.stream().read().iter().take(count).cloned().collect())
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
        let reaches = |count| match self.stream().force(count) {
            Err(error) if error.kind() == ErrorKind::Precision => Ok(false),
            other => other.map(|()| true),
        };
        let may_end = self.shape().truncated || self.shape().fallible;
        let mut hidden = if may_end { limit.min(FIRST_STAGE) } else { limit };
        while reaches(hidden)? {
            if hidden == limit {
                return Ok(limit);
            }
            hidden = limit.min(hidden.saturating_mul(4));
        }
        let mut known = self.stream().len();
        while known + 1 < hidden {
            let middle = known.midpoint(hidden);
            if reaches(middle)? { known = middle } else { hidden = middle }
        }
        Ok(known)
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
    /// If an opaque series is zero as far as the budget looks, or up to its O() term.
    pub fn valuation(&self) -> Result<Option<usize>> {
        self.verify()?;
        let (base, shift) = self.unshifted();
        let order = Lowest::new(base).valuation("whether a series is zero")?;
        let over = || error!(Limit, "the valuation is over the limit of {}", usize::MAX);
        order.map(|order| order.checked_add(shift).ok_or_else(over)).transpose()
    }

    /// The series is zero if it is zero below this index; `usize::MAX` if nothing proves it zero.
    pub(super) fn zero_bound(&self) -> usize {
        self.0.fraction.as_ref().map_or(self, |(numerator, _)| numerator).shape().support
    }

    /// The series as a polynomial, if its [`Kind`] is polynomial, or is rational and the division
    /// comes out.
    ///
    /// # Errors
    /// As [`Series::coefficient`].
    pub fn to_polynomial(&self) -> Result<Option<Poly<R>>> {
        budget::stoppable(|| {
            if self.kind() == Kind::Polynomial {
                return self.truncate(usize::MAX).map(Some);
            }
            let Some((numerator, denominator)) = self.fraction() else { return Ok(None) };
            self.force(1)?;
            Ok(numerator.truncate(usize::MAX)?.divide_exactly(&denominator.truncate(usize::MAX)?))
        })
    }
}

impl<R: Ufd> Series<R> {
    /// For a polynomial or rational series, its coprime numerator and denominator, the latter with
    /// constant term 1. Over a UFD these exist whenever all coefficients lie in the ring (Fatou's
    /// lemma).
    ///
    /// # Errors
    /// If the quotient is not a power series over the ring.
    pub fn to_fraction(&self) -> Result<Option<(Poly<R>, Poly<R>)>> {
        budget::stoppable(|| {
            let Some((numerator, denominator)) = self.fraction() else { return Ok(None) };
            self.force(1)?;
            let (mut numerator, mut denominator) =
                (numerator.truncate(usize::MAX)?, denominator.truncate(usize::MAX)?);
            if denominator.deg() > 0 {
                let common = self.ring().polynomial_gcd(&numerator, &denominator)?;
                if common.deg() > 0 {
                    // One scalar for both makes each division exact even if `common` is not primitive.
                    let scale = common.coefficient(common.order());
                    let cancel = |f: &Poly<R>| f.scale(&scale).cofactor(&common);
                    (numerator, denominator) = (cancel(&numerator)?, cancel(&denominator)?);
                }
            }
            let constant = denominator.coefficient(0);
            match numerator.unscale(&constant).zip(denominator.unscale(&constant)) {
                Some(fraction) if !self.ring().is_zero(&constant) => Ok(Some(fraction)),
                _ => bail!(
                    NotDivisible,
                    "({})/({}) is not a power series over {}",
                    brief(numerator),
                    brief(denominator),
                    self.ring().name()
                ),
            }
        })
    }
}

/// The coefficients of a series, from [`Series::iter`].
#[derive(Clone, Debug)]
pub struct Coefficients<R: Ring> {
    series: Series<R>,
    next: Option<usize>,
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
    pub(super) fn format(&self, count: usize, shift: i64) -> String {
        let known: Vec<R::Element> = self.iter().take(count).map_while(Result::ok).collect();
        let terms = known.iter().zip(i128::from(shift)..).filter(|(c, _)| !self.ring().is_zero(c));
        let terms = terms.map(|(c, n)| (self.ring().format(c), monomial("x", n)));
        let is_whole = self.shape().is_zero_from(known.len()) && self.shape().premise.is_proved();
        let end = i128::from(shift) + known.len() as i128;
        let rest = if end == 0 { "O(1)".into() } else { format!("O({})", monomial("x", end)) };
        format_terms(terms.chain((!is_whole).then(|| (rest, String::new()))))
    }
}

/// Prints ten terms, or as many as the precision says (`{:.25}`). It stops early, with an O()
/// term, at a coefficient that cannot be computed.
impl<R: Ring> fmt::Display for Series<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.format(f.precision().unwrap_or(10), 0))
    }
}

/// Prints up to ten terms that are known already, and computes nothing.
impl<R: Ring> fmt::Debug for Series<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let known = if self.shape().premise.is_proved() { self.stream().len() } else { 0 };
        f.write_str(&self.format(known.min(10), 0))
    }
}
