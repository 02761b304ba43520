//! Many values at one precision: what makes series over a completion quasi-linear.
//!
//! A coefficient of a long product is a [sum](product::Coefficient) of a few entries of [blocks](block), each of which is one
//! product of polynomials over the base ring. A [sweep] brings a value and all the arithmetic under it to one working
//! precision. Neither changes an answer: each value has the digits that the rules for sums and products give it, term by term.

mod block;
mod min_plus;
mod product;
mod sweep;

pub(super) use block::Block;
pub(super) use product::{Coefficient, multiplier};
pub(super) use sweep::{Chain, Levels};
