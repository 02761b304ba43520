//! From a statement to a [`Plan`](plan::Plan): what each name is, where each subterm lives, and in which order the
//! definitions are solved.
//!
//! Only the syntax and the names of the ring's constants decide, never a value.

mod dependence;
pub mod plan;
mod roots;
mod substitutions;
pub mod term;
