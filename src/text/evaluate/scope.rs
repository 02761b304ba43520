//! The one evaluator: a walk over a resolved tree, whose operations a [`Semantics`] supplies.

use super::continued_fractions::Levels;
use super::values::constructions::Higher;
use crate::budget;
use crate::engine::padic::Analytic;
use crate::error::{Error, ErrorKind, Result, bail, error};
use crate::text::resolve::plan::{Plan, Resolved, Role, Stage};
use crate::text::resolve::term::{DEEPEST, Sort, Term, Visit};
use crate::text::sums::Estimate;
use crate::text::syntax::function::Function;
use crate::text::syntax::statement::parameters::FIRST_PARAMETER;
use crate::text::syntax::tree::{Op, Operator};
use num_bigint::BigInt;
use num_rational::BigRational;
use std::sync::Arc;

/// What a [`Higher`] operation calls, now and later, with a number and some values.
pub type Callback<V> = Arc<dyn Fn(usize, Vec<V>) -> Result<Vec<V>> + Send + Sync>;

/// What is to be computed at a node that is not a name.
#[derive(Clone, Copy)]
pub struct Operation<'a> {
    pub op: &'a Op,
    pub sort: Sort,
    /// The sort of the first operand.
    pub first: Sort,
}

/// What the evaluator has to know of a semantics beside its operations.
#[derive(Clone, Copy)]
pub struct Traits {
    /// Whether only the first terms of the result will be read.
    pub is_brief: bool,
    pub is_plane: bool,
    /// Whether the values lie in Q_p or an extension of it.
    pub is_padic: bool,
}

/// A kind of value, with the meaning of each operation on it.
pub trait Semantics: Clone + Send + Sync + 'static {
    type Value: Clone + Send + Sync + 'static;

    fn traits(&self) -> Traits;

    fn characteristic(&self) -> BigInt;

    fn variable(&self) -> Result<Self::Value>;

    /// Whether this constant of the ring is one of its variables.
    fn is_parameter(&self, name: &str) -> bool;

    /// The constant of the ring that has this name.
    fn named(&self, name: &str) -> Option<Self::Value>;

    fn number(&self, q: BigRational) -> Self::Value;

    fn as_number<'a>(&self, value: &'a Self::Value) -> Option<&'a BigRational>;

    /// Whether the value is a node of the lazy engine, which takes far more memory than a term.
    fn is_lazy(&self, value: &Self::Value) -> bool;

    /// What the first few terms of a value show.
    fn estimate(&self, value: &Self::Value) -> Estimate;

    fn apply(&self, operation: Operation<'_>, operands: Vec<Self::Value>) -> Result<Self::Value>;

    /// An operation that evaluates parts of the text as it needs them.
    fn higher(
        &self,
        operation: &Higher,
        sort: Sort,
        operands: Vec<Self::Value>,
        callback: Callback<Self::Value>,
    ) -> Result<Vec<Self::Value>>;

    /// Fails unless `base` may be raised to a power inside O().
    fn check_base(&self, base: Self::Value) -> Result<()>;
}

/// The subterms of the current term whose values are known.
pub struct Known<V> {
    pub parts: Vec<usize>,
    pub values: Vec<V>,
}

/// A term, and the values of all that it may mention.
#[derive(Clone)]
pub struct Scope<S: Semantics> {
    pub semantics: Arc<S>,
    pub plan: Arc<Plan>,
    pub term: Arc<Term>,
    defined: Arc<Vec<Option<S::Value>>>,
    /// Indices and parameters, by their numbers.
    pub bound: Vec<(u32, S::Value)>,
    pub known: Arc<Known<S::Value>>,
    pub levels: Option<Levels<S::Value>>,
    /// The sort of the call that this is the body of.
    outer: Sort,
    /// How many calls lie around it, and how often the finite ranges around it repeat it.
    calls: usize,
    pub repeats: f64,
    /// Whether it is a term of an infinite sum or product, which may lie beyond all that is read.
    pub is_endless: bool,
}

pub fn evaluate<S: Semantics>(semantics: S, plan: &Arc<Plan>) -> Result<S::Value> {
    evaluate_at(semantics, plan, Vec::new())
}

/// The same, with these values for the parameters of the main term.
pub fn evaluate_at<S: Semantics>(
    semantics: S,
    plan: &Arc<Plan>,
    arguments: Vec<S::Value>,
) -> Result<S::Value> {
    let count = plan.definitions.keys().next_back().map_or(0, |last| last + 1);
    let mut scope = Scope {
        semantics: Arc::new(semantics),
        plan: Arc::clone(plan),
        term: Arc::clone(&plan.main),
        defined: Arc::new(vec![None; count]),
        bound: (FIRST_PARAMETER..).zip(arguments).collect(),
        known: Arc::new(Known { parts: Vec::new(), values: Vec::new() }),
        levels: None,
        outer: Sort::default(),
        calls: 0,
        repeats: 1.0,
        is_endless: false,
    };
    plan.stages.iter().try_for_each(|stage| scope.define(stage))?;
    scope.value(plan.main.tree.root())
}

impl<S: Semantics> Scope<S> {
    fn define(&mut self, stage: &Stage) -> Result<()> {
        let plan = Arc::clone(&self.plan);
        let mut members = stage.group.members.clone();
        members.retain(|member| !plan.definitions[member].definition.takes_arguments());
        let (mut initial, mut forms) = (Vec::new(), Vec::new());
        for member in &members {
            let Resolved { definition, initial: given, .. } = &plan.definitions[member];
            initial.extend(
                given
                    .as_ref()
                    .map(|term| self.enter(term, Vec::new(), Sort::default()))
                    .transpose()?,
            );
            forms.push((definition.order(), given.is_some()));
        }
        let values = if stage.group.is_recursive && !members.is_empty() {
            let (scope, members) = (self.clone(), members.clone());
            let sides =
                move |_, unknowns| scope.clone().binding(&members, unknowns).sides(&members);
            self.semantics.higher(
                &Higher::Equations { forms, has_high_derivative: has_high_derivative(&plan) },
                stage.sort,
                initial,
                Arc::new(sides),
            )?
        } else {
            let mut sides = self.sides(&members)?;
            if let Some(terms) = initial.pop() {
                sides = vec![self.apply(
                    &Op::Call(Function::Start, 2),
                    stage.sort,
                    vec![sides.remove(0), terms],
                )?];
            }
            sides
        };
        self.binding(&members, values);
        Ok(())
    }

    fn sides(&self, members: &[usize]) -> Result<Vec<S::Value>> {
        let mut sides = Vec::new();
        for member in members {
            sides.push(self.enter(
                &self.plan.definitions[member].body,
                Vec::new(),
                Sort::default(),
            )?);
        }
        Ok(sides)
    }

    fn binding(&mut self, members: &[usize], values: Vec<S::Value>) -> &Self {
        for (&member, value) in members.iter().zip(values) {
            Arc::make_mut(&mut self.defined)[member] = Some(value);
        }
        self
    }

    /// The value of another term, with these values for its parameters.
    pub fn enter(
        &self,
        term: &Arc<Term>,
        arguments: Vec<S::Value>,
        outer: Sort,
    ) -> Result<S::Value> {
        self.inside(term, arguments, outer)?.value(term.tree.root())
    }

    /// The scope in which that is evaluated.
    pub fn inside(
        &self,
        term: &Arc<Term>,
        arguments: Vec<S::Value>,
        outer: Sort,
    ) -> Result<Scope<S>> {
        if self.calls == DEEPEST {
            bail!(
                Limit,
                "definitions with parameters may call one another {DEEPEST} deep; only G(k + 1) may stand in G(k)"
            );
        }
        Ok(Scope {
            term: Arc::clone(term),
            bound: (FIRST_PARAMETER..).zip(arguments).collect(),
            known: Arc::new(Known { parts: Vec::new(), values: Vec::new() }),
            outer,
            calls: self.calls + 1,
            ..self.clone()
        })
    }

    /// The value of a subterm.
    pub fn value(&self, root: usize) -> Result<S::Value> {
        self.term.fold(root, &self.known.parts, |visit, operands| match visit {
            Visit::Known(place) => Ok(self.known.values[place].clone()),
            Visit::Node(index) => {
                budget::poll()?;
                self.node(index, operands.collect()).map_err(|error| self.placed(error, index))
            }
        })
    }

    /// The error with the position of a node, if that is to blame and has a place in the text.
    fn placed(&self, error: Error, index: usize) -> Error {
        if error.is_undecided() || self.term.is_built_in {
            return error;
        }
        error.at(self.term.tree.nodes()[index].position)
    }

    /// The sort of a node, where its term is used.
    pub fn sort(&self, index: usize) -> Sort {
        if self.term.is_built_in { self.outer } else { self.term.sorts[index].or(self.outer) }
    }

    pub fn apply(&self, op: &Op, sort: Sort, operands: Vec<S::Value>) -> Result<S::Value> {
        self.semantics.apply(Operation { op, sort, first: sort }, operands)
    }

    pub fn is_variable(&self, index: usize) -> bool {
        matches!(self.term.tree.op(index), Op::Name(name) if self.plan.role(name) == Role::Variable)
    }

    /// Over a p-adic field `gamma` is Morita's, unless its argument has an index, as in the terms of a series.
    fn is_morita(&self, index: usize) -> bool {
        let nodes = &self.term.tree.nodes()[self.term.tree.subterm(index)];
        self.semantics.traits().is_padic
            && !nodes.iter().any(|node| matches!(node.op, Op::Bound(_)))
    }

    fn node(&self, index: usize, mut operands: Vec<S::Value>) -> Result<S::Value> {
        let (term, sort) = (&self.term, self.sort(index));
        let op = term.tree.op(index);
        match *op {
            Op::Name(ref name) => return self.name(name),
            Op::Bound(number) => {
                let value = self.bound.iter().rfind(|(own, _)| *own == number);
                return value
                    .map(|(_, value)| value.clone())
                    .ok_or_else(|| error!(Domain, "this index has no value"));
            }
            Op::Invoke(ref name, _) => return self.invoke(name, sort, operands),
            Op::Call(function, 1) if function.is_gamma() && self.is_morita(index) => {
                let op = Op::Call(Function::Analytic(Analytic::Gamma), 1);
                return self.apply(&op, Sort { is_local: true, ..sort }, operands);
            }
            Op::Binary(Operator::Power) if let Some(ideal) = ideal_below(term, index) => {
                let mut arguments = term
                    .tree
                    .operands(ideal)
                    .map(|part| self.value(part))
                    .collect::<Result<Vec<_>>>()?;
                arguments.extend(operands.pop());
                return self.apply(&Op::Call(Function::BigO, 3), sort, arguments);
            }
            Op::Binary(Operator::Power)
                if self.is_endless
                    && let Some(unknown) = self.far_power(&operands, sort) =>
            {
                return unknown;
            }
            Op::Call(Function::Formula(row), count) => {
                let term = Term::of_formula(row, count)?;
                return self.enter(term, operands, sort).map_err(|fault| match fault.kind() {
                    // The message may name a function that the text does not.
                    ErrorKind::Domain if term.has_analytic_function() => fault
                        .adding(&format!("{} is computed that way", Function::formula_name(row))),
                    _ => fault,
                });
            }
            Op::Call(Function::Range(fold, span, number), _) => {
                return self.fold(index, (fold, span, number), &operands);
            }
            Op::Call(Function::Application, 2)
                if self.is_variable(index - 1) && !self.semantics.traits().is_plane =>
            {
                return Ok(operands.remove(0));
            }
            _ => {}
        }
        let first = term.tree.operands(index).last().map_or(sort, |first| self.sort(first));
        let value = self.semantics.apply(Operation { op, sort, first }, operands)?;
        // The value of 3^0 no longer shows that it is no power of the prime 5.
        if let Some(base) = plain_base(term, index).filter(|_| !sort.varies) {
            self.semantics.check_base(self.node(base, Vec::new())?)?;
        }
        Ok(value)
    }

    pub fn name(&self, name: &str) -> Result<S::Value> {
        let value = match self.plan.role(name) {
            Role::Variable => return self.semantics.variable(),
            Role::Famous(Function::Formula(row)) => {
                let (term, sort) =
                    (Term::of_formula(row, 0)?, Sort { is_local: true, ..Sort::default() });
                let absent = || {
                    error!(Domain, "{name} is no number of this ring, and is not seen to cancel")
                };
                if self.semantics.traits().is_padic && term.has_analytic_function() {
                    return Err(absent());
                }
                let value = self.enter(term, Vec::new(), sort);
                return value.map_err(|fault| {
                    if fault.kind() == ErrorKind::Domain { absent() } else { fault }
                });
            }
            Role::Constant | Role::Famous(_) => self.semantics.named(name),
            Role::Defined(number) => self.defined[number].clone(),
        };
        value.ok_or_else(|| error!(Domain, "{name} has no value"))
    }
}

/// The O(x, y) of a power O(x, y)^n.
fn ideal_below(term: &Term, power: usize) -> Option<usize> {
    let base = term.tree.operands(power).last()?;
    matches!(term.tree.op(base), Op::Call(Function::BigO, 2)).then_some(base)
}

/// The b of O(b^0), if it is one number or name.
fn plain_base(term: &Term, index: usize) -> Option<usize> {
    let nodes = &term.tree.nodes()[term.tree.subterm(index)];
    let [_, exponent, power, call] = nodes else { return None };
    let is_zero = matches!(&exponent.op, Op::Number(n) if num_traits::Zero::is_zero(n));
    let is_power =
        matches!((&power.op, &call.op), (Op::Binary(Operator::Power), Op::Call(Function::BigO, 1)));
    (is_zero && is_power).then(|| index - 3)
}

/// Whether a text may take a third derivative or a higher one.
fn has_high_derivative(plan: &Plan) -> bool {
    let order = |op: &Op| match op {
        Op::Call(Function::Derivative, ..=2) => 1,
        Op::Call(Function::Derivative, _) => 3,
        _ => 0,
    };
    plan.terms().flat_map(|term| term.tree.nodes()).map(|node| order(&node.op)).sum::<usize>() >= 3
}
