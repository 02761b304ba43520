//! `expand`.

use super::Task;
use crate::command::datum::{Datum, Entries, Sequence};
use crate::command::report::{End, Formula};
use crate::command::rings::Printable;
use crate::error::{Result, bail};
use crate::ring::Ring;
use crate::series::Series;
use crate::text::reading::Extent;
use std::sync::{Mutex, PoisonError};

/// The first coefficients of a series, which stay in its memo.
pub struct Terms<R: Ring> {
    series: Series<R>,
    count: usize,
    /// What a stream may take, and has taken; `None` if the coefficients are computed already.
    room: Option<(u64, Mutex<Taken>)>,
}

#[derive(Default)]
struct Taken {
    terms: usize,
    bits: u64,
}

impl<R: Printable> Terms<R> {
    pub fn computed(series: &Series<R>, count: usize) -> Sequence {
        Sequence::new(Terms { series: series.clone(), count, room: None })
    }
}

impl<R: Printable> Entries for Terms<R> {
    fn ready(&self, wanted: usize) -> Result<usize> {
        let (wanted, series) = (wanted.min(self.count), &self.series);
        let Some((limit, taken)) = &self.room else { return Ok(wanted) };
        let mut taken = taken.lock().unwrap_or_else(PoisonError::into_inner);
        if wanted > taken.terms && taken.bits > *limit {
            bail!(
                Limit,
                "the {} terms so far fill the limit of {limit} bits; raise --max-size to go on",
                taken.terms
            );
        }
        series.force(wanted)?;
        let memo = series.stream().read();
        let new = memo.iter().take(wanted).skip(taken.terms);
        taken.bits += new.map(|c| series.ring().bits(c) + 8 * size_of_val(c) as u64).sum::<u64>();
        taken.terms = taken.terms.max(wanted);
        Ok(wanted)
    }
    fn is_streamed(&self) -> bool {
        self.room.is_some()
    }
    fn datum(&self, index: usize) -> Datum {
        self.series.ring().datum(&self.series.known(index))
    }
    fn text(&self, index: usize, _: bool) -> String {
        self.series.ring().format(&self.series.known(index))
    }
}

impl Task<'_> {
    pub(super) fn expand<R: Printable>(&mut self, ring: &R) -> Result<()> {
        let series = self.input.expression.read(ring, Extent::Start)?.series;
        self.name_variable(self.input.expression.variable(ring)?);
        series.force(self.terms().min(1))?;
        if self.request.terms.is_some() {
            self.admit_growth(&series, "the series", "ask for fewer")?;
        }
        let coefficients = if self.request.streaming || self.request.terms.is_none() {
            let room = Some((self.request.limits.size, Mutex::default()));
            Sequence::new(Terms { series, count: self.terms(), room })
        } else {
            Terms::computed(&series, self.compute(&series)?)
        };
        self.over(ring);
        self.report.formula("f", Formula::sum(&coefficients, End::Unknown), String::new());
        self.report.add("coefficients", Datum::Sequence(coefficients));
        self.report.because(|| {
            format!(
                "Each coefficient is computed exactly in {}, from earlier ones only.",
                ring.name()
            )
        });
        Ok(())
    }
}
