//! Factoring over Z: van Hoeij, *Factoring polynomials and the knapsack problem*, with the
//! logarithmic derivatives of Belabas, van Hoeij, Klüners and Steel, *Factoring polynomials over
//! global fields*.
//!
//! A true factor g is a product of p-adic factors g_i, and f g'/g = sum of f g_i'/g_i has small
//! coefficients. The lattice always contains the indicator vector of every true factor: a row
//! leaves it only on an exact proof that no such vector needs it.

use super::lattice;
use crate::algebra::pid;
use crate::algebra::pid::{Completion, Lifter, Quotient};
use crate::algebra::poly::{Modulus, Poly};
use crate::algebra::ring::primes::is_word_prime;
use crate::algebra::ring::{Integers, Internal, PrimeField, Ring, Ufd};
use crate::error::Result;
use crate::kernel;
use crate::order;
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use std::collections::BTreeMap;

/// Leading bits that each coefficient feeds to the lattice; double precision copes with these.
const WINDOW: u64 = 28;
/// With more modular factors than this, two more primes are tried.
const FEW_FACTORS: usize = 12;

/// The irreducible factors of a primitive squarefree polynomial.
pub fn split_over_integers(f: &Poly<Integers>) -> Result<Vec<Poly<Integers>>> {
    let (p, modular) = choose_prime(f)?;
    if modular.len() == 1 {
        return Ok(vec![f.clone()]);
    }
    let completion = Completion::new(Integers, p.clone())?;
    let keys: Vec<_> = modular.into_iter().map(|g| g.over(Integers)).collect();
    // 2^bound exceeds every coefficient of leading(f) g / leading(g) and of f g'/g.
    let norm = kernel::dot(f.coefficients().iter().map(|c| (c, c)));
    let bound = norm.bits().div_ceil(2) + f.deg() as u64 + u64::from(f.deg().ilog2()) + 1;
    let mut digits = ((bound + WINDOW) as f64 / p.to_f64().map_or(1.0, f64::log2)) as usize + 2;
    let mut knapsack = Knapsack::new(keys.len());
    loop {
        let ring = completion.modulo(digits);
        let alone = |key: &Poly<Integers>| {
            Lifter::coprime(&completion, f, key.clone())?
                .lift_exact(&completion, f, digits)
                .cloned()
        };
        let together = pid::lift_all(&p, f, &keys.iter().collect::<Vec<_>>(), digits);
        let lifted = together.map_or_else(|| keys.iter().map(alone).collect(), Ok)?;
        let local: Vec<_> = lifted.iter().map(|g| ring.reduce_poly(g)).collect();
        if let Some(factors) = recombine(f, &local, &knapsack.classes())? {
            return Ok(factors);
        }
        let image = ring.reduce_poly(f);
        let logarithmic = |g: &Poly<_>| Modulus::new(g.clone()).quotient(&image) * g.derivative();
        let derivatives: Vec<_> = local.iter().map(logarithmic).collect();
        for j in (0..f.deg()).rev() {
            let window = |d: &Poly<Quotient<Integers>>| {
                kernel::div_floor(&(d.coefficient(j) << WINDOW), ring.modulus())
                    .0
                    .to_i64()
                    .unwrap_or(0)
            };
            if !knapsack.feed(&derivatives.iter().map(window).collect::<Vec<_>>())? {
                continue;
            }
            let classes = knapsack.classes();
            if classes.len() <= knapsack.rows.len()
                && let Some(factors) = recombine(f, &local, &classes)?
            {
                return Ok(factors);
            }
        }
        digits *= 2;
    }
}

/// A prime modulo which `f` keeps its degree and stays squarefree, and the factors there.
fn choose_prime(f: &Poly<Integers>) -> Result<(BigInt, Vec<Poly<PrimeField>>)> {
    let mut tried: Vec<(BigInt, Vec<Poly<PrimeField>>)> = Vec::new();
    for p in (3..).filter(|&p| is_word_prime(p)) {
        let field = PrimeField::new(p)?;
        let image = f.image(field.clone(), |c| field.integer(c));
        if image.len() == f.len() && field.polynomial_gcd(&image, &image.derivative())?.deg() == 0 {
            tried.push((p.into(), field.split_unchecked(&image, Internal)?));
            order::sort_by_key(&mut tried, |(_, factors)| factors.len());
            if tried[0].1.len() <= FEW_FACTORS || tried.len() == 3 {
                break;
            }
        }
    }
    Ok(tried.swap_remove(0))
}

/// The factors, if each class of local factors gives one. Every true factor is a union of
/// classes, so these are then irreducible.
fn recombine(
    f: &Poly<Integers>,
    local: &[Poly<Quotient<Integers>>],
    classes: &[Vec<usize>],
) -> Result<Option<Vec<Poly<Integers>>>> {
    let (ring, mut rest, mut factors) = (local[0].ring(), f.clone(), Vec::new());
    let balanced =
        |c: &BigInt| if c << 1 > *ring.modulus() { c - ring.modulus() } else { c.clone() };
    for class in &classes[1..] {
        let leading = Poly::constant(ring.clone(), ring.integer(&f.leading()));
        let product = class.iter().fold(leading, |product, &i| product * &local[i]);
        let candidate = product.image(Integers, balanced).primitive_part()?;
        let constant = candidate.coefficient(0);
        if candidate.order() == 0 && Integers.divide(&rest.coefficient(0), &constant).is_none() {
            return Ok(None);
        }
        let Some(quotient) = rest.divide_exactly(&candidate) else { return Ok(None) };
        rest = quotient;
        factors.push(candidate);
    }
    factors.push(rest);
    Ok(Some(factors))
}

/// Each row is a scaled exponent vector followed by the windows fed so far.
struct Knapsack {
    count: usize,
    rows: Vec<Vec<i64>>,
}

impl Knapsack {
    /// The scale of the exponents. It also bounds a true factor's entry in any window, which is
    /// at most 1 for the coefficient plus 1 for each truncation.
    fn scale(count: usize) -> i64 {
        count as i64 + 1
    }

    fn new(count: usize) -> Knapsack {
        let row = |i| (0..count).map(|j| if i == j { Knapsack::scale(count) } else { 0 }).collect();
        Knapsack { count, rows: (0..count).map(row).collect() }
    }

    /// Adds a column and drops the rows that it rules out; `false` if it tells nothing.
    fn feed(&mut self, windows: &[i64]) -> Result<bool> {
        let (scale, modulus) = (Knapsack::scale(self.count), 1i128 << WINDOW);
        let entry = |row: &Vec<i64>| {
            let sum: i128 =
                row.iter().zip(windows).map(|(&e, &w)| i128::from(e / scale) * i128::from(w)).sum();
            ((sum + modulus / 2).rem_euclid(modulus) - modulus / 2) as i64
        };
        let column: Vec<i64> = self.rows.iter().map(entry).collect();
        if column.iter().all(|entry| entry.abs() < 1 << (WINDOW / 2)) {
            return Ok(false);
        }
        self.rows.iter_mut().zip(column).for_each(|(row, entry)| row.push(entry));
        let width = self.rows[0].len();
        self.rows
            .insert(0, (1..=width).map(|j| if j == width { modulus as i64 } else { 0 }).collect());
        let bound = width as i64 * scale * scale;
        if lattice::reduce(&mut self.rows)?.last().is_some_and(|&length| length > bound as f64) {
            let determinants = lattice::gram_determinants(&self.rows);
            let needless = determinants.windows(2).rev().take_while(|d| d[1] > &d[0] * bound);
            self.rows.truncate(self.rows.len() - needless.count());
        }
        Ok(true)
    }

    /// The local factors that no row tells apart, the largest class first.
    fn classes(&self) -> Vec<Vec<usize>> {
        let mut classes = BTreeMap::<Vec<i64>, Vec<usize>>::new();
        for i in 0..self.count {
            classes.entry(self.rows.iter().map(|row| row[i]).collect()).or_default().push(i);
        }
        let mut classes: Vec<_> = classes.into_values().collect();
        order::sort_by_key(&mut classes, |class| std::cmp::Reverse(class.len()));
        classes
    }
}
