//! A sum of products of polynomials with lazy coefficients, whose entries are computed together.

use super::min_plus::{self, ABSENT};
use super::sweep::{Known, Levels, Limit};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::ring::{Ring, Zmod};
use crate::budget;
use crate::engine::padic::arithmetic::{Term, is_small_product};
use crate::engine::padic::{Adic, Lineage};
use std::sync::{Arc, Mutex, PoisonError};

/// A prime above the length of any block, for counting pairs by a product of polynomials.
const COUNTING_PRIME: u64 = 998_244_353;
/// A product is split if aligning its coefficients would add this many digits, beyond twice their own.
const SPLIT_DIGITS: i64 = 32;
/// A product with no longer factor is not split.
const SPLIT_LENGTH: usize = 8;

type Factors<R> = [Box<[Adic<R>]>; 2];

pub struct Block<R: Pid> {
    completion: Completion<R>,
    products: Vec<Factors<R>>,
    pub lineage: Lineage,
    /// Whether the operands may be read together. Otherwise only [`Block::pairs`] serves.
    pub is_regular: bool,
    /// For each entry, whether it has a term that is not an exact product.
    is_lazy: Vec<bool>,
    /// The other entries; empty if they are all zero.
    exact: Vec<R::Element>,
    pub levels: Levels,
    entries: Mutex<Option<Arc<Entries<R>>>>,
}

/// The lazy entries at one level.
pub struct Entries<R: Pid> {
    pub limits: Vec<Limit>,
    pub terms: Vec<Term<R>>,
}

impl<R: Pid> Block<R> {
    /// The sum of these products, which has so many entries.
    pub fn new(completion: &Completion<R>, products: Vec<Factors<R>>, length: usize) -> Block<R> {
        let operands = || products.iter().flatten().flatten();
        let lineage = Lineage::of(operands());
        let is_regular = lineage.is_regular() && operands().all(|a| a.completion() == completion);
        let (mut is_lazy, mut exact) = (vec![false; length], Vec::new());
        for factors in products.iter().filter(|_| is_regular) {
            sort_terms(completion, factors, &mut is_lazy, &mut exact);
        }
        let (completion, levels, entries) = (completion.clone(), Levels::new(), Mutex::new(None));
        Block { completion, products, lineage, is_regular, is_lazy, exact, levels, entries }
    }

    pub fn products(&self) -> (&Completion<R>, &[Factors<R>]) {
        (&self.completion, &self.products)
    }

    pub fn is_lazy(&self, index: usize) -> bool {
        self.is_lazy[index]
    }

    /// An entry that is not lazy; `None` stands for zero.
    pub fn exact(&self, index: usize) -> Option<&R::Element> {
        self.exact.get(index)
    }

    /// The factors of the terms of an entry, without those that are plainly zero.
    pub fn pairs(&self, index: usize) -> impl Iterator<Item = [&Adic<R>; 2]> {
        let pairs = self.products.iter().flat_map(move |[a, b]| {
            let first = (index + 1).saturating_sub(b.len());
            (first..a.len().min(index + 1)).map(move |i| [&a[i], &b[index - i]])
        });
        pairs.filter(|pair| !self.is_regular || !pair.iter().any(|a| self.completion.is_zero(a)))
    }

    /// The operands from this place on.
    pub fn operands(&self, mut start: usize) -> impl Iterator<Item = &Adic<R>> {
        self.products.iter().flatten().flat_map(move |factor| {
            let skipped = start.min(factor.len());
            start -= skipped;
            &factor[skipped..]
        })
    }

    pub fn entries(&self) -> Option<Arc<Entries<R>>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Computes the entries to at most `level` digits, from what is known of the operands.
    pub fn evaluate(&self, level: i64) {
        let Some(entries) = self.sum(level).map(Arc::new) else { return };
        let mut kept = self.entries.lock().unwrap_or_else(PoisonError::into_inner);
        if self.levels.reach(level) {
            *kept = Some(entries);
        }
    }

    /// `None` if nothing is known of an operand.
    fn sum(&self, level: i64) -> Option<Entries<R>> {
        let mut factors = Vec::new();
        for factor in self.products.iter().flatten() {
            let known =
                |a| if self.completion.is_zero(a) { Some(None) } else { a.known().map(Some) };
            factors.push(factor.iter().map(known).collect::<Option<Vec<_>>>()?);
        }
        // The work is done at π^-slope x, where a steady rise or fall of the valuations costs nothing.
        let slopes = || factors.iter().map(|factor| slope(factor));
        let slope = slopes().min()?.max(0) + slopes().max()?.min(0);
        let factors: Vec<_> =
            factors.into_iter().map(|factor| Factor::new(factor, slope)).collect();
        let cap = |(&is_lazy, i)| {
            if is_lazy { Limit::working(level).raised(-slope * i).0 } else { -ABSENT }
        };
        let mut limits: Vec<i64> = self.is_lazy.iter().zip(0..).map(cap).collect();
        for [a, b] in factors.as_chunks().0 {
            min_plus::lower(&a.limits, &b.floors, &mut limits);
            min_plus::lower(&a.floors, &b.limits, &mut limits);
        }
        let digits: Vec<i64> = limits.iter().map(|&limit| Limit(limit).digits()).collect();
        let mut terms = vec![Term::zero(&self.completion); digits.len()];
        for [a, b] in factors.as_chunks().0 {
            add_product(&self.completion, [&a.values, &b.values], &digits, &mut terms);
        }
        terms.iter_mut().zip(0..).for_each(|(term, i)| term.exponent += slope * i);
        let limits = limits.iter().zip(0..).map(|(&limit, i)| Limit(limit).raised(slope * i));
        Some(Entries { limits: limits.collect(), terms })
    }
}

/// Marks the entries to which a product adds a lazy term, and adds its exact terms.
fn sort_terms<R: Pid>(
    completion: &Completion<R>,
    factors: &Factors<R>,
    is_lazy: &mut [bool],
    exact: &mut Vec<R::Element>,
) {
    let (ring, [a, b]) = (completion.base(), factors.each_ref().map(|f| &f[..]));
    let bits = |f: &[Adic<R>]| f.iter().filter_map(Adic::exact).map(|c| ring.bits(c)).max();
    let has_exact_terms = bits(a).zip(bits(b)).is_some_and(|(a, b)| is_small_product(a, b));
    let is_nonzero = |c: &Adic<R>| !completion.is_zero(c);
    if !has_exact_terms && a.iter().chain(b).all(is_nonzero) {
        return is_lazy[..a.len() + b.len() - 1].fill(true);
    }
    let count = |test: &dyn Fn(&Adic<R>) -> bool| {
        let [a, b] = [a, b].map(|f| f.iter().map(|c| test(c).into()).collect::<Vec<u64>>());
        Zmod::new(COUNTING_PRIME).expect("it is a modulus").convolve(&a, &b)
    };
    let all = count(&is_nonzero);
    let exact_ones = count(&|c| has_exact_terms && is_nonzero(c) && c.exact().is_some());
    for (is_lazy, (all, exact)) in is_lazy.iter_mut().zip(all.iter().zip(&exact_ones)) {
        *is_lazy |= all != exact;
    }
    if exact_ones.iter().zip(&*is_lazy).any(|(&count, &is_lazy)| count > 0 && !is_lazy) {
        let part = |c: &Adic<R>| c.exact().cloned().unwrap_or_else(|| ring.zero());
        let [a, b] = [a, b].map(|f| f.iter().map(part).collect::<Vec<_>>());
        exact.resize(is_lazy.len(), ring.zero());
        for (sum, term) in exact.iter_mut().zip(ring.convolve(&a, &b)) {
            *sum = ring.add(sum, &term);
        }
    }
}

/// By how much the valuation rises with the index, to the nearest whole number.
fn slope<R: Pid>(factor: &[Option<Known<R>>]) -> i64 {
    let floors = factor.iter().enumerate();
    let mut floors = floors
        .filter_map(|(i, known)| Some((i, known.as_ref()?.floor())))
        .filter(|(_, floor)| floor.is_final());
    let Some(((i, first), (j, last))) = floors.next().zip(floors.next_back()) else { return 0 };
    // Half the length at least, so that two neighbours cannot give a slope that overflows along the rest.
    ((last.digits() - first.digits()) as f64 / (j - i).max(factor.len() / 2) as f64).round() as i64
}

/// A polynomial at π^-slope x.
struct Factor<R: Pid> {
    /// [`Known::limit`] and [`Known::floor`] for each coefficient.
    limits: Vec<i64>,
    floors: Vec<i64>,
    values: Vec<Option<Value<R>>>,
}

/// A coefficient that is not zero, with its valuation at π^-slope x.
struct Value<R: Pid> {
    known: Known<R>,
    valuation: i64,
}

impl<R: Pid> Factor<R> {
    /// A coefficient that is plainly zero is `None`.
    fn new(coefficients: Vec<Option<Known<R>>>, slope: i64) -> Factor<R> {
        let (mut limits, mut floors, mut values) = (Vec::new(), Vec::new(), Vec::new());
        for (known, i) in coefficients.into_iter().zip(0..) {
            limits.push(known.as_ref().map_or(ABSENT, |known| known.limit().raised(-slope * i).0));
            floors.push(known.as_ref().map_or(ABSENT, |known| known.floor().raised(-slope * i).0));
            let valuation = known.as_ref().and_then(|known| known.value.valuation());
            values.push(
                known.zip(valuation).map(|(known, v)| Value { known, valuation: v - slope * i }),
            );
        }
        Factor { limits, floors, values }
    }
}

/// Adds the product to `sums`, each modulo its power of π. If the valuations lie far apart, it goes by parts, most of which
/// are often too small to matter.
fn add_product<R: Pid>(
    completion: &Completion<R>,
    [a, b]: [&[Option<Value<R>>]; 2],
    digits: &[i64],
    sums: &mut [Term<R>],
) {
    let (a, b) = if a.len() < b.len() { (b, a) } else { (a, b) };
    let extremes = |f: &[Option<Value<R>>]| {
        f.iter().flatten().fold((ABSENT, -ABSENT, 0), |(low, high, widest), c| {
            (c.valuation.min(low), c.valuation.max(high), widest.max(c.known.value.width() as i64))
        })
    };
    let ((a_low, a_high, a_widest), (b_low, b_high, b_widest)) = (extremes(a), extremes(b));
    let (exponent, digits) = (a_low + b_low, &digits[..a.len() + b.len() - 1]);
    budget::spend(digits.len());
    let width = digits.iter().copied().fold(-ABSENT, i64::max) - exponent;
    if width <= 0 || a_low.max(b_low) == ABSENT {
        return;
    }
    let spread = (a_high - a_low).min(width) + (b_high - b_low).min(width);
    if a.len() > SPLIT_LENGTH && spread > 2 * a_widest.min(b_widest) + SPLIT_DIGITS {
        let (low, high) = a.split_at(a.len() / 2);
        add_product(completion, [low, b], digits, sums);
        return add_product(completion, [high, b], &digits[low.len()..], &mut sums[low.len()..]);
    }
    let ring = completion.base();
    let [a, b] = [(a, a_low), (b, b_low)].map(|(f, low)| {
        let aligned = |c: &Value<R>| {
            let (value, exponent) = (&c.known.value, c.known.value.floor() - (c.valuation - low));
            value.scaled(exponent, exponent + width)
        };
        f.iter().map(|c| c.as_ref().map_or_else(|| ring.zero(), aligned)).collect::<Vec<_>>()
    });
    for ((sum, &digits), value) in sums.iter_mut().zip(digits).zip(ring.convolve(&a, &b)) {
        if exponent < digits {
            sum.add(completion, Term { value, exponent });
        }
    }
}
