//! `equation` and `guess`. Each equation is written with the initial terms that make it read back as the series.

use super::Task;
use super::expand::Terms;
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::{Integers, Internal, Ring, Table};
use crate::command::datum::{Datum, count};
use crate::command::report::{End, Formula, Line, VARIABLE};
use crate::command::rings::Printable;
use crate::engine::relation::minimal::branch_length;
use crate::engine::relation::{Allowance, Arithmetic, DifferentialEquation, Recurrence};
use crate::engine::series::Series;
use crate::error::{ErrorKind, Result};
use crate::guess::Relation;
use crate::text::Expression;
use num_traits::Zero;

/// Up to this many initial terms are written as values of derivatives, and no more than this many at all.
const DERIVATIVE_TERMS: usize = 3;
const MOST_INITIAL_TERMS: usize = 1 << 16;
/// What a guess is made from, unless the input or the request says: terms, terms with parameters, digits and the
/// highest degree.
const SAMPLED_TERMS: usize = 200;
const SAMPLED_POLYNOMIALS: usize = 48;
const SAMPLED_DIGITS: usize = 200;
const NUMBER_DEGREE: usize = 8;

/// The text of a polynomial, in brackets unless it is one number or name.
fn factor(text: String) -> String {
    if text.chars().all(char::is_alphanumeric) { text } else { format!("({text})") }
}

/// Writes the equations of one series.
pub struct Writer<'a, R: Ring> {
    pub series: &'a Series<R>,
    pub variable: String,
}

impl<R: Printable> Writer<'_, R> {
    /// The first of some names that has no other meaning.
    fn name(&self, choices: [&'static str; 3]) -> &'static str {
        let is_free =
            |name: &&str| *name != self.variable && self.series.ring().constant(name).is_none();
        choices.into_iter().find(is_free).unwrap_or(choices[0])
    }

    pub fn unknown(&self) -> &'static str {
        self.name(["y", "f", "A"])
    }

    pub fn sequence(&self) -> &'static str {
        self.name(["a", "u", "s"])
    }

    pub fn index(&self) -> &'static str {
        self.name(["n", "k", "m"])
    }

    /// The clauses for so many first terms of the unknown.
    fn conditions(&self, count: usize) -> Result<String> {
        let (ring, terms) = (
            self.series.ring(),
            self.series.coefficients(self.series.known_terms(count.min(MOST_INITIAL_TERMS))?)?,
        );
        if terms.len() > DERIVATIVE_TERMS || terms.len() > 1 && !ring.characteristic().is_zero() {
            return Ok(format!(
                ", starting [{}]",
                terms.iter().map(|c| ring.format(c)).collect::<Vec<_>>().join(", ")
            ));
        }
        let clause = |(k, c): (usize, &R::Element)| {
            format!(
                ", {}{}(0) = {}",
                self.unknown(),
                "'".repeat(k),
                ring.format(&ring.mul(c, &ring.int(k.max(1) as i64)))
            )
        };
        Ok(terms.iter().enumerate().map(clause).collect())
    }

    fn polynomial(&self, polynomial: &Poly<PolyRing<R>>, unknown: &str) -> String {
        polynomial
            .clone()
            .over(PolyRing::new(self.series.ring().clone(), &self.variable))
            .format(unknown)
    }

    pub fn rational(&self, parts: [&Poly<R>; 2]) -> String {
        parts.map(|part| factor(part.format(&self.variable))).join("/")
    }

    pub fn algebraic(&self, polynomial: &Poly<PolyRing<R>>) -> Result<String> {
        let count = branch_length(
            &Arithmetic::new(self.series.ring(), &Allowance::unlimited()),
            polynomial.coefficients(),
            self.series,
        )?;
        let left = self.polynomial(polynomial, &format!("{}({})", self.unknown(), self.variable));
        Ok(format!("{left} = 0{}", self.conditions(count)?))
    }

    pub fn differential(&self, equation: &DifferentialEquation<R>) -> Result<String> {
        Ok(equation.format(self.unknown(), &self.variable)
            + &self.conditions(equation.steps().regular_from()?)?)
    }

    pub fn recurrence(&self, recurrence: &Recurrence<R>) -> Result<String> {
        let (ring, name) = (self.series.ring(), self.sequence());
        let count =
            recurrence.determining_terms()?.max(recurrence.order()).clamp(1, MOST_INITIAL_TERMS);
        let terms = self.series.coefficients(self.series.known_terms(count)?)?;
        let clauses =
            terms.iter().enumerate().map(|(n, c)| format!(", {name}({n}) = {}", ring.format(c)));
        Ok(recurrence.format(name, self.index()) + &clauses.collect::<String>())
    }
}

impl Task<'_> {
    fn power_series<R: Printable>(
        &mut self,
        expression: &Expression,
        ring: &R,
    ) -> Result<Series<R>> {
        self.over(ring);
        let f = self.general(expression, ring)?;
        if !f.is_whole() {
            // A fractional exponent among the typed terms is a fault at once.
            f.to_series().inspect(f.series().shape().given + 1, &|_, _| Ok(()))?;
        }
        Ok(f.to_series())
    }

    fn state(&mut self, field: &'static str, text: String, note: String) {
        self.report.add(field, Datum::Text(text.clone()));
        self.report.lines.push(Line::Equation { name: field, text, note });
    }

    /// What was derived, if it was. Only a series that has no equation at all is an error.
    fn derived<T>(
        &mut self,
        what: &str,
        outcome: Result<T>,
        first_doubt: &mut Option<crate::Error>,
    ) -> Result<Option<T>> {
        match outcome {
            Err(doubt) if matches!(doubt.kind(), ErrorKind::Undecided | ErrorKind::Budget) => {
                self.report.because(|| {
                    format!(
                        "No {what} is proved: {}.",
                        doubt.to_string().replace("undecided: ", "")
                    )
                });
                if doubt.kind() == ErrorKind::Budget {
                    let cause = doubt.to_string().replace("undecided: ", "");
                    self.report.warn(format!("no {what} was found, as {cause}"));
                }
                first_doubt.get_or_insert(doubt);
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    pub(super) fn equation<R: Printable>(
        &mut self,
        expression: &Expression,
        ring: &R,
    ) -> Result<()> {
        let (series, mut doubt) = (self.power_series(expression, ring)?, None);
        series.known_terms(16)?;
        let writer = Writer { series: &series, variable: self.report.variable().into() };
        if let Some(polynomial) =
            self.derived("polynomial equation", series.minimal_polynomial(), &mut doubt)?
        {
            self.state(
                "algebraic",
                writer.algebraic(&polynomial)?,
                format!("algebraic, of degree {}", polynomial.deg()),
            );
            self.report.add("degree", count(polynomial.deg()));
            let text =
                polynomial.over(PolyRing::new(ring.clone(), VARIABLE)).format(writer.unknown());
            self.report.lines.push(Line::GpFormula("polynomial", text));
        }
        if let Some(equation) =
            self.derived("differential equation", series.differential_equation(), &mut doubt)?
        {
            self.state(
                "differential",
                writer.differential(&equation)?,
                format!("differential, of order {}", equation.order()),
            );
            let recurrence = series.recurrence()?;
            self.state(
                "recurrence",
                writer.recurrence(&recurrence)?,
                format!("recurrence, of order {}", recurrence.order()),
            );
        }
        self.report.because(|| {
            "Each equation is derived from the formula, and none is guessed from terms.".into()
        });
        doubt.filter(|_| !self.report.has_content()).map_or(Ok(()), Err)
    }

    fn found(&mut self, kind: &str) {
        self.report.add("found", Datum::Text(kind.into()));
        self.report.lines.push(Line::Statement("found", Datum::Text(kind.into())));
    }

    /// The number of terms to guess from.
    pub(super) fn sample<R: Ring>(&self, series: &Series<R>) -> Result<usize> {
        let ring = series.ring();
        let most = self.request.sample.take().copied().unwrap_or(if series.shape().truncated {
            series.shape().given.max(1 << 16)
        } else if ring.is_finite() || ring.table(Internal).to_rational(&ring.one()).is_some() {
            SAMPLED_TERMS
        } else {
            SAMPLED_POLYNOMIALS
        });
        self.admit_growth(
            series,
            if series.shape().truncated { 0 } else { most },
            "the series",
            "ask for a smaller sample",
        )?;
        series.known_terms(most)
    }

    pub(super) fn guess<R: Printable>(&mut self, expression: &Expression, ring: &R) -> Result<()> {
        let series = self.power_series(expression, ring)?;
        let used = self.sample(&series)?;
        let Some(guess) = series.guess(used)? else {
            self.found("none");
            self.report.remark(format!("No equation was found that fits the {used} terms with some to spare. One may still exist."));
            return Ok(());
        };
        let (writer, spare) = (
            Writer { series: guess.series(), variable: self.report.variable().into() },
            guess.spare(),
        );
        let (kind, text) = match guess.relation() {
            Relation::Rational(above, below) => ("rational", writer.rational([above, below])),
            Relation::Algebraic(polynomial) => ("algebraic", writer.algebraic(polynomial)?),
            Relation::Holonomic(recurrence) => ("holonomic", writer.recurrence(recurrence)?),
        };
        self.found(kind);
        self.report.remark(format!(
            "A guess, and no proof: this fits the {used} terms, of which {spare} are spare.\n"
        ));
        self.state("equation", text, kind.into());
        self.report.add("spare", count(spare));
        self.admit_growth(guess.series(), self.terms(), "the series", "ask for fewer")?;
        let coefficients = Terms::computed(guess.series(), self.compute(guess.series())?);
        self.report.formula("f", Formula::sum(&coefficients, End::Unknown), String::new());
        self.report.add("coefficients", Datum::Sequence(coefficients));
        Ok(())
    }

    pub(super) fn guess_number(&mut self) -> Result<()> {
        self.over_rationals_only("the polynomial of a p-adic number is guessed over Z only")?;
        let completion = self.completion(&Integers)?;
        let reading = self.input.expression.read_constant(&completion)?;
        self.warn_of(&reading.notes);
        let digits = self
            .request
            .digits
            .take()
            .copied()
            .unwrap_or(SAMPLED_DIGITS.max(reading.deepest as usize));
        let degree = self.request.degree.take().copied().unwrap_or(NUMBER_DEGREE);
        self.admit_digits(&completion, degree + 1, digits as i64)?;
        let Some(guess) = reading.element()?.guess(degree, digits)? else {
            self.found("none");
            self.report.remark(format!("No polynomial of degree up to {degree} was found that fits the digits with some to spare. One may still exist."));
            return Ok(());
        };
        let (polynomial, spare) = (guess.polynomial(), guess.spare());
        self.found(if polynomial.deg() == 1 { "rational" } else { "algebraic" });
        self.report.remark(format!(
            "A guess, and no proof: this fits the digits, of which {spare} are spare.\n"
        ));
        self.report.add("equation", Datum::Text(polynomial.to_string()));
        self.report.add("spare", count(spare));
        let coefficients = super::elements(&Integers, polynomial.coefficients().to_vec());
        self.report.formula("P", Formula::sum(&coefficients, End::Nothing), String::new());
        self.report.add("polynomial", Datum::Sequence(coefficients));
        Ok(())
    }
}
