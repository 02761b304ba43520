//! The lines of a batch in a checkpoint: the answers of those that are done, and the memos of those that take long.

use super::groups::Groups;
use super::record::{Answer, Line};
use super::{Common, WRONG};
use crate::Result;
use crate::command::Request;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A line that is answered sooner than this keeps only its answer. Its memos would cost more than they save.
const QUICK: Duration = Duration::from_millis(50);

/// The answer to one line.
pub struct Outcome {
    /// The object to print, less the field `line`.
    pub json: String,
    pub status: u8,
    /// Whether a larger budget or limit would add nothing to it.
    pub is_firm: bool,
}

#[derive(Clone)]
struct Entry {
    text: String,
    answers: Vec<Answer>,
    memos: Option<Arc<Groups>>,
}

pub struct Ledger {
    /// By how many inputs come before each.
    entries: Mutex<BTreeMap<usize, Entry>>,
    /// Those of this run; see [`Answer`].
    question: String,
    effort: String,
    timeout: Option<Duration>,
}

impl Ledger {
    pub(super) fn new(lines: Vec<Line>, request: &Request, common: &Common) -> Ledger {
        let entry = |Line { place, text, answers, snapshots }| {
            let memos = Some(snapshots).filter(|all| !all.is_empty()).map(Groups::new);
            (place, Entry { text, answers, memos })
        };
        Ledger {
            entries: Mutex::new(lines.into_iter().map(entry).collect()),
            question: request.question(),
            effort: common.effort(),
            timeout: common.timeout,
        }
    }

    fn entries(&self) -> MutexGuard<'_, BTreeMap<usize, Entry>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The lines as they stand. The batch may go on meanwhile.
    pub(super) fn lines(&self) -> Result<Vec<Line>> {
        let entries = self.entries().clone();
        let line = |(place, Entry { text, answers, memos }): (_, Entry)| {
            Ok(Line {
                place,
                text,
                answers,
                snapshots: memos.as_deref().map_or(Ok(Vec::new()), Groups::snapshots)?,
            })
        };
        entries.into_iter().map(line).collect()
    }

    /// No input from this place on has an entry.
    pub fn end(&self) -> usize {
        self.entries().last_key_value().map_or(0, |(place, _)| place.saturating_add(1))
    }

    /// Whether this text may stand at this place. A line that was wrong may be corrected.
    pub fn admits(&self, place: usize, text: Option<&str>) -> bool {
        self.entries().get(&place).is_none_or(|Entry { text: old, answers, .. }| {
            let was_wrong = answers.iter().all(|answer| answer.status == WRONG);
            text == Some(old) || was_wrong && !answers.is_empty()
        })
    }

    /// The answer that is recorded for a line. If there is none, it is computed from the memos of the line, and recorded.
    pub fn answer(
        &self,
        place: usize,
        text: &str,
        compute: &dyn Fn(Arc<Groups>) -> Outcome,
    ) -> Outcome {
        let is_asked = |answer: &Answer| answer.question == self.question;
        let holds = |answer: &&Answer| answer.effort.is_empty() || answer.effort == self.effort;
        let (memos, had_memos) = {
            let mut entries = self.entries();
            let blank = || Entry { text: text.into(), answers: Vec::new(), memos: None };
            let entry = entries.entry(place).or_insert_with(blank);
            if entry.text != text {
                *entry = blank();
            }
            if let Some(answer) = entry.answers.iter().find(|answer| is_asked(answer)).filter(holds)
            {
                let is_firm = answer.effort.is_empty();
                return Outcome { json: answer.json.clone(), status: answer.status, is_firm };
            }
            let had_memos = entry.memos.is_some();
            (entry.memos.get_or_insert_with(|| Groups::new(Vec::new())).clone(), had_memos)
        };
        let start = Instant::now();
        let outcome = compute(memos.clone());
        let time = start.elapsed();
        // A line that ran out of time is not done.
        let is_done = outcome.is_firm || self.timeout.is_none_or(|timeout| time < timeout);
        // Snapshots take far less memory than the values. If they cannot be made, the next write says so.
        let memos = (had_memos || !is_done || time >= QUICK)
            .then(|| memos.snapshots().map_or(memos.clone(), Groups::new));
        let answer = is_done.then(|| Answer {
            question: self.question.clone(),
            effort: if outcome.is_firm { String::new() } else { self.effort.clone() },
            status: outcome.status,
            json: outcome.json.clone(),
        });
        if let Some(entry) = self.entries().get_mut(&place) {
            entry.answers.retain(|old| answer.is_none() || !is_asked(old));
            entry.answers.extend(answer);
            entry.memos = memos;
        }
        outcome
    }
}
