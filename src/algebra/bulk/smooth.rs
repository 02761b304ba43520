//! Denominators whose primes are known. A fraction over one is reduced by a remainder for every few primes, which
//! takes a fraction of the time of a gcd.

use crate::algebra::ring::primes;
use crate::budget;
use crate::kernel::remainder::{self, Remainders};
use crate::kernel::{self, WordModulus, to_natural};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use smallvec::SmallVec;
use std::collections::BTreeMap;

/// Trial division for n terms goes up to this multiple of n, and so much further.
const TRIAL_PER_TERM: u64 = 8;
const LEAST_TRIAL: u64 = 1000;

/// Primes with exponents. A prime may come more than once.
pub type Factors = SmallVec<[(u64, u64); 4]>;
/// A list that is usually short.
type Few<T> = SmallVec<[T; 16]>;

/// Factors the numbers that are a word times a product of small primes.
pub struct TrialDivision {
    limit: u64,
    primes: Vec<u64>,
}

impl TrialDivision {
    /// For the denominators among so many terms.
    pub fn new(count: usize) -> TrialDivision {
        TrialDivision { limit: TRIAL_PER_TERM * count as u64 + LEAST_TRIAL, primes: Vec::new() }
    }

    /// The primes of a number that is not zero.
    pub fn factors(&mut self, n: &BigInt) -> Option<Factors> {
        let twos = n.trailing_zeros()?;
        let (mut found, mut rest) = (
            Factors::from_iter((twos > 0).then_some((2, twos))),
            kernel::limbs_of(&(n.magnitude() >> twos)),
        );
        if rest.len() > 1 && self.primes.is_empty() {
            self.primes = primes::in_range(3..self.limit).collect();
        }
        for &p in &self.primes {
            if rest.len() <= 1 {
                break;
            }
            found.extend(
                Some((p, remove(&mut rest, p, u64::MAX))).filter(|(_, exponent)| *exponent > 0),
            );
        }
        let [word] = rest[..] else { return None };
        found.extend(primes::word_factors(word).into_iter().map(|p| (p, 1)));
        Some(found)
    }
}

/// Divides out an odd prime up to so many times, and counts them.
fn remove(limbs: &mut Vec<u64>, p: u64, most: u64) -> u64 {
    let mut removed = 0;
    while removed < most {
        budget::spend(limbs.len());
        let tried = u64::from(u64::MAX.ilog(p)).min(most - removed) as u32;
        let rest = remainder::odd_remainder(limbs, p.pow(tried));
        let found = (1..=tried).take_while(|&k| rest.is_multiple_of(p.pow(k))).count() as u32;
        remainder::divide_exactly(limbs, p.pow(found));
        removed += u64::from(found);
        if found < tried {
            break;
        }
    }
    removed
}

/// The product of the factors, as few words.
pub fn packed(factors: impl IntoIterator<Item = (u64, u64)>) -> SmallVec<[u64; 2]> {
    let (mut words, mut last) = (SmallVec::new(), 1u64);
    for (p, exponent) in factors {
        for _ in 0..exponent {
            last = last.checked_mul(p).unwrap_or_else(|| {
                words.push(last);
                p
            });
        }
    }
    words.extend((last > 1).then_some(last));
    words
}

/// An odd prime of the denominator.
struct Entry {
    p: u64,
    /// Its logarithm.
    bits: f64,
    exponent: u64,
    /// Its exponent in the last fraction.
    reduced: u64,
    /// A word is a multiple of p if, times the inverse, it is at most the limit.
    inverse: u64,
    limit: u64,
}

/// A common denominator that grows, for fractions whose own denominators change little from one to the next.
pub struct Denominator {
    twos: u64,
    entries: Vec<Entry>,
    places: BTreeMap<u64, usize>,
    /// Products of successive entries, each with the end of its entries.
    groups: Vec<(Remainders, usize)>,
    /// The entries whose exponent may differ from that in the last fraction.
    changed: Vec<usize>,
    /// The odd part of the last fraction's denominator.
    reduced: Vec<u64>,
    bits: f64,
    scratch: Vec<u64>,
}

impl Denominator {
    pub fn new() -> Denominator {
        Denominator {
            twos: 0,
            entries: Vec::new(),
            places: BTreeMap::new(),
            groups: Vec::new(),
            changed: Vec::new(),
            reduced: vec![1],
            bits: 0.0,
            scratch: Vec::new(),
        }
    }

    /// Its logarithm.
    pub fn bits(&self) -> f64 {
        self.bits
    }

    pub fn multiply(&mut self, factors: &[(u64, u64)]) {
        for &(p, exponent) in factors {
            if p == 2 {
                self.bits += exponent as f64;
                self.twos += exponent;
                continue;
            }
            let place = self.places.get(&p).copied().unwrap_or_else(|| self.enter(p));
            self.entries[place].exponent += exponent;
            self.bits += exponent as f64 * self.entries[place].bits;
            self.changed.push(place);
        }
    }

    fn enter(&mut self, p: u64) -> usize {
        let fits = |(group, _): &mut (Remainders, usize)| {
            (u128::from(group.modulus().value()) * u128::from(p)) >> Remainders::BITS == 0
        };
        let product = self.groups.pop_if(fits).map_or(p, |(group, _)| group.modulus().value() * p);
        self.places.insert(p, self.entries.len());
        self.entries.push(Entry {
            p,
            bits: (p as f64).log2(),
            exponent: 0,
            reduced: 0,
            inverse: primes::wrapping_inverse(p),
            limit: u64::MAX / p,
        });
        self.groups.push((Remainders::new(WordModulus::new(product)), self.entries.len()));
        self.entries.len() - 1
    }

    /// The products of its odd primes, a word each. Only the last changes, and more are added.
    pub fn moduli(&mut self) -> impl Iterator<Item = &mut Remainders> {
        self.groups.iter_mut().map(|(group, _)| group)
    }

    /// The entries that divide a number with these residues.
    fn divisors(&self, residues: &[u64]) -> Few<usize> {
        let (mut found, mut start) = (Few::new(), 0);
        for (&(_, end), rest) in self.groups.iter().zip(residues) {
            for (entry, i) in self.entries[start..end].iter().zip(start..) {
                if rest.wrapping_mul(entry.inverse) <= entry.limit {
                    found.push(i);
                }
            }
            start = end;
        }
        found
    }

    /// Divides out these entries as far as the denominator has them, and counts how often. A word of them is tried at once.
    fn cancel(&self, limbs: &mut Vec<u64>, divisors: &[usize]) -> Few<(usize, u64)> {
        let (mut counts, mut rest) = (Few::new(), divisors);
        while !rest.is_empty() {
            let products = rest.iter().scan(1u64, |product, &i| {
                *product = product.checked_mul(self.entries[i].p)?;
                Some(*product)
            });
            let (last, product) = products.enumerate().last().expect("one prime fits a word");
            remainder::divide_exactly(limbs, product);
            let again = remainder::odd_remainder(limbs, product);
            for &i in &rest[..=last] {
                let Entry { p, exponent, .. } = self.entries[i];
                counts.push((
                    i,
                    1 + if again.is_multiple_of(p) { remove(limbs, p, exponent - 1) } else { 0 },
                ));
            }
            rest = &rest[last + 1..];
        }
        counts
    }

    /// The fraction with this numerator, in lowest terms. The caller may know the residues of the numerator modulo the
    /// [`Denominator::moduli`]. They need only be right up to units.
    pub fn fraction(&mut self, numerator: BigInt, residues: Option<&[u64]>) -> BigRational {
        let Some(zeros) = numerator.trailing_zeros().filter(|_| self.bits > 0.0) else {
            return numerator.into();
        };
        let twos = zeros.min(self.twos);
        let mut limbs = std::mem::take(&mut self.scratch);
        shift_right(numerator.magnitude(), twos, &mut limbs);
        budget::spend(limbs.len() * self.groups.len());
        let own = residues
            .is_none()
            .then(|| self.moduli().map(|group| group.of(&limbs)).collect::<Few<_>>());
        let divisors = self.divisors(own.as_deref().or(residues).unwrap_or_default());
        let cancelled = self.cancel(&mut limbs, &divisors);
        let (mut up, mut down) = (Few::new(), Few::new());
        let untouched =
            self.changed.iter().filter(|i| divisors.binary_search(i).is_err()).map(|&i| (i, 0));
        for (i, count) in untouched.chain(cancelled) {
            let entry = &mut self.entries[i];
            let before = std::mem::replace(&mut entry.reduced, entry.exponent - count);
            if entry.reduced != before {
                if entry.reduced > before { &mut up } else { &mut down }
                    .push((entry.p, entry.reduced.abs_diff(before)));
            }
        }
        self.changed.clear();
        self.changed.extend_from_slice(&divisors);
        packed(down)
            .into_iter()
            .for_each(|word| remainder::divide_exactly(&mut self.reduced, word));
        packed(up).into_iter().for_each(|word| remainder::multiply(&mut self.reduced, word));
        let above = match twos == 0 && divisors.is_empty() {
            true => numerator,
            false => BigInt::from_biguint(numerator.sign(), to_natural(&limbs)),
        };
        let below = shifted_left(&self.reduced, self.twos - twos, &mut limbs);
        self.scratch = limbs;
        BigRational::new_raw(above, below.into())
    }
}

/// Sets `limbs` to a number without so many of its low bits.
fn shift_right(n: &BigUint, bits: u64, limbs: &mut Vec<u64>) {
    limbs.clear();
    limbs.extend(n.iter_u64_digits().skip((bits / 64) as usize));
    let (shift, mut above) = ((bits % 64) as u32, 0);
    for limb in limbs.iter_mut().rev() {
        (*limb, above) = (*limb >> shift | above, limb.unbounded_shl(64 - shift));
    }
    limbs.pop_if(|top| *top == 0);
}

/// The number with these limbs, times 2^bits.
fn shifted_left(limbs: &[u64], bits: u64, scratch: &mut Vec<u64>) -> BigUint {
    scratch.clear();
    scratch.resize((bits / 64) as usize, 0);
    scratch.extend_from_slice(limbs);
    remainder::multiply(scratch, 1 << (bits % 64));
    to_natural(scratch)
}

/// The greatest common divisor of a number and a word.
pub fn gcd_with_word(n: &BigInt, word: u64) -> u64 {
    if let Some(small) = n.magnitude().to_u64() {
        return (small % word).gcd(&word);
    }
    let (twos, odd) = (word.trailing_zeros(), word >> word.trailing_zeros());
    let shared =
        n.trailing_zeros().and_then(|zeros| zeros.to_u32()).map_or(twos, |zeros| zeros.min(twos));
    let limbs: Few<_> = n.iter_u64_digits().collect();
    (remainder::odd_remainder(&limbs, odd) % odd).gcd(&odd) << shared
}
