//! Bounds through substitution and calculus in a parameter, or in one of several variables.
//!
//! An argument that names a variable has its weight as its order, and one that names a parameter is a constant.

use super::bound::Bound;
use super::series::{Constant, Estimate, Order};
use crate::text::syntax::function::Function;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

fn weight(name: &Estimate) -> Option<BigRational> {
    if name.is_constant() {
        return Some(BigRational::zero());
    }
    name.order().low()?.constant().filter(Signed::is_positive)
}

/// Each term of degree n becomes terms of degree at least n times the least ratio of a value's order to its name's weight.
fn substitution(f: &Estimate, pairs: &[[Estimate; 2]], variables: usize) -> Option<Estimate> {
    let (mut ratio, mut replaced) = (Order::Infinite, 0);
    for [name, value] in pairs {
        let (weight, order) = (weight(name)?, value.order());
        order.is_never_negative().then_some(())?;
        if !weight.is_zero() {
            ratio = ratio.plus(&order.map(false, |low| Some(low.scaled(&weight.recip()))));
            replaced += 1;
        }
    }
    if replaced < variables.max(1) || ratio.low().is_none() {
        ratio = ratio.plus(&Order::AtLeast(1.into()));
    }
    f.rest.is_never_negative().then_some(())?;
    Some(match &f.constant.value {
        Some(value) => Estimate {
            constant: Constant { value: Some(value.clone()), is_regular: false },
            rest: f.rest.map(false, |low| low.times(ratio.low()?)),
        },
        None => Estimate::small(Order::AtLeast(0.into())),
    })
}

/// `variables` is 0 for a series in one.
pub(super) fn estimate(
    function: Function,
    arguments: &[Estimate],
    variables: usize,
) -> Option<Estimate> {
    let (f, rest) = arguments.split_first()?;
    let change: Bound = match (function, rest) {
        (Function::Substitute, _) => return substitution(f, rest.as_chunks().0, variables),
        (Function::Integral | Function::IntegralFromZero, [name]) => weight(name)?.into(),
        (Function::Derivative, [name]) => (-weight(name)?).into(),
        (Function::Derivative | Function::Coefficient, [name, count]) => {
            count.value()?.scaled(&-weight(name)?)
        }
        _ => return None,
    };
    Some(Estimate::small(f.order().map(false, |low| Some(low.plus(&change)))))
}
