//! Symbols for the solutions of equations whose coefficients are values.

use super::ratio::Ratio;
use super::tower::{HIGHEST_DEGREE, Law, Tower};
use super::value::Value;
use crate::algebra::dynamic::Dynamic;
use crate::algebra::ring::Ring;
use crate::engine::relation::allowance::{Allowance, unknown};
use crate::engine::relation::minimal::vanishing_factor;
use crate::engine::relation::recurrence::Recurrence;
use crate::engine::series::DynSeries;
use crate::error::Result;

/// In characteristic p, a series such as exp(x) has terms only below about x^p. From this size of p on, no
/// derivation is large enough to lose half of those.
const LARGE_CHARACTERISTIC_BITS: u64 = 27;

impl Tower<'_> {
    /// Adds a symbol that is not algebraic.
    pub fn adjoin_function(&mut self, law: Law, series: &DynSeries) -> Result<usize> {
        if (1..LARGE_CHARACTERISTIC_BITS).contains(&self.ring.characteristic().bits()) {
            return Err(unknown("it is not seen to be algebraic, and the characteristic is small"));
        }
        Ok(self.adjoin(law, series))
    }

    /// Drops the last values while they denote zero. There must be one that does not.
    fn trim(&mut self, coefficients: &mut Vec<Value>) -> Result<Value> {
        while let Some(last) = coefficients.pop() {
            if !self.is_zero(&last)? {
                return Ok(last);
            }
        }
        Err(unknown("its equations cancel"))
    }

    /// The value of a series that is a root of the polynomial with these coefficients.
    #[inline(never)]
    pub fn root_of(&mut self, mut lower: Vec<Value>, series: &DynSeries) -> Result<Ratio> {
        Allowance::cap(lower.len(), HIGHEST_DEGREE + 1)?;
        let mut is_minimal = false;
        if lower.len() > 2 && lower.iter().all(|c| c.rational().is_some()) {
            let whole = self.polynomial_in(self.symbols.len(), &lower)?.numerator();
            let rows: Vec<_> =
                whole.coefficients(self.symbols.len()).iter().filter_map(Value::rational).collect();
            if let Some(factor) = vanishing_factor(self, &rows, series)? {
                (lower, is_minimal) = (factor.into_iter().map(Value::from).collect(), true);
            }
        }
        loop {
            let leading = self.trim(&mut lower)?;
            match &lower[..] {
                [] => return Err(unknown("its equation has no solution")),
                [constant] => return self.divide(&constant.negated().into(), &leading.into()),
                _ => {}
            }
            let symbol = self.symbols.len();
            let power = self.polynomial_in(symbol, &lower)?.negated();
            if !lower.iter().chain([&leading]).all(|c| self.is_algebraic(c)) {
                return Err(unknown(
                    "its equation is not linear, and has a coefficient that is not algebraic",
                ));
            }
            let partial = self
                .sum(&leading.raised(symbol, lower.len() as i32), &power.negated())?
                .partial(symbol);
            // The symbol must exist, with a power that no product reaches, before its own can be computed.
            self.adjoin(Law::Root(i32::MAX, self.constant(0)), series);
            self.symbols[symbol].law = Law::Root(lower.len() as i32, self.over(&power, &leading)?);
            if is_minimal || partial.terms.is_empty() || !self.is_zero(&partial)? {
                return Ok(self.symbol(symbol).into());
            }
            // A repeated root is one of the derivative too.
            lower = partial.coefficients(symbol);
        }
    }

    /// The sum of the coefficients times the powers of a symbol.
    pub fn polynomial_in(&self, symbol: usize, coefficients: &[Value]) -> Result<Value> {
        coefficients
            .iter()
            .zip(0..)
            .try_fold(self.constant(0), |sum, (c, e)| self.sum(&sum, &c.raised(symbol, e)))
    }

    /// The value of F(g), where the sum of the coefficients times the derivatives of F at g is `right`. `slope` is
    /// the derivative of g, and `derivative` gives the series for each order.
    #[inline(never)]
    pub fn solution_of(
        &mut self,
        mut lower: Vec<Value>,
        mut right: Value,
        slope: &Value,
        derivative: &dyn Fn(usize) -> DynSeries,
    ) -> Result<Ratio> {
        let leading = self.trim(&mut lower)?;
        if lower.is_empty() {
            return self.divide(&right.into(), &leading.into());
        }
        let (first, mut ratios) = (self.symbols.len(), Vec::new());
        right = self.over(&right, &leading)?;
        for c in &lower {
            let ratio = self.over(c, &leading)?.into();
            ratios.push(self.algebraic(&ratio, "a coefficient of its differential equation")?);
        }
        let is_exponential = lower.len() == 1 && right.terms.is_empty();
        for (order, ratio) in ratios.iter().enumerate() {
            self.adjoin_function(
                if is_exponential { Law::Exponential } else { Law::Holonomic },
                &derivative(order),
            )?;
            right = self.sum(&right, &ratio.raised(first + order, 1).negated())?;
        }
        for symbol in first..self.symbols.len() {
            let next = if symbol + 1 < self.symbols.len() {
                self.symbol(symbol + 1)
            } else {
                right.clone()
            };
            self.symbols[symbol].slope = Some(self.product(&next, slope)?);
        }
        Ok(self.symbol(first).into())
    }

    /// The same, where g is x.
    pub fn solution_at_x(
        &mut self,
        coefficients: Vec<Value>,
        right: Value,
        series: &DynSeries,
    ) -> Result<Ratio> {
        let derivative = |order: usize| (0..order).fold(series.clone(), |f, _| f.derivative());
        self.solution_of(coefficients, right, &self.constant(1), &derivative)
    }

    /// The value of a series whose terms follow a recurrence. That may have the terms of a series on its right.
    pub fn solution_of_recurrence(
        &mut self,
        recurrence: &Recurrence<Dynamic>,
        right: Option<(&DynSeries, Value)>,
        series: &DynSeries,
    ) -> Result<Ratio> {
        let start = recurrence.start();
        let mut defect = recurrence.steps().applied(&self.terms(series, start)?, start);
        let mut rest = self.constant(0);
        if let Some((right, value)) = right {
            (defect, rest) = (defect - self.terms(right, start)?, value);
        }
        let coefficients = recurrence.operator(self)?.into_iter().map(Value::from).collect();
        let right = self.sum(&rest, &defect.into())?;
        self.solution_at_x(coefficients, right, series)
    }
}
