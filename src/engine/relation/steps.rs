//! A recurrence with its right side, as a differential equation gives it.

use super::allowance::unknown;
use super::recurrence::Recurrence;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, Internal, Ring, Table};
use crate::algebra::terms;
use crate::error::Result;
use num_traits::{Signed, ToPrimitive, Zero};

/// In positive characteristic, so many first indices are searched for roots of the leading coefficient.
const SEARCHED_ROOTS: usize = 64;

/// For every n, the sum of c(n) a(n - i) over the `terms` (i, c) is entry n of `right`, or zero past those.
#[derive(Clone)]
pub struct Steps<R: Ring> {
    /// By ascending i, from 0.
    pub terms: Vec<(usize, Poly<R>)>,
    pub right: Vec<R::Element>,
}

#[inline]
pub fn value_at<R: Ring>(f: &Poly<R>, n: &R::Element) -> R::Element {
    terms::value_at(f.ring(), f.coefficients(), n)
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
}
