//! Quotients of values. A divisor stays apart only if it is not algebraic, or depends on an unknown.

use super::tower::Tower;
use super::value::Value;
use crate::algebra::dynamic::Dynamic;
use crate::algebra::poly::Poly;
use crate::engine::relation::allowance::unknown;
use crate::error::Result;

#[derive(Clone)]
pub struct Ratio {
    pub above: Value,
    pub below: Value,
}

impl From<Value> for Ratio {
    fn from(above: Value) -> Ratio {
        Ratio { below: Poly::one(above.denominator.ring().clone()).into(), above }
    }
}

impl From<Poly<Dynamic>> for Ratio {
    fn from(f: Poly<Dynamic>) -> Ratio {
        Value::from(f).into()
    }
}

impl Ratio {
    pub fn negated(&self) -> Ratio {
        Ratio { above: self.above.negated(), below: self.below.clone() }
    }
}

impl Tower<'_> {
    pub fn depends(&self, a: &Ratio) -> bool {
        [&a.above, &a.below].iter().any(|value| !self.unknowns(value).is_empty())
    }

    /// The ratio as a value that has a linear differential equation.
    pub fn holonomic(&self, a: &Ratio) -> Result<Value> {
        match a.below.is_one() {
            _ if self.depends(a) => Err(unknown("its equation applies a function to an unknown")),
            true => Ok(a.above.clone()),
            false => Err(unknown("it divides by a series that is not algebraic")),
        }
    }

    /// The ratio as an algebraic value. `role` says what it is to the series.
    pub fn algebraic(&self, a: &Ratio, role: &str) -> Result<Value> {
        let value = self.holonomic(a)?;
        if self.is_algebraic(&value) {
            Ok(value)
        } else {
            Err(unknown(&format!("{role} is not seen to be algebraic")))
        }
    }

    pub fn add(&self, a: &Ratio, b: &Ratio) -> Result<Ratio> {
        if a.below == b.below {
            return Ok(Ratio { above: self.sum(&a.above, &b.above)?, below: a.below.clone() });
        }
        let above = self.crossed([&a.above, &b.below], [&b.above.negated(), &a.below])?;
        Ok(Ratio { above, below: self.product(&a.below, &b.below)? })
    }

    pub fn multiply(&self, a: &Ratio, b: &Ratio) -> Result<Ratio> {
        Ok(match (a.above == b.below, a.below == b.above) {
            (true, _) => Ratio { above: b.above.clone(), below: a.below.clone() },
            (_, true) => Ratio { above: a.above.clone(), below: b.below.clone() },
            _ => Ratio {
                above: self.product(&a.above, &b.above)?,
                below: self.product(&a.below, &b.below)?,
            },
        })
    }

    pub fn divide(&mut self, a: &Ratio, b: &Ratio) -> Result<Ratio> {
        let quotient =
            self.multiply(a, &Ratio { above: b.below.clone(), below: b.above.clone() })?;
        Ok(match self.inverse(&quotient.below)? {
            Some(inverse) => self.product(&quotient.above, &inverse)?.into(),
            None if quotient.above == quotient.below => self.constant(1).into(),
            None => quotient,
        })
    }

    pub fn raise(&mut self, a: &Ratio, exponent: i64) -> Result<Ratio> {
        let base = if exponent < 0 { self.divide(&self.int(1).into(), a)? } else { a.clone() };
        let count = exponent.unsigned_abs();
        Ok(Ratio { above: self.power(&base.above, count)?, below: self.power(&base.below, count)? })
    }

    pub fn differentiate(&mut self, a: &Ratio) -> Result<Ratio> {
        let [above, below] = [self.derivative(&a.above)?, self.derivative(&a.below)?];
        let above = self.crossed([&above, &a.below], [&a.above, &below])?;
        Ok(Ratio { above, below: self.product(&a.below, &a.below)? })
    }

    /// Some polynomials at a ratio, all times one power of its divisor.
    #[inline(never)]
    pub fn substituted(&self, all: &[Poly<Dynamic>], inner: &Ratio) -> Result<Vec<Value>> {
        let numerator = inner.above.rational().filter(|_| inner.below.is_one());
        if numerator.is_some_and(|x| x == inner.above.denominator.shift(1)) {
            return Ok(all.iter().map(|f| f.clone().into()).collect());
        }
        let (mut sums, mut scale) = (vec![self.constant(0); all.len()], self.constant(1));
        for n in (0..all.iter().map(Poly::len).max().unwrap_or(0)).rev() {
            for (sum, f) in sums.iter_mut().zip(all) {
                *sum = self.crossed(
                    [sum, &inner.above],
                    [&scale, &(-f.with(vec![f.coefficient(n)])).into()],
                )?;
            }
            scale = self.product(&scale, &inner.below)?;
        }
        Ok(sums)
    }
}
