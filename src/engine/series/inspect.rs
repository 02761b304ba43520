//! Looking through the first terms for one that refutes what is taken on trust.

use super::{DynSeries, Series};
use crate::algebra::ring::Ring;
use crate::budget::Search;
use crate::error::{ErrorKind, Result};

/// So many terms are read whatever the budget.
const FREE_TERMS: usize = 64;
/// No more are read, as even a zero may take some hundred bytes.
const MOST_TERMS: usize = 1 << 18;

/// Fails if the coefficient of this index refutes a claim.
pub(crate) type Test<'a, R> = &'a dyn Fn(usize, &<R as Ring>::Element) -> Result<()>;

impl<R: Ring> Series<R> {
    /// The same series, in which a given term may first show at this index.
    pub(crate) fn given_up_to(self, index: usize) -> Series<R> {
        if self.shape().given > index {
            return self;
        }
        self.into_erased().changed(|node| node.shape.given = index.saturating_add(1)).typed()
    }

    /// Tests the first `count` coefficients, or those before an O() term. If the budget ends that, it
    /// returns the first index that was not reached.
    pub(crate) fn inspect(&self, count: usize, test: Test<'_, R>) -> Result<Option<usize>> {
        self.erased().inspect_in_stages(count, &|n| test(n, &self.known(n)))
    }
}

impl DynSeries {
    fn inspect_in_stages(
        &self,
        count: usize,
        test: &dyn Fn(usize) -> Result<()>,
    ) -> Result<Option<usize>> {
        let (count, mut done, mut search) = (count.min(self.shape().support), 0, None);
        // In stages, as the coefficients after a fault may be huge.
        while done < count {
            let next = count.min(1.max(2 * done));
            let mut stage = || {
                if next > FREE_TERMS {
                    search
                        .get_or_insert_with(|| Search::begin("whether the given terms fit"))
                        .round(0)?;
                }
                let known = self.known_terms(next)?;
                (done..known).try_for_each(test).map(|()| known)
            };
            match (next <= MOST_TERMS).then(&mut stage) {
                Some(Ok(known)) if known < next => break,
                Some(Ok(known)) => done = known,
                Some(Err(error)) if error.kind() != ErrorKind::Budget || next <= FREE_TERMS => {
                    return Err(error);
                }
                _ => return Ok(Some(done)),
            }
        }
        Ok(None)
    }
}
