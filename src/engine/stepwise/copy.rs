//! The terms of another series, which may be built only when they are first read.

use super::{Generator, by, need};
use crate::engine::lazy::{Frame, Step};
use crate::engine::node::Stream;
use crate::engine::series::DynSeries;
use crate::error::Result;

/// Copies the terms of a series. Those that it has already come first, in case a later one fails.
pub(crate) struct Copying(pub DynSeries);

impl Generator for Copying {
    fn advance(&mut self, own: &Stream, target: usize, _: &mut Frame) -> Result<Step> {
        let (start, end) = (own.len(), self.0.stream().len().min(target));
        if end == start + 1 {
            own.push(self.0.known(start));
        } else if end > start {
            let terms = self.0.stream().read().part(start..end);
            own.take_over(start, terms);
        } else {
            need!(self.0, target);
            if self.0.stream().len() <= start {
                own.pad(target);
            }
        }
        Ok(Step::Done)
    }
}

/// The terms of a series that `build` makes once they are first read. It may ask for operands before that.
pub(crate) fn deferred(
    mut build: impl FnMut(&mut Frame) -> Result<std::result::Result<DynSeries, Step>> + Send + 'static,
) -> Box<dyn Generator> {
    let mut built = None;
    by(move |own, target, frame| {
        let copy = match &mut built {
            Some(copy) => copy,
            None => match build(frame)? {
                Ok(series) => built.insert(Copying(series)),
                Err(step) => return Ok(step),
            },
        };
        own.formula.get_or_init(|| copy.0.clone());
        own.started.get_or_init(|| copy.0.shape().premise.clone());
        need!(copy.0, target);
        copy.advance(own, target, frame)
    })
}

/// The terms of a formula that `write` builds from new nodes, once a strategy has left some terms to it. The formula is told
/// of those that the strategy finds.
pub(crate) fn written_on_demand(
    write: impl Fn() -> DynSeries + Send + 'static,
) -> Box<dyn Generator> {
    let mut written = None;
    by(move |own, target, frame| {
        let copy = written.get_or_insert_with(|| Copying(write()));
        copy.0.stream().catch_up_with(own)?;
        copy.advance(own, target, frame)
    })
}
