//! Formulas in values that a program holds. They mean what they would in a text, and meet the same limits.

use super::evaluate::scope::evaluate_at;
use super::evaluate::values::reading::{Extent, Reading, Typed};
use super::evaluate::values::sparse::{Size, Sparse};
use super::evaluate::values::value::{Algebra, Lazy, Value};
use super::resolve::plan::Plan;
use super::resolve::term::Term;
use super::{Limits, Readable};
use crate::algebra::ring::Ring;
use crate::curve::Center;
use crate::engine::series::{PuiseuxSeries, Series};
use crate::error::{Result, error};
use num_rational::BigRational;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

/// Each operation copies a sum of terms, so a longer one than this becomes a series, which is shared.
const SPARSE_TERMS: usize = 1 << 12;

/// An operand or a result.
#[derive(Clone)]
pub struct Given<R: Ring>(Value<R>);

/// The terms of a sum by exponent, and the exponent of its O() term.
pub type Terms<'a, E> = (&'a BTreeMap<i64, E>, Option<i64>);

fn algebra<R: Ring>(ring: &R, limits: &Limits) -> Algebra<R> {
    Algebra {
        ring: ring.clone(),
        limits: *limits,
        center: None,
        root_rule: None,
        divisor_rule: None,
        extent: Extent::Formula,
        trace: Arc::default(),
    }
}

/// A formula is written as in the table of functions: `u v: u + v`.
fn plan(formula: &str) -> Result<Arc<Plan>> {
    static PLANS: Mutex<BTreeMap<String, Arc<Plan>>> = Mutex::new(BTreeMap::new());
    let plans = || PLANS.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(plan) = plans().get(formula) {
        return Ok(Arc::clone(plan));
    }
    let (names, text) =
        formula.split_once(':').ok_or_else(|| error!(Syntax, "a formula starts with its names"))?;
    let plan = Arc::new(Plan::of_term(Term::built_in(names, text)?));
    plans().insert(formula.into(), Arc::clone(&plan));
    Ok(plan)
}

impl<R: Ring> From<PuiseuxSeries<R>> for Given<R> {
    fn from(series: PuiseuxSeries<R>) -> Given<R> {
        let height = series.series().size().map_or(0.0, |size| size.height);
        Given(Value::Lazy(Lazy::new(series, Size { height, lowest: 0.0 })))
    }
}

impl<R: Ring> From<Reading<R>> for Given<R> {
    fn from(reading: Reading<R>) -> Given<R> {
        match Given::from(reading.puiseux()).0 {
            Value::Lazy(lazy) if reading.typed.rest.is_some() => {
                Given(Value::Lazy(Lazy { typed: reading.typed, ..lazy }))
            }
            _ => Given(Value::Sparse(reading.typed.addends)),
        }
    }
}

impl<R: Readable> Given<R> {
    /// A number that may be an exponent.
    pub fn number(q: BigRational) -> Given<R> {
        Given(Value::Number(q))
    }

    pub fn sum(ring: &R, terms: Vec<(i64, R::Element)>) -> Given<R> {
        Given(Value::Sparse(Sparse::new(ring, terms, None)))
    }

    pub fn apply(
        ring: &R,
        formula: &str,
        operands: Vec<Given<R>>,
        center: Option<Center>,
        limits: &Limits,
    ) -> Result<Given<R>> {
        let operands = operands.into_iter().map(|operand| operand.0).collect();
        evaluate_at(Algebra { center, ..algebra(ring, limits) }, &plan(formula)?, operands)
            .map(Given)
    }

    /// The series, and the value to go on with.
    pub fn settled(self, ring: &R, limits: &Limits) -> Result<(PuiseuxSeries<R>, Given<R>)> {
        let algebra = algebra(ring, limits);
        let value = algebra.in_ring(self.0)?;
        let short = Some(&value)
            .filter(|value| matches!(value, Value::Sparse(sum) if sum.terms.len() <= SPARSE_TERMS))
            .cloned();
        let lazy = algebra.lazy(value)?;
        Ok((lazy.series.clone(), Given(short.unwrap_or(Value::Lazy(lazy)))))
    }

    /// The constant term.
    pub fn element(self, ring: &R, limits: &Limits) -> Result<R::Element> {
        let algebra = algebra(ring, limits);
        match algebra.element(&self.0)? {
            Some(element) => Ok(element),
            None => algebra.lazy(self.0)?.series.to_series().coefficient(0),
        }
    }

    /// The power series, for work that may read all of it.
    pub fn whole(self, ring: &R, limits: &Limits) -> Result<Reading<R>> {
        algebra(ring, limits).reading(self.0, Extent::Whole)
    }

    pub fn terms(&self) -> Option<Terms<'_, R::Element>> {
        if let Value::Sparse(sum) = &self.0 { Some((&sum.terms, sum.order)) } else { None }
    }

    /// The same over another ring, by one map for elements and one for series.
    pub fn image<S: Ring>(
        &self,
        ring: &S,
        of_element: &dyn Fn(&R::Element) -> Result<S::Element>,
        of_series: &dyn Fn(&Series<R>) -> Result<Series<S>>,
    ) -> Result<Given<S>> {
        let of_sum = |sum: &Sparse<R>| -> Result<Sparse<S>> {
            let terms = sum.terms.iter().map(|(&n, c)| Ok((n, of_element(c)?)));
            Ok(Sparse::new(ring, terms.collect::<Result<_>>()?, sum.order))
        };
        Ok(Given(match &self.0 {
            Value::Number(q) => Value::Number(q.clone()),
            Value::Sparse(sum) => Value::Sparse(of_sum(sum)?),
            Value::Lazy(Lazy { series, size, typed }) => {
                let series = series.with(of_series(series.series())?);
                // A term outside the ring may cancel against the rest, so the sum counts as typed that far.
                let typed = match of_sum(&typed.addends) {
                    Ok(addends) => Typed { addends, rest: typed.rest },
                    Err(_) => {
                        let last = typed.addends.terms.keys().next_back().map(|last| last + 1);
                        Typed { rest: typed.rest.max(last), ..Typed::within(&series) }
                    }
                };
                Value::Lazy(Lazy { series, size: *size, typed })
            }
        }))
    }
}
