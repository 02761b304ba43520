//! Handing a large request to the ring's method for many terms. Later reads go on term by term from there.

use super::Series;
use crate::algebra::bulk::{self, Job, Operation};
use crate::algebra::ring::{Internal, Ring, Table};
use crate::engine::lazy::{Step, Stream};
use once_cell::sync::Lazy;

/// Makes the operands of a job, when it is first tried.
type Operands<R> = Box<dyn FnOnce() -> [Series<R>; 2] + Send>;

/// Remembers whether a ring's method has served a series so far.
#[derive(Default)]
pub(super) struct Attempts {
    has_failed: bool,
}

impl Attempts {
    #[inline]
    pub fn pays(&self, known: usize, target: usize) -> bool {
        !self.has_failed && bulk::pays(known, target)
    }

    /// Appends the terms of a job that are new, where its first is term `offset`. It says whether there were any.
    #[inline(never)]
    pub fn extend<R: Ring>(
        &mut self,
        own: &Stream<R::Element>,
        offset: usize,
        operation: Operation,
        operands: [(&Series<R>, usize); 2],
        count: usize,
    ) -> bool {
        let [(f, i), (g, j)] = operands;
        let terms = f.stream().read_with(g.stream(), |a, b| {
            let job = Job::new(operation, [&a[i.min(a.len())..], &b[j.min(b.len())..]], count);
            f.ring().table(Internal).at_once(&job).unwrap_or_default()
        });
        self.has_failed = terms.len() < count;
        let has_new = offset + terms.len() > own.len();
        own.take_over(offset, terms);
        has_new
    }
}

impl<R: Ring> Series<R> {
    /// The same new series, which is this operation on those operands.
    #[inline(never)]
    pub(super) fn or_at_once(self, operation: Operation, operands: Operands<R>) -> Series<R> {
        if self.shape().is_open() {
            return self;
        }
        let (operands, mut attempts, mut tried) = (Lazy::new(operands), Attempts::default(), 0);
        // Nothing else can hold the generator of a new series, so there is no wait to fail.
        let _ = self.stream().replace_generator(|mut plain| {
            Box::new(move |own, target, frame| {
                if target > tried && attempts.pays(own.len(), target) {
                    let ([f, g], mut count) = (&*operands, target);
                    if let Some(step) = f.lacking(target).or_else(|| g.lacking(target)) {
                        if frame.failure.take().is_none() {
                            return Ok(step.wish());
                        }
                        // The fault is met again in its place.
                        count = [f, g]
                            .iter()
                            .filter(|f| f.lacking(target).is_some())
                            .map(|f| f.stream().len())
                            .min()
                            .unwrap_or(0);
                    }
                    let has_new = count > own.len()
                        && attempts.extend(own, 0, operation, [(f, 0), (g, 0)], count);
                    tried = target;
                    if has_new {
                        return Ok(Step::Done);
                    }
                }
                plain(own, target, frame)
            })
        });
        self
    }

    /// The operands of a function of this series.
    pub(super) fn alone(&self) -> Operands<R> {
        let f = self.clone();
        Box::new(move || [f.clone(), f.int(0)])
    }
}
