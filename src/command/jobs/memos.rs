//! The memos that a job keeps for a checkpoint.
//!
//! A job is built again from its text on each run, and hands over its lazy values as it makes them. Each group of values
//! has a *label*, which says what they are: within one job, two groups with the same label are equal. So a label never
//! rests on the order in which groups are made, nor on a budget. Checkpoints hold the labels, so they must not change.

use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::pid::Pid;
use crate::algebra::ring::Ring;
use crate::engine::padic::Adic;
use crate::engine::recipe::Live;
use crate::engine::series::{PuiseuxSeries, Series};
use crate::error::Result;
use std::fmt;
use std::sync::Arc;

/// Each stage of a large request is so many times as long as the last. With 2, values that start afresh would run ahead.
const STAGE_FACTOR: usize = 4;
/// No stage is shorter than this.
const SHORTEST_STAGE: usize = 16;

/// What holds the memos of a job from one run to the next.
pub trait Keeper: Send + Sync {
    /// Puts back what had been computed of some values, and keeps their memos from then on.
    fn keep(&self, label: &str, values: Vec<Live>) -> Result<()>;

    /// The element that was noted under this label, if any.
    fn recall(&self, label: &str, ring: &Dynamic) -> Result<Option<Scalar>>;

    fn note(&self, label: &str, ring: &Dynamic, value: &Scalar) -> Result<()>;
}

/// A job's way to its keeper. The default has none: it keeps nothing, and computes nothing.
#[derive(Clone, Default)]
pub struct Memos(pub Option<Arc<dyn Keeper>>);

impl fmt::Debug for Memos {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Memos")
    }
}

/// The label of the terms that a series with any exponents stores.
pub fn label_of(f: &PuiseuxSeries<Dynamic>) -> String {
    let (ring, first, steps) = (f.series().ring().name(), f.offset(), f.ramification());
    format!("series over {ring}, from the exponent {first} in steps of 1/{steps}")
}

impl Memos {
    pub fn are_kept(&self) -> bool {
        self.0.is_some()
    }

    pub fn keep_series(&self, label: &str, all: &[Series<Dynamic>]) -> Result<()> {
        let Some(keeper) = &self.0 else { return Ok(()) };
        keeper.keep(label, all.iter().cloned().map(Live::Series).collect())
    }

    pub fn keep_numbers<R: Pid>(&self, label: &str, all: &[Adic<R>]) -> Result<()> {
        let Some((keeper, first)) = self.0.as_ref().zip(all.first()) else { return Ok(()) };
        let ring = Dynamic::new(first.completion());
        let live = |a: &Adic<R>| Live::Element(ring.clone(), Scalar::new(a.clone()));
        keeper.keep(label, all.iter().map(live).collect())
    }

    /// An element that has no memo, and is kept once it has been computed.
    pub fn element(
        &self,
        label: &dyn Fn() -> String,
        ring: &Dynamic,
        compute: &dyn Fn() -> Result<Scalar>,
    ) -> Result<Scalar> {
        let Some(keeper) = &self.0 else { return compute() };
        let label = label();
        if let Some(value) = keeper.recall(&label, ring)? {
            return Ok(value);
        }
        let value = compute()?;
        keeper.note(&label, ring, &value)?;
        Ok(value)
    }

    /// Goes towards a request in growing stages, since many strategies put nothing in a memo until they end. The request
    /// itself is left to the caller, who meets any fault again there.
    pub fn approach(&self, known: usize, target: usize, reach: &dyn Fn(usize) -> Result<()>) {
        let shortest = SHORTEST_STAGE.max(known.saturating_mul(2));
        let stages: Vec<_> = std::iter::successors(Some(target), |n| Some(n / STAGE_FACTOR))
            .skip(1)
            .take_while(|&stage| self.are_kept() && stage >= shortest)
            .collect();
        let _ = stages.into_iter().rev().try_for_each(reach);
    }

    /// The same for the terms of a series. Whether a recurrence pays is judged by the whole request.
    pub fn approach_terms(&self, series: &Series<Dynamic>, terms: usize) {
        self.approach(series.stream().len(), terms, &|stage| {
            series.verify()?;
            series.prepare_for(terms)?;
            series.force(stage)
        });
    }

    /// The same for the digits of some values. `prepare` may compute them together first.
    pub fn approach_digits<R: Pid>(
        &self,
        values: &[Adic<R>],
        digits: i64,
        prepare: &dyn Fn(i64) -> Result<()>,
    ) {
        let [known, target] = [least_reach(values), digits].map(|n| n.try_into().unwrap_or(0));
        self.approach(known, target, &|stage| {
            prepare(stage as i64)?;
            refine(values, stage as i64)
        });
    }
}

/// The precision that all these values have without further work.
pub fn least_reach<R: Pid>(values: &[Adic<R>]) -> i64 {
    values.iter().map(Adic::reach).min().unwrap_or(i64::MAX)
}

/// Computes so many digits. The last value comes first, so that values computed together are computed once.
pub fn refine<R: Pid>(values: &[Adic<R>], digits: i64) -> Result<()> {
    values.iter().rev().try_for_each(|value| value.refined(digits).map(drop))
}
