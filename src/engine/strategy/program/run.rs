//! Feeding a program modulo a word with its inputs, and handing out its terms.
//!
//! A request reads each input exactly as far as the generators would. A reader that takes a few terms at a time is run ahead of,
//! but never past the known terms of an input that rests on a closure.

use super::ByProgram;
use super::compile::{Compiled, Input};
use super::foresight::is_foreseeable;
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::program::Machine;
use crate::algebra::ring::{Internal, Ring, Table};
use crate::budget;
use crate::engine::lazy::{Exclusive, Frame, Step};
use crate::engine::node::Stream;
use crate::engine::series::{DynSeries, Equations};
use crate::error::{Error, Result};
use crate::kernel::WordModulus;
use std::sync::Arc;

/// A request is small if it adds at most one term in so many.
const SMALL_SHARE: usize = 32;
/// Running ahead plans for this multiple of the terms.
const HORIZON: i64 = 3;
/// It pays over known terms if they go further by one term in so many.
const KNOWN_SHARE: i64 = 4;
/// A large request goes up to so many terms further, if that gives as many of each other unknown.
const SPARE_TERMS: i64 = 8;
/// Progress is reported from so many terms on.
const REPORTED_TERMS: usize = 4096;

/// The programs of the unknowns of one definition.
pub(crate) struct Runs(Exclusive<Vec<Run>>);

pub(super) struct Run {
    machine: Machine,
    inputs: Vec<Input>,
    /// The register of each unknown of the definition, if the program has it.
    unknowns: Vec<Option<usize>>,
    /// The places of the inputs that must not be read early, once they are found.
    unforeseeable: Option<Vec<usize>>,
    /// Whether it serves the only unknown, and holds no node that points to that. The chooser can then own it.
    is_alone: bool,
}

pub(super) enum Outcome {
    Step(Step),
    /// The generator must take the next step.
    Stuck,
    /// An input has failed where the next term needs it.
    Fault(Error),
}

impl Outcome {
    #[inline]
    pub fn into_step(self) -> Result<Option<Step>> {
        match self {
            Outcome::Step(step) => Ok(Some(step)),
            Outcome::Stuck => Ok(None),
            Outcome::Fault(error) => Err(error),
        }
    }
}

impl Runs {
    pub fn new() -> Runs {
        Runs(Exclusive::new(Vec::new()))
    }

    #[cfg(test)]
    pub(super) fn has_blocks(&self) -> bool {
        self.0.with(|runs| Ok(runs.iter().any(Run::has_blocks))).unwrap()
    }

    /// A step for one unknown, by its own program or by one that has it.
    #[inline]
    pub(super) fn advance(
        &self,
        strategy: &mut ByProgram,
        equations: &Equations,
        own: &Stream,
        target: usize,
        frame: &mut Frame,
    ) -> Result<Option<Step>> {
        let index = strategy.index;
        self.0.with(|runs| {
            if runs.iter().any(|run| run.deliver(index, own)) {
                return Ok(Some(Step::Done));
            }
            let is_own = |run: &Run| run.unknowns[index] == Some(0);
            let serves = |run: &mut Run| {
                is_own(run)
                    || strategy.may_borrow
                        && run.unknowns[index].is_some()
                        && run.unforeseeable().is_empty()
            };
            let place = runs.iter_mut().position(serves).unwrap_or(runs.len());
            if place == runs.len() {
                match strategy.compiled(equations).and_then(|all| Run::new(all, equations)) {
                    None => return Ok(None),
                    Some(run) if run.is_alone => {
                        strategy.run = Some(Box::new(run));
                        return Ok(Some(Step::Done));
                    }
                    Some(run) => runs.push(run),
                }
            }
            match runs[place].advance(index, own, target, frame) {
                // What stops another unknown need not stop this one.
                Outcome::Stuck | Outcome::Fault(_) if !is_own(&runs[place]) => {
                    (strategy.may_borrow, frame.mark, frame.obstacle) = (false, 0, None);
                    Ok(Some(Step::Done))
                }
                outcome => outcome.into_step(),
            }
        })
    }
}

impl Run {
    #[cold]
    fn new(
        Compiled { program, inputs, seeds, .. }: Compiled,
        equations: &Equations,
    ) -> Option<Run> {
        let m = WordModulus::new(u64::try_from(seeds[0].0.ring().characteristic()).ok()?);
        let register = |f: &DynSeries| {
            seeds.iter().find(|(g, _)| Arc::ptr_eq(f.stream(), g.stream())).map(|seed| seed.1)
        };
        let unknowns: Vec<_> =
            (0..).map_while(|index| equations.unknown(index)).map(register).collect();
        let terms = |(f, register): &(DynSeries, usize)| {
            let mut terms = Vec::new();
            add_words(f, usize::MAX, &mut terms);
            (*register, terms)
        };
        let mut machine = Machine::new(program, m, seeds.iter().map(terms).collect());
        let has_far_input = inputs.iter().any(|input| input.is_far);
        if has_far_input {
            machine.slow_down();
        }
        let is_alone = unknowns.len() == 1 && !has_far_input;
        Some(Run { machine, inputs, unknowns, unforeseeable: None, is_alone })
    }

    #[cfg(test)]
    pub fn has_blocks(&self) -> bool {
        self.machine.has_blocks()
    }

    /// Hands out the new terms of an unknown, and says whether there were any.
    #[inline]
    fn deliver(&self, index: usize, own: &Stream) -> bool {
        let terms = self.unknowns[index].and_then(|r| self.machine.terms(r).get(own.len()..));
        match (terms.unwrap_or_default(), own.ring.holds_words()) {
            ([], _) => return false,
            (&[term], true) => own.push(Scalar::new(term)),
            (terms, true) => own.extend(terms.to_vec()),
            (terms, false) => own.extend(scalars(&own.ring, terms)),
        }
        true
    }

    #[inline]
    fn unforeseeable(&mut self) -> &[usize] {
        let inputs = &self.inputs;
        self.unforeseeable.get_or_insert_with(|| {
            (0..inputs.len()).filter(|&place| !is_foreseeable(&inputs[place].series)).collect()
        })
    }

    /// The last stage that the known terms of an input suffice for.
    #[inline]
    fn reach(&self, Input { register, series, .. }: &Input) -> i64 {
        match series.stream() {
            memo if memo.covers(usize::MAX) => i64::MAX,
            memo => memo.len() as i64 - self.machine.program().lead(*register),
        }
    }

    /// The stage to go to, for a request that needs the given one.
    #[inline]
    fn goal(&mut self, needed: i64, is_small: bool) -> i64 {
        let program = self.machine.program();
        let lag = self.unknowns.iter().flatten().map(|&register| -program.lead(register)).max();
        let spare = lag.unwrap_or(0).clamp(0, SPARE_TERMS);
        if !is_small && spare == 0 {
            return needed;
        }
        self.unforeseeable();
        let places = self.unforeseeable.iter().flatten();
        let known = places.map(|&place| self.reach(&self.inputs[place])).min().unwrap_or(i64::MAX);
        if known < needed.saturating_add(needed / KNOWN_SHARE + 1) {
            needed
        } else if is_small {
            self.machine.stretch(needed, HORIZON * needed).end.clamp(needed, known)
        } else {
            (needed + spare).min(known)
        }
    }

    /// The mark of the frame is the number of terms to go to. It is lowered to where an input has failed.
    #[inline]
    pub fn advance(
        &mut self,
        index: usize,
        own: &Stream,
        target: usize,
        frame: &mut Frame,
    ) -> Outcome {
        let lead = self.machine.program().lead(self.unknowns[index].unwrap_or(0));
        // A stop may have come before the last terms were handed out.
        if self.deliver(index, own) {
            return Outcome::Step(Step::Done);
        }
        let needed = target.min(crate::limit::MOST) as i64 - lead;
        if frame.mark == 0 {
            let is_small = target - own.len() <= 1 + own.len() / SMALL_SHARE;
            let goal = self.goal(needed, is_small);
            frame.mark = (self.machine.reach(goal) + lead).max(1) as usize;
        }
        let (mut goal, reached) = (frame.mark as i64 - lead, own.len() as i64 - lead);
        if let Some(error) = frame.failure.take() {
            let Some(input) =
                self.inputs.iter().find(|input| !input.is_far && self.reach(input) < goal)
            else {
                return Outcome::Stuck;
            };
            // A rule has given all the terms before its fault. Any other series may have given none of them.
            let end = self.reach(input);
            let failed = if input.series.stream().is_by_rule() { end + 1 } else { goal };
            (goal, frame.obstacle) = (end, Some(Box::new((failed, error))));
        }
        if goal <= reached {
            // The first fault is found by bisection.
            let Some(obstacle) = frame.obstacle.take() else { return Outcome::Stuck };
            if obstacle.0 <= reached + 1 {
                return Outcome::Fault(obstacle.1);
            }
            (goal, frame.obstacle) =
                (reached.midpoint(obstacle.0).max(reached + 1), Some(obstacle));
        }
        frame.mark = (goal + lead) as usize;
        if self.is_alone && goal == needed && target == own.len() + 1 {
            for Input { register, series, .. } in &self.inputs {
                let length = self.machine.program().length(*register, goal);
                if let Err(error) = series.stream().call_rule_for(length, frame) {
                    return Outcome::Fault(error);
                }
                if series.lacking(length).is_some() {
                    break;
                }
            }
        }
        if let Some(wish) = self.supply(goal, false) {
            return Outcome::Step(wish);
        }
        let horizon = if goal > needed + SPARE_TERMS { HORIZON * needed } else { goal };
        let mut stretch =
            self.machine.stretch(goal.min(needed.max(self.machine.stage() + 1)), horizon);
        stretch.end = stretch.end.min(goal);
        if let Some(wish) = self.supply(stretch.end, true) {
            return Outcome::Step(wish);
        }
        if stretch.end < goal {
            self.machine.reserve(goal);
        }
        self.machine.run(stretch);
        self.deliver(index, own);
        if (REPORTED_TERMS..target).contains(&own.len()) {
            budget::report("solving the definition", own.len(), Some(target));
        }
        Outcome::Step(Step::Done)
    }

    /// Copies the terms that a stage needs of the near inputs or of the far ones, or wishes for them.
    #[inline]
    fn supply(&mut self, stage: i64, far: bool) -> Option<Step> {
        for Input { register, series, .. } in self.inputs.iter().filter(|input| input.is_far == far)
        {
            let length =
                self.machine.program().length(*register, stage).min(series.shape().support);
            if let Some(step) = series.lacking(length) {
                return Some(step.wish());
            }
            add_words(series, length, self.machine.input(*register));
        }
        None
    }
}

/// Extends a copy of the first terms of a series to this length, as far as they are known.
#[inline]
fn add_words(f: &DynSeries, length: usize, copy: &mut Vec<u64>) {
    let range = copy.len()..length.min(f.stream().len());
    if range.is_empty() {
        return;
    }
    if f.ring().holds_words() {
        f.stream().read().copy_to(range, copy);
    } else {
        copy.extend(range.filter_map(|n| f.ring().table(Internal).to_word(&f.known(n))));
    }
}

#[inline(never)]
fn scalars(ring: &Dynamic, words: &[u64]) -> Vec<Scalar> {
    words.iter().map(|&word| ring.integer(&word.into())).collect()
}
