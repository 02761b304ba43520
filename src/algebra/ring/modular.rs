//! The rings Z/m. Residues lie in [0, m).

use super::{Integers, Internal, Plane, Ring, Table, Ufd, check_ring, modular_roots, primes};
use crate::algebra::bulk::{self, Job, Packed};
use crate::algebra::field;
use crate::algebra::online::Multiplier;
use crate::algebra::poly::Poly;
use crate::algebra::poly::content;
use crate::budget;
use crate::error::{Result, bail, brief};
use crate::kernel::{self, Divisor, WideModulus, WordModulus};
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};
use once_cell::sync::OnceCell;
use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

/// From this length of the shorter factor, a product modulo a few limbs goes through primes.
const WIDE_LENGTH: usize = 12;

/// Z/m for a modulus below 2^64, with `u64` elements: the fastest ring.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Zmod(pub(crate) WordModulus);

impl Zmod {
    /// The integers modulo `modulus`, which need not be prime.
    ///
    /// # Errors
    /// If the modulus is below 2.
    pub fn new(modulus: u64) -> Result<Zmod> {
        if modulus < 2 {
            bail!(Domain, "a modulus must be at least 2, not {modulus}");
        }
        Ok(Zmod(WordModulus::new(modulus)))
    }

    /// The modulus.
    #[inline]
    pub fn modulus(&self) -> u64 {
        self.0.value()
    }

    #[inline]
    fn reduced(&self, a: &u64) -> u64 {
        #[cold]
        fn rest(a: u64, m: u64) -> u64 {
            a % m
        }
        if *a < self.modulus() { *a } else { rest(*a, self.modulus()) }
    }

    fn all_reduced<'a>(&self, all: &'a [u64]) -> Cow<'a, [u64]> {
        let is_reduced = all.iter().fold(true, |so_far, &a| so_far & (a < self.modulus()));
        if is_reduced { all.into() } else { all.iter().map(|a| self.reduced(a)).collect() }
    }
}

impl Ring for Zmod {
    type Element = u64;

    fn integer(&self, n: &BigInt) -> u64 {
        let rest = n.iter_u64_digits().rev().fold(0, |high, low| self.0.shift_in(high, low));
        if n.is_negative() { self.neg(&rest) } else { rest }
    }
    #[inline]
    fn int(&self, n: i64) -> u64 {
        let size = self.reduced(&n.unsigned_abs());
        if n < 0 { self.0.sub(0, size) } else { size }
    }
    #[inline]
    fn canonical(&self, a: u64) -> Result<u64> {
        Ok(self.reduced(&a))
    }
    #[inline]
    fn zero(&self) -> u64 {
        0
    }
    #[inline]
    fn one(&self) -> u64 {
        1
    }
    #[inline]
    fn is_zero(&self, a: &u64) -> bool {
        self.reduced(a) == 0
    }
    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.0.add(self.reduced(a), self.reduced(b))
    }
    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        self.0.sub(self.reduced(a), self.reduced(b))
    }
    #[inline]
    fn neg(&self, a: &u64) -> u64 {
        self.0.sub(0, self.reduced(a))
    }
    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.0.mul(self.reduced(a), self.reduced(b))
    }
    fn divide(&self, a: &u64, b: &u64) -> Option<u64> {
        Some(self.mul(a, &self.0.inverse(self.reduced(b))?))
    }
    fn characteristic(&self) -> BigInt {
        self.modulus().into()
    }
    /// As in [`BigZmod`].
    fn root(&self, a: &u64, n: u32) -> Option<u64> {
        self.try_root(a, n).ok()?
    }
    fn try_root(&self, a: &u64, n: u32) -> Result<Option<u64>> {
        Ok(modular_roots::root(&self.reduced(a).into(), n, &self.characteristic())?
            .map(|root| self.word(&root)))
    }
    fn table(&self, _: Internal) -> &impl Table<Self::Element> {
        self
    }
    #[inline]
    fn is_finite(&self) -> bool {
        true
    }
    #[inline]
    fn bits(&self, _: &u64) -> u64 {
        0
    }
    fn name(&self) -> String {
        format!("Z/{}", self.modulus())
    }
    fn format(&self, a: &u64) -> String {
        self.reduced(a).to_string()
    }
    #[inline]
    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a u64, &'a u64)>) -> u64 {
        self.0.dot(pairs.map(|(a, b)| (self.reduced(a), self.reduced(b))))
    }
    fn convolve(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        self.convolve_low(
            a,
            b,
            if a.is_empty() || b.is_empty() { 0 } else { a.len() + b.len() - 1 },
        )
    }
    fn convolve_low(&self, a: &[u64], b: &[u64], count: usize) -> Vec<u64> {
        let [a, b] = [a, b].map(|f| &f[..count.min(f.len())]);
        let (first, second) =
            (self.all_reduced(a), (!std::ptr::eq(a, b)).then(|| self.all_reduced(b)));
        kernel::convolve_words(&self.0, &first, second.as_ref().unwrap_or(&first), 0..count)
    }
}

impl Table<u64> for Zmod {
    fn to_word(&self, a: &u64) -> Option<u64> {
        Some(self.reduced(a))
    }
    fn middle_product(&self, a: &[u64], b: &[u64], start: usize) -> Option<Vec<u64>> {
        Some(kernel::convolve_words(&self.0, a, b, start..b.len()))
    }
    fn at_once(&self, job: &Job<'_, u64>) -> Option<Vec<u64>> {
        bulk::modulo(self, job)
    }
    fn multiplier(&self) -> Option<Multiplier<u64>> {
        Some(Multiplier::of_words(*self))
    }
    fn roots_of(&self, f: &[u64]) -> Result<Option<Vec<u64>>> {
        let Ok(field) = PrimeField::new(self.characteristic()) else { return Ok(None) };
        let roots = Poly::from_integers(field, f.iter().copied()).all_roots()?;
        Ok(roots.map(|roots| roots.iter().map(|root| self.integer(root)).collect()))
    }
    fn content(&self, all: &[&u64]) -> Option<u64> {
        all.last().map(|&&a| a)
    }
    fn split_plane(&self, rows: &[Vec<u64>]) -> Result<Option<Vec<Plane<u64>>>> {
        content::split_by_integers(self, rows, &|&a| a.into())
    }
    fn is_domain(&self) -> bool {
        primes::is_prime(&self.characteristic()).unwrap_or(false)
    }
}

struct Modulus {
    value: BigInt,
    divisor: Divisor,
    word: Option<Zmod>,
    /// Made for the first long product.
    wide: OnceCell<Option<WideModulus>>,
}

/// Z/m for any modulus, with `BigInt` elements.
#[derive(Clone)]
pub struct BigZmod(Arc<Modulus>);

/// The field with a prime number of elements, of any size.
#[derive(Clone)]
pub struct PrimeField(Arc<Modulus>);

impl Modulus {
    fn new(value: BigInt) -> Arc<Modulus> {
        let word = value.to_u64().and_then(|word| Zmod::new(word).ok());
        Arc::new(Modulus {
            divisor: Divisor::new(value.clone()),
            value,
            word,
            wide: OnceCell::new(),
        })
    }

    /// The arithmetic on limbs, if the modulus has a few and it pays for factors of this length.
    fn packed(&self, length: usize) -> Option<&dyn Packed<BigInt>> {
        let make = || WideModulus::new(self.value.magnitude());
        let wide = (length >= WIDE_LENGTH).then(|| crate::parallel::once(&self.wide, make))?;
        Some(wide.as_ref()?)
    }

    fn is_reduced(&self, a: &BigInt) -> bool {
        !a.is_negative() && *a < self.value
    }
}

impl BigZmod {
    /// The integers modulo `modulus`, which need not be prime.
    ///
    /// # Errors
    /// If the modulus is below 2.
    pub fn new(modulus: impl Into<BigInt>) -> Result<BigZmod> {
        let modulus = modulus.into();
        if modulus <= BigInt::one() {
            bail!(Domain, "a modulus must be at least 2, not {}", brief(modulus));
        }
        Ok(BigZmod(Modulus::new(modulus)))
    }
}

impl PrimeField {
    /// The integers modulo `prime`. Primality is proved below 2^64, and is the Baillie-PSW test
    /// above.
    ///
    /// # Errors
    /// If the number is not prime.
    pub fn new(prime: impl Into<BigInt>) -> Result<PrimeField> {
        budget::stoppable(|| {
            let prime = prime.into();
            if !primes::is_prime(&prime)? {
                bail!(Domain, "{} is not a prime", brief(Integers.format(&prime)));
            }
            Ok(PrimeField(Modulus::new(prime)))
        })
    }

    /// The same ring with word-sized elements, if they fit.
    pub(crate) fn words(&self) -> Option<Zmod> {
        self.0.word
    }
}

impl Zmod {
    /// The residue of an integer that most likely is one already.
    #[inline]
    pub(crate) fn word(&self, a: &BigInt) -> u64 {
        a.to_u64().map_or_else(|| self.integer(a), |a| self.reduced(&a))
    }

    fn words(&self, all: &[BigInt]) -> Vec<u64> {
        all.iter().map(|a| self.word(a)).collect()
    }
}

macro_rules! big_modular_ring {
    ($ring:ident, $name:literal) => {
        impl $ring {
            /// The modulus.
            #[inline]
            pub fn modulus(&self) -> &BigInt {
                &self.0.value
            }

            fn reduced<'a>(&self, a: &'a BigInt) -> Cow<'a, BigInt> {
                if self.0.is_reduced(a) { Cow::Borrowed(a) } else { Cow::Owned(self.integer(a)) }
            }
        }

        impl PartialEq for $ring {
            fn eq(&self, other: &$ring) -> bool {
                self.modulus() == other.modulus()
            }
        }

        impl Eq for $ring {}

        impl fmt::Debug for $ring {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, $name, self.modulus())
            }
        }

        impl Ring for $ring {
            type Element = BigInt;

            fn integer(&self, n: &BigInt) -> BigInt {
                match self.0.word {
                    Some(words) => words.integer(n).into(),
                    None => self.0.divisor.div_floor(n).1,
                }
            }
            fn canonical(&self, a: BigInt) -> Result<BigInt> {
                Ok(if let Cow::Owned(rest) = self.reduced(&a) { rest } else { a })
            }
            fn is_zero(&self, a: &BigInt) -> bool {
                self.reduced(a).is_zero()
            }
            fn add(&self, a: &BigInt, b: &BigInt) -> BigInt {
                if let Some(words) = self.0.word {
                    return words.add(&words.word(a), &words.word(b)).into();
                }
                let sum = &*self.reduced(a) + &*self.reduced(b);
                if sum >= *self.modulus() { sum - self.modulus() } else { sum }
            }
            fn neg(&self, a: &BigInt) -> BigInt {
                let a = self.reduced(a);
                if a.is_zero() { BigInt::ZERO } else { self.modulus() - &*a }
            }
            fn mul(&self, a: &BigInt, b: &BigInt) -> BigInt {
                match self.0.word {
                    Some(words) => words.mul(&words.word(a), &words.word(b)).into(),
                    None => self.integer(&kernel::mul(a, b)),
                }
            }
            fn divide(&self, a: &BigInt, b: &BigInt) -> Option<BigInt> {
                match self.0.word {
                    Some(words) => words.divide(&words.word(a), &words.word(b)).map(BigInt::from),
                    None => Some(self.mul(a, &kernel::inverse_mod(b, self.modulus())?)),
                }
            }
            fn characteristic(&self) -> BigInt {
                self.modulus().clone()
            }
            fn equal(&self, a: &BigInt, b: &BigInt) -> bool {
                self.reduced(a) == self.reduced(b)
            }
            /// The integer root of the residue if it has one. Otherwise, modulo a prime, the least
            /// root, unless there are over 2^20 of them; modulo a prime power, the one that
            /// [`Adic::root`](crate::Adic::root) continues it to. The modulus is factored.
            fn root(&self, a: &BigInt, n: u32) -> Option<BigInt> {
                self.try_root(a, n).ok()?
            }
            fn try_root(&self, a: &BigInt, n: u32) -> Result<Option<BigInt>> {
                modular_roots::root(&self.reduced(a), n, self.modulus())
            }
            fn table(&self, _: Internal) -> &impl Table<Self::Element> {
                self
            }
            // Only a program that uses it then compiles it.
            fn is_finite(&self) -> bool {
                true
            }
            fn bits(&self, _: &BigInt) -> u64 {
                0
            }
            fn format(&self, a: &BigInt) -> String {
                kernel::to_decimal(&self.reduced(a))
            }
            fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a BigInt, &'a BigInt)>) -> BigInt {
                match self.0.word {
                    Some(words) => {
                        words.0.dot(pairs.map(|(a, b)| (words.word(a), words.word(b)))).into()
                    }
                    None => self.integer(&kernel::dot(pairs)),
                }
            }
            fn convolve(&self, a: &[BigInt], b: &[BigInt]) -> Vec<BigInt> {
                self.convolve_low(
                    a,
                    b,
                    if a.is_empty() || b.is_empty() { 0 } else { a.len() + b.len() - 1 },
                )
            }
            fn convolve_low(&self, a: &[BigInt], b: &[BigInt], count: usize) -> Vec<BigInt> {
                let [a, b] = [a, b].map(|f| &f[..count.min(f.len())]);
                let Some(words) = self.0.word else {
                    if let Some(packed) = self.0.packed(a.len().min(b.len()))
                        && a.iter().chain(b).all(|c| self.0.is_reduced(c))
                    {
                        return packed.convolve_low(a, b, count);
                    }
                    return Integers
                        .convolve_low(a, b, count)
                        .iter()
                        .map(|c| self.integer(c))
                        .collect();
                };
                let (first, second) =
                    (words.words(a), (!std::ptr::eq(a, b)).then(|| words.words(b)));
                let product = words.convolve_low(&first, second.as_ref().unwrap_or(&first), count);
                product.into_iter().map(BigInt::from).collect()
            }
        }

        impl Table<BigInt> for $ring {
            fn to_word(&self, a: &BigInt) -> Option<u64> {
                Some(self.0.word?.word(a))
            }
            fn at_once(&self, job: &Job<'_, BigInt>) -> Option<Vec<BigInt>> {
                let Some(words) = self.0.word else {
                    return self.0.packed(job.operands[1].len())?.at_once(self, job);
                };
                let terms = bulk::modulo(&words, &job.on(&job.operands.map(|f| words.words(f))))?;
                Some(terms.into_iter().map(BigInt::from).collect())
            }
            fn multiplier(&self) -> Option<Multiplier<BigInt>> {
                Some(Multiplier::of_residues(self))
            }
            fn content(&self, all: &[&BigInt]) -> Option<BigInt> {
                all.last().map(|&a| a.clone())
            }
            fn split_plane(&self, rows: &[Vec<BigInt>]) -> Result<Option<Vec<Plane<BigInt>>>> {
                content::split_by_integers(self, rows, &BigInt::clone)
            }
            fn is_domain(&self) -> bool {
                primes::is_prime(self.modulus()).unwrap_or(false)
            }
        }
    };
}

big_modular_ring!(BigZmod, "Z/{}");
big_modular_ring!(PrimeField, "GF({})");

impl fmt::Debug for Zmod {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name())
    }
}

impl Ufd for PrimeField {
    fn gcd(&self, a: &BigInt, b: &BigInt) -> Result<BigInt> {
        Ok(field::gcd(self, a, b))
    }
    fn unit_part(&self, a: &BigInt) -> BigInt {
        self.integer(a)
    }
    fn polynomial_gcd(&self, a: &Poly<Self>, b: &Poly<Self>) -> Result<Poly<Self>> {
        [a, b].iter().try_for_each(|f| check_ring("polynomial", f.ring(), self))?;
        let Some(words) = self.words() else { return a.euclid(b) };
        Ok(a.image(words, |c| words.word(c))
            .euclid(&b.image(words, |c| words.word(c)))?
            .image(self.clone(), |&c| c.into()))
    }
    fn split_squarefree(&self, f: &Poly<Self>) -> Result<Vec<Poly<Self>>> {
        f.checked_split(self)
    }
    fn split_unchecked(&self, f: &Poly<Self>, _: Internal) -> Result<Vec<Poly<Self>>> {
        budget::stoppable(|| {
            let Some(words) = self.words() else {
                return field::split_over_finite(f, 1, |random| self.integer(&random()));
            };
            let factors =
                field::split_over_finite(&f.image(words, |c| words.word(c)), 1, |random| {
                    words.integer(&random())
                })?;
            Ok(factors.iter().map(|g| g.image(self.clone(), |&c| c.into())).collect())
        })
    }
}
