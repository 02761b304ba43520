//! A series with a second way to its terms, for when the first fails.

use super::{Origin, Series, Shape};
use crate::algebra::ring::Ring;
use crate::engine::lazy::{Frame, Step, Stream, call_back};
use crate::error::{Error, Result};

/// The series by the second way.
pub(crate) type Detour<R> = Box<dyn FnMut() -> Result<Series<R>> + Send>;

struct Ways<R: Ring> {
    current: Series<R>,
    applies: fn(&Error) -> bool,
    detour: Option<Detour<R>>,
    /// Why the first way failed, and at which term.
    fault: Option<(Error, usize)>,
}

impl<R: Ring> Ways<R> {
    fn advance(
        &mut self,
        own: &Stream<R::Element>,
        target: usize,
        frame: &mut Frame,
    ) -> Result<Step> {
        let (start, end) = (own.len(), self.current.stream().len().min(target));
        if start < end || self.current.lacking(target).is_none() {
            let end = if start < end { end } else { target };
            frame.failure = None;
            own.extend((start..end).map(|n| self.current.known(n)).collect::<Vec<_>>());
            return Ok(Step::Done);
        }
        let Some(error) = frame.failure.take() else {
            return Ok(self.current.lacking(target).map_or(Step::Done, Step::wish));
        };
        match (&mut self.detour, &self.fault) {
            (Some(detour), _) if (self.applies)(&error) => {
                let other = call_back(None, detour).and_then(|other| {
                    Ok((
                        other.verify().and_then(|()| other.agrees_to(&self.current, start))?,
                        other,
                    ))
                });
                match other {
                    Ok((true, other)) => {
                        (self.current, self.detour, self.fault) =
                            (other, None, Some((error, start)))
                    }
                    Err(stop) if stop.is_undecided() => return Err(stop),
                    _ => return Err(error),
                }
                Ok(Step::Done)
            }
            // The first fault stands if the second way gets no further.
            (_, Some((first, at))) if *at == start && !error.is_undecided() => Err(first.clone()),
            _ => Err(error),
        }
    }
}

impl<R: Ring> Series<R> {
    /// The same series, until a read meets an error that `applies`. It then goes on by the detour, if that has
    /// the same terms so far.
    pub(crate) fn or_else(&self, applies: fn(&Error) -> bool, detour: Detour<R>) -> Series<R> {
        let mut ways = Ways { current: self.clone(), applies, detour: Some(detour), fault: None };
        let shape = Shape { order: self.shape().order, ..self.shape().blurred() };
        Series::generate(self.ring().clone(), shape, move |own, target, frame| {
            ways.advance(own, target, frame)
        })
        .known_as(Origin::Same(self.clone()))
    }
}
