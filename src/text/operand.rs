//! Formulas in values that a program holds. They mean what they would in a text, and meet the same limits.

use super::evaluate::values::reading::{Extent, Reading, Written};
use super::evaluate::values::sparse::{Size, Sparse};
use super::evaluate::values::value::{Algebra, Lazy, Value};
use super::resolve::plan::Plan;
use super::resolve::term::Term;
use super::{Limits, ToReadable};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::Ring;
use crate::curve::Center;
use crate::engine::series::{PuiseuxSeries, Series};
use crate::error::{Result, error};
use num_rational::BigRational;
use std::collections::BTreeMap;
use std::marker::PhantomData;
use std::sync::{Arc, Mutex, PoisonError};

/// Each operation copies a sum of terms, so a longer one than this becomes a series, which is shared.
const SPARSE_TERMS: usize = 1 << 12;

/// An operand or the result of a formula over the ring `R`.
#[derive(Clone)]
pub struct Operand<R: Ring = Dynamic>(Value, PhantomData<R>);

/// The terms of a sum by exponent, and the exponent of its O() term.
pub type Terms<'a> = (&'a BTreeMap<i64, Scalar>, Option<i64>);

fn algebra(ring: &impl ToReadable, limits: &Limits) -> Algebra {
    Algebra::at_origin(&ring.readable(), limits, Extent::Formula)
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

fn lazy(series: PuiseuxSeries<Dynamic>) -> Lazy {
    let height = series.series().size().map_or(0.0, |size| size.height);
    Lazy::new(series, Size { height, lowest: 0.0 })
}

impl<R: Ring> From<PuiseuxSeries<R>> for Operand<R> {
    fn from(series: PuiseuxSeries<R>) -> Operand<R> {
        Operand::of(Value::Lazy(lazy(series.erased())))
    }
}

impl<R: Ring> From<Reading<R>> for Operand<R> {
    fn from(reading: Reading<R>) -> Operand<R> {
        let (series, written) = (reading.puiseux().erased(), reading.written);
        Operand::of(match written.rest {
            Some(_) => Value::Lazy(Lazy { written, ..lazy(series) }),
            None => Value::Sparse(written.addends),
        })
    }
}

impl<R: Ring> Operand<R> {
    fn of(value: Value) -> Operand<R> {
        Operand(value, PhantomData)
    }

    /// A number that may be an exponent.
    pub fn number(q: BigRational) -> Operand<R> {
        Operand::of(Value::Number(q))
    }

    pub fn sum(ring: &impl ToReadable<Ring = R>, terms: Vec<(i64, R::Element)>) -> Operand<R> {
        let terms = terms.into_iter().map(|(n, c)| (n, Scalar::new(c))).collect();
        Operand::of(Value::Sparse(Sparse::new(ring.readable().ring(), terms, None)))
    }

    pub fn apply(
        ring: &impl ToReadable<Ring = R>,
        formula: &str,
        operands: Vec<Operand<R>>,
        center: Option<Center>,
        limits: &Limits,
    ) -> Result<Operand<R>> {
        let operands = operands.into_iter().map(|operand| operand.0).collect();
        Algebra { center, ..algebra(ring, limits) }
            .evaluate(&plan(formula)?, operands)
            .map(Operand::of)
    }

    /// The series, and the value to go on with.
    pub fn settled(
        self,
        ring: &impl ToReadable<Ring = R>,
        limits: &Limits,
    ) -> Result<(PuiseuxSeries<R>, Operand<R>)> {
        let (series, value) = settled(&algebra(ring, limits), self.0)?;
        Ok((series.typed(), Operand::of(value)))
    }

    /// The constant term.
    pub fn element(self, ring: &impl ToReadable<Ring = R>, limits: &Limits) -> Result<R::Element> {
        constant_term(&algebra(ring, limits), self.0).map(Scalar::take)
    }

    /// The power series, for work that may read all of it.
    pub fn whole(self, ring: &impl ToReadable<Ring = R>, limits: &Limits) -> Result<Reading<R>> {
        algebra(ring, limits).reading(self.0, Extent::Whole).map(Reading::typed)
    }

    pub fn terms(&self) -> Option<Terms<'_>> {
        if let Value::Sparse(sum) = &self.0 { Some((&sum.terms, sum.order)) } else { None }
    }

    /// The same over another ring, by one map for elements and one for series.
    pub fn image<S: Ring>(
        &self,
        ring: &S,
        of_element: &dyn Fn(&R::Element) -> Result<S::Element>,
        of_series: &dyn Fn(&Series<R>) -> Result<Series<S>>,
    ) -> Result<Operand<S>> {
        let of_element = |c: &Scalar| of_element(c.get()).map(Scalar::new);
        let of_series = |f: &Series<Dynamic>| Ok(of_series(&f.clone().typed())?.erased());
        image(&self.0, &Dynamic::new(ring), &of_element, &of_series).map(Operand::of)
    }
}

fn settled(algebra: &Algebra, value: Value) -> Result<(PuiseuxSeries<Dynamic>, Value)> {
    let value = algebra.in_ring(value)?;
    let is_short = matches!(&value, Value::Sparse(sum) if sum.terms.len() <= SPARSE_TERMS);
    let short = is_short.then(|| value.clone());
    let lazy = algebra.lazy(value)?;
    Ok((lazy.series.clone(), short.unwrap_or(Value::Lazy(lazy))))
}

fn constant_term(algebra: &Algebra, value: Value) -> Result<Scalar> {
    match algebra.element(&value)? {
        Some(element) => Ok(element),
        None => algebra.lazy(value)?.series.to_series().coefficient(0),
    }
}

fn image(
    value: &Value,
    ring: &Dynamic,
    of_element: &dyn Fn(&Scalar) -> Result<Scalar>,
    of_series: &dyn Fn(&Series<Dynamic>) -> Result<Series<Dynamic>>,
) -> Result<Value> {
    let of_sum = |sum: &Sparse| -> Result<Sparse> {
        let terms = sum.terms.iter().map(|(&n, c)| Ok((n, of_element(c)?)));
        Ok(Sparse::new(ring, terms.collect::<Result<_>>()?, sum.order))
    };
    Ok(match value {
        Value::Number(q) => Value::Number(q.clone()),
        Value::Sparse(sum) => Value::Sparse(of_sum(sum)?),
        Value::Lazy(Lazy { series, size, written }) => {
            let series = series.with(of_series(series.series())?);
            // A term outside the ring may cancel against the rest, so the sum counts as written that far.
            let written = match of_sum(&written.addends) {
                Ok(addends) => Written { addends, rest: written.rest },
                Err(_) => {
                    let last = written.addends.terms.keys().next_back().map(|last| last + 1);
                    Written { rest: written.rest.max(last), ..Written::within(&series) }
                }
            };
            Value::Lazy(Lazy { series, size: *size, written })
        }
    })
}
