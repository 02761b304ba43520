//! The steps of a recurrence as a product of matrices, without division; and that product by binary splitting, as
//! in Chudnovsky and Chudnovsky, *Approximations and complex multiplication according to Ramanujan*.

use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::engine::relation::steps::value_at;
use crate::error::Result;
use crate::{budget, parallel};
use std::ops::Range;

/// Up to this many steps are taken one by one.
const LEAF: u64 = 16;
/// A long product is cut into so many pieces, which are multiplied out side by side.
const PIECES: u64 = 4;
const PARALLEL_STEPS: u64 = 1 << 13;

/// Some columns of as many entries as the order, one after another, and then their denominator.
pub type Matrix<R> = Vec<<R as Ring>::Element>;

pub struct Jump<R: Ring> {
    pub coefficients: Vec<Poly<R>>,
    /// One column: the latest terms, the last first.
    pub state: Matrix<R>,
}

impl<R: Ring> Jump<R> {
    pub fn new(
        mut coefficients: Vec<Poly<R>>,
        mut state: Vec<R::Element>,
        denominator: R::Element,
    ) -> Jump<R> {
        coefficients.resize(state.len() + 1, coefficients[0].with(Vec::new()));
        state.push(denominator);
        Jump { coefficients, state }
    }

    pub fn ring(&self) -> &R {
        self.coefficients[0].ring()
    }

    fn order(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// The latest term, as a numerator and a denominator.
    pub fn latest(&self, state: &Matrix<R>) -> [R::Element; 2] {
        [state[0].clone(), state[self.order()].clone()]
    }

    pub fn identity(&self) -> Matrix<R> {
        let r = self.order();
        (0..=r * r)
            .map(|place| self.ring().int((place % (r + 1) == 0 || place == r * r).into()))
            .collect()
    }

    /// Applies the steps that give these terms.
    pub fn stepped(&self, mut matrix: Matrix<R>, indices: Range<u64>) -> Matrix<R> {
        let (ring, last) = (self.ring(), matrix.len() - 1);
        for n in indices {
            budget::spend(matrix.len());
            let n = ring.int(n as i64);
            let weights: Vec<_> = self.coefficients.iter().map(|c| value_at(c, &n)).collect();
            for column in matrix[..last].chunks_mut(self.order()) {
                let next = ring.neg(&ring.dot(weights[1..].iter().zip(&*column)));
                column.rotate_right(1);
                column[1..].iter_mut().for_each(|entry| *entry = ring.mul(entry, &weights[0]));
                column[0] = next;
            }
            matrix[last] = ring.mul(&matrix[last], &weights[0]);
        }
        matrix
    }

    /// A square matrix times any.
    pub fn product(&self, later: &[R::Element], earlier: &[R::Element]) -> Matrix<R> {
        let (ring, r, last) = (self.ring(), self.order(), earlier.len() - 1);
        let entry = |place: usize| {
            ring.dot(later[place % r..].iter().step_by(r).zip(&earlier[place - place % r..][..r]))
        };
        (0..last).map(entry).chain([ring.mul(&later[r * r], &earlier[last])]).collect()
    }

    fn split(&self, indices: Range<u64>) -> Matrix<R> {
        if indices.end - indices.start <= LEAF {
            return self.stepped(self.identity(), indices);
        }
        let middle = indices.start.midpoint(indices.end);
        self.product(&self.split(middle..indices.end), &self.split(indices.start..middle))
    }

    /// The last of these terms, in a ring whose elements grow.
    #[inline(never)]
    pub fn exactly(&self, indices: Range<u64>, most_bits: f64) -> Result<[R::Element; 2]> {
        let (count, end) = (indices.end - indices.start, self.ring().int(indices.end as i64));
        let growth = self
            .coefficients
            .iter()
            .map(|c| self.ring().bits(&value_at(c, &end)))
            .max()
            .unwrap_or(0);
        super::admit(count as f64 * growth as f64 * self.order() as f64, most_bits)?;
        let cut = |piece: u64| indices.start + count / PIECES * piece + (count % PIECES).min(piece);
        let piece = |piece: usize| {
            budget::stoppable(|| Ok(self.split(cut(piece as u64)..cut(piece as u64 + 1))))
        };
        let mut state = self.state.clone();
        for matrix in parallel::map(count >= PARALLEL_STEPS, 0..PIECES as usize, piece) {
            state = self.product(&matrix?, &state);
        }
        Ok(self.latest(&state))
    }
}
