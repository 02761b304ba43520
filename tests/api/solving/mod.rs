//! The fast ways to solve definitions and equations.

mod rearranged;
mod singular;
mod strategies;
