//! Symbols that stand for series, each with its derivative and, if it is algebraic, its polynomial.
//!
//! A value here is a formula for a series. Two formulas may denote the same one, so the algebra need not be a
//! field. Whatever is derived holds once the series are put for their symbols, and the series themselves are
//! asked wherever something must not be zero.

use super::span::Span;
use super::value::{Value, exponent};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::poly::Poly;
use crate::engine::relation::allowance::{Allowance, unknown};
use crate::engine::relation::arithmetic::Arithmetic;
use crate::engine::relation::differential::DifferentialEquation;
use crate::engine::series::DynSeries;
use crate::error::Result;
use std::ops::Deref;

/// The highest degree of a polynomial, and order of a differential equation, that is sought.
pub const HIGHEST_DEGREE: usize = 256;
const HIGHEST_ORDER: usize = 128;

#[derive(Clone)]
pub enum Law {
    /// This power of the symbol is that algebraic value, which has only lower ones.
    Root(i32, Value),
    /// Its logarithmic derivative is algebraic, so it may have negative exponents.
    Exponential,
    /// Its derivative is linear in it and its companions over the algebraic values, plus earlier symbols.
    Holonomic,
    /// A derivative of an unknown whose equations are not yet solved.
    Unknown { unknown: usize, order: usize },
}

pub struct Symbol {
    pub law: Law,
    /// The derivative, once it is needed.
    pub slope: Option<Value>,
    pub series: DynSeries,
}

pub struct Tower<'a> {
    arithmetic: Arithmetic<'a, Dynamic>,
    pub symbols: Vec<Symbol>,
}

impl<'a> Deref for Tower<'a> {
    type Target = Arithmetic<'a, Dynamic>;

    fn deref(&self) -> &Arithmetic<'a, Dynamic> {
        &self.arithmetic
    }
}

impl<'a> Tower<'a> {
    pub fn new(ring: &Dynamic, allowance: &'a Allowance) -> Tower<'a> {
        Tower { arithmetic: Arithmetic::new(ring, allowance), symbols: Vec::new() }
    }

    /// Adds a symbol, and returns its number.
    pub fn adjoin(&mut self, law: Law, series: &DynSeries) -> usize {
        self.symbols.push(Symbol { law, slope: None, series: series.clone() });
        self.symbols.len() - 1
    }

    fn is_root(&self, symbol: usize) -> bool {
        matches!(self.symbols[symbol].law, Law::Root(..))
    }

    pub fn is_algebraic(&self, value: &Value) -> bool {
        value.symbols().into_iter().all(|symbol| self.is_root(symbol))
    }

    /// Each symbol of an unknown in the value, with that unknown and the order of its derivative.
    pub fn unknowns(&self, value: &Value) -> Vec<[usize; 3]> {
        let entry = |symbol: usize| match self.symbols[symbol].law {
            Law::Unknown { unknown, order } => Some([symbol, unknown, order]),
            _ => None,
        };
        value.symbols().into_iter().filter_map(entry).collect()
    }

    #[inline(never)]
    pub fn product(&self, a: &Value, b: &Value) -> Result<Value> {
        if a.is_one() || b.is_one() {
            return Ok(if a.is_one() { b.clone() } else { a.clone() });
        }
        let mut value = self.free_product(a, b)?;
        for symbol in (0..value.symbols().first().map_or(0, |last| last + 1)).rev() {
            let Law::Root(degree, power) = &self.symbols[symbol].law else { continue };
            while value.degree(symbol) >= *degree {
                let top = value.degree(symbol);
                let high = value.coefficient(symbol, top).raised(symbol, top - degree);
                value.terms.retain(|(monomial, _)| exponent(monomial, symbol) < top);
                value = self.sum(&value, &self.free_product(&high, power)?)?;
            }
        }
        Ok(value)
    }

    /// a b - c d.
    pub fn crossed(&self, [a, b]: [&Value; 2], [c, d]: [&Value; 2]) -> Result<Value> {
        self.sum(&self.product(a, b)?, &self.product(c, d)?.negated())
    }

    pub fn power(&self, base: &Value, exponent: u64) -> Result<Value> {
        (0..u64::BITS - exponent.leading_zeros()).rev().try_fold(self.constant(1), |power, bit| {
            let square = self.product(&power, &power)?;
            if exponent >> bit & 1 == 1 { self.product(&square, base) } else { Ok(square) }
        })
    }

    /// The inverse, if the value is algebraic but for powers of exponentials.
    pub fn inverse(&mut self, value: &Value) -> Result<Option<Value>> {
        let (mut rest, mut inverse) = (value.clone(), self.constant(1));
        for symbol in value.symbols() {
            let e = value.degree(symbol);
            let is_factor = value.terms.iter().all(|(monomial, _)| exponent(monomial, symbol) == e);
            match self.symbols[symbol].law {
                Law::Root(..) => {}
                Law::Exponential if is_factor => {
                    (rest, inverse) = (rest.raised(symbol, -e), inverse.raised(symbol, -e))
                }
                _ => return Ok(None),
            }
        }
        if self.is_zero(&rest)? {
            return Err(unknown("a divisor in it is zero"));
        }
        let rest = self.algebraic_inverse(rest)?;
        self.product(&inverse, &rest).map(Some)
    }

    /// The quotient by a value that must have an inverse.
    pub fn over(&mut self, value: &Value, divisor: &Value) -> Result<Value> {
        let inverse = self
            .inverse(divisor)?
            .ok_or_else(|| unknown("it divides by a series that is not algebraic"))?;
        self.product(value, &inverse)
    }

    /// For a value that does not denote zero.
    fn algebraic_inverse(&self, mut value: Value) -> Result<Value> {
        let mut inverse = self.constant(1);
        // A radical that is a factor is cleared by its complementary power.
        while let Some(&symbol) = value.symbols().first()
            && let Law::Root(degree, radicand) = &self.symbols[symbol].law
            && value.terms.len() == 1
            && radicand.degree(symbol) == 0
        {
            let complement = self.constant(1).raised(symbol, degree - value.degree(symbol));
            (value, inverse) =
                (self.product(&value, &complement)?, self.product(&inverse, &complement)?);
        }
        if let Some(numerator) = value.rational().filter(|numerator| !numerator.is_zero()) {
            return self.product(&inverse, &self.fraction(value.denominator, numerator)?);
        }
        let polynomial = self.polynomial(&value)?;
        let mut rows = polynomial.into_iter().skip_while(Poly::is_zero);
        let constant = rows.next().unwrap_or_else(|| self.int(1));
        let rows: Vec<_> = rows.collect();
        let step = |sum: Value, c: Poly<Dynamic>| self.sum(&self.product(&sum, &value)?, &c.into());
        let cofactor = rows.into_iter().rev().try_fold(self.constant(0), step)?;
        self.product(&self.product(&inverse, &cofactor)?, &self.fraction(self.int(-1), constant)?)
    }

    pub fn derivative(&mut self, value: &Value) -> Result<Value> {
        self.derivative_without(value, usize::MAX)
    }

    /// The derivative, with one symbol held constant.
    #[inline(never)]
    fn derivative_without(&mut self, value: &Value, held: usize) -> Result<Value> {
        let mut total = value.mapped(&|monomial, c| Some((monomial.to_vec(), c.derivative())));
        if value.denominator.deg() > 0 {
            let ratio =
                self.fraction(-value.denominator.derivative(), value.denominator.clone())?;
            total = self.sum(&total, &self.free_product(value, &ratio)?)?;
        }
        for symbol in value.symbols().into_iter().rev().filter(|&symbol| symbol != held) {
            let slope = self.slope(symbol)?;
            total = self.sum(&total, &self.product(&value.partial(symbol), &slope)?)?;
        }
        self.cancelled(total)
    }

    fn slope(&mut self, symbol: usize) -> Result<Value> {
        if let Some(slope) = &self.symbols[symbol].slope {
            return Ok(slope.clone());
        }
        let _level = crate::engine::relation::allowance::Level::enter()?;
        let slope = match self.symbols[symbol].law.clone() {
            Law::Root(degree, power) => {
                let (change, top) = (
                    self.derivative_without(&power, symbol)?,
                    self.constant(1).raised(symbol, degree),
                );
                let partial = self.sum(&top.partial(symbol), &power.partial(symbol).negated())?;
                self.over(&change, &partial)?
            }
            Law::Unknown { unknown, order } => {
                let series = self.symbols[symbol].series.clone();
                let next = self.adjoin(Law::Unknown { unknown, order: order + 1 }, &series);
                self.symbol(next)
            }
            _ => return Err(unknown("a derivative in it is not known")),
        };
        Ok(self.symbols[symbol].slope.insert(slope).clone())
    }

    /// The coefficients of a polynomial in y that an algebraic value is a root of.
    pub fn polynomial(&self, value: &Value) -> Result<Vec<Poly<Dynamic>>> {
        let (mut span, mut power, mut degree) = (Span::new(), self.constant(1), 0);
        loop {
            if let Some(polynomial) = span.add(self, &power)? {
                return Ok(polynomial);
            }
            degree += 1;
            Allowance::cap(degree, HIGHEST_DEGREE)?;
            power = self.product(&power, value)?;
        }
    }

    /// An equation for a value without unknowns.
    pub fn differential_equation(
        &mut self,
        value: &Value,
    ) -> Result<DifferentialEquation<Dynamic>> {
        let (mut span, mut derivative, mut order) = (Span::new(), value.clone(), 0);
        span.add(self, &self.constant(1))?;
        loop {
            if let Some(mut weights) = span.add(self, &derivative)? {
                let right = -weights.remove(0);
                return Ok(DifferentialEquation { coefficients: weights, right });
            }
            order += 1;
            Allowance::cap(order, HIGHEST_ORDER)?;
            derivative = self.derivative(&derivative)?;
        }
    }
}
