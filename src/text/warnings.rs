//! Notes on text that has two readings.

use super::Position;
use crate::error::error;

/// A long text may repeat one habit very often.
const MOST: usize = 8;

#[derive(Clone, Debug, Default)]
pub struct Warnings(Vec<String>);

impl Warnings {
    pub fn add(&mut self, warning: String) {
        if self.0.len() < MOST && !self.0.contains(&warning) {
            self.0.push(warning);
        }
    }

    pub fn at(&mut self, position: Position, warning: &str) {
        if self.0.len() < MOST {
            self.add(error!(Syntax, "{warning}").at(position).to_string());
        }
    }

    pub fn all(&self) -> &[String] {
        &self.0
    }
}
