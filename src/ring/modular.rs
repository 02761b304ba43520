//! The rings Z/m. Residues lie in [0, m).

use super::{Integers, Ring, Ufd, primes};
use crate::budget;
use crate::error::{Result, bail, brief};
use crate::field;
use crate::kernel::{self, Divisor, WordModulus};
use crate::poly::Poly;
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::fmt;
use std::sync::Arc;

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
    pub fn modulus(&self) -> u64 {
        self.0.value()
    }
}

impl Ring for Zmod {
    type Element = u64;

    fn integer(&self, n: &BigInt) -> u64 {
        let rest = n.iter_u64_digits().rev().fold(0, |high, low| self.0.shift_in(high, low));
        if n.is_negative() { self.neg(&rest) } else { rest }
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
        *a == 0
    }
    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.0.add(*a, *b)
    }
    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        self.0.sub(*a, *b)
    }
    #[inline]
    fn neg(&self, a: &u64) -> u64 {
        self.0.sub(0, *a)
    }
    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.0.mul(*a, *b)
    }
    fn divide(&self, a: &u64, b: &u64) -> Option<u64> {
        Some(self.0.mul(*a, self.0.inverse(*b)?))
    }
    fn characteristic(&self) -> BigInt {
        self.modulus().into()
    }
    /// As in [`BigZmod`].
    fn root(&self, a: &u64, n: u32) -> Option<u64> {
        BigZmod::new(self.modulus()).ok()?.root(&(*a).into(), n)?.to_u64()
    }
    fn is_finite(&self) -> bool {
        true
    }
    fn bits(&self, _: &u64) -> u64 {
        0
    }
    fn name(&self) -> String {
        format!("Z/{}", self.modulus())
    }
    #[inline]
    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a u64, &'a u64)>) -> u64 {
        self.0.dot(pairs.map(|(a, b)| (*a, *b)))
    }
    fn convolve(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        if a.is_empty() || b.is_empty() {
            Vec::new()
        } else {
            kernel::convolve_words(&self.0, a, b)
        }
    }
}

struct Modulus {
    value: BigInt,
    divisor: Divisor,
    word: Option<Zmod>,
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
        Arc::new(Modulus { divisor: Divisor::new(value.clone()), value, word })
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

/// A reduced element of a ring that fits a word.
#[inline]
fn word(a: &BigInt) -> u64 {
    a.iter_u64_digits().next().unwrap_or(0)
}

macro_rules! big_modular_ring {
    ($ring:ident, $name:literal) => {
        impl $ring {
            /// The modulus.
            pub fn modulus(&self) -> &BigInt {
                &self.0.value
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
            fn is_zero(&self, a: &BigInt) -> bool {
                a.is_zero()
            }
            fn add(&self, a: &BigInt, b: &BigInt) -> BigInt {
                if let Some(words) = self.0.word {
                    return words.add(&word(a), &word(b)).into();
                }
                let sum = a + b;
                if sum >= *self.modulus() { sum - self.modulus() } else { sum }
            }
            fn neg(&self, a: &BigInt) -> BigInt {
                if a.is_zero() { BigInt::ZERO } else { self.modulus() - a }
            }
            fn mul(&self, a: &BigInt, b: &BigInt) -> BigInt {
                match self.0.word {
                    Some(words) => words.mul(&word(a), &word(b)).into(),
                    None => self.integer(&kernel::mul(a, b)),
                }
            }
            fn divide(&self, a: &BigInt, b: &BigInt) -> Option<BigInt> {
                match self.0.word {
                    Some(words) => words.divide(&word(a), &word(b)).map(BigInt::from),
                    None => Some(self.mul(a, &kernel::inverse_mod(b, self.modulus())?)),
                }
            }
            fn characteristic(&self) -> BigInt {
                self.modulus().clone()
            }
            fn equal(&self, a: &BigInt, b: &BigInt) -> bool {
                a == b
            }
            /// The integer root of the residue if it has one; otherwise, for a prime modulus, the
            /// least root.
            fn root(&self, a: &BigInt, n: u32) -> Option<BigInt> {
                Integers.root(a, n).or_else(|| {
                    field::least_root(&PrimeField::new(self.modulus().clone()).ok()?, a, n)
                })
            }
            fn is_finite(&self) -> bool {
                true
            }
            fn bits(&self, _: &BigInt) -> u64 {
                0
            }
            fn format(&self, a: &BigInt) -> String {
                kernel::to_decimal(a)
            }
            fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a BigInt, &'a BigInt)>) -> BigInt {
                match self.0.word {
                    Some(words) => words.0.dot(pairs.map(|(a, b)| (word(a), word(b)))).into(),
                    None => self.integer(&kernel::dot(pairs)),
                }
            }
            fn convolve(&self, a: &[BigInt], b: &[BigInt]) -> Vec<BigInt> {
                let Some(words) = self.0.word else {
                    return Integers.convolve(a, b).iter().map(|c| self.integer(c)).collect();
                };
                let [a, b] = [a, b].map(|f| f.iter().map(word).collect::<Vec<u64>>());
                words.convolve(&a, &b).into_iter().map(BigInt::from).collect()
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
        a.clone()
    }
    fn polynomial_gcd(&self, a: &Poly<Self>, b: &Poly<Self>) -> Result<Poly<Self>> {
        let Some(words) = self.words() else { return a.euclid(b) };
        Ok(a.map(words, word).euclid(&b.map(words, word))?.map(self.clone(), |&c| c.into()))
    }
    fn split_squarefree(&self, f: &Poly<Self>) -> Result<Vec<Poly<Self>>> {
        budget::stoppable(|| {
            let Some(words) = self.words() else {
                return field::split_over_finite(f, 1, |random| self.integer(&random()));
            };
            let factors = field::split_over_finite(&f.map(words, word), 1, |random| {
                words.integer(&random())
            })?;
            Ok(factors.iter().map(|g| g.map(self.clone(), |&c| c.into())).collect())
        })
    }
}
