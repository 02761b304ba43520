//! Contents, common divisors and factors in two variables: the parts that the tables of several rings share.

use super::{Poly, PolyRing, any_gcd, cancel, cancel_by};
use crate::algebra::field::{Field, FiniteField};
use crate::algebra::ring::rationals::lcm;
use crate::algebra::ring::{Internal, Plane, Rationals, Ring, Table};
use crate::error::Result;
use crate::kernel;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

/// The values at which a parameter is tried.
const POINTS: [i64; 3] = [2, -3, 5];

/// A common divisor of positive degree and of the greatest, up to a scalar.
pub fn common_divisor<R: Ring>(a: &Poly<R>, b: &Poly<R>) -> Result<Option<Poly<R>>> {
    let Some([rest, _]) = cancel(a, b)? else { return Ok(None) };
    let Some(mut divisor) = a.scale(&rest.leading()).divide_exactly(&rest) else { return Ok(None) };
    without_scalar(&mut [&mut divisor]);
    Ok(Some(divisor))
}

/// Divides some polynomials by their content. The last leading coefficient ends up normalised.
pub fn without_scalar<R: Ring>(all: &mut [&mut Poly<R>]) {
    let coefficients: Vec<_> = all.iter().flat_map(|f| f.coefficients()).collect();
    let Some(ring) = all.first().filter(|_| !coefficients.is_empty()).map(|f| f.ring()) else {
        return;
    };
    if let Some(content) = ring.table(Internal).content(&coefficients).filter(|c| !ring.is_one(c))
        && let Some(smaller) = all.iter().map(|f| f.unscale(&content)).collect()
    {
        replace(all, smaller);
    }
}

pub fn replace<R: Ring>(all: &mut [&mut Poly<R>], new: Vec<Poly<R>>) {
    all.iter_mut().zip(new).for_each(|(f, new)| **f = new);
}

/// The coefficients of a polynomial in y, from the constant term up.
pub type Rows<R> = Vec<Poly<R>>;

pub fn plane<R: Ring>(ring: &R, rows: Rows<R>) -> Poly<PolyRing<R>> {
    Poly::trusted(PolyRing::new(ring.clone(), "x"), rows)
}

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
    Some(divisor.scale(&ring.table(Internal).content(&coefficients)?))
}

/// The integer image of one coordinate, in which the last list is not zero.
pub fn coordinate_image<'a, R: Ring>(
    ring: &R,
    all: impl Iterator<Item = &'a [R::Element]> + Clone,
) -> Option<Vec<BigInt>> {
    let place = all.clone().last()?.iter().position(|c| !ring.is_zero(c))?;
    let coordinates: Vec<_> =
        all.map(|list| list.get(place).cloned().unwrap_or_else(|| ring.zero())).collect();
    ring.table(Internal).integer_image(&coordinates)
}

/// The irreducible factors over a field, each once.
fn factors_over<K: Field>(field: &K, rows: Rows<K>) -> Result<Vec<Rows<K>>> {
    let factors = plane(field, rows).primitive_part()?.irreducible_parts()?;
    Ok(factors.into_iter().map(|(factor, _)| factor.into_coefficients()).collect())
}

/// The entry `split_plane` of a field's table.
pub fn split_over<K: Field>(field: &K, rows: &[Vec<K::Element>]) -> Result<Vec<Plane<K::Element>>> {
    let factors = factors_over(field, rows.iter().map(|f| Poly::copied(field, f)).collect())?;
    let lists = |factor: Rows<K>| factor.into_iter().map(Poly::into_coefficients).collect();
    Ok(factors.into_iter().map(lists).collect())
}

/// The same for a ring inside Q or a prime field, whose elements are the images of these integers.
pub fn split_by_integers<R: Ring>(
    ring: &R,
    rows: &[Vec<R::Element>],
    integer: &dyn Fn(&R::Element) -> BigInt,
) -> Result<Option<Vec<Plane<R::Element>>>> {
    let rows = rows.iter().map(|f| f.iter().map(integer).collect()).collect();
    let image = |rows: Plane<BigInt>| {
        rows.iter().map(|f| f.iter().map(|c| ring.integer(c)).collect()).collect()
    };
    Ok(Some(split_integers(ring.characteristic(), rows)?.into_iter().map(image).collect()))
}

#[inline(never)]
fn split_integers(characteristic: BigInt, rows: Plane<BigInt>) -> Result<Vec<Plane<BigInt>>> {
    fn by<K: Field>(
        field: &K,
        rows: Plane<BigInt>,
        integer: impl Fn(&K::Element) -> BigInt,
    ) -> Result<Vec<Plane<BigInt>>> {
        let rows = rows.into_iter().map(|f| Poly::from_integers(field.clone(), f)).collect();
        let integers = |mut factor: Rows<K>| {
            without_scalar(&mut factor.iter_mut().collect::<Vec<_>>());
            factor.iter().map(|f| f.coefficients().iter().map(&integer).collect()).collect()
        };
        Ok(factors_over(field, rows)?.into_iter().map(integers).collect())
    }
    if characteristic.is_zero() {
        return by(&Rationals, rows, |c| c.numer().clone());
    }
    by(&FiniteField::with_order(characteristic)?, rows, |c| {
        c.coordinates().first().cloned().unwrap_or_default()
    })
}

/// Whether a polynomial in x and y stays irreducible and of its degree at some value of a parameter. It is then irreducible.
pub fn is_irreducible_at_a_point<R: Ring>(base: &R, rows: &[Vec<Poly<R>>]) -> Result<bool> {
    for point in POINTS.map(|n| base.int(n)) {
        let at_point = |f: &Vec<Poly<R>>| {
            Poly::trusted(base.clone(), f.iter().map(|c| c.evaluate(&point)).collect())
                .into_coefficients()
        };
        let image: Vec<_> = rows.iter().map(at_point).collect();
        if image.last().is_some_and(|leading| !leading.is_empty())
            && matches!(base.table(Internal).split_plane(&image)?.as_deref(), Some([only]) if only.len() == rows.len())
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Cancels two polynomials whose coefficients have a parameter.
pub fn cancel_with_parameter<R: Ring>(
    a: &Poly<PolyRing<R>>,
    b: &Poly<PolyRing<R>>,
) -> Result<Option<[Poly<PolyRing<R>>; 2]>> {
    let base = a.ring().base();
    // Most pairs are coprime, which a value of the parameter shows at far less cost.
    for point in [1, -1, 2].map(|n| base.int(n)) {
        let [u, v] = [a, b].map(|f| f.image(base.clone(), |c| c.evaluate(&point)));
        if u.len() == a.len() && !v.is_zero() && cancel(&u, &v)?.is_none() {
            return Ok(None);
        }
    }
    Ok(cancel_by(a, b, &any_gcd(a, b)?))
}
