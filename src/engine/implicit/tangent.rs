//! Newton's step, where the linear part of the equations is no differential operator: it has an integral, a Hadamard product or a
//! dilation such as A(2x).
//!
//! The operations are differentiated one by one. The change in each part is split in two: what the newest term of each unknown adds
//! to it, which is a multiple of that term, and a lazy series in the earlier terms. So each term solves a small linear system, and
//! the products are online.

use super::newton::fixed;
use super::reach::{NEVER, Survey};
use super::{Ball, Solver, from_index};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::Ring;
use crate::engine::lazy::Step;
use crate::engine::node::{Manner, Operation, Origin, Shape};
use crate::engine::relation::unless_stopped;
use crate::engine::series::{DynSeries, Laurent, Series};
use crate::error::{Error, Result};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

/// The linear part of the change in a series, when the next terms of each unknown are those of a series d.
#[derive(Clone)]
struct Tangent {
    /// The index of its first term.
    start: i64,
    /// It is known below this index.
    end: i64,
    /// For each unknown, a series whose term t multiplies d_t in term t of the change. `None` is zero.
    newest: Vec<Option<DynSeries>>,
    /// The rest of the change, whose term t needs each d only below t.
    earlier: Option<DynSeries>,
}

fn sum(a: Option<DynSeries>, b: Option<DynSeries>) -> Option<DynSeries> {
    a.into_iter().chain(b).reduce(|a, b| a + b)
}

impl Tangent {
    /// A change that is zero below an index, and of which no more is known.
    fn zero_below(end: i64) -> Tangent {
        Tangent { start: NEVER, end, newest: Vec::new(), earlier: None }
    }

    fn is_zero(&self) -> bool {
        self.newest.is_empty()
    }

    /// Its image under an operation that takes each term by itself.
    fn map(&self, image: impl Fn(&DynSeries) -> DynSeries) -> Tangent {
        let newest = self.newest.iter().map(|f| f.as_ref().map(&image)).collect();
        Tangent { newest, earlier: self.earlier.as_ref().map(&image), ..*self }
    }

    fn moved(self, by: i64) -> Tangent {
        let place = |index: i64| if index >= NEVER / 2 { NEVER } else { (index + by).min(NEVER) };
        Tangent { start: place(self.start), end: place(self.end), ..self }
    }

    fn known_below(self, end: i64) -> Tangent {
        Tangent { end: self.end.min(end), ..self }
    }

    /// Term n times that of a series.
    fn weighted(&self, weights: &DynSeries) -> Tangent {
        match usize::try_from(self.start) {
            _ if self.is_zero() => self.clone(),
            Ok(start) => {
                let weights = weights.tail(start);
                self.map(|f| f.hadamard(&weights))
            }
            Err(_) => Tangent::zero_below(self.start),
        }
    }
}

/// A walk over series that were made from truncated unknowns.
struct Differentiation {
    survey: Survey,
    /// The series d of each unknown.
    changes: Vec<DynSeries>,
    /// 1/(1 - x).
    ones: DynSeries,
    /// By the address of the memo.
    found: BTreeMap<usize, Tangent>,
}

impl Differentiation {
    fn tangent(&mut self, root: &DynSeries) -> Result<Tangent> {
        let mut pending = vec![root];
        while let Some(&f) = pending.last() {
            let is_fixed = self.survey.reach(f)?.at[1] == NEVER;
            let missing =
                Survey::parts(f).find(|part| !self.found.contains_key(&part.memo_address()));
            if self.found.contains_key(&f.memo_address()) {
                pending.pop();
            } else if let Some(part) = missing.filter(|_| !is_fixed) {
                pending.push(part);
            } else {
                let tangent =
                    if is_fixed { Some(Tangent::zero_below(NEVER)) } else { self.combined(f)? };
                let first = self.survey.reach(f)?.at[1];
                self.found.insert(f.memo_address(), tangent.unwrap_or(Tangent::zero_below(first)));
            }
        }
        Ok(self.found[&root.memo_address()].clone())
    }

    /// The whole change, from its first term on.
    fn whole(&self, a: &Tangent) -> Option<DynSeries> {
        let newest = a.newest.iter().zip(&self.changes).map(|(f, d)| Some(f.as_ref()?.hadamard(d)));
        newest.fold(a.earlier.clone(), sum)
    }

    fn plus(&self, a: Tangent, b: Tangent) -> Tangent {
        let (a, b) = if a.start <= b.start { (a, b) } else { (b, a) };
        let a = a.known_below(b.end);
        if b.is_zero() {
            a
        } else if a.start < b.start {
            let later = self.whole(&b).map(|f| f.shift((b.start - a.start) as usize));
            Tangent { earlier: sum(a.earlier.clone(), later), ..a }
        } else {
            let newest = a.newest.into_iter().zip(b.newest).map(|(a, b)| sum(a, b)).collect();
            Tangent { newest, earlier: sum(a.earlier, b.earlier), ..a }
        }
    }

    /// The product with a series; `None` if the first term of that is not known.
    fn times(&self, a: &Tangent, factor: &DynSeries) -> Result<Option<Tangent>> {
        if a.is_zero() {
            return Ok(Some(a.clone()));
        }
        let Some(first) = unless_stopped(factor.coefficient(0))? else { return Ok(None) };
        let (scaled, whole) = (a.map(|f| f.scale(&first)), self.whole(a));
        let later = whole.map(|f| (factor.tail(1) * f).shift(1));
        Ok(Some(Tangent { earlier: sum(scaled.earlier.clone(), later), ..scaled }))
    }

    /// A series as x^v times another, where v is as large as it is seen to be.
    fn stripped(&mut self, f: &DynSeries) -> Result<(DynSeries, i64)> {
        let order = self.survey.reach(f)?.at[0].max(0);
        Ok((f.tail(usize::try_from(order).unwrap_or(usize::MAX)), order))
    }

    /// The change in one series times another.
    fn product(&mut self, a: &DynSeries, factor: &DynSeries) -> Result<Option<Tangent>> {
        let (unit, order) = self.stripped(factor)?;
        Ok(self.times(&self.found[&a.memo_address()], &unit)?.map(|change| change.moved(order)))
    }

    /// `None` if the operation has no rule.
    fn combined(&mut self, f: &DynSeries) -> Result<Option<Tangent>> {
        let of = |part: &DynSeries| self.found[&part.memo_address()].clone();
        let is_fixed = |part: &DynSeries| of(part).is_zero() && of(part).end == NEVER;
        let index = |k: usize| i64::try_from(k).unwrap_or(NEVER).min(NEVER);
        let inflated = |a: Tangent, k: usize| match k {
            1 => a,
            _ => Tangent::zero_below(
                a.start.min(a.end).saturating_mul(index(k)).clamp(-NEVER, NEVER),
            ),
        };
        // The other terms of a sum over multiples start twice as far out.
        let first_multiple = |a: Tangent| a.clone().known_below(inflated(a, 2).end);
        Ok(match f.formula() {
            Operation::Sum(a, b) => Some(self.plus(of(a), of(b))),
            Operation::Difference(a, b) => Some(self.plus(of(a), of(b).map(|f| -f))),
            Operation::Negative(a) => Some(of(a).map(|f| -f)),
            Operation::Shift(a, k) => Some(of(a).moved(index(*k))),
            Operation::Tail(a, k) if of(a).start >= index(*k) => Some(of(a).moved(-index(*k))),
            Operation::Inflation(a, k) => Some(inflated(of(a), *k)),
            Operation::Derivative(a) => {
                Some(of(a).weighted(&self.ones.derivative().shift(1)).moved(-1))
            }
            Operation::Integral(a) => Some(of(a).moved(1).weighted(&self.ones.integral())),
            Operation::Product(a, b) => {
                let both = self.product(a, b)?.zip(self.product(b, a)?);
                both.map(|(first, second)| self.plus(first, second))
            }
            Operation::Quotient(a, b) => {
                let (dividend, (unit, order)) = (of(a), self.stripped(b)?);
                let Some(other) = self.product(b, f)? else { return Ok(None) };
                let above = self.plus(dividend, other.map(|f| -f));
                self.times(&above, &unit.inverse())?.map(|change| change.moved(-order))
            }
            Operation::Composition(a, b) if is_fixed(b) => {
                let (base, shift) = b.unshifted();
                match (base.single_term(), base.shape().order.saturating_add(shift)) {
                    (Some(c), 1) => Some(of(a).weighted(&self.ones.compose(&f.scalar(c).shift(1)))),
                    (_, order @ 2..) => Some(inflated(of(a), order)),
                    _ => None,
                }
            }
            Operation::Composition(outer, a) if is_fixed(outer) => self.by_chain_rule(f, a)?,
            Operation::Function(a, _) | Operation::Root(a, ..) => self.by_chain_rule(f, a)?,
            Operation::Other(origin) => match &**origin {
                Origin::Hadamard(a, b) if is_fixed(b) => Some(of(a).weighted(b)),
                Origin::Hadamard(a, b) if is_fixed(a) => Some(of(b).weighted(a)),
                Origin::DirichletProduct(a, b) if is_fixed(a) || is_fixed(b) => {
                    let (w, g) = if is_fixed(a) { (a, b) } else { (b, a) };
                    let first = unless_stopped(w.coefficient(1))?;
                    first.map(|first| first_multiple(of(g)).map(|f| f.scale(&first)))
                }
                Origin::Multisets(a) => self.times(&first_multiple(of(a)), f)?,
                _ => None,
            },
            _ => None,
        })
    }

    /// For f = F(a) with a fixed F, the derivative F'(a) is f'/a'.
    fn by_chain_rule(&mut self, f: &DynSeries, a: &DynSeries) -> Result<Option<Tangent>> {
        let slope = Laurent::from(f.derivative()).divide(&a.derivative().into());
        let slope = unless_stopped(slope.and_then(|slope| slope.normalised()))?;
        let Some(slope) = slope.flatten() else { return Ok(None) };
        let change = self.times(&self.found[&a.memo_address()], slope.series())?;
        Ok(change.map(|change| change.moved(slope.shift())))
    }
}

/// The terms that have been found so far, for each unknown.
type Found = Arc<Mutex<Vec<Vec<Scalar>>>>;

fn found_terms(ring: &Dynamic, found: &Found, unknown: usize) -> DynSeries {
    let found = Arc::clone(found);
    Series::generate_as(Manner::Online, ring.clone(), Shape::OPAQUE, move |own, _, _| {
        let next =
            found.lock().unwrap_or_else(PoisonError::into_inner)[unknown].get(own.len()).cloned();
        own.push(next.ok_or_else(Error::reentry)?);
        Ok(Step::Done)
    })
}

impl<R: Ring> Solver<R> {
    /// Adds up to `count` coefficients to each unknown, and says how many.
    pub(super) fn by_tangents(
        &mut self,
        ball: &Ball,
        base: &[Laurent<R>],
        count: usize,
    ) -> Result<usize> {
        let (ring, (unknowns, survey)) = (Dynamic::new(&self.ring), self.truncated(2, 0));
        let found: Found = Arc::new(Mutex::new(vec![Vec::new(); unknowns.len()]));
        let ones = Series::from_integers(ring.clone(), [1, -1]).inverse();
        let changes =
            (0..unknowns.len()).map(|unknown| found_terms(&ring, &found, unknown)).collect();
        let mut walk = Differentiation { survey, changes, ones, found: BTreeMap::new() };
        for (unknown, f) in unknowns.iter().enumerate() {
            let newest =
                (0..unknowns.len()).map(|j| (j == unknown).then(|| walk.ones.clone())).collect();
            let start = self.known[unknown].len() as i64;
            walk.found
                .insert(f.memo_address(), Tangent { start, end: NEVER, newest, earlier: None });
        }
        let (values, mut rows, mut count) = (self.evaluate(&unknowns)?, Vec::new(), count as i64);
        for ((value, reach), base) in values.iter().zip(ball).zip(base) {
            let tangent = walk.tangent(&value.series().erased())?.moved(value.shift());
            count = count.min(tangent.end.min(reach.at[2]) - tangent.start);
            if count <= 0 {
                return Ok(0);
            }
            self.require_zeros(base, tangent.start)?;
            let constant = from_index(base, tangent.start).into_erased();
            // One large request is faster. A fault in it is met again at its term.
            unless_stopped(constant.stream().force(count as usize))?;
            let right = sum(Some(constant), tangent.earlier).map(|f| -f);
            rows.push([tangent.newest, vec![right]].concat());
        }
        let mut added = 0;
        while added < count as usize {
            let entry = |f: &Option<DynSeries>| match f {
                Some(f) => f.stream().force(added + 1).map(|()| f.known(added)),
                None => Ok(ring.zero()),
            };
            let system = rows.iter().map(|row| row.iter().map(entry).collect()).collect();
            let Some(system) = unless_stopped(system)? else { break };
            let Some(next) = fixed(&ring, system)? else { break };
            let mut found = found.lock().unwrap_or_else(PoisonError::into_inner);
            for ((terms, known), term) in found.iter_mut().zip(&mut self.known).zip(next) {
                terms.push(term.clone());
                known.push(term.take());
            }
            added += 1;
        }
        Ok(added)
    }
}
