//! Notes on text that has two readings.

use super::Position;
use crate::error::{brief, error};

/// A long text may repeat one habit very often.
const MOST: usize = 8;

#[derive(Clone, Debug, Default)]
pub struct Warnings {
    notes: Vec<String>,
    /// What they are about, if that is at hand.
    pub text: std::sync::Arc<str>,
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
