//! Products of integer polynomials whose coefficients are small: modulo a few primes, or term by term if they are sparse.

use super::backend::{Backend, PRIMES};
use super::buffer::Buffer;
use super::cyclic::{Cyclic, primes_for};
use super::limbs;
use super::word::WordModulus;
use crate::budget;
use num_bigint::BigInt;

/// A transform costs about so many products of terms, for each coefficient.
const SPARSE_PAIRS: usize = 12;

/// A coefficient, in one word or two.
trait Small: Copy + Sync + Into<i128> + for<'a> TryFrom<&'a BigInt> {
    fn float(self) -> f64;
}

impl Small for i64 {
    fn float(self) -> f64 {
        self as f64
    }
}

impl Small for i128 {
    fn float(self) -> f64 {
        self as f64
    }
}

/// The logarithm of the Euclidean norm, rounded up.
fn norm_bits<T: Small>(f: &[T]) -> f64 {
    f.iter().map(|&c| c.float() * c.float()).sum::<f64>().max(1.0).log2() / 2.0 + 0.01
}

/// So many first coefficients of a product that has them; `None` unless the four primes hold them.
pub fn convolve(a: &[BigInt], b: &[BigInt], count: usize) -> Option<Vec<BigInt>> {
    convolve_as::<i64>(a, b, count).or_else(|| convolve_as::<i128>(a, b, count))
}

fn convolve_as<T: Small>(a: &[BigInt], b: &[BigInt], count: usize) -> Option<Vec<BigInt>> {
    let narrow = |f: &[BigInt]| {
        // The last coefficient tends to be the largest.
        T::try_from(f.last()?).ok()?;
        let mut all = Vec::with_capacity(f.len());
        f.iter().try_for_each(|c| T::try_from(c).ok().map(|c| all.push(c))).map(|()| all)
    };
    let (first, second) = (narrow(a)?, if std::ptr::eq(a, b) { None } else { Some(narrow(b)?) });
    let (a, b) = (&first[..], second.as_deref().unwrap_or(&first));
    // By the inequality of Cauchy and Schwarz.
    let bits = norm_bits(a) + norm_bits(b);
    let terms = |f: &[T]| f.iter().filter(|&&c| c.into() != 0).count();
    if bits < 63.0 && terms(a).saturating_mul(terms(b)) < SPARSE_PAIRS * (a.len() + b.len()) {
        return Some(sparse(a, b, count));
    }
    let primes = Some(primes_for(bits + 2.0)).filter(|&primes| primes <= PRIMES.len())?;
    let length = (a.len() + b.len() - 1).next_power_of_two();
    let cyclic = Cyclic::over_primes(Backend::active(), primes, length, true);
    let mut digits = cyclic.each(|_, channel, values| {
        let m = WordModulus::new(channel.modulus());
        let reduce = |f: &[T]| {
            let mut residues = Buffer::new(f.len());
            residues.iter_mut().zip(f).for_each(|(slot, &c)| *slot = residue(&m, c.into()));
            residues
        };
        let (first, second) = (reduce(a), second.as_deref().map(reduce));
        cyclic.product_in(channel, &first, second.as_deref().unwrap_or(&first), values);
    });
    cyclic.garner(&mut digits, 0..count);
    let digits: Vec<&[u64]> = digits.0.iter().map(|digits| &digits[..count]).collect();
    Some((0..count).map(|n| signed(&digits, n)).collect())
}

#[inline]
fn residue(m: &WordModulus, c: i128) -> u64 {
    let size = c.unsigned_abs();
    let size = if size < m.value().into() { size as u64 } else { m.reduce(size) };
    std::hint::select_unpredictable(c < 0, m.value() - size, size)
}

/// The number nearest to zero that has the mixed-radix digits in this place.
#[inline]
fn signed(digits: &[&[u64]], n: usize) -> BigInt {
    let last = digits.len() - 1;
    let top = digits[last][n] as i64;
    let top = if top as u64 > PRIMES[last] / 2 { top - PRIMES[last] as i64 } else { top };
    let append =
        |high: i128, k: usize| high.checked_mul(PRIMES[k].into())?.checked_add(digits[k][n].into());
    match (0..last).rev().try_fold(i128::from(top), append) {
        Some(value) => i64::try_from(value).map_or_else(|_| value.into(), BigInt::from),
        None => {
            let mut value = [(top >> 63) as u64; 4];
            value[0] = top as u64;
            for k in (0..last).rev() {
                let mut carry = digits[k][n];
                value
                    .iter_mut()
                    .for_each(|limb| (*limb, carry) = limb.carrying_mul(PRIMES[k], carry));
            }
            limbs::to_integer(&mut value)
        }
    }
}

/// No sum of products overflows a word.
fn sparse<T: Small>(a: &[T], b: &[T], count: usize) -> Vec<BigInt> {
    let terms = |f: &[T]| {
        f.iter().map(|&c| c.into() as i64).enumerate().filter(|(_, c)| *c != 0).collect::<Vec<_>>()
    };
    let (mut sums, b) = (vec![0i64; count], terms(b));
    for (i, first) in terms(a) {
        budget::spend(b.len());
        for &(j, second) in b.iter().take_while(|(j, _)| i + j < count) {
            sums[i + j] += first * second;
        }
    }
    sums.into_iter().map(BigInt::from).collect()
}
