//! The arithmetic that lazy series ask of a ring, on blocks of coefficients.
//!
//! This is all that is compiled for each ring. A list of coefficients is zero past its end.

use super::{Block, Scalar, Slice, Typed};
use crate::algebra::bulk::{Job, Operation};
use crate::algebra::online::Online;
use crate::algebra::poly::{inverse_series, reversion_step, substitute};
use crate::algebra::ring::{Internal, Ring, Table};
use crate::algebra::terms::{self, Stuck};
use std::ops::Range;

/// Which coefficient of an operand each coefficient of the result comes from.
#[derive(Clone, Copy)]
pub enum Source {
    /// Coefficient n comes from n + k.
    Later(usize),
    /// Coefficient n comes from n - k.
    Earlier(usize),
    /// Coefficient n comes from n / k, when that is whole.
    Spread(usize),
}

impl Source {
    #[inline]
    pub fn index(self, n: usize) -> Option<usize> {
        match self {
            Source::Later(k) => Some(n.saturating_add(k)),
            Source::Earlier(k) => n.checked_sub(k),
            Source::Spread(k) => n.is_multiple_of(k).then_some(n / k),
        }
    }

    /// The length of the operand that gives `count` coefficients.
    #[inline]
    pub fn extent(self, count: usize) -> usize {
        match self {
            Source::Later(k) => count.saturating_add(k),
            Source::Earlier(k) => count.saturating_sub(k),
            Source::Spread(k) => count.div_ceil(k),
        }
    }
}

/// How coefficient n of a result follows from one coefficient of the operand.
#[derive(Clone)]
pub enum Termwise {
    Copy,
    Negate,
    Multiply(Scalar),
    Divide(Scalar),
    /// Multiply by n + 1.
    Differentiate,
    /// Divide by n.
    Integrate,
}

/// How it follows from one coefficient of each of two operands.
#[derive(Clone, Copy)]
pub enum Combination {
    Add,
    Subtract,
    Multiply,
}

/// A list, with the power of x that it is multiplied by.
pub type Shifted<'a> = (Slice<'a>, usize);

/// The state of one online product. See [`Online::coefficient`].
pub trait OnlineProduct: Send {
    fn coefficient(&mut self, a: Slice<'_>, b: Slice<'_>, n: usize) -> Scalar;
}

/// The operations of one ring.
pub trait Blocks {
    /// A block of these scalars.
    fn collect(&self, scalars: Vec<Scalar>) -> Block;

    /// The number of first entries that are plainly zero.
    fn leading_zeros(&self, a: Slice<'_>) -> usize;

    /// The places in a range of the entries that are not plainly zero.
    fn support(&self, a: Slice<'_>, range: Range<usize>) -> Vec<usize>;

    /// For each place in `places`, the sum or difference of those entries of two lists. A place past the end stands for zero.
    fn merge(&self, is_difference: bool, operands: [Slice<'_>; 2], places: &[[usize; 2]]) -> Block;

    /// Sums of products. Each product names a pair of lists and an entry of each, and each sum ends at a place among those.
    fn dots(&self, lists: &[[Slice<'_>; 2]], products: &[[u32; 3]], ends: &[usize]) -> Block;

    /// The sum of [`Ring::bits`] over so many first entries.
    fn total_bits(&self, a: Slice<'_>, count: usize) -> u64;

    /// A scalar plus the first entry.
    fn add_first(&self, sum: Scalar, a: Slice<'_>) -> Scalar;

    /// See [`terms::add_multiple`]. It takes up to `count` entries of `a`.
    fn add_multiple(&self, sum: &mut Block, start: usize, c: &Scalar, a: Slice<'_>, count: usize);

    /// See [`terms::add_earlier`].
    fn add_earlier(&self, a: &mut Block, weights: &[(usize, Scalar)]);

    /// One coefficient by a rule; `None` if a division is not exact.
    fn termwise(&self, rule: &Termwise, source: Source, a: Slice<'_>, n: usize) -> Option<Scalar>;

    /// The coefficients in a range, up to the first that has no exact division.
    fn termwise_range(
        &self,
        rule: &Termwise,
        source: Source,
        a: Slice<'_>,
        range: Range<usize>,
    ) -> Block;

    fn combine(&self, how: Combination, operands: [Shifted<'_>; 2], n: usize) -> Scalar;

    fn combine_range(
        &self,
        how: Combination,
        operands: [Shifted<'_>; 2],
        range: Range<usize>,
    ) -> Block;

    /// So many first coefficients of a product.
    fn product(&self, a: Slice<'_>, b: Slice<'_>, count: usize) -> Block;

    fn online_product(&self) -> Box<dyn OnlineProduct>;

    /// So many first coefficients of a/b by Newton's iteration; `None` unless b starts with a unit.
    fn quotient(&self, a: Slice<'_>, b: Slice<'_>, count: usize) -> Option<Block>;

    /// So many first coefficients of f(g), where g starts with zero, and `outer` coefficients of f matter.
    fn substitute(&self, f: Slice<'_>, outer: usize, g: Slice<'_>, count: usize) -> Block;

    /// See [`reversion_step`].
    fn reversion_step(&self, f: Slice<'_>, known: Slice<'_>, target: usize) -> Block;

    /// See [`Table::at_once`].
    fn at_once(
        &self,
        operation: Operation,
        operands: [Slice<'_>; 2],
        count: usize,
    ) -> Option<Block>;

    /// See [`Table::follow`].
    fn follow(
        &self,
        recurrence: &[(usize, Block)],
        known: Slice<'_>,
        count: usize,
    ) -> Option<Block>;

    /// See [`terms::by_recurrence`].
    fn by_recurrence(
        &self,
        recurrence: &[(usize, Block)],
        right: Slice<'_>,
        known: Slice<'_>,
        count: usize,
    ) -> (Block, Option<Stuck<Scalar>>);

    /// See [`terms::of_power`].
    fn of_power(
        &self,
        f: Slice<'_>,
        scale: &Scalar,
        weights: [i64; 2],
        known: Slice<'_>,
    ) -> Result<Scalar, Stuck<Scalar>>;

    /// See [`terms::over_divisors`].
    fn over_divisors(&self, w: Slice<'_>, g: Slice<'_>, range: Range<usize>) -> Block;
}

impl<R: Ring> OnlineProduct for (R, Online<R>) {
    fn coefficient(&mut self, a: Slice<'_>, b: Slice<'_>, n: usize) -> Scalar {
        Scalar::new(self.1.coefficient(&self.0, a.elements(), b.elements(), n))
    }
}

impl<R: Ring> Typed<R> {
    #[inline(always)]
    fn by_rule(
        &self,
        rule: &Termwise,
        source: Source,
        all: &[R::Element],
        n: usize,
    ) -> Option<R::Element> {
        let (ring, zero) = (&self.0, std::cell::OnceCell::new());
        let Some(index) = source.index(n) else { return Some(ring.zero()) };
        let a = all.get(index).unwrap_or_else(|| zero.get_or_init(|| ring.zero()));
        match rule {
            Termwise::Copy => Some(a.clone()),
            Termwise::Negate => Some(ring.neg(a)),
            Termwise::Multiply(c) => Some(ring.mul(a, c.get())),
            Termwise::Divide(c) => ring.divide(a, c.get()),
            Termwise::Differentiate => Some(ring.mul(a, &ring.int(n as i64 + 1))),
            Termwise::Integrate => ring.divide(a, &ring.int(n as i64)),
        }
    }

    #[inline(always)]
    fn combined(
        &self,
        how: Combination,
        operands: [(&[R::Element], usize); 2],
        n: usize,
    ) -> R::Element {
        let (ring, zero) = (&self.0, std::cell::OnceCell::new());
        let term = |place: usize| {
            let (all, shift) = operands[place];
            n.checked_sub(shift)
                .and_then(|n| all.get(n))
                .unwrap_or_else(|| zero.get_or_init(|| ring.zero()))
        };
        let (a, b) = (term(0), term(1));
        match how {
            Combination::Add => ring.add(a, b),
            Combination::Subtract => ring.sub(a, b),
            Combination::Multiply => ring.mul(a, b),
        }
    }

    /// Exactly so many first coefficients.
    fn padded(&self, a: Slice<'_>, count: usize) -> Vec<R::Element> {
        let all: &[R::Element] = a.elements();
        let mut copy = all[..count.min(all.len())].to_vec();
        copy.resize(count, self.0.zero());
        copy
    }
}

fn typed_recurrence<E: 'static>(recurrence: &[(usize, Block)]) -> Vec<(usize, &[E])> {
    recurrence.iter().map(|(i, c)| (*i, c.from(0).elements())).collect()
}

impl<R: Ring> Blocks for Typed<R> {
    fn support(&self, a: Slice<'_>, range: Range<usize>) -> Vec<usize> {
        let all = a.elements::<R::Element>();
        (range.start..range.end.min(all.len())).filter(|&n| !self.0.is_zero(&all[n])).collect()
    }

    fn merge(&self, is_difference: bool, [a, b]: [Slice<'_>; 2], places: &[[usize; 2]]) -> Block {
        let (ring, a, b) = (&self.0, a.elements::<R::Element>(), b.elements::<R::Element>());
        let term = |&[i, j]: &[usize; 2]| match (a.get(i), is_difference) {
            (Some(a), _) if j >= b.len() => a.clone(),
            (Some(a), false) => ring.add(a, &b[j]),
            (Some(a), true) => ring.sub(a, &b[j]),
            (None, false) => b[j].clone(),
            (None, true) => ring.neg(&b[j]),
        };
        Block::new(Vec::from_iter(places.iter().map(term)))
    }

    fn dots(&self, lists: &[[Slice<'_>; 2]], products: &[[u32; 3]], ends: &[usize]) -> Block {
        let lists =
            Vec::from_iter(lists.iter().map(|pair| pair.map(Slice::elements::<R::Element>)));
        let pair = |&[list, i, j]: &[u32; 3]| {
            let [a, b] = lists[list as usize];
            (&a[i as usize], &b[j as usize])
        };
        let (mut sums, mut start) = (Vec::with_capacity(ends.len()), 0);
        for &end in ends {
            sums.push(match &products[start..end] {
                [only] => self.0.mul(pair(only).0, pair(only).1),
                all => self.0.dot(all.iter().map(pair)),
            });
            start = end;
        }
        Block::new(sums)
    }

    fn collect(&self, scalars: Vec<Scalar>) -> Block {
        let mut block = Block::new(Vec::<R::Element>::with_capacity(scalars.len()));
        for scalar in scalars {
            block.push(scalar);
        }
        block
    }

    fn leading_zeros(&self, a: Slice<'_>) -> usize {
        let all: &[R::Element] = a.elements();
        all.iter().position(|c| !self.0.is_zero(c)).unwrap_or(all.len())
    }

    fn total_bits(&self, a: Slice<'_>, count: usize) -> u64 {
        let (all, mut total): (&[R::Element], u64) = (a.elements(), 0);
        for c in &all[..count.min(all.len())] {
            total = total.saturating_add(self.0.bits(c));
        }
        total
    }

    fn add_first(&self, sum: Scalar, a: Slice<'_>) -> Scalar {
        match a.elements::<R::Element>().first() {
            Some(term) if !self.0.is_zero(term) => Scalar::new(self.0.add(sum.get(), term)),
            _ => sum,
        }
    }

    fn add_multiple(&self, sum: &mut Block, start: usize, c: &Scalar, a: Slice<'_>, count: usize) {
        let a: &[R::Element] = a.elements();
        terms::add_multiple(&self.0, sum.elements_mut(), start, c.get(), &a[..count.min(a.len())]);
    }

    fn add_earlier(&self, a: &mut Block, weights: &[(usize, Scalar)]) {
        let weights: Vec<_> = weights.iter().map(|(i, c)| (*i, c.get())).collect();
        terms::add_earlier(&self.0, a.elements_mut(), &weights);
    }

    fn termwise(&self, rule: &Termwise, source: Source, a: Slice<'_>, n: usize) -> Option<Scalar> {
        self.by_rule(rule, source, a.elements(), n).map(Scalar::new)
    }

    fn termwise_range(
        &self,
        rule: &Termwise,
        source: Source,
        a: Slice<'_>,
        range: Range<usize>,
    ) -> Block {
        let (all, mut terms) = (a.elements(), Vec::with_capacity(range.len()));
        for n in range {
            let Some(term) = self.by_rule(rule, source, all, n) else { break };
            terms.push(term);
        }
        Block::new(terms)
    }

    fn combine(&self, how: Combination, [(a, i), (b, j)]: [Shifted<'_>; 2], n: usize) -> Scalar {
        Scalar::new(self.combined(how, [(a.elements(), i), (b.elements(), j)], n))
    }

    fn combine_range(
        &self,
        how: Combination,
        [(a, i), (b, j)]: [Shifted<'_>; 2],
        range: Range<usize>,
    ) -> Block {
        let (operands, mut terms) =
            ([(a.elements(), i), (b.elements(), j)], Vec::with_capacity(range.len()));
        for n in range {
            terms.push(self.combined(how, operands, n));
        }
        Block::new(terms)
    }

    fn product(&self, a: Slice<'_>, b: Slice<'_>, count: usize) -> Block {
        Block::new(self.0.convolve_low(a.elements(), b.elements(), count))
    }

    fn online_product(&self) -> Box<dyn OnlineProduct> {
        Box::new((self.0.clone(), Online::new()))
    }

    fn quotient(&self, a: Slice<'_>, b: Slice<'_>, count: usize) -> Option<Block> {
        let (ring, b) = (&self.0, b.elements::<R::Element>());
        let reciprocal = inverse_series(ring, b, ring.inverse(b.first()?)?, count);
        Some(Block::new(ring.convolve_low(a.elements(), &reciprocal, count)))
    }

    fn substitute(&self, f: Slice<'_>, outer: usize, g: Slice<'_>, count: usize) -> Block {
        Block::new(substitute(&self.0, &self.padded(f, outer), &self.padded(g, count), count))
    }

    fn reversion_step(&self, f: Slice<'_>, known: Slice<'_>, target: usize) -> Block {
        Block::new(reversion_step(&self.0, f.elements(), known.elements(), target))
    }

    fn at_once(&self, operation: Operation, [f, g]: [Slice<'_>; 2], count: usize) -> Option<Block> {
        let job = Job::new(operation, [f.elements(), g.elements()], count);
        self.0.table(Internal).at_once(&job).map(Block::new)
    }

    fn follow(
        &self,
        recurrence: &[(usize, Block)],
        known: Slice<'_>,
        count: usize,
    ) -> Option<Block> {
        self.0
            .table(Internal)
            .follow(&typed_recurrence(recurrence), known.elements(), count)
            .map(Block::new)
    }

    fn by_recurrence(
        &self,
        recurrence: &[(usize, Block)],
        right: Slice<'_>,
        known: Slice<'_>,
        count: usize,
    ) -> (Block, Option<Stuck<Scalar>>) {
        let (found, stuck) = terms::by_recurrence(
            &self.0,
            &typed_recurrence(recurrence),
            right.elements(),
            known.elements(),
            count,
        );
        (Block::new(found), stuck.map(Stuck::erased))
    }

    fn of_power(
        &self,
        f: Slice<'_>,
        scale: &Scalar,
        weights: [i64; 2],
        known: Slice<'_>,
    ) -> Result<Scalar, Stuck<Scalar>> {
        terms::of_power(&self.0, f.elements(), scale.get(), weights, known.elements())
            .map(Scalar::new)
            .map_err(Stuck::erased)
    }

    fn over_divisors(&self, w: Slice<'_>, g: Slice<'_>, range: Range<usize>) -> Block {
        Block::new(terms::over_divisors(&self.0, w.elements(), g.elements(), range))
    }
}

impl<E: Send + Sync + 'static> Stuck<E> {
    fn erased(self) -> Stuck<Scalar> {
        Stuck { dividend: Scalar::new(self.dividend), divisor: Scalar::new(self.divisor) }
    }
}
