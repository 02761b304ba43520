//! The series from its values at T = g^k - 1, where g = 1/u.
//!
//! The polynomial through the first M values differs from the series by a multiple of the product of the
//! T - T_k, whose coefficient of T^j is a multiple of q^(M - j). The nodes are a geometric progression in 1 + T, so
//! the coefficients on Newton's basis are one product of series in the factorials of the 1 + g + ... + g^(k-1):
//! Bostan and Schost, *Polynomial evaluation and interpolation on special sets of points*.

use super::values::Coordinate;
use crate::algebra::pid::Quotient;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, Ring};
use crate::budget;
use crate::error::Result;
use num_bigint::BigInt;

type Residues = Quotient<Integers>;

/// The polynomial with these coefficients on Newton's basis for these nodes, and the product of the T - T_k.
fn expanded(ring: &Residues, newton: &[BigInt], nodes: &[BigInt]) -> [Poly<Residues>; 2] {
    if let ([coefficient], [node]) = (newton, nodes) {
        let parts = [vec![coefficient.clone()], vec![ring.neg(node), ring.one()]];
        return parts.map(|part| Poly::trusted(ring.clone(), part));
    }
    let half = newton.len() / 2;
    let [low, first] = expanded(ring, &newton[..half], &nodes[..half]);
    let [high, second] = expanded(ring, &newton[half..], &nodes[half..]);
    [low + high * &first, first * second]
}

impl Coordinate {
    /// A polynomial whose coefficient of T^j is that of the series modulo q^(count - j).
    pub fn interpolated(&self, count: usize) -> Result<Poly<Integers>> {
        let (field, digits, loss) = (&self.field, count * self.step(), self.loss(count));
        let values = self.values(count, digits + loss)?;
        let (wide, ring, u) = (field.modulo(digits + 2 * loss), field.modulo(digits), self.q() + 1);
        let g = field.invert(&u.into(), digits + 2 * loss, None)?;
        let powers: Vec<_> =
            std::iter::successors(Some(wide.one()), |power| Some(wide.mul(power, &g)))
                .take(count)
                .collect();
        // Entry k of `scales` is the last factorial over that of k.
        let (mut scales, mut sum) = (vec![wide.one(); count], powers.iter().sum::<BigInt>());
        for k in (1..count).rev() {
            sum -= &powers[k];
            scales[k - 1] = wide.mul(&scales[k], &sum);
        }
        let (mut inverse, mut signed) = (Vec::new(), wide.one());
        for (scale, power) in scales.iter().zip(&powers) {
            inverse.push(wide.mul(scale, &signed));
            signed = wide.mul(&signed, &-power);
        }
        let scaled: Vec<_> = values.iter().zip(&scales).map(|(a, b)| wide.mul(a, b)).collect();
        let square = wide.mul(&scales[0], &scales[0]);
        let order = field.order(&square).unwrap_or(0);
        // Term j of the product is the coefficient times that square, (-q)^j and g^(1 + 2 + ... + j).
        let (mut unit, mut growth) =
            (field.invert(&field.lower(square, order), digits, None)?, BigInt::from(-1));
        let mut newton = Vec::new();
        for (j, term) in wide.convolve_low(&scaled, &inverse, count).into_iter().enumerate() {
            budget::poll()?;
            newton.push(ring.mul(&field.lower(term, order + j * self.step()), &unit));
            growth = ring.reduce(growth * u);
            unit = ring.mul(&unit, &growth);
        }
        let nodes: Vec<_> = powers.iter().map(|power| ring.reduce(power - 1)).collect();
        let [polynomial, _] = expanded(&ring, &newton, &nodes);
        Ok(polynomial.over(Integers))
    }
}
