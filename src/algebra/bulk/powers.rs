//! Short compositions and reversions, from about 2 sqrt(n) powers of a series.
//!
//! Brent and Kung, *Fast algorithms for manipulating formal power series*, Algorithm 2.1; and Johansson, *A fast algorithm
//! for reversion of power series*.

use crate::algebra::poly::coefficient_of_product;
use crate::algebra::ring::Ring;

/// So many terms of f(g), where g starts with zero.
pub fn composition<R: Ring>(
    ring: &R,
    f: &[R::Element],
    g: &[R::Element],
    count: usize,
) -> Vec<R::Element> {
    let (f, over_x) = (&f[..f.len().min(count)], g.get(1..).unwrap_or_default());
    let step = (f.len() / 2).isqrt().max(1);
    // Row n has the coefficients of x^n in the powers of g below the step.
    let (mut rows, mut power) = (vec![ring.zero(); count * step], vec![ring.one()]);
    for k in 0..step.min(count) {
        let next = match k {
            0 => over_x.to_vec(),
            _ => ring.convolve_low(&power, over_x, count - k - 1),
        };
        let column = rows[k * step + k..].iter_mut().step_by(step);
        column.zip(std::mem::replace(&mut power, next)).for_each(|(slot, c)| *slot = c);
    }
    // Horner's rule in g^step, which is x^step times the last power.
    let mut sum = Vec::new();
    for (k, part) in f.chunks(step).enumerate().rev() {
        let length = count - k * step;
        let higher = ring.convolve_low(&sum, &power, length.saturating_sub(step));
        let term = |(n, row): (usize, &[R::Element])| {
            let own = ring.dot(part.iter().zip(row));
            if n < step { own } else { ring.add(&own, &higher[n - step]) }
        };
        sum = rows.chunks(step).take(length).enumerate().map(term).collect();
    }
    sum.resize(count, ring.zero());
    sum
}

/// By Lagrange's formula, n times each term n of the reversion of x/h. It has one more term than h, which is not empty.
pub fn scaled_reversion<R: Ring>(ring: &R, h: Vec<R::Element>) -> Vec<R::Element> {
    let (last, step) = (h.len(), h.len().isqrt());
    let mut powers = vec![h];
    for k in 2..=step {
        powers.push(ring.convolve_low(&powers[k / 2 - 1], &powers[k.div_ceil(2) - 1], last));
    }
    let (mut terms, mut giant) = (vec![ring.zero()], vec![ring.one()]);
    for start in (0..last).step_by(step) {
        giant = match start / step {
            0 => giant,
            1 => powers[step - 1].clone(),
            _ => ring.convolve_low(&giant, &powers[step - 1], last),
        };
        // Term n is the coefficient of x^(n - 1) in h^n.
        let term =
            |(index, power): (usize, &Vec<_>)| coefficient_of_product(ring, &giant, power, index);
        terms.extend((start..last).zip(&powers).map(term));
    }
    terms
}
