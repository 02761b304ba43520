//! A second way to the terms of a series, for when the first fails.

use crate::algebra::ring::Ring;
use crate::engine::lazy::{Frame, Step, call_back};
use crate::engine::node::{Origin, Shape, Stream};
use crate::engine::series::{DynSeries, Series};
use crate::engine::stepwise::{Copying, Generator};
use crate::error::{Error, Result};

/// Gives the series by the second way.
type Second = Box<dyn FnMut() -> Result<DynSeries> + Send>;

pub(crate) struct Detour {
    first: DynSeries,
    /// Whether the second way may get past a fault.
    applies: fn(&Error) -> bool,
    /// `None` once it has been taken.
    second: Option<Second>,
    /// Why the first way failed, and at which term.
    fault: Option<(Error, usize)>,
}

impl Detour {
    /// A step of the generator, which copies the terms of one way. After a fault it is made to copy the other.
    pub(super) fn advance(
        &mut self,
        copy: &mut Box<dyn Generator>,
        own: &Stream,
        target: usize,
        frame: &mut Frame,
    ) -> Result<Step> {
        let (step, failure) = (copy.advance(own, target, frame)?, frame.failure.take());
        let Some(error) = failure.filter(|_| !matches!(step, Step::Done)) else {
            return Ok(step.wish());
        };
        let known = own.len();
        match (&mut self.second, &self.fault) {
            (Some(second), _) if (self.applies)(&error) => {
                let agreeing = |other: DynSeries| {
                    other.verify()?;
                    Ok(other.agrees_to(&self.first, known)?.then_some(other))
                };
                match call_back(None, second).and_then(agreeing) {
                    Ok(Some(other)) => *copy = Box::new(Copying(other)),
                    Err(stop) if stop.is_undecided() => return Err(stop),
                    _ => return Err(error),
                }
                (self.second, self.fault) = (None, Some((error, known)));
                Ok(Step::Done)
            }
            // The first fault stands if the second way gets no further. A failed request may not show how far the first gets.
            (_, Some((first, at)))
                if !error.is_undecided()
                    && (*at == known || self.first.stream().force(known).is_ok()) =>
            {
                Err(first.clone())
            }
            _ => Err(error),
        }
    }
}

impl<R: Ring> Series<R> {
    /// The same series, until a read meets an error that `applies`. It then goes on by the second way, if that has the same
    /// terms so far.
    pub(crate) fn or_else(
        &self,
        applies: fn(&Error) -> bool,
        mut second: Box<dyn FnMut() -> Result<Series<R>> + Send>,
    ) -> Series<R> {
        with_detour(self.erased(), applies, Box::new(move || second().map(|f| f.erased()))).typed()
    }
}

fn with_detour(first: DynSeries, applies: fn(&Error) -> bool, second: Second) -> DynSeries {
    let shape = Shape { order: first.shape().order, ..first.shape().blurred() };
    let series = first.build(shape, Origin::Same(first.clone()));
    series.advise_new(|others| {
        others.detour = Some(Detour { first, applies, second: Some(second), fault: None })
    });
    series
}
