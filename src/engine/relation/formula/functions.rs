//! The symbols for roots, integrals, elementary functions and compositions.

use crate::algebra::dynamic::Dynamic;
use crate::algebra::poly::content::plane;
use crate::engine::node::Elementary;
use crate::engine::relation::allowance::{Allowance, unknown};
use crate::engine::relation::derive;

use super::ratio::Ratio;
use super::tower::{HIGHEST_DEGREE, Law};
use super::value::{HIGHEST_EXPONENT, Value};
use super::walk::Walk;
use crate::engine::series::DynSeries;
use crate::error::Result;

/// A function, to be told apart from others by a value: the radicand of a root, and for the rest the derivative of
/// what they are applied to.
#[derive(Clone, Copy, PartialEq)]
pub enum Key {
    Root(u32),
    Integral,
    Exp,
    /// The sine, which its cosine follows. The sign is 1 for the hyperbolic ones.
    Sine(i64),
}

impl Walk<'_> {
    /// The symbol of a function, which `adjoin` adds unless there is one.
    fn shared(
        &mut self,
        key: Key,
        value: &Value,
        adjoin: &dyn Fn(&mut Self) -> Result<usize>,
    ) -> Result<usize> {
        self.tower.allowance.charge(self.functions.len() as f64)?;
        if let Some((.., symbol)) =
            self.functions.iter().find(|(known, of, _)| *known == key && of == value)
        {
            return Ok(*symbol);
        }
        let symbol = adjoin(self)?;
        self.functions.push((key, value.clone(), symbol));
        Ok(symbol)
    }

    /// A symbol whose derivative is itself times this algebraic value.
    fn exponential(&mut self, rate: &Value, f: &DynSeries) -> Result<usize> {
        let symbol = self.tower.adjoin_function(Law::Exponential, f)?;
        self.tower.symbols[symbol].slope = Some(rate.raised(symbol, 1));
        Ok(symbol)
    }

    pub fn integral(&mut self, integrand: &Ratio, f: &DynSeries) -> Result<Ratio> {
        if self.tower.depends(integrand) {
            return self.auxiliary(f, &|tower, symbol| {
                let slope = tower.derivative(&tower.symbol(symbol))?;
                tower.sum(&tower.product(&slope, &integrand.below)?, &integrand.above.negated())
            });
        }
        let slope = self.tower.holonomic(integrand)?;
        let symbol = self.shared(Key::Integral, &slope, &|walk| {
            let symbol = walk.tower.adjoin_function(Law::Holonomic, f)?;
            walk.tower.symbols[symbol].slope = Some(slope.clone());
            Ok(symbol)
        })?;
        Ok(self.tower.symbol(symbol).into())
    }

    pub fn radical(
        &mut self,
        base: &DynSeries,
        (a, b): (i64, u32),
        f: &DynSeries,
    ) -> Result<Ratio> {
        Allowance::cap(b as usize, HIGHEST_EXPONENT)?;
        let radicand = self.value(base);
        let root = if self.tower.depends(&radicand) {
            self.auxiliary(f, &|tower, symbol| {
                tower.sum(&radicand.below.raised(symbol, b as i32), &radicand.above.negated())
            })?
        } else if self.tower.is_zero(&radicand.above)? {
            return Ok(self.tower.int(0).into());
        } else if let Ok(value) = self.tower.algebraic(&radicand, "") {
            let series = if a == 1 { f.clone() } else { base.root(b) };
            let adjoin = |walk: &mut Self| {
                Ok(walk.tower.adjoin(Law::Root(b as i32, value.clone()), &series))
            };
            let symbol = self.shared(Key::Root(b), &value, &adjoin)?;
            self.tower.symbol(symbol).into()
        } else {
            let slope = self.tower.differentiate(&radicand)?;
            let slope = self.tower.multiply(&slope, &self.tower.int(a).into())?;
            let divisor = self.tower.multiply(&radicand, &self.tower.int(b.into()).into())?;
            let rate = self.tower.divide(&slope, &divisor)?;
            let rate = self
                .tower
                .algebraic(&rate, "a radicand in it")
                .map_err(|_| unknown("a radicand in it is not seen to be algebraic"))?;
            let symbol = self.exponential(&rate, f)?;
            return Ok(self.tower.symbol(symbol).into());
        };
        self.tower.raise(&root, a)
    }

    pub fn function(
        &mut self,
        function: &Elementary,
        argument: &DynSeries,
        f: &DynSeries,
    ) -> Result<Ratio> {
        let rate = self.tower.differentiate(&self.value(argument))?;
        let rate = self.tower.algebraic(&rate, "the derivative of an argument in it")?;
        let (&Elementary::Sine(sign) | &Elementary::Cosine(sign) | &Elementary::Tangent(sign)) =
            function
        else {
            let symbol = self.shared(Key::Exp, &rate, &|walk| walk.exponential(&rate, f))?;
            return Ok(self.tower.symbol(symbol).into());
        };
        let sine = self.shared(Key::Sine(sign), &rate, &|walk| {
            let sine = walk.tower.symbols.len();
            for series in argument.sine_and_cosine("sin", sign) {
                walk.tower.adjoin_function(Law::Holonomic, &series)?;
            }
            let signed = if sign < 0 { rate.negated() } else { rate.clone() };
            walk.tower.symbols[sine].slope = Some(rate.raised(sine + 1, 1));
            walk.tower.symbols[sine + 1].slope = Some(signed.raised(sine, 1));
            Ok(sine)
        })?;
        let [sine, cosine] = [sine, sine + 1].map(|symbol| self.tower.symbol(symbol));
        Ok(match function {
            Elementary::Sine(_) => sine.into(),
            Elementary::Cosine(_) => cosine.into(),
            _ => Ratio { above: sine, below: cosine },
        })
    }

    /// `at` puts the inner series into any other.
    pub fn composition(
        &mut self,
        outer: &DynSeries,
        inner: &Ratio,
        at: &dyn Fn(&DynSeries) -> DynSeries,
        f: &DynSeries,
    ) -> Result<Ratio> {
        if outer.size().is_some() {
            let parts = self.tower.substituted(&self.fraction(outer)?, inner)?;
            return self.tower.divide(&parts[0].clone().into(), &parts[1].clone().into());
        }
        let allowance = self.tower.allowance;
        match derive::annihilator(outer, allowance)? {
            Some(polynomial) => self.root_at(&polynomial.rows, inner, f),
            None => self.solution_at(
                &derive::differential_equation(outer, allowance)?,
                inner,
                &|order| match order {
                    0 => f.clone(),
                    _ => at(&(0..order).fold(outer.clone(), |g, _| g.derivative())),
                },
            ),
        }
    }

    /// The value of f, which is a root of this polynomial with `inner` for x.
    pub fn root_at(
        &mut self,
        rows: &[crate::algebra::poly::Poly<Dynamic>],
        inner: &Ratio,
        f: &DynSeries,
    ) -> Result<Ratio> {
        let coefficients = self.tower.substituted(rows, inner)?;
        if self.tower.depends(inner) {
            return self.auxiliary(f, &|tower, symbol| tower.polynomial_in(symbol, &coefficients));
        }
        self.tower.root_of(coefficients, f)
    }

    /// The same for a differential equation, whose solution's derivatives at `inner` are given.
    pub fn solution_at(
        &mut self,
        equation: &crate::engine::relation::DifferentialEquation<Dynamic>,
        inner: &Ratio,
        derivative: &dyn Fn(usize) -> DynSeries,
    ) -> Result<Ratio> {
        let slope = self
            .tower
            .derivative(&self.tower.algebraic(inner, "the inner series of a composition")?)?;
        let mut all = self.tower.substituted(
            &[std::slice::from_ref(&equation.right), &equation.coefficients].concat(),
            inner,
        )?;
        let right = all.remove(0);
        self.tower.solution_of(all, right, &slope, derivative)
    }

    pub fn reversion(&mut self, of: &DynSeries, f: &DynSeries) -> Result<Ratio> {
        let polynomial = derive::annihilator(of, self.tower.allowance)?;
        let rows = polynomial
            .ok_or_else(|| unknown("it reverts a series that is not seen to be algebraic"))?
            .rows;
        Allowance::cap(crate::engine::relation::minimal::height(&rows), HIGHEST_DEGREE)?;
        self.root_at(plane(f.ring(), rows).transpose("x").coefficients(), &self.power_of_x(1)?, f)
    }
}
