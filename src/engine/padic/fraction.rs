//! The exact value of whatever the four operations have made from elements of the base ring.
//!
//! Digits can only show that a value is not zero. This is what can show that it is. A fraction is
//! derived on request, without recursion, and is kept.

use crate::algebra::pid::numerators;

use super::Adic;
use super::Operation;
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::{Poly, cancel_by};
use crate::budget;
use crate::error::{ErrorKind, Result};

/// A value whose fraction has more bits than this counts as having none.
const MOST_BITS: u64 = 1 << 21;
/// From this many bits in the denominator, a common factor is cancelled.
const CANCELLED_BITS: u64 = 256;

type Fraction<R> = [<R as crate::Ring>::Element; 2];

impl<R: Pid> Adic<R> {
    /// A numerator and a denominator, for a value that has been read without an error.
    pub(super) fn fraction(&self) -> Result<Option<&Fraction<R>>> {
        let mut pending = vec![(self, false)];
        while let Some((value, operands_done)) = pending.pop() {
            if value.0.fraction.get().is_some() {
                continue;
            }
            budget::poll()?;
            if operands_done {
                let _ = value.0.fraction.set(budget::stoppable(|| value.combined())?.map(Box::new));
                continue;
            }
            pending.push((value, true));
            match &value.0.operation {
                Operation::Inverse(a) | Operation::Better([a, _]) => pending.push((a, false)),
                _ => pending
                    .extend(value.pairs().into_iter().flatten().flatten().map(|a| (a, false))),
            }
        }
        Ok(self.known_fraction())
    }

    /// The same for any value. Inside a definition it has none.
    pub(crate) fn read_fraction(&self) -> Result<Option<&Fraction<R>>> {
        if self.is_open() {
            return Ok(None);
        }
        if self.exact().is_none() {
            self.refined(0)?;
        }
        self.fraction()
    }

    /// Whether the value has a fraction, and that is zero.
    pub(crate) fn is_proved_zero(&self) -> Result<bool> {
        let ring = self.completion().base();
        Ok(self.refined(1)?.valuation().is_none()
            && self.fraction()?.is_some_and(|[n, _]| ring.is_zero(n)))
    }

    /// The factors of the terms, if the value is a sum of products.
    fn pairs(&self) -> Option<Vec<[&Adic<R>; 2]>> {
        match &self.0.operation {
            Operation::Products(pairs) => Some(pairs.iter().map(<[_; 2]>::each_ref).collect()),
            Operation::Coefficient(sum) => Some(sum.pairs()),
            _ => None,
        }
    }

    fn known_fraction(&self) -> Option<&Fraction<R>> {
        self.0.fraction.get()?.as_deref()
    }

    /// The fraction, from those of the operands.
    fn combined(&self) -> Result<Option<Fraction<R>>> {
        let ring = self.completion().base();
        match &self.0.operation {
            Operation::Exact(value) => return Ok(Some([value.clone(), ring.one()])),
            Operation::Inverse(divisor) => {
                let divisor = divisor.known_fraction().filter(|[n, _]| !ring.is_zero(n));
                return Ok(divisor.map(|[n, d]| [d.clone(), n.clone()]));
            }
            Operation::Better([usual, _]) => return Ok(usual.known_fraction().cloned()),
            _ => {}
        }
        let Some(pairs) = self.pairs() else { return Ok(None) };
        let [mut numerator, mut denominator] = [ring.zero(), ring.one()];
        for factors in pairs.iter().map(|pair| pair.map(Adic::known_fraction)) {
            if factors.iter().flatten().any(|[n, _]| ring.is_zero(n)) {
                continue;
            }
            let [Some([m, c]), Some([n, d])] = factors else { return Ok(None) };
            let (above, below) = (ring.mul(m, n), ring.mul(c, d));
            let sum = ring.dot([(&numerator, &below), (&above, &denominator)].into_iter());
            let Some(sum) = cancelled(ring, [sum, ring.mul(&denominator, &below)])? else {
                return Ok(None);
            };
            [numerator, denominator] = sum;
        }
        Ok(Some([numerator, denominator]))
    }
}

impl<R: Pid> Completion<R> {
    /// Two polynomials over their gcd, if every coefficient has a fraction and the gcd is not 1.
    pub(super) fn coprime(
        &self,
        a: &Poly<Self>,
        b: &Poly<Self>,
    ) -> Result<Option<[Poly<Self>; 2]>> {
        let Some([a, b]) = self.cleared([a, b])? else { return Ok(None) };
        let parts = cancel_by(&a, &b, &self.base().polynomial_gcd(&a, &b)?);
        Ok(parts.map(|parts| parts.map(|f| self.embed_poly(&f))))
    }

    /// Polynomials times one scalar, as polynomials over the base ring, if every coefficient has a
    /// fraction.
    pub(crate) fn cleared<const N: usize>(
        &self,
        all: [&Poly<Completion<R>>; N],
    ) -> Result<Option<[Poly<R>; N]>> {
        let mut fractions = Vec::new();
        for c in all.iter().flat_map(|f| f.coefficients()) {
            let Some(fraction) = c.fraction()? else { return Ok(None) };
            fractions.push(fraction.clone());
        }
        let mut numerators = numerators(self.base(), fractions).into_iter();
        let next = |f: &Poly<Completion<R>>| {
            Poly::trusted(self.base().clone(), numerators.by_ref().take(f.len()).collect())
        };
        Ok(Some(all.map(next)))
    }
}

/// The fraction at a modest size, if it can be brought to one.
fn cancelled<R: Pid>(ring: &R, fraction: Fraction<R>) -> Result<Option<Fraction<R>>> {
    let [numerator, denominator] = &fraction;
    if ring.bits(numerator).max(ring.bits(denominator)) > MOST_BITS {
        return Ok(None);
    }
    if ring.bits(denominator) < CANCELLED_BITS {
        return Ok(Some(fraction));
    }
    match ring.gcd(numerator, denominator) {
        Ok(common) => {
            let parts = ring.divide(numerator, &common).zip(ring.divide(denominator, &common));
            Ok(parts.map(Into::into))
        }
        // A number ring need not have gcds.
        Err(error) if error.kind() == ErrorKind::Domain => Ok(Some(fraction)),
        Err(error) => Err(error),
    }
}
