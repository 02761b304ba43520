//! A bound on the work that goes into an equation.
//!
//! A unit is about one operation on a small coefficient. The count steers only whether an equation is
//! found, never what it is.

use crate::budget;
use crate::error::{Error, Result, bail, error};
use std::cell::Cell;

/// No single operation is larger than this, which bounds the memory.
const MOST_AT_ONCE: f64 = (1 << 26) as f64;
/// An equation may need those of its parts, so many levels deep.
const DEEPEST: usize = 24;

thread_local! {
    static DEPTH: Cell<usize> = const { Cell::new(0) };
}

#[derive(Debug)]
pub struct Allowance(Cell<f64>);

fn too_large() -> Error {
    error!(Undecided, "undecided: the equations of this series are too large to derive")
}

/// The error for a series that has no equation that can be derived.
pub fn unknown(reason: &str) -> Error {
    error!(Undecided, "undecided: no equation is known for this series, as {reason}")
}

impl Allowance {
    pub fn new(units: f64) -> Allowance {
        Allowance(Cell::new(units))
    }

    /// Leaves it to the budget of a search to end the work.
    pub fn unlimited() -> Allowance {
        Allowance::new(f64::INFINITY)
    }

    pub fn grant(&self, units: f64) {
        self.0.set(self.0.get() + units);
    }

    pub fn covers(&self, units: f64) -> bool {
        units <= self.0.get().min(MOST_AT_ONCE)
    }

    pub fn charge(&self, units: f64) -> Result<()> {
        if units > MOST_AT_ONCE {
            return Err(too_large());
        }
        self.0.set(self.0.get() - units);
        if self.is_spent() { Err(too_large()) } else { budget::poll() }
    }

    /// Whether a larger allowance might have done.
    pub fn is_spent(&self) -> bool {
        self.0.get() < 0.0
    }

    /// Fails if a count is over its cap.
    pub fn cap(count: usize, most: usize) -> Result<()> {
        if count > most { Err(too_large()) } else { Ok(()) }
    }
}

/// One level of derivations that call one another, which use the thread's stack.
pub struct Level(());

impl Level {
    pub fn enter() -> Result<Level> {
        if DEPTH.get() >= DEEPEST {
            bail!(Undecided, "undecided: this series is nested too deeply to derive its equation");
        }
        DEPTH.set(DEPTH.get() + 1);
        Ok(Level(()))
    }
}

impl Drop for Level {
    fn drop(&mut self) {
        DEPTH.set(DEPTH.get() - 1);
    }
}
