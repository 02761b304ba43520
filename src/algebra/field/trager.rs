//! Factoring over a number field by norms: Trager, *Algebraic factoring and rational function
//! integration*. The norm goes down one storey of the tower at a time.

use super::{BaseField, Extension};
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::{Internal, Ring, Ufd};
use crate::error::Result;
use crate::order;

/// The monic irreducible factors of a squarefree polynomial over the field defined by `modulus`.
pub fn split<K: BaseField>(
    f: &Poly<Extension<K>>,
    modulus: &Poly<Extension<K>>,
) -> Result<Vec<Poly<Extension<K>>>> {
    let (field, below) = (f.ring(), modulus.ring());
    let plane = PolyRing::new(below.clone(), "x");
    let modulus = modulus.image(plane.clone(), |c| Poly::constant(below.clone(), c.clone()));
    let translation =
        |k: i64| f.with(vec![field.mul(&field.int(k), &field.generator()), field.one()]);
    // All but finitely many translates have a squarefree norm.
    let mut step = 0;
    let (shifted, norm) = loop {
        let shifted = f.compose(&translation(step));
        let in_generator = shifted.image(plane.clone(), |c| field.split(below, c)).transpose("x");
        let norm = modulus.resultant(&in_generator)?;
        if below.polynomial_gcd(&norm, &norm.derivative())?.deg() == 0 {
            break (shifted, norm);
        }
        step = i64::from(step <= 0) - step;
    };
    let (mut parts, mut rest, mut factors) =
        (below.split_unchecked(&norm, Internal)?, shifted, Vec::new());
    order::sort_by_key(&mut parts, Poly::deg);
    parts.pop();
    for part in parts {
        let factor = part.over(field.clone()).euclid(&rest)?;
        rest = rest.cofactor(&factor)?;
        factors.push(factor);
    }
    factors.push(rest.monic());
    Ok(factors.iter().map(|factor| factor.compose(&translation(-step))).collect())
}
