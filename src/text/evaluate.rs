//! Running a postfix program over a ring.

use super::parser::{Op, Program};
use super::value::{Algebra, Size, Value};
use super::{Expression, Readable, definitions};
use crate::budget;
use crate::error::{Result, error};
use crate::padic::{Padic, Qp};
use crate::series::Series;
use std::any::Any;
use std::collections::HashMap;

pub struct Evaluator<'a, R: Readable> {
    algebra: Algebra<'a, R>,
    defined: HashMap<&'a str, Value<R>>,
}

impl<'a, R: Readable> Evaluator<'a, R> {
    /// With `whole`, a rational result must be small enough to write out.
    pub fn run(expression: &'a Expression, ring: &'a R, whole: bool) -> Result<Series<R>> {
        let is_number = expression.variable(ring)?.is_none();
        let mut evaluator = Evaluator {
            algebra: Algebra { ring, limits: &expression.limits },
            defined: HashMap::new(),
        };
        for (group, recursive) in definitions::in_order(&expression.definitions) {
            match (ring as &dyn Any).downcast_ref::<Qp>() {
                Some(field) if recursive && is_number => evaluator.define_numbers(&group, field)?,
                _ => evaluator.define(&group, recursive)?,
            }
        }
        let (result, size) = evaluator.algebra.lazy(evaluator.evaluate(&expression.program)?)?;
        let series = result.to_series();
        if whole {
            evaluator.algebra.admit_whole(&series, size)?;
        }
        Ok(series)
    }

    fn define(&mut self, group: &[&'a (String, Program)], recursive: bool) -> Result<()> {
        if !recursive {
            let value = self.evaluate(&group[0].1)?;
            self.defined.insert(&group[0].0, value);
            return Ok(());
        }
        let mut fault = Ok(());
        let solutions = Series::system(self.algebra.ring.clone(), group.len(), |unknowns| {
            self.bind(group, unknowns);
            let side = |(_, program): &&(String, Program)| {
                Ok(self.algebra.lazy(self.evaluate(program)?)?.0.to_series())
            };
            group.iter().map(side).collect::<Result<_>>().unwrap_or_else(|error| {
                fault = Err(error);
                Vec::new()
            })
        });
        self.bind(group, &solutions);
        fault
    }

    /// Solves for p-adic numbers, digit by digit. `field` is the ring itself.
    fn define_numbers(&mut self, group: &[&'a (String, Program)], field: &Qp) -> Result<()> {
        let bind = |this: &mut Self, numbers: &[Padic]| {
            let elements =
                numbers.iter().filter_map(|y| (y as &dyn Any).downcast_ref::<R::Element>());
            for ((name, _), y) in group.iter().copied().zip(elements) {
                this.defined.insert(name, this.algebra.constant(y.clone()));
            }
        };
        let mut fault = Ok(());
        let solutions = field.system(group.len(), |unknowns| {
            bind(self, unknowns);
            let side = |(name, program): &&(String, Program)| {
                let element = self.algebra.element(&self.evaluate(program)?)?;
                let number =
                    element.and_then(|y| (&y as &dyn Any).downcast_ref::<Padic>().cloned());
                number.ok_or_else(|| error!(Domain, "the definition of {name} is not a number"))
            };
            group.iter().map(side).collect::<Result<_>>().unwrap_or_else(|error| {
                fault = Err(error);
                Vec::new()
            })
        });
        bind(self, &solutions);
        fault
    }

    fn bind(&mut self, group: &[&'a (String, Program)], values: &[Series<R>]) {
        let value = |series: &Series<R>| Value::Lazy(series.clone().into(), Size::default());
        self.defined
            .extend(group.iter().map(|(name, _)| name.as_str()).zip(values.iter().map(value)));
    }

    fn evaluate(&self, program: &Program) -> Result<Value<R>> {
        let mut stack = Vec::new();
        for (op, position) in program {
            budget::poll()?;
            let value = self
                .apply(op, &mut stack)
                .map_err(|error| if error.is_undecided() { error } else { error.at(*position) })?;
            stack.push(value);
        }
        stack.pop().ok_or_else(|| error!(Syntax, "the expression is empty"))
    }

    fn apply(&self, op: &Op, stack: &mut Vec<Value<R>>) -> Result<Value<R>> {
        let (algebra, ring) = (&self.algebra, self.algebra.ring);
        let mut pop = || stack.pop().ok_or_else(|| error!(Syntax, "an operand is missing"));
        match *op {
            Op::Number(ref value) => Ok(Value::Number(value.clone())),
            Op::Name(ref name) => match self.defined.get(name.as_str()) {
                Some(value) => Ok(value.clone()),
                None => ring.constant(name).map_or_else(
                    || algebra.sparse(vec![(1.0, ring.one())], None),
                    |c| Ok(algebra.constant(c)),
                ),
            },
            Op::Negate => Ok(algebra.negate(pop()?)),
            Op::Binary(symbol) => {
                let (b, a) = (pop()?, pop()?);
                match symbol {
                    '+' => algebra.add(a, b),
                    '-' => algebra.add(a, algebra.negate(b)),
                    '*' => algebra.multiply(a, b),
                    '/' => algebra.divide(a, b),
                    _ => algebra.power(a, b),
                }
            }
            Op::Call(function, count) => {
                algebra.call(function, stack.split_off(stack.len().saturating_sub(count)))
            }
            Op::Table { count, offset, truncated } => {
                algebra.table(stack.split_off(stack.len().saturating_sub(count)), offset, truncated)
            }
        }
    }
}
