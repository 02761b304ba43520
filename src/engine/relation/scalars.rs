//! What derivations ask of the rings of this crate, for their hidden methods.

use super::arithmetic::{common_divisor, without_scalar};
use super::minimal::{Rows, plane};
use crate::algebra::field::{Field, FiniteField};
use crate::algebra::poly::Poly;
use crate::algebra::ring::rationals::lcm;
use crate::algebra::ring::{Internal, Rationals, Ring};
use crate::error::Result;
use crate::kernel;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

/// The values at which a parameter is tried.
const POINTS: [i64; 3] = [2, -3, 5];

/// The gcd, with the sign of the last.
pub fn integer_content<'a>(all: impl Iterator<Item = &'a BigInt>) -> BigInt {
    let (content, last) = all.fold((BigInt::ZERO, None), |(content, _), a| {
        (if content.is_one() { content } else { kernel::gcd(&content, a) }, Some(a))
    });
    if last.is_some_and(Signed::is_negative) { -content } else { content }
}

/// What fractions are divided by to become coprime integers.
pub fn rational_content(all: &[&BigRational]) -> BigRational {
    let below = all
        .iter()
        .filter(|a| !a.is_integer())
        .fold(BigInt::one(), |below, a| lcm(&below, a.denom()));
    BigRational::new_raw(integer_content(all.iter().map(|a| a.numer())), below)
}

/// The content of polynomials that are themselves coefficients.
pub fn polynomial_content<R: Ring>(all: &[&Poly<R>]) -> Option<Poly<R>> {
    let nonzero = || all.iter().copied().filter(|f| !f.is_zero());
    let shortest = nonzero().min_by_key(|f| f.len())?;
    let (ring, mut divisor) = (shortest.ring(), Some(shortest.clone()).filter(|f| f.deg() > 0));
    for f in nonzero() {
        let Some(so_far) = &divisor else { break };
        if f.divide_exactly(so_far).is_none() {
            divisor = common_divisor(so_far, f).ok()?;
        }
    }
    let mut divisor = divisor.unwrap_or_else(|| Poly::one(ring.clone()));
    without_scalar(&mut [&mut divisor]);
    let rests: Vec<_> = nonzero().map(|f| f.divide_exactly(&divisor)).collect::<Option<_>>()?;
    let coefficients: Vec<_> = rests.iter().flat_map(Poly::coefficients).collect();
    Some(divisor.scale(&ring.common_scalar(&coefficients, Internal)?))
}

/// The integer image of one coordinate, in which the last list is not zero.
pub fn coordinate_image<'a, R: Ring>(
    ring: &R,
    all: impl Iterator<Item = &'a [R::Element]> + Clone,
) -> Option<Vec<BigInt>> {
    let place = all.clone().last()?.iter().position(|c| !ring.is_zero(c))?;
    let coordinates: Vec<_> =
        all.map(|list| list.get(place).cloned().unwrap_or_else(|| ring.zero())).collect();
    ring.integer_image(&coordinates, Internal)
}

/// The irreducible factors over a field, each once.
pub fn split_over<K: Field>(field: &K, rows: &[Poly<K>]) -> Result<Vec<Rows<K>>> {
    let factors = plane(field, rows.to_vec()).primitive_part()?.irreducible_parts()?;
    Ok(factors.into_iter().map(|(factor, _)| factor.into_coefficients()).collect())
}

/// The same for a ring inside Q or a prime field, whose elements are the images of these integers.
pub fn split_by_integers<R: Ring>(
    ring: &R,
    rows: &[Poly<R>],
    integer: &dyn Fn(&R::Element) -> BigInt,
) -> Result<Option<Vec<Rows<R>>>> {
    let rows: Vec<Vec<BigInt>> =
        rows.iter().map(|f| f.coefficients().iter().map(integer).collect()).collect();
    let image = |rows: Vec<Vec<BigInt>>| {
        rows.into_iter().map(|f| Poly::from_integers(ring.clone(), f)).collect()
    };
    Ok(Some(split_integers(ring.characteristic(), rows)?.into_iter().map(image).collect()))
}

#[inline(never)]
fn split_integers(characteristic: BigInt, rows: Vec<Vec<BigInt>>) -> Result<Vec<Vec<Vec<BigInt>>>> {
    fn by<K: Field>(
        field: &K,
        rows: Vec<Vec<BigInt>>,
        integer: impl Fn(&K::Element) -> BigInt,
    ) -> Result<Vec<Vec<Vec<BigInt>>>> {
        let rows: Vec<_> =
            rows.into_iter().map(|f| Poly::from_integers(field.clone(), f)).collect();
        let integers = |mut factor: Rows<K>| {
            without_scalar(&mut factor.iter_mut().collect::<Vec<_>>());
            factor.iter().map(|f| f.coefficients().iter().map(&integer).collect()).collect()
        };
        Ok(split_over(field, &rows)?.into_iter().map(integers).collect())
    }
    if characteristic.is_zero() {
        return by(&Rationals, rows, |c| c.numer().clone());
    }
    by(&FiniteField::with_order(characteristic)?, rows, |c| {
        c.coordinates().first().cloned().unwrap_or_default()
    })
}

/// The value of a coefficient at a value of its parameter.
type ValueAt<'a, C, V> = &'a dyn Fn(&C, &V) -> V;

/// Whether the polynomial stays irreducible and of its degree at some value of a parameter, and so is irreducible.
pub fn is_irreducible_at<R: Ring, S: Ring>(
    base: &S,
    rows: &[Poly<R>],
    at: ValueAt<R::Element, S::Element>,
) -> Result<bool> {
    for point in POINTS.map(|n| base.int(n)) {
        let image: Vec<_> = rows.iter().map(|f| f.image(base.clone(), |c| at(c, &point))).collect();
        if image.last().is_some_and(|leading| !leading.is_zero())
            && matches!(base.split_plane(&image, Internal)?.as_deref(), Some([only]) if only.len() == rows.len())
        {
            return Ok(true);
        }
    }
    Ok(false)
}
