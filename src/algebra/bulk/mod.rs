//! Many terms at once: the methods that need all of their operands, and so cannot serve a term at a time.
//!
//! Modulo a word they are recurrences for few terms, and Newton's iteration in blocks for many. Over Z and Q they run those
//! modulo many primes, unless a recurrence on the numerators is shorter.

mod columns;
mod denominators;
mod direct;
mod fractions;
mod operand;
mod packed;
mod powers;
mod recovery;
mod recurrence;
mod remainders;
mod sizes;
mod smooth;
#[cfg(test)]
mod tests;
mod words;

pub use fractions::{over_integers, over_rationals};
pub use operand::log_size;
pub use packed::Packed;
pub use recovery::Recovery;
pub use recurrence::follow;
pub use words::{modulo, reciprocals};
#[cfg(feature = "bindings")]
pub use {
    remainders::Basis,
    smooth::{Denominator, Factors, packed},
};

/// A request for fewer new terms than this, or than this share of all, goes term by term.
const LEAST_TERMS: usize = 6;
const LEAST_SHARE: usize = 8;

/// What is to be computed from two lists of coefficients, which are zero past their ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Quotient,
    Exp,
    Log,
    /// The root of the first list, which starts with the one entry of the second.
    Root(u32),
    /// The first list to a power above 2.
    Power(u64),
    /// The first at the second.
    Composition,
    Reversion,
}

/// A ring answers with up to `count` first terms. It gives fewer, or none, if it has no method or an operand is
/// outside the domain, and the caller then goes on term by term.
#[derive(Debug)]
pub struct Job<'a, E> {
    pub(crate) operation: Operation,
    pub(crate) operands: [&'a [E]; 2],
    pub(crate) count: usize,
}

impl<'a, E> Job<'a, E> {
    pub(crate) fn new(operation: Operation, operands: [&'a [E]; 2], count: usize) -> Job<'a, E> {
        Job { operation, operands: operands.map(|f| &f[..count.min(f.len())]), count }
    }

    /// The same job on other operands.
    pub(crate) fn on<'b, F>(&self, operands: &'b [Vec<F>; 2]) -> Job<'b, F> {
        Job::new(self.operation, [&operands[0], &operands[1]], self.count)
    }
}

/// Whether it pays to compute all the terms up to the target afresh.
#[inline]
pub fn pays(known: usize, target: usize) -> bool {
    target - known >= LEAST_TERMS.max(target / LEAST_SHARE)
}
