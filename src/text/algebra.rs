//! Evaluating over one ring.

use super::Readable;
use super::evaluate::{Operation, Semantics, Sides, evaluate};
use super::reading::{Extent, Reading};
use super::resolve::{Plan, Sort};
use super::sparse::{Size, Sparse};
use super::tree::{Op, Operator};
use super::value::{Algebra, Lazy, Value};
use crate::error::{Result, bail, error};
use crate::ring::Internal;
use crate::series::Series;

pub fn read<R: Readable>(ring: &R, plan: &Plan<'_>, extent: Extent) -> Result<Reading<R>> {
    let mut algebra = Algebra::new(ring, &plan.expression.limits);
    algebra.is_plane = extent == Extent::Plane;
    algebra.reading(evaluate(&algebra, plan)?, extent)
}

impl<R: Readable> Semantics for Algebra<'_, R> {
    type Value = Value<R>;

    fn variable(&self) -> Value<R> {
        Value::Sparse(Sparse::new(self.ring, vec![(1, self.ring.one())], None))
    }

    fn named(&self, name: &str) -> Option<Value<R>> {
        match self.ring.named_integer(name, Internal) {
            Some(integer) => Some(Value::Number(integer.into())),
            None => self.ring.constant(name).map(|c| self.constant(c)),
        }
    }

    fn apply(&self, operation: Operation<'_>, mut operands: Vec<Value<R>>) -> Result<Value<R>> {
        match *operation.op {
            Op::Number(ref value) => Ok(Value::Number(value.clone())),
            Op::Name(ref name) => bail!(Domain, "{name} has no value"),
            Op::Negate => Ok(self.negate(operands.remove(0))),
            Op::Binary(operator) => {
                let (b, a) = (operands.remove(1), operands.remove(0));
                match operator {
                    Operator::Add => self.add(a, b),
                    Operator::Subtract => self.add(a, self.negate(b)),
                    Operator::Multiply => self.multiply(a, b),
                    Operator::Divide => self.divide(a, b),
                    Operator::Power => self.power(a, b),
                }
            }
            Op::Call(function, _) => self.call(function, operation, operands),
            Op::Table { offset, truncated, .. } => self.table(operands, offset, truncated),
        }
    }

    fn check_base(&self, base: Value<R>) -> Result<()> {
        self.unknown_digits(base).map(drop)
    }

    fn solve(&self, sort: Sort, count: usize, sides: Sides<'_, Value<R>>) -> Result<Vec<Value<R>>> {
        let numbers = if sort.varies { None } else { self.solve_numbers(count, sides)? };
        numbers.map_or_else(|| self.solve_series(count, sides), Ok)
    }
}

impl<R: Readable> Algebra<'_, R> {
    fn solve_series(&self, count: usize, sides: Sides<'_, Value<R>>) -> Result<Vec<Value<R>>> {
        let values = |series: &[Series<R>]| -> Vec<Value<R>> {
            let value = |f: &Series<R>| Value::Lazy(Lazy::new(f.clone().into(), Size::default()));
            series.iter().map(value).collect()
        };
        let mut fault = Ok(());
        let solutions = Series::system(self.ring.clone(), count, |unknowns| {
            let mut written = Vec::new();
            fault = sides(values(unknowns)).and_then(|sides| {
                sides.into_iter().try_for_each(|side| {
                    self.lazy(side).map(|f| written.push(f.series.to_series()))
                })
            });
            written
        });
        fault.map(|()| values(&solutions))
    }

    /// Solves for constants digit by digit, if the ring can.
    fn solve_numbers(
        &self,
        count: usize,
        sides: Sides<'_, Value<R>>,
    ) -> Result<Option<Vec<Value<R>>>> {
        let values = |numbers: &[R::Element]| -> Vec<Value<R>> {
            numbers.iter().map(|y| self.constant(y.clone())).collect()
        };
        let number = |side: &Value<R>| {
            self.element(side)?.ok_or_else(|| error!(Domain, "a definition is not a number"))
        };
        let mut fault = Ok(());
        let mut equations = |unknowns: &[R::Element]| {
            let mut written = Vec::new();
            fault = sides(values(unknowns)).and_then(|sides| {
                sides.iter().try_for_each(|side| number(side).map(|y| written.push(y)))
            });
            written
        };
        let solutions = self.ring.fixed_point(count, &mut equations, Internal);
        fault.map(|()| solutions.as_deref().map(values))
    }
}
