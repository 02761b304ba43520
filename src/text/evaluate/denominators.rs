//! In several variables a quotient such as sin(x)/(x - y) is no series, though sin(x)/(x - y) - sin(y)/(x - y) is one. So a
//! division by a series that is no unit waits until the sums and products around it are done.

use super::scope::Scope;
use super::semantics::Located;
use super::values::value::Value;
use crate::budget;
use crate::error::Result;
use crate::text::resolve::term::{Sort, Visit};
use crate::text::syntax::function::Function;
use crate::text::syntax::tree::{Op, Operator};
use num_traits::{One, Signed};

/// A numerator, and a denominator unless that is 1.
type Fraction = (Located, Option<Located>);

/// Whether a product with it may need more of an unknown, or of a series with an O() term, than a quotient would.
fn is_scarce(value: &Located) -> bool {
    match value {
        Located::Base(Value::Lazy(f)) | Located::Local(Value::Lazy(f)) => {
            f.series.series().shape().is_open() || f.series.series().shape().truncated
        }
        Located::Base(Value::Sparse(sum)) | Located::Local(Value::Sparse(sum)) => {
            sum.order.is_some()
        }
        _ => false,
    }
}

struct Fractions<'a>(&'a Scope, Sort);

impl Fractions<'_> {
    fn binary(&self, operator: Operator, a: Located, b: Located) -> Result<Located> {
        self.0.apply(&Op::Binary(operator), self.1, vec![a, b])
    }

    fn times(&self, a: Located, b: Option<Located>) -> Result<Located> {
        b.into_iter().try_fold(a, |a, b| self.binary(Operator::Multiply, a, b))
    }

    fn product(&self, a: Option<Located>, b: Option<Located>) -> Result<Option<Located>> {
        a.map_or(Ok(b.clone()), |a| self.times(a, b).map(Some))
    }

    fn value(&self, (above, below): Fraction) -> Result<Located> {
        below.into_iter().try_fold(above, |a, b| self.binary(Operator::Divide, a, b))
    }

    /// Whether a division by it is put off.
    fn waits(&self, divisor: &Located) -> bool {
        !is_scarce(divisor) && divisor.as_number().is_none() && {
            let order = self.0.semantics.estimate(divisor).order();
            order.low().is_some() && order.is_positive()
        }
    }

    fn are_equal(&self, a: &Located, b: &Located) -> bool {
        let gap = self.binary(Operator::Subtract, a.clone(), b.clone());
        matches!(gap, Ok(Located::Base(Value::Sparse(gap))) if gap.lowest().is_none())
    }

    /// The result of a field operation, if it has a denominator.
    fn of(&self, op: &Op, operands: &[Fraction]) -> Result<Option<Fraction>> {
        use Operator::*;
        let operator = match *op {
            Op::Negate if let [(a, below @ Some(_))] = operands => {
                return Ok(Some((self.0.apply(op, self.1, vec![a.clone()])?, below.clone())));
            }
            Op::Binary(operator) => operator,
            Op::Call(Function::Fraction, 2) => Divide,
            _ => return Ok(None),
        };
        let ((a, b), (c, d)) = (operands[0].clone(), operands[1].clone());
        let has_denominator = b.is_some() || d.is_some();
        Ok(Some(match operator {
            Add | Subtract
                if b.as_ref().zip(d.as_ref()).is_some_and(|(b, d)| self.are_equal(b, d)) =>
            {
                (self.binary(operator, a, c)?, b)
            }
            Add | Subtract if has_denominator => (
                self.binary(operator, self.times(a, d.clone())?, self.times(c, b.clone())?)?,
                self.product(b, d)?,
            ),
            Multiply if has_denominator && !(is_scarce(&a) && is_scarce(&c)) => {
                (self.binary(Multiply, a, c)?, self.product(b, d)?)
            }
            Divide if self.waits(&c) => (self.times(a, d)?, Some(self.times(c, b)?)),
            Divide if has_denominator && !is_scarce(&c) => {
                (self.binary(Divide, self.times(a, d)?, c)?, b)
            }
            Power
                if !is_scarce(&a)
                    && d.is_none()
                    && let Some(n) = c.as_number().filter(|n| n.is_integer()) =>
            {
                let power = |base: Located| self.binary(Power, base, Located::number(n.abs()));
                match (n.is_negative(), b) {
                    (true, b) if self.waits(&a) => {
                        (b.map_or(Ok(Located::number(One::one())), power)?, Some(power(a)?))
                    }
                    (false, Some(b)) => (power(a)?, Some(power(b)?)),
                    _ => return Ok(None),
                }
            }
            _ => return Ok(None),
        }))
    }
}

impl Scope {
    /// The value of a subterm, with such divisions done last.
    pub fn over_one_denominator(&self, root: usize) -> Result<Located> {
        let whole = self.term.fold(root, &self.known.parts, |visit, operands| {
            let index = match visit {
                Visit::Known(place) => return Ok((self.known.values[place].clone(), None)),
                Visit::Node(index) => index,
            };
            budget::poll()?;
            let (fractions, operands) =
                (Fractions(self, self.sort(index)), Vec::from_iter(operands));
            let result = fractions
                .of(self.term.tree.op(index), &operands)
                .transpose()
                .unwrap_or_else(|| {
                    let values = operands.into_iter().map(|fraction| fractions.value(fraction));
                    Ok((self.node(index, values.collect::<Result<_>>()?)?, None))
                });
            result.map_err(|error| self.placed(error, index))
        })?;
        Fractions(self, self.sort(root)).value(whole).map_err(|error| self.placed(error, root))
    }
}
