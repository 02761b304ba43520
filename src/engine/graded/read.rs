//! Reading a series in several variables: its coefficients, and its text.

use crate::algebra::dynamic::Scalar;
use crate::algebra::multivariate::{Exponent, Polynomial, Polynomials};
use crate::algebra::poly::format_terms;
use crate::algebra::ring::Ring;
use crate::engine::series::{DynSeries, Series};
use crate::error::{ErrorKind, Result, bail};
use crate::limit;

/// Unless a caller says otherwise, the text of a series has at most so many degrees, and about so many monomials.
const SHOWN_DEGREES: usize = 6;
const SHOWN_MONOMIALS: usize = 24;
/// That of a polynomial is whole, up to this degree.
const WHOLE_DEGREE: usize = 48;

impl Polynomials {
    /// A monomial that a caller gives.
    pub(crate) fn monomial_of(&self, exponents: &[usize]) -> Result<Vec<Exponent>> {
        if exponents.len() != self.count() {
            bail!(
                Domain,
                "a monomial of {} has {} exponents, and not {}",
                self.name(),
                self.count(),
                exponents.len()
            );
        }
        exponents.iter().copied().map(super::exponent).collect()
    }
}

impl DynSeries {
    /// Computes the forms below a degree, unless an estimate says that the memory would not do.
    pub(crate) fn force_forms(&self, degree: usize) -> Result<()> {
        if !self.stream().covers(degree) {
            let size = self.forecast(degree)?;
            limit::memory(size.bits / 8.0, || format!("about {:.1e} monomials", size.monomials))?;
        }
        self.force(degree)
    }

    /// The degree that its text ends at, unless a caller says otherwise.
    pub(crate) fn usual_degree(&self) -> usize {
        let (ring, shape) = (self.forms(), self.shape());
        let is_short = |end: usize| {
            self.forecast(end).is_ok_and(|size| size.monomials <= (8 * SHOWN_MONOMIALS) as f64)
        };
        if shape.support <= WHOLE_DEGREE && is_short(shape.support) {
            return shape.support;
        }
        let unit = (0..ring.count()).map(|place| ring.weight(place)).min().unwrap_or(1).max(1);
        let monomials = |degree: usize| {
            super::monomials_of_degree(ring, degree, SHOWN_MONOMIALS).map(|all| all.len())
        };
        let mut room = SHOWN_MONOMIALS;
        let fits = |&degree: &usize| {
            monomials(degree)
                .and_then(|count| room.checked_sub(count))
                .map(|left| room = left)
                .is_some()
        };
        (0..SHOWN_DEGREES * unit).take_while(fits).count().max(unit + 1)
    }

    /// The O() term for a degree.
    pub(crate) fn big_o_text(&self, degree: usize) -> String {
        let ring = self.forms();
        match ring.weights().iter().all(|&weight| weight == 1) {
            true => format!("O({})^{degree}", ring.names().join(", ")),
            false => format!("O(weight {degree})"),
        }
    }

    /// The terms below a degree as text, as far as they are known; and what ended them early.
    pub(crate) fn format_forms(
        &self,
        degree: usize,
        format: &dyn Fn(&Scalar) -> Result<String>,
    ) -> (String, Option<crate::Error>) {
        let (ring, mut terms, mut known) = (self.forms(), Vec::new(), 0);
        let (end, mut fault) = (degree.min(self.shape().support), self.force_forms(degree).err());
        if fault.as_ref().is_some_and(|fault| fault.kind() == ErrorKind::Precision) {
            // A failed request may have left forms before the O() term uncomputed.
            drop(self.known_terms(end));
        }
        while known < end
            && (fault.is_none()
                || self.shape().premise.is_proved() && self.stream().covers(known + 1))
        {
            let form: Polynomial = self.known(known).take();
            match ring
                .terms(&form)
                .rev()
                .map(|(e, c)| Ok((format(&c)?, ring.format_monomial(e))))
                .collect::<Result<Vec<_>>>()
            {
                Ok(more) => terms.extend(more.into_iter().filter(|(c, _)| c != "0")),
                Err(error) => {
                    fault = Some(error);
                    break;
                }
            }
            known += 1;
        }
        if fault.is_some() || self.shape().support > known {
            terms.push((self.big_o_text(known), String::new()));
        }
        (
            format_terms(terms),
            fault.filter(|fault| !(fault.kind() == ErrorKind::Precision && self.shape().truncated)),
        )
    }

    /// The polynomial of the terms below a degree.
    pub(crate) fn truncated_forms(&self, degree: usize) -> Result<DynSeries> {
        self.force_forms(degree)?;
        Ok(Series::polynomial(self.ring().clone(), self.prefix(degree)?))
    }

    pub(crate) fn coefficient_at(&self, exponents: &[usize]) -> Result<Scalar> {
        let (ring, monomial) = (self.forms(), self.forms().monomial_of(exponents)?);
        let degree = limit::count(ring.degree(&monomial), "degrees")?;
        self.force_forms(degree + 1)?;
        Ok(ring.coefficient(&self.form(degree)?, &monomial))
    }
}
