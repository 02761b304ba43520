//! Notes on text that has two readings, and on words that may not be names.

use crate::error::{Error, brief, error};
use crate::text::Position;
use std::collections::BTreeMap;

/// A long text may repeat one habit very often.
const MOST: usize = 8;

#[derive(Clone, Debug, Default)]
pub struct Warnings {
    notes: Vec<String>,
    /// The words that are names only if they are declared, each with the error if it is not.
    refusals: BTreeMap<String, Error>,
    /// What they are about, if that is at hand.
    pub text: std::sync::Arc<str>,
    /// Whether an infinite product is followed by factors without its index, which it might take in.
    pub has_wider_reading: bool,
    /// Whether it is to take them in.
    pub reads_widely: bool,
}

impl Warnings {
    pub fn add(&mut self, warning: String) {
        if self.notes.len() < MOST && !self.notes.contains(&warning) {
            self.notes.push(warning);
        }
    }

    pub fn at(&mut self, position: Position, warning: &str) {
        if self.notes.len() < MOST {
            self.add(error!(Syntax, "{warning}").at(position).to_string());
        }
    }

    pub fn refuse(&mut self, name: &str, error: impl FnOnce() -> Error) {
        if !self.refusals.contains_key(name) {
            self.refusals.insert(name.into(), error());
        }
    }

    pub fn refusal(&self, name: &str) -> Option<&Error> {
        self.refusals.get(name)
    }

    /// That of the word which ends just before this position.
    pub fn refusal_before(&self, (line, column): Position) -> Option<&Error> {
        let ends_there = |(name, error): &(&String, &Error)| {
            error
                .position()
                .is_some_and(|start| (start.0, start.1 + name.chars().count()) == (line, column))
        };
        self.refusals.iter().find(ends_there).map(|(_, error)| error)
    }

    /// Takes in those of another text, each after words that say which.
    pub fn absorb(&mut self, other: Warnings, context: &str) {
        other.notes.iter().for_each(|note| self.add(format!("{context}, {note}")));
        for (name, error) in other.refusals {
            self.refuse(&name, || Error::new(error.kind(), format!("{context}, {error}")));
        }
    }

    /// The text between two positions.
    pub fn excerpt(&self, start: Position, end: Position) -> String {
        let line = self.text.lines().nth(start.0 - 1).filter(|_| start.0 == end.0);
        let text =
            line.map(|line| line.chars().take(end.1 - 1).skip(start.1 - 1).collect::<String>());
        text.map_or_else(
            || format!("what stands before column {}", end.1),
            |text| brief(text.trim()),
        )
    }

    pub fn all(&self) -> &[String] {
        &self.notes
    }
}
