//! Whether every term is made from a few fixed values by operations that keep integers.

use super::bound::Bound;
use super::series::Estimate;
use super::walk::Facts;
use crate::text::syntax::arithmetic::Arithmetic;
use crate::text::syntax::function::{Fold, Function};
use crate::text::syntax::tree::{Op, Operator};
use num_rational::BigRational;

/// A value that does not depend on the index.
#[derive(Clone, PartialEq)]
pub enum Ingredient {
    /// The fixed part at this place among those of the body.
    Part(usize),
    Name(String),
    Number(BigRational),
}

/// Values that must be integral at a prime, each with whether its reciprocal is meant.
pub type Ingredients = Vec<(Ingredient, bool)>;

/// At which primes a value is integral, as a Laurent series.
#[derive(Clone)]
pub(super) struct Integrality {
    /// It is, if these are.
    pub as_integral: Option<Ingredients>,
    /// So is its reciprocal, if these are.
    pub as_unit: Option<Ingredients>,
    /// Whether it is a number, and an integer.
    pub is_integer: bool,
}

fn both(a: &Option<Ingredients>, b: &Option<Ingredients>) -> Option<Ingredients> {
    let (mut all, more) = a.clone().zip(b.as_ref())?;
    for next in more {
        all.extend((!all.contains(next)).then(|| next.clone()));
    }
    Some(all)
}

impl Integrality {
    pub const UNKNOWN: Integrality =
        Integrality { as_integral: None, as_unit: None, is_integer: false };
    pub const INTEGRAL: Integrality =
        Integrality { as_integral: Some(Vec::new()), as_unit: None, is_integer: false };
    pub const UNIT: Integrality =
        Integrality { as_integral: Some(Vec::new()), as_unit: Some(Vec::new()), is_integer: false };
    pub const INTEGER: Integrality =
        Integrality { as_integral: Some(Vec::new()), as_unit: None, is_integer: true };

    pub fn of(ingredient: Ingredient, estimate: &Estimate) -> Integrality {
        let as_integral = Some(vec![(ingredient.clone(), false)]);
        let as_unit = both(&as_integral, &Some(vec![(ingredient, true)]));
        Integrality { as_integral, as_unit, is_integer: false }.seen(estimate)
    }

    /// The same, with what the estimate of the value adds.
    fn seen(self, estimate: &Estimate) -> Integrality {
        let is_integer = self.is_integer || estimate.value().is_some_and(Bound::is_integer);
        let as_integral = if is_integer { Some(Vec::new()) } else { self.as_integral };
        let starts_with_sign = estimate.starts_with(1) || estimate.starts_with(-1);
        let as_unit = if starts_with_sign { as_integral.clone() } else { self.as_unit };
        Integrality { as_integral, as_unit, is_integer }
    }

    /// The sum or product of such values.
    pub fn folded(self, fold: Fold, estimate: &Estimate) -> Integrality {
        Integrality { as_unit: self.as_unit.filter(|_| fold == Fold::Product), ..self }
            .seen(estimate)
    }

    pub fn of_operation(op: &Op, operands: &[Facts], estimate: &Estimate) -> Integrality {
        let Some((first, last)) = operands.first().zip(operands.last()) else {
            return Integrality::UNKNOWN;
        };
        let (a, b) = (&first.integrality, &last.integrality);
        let integral = |as_integral| Integrality { as_integral, ..Integrality::UNKNOWN };
        let is_natural = last.estimate.value().is_some_and(Bound::is_never_negative);
        let product = Integrality {
            as_integral: both(&a.as_integral, &b.as_integral),
            as_unit: both(&a.as_unit, &b.as_unit),
            is_integer: a.is_integer && b.is_integer,
        };
        let result = match op {
            Op::Negate => a.clone(),
            Op::Binary(Operator::Multiply) => product,
            Op::Binary(Operator::Add | Operator::Subtract) => {
                // A sum is a unit if its lowest part is.
                let with_lower = |low: &Facts, high: &Facts| {
                    let gap = high.estimate.order().low()?.minus(low.estimate.order().exact()?);
                    both(&low.integrality.as_unit, &high.integrality.as_integral)
                        .filter(|_| gap.is_positive())
                };
                Integrality {
                    as_unit: with_lower(first, last).or_else(|| with_lower(last, first)),
                    ..product
                }
            }
            Op::Binary(Operator::Divide) | Op::Call(Function::Fraction, _) => Integrality {
                as_integral: both(&a.as_integral, &b.as_unit),
                is_integer: false,
                ..product
            },
            Op::Binary(Operator::Power) if b.is_integer => Integrality {
                as_integral: if is_natural { &a.as_integral } else { &a.as_unit }.clone(),
                as_unit: a.as_unit.clone(),
                is_integer: a.is_integer && (is_natural || first.estimate.starts_with(-1)),
            },
            Op::Call(Function::Arithmetic(function), _) => match function {
                Arithmetic::Abs | Arithmetic::Binomial if !a.is_integer => Integrality::UNKNOWN,
                Arithmetic::Bernoulli => Integrality::UNKNOWN,
                Arithmetic::Factorial if !a.is_integer => Integrality::UNKNOWN,
                Arithmetic::Sigma if !is_natural => Integrality::UNKNOWN,
                _ => Integrality::INTEGER,
            },
            Op::Call(Function::Compose | Function::Application, _)
                if first.estimate.order().is_never_negative()
                    && last.estimate.order().is_positive() =>
            {
                integral(product.as_integral)
            }
            Op::Call(Function::Eta | Function::Theta, _)
                if first.estimate.order().is_positive() =>
            {
                Integrality { as_unit: a.as_integral.clone(), ..integral(a.as_integral.clone()) }
            }
            Op::Call(Function::Derivative | Function::ToOrdinary, _) => {
                integral(a.as_integral.clone())
            }
            _ => Integrality::UNKNOWN,
        };
        result.seen(estimate)
    }
}
