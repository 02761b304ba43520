//! From a plan to a series.
//!
//! A [`Scope`](scope::Scope) walks the tree, and applies the operations of [`values`] at each node. An infinite sum, a
//! product or a continued fraction is built only once [`sums`](super::sums) has proved that it converges.
//!
//! The result is lazy, and the limits are checked before any memory is taken.

pub mod closed_forms;
pub mod completed;
mod continued_fractions;
mod convergent;
mod denominators;
pub mod detours;
mod dirichlet;
pub mod integral;
#[cfg(feature = "commands")]
pub mod lifting;
pub mod linear;
pub mod multiples;
mod partials;
pub mod ranges;
pub mod rings;
pub mod scope;
mod semantics;
pub mod values;
