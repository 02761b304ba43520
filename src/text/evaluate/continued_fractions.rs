//! Calls of definitions with parameters, and continued fractions.
//!
//! A continued fraction has a tail, from which on its levels are proved to contract. That is a lazy series, whose terms
//! come from convergents. The levels before it are evaluated as they stand.

use super::ranges::{Body, Exponents};
use super::scope::Scope;
use super::semantics::Located;
use super::values::constructions::Callback;
use super::values::constructions::Construction;
use crate::budget::Search;
use crate::engine::series::captured_shape;
use crate::error::{Error, ErrorKind, Result, bail, error};
use crate::text::resolve::plan::{Resolved, Role};
use crate::text::resolve::term::{Sort, Term};
use crate::text::sums::{Entry, Growth, Ingredients, Matrix, Moebius, matrix_product};
use crate::text::syntax::statement::definitions::Form;
use crate::text::syntax::statement::parameters::FIRST_PARAMETER;
use crate::text::syntax::tree::{Op, Operator, Tree};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};
use std::convert::Infallible;
use std::sync::Arc;

/// The levels of a continued fraction that are known, while an earlier one is evaluated.
#[derive(Clone)]
pub struct Levels {
    rule: usize,
    /// The values at the next indices, the nearest last. The first stands for all later ones.
    later: Arc<Vec<Located>>,
    index: BigRational,
}

impl Levels {
    /// One value for all later levels.
    pub fn constant(rule: usize, value: Located) -> Levels {
        Levels { rule, later: Arc::new(vec![value]), index: Zero::zero() }
    }
}

/// The rule for the levels of a continued fraction.
#[derive(Clone)]
struct Rule {
    body: Body,
    number: usize,
    /// The greatest c of a G(k + c) in it.
    reach: usize,
    exponents: Exponents,
}

/// The levels from which on a continued fraction is proved to converge.
struct Tail {
    /// How many levels come before.
    distance: usize,
    /// Those that the level before them uses, the nearest last.
    values: Vec<Located>,
}

/// The largest subterms without an index, in order.
fn fixed_parts(tree: &Tree) -> Vec<usize> {
    let mut is_fixed = Vec::new();
    let Ok::<_, Infallible>(_) = tree.fold(|node, mut operands| {
        is_fixed.push(!matches!(tree.op(node), Op::Bound(_)) && operands.all(|is_fixed| is_fixed));
        Ok(is_fixed[node])
    });
    tree.largest_subterms(tree.root(), &|node| is_fixed[node])
}

/// The place of each G(k + c) in a rule, with its c.
fn later_levels(tree: &Tree, name: &str) -> Vec<(usize, usize)> {
    let step = |call: usize| {
        let number = |at| if let Op::Number(c) = tree.op(at) { c.to_usize() } else { None };
        (call, tree.subterm(call).find_map(number).unwrap_or(usize::MAX))
    };
    (0..=tree.root())
        .filter(|&at| matches!(tree.op(at), Op::Invoke(own, _) if own == name))
        .map(step)
        .collect()
}

fn unproved() -> Error {
    error!(
        Undecided,
        "undecided: this continued fraction is not proved to converge, as its levels are not seen to contract from any index on"
    )
}

impl Scope {
    pub fn invoke(&self, name: &str, sort: Sort, arguments: Vec<Located>) -> Result<Located> {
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
        let index = arguments[0]
            .as_number()
            .ok_or_else(|| error!(Domain, "the index of {name} must be a number"))?;
        if let Some(levels) = self.levels.as_ref().filter(|levels| levels.rule == number) {
            let step = (index - &levels.index).to_usize().unwrap_or(usize::MAX);
            return Ok(levels.later[levels.later.len().saturating_sub(step.max(1))].clone());
        }
        match self.continued_fraction((name, number), body, index, sort) {
            // The proof may need the first term of an unknown, which has none until its definition is complete.
            Err(doubt) if doubt.kind() == ErrorKind::Undecided && captured_shape().is_open() => {
                let (scope, name, body, index) =
                    (self.clone(), name.to_string(), Arc::clone(body), index.clone());
                let later = move |_, _| {
                    Ok(vec![scope.continued_fraction((&name, number), &body, &index, sort)?])
                };
                Ok(self
                    .semantics
                    .construct(&Construction::Deferred, sort, Vec::new(), Arc::new(later))?
                    .remove(0))
            }
            value => value,
        }
    }

    fn continued_fraction(
        &self,
        (name, number): (&str, usize),
        term: &Arc<Term>,
        first: &BigRational,
        sort: Sort,
    ) -> Result<Located> {
        let calls = later_levels(&term.tree, name);
        let reach = calls.iter().map(|&(_, step)| step).max().unwrap_or(1);
        self.plan.settings.limits.admit_range(reach as f64)?;
        let scope = self.inside(term, Vec::new(), sort)?;
        let body = scope.body(term.tree.root(), FIRST_PARAMETER, fixed_parts(&term.tree))?;
        let rule = Rule { exponents: body.exponents(Some(number), first)?, body, number, reach };
        let linear =
            if let [(call, 1)] = calls[..] { Moebius::new(&term.tree, call) } else { None };
        let roots = linear.as_ref().map_or_else(|| vec![rule.body.root], Moebius::operands);
        let trusted = rule.body.require_terms(&roots, Some(number), first, None)?;
        let tail = match linear.map(|level| rule.linear_tail(level, first)).transpose()?.flatten() {
            Some(tail) => tail,
            None => rule.contracting_tail(first)?,
        };
        let levels = rule.unrolled(first, tail.distance, tail.values)?;
        let has_pole = |level: &Located| self.semantics.estimate(level).has_pole();
        if let [tail, .., second, first] = &levels[..]
            && has_pole(first)
            && has_pole(second)
            && !has_pole(tail)
        {
            bail!(
                Domain,
                "the negative exponents in some early levels of this continued fraction add up to a pole, which its later levels do not have; write those levels out"
            );
        }
        let value =
            rule.body.trusting(levels[levels.len() - 1].clone(), rule.exponents.trusted())?;
        rule.body.trusting(value, trusted)
    }
}

impl Rule {
    /// The `later` levels, and then so many before them, down to that at the index `first`.
    fn unrolled(
        &self,
        first: &BigRational,
        count: usize,
        later: Vec<Located>,
    ) -> Result<Vec<Located>> {
        self.body.scope.plan.settings.limits.admit_range(count as f64)?;
        let mut later = Arc::new(later);
        for distance in (0..count).rev() {
            let index = first + BigInt::from(distance);
            let mut scope = self.body.at(index.clone());
            scope.levels = Some(Levels { rule: self.number, later: Arc::clone(&later), index });
            let value = scope.value(self.body.root)?;
            drop(scope);
            Arc::make_mut(&mut later).push(value);
        }
        Ok(Arc::unwrap_or_clone(later))
    }

    fn limit(&self, gain: Growth, convergent: Callback<Located>) -> Result<Located> {
        Ok(self
            .body
            .construct(&Construction::Convergents(gain), self.exponents.values.clone(), convergent)?
            .remove(0))
    }

    /// The tail of a rule that is any function of the later levels. Its convergents end in 1.
    fn contracting_tail(&self, first: &BigRational) -> Result<Tail> {
        let proof = self.body.estimating(|subject| subject.contraction(self.number, first));
        let (distance, proof) = proof.ok_or_else(unproved)?;
        let level = |step: usize| {
            let (rule, start) = (self.clone(), first + BigInt::from(distance + step));
            let convergent = move |count: usize, one: Vec<Located>| {
                Ok(rule
                    .unrolled(&start, count.saturating_mul(rule.reach), one)?
                    .pop()
                    .into_iter()
                    .collect())
            };
            self.body.made_of(
                self.limit(proof.gain.clone(), Arc::new(convergent))?,
                proof.ingredients.clone(),
            )
        };
        let needed = if distance == 0 { 1 } else { self.reach };
        Ok(Tail { distance, values: (0..needed).rev().map(level).collect::<Result<_>>()? })
    }

    /// The tail of a rule that is a linear fractional function of the next level, if Worpitzky's criterion holds.
    fn linear_tail(&self, level: Moebius, first: &BigRational) -> Result<Option<Tail>> {
        let search = Search::begin("whether the continued fraction converges");
        let proof = self.body.estimating(|subject| subject.worpitzky(&level, first));
        drop(search);
        let Some(proof) = proof else {
            return Ok(None);
        };
        let (start, (row, column), period) =
            (first + BigInt::from(proof.start), proof.place, proof.period);
        let ingredients: Option<Ingredients> = self
            .body
            .estimating(|subject| subject.contraction_from(self.number, &start)?.ingredients);
        let rule = self.clone();
        let convergent = move |count: usize, _| {
            let [top, bottom] = rule.matrix(&level, &start, count.max(1).saturating_mul(period))?;
            let (above, below) = (top[column].clone(), bottom[column].clone());
            Ok(if row == 1 { vec![above, below] } else { vec![below, above] })
        };
        let mut tail = self.limit(proof.gain, Arc::new(convergent))?;
        if row == 0 {
            tail = self.body.combine(Operator::Divide, self.body.number(1), tail)?;
        }
        Ok(Some(Tail {
            distance: proof.start,
            values: vec![self.body.made_of(tail, ingredients)?],
        }))
    }

    /// The product of the matrices of so many levels, by halves.
    fn matrix(
        &self,
        level: &Moebius,
        first: &BigRational,
        count: usize,
    ) -> Result<Matrix<Located>> {
        self.body.scope.plan.settings.limits.admit_range(count as f64)?;
        if count > 1 {
            let (half, middle) = (count / 2, first + BigInt::from(count / 2));
            return self.times(
                &self.matrix(level, first, half)?,
                &self.matrix(level, &middle, count - half)?,
            );
        }
        let (scope, number) = (self.body.at(first.clone()), |n| self.body.number(n));
        level.0.iter().try_fold(
            [[1, 0], [0, 1]].map(|row| row.map(number)),
            |product, (entries, operand)| {
                let operand = operand.map_or_else(|| Ok(number(1)), |node| scope.value(node))?;
                let [above, below] = self.parts(operand)?;
                let negated = |part: &Located| {
                    scope.apply(&Op::Negate, scope.sort(self.body.root), vec![part.clone()])
                };
                let entry = |entry: Entry| match entry {
                    Entry::Zero => Ok(number(0)),
                    Entry::Denominator => Ok(below.clone()),
                    Entry::MinusDenominator => negated(&below),
                    Entry::Numerator => Ok(above.clone()),
                    Entry::MinusNumerator => negated(&above),
                };
                let [[a, b], [c, d]] = entries.map(|row| row.map(entry));
                self.times(&[[a?, b?], [c?, d?]], &product)
            },
        )
    }

    /// A numerator and a denominator. Those of a rational function keep the entries of the matrices polynomials.
    fn parts(&self, operand: Located) -> Result<[Located; 2]> {
        let parts = match operand.is_lazy() {
            true => self.body.on_values(&Construction::Fraction, vec![operand.clone()])?,
            false => Vec::new(),
        };
        Ok(parts.try_into().unwrap_or_else(|_| [operand, self.body.number(1)]))
    }

    fn times(&self, a: &Matrix<Located>, b: &Matrix<Located>) -> Result<Matrix<Located>> {
        let is =
            |value: &Located, test: fn(&BigRational) -> bool| value.as_number().is_some_and(test);
        let product = |a: &Located, b: &Located| match (a, b) {
            (zero, _) | (_, zero) if is(zero, Zero::is_zero) => Ok(zero.clone()),
            (one, other) | (other, one) if is(one, One::is_one) => Ok(other.clone()),
            _ => self.body.combine(Operator::Multiply, a.clone(), b.clone()),
        };
        matrix_product(a, b, |[a, b], [c, d]| match (product(a, c)?, product(b, d)?) {
            (zero, other) | (other, zero) if is(&zero, Zero::is_zero) => Ok(other),
            (first, second) => self.body.combine(Operator::Add, first, second),
        })
    }
}
