//! Sums and products over a range.

use super::arithmetic::{factors, integer};
use super::estimate::{Estimate, Growth, Setting, Subject};
use super::evaluate::{Known, Scope, Semantics};
use super::function::{Fold, Function, Span};
use super::higher::Higher;
use super::limits::admit;
use super::tree::{Op, Operator};
use crate::error::{ErrorKind, Result, error};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// If only the first terms of a series are wanted, a range of more indices than this is taken as they are needed.
const WRITTEN_TERMS: f64 = 256.0;
/// The bits that a node of the lazy engine takes.
pub const BITS_OF_NODE: f64 = 16384.0;

/// The body of a sum or product, with its fixed parts evaluated.
#[derive(Clone)]
pub struct Body<S: Semantics> {
    pub scope: Scope<S>,
    pub root: usize,
    pub fold: Fold,
    /// The number of its index.
    pub index: u32,
}

fn divisors(n: &BigRational, admit: &dyn Fn(f64) -> Result<()>) -> Result<Vec<BigInt>> {
    let primes = factors(n)?;
    admit(primes.iter().map(|(_, e)| (e + 1) as f64).product())?;
    Ok(primes.iter().fold(vec![BigInt::one()], |divisors, (p, e)| {
        let multiples = |d: BigInt| std::iter::successors(Some(d), |d| Some(d * p)).take(e + 1);
        divisors.into_iter().flat_map(multiples).collect()
    }))
}

impl<S: Semantics> Scope<S> {
    /// The value of the node `range`, given those of its ends.
    pub fn fold(
        &self,
        range: usize,
        (fold, span, index): (Fold, Span, u32),
        ends: &[S::Value],
    ) -> Result<S::Value> {
        let end = |place: usize| {
            self.semantics
                .as_number(&ends[place])
                .ok_or_else(|| error!(Domain, "the ends of a range must be numbers"))
        };
        let limits = &self.plan.settings.limits;
        if span == Span::Divisors {
            let all = divisors(end(0)?, &|count| limits.admit_range(count * self.repeats))?;
            return self.body(range, fold, index)?.written(all.len() as f64, &mut all.into_iter());
        }
        let first = integer(end(0)?, "the start of a range")?;
        let last = (span == Span::Finite)
            .then(|| end(1).map(|last| last.floor().to_integer()))
            .transpose()?;
        let count = last
            .as_ref()
            .map_or(f64::INFINITY, |last| (last - &first + 1u8).to_f64().unwrap_or(f64::INFINITY));
        if count <= 0.0 {
            return Ok(self
                .semantics
                .number(BigRational::from_integer(u8::from(fold == Fold::Product).into())));
        }
        let body = self.body(range, fold, index)?;
        let is_long = count * self.repeats > limits.range as f64
            || self.semantics.traits().is_brief && count > WRITTEN_TERMS;
        match is_long.then(|| body.growth(&first)).flatten() {
            Some(growth) => body.endless(&first, growth, last),
            None if last.is_some() => body.between(&first, count),
            None => Err(body.unproved(range)),
        }
    }

    fn body(&self, range: usize, fold: Fold, index: u32) -> Result<Body<S>> {
        let mut known = Known { parts: Vec::new(), values: Vec::new() };
        for part in self.term.fixed_parts(range) {
            // A part that fails may lie in an empty range. If not, it fails again there.
            match self.value(part) {
                Ok(value) => {
                    known.parts.push(part);
                    known.values.push(value);
                }
                Err(error) if error.is_undecided() || error.kind() == ErrorKind::Limit => {
                    return Err(error);
                }
                Err(_) => {}
            }
        }
        let mut scope = self.clone();
        scope.known = Arc::new(known);
        Ok(Body { scope, root: range - 1, fold, index })
    }
}

impl<S: Semantics> Body<S> {
    fn term(&self, index: BigInt, repeats: f64) -> Result<S::Value> {
        let mut scope = self.scope.clone();
        scope.bound.push((self.index, scope.semantics.number(index.into())));
        scope.repeats = repeats;
        scope.value(self.root)
    }

    pub fn combine(&self, operator: Operator, a: S::Value, b: S::Value) -> Result<S::Value> {
        self.scope.apply(&Op::Binary(operator), self.scope.sort(self.root), vec![a, b])
    }

    fn operator(&self) -> Operator {
        if self.fold == Fold::Sum { Operator::Add } else { Operator::Multiply }
    }

    fn between(&self, first: &BigInt, count: f64) -> Result<S::Value> {
        self.scope.plan.settings.limits.admit_range(count * self.scope.repeats)?;
        self.written(count, &mut (0..count as u64).map(|k| first + k))
    }

    /// The terms at these indices, combined as a balanced tree.
    fn written(&self, count: f64, indices: &mut dyn Iterator<Item = BigInt>) -> Result<S::Value> {
        let (semantics, repeats) = (&self.scope.semantics, count * self.scope.repeats);
        let mut partial = Vec::<(S::Value, u32)>::new();
        for index in indices {
            let (mut value, mut height) = (self.term(index, repeats)?, 0);
            while let Some((left, _)) = partial.pop_if(|(_, other)| *other == height) {
                (value, height) = (self.combine(self.operator(), left, value)?, height + 1);
            }
            if semantics.is_lazy(&value) && height == 0 {
                let nodes = self.scope.term.tree.subterm(self.root).len() as f64;
                admit(
                    "size",
                    "the number of bits in the terms of this range",
                    repeats * nodes * BITS_OF_NODE / 4.0,
                    self.scope.plan.settings.limits.size,
                )?;
            }
            partial.push((value, height));
        }
        let mut values = partial.into_iter().rev().map(|(value, _)| value);
        let last = values.next().unwrap_or_else(|| {
            semantics.number(BigRational::from_integer(u8::from(self.fold == Fold::Product).into()))
        });
        values.try_fold(last, |right, left| self.combine(self.operator(), left, right))
    }

    /// Runs `work` with what the estimates need to know of the scope.
    pub fn estimating<T>(&self, work: impl FnOnce(&Subject<'_>) -> T) -> T {
        let Scope { semantics, plan, term, known, bound, .. } = &self.scope;
        let named = |name: &str| {
            self.scope
                .name(name)
                .map_or_else(|_| Estimate::unknown(), |value| semantics.estimate(&value))
        };
        work(&Subject {
            setting: Setting {
                plan,
                named: &named,
                has_characteristic: semantics.traits().has_characteristic,
            },
            term,
            root: self.root,
            fold: self.fold,
            index: self.index,
            parts: &known.parts,
            known: known.values.iter().map(|value| semantics.estimate(value)).collect(),
            bound: bound
                .iter()
                .map(|(number, value)| (*number, semantics.estimate(value)))
                .collect(),
        })
    }

    fn growth(&self, first: &BigInt) -> Option<Growth> {
        self.estimating(|subject| subject.growth(first))
    }

    fn unproved(&self, range: usize) -> crate::Error {
        let (name, part) = if self.fold == Fold::Sum {
            ("sum", "its terms")
        } else {
            ("product", "its factors less 1")
        };
        let error = error!(
            Undecided,
            "undecided: this {name} is not proved to converge, as no lower bound that tends to infinity was found for the order of {part}; --order asserts one"
        );
        if self.scope.term.is_built_in {
            error
        } else {
            error.at(self.scope.term.tree.nodes()[range].position)
        }
    }

    /// The terms before the bound holds are written out, and the rest are built as they are needed.
    fn endless(&self, first: &BigInt, growth: Growth, last: Option<BigInt>) -> Result<S::Value> {
        let end = last
            .as_ref()
            .map_or_else(|| growth.start().clone(), |last| growth.start().clone().min(last + 1u8));
        let head = self.between(first, (end - first).to_f64().unwrap_or(f64::INFINITY))?;
        let rest = match self.over_multiples(growth.start(), last.as_ref())? {
            Some(rest) => rest,
            None => self.lazily(growth, last)?,
        };
        self.combine(self.operator(), head, rest)
    }

    fn lazily(&self, growth: Growth, last: Option<BigInt>) -> Result<S::Value> {
        let (body, start, end) =
            (self.clone(), growth.start().clone(), AtomicUsize::new(usize::MAX));
        let term = move |k: usize, _| {
            let index = &start + k;
            if k > end.load(Ordering::Relaxed)
                || last.as_ref().is_some_and(|last| (&index - last).is_positive())
            {
                return Ok(Vec::new());
            }
            match body.term(index.clone(), 1.0) {
                Err(error) if error.kind() == ErrorKind::Limit => {
                    let remainder = body.far_remainder(&index).ok_or(error)?;
                    end.store(k, Ordering::Relaxed);
                    remainder.map(|value| vec![value])
                }
                term => term.map(|value| vec![value]),
            }
        };
        let (operation, sort) = (Higher::Endless(self.fold, growth), self.scope.sort(self.root));
        Ok(self.scope.semantics.higher(&operation, sort, Vec::new(), Arc::new(term))?.remove(0))
    }

    /// One term that stands for all from this index on, if their orders are over the limit on exponents.
    fn far_remainder(&self, index: &BigInt) -> Option<Result<S::Value>> {
        let (scope, far) = (&self.scope, self.scope.plan.settings.limits.exponent.min(1 << 30));
        self.growth(index)
            .filter(|growth| growth.start() == index && growth.order(0, 1) as u64 >= far)?;
        let unknown = scope.apply(
            &Op::Table { count: 0, offset: far as i64, truncated: true },
            scope.sort(self.root),
            Vec::new(),
        );
        let neutral = scope
            .semantics
            .number(BigRational::from_integer(u8::from(self.fold == Fold::Product).into()));
        Some(unknown.and_then(|unknown| self.combine(Operator::Add, neutral, unknown)))
    }

    pub fn call(&self, function: Function, argument: S::Value) -> Result<S::Value> {
        self.scope.apply(&Op::Call(function, 1), self.scope.sort(self.root), vec![argument])
    }
}
