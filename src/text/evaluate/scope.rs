//! The evaluator: it gives names, indices and calls their values, and leaves each operation to the [`Semantics`].

use super::continued_fractions::Levels;
use super::partials::Partials;
use super::semantics::{Located, Semantics};
use super::values::algebra::Operation;
use super::values::constructions::Construction;
use super::values::equations::Unknown;
use super::values::reading::Reading;
use super::values::value::{Algebra, Value};
use crate::budget;
use crate::engine::padic::Analytic;
use crate::error::{Error, ErrorKind, Result, bail, error};
use crate::text::resolve::plan::{Plan, Resolved, Role, Stage};
use crate::text::resolve::term::{DEEPEST, Sort, Term, Visit};
use crate::text::syntax::function::Function;
use crate::text::syntax::statement::parameters::FIRST_PARAMETER;
use crate::text::syntax::tree::{Op, Operator, Tree};
use std::sync::{Arc, Weak};

/// From this order on, a derivative may make a recursion circular after the terms that are probed.
const HIGH_ORDER: usize = 3;

/// The subterms of the current term whose values are known.
pub struct Known {
    pub parts: Vec<usize>,
    pub values: Vec<Located>,
}

/// A term, and the values of all that it may mention.
#[derive(Clone)]
pub struct Scope {
    pub semantics: Arc<Semantics>,
    pub plan: Arc<Plan>,
    pub term: Arc<Term>,
    defined: Arc<Vec<Option<Located>>>,
    /// Indices and parameters, by their numbers.
    pub bound: Vec<(u32, Located)>,
    pub known: Arc<Known>,
    pub levels: Option<Levels>,
    /// What the enclosing range remembers. That owns it, since the values in it may hold a scope.
    pub partials: Weak<Partials>,
    /// The sort of the call that this is the body of.
    outer: Sort,
    /// How many calls lie around it, and how often the finite ranges around it repeat it.
    calls: usize,
    pub repeats: f64,
    /// Whether it is a term of an infinite sum or product, which may lie beyond all that is read.
    pub is_in_infinite_range: bool,
}

impl Algebra {
    /// The series of a plan, with every operation done in this ring.
    pub fn read(&self, plan: &Arc<Plan>) -> Result<Reading> {
        self.reading(self.evaluate(plan, Vec::new())?, self.extent)
    }

    /// The value of a plan, given those of the parameters of its main term.
    pub fn evaluate(&self, plan: &Arc<Plan>, arguments: Vec<Value>) -> Result<Value> {
        let arguments = arguments.into_iter().map(Located::Base).collect();
        evaluate_at(Semantics::over(self.clone()), plan, arguments).map(Located::into_value)
    }
}

pub fn evaluate(semantics: Semantics, plan: &Arc<Plan>) -> Result<Located> {
    evaluate_at(semantics, plan, Vec::new())
}

fn evaluate_at(semantics: Semantics, plan: &Arc<Plan>, arguments: Vec<Located>) -> Result<Located> {
    let mut scope = Scope::new(semantics, plan, arguments);
    if plan.settings.is_dirichlet {
        return super::dirichlet::evaluate(scope);
    }
    plan.stages.iter().try_for_each(|stage| scope.define(stage))?;
    scope.value(plan.main.tree.root())
}

impl Scope {
    /// That of the main term, before anything is defined.
    pub fn new(semantics: Semantics, plan: &Arc<Plan>, arguments: Vec<Located>) -> Scope {
        let count = plan.definitions.keys().next_back().map_or(0, |last| last + 1);
        Scope {
            semantics: Arc::new(semantics),
            plan: Arc::clone(plan),
            term: Arc::clone(&plan.main),
            defined: Arc::new(vec![None; count]),
            bound: (FIRST_PARAMETER..).zip(arguments).collect(),
            known: Arc::new(Known { parts: Vec::new(), values: Vec::new() }),
            levels: None,
            partials: Weak::new(),
            outer: Sort::default(),
            calls: 0,
            repeats: 1.0,
            is_in_infinite_range: false,
        }
    }

    pub fn define(&mut self, stage: &Stage) -> Result<()> {
        let plan = Arc::clone(&self.plan);
        let mut members = stage.group.members.clone();
        members.retain(|member| !plan.definitions[member].definition.takes_arguments());
        let (mut initial, mut unknowns) = (Vec::new(), Vec::new());
        for member in &members {
            let Resolved { definition, initial: given, .. } = &plan.definitions[member];
            initial.extend(
                given
                    .as_ref()
                    .map(|term| self.enter(term, Vec::new(), Sort::default()))
                    .transpose()?,
            );
            unknowns
                .push(Unknown { order: definition.order(), has_initial_terms: given.is_some() });
        }
        let values = if stage.group.is_recursive && !members.is_empty() {
            let (scope, members) = (self.clone(), members.clone());
            let sides = move |_, values| scope.clone().binding(&members, values).sides(&members);
            self.semantics.construct(
                &Construction::Equations {
                    unknowns,
                    has_high_derivative: has_high_derivative(&plan),
                    may_have_roots: plan.may_have_irrationals(),
                    looks_inside: self.looks_inside(&stage.group.members),
                },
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

    /// Whether some definitions may put one another through an operation that is not linear over the ring.
    fn looks_inside(&self, members: &[usize]) -> bool {
        let plan = &self.plan;
        let is_inside = |tree: &Tree, index: usize| {
            let is_partial = |at: usize| {
                tree.name_at(at).is_some_and(|name| {
                    matches!(plan.role(name), Role::Coordinate(_) | Role::Constant)
                })
            };
            let may_be_unknown = |at: usize| match tree.op(at) {
                Op::Name(name) | Op::Invoke(name, _) => {
                    matches!(plan.role(name), Role::Defined(n) if members.contains(&n))
                }
                op => matches!(op, Op::Bound(FIRST_PARAMETER..)),
            };
            let Op::Call(function, 2..) = *tree.op(index) else { return false };
            (function.may_name_parameter() || function == Function::Restriction)
                && tree.arguments(index).into_iter().skip(1).any(is_partial)
                && tree.subterm(index).any(may_be_unknown)
        };
        let bodies = plan
            .definitions
            .iter()
            .filter(|(n, own)| members.contains(n) || own.definition.takes_arguments());
        bodies
            .map(|(_, own)| &own.body.tree)
            .any(|tree| (0..=tree.root()).any(|index| is_inside(tree, index)))
    }

    /// One side for each definition, and then what each further equation says is zero.
    pub fn sides(&self, members: &[usize]) -> Result<Vec<Located>> {
        let (mut sides, mut further) = (Vec::new(), Vec::new());
        for member in members {
            let body = &self.plan.definitions[member].body;
            let (scope, mut root) =
                (self.inside(body, Vec::new(), Sort::default())?, body.tree.root());
            while let Op::Call(Function::Both, _) = body.tree.op(root) {
                further.push(scope.value(root - 1)?);
                root = body.tree.arguments(root)[0];
            }
            sides.push(scope.value(root)?);
        }
        sides.extend(further);
        Ok(sides)
    }

    pub fn binding(&mut self, members: &[usize], values: Vec<Located>) -> &Self {
        for (&member, value) in members.iter().zip(values) {
            Arc::make_mut(&mut self.defined)[member] = Some(value);
        }
        self
    }

    /// The value of another term, with these values for its parameters.
    pub fn enter(&self, term: &Arc<Term>, arguments: Vec<Located>, outer: Sort) -> Result<Located> {
        self.inside(term, arguments, outer)?.value(term.tree.root())
    }

    /// The scope in which that is evaluated.
    pub fn inside(&self, term: &Arc<Term>, arguments: Vec<Located>, outer: Sort) -> Result<Scope> {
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
    pub fn value(&self, root: usize) -> Result<Located> {
        if self.semantics.base.readable.forms().is_some() {
            return self.over_one_denominator(root);
        }
        self.term.fold(root, &self.known.parts, |visit, operands| match visit {
            Visit::Known(place) => Ok(self.known.values[place].clone()),
            Visit::Node(index) => {
                budget::poll()?;
                self.node(index, operands.collect()).map_err(|error| self.placed(error, index))
            }
        })
    }

    /// The error with the position of a node, if that is to blame and has a place in the text.
    pub fn placed(&self, error: Error, index: usize) -> Error {
        if error.is_undecided() || self.term.is_built_in {
            return error;
        }
        error.at(self.term.tree.nodes()[index].position)
    }

    /// The sort of a node, where its term is used.
    pub fn sort(&self, index: usize) -> Sort {
        if self.term.is_built_in { self.outer } else { self.term.sorts[index].or(self.outer) }
    }

    pub fn apply(&self, op: &Op, sort: Sort, operands: Vec<Located>) -> Result<Located> {
        self.semantics.apply(Operation { op, sort, first: sort }, operands)
    }

    pub fn is_variable(&self, index: usize) -> bool {
        matches!(self.term.tree.op(index), Op::Name(name) if self.plan.role(name) == Role::Variable)
    }

    /// Over a p-adic field `gamma` is Morita's, unless its argument has an index, as in the terms of a series.
    fn is_morita(&self, index: usize) -> bool {
        let nodes = &self.term.tree.nodes()[self.term.tree.subterm(index)];
        self.semantics.ambient().is_padic()
            && !nodes.iter().any(|node| matches!(node.op, Op::Bound(_)))
    }

    pub fn node(&self, index: usize, mut operands: Vec<Located>) -> Result<Located> {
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
                return self.apply(&Op::Call(Function::BigO, arguments.len()), sort, arguments);
            }
            Op::Binary(Operator::Power)
                if self.is_in_infinite_range
                    && let Some(unknown) = self.far_power(&operands, sort) =>
            {
                return unknown;
            }
            Op::Call(function @ Function::Formula(row), 2..=3)
                if function.is_pochhammer()
                    && let Some(symbols) = self.fixed_symbols(function, &operands) =>
            {
                let [above, below] = symbols.map(|symbol| self.call_formula(row, symbol, sort));
                return self.apply(&Op::Binary(Operator::Divide), sort, vec![above?, below?]);
            }
            Op::Call(Function::Formula(row), _) => return self.call_formula(row, operands, sort),
            Op::Call(Function::Range(fold, span, number), _) => {
                return self.fold(index, (fold, span, number), &operands);
            }
            Op::Call(Function::Application, 2)
                if self.is_variable(index - 1) && !self.semantics.is_plane() =>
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

    /// The value of a function that the table gives by a formula.
    fn call_formula(&self, row: usize, arguments: Vec<Located>, sort: Sort) -> Result<Located> {
        let is_fraction =
            arguments.first().and_then(Located::as_number).is_some_and(|n| !n.is_integer());
        let term = Term::of_formula(
            if is_fraction { Function::at_fractions(row) } else { row },
            arguments.len(),
        )?;
        if let Some(note) = Function::convention(row)
            .filter(|note| !self.semantics.base.trace.notes().contains(note))
        {
            self.semantics.base.trace.note(note);
        }
        // The fault of the formula may name a function that the text does not.
        self.enter(term, arguments, sort).map_err(|fault| match Function::formula_name(row) {
            _ if fault.kind() != ErrorKind::Domain || !term.has_analytic_function() => fault,
            "erf" if self.semantics.ambient().is_padic() => {
                error!(Domain, "erf has the factor 2/sqrt(pi), which is no p-adic number")
            }
            name => fault.adding(&format!("{name} is computed that way")),
        })
    }

    pub fn name(&self, name: &str) -> Result<Located> {
        let value = match self.plan.role(name) {
            Role::Variable => return self.semantics.variable(),
            Role::Coordinate(place) => {
                return self.semantics.base.coordinate(place).map(Located::Base);
            }
            Role::Famous(Function::Formula(row)) => {
                let (term, sort) =
                    (Term::of_formula(row, 0)?, Sort { is_local: true, ..Sort::default() });
                let absent = || {
                    error!(Domain, "{name} is no number of this ring, and is not seen to cancel")
                };
                if self.semantics.ambient().is_padic() && term.has_analytic_function() {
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
    matches!(term.tree.op(base), Op::Call(Function::BigO, 2..)).then_some(base)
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
        Op::Call(Function::Derivative, _) => HIGH_ORDER,
        _ => 0,
    };
    plan.terms().flat_map(|term| term.tree.nodes()).map(|node| order(&node.op)).sum::<usize>()
        >= HIGH_ORDER
}
