//! Lazy values: the graph of series and p-adic numbers, and all that is derived from it.
//!
//! A [`node`] is an operation, its operands and its memo. The terms come from the [`stepwise`] generator of the operation or
//! from a faster [`strategy`], on the stack of the scheduler in [`lazy`]. The [`fraction`], the equations ([`relation`]) and
//! the [`bounds`] of a series are derived from the operations on request. [`series`] and [`padic`] are the public handles.

pub(crate) mod bounds;
pub(crate) mod dirichlet;
mod explicit;
mod fraction;
pub(crate) mod graded;
mod implicit;
pub(crate) mod lazy;
mod lowest;
#[cfg(feature = "bindings")]
pub(crate) mod multimodular;
mod node;
pub(crate) mod padic;
pub(crate) mod recipe;
pub(crate) mod relation;
pub(crate) mod series;
mod stepwise;
mod strategy;
