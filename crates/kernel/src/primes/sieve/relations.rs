//! Relations, and the congruences of squares that their products give.
//!
//! Two relations with the same prime outside the base serve as one without it. This is the large
//! prime variation in Pomerance, *The quadratic sieve factoring algorithm*.

use super::base::Base;
use super::matrix;
use crate::budget;
use crate::error::Result;
use crate::integers;
use num_bigint::BigInt;
use num_traits::One;
use std::collections::hash_map::{Entry, HashMap};

/// root^2 = ±2^twos large_prime times the primes at the places, modulo n.
pub struct Relation {
    pub root: BigInt,
    pub negative: bool,
    pub twos: u64,
    /// Places in the base, each as often as its prime divides.
    pub places: Vec<u32>,
    /// A prime outside the base, or one.
    pub large_prime: u64,
}

/// The relations so far.
#[derive(Default)]
pub struct Relations {
    all: Vec<Relation>,
    /// Sets of one or two relations in whose product the large prime is a square.
    rows: Vec<Vec<usize>>,
    /// The first relation with each large prime.
    firsts: HashMap<u64, usize>,
}

impl Relations {
    /// The rows that the matrix would have.
    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    pub fn insert(&mut self, relation: Relation) {
        let index = self.all.len();
        if relation.large_prime == 1 {
            self.rows.push(vec![index]);
        } else {
            match self.firsts.entry(relation.large_prime) {
                // Two polynomials may meet the same value.
                Entry::Occupied(first) if self.all[*first.get()].root == relation.root => return,
                Entry::Occupied(first) => self.rows.push(vec![*first.get(), index]),
                Entry::Vacant(slot) => {
                    slot.insert(index);
                }
            }
        }
        self.all.push(relation);
    }

    /// A proper divisor of `n`, if one of up to 64 congruences of squares gives one.
    pub fn divisor(&self, n: &BigInt, base: &Base) -> Result<Option<BigInt>> {
        let mut rows = Vec::with_capacity(self.rows.len());
        for row in &self.rows {
            budget::poll()?;
            rows.push(self.odd_columns(row));
        }
        let memberships = matrix::dependencies(rows, base.primes.len() + 2)?;
        for dependency in 0..u64::BITS {
            let rows = self.rows.iter().zip(&memberships);
            let chosen = rows.filter(|&(_, mask)| mask >> dependency & 1 == 1);
            let chosen: Vec<&[usize]> = chosen.map(|(row, _)| &row[..]).collect();
            let divisor = integers::gcd(&self.difference_of_roots(&chosen, n, base)?, n);
            if !divisor.is_one() && divisor != *n {
                return Ok(Some(divisor));
            }
        }
        Ok(None)
    }

    /// The factors with an odd exponent in a row, in order: -1 is column 0, 2 is column 1, and the
    /// base follows.
    fn odd_columns(&self, row: &[usize]) -> Vec<u32> {
        let mut columns = Vec::new();
        for relation in row.iter().map(|&index| &self.all[index]) {
            columns.extend(relation.negative.then_some(0));
            columns.extend((relation.twos % 2 == 1).then_some(1));
            columns.extend(relation.places.iter().map(|place| place + 2));
        }
        columns.sort_unstable();
        columns.chunk_by(u32::eq).filter(|run| run.len() % 2 == 1).map(|run| run[0]).collect()
    }

    /// x - y for the congruence x^2 = y^2 that rows with even exponents in all give.
    fn difference_of_roots(&self, rows: &[&[usize]], n: &BigInt, base: &Base) -> Result<BigInt> {
        let mut x = BigInt::one();
        let mut y = BigInt::one();
        let mut twos = 0;
        let mut unpaired = vec![false; base.primes.len()];
        for row in rows {
            budget::poll()?;
            for relation in row.iter().map(|&index| &self.all[index]) {
                x = x * &relation.root % n;
                twos += relation.twos;
                for place in relation.places.iter().map(|&place| place as usize) {
                    if unpaired[place] {
                        y *= base.primes[place];
                    }
                    unpaired[place] ^= true;
                }
            }
            y = y * self.all[row[0]].large_prime % n;
        }
        Ok(x - (y << (twos / 2)) % n)
    }
}
