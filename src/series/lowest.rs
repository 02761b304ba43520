//! The search for the lowest term of a series.

use super::Series;
use crate::error::{Error, ErrorKind, Result};
use crate::lazy::{Frame, Step};
use crate::ring::Ring;

/// After so many zeros, a description of the series is sought.
const PATIENCE: usize = 16;

/// The state of a search, which a generator can take up again after each operand it asks for.
pub(super) struct Lowest<R: Ring> {
    pub series: Series<R>,
    /// A lower bound for the valuation, exact once a term is found.
    pub order: usize,
    end: End,
    /// Why the term that was found could not be tested. It is a lazy value that depends on an unknown,
    /// and is taken not to be zero, since whatever is divided by it will fail otherwise.
    pub doubt: Option<Error>,
}

/// What is known of where the search ends.
#[derive(Clone, Copy, PartialEq)]
enum End {
    Unsought,
    /// The series is zero if it is zero below this index.
    At(usize),
    Unknown,
}

pub(super) enum Found<E> {
    Wait(Step),
    Zero,
    Term(E),
}

impl End {
    fn of<R: Ring>(series: &Series<R>) -> Result<End> {
        if series.is_written() {
            return Ok(End::At(series.shape().support));
        }
        Ok(series.fraction()?.map_or(End::Unknown, |fraction| End::At(fraction.numerator.len())))
    }
}

impl<R: Ring> Lowest<R> {
    pub fn new(series: &Series<R>) -> Lowest<R> {
        Lowest {
            series: series.clone(),
            order: series.shape().order,
            end: End::Unsought,
            doubt: None,
        }
    }

    pub fn find(&mut self, frame: &mut Frame, subject: &str) -> Result<Found<R::Element>> {
        let (series, start) = (&self.series, self.series.shape().order);
        loop {
            self.order = series.skip_zeros(self.order);
            if series.shape().is_zero_from(self.order) {
                return Ok(Found::Zero);
            }
            if self.end == End::Unsought && self.order - start >= PATIENCE {
                self.end = End::of(series)?;
            }
            match self.end {
                End::At(end) if self.order >= end => return Ok(Found::Zero),
                End::At(_) => {}
                End::Unsought if series.size().is_some() || self.order == start => {}
                _ => frame.searching(subject).step(self.order - start)?,
            }
            if let Some(step) = series.lacking(self.order.saturating_add(1)) {
                return Ok(Found::Wait(step));
            }
            let term = series.known(self.order);
            let is_zero = match series.ring().try_is_zero(&term) {
                Err(error) if error.kind() == ErrorKind::Circular && !frame.ahead => {
                    self.doubt = Some(error);
                    false
                }
                is_zero => is_zero?,
            };
            if !is_zero {
                frame.search = None;
                return Ok(Found::Term(term));
            }
            self.order += 1;
        }
    }

    /// The valuation, for a caller that is no generator; `None` for zero.
    pub fn valuation(&mut self, subject: &str) -> Result<Option<usize>> {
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
