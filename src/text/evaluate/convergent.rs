//! Infinite sums and products of numbers that converge in a completion.

use super::ranges::Body;
use super::semantics::Located;
use crate::algebra::dynamic::Scalar;
use crate::algebra::ring::Ring;
use crate::engine::series::captured_shape;
use crate::error::{Result, bail, error};
use crate::text::sums::valuation::{Fixed, Limit, Place};
use crate::text::syntax::function::Fold;
use num_bigint::BigInt;
use num_traits::Zero;

/// A bound is sought from each of these distances on. The terms before it are written out.
const SKIPPED_TERMS: [u32; 7] = [0, 1, 4, 16, 64, 256, 1024];

impl Body {
    fn element(&self, value: Located) -> Result<Scalar> {
        self.scope
            .semantics
            .element(value)?
            .ok_or_else(|| error!(Domain, "a number is expected, not a series"))
    }

    fn fixed(&self, node: usize) -> Result<Fixed> {
        let (value, ambient) = (self.scope.value(node)?, self.scope.semantics.ambient());
        if let Some(q) = value.as_number() {
            return Ok(Fixed::Number(q.clone()));
        }
        let Some(a) = self.scope.semantics.element(value)? else { return Ok(Fixed::Other) };
        let Some(field) = ambient.table().analysis() else { return Ok(Fixed::Other) };
        let (least, is_exact) = field.valuation(&a)?;
        Ok(Fixed::Adic {
            least,
            is_exact,
            less_one: field.valuation(&ambient.ring.sub(&a, &ambient.ring.one()))?.0,
        })
    }

    /// The value of a range from an index on, if its terms are numbers that are proved to tend to the neutral one.
    pub fn limit(&self, fold: Fold, first: &BigInt) -> Result<Option<Located>> {
        let ambient = self.scope.semantics.ambient();
        let (Some(field), Some(prime)) =
            (ambient.table().analysis(), ambient.table().prime_number())
        else {
            return Ok(None);
        };
        if !ambient.ring.characteristic().is_zero() || captured_shape().is_open() {
            return Ok(None);
        }
        let place =
            Place { ramification: field.valuation(&ambient.ring.integer(&prime))?.0, prime };
        for skipped in SKIPPED_TERMS {
            let (start, term) = (first + skipped, (&*self.scope.term.tree, self.root, self.index));
            let rise = match place.limit(term, fold, &start, &|node| self.fixed(node))? {
                Some(Limit::Converges(rise)) => rise,
                Some(Limit::Diverges) if fold == Fold::Product => bail!(
                    Domain,
                    "this product diverges in {}: its factors do not tend to 1",
                    ambient.ring.name()
                ),
                Some(Limit::Diverges) => bail!(
                    Domain,
                    "this sum diverges in {}: its terms do not tend to 0",
                    ambient.ring.name()
                ),
                None => continue,
            };
            let (body, sample) = (self.clone(), self.element(self.between(fold, &start, 1.0)?)?);
            let partial =
                move |digits| body.element(body.between(fold, &start, rise.terms_below(digits))?);
            let rest = self.scope.semantics.constant(field.limit(&sample, Box::new(partial)));
            return self
                .combine(fold.operator(), self.between(fold, first, skipped.into())?, rest)
                .map(Some);
        }
        Ok(None)
    }
}
