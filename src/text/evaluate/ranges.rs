//! Sums and products over a range.

use super::continued_fractions::Levels;
use super::partials::{Key, Partial, Partials};
use super::scope::{Known, Scope};
use super::semantics::Located;
use super::values::constructions::Callback;
use super::values::constructions::Construction;
use super::values::value::BITS_OF_NODE;
use crate::error::{ErrorKind, Result, bail, brief, error};
use crate::text::limits::admit;
use crate::text::resolve::plan::Role;
use crate::text::resolve::term::Sort;
use crate::text::sums::{Estimate, Existence, Growth, Ingredient, Ingredients, Setting, Subject};
use crate::text::syntax::arithmetic::{Arithmetic, factors, integer};
use crate::text::syntax::function::{Fold, Function, Span};
use crate::text::syntax::tree::{Op, Operator};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// About one in so many nodes of a body becomes a node of the lazy engine.
const SYNTAX_PER_NODE: f64 = 4.0;
/// If only the first terms of a series are wanted, a range of more indices than this is taken as they are needed.
pub const WRITTEN_TERMS: f64 = 256.0;

/// In an infinite sum, a power of x past this is written as an O() term.
const FAR_ORDER: u64 = 1 << 30;

/// The body of a sum, a product or a rule, with its fixed parts evaluated.
#[derive(Clone)]
pub struct Body {
    pub scope: Scope,
    pub root: usize,
    /// The number of its index.
    pub index: u32,
}

/// The denominators of the exponents in the terms of a range.
#[derive(Clone)]
pub struct Exponents {
    /// That which the powers in the body bring, if it is proved.
    ramification: Option<u32>,
    /// Values that have that one, and those of the fixed parts.
    pub values: Vec<Located>,
}

impl Exponents {
    pub fn trusted(&self) -> Option<&'static str> {
        self.ramification
            .is_none()
            .then_some("no later term has an exponent with a new denominator")
    }
}

pub fn divisors(n: &BigRational, admit: &dyn Fn(f64) -> Result<()>) -> Result<Vec<BigInt>> {
    let primes = factors(n)?;
    admit(primes.iter().map(|(_, e)| (e + 1) as f64).product())?;
    Ok(primes.iter().fold(vec![BigInt::one()], |divisors, (p, e)| {
        let multiples = |d: BigInt| std::iter::successors(Some(d), |d| Some(d * p)).take(e + 1);
        divisors.into_iter().flat_map(multiples).collect()
    }))
}

impl Scope {
    /// The value of the node `range`, given those of its ends.
    pub fn fold(
        &self,
        range: usize,
        (fold, span, index): (Fold, Span, u32),
        ends: &[Located],
    ) -> Result<Located> {
        let (limits, body) = (&self.plan.settings.limits, || {
            self.body(range - 1, index, self.term.fixed_parts(range))
        });
        if span == Span::Divisors {
            let all =
                divisors(ends[0].as_end()?, &|count| limits.admit_range(count * self.repeats))?;
            return body()?.written(fold, all.len() as f64, &mut all.into_iter());
        }
        let first = integer(ends[0].as_end()?, "the start of a range")?;
        let last = (span == Span::Finite)
            .then(|| ends[1].as_end().map(|last| last.floor().to_integer()))
            .transpose()?;
        let count = last
            .as_ref()
            .map_or(f64::INFINITY, |last| (last - &first + 1u8).to_f64().unwrap_or(f64::INFINITY));
        if count <= 0.0 {
            return Ok(Located::number(BigInt::from(fold.neutral()).into()));
        }
        let (body, is_modest) = (body()?, last.is_none() || count <= limits.range as f64);
        let memory = self.partials.upgrade().filter(|_| is_modest);
        let memory = memory.and_then(|partials| Some((partials, Key::new(self, range)?)));
        let recalled = match &memory {
            Some((partials, key)) => body.recalled(fold, partials, key, &first, count)?,
            None => None,
        };
        let value = match recalled {
            Some(value) => value,
            None => match self.is_too_long_to_write(count).then(|| body.growth(fold, &first)) {
                Some(Some(growth)) => body.infinite(fold, &first, growth, last)?,
                _ if last.is_some() => body.between(fold, &first, count)?,
                _ => body.limit(fold, &first)?.ok_or_else(|| body.unproved(fold, range))?,
            },
        };
        if let Some((partials, key)) = memory {
            partials.keep(key, Partial { first, count, value: value.clone() });
        }
        Ok(value)
    }

    /// Whether the terms of a range should be built only as they are needed.
    pub fn is_too_long_to_write(&self, count: f64) -> bool {
        let is_over_limit = count * self.repeats > self.plan.settings.limits.range as f64;
        let is_mostly_unread = self.semantics.ambient().extent.is_brief() && count > WRITTEN_TERMS;
        is_over_limit || is_mostly_unread
    }

    /// An O() term for a power whose order is over the limit on exponents, and so is never read.
    pub fn far_power(&self, operands: &[Located], sort: Sort) -> Option<Result<Located>> {
        let limit = BigRational::from(BigInt::from(self.plan.settings.limits.exponent));
        operands[1].as_number().filter(|exponent| **exponent > limit)?;
        let order = self.semantics.estimate(&operands[0]).order();
        order.low()?.minus(&1.into()).is_never_negative().then(|| self.far_terms(sort))
    }

    fn far_order(&self) -> u64 {
        self.plan.settings.limits.exponent.min(FAR_ORDER)
    }

    fn far_terms(&self, sort: Sort) -> Result<Located> {
        self.apply(
            &Op::Table { count: 0, offset: self.far_order() as i64, truncated: true },
            sort,
            Vec::new(),
        )
    }

    pub fn body(&self, root: usize, index: u32, fixed_parts: Vec<usize>) -> Result<Body> {
        let mut known = Known { parts: Vec::new(), values: Vec::new() };
        for part in fixed_parts {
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
        Ok(Body { scope, root, index })
    }
}

impl Fold {
    pub fn operator(self) -> Operator {
        if self == Fold::Sum { Operator::Add } else { Operator::Multiply }
    }

    fn neutral(self) -> i64 {
        (self == Fold::Product).into()
    }
}

impl Body {
    /// The scope in which the index has this value.
    pub fn at(&self, index: BigRational) -> Scope {
        let mut scope = self.scope.clone();
        scope.bound.push((self.index, Located::number(index)));
        scope
    }

    fn term(&self, index: BigInt, repeats: f64, partials: &Arc<Partials>) -> Result<Located> {
        let mut scope = self.at(index.into());
        (scope.repeats, scope.partials) = (repeats, Arc::downgrade(partials));
        scope.value(self.root)
    }

    pub fn number(&self, n: i64) -> Located {
        Located::number(BigInt::from(n).into())
    }

    pub fn construct(
        &self,
        operation: &Construction,
        operands: Vec<Located>,
        callback: Callback<Located>,
    ) -> Result<Vec<Located>> {
        self.scope.semantics.construct(operation, self.scope.sort(self.root), operands, callback)
    }

    /// The same for an operation that evaluates no part of the text.
    pub fn on_values(
        &self,
        operation: &Construction,
        operands: Vec<Located>,
    ) -> Result<Vec<Located>> {
        self.construct(operation, operands, Arc::new(|_, _| Ok(Vec::new())))
    }

    pub fn combine(&self, operator: Operator, a: Located, b: Located) -> Result<Located> {
        self.scope.apply(&Op::Binary(operator), self.scope.sort(self.root), vec![a, b])
    }

    pub fn between(&self, fold: Fold, first: &BigInt, count: f64) -> Result<Located> {
        self.scope.plan.settings.limits.admit_range(count * self.scope.repeats)?;
        self.written(fold, count, &mut (0..count as u64).map(|k| first + k))
    }

    /// The terms at these indices, combined as a balanced tree.
    fn written(
        &self,
        fold: Fold,
        count: f64,
        indices: &mut dyn Iterator<Item = BigInt>,
    ) -> Result<Located> {
        let repeats = count * self.scope.repeats;
        let partials = self.scope.partials.upgrade().unwrap_or_default();
        let mut partial = Vec::<(Located, u32)>::new();
        for index in indices {
            let (mut value, mut height) = (self.term(index, repeats, &partials)?, 0);
            while let Some((left, _)) = partial.pop_if(|(_, other)| *other == height) {
                (value, height) = (self.combine(fold.operator(), left, value)?, height + 1);
            }
            if value.is_lazy() && height == 0 {
                let nodes = self.scope.term.tree.subterm(self.root).len() as f64;
                admit(
                    "size",
                    "the number of bits in the terms of this range",
                    repeats * nodes * BITS_OF_NODE / SYNTAX_PER_NODE,
                    self.scope.plan.settings.limits.size,
                )?;
            }
            partial.push((value, height));
        }
        let mut values = partial.into_iter().rev().map(|(value, _)| value);
        let last = values.next().unwrap_or_else(|| self.number(fold.neutral()));
        values.try_fold(last, |right, left| self.combine(fold.operator(), left, right))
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
                is_parameter: &|name| {
                    plan.role(name) == Role::Constant && semantics.is_parameter(name)
                },
                characteristic: &semantics.characteristic(),
            },
            term,
            root: self.root,
            index: self.index,
            parts: &known.parts,
            known: known.values.iter().map(|value| semantics.estimate(value)).collect(),
            bound: bound
                .iter()
                .map(|(number, value)| (*number, semantics.estimate(value)))
                .collect(),
        })
    }

    pub fn growth(&self, fold: Fold, first: &BigInt) -> Option<Growth> {
        self.estimating(|subject| subject.growth(fold, first))
    }

    fn unproved(&self, fold: Fold, range: usize) -> crate::Error {
        let (name, part) = if fold == Fold::Sum {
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
    fn infinite(
        &self,
        fold: Fold,
        first: &BigInt,
        growth: Growth,
        last: Option<BigInt>,
    ) -> Result<Located> {
        let start = growth.start().clone();
        let end = last.as_ref().map_or_else(|| start.clone(), |last| start.clone().min(last + 1u8));
        let head = self.between(fold, first, (end - first).to_f64().unwrap_or(f64::INFINITY))?;
        let trusted =
            self.require_terms(&[self.root], None, &start.clone().into(), last.as_ref())?;
        let exponents = self.exponents(None, &start.clone().into())?;
        let may_have_form = fold == Fold::Sum && last.is_none();
        let form = may_have_form.then(|| self.closed_form(&start)).transpose()?.flatten();
        let by_multiples = match exponents.ramification {
            Some(2..) => None,
            _ => self.over_multiples(fold, &start, last.as_ref())?,
        };
        let rest = match by_multiples {
            Some(rest) => rest,
            None => self.lazily(fold, growth, last, exponents.values.clone())?,
        };
        let rest = self.trusting(rest, exponents.trusted())?;
        let rest = self.made_of(rest, self.estimating(|subject| subject.ingredients(&start)))?;
        let rest = match form {
            Some(form) => self.on_values(&Construction::ClosedForm, vec![rest, form])?.remove(0),
            None => rest,
        };
        self.combine(fold.operator(), head, self.trusting(rest, trusted)?)
    }

    /// What the formula shows of the exponents in the terms from this index on.
    pub fn exponents(&self, rule: Option<usize>, first: &BigRational) -> Result<Exponents> {
        let ramification = self.estimating(|subject| subject.ramification(rule, first));
        let mut values: Vec<_> =
            self.scope.known.values.iter().filter(|part| part.is_lazy()).cloned().collect();
        if let Some(e @ 2..) = ramification {
            let sort = self.scope.sort(self.root);
            let parameter = self.scope.apply(
                &Op::Table { count: 1, offset: 1, truncated: false },
                sort,
                vec![self.number(1)],
            )?;
            values.push(self.combine(
                Operator::Power,
                parameter,
                Located::number(BigRational::new(1.into(), e.into())),
            )?);
        }
        Ok(Exponents { ramification, values })
    }

    /// Fails if the formula shows that one of these subterms does not exist, at an index from `first` on. It returns
    /// what must be trusted, if the formula does not show that all do.
    pub fn require_terms(
        &self,
        roots: &[usize],
        rule: Option<usize>,
        first: &BigRational,
        last: Option<&BigInt>,
    ) -> Result<Option<&'static str>> {
        let is_in_range =
            |distance: &BigInt| last.is_none_or(|last| first + distance <= last.clone().into());
        let (suspects, mut is_proved) =
            match self.estimating(|subject| subject.existence(roots, rule, first)) {
                Existence::Fails(distance, fault) if is_in_range(&distance) => {
                    if self.may_be_renumbered() {
                        bail!(Domain, "in a later term, {fault}");
                    }
                    bail!(Domain, "at the index {}, {fault}", brief(first + distance))
                }
                Existence::Fails(..) => (Vec::new(), false),
                Existence::Given(suspects) => (suspects, true),
                Existence::Unproved(suspects) => (suspects, false),
            };
        for distance in suspects.into_iter().filter(is_in_range) {
            let mut scope = self.at(first + distance);
            scope.is_in_infinite_range = true;
            scope.levels = rule.map(|rule| Levels::constant(rule, self.number(1)));
            match roots.iter().try_for_each(|&root| scope.value(root).map(drop)) {
                Err(stop) if stop.kind() == ErrorKind::Cancelled => return Err(stop),
                // In characteristic p, the term may exist over Q.
                Err(fault)
                    if fault.kind() == ErrorKind::Domain
                        && scope.semantics.characteristic().is_zero() =>
                {
                    return Err(fault);
                }
                outcome => is_proved &= outcome.is_ok(),
            }
        }
        Ok((!is_proved).then_some(match rule {
            Some(_) => "every level of the continued fraction exists",
            None => "every term of the infinite sum or product exists",
        }))
    }

    /// Whether the index may not be the one that was written. A range over even numbers or primes runs over 2k or prime(k).
    fn may_be_renumbered(&self) -> bool {
        let tree = &self.scope.term.tree;
        let is_index = |node| matches!(tree.op(node), Op::Bound(number) if *number == self.index);
        tree.subterm(self.root).filter(|&node| tree.operands(node).any(is_index)).all(|node| {
            matches!(
                tree.op(node),
                Op::Negate
                    | Op::Binary(Operator::Multiply)
                    | Op::Call(Function::Arithmetic(Arithmetic::Prime), _)
            )
        })
    }

    /// The value, which rests on that sentence and on all that the fixed parts trust.
    pub fn trusting(&self, value: Located, sentence: Option<&'static str>) -> Result<Located> {
        let parts = self.scope.known.values.iter().filter(|part| part.is_lazy());
        Ok(self
            .on_values(
                &Construction::Trusting(sentence),
                [&value].into_iter().chain(parts).cloned().collect(),
            )?
            .remove(0))
    }

    /// The value, with a record of what its terms are made of.
    pub fn made_of(&self, value: Located, ingredients: Option<Ingredients>) -> Result<Located> {
        let evaluated = |(ingredient, is_inverted): (Ingredient, bool)| {
            let part = match ingredient {
                Ingredient::Part(place) => self.scope.known.values[place].clone(),
                Ingredient::Name(name) => self.scope.name(&name).ok()?,
                Ingredient::Number(q) => Located::number(q),
            };
            if is_inverted {
                self.combine(Operator::Divide, self.number(1), part).ok()
            } else {
                Some(part)
            }
        };
        let parts: Option<Vec<_>> =
            ingredients.and_then(|all| all.into_iter().map(evaluated).collect());
        let operation = Construction::Combination { is_known: parts.is_some() };
        Ok(self
            .on_values(
                &operation,
                [value].into_iter().chain(parts.into_iter().flatten()).collect(),
            )?
            .remove(0))
    }

    fn lazily(
        &self,
        fold: Fold,
        growth: Growth,
        last: Option<BigInt>,
        operands: Vec<Located>,
    ) -> Result<Located> {
        let (mut body, start, end) =
            (self.clone(), growth.start().clone(), AtomicUsize::new(usize::MAX));
        body.scope.is_in_infinite_range = true;
        let partials = Arc::default();
        let term = move |k: usize, _| {
            let index = &start + k;
            if k > end.load(Ordering::Relaxed)
                || last.as_ref().is_some_and(|last| (&index - last).is_positive())
            {
                return Ok(Vec::new());
            }
            match body.term(index.clone(), 1.0, &partials) {
                Err(error) if error.kind() == ErrorKind::Limit => {
                    let remainder = body.far_remainder(fold, &index).ok_or(error)?;
                    end.store(k, Ordering::Relaxed);
                    remainder.map(|value| vec![value])
                }
                term => term.map(|value| vec![value]),
            }
        };
        Ok(self
            .construct(&Construction::Infinite(fold, growth), operands, Arc::new(term))?
            .remove(0))
    }

    /// One term that stands for all from this index on, if their orders are over the limit on exponents.
    fn far_remainder(&self, fold: Fold, index: &BigInt) -> Option<Result<Located>> {
        self.growth(fold, index).filter(|growth| {
            growth.start() == index && growth.order(0, 1) as u64 >= self.scope.far_order()
        })?;
        let unknown = self.scope.far_terms(self.scope.sort(self.root));
        Some(
            unknown.and_then(|unknown| {
                self.combine(Operator::Add, self.number(fold.neutral()), unknown)
            }),
        )
    }

    pub fn call(&self, function: Function, argument: Located) -> Result<Located> {
        self.scope.apply(&Op::Call(function, 1), self.scope.sort(self.root), vec![argument])
    }
}
