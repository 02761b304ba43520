//! Sums and products of Dirichlet series.
//!
//! An infinite one is proved to converge as a sum of power series is, after its terms are rewritten in x. There are two
//! ways to do that, and `docs/precision.md` has the argument.

use super::Reader;
use super::terms::Form;
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::Ring;
use crate::budget;
use crate::engine::dirichlet::REQUIRED_DEPTH;
use crate::engine::series::Series;
use crate::error::{Result, bail, brief};
use crate::text::evaluate::ranges::{Body, divisors};
use crate::text::evaluate::scope::Scope;
use crate::text::evaluate::semantics::Located;
use crate::text::resolve::plan::Role;
use crate::text::resolve::term::{Sort, Term};
use crate::text::sums::Growth;
use crate::text::syntax::arithmetic::{Arithmetic, integer};
use crate::text::syntax::function::{Fold, Function, Span};
use crate::text::syntax::tree::{Op, Operator, Tree};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use std::sync::Arc;

/// So many terms may come before those whose indices are proved to be at least 2.
const LONGEST_HEAD: usize = 1 << 12;

fn number(n: i64) -> Tree {
    Tree::leaf(Op::Number(BigInt::from(n).into()))
}

fn binary(a: &Tree, operator: Operator, b: &Tree) -> Tree {
    a.joined(Op::Binary(operator), b)
}

/// The places where s stands in a term.
struct Places<'a> {
    scope: &'a Scope,
    root: usize,
    /// The name of s.
    variable: String,
    /// Each is a power with s in its exponent, or a series such as zeta.
    nodes: Vec<usize>,
}

impl<'a> Places<'a> {
    /// `None` if s stands anywhere else, or in an argument that is not seen to be linear.
    fn find(scope: &'a Scope, root: usize) -> Option<Places<'a>> {
        let (term, tree) = (&scope.term, &scope.term.tree);
        let is_variable = |node: usize| scope.is_variable(node);
        let is_linear = |argument: usize| {
            tree.subterm(argument).filter(|&node| term.sorts[node].varies).all(|node| {
                let varying =
                    tree.operands(node).filter(|&operand| term.sorts[operand].varies).count();
                match tree.op(node) {
                    Op::Negate | Op::Binary(Operator::Add | Operator::Subtract) => true,
                    Op::Binary(Operator::Multiply) => varying == 1,
                    Op::Binary(Operator::Divide) => !term.sorts[node - 1].varies,
                    _ => is_variable(node),
                }
            })
        };
        let is_place = |node: usize| match tree.op(node) {
            Op::Binary(Operator::Power)
            | Op::Call(Function::Zeta | Function::LSeries | Function::PrimeZeta, _) => {
                term.sorts[node - 1].varies
                    && tree.operands(node).skip(1).all(|operand| !term.sorts[operand].varies)
                    && is_linear(node - 1)
            }
            _ => false,
        };
        let nodes = Vec::from_iter(tree.subterm(root).filter(|&node| is_place(node)));
        let is_covered = |leaf: usize| nodes.iter().any(|&node| tree.subterm(node).contains(&leaf));
        let has_s = |node: usize| match tree.op(node) {
            Op::Name(name) | Op::Invoke(name, _) => {
                matches!(scope.plan.role(name), Role::Variable | Role::Defined(_))
                    && term.sorts[node].varies
            }
            op => matches!(op, Op::Call(function, _) if function.makes_series()),
        };
        tree.subterm(root).filter(|&node| has_s(node)).all(is_covered).then_some(())?;
        let variable = tree.name_at(tree.subterm(root).find(|&node| is_variable(node))?)?.into();
        Some(Places { scope, root, variable, nodes })
    }

    /// A subterm, with some nodes replaced together with all that is under them.
    fn copy(&self, root: usize, replace: &dyn Fn(usize) -> Option<Tree>) -> Tree {
        let (source, mut tree) = (&self.scope.term.tree, Tree::default());
        let replaced = source.largest_subterms(root, &|node| replace(node).is_some());
        for node in source.subterm(root) {
            match replaced.iter().find(|&&top| source.subterm(top).contains(&node)) {
                Some(&top) if top == node => {
                    replace(top).into_iter().for_each(|new| tree.append(new, 1))
                }
                Some(_) => {}
                None => tree.push(source.op(node).clone(), source.nodes()[node].position),
            }
        }
        tree
    }

    /// The a and b of the a s + b at a place.
    fn linear(&self, place: usize) -> [Tree; 2] {
        let at = |n| self.copy(place - 1, &|node| self.scope.is_variable(node).then(|| number(n)));
        [binary(&at(1), Operator::Subtract, &at(0)), at(0)]
    }

    fn power_of_x(&self, exponent: &Tree) -> Tree {
        binary(&Tree::leaf(Op::Name(self.variable.clone())), Operator::Power, exponent)
    }

    /// The B, if every place is a power of that.
    fn common_base(&self) -> Option<Tree> {
        let tree = &self.scope.term.tree;
        let base = |&place: &usize| {
            let is_power = matches!(tree.op(place), Op::Binary(Operator::Power));
            is_power.then(|| self.copy(tree.arguments(place)[0], &|_| None))
        };
        let bases: Vec<Tree> = self.nodes.iter().map(base).collect::<Option<_>>()?;
        let ops = |tree: &Tree| Vec::from_iter(tree.nodes().iter().map(|node| node.op.clone()));
        bases.iter().all(|other| ops(other) == ops(&bases[0])).then(|| bases[0].clone())
    }

    /// The term with x^weight for B^-s.
    fn in_powers(&self, base: &Tree, weight: &Tree) -> Tree {
        self.copy(self.root, &|node| {
            self.nodes.contains(&node).then(|| {
                let [a, b] = self.linear(node);
                let exponent =
                    binary(&binary(&number(0), Operator::Subtract, &a), Operator::Multiply, weight);
                binary(
                    &self.power_of_x(&exponent),
                    Operator::Multiply,
                    &binary(base, Operator::Power, &b),
                )
            })
        })
    }

    /// The term with its first coefficient plus O(x^a) for each series at a s + b, if every place is one.
    fn in_bounds(&self) -> Option<Tree> {
        let tree = &self.scope.term.tree;
        self.nodes.iter().all(|&place| matches!(tree.op(place), Op::Call(..))).then_some(())?;
        Some(self.copy(self.root, &|node| {
            self.nodes.contains(&node).then(|| {
                // Each place has a text of its own, so that no two are taken to cancel.
                let zero = binary(&number(0), Operator::Multiply, &number(node as i64));
                let mut rest =
                    self.power_of_x(&binary(&self.linear(node)[0], Operator::Add, &zero));
                rest.push(Op::Call(Function::BigO, 1), (1, 1));
                let is_prime = matches!(tree.op(node), Op::Call(Function::PrimeZeta, _));
                binary(&number((!is_prime).into()), Operator::Add, &rest)
            })
        }))
    }

    /// A tree as the body of a range with this index.
    fn body(&self, tree: Tree, (fold, index): (Fold, u32)) -> Result<Body> {
        let range =
            number(0).joined(Op::Call(Function::Range(fold, Span::Infinite, index), 2), &tree);
        let named = |name: &str| Sort { varies: name == self.variable, ..Sort::default() };
        let term = Arc::new(Term::new(&Arc::new(range), &named, true)?);
        let mut scope = self.scope.inside(&term, Vec::new(), Sort::default())?;
        scope.bound.clone_from(&self.scope.bound);
        let root = term.tree.root();
        scope.body(root - 1, index, term.fixed_parts(root))
    }
}

/// A bound that is at least 1 from its start on, which is no earlier than this.
fn positive_growth(body: &Body, fold: Fold, first: &BigInt) -> Option<Growth> {
    let growth = body.growth(fold, first)?;
    let skipped = (0..LONGEST_HEAD).find(|&k| growth.order(k, 1) > 0)?;
    if skipped == 0 {
        Some(growth)
    } else {
        body.growth(fold, &(growth.start() + skipped)).filter(|later| later.order(0, 1) > 0)
    }
}

/// The terms of a range that are power series in B^-s.
struct Powers {
    fold: Fold,
    base: Body,
    term: Body,
    growth: Growth,
    /// B, if it does not depend on the index.
    fixed_base: Option<usize>,
    is_over_primes: bool,
}

impl Powers {
    /// Adds or multiplies in the term of an index, and says whether its base is small enough to matter.
    fn absorb(&self, all: &mut [Scalar], index: BigInt) -> Result<bool> {
        let algebra = &self.term.scope.semantics.base;
        let (ring, index) = (&algebra.ring, BigRational::from(index));
        let base = self.base.at(index.clone()).value(self.base.root)?;
        let base = match base.as_number().filter(|q| q.is_integer() && *q.numer() > 1.into()) {
            Some(base) => base.to_usize().unwrap_or(usize::MAX),
            None => bail!(
                Domain,
                "at the index {}, the base of the power is no integer above 1",
                brief(index)
            ),
        };
        let places = Vec::from_iter(
            std::iter::successors(Some(base), |n| n.checked_mul(base))
                .take_while(|&n| n < all.len()),
        );
        if places.is_empty() {
            return Ok(false);
        }
        let mut scope = self.term.at(index);
        scope.is_in_infinite_range = true;
        let local = algebra.lazy(scope.value(self.term.root)?.into_value())?.series.to_series();
        let terms = local.coefficients(places.len() + 1)?;
        let terms =
            Vec::from_iter(places.into_iter().zip(&terms[1..]).filter(|(_, c)| !ring.is_zero(c)));
        let last = if self.fold == Fold::Sum { 1 } else { (all.len() - 1) / base };
        budget::spend(last);
        for m in (1..=last).rev() {
            let factor = if self.fold == Fold::Sum { ring.one() } else { all[m].clone() };
            for (place, c) in terms.iter().filter(|_| !ring.is_zero(&factor)) {
                if let Some(sum) = place.checked_mul(m).and_then(|n| all.get_mut(n)) {
                    *sum = ring.add(sum, &ring.mul(&factor, c));
                }
            }
        }
        Ok(true)
    }

    fn with_terms(&self, count: usize) -> Result<Series<Dynamic>> {
        let (ring, count) = (&self.term.scope.semantics.base.ring, count.max(2));
        let order =
            self.fixed_base.map_or(count, |base| base.saturating_mul(count.ilog2() as usize + 1));
        let indices = self.growth.count_below(order);
        self.term.scope.plan.settings.limits.admit_range(indices as f64 / count as f64)?;
        crate::limit::list::<Scalar>(count)?;
        let mut all = vec![ring.zero(); count];
        all[1] = ring.int((self.fold == Fold::Product).into());
        for k in 0..indices {
            budget::poll()?;
            if !self.absorb(&mut all, self.growth.start() + k)? && self.is_over_primes {
                break;
            }
        }
        Ok(Series::polynomial(ring.clone(), all))
    }
}

impl Reader {
    /// The terms at these indices, combined as a balanced tree.
    fn written(
        &self,
        range: usize,
        (fold, index): (Fold, u32),
        indices: Vec<BigInt>,
    ) -> Result<Form> {
        let repeats = self.scope.repeats * indices.len() as f64;
        self.scope.plan.settings.limits.admit_range(repeats * REQUIRED_DEPTH as f64)?;
        let term = |k: BigInt| {
            let mut reader = self.clone();
            reader.scope.bound.push((index, Located::number(k.into())));
            reader.scope.repeats = repeats;
            reader.value(range - 1)
        };
        let combine = |a: &Result<Form>, b: &Result<Form>| {
            self.algebra().dirichlet_operation(fold.operator(), a.clone()?, b.clone()?)
        };
        let neutral = || Ok(Form::number((fold == Fold::Product).into()));
        crate::algebra::operators::in_pairs(indices.into_iter().map(term), combine)
            .unwrap_or_else(neutral)
    }

    fn indices(&self, first: &BigInt, end: &BigInt) -> Result<Vec<BigInt>> {
        let count = (end - first).to_f64().unwrap_or(f64::INFINITY).max(0.0);
        self.scope.plan.settings.limits.admit_range(count)?;
        Ok((0..count as u64).map(|k| first + k).collect())
    }

    /// The value of the node `range`, given those of its ends.
    pub(super) fn fold(
        &self,
        range: usize,
        (fold, span, index): (Fold, Span, u32),
        ends: &[Located],
    ) -> Result<Form> {
        if span == Span::Divisors {
            let all = divisors(ends[0].as_end()?, &|count| {
                self.scope.plan.settings.limits.admit_range(count)
            })?;
            return self.written(range, (fold, index), all);
        }
        let first = integer(ends[0].as_end()?, "the start of a range")?;
        if span == Span::Finite {
            let indices = self.indices(&first, &(ends[1].as_end()?.floor().to_integer() + 1))?;
            return self.written(range, (fold, index), indices);
        }
        let Some((start, rest)) = self.infinite(range, (fold, index), &first)? else {
            bail!(
                Undecided,
                "undecided: this sum or product of Dirichlet series is not proved to converge; its terms must be series in one power B^(-s), or be made of zeta and L-series"
            )
        };
        let head = self.written(range, (fold, index), self.indices(&first, &start)?)?;
        self.algebra().dirichlet_operation(fold.operator(), head, Form::of(rest))
    }

    /// An index, and the sum or product from there on.
    fn infinite(
        &self,
        range: usize,
        binder: (Fold, u32),
        first: &BigInt,
    ) -> Result<Option<(BigInt, Series<Dynamic>)>> {
        let (fold, index) = binder;
        let Some(places) = Places::find(&self.scope, range - 1) else { return Ok(None) };
        let limit = |with_terms: Box<dyn Fn(usize) -> Result<Series<Dynamic>> + Send + Sync>| {
            Series::limit_of(self.algebra().ring.clone(), with_terms).tail(1).shift(1)
        };
        if let Some(base) = places.common_base() {
            let is_fixed =
                !base.nodes().iter().any(|node| matches!(node.op, Op::Bound(own) if own == index));
            let prime = Op::Call(Function::Arithmetic(Arithmetic::Prime), 1);
            let is_over_primes =
                base.nodes().iter().map(|node| &node.op).eq([&Op::Bound(index), &prime]);
            // Where B varies, it must be at least 2 and grow, which is the convergence of the sum of x^(B - 1).
            let sizes = places
                .body(places.power_of_x(&binary(&base, Operator::Subtract, &number(1))), binder)?;
            let start = match is_fixed {
                true => Some(first.clone()),
                false => {
                    positive_growth(&sizes, Fold::Sum, first).map(|growth| growth.start().clone())
                }
            };
            let weighted = places.body(places.in_powers(&base, &base), binder)?;
            let Some(growth) = start.and_then(|start| positive_growth(&weighted, fold, &start))
            else {
                return Ok(None);
            };
            let (term, base) = (
                places.body(places.in_powers(&base, &number(1)), binder)?,
                places.body(base, binder)?,
            );
            let start = growth.start().clone();
            let trusted = term.require_terms(&[term.root], None, &start.clone().into(), None)?;
            let size = || {
                base.at(Zero::zero()).value(base.root).ok()?.as_number()?.abs().ceil().to_usize()
            };
            let fixed_base = is_fixed.then(size).flatten();
            let powers = Powers { fold, base, term, growth, fixed_base, is_over_primes };
            let rest = limit(Box::new(move |count| powers.with_terms(count)));
            let trust =
                trusted.map_or(crate::engine::lazy::Trust::NONE, crate::engine::lazy::Trust::of);
            return Ok(Some((start, rest.trusting(&trust))));
        }
        let Some(bounds) = places.in_bounds() else { return Ok(None) };
        let Some(growth) = positive_growth(&places.body(bounds, binder)?, fold, first) else {
            return Ok(None);
        };
        let (reader, start) = (self.clone(), growth.start().clone());
        let with_terms = move |count: usize| {
            let end = growth.start() + growth.count_below(count.max(2).ilog2() as usize + 1);
            let form = reader.written(range, binder, reader.indices(growth.start(), &end)?)?;
            reader.algebra().whole_dirichlet(form)
        };
        Ok(Some((start, limit(Box::new(with_terms)))))
    }
}
