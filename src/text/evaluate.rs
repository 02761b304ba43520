//! The one evaluator: a walk over a resolved tree, whose operations a [`Semantics`] supplies.

use super::function::Function;
use super::resolve::{Plan, Role, Sort, Stage, Term};
use super::tree::{Op, Operator};
use crate::budget;
use crate::error::{Result, error};

/// The right sides of a group of definitions, given values for its unknowns.
pub type Sides<'a, V> = &'a mut dyn FnMut(Vec<V>) -> Result<Vec<V>>;

/// What is to be computed at a node that is not a name.
#[derive(Clone, Copy)]
pub struct Operation<'a> {
    pub op: &'a Op,
    pub sort: Sort,
    /// The sort of the first operand.
    pub first: Sort,
}

/// A kind of value, with the meaning of each operation on it.
pub trait Semantics {
    type Value: Clone;

    fn variable(&self) -> Self::Value;

    /// The constant of the ring that has this name.
    fn named(&self, name: &str) -> Option<Self::Value>;

    fn apply(&self, operation: Operation<'_>, operands: Vec<Self::Value>) -> Result<Self::Value>;

    /// Fails unless `base` may be raised to a power inside O().
    fn check_base(&self, base: Self::Value) -> Result<()>;

    /// The solutions of `count` equations of this sort.
    fn solve(
        &self,
        sort: Sort,
        count: usize,
        sides: Sides<'_, Self::Value>,
    ) -> Result<Vec<Self::Value>>;
}

struct Evaluator<'a, S: Semantics> {
    semantics: &'a S,
    plan: &'a Plan<'a>,
    defined: Vec<Option<S::Value>>,
}

pub fn evaluate<S: Semantics>(semantics: &S, plan: &Plan<'_>) -> Result<S::Value> {
    let defined = vec![None; plan.expression.definitions.len()];
    let mut evaluator = Evaluator { semantics, plan, defined };
    plan.stages.iter().try_for_each(|stage| evaluator.define(stage))?;
    evaluator.value(&plan.main)
}

impl<S: Semantics> Evaluator<'_, S> {
    fn define(&mut self, stage: &Stage<'_>) -> Result<()> {
        let values = match stage.group.is_recursive {
            false => self.sides(stage)?,
            true => self.semantics.solve(stage.sort, stage.bodies.len(), &mut |unknowns| {
                self.bind(stage, unknowns);
                self.sides(stage)
            })?,
        };
        self.bind(stage, values);
        Ok(())
    }

    fn sides(&self, stage: &Stage<'_>) -> Result<Vec<S::Value>> {
        let mut sides = Vec::new();
        for body in &stage.bodies {
            sides.push(self.value(body)?);
        }
        Ok(sides)
    }

    fn bind(&mut self, stage: &Stage<'_>, values: Vec<S::Value>) {
        for (&member, value) in stage.group.members.iter().zip(values) {
            self.defined[member] = Some(value);
        }
    }

    fn value(&self, term: &Term<'_>) -> Result<S::Value> {
        let mut stack = Vec::new();
        for (index, node) in term.tree.nodes().iter().enumerate() {
            budget::poll()?;
            let operands = stack.split_off(stack.len() - node.op.arity());
            let value = self.node(term, index, operands);
            stack.push(value.map_err(|error| {
                if error.is_undecided() { error } else { error.at(node.position) }
            })?);
        }
        stack.pop().ok_or_else(|| error!(Syntax, "the expression is empty"))
    }

    fn node(&self, term: &Term<'_>, index: usize, operands: Vec<S::Value>) -> Result<S::Value> {
        let (op, sort) = (&term.tree.nodes()[index].op, term.sorts[index]);
        if let Op::Name(name) = op {
            return self.name(name).ok_or_else(|| error!(Domain, "{name} has no value"));
        }
        let first = term.tree.operands(index).last().map_or(sort, |first| term.sorts[first]);
        let value = self.semantics.apply(Operation { op, sort, first }, operands)?;
        // The value of 3^0 no longer shows that it is no power of the prime 5.
        if let Some(base) = plain_base(term, index).filter(|_| !sort.varies) {
            self.semantics.check_base(self.node(term, base, Vec::new())?)?;
        }
        Ok(value)
    }

    fn name(&self, name: &str) -> Option<S::Value> {
        match self.plan.role(name) {
            Role::Variable => Some(self.semantics.variable()),
            Role::Constant => self.semantics.named(name),
            Role::Defined(number) => self.defined[number].clone(),
        }
    }
}

/// The b of O(b^0), if it is one number or name.
fn plain_base(term: &Term<'_>, index: usize) -> Option<usize> {
    let nodes = &term.tree.nodes()[term.tree.subterm(index)];
    let [_, exponent, power, call] = nodes else { return None };
    let is_zero = matches!(&exponent.op, Op::Number(n) if num_traits::Zero::is_zero(n));
    let is_power =
        matches!((&power.op, &call.op), (Op::Binary(Operator::Power), Op::Call(Function::BigO, 1)));
    (is_zero && is_power).then(|| index - 3)
}
