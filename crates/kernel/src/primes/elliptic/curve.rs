//! Curves B y^2 = x^3 + A x^2 + x modulo n, with points known only by x = X / Z.
//!
//! The formulas and Suyama's family are from Montgomery, *Speeding the Pollard and elliptic curve
//! methods of factorization*.

use crate::error::Error;
use crate::primes::residues::{Modulus, Residue};
use num_bigint::{BigInt, BigUint};
use std::mem::swap;

/// Why the work on a curve ended early.
pub enum Stop {
    /// A point was at infinity modulo the primes of this divisor, which may be all of n.
    Divisor(BigInt),
    Interrupted(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop::Interrupted(error)
    }
}

#[derive(Clone)]
pub struct Point {
    pub x: Residue,
    pub z: Residue,
}

pub struct Curve<'a> {
    pub modulus: &'a Modulus,
    /// (A + 2) / 4.
    coefficient: Residue,
    one: Residue,
    scratch: [Residue; 7],
}

impl<'a> Curve<'a> {
    /// A curve whose order modulo each prime is a multiple of 12, and the x of a point on it.
    ///
    /// With u = σ^2 - 5 and v = 4σ, the point has x = u^3 / v^3, and the curve has
    /// (A + 2) / 4 = (v - u)^3 (3u + v) / (16 u^3 v).
    pub fn suyama(modulus: &'a Modulus, sigma: u64) -> Result<(Curve<'a>, Residue), Stop> {
        let u: BigInt = BigInt::from(sigma).pow(2) - 5;
        let v: BigInt = BigInt::from(sigma) * 4;
        let fraction =
            |x: BigInt, z: BigInt| Point { x: modulus.residue(&x), z: modulus.residue(&z) };
        let start = fraction(u.pow(3), v.pow(3));
        let coefficient = fraction((&v - &u).pow(3) * (3 * &u + &v), 16 * u.pow(3) * &v);
        let mut quotients = normalise(modulus, &[start, coefficient])?;
        let coefficient = quotients.remove(1);
        let scratch = std::array::from_fn(|_| modulus.zero());
        Ok((Curve { modulus, coefficient, one: modulus.one(), scratch }, quotients.remove(0)))
    }

    pub fn point(&self, x: &Residue) -> Point {
        Point { x: x.clone(), z: self.one.clone() }
    }

    /// With S = (X + Z)^2 and D = (X - Z)^2, the double is (S D : (S - D)(D + (S - D)(A + 2) / 4)).
    pub fn double(&mut self, p: &mut Point) {
        let m = self.modulus;
        let [sum, difference, s, d, gap, scaled_gap, cofactor] = &mut self.scratch;
        m.add(sum, &p.x, &p.z);
        m.sub(difference, &p.x, &p.z);
        m.mul(s, sum, sum);
        m.mul(d, difference, difference);
        m.sub(gap, s, d);
        m.mul(scaled_gap, gap, &self.coefficient);
        m.mul(&mut p.x, s, d);
        m.add(cofactor, d, scaled_gap);
        m.mul(&mut p.z, gap, cofactor);
    }

    /// Adds `q` to `p`, given their difference (X0 : Z0). With U = (Xp - Zp)(Xq + Zq) and
    /// V = (Xp + Zp)(Xq - Zq), the sum is (Z0 (U + V)^2 : X0 (U - V)^2).
    pub fn add(&mut self, p: &mut Point, q: &Point, difference: &Point) {
        self.add_with_unit_z(p, q, &difference.x);
        self.modulus.scale(&mut p.x, &difference.z, &mut self.scratch[0]);
    }

    /// As [`Curve::add`], when Z0 = 1.
    fn add_with_unit_z(&mut self, p: &mut Point, q: &Point, difference_x: &Residue) {
        let m = self.modulus;
        let [of_p, of_q, u, v, sum, gap, gap_squared] = &mut self.scratch;
        m.sub(of_p, &p.x, &p.z);
        m.add(of_q, &q.x, &q.z);
        m.mul(u, of_p, of_q);
        m.add(of_p, &p.x, &p.z);
        m.sub(of_q, &q.x, &q.z);
        m.mul(v, of_p, of_q);
        m.add(sum, u, v);
        m.sub(gap, u, v);
        m.mul(gap_squared, gap, gap);
        m.mul(&mut p.x, sum, sum);
        m.mul(&mut p.z, gap_squared, difference_x);
    }

    /// k P for positive k and the point P with this x. The ladder holds j P and (j + 1) P, where j
    /// is the part of k read so far.
    pub fn multiple(&mut self, x: &Residue, k: &BigUint) -> Result<Point, Stop> {
        let mut low = self.point(x);
        let mut high = low.clone();
        self.double(&mut high);
        for bit in (0..k.bits() - 1).rev() {
            self.modulus.poll(bit)?;
            if k.bit(bit) {
                swap(&mut low, &mut high);
            }
            self.add_with_unit_z(&mut high, &low, x);
            self.double(&mut low);
            if k.bit(bit) {
                swap(&mut low, &mut high);
            }
        }
        Ok(low)
    }
}

/// Each X / Z, by one inversion of the product of all the Z.
pub fn normalise(modulus: &Modulus, points: &[Point]) -> Result<Vec<Residue>, Stop> {
    let mut quotients = vec![modulus.zero(); points.len()];
    let mut product = modulus.one();
    let mut spare = modulus.zero();
    for (i, point) in points.iter().enumerate() {
        modulus.poll(i as u64)?;
        modulus.mul(&mut quotients[i], &point.x, &product);
        modulus.scale(&mut product, &point.z, &mut spare);
    }
    let inverse = modulus.inverse(&product);
    let mut inverse = inverse.ok_or_else(|| Stop::Divisor(modulus.gcd(&product)))?;
    for (i, point) in points.iter().enumerate().rev() {
        modulus.poll(i as u64)?;
        modulus.scale(&mut quotients[i], &inverse, &mut spare);
        modulus.scale(&mut inverse, &point.z, &mut spare);
    }
    Ok(quotients)
}
