//! What the evaluator asks of a ring beyond its arithmetic, and the ring of constants that it keeps for itself.

pub mod analysis;
pub mod constants;
pub mod erased;
pub mod parameters;
pub mod readable;
pub mod reduction;
mod several;
pub mod table;
