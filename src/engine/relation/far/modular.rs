//! A far term of a series over Q, modulo m. Where the recurrence is singular modulo m, it is run modulo a power of m
//! that outlasts the factors which its denominator gathers.

use super::jump::Jump;
use super::{Start, no_method, quotient};
use crate::algebra::ring::{BigZmod, Integers, Rationals, Ring, Zmod};
use crate::budget;
use crate::engine::series::Series;
use crate::error::{ErrorKind, Result};
use crate::kernel;
use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};
use std::ops::Range;

/// The most bits in a power of m.
const WIDEST_MODULUS: u64 = 1 << 10;

fn image<S: Ring>(jump: &Jump<Integers>, ring: &S, indices: Range<u64>) -> Result<[S::Element; 2]> {
    let coefficients =
        jump.coefficients.iter().map(|c| c.image(ring.clone(), |a| ring.integer(a))).collect();
    Jump { coefficients, state: jump.state.iter().map(|a| ring.integer(a)).collect() }
        .by_giant_steps(indices)
}

/// A numerator and a denominator that are right modulo m, or exactly, and have no common factor with it.
fn parts(
    jump: &Jump<Integers>,
    indices: Range<u64>,
    m: &BigInt,
    most_bits: f64,
) -> Result<[BigInt; 2]> {
    let mut modulus = m.clone();
    while modulus.bits() <= WIDEST_MODULUS.max(2 * m.bits()) {
        let found = match modulus.to_u64() {
            Some(word) => {
                image(jump, &Zmod::new(word)?, indices.clone()).map(|parts| parts.map(BigInt::from))
            }
            None => image(jump, &BigZmod::new(modulus.clone())?, indices.clone()),
        };
        let parts = match found {
            Err(reason) if reason.kind() == ErrorKind::Undecided => break,
            found => found?,
        };
        let lost = kernel::gcd(&parts[1], &modulus);
        if (&modulus % (&lost * m)).is_zero() {
            let common = kernel::gcd(&parts[0], &lost);
            return Ok(parts.map(|part| part / &common));
        }
        // A small prime of m divides the denominator too often.
        if !kernel::gcd(m, &720_720.into()).eq(&1.into()) {
            break;
        }
        modulus = &modulus * &modulus;
    }
    let [above, below] = jump.exactly(indices, most_bits)?;
    let exact = Integers.divide(&above, &below).map(Into::into);
    Ok(exact
        .unwrap_or_else(|| crate::algebra::ring::rationals::fraction(above, &below))
        .into_raw()
        .into())
}

impl Series<Rationals> {
    /// The image of a far coefficient in a ring of positive characteristic.
    pub(crate) fn skip_to_in<R: Ring>(
        &self,
        ring: &R,
        index: &BigInt,
        most_bits: f64,
    ) -> Result<R::Element> {
        let target = index
            .to_u64()
            .filter(|&n| n < 1 << 62)
            .ok_or_else(|| no_method("the index is too large for its recurrence"))?;
        let parts = self.residue_parts(target, &ring.characteristic(), most_bits)?;
        quotient(ring, parts.map(|part| ring.integer(&part)), index)
    }

    fn residue_parts(&self, target: u64, m: &BigInt, most_bits: f64) -> Result<[BigInt; 2]> {
        let start = Start::new(self, self.recurrence()?, target)?;
        let jump =
            start.over_integers().ok_or_else(|| no_method("its recurrence has fractions"))?;
        budget::stoppable(|| parts(&jump, start.index..target + 1, m, most_bits))
    }
}
