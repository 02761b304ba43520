//! Powers and named functions of the evaluator's values.

use super::Readable;
use super::limits::admit;
use super::parser::Function;
use super::value::{Algebra, Size, Sparse, Value};
use crate::error::{Result, bail, brief, error};
use crate::padic::Padic;
use crate::ring::{Integers, Rationals, Ring};
use crate::series::{Kind, Laurent, Series};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::any::Any;

fn natural<R: Ring>(value: &Value<R>) -> Option<usize> {
    match value {
        Value::Number(q) if q.is_integer() => q.to_usize(),
        _ => None,
    }
}

fn product(range: std::ops::Range<usize>) -> BigInt {
    let middle = range.start.midpoint(range.end);
    if range.len() < 16 {
        range.map(BigInt::from).product()
    } else {
        Integers.mul(&product(range.start..middle), &product(middle..range.end))
    }
}

impl<R: Readable> Algebra<'_, R> {
    pub fn power(&self, base: Value<R>, exponent: Value<R>) -> Result<Value<R>> {
        let Value::Number(exponent) = exponent else {
            bail!(Domain, "an exponent must be a rational number; for f^g, write exp(g*log(f))");
        };
        let magnitude = |n: &BigInt| n.abs().to_f64().unwrap_or(f64::INFINITY);
        admit(
            "exponent",
            "this exponent",
            magnitude(exponent.numer()),
            self.limits.exponent.min(i64::MAX as u64 / 2),
        )?;
        admit(
            "exponent",
            "the denominator of this exponent",
            magnitude(exponent.denom()),
            self.limits.exponent.min(u32::MAX.into()),
        )?;
        let (a, b) =
            (exponent.numer().to_i64().unwrap_or(0), exponent.denom().to_u32().unwrap_or(1));
        let scale = a.unsigned_abs() as f64 / f64::from(b);
        // In Q_p even a rational root is chosen by its first digit.
        let is_padic = (&self.ring.zero() as &dyn Any).is::<Padic>();
        if let Value::Number(q) = &base
            && (b == 1 || !is_padic)
            && let Some(root) = if b == 1 { Some(q.clone()) } else { Rationals.try_root(q, b)? }
        {
            self.limits.admit_bits(
                Rationals.bits(&root).saturating_sub(1) as f64 * a.unsigned_abs() as f64,
            )?;
            let power = Value::Number(Rationals.pow(&root, a.unsigned_abs()));
            return if a < 0 {
                self.divide(Value::Number(BigRational::one()), power)
            } else {
                Ok(power)
            };
        }
        let base = self.in_ring(base)?;
        if let Value::Sparse(sparse) = &base {
            if let Some(order) = sparse.order.filter(|_| sparse.terms.is_empty() && b == 1) {
                if a < 0 {
                    bail!(
                        Precision,
                        "undecided: a divisor is zero up to its O() term; give more terms"
                    );
                }
                return self.sparse(Vec::new(), Some(order as f64 * a as f64));
            }
            if sparse.terms.is_empty() && sparse.order.is_none() && a > 0 {
                return Ok(base);
            }
            if let Some((n, c)) = sparse.single().filter(|(n, _)| n % i64::from(b) == 0) {
                self.limits.admit_bits(self.ring.bits(c).saturating_sub(1) as f64 * scale)?;
                let no_root = || {
                    error!(
                        Domain,
                        "{} has no root of degree {b} in {}",
                        brief(self.ring.format(c)),
                        self.ring.name()
                    )
                };
                let root = if b == 1 {
                    c.clone()
                } else {
                    self.ring.try_root(c, b)?.ok_or_else(no_root)?
                };
                let power = self.sparse(
                    vec![(
                        (n / i64::from(b)) as f64 * a.unsigned_abs() as f64,
                        self.ring.pow(&root, a.unsigned_abs()),
                    )],
                    None,
                )?;
                return if a < 0 {
                    self.divide(Value::Number(BigRational::one()), power)
                } else {
                    Ok(power)
                };
            }
        }
        let (series, size) = if a < 0 || b > 1 { self.searched(base)? } else { self.lazy(base)? };
        self.limits.admit_bits(size.lowest * scale)?;
        self.checked(series.pow_ratio(a, b)?, size.pow(scale))
    }

    /// A function that is defined on power series only.
    fn of_series(
        &self,
        value: Value<R>,
        apply: impl FnOnce(&Series<R>) -> Series<R>,
    ) -> Result<Value<R>> {
        let (series, size) = self.lazy(value)?;
        self.checked(apply(&series.to_series()).into(), Size { lowest: 0.0, ..size })
    }

    /// A function of series, or of a p-adic constant.
    fn analytic(&self, function: Function, value: Value<R>) -> Result<Value<R>> {
        let constant = self.element(&value)?;
        if let Some(padic) = constant.as_ref().and_then(|c| (c as &dyn Any).downcast_ref::<Padic>())
        {
            let image = match function {
                Function::Exp => padic.exp(),
                Function::Log => padic.log(),
                Function::Sin => padic.sin(),
                Function::Cos => padic.cos(),
                Function::Tan => padic.tan(),
                Function::Atan => padic.atan(),
                _ => padic.teichmuller(),
            };
            if let Some(image) = (&image as &dyn Any).downcast_ref::<R::Element>() {
                return Ok(self.constant(image.clone()));
            }
        }
        let apply = match function {
            Function::Exp => Series::exp,
            Function::Log => Series::log,
            Function::Sin => Series::sin,
            Function::Cos => Series::cos,
            Function::Tan => Series::tan,
            Function::Atan => Series::atan,
            _ => bail!(Domain, "teichmuller needs a p-adic number"),
        };
        match constant {
            Some(c) => {
                Ok(self.constant(apply(&Series::constant(self.ring.clone(), c)).coefficient(0)?))
            }
            None => self.of_series(value, apply),
        }
    }

    fn big_o(&self, value: Value<R>) -> Result<Value<R>> {
        let value = self.in_ring(value)?;
        let size = match &value {
            Value::Sparse(sparse) => sparse.single(),
            _ => None,
        };
        match size {
            Some((n, c)) if self.ring.is_one(c) && (n != 0 || self.ring.inexact_zero(c).is_none()) => self.sparse(Vec::new(), Some(n as f64)),
            Some((0, c)) => self.ring.inexact_zero(c).map(|zero| self.constant(zero)).ok_or_else(|| {
                let (size, name) = (brief(self.ring.format(c)), self.ring.name());
                error!(Domain, "O({size}) has no meaning in {name}; an inexact coefficient needs a power of the prime in use")
            }),
            _ => bail!(Domain, "O() takes a power of the variable or of the prime"),
        }
    }

    fn residue(&self, value: Value<R>, modulus: Value<R>) -> Result<Value<R>> {
        let Some(m) = self.element(&modulus)? else {
            bail!(Domain, "the modulus of Mod() must be a constant")
        };
        match self.ring.inexact_zero(&m) {
            _ if self.ring.is_zero(&m) => self.in_ring(value),
            Some(zero) if self.element(&value)?.is_some() => self.add(value, self.constant(zero)),
            _ => bail!(
                Domain,
                "a residue modulo {} has no value in {}; choose the ring to match",
                brief(self.ring.format(&m)),
                self.ring.name()
            ),
        }
    }

    /// The sum of the entries times x^offset, x^(offset + 1), ...
    pub fn table(&self, entries: Vec<Value<R>>, offset: i64, truncated: bool) -> Result<Value<R>> {
        let listed = entries.len();
        if let ([only], 0, false) = (&entries[..], offset, truncated)
            && self.element(only).ok().flatten().is_none()
        {
            return Ok(only.clone());
        }
        let entry = |(value, n): (&Value<R>, usize)| {
            Ok((
                offset as f64 + n as f64,
                self.element(value)?.ok_or_else(|| {
                    error!(Domain, "entry {} of the list is not a constant", n + 1)
                })?,
            ))
        };
        let terms = entries.iter().zip(0..).map(entry).collect::<Result<_>>()?;
        Ok(match self.sparse(terms, truncated.then_some(offset as f64 + listed as f64))? {
            Value::Sparse(sparse) => Value::Sparse(Sparse { listed, ..sparse }),
            other => other,
        })
    }

    fn compose(&self, outer: Value<R>, inner: Value<R>) -> Result<Value<R>> {
        let ((outer, first), (inner, second)) = (self.searched(outer)?, self.lazy(inner)?);
        let (outer, inner) = (outer.to_series(), inner.to_series());
        let degree = self.length(&outer)?.unwrap_or(0.0);
        // Each coefficient of an outer polynomial becomes a node.
        admit(
            "size",
            "the number of bits in this composition",
            degree * 16384.0,
            self.limits.size,
        )?;
        let size = first.times(second.pow(degree));
        let lowest = if inner.shape().order > 0 || outer.kind() == Kind::Opaque {
            first.lowest
        } else {
            size.lowest
        };
        self.checked(Laurent::from(outer.compose(&inner)), Size { lowest, ..size })
    }

    pub fn call(&self, function: Function, mut arguments: Vec<Value<R>>) -> Result<Value<R>> {
        use Function::*;
        // Other systems name the variable as a second argument.
        let is_variable = |value: &Value<R>| matches!(value, Value::Sparse(sparse) if sparse.single().is_some_and(|(n, c)| n == 1 && self.ring.is_one(c)));
        if matches!(function, Derivative | Integral | Pol | Polrev | Ser)
            && matches!(&arguments[..], [_, last] if is_variable(last))
        {
            arguments.pop();
        }
        let wanted = match function {
            Compose | Mod | Fraction | IndexedRoot => 2,
            SeriesData => 6,
            _ => 1,
        };
        if arguments.len() != wanted {
            bail!(
                Syntax,
                "this function takes {wanted} argument{}, not {}",
                if wanted > 1 { "s" } else { "" },
                arguments.len()
            );
        }
        let (first, one) = (arguments.remove(0), Value::Number(BigRational::one()));
        match function {
            Sqrt => self.power(first, Value::Number(BigRational::new(1.into(), 2.into()))),
            Exp | Euler | Log | Sin | Cos | Tan | Atan | Teichmuller => {
                self.analytic(function, first)
            }
            Derivative => {
                let (series, size) = self.lazy(first)?;
                self.checked(series.derivative(), size.pow(2.0).plus(size))
            }
            Integral => self.of_series(first, Series::integral),
            Revert => self.of_series(first, Series::revert),
            Compose => self.compose(first, arguments.remove(0)),
            BigO => self.big_o(first),
            Mod => self.residue(first, arguments.remove(0)),
            Fraction => self.divide(first, arguments.remove(0)),
            IndexedRoot => self.power(arguments.remove(0), self.divide(one, first)?),
            Factorial => {
                let n = natural(&first)
                    .ok_or_else(|| error!(Domain, "a factorial needs a natural number"))?;
                self.limits.admit_bits(n as f64 * (n as f64 + 1.0).log2())?;
                Ok(Value::Number(product(1..n + 1).into()))
            }
            Pol | Polrev | Ser => match first {
                Value::Sparse(Sparse { terms, listed: listed @ 1.., .. }) => {
                    let place = |n: i64| if function == Pol { listed as i64 - 1 - n } else { n };
                    let terms = terms.into_iter().map(|(n, c)| (place(n) as f64, c));
                    self.sparse(terms.collect(), (function == Ser).then_some(listed as f64))
                }
                _ => bail!(Domain, "this function takes a list of coefficients"),
            },
            SeriesData => match &arguments[..] {
                [Value::Number(center), list, low, Value::Number(high), step]
                    if center.is_zero() && natural(step) == Some(1) && is_variable(&first) =>
                {
                    let shifted =
                        self.multiply(list.clone(), self.power(first.clone(), low.clone())?)?;
                    self.add(shifted, self.big_o(self.power(first, Value::Number(high.clone()))?)?)
                }
                _ => bail!(Domain, "SeriesData must be at 0 and in whole powers"),
            },
        }
    }
}
