//! Lattice reduction: Lenstra, Lenstra and Lovász, *Factoring polynomials with rational
//! coefficients*.
//!
//! Floating point only chooses the row operations, which are exact. Whatever rounding does, the
//! rows stay a basis of the same lattice.

use crate::budget;
use crate::error::Result;
use crate::kernel;
use num_bigint::BigInt;

/// Entries below 2 to this power keep every inner product inside an `i128`.
const ENTRY_BITS: u32 = 55;
/// A row is size-reduced if no Gram-Schmidt coefficient is above this. The excess over 1/2 allows for rounding.
const SIZE_BOUND: f64 = 0.51;
/// The δ of the Lovász condition.
const LOVASZ_DELTA: f64 = 0.9;
/// Rounding could make the steps cycle. So rank n is allowed this multiple of n^2 steps, and so many more.
const STEPS_PER_SQUARE: usize = 2000;
const SPARE_STEPS: usize = 10_000;
/// The budget is polled once in so many steps.
const POLLED_STEPS: usize = 256;

/// Rows that can be reduced.
pub trait Basis {
    fn rank(&self) -> usize;
    /// An approximate inner product.
    fn inner(&self, i: usize, j: usize) -> f64;
    /// Takes a whole `multiple` of row `j` from row `i`; `false` if that cannot be done.
    fn subtract(&mut self, i: usize, j: usize, multiple: f64) -> bool;
    fn exchange(&mut self, i: usize, j: usize);
}

impl Basis for Vec<Vec<i64>> {
    fn rank(&self) -> usize {
        self.len()
    }
    fn inner(&self, i: usize, j: usize) -> f64 {
        let exact: i128 =
            self[i].iter().zip(&self[j]).map(|(&a, &b)| i128::from(a) * i128::from(b)).sum();
        i64::try_from(exact).map_or_else(|_| exact as f64, |small| small as f64)
    }
    fn subtract(&mut self, i: usize, j: usize, multiple: f64) -> bool {
        let Ok([row, other]) = self.get_disjoint_mut([i, j]) else { return false };
        let largest = |row: &[i64]| row.iter().map(|a| a.abs()).max().unwrap_or(0) as f64;
        let fits = largest(row) + multiple.abs() * largest(other) < (1u64 << ENTRY_BITS) as f64;
        if fits {
            row.iter_mut().zip(other).for_each(|(a, b)| *a -= multiple as i64 * *b);
        }
        fits
    }
    fn exchange(&mut self, i: usize, j: usize) {
        self.swap(i, j);
    }
}

/// Reduces the basis as far as double precision allows, and returns estimates of the squared
/// Gram-Schmidt lengths.
pub fn reduce(basis: &mut impl Basis) -> Result<Vec<f64>> {
    let n = basis.rank();
    let (mut mu, mut lengths, mut scaled) = (vec![vec![0.0; n]; n], vec![0.0; n], vec![0.0; n]);
    let (mut k, mut steps_left) = (0, STEPS_PER_SQUARE * n * n + SPARE_STEPS);
    while k < n && steps_left > 0 {
        steps_left -= 1;
        budget::spend(k * n);
        if steps_left % POLLED_STEPS == 0 {
            budget::poll()?;
        }
        let (done, rest) = mu.split_at_mut(k);
        let row = &mut rest[0];
        let projected =
            |row: &[f64], scaled: &[f64]| row.iter().zip(scaled).map(|(a, b)| a * b).sum::<f64>();
        for j in 0..k {
            scaled[j] = basis.inner(k, j) - projected(&done[j][..j], &scaled);
            row[j] = scaled[j] / lengths[j];
        }
        lengths[k] = basis.inner(k, k) - projected(&row[..k], &scaled);
        let mut changed = false;
        for j in (0..k).rev() {
            let multiple = row[j].round();
            if row[j].abs() > SIZE_BOUND && basis.subtract(k, j, multiple) {
                row.iter_mut().zip(&done[j][..j]).for_each(|(a, b)| *a -= multiple * b);
                changed = true;
            }
        }
        if changed {
            continue;
        }
        if k > 0 && lengths[k] < (LOVASZ_DELTA - row[k - 1] * row[k - 1]) * lengths[k - 1] {
            basis.exchange(k, k - 1);
            k -= 1;
        } else {
            k += 1;
        }
    }
    Ok(lengths)
}

/// The exact Gram determinants of the first 0, 1, 2, ... rows, by Bareiss's elimination.
pub fn gram_determinants(rows: &[Vec<i64>]) -> Vec<BigInt> {
    let (mut determinants, mut lower) = (vec![BigInt::from(1)], Vec::<Vec<BigInt>>::new());
    for (i, row) in rows.iter().enumerate() {
        let mut entries: Vec<BigInt> = Vec::with_capacity(i + 1);
        for (j, other) in rows[..=i].iter().enumerate() {
            let inner: i128 =
                row.iter().zip(other).map(|(&a, &b)| i128::from(a) * i128::from(b)).sum();
            budget::spend(row.len() + j);
            let theirs = lower.get(j).unwrap_or(&entries);
            let entry = (0..j).fold(BigInt::from(inner), |entry, k| {
                let minor = kernel::mul(&determinants[k + 1], &entry)
                    - kernel::mul(&entries[k], &theirs[k]);
                kernel::div_floor(&minor, &determinants[k]).0
            });
            entries.push(entry);
        }
        determinants.extend(entries.pop());
        lower.push(entries);
    }
    determinants
}
