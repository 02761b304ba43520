//! Rings, their elements, integers and polynomials.

mod elements;
mod integers;
mod polynomials;
pub mod rings;
mod roots;
