//! A series over a completion whose terms are computed together, so many at one precision.

use super::{Adic, Approximation};
use crate::algebra::pid::{Completion, Pid};
use crate::engine::lazy::{Exclusive, Trust};
use crate::engine::recipe::{Stamp, stamp};
use crate::engine::series::Series;
use crate::error::{ErrorKind, Result};
use std::sync::Arc;

/// What has been computed. It gives a term to a precision, or to all that the input supports.
pub(crate) type Batch<R> = Box<dyn Fn(usize, i64) -> Approximation<R> + Send>;

/// It computes so many terms to so many digits, which count from some valuation on.
type Compute<R> = Box<dyn Fn(usize, usize) -> Result<Batch<R>> + Send>;

/// How far the series is computed in one direction: its terms, or its digits.
#[derive(Clone, Copy, Default)]
struct Extent {
    /// The most that had been asked for when it was last computed.
    asked: usize,
    reached: usize,
    /// Whether that was only a little more than the time before.
    was_creeping: bool,
}

impl Extent {
    /// A request that creeps up a second time in a row is exceeded by half. Both directions do so at once, so that neither
    /// soon has the work repeated.
    fn next(self, asked: usize) -> Extent {
        let is_creeping = self.asked < asked && asked <= 2 * self.asked;
        let ahead =
            if is_creeping && self.was_creeping { asked + asked.div_ceil(2) } else { asked };
        let was_creeping = is_creeping || self.was_creeping && asked == self.asked;
        Extent { asked, reached: ahead.max(self.reached), was_creeping }
    }
}

struct Computed<R: Pid> {
    compute: Compute<R>,
    /// The most terms and digits that have been asked for.
    asked: [usize; 2],
    extents: [Extent; 2],
    batch: Option<Batch<R>>,
}

impl<R: Pid> Computed<R> {
    /// At least so many terms and digits. If running ahead fails, just those are computed.
    fn cover(&mut self, wanted: [usize; 2]) -> Result<&Batch<R>> {
        let asked = [0, 1].map(|i| self.asked[i].max(wanted[i]));
        if wanted.iter().zip(&self.extents).any(|(&wanted, extent)| wanted > extent.reached) {
            let mut extents = [0, 1].map(|i| self.extents[i].next(asked[i]));
            let ahead = extents.map(|extent| extent.reached);
            let batch = match (self.compute)(ahead[0], ahead[1]) {
                Err(error) if ahead != asked && error.kind() != ErrorKind::Cancelled => {
                    extents.iter_mut().for_each(|extent| extent.reached = extent.asked);
                    (self.compute)(asked[0], asked[1])?
                }
                batch => batch?,
            };
            (self.extents, self.batch) = (extents, Some(batch));
        }
        self.asked = asked;
        Ok(self.batch.as_ref().expect("a term and a digit were wanted"))
    }
}

impl<R: Pid> Completion<R> {
    /// The series whose first terms `compute(terms, digits)` gives modulo π^(digits - `shift`). It is asked for at least
    /// `least` terms.
    pub(crate) fn by_batches(
        &self,
        (least, shift): (usize, i64),
        trust: &Trust,
        call: Stamp,
        compute: Compute<R>,
    ) -> Series<Completion<R>> {
        let computed =
            Computed { compute, asked: [0; 2], extents: Default::default(), batch: None };
        let shared = Arc::new(Exclusive::new(computed));
        let (place, own, series) = (self.clone(), trust.clone(), call.clone());
        Series::from_fn(self.clone(), move |i| {
            let shared = Arc::clone(&shared);
            Adic::computed(&place, move |target| {
                let digits = (target + shift).max(1);
                shared.with(|computed| {
                    Ok(computed.cover([least.max(i + 1), digits as usize])?(i, digits - shift))
                })
            })
            .trusting(&own)
            .stamped(|| stamp!(Coefficient, &place, &series, i))
        })
        .trusting(trust)
        .stamped(call)
    }
}

/// A batch of terms that are at hand. Those after them are zero.
pub(crate) fn listed<R: Pid>(field: &Completion<R>, all: Vec<Approximation<R>>) -> Batch<R> {
    let field = field.clone();
    Box::new(move |i, precision| {
        all.get(i).map_or_else(
            || Approximation::zero(&field, precision),
            |term| term.canonical(precision),
        )
    })
}
