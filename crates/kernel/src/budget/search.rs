//! Open-ended searches, and what to say when one ends without an answer.

use super::{SCOPE, poll, report};
use crate::error::{Error, Result, error};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Terms or digits that a search may inspect for each second it is allowed. Coefficients often
/// grow linearly, so time alone would not bound a search's memory.
const TERMS_PER_SECOND: f64 = 4096.0;

/// What a search is to settle, and what more time could do for it.
#[derive(Clone)]
pub(super) struct Question {
    subject: Arc<str>,
    outlook: &'static str,
}

/// What ended a search.
pub(super) enum Shortage {
    /// It has taken this time.
    Time(Duration),
    /// Its next round would overrun this time.
    Forecast(Duration),
    /// It may read only so many terms or digits.
    Terms(usize),
}

impl Question {
    pub fn unsettled(&self, shortage: Shortage, inspected: usize) -> Error {
        let Question { subject, outlook } = self;
        let reached = if inspected > 0 { format!(" at precision {inspected}") } else { "".into() };
        let cause = match shortage {
            Shortage::Time(time) => format!("of time ({} s){reached}", time.as_secs_f64()),
            Shortage::Forecast(time) => format!(
                "of time for a further round{reached}, which might not end within {} s,",
                time.as_secs_f64()
            ),
            Shortage::Terms(most) => {
                format!("of terms or digits (it allows {most}), and not of time,")
            }
        };
        error!(
            Budget,
            "undecided: the budget ran out {cause} without settling {subject}; {outlook}"
        )
    }
}

/// An open-ended search. While one is alive, [`poll`] enforces its deadline on this thread.
///
/// A `subject` completes the phrase "without settling ...".
pub struct Search {
    question: Question,
    outermost: bool,
    round_start: Instant,
}

impl Search {
    /// A search that would end with an answer, given the time.
    pub fn begin(subject: impl Into<Arc<str>>) -> Search {
        Search::new(subject.into(), "a larger budget may help")
    }

    /// A search on "whether ..." that ends only if the answer is no.
    pub fn to_refute(subject: impl Into<Arc<str>>) -> Search {
        Search::new(subject.into(), "if that is so, no budget can prove it")
    }

    /// A search on "whether ..." that ends only if the answer is yes.
    pub fn to_confirm(subject: impl Into<Arc<str>>) -> Search {
        Search::new(subject.into(), "if that is not so, no budget can disprove it")
    }

    fn new(subject: Arc<str>, outlook: &'static str) -> Search {
        let question = Question { subject, outlook };
        let now = Instant::now();
        let outermost = SCOPE.with_borrow_mut(|scope| {
            let outermost = scope.search.is_none();
            scope.search.get_or_insert_with(|| (now, question.clone()));
            outermost
        });
        Search { question, outermost, round_start: now }
    }

    /// Fails once the time is up or `inspected` terms are more than the budget allows.
    pub fn step(&self, inspected: usize) -> Result<()> {
        self.admit(inspected, Duration::ZERO)
    }

    /// Like [`Search::step`], before a round at twice the precision of the last. Such a round may
    /// take four times as long, so it is refused when that would overrun.
    pub fn round(&mut self, inspected: usize) -> Result<()> {
        let forecast = 4 * self.round_start.elapsed();
        self.round_start = Instant::now();
        self.admit(inspected, forecast)
    }

    fn admit(&self, inspected: usize, forecast: Duration) -> Result<()> {
        report("searching", inspected, None);
        let shortage = SCOPE.with_borrow(|scope| {
            let elapsed = scope.search.as_ref().map_or(Duration::ZERO, |(at, _)| at.elapsed());
            let time = scope.budget.time;
            let depth = (TERMS_PER_SECOND * time.as_secs_f64()).min(scope.budget.depth as f64);
            if elapsed > time {
                Some(Shortage::Time(time))
            } else if inspected as f64 > depth {
                Some(Shortage::Terms(depth as usize))
            } else {
                (elapsed + forecast > time).then_some(Shortage::Forecast(time))
            }
        });
        shortage.map_or_else(poll, |shortage| Err(self.question.unsettled(shortage, inspected)))
    }
}

impl Drop for Search {
    fn drop(&mut self) {
        if self.outermost {
            SCOPE.with_borrow_mut(|scope| scope.search = None);
        }
    }
}
