//! Integers, texts and lazy values as a row of bytes: what rings, elements and memos are written in.

use super::format::{Bytes, damaged};
use crate::budget;
use crate::engine::recipe::Made;
use crate::error::Result;
use num_bigint::{BigInt, BigUint, Sign};
use num_traits::ToPrimitive;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// What the rows of one file share.
#[derive(Default)]
pub struct Shared {
    /// The place of each large magnitude in the list of the file. So a term that two memos have is stored once.
    integers: HashMap<Vec<u8>, usize>,
    /// The addresses of the lifts that have been written.
    lifts: HashSet<usize>,
}

impl Shared {
    pub fn into_integers(self) -> Vec<Bytes> {
        let mut list = vec![Bytes::default(); self.integers.len()];
        self.integers.into_iter().for_each(|(bytes, place)| list[place] = Bytes(bytes));
        list
    }
}

/// A row that is being written.
pub struct Writer<'a> {
    shared: &'a mut Shared,
    bytes: Vec<u8>,
    lazy: Vec<Arc<dyn Made>>,
}

impl<'a> Writer<'a> {
    pub fn new(shared: &'a mut Shared) -> Writer<'a> {
        Writer { shared, bytes: Vec::new(), lazy: Vec::new() }
    }

    /// The row, and the lazy values that it has met.
    pub fn finish(self) -> (Bytes, Vec<Arc<dyn Made>>) {
        (Bytes(self.bytes), self.lazy)
    }

    /// Seven bits to a byte, from the least significant on.
    fn natural(&mut self, mut n: u128) {
        while n >= 0x80 {
            self.bytes.push(n as u8 | 0x80);
            n >>= 7;
        }
        self.bytes.push(n as u8);
    }

    pub fn count(&mut self, n: usize) {
        self.natural(n as u128);
    }

    pub fn flag(&mut self, flag: bool) {
        self.natural(flag.into());
    }

    /// The same as [`Writer::integer`].
    #[inline]
    pub fn word(&mut self, n: u64) {
        self.natural(u128::from(n) << 2);
    }

    /// Four times the magnitude, plus two if it is negative. A large magnitude is replaced by its place, and one is added.
    pub fn integer(&mut self, n: &BigInt) {
        let sign = u128::from(n.sign() == Sign::Minus) << 1;
        if let Some(word) = n.magnitude().to_u64() {
            return self.natural(u128::from(word) << 2 | sign);
        }
        budget::spend(n.iter_u64_digits().len());
        let mut bytes: Vec<u8> = n.iter_u64_digits().flat_map(u64::to_le_bytes).collect();
        bytes.truncate(n.bits().div_ceil(8) as usize);
        let next = self.shared.integers.len();
        let place = *self.shared.integers.entry(bytes).or_insert(next);
        self.natural((place as u128) << 2 | sign | 1);
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        self.count(bytes.len());
        self.bytes.extend(bytes);
    }

    pub fn text(&mut self, text: &str) {
        self.bytes(text.as_bytes());
    }

    /// A lazy value has a record of its own, and takes one byte here.
    pub fn lazy(&mut self, value: Arc<dyn Made>) {
        self.count(0);
        self.lazy.push(value);
    }

    /// Whether the lift at this address is new to the file.
    pub fn meets_lift(&mut self, address: usize) -> bool {
        self.shared.lifts.insert(address)
    }
}

/// What is left of a row.
#[derive(Clone)]
pub struct Reader<'a> {
    integers: &'a [Bytes],
    bytes: &'a [u8],
    lazy: &'a [Arc<dyn Made>],
}

impl<'a> Reader<'a> {
    pub fn new(integers: &'a [Bytes], bytes: &'a Bytes, lazy: &'a [Arc<dyn Made>]) -> Reader<'a> {
        Reader { integers, bytes: &bytes.0, lazy }
    }

    /// Fails unless all has been read.
    pub fn finish(self) -> Result<()> {
        let is_empty = self.bytes.is_empty() && self.lazy.is_empty();
        if is_empty { Ok(()) } else { Err(damaged("a value is longer than it says")) }
    }

    fn natural(&mut self) -> Result<u128> {
        let mut n = 0;
        for (place, byte) in self.bytes.iter().enumerate().take(10) {
            n |= u128::from(byte & 0x7f) << (7 * place);
            if byte & 0x80 == 0 {
                self.bytes = &self.bytes[place + 1..];
                return Ok(n);
            }
        }
        Err(damaged("a number does not end"))
    }

    /// A number that is no length of what follows.
    pub fn size(&mut self) -> Result<usize> {
        usize::try_from(self.natural()?).map_err(|_| damaged("a size is too large"))
    }

    /// The length of a list that follows. Each entry takes a byte at least, so the list is never larger than the file.
    pub fn count(&mut self) -> Result<usize> {
        let count = self.size()?;
        self.admit(count as u64)
    }

    /// The same for a length that was given elsewhere.
    pub fn admit(&self, count: u64) -> Result<usize> {
        let fitting = usize::try_from(count).ok().filter(|&count| count <= self.bytes.len());
        fitting.ok_or_else(|| damaged("a list is shorter than it says"))
    }

    pub fn flag(&mut self) -> Result<bool> {
        Ok(self.natural()? != 0)
    }

    #[inline]
    pub fn word(&mut self) -> Result<u64> {
        let n = self.natural()?;
        u64::try_from(n >> 2).ok().filter(|_| n & 3 == 0).ok_or_else(|| damaged("a word is none"))
    }

    pub fn integer(&mut self) -> Result<BigInt> {
        let n = self.natural()?;
        let magnitude = if n & 1 == 0 { BigUint::from(n >> 2) } else { self.large(n >> 2)? };
        Ok(BigInt::from_biguint(if n & 2 == 0 { Sign::Plus } else { Sign::Minus }, magnitude))
    }

    fn large(&self, place: u128) -> Result<BigUint> {
        let entry = usize::try_from(place).ok().and_then(|place| self.integers.get(place));
        let Bytes(bytes) = entry.ok_or_else(|| damaged("an integer is missing"))?;
        budget::spend(bytes.len() / 8);
        let (limbs, rest) = bytes.as_chunks();
        let last = rest.iter().rev().fold(0, |limb, &byte| limb << 8 | u32::from(byte));
        Ok(BigUint::new(limbs.iter().copied().map(u32::from_le_bytes).chain([last]).collect()))
    }

    /// An integer of at most 62 bits.
    pub fn small(&mut self) -> Result<i64> {
        let n = self.integer()?;
        n.to_i64().filter(|_| n.bits() <= 62).ok_or_else(|| damaged("an exponent is too large"))
    }

    pub fn bytes(&mut self) -> Result<&'a [u8]> {
        let (count, all) = (self.count()?, self.bytes);
        self.bytes = &all[count..];
        Ok(&all[..count])
    }

    pub fn text(&mut self) -> Result<&'a str> {
        str::from_utf8(self.bytes()?).map_err(|_| damaged("a name is no text"))
    }

    /// Whether this text comes next. If so, it is read.
    pub fn takes(&mut self, text: &str) -> bool {
        let mut rest = self.clone();
        rest.text().is_ok_and(|next| next == text) && {
            *self = rest;
            true
        }
    }

    pub fn lazy(&mut self) -> Result<&'a Arc<dyn Made>> {
        self.natural()?;
        self.lazy.split_off_first().ok_or_else(|| damaged("a lazy value is missing"))
    }

    /// A list, whose length comes first.
    pub fn list<T>(&mut self, mut entry: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..self.count()?).map(|_| entry(self)).collect()
    }
}
