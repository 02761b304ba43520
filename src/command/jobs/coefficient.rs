//! `coefficient` and `equal`.

use super::{Task, elements};
use crate::algebra::ring::{Rationals, Ring};
use crate::command::datum::Datum;
use crate::command::report::{Formula, Line, VARIABLE};
use crate::command::request::naming;
use crate::command::rings::Printable;
use crate::engine::series::{PuiseuxSeries, Series, power_text};
use crate::error::{Error, ErrorKind, Result, error};
use crate::text::reading::{Extent, Reading};
use crate::text::{Expression, Readable};
use num_bigint::BigInt;
use num_rational::{BigRational, Ratio};
use num_traits::{ToPrimitive, Zero};

/// An O() term is looked for so far past the terms that were typed, before the size of an expansion is judged.
const NEARBY_TRUNCATION: usize = 256;

fn needs_expansion(reason: &Error) -> bool {
    matches!(reason.kind(), ErrorKind::Undecided | ErrorKind::Budget)
}

/// The reading with its finite sums written out, unless that is over a limit.
pub fn formula<R: Readable>(expression: &Expression, ring: &R) -> Result<Reading<R>> {
    match expression.read(ring, Extent::Formula) {
        Err(error) if error.kind() == ErrorKind::Limit => expression.read(ring, Extent::Puiseux),
        reading => reading,
    }
}

/// The place of an exponent among the terms that are stored, which may lie between two.
fn place<R: Ring>(f: &PuiseuxSeries<R>, exponent: &BigRational) -> BigRational {
    let offset = BigRational::new((*f.offset().numer()).into(), (*f.offset().denom()).into());
    (exponent - offset) * BigInt::from(f.ramification())
}

/// The lowest exponent of the difference of two series.
pub fn first_difference<R: Ring>(difference: &PuiseuxSeries<R>) -> Result<Option<Ratio<i64>>> {
    difference.valuation().map_err(|doubt| match doubt.kind() {
        ErrorKind::Precision => {
            error!(Precision, "undecided: the two agree as far as their terms are known; {doubt}")
        }
        _ => Error::new(
            doubt.kind(),
            doubt.to_string().replace("a series is zero", "the two are equal"),
        ),
    })
}

impl Task<'_> {
    /// A series with any exponents.
    pub(super) fn general<R: Printable>(
        &mut self,
        expression: &Expression,
        ring: &R,
    ) -> Result<PuiseuxSeries<R>> {
        self.name_variable(expression.variable(ring)?);
        let reading = formula(expression, ring)?;
        self.heed(&reading);
        Ok(reading.puiseux())
    }

    /// `original` gives the same series over Q, if there is one.
    fn term<R: Ring>(
        &mut self,
        f: &Series<R>,
        index: &BigInt,
        original: &dyn Fn() -> Option<Series<Rationals>>,
    ) -> Result<R::Element> {
        let reason = match f.skip_to(index, self.request.limits.size as f64) {
            Err(reason) if needs_expansion(&reason) => reason,
            outcome => return outcome,
        };
        if !f.ring().characteristic().is_zero()
            && let Some(original) = original()
        {
            match original.skip_to_in(f.ring(), index, self.request.limits.size as f64) {
                Err(stop) if stop.kind() == ErrorKind::Cancelled => return Err(stop),
                Err(_) => {}
                found => return found,
            }
        }
        let (count, reason) =
            (index.to_usize().unwrap_or(usize::MAX), reason.to_string().replace("undecided: ", ""));
        if f.shape().truncated {
            f.force(count.min(f.shape().given + NEARBY_TRUNCATION))?;
        }
        self.admit_size(
            &format!("the terms up to x^{}", crate::error::brief(index)),
            64.0 * count as f64,
            &reason,
        )?;
        self.admit_growth(f, count, "the series", &reason)?;
        self.report.because(|| format!("The series is expanded that far: {reason}."));
        f.coefficient(count)
    }

    /// The same for any exponent.
    pub(super) fn term_at<R: Ring>(
        &mut self,
        f: &PuiseuxSeries<R>,
        exponent: &BigRational,
        original: &dyn Fn() -> Option<Series<Rationals>>,
    ) -> Result<R::Element> {
        let index = place(f, exponent);
        f.series().verify()?;
        if index.is_integer() {
            return self.term(f.series(), index.numer(), original);
        }
        // That there is no such term may be among the things trusted. Reading past its place checks that.
        if !f.series().trust().is_empty() {
            self.term(f.series(), &index.ceil().to_integer(), original)?;
        }
        Ok(f.series().ring().zero())
    }

    pub(super) fn coefficient<R: Printable>(
        &mut self,
        expression: &Expression,
        ring: &R,
    ) -> Result<()> {
        let text = self
            .request
            .index
            .take()
            .ok_or_else(|| error!(Domain, "a coefficient needs an index"))?;
        let exponent = self.option("--index", text, |_, index| index.to_element(&Rationals))?;
        let f = self.general(expression, ring)?;
        let original = || expression.lifted(&f);
        let value = self.term_at(&f, &exponent, &original)?;
        self.over(ring);
        self.named_value("coefficient", "a", ring, value);
        if expression.is_exponential() && f.is_whole() && exponent.is_integer() {
            let ordinary = || Some(f.with(original()?).to_series().to_ordinary());
            let value = self.term(&f.to_series().to_ordinary(), exponent.numer(), &ordinary)?;
            self.named_value("term", "term", ring, value);
        }
        Ok(())
    }

    fn named_value<R: Printable>(
        &mut self,
        field: &'static str,
        name: &str,
        ring: &R,
        value: R::Element,
    ) {
        let values = elements(ring, vec![value]);
        self.report.add(field, values.0.datum(0));
        self.report.formula(name, Formula::Value(values, 0), String::new());
    }

    pub(super) fn equal<R: Printable>(
        &mut self,
        first: &Expression,
        second: &Expression,
        ring: &R,
    ) -> Result<()> {
        let other = self
            .general(second, ring)
            .and_then(|f| f.series().verify().map(|()| f))
            .map_err(|error| naming("B", &error))?;
        let lowest = first_difference(&(self.general(first, ring)? - other))?;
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
        let power = power_text(VARIABLE, exponent);
        self.report.remark(format!(
            "The two first differ in {}.",
            if power.is_empty() { "the constant term" } else { &power }
        ));
        self.report.lines.push(Line::Statement("first_difference", first.clone()));
        self.report.add("first_difference", first);
        Ok(())
    }
}
