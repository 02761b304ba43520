//! Requests whose answer is a lazy value for a program to keep, where a report would have only its first terms.

use super::Request;
use super::task::Task;
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::Table;
use crate::command::jobs::curve_field::{AnyCurveField, CurveField};
use crate::command::jobs::solutions::Found;
use crate::command::jobs::values::{NamedSeries, Variable};
use crate::command::jobs::{plane, read};
use crate::command::rings::{Construction, NamedRing, with_completion};
use crate::command::view::report::Report;
use crate::curve::{Center, Projective, Puiseux};
use crate::engine::relation::unless_stopped;
use crate::engine::series::PuiseuxSeries;
use crate::error::{Result, bail};
use crate::text::Expression;
use crate::text::reading::{Extent, Reading};

/// So many terms decide whether a parameter is divided by.
const PROBED_TERMS: usize = 10;
const PROBED_FORMS: usize = 4;

/// A value, with what the caller should be told.
pub struct Noted<T> {
    pub value: T,
    pub warnings: Vec<String>,
    /// What it rests on that is neither proved nor asserted.
    pub trusted: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Reader {
    Plain,
    Verifying,
    Dirichlet,
}

/// The most digits that an O(p^k) in a text gives; 0 if the text is exact.
fn given_digits(expression: &Expression, reading: &Reading<Dynamic>) -> u64 {
    if expression.is_inexact() { reading.deepest } else { 0 }
}

impl Task<'_> {
    /// The series and its given digits, from the attempt to read it as a whole power series.
    fn keep(
        &mut self,
        expression: &Expression,
        ring: &NamedRing,
        center: &Center,
        whole: Result<Reading<Dynamic>>,
    ) -> Result<(NamedSeries, u64)> {
        let reading = self.lowered(read::to_keep(expression, ring, whole)?);
        self.heed(&reading);
        let (name, digits) =
            (read::variable(expression, ring, &reading)?, given_digits(expression, &reading));
        self.name_variable(name);
        let variable = Variable::new(name, center);
        let ring = &NamedRing::of(reading.series.ring());
        let series =
            NamedSeries::of_operand(ring, reading.into(), &variable, &self.request.limits)?;
        Ok((series.read_from(expression), digits))
    }

    /// The same for a series in several variables.
    fn keep_several(&mut self, named: Option<&NamedRing>) -> Result<(NamedSeries, u64)> {
        let keep = |task: &mut Task<'_>, expression: &Expression, base: &NamedRing| {
            let reading = task.read_several(expression, &task.forms(&base.normal_form())?)?;
            let f = &reading.series;
            f.verify()?;
            if named != Some(&base.normal_form()) && !base.dynamic().parameters().is_empty() {
                f.known_terms(PROBED_FORMS)?;
            }
            let (ring, digits) = (NamedRing::of(f.ring()), given_digits(expression, &reading));
            // A pole or a fractional exponent has been seen not to be there, or shows as a fault.
            let operand = if reading.general.is_some() {
                PuiseuxSeries::from(reading.series).into()
            } else {
                reading.into()
            };
            Ok((
                NamedSeries::of_operand(
                    &ring,
                    operand,
                    &Variable::default(),
                    &task.request.limits,
                )?,
                digits,
            ))
        };
        match named {
            Some(field) if field.is_complete() => keep(self, &self.input.expression, field),
            _ => self.with_parameters(
                named.map(NamedRing::for_commands).transpose()?,
                &|task, texts, ring, _| keep(task, &texts[0], ring),
            ),
        }
    }

    fn keep_over_completion(&mut self, field: &NamedRing) -> Result<(NamedSeries, u64)> {
        let center = self.center()?;
        let expression = self.input.expression.clone().with_center(center.clone());
        let whole = with_completion!(field, |field| read::over_completion(&expression, field));
        self.keep(&expression, field, &center, whole)
    }

    /// A fault that the logarithm of the variable would mend must show at once. Any other may wait for a read.
    fn keep_over_exact(&mut self, named: Option<&NamedRing>) -> Result<(NamedSeries, u64)> {
        if self.input.expression.may_have_logarithms() {
            let before = self.report.clone();
            if let Some(kept) = unless_stopped(self.keep_as(named, Reader::Verifying))? {
                return Ok(kept);
            }
            *self.report = before;
        }
        self.keep_as(named, Reader::Plain)
    }

    fn keep_as(&mut self, named: Option<&NamedRing>, reader: Reader) -> Result<(NamedSeries, u64)> {
        let base = named.map(NamedRing::for_commands).transpose()?;
        self.with_parameters(base, &|task, texts, ring, center| {
            let ring = ring.normal_form();
            let text = if reader == Reader::Dirichlet { &texts[0].as_dirichlet() } else { &texts[0] };
            let (f, digits) = task.keep(text, &ring, center, ring.read(text, Extent::Whole))?;
            if reader == Reader::Verifying {
                f.puiseux().series().verify()?;
            }
            // A division by a parameter must fail here, so that the text is read again over the fractions.
            if !ring.dynamic().parameters().is_empty() && named != Some(&ring) && !matches!(&ring, NamedRing::Compound(own) if matches!(own.construction(), Construction::Fractions(_))) {
                f.puiseux().series().known_terms(PROBED_TERMS)?;
            }
            Ok((f, digits))
        })
    }
}

impl Request {
    /// Reads a text and does some work on it. What a report would assume is an error here.
    fn on_text<T>(
        &self,
        text: &str,
        work: impl FnOnce(&mut Task<'_>) -> Result<T>,
    ) -> Result<Noted<T>> {
        let (input, mut report) = (self.read(text)?, Report::default());
        self.take_for(&input.expression);
        let value = work(&mut Task::new(self, &input, &mut report))?;
        self.account_for_options(&mut report, true)?;
        report.caveat().cloned().map_or(Ok(()), Err)?;
        let warnings = [input.warnings(), report.warnings()].concat();
        Ok(Noted { value, warnings, trusted: report.trusted() })
    }

    /// The series of a text, and the most digits that an O(p^k) in it gives. An exact ring gains the text's parameters.
    pub(in crate::command) fn series(
        &self,
        text: &str,
        ring: Option<&NamedRing>,
    ) -> Result<Noted<(NamedSeries, u64)>> {
        self.on_text(text, |task| match ring {
            _ if self.variables.peek().is_some() => task.keep_several(ring),
            Some(field) if field.is_complete() => task.keep_over_completion(field),
            _ => task.keep_over_exact(ring),
        })
    }

    /// The same for the coefficients of a Dirichlet series.
    pub(in crate::command) fn dirichlet(
        &self,
        text: &str,
        ring: Option<&NamedRing>,
    ) -> Result<Noted<(NamedSeries, u64)>> {
        self.on_text(text, |task| task.keep_as(ring, Reader::Dirichlet))
    }

    /// Frobenius's basis, and what it is in powers of.
    pub(in crate::command) fn basis(&self, text: &str) -> Result<Noted<(Vec<Found>, Variable)>> {
        const LOCAL: &str = "T";
        self.on_text(text, |task| {
            let (all, center) = task.basis(Some(LOCAL))?;
            let about = |center| Variable::new(Some(task.report.variable()), &center);
            Ok((all, center.map_or(Variable::named(Some(LOCAL)), about)))
        })
    }

    /// The same for an element.
    pub(in crate::command) fn element(
        &self,
        text: &str,
        ring: &NamedRing,
    ) -> Result<Noted<(Scalar, u64)>> {
        self.on_text(text, |task| {
            let expression = &task.input.expression;
            let reading = ring.read_constant(expression)?;
            task.heed(&reading);
            Ok((reading.element()?, given_digits(expression, &reading)))
        })
    }

    /// The field of a curve.
    pub(in crate::command) fn curve_field(&self) -> Result<AnyCurveField> {
        AnyCurveField::of(self.ring.take(), &[])
    }

    /// The Puiseux expansions of a curve, and what they are in powers of.
    pub(in crate::command) fn expansions<K: CurveField>(
        &self,
        text: &str,
        field: &K,
    ) -> Result<Noted<(Puiseux<K>, Variable)>> {
        self.on_text(text, |task| {
            let (center, [x, y]) = (task.center()?, task.plane_names(field)?);
            Ok((task.expansions(field, y, &center)?, Variable::new(Some(x), &center)))
        })
    }

    /// A projective curve, and the report on its singular points.
    pub(in crate::command) fn singular_points<K: CurveField>(
        &self,
        text: &str,
        field: &K,
    ) -> Result<Noted<(Projective<K>, Report)>> {
        self.on_text(text, |task| {
            task.plane_names(field)?;
            let Some(curve) = plane::algebraic(&task.input.expression, field)? else {
                bail!(
                    Domain,
                    "only a polynomial has all its singular points found, and not a series"
                )
            };
            Ok((task.all_points(&curve)?, task.report.clone()))
        })
    }
}
