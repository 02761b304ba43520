//! Formulas in values that a program holds. They mean what they would in a text, and meet the same limits.

use super::evaluate::values::reading::{Extent, Reading, Written};
use super::evaluate::values::sparse::{Size, Sparse};
use super::evaluate::values::value::{Algebra, Lazy, Value};
use super::resolve::plan::Plan;
use super::resolve::term::Term;
use super::{Limits, ReadableRing};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::curve::Center;
use crate::engine::series::{PuiseuxSeries, Series};
use crate::error::{Result, error};
use num_rational::BigRational;
use std::collections::BTreeMap;

use std::sync::{Arc, Mutex, PoisonError};

/// Each operation copies a sum of terms, so a longer one than this becomes a series, which is shared.
const SPARSE_TERMS: usize = 1 << 12;

/// An operand or the result of a formula.
#[derive(Clone)]
pub struct Operand(Value);

/// The terms of a sum by exponent, and the exponent of its O() term.
pub type Terms<'a> = (&'a BTreeMap<i64, Scalar>, Option<i64>);

fn algebra(ring: &ReadableRing, limits: &Limits) -> Algebra {
    Algebra::at_origin(ring, limits, Extent::Formula)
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

impl From<PuiseuxSeries<Dynamic>> for Operand {
    fn from(series: PuiseuxSeries<Dynamic>) -> Operand {
        Operand(Value::Lazy(lazy(series)))
    }
}

impl From<Reading> for Operand {
    fn from(reading: Reading) -> Operand {
        let (series, written) = (reading.puiseux(), reading.written);
        Operand(match written.rest {
            Some(_) => Value::Lazy(Lazy { written, ..lazy(series) }),
            None => Value::Sparse(written.addends),
        })
    }
}

impl Operand {
    /// A number that may be an exponent.
    pub fn number(q: BigRational) -> Operand {
        Operand(Value::Number(q))
    }

    pub fn sum(ring: &ReadableRing, terms: Vec<(i64, Scalar)>) -> Operand {
        Operand::of_terms(ring, terms, None)
    }

    /// The inverse of [`Operand::terms`].
    pub fn of_terms(ring: &ReadableRing, terms: Vec<(i64, Scalar)>, order: Option<i64>) -> Operand {
        Operand(Value::Sparse(Sparse::new(ring.ring(), terms, order)))
    }

    pub fn apply(
        ring: &ReadableRing,
        formula: &str,
        operands: Vec<Operand>,
        center: Option<Center>,
        limits: &Limits,
    ) -> Result<Operand> {
        let operands = operands.into_iter().map(|operand| operand.0).collect();
        Algebra { center, ..algebra(ring, limits) }.evaluate(&plan(formula)?, operands).map(Operand)
    }

    /// The series, and the value to go on with.
    pub fn settled(
        self,
        ring: &ReadableRing,
        limits: &Limits,
    ) -> Result<(PuiseuxSeries<Dynamic>, Operand)> {
        let algebra = algebra(ring, limits);
        let value = algebra.in_ring(self.0)?;
        let is_short = matches!(&value, Value::Sparse(sum) if sum.terms.len() <= SPARSE_TERMS);
        let short = is_short.then(|| value.clone());
        let mut lazy = algebra.lazy(value)?;
        lazy.written.forget_dense_addends();
        Ok((lazy.series.clone(), Operand(short.unwrap_or(Value::Lazy(lazy)))))
    }

    /// The terms that it gives as the start of a solution.
    pub fn first_terms(self, ring: &ReadableRing, limits: &Limits) -> Result<Vec<Scalar>> {
        algebra(ring, limits).first_terms(self.0)
    }

    /// The constant term.
    pub fn element(self, ring: &ReadableRing, limits: &Limits) -> Result<Scalar> {
        let algebra = algebra(ring, limits);
        match algebra.element(&self.0)? {
            Some(element) => Ok(element),
            None => algebra.lazy(self.0)?.series.to_series().coefficient(0),
        }
    }

    /// The power series, for work that may read all of it.
    pub fn whole(self, ring: &ReadableRing, limits: &Limits) -> Result<Reading> {
        algebra(ring, limits).reading(self.0, Extent::Whole)
    }

    pub fn terms(&self) -> Option<Terms<'_>> {
        if let Value::Sparse(sum) = &self.0 { Some((&sum.terms, sum.order)) } else { None }
    }

    /// The same over another ring, by one map for elements and one for series.
    pub fn image(
        &self,
        ring: &Dynamic,
        of_element: &dyn Fn(&Scalar) -> Result<Scalar>,
        of_series: &dyn Fn(&Series<Dynamic>) -> Result<Series<Dynamic>>,
    ) -> Result<Operand> {
        let of_sum = |sum: &Sparse| -> Result<Sparse> {
            let terms = sum.terms.iter().map(|(&n, c)| Ok((n, of_element(c)?)));
            Ok(Sparse::new(ring, terms.collect::<Result<_>>()?, sum.order))
        };
        Ok(Operand(match &self.0 {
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
        }))
    }
}
