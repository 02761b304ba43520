//! A series whose method is chosen when it is first read.

use super::premises::Started;
use super::{Series, Shape, need};
use crate::algebra::ring::Ring;
use crate::engine::lazy::{Frame, Step};
use crate::error::Result;
use std::sync::Arc;

impl<R: Ring> Series<R> {
    /// A series that `build` makes once it is first read. It may ask for operands before that.
    pub(crate) fn deferred(
        ring: R,
        shape: Shape,
        mut build: impl FnMut(&mut Frame) -> Result<std::result::Result<Series<R>, Step>>
        + Send
        + 'static,
    ) -> Series<R> {
        let (started, mut built) = (Started::default(), None::<Series<R>>);
        let start = Arc::clone(&started);
        let series = Series::generate(ring, shape, move |own, target, frame| {
            let series = match &built {
                Some(series) => series,
                None => match build(frame)? {
                    Ok(series) => built.insert(series),
                    Err(step) => return Ok(step),
                },
            };
            start.get_or_init(|| series.shape().premise.clone());
            need!(series, target);
            match target - own.len() {
                1 => own.push(series.known(target - 1)),
                _ => {
                    let mut terms: Vec<_> = series
                        .stream()
                        .read()
                        .iter()
                        .take(target)
                        .skip(own.len())
                        .cloned()
                        .collect();
                    terms.resize(target - own.len(), series.ring().zero());
                    own.take_over(own.len(), terms);
                }
            }
            Ok(Step::Done)
        });
        series.provided_it_starts(started)
    }
}
