//! Proposition 2.2 for a power series. Term n of either formula needs only the coefficients up to x^(n + 1).

use super::RootFormula;
use crate::algebra::poly::Poly;
use crate::algebra::ring::Integers;
use crate::engine::padic::{Adic, Padic, Qp};
use crate::engine::recipe::stamp;
use crate::engine::series::Series;
use crate::error::Result;
use num_rational::BigRational;

/// The zero in p Z_p of a series over Z that has 0 as a simple zero modulo p, as an explicit series of rationals.
///
/// ```
/// use seriatim::{Integers, Qp, Series, lagrange::SeriesRoot};
///
/// let (f, q5) = ("5 + x*eta(x)".parse::<Series<Integers>>()?, Qp::with_prime(5)?);
/// let formula = SeriesRoot::by_inversion(&f, &q5)?;
/// assert_eq!(formula.terms(2)?[1].to_string(), "25");
/// assert!(q5.embed(&f)?.evaluate(&formula.value()).agrees_to(&q5.element(0), 12)?);
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SeriesRoot {
    series: Series<Integers>,
    field: Qp,
    has_binomials: bool,
    /// That of the first two terms, which needs as many terms for each precision.
    linear: RootFormula,
}

impl SeriesRoot {
    pub(crate) fn new(f: &Series<Integers>, field: &Qp, has_binomials: bool) -> Result<SeriesRoot> {
        f.verify()?;
        let linear = RootFormula::by_inversion(&f.truncate(2)?, field)?;
        Ok(SeriesRoot { series: f.clone(), field: field.clone(), has_binomials, linear })
    }

    /// Formula (2.3).
    ///
    /// # Errors
    /// Unless 0 is a simple zero modulo p.
    pub fn by_inversion(f: &Series<Integers>, field: &Qp) -> Result<SeriesRoot> {
        SeriesRoot::new(f, field, false)
    }

    /// Formula (2.4).
    ///
    /// # Errors
    /// Unless 0 is a simple zero modulo p.
    pub fn by_binomials(f: &Series<Integers>, field: &Qp) -> Result<SeriesRoot> {
        SeriesRoot::new(f, field, true)
    }

    /// A formula for a polynomial, whose first terms are the same.
    fn truncated(&self, count: usize) -> Result<RootFormula> {
        let f: Poly<Integers> = self.series.truncate(count.saturating_add(1).max(2))?;
        if self.has_binomials {
            RootFormula::by_binomials(&f, &self.field)
        } else {
            RootFormula::by_inversion(&f, &self.field)
        }
    }

    /// The first terms of the formula.
    ///
    /// # Errors
    /// If the coefficients up to x^`count` cannot be read.
    pub fn terms(&self, count: usize) -> Result<Vec<BigRational>> {
        Ok(self.truncated(count)?.terms(count))
    }

    /// How many terms give the zero modulo p^digits.
    pub fn terms_needed(&self, digits: usize) -> usize {
        self.linear.terms_needed(digits)
    }

    /// The zero, computed from the formula when read.
    pub fn value(&self) -> Padic {
        let formula = self.clone();
        Adic::computed(&self.field, move |digits| {
            formula
                .truncated(formula.terms_needed(digits.max(0) as usize))?
                .value()
                .approximate(digits)
        })
        .trusting(self.series.trust())
        .stamped(|| stamp!(SeriesRoot, &self.field, &self.series, i64::from(self.has_binomials)))
    }
}
