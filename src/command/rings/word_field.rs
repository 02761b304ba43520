//! GF(p) for a prime that fits a word. It computes as Z/p does, and differs in its name and in the rings built on it.

use crate::algebra::field::FiniteField;
use crate::algebra::ring::{Internal, Ring, Table, Zmod};
use crate::error::Result;
use crate::text::Readable;
use num_bigint::BigInt;
use std::fmt;

#[derive(Clone, PartialEq)]
pub struct WordField {
    words: Zmod,
    tower: FiniteField,
}

impl WordField {
    /// The same field on words, if it is a prime field that fits.
    pub fn of(field: &FiniteField) -> Option<WordField> {
        let words = field.prime_field().words().filter(|_| field.degree() == 1)?;
        Some(WordField { words, tower: field.clone() })
    }

    /// The field as the foot of a tower.
    pub fn tower(&self) -> &FiniteField {
        &self.tower
    }

    /// Z/p.
    pub fn words(&self) -> &Zmod {
        &self.words
    }
}

impl fmt::Debug for WordField {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tower.fmt(f)
    }
}

/// Hands these methods on to Z/p.
macro_rules! as_for_words {
    ($($method:ident($($argument:ident: $type:ty),*) -> $result:ty;)+) => {$(
        #[inline]
        fn $method(&self, $($argument: $type),*) -> $result {
            self.words.$method($($argument),*)
        }
    )+};
}

impl Ring for WordField {
    type Element = u64;

    as_for_words! {
        integer(n: &BigInt) -> u64;
        int(n: i64) -> u64;
        canonical(a: u64) -> Result<u64>;
        zero() -> u64;
        one() -> u64;
        is_zero(a: &u64) -> bool;
        add(a: &u64, b: &u64) -> u64;
        sub(a: &u64, b: &u64) -> u64;
        neg(a: &u64) -> u64;
        mul(a: &u64, b: &u64) -> u64;
        divide(a: &u64, b: &u64) -> Option<u64>;
        characteristic() -> BigInt;
        root(a: &u64, n: u32) -> Option<u64>;
        try_root(a: &u64, n: u32) -> Result<Option<u64>>;
        is_finite() -> bool;
        bits(a: &u64) -> u64;
        format(a: &u64) -> String;
        convolve(a: &[u64], b: &[u64]) -> Vec<u64>;
        convolve_low(a: &[u64], b: &[u64], count: usize) -> Vec<u64>;
    }

    #[inline]
    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a u64, &'a u64)>) -> u64 {
        self.words.dot(pairs)
    }

    fn table(&self, _: Internal) -> &impl Table<u64> {
        self.words.table(Internal)
    }
}

impl Readable for WordField {}
