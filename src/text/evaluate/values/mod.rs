//! The values of subterms over one ring, and the operations on them.
//!
//! An operation sees its operands, and never the tree that they came from.

pub mod agreement;
pub mod algebra;
mod analysis;
pub mod calls;
pub mod constructions;
pub mod equations;
mod ideals;
pub mod partial;
mod powers;
pub mod reading;
mod recurrence;
mod residues;
mod singular;
pub mod sparse;
pub mod transcendental;
pub mod value;
pub mod vanishing;
