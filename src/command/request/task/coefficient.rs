//! `coefficient` and `equal`.

use super::Task;
use crate::algebra::dynamic::Dynamic;
use crate::algebra::ring::Rationals;
use crate::command::jobs::coefficient::{self, Coefficient};
use crate::command::jobs::read;
use crate::command::request::naming;
use crate::command::rings::NamedRing;
use crate::command::view::datum::Datum;
use crate::command::view::elements;
use crate::command::view::report::{Formula, Line, VARIABLE};
use crate::engine::dirichlet::dirichlet_power;
use crate::engine::series::{PuiseuxSeries, power_text};
use crate::error::{Result, bail};
use crate::text::Expression;

impl Task<'_> {
    /// A series with any exponents, whose formula is wanted.
    pub(super) fn read_formula(
        &mut self,
        expression: &Expression,
        ring: &NamedRing,
    ) -> Result<PuiseuxSeries<Dynamic>> {
        self.name_variable(expression.variable_over(&ring.readable())?);
        let reading = self.lowered(read::formula(expression, ring)?);
        self.heed(&reading);
        Ok(reading.puiseux())
    }

    pub(super) fn coefficient(&mut self, expression: &Expression, ring: &NamedRing) -> Result<()> {
        let Some(text) = self.request.index.take() else {
            bail!(Domain, "a coefficient needs an index")
        };
        let exponent = self.option("--index", text, |_, index| index.to_element(&Rationals))?;
        if expression.is_dirichlet() && !(exponent.is_integer() && exponent > num_traits::zero()) {
            bail!(Domain, "--index: the coefficients of a Dirichlet series are counted from 1");
        }
        let f = self.read_formula(expression, ring)?;
        let found = coefficient::at(&f, &exponent, Some(expression), self.limits(), self.memos())?;
        let ring = f.series().ring();
        self.over(ring);
        self.state_coefficient("coefficient", "a", ring, found);
        if expression.is_exponential() && f.is_whole() && exponent.is_integer() {
            let found = coefficient::of_sequence(
                &f,
                exponent.numer(),
                expression,
                self.limits(),
                self.memos(),
            )?;
            self.state_coefficient("term", "term", ring, found);
        }
        Ok(())
    }

    fn state_coefficient(
        &mut self,
        field: &'static str,
        name: &str,
        ring: &Dynamic,
        found: Coefficient,
    ) {
        if let Some(reason) = found.why_expanded {
            self.report.because(|| format!("The series is expanded that far: {reason}."));
        }
        let values = elements(ring, vec![found.value]);
        self.report.add(field, values.0.datum(0));
        self.report.formula(name, Formula::Value(values, 0), String::new());
    }

    pub(super) fn equal(
        &mut self,
        first: &Expression,
        second: &Expression,
        ring: &NamedRing,
    ) -> Result<()> {
        let is_dirichlet = first.is_dirichlet();
        let other = self
            .read_formula(second, ring)
            .and_then(|f| f.series().verify().map(|()| f))
            .map_err(|error| naming("B", &error))?;
        let lowest = coefficient::first_difference(&(self.read_formula(first, ring)? - other))?;
        self.report.add("equal", Datum::Bool(lowest.is_none()));
        self.report.lines.push(Line::Statement("equal", Datum::Bool(lowest.is_none())));
        let Some(exponent) = lowest else {
            self.report.remark(format!("The two are equal over {}.", ring.name()));
            self.report.because(|| "Their difference has an equation that bounds the index of its lowest term, and has no term up to there.".into());
            return Ok(());
        };
        let first = if exponent.is_integer() {
            Datum::Count(exponent.to_integer())
        } else {
            Datum::Text(exponent.to_string())
        };
        let power = match is_dirichlet {
            true => dirichlet_power(exponent.to_integer() as usize, VARIABLE),
            false => power_text(VARIABLE, exponent),
        };
        self.report.remark(format!(
            "The two first differ in {}.",
            if power.is_empty() { "the constant term" } else { &power }
        ));
        self.report.lines.push(Line::Statement("first_difference", first.clone()));
        self.report.add("first_difference", first);
        Ok(())
    }
}
