//! What can be seen of a polynomial or rational series from its parts, without writing it out.

use crate::algebra::dynamic::Scalar;
use crate::algebra::ring::Ring;
use crate::budget;
use crate::engine::node::Operation;
use crate::engine::series::{DynSeries, Series};
use crate::error::Result;
use std::cmp::Ordering;
use std::collections::BTreeSet;

impl DynSeries {
    /// The series and those it was made from, each once, down to the ones that count as leaves.
    fn parts(&self, is_leaf: fn(&DynSeries) -> bool) -> impl Iterator<Item = &DynSeries> {
        let (mut pending, mut met) = (vec![self], BTreeSet::new());
        std::iter::from_fn(move || {
            let part =
                std::iter::from_fn(|| pending.pop()).find(|part| met.insert(part.address()))?;
            pending.extend(part.formula().operands().filter(|_| !is_leaf(part)));
            Some(part)
        })
    }

    /// The known coefficients of the series that this one was first made from.
    fn leaf_coefficients(&self) -> Vec<Scalar> {
        let given = self.parts(|_| false).filter(|part| matches!(part.formula(), Operation::Terms));
        given.flat_map(|part| part.stream().read().view::<Scalar>().into_owned()).collect()
    }

    /// Whether it is made from integral polynomials without a division by anything but a unit, and so
    /// is integral. `sign` compares the valuation of a coefficient with 0, and says `Less` if in doubt.
    fn has_integral_parts(&self, sign: &dyn Fn(&Scalar) -> Result<Ordering>) -> Result<bool> {
        let first = |f: &DynSeries| sign(&f.padded(1)?[0]);
        for part in self.parts(Series::is_small_polynomial) {
            budget::poll()?;
            let keeps = match part.formula() {
                _ if part.is_small_polynomial() => {
                    let signs =
                        part.prefix(usize::MAX)?.iter().map(sign).collect::<Result<Vec<_>>>()?;
                    !signs.contains(&Ordering::Less)
                }
                Operation::Terms | Operation::Other(_) => false,
                Operation::Quotient(_, divisor) => first(divisor)?.is_eq(),
                Operation::Composition(outer, inner) => {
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

impl<R: Ring> Series<R> {
    /// See [`Series::leaf_coefficients`].
    pub(crate) fn given_coefficients(&self) -> Vec<R::Element> {
        Scalar::copies(&self.erased().leaf_coefficients())
    }

    /// See [`Series::has_integral_parts`].
    pub(crate) fn is_made_integrally(
        &self,
        sign: &dyn Fn(&R::Element) -> Result<Ordering>,
    ) -> Result<bool> {
        self.erased().has_integral_parts(&|c| sign(c.get()))
    }
}
