//! `prepare` and `divide`.

use super::{Reported, Task};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::pid::Completion;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Internal, Table};
use crate::command::jobs::digits::{Digits, Prospect};
use crate::command::jobs::prepare::{self, Prepared};
use crate::command::jobs::{memos, read};
use crate::command::rings::NamedRing;
use crate::command::view::adic::{precisions, sequence};
use crate::command::view::datum::{Datum, count};
use crate::command::view::report::{End, Formula, VARIABLE};
use crate::engine::padic::Approximation;
use crate::engine::series::Series;
use crate::error::{Error, ErrorKind, Result, bail};
use crate::limit;
use crate::local::Partial;
use crate::text::Expression;
use crate::text::reading::Reading;
use crate::weierstrass::{Division, Preparation};

/// A lazy value of a completion takes at least so much memory, before it has any digits.
const BYTES_PER_VALUE: f64 = 256.0;

/// What follows the name of a result in its label among the memos. Which mu is assumed may depend on the budget.
pub(super) fn suffix<R: Reported>(prepared: &Preparation<R>) -> String {
    format!(" for mu = {}, lambda = {}", prepared.mu(), prepared.lambda())
}

impl Task<'_> {
    pub(super) fn read_local<R: Reported>(
        &mut self,
        label: &str,
        expression: &Expression,
        completion: &Completion<R>,
    ) -> Result<Reading<Dynamic>> {
        let reading = read::over_completion(expression, completion)?;
        self.heed(&reading);
        self.memos().keep_series(label, std::slice::from_ref(&reading.series))?;
        Ok(reading)
    }

    fn preparation<R: Reported>(&mut self, f: &mut Reading<Dynamic>) -> Result<Preparation<R>> {
        let Prepared { preparation, assumption } =
            prepare::prepare(f, self.request.mu.take().copied())?;
        if let Some(assumption) = assumption {
            self.report.assume(assumption);
            self.report.remark(format!("assuming mu = {}", preparation.mu()));
        }
        self.report.rests_on(preparation.trust());
        Ok(preparation)
    }

    /// The digits asked for; or else, for inexact input, what P's bound says of all that it supports.
    pub(super) fn supported<'a, R: Reported>(
        &self,
        prepared: &Preparation<R>,
        inexact: Option<Prospect<'a>>,
    ) -> Result<Digits<'a>> {
        let values = prepared.lambda().saturating_add(self.terms());
        let mut digits = self.digits(prepared.polynomial().ring(), values, inexact)?;
        if let Digits::Supported(prospect) = &mut digits {
            prepare::foresee(prepared, prospect, values, self.limits())?;
        }
        Ok(digits)
    }

    /// Adds values as two fields, and returns their formula.
    fn local_values<R: Reported>(
        &mut self,
        names: [&'static str; 2],
        values: Vec<Approximation<R>>,
        end: End,
    ) -> Formula {
        let (precision, values) = (precisions(&values), sequence(values));
        self.report.add(names[0], Datum::Sequence(values.clone()));
        self.report.add(names[1], precision);
        Formula::sum(&values, end)
    }

    /// Adds a series, as far as any digit of it is known.
    pub(super) fn local_series<R: Reported>(
        &mut self,
        [field, precision, name]: [&'static str; 3],
        series: &Series<Completion<R>>,
        suffix: &str,
        digits: &Digits<'_>,
    ) -> Result<()> {
        if self.terms() == 0 {
            self.report.add(field, Datum::List(Vec::new()));
            return Ok(());
        }
        limit::memory(self.terms() as f64 * BYTES_PER_VALUE, || {
            format!("{} terms of the {field}", self.terms())
        })?;
        let hint = |error: Error| {
            Error::new(error.kind(), format!("for the {field}, {error}; --terms 0 skips it"))
        };
        self.memos().keep_series(&format!("{field}{suffix}"), &[series.erased()])?;
        let lazy = series.coefficients(self.terms())?;
        if let Digits::Asked(digits) = *digits {
            let known = lazy.iter().take_while(|value| value.reach() >= digits).count();
            self.memos()
                .approach(known, lazy.len(), &|terms| memos::refine(&lazy[..terms], digits));
        }
        let mut values = match self.approximate(&lazy, digits, Some(field)).map_err(hint) {
            Err(doubt) if doubt.kind() == ErrorKind::Precision => {
                self.report.leave_open(doubt);
                return Ok(());
            }
            values => values?,
        };
        let is_cut = !matches!(digits, Digits::Asked(0));
        while values
            .pop_if(|value| is_cut && value.precision() <= 0 && value.valuation().is_none())
            .is_some()
        {}
        let formula = self.local_values([field, precision], values, End::Unknown);
        self.report.formula(name, formula, String::new());
        Ok(())
    }

    fn explain_bound<R: Reported>(&mut self, prepared: &Preparation<R>, digits: i64) -> Result<()> {
        let (lambda, digits) = (prepared.lambda(), digits.max(1) as usize);
        if !self.request.explanation {
            return Ok(());
        }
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

    /// Adds the monic polynomial and the unit, and returns the most digits that a coefficient of the polynomial has.
    pub(super) fn list_preparation<R: Reported>(
        &mut self,
        monic: &Poly<Completion<R>>,
        unit: &Series<Completion<R>>,
        suffix: &str,
        digits: &mut Digits<'_>,
    ) -> Result<i64> {
        self.keep_digits(&format!("polynomial{suffix}"), monic.coefficients(), digits)?;
        let values = self.approximate(monic.coefficients(), digits, None)?;
        let finest = digits.settle(&values);
        let formula =
            self.local_values(["polynomial", "precision"], values, End::Monic(monic.deg()));
        self.report.formula("P", formula, String::new());
        self.local_series(["unit", "unit_precision", "U"], unit, suffix, digits).map(|()| finest)
    }

    pub(super) fn prepare<R: Reported>(&mut self, completion: &Completion<R>) -> Result<()> {
        let expression = &self.input.expression;
        self.name_variable(expression.variable(completion)?);
        let mut f = self.read_local("input", expression, completion)?;
        self.name_variable(read::variable(expression, &NamedRing::of(completion), &f)?);
        let is_l_function = f.series.mu_of_l_function().is_some();
        let prepared = self.preparation::<R>(&mut f)?;
        let affords = |digits| prepare::affords(&prepared, &[&f.series], digits);
        let prospect = Prospect { affords: &affords, ..Prospect::new(f.deepest) };
        let mut digits = self.supported(&prepared, expression.is_inexact().then_some(prospect))?;
        let prime = match completion.base().table(Internal).as_local() {
            Some(local) if local.ring.ramification() > 1 => {
                format!("({})", completion.base().format(completion.prime()))
            }
            _ => "p".into(),
        };
        self.report
            .remark(format!("{} = {prime}^mu * U * P   over {completion:?}\n", self.input.name));
        self.report.fact("mu", Datum::Count(prepared.mu()));
        self.report.fact("lambda", count(prepared.lambda()));
        let finest = self.list_preparation(
            prepared.polynomial(),
            prepared.unit(),
            &suffix(&prepared),
            &mut digits,
        )?;
        match prepare::terms(&prepared, finest.max(1) as usize) {
            Ok(terms) => {
                let fields = terms.map(|(name, terms)| (name, count(terms)));
                self.report.add("input_terms", Datum::Record(fields.into()));
            }
            Err(error) => {
                self.report.because(|| format!("The input terms are not counted: {error}."))
            }
        }
        self.explain_bound(&prepared, finest)?;
        if self.request.factors.is_on() {
            self.zeros(prepared.factors_partly()?, &digits, is_l_function)?;
        } else if let Some(Ok(partial)) = self.wants_polygons().then(|| prepared.factors_partly()) {
            self.polygons(partial.found.polygons(), VARIABLE);
        }
        Ok(())
    }

    pub(super) fn zeros<R: Reported>(
        &mut self,
        partial: Partial<R>,
        digits: &Digits<'_>,
        has_s: bool,
    ) -> Result<()> {
        self.list_factors("factors", &partial.found, digits, partial.doubt.is_none(), VARIABLE)?;
        if partial.doubt.is_some() {
            self.report.remark("the other factors of P are undecided");
        }
        self.list_roots(&partial.found, digits, !partial.may_hide_roots, has_s)?;
        self.polygons(partial.found.polygons(), VARIABLE);
        partial.whole().map(drop)
    }

    /// The divisor, and whether it or the input is inexact.
    pub(super) fn local_divisor<R: Reported>(
        &mut self,
        completion: &Completion<R>,
    ) -> Result<(Reading<Dynamic>, bool)> {
        let Some(divisor) = self.request.divisor.take() else {
            bail!(Domain, "a division needs a divisor")
        };
        let expression = &self.input.expression;
        let ours = expression.variable(completion)?;
        self.option("F", divisor, |task, f| match (f.variable(completion)?, ours) {
            (Some(theirs), Some(ours)) if theirs != ours => {
                bail!(Domain, "it is in {theirs}, but G is in {ours}")
            }
            (theirs, ours) => {
                task.name_variable(ours.or(theirs));
                Ok((
                    task.read_local("divisor", f, completion)?,
                    f.is_inexact() || expression.is_inexact(),
                ))
            }
        })
    }

    /// Adds the quotient and the remainder, and returns the most digits that a coefficient of the remainder has.
    pub(super) fn list_division<R: Reported>(
        &mut self,
        division: &Division<R>,
        suffix: &str,
        digits: &mut Digits<'_>,
    ) -> Result<i64> {
        self.report.rests_on(division.quotient().trust());
        self.keep_digits(&format!("remainder{suffix}"), division.remainder(), digits)?;
        let remainder = self.approximate(division.remainder(), digits, None)?;
        let finest = digits.settle(&remainder);
        self.report.remark(format!("G = q * F + r   over {:?}\n", division.quotient().ring()));
        if self.request.disc.peek().is_none() {
            self.report.add("lambda", count(remainder.len()));
        }
        let quotient = self.local_series(
            ["quotient", "quotient_precision", "q"],
            division.quotient(),
            suffix,
            digits,
        );
        let formula =
            self.local_values(["remainder", "remainder_precision"], remainder, End::Nothing);
        self.report.formula("r", formula, String::new());
        quotient.map(|()| finest)
    }

    pub(super) fn divide<R: Reported>(&mut self, completion: &Completion<R>) -> Result<()> {
        let expression = &self.input.expression;
        self.name_variable(expression.variable(completion)?);
        let mut g = self.read_local("input", expression, completion)?;
        let (mut f, is_inexact) = self.local_divisor(completion)?;
        let prepared = self.preparation::<R>(&mut f)?;
        let division = prepare::divide(&mut g, &prepared)?;
        let affords = |digits| prepare::affords(&prepared, &[&f.series, &g.series], digits);
        let prospect = Prospect { affords: &affords, ..Prospect::new(f.deepest.max(g.deepest)) };
        let mut digits = self.supported(&prepared, is_inexact.then_some(prospect))?;
        let finest = self.list_division(&division, &suffix(&prepared), &mut digits)?;
        if division.parts.is_empty() { self.explain_bound(&prepared, finest) } else { Ok(()) }
    }
}
