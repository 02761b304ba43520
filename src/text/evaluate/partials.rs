//! The latest values of the ranges inside another range.
//!
//! In `Sum_{n>=0} x^n/(x;x)_n` each product is the last one times a factor. So it is built in constant time, and the engine
//! sees what two terms share.

use super::scope::Scope;
use super::semantics::Located;
use super::values::value::Value;
use crate::algebra::dynamic::Dynamic;
use crate::algebra::ring::Ring;
use crate::text::resolve::term::Term;
use crate::text::syntax::tree::Op;
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// So many values are kept.
const KEPT: usize = 32;
/// A q-Pochhammer symbol is taken from longer ones if it has so many factors, and they have at most so many times as many.
const LONG_SYMBOL: u64 = 8;
const LONGER_SYMBOL: u64 = 16;

/// All that the terms of a range depend on.
pub struct Key {
    term: Arc<Term>,
    range: usize,
    first: BigInt,
    /// The values of the outer indices and parameters in its body.
    inputs: Vec<Value>,
}

/// Each entry is a range, the number of its terms, and its value.
#[derive(Default)]
pub struct Partials(Mutex<VecDeque<(Key, u64, Value)>>);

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
    pub fn new(scope: &Scope, range: usize, first: &BigInt) -> Option<Key> {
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
        Some(Key { term: Arc::clone(&scope.term), range, first: first.clone(), inputs })
    }

    fn matches(&self, ring: &Dynamic, other: &Key) -> bool {
        Arc::ptr_eq(&self.term, &other.term)
            && (self.range, &self.first, self.inputs.len())
                == (other.range, &other.first, other.inputs.len())
            && self.inputs.iter().zip(&other.inputs).all(|(a, b)| is_same(ring, a, b))
    }
}

impl Partials {
    fn entries(&self) -> MutexGuard<'_, VecDeque<(Key, u64, Value)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The longest known start of a range of so many terms.
    pub fn longest(&self, ring: &Dynamic, key: &Key, count: f64) -> Option<(u64, Located)> {
        let entries = self.entries();
        let starts =
            entries.iter().filter(|(other, n, _)| *n as f64 <= count && key.matches(ring, other));
        starts.max_by_key(|(_, n, _)| *n).map(|(_, n, value)| (*n, Located::Base(value.clone())))
    }

    pub fn keep(&self, key: Key, count: u64, value: &Located) {
        if let Located::Base(value) = value {
            let mut entries = self.entries();
            entries.truncate(KEPT - 1);
            entries.push_front((key, count, value.clone()));
        }
    }
}

impl Scope {
    /// The arguments of (v;q)_(m+n) and (v;q)_m, whose quotient is (u;q)_n, where u = v q^m is a monomial and q a power of x. The
    /// start u may move with the index of a sum, as in (x^n;x)_n, while v stays.
    pub fn fixed_symbols(&self, arguments: &[Located]) -> Option<[Vec<Located>; 2]> {
        let [Located::Base(Value::Sparse(u)), q @ Located::Base(Value::Sparse(base)), n] =
            arguments
        else {
            return None;
        };
        let algebra = Some(&self.semantics.base)
            .filter(|_| self.is_in_infinite_range && self.semantics.local.is_none())?;
        let ((a @ 1.., c), (b @ 1.., d)) = (u.single()?, base.single()?) else { return None };
        let (m, n) = ((a - 1) / b, n.as_number().filter(|n| n.is_integer())?.to_u64()?);
        if m == 0 || n < LONG_SYMBOL || m as u64 / LONGER_SYMBOL > n || !algebra.ring.is_one(d) {
            return None;
        }
        let v = Located::Base(algebra.sparse(vec![((a - b * m).into(), c.clone())], None).ok()?);
        let symbol = |count: BigInt| vec![v.clone(), q.clone(), Located::number(count.into())];
        Some([symbol(BigInt::from(m) + n), symbol(m.into())])
    }
}
