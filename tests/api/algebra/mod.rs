//! Rings, their elements, integers and polynomials.

mod approximants;
mod dirichlet;
mod elements;
mod integers;
mod polynomials;
pub mod rings;
mod roots;
