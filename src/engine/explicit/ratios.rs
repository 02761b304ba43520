//! A sum in which each term is computed from the last, as in the sum of x^n/(1 - x)(1 - x^2)...(1 - x^n).
//!
//! The formulas of two terms are taken apart into factors until the rest is shared. Only the factors that are left over are
//! kept, and only the coefficients of the latest term. So a term costs a few passes over the coefficients, and memory is linear.
//!
//! The terms may have a common factor that is not explicit. It is set aside, and never read here.

use super::piece::Terms;
use super::{Modulo, Piece, may_regroup};
use crate::algebra::dynamic::{Block, Dynamic, Scalar};
use crate::algebra::operators::in_pairs;
use crate::algebra::ring::{Ring, power};
use crate::engine::node::Operation;
use crate::engine::series::DynSeries;
use crate::{budget, limit};
use std::collections::BTreeMap;

/// Up to so many factors are applied one at a time. More are multiplied together first.
const SEPARATE_FACTORS: u64 = 32;
/// A factor has at most so many terms.
const MOST_TERMS: usize = 1 << 10;

/// A polynomial with a constant term, and its exponent.
type Factor = (Terms, i64);

/// One term over another: x^shift times some factors, and some constants above and below.
#[derive(Default)]
struct Ratio {
    shift: i128,
    constants: Vec<(Scalar, i64)>,
    factors: Vec<Factor>,
    /// The factors that are not rational.
    others: Vec<(DynSeries, i64)>,
}

/// A term is `scale` x^`shift` times a product of factors.
struct Summand {
    scale: Scalar,
    shift: usize,
    /// What that product has over the last one, or over 1.
    factors: Vec<Factor>,
    is_from_last: bool,
    /// No later term starts below this.
    floor: usize,
}

/// The latest term.
struct Last {
    series: DynSeries,
    scale: Scalar,
    shift: usize,
    /// The passes that it has taken since a term was last computed by itself.
    passes: f64,
}

/// The first `count` coefficients of the sum of so many terms, and the product of factors in the last of those.
struct Partial {
    count: usize,
    added: usize,
    sum: Block,
    product: Piece,
}

pub(crate) struct Ratios {
    ring: Dynamic,
    summands: Vec<Summand>,
    last: Option<Last>,
    /// The factors that are left out of every term.
    common: Vec<(DynSeries, i64)>,
    /// It is taken out while it changes, so a stop loses it and never spoils it.
    partial: Option<Partial>,
}

/// The parts that are still to be taken apart, the highest last. Each has its exponent, and says whether the old term has it.
type Pending<'a> = BTreeMap<(u32, usize), (&'a DynSeries, i64, bool)>;

fn insert<'a>(pending: &mut Pending<'a>, f: &'a DynSeries, by: i64, is_old: bool) -> Option<()> {
    let entry = pending.entry((f.node().height, f.address())).or_insert((f, 0, false));
    (entry.1, entry.2) = (entry.1.checked_add(by)?, entry.2 || is_old);
    Some(())
}

impl Ratio {
    /// `None` unless each rational factor of the new term is short, explicit and not zero. Those of the old one are.
    fn of(new: &DynSeries, old: Option<&DynSeries>) -> Option<Ratio> {
        let (modulo, mut pending) = (Modulo::none(new.ring()), Pending::new());
        insert(&mut pending, new, 1, false)?;
        old.map_or(Some(()), |old| insert(&mut pending, old, -1, true))?;
        let (mut ratio, mut divisors) = (Ratio::default(), Vec::new());
        while let Some((_, (f, exponent, is_old))) = pending.pop_last() {
            budget::spend(1);
            let mut enter =
                |part, sign| insert(&mut pending, part, exponent.checked_mul(sign)?, is_old);
            match f.formula() {
                _ if exponent == 0 && is_old => {}
                Operation::Product(a, b) => enter(a, 1).and(enter(b, 1))?,
                Operation::Quotient(a, b) => {
                    divisors.extend((!is_old).then_some(b));
                    enter(a, 1).and(enter(b, -1))?;
                }
                Operation::Negative(a) => {
                    ratio.constants.push((modulo.ring.int(-1), exponent & 1));
                    enter(a, 1)?;
                }
                Operation::Shift(a, k) => {
                    ratio.shift_by(*k, exponent)?;
                    enter(a, 1)?;
                }
                _ if f.size().is_none() => {
                    ratio.others.push((f.clone(), Some(exponent).filter(|&e| e != 0)?));
                }
                _ => {
                    let [above, below] = f.short_parts()?;
                    ratio.multiply(modulo.terms(&above), exponent)?;
                    ratio.multiply(modulo.terms(&below), exponent.checked_neg()?)?;
                }
            }
        }
        for divisor in divisors.into_iter().rev() {
            // No closure lies under a rational one, so it may be read.
            if divisor.size().is_some() {
                divisor.stream().force(1).ok()?;
            }
            modulo.ring.inverse(&divisor.stream().read().get(0)?)?;
        }
        ratio.cancel(modulo.ring)?;
        Some(ratio)
    }

    fn shift_by(&mut self, k: usize, exponent: i64) -> Option<()> {
        self.shift = self.shift.checked_add((k as i128).checked_mul(exponent.into())?)?;
        Some(())
    }

    fn multiply(&mut self, mut terms: Terms, exponent: i64) -> Option<()> {
        let order = terms.first().filter(|_| terms.len() <= MOST_TERMS)?.0;
        self.shift_by(order, exponent)?;
        terms.iter_mut().for_each(|(n, _)| *n -= order);
        match &terms[..] {
            [(_, c)] => self.constants.push((c.clone(), exponent)),
            _ => self.factors.push((terms, exponent)),
        }
        Some(())
    }

    /// Joins the factors that are equal, though they were built twice.
    fn cancel(&mut self, ring: &Dynamic) -> Option<()> {
        let (mut places, mut kept) = (BTreeMap::new(), Vec::<Factor>::new());
        for (terms, exponent) in self.factors.drain(..) {
            let [(_, first), .., (degree, last)] = &terms[..] else { return None };
            // Elements cannot be ordered, but their texts can.
            let key = (*degree, ring.format(first) + &ring.format(last));
            let is_same = |other: &Terms| {
                other.len() == terms.len()
                    && other.iter().zip(&terms).all(|(a, b)| a.0 == b.0 && ring.equal(&a.1, &b.1))
            };
            match places.insert(key.clone(), kept.len()).filter(|&place| is_same(&kept[place].0)) {
                Some(place) => {
                    kept[place].1 = kept[place].1.checked_add(exponent)?;
                    places.insert(key, place);
                }
                None => kept.push((terms, exponent)),
            }
        }
        kept.retain(|(_, exponent)| *exponent != 0);
        self.factors = kept;
        Some(())
    }

    /// The passes over the coefficients that its factors take.
    fn passes(&self) -> f64 {
        self.factors.iter().map(|(terms, e)| e.unsigned_abs() as f64 * terms.len() as f64).sum()
    }

    /// The constant of the new term, given that of the old. `None` if the old one cannot be divided by what it loses.
    fn scale(&self, ring: &Dynamic, old: &Scalar) -> Option<Scalar> {
        for (terms, exponent) in &self.factors {
            limit::power(ring, &terms[0].1, exponent.unsigned_abs()).ok()?;
            (*exponent > 0 || ring.inverse(&terms[0].1).is_some()).then_some(())?;
        }
        let mut sides = [old.clone(), ring.one()];
        for (c, exponent) in self.constants.iter().filter(|(c, e)| *e != 0 && !ring.is_one(c)) {
            limit::power(ring, c, exponent.unsigned_abs()).ok()?;
            let side = &mut sides[usize::from(*exponent < 0)];
            *side = ring.mul(side, &ring.pow(c, exponent.unsigned_abs()));
        }
        ring.divide(&sides[0], &sides[1])
    }
}

impl Summand {
    /// Its product of factors, from that of the last term.
    fn product(&self, modulo: Modulo<'_>, last: &Piece) -> Piece {
        let start = if self.is_from_last { modulo.shifted(last, 0) } else { modulo.one() };
        let apply = |product: Piece, (factor, divides): (Piece, bool)| match divides {
            true => modulo.over(&product, &factor).expect("each divisor starts with a unit"),
            false => modulo.times(&product, &factor),
        };
        let factors = self.factors.iter().map(|(terms, exponent)| {
            let factor = modulo.shifted(&Piece::Sparse(terms.clone()), 0);
            (factor, exponent.unsigned_abs(), *exponent < 0)
        });
        let total = self.factors.iter().fold(0u64, |n, (_, e)| n.saturating_add(e.unsigned_abs()));
        if total <= SEPARATE_FACTORS {
            let repeated = |(f, times, divides)| std::iter::repeat_n((f, divides), times as usize);
            return factors.flat_map(repeated).fold(start, apply);
        }
        let side = |divides: bool| {
            let raised = |(f, times, _): (Piece, u64, bool)| {
                power(&f, &times.into(), |a, b| modulo.times(a, b))
            };
            let powers = factors.clone().filter(|factor| factor.2 == divides).map(raised);
            Some((in_pairs(powers, |a, b| modulo.times(a, b))?, divides))
        };
        [false, true].into_iter().filter_map(side).fold(start, apply)
    }
}

impl Ratios {
    /// An empty sum, if the ring allows one.
    pub fn new(ring: &Dynamic) -> Option<Ratios> {
        let ring = may_regroup(ring).then(|| ring.clone())?;
        Some(Ratios { ring, summands: Vec::new(), last: None, common: Vec::new(), partial: None })
    }

    pub fn len(&self) -> usize {
        self.summands.len()
    }

    /// Adds a term that x^floor divides, where the floors never fall. `None` if it is not seen to be such a product.
    pub fn push(&mut self, term: &DynSeries, floor: usize) -> Option<()> {
        let Some(last) = &self.last else {
            let ratio = Ratio::of(term, None)?;
            // A term that is only a multiple of other series is best read as it stands.
            let common =
                Some(ratio.others.clone()).filter(|all| all.is_empty() || ratio.passes() > 0.0)?;
            self.append(term, floor, ratio, false)?;
            self.common = common;
            return Some(());
        };
        let ratio = Ratio::of(term, Some(&last.series)).filter(|ratio| ratio.others.is_empty())?;
        // A ratio that has more than the whole last term may have cancelled nothing.
        let alone = (ratio.passes() > last.passes).then(|| Ratio::of(term, None)).flatten();
        match alone.filter(|alone| alone.passes() <= ratio.passes()) {
            Some(alone) => self.append(term, floor, alone, false),
            None => self
                .append(term, floor, ratio, true)
                .or_else(|| self.append(term, floor, Ratio::of(term, None)?, false)),
        }
    }

    /// Adds a term, given its ratio to the last one or to the common factor.
    fn append(
        &mut self,
        term: &DynSeries,
        floor: usize,
        ratio: Ratio,
        is_from_last: bool,
    ) -> Option<()> {
        let (last, one) = (self.last.as_ref().filter(|_| is_from_last), self.ring.one());
        let passes = last.map_or(0.0, |last| last.passes) + ratio.passes();
        let scale = ratio.scale(&self.ring, last.map_or(&one, |last| &last.scale))?;
        let shift = ratio.shift.checked_add(last.map_or(0, |last| last.shift as i128))?;
        let shift = usize::try_from(shift).ok().filter(|&shift| shift >= floor)?;
        self.last = Some(Last { series: term.clone(), scale: scale.clone(), shift, passes });
        self.summands.push(Summand { scale, shift, factors: ratio.factors, is_from_last, floor });
        Some(())
    }

    /// What the sum is to be multiplied by, unless that is 1.
    pub fn common_factor(&self) -> Option<DynSeries> {
        self.common.iter().map(|(f, exponent)| f.pow(*exponent)).reduce(|f, g| f * g)
    }

    /// Notes that no more terms will come, so that each is computed no further than those after it need.
    pub fn finish(&mut self) {
        let mut floor = usize::MAX;
        for summand in self.summands.iter_mut().rev() {
            floor = floor.min(summand.shift);
            summand.floor = floor;
        }
    }

    /// At least so many first coefficients of the sum. Those past the end of the block are zero.
    pub fn coefficients(&mut self, count: usize) -> &Block {
        let (ring, reached) =
            (&self.ring, self.partial.as_ref().map_or(0, |partial| partial.count));
        if reached < count {
            // To start again takes quadratic time, for which this growth is the cheapest.
            let modulo = Modulo { ring, count: count.max(reached + reached / 2) };
            let (sum, product) = (modulo.empty_block(), Piece::ZERO);
            self.partial = Some(Partial { count: modulo.count, added: 0, sum, product });
        }
        while let Some(Partial { count, added, product, .. }) = &self.partial
            && let Some(summand) = self.summands.get(*added)
        {
            budget::spend(summand.factors.len() + 1);
            let (count, added) = (*count, added + 1);
            let product = match count.saturating_sub(summand.floor) {
                0 => Piece::ZERO,
                count => summand.product(Modulo { ring, count }, product),
            };
            let Some(Partial { mut sum, .. }) = self.partial.take() else { break };
            Modulo { ring, count }.add_to(&mut sum, 0, (summand.shift, &summand.scale), &product);
            self.partial = Some(Partial { count, added, sum, product });
        }
        &self.partial.as_ref().expect("a count is positive").sum
    }
}
