//! Which primes of R[[x]] are associate to polynomials.
//!
//! Let the prime g have constant term π^t and Weierstrass polynomial Φ, and let h be the
//! irreducible polynomial of R[x] that Φ divides. Any polynomial that g divides is a multiple of h,
//! so g is associate to a polynomial exactly when h(0) is associate to π^t.

use crate::algebra::pid::Pid;
use crate::algebra::poly::{Modulus, Poly};
use crate::budget::Search;
use crate::engine::lazy::Exclusive;
use crate::error::Result;
use crate::local::{Approximant, primitive_at};
use std::sync::Arc;

/// Above this degree, factoring in R[x] can take minutes and is charged to the budget.
const PROMPT_DEGREE: usize = 1024;

/// A polynomial with a nonzero constant term, factored in R[x] when first asked.
pub struct Parent<R: Pid> {
    polynomial: Poly<R>,
    factors: Exclusive<Option<Vec<Poly<R>>>>,
}

impl<R: Pid> Parent<R> {
    pub fn new(polynomial: Poly<R>) -> Arc<Parent<R>> {
        Arc::new(Parent { polynomial, factors: Exclusive::new(None) })
    }

    pub fn polynomial(&self) -> &Poly<R> {
        &self.polynomial
    }

    pub fn associate(&self, local: &Approximant<R>) -> Result<Option<Poly<R>>> {
        let (completion, t) = (local.completion(), local.constant_order());
        let scaled =
            |h: Poly<R>| completion.shift_poly(h.clone(), t as i64).unscale(&h.coefficient(0));
        if local.degree() == self.polynomial.deg() {
            return Ok(scaled(primitive_at(completion, self.polynomial.clone())));
        }
        let mut candidates: Vec<Poly<R>> = self.factors.with(|factors| {
            if factors.is_none() {
                let subject = "whether a factor is associate to a polynomial";
                let _search =
                    (self.polynomial.deg() > PROMPT_DEGREE).then(|| Search::begin(subject));
                *factors = Some(
                    self.polynomial.irreducible_parts()?.into_iter().map(|(h, _)| h).collect(),
                );
            }
            Ok(factors.iter().flatten().map(|h| primitive_at(completion, h.clone())).collect())
        })?;
        candidates.retain(|h| completion.order(&h.coefficient(0)) >= Some(t));
        // Φ divides exactly one, so the others leave a remainder at some precision.
        let mut digits = t + 1;
        while candidates.len() > 1 {
            let ring = completion.modulo(digits);
            let modulus = Modulus::new(ring.reduce_poly(&local.lift(digits)?.poly));
            candidates.retain(|h| modulus.reduce(ring.reduce_poly(h)).is_zero());
            digits *= 2;
        }
        Ok(candidates.pop().and_then(scaled))
    }
}
