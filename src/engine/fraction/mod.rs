//! Polynomial and rational series as quotients of polynomials, derived from their operations.

mod derive;
mod parts;
mod size;

pub(crate) use derive::Derivation;
pub(crate) use size::Size;
