//! Whether a prime ideal of a real quadratic ring is principal, by the cycle of reduced ideals in its class.
//!
//! The norm on an ideal, over the norm of the ideal, is an indefinite form. A generator is a vector on which that is 1 or -1.
//! If there is one, a reduced form that starts with that value is equivalent to it, and equivalent reduced forms share a cycle.

use super::NumberRing;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, Ring};
use crate::budget::Search;
use crate::error::Result;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

/// A generator of the ideal (p, g(w)), where g is monic and linear; `None` if there is none.
pub fn generator(
    ring: &NumberRing,
    p: &BigInt,
    g: &Poly<Integers>,
    search: &Search,
) -> Result<Option<Poly<Integers>>> {
    let (m, k) = (ring.modulus(), g.coefficient(0));
    let discriminant = m.coefficient(1).pow(2) - 4u32 * m.coefficient(0);
    let (root, mut basis) = (discriminant.sqrt(), [ring.integer(p), g.clone()]);
    let (mut a, mut b, mut first_reduced) = (p.clone(), 2u32 * k - m.coefficient(1), None);
    while !a.abs().is_one() {
        search.step(0)?;
        if b.is_positive()
            && b <= root
            && &root - &b < 2u32 * a.abs()
            && 2u32 * a.abs() <= &root + &b
        {
            match &first_reduced {
                Some((first, second)) if (first, second) == (&a, &b) => return Ok(None),
                Some(_) => {}
                None => first_reduced = Some((a.clone(), b.clone())),
            }
        }
        let c = (b.pow(2) - &discriminant) / (4u32 * a);
        let highest = c.abs().max(root.clone());
        let next = &highest - (&highest + &b).mod_floor(&(2u32 * c.abs()));
        let [first, second] = basis;
        basis = [second.clone(), second.scale(&((&next + b) / (2u32 * &c))) - first];
        (a, b) = (c, next);
    }
    Ok(basis.into_iter().next())
}
