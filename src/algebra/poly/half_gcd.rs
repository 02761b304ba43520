//! Euclid's algorithm over a field in quasi-linear time: Thull and Yap, *A unified approach to HGCD algorithms
//! for polynomials and integers*. The first half of the quotients depends only on the upper halves of the inputs.

use super::Poly;
use crate::algebra::ring::Ring;

/// Below this degree the quotients are found one by one.
const PLAIN_DEGREE: usize = 64;

type Pair<R> = [Poly<R>; 2];
/// Two rows. The determinant is 1 or -1, so applying it keeps a gcd.
type Matrix<R> = [Pair<R>; 2];

fn apply<R: Ring>(matrix: &Matrix<R>, a: &Poly<R>, b: &Poly<R>) -> Pair<R> {
    matrix.each_ref().map(|[u, v]| u * a + v * b)
}

/// One division, of the pair and of the matrix that has led to it.
fn step<R: Ring>(matrix: Matrix<R>, [a, b]: Pair<R>) -> Option<(Matrix<R>, Pair<R>)> {
    let ([upper, lower], (quotient, rest)) = (matrix, a.div_rem(&b)?);
    let next = [0, 1].map(|i| &upper[i] - &quotient * &lower[i]);
    Some(([lower, next], [b, rest]))
}

/// The matrix that leads to the first pair of remainders whose second has less than half the degree of `a`.
fn half<R: Ring>(a: Poly<R>, b: Poly<R>) -> Option<Matrix<R>> {
    let (middle, one, zero) = (a.len() / 2, Poly::one(a.ring.clone()), a.with(Vec::new()));
    let (mut matrix, mut pair) = ([[one.clone(), zero.clone()], [zero, one]], [a, b]);
    if pair[0].deg() < PLAIN_DEGREE || pair[1].len() <= middle {
        while pair[1].len() > middle {
            (matrix, pair) = step(matrix, pair)?;
        }
        return Some(matrix);
    }
    matrix = half(pair[0].tail(middle), pair[1].tail(middle))?;
    pair = apply(&matrix, &pair[0], &pair[1]);
    if pair[1].len() <= middle {
        return Some(matrix);
    }
    let ([upper, lower], [a, b]) = step(matrix, pair)?;
    let cut = (2 * middle).saturating_sub(a.deg());
    let second = half(a.tail(cut), b.tail(cut))?;
    let [[p, r], [q, s]] = [0, 1].map(|i| apply(&second, &upper[i], &lower[i]));
    Some([[p, q], [r, s]])
}

/// A pair with the same gcd and about half the degree, where `a` has the higher.
pub fn halved<R: Ring>(a: &Poly<R>, b: &Poly<R>) -> Option<Pair<R>> {
    Some(apply(&half(a.clone(), b.clone())?, a, b))
}
