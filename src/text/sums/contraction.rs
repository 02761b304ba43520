//! The convergence of a rule whose levels are any function of the later ones.
//!
//! It is enough that each level takes a class of series into itself, and raises the order of a difference. The class
//! is that of all power series, or of those with a constant term.

use super::bound::{Bound, Growth};
use super::integrality::{Ingredients, Integrality};
use super::series::{Estimate, Order};
use super::walk::{Estimator, Facts};
use super::{Subject, distances};
use crate::text::syntax::function::Function;
use crate::text::syntax::tree::{Op, Operator};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

/// That the levels contract from some index on.
pub struct Contraction {
    /// The contraction in each level.
    pub gain: Growth,
    /// What the levels are made of, if that is by operations that keep integers.
    pub ingredients: Option<Ingredients>,
}

/// The gain of an operation. It follows the rules for a derivative, which hold for a quotient of differences too.
pub(super) fn gain(op: &Op, operands: &[Facts], characteristic: &BigInt) -> Order {
    let is_fixed = |operand: &Facts| matches!(operand.gain, Order::Infinite);
    if operands.iter().all(is_fixed) {
        return Order::Infinite;
    }
    let (a, b) = (&operands[0], &operands[operands.len() - 1]);
    let over = |gain: Order, times: i64, divisor: &Facts| {
        let order = divisor.estimate.order();
        gain.map(false, |gain| Some(gain.minus(&order.exact()?.times(&times.into())?)))
    };
    // A function is a power series in its argument less a constant, which must not depend on the tail.
    let is_centred = |a: &Facts| a.estimate.rest.is_positive() && a.gain.is_positive();
    let product = || a.gain.times(&b.estimate.order()).plus(&b.gain.times(&a.estimate.order()));
    let gain = match op {
        Op::Negate | Op::Binary(Operator::Add | Operator::Subtract) => a.gain.plus(&b.gain),
        Op::Binary(Operator::Multiply) => product(),
        Op::Binary(Operator::Divide) | Op::Call(Function::Fraction, _) => over(product(), 2, b),
        Op::Binary(Operator::Power) if is_fixed(b) => {
            power_gain(a, b.estimate.value(), b.integrality.is_integer, characteristic)
        }
        Op::Call(Function::Sqrt, _) => {
            power_gain(a, Some(&BigRational::new(1.into(), 2.into()).into()), false, characteristic)
        }
        Op::Call(function, count)
            if function.is_transcendental()
                && operands[..count - 1].iter().all(is_fixed)
                && is_centred(b) =>
        {
            b.gain.clone()
        }
        Op::Call(Function::Compose | Function::Application, _)
            if is_fixed(a) && a.estimate.order().is_never_negative() && is_centred(b) =>
        {
            b.gain.clone()
        }
        Op::Call(Function::Integral | Function::IntegralFromZero, _) => {
            a.gain.times(&Order::AtLeast(1.into()))
        }
        Op::Call(Function::Derivative, ..=2) => a.gain.times(&Order::AtLeast((-1).into())),
        _ => Order::Unknown,
    };
    gain.inexact()
}

fn power_gain(
    base: &Facts,
    exponent: Option<&Bound>,
    is_integer: bool,
    characteristic: &BigInt,
) -> Order {
    let order = base.estimate.order();
    base.gain.map(false, |gain| match (order.exact(), exponent?) {
        (Some(order), exponent) => {
            // A root is a binomial series in a change that leaves the lowest term alone.
            let degree = exponent.constant().map(|q| Estimate::rational(&q.denom().clone().into()));
            let is_tame = characteristic.is_zero()
                || degree.is_some_and(|degree| {
                    degree.in_characteristic(characteristic).constant.is_regular
                });
            (is_integer || is_tame && gain.minus(order).is_positive()).then_some(())?;
            Some(gain.plus(&order.times(&exponent.minus(&1.into()))?))
        }
        (None, exponent) => {
            (is_integer && exponent.is_never_negative() && order.is_never_negative())
                .then(|| gain.clone())
        }
    })
}

impl Subject<'_> {
    /// The proof for the rule of this number, and the distance from the first index at which it starts.
    pub fn contraction(&self, rule: usize, first: &BigRational) -> Option<(usize, Contraction)> {
        distances().find_map(|distance| {
            Some((
                distance as usize,
                self.contraction_from(rule, &(first + BigInt::from(distance)))?,
            ))
        })
    }

    /// The same from one index on.
    pub fn contraction_from(&self, rule: usize, start: &BigRational) -> Option<Contraction> {
        [false, true].into_iter().find_map(|has_constant| {
            let mut estimator = Estimator::new(self.setting, None);
            estimator.tail = Some((rule, tail(has_constant)));
            let Facts { estimate, gain, integrality, .. } =
                estimator.facts(&self.place(start, 1), self.root);
            let (is_kept, ingredients) = match has_constant {
                true => (estimate.order().exact().is_some_and(Bound::is_zero), integrality.as_unit),
                false => (estimate.order().is_never_negative(), integrality.as_integral),
            };
            let gain = if let Order::Infinite = gain { 1.into() } else { gain.low()?.clone() };
            (is_kept && gain.is_positive()).then_some(())?;
            Some(Contraction { gain: gain.rising(&BigInt::ZERO)?, ingredients })
        })
    }
}

/// Any member of one of the two classes.
pub(super) fn tail(has_constant: bool) -> Facts {
    let (order, integrality) = match has_constant {
        true => (Order::Exactly(0.into()), Integrality::UNIT),
        false => (Order::AtLeast(0.into()), Integrality::INTEGRAL),
    };
    Facts { gain: Order::AtLeast(0.into()), ..Facts::new(Estimate::small(order), integrality) }
}
