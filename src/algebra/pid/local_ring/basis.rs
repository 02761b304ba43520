//! A basis of a number field over Q, with the change to it from the powers of the generator.

use crate::algebra::ring::rationals::{clear_denominators, fraction};
use crate::algebra::ring::{Rationals, Ring};
use crate::error::{Result, error};
use crate::{budget, kernel};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

type Matrix = Vec<Vec<BigRational>>;

/// Rational numbers over one denominator, so that their sums need no gcds.
pub struct Cleared {
    pub numerators: Vec<BigInt>,
    pub denominator: BigInt,
}

impl Cleared {
    fn of(values: &[BigRational]) -> Cleared {
        let (numerators, denominator) = clear_denominators(values);
        Cleared { numerators, denominator }
    }

    pub fn fractions(self) -> Vec<BigRational> {
        self.numerators.into_iter().map(|n| fraction(n, &self.denominator)).collect()
    }

    /// The product of a square matrix, given by its rows, and a vector.
    fn times(&self, vector: &Cleared) -> Cleared {
        let entry = |row: &[BigInt]| {
            budget::spend(row.len());
            let pairs = row.iter().zip(&vector.numerators);
            kernel::dot(pairs.filter(|(a, b)| !a.is_zero() && !b.is_zero()))
        };
        Cleared {
            numerators: self.numerators.chunks(self.numerators.len().isqrt()).map(entry).collect(),
            denominator: kernel::mul(&self.denominator, &vector.denominator),
        }
    }
}

pub struct Basis {
    /// Column k holds the coordinates of element k on the powers.
    matrix: Cleared,
    inverse: Cleared,
}

impl Basis {
    /// The basis whose elements have these coordinates on the powers, each without its trailing zeros.
    pub fn new(elements: &[&[BigRational]]) -> Result<Basis> {
        let row = |i: usize| elements.iter().map(move |b| b.get(i).cloned().unwrap_or_default());
        let matrix: Matrix = (0..elements.len()).map(|i| row(i).collect()).collect();
        let inverse = Cleared::of(&inverse(&matrix)?.concat());
        Ok(Basis { inverse, matrix: Cleared::of(&matrix.concat()) })
    }

    /// Coordinates on this basis, from those on the powers.
    pub fn coordinates(&self, on_powers: &[BigRational]) -> Cleared {
        self.inverse.times(&Cleared::of(on_powers))
    }

    /// Undoes [`Basis::coordinates`], where those are integers.
    pub fn on_powers(&self, numerators: Vec<BigInt>) -> Vec<BigRational> {
        self.matrix.times(&Cleared { numerators, denominator: 1.into() }).fractions()
    }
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
