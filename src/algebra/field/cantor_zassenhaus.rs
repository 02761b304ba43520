//! Factoring over a finite field: Cantor and Zassenhaus, *A new algorithm for factoring
//! polynomials over finite fields*.

use super::SPARE_RANDOM_BITS;
use crate::algebra::poly::{Modulus, Poly};
use crate::algebra::ring::Ring;
use crate::budget;
use crate::error::Result;
use crate::kernel;
use crate::random::Random;
use num_bigint::BigInt;
use num_integer::Integer;

/// The matrix of the Frobenius map is built for degrees in this range. Below it powering is as
/// quick, and above it the matrix is too large.
const MATRIX_DEGREES: std::ops::Range<usize> = 6..2000;
/// At least so many degrees share one gcd, which is quadratic; in high degree n, sqrt(n) do.
const DEGREES_PER_GCD: usize = 8;

/// The map g -> g^q modulo a fixed polynomial.
struct Frobenius<K: Ring> {
    modulus: Modulus<K>,
    order: BigInt,
    /// Row i holds coefficient i of the image of each power of x.
    rows: Vec<Vec<K::Element>>,
}

impl<K: Ring> Frobenius<K> {
    fn new(f: &Poly<K>, order: BigInt) -> Result<Frobenius<K>> {
        let (modulus, mut rows) = (Modulus::new(f.clone()), Vec::new());
        if MATRIX_DEGREES.contains(&f.deg()) {
            let image = modulus.pow(&Poly::x(f.ring().clone()), &order);
            let shift = usize::try_from(&order).ok().filter(|&q| q < f.deg());
            let mut column = Poly::one(f.ring().clone());
            rows.resize(f.deg(), Vec::new());
            for _ in 0..f.deg() {
                budget::poll()?;
                rows.iter_mut().enumerate().for_each(|(i, row)| row.push(column.coefficient(i)));
                column =
                    modulus.reduce(shift.map_or_else(|| &column * &image, |q| column.shift(q)));
            }
        }
        Ok(Frobenius { modulus, order, rows })
    }

    fn apply(&self, g: &Poly<K>) -> Poly<K> {
        if self.rows.is_empty() {
            return self.modulus.pow(g, &self.order);
        }
        budget::spend(self.rows.len() * g.len());
        g.with(self.rows.iter().map(|row| g.ring().dot(row.iter().zip(g.coefficients()))).collect())
    }

    /// For each degree, the product of the irreducible factors of that degree.
    fn distinct_degrees(&self) -> Result<Vec<(Poly<K>, usize)>> {
        let (mut rest, mut groups) = (self.modulus.clone(), Vec::new());
        let x = Poly::x(rest.poly().ring().clone());
        let (mut power, mut degree) = (x.clone(), 0);
        while 2 * (degree + 1) <= rest.poly().deg() {
            let (mut batch, mut product) = (Vec::new(), Poly::one(x.ring().clone()));
            let shared = DEGREES_PER_GCD.max(rest.poly().deg().isqrt());
            while batch.len() < shared && 2 * (degree + 1) <= rest.poly().deg() {
                budget::poll()?;
                (power, degree) = (self.apply(&power), degree + 1);
                let difference = rest.reduce(&power - &x);
                product = rest.mul(&product, &difference);
                batch.push((difference, degree));
            }
            let mut found = rest.poly().euclid(&product)?;
            if found.deg() > 0 {
                rest = Modulus::new(quotient(rest.poly(), &found));
            }
            for (difference, degree) in batch {
                let group = difference.euclid(&found)?;
                if group.deg() > 0 {
                    found = quotient(&found, &group);
                    groups.push((group, degree));
                }
            }
        }
        groups.extend((rest.poly().deg() > 0).then(|| (rest.poly().clone(), rest.poly().deg())));
        Ok(groups)
    }
}

fn quotient<K: Ring>(f: &Poly<K>, monic: &Poly<K>) -> Poly<K> {
    Modulus::new(monic.clone()).quotient(f)
}

/// The monic irreducible factors of a squarefree polynomial over a field of the given degree over
/// F_p. `element` makes a random element from a source of random integers.
pub fn split_over_finite<K: Ring>(
    f: &Poly<K>,
    field_degree: usize,
    element: impl Fn(&mut dyn FnMut() -> BigInt) -> K::Element,
) -> Result<Vec<Poly<K>>> {
    let order = kernel::pow(&f.ring().characteristic(), field_degree as u64);
    let frobenius = Frobenius::new(&f.monic(), order)?;
    equal_degrees(&frobenius, frobenius.distinct_degrees()?, field_degree, element)
}

/// Those of degree 1 alone, which divide x^q - x.
pub fn linear_over_finite<K: Ring>(
    f: &Poly<K>,
    field_degree: usize,
    element: impl Fn(&mut dyn FnMut() -> BigInt) -> K::Element,
) -> Result<Vec<Poly<K>>> {
    let order = kernel::pow(&f.ring().characteristic(), field_degree as u64);
    let frobenius = Frobenius { modulus: Modulus::new(f.monic()), order, rows: Vec::new() };
    let x = frobenius.modulus.reduce(Poly::x(f.ring().clone()));
    let group = f.euclid(&(frobenius.apply(&x) - x))?;
    let groups = (group.deg() > 0).then_some((group, 1));
    equal_degrees(&frobenius, groups.into_iter().collect(), field_degree, element)
}

/// Splits each product of irreducible polynomials of one degree.
fn equal_degrees<K: Ring>(
    frobenius: &Frobenius<K>,
    mut pending: Vec<(Poly<K>, usize)>,
    field_degree: usize,
    element: impl Fn(&mut dyn FnMut() -> BigInt) -> K::Element,
) -> Result<Vec<Poly<K>>> {
    let f = frobenius.modulus.poly();
    let (p, mut factors, mut random) = (f.ring().characteristic(), Vec::new(), Random::new(0));
    while let Some((group, degree)) = pending.pop() {
        if group.deg() == degree {
            factors.push(group);
            continue;
        }
        budget::poll()?;
        // The trace of a random polynomial is a random element of F_q modulo each factor.
        let modulus = Modulus::new(group.clone());
        let mut coefficient = || element(&mut || random.bits(p.bits() + SPARE_RANDOM_BITS));
        let seed = f.with((0..group.deg()).map(|_| coefficient()).collect());
        let trace =
            (1..degree).fold(seed.clone(), |sum, _| modulus.reduce(frobenius.apply(&sum)) + &seed);
        let test = if p.is_even() {
            (1..field_degree).fold(trace.clone(), |sum, _| modulus.mul(&sum, &sum) + &trace)
        } else {
            modulus.pow(&trace, &(&frobenius.order >> 1)) - Poly::one(f.ring().clone())
        };
        let part = group.euclid(&test)?;
        let parts = [quotient(&group, &part), part];
        pending.extend(parts.into_iter().filter(|part| part.deg() > 0).map(|part| (part, degree)));
    }
    Ok(factors)
}
