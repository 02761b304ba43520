//! A series over Z or Q as a [`Circuit`], which any process can compute modulo a prime, with a [`Bound`] on its terms.
//!
//! [`extract`] writes the graph down as steps, and [`implicit`] turns equations into recursions. [`lengths`] proves that each
//! term depends only on earlier ones, and finds how far each step is read. [`image`] builds the steps again over Z/p.
//! `docs/precision.md` has the proofs.

mod bound;
mod circuit;
mod draft;
mod extract;
mod image;
mod implicit;
mod lengths;

pub(crate) use bound::{Bound, Denominators};
pub(crate) use circuit::Circuit;
pub(crate) use lengths::Measured;

use crate::engine::series::DynSeries;
use crate::error::{Error, Result, error};

/// Sums are first written out for so many terms more than are asked for.
const SPARE_TERMS: usize = 8;
/// They are written out at most so many times.
const MOST_ATTEMPTS: usize = 8;

fn no_method(reason: &str) -> Error {
    error!(Undecided, "undecided: the series cannot be computed modulo primes, since {reason}")
}

/// The circuit for so many terms of a series whose premises hold.
pub(crate) fn circuit_of(f: &DynSeries, count: usize) -> Result<Measured> {
    let mut reach = count;
    for _ in 0..MOST_ATTEMPTS {
        reach = reach.saturating_add(SPARE_TERMS);
        let (draft, root) = extract::steps_of(f, reach)?;
        let lengths = lengths::of(&draft, root, count)?;
        match lengths::of_longest_sum(&draft, &lengths) {
            longest if longest <= reach => return Measured::new(draft, root, lengths),
            longest => reach = longest,
        }
    }
    Err(no_method("its sums are read ever further"))
}
