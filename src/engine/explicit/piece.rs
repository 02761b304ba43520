//! Polynomials modulo a power of x. A binomial of high degree takes two terms, and multiplies or divides in linear time.

use crate::algebra::dynamic::{Block, Dynamic, Scalar};
use crate::algebra::ring::Ring;
use crate::budget;
use crate::engine::node::{Operation, Shape};
use crate::engine::series::DynSeries;
use std::sync::Arc;

/// Up to so many terms, a factor multiplies a long polynomial a term at a time; and up to so many, a divisor divides so.
const FEW_FACTOR_TERMS: usize = 8;
const FEW_DIVISOR_TERMS: usize = 32;
/// Two lists of terms are multiplied in pairs if those are so few, or if so many places of the product go to each.
const FEW_PAIRS: usize = 16;
const PLACES_PER_PAIR: usize = 8;
/// A given polynomial of up to this length is searched for its nonzero terms.
const SEARCHED_LENGTH: usize = 128;

/// Exponents, ascending, with their nonzero coefficients.
pub(super) type Terms = Vec<(usize, Scalar)>;

#[derive(Clone)]
pub(crate) enum Piece {
    Sparse(Terms),
    /// The coefficients from this exponent on. The first is not zero.
    Dense(usize, Arc<Block>),
}

impl Piece {
    pub const ZERO: Piece = Piece::Sparse(Vec::new());

    /// The lowest term.
    pub fn first(&self) -> Option<(usize, Scalar)> {
        match self {
            Piece::Sparse(terms) => terms.first().cloned(),
            Piece::Dense(order, block) => Some((*order, block.get(0)?)),
        }
    }

    /// The valuation; `usize::MAX` for zero.
    pub fn order(&self) -> usize {
        match self {
            Piece::Sparse(terms) => terms.first().map_or(usize::MAX, |(n, _)| *n),
            Piece::Dense(order, _) => *order,
        }
    }

    /// The terms from here on are zero.
    pub fn end(&self) -> usize {
        match self {
            Piece::Sparse(terms) => terms.last().map_or(0, |(n, _)| n + 1),
            Piece::Dense(order, block) => order + block.len(),
        }
    }

    /// The number of terms that are stored.
    pub fn len(&self) -> usize {
        match self {
            Piece::Sparse(terms) => terms.len(),
            Piece::Dense(_, block) => block.len(),
        }
    }

    pub fn is_zero(&self) -> bool {
        self.end() == 0
    }
}

/// Arithmetic modulo x^count.
#[derive(Clone, Copy)]
pub(crate) struct Modulo<'a> {
    pub ring: &'a Dynamic,
    pub count: usize,
}

impl Modulo<'_> {
    /// Exact arithmetic, for operands whose degrees are known to be modest.
    pub fn none(ring: &Dynamic) -> Modulo<'_> {
        Modulo { ring, count: usize::MAX }
    }

    pub fn one(self) -> Piece {
        Piece::Sparse(vec![(0, self.ring.one())])
    }

    fn sparse(self, terms: impl IntoIterator<Item = (usize, Scalar)>) -> Piece {
        let is_kept = |(n, c): &(usize, Scalar)| *n < self.count && !self.ring.is_zero(c);
        Piece::Sparse(terms.into_iter().filter(is_kept).collect())
    }

    fn dense(self, order: usize, block: Block) -> Piece {
        match self.ring.blocks().leading_zeros(block.from(0)) {
            zeros if zeros == block.len() => Piece::ZERO,
            0 => Piece::Dense(order, Arc::new(block)),
            zeros => Piece::Dense(order + zeros, Arc::new(block.part(zeros..block.len()))),
        }
    }

    pub(super) fn empty_block(self) -> Block {
        self.ring.block(Vec::<Scalar>::new())
    }

    /// The polynomial with these coefficients.
    pub fn given(self, block: &Block) -> Piece {
        let end = block.len().min(self.count);
        if end > SEARCHED_LENGTH {
            return self.dense(0, block.part(0..end));
        }
        self.sparse((0..end).map_while(|n| Some((n, block.get(n)?))))
    }

    pub(super) fn terms(self, f: &Piece) -> Terms {
        match f {
            Piece::Sparse(terms) => terms.clone(),
            Piece::Dense(order, block) => {
                let all = (0..).map_while(|n| Some((order + n, block.get(n)?)));
                all.filter(|(_, c)| !self.ring.is_zero(c)).collect()
            }
        }
    }

    /// The coefficients of a nonzero polynomial, from its lowest term on.
    fn block(self, f: &Piece) -> Arc<Block> {
        match f {
            Piece::Dense(_, block) => Arc::clone(block),
            Piece::Sparse(terms) => {
                let (mut block, zero) = (self.empty_block(), self.ring.zero());
                for (n, c) in terms {
                    block.pad(&zero, n - f.order() - block.len());
                    block.push(c.clone());
                }
                Arc::new(block)
            }
        }
    }

    /// Adds c x^k f to the coefficients from the exponent `order` on.
    pub(super) fn add_to(self, sum: &mut Block, order: usize, (k, c): (usize, &Scalar), f: &Piece) {
        let mut add = |n: usize, c: &Scalar, block: &Block| {
            let n = n.saturating_add(k);
            if n < self.count {
                self.ring.blocks().add_multiple(sum, n - order, c, block.from(0), self.count - n);
            }
        };
        match f {
            Piece::Dense(n, block) => add(*n, c, block),
            Piece::Sparse(terms) => {
                let factor = self.ring.block(vec![c.clone()]);
                terms.iter().for_each(|(n, c)| add(*n, c, &factor));
            }
        }
    }

    pub fn negated(self, f: &Piece) -> Piece {
        self.scaled(f, &self.ring.int(-1))
    }

    pub fn scaled(self, f: &Piece, c: &Scalar) -> Piece {
        self.times_term(f, 0, c)
    }

    pub fn shifted(self, f: &Piece, k: usize) -> Piece {
        self.times_term(f, k, &self.ring.one())
    }

    pub fn inflated(self, f: &Piece, k: usize) -> Piece {
        self.sparse(self.terms(f).into_iter().map(|(n, c)| (n.saturating_mul(k), c)))
    }

    fn times_term(self, f: &Piece, k: usize, c: &Scalar) -> Piece {
        let is_one = self.ring.is_one(c);
        match f {
            Piece::Sparse(terms) => self.sparse(terms.iter().map(|(n, a)| {
                (n.saturating_add(k), if is_one { a.clone() } else { self.ring.mul(a, c) })
            })),
            Piece::Dense(order, block) if is_one && f.end().saturating_add(k) <= self.count => {
                Piece::Dense(order + k, Arc::clone(block))
            }
            Piece::Dense(..) => self.by_terms(f, &[(k, c.clone())]),
        }
    }

    /// A product, a term of the second factor at a time.
    fn by_terms(self, f: &Piece, terms: &[(usize, Scalar)]) -> Piece {
        let (mut sum, order) = (self.empty_block(), f.order().saturating_add(terms[0].0));
        terms.iter().for_each(|(k, c)| self.add_to(&mut sum, order, (*k, c), f));
        self.dense(order, sum)
    }

    /// The sum of some terms in any order.
    fn collected(self, mut terms: Terms) -> Piece {
        budget::spend(terms.len());
        terms.sort_by_key(|(n, _)| *n);
        terms.dedup_by(|(n, c), (m, sum)| {
            if n == m {
                *sum = self.ring.add(sum, c);
            }
            n == m
        });
        self.sparse(terms)
    }

    pub fn plus(self, f: Piece, g: Piece) -> Piece {
        match (f, g) {
            (zero, other) | (other, zero) if zero.is_zero() => other,
            (Piece::Sparse(mut terms), Piece::Sparse(others)) => {
                terms.extend(others);
                self.collected(terms)
            }
            (f, g) => {
                let (mut sum, order) = (self.empty_block(), f.order().min(g.order()));
                [f, g].iter().for_each(|f| self.add_to(&mut sum, order, (0, &self.ring.one()), f));
                self.dense(order, sum)
            }
        }
    }

    pub fn times(self, f: &Piece, g: &Piece) -> Piece {
        let order = f.order().saturating_add(g.order());
        if order >= self.count {
            return Piece::ZERO;
        }
        let length = (f.end().saturating_add(g.end()) - 1).min(self.count) - order;
        match (f, g) {
            (Piece::Sparse(term), other) | (other, Piece::Sparse(term)) if term.len() == 1 => {
                self.times_term(other, term[0].0, &term[0].1)
            }
            (Piece::Sparse(a), Piece::Sparse(b))
                if a.len().saturating_mul(b.len()) <= FEW_PAIRS.max(length / PLACES_PER_PAIR) =>
            {
                let mut pairs = Vec::with_capacity(a.len() * b.len());
                for (m, c) in a {
                    let kept = b.iter().take_while(|(n, _)| m.saturating_add(*n) < self.count);
                    pairs.extend(kept.map(|(n, d)| (m + n, self.ring.mul(c, d))));
                }
                self.collected(pairs)
            }
            (Piece::Sparse(terms), other) | (other, Piece::Sparse(terms))
                if terms.len() <= FEW_FACTOR_TERMS =>
            {
                self.by_terms(&Piece::Dense(other.order(), self.block(other)), terms)
            }
            _ => {
                let [a, b] = [f, g].map(|f| self.block(f));
                self.dense(order, self.ring.blocks().product(a.from(0), b.from(0), length))
            }
        }
    }

    pub fn dot(self, [a, b]: [&Piece; 2], [c, d]: [&Piece; 2]) -> Piece {
        self.plus(self.times(a, c), self.times(b, d))
    }

    /// The inverse of the constant term, if that is a unit.
    pub fn inverse_of_start(self, f: &Piece) -> Option<Scalar> {
        self.ring.inverse(&f.first().filter(|(n, _)| *n == 0)?.1)
    }

    /// The quotient; `None` unless the divisor starts with a unit.
    pub fn over(self, f: &Piece, divisor: &Piece) -> Option<Piece> {
        let (ring, inverse) = (self.ring, self.inverse_of_start(divisor)?);
        let f = self.scaled(f, &inverse);
        if f.is_zero() || divisor.end() == 1 {
            return Some(f);
        }
        let (order, divisor) = (f.order(), self.scaled(divisor, &inverse));
        let weights: Terms = match &divisor {
            Piece::Sparse(terms) if terms.len() <= FEW_DIVISOR_TERMS => {
                terms[1..].iter().map(|(n, c)| (*n, ring.neg(c))).collect()
            }
            _ => {
                let [a, b] = [&f, &divisor].map(|f| self.block(f));
                let terms = ring.blocks().quotient(a.from(0), b.from(0), self.count - order)?;
                return Some(self.dense(order, terms));
            }
        };
        if let (Piece::Sparse(terms), [(step @ PLACES_PER_PAIR.., ratio)]) = (&f, &weights[..])
            && let [first] = &terms[..]
        {
            let next = |(n, c): &(usize, Scalar)| {
                (*step < self.count - n).then(|| (n + step, ring.mul(c, ratio)))
            };
            return Some(self.sparse(std::iter::successors(Some(first.clone()), next)));
        }
        let block = self.block(&f);
        drop(f);
        let mut terms = Arc::try_unwrap(block).unwrap_or_else(|shared| shared.part(0..usize::MAX));
        terms.pad(&ring.zero(), self.count - order - terms.len());
        ring.blocks().add_earlier(&mut terms, &weights);
        Some(self.dense(order, terms))
    }

    /// The polynomial as a series.
    pub fn series(self, f: &Piece) -> DynSeries {
        let (terms, order) = match f.order() {
            usize::MAX => (self.empty_block(), 0),
            order => (self.block(f).part(0..usize::MAX), order),
        };
        let shape = Shape { support: terms.len(), given: terms.len(), ..Shape::OPAQUE };
        DynSeries::starting_with(self.ring.clone(), terms, shape, Operation::Terms).shift(order)
    }
}
