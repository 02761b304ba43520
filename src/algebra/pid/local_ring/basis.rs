//! A basis of a number field over Q, with the change to it from the powers of the generator.

use crate::algebra::ring::{Rationals, Ring};
use crate::budget;
use crate::error::{Result, error};
use num_rational::BigRational;
use num_traits::{One, Zero};

type Matrix = Vec<Vec<BigRational>>;

pub struct Basis {
    /// Column k holds the coordinates of element k on the powers.
    matrix: Matrix,
    inverse: Matrix,
}

impl Basis {
    /// The basis whose elements have these coordinates on the powers, each without its trailing zeros.
    pub fn new(elements: &[&[BigRational]]) -> Result<Basis> {
        let row = |i: usize| elements.iter().map(move |b| b.get(i).cloned().unwrap_or_default());
        let matrix: Matrix = (0..elements.len()).map(|i| row(i).collect()).collect();
        Ok(Basis { inverse: inverse(&matrix)?, matrix })
    }

    /// Coordinates on this basis, from those on the powers.
    pub fn coordinates(&self, on_powers: &[BigRational]) -> Vec<BigRational> {
        apply(&self.inverse, on_powers)
    }

    /// Undoes [`Basis::coordinates`].
    pub fn on_powers(&self, coordinates: &[BigRational]) -> Vec<BigRational> {
        apply(&self.matrix, coordinates)
    }
}

fn apply(matrix: &Matrix, vector: &[BigRational]) -> Vec<BigRational> {
    let entry = |row: &Vec<BigRational>| {
        budget::spend(row.len());
        let pairs = row.iter().zip(vector).filter(|(a, b)| !a.is_zero() && !b.is_zero());
        let terms = pairs.map(|(a, b)| if a.is_one() { b.clone() } else { Rationals.mul(a, b) });
        terms.reduce(|sum, term| Rationals.add(&sum, &term)).unwrap_or_default()
    };
    matrix.iter().map(entry).collect()
}

/// Gauss and Jordan's elimination.
fn inverse(matrix: &Matrix) -> Result<Matrix> {
    let n = matrix.len();
    let unit = |i: usize| (0..n).map(move |j| Rationals.int((i == j).into()));
    let mut rows: Matrix =
        (0..n).map(|i| matrix[i].iter().cloned().chain(unit(i)).collect()).collect();
    for i in 0..n {
        let pivot = (i..n).find(|&k| !rows[k][i].is_zero());
        rows.swap(i, pivot.ok_or_else(|| error!(Domain, "the elements are not a basis"))?);
        let scale = rows[i][i].recip();
        let pivot: Vec<_> = rows[i].iter().map(|c| Rationals.mul(c, &scale)).collect();
        for row in rows.iter_mut().filter(|row| !row[i].is_zero()) {
            budget::poll()?;
            let factor = row[i].clone();
            for (c, step) in row.iter_mut().zip(&pivot).filter(|(_, step)| !step.is_zero()) {
                *c = Rationals.sub(c, &Rationals.mul(&factor, step));
            }
        }
        rows[i] = pivot;
    }
    Ok(rows.into_iter().map(|mut row| row.split_off(n)).collect())
}
