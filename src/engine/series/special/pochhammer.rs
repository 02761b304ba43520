//! The q-Pochhammer symbols.

use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::operators::in_pairs;
use crate::algebra::ring::Ring;
use crate::engine::node::Node;
use crate::engine::series::{DynSeries, Series};
use crate::limit;
use std::cell::RefCell;
use std::marker::PhantomData;
use std::sync::{Arc, Weak};

/// A q-Pochhammer symbol of monomials goes on from one of the latest few, if it has so many factors.
const LONG_SYMBOL: usize = 8;
const RECENT_SYMBOLS: usize = 16;

thread_local! {
    /// In a sum, each symbol is mostly the last one times a factor. So it is built in constant time, and the two share the rest.
    static SYMBOLS: RefCell<Vec<Symbol>> = const { RefCell::new(Vec::new()) };
}

/// The product of 1 - f q^k for k below `count`, for as long as someone holds it.
struct Symbol {
    monomials: [(usize, Scalar); 2],
    count: usize,
    value: Weak<Node>,
}

pub(super) fn q_pochhammer(base: &DynSeries, q: &DynSeries, count: Option<usize>) -> DynSeries {
    let f = base.clone();
    let Some(count) = count else {
        let (one, q) = (q.guard("an infinite q-Pochhammer symbol", 0, 1), q.tail(1));
        let term = move |k: usize| -(&f * q.pow(k as i64)).shift(k);
        return (one - base) * Series::product(base.ring().clone(), 1, term);
    };
    if count >= LONG_SYMBOL
        && base.mismatch(q).is_none()
        && let Some(monomials) = base.short_monomial().zip(q.short_monomial())
        && let Some(symbol) = of_monomials(base.ring(), monomials.into(), count)
    {
        return symbol;
    }
    let multiples = std::iter::successors(Some(f), |multiple| Some(multiple * q));
    multiples.take(count).map(|multiple| 1 - multiple).chain([base.int(1)]).product()
}

/// The symbol for the monomials f and q, each as its exponent and its coefficient. `None` if an exponent does not fit.
fn of_monomials(
    ring: &Dynamic,
    monomials: [(usize, Scalar); 2],
    count: usize,
) -> Option<DynSeries> {
    let [(a, c), (b, d)] = &monomials;
    b.checked_mul(count)?.checked_add(*a)?;
    limit::power(ring, d, count as u64).ok()?;
    let as_start = |symbol: &Symbol| {
        let value: DynSeries = Series(symbol.value.upgrade()?, PhantomData);
        let mut pairs = symbol.monomials.iter().zip(&monomials);
        let fits = value.ring() == ring && pairs.all(|(f, g)| f.0 == g.0 && ring.equal(&f.1, &g.1));
        (fits && symbol.count <= count).then_some((symbol.count, value))
    };
    // They are taken out, as a caller's ring may do anything while it compares.
    let mut symbols = SYMBOLS.try_with(RefCell::take).unwrap_or_default();
    let start = symbols.iter().filter_map(as_start).max_by_key(|(known, _)| *known);
    let known = start.as_ref().map_or(0, |(known, _)| *known);
    let first = ring.mul(c, &ring.pow(d, known as u64));
    let coefficients = std::iter::successors(Some(first), |c| Some(ring.mul(c, d)));
    let factor = |(k, c)| 1 - Series::constant(ring.clone(), c).shift(a + b * k);
    let rest = in_pairs((known..count).zip(coefficients).map(factor), |f, g| f * g);
    let value = start.map(|(_, value)| value).into_iter().chain(rest).reduce(|f, g| f * g)?;
    symbols.truncate(RECENT_SYMBOLS - 1);
    symbols.insert(0, Symbol { monomials, count, value: Arc::downgrade(&value.0) });
    let _ = SYMBOLS.try_with(|kept| kept.replace(symbols));
    Some(value)
}
