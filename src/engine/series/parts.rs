//! What can be seen of a polynomial or rational series from its parts, without writing it out.

use super::{Recipe, Series};
use crate::algebra::ring::Ring;
use crate::budget;
use crate::error::Result;
use std::cmp::Ordering;
use std::collections::BTreeSet;

impl<R: Ring> Series<R> {
    /// The series and those it was made from, each once, down to the ones that count as leaves.
    fn parts(&self, is_leaf: fn(&Series<R>) -> bool) -> impl Iterator<Item = &Series<R>> {
        let (mut pending, mut met) = (vec![self], BTreeSet::new());
        std::iter::from_fn(move || {
            let part =
                std::iter::from_fn(|| pending.pop()).find(|part| met.insert(part.address()))?;
            pending.extend(part.recipe().operands().filter(|_| !is_leaf(part)));
            Some(part)
        })
    }

    /// The known coefficients of the series that this one was first made from.
    pub(crate) fn given_coefficients(&self) -> Vec<R::Element> {
        let given = self.parts(|_| false).filter(|part| matches!(part.recipe(), Recipe::Terms));
        given.flat_map(|part| part.stream().read().clone()).collect()
    }

    /// Whether it is made from integral polynomials without a division by anything but a unit, and so
    /// is integral. `sign` compares the valuation of a coefficient with 0, and says `Less` if in doubt.
    pub(crate) fn is_made_integrally(
        &self,
        sign: &dyn Fn(&R::Element) -> Result<Ordering>,
    ) -> Result<bool> {
        let first = |f: &Series<R>| sign(&f.padded(1)?[0]);
        for part in self.parts(Series::is_small_polynomial) {
            budget::poll()?;
            let keeps = match part.recipe() {
                _ if part.is_small_polynomial() => {
                    let signs =
                        part.prefix(usize::MAX)?.iter().map(sign).collect::<Result<Vec<_>>>()?;
                    !signs.contains(&Ordering::Less)
                }
                Recipe::Terms | Recipe::Other(_) => false,
                Recipe::Quotient(_, divisor) => first(divisor)?.is_eq(),
                Recipe::Composition(outer, inner) => {
                    outer.shape().support < usize::MAX || first(inner)?.is_gt()
                }
                _ => true,
            };
            if !keeps {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
