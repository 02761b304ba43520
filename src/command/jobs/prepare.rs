//! `prepare` and `divide`.

use super::digits::{DEFAULT_DIGITS, Digits, Prospect, precisions, sequence};
use super::{Domain, Task};
use crate::algebra::pid::Completion;
use crate::algebra::ring::{Internal, Table};
use crate::command::datum::{Datum, count};
use crate::command::report::{End, Formula, VARIABLE};
use crate::engine::padic::{Adic, Approximation};
use crate::engine::series::{Kind, Series};
use crate::error::{Error, ErrorKind, Result, bail, error};
use crate::limit;
use crate::text::reading::{Extent, Reading};
use crate::text::{Expression, Readable, completed};
use crate::weierstrass::{Division, Preparation, mu_upper_bound};

/// So many coefficients of a series to be prepared are checked, though none was typed.
const CHECKED_TERMS: usize = 64;
/// For digits that nobody asked for, a series is read this far, or twice as far as it was typed.
const SPARE_TERMS: usize = 1 << 15;

/// A lazy value of a completion takes at least so much memory, before it has any digits.
const BYTES_PER_VALUE: f64 = 256.0;

type Local<R> = Reading<Completion<R>>;

/// Fails if a typed term is not a multiple of π^least. If that is asserted, one with too few digits
/// passes.
fn check<R: Domain>(f: &mut Local<R>, terms: usize, least: i64, is_asserted: bool) -> Result<()> {
    let test = |j: usize, c: &Adic<R>| match c.check_at_least(j, least) {
        Err(doubt) if is_asserted && doubt.kind() == ErrorKind::Precision => Ok(()),
        outcome => outcome,
    };
    if f.series.size().is_none() { f.check(terms, &test) } else { Ok(()) }
}

fn with_mu<R: Domain>(f: &mut Local<R>, mu: i64) -> Result<Preparation<R>> {
    check(f, CHECKED_TERMS, mu, true)?;
    Preparation::with_mu(&f.series, mu)
}

/// The preparation with the mu that the series shows. Unless that is proved, no typed term may refute it.
fn unasserted<R: Domain>(f: &mut Local<R>) -> Result<Preparation<R>> {
    if f.series.kind() == Kind::Truncated {
        check(f, CHECKED_TERMS, 0, false)?;
    }
    let prepared = Preparation::new(&f.series)?;
    if !prepared.trusted().is_empty() {
        check(f, CHECKED_TERMS, prepared.mu(), false)?;
    }
    Ok(prepared)
}

/// The division. Unless the dividend is proved to be bounded, no typed term may have a denominator.
pub fn division<R: Domain>(prepared: &Preparation<R>, g: &mut Local<R>) -> Result<Division<R>> {
    if g.series.kind() == Kind::Truncated || !g.series.floor()?.trust.is_empty() {
        check(g, 0, 0, false)?;
    }
    prepared.divide(&g.series)
}

/// Whether so many digits need no more of these series than is spare.
fn affords<R: Domain>(
    prepared: &Preparation<R>,
    inputs: &[&Series<Completion<R>>],
    digits: i64,
) -> Result<bool> {
    let needed = prepared.bound(digits as usize)?.terms_needed(digits as usize);
    for f in inputs {
        let spare = SPARE_TERMS.max(f.shape().given.min(1 << 20) * 2);
        if needed.min(f.shape().support) > spare
            && !(f.shape().truncated && f.known_terms(spare)? < spare)
        {
            return Ok(false);
        }
    }
    Ok(true)
}

impl Task<'_> {
    fn local<R: Domain>(
        &mut self,
        expression: &Expression,
        completion: &Completion<R>,
    ) -> Result<Local<R>> {
        let plan = expression.plan(completion, None)?;
        self.warn_of(plan.root_caution().filter(|_| expression.is_inexact()).as_slice());
        completed::series(completion, &plan, Extent::Whole).inspect(|reading| self.heed(reading))
    }

    pub(super) fn preparation<R: Domain>(&mut self, f: &mut Local<R>) -> Result<Preparation<R>> {
        let prepared = match self.request.mu.take().copied() {
            Some(mu) => with_mu(f, mu),
            None => match unasserted(f) {
                Err(doubt) if doubt.is_undecided() => self.assuming_mu(f, doubt),
                Err(fault) if f.series.kind() == Kind::Truncated => {
                    self.assuming_mu(f, Error::new(ErrorKind::Precision, fault.to_string()))
                }
                outcome => outcome,
            },
        }?;
        self.report.rests_on(prepared.trust());
        Ok(prepared)
    }

    /// Where mu cannot be proved, goes on with its upper bound and says so.
    fn assuming_mu<R: Domain>(&mut self, f: &mut Local<R>, doubt: Error) -> Result<Preparation<R>> {
        if f.series.kind() == Kind::Truncated {
            f.series.inspect(f.series.shape().given, &|_, _| Ok(()))?;
        }
        let Some(bound) = mu_upper_bound(&f.series)?.filter(|&bound| bound != 0) else {
            return Err(doubt);
        };
        let prepared = with_mu(f, bound).map_err(|_| doubt)?;
        self.report.assume(error!(
            Precision,
            "undecided: the known terms show only that mu <= {bound}, an upper bound; the result assumes mu = {bound}, \
             and --mu {bound} asserts it"
        ));
        self.report.remark(format!("assuming mu = {bound}"));
        Ok(prepared)
    }

    /// The digits asked for; or else, for inexact input, what P's bound says of all that it supports.
    fn supported<'a, R: Domain>(
        &self,
        prepared: &Preparation<R>,
        inexact: Option<Prospect<'a>>,
    ) -> Result<Digits<'a>> {
        let completion = prepared.polynomial().ring();
        let values = prepared.lambda().saturating_add(self.terms());
        let mut digits = self.digits(completion, values, inexact)?;
        if let Digits::Supported(prospect) = &mut digits {
            let mut limit = prospect.first;
            if !(prospect.affords)(limit)? {
                prospect.first = DEFAULT_DIGITS;
            }
            while limit < 2 * prospect.ceiling()
                && (prospect.affords)(limit)?
                && self.admit_digits(completion, values, limit).is_ok()
            {
                match prepared
                    .supported_digits(limit as usize)?
                    .into_iter()
                    .max()
                    .map(|most| most as i64)
                {
                    Some(most) if most == limit => limit *= 2,
                    most => {
                        prospect.first = prospect.first.max(most.unwrap_or(0) + 1);
                        break;
                    }
                }
            }
        }
        Ok(digits)
    }

    /// Adds values as two fields, and returns their formula.
    fn local_values<R: Domain>(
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
    fn local_series<R: Domain>(
        &mut self,
        [field, precision, name]: [&'static str; 3],
        series: &Series<Completion<R>>,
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
        let mut values = match self
            .approximate(&series.coefficients(self.terms())?, digits, Some(field))
            .map_err(hint)
        {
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

    fn explain_bound<R: Domain>(&mut self, prepared: &Preparation<R>, digits: i64) -> Result<()> {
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

    pub(super) fn prepare<R: Domain>(&mut self, completion: &Completion<R>) -> Result<()> {
        let expression = &self.input.expression;
        let variable = expression.variable(completion)?;
        self.name_variable(variable);
        let mut f = self.local(expression, completion)?;
        let is_l_function = f.series.mu_of_l_function().is_some();
        if variable.is_none() && is_l_function && completion.constant("T").is_none() {
            self.name_variable(Some("T"));
        }
        let prepared = self.preparation(&mut f)?;
        let affords = |digits| affords(&prepared, &[&f.series], digits);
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
        let polynomial = self.approximate(prepared.polynomial().coefficients(), &digits, None)?;
        let finest = settle(&mut digits, &polynomial);
        let formula = self.local_values(
            ["polynomial", "precision"],
            polynomial,
            End::Monic(prepared.lambda()),
        );
        self.report.formula("P", formula, String::new());
        self.local_series(["unit", "unit_precision", "U"], prepared.unit(), &digits)?;
        self.explain_bound(&prepared, finest)?;
        if self.request.factors.is_on() {
            self.zeros(&prepared, &digits, is_l_function)?;
        } else if let Some(Ok(partial)) = self.wants_polygons().then(|| prepared.factors_partly()) {
            self.polygons(partial.found.polygons(), VARIABLE);
        }
        Ok(())
    }

    fn zeros<R: Domain>(
        &mut self,
        prepared: &Preparation<R>,
        digits: &Digits<'_>,
        has_s: bool,
    ) -> Result<()> {
        let partial = prepared.factors_partly()?;
        self.list_factors("factors", &partial.found, digits, VARIABLE)?;
        if partial.doubt.is_some() {
            self.report.remark("the other factors of P are undecided");
        }
        self.list_roots(&partial.found, digits, !partial.may_hide_roots, has_s)?;
        self.polygons(partial.found.polygons(), VARIABLE);
        partial.whole().map(drop)
    }

    pub(super) fn divide<R: Domain>(&mut self, completion: &Completion<R>) -> Result<()> {
        let Some(divisor) = self.request.divisor.take() else {
            bail!(Domain, "a division needs a divisor")
        };
        let expression = &self.input.expression;
        let ours = expression.variable(completion)?;
        self.name_variable(ours);
        let mut g = self.local(expression, completion)?;
        let (mut f, is_inexact) =
            self.option("F", divisor, |task, f| match (f.variable(completion)?, ours) {
                (Some(theirs), Some(ours)) if theirs != ours => {
                    bail!(Domain, "it is in {theirs}, but G is in {ours}")
                }
                (theirs, ours) => {
                    task.name_variable(ours.or(theirs));
                    Ok((task.local(f, completion)?, f.is_inexact() || expression.is_inexact()))
                }
            })?;
        let prepared = self.preparation(&mut f)?;
        let division = division(&prepared, &mut g)?;
        self.report.rests_on(division.quotient().trust());
        let affords = |digits| affords(&prepared, &[&f.series, &g.series], digits);
        let prospect = Prospect { affords: &affords, ..Prospect::new(f.deepest.max(g.deepest)) };
        let mut digits = self.supported(&prepared, is_inexact.then_some(prospect))?;
        let remainder = self.approximate(division.remainder(), &digits, None)?;
        let finest = settle(&mut digits, &remainder);
        self.report.remark(format!("G = q * F + r   over {completion:?}\n"));
        self.report.add("lambda", count(prepared.lambda()));
        let quotient = self.local_series(
            ["quotient", "quotient_precision", "q"],
            division.quotient(),
            &digits,
        );
        let formula =
            self.local_values(["remainder", "remainder_precision"], remainder, End::Nothing);
        self.report.formula("r", formula, String::new());
        self.explain_bound(&prepared, finest)?;
        quotient
    }
}

/// The most digits among the main values, which later ones get if the input does not limit them.
fn settle<R: Domain>(digits: &mut Digits<'_>, values: &[Approximation<R>]) -> i64 {
    match digits {
        Digits::Asked(digits) => *digits,
        Digits::Supported(prospect) => {
            let finest =
                values.iter().map(Approximation::precision).max().unwrap_or(DEFAULT_DIGITS);
            *prospect.least.insert(finest)
        }
    }
}
