//! What a ring adds to the reader, and reading over Z by way of Q.

use super::Expression;
use super::evaluate::Evaluator;
use super::parser::{Function, Op};
use crate::budget;
use crate::error::{Result, brief, error};
use crate::field::{BaseField, Extension};
use crate::pid::{Completion, NumberRing, Pid};
use crate::poly::{Poly, PolyRing};
use crate::ring::{BigZmod, Integers, PrimeField, Rationals, Ring, Zmod};
use crate::series::{Kind, Series, SeriesRing, Source};
use num_rational::BigRational;
use std::any::Any;

/// So many coefficients are checked to be integers at once, since a verdict may need only the first.
const CHECKED_TERMS: usize = 64;

/// A ring that text can be read over. For a ring of your own, an empty `impl` is enough.
pub trait Readable: Ring {
    /// The element that a name stands for, such as `t` in Q\[t\].
    fn constant(&self, _name: &str) -> Option<Self::Element> {
        None
    }

    /// The inexact zero `O(size)`, if the ring has one of that size.
    fn inexact_zero(&self, _size: &Self::Element) -> Option<Self::Element> {
        None
    }
}

impl Readable for Integers {}
impl Readable for Rationals {}
impl Readable for Zmod {}
impl Readable for BigZmod {}
impl Readable for PrimeField {}

impl<K: BaseField> Readable for Extension<K> {
    fn constant(&self, name: &str) -> Option<Self::Element> {
        let (top, polynomial) = self.defining_polynomials().pop()?;
        if top == name { Some(self.generator()) } else { polynomial.ring().constant(name) }
    }
}

impl<R: Readable> Readable for PolyRing<R> {
    fn constant(&self, name: &str) -> Option<Poly<R>> {
        let below = || Some(Poly::constant(self.base().clone(), self.base().constant(name)?));
        if name == self.variable() { Some(self.generator()) } else { below() }
    }
}

impl<R: Readable> Readable for SeriesRing<R> {
    fn constant(&self, name: &str) -> Option<Series<R>> {
        let below = || Some(Series::constant(self.base().clone(), self.base().constant(name)?));
        if name == self.variable() { Some(self.generator()) } else { below() }
    }
}

impl Readable for NumberRing {
    fn constant(&self, name: &str) -> Option<Poly<Integers>> {
        (name == self.variable() || (name, self.variable()) == ("I", "i")).then(|| self.generator())
    }
}

impl<R: Pid + Readable> Readable for Completion<R> {
    fn constant(&self, name: &str) -> Option<Self::Element> {
        self.base()
            .constant(name)
            .or_else(|| (name == "p").then(|| self.prime().clone()))
            .map(|value| self.element(value))
    }

    fn inexact_zero(&self, size: &Self::Element) -> Option<Self::Element> {
        let order = size.valuation().ok()??;
        let power = self.element(self.prime().clone()).pow(order);
        let is_power = match size.exact() {
            Some(exact) => self.base().is_one(&self.lower(exact.clone(), order as usize)),
            None => size.agrees_to(&power, order + 64).ok()?,
        };
        is_power.then(|| self.big_o(order))
    }
}

/// Evaluates an expression. With `whole`, a rational result must be small enough to write out.
pub fn series<R: Readable>(expression: &Expression, ring: &R, whole: bool) -> Result<Series<R>> {
    budget::stoppable(|| {
        // An integral series may have parts that are not, as (x + x^2)/2 + x/2 has.
        let leaves_integers = |(op, _): &(Op, _)| match op {
            Op::Number(value) => !value.is_integer(),
            Op::Binary(symbol) => *symbol == '/',
            Op::Call(function, _) => !matches!(
                function,
                Function::BigO | Function::Compose | Function::Derivative | Function::Mod
            ),
            _ => false,
        };
        if (ring as &dyn Any).is::<Integers>() && expression.ops().any(leaves_integers) {
            expression.variable(ring)?;
            let integral = to_integers(&Evaluator::run(expression, &Rationals, whole)?, whole)?;
            if let Some(series) = (&integral as &dyn Any).downcast_ref::<Series<R>>() {
                return Ok(series.clone());
            }
        }
        Evaluator::run(expression, ring, whole)
    })
}

fn to_integers(f: &Series<Rationals>, whole: bool) -> Result<Series<Integers>> {
    let integer = |n: usize, c: BigRational| match c.is_integer() {
        true => Ok(c.to_integer()),
        false => Err(error!(
            NotDivisible,
            "the coefficient of x^{n} is {}, which is not an integer",
            brief(Rationals.format(&c))
        )),
    };
    let lazy = f.termwise(Integers, f.shape().clone(), Source::Later(0), integer);
    // In stages, as the coefficients after a fault may be huge.
    let check = |terms: usize| {
        (0..=terms.next_power_of_two().ilog2()).try_for_each(|k| lazy.known_terms(1 << k).map(drop))
    };
    if whole && f.kind() != Kind::Rational {
        check(CHECKED_TERMS)?;
    }
    if !whole || f.kind() != Kind::Rational {
        return Ok(lazy);
    }
    let Some((numerator, denominator)) = f.to_fraction()? else { return Ok(lazy) };
    let exactly = |f: &Poly<Rationals>| {
        f.coefficients()
            .iter()
            .all(BigRational::is_integer)
            .then(|| Series::from(f.clear_denominators()))
    };
    match exactly(&numerator).zip(exactly(&denominator)) {
        Some((numerator, denominator)) => Ok(numerator / denominator),
        None => {
            check(numerator.len() + denominator.len() + CHECKED_TERMS)?;
            Err(error!(
                NotDivisible,
                "the rational function has coefficients that are not integers"
            ))
        }
    }
}
