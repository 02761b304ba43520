//! The root of a polynomial that is a perfect power.

use super::Poly;
use crate::algebra::ring::Ring;
use crate::engine::series::Series;
use crate::error::{ErrorKind, Result};

impl<R: Ring> Poly<R> {
    /// An `n`-th root of a nonzero polynomial. Over a domain, `None` means that there is none.
    pub(super) fn root(&self, n: u32) -> Result<Option<Poly<R>>> {
        if self.deg() == 0 {
            return Ok(self.ring.try_root(&self.leading(), n)?.map(|root| self.with(vec![root])));
        }
        if !self.deg().is_multiple_of(n as usize) {
            return Ok(None);
        }
        let characteristic = u32::try_from(self.ring.characteristic()).ok();
        let candidate = match characteristic.filter(|&p| p > 1 && n.is_multiple_of(p)) {
            Some(p) => self.by_frobenius(p)?.map_or(Ok(None), |root| root.root(n / p))?,
            None => {
                match Series::from(self.clone()).root(n).truncate(self.deg() / n as usize + 1) {
                    Err(error)
                        if matches!(error.kind(), ErrorKind::Domain | ErrorKind::NotDivisible) =>
                    {
                        None
                    }
                    root => Some(root?),
                }
            }
        };
        let Some(root) = candidate else { return Ok(None) };
        Ok((root.pow(n) - self).try_is_zero()?.then_some(root))
    }

    /// What the p-th root must be in characteristic p.
    fn by_frobenius(&self, p: u32) -> Result<Option<Poly<R>>> {
        let roots = self.coefficients.iter().step_by(p as usize).map(|c| self.ring.try_root(c, p));
        Ok(roots.collect::<Result<Option<_>>>()?.map(|roots| self.with(roots)))
    }
}
