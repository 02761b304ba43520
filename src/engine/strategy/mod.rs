//! The one place where a way to the terms is chosen for a request.
//!
//! Every node has a [stepwise generator](super::stepwise), which can go on from wherever the memo ends. The strategies here are
//! faster for some requests. One may give fewer terms than were asked for, or none. The generator then takes over, and so it
//! meets any fault in its place.

use crate::algebra::dynamic::Scalar;
use crate::engine::lazy::{Frame, Step};
use crate::engine::node::Stream;
use crate::engine::stepwise::Generator;
use crate::error::Result;

mod at_once;
mod detour;
mod program;
mod recurrence;
mod regrouping;

pub(crate) use at_once::AtOnce;
pub(crate) use detour::Detour;
pub(crate) use program::{ByProgram, Runs};
pub(crate) use recurrence::ByRecurrence;
pub(crate) use regrouping::Regrouping;

/// The ways to the terms of one node.
pub(crate) struct Chooser {
    stepwise: Box<dyn Generator>,
    /// `None` for most nodes.
    others: Option<Box<Others>>,
}

/// The ways that are not stepwise, in the order of preference.
#[derive(Default)]
pub(crate) struct Others {
    /// So many zeros and then this term, as the equation of the series proves. Its operands may take far longer to show it.
    pub lowest_term: Option<(usize, Scalar)>,
    pub recurrence: Option<ByRecurrence>,
    pub regrouping: Option<Box<Regrouping>>,
    pub at_once: Option<AtOnce>,
    pub program: Option<ByProgram>,
    /// What replaces the generator if that fails.
    pub detour: Option<Detour>,
}

impl Chooser {
    pub fn new(stepwise: Box<dyn Generator>, at_once: Option<AtOnce>) -> Chooser {
        let others = at_once.is_some().then(|| Box::new(Others { at_once, ..Others::default() }));
        Chooser { stepwise, others }
    }

    pub fn generator(&mut self) -> &mut dyn Generator {
        &mut *self.stepwise
    }

    #[cfg(feature = "save")]
    pub fn replace_generator(
        &mut self,
        wrap: impl FnOnce(Box<dyn Generator>) -> Box<dyn Generator>,
    ) {
        let idle = crate::engine::stepwise::by(|_, _, _| Ok(Step::Done));
        self.stepwise = wrap(std::mem::replace(&mut self.stepwise, idle));
    }

    pub fn others(&mut self) -> &mut Others {
        self.others.get_or_insert_default()
    }

    /// Appends at least one term on the way to `target`, or asks for an operand.
    #[inline]
    pub fn advance(&mut self, own: &Stream, target: usize, frame: &mut Frame) -> Result<Step> {
        match &mut self.others {
            None => self.stepwise.advance(own, target, frame),
            Some(others) => others.choose(&mut self.stepwise, own, target, frame),
        }
    }
}

impl Others {
    fn choose(
        &mut self,
        stepwise: &mut Box<dyn Generator>,
        own: &Stream,
        mut target: usize,
        frame: &mut Frame,
    ) -> Result<Step> {
        if let Some((order, term)) =
            self.lowest_term.as_ref().filter(|(order, _)| own.len() <= *order)
        {
            own.pad(*order);
            own.push(term.clone());
            return Ok(Step::Done);
        }
        if let Some(recurrence) =
            self.recurrence.as_mut().filter(|recurrence| recurrence.reaches(own.len()))
        {
            if !recurrence.is_stuck_at(own.len()) {
                return recurrence.advance(own, target);
            }
            target = own.len() + 1;
        }
        if let Some(regrouping) = &mut self.regrouping
            && let Some(step) = regrouping.attempt(own, target, frame)?
        {
            return Ok(step);
        }
        if let Some(at_once) = &mut self.at_once
            && let Some(step) = at_once.attempt(own, target, frame)
        {
            return Ok(step);
        }
        if let Some(program) = &mut self.program
            && let Some(step) = program.attempt(own, target, frame)?
        {
            return Ok(step);
        }
        match &mut self.detour {
            Some(detour) => detour.advance(stepwise, own, target, frame),
            None => stepwise.advance(own, target, frame),
        }
    }
}
