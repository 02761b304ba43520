//! `equation` and `guess`.

use super::Task;
use crate::algebra::dynamic::Dynamic;
use crate::algebra::poly::PolyRing;
use crate::algebra::ring::Integers;
use crate::command::jobs::equation::{self, Equation, EquationKind, Relation};
use crate::command::jobs::size;
use crate::command::rings::NamedRing;
use crate::command::view::datum::{Datum, count};
use crate::command::view::elements;
use crate::command::view::report::{End, Formula, Line, VARIABLE};
use crate::engine::padic::Padic;
use crate::engine::series::Series;
use crate::error::{Error, ErrorKind, Result};
use crate::text::Expression;

impl Task<'_> {
    fn state(&mut self, field: &'static str, text: String, note: String) {
        self.report.add(field, Datum::Text(text.clone()));
        self.report.lines.push(Line::Equation { name: field, text, note });
    }

    /// Adds a relation that is proved.
    fn state_proved(&mut self, series: &Series<Dynamic>, relation: Relation) -> Result<()> {
        let Equation { relation, text, unknown, .. } =
            equation::write(series, relation, self.report.variable())?;
        match relation {
            Relation::Algebraic(polynomial) => {
                self.state("algebraic", text, format!("algebraic, of degree {}", polynomial.deg()));
                self.report.add("degree", count(polynomial.deg()));
                let polynomial = polynomial.over(PolyRing::new(series.ring().clone(), VARIABLE));
                self.report.lines.push(Line::GpFormula("polynomial", polynomial.format(unknown)));
            }
            Relation::Differential(equation) => {
                self.state(
                    "differential",
                    text,
                    format!("differential, of order {}", equation.order()),
                );
            }
            Relation::Recurrence(recurrence) => {
                self.state(
                    "recurrence",
                    text,
                    format!("recurrence, of order {}", recurrence.order()),
                );
            }
            Relation::Rational(..) => self.state("rational", text, "rational".into()),
        }
        Ok(())
    }

    /// Adds the equation of one kind, which is called `what`. If none is proved, it returns the reason.
    fn try_equation(
        &mut self,
        series: &Series<Dynamic>,
        kind: EquationKind,
        what: &str,
    ) -> Result<Option<Error>> {
        let doubt = match equation::derive(series, kind) {
            Err(doubt) if matches!(doubt.kind(), ErrorKind::Undecided | ErrorKind::Budget) => doubt,
            relation => return self.state_proved(series, relation?).map(|()| None),
        };
        let cause = doubt.to_string().replace("undecided: ", "");
        self.report.because(|| format!("No {what} is proved: {cause}."));
        if doubt.kind() == ErrorKind::Budget {
            self.report.warn(format!("no {what} was found, as {cause}"));
        }
        Ok(Some(doubt))
    }

    /// Only a series that has no equation at all is an error.
    pub(super) fn equation(&mut self, expression: &Expression, ring: &NamedRing) -> Result<()> {
        self.over(&ring.dynamic());
        let series = equation::to_derive_from(&self.read_formula(expression, ring)?)?;
        let not_algebraic =
            self.try_equation(&series, EquationKind::Algebraic, "polynomial equation")?;
        let not_holonomic =
            self.try_equation(&series, EquationKind::Differential, "differential equation")?;
        if not_holonomic.is_none() {
            self.state_proved(&series, equation::derive(&series, EquationKind::Recurrence)?)?;
        }
        self.report.because(|| {
            "Each equation is derived from the formula, and none is guessed from terms.".into()
        });
        not_algebraic.filter(|_| not_holonomic.is_some()).map_or(Ok(()), Err)
    }

    fn found(&mut self, kind: &str) {
        self.report.add("found", Datum::Text(kind.into()));
        self.report.lines.push(Line::Statement("found", Datum::Text(kind.into())));
    }

    pub(super) fn guess(&mut self, expression: &Expression, ring: &NamedRing) -> Result<()> {
        self.over(&ring.dynamic());
        let series = equation::power_series(&self.read_formula(expression, ring)?)?;
        let label = format!("input over {}", ring.name());
        self.memos().keep_series(&label, std::slice::from_ref(&series))?;
        let used = equation::sample(&series, self.request.sample.take().copied(), self.limits())?;
        let Some(guess) = equation::guess(&series, used, self.report.variable())? else {
            self.found("none");
            self.report.remark(format!("No equation was found that fits the {used} terms with some to spare. One may still exist."));
            return Ok(());
        };
        let kind = match guess.equation.relation {
            Relation::Rational(..) => "rational",
            Relation::Algebraic(_) => "algebraic",
            Relation::Differential(_) | Relation::Recurrence(_) => "holonomic",
        };
        self.found(kind);
        self.report.remark(format!(
            "A guess, and no proof: this fits the {used} terms, of which {} are spare.\n",
            guess.spare
        ));
        let label =
            format!("guess from {used} terms over {}: {}", ring.name(), guess.equation.text);
        self.memos().keep_series(&label, std::slice::from_ref(&guess.series))?;
        self.state("equation", guess.equation.text, kind.into());
        self.report.add("spare", count(guess.spare));
        size::admit_growth(
            self.limits(),
            &guess.series,
            self.terms(),
            "the series",
            "ask for fewer",
        )?;
        let coefficients = self.computed(&guess.series)?;
        self.report.formula("f", Formula::sum(&coefficients, End::Unknown), String::new());
        self.report.add("coefficients", Datum::Sequence(coefficients));
        Ok(())
    }

    pub(super) fn guess_number(&mut self) -> Result<()> {
        self.over_rationals_only("the polynomial of a p-adic number is guessed over Z only")?;
        let completion = self.completion(&Integers)?;
        let reading = NamedRing::Padic(completion).read_constant(&self.input.expression)?;
        self.warn_of(&reading.notes);
        let digits =
            self.request.digits.take().copied().unwrap_or(equation::sampled_digits(&reading));
        let degree = self.request.degree.take().copied().unwrap_or(equation::NUMBER_DEGREE);
        let number: Padic = reading.element()?.take();
        self.memos().keep_numbers("number", std::slice::from_ref(&number))?;
        let Some(guess) = equation::guess_number(&number, degree, digits, self.limits())? else {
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
        let coefficients = elements(&Integers, polynomial.coefficients().to_vec());
        self.report.formula("P", Formula::sum(&coefficients, End::Nothing), String::new());
        self.report.add("polynomial", Datum::Sequence(coefficients));
        Ok(())
    }
}
