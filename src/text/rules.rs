//! Calls of definitions with parameters, and the levels of continued fractions.

use super::definitions::Form;
use super::estimate::{Estimate, Setting, Subject};
use super::evaluate::{Scope, Semantics};
use super::function::Fold;
use super::function::Function;
use super::higher::Higher;
use super::linking::FIRST_PARAMETER;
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
    /// How many levels come before those in which the index makes no exponent of a series negative. A tail is taken to
    /// be a power series only from there on.
    fn settled_depth(&self, body: &Term, first: &BigRational) -> Result<usize> {
        let tree = &body.tree;
        let has_index = |node: usize| {
            tree.subterm(node).any(|at| matches!(tree.op(at), Op::Bound(FIRST_PARAMETER)))
        };
        let is_exponent = |&node: &usize| {
            matches!(tree.op(node + 1), Op::Binary(Operator::Power))
                && body.sorts[node + 1].varies
                && has_index(node)
        };
        let exponents: Vec<usize> = (0..tree.root()).filter(is_exponent).collect();
        let named = |name: &str| {
            self.name(name)
                .map_or_else(|_| Estimate::unknown(), |value| self.semantics.estimate(&value))
        };
        let setting = Setting { plan: &self.plan, named: &named, has_characteristic: false };
        let subject = Subject {
            setting,
            term: body,
            root: tree.root(),
            fold: Fold::Sum,
            index: FIRST_PARAMETER,
            parts: &[],
            known: Vec::new(),
            bound: Vec::new(),
        };
        let start = first.floor().to_integer();
        let settled = subject
            .natural_from(&exponents, &start)
            .filter(|_| first.is_integer() || exponents.is_empty());
        let undecided = || {
            error!(
                Undecided,
                "undecided: the exponents in this continued fraction are not proved to stay natural"
            )
        };
        let depth =
            settled.and_then(|settled| (settled - start).to_usize()).ok_or_else(undecided)?;
        self.plan.settings.limits.admit_range(depth as f64).map(|()| depth)
    }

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
        let settled = self.settled_depth(body, index)?;
        let (scope, body, first) = (self.clone(), Arc::clone(body), index.clone());
        let is_linear = is_linear_fractional(&body, name);
        let unroll = move |depth: usize, tail: Vec<S::Value>| {
            let mut later = Arc::new(tail);
            for level in (0..settled + depth).rev() {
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
