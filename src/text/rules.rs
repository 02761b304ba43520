//! Calls of definitions with parameters, and the levels of continued fractions.

use super::definitions::Form;
use super::evaluate::{Scope, Semantics};
use super::function::Function;
use super::higher::Higher;
use super::resolve::{Resolved, Role};
use super::term::{Sort, Term};
use super::tree::{Op, Operator};
use crate::error::{Result, bail, error};
use num_rational::BigRational;
use num_traits::ToPrimitive;
use std::sync::Arc;

/// The levels of a continued fraction that are known, while an earlier one is evaluated.
#[derive(Clone)]
pub struct Levels<V> {
    rule: usize,
    /// The values at the next indices, the nearest last. The first stands for all later ones.
    later: Arc<Vec<V>>,
    index: BigRational,
}

impl<S: Semantics> Scope<S> {
    pub fn invoke(&self, name: &str, sort: Sort, arguments: Vec<S::Value>) -> Result<S::Value> {
        let Role::Defined(number) = self.plan.role(name) else {
            bail!(Domain, "{name} has no value")
        };
        let Resolved { definition, body, .. } = &self.plan.definitions[&number];
        let wanted = definition.head.parameters.len();
        if arguments.len() != wanted {
            bail!(Syntax, "{name} takes {wanted} arguments, not {}", arguments.len());
        }
        if definition.form != Form::Rule {
            return self.enter(body, arguments, sort);
        }
        let index = self
            .semantics
            .as_number(&arguments[0])
            .ok_or_else(|| error!(Domain, "the index of {name} must be a number"))?;
        if let Some(levels) = self.levels.as_ref().filter(|levels| levels.rule == number) {
            let step = (index - &levels.index).to_usize().unwrap_or(usize::MAX);
            return Ok(levels.later[levels.later.len().saturating_sub(step.max(1))].clone());
        }
        let (scope, body, first) = (self.clone(), Arc::clone(body), index.clone());
        let is_linear = is_linear_fractional(&body, name);
        let unroll = move |depth: usize, tail: Vec<S::Value>| {
            let mut later = Arc::new(tail);
            for level in (0..depth).rev() {
                let index = &first + BigRational::from_integer(level.into());
                let argument = vec![scope.semantics.number(index.clone())];
                let levels = Some(Levels { rule: number, later: Arc::clone(&later), index });
                let mut inner = scope.clone();
                inner.levels = levels;
                let value = inner.enter(&body, argument, sort)?;
                Arc::make_mut(&mut later).push(value);
            }
            Ok(later.last().cloned().into_iter().collect())
        };
        Ok(self
            .semantics
            .higher(&Higher::Unrolled { is_linear }, sort, Vec::new(), Arc::new(unroll))?
            .remove(0))
    }
}

/// Whether a rule uses the next level once, and only under the four operations.
fn is_linear_fractional(body: &Term, name: &str) -> bool {
    let tree = &body.tree;
    let calls: Vec<usize> = (0..=tree.root())
        .filter(|&index| matches!(tree.op(index), Op::Invoke(own, _) if own == name))
        .collect();
    let [call] = calls[..] else { return false };
    let is_next = tree
        .subterm(call)
        .any(|index| matches!(tree.op(index), Op::Number(step) if num_traits::One::is_one(step)));
    let mut above = (call + 1..=tree.root()).filter(|&index| tree.subterm(index).contains(&call));
    is_next
        && above.all(|index| {
            matches!(
                tree.op(index),
                Op::Negate | Op::Table { count: 1, .. } | Op::Call(Function::Fraction, _)
            ) || matches!(tree.op(index), Op::Binary(operator) if *operator != Operator::Power)
        })
}
