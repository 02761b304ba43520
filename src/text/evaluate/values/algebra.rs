//! Evaluating over one ring.

use super::constructions::Higher;
use super::reading::{Extent, Reading};
use super::value::{Algebra, Value};
use crate::algebra::ring::{Internal, is_regular};
use crate::curve::Center;
use crate::engine::series::PuiseuxSeries;
use crate::error::{Result, bail};
use crate::text::Readable;
use crate::text::evaluate::scope::{Callback, Operation, Semantics, Traits, evaluate};
use crate::text::resolve::plan::Plan;
use crate::text::resolve::term::Sort;
use crate::text::sums::{Constant, Estimate, Order};
use crate::text::syntax::function::Function;
use crate::text::syntax::tree::{Op, Operator};
use num_bigint::BigInt;
use num_rational::{BigRational, Ratio};
use num_traits::Zero;
use std::sync::Arc;

/// An estimate looks at so many terms, and knows a constant term that is an integer up to this.
const GLANCE: i64 = 8;

pub fn read<R: Readable>(ring: &R, plan: &Arc<Plan>, extent: Extent) -> Result<Reading<R>> {
    Algebra::new(ring, plan, extent).read(plan)
}

impl<R: Readable> Semantics for Algebra<R> {
    type Value = Value<R>;

    fn traits(&self) -> Traits {
        Traits {
            is_brief: matches!(self.extent, Extent::Start | Extent::Puiseux),
            is_plane: self.extent == Extent::Plane,
            is_padic: self.ring.characteristic().is_zero()
                && self.ring.prime_number(Internal).is_some(),
        }
    }

    fn characteristic(&self) -> BigInt {
        self.ring.characteristic()
    }

    fn is_parameter(&self, name: &str) -> bool {
        self.ring.is_variable(name, Internal)
    }

    fn variable(&self) -> Result<Value<R>> {
        match &self.center {
            None => Ok(self.parameter()),
            Some(Center::Point(a)) => self.add(Value::Number(a.clone()), self.parameter()),
            Some(Center::Infinity) => self.sparse(vec![(-1, self.ring.one())], None),
        }
    }

    fn named(&self, name: &str) -> Option<Value<R>> {
        match self.ring.named_integer(name, Internal) {
            Some(integer) => Some(Value::Number(integer.into())),
            None => self
                .ring
                .constant(name)
                .or_else(|| self.ring.symbol(name, Internal))
                .map(|c| self.constant(c)),
        }
    }

    fn number(&self, q: BigRational) -> Value<R> {
        Value::Number(q)
    }

    fn as_number<'a>(&self, value: &'a Value<R>) -> Option<&'a BigRational> {
        if let Value::Number(q) = value { Some(q) } else { None }
    }

    fn is_lazy(&self, value: &Value<R>) -> bool {
        matches!(value, Value::Lazy(_))
    }

    fn estimate(&self, value: &Value<R>) -> Estimate {
        match value {
            Value::Number(q) => Estimate::rational(q),
            Value::Sparse(sparse) => {
                let first = sparse.terms.iter().find(|(n, _)| **n != 0);
                let rest = first
                    .map(|(&n, c)| self.order_of(n.into(), c))
                    .or(sparse.order.map(|n| Order::AtLeast(n.into())));
                Estimate {
                    constant: self.constant_of(sparse.terms.get(&0)),
                    rest: rest.unwrap_or(Order::Infinite),
                }
            }
            Value::Lazy(lazy) => self.glance(&lazy.series).unwrap_or_else(|_| Estimate::unknown()),
        }
    }

    fn apply(&self, operation: Operation<'_>, mut operands: Vec<Value<R>>) -> Result<Value<R>> {
        match *operation.op {
            Op::Number(ref value) => Ok(Value::Number(value.clone())),
            Op::Name(_) | Op::Bound(_) | Op::Invoke(..) => bail!(Domain, "this name has no value"),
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
            Op::Call(function, _) => {
                let value = self.call(function, operation, operands)?;
                let is_root = matches!(function, Function::Sqrt | Function::IndexedRoot);
                if self.is_lazy(&value)
                    && !function.keeps_integers()
                    && !is_root
                    && function != Function::Fraction
                {
                    self.note_denominators();
                }
                Ok(value)
            }
            Op::Table { offset, truncated, .. } => self.table(operands, offset, truncated),
        }
    }

    fn higher(
        &self,
        operation: &Higher,
        sort: Sort,
        operands: Vec<Value<R>>,
        callback: Callback<Value<R>>,
    ) -> Result<Vec<Value<R>>> {
        let is_recursion =
            |forms: &[(Option<usize>, bool)]| forms.iter().all(|(order, _)| *order == Some(0));
        if !matches!(operation, Higher::Equations { forms, .. } if is_recursion(forms)) {
            self.note_denominators();
        }
        Ok(match operation {
            Higher::Equations { forms, has_high_derivative } => {
                return self.solve(forms, *has_high_derivative, sort, operands, callback);
            }
            Higher::Endless(fold, growth) => vec![self.endless(*fold, growth, operands, callback)?],
            Higher::Convergents(gain) => vec![self.limit(gain, operands, callback)?],
            Higher::Deferred => vec![self.deferred(callback)],
            Higher::Combination { is_known } => vec![self.combination(*is_known, operands)?],
            Higher::Resting(sentence) => vec![self.resting(*sentence, operands)],
            Higher::Multiples(weights) => {
                self.whole(operands)?.map(|g| self.multiples(weights, &g[0])).into_iter().collect()
            }
            Higher::EulerProduct(weights) => self
                .whole(operands)?
                .map(|bases| self.euler_product(weights, &bases))
                .into_iter()
                .collect(),
        })
    }

    fn check_base(&self, base: Value<R>) -> Result<()> {
        self.unknown_digits(base).map(drop)
    }
}

impl<R: Readable> Algebra<R> {
    pub fn read(&self, plan: &Arc<Plan>) -> Result<Reading<R>> {
        self.reading(evaluate(self.clone(), plan)?, self.extent)
    }

    /// A lazy value is never searched here, so it counts as regular only if it is plainly a unit.
    fn is_seen_regular(&self, c: &R::Element) -> bool {
        match self.ring.inexact_zero(&self.ring.one()) {
            Some(_) => self.ring.is_one(c) || self.ring.is_one(&self.ring.neg(c)),
            None => !self.ring.is_zero(c) && is_regular(&self.ring, c),
        }
    }

    fn constant_of(&self, c: Option<&R::Element>) -> Constant {
        let Some(c) = c else { return Estimate::small(Order::Infinite).constant };
        let value =
            (0..=GLANCE).flat_map(|n| [n, -n]).find(|&n| self.ring.equal(c, &self.ring.int(n)));
        Constant { value: value.map(Into::into), is_regular: self.is_seen_regular(c) }
    }

    fn order_of(&self, exponent: Ratio<i64>, c: &R::Element) -> Order {
        if self.is_seen_regular(c) {
            Order::Exactly(exponent.into())
        } else {
            Order::AtLeast(exponent.into())
        }
    }

    /// No premise is verified, so the known terms of an unknown can be seen while it is being defined.
    fn glance(&self, f: &PuiseuxSeries<R>) -> Result<Estimate> {
        let (series, mut constant) = (f.series(), None);
        let (base, shift) = series.split_shift();
        for n in base.shape().order.. {
            let exponent = f.exponent(n.saturating_add(shift))?;
            let rest = if base.shape().is_zero_from(n) {
                Order::Infinite
            } else if n >= base.shape().order + GLANCE as usize
                || base.stream().force(n + 1).is_err()
            {
                Order::AtLeast(exponent.into())
            } else {
                let c = base.known(n);
                if exponent.is_zero() || self.ring.is_zero(&c) {
                    constant = constant.or(Some(c).filter(|_| exponent.is_zero()));
                    continue;
                }
                self.order_of(exponent, &c)
            };
            return Ok(Estimate { constant: self.constant_of(constant.as_ref()), rest });
        }
        Ok(Estimate::unknown())
    }
}
