//! The search for the lowest term of a series.

use crate::algebra::dynamic::Scalar;
use crate::algebra::ring::Ring;
use crate::budget;
use crate::budget::Search;
use crate::engine::lazy::{Frame, Step};
use crate::engine::relation::{Allowance, unless_stopped};
use crate::engine::series::DynSeries;
use crate::error::{Error, ErrorKind, Result};

/// A description of the series is sought after so many zeros, and whenever their number has grown
/// fourfold. Its degree may be this multiple of that number, so that it costs little more than they did.
const PATIENCE: usize = 16;
const DEGREE_PER_ZERO: f64 = 16.0;
/// The work on an equation may be this multiple of the square of that number.
const WORK_PER_ZERO: f64 = 1024.0;

/// The state of a search, which a generator can take up again after each operand it asks for.
pub(crate) struct Lowest {
    pub series: DynSeries,
    /// A lower bound for the valuation, exact once a term is found.
    pub order: usize,
    /// An index such that the series is zero if it is zero below that.
    end: Option<usize>,
    /// The number of zeros after which `end` is next sought.
    patience: usize,
    /// Why the term that was found could not be tested. It is a lazy value that depends on an unknown,
    /// and is taken not to be zero, since whatever is divided by it will fail otherwise.
    pub doubt: Option<Error>,
}

pub(crate) enum Found {
    Wait(Step),
    Zero,
    Term(Scalar),
}

fn end_of(series: &DynSeries, zeros: usize) -> Result<Option<usize>> {
    if series.is_written() {
        return Ok(Some(series.shape().support));
    }
    // A series that does not fit is tried once, as its search may run out of budget.
    let degree = if series.fits() { DEGREE_PER_ZERO * zeros as f64 } else { f64::INFINITY };
    let fraction = series.fraction_within(degree)?;
    Ok(fraction.map(|fraction| fraction.numerator.len()))
}

impl Lowest {
    pub fn new(series: &DynSeries) -> Lowest {
        Lowest {
            series: series.clone(),
            order: series.shape().order,
            end: None,
            patience: PATIENCE,
            doubt: None,
        }
    }

    /// The same as [`end_of`], from the equation of a series that is not rational.
    #[inline(never)]
    fn end_by_equation(
        &self,
        zeros: usize,
        frame: &mut Frame,
        subject: &str,
    ) -> Result<Option<usize>> {
        let Ok(describer) = self.series.describer() else { return Ok(None) };
        frame.searching(subject);
        let allowance = Allowance::new(WORK_PER_ZERO * (zeros as f64).powi(2));
        match unless_stopped(budget::stoppable(|| describer.lowest_term(&self.series, &allowance)))?
        {
            Some(None) => return Ok(Some(0)),
            Some(Some((order, term))) => {
                if order > 2 * self.order {
                    self.series
                        .stream()
                        .advise(|chooser| chooser.others().lowest_term = Some((order, term)))?;
                }
                return Ok(Some(order + 1));
            }
            None if allowance.is_spent() && self.patience == PATIENCE => {
                // More time may yet give a proof.
                frame.search = None;
                frame.search = Some(Box::new(Search::begin(subject)));
            }
            None => {}
        }
        Ok(None)
    }

    pub fn find(&mut self, frame: &mut Frame, subject: &str) -> Result<Found> {
        let (series, start) = (&self.series, self.series.shape().order);
        loop {
            self.order = series.skip_zeros(self.order);
            if series.shape().is_zero_from(self.order) {
                return Ok(Found::Zero);
            }
            let zeros = self.order - start;
            if self.end.is_none() && zeros >= self.patience {
                self.end = match series.size() {
                    Some(_) => end_of(series, zeros)?,
                    None => self.end_by_equation(zeros, frame, subject)?,
                };
                self.patience = zeros.saturating_mul(4);
                frame.search.take_if(|_| self.end.is_some());
            }
            match self.end {
                Some(end) if self.order >= end => return Ok(Found::Zero),
                Some(_) => {}
                None if zeros == 0
                    || series.fits()
                    || series.size().is_some() && zeros < PATIENCE => {}
                None => frame.searching(subject).step(zeros)?,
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
