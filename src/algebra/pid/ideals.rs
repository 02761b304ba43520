//! The prime ideals of a [`NumberRing`], and the proofs that those in use are principal.

use super::{NumberRing, Pid, generator};
use crate::algebra::poly::{Modulus, Poly};
use crate::algebra::ring::{Integers, PrimeField, Ring, primes};
use crate::error::{ErrorKind, Result, bail};
use crate::kernel;
use crate::order;
use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};
use once_cell::sync::OnceCell;
use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

type Element = Poly<Integers>;

/// A ring is proved principal as a whole only if Minkowski's bound is below this.
const HIGHEST_BOUND: f64 = 2000.0;
/// Just over the square root of 4/π, so that Minkowski's bound holds for any signature and any rounding.
const MINKOWSKI_FACTOR: f64 = 1.13;

/// What has been found out about one ring.
#[derive(Default)]
pub struct Known {
    generators: Mutex<HashMap<(BigInt, Vec<BigInt>), Element>>,
    principal: OnceCell<()>,
}

/// `None` for a failure to find something, as opposed to a request to stop.
fn attempt<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::Cancelled => Err(error),
        outcome => Ok(outcome.ok()),
    }
}

impl NumberRing {
    /// The irreducible g modulo p for which the prime ideal (p, g(w)) contains all these elements.
    pub(super) fn ideals_over(
        &self,
        p: &BigInt,
        elements: &[&Element],
    ) -> Result<Vec<Poly<PrimeField>>> {
        let field = PrimeField::new(p.clone())?;
        let image = |a: &Element| a.image(field.clone(), |c| field.integer(c));
        let common = elements
            .iter()
            .try_fold(image(self.modulus()), |common, a| common.euclid(&image(a)))?;
        let ideals: Vec<_> =
            common.irreducible_parts()?.into_iter().map(|(g, _)| g.monic()).collect();
        for g in &ideals {
            // Dedekind's criterion.
            let digits = Modulus::new(g.clone().over(Integers)).expand(self.modulus(), 2);
            if image(&digits[1]).is_zero() && digits[0].unscale(&(p * p)).is_some() {
                bail!(
                    Domain,
                    "the order {} is not maximal at {p}, so it has no unique factorization; \
                     give a polynomial whose root generates the whole ring of integers",
                    self.name()
                );
            }
        }
        Ok(ideals)
    }

    /// The primes over the primes of `norm` that divide all these nonzero elements, with the least
    /// exponent.
    pub(super) fn common_primes(
        &self,
        norm: &BigInt,
        elements: &[&Element],
    ) -> Result<Vec<(Element, usize)>> {
        let mut found = Vec::new();
        for (p, _) in primes::factor(norm)? {
            for g in self.ideals_over(&p, elements)? {
                let prime = self.generator_of(&p, g)?;
                let order = |a: &&Element| {
                    std::iter::successors(self.divide(a, &prime), |rest| self.divide(rest, &prime))
                        .count()
                };
                let exponent = elements.iter().map(order).min().unwrap_or(0);
                found.push((prime, exponent));
            }
        }
        order::sort_by(&mut found, &|a, b| self.compare(&a.0, &b.0));
        Ok(found)
    }

    /// The generator of the prime ideal (p, g(w)).
    fn generator_of(&self, p: &BigInt, g: Poly<PrimeField>) -> Result<Element> {
        let cache = || self.known().generators.lock().unwrap_or_else(PoisonError::into_inner);
        let (g, key) = (g.clone().over(Integers), (p.clone(), g.into_coefficients()));
        let known = cache().get(&key).cloned();
        let prime = known.map_or_else(|| generator::find(self, p, &g), Ok)?;
        cache().insert(key, prime.clone());
        Ok(prime)
    }

    /// Fails unless an element whose norm has two primes is a product of coprime non-units. If the
    /// ring is not principal it need not be: 1 + w is irreducible when w^2 = -5.
    pub(super) fn prove_split(&self, a: &Element, norm: &BigInt) -> Result<()> {
        let content = a.content()?;
        let rest = kernel::div_floor(norm, &kernel::pow(&content, self.modulus().deg() as u64)).0;
        if !content.is_one() && kernel::gcd(&content, &rest).is_one()
            || attempt(self.is_principal())? == Some(true)
        {
            return Ok(());
        }
        let mut fault = Ok(());
        for (p, _) in primes::factor(norm)? {
            let order = primes::remove(&mut norm.clone(), &p);
            if order == self.modulus().deg() * primes::remove(&mut content.clone(), &p) {
                return Ok(());
            }
            match self.common_primes(&p, &[a]) {
                Err(error) if error.kind() != ErrorKind::Cancelled => fault = fault.and(Err(error)),
                outcome => return outcome.map(drop),
            }
        }
        fault
    }

    /// Whether the ring is seen to be maximal, with a generator for each prime ideal whose norm is
    /// within Minkowski's bound. Every ideal class holds an ideal of such a norm.
    fn is_principal(&self) -> Result<bool> {
        if self.known().principal.get().is_some() {
            return Ok(true);
        }
        let (m, n) = (self.modulus(), self.modulus().deg());
        let discriminant = m.resultant(&m.derivative())?;
        let constant: f64 = (1..=n).map(|k| MINKOWSKI_FACTOR * k as f64 / n as f64).product();
        let bound = constant * discriminant.to_f64().map_or(f64::INFINITY, |d| d.abs().sqrt());
        if bound.is_nan() || bound > HIGHEST_BOUND {
            return Ok(false);
        }
        for (p, _) in primes::factor(&discriminant)? {
            self.ideals_over(&p, &[])?;
        }
        for p in primes::in_range(0..bound as u64 + 1) {
            for g in self.ideals_over(&p.into(), &[])? {
                if (p as f64).powi(g.deg() as i32) <= bound {
                    self.generator_of(&p.into(), g)?;
                }
            }
        }
        self.known().principal.get_or_init(|| ());
        Ok(true)
    }
}
