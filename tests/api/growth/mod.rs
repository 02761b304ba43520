//! Long loops, sums and compositions are regrouped. They give the terms and the faults of the operations as they were written.

mod fractions;
mod loops;
mod powers;
mod sums;
mod translation;

use crate::support::*;
use proptest::prelude::*;
use seriatim::{ErrorKind, Ring, Series};

/// A large prime, a small one, and moduli with zero divisors.
fn modulus() -> impl Strategy<Value = u64> {
    prop::sample::select(vec![998_244_353, 998_244_353, 7, 2, 36, 1 << 40])
}

/// The terms c x^k of a short polynomial.
fn few_terms() -> impl Strategy<Value = Vec<(i64, usize)>> {
    let exponent = prop_oneof![3 => 1..4usize, 1 => 1..150usize];
    prop::collection::vec((-3..4i64, exponent), 0..3)
}

fn starting_with<R: Ring>(ring: &R, constant: i64, terms: &[(i64, usize)]) -> Series<R> {
    let monomial = |c: i64, k| Series::from_integers(ring.clone(), [c]).shift(k);
    terms.iter().fold(monomial(constant, 0), |sum, &(c, k)| sum + monomial(c, k))
}

/// The series itself, or a copy of which nothing is known, and which therefore is never regrouped.
fn shown<R: Ring>(is_hidden: bool, f: Series<R>) -> Series<R> {
    if is_hidden { opaque(&f) } else { f }
}

/// The terms up to the first fault, after requests for these many.
fn outcome<R: Ring>(
    f: &Series<R>,
    requests: &[usize],
    count: usize,
) -> Vec<Result<String, ErrorKind>> {
    requests.iter().for_each(|&n| drop(f.coefficients(n)));
    f.iter()
        .take(count)
        .map(|c| c.map(|c| f.ring().format(&c)).map_err(|error| error.kind()))
        .collect()
}

fn requests() -> impl Strategy<Value = Vec<usize>> {
    prop::collection::vec(1..200usize, 0..3)
}
