//! Sieving an interval for the values of a polynomial that are likely to split over the base.
//!
//! Each prime adds its logarithm to a byte for every value that it divides, and only the values
//! with a high sum are divided out. The sums are estimates: they decide which relations are found,
//! and never whether one is true. See Pomerance, *The quadratic sieve factoring algorithm*.

use super::base::Base;
use super::division::Divider;
use super::parameters::Parameters;
use super::polynomial::Polynomial;
use super::relations::Relation;
use crate::budget::{self, Search};
use crate::error::Result;

/// A sum that reaches this bit marks a candidate.
pub const MARK: u8 = 0x80;
/// The bytes that are searched for a mark at once.
pub const LINE: usize = 64;
/// The logarithm of the largest value, in the units of the sums.
const FULL_SCALE: f64 = 120.0;
/// Primes below this are not sieved if the base is large, as they take long and add little.
const LEAST_SIEVED: f64 = 100.0;
/// The bound on a large prime, over the last prime of the base.
const LARGE_RATIO: f64 = 200.0;
/// The bits that a candidate may still lack once every prime is counted. They allow for prime
/// powers, and for values below the largest.
const TOLERANCE_BITS: f64 = 3.0;
/// The polynomials between two reports to the observer.
const REPORT_POLYNOMIALS: u64 = 64;

/// What the sieving of all polynomials shares.
pub struct Sieve<'a> {
    base: &'a Base,
    divider: Divider<'a>,
    length: usize,
    /// The primes before this place are not sieved.
    first_sieved: usize,
    /// The primes from this place on exceed the interval.
    first_sparse: usize,
    logarithms: Vec<u8>,
    /// How often each root of a prime is sure to fall in the interval.
    sure_hits: Vec<u32>,
    /// The value that each sum starts from.
    start: u8,
    /// The sum that a candidate must reach with the primes that were not sieved.
    threshold: u32,
}

/// A position that a prime longer than the interval divides, and the place of that prime.
#[derive(Clone, Copy, Default)]
struct Hit {
    position: u32,
    place: u32,
}

impl<'a> Sieve<'a> {
    /// The sieve for polynomials whose leading coefficient is about `leading`.
    pub fn new(base: &'a Base, parameters: &Parameters, leading: f64) -> Sieve<'a> {
        let length = parameters.length;
        let largest_value = leading * (length as f64).powi(2) / 8.0;
        let last_prime = f64::from(base.primes[base.primes.len() - 1]);
        // Below the square of the last prime, what the base leaves of a value is prime.
        let large_bound = last_prime * last_prime.min(LARGE_RATIO);
        let scale = FULL_SCALE / largest_value.log2();
        let needed_bits = (largest_value / large_bound).log2();
        let start = MARK - (scale * (needed_bits - parameters.slack_bits)) as u8;
        let logarithm = |(&p, &root): (&u32, &u32)| {
            // The two roots coincide for a prime of the multiplier.
            let share = if root == 0 { 0.5 } else { 1.0 };
            (share * scale * f64::from(p).log2()).round() as u8
        };
        Sieve {
            base,
            divider: Divider::new(base, large_bound as u64),
            length,
            first_sieved: base.count_below(LEAST_SIEVED).min(base.primes.len() / 16),
            first_sparse: base.count_below(length as f64),
            logarithms: base.primes.iter().zip(&base.roots).map(logarithm).collect(),
            sure_hits: base.primes.iter().map(|p| length as u32 / p).collect(),
            start,
            threshold: u32::from(start) + (scale * (needed_bits - TOLERANCE_BITS)) as u32,
        }
    }

    /// The relations from all polynomials whose leading coefficient has the primes at these places.
    pub fn relations(&self, leading_places: &[usize], search: &Search) -> Result<Vec<Relation>> {
        let mut polynomial = Polynomial::new(self.base, leading_places, self.length as u32 / 2)?;
        let mut logarithms = self.logarithms.clone();
        for &place in leading_places {
            logarithms[place] = 0;
        }
        let mut sums = vec![0; self.length + LINE];
        let mut hits = vec![Hit::default(); 2 * (self.base.primes.len() - self.first_sparse)];
        let mut relations = Vec::new();
        for count in 0u64.. {
            if count % REPORT_POLYNOMIALS == 0 {
                search.step(0)?;
            } else {
                budget::poll()?;
            }
            sums.fill(self.start);
            self.add_dense_primes(&mut sums, &polynomial, &logarithms);
            let hits = self.add_sparse_primes(&mut sums, &polynomial, &mut hits);
            for position in marked(&sums[..self.length]) {
                if self.is_promising(&polynomial, position, sums[position as usize]) {
                    let mut places = self.divider.places(&polynomial, position, self.first_sparse);
                    let here = hits.iter().filter(|hit| hit.position == position);
                    places.extend(here.map(|hit| hit.place));
                    relations.extend(self.divider.relation(&polynomial, position, &places));
                }
            }
            if !polynomial.advance() {
                break;
            }
        }
        Ok(relations)
    }

    /// Neighbouring primes have as many sure hits, so the processor predicts the inner loop. One
    /// more hit may fall outside the interval, and then goes to a spare byte after it.
    fn add_dense_primes(&self, sums: &mut [u8], polynomial: &Polynomial<'_>, logarithms: &[u8]) {
        let end = self.first_sparse;
        let primes = &self.base.primes[..end];
        let sure_hits = &self.sure_hits[..end];
        let logarithms = &logarithms[..end];
        let [firsts, seconds] = polynomial.roots.each_ref().map(|roots| &roots[..end]);
        for i in self.first_sieved..end {
            let p = primes[i] as usize;
            let logarithm = logarithms[i];
            let mut first = firsts[i] as usize;
            let mut second = seconds[i] as usize;
            for _ in 0..sure_hits[i] {
                add(&mut sums[first], logarithm);
                add(&mut sums[second], logarithm);
                first += p;
                second += p;
            }
            let spare = self.length + i % LINE;
            add(&mut sums[first.min(spare)], logarithm);
            add(&mut sums[second.min(spare)], logarithm);
        }
    }

    /// Lists the hits without a branch, by writing every root and keeping those in the interval.
    fn add_sparse_primes<'h>(
        &self,
        sums: &mut [u8],
        polynomial: &Polynomial<'_>,
        hits: &'h mut [Hit],
    ) -> &'h [Hit] {
        let mut count = 0;
        for roots in &polynomial.roots {
            for (place, &position) in (self.first_sparse as u32..).zip(&roots[self.first_sparse..])
            {
                hits[count] = Hit { position, place };
                count += usize::from(position < self.length as u32);
            }
        }
        for hit in &hits[..count] {
            add(&mut sums[hit.position as usize], self.logarithms[hit.place as usize]);
        }
        &hits[..count]
    }

    /// Whether the sum is high enough once the primes that were not sieved are counted.
    fn is_promising(&self, polynomial: &Polynomial<'_>, position: u32, sum: u8) -> bool {
        let verdicts = self.divider.verdicts(polynomial, position, self.first_sieved);
        let shares =
            verdicts.zip(&self.logarithms).map(|(divides, &share)| u8::from(divides) * share);
        u32::from(sum) + shares.map(u32::from).sum::<u32>() >= self.threshold
    }
}

#[inline(always)]
fn add(sum: &mut u8, logarithm: u8) {
    *sum = sum.wrapping_add(logarithm);
}

/// The positions of the bytes with [`MARK`] set. They come in whole lines.
pub fn marked(bytes: &[u8]) -> Vec<u32> {
    const MARKS: u64 = u64::from_le_bytes([MARK; 8]);
    let mut positions = Vec::new();
    for (number, line) in (0..).zip(bytes.as_chunks::<LINE>().0) {
        let words = line.as_chunks().0;
        if words.iter().fold(0, |all, &word| all | u64::from_le_bytes(word)) & MARKS == 0 {
            continue;
        }
        for (index, &word) in (0..).zip(words) {
            let mut marks = u64::from_le_bytes(word) & MARKS;
            while marks != 0 {
                positions.push(LINE as u32 * number + 8 * index + marks.trailing_zeros() / 8);
                marks &= marks - 1;
            }
        }
    }
    positions
}
