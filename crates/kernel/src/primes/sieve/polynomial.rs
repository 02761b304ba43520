//! The polynomials g(x) = a x^2 + b x + c of discriminant k n, with their roots modulo the base.
//!
//! If a has s primes, b is a sum of s terms with either sign. A Gray code visits the 2^(s-1)
//! choices up to a common sign, and each change moves a root by one addition. This is the
//! self-initialisation of Contini, *Factoring integers with the self-initializing quadratic
//! sieve*.

use super::base::Base;
use crate::WordModulus;
use crate::budget;
use crate::error::Result;
use crate::primes::small::remainder;
use num_bigint::BigInt;
use num_integer::Integer;

/// The budget is polled once in so many primes.
const POLLED_PRIMES: usize = 1024;

pub struct Polynomial<'a> {
    base: &'a Base,
    /// The places in the base of the primes of a.
    pub leading_places: &'a [usize],
    a: BigInt,
    b: BigInt,
    /// For each prime q of a, a square root of k n modulo q that the other primes divide.
    terms: Vec<BigInt>,
    /// For each term, term / a modulo each prime of the base.
    shifts: Vec<Vec<u32>>,
    /// The first positions in the interval where each prime divides g. They mean nothing for the
    /// primes of a.
    pub roots: [Vec<u32>; 2],
    /// The position of x = 0.
    centre: u32,
    /// The polynomials with this a that came before.
    index: u64,
}

impl<'a> Polynomial<'a> {
    /// The first polynomial whose leading coefficient has the primes at these places.
    pub fn new(base: &'a Base, leading_places: &'a [usize], centre: u32) -> Result<Polynomial<'a>> {
        let factors: Vec<u64> = leading_places.iter().map(|&i| base.primes[i].into()).collect();
        let a: BigInt = factors.iter().product();
        // The term for q is numerator * a / q.
        let numerator = |&i: &usize| {
            let modulus = &base.moduli[i];
            let cofactor = remainder(&(&a / modulus.value()), modulus);
            modulus.mul(base.roots[i].into(), modulus.inverse(cofactor).unwrap_or(0))
        };
        let numerators: Vec<u64> = leading_places.iter().map(numerator).collect();
        let terms: Vec<BigInt> = factors.iter().zip(&numerators).map(|(q, t)| &a / q * t).collect();
        // An odd b has b^2 = k n modulo 4a.
        let sum: BigInt = terms.iter().sum();
        let parity = u64::from(sum.is_even());
        let b = sum + &a * parity;

        let mut shifts = vec![vec![0; base.primes.len()]; terms.len()];
        let mut roots = [vec![0; base.primes.len()], vec![0; base.primes.len()]];
        let mut quotients = vec![0; terms.len()];
        for (i, modulus) in base.moduli.iter().enumerate() {
            if i % POLLED_PRIMES == 0 {
                budget::poll()?;
            }
            let Some(a_inverse) = divide_all(modulus, &numerators, &factors, &mut quotients) else {
                continue;
            };
            let mut b_over_a = parity;
            for (row, &quotient) in shifts.iter_mut().zip(&quotients) {
                row[i] = quotient as u32;
                b_over_a += quotient;
            }
            // The roots are (±sqrt(k n) - b) / 2a.
            let half = modulus.value().div_ceil(2);
            let radius = modulus.mul(base.roots[i].into(), modulus.mul(a_inverse, half));
            let middle = modulus.reduce((u64::from(centre) + b_over_a * (half - 1)).into());
            roots[0][i] = modulus.add(middle, radius) as u32;
            roots[1][i] = modulus.sub(middle, radius) as u32;
        }
        Ok(Polynomial { base, leading_places, a, b, terms, shifts, roots, centre, index: 0 })
    }

    /// Moves to the next polynomial with this a, if there is one.
    pub fn advance(&mut self) -> bool {
        self.index += 1;
        let changed = self.index.trailing_zeros() as usize;
        if changed + 1 >= self.terms.len() {
            return false;
        }
        let turns_negative = (self.index >> changed) & 2 == 0;
        let change = &self.terms[changed] << 1;
        if turns_negative {
            self.b -= change;
        } else {
            self.b += change;
        }
        let [first, second] = &mut self.roots;
        let steps = self.base.primes.iter().zip(&self.shifts[changed]);
        for ((first, second), (&p, &shift)) in first.iter_mut().zip(second).zip(steps) {
            let decrease = if turns_negative { p - shift } else { shift };
            *first = subtract(*first, decrease, p);
            *second = subtract(*second, decrease, p);
        }
        true
    }

    /// The numbers y = 2 a x + b and g(x) = (y^2 - k n) / 4a at a position of the interval.
    pub fn evaluate(&self, position: u32) -> (BigInt, BigInt) {
        let x = i64::from(position) - i64::from(self.centre);
        let y = &self.a * (2 * x) + &self.b;
        let value = ((&y * &y - &self.base.discriminant) >> 2) / &self.a;
        (y, value)
    }
}

/// a - b modulo p, in a form that compiles to vector instructions.
#[inline(always)]
fn subtract(a: u32, b: u32, p: u32) -> u32 {
    let difference = a.wrapping_sub(b);
    difference.wrapping_add(p & (difference.cast_signed() >> 31).cast_unsigned())
}

/// Writes each numerator over its denominator, and returns the inverse of the product of the
/// denominators if there is one. They all are below 2^32.
fn divide_all(
    modulus: &WordModulus,
    numerators: &[u64],
    denominators: &[u64],
    quotients: &mut [u64],
) -> Option<u64> {
    let mut product = 1;
    for (i, &denominator) in denominators.iter().enumerate() {
        quotients[i] = modulus.mul(product, numerators[i]);
        product = modulus.mul(product, denominator);
    }
    let product_inverse = modulus.inverse(product)?;
    let mut inverse = product_inverse;
    for (i, &denominator) in denominators.iter().enumerate().rev() {
        quotients[i] = modulus.mul(inverse, quotients[i]);
        inverse = modulus.mul(inverse, denominator);
    }
    Some(product_inverse)
}
