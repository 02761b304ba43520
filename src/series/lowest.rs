//! The search for the lowest term of a series.

use super::Series;
use crate::error::Result;
use crate::lazy::{Frame, Step};
use crate::ring::Ring;

/// The state of a search, which a generator can take up again after each operand it asks for.
pub(super) struct Lowest<R: Ring> {
    pub series: Series<R>,
    /// A lower bound for the valuation, exact once a term is found.
    pub order: usize,
}

pub(super) enum Found<E> {
    Wait(Step),
    Zero,
    Term(E),
}

impl<R: Ring> Lowest<R> {
    pub fn new(series: &Series<R>) -> Lowest<R> {
        Lowest { series: series.clone(), order: series.shape().order }
    }

    pub fn find(&mut self, frame: &mut Frame, subject: &str) -> Result<Found<R::Element>> {
        let (series, start) = (&self.series, self.series.shape().order);
        loop {
            self.order = series.skip_zeros(self.order);
            let bound = series.zero_bound();
            if bound < usize::MAX && self.order >= bound {
                return Ok(Found::Zero);
            }
            if self.order > start && bound == usize::MAX {
                frame.searching(subject).step(self.order - start)?;
            }
            if let Some(step) = series.lacking(self.order.saturating_add(1)) {
                return Ok(Found::Wait(step));
            }
            let term = series.known(self.order);
            if !series.ring().try_is_zero(&term)? {
                frame.search = None;
                return Ok(Found::Term(term));
            }
            self.order += 1;
        }
    }

    /// The valuation, for a caller that is no generator; `None` for zero.
    pub fn valuation(mut self, subject: &str) -> Result<Option<usize>> {
        let mut frame = Frame::first();
        loop {
            match self.find(&mut frame, subject)? {
                Found::Wait(step) => step.run()?,
                Found::Zero => return Ok(None),
                Found::Term(_) => return Ok(Some(self.order)),
            }
        }
    }
}
