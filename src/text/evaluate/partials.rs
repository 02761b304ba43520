//! The latest values of the ranges inside another range.
//!
//! In `Sum_{n>=0} x^n/(x;x)_n` each product is the last one times a factor. So it is built in constant time, and the engine
//! sees what two terms share. A product whose start moves, as in `Prod_{k>=n}`, is the last one over a factor.

use super::ranges::{Body, WRITTEN_TERMS};
use super::scope::Scope;
use super::semantics::Located;
use super::values::value::Value;
use crate::algebra::dynamic::Dynamic;
use crate::algebra::ring::Ring;
use crate::engine::series::captured_shape;
use crate::error::Result;
use crate::text::resolve::term::Term;
use crate::text::syntax::function::Fold;
use crate::text::syntax::function::Function;
use crate::text::syntax::tree::Op;
use crate::text::syntax::tree::Operator;
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// So many values are kept.
const KEPT: usize = 32;
/// A q-Pochhammer symbol is taken from longer ones if it has so many factors, and they have at most so many times as many.
const LONG_SYMBOL: u64 = 8;
const LONGER_SYMBOL: u64 = 16;
/// An infinite one is taken from another that has at most so many more factors.
const LONGEST_START: u64 = 1 << 18;

/// All that the terms of a range depend on.
pub struct Key {
    term: Arc<Term>,
    range: usize,
    /// The values of the outer indices and parameters in its body.
    inputs: Vec<Value>,
}

/// The value of a range of so many terms, which may be infinitely many.
#[derive(Clone)]
pub struct Partial {
    pub first: BigInt,
    pub count: f64,
    pub value: Located,
}

#[derive(Default)]
pub struct Partials(Mutex<VecDeque<(Key, Partial)>>);

impl Partial {
    /// The numbers of terms that this must lose at its start and gain at its end, to become another range that it overlaps.
    pub fn changes(&self, first: &BigInt, count: f64) -> Option<[f64; 2]> {
        let lost = f64::from((first - &self.first).to_u32()?);
        let is_endless = count.is_infinite() && self.count.is_infinite();
        let gained = if is_endless { 0.0 } else { count + lost - self.count };
        (lost < self.count && gained >= 0.0 && gained.is_finite()).then_some([lost, gained])
    }
}

fn is_same(ring: &Dynamic, a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => a == b,
        (Value::Sparse(a), Value::Sparse(b)) => {
            (a.order, a.listed, a.terms.len()) == (b.order, b.listed, b.terms.len())
                && a.terms.iter().zip(&b.terms).all(|(a, b)| a.0 == b.0 && ring.equal(a.1, b.1))
        }
        (Value::Lazy(a), Value::Lazy(b)) => {
            let [a, b] = [&a.series, &b.series]
                .map(|f| (f.series().address(), f.offset(), f.ramification()));
            a == b
        }
        _ => false,
    }
}

impl Key {
    /// `None` if the range depends on more than that: on the levels of a continued fraction, or on a completion.
    pub fn new(scope: &Scope, range: usize) -> Option<Key> {
        let is_exact = !scope.sort(range).is_local && !scope.semantics.base.readable.is_complete();
        let tree = Some(&scope.term.tree).filter(|_| is_exact && scope.levels.is_none())?;
        let mut inputs = Vec::new();
        for (number, value) in &scope.bound {
            let is_it = |node| matches!(tree.op(node), Op::Bound(own) if own == number);
            if tree.subterm(range - 1).any(is_it) {
                let Located::Base(value) = value else { return None };
                inputs.push(value.clone());
            }
        }
        Some(Key { term: Arc::clone(&scope.term), range, inputs })
    }

    fn matches(&self, ring: &Dynamic, other: &Key) -> bool {
        Arc::ptr_eq(&self.term, &other.term)
            && (self.range, self.inputs.len()) == (other.range, other.inputs.len())
            && self.inputs.iter().zip(&other.inputs).all(|(a, b)| is_same(ring, a, b))
    }
}

impl Partials {
    fn entries(&self) -> MutexGuard<'_, VecDeque<(Key, Partial)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The known range that takes the least work to change, where `work` is `None` for one that does not serve.
    pub fn nearest(
        &self,
        ring: &Dynamic,
        key: &Key,
        work: &dyn Fn(&Partial) -> Option<f64>,
    ) -> Option<Partial> {
        let entries = self.entries();
        let alike = entries.iter().filter(|(other, _)| key.matches(ring, other));
        let rated = alike.filter_map(|(_, partial)| Some((work(partial)?, partial)));
        rated.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, partial)| partial.clone())
    }

    pub fn keep(&self, key: Key, partial: Partial) {
        if let Located::Base(_) = partial.value {
            let mut entries = self.entries();
            entries.truncate(KEPT - 1);
            entries.push_front((key, partial));
        }
    }
}

impl Scope {
    /// The arguments of (v;q)_(m+n) and (v;q)_m, whose quotient is (u;q)_n. Here u = v q^m is a monomial, q is a power of x, and
    /// n may be left out. The start u may move with the index of a sum, as in (x^n;x)_n, while v stays.
    pub fn fixed_symbols(
        &self,
        function: Function,
        arguments: &[Located],
    ) -> Option<[Vec<Located>; 2]> {
        let is_exact =
            self.semantics.local.is_none() && !self.semantics.base.readable.is_complete();
        (Some(function) == Function::called("QPochhammer")
            && self.is_in_infinite_range
            && is_exact)
            .then_some(())?;
        let [Located::Base(Value::Sparse(u)), q @ Located::Base(Value::Sparse(base)), length @ ..] =
            arguments
        else {
            return None;
        };
        let ((a @ 1.., c), (b @ 1.., d)) = (u.single()?, base.single()?) else { return None };
        let (algebra, m) = (&self.semantics.base, ((a - 1) / b).unsigned_abs());
        let v =
            Located::Base(algebra.sparse(vec![(((a - 1) % b + 1).into(), c.clone())], None).ok()?);
        let symbol = |count: Option<u64>| {
            let count = count.map(|count| Located::number(BigInt::from(count).into()));
            [v.clone(), q.clone()].into_iter().chain(count).collect()
        };
        let end = match length {
            [] if m <= LONGEST_START => None,
            [n] => {
                let n = n.as_number().filter(|n| n.is_integer())?.to_u64()?;
                Some(m.checked_add(n).filter(|_| n >= LONG_SYMBOL && m / LONGER_SYMBOL <= n)?)
            }
            _ => return None,
        };
        (m > 0 && algebra.ring.is_one(d)).then(|| [symbol(end), symbol(Some(m))])
    }
}

impl Body {
    /// The value of a range from that of one which overlaps it, if there is such.
    pub fn recalled(
        &self,
        fold: Fold,
        partials: &Partials,
        key: &Key,
        first: &BigInt,
        count: f64,
    ) -> Result<Option<Located>> {
        let scope = &self.scope;
        // A quotient is no polynomial, and in a definition it might read an unknown sooner than the product does.
        let may_divide =
            fold == Fold::Product && scope.is_in_infinite_range && !captured_shape().is_open();
        let work = |known: &Partial| {
            let [lost, gained] = known.changes(first, count)?;
            let serves = lost == 0.0 || may_divide && lost <= WRITTEN_TERMS && 2.0 * lost < count;
            (serves && !scope.is_too_long_to_write(gained)).then_some(lost + gained)
        };
        let Some(known) = partials.nearest(&scope.semantics.base.ring, key, &work) else {
            return Ok(None);
        };
        let ([lost, gained], mut value) =
            (known.changes(first, count).unwrap_or_default(), known.value);
        if lost > 0.0 {
            let divisor = self.between(fold, &known.first, lost)?;
            if !(divisor.is_rational() && scope.semantics.estimate(&divisor).starts_with(1)) {
                return Ok(None);
            }
            value = self.combine(Operator::Divide, value, divisor)?;
        }
        if gained > 0.0 {
            let rest = self.between(fold, &(known.first + known.count as u64), gained)?;
            value = self.combine(fold.operator(), value, rest)?;
        }
        Ok(Some(value))
    }
}
