//! Products of integer polynomials whose coefficients are small: modulo a few primes, or term by term if they are sparse.

use crate::budget;
use crate::transforms::backend::{Backend, PRIMES};
use crate::transforms::cyclic::{Cyclic, Spectrum, primes_for};
use crate::words::buffer::Buffer;
use crate::words::limbs;
use crate::words::modulus::WordModulus;
use num_bigint::BigInt;

/// A transform costs about so many products of terms, for each coefficient.
const SPARSE_PAIRS: usize = 12;
/// Up to this length of the shorter factor, dot products of words are faster than transforms.
const SCHOOLBOOK_LENGTH: usize = 80;
/// From this length, transforms modulo primes are faster than one large integer product.
const UNPACKED_LENGTH: usize = 48;

/// A coefficient, in one word or two.
pub trait Small: Copy + Sync + Into<i128> + for<'a> TryFrom<&'a BigInt> {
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

/// The first coefficients of a product, before they are written as integers.
pub enum Product {
    Words(Vec<i64>),
    /// Mixed-radix digits, and how many coefficients they give.
    Digits(Spectrum, usize),
}

impl Product {
    /// The coefficients as words, if they fit.
    pub fn words(self) -> Result<Vec<i64>, Product> {
        match self {
            Product::Words(all) => Ok(all),
            Product::Digits(ref digits, count) => {
                let digits: Vec<&[u64]> = digits.0.iter().map(|digits| &digits[..count]).collect();
                let words = filled(count, |n| two_words(&digits, n).ok()?.try_into().ok());
                words.ok_or(self)
            }
        }
    }

    pub fn integers(self) -> Vec<BigInt> {
        match self {
            Product::Words(all) => all.into_iter().map(BigInt::from).collect(),
            Product::Digits(digits, count) => {
                let digits: Vec<&[u64]> = digits.0.iter().map(|digits| &digits[..count]).collect();
                (0..count).map(|n| signed(&digits, n)).collect()
            }
        }
    }
}

/// So many entries, if all exist. The last is tried first, as a last coefficient tends to be the largest.
fn filled<T>(count: usize, entry: impl Fn(usize) -> Option<T>) -> Option<Vec<T>> {
    entry(count.checked_sub(1)?)?;
    let mut all = Vec::with_capacity(count);
    (0..count).try_for_each(|n| entry(n).map(|c| all.push(c))).map(|()| all)
}

/// The coefficients of a polynomial that is not zero in a smaller type, if they fit.
pub fn narrow<T: Small>(f: &[BigInt]) -> Option<Vec<T>> {
    filled(f.len(), |n| T::try_from(&f[n]).ok())
}

/// So many first coefficients of a product that has them; `None` unless they are small enough for a method here to pay.
pub fn convolve(a: &[BigInt], b: &[BigInt], count: usize) -> Option<Vec<BigInt>> {
    fn convolve_as<T: Small>(a: &[BigInt], b: &[BigInt], count: usize) -> Option<Product> {
        let (first, second) =
            (narrow::<T>(a)?, if std::ptr::eq(a, b) { None } else { Some(narrow(b)?) });
        product(&first, second.as_deref().unwrap_or(&first), count)
    }
    let shorter = a.len().min(b.len());
    if shorter <= SCHOOLBOOK_LENGTH
        && let Some(product) = schoolbook(a, b, count)
    {
        return Some(product);
    }
    if shorter < UNPACKED_LENGTH {
        return None;
    }
    Some(convolve_as::<i64>(a, b, count).or_else(|| convolve_as::<i128>(a, b, count))?.integers())
}

/// The same by dot products, if the factors fit one word and the result fits two.
fn schoolbook(a: &[BigInt], b: &[BigInt], count: usize) -> Option<Vec<BigInt>> {
    let (a, b) = (narrow::<i64>(a)?, narrow::<i64>(b)?);
    let coefficient = |n: usize| {
        let (first, last) = (n.saturating_sub(b.len() - 1), n.min(a.len() - 1));
        budget::spend(last + 1 - first);
        let pairs = a[first..=last].iter().zip(b[n - last..=n - first].iter().rev());
        integer(pairs.map(|(&a, &b)| i128::from(a) * i128::from(b)).sum())
    };
    (norm_bits(&a) + norm_bits(&b) < 127.0).then(|| (0..count).map(coefficient).collect())
}

#[inline]
fn integer(n: i128) -> BigInt {
    i64::try_from(n).map_or_else(|_| n.into(), BigInt::from)
}

/// The same for small coefficients.
pub fn product<T: Small>(a: &[T], b: &[T], count: usize) -> Option<Product> {
    // By the inequality of Cauchy and Schwarz.
    let bits = norm_bits(a) + norm_bits(b);
    let terms = |f: &[T]| f.iter().filter(|&&c| c.into() != 0).count();
    if bits < 63.0 && terms(a).saturating_mul(terms(b)) < SPARSE_PAIRS * (a.len() + b.len()) {
        return Some(Product::Words(sparse(a, b, count)));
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
        let (first, second) = (reduce(a), (!std::ptr::eq(a, b)).then(|| reduce(b)));
        cyclic.product_in(channel, &first, second.as_deref().unwrap_or(&first), values);
    });
    cyclic.garner(&mut digits, 0..count);
    Some(Product::Digits(digits, count))
}

#[inline]
fn residue(m: &WordModulus, c: i128) -> u64 {
    let size = c.unsigned_abs();
    let size = if size < m.value().into() { size as u64 } else { m.reduce(size) };
    std::hint::select_unpredictable(c < 0, m.value() - size, size)
}

/// The number nearest to zero that has the mixed-radix digits in this place; or its top digit, if it needs more words.
#[inline]
fn two_words(digits: &[&[u64]], n: usize) -> Result<i128, i64> {
    let last = digits.len() - 1;
    let top = digits[last][n] as i64;
    let top = if top as u64 > PRIMES[last] / 2 { top - PRIMES[last] as i64 } else { top };
    let append =
        |high: i128, k: usize| high.checked_mul(PRIMES[k].into())?.checked_add(digits[k][n].into());
    (0..last).rev().try_fold(i128::from(top), append).ok_or(top)
}

/// The same number, of any size.
#[inline]
fn signed(digits: &[&[u64]], n: usize) -> BigInt {
    match two_words(digits, n) {
        Ok(value) => integer(value),
        Err(top) => {
            let mut value = [(top >> 63) as u64; 4];
            value[0] = top as u64;
            for k in (0..digits.len() - 1).rev() {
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
fn sparse<T: Small>(a: &[T], b: &[T], count: usize) -> Vec<i64> {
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
    sums
}
