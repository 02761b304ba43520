//! Arithmetic on explicit formulas, which leaves their memos empty.
//!
//! A formula is *explicit* if it is made from given polynomials by sums, products, shifts, and quotients whose divisors start
//! with a unit. It calls no closure and has no fault. So it may be computed at any time, in any order, and past the terms that
//! were asked for.

mod chain;
mod moebius;
mod piece;
mod ratios;

pub(crate) use chain::Chain;
pub(crate) use moebius::Moebius;
pub(crate) use piece::{Modulo, Piece};
pub(crate) use ratios::Ratios;

use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::{Ring, is_exact_domain};
use crate::engine::node::Operation;
use crate::engine::series::DynSeries;

/// A short formula is no higher than this, and has at most so many parts.
const SHORT_HEIGHT: u32 = 40;
const SHORT_PARTS: usize = 128;
/// In a product of two polynomials, so many of their terms count as a part.
const TERMS_PER_PART: usize = 4;
/// The coefficients of a short formula have at most about so many bits.
const SHORT_BITS: f64 = (1 << 24) as f64;
/// A formula of a higher degree is not written out in full.
const WRITTEN_DEGREE: f64 = (1 << 22) as f64;

/// A numerator, and a denominator that starts with a unit.
pub(crate) type Parts = [Piece; 2];

/// Whether the order of the operations cannot show in a result, as it may in the precision of a p-adic number.
pub(crate) fn may_regroup(ring: &Dynamic) -> bool {
    ring.is_finite() || is_exact_domain(ring)
}

impl DynSeries {
    /// Whether it may be a short explicit formula. This takes constant time.
    pub(in crate::engine) fn looks_short(&self) -> bool {
        self.node().height <= SHORT_HEIGHT && self.size().is_some()
    }

    /// The whole fraction of a short explicit formula.
    pub(in crate::engine) fn short_parts(&self) -> Option<Parts> {
        self.size().filter(|size| size.degree() <= WRITTEN_DEGREE && may_regroup(self.ring()))?;
        Modulo::none(self.ring()).parts(self)
    }

    /// The same as two polynomials, for a series that is none. The first has its premise.
    pub(crate) fn short_fraction(&self) -> Option<[DynSeries; 2]> {
        let parts = (self.shape().support == usize::MAX).then(|| self.short_parts())??;
        let [above, below] = parts.map(|part| Modulo::none(self.ring()).series(&part));
        Some([above.with_premise(self.shape().premise.clone()), below])
    }

    /// The k and c of a short explicit formula for c x^k, if it rests on nothing.
    pub(in crate::engine) fn short_monomial(&self) -> Option<(usize, Scalar)> {
        let [above, below] = self.short_parts()?;
        let is_monomial = above.len() == 1 && below.end() == 1;
        let is_plain = self.shape().premise.is_proved() && self.trust().is_empty();
        (is_monomial && is_plain)
            .then(|| Modulo::none(self.ring()).over(&above, &below)?.first())?
    }

    /// The coefficients of a short explicit formula for a polynomial, if there are at most so many.
    pub(crate) fn short_polynomial(&self, most: usize) -> Option<Vec<Scalar>> {
        let [above, below] = (self.shape().support <= most).then(|| self.short_parts())??;
        let modulo = Modulo { ring: self.ring(), count: most };
        modulo.series(&modulo.over(&above, &below)?).padded(above.end()).ok()
    }
}

impl Modulo<'_> {
    /// The fraction of a short explicit formula.
    pub fn parts(self, f: &DynSeries) -> Option<Parts> {
        let is_modest = self.ring.is_finite() || f.size()?.height <= SHORT_BITS;
        (f.looks_short() && is_modest).then(|| self.parts_within(f, &mut { SHORT_PARTS }))?
    }

    fn parts_within(self, f: &DynSeries, room: &mut usize) -> Option<Parts> {
        *room = room.checked_sub(1)?;
        if f.shape().support < usize::MAX && f.stream().covers(usize::MAX) {
            return Some([self.given(&f.stream().read()), self.one()]);
        }
        Some(match f.formula() {
            Operation::Negative(a) => {
                let [above, below] = self.parts_within(a, room)?;
                [self.negated(&above), below]
            }
            Operation::Shift(a, k) => {
                let [above, below] = self.parts_within(a, room)?;
                [self.shifted(&above, *k), below]
            }
            Operation::Inflation(a, k) => {
                let [above, below] = self.parts_within(a, room)?;
                [self.inflated(&above, *k), self.inflated(&below, *k)]
            }
            operation @ (Operation::Sum(f, g) | Operation::Difference(f, g)) => {
                let ([a, b], [c, d]) = (self.parts_within(f, room)?, self.parts_within(g, room)?);
                let c = if matches!(operation, Operation::Sum(..)) { c } else { self.negated(&c) };
                [self.dot([&a, &b], [&d, &c]), self.times(&b, &d)]
            }
            Operation::Product(f, g) => {
                let [a, b] = self.parts_within(f, room)?;
                let is_square = f.address() == g.address();
                let [c, d] =
                    if is_square { [a.clone(), b.clone()] } else { self.parts_within(g, room)? };
                for lengths in [[a.len(), c.len()], [b.len(), d.len()]] {
                    let terms = if lengths.contains(&1) { 0 } else { lengths[0] + lengths[1] };
                    *room = room.checked_sub(terms / TERMS_PER_PART)?;
                }
                [self.times(&a, &c), self.times(&b, &d)]
            }
            Operation::Quotient(f, g) => {
                let ([a, b], [c, d]) = (self.parts_within(f, room)?, self.parts_within(g, room)?);
                let inverse = self.inverse_of_start(&c)?;
                let scaled = |f: &Piece, g: &Piece| self.scaled(&self.times(f, g), &inverse);
                [scaled(&a, &d), scaled(&b, &c)]
            }
            _ => return None,
        })
    }
}
