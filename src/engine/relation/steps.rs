//! Computing terms by a recurrence.

use super::allowance::unknown;
use super::recurrence::Recurrence;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, Internal, Ring, Table};
use crate::budget;
use crate::engine::lazy::Stream;
use crate::error::Result;
use num_traits::{Signed, ToPrimitive, Zero};

/// Terms that share one inversion in a finite ring, and those between two looks at the budget in any other.
const FINITE_BLOCK: usize = 512;
const BLOCK: usize = 16;
/// From so many terms on, a ring's own method is worth setting up.
const FOLLOWED_TERMS: usize = 32;
/// In positive characteristic, so many first indices are searched for roots of the leading coefficient.
const SEARCHED_ROOTS: usize = 64;

/// For every n, the sum of c(n) a(n - i) over the `terms` (i, c) is entry n of `right`, or zero past those.
#[derive(Clone)]
pub struct Steps<R: Ring> {
    /// By ascending i, from 0.
    pub terms: Vec<(usize, Poly<R>)>,
    pub right: Vec<R::Element>,
}

/// Why a term cannot be computed: what it times the leading coefficient would be, and that coefficient.
pub type Stuck<R> = Option<[<R as Ring>::Element; 2]>;

#[inline]
pub fn value_at<R: Ring>(f: &Poly<R>, n: &R::Element) -> R::Element {
    let (ring, mut all) = (f.ring(), f.coefficients().iter().rev());
    let leading = all.next().cloned().unwrap_or_else(|| ring.zero());
    all.fold(leading, |sum, c| ring.add(&ring.mul(&sum, n), c))
}

/// The inverses, by one inversion; `None` unless all have one.
pub fn inverses<R: Ring>(ring: &R, all: &[R::Element]) -> Option<Vec<R::Element>> {
    let mut product = ring.one();
    let mut before: Vec<_> = all
        .iter()
        .map(|a| {
            let next = ring.mul(&product, a);
            std::mem::replace(&mut product, next)
        })
        .collect();
    let mut inverse = ring.inverse(&product)?;
    for (slot, a) in before.iter_mut().zip(all).rev() {
        (*slot, inverse) = (ring.mul(slot, &inverse), ring.mul(&inverse, a));
    }
    Some(before)
}

impl<R: Ring> Steps<R> {
    fn leading(&self) -> &Poly<R> {
        &self.terms[0].1
    }

    /// The operations that a term takes.
    pub fn weight(&self) -> usize {
        self.terms.iter().map(|(_, c)| c.len()).sum()
    }

    /// The index after the last natural root of the leading coefficient. In positive characteristic its roots never
    /// end, and only the first few count.
    #[inline(never)]
    pub fn regular_from(&self) -> Result<usize> {
        let (leading, ring) = (self.leading(), self.leading().ring());
        let is_root = |n: &num_bigint::BigInt| {
            !n.is_negative() && ring.is_zero(&value_at(leading, &ring.integer(n)))
        };
        let candidates = match ring.characteristic() {
            _ if leading.deg() == 0 => Vec::new(),
            p if p.is_zero() => {
                let image = ring
                    .table(Internal)
                    .integer_image(leading.coefficients())
                    .map(|image| Poly::trusted(Integers, image));
                let roots = image
                    .map(|image| Integers.table(Internal).roots_of(image.coefficients()))
                    .transpose()?
                    .flatten();
                roots.ok_or_else(|| {
                    unknown("its ring cannot find the integer roots of a polynomial")
                })?
            }
            p => (0..p.to_usize().unwrap_or(usize::MAX).min(SEARCHED_ROOTS))
                .map(Into::into)
                .collect(),
        };
        Ok(candidates
            .into_iter()
            .filter(is_root)
            .max()
            .map_or(0, |n| n.to_usize().unwrap_or(usize::MAX).saturating_add(1)))
    }

    /// The recurrence that holds once the right side has ended.
    pub fn recurrence(&self) -> Result<Recurrence<R>> {
        let length = self.terms.last().map_or(0, |(i, _)| i + 1);
        let mut coefficients = vec![self.leading().with(Vec::new()); length];
        self.terms.iter().for_each(|(i, c)| coefficients[*i] = c.clone());
        Recurrence::new(coefficients, self.right.len())
    }

    /// The first `count` left sides, for these terms.
    pub fn applied(&self, terms: &Poly<R>, count: usize) -> Poly<R> {
        let ring = terms.ring();
        let side = |n: usize| {
            let (at, reached) =
                (ring.int(n as i64), self.terms.iter().take_while(|(i, _)| *i <= n));
            reached.fold(ring.zero(), |sum, (i, c)| {
                ring.add(&sum, &ring.mul(&value_at(c, &at), &terms.coefficient(n - i)))
            })
        };
        terms.with((0..count).map(side).collect())
    }

    /// Appends terms until there are `target`, or one cannot be computed.
    #[inline(never)]
    pub fn extend(
        &self,
        own: &Stream<R::Element>,
        target: usize,
        right: &[R::Element],
    ) -> Result<Stuck<R>> {
        let length = if self.leading().ring().is_finite() { FINITE_BLOCK } else { BLOCK };
        let (ring, mut next_attempt) = (self.leading().ring(), right.len());
        while own.len() < target {
            budget::poll()?;
            let (known, wanted) = (own.len(), target - own.len());
            let mut found = None;
            if known >= next_attempt && wanted >= FOLLOWED_TERMS {
                let count = wanted.min(known.max(FINITE_BLOCK));
                let terms: Vec<_> =
                    self.terms.iter().map(|(i, c)| (*i, c.coefficients())).collect();
                found = ring.table(Internal).follow(&terms, &own.read(), count);
                next_attempt = if found.as_ref().is_some_and(|terms| terms.len() == count) {
                    0
                } else {
                    known + known / 4 + 1
                };
            }
            let (block, stuck) = found.map_or_else(
                || self.block(&own.read(), length.min(wanted), right),
                |terms| (terms, None),
            );
            own.extend(block);
            if own.len() < target {
                budget::report("following the recurrence", own.len(), Some(target));
            }
            if stuck.is_some() {
                return Ok(stuck);
            }
        }
        Ok(None)
    }

    fn block(
        &self,
        known: &[R::Element],
        count: usize,
        right: &[R::Element],
    ) -> (Vec<R::Element>, Stuck<R>) {
        let (ring, start) = (self.leading().ring(), known.len());
        let one = ring.one();
        let indices: Vec<_> =
            std::iter::successors(Some(ring.int(start as i64)), |n| Some(ring.add(n, &one)))
                .take(count)
                .collect();
        let divisors: Vec<_> = indices.iter().map(|n| value_at(self.leading(), n)).collect();
        let inverses = ring.is_finite().then(|| inverses(ring, &divisors)).flatten();
        let (mut block, mut weights) = (Vec::<R::Element>::with_capacity(count), Vec::new());
        for (t, index) in indices.iter().enumerate() {
            let n = start + t;
            let reached = || self.terms[1..].iter().take_while(move |(i, _)| *i <= n);
            // Dividing the small weights, where that is possible, spares a pass over the sum.
            let inverse = inverses
                .as_ref()
                .map_or_else(|| ring.inverse(&divisors[t]), |all| Some(all[t].clone()));
            let scaled = |c: R::Element| {
                if let Some(inverse) = &inverse { ring.mul(&c, inverse) } else { c }
            };
            weights.clear();
            weights.extend(reached().map(|(_, c)| scaled(ring.neg(&value_at(c, index)))));
            let earlier = reached().map(|(i, _)| known.get(n - i).unwrap_or_else(|| &block[t - i]));
            let mut sum = ring.dot(weights.iter().zip(earlier));
            if let Some(c) = right.get(n) {
                sum = ring.add(&sum, &scaled(c.clone()));
            }
            if inverse.is_some() {
                block.push(sum);
            } else if let Some(term) = ring.divide(&sum, &divisors[t]) {
                block.push(term);
            } else {
                return (block, Some([sum, divisors[t].clone()]));
            }
        }
        (block, None)
    }
}
