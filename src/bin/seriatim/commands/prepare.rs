//! `prepare` and `divide`.

use super::Task;
use super::local::{DEFAULT_DIGITS, Digits, json, precisions};
use crate::input;
use crate::options::PrepareOptions;
use crate::report::{list, sum};
use crate::rings::Domain;
use seriatim::weierstrass::{Preparation, mu_upper_bound};
use seriatim::{Approximation, Completion, Error, Result, Series};

/// Inexact input that supports this many digits of a coefficient supports all of them.
const UNBOUNDED: usize = 1 << 16;

impl Task<'_> {
    /// Where mu cannot be proved, goes on with its upper bound and says so.
    fn preparation<R: Domain>(
        &mut self,
        f: &Series<Completion<R>>,
        mu: Option<i64>,
    ) -> Result<Preparation<R>> {
        let doubt = match mu.map_or_else(|| Preparation::new(f), |mu| Preparation::with_mu(f, mu)) {
            Err(doubt) if mu.is_none() && doubt.is_undecided() => doubt,
            Err(fault) if mu.is_none() && f.kind() == seriatim::Kind::Truncated => {
                Error::new(seriatim::ErrorKind::Precision, fault.to_string())
            }
            outcome => return outcome,
        };
        let Some(bound) = mu_upper_bound(f)?.filter(|&bound| bound != 0) else { return Err(doubt) };
        let prepared = Preparation::with_mu(f, bound).map_err(|_| doubt.clone())?;
        let message = format!(
            "undecided: the known terms show only that mu <= {bound}, an upper bound; the result assumes mu = {bound}, \
             and --mu {bound} asserts it"
        );
        self.report.assume(Error::new(seriatim::ErrorKind::Precision, message));
        self.report.remark(&format!("assuming mu = {bound}"));
        Ok(prepared)
    }

    /// The digits asked for; or else, for inexact input, all that it supports.
    fn supported<R: Domain>(&self, prepared: &Preparation<R>, inexact: bool) -> Result<Digits> {
        let asked =
            self.digits(prepared.polynomial().ring(), prepared.lambda() + self.common.terms()?)?;
        if self.common.digits()?.is_some() || !inexact {
            return Ok(Digits::Exactly(asked));
        }
        let mut limit = 2 * DEFAULT_DIGITS;
        loop {
            let supported = prepared.supported_digits(limit)?;
            let finite = supported.iter().copied().filter(|&digits| digits < limit).max();
            if supported.iter().all(|&digits| digits < limit) || limit >= UNBOUNDED {
                return Ok(Digits::AtMost(finite.unwrap_or(DEFAULT_DIGITS) as i64));
            }
            limit *= 2;
        }
    }

    /// Reports a series as far as any digit of it is known.
    fn local_series<R: Domain>(
        &mut self,
        names: [&'static str; 3],
        series: &Series<Completion<R>>,
        digits: Digits,
        variable: &str,
    ) -> Result<()> {
        let terms = self.common.terms()?;
        if terms == 0 {
            self.report.field(names[0], || list([]));
            return Ok(());
        }
        let hint = |error: Error| {
            Error::new(error.kind(), format!("for the {}, {error}; --terms 0 skips it", names[0]))
        };
        let mut values = digits.read(&series.coefficients(terms)?).map_err(hint)?;
        while values
            .pop_if(|value| {
                matches!(digits, Digits::AtMost(_))
                    && value.precision() <= 0
                    && value.valuation().is_none()
            })
            .is_some()
        {}
        self.report.field(names[0], || list(values.iter().map(json)));
        self.report.field(names[1], || precisions(&values));
        self.local_sum(names[2], &values, variable, false);
        Ok(())
    }

    fn local_sum<R: Domain>(
        &mut self,
        name: &str,
        values: &[Approximation<R>],
        variable: &str,
        exact: bool,
    ) {
        if !self.report.is_json() {
            let text = sum(values.iter().map(|value| self.text(value)), variable, 0, exact);
            self.report.formula(name, || text, "");
        }
    }

    fn explain_bound<R: Domain>(
        &mut self,
        prepared: &Preparation<R>,
        digits: Digits,
    ) -> Result<()> {
        let (lambda, digits) = (prepared.lambda(), digits.limit().max(1) as usize);
        let bound = prepared.bound(digits)?;
        self.report.because(|| {
            format!(
                "The least valuation, mu = {}, is first reached by coefficient lambda = {lambda}.",
                prepared.mu()
            )
        });
        if lambda > 0 {
            self.report.because(|| {
                format!(
                    "Every zero has valuation at least s = {}. An error of k digits in coefficient j therefore changes\n\
                     coefficient i of the polynomial only from digit k + (max(j, lambda) - i) s on, or from k on if j <= i.\n\
                     So {digits} digits need {} terms.",
                    bound.slope(),
                    bound.terms_needed(digits)
                )
            });
        }
        Ok(())
    }

    pub(super) fn prepare<R: Domain>(
        &mut self,
        ring: &R,
        options: &PrepareOptions,
        zeros: bool,
    ) -> Result<()> {
        let completion = self.completion(ring, &options.place)?;
        let (series, variable) =
            (R::local_series(&self.input.expression, &completion)?, self.variable(&completion));
        let prepared = self.preparation(&series, options.mu)?;
        let digits = self.supported(&prepared, self.input.expression.is_inexact())?;
        let polynomial = digits.read(prepared.polynomial().coefficients())?;
        self.report.remark(&format!("{} = p^mu * U * P   over {completion:?}\n", self.input.name));
        self.report.fact("mu", prepared.mu());
        self.report.fact("lambda", prepared.lambda());
        self.report.field("polynomial", || list(polynomial.iter().map(json)));
        self.report.field("precision", || precisions(&polynomial));
        if !self.report.is_json() {
            let text = self.monic_text(&polynomial, variable);
            self.report.formula("P", || text, "");
        }
        self.local_series(["unit", "unit_precision", "U"], prepared.unit(), digits, variable)?;
        self.explain_bound(&prepared, digits)?;
        if zeros {
            let factorization = prepared.factors()?;
            self.list_factors("factors", &factorization, digits, variable)?;
            self.list_roots(&factorization, digits)?;
            self.report.polygons(factorization.polygons(), variable);
        } else if self.common.explain || self.common.svg.is_some() {
            let factorization = prepared.factors().ok();
            self.report.polygons(
                factorization.as_ref().map_or(&[], |factorization| factorization.polygons()),
                variable,
            );
        }
        Ok(())
    }

    pub(super) fn divide<R: Domain>(
        &mut self,
        ring: &R,
        options: &PrepareOptions,
        divisor: &str,
    ) -> Result<()> {
        let completion = self.completion(ring, &options.place)?;
        let (g, ours) = (
            R::local_series(&self.input.expression, &completion)?,
            self.input.expression.variable(&completion)?,
        );
        let (f, inexact) =
            input::option("F", divisor, self.common, |f| match (f.variable(&completion)?, ours) {
                (Some(theirs), Some(ours)) if theirs != ours => {
                    Err(crate::usage(format!("it is in {theirs}, but G is in {ours}")))
                }
                _ => Ok((R::local_series(f, &completion)?, f.is_inexact())),
            })?;
        let (prepared, variable) = (self.preparation(&f, options.mu)?, self.variable(&completion));
        let digits = self.supported(&prepared, inexact || self.input.expression.is_inexact())?;
        let division = prepared.divide(&g)?;
        let remainder = digits.read(division.remainder())?;
        self.report.remark(&format!("G = q * F + r   over {completion:?}\n"));
        self.report.field("lambda", || prepared.lambda().to_string());
        self.local_series(
            ["quotient", "quotient_precision", "q"],
            division.quotient(),
            digits,
            variable,
        )?;
        self.report.field("remainder", || list(remainder.iter().map(json)));
        self.report.field("remainder_precision", || precisions(&remainder));
        self.local_sum("r", &remainder, variable, true);
        self.explain_bound(&prepared, digits)
    }
}
