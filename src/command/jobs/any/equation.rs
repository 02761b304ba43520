//! The equations of a series, proved or guessed.

use super::super::equation::Writer;
use super::ring::{Base, Carrier, with_ring};
use super::series::{AnySeries, Variable};
use super::show::shown;
use super::value::{Value, record};
use super::{Call, Command};
use crate::algebra::poly::{Poly, PolyRing};
use crate::command::rings::Printable;
use crate::engine::relation::Recurrence;
use crate::engine::series::Series;
use crate::error::{Result, bail};
use crate::guess::Relation;

/// Evaluates the body with the power series, unless its ring is a completion.
macro_rules! with_exact {
    ($f:expr, |$series:ident| $body:expr) => {
        with_ring!($f.ring(), [Integers Rationals Words Other], |ring| {
            let $series = &$f.laurent(ring).to_series();
            $body
        }, bail!(Domain, "equations need a ring of exact values, and not {}", $f.ring().name()))
    };
}

struct Describer<'a, R: Carrier> {
    any: &'a AnySeries,
    writer: Writer<'a, R>,
}

impl<'a, R: Carrier + Printable> Describer<'a, R> {
    fn new(any: &'a AnySeries, series: &'a Series<R>) -> Self {
        let variable = any.variable();
        // An equation is in the local parameter, which needs a name of its own.
        let name = if variable.center.is_some() { "T" } else { variable.name() };
        Describer { any, writer: Writer { series, variable: name.into() } }
    }

    fn equation(
        &self,
        kind: &str,
        text: String,
        coefficients: &[Poly<R>],
        right: Option<&Poly<R>>,
        start: usize,
    ) -> Value {
        let name = if kind == "recurrence" { self.writer.index() } else { &self.writer.variable };
        let variable = Variable { name: Some(name.into()), center: None };
        let polynomial = |f: &Poly<R>| AnySeries::new(Series::from(f.clone()).into(), &variable);
        record! {
            kind: kind,
            shown: shown(text, None),
            unknown: if kind == "recurrence" { self.writer.sequence() } else { self.writer.unknown() },
            coefficients: Value::from_iter(coefficients.iter().map(polynomial)),
            right_side: polynomial(right.unwrap_or(&Poly::zero(self.writer.series.ring().clone()))),
            start: start,
            solution: self.any.like(self.writer.series.clone()),
        }
    }

    fn algebraic(&self, polynomial: &Poly<PolyRing<R>>) -> Result<Value> {
        Ok(self.equation(
            "algebraic",
            self.writer.algebraic(polynomial)?,
            polynomial.coefficients(),
            None,
            0,
        ))
    }

    fn recurrence(&self, recurrence: &Recurrence<R>) -> Result<Value> {
        Ok(self.equation(
            "recurrence",
            self.writer.recurrence(recurrence)?,
            recurrence.coefficients(),
            None,
            recurrence.start(),
        ))
    }

    fn prove(&self, kind: &str) -> Result<Value> {
        let series = self.writer.series;
        match kind {
            "algebraic" => self.algebraic(&series.minimal_polynomial()?),
            "recurrence" => self.recurrence(&series.recurrence()?),
            _ => {
                let equation = series.differential_equation()?;
                Ok(self.equation(
                    kind,
                    self.writer.differential(&equation)?,
                    equation.coefficients(),
                    Some(equation.right_side()),
                    0,
                ))
            }
        }
    }

    fn guessed(&self, relation: &Relation<R>) -> Result<Value> {
        match relation {
            Relation::Rational(above, below) => Ok(self.equation(
                "rational",
                self.writer.rational([above, below]),
                &[-above, below.clone()],
                None,
                0,
            )),
            Relation::Algebraic(polynomial) => self.algebraic(polynomial),
            Relation::Holonomic(recurrence) => self.recurrence(recurrence),
        }
    }
}

pub fn prove(f: &AnySeries, kind: &str) -> Result<Value> {
    with_exact!(f, |series| Describer::new(f, series).prove(kind))
}

pub fn guess(call: &Call, f: &AnySeries, sample: &Value) -> Result<Value> {
    let sample = sample.chosen().map(Value::size).transpose()?;
    let request = sample
        .into_iter()
        .fold(call.request(Command::Guess), |request, terms| request.with_sample(terms));
    with_exact!(f, |series| {
        let Some(guess) = series.guess(call.task(&request, |task| task.sample(series))?)? else {
            return Ok(Value::None);
        };
        Ok(
            record!(equation: Describer::new(f, guess.series()).guessed(guess.relation())?, spare: guess.spare()),
        )
    })
}
