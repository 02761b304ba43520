//! A product of N steps in a finite ring, in about the square root of that: Bostan, Gaudry and Schost, *Linear
//! recurrences with polynomial coefficients and application to integer factorization and Cartier–Manin operator*.
//!
//! The product P_k(i) of the k steps from k i on is a polynomial in i, of k times the degree of the recurrence. It is
//! kept as its first values. Lagrange's formula gives later ones by one convolution, and P_2k(i) is
//! P_k(2 i + 1) P_k(2 i).

use super::jump::{Jump, Matrix};
use super::no_method;
use crate::algebra::ring::Ring;
use crate::algebra::terms::inverses;
use crate::budget;
use crate::engine::relation::minimal::height;
use crate::error::Result;
use std::ops::Range;

/// Fewer steps than this are taken one by one.
const FEW_STEPS: u64 = 256;
/// The most ring elements in the values of one product.
const MOST_ENTRIES: f64 = (1 << 26) as f64;
/// If the ring cannot divide by small integers, up to this many steps are taken one by one.
const MOST_SINGLE_STEPS: u64 = 1 << 24;

/// Continues the values of polynomials from 0, 1, ... to so many, which lie one point after another.
fn continued<R: Ring>(
    ring: &R,
    values: &mut Vec<R::Element>,
    width: usize,
    count: usize,
) -> Option<()> {
    let (known, one) = (values.len() / width, ring.one());
    if count <= known {
        return Some(());
    }
    let naturals: Vec<_> = std::iter::successors(Some(one.clone()), |n| Some(ring.add(n, &one)))
        .take(count - 1)
        .collect();
    let reciprocals = inverses(ring, &naturals)?;
    let running = |all: &[R::Element]| {
        let mut products = vec![one.clone()];
        all.iter().for_each(|a| products.push(ring.mul(&products[products.len() - 1], a)));
        products
    };
    let (factorials, below) = (running(&naturals), running(&reciprocals));
    let weight = |i: usize| {
        let size = ring.mul(&below[i], &below[known - 1 - i]);
        if (known - i).is_multiple_of(2) { ring.neg(&size) } else { size }
    };
    let weights: Vec<_> = (0..known).map(weight).collect();
    let scales: Vec<_> =
        (known..count).map(|m| ring.mul(&factorials[m], &below[m - known])).collect();
    values.resize(count * width, ring.zero());
    for entry in 0..width {
        let weighted: Vec<_> = weights
            .iter()
            .zip(values[entry..].iter().step_by(width))
            .map(|(w, v)| ring.mul(w, v))
            .collect();
        let sums = ring.convolve(&weighted, &reciprocals);
        (known..count)
            .zip(&scales)
            .for_each(|(m, scale)| values[m * width + entry] = ring.mul(&sums[m - 1], scale));
    }
    Some(())
}

impl<R: Ring> Jump<R> {
    /// The last of these terms.
    #[inline(never)]
    pub fn by_giant_steps(&self, mut indices: Range<u64>) -> Result<[R::Element; 2]> {
        let mut state = self.state.clone();
        while indices.end - indices.start >= FEW_STEPS {
            match self.giant_steps(&mut state, indices.clone())? {
                Some(reached) => indices.start = reached,
                None if indices.end - indices.start <= MOST_SINGLE_STEPS => break,
                None => {
                    return Err(no_method("the characteristic is too small for its recurrence"));
                }
            }
        }
        Ok(self.latest(&self.stepped(state, indices)))
    }

    /// Takes all but a few of the steps, and says how far it got; `None` if the ring lacks an inverse.
    fn giant_steps(&self, state: &mut Matrix<R>, indices: Range<u64>) -> Result<Option<u64>> {
        let (ring, degree, count) =
            (self.ring(), height(&self.coefficients) as u64, indices.end - indices.start);
        let width = self.identity().len();
        if 4.0 * (count as f64 * degree as f64).sqrt() * width as f64 > MOST_ENTRIES {
            return Err(no_method("the index is too large for its recurrence"));
        }
        let first = indices.start..=indices.start + degree;
        let (mut values, mut k): (Vec<_>, u64) =
            (first.flat_map(|n| self.stepped(self.identity(), n..n + 1)).collect(), 1);
        loop {
            budget::poll()?;
            let doubled = 4 * k * degree + 2;
            // Doubling costs as much as continuing to about twice that many values.
            let is_last = count / k <= 2 * doubled;
            let points = if is_last { count / k } else { doubled } as usize;
            if continued(ring, &mut values, width, points).is_none() {
                return Ok(None);
            }
            if is_last {
                values
                    .chunks(width)
                    .take(points)
                    .for_each(|matrix| *state = self.product(matrix, state));
                return Ok(Some(indices.start + k * points as u64));
            }
            values = values
                .chunks(2 * width)
                .flat_map(|pair| self.product(&pair[width..], &pair[..width]))
                .collect();
            k *= 2;
        }
    }
}
