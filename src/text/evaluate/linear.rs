//! The coefficients of a linear differential equation.
//!
//! The form of the text shows that it is linear, and bounds its order. Its values at 1, x, x^2, ... then give the coefficients.

use super::scope::Scope;
use super::semantics::{Located, Semantics};
use super::values::reading::Extent;
use super::values::value::{Algebra, Value};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::engine::relation::DifferentialEquation;
use crate::error::{Error, Result, bail, error};
use crate::text::ReadableRing;
use crate::text::resolve::plan::{Plan, Role};
use crate::text::syntax::function::Function;
use crate::text::syntax::tree::{Op, Operator, Tree};
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use std::sync::Arc;

const HIGHEST_ORDER: usize = 512;

fn not_linear() -> Error {
    error!(Domain, "one linear differential equation is expected, such as x*y''(x) + y'(x) = y(x)")
}

/// A bound for the order of a linear expression in an unknown; `None` if it lacks that.
fn order(tree: &Tree, plan: &Plan, unknown: usize) -> Result<Option<usize>> {
    let is_variable =
        |node: usize| tree.name_at(node).is_some_and(|name| plan.role(name) == Role::Variable);
    tree.fold(|index, operands| -> Result<Option<usize>> {
        Ok(match (tree.op(index), operands.as_slice()) {
            (Op::Name(name), _) => (plan.role(name) == Role::Defined(unknown)).then_some(0),
            (_, all) if all.iter().all(Option::is_none) => None,
            (Op::Binary(Operator::Add | Operator::Subtract), &[a, b]) => a.max(b),
            (Op::Negate | Op::Table { count: 1, offset: 0, truncated: false }, &[a])
            | (Op::Binary(Operator::Multiply), &[a, None] | &[None, a])
            | (Op::Binary(Operator::Divide), &[a, None]) => a,
            (Op::Call(Function::Application | Function::Compose, 2), &[a, None])
                if is_variable(index - 1) =>
            {
                a
            }
            (Op::Call(Function::Derivative, count), &[Some(a), ref rest @ ..])
                if rest.iter().all(Option::is_none) =>
            {
                Some(a.saturating_add(match tree.op(index - 1) {
                    Op::Number(times) => times.to_usize().ok_or_else(not_linear)?,
                    _ if *count == 1 || is_variable(index - 1) => (count - 1).max(1),
                    _ => return Err(not_linear()),
                }))
            }
            _ => return Err(not_linear().at(tree.nodes()[index].position)),
        })
    })
}

/// A numerator and a denominator.
fn fraction(algebra: &Algebra, value: Value) -> Result<[Poly<Dynamic>; 2]> {
    let f = algebra.searched(value)?.series;
    let laurent = f.to_laurent();
    let Some(parts) = laurent.series().fraction()? else {
        bail!(Domain, "the coefficients of the equation must be rational functions")
    };
    laurent.series().verify()?;
    let shift = |sign: i64| usize::try_from(sign * laurent.shift()).unwrap_or(0);
    Ok([parts.numerator.shift(shift(1)), parts.denominator.shift(shift(-1))])
}

pub fn equation(ring: &ReadableRing, plan: &Arc<Plan>) -> Result<DifferentialEquation<Dynamic>> {
    let (main, algebra) = (&plan.main.tree, Algebra::new(ring, plan, Extent::Whole));
    let (Some((last, earlier)), [_]) = (plan.stages.split_last(), main.nodes()) else {
        return Err(not_linear());
    };
    let (&[unknown], true) = (&last.group.members[..], last.group.is_recursive) else {
        return Err(not_linear());
    };
    let own = &plan.definitions[&unknown];
    if own.initial.is_some() {
        bail!(Domain, "a basis takes no initial terms; expand gives the solution that has them");
    }
    let left = own.definition.order();
    let highest = order(&own.body.tree, plan, unknown)?.max(left).unwrap_or(0);
    if highest > HIGHEST_ORDER {
        bail!(Limit, "an equation of order {highest} is over the limit of {HIGHEST_ORDER}");
    }
    let mut scope = Scope::new(Semantics::over(algebra.clone()), plan, Vec::new());
    earlier.iter().try_for_each(|stage| scope.define(stage))?;
    let residual = |y: Value| {
        let side =
            scope.clone().binding(&[unknown], vec![Located::Base(y.clone())]).sides(&[unknown])?;
        let side = side.into_iter().next().ok_or_else(not_linear)?.into_value();
        let Some(order) = left else { return Ok(side) };
        algebra.add((0..order).try_fold(y, |f, _| algebra.derivative(f))?, algebra.negate(side))
    };
    let right = algebra.negate(residual(Value::Number(BigInt::ZERO.into()))?);
    // Each value is brought to lowest terms, so that no formula grows with the order.
    let whole = |[above, below]: &[Poly<Dynamic>; 2]| {
        let [above, below] =
            [above, below].map(|part| algebra.opaque(crate::Series::from(part.clone())));
        algebra.divide(above, below)
    };
    let mut fractions = Vec::new();
    for k in 0..=highest {
        let monomial =
            |c: &BigInt, n: usize| algebra.sparse(vec![(n as i128, algebra.ring.integer(c))], None);
        let (mut rest, mut falling) =
            (algebra.add(residual(monomial(&1.into(), k)?)?, right.clone())?, BigInt::from(1));
        for (i, known) in fractions.iter().enumerate() {
            rest = algebra
                .add(rest, algebra.multiply(whole(known)?, monomial(&-&falling, k - i)?)?)?;
            falling *= k - i;
        }
        fractions.push(fraction(&algebra, algebra.divide(rest, monomial(&falling, 0)?)?)?);
    }
    fractions.push(fraction(&algebra, right)?);
    let mut common = Poly::one(algebra.ring.clone());
    for [_, below] in &fractions {
        if common.div_rem(below).is_none_or(|(_, rest)| !rest.is_zero()) {
            common *= below;
        }
    }
    let cleared = |[above, below]: &[Poly<Dynamic>; 2]| {
        let cofactor =
            common.div_rem(below).ok_or_else(|| error!(Domain, "the equation needs a field"))?.0;
        Ok(above * cofactor)
    };
    let mut all = fractions.iter().map(cleared).collect::<Result<Vec<_>>>()?;
    let right = all.pop().ok_or_else(not_linear)?;
    DifferentialEquation::new(all, right)
}
