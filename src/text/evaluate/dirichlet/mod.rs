//! The Dirichlet series of a text, as the power series with the same coefficients.
//!
//! A subterm without s has its ordinary value. Any other is linear in s, or else a Dirichlet series times q^s.

mod ranges;
mod terms;

use super::scope::Scope;
use super::semantics::Located;
use super::values::value::{Algebra, Value};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::Ring;
use crate::budget;
use crate::engine::series::Series;
use crate::error::{ErrorKind, Result, bail, error};
use crate::text::resolve::plan::{Role, Stage};
use crate::text::resolve::term::{Sort, Term, Visit};
use crate::text::syntax::function::Function;
use crate::text::syntax::tree::{Op, Operator};
use num_traits::{One, Zero};
use std::sync::Arc;
use terms::{Form, Scaled};

/// A recursion must give so many terms, to be taken as one.
const PROBED_TERMS: usize = 6;

/// A scope, with the values of the definitions that have s.
#[derive(Clone)]
struct Reader {
    scope: Scope,
    defined: Arc<Vec<(usize, Form)>>,
}

/// The value of the plan of a scope in which nothing is defined yet.
pub fn evaluate(scope: Scope) -> Result<Located> {
    let plan = Arc::clone(&scope.plan);
    let algebra = &scope.semantics.base;
    if scope.semantics.local.is_some()
        || algebra.center.is_some()
        || algebra.readable.forms().is_some()
    {
        bail!(
            Domain,
            "a Dirichlet series is read over a ring of exact values, in one variable and without a center"
        );
    }
    let mut reader = Reader { scope, defined: Arc::default() };
    plan.stages.iter().try_for_each(|stage| reader.define(stage))?;
    let series = reader.algebra().whole_dirichlet(reader.value(plan.main.tree.root())?)?;
    Ok(Located::Base(reader.algebra().opaque(series)))
}

impl Reader {
    fn algebra(&self) -> &Algebra {
        &self.scope.semantics.base
    }

    fn of_term(&self, term: &Arc<Term>, arguments: Vec<Located>) -> Result<Form> {
        let scope = self.scope.inside(term, arguments, Sort::default())?;
        Reader { scope, ..self.clone() }.value(term.tree.root())
    }

    fn with(&self, members: &[usize], values: impl IntoIterator<Item = Form>) -> Reader {
        let mut reader = self.clone();
        Arc::make_mut(&mut reader.defined).extend(members.iter().copied().zip(values));
        reader
    }

    fn define(&mut self, stage: &Stage) -> Result<()> {
        let plan = Arc::clone(&self.scope.plan);
        let mut members = stage.group.members.clone();
        members.retain(|member| !plan.definitions[member].definition.takes_arguments());
        if members.is_empty() || !stage.sort.varies {
            return self.scope.define(stage);
        }
        let values = match stage.group.is_recursive {
            true => self.solutions(&members)?,
            false => vec![self.of_term(&plan.definitions[&members[0]].body, Vec::new())?],
        };
        *self = self.with(&members, values);
        Ok(())
    }

    /// The coefficients from a_1 on that a list gives.
    fn listed(&self, term: &Arc<Term>) -> Result<Vec<Scalar>> {
        if !matches!(term.tree.op(term.tree.root()), Op::Table { offset: 0, .. }) {
            bail!(Domain, "the initial terms of a Dirichlet series are a list, from a(1) on");
        }
        self.algebra()
            .first_terms(self.scope.enter(term, Vec::new(), Sort::default())?.into_value())
    }

    /// The solution of a recursion that starts with these terms, and the fault that its first terms show.
    fn recursion(&self, members: &[usize], initial: &[Vec<Scalar>]) -> Result<Vec<Form>> {
        let (algebra, plan) = (self.algebra(), &self.scope.plan);
        let head =
            |terms: &Vec<Scalar>| Series::polynomial(algebra.ring.clone(), terms.clone()).shift(1);
        let heads = Vec::from_iter(initial.iter().map(head));
        let whole = |rests: &[Series<Dynamic>]| {
            Vec::from_iter(heads.iter().zip(rests).map(|(head, rest)| Form::of(head + rest)))
        };
        let (orders, mut fault) =
            (Vec::from_iter(initial.iter().map(|terms| terms.len() + 1)), None);
        let write = |rests: &[Series<Dynamic>]| {
            let reader = self.with(members, whole(rests));
            let side = |(member, head): (&usize, &Series<Dynamic>)| {
                let side = reader.of_term(&plan.definitions[member].body, Vec::new())?;
                Ok(algebra.whole_dirichlet(side)? - head)
            };
            let sides: Result<Vec<_>> = members.iter().zip(&heads).map(side).collect();
            sides.map_err(|error| fault = Some(error)).unwrap_or_default()
        };
        let rests = Series::define(algebra.ring.clone(), &orders, Box::new(write));
        fault.map_or(Ok(()), Err)?;
        for (rest, order) in rests.iter().zip(orders) {
            rest.known_terms(order + PROBED_TERMS).map_err(|error| {
                match error.to_string().contains("no solution divisible") {
                    true => error!(Domain, "no solution has these initial terms"),
                    false => error,
                }
            })?;
        }
        Ok(whole(&rests))
    }

    fn solutions(&self, members: &[usize]) -> Result<Vec<Form>> {
        let mut initial = Vec::new();
        for member in members {
            let own = &self.scope.plan.definitions[member];
            if own.definition.order() != Some(0) {
                bail!(Domain, "an equation for a Dirichlet series must have the form A(s) = ...");
            }
            initial.push(own.initial.as_ref().map_or(Ok(Vec::new()), |term| self.listed(term))?);
        }
        let fault = match self.recursion(members, &initial) {
            Err(fault)
                if fault.kind() == ErrorKind::Circular && initial.iter().all(Vec::is_empty) =>
            {
                fault
            }
            outcome => return outcome,
        };
        for first in [1, 0] {
            let initial = vec![vec![self.algebra().ring.int(first)]; members.len()];
            if let Some(all) =
                crate::engine::relation::unless_stopped(self.recursion(members, &initial))?
            {
                let note = format!("the solution with a(1) = {first} is taken; --initial chooses");
                self.algebra().trace.note(note);
                return Ok(all);
            }
        }
        Err(fault.adding("--initial gives the first coefficients"))
    }

    fn value(&self, root: usize) -> Result<Form> {
        let term = &self.scope.term;
        let fixed = term
            .tree
            .largest_subterms(root, &|node| !term.sorts[node].varies && self.is_closed(root, node));
        term.fold(root, &fixed, |visit, operands| match visit {
            Visit::Known(place) => Ok(Form::Constant(self.scope.value(fixed[place])?.into_value())),
            Visit::Node(index) => {
                budget::poll()?;
                self.node(index, operands.collect())
                    .map_err(|error| self.scope.placed(error, index))
            }
        })
    }

    /// Whether a node lies in the body of no sum or product under the root.
    fn is_closed(&self, root: usize, node: usize) -> bool {
        let tree = &self.scope.term.tree;
        (node + 1..=root).all(|above| {
            !matches!(tree.op(above), Op::Call(Function::Range(..), _))
                || !tree.subterm(above - 1).contains(&node)
        })
    }

    fn constants(&self, operands: Vec<Form>) -> Result<Vec<Located>> {
        let constant = |form| match form {
            Form::Constant(value) => Ok(Located::Base(value)),
            _ => Err(error!(Domain, "s cannot stand here in a Dirichlet series")),
        };
        operands.into_iter().map(constant).collect()
    }

    fn node(&self, index: usize, mut operands: Vec<Form>) -> Result<Form> {
        let (algebra, plan) = (self.algebra(), &self.scope.plan);
        let mut last = || operands.pop().ok_or_else(|| error!(Syntax, "an argument is missing"));
        match *self.scope.term.tree.op(index) {
            Op::Name(ref name) => match plan.role(name) {
                Role::Defined(number)
                    if let Some((_, form)) =
                        self.defined.iter().rfind(|(own, _)| *own == number) =>
                {
                    Ok(form.clone())
                }
                Role::Variable => Ok(Form::Linear(One::one(), Zero::zero())),
                _ => Ok(Form::Constant(self.scope.name(name)?.into_value())),
            },
            Op::Invoke(ref name, _) if let Role::Defined(number) = plan.role(name) => {
                self.of_term(&plan.definitions[&number].body, self.constants(operands)?)
            }
            Op::Negate => algebra.dirichlet_operation(Operator::Subtract, Form::number(0), last()?),
            Op::Binary(operator) => {
                let second = last()?;
                algebra.dirichlet_operation(operator, last()?, second)
            }
            Op::Call(Function::Range(fold, span, number), _) => {
                self.fold(index, (fold, span, number), &self.constants(operands)?)
            }
            Op::Call(function @ (Function::Zeta | Function::PrimeZeta | Function::LSeries), _) => {
                let argument = last()?;
                let parameters = self.constants(operands)?.into_iter().map(Located::into_value);
                let series = algebra.named_dirichlet(function, &Vec::from_iter(parameters))?;
                algebra.dirichlet_at(Form::of(series), argument)
            }
            Op::Call(Function::Application | Function::Compose, 2) => {
                let argument = last()?;
                algebra.dirichlet_at(last()?, argument)
            }
            Op::Call(Function::BigO, 1) => algebra.unknown_dirichlet(last()?),
            Op::Call(Function::Sqrt, 1) => {
                let half = Value::Number(num_rational::BigRational::new(1.into(), 2.into()));
                algebra.dirichlet_operation(Operator::Power, last()?, Form::Constant(half))
            }
            Op::Call(function @ (Function::Agreement | Function::Start), 2) => {
                let other = match function {
                    Function::Start => {
                        bail!(Domain, "initial terms are for the unknown of a recursion")
                    }
                    _ => algebra.whole_dirichlet(last()?)?,
                };
                let both = [algebra.whole_dirichlet(last()?)?, other].map(|f| algebra.opaque(f));
                let [first, second] = both;
                Ok(Form::of(
                    algebra.lazy(algebra.agreeing(first, second, false)?)?.series.to_series(),
                ))
            }
            Op::Call(function, 1..)
                if function.is_transcendental() || matches!(function, Function::Formula(_)) =>
            {
                let argument = last()?;
                let parameters = self.constants(operands)?;
                algebra.dirichlet_function(argument, &|point| {
                    let arguments = parameters.iter().cloned().chain([Located::Base(point)]);
                    Ok(self.scope.node(index, arguments.collect())?.into_value())
                })
            }
            Op::Table { count: 1, offset: 0, truncated: false } => last(),
            Op::Table { offset: 0, .. } => {
                let list = self.scope.node(index, self.constants(operands)?)?.into_value();
                Ok(Form::Series(Scaled::whole(algebra.lazy(list)?.series.to_series().shift(1))))
            }
            _ => bail!(Domain, "this operation is not known for a Dirichlet series"),
        }
    }
}
