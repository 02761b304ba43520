//! Factors and gcds in K\[t\]\[x\].
//!
//! Over Q, `rational` works on integer coefficients. Over any other field, `reduction` factors modulo a prime of K\[t\],
//! and `recombine` lifts those factors and finds which of them belong together.

mod rational;
mod recombine;
mod reduction;

use crate::algebra::field::Field;
use crate::algebra::poly::{self, Poly, PolyRing};
use crate::algebra::ring::Ring;
use crate::error::Result;
use reduction::Reduction;

/// Two polynomials are tested for being coprime at these values of t, before their gcd is computed.
const TEST_POINTS: [i64; 3] = [1, -1, 2];

/// The polynomial with an integer in place of t.
fn specialise<K: Field>(f: &Poly<PolyRing<K>>, point: i64) -> Poly<K> {
    let field = f.ring().base();
    f.image(field.clone(), |c| c.evaluate(&field.int(point)))
}

/// The primitive gcd.
pub fn gcd<K: Field>(
    ring: &PolyRing<K>,
    a: &Poly<PolyRing<K>>,
    b: &Poly<PolyRing<K>>,
) -> Result<Poly<PolyRing<K>>> {
    for point in TEST_POINTS {
        let [u, v] = [a, b].map(|f| specialise(f, point));
        if u.len() == a.len() && ring.base().polynomial_gcd(&u, &v)?.len() == 1 {
            return Ok(Poly::one(ring.clone()));
        }
    }
    match [a, b].map(|f| rational::cleared(f).filter(|f| !f.is_zero())) {
        [Some(a), Some(b)] => rational::over(ring, &rational::gcd(&a, &b)?).primitive_part(),
        _ => poly::subresultant_gcd(a, b),
    }
}

/// The irreducible factors of a squarefree polynomial.
pub fn split<K: Field>(f: &Poly<PolyRing<K>>) -> Result<Vec<Poly<PolyRing<K>>>> {
    match rational::cleared(f) {
        Some(cleared) => rational::split(cleared)?
            .iter()
            .map(|g| rational::over(f.ring(), g).primitive_part())
            .collect(),
        None => split_primitive(&f.primitive_part()?),
    }
}

/// The same for a primitive one.
fn split_primitive<K: Field>(f: &Poly<PolyRing<K>>) -> Result<Vec<Poly<PolyRing<K>>>> {
    if f.deg() <= 1 {
        return Ok(if f.deg() == 1 { vec![f.clone()] } else { Vec::new() });
    }
    if let Some(reduction) = Reduction::at_small_point(f)? {
        return recombine::factors(f, &reduction);
    }
    // As f is squarefree, this is the product of its factors that are polynomials in x^p.
    let inseparable = gcd(f.ring(), f, &f.derivative())?.primitive_part()?;
    if inseparable.deg() == 0 {
        return recombine::factors(f, &Reduction::of_separable(f)?);
    }
    let mut factors = split_primitive(&f.cofactor(&inseparable)?.primitive_part()?)?;
    factors.extend(split_inseparable(&inseparable)?);
    Ok(factors)
}

/// The same for f = g(x^p) in characteristic p. If h is irreducible, then h(x^p) is irreducible or a p-th power, and a
/// squarefree f has no factor of the second kind.
fn split_inseparable<K: Field>(f: &Poly<PolyRing<K>>) -> Result<Vec<Poly<PolyRing<K>>>> {
    let p = usize::try_from(f.ring().characteristic()).expect("p divides the degree");
    let deflated = f.with(f.coefficients().iter().step_by(p).cloned().collect());
    let inflate = |h: &Poly<PolyRing<K>>| {
        let term =
            |k: usize| if k.is_multiple_of(p) { h.coefficient(k / p) } else { f.ring().zero() };
        f.with((0..=p * h.deg()).map(term).collect())
    };
    Ok(split_primitive(&deflated)?.iter().map(inflate).collect())
}
