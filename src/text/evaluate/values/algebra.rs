//! The meaning of each node of a tree over one ring, and what the first terms of a value show.

use super::value::{Algebra, Value};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::Ring;
use crate::algebra::ring::is_regular;
use crate::curve::Center;
use crate::engine::series::PuiseuxSeries;
use crate::error::{Result, bail};
use crate::text::resolve::term::Sort;
use crate::text::sums::{Constant, Estimate, Order};
use crate::text::syntax::function::Function;
use crate::text::syntax::tree::{Op, Operator};
use num_rational::Ratio;
use num_traits::Zero;

/// An estimate looks at so many terms, and knows a constant term that is an integer up to this.
const GLANCE: i64 = 8;

/// What is to be computed at a node that is not a name.
#[derive(Clone, Copy)]
pub struct Operation<'a> {
    pub op: &'a Op,
    pub sort: Sort,
    /// The sort of the first operand.
    pub first: Sort,
}

impl Algebra {
    /// Whether the ring is Q_p or an extension of it.
    pub fn is_padic(&self) -> bool {
        self.ring.characteristic().is_zero() && self.table().prime_number().is_some()
    }

    /// The variable x, in terms of the local parameter.
    pub fn variable(&self) -> Result<Value> {
        match &self.center {
            None => Ok(self.parameter()),
            Some(Center::Point(a)) => self.add(Value::Number(a.clone()), self.parameter()),
            Some(Center::Infinity) => self.sparse(vec![(-1, self.ring.one())], None),
        }
    }

    /// The constant of the ring that has this name.
    pub fn named(&self, name: &str) -> Option<Value> {
        if let Some(integer) = self.table().named_integer(name) {
            return Some(Value::Number(integer.into()));
        }
        let constant = self.readable.constant(name).or_else(|| self.table().symbol(name))?;
        Some(self.constant(constant))
    }

    /// What the first few terms of a value show.
    pub fn estimate(&self, value: &Value) -> Estimate {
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

    pub fn apply(&self, operation: Operation<'_>, mut operands: Vec<Value>) -> Result<Value> {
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
                if value.is_lazy() && may_divide_by_integers(function) {
                    self.note_denominators();
                }
                Ok(value)
            }
            Op::Table { offset, truncated, .. } => self.list(operands, offset, truncated),
        }
    }

    /// A lazy value is never searched here, so it counts as regular only if it is plainly a unit.
    fn is_seen_regular(&self, c: &Scalar) -> bool {
        if self.readable.is_complete() {
            return self.ring.is_one(c) || self.ring.is_one(&self.ring.neg(c));
        }
        !self.ring.is_zero(c) && is_regular(&self.ring, c)
    }

    fn constant_of(&self, c: Option<&Scalar>) -> Constant {
        let Some(c) = c else { return Estimate::small(Order::Infinite).constant };
        let value =
            (0..=GLANCE).flat_map(|n| [n, -n]).find(|&n| self.ring.equal(c, &self.ring.int(n)));
        Constant { value: value.map(Into::into), is_regular: self.is_seen_regular(c) }
    }

    fn order_of(&self, exponent: Ratio<i64>, c: &Scalar) -> Order {
        if self.is_seen_regular(c) {
            Order::Exactly(exponent.into())
        } else {
            Order::AtLeast(exponent.into())
        }
    }

    /// No premise is verified, so the known terms of an unknown can be seen while it is being defined.
    fn glance(&self, f: &PuiseuxSeries<Dynamic>) -> Result<Estimate> {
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

/// Whether a later term of the function's value may have a denominator. Roots and quotients say so themselves.
fn may_divide_by_integers(function: Function) -> bool {
    !function.keeps_integers()
        && !matches!(function, Function::Sqrt | Function::IndexedRoot | Function::Fraction)
}
