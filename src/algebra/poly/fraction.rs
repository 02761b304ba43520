//! Quotients of polynomials over any ring, cancelled often enough to stay small.
//!
//! A gcd at every step would cost more than all else. So one is taken when the denominator's degree
//! has doubled since the last, and the result need not be in lowest terms.

use super::Poly;
use crate::algebra::ring::{Cancelled, Internal, Ring, Table, Ufd, is_regular};
use crate::error::{Error, ErrorKind, Result};

/// A denominator of lower degree than this is not worth a gcd.
const CANCELLED_DEGREE: usize = 16;
/// From this degree on, one is taken only when the degree has grown eightfold.
const COSTLY_DEGREE: usize = 1 << 10;
/// A denominator grows by this factor between two cancellations, or by that one where they are costly.
const GROWTH: usize = 2;
const COSTLY_GROWTH: usize = 8;

/// If it is a power series, the denominator's constant term is not zero.
#[derive(Clone)]
pub struct Fraction<R: Ring> {
    pub numerator: Poly<R>,
    pub denominator: Poly<R>,
    /// The highest degree of a denominator that this one was made from without a gcd.
    cancelled: usize,
}

impl<R: Ring> From<Poly<R>> for Fraction<R> {
    fn from(numerator: Poly<R>) -> Fraction<R> {
        Fraction { denominator: Poly::one(numerator.ring.clone()), cancelled: 0, numerator }
    }
}

impl<R: Ring> Fraction<R> {
    /// The same fraction with its parts written over another ring.
    pub fn image<S: Ring>(&self, image: impl Fn(&Poly<R>) -> Poly<S>) -> Fraction<S> {
        Fraction {
            numerator: image(&self.numerator),
            denominator: image(&self.denominator),
            cancelled: self.cancelled,
        }
    }

    /// The result of an operation on these operands.
    fn new(
        numerator: Poly<R>,
        denominator: Poly<R>,
        operands: [&Fraction<R>; 2],
    ) -> Result<Fraction<R>> {
        let Some(below) = first_term(&denominator, denominator.len())? else {
            return Err(Error::division_by_zero());
        };
        let order = first_term(&numerator, below)?.unwrap_or(below);
        let mut parts = [numerator, denominator].map(|f| if order > 0 { f.tail(order) } else { f });
        let mut cancelled = operands[0].cancelled.max(operands[1].cancelled);
        let growth = if cancelled < COSTLY_DEGREE { GROWTH } else { COSTLY_GROWTH };
        if parts[1].deg() >= CANCELLED_DEGREE.max(cancelled.saturating_mul(growth)) {
            // The first denominator comes from polynomials as they were given.
            if operands.iter().any(|operand| operand.denominator.deg() > 0) {
                parts = without_common_factor(parts)?;
            }
            cancelled = parts[1].deg();
        }
        let [numerator, denominator] = parts;
        Ok(Fraction { numerator, denominator, cancelled })
    }

    /// The same denominator under another numerator.
    pub fn with(&self, numerator: Poly<R>) -> Fraction<R> {
        Fraction { numerator, denominator: self.denominator.clone(), cancelled: self.cancelled }
    }

    pub fn plus(&self, other: &Fraction<R>) -> Result<Fraction<R>> {
        if self.denominator == other.denominator {
            return Ok(self.with(&self.numerator + &other.numerator));
        }
        let numerator = &self.numerator * &other.denominator + &other.numerator * &self.denominator;
        Fraction::new(numerator, &self.denominator * &other.denominator, [self, other])
    }

    pub fn times(&self, other: &Fraction<R>) -> Result<Fraction<R>> {
        let numerator = &self.numerator * &other.numerator;
        Fraction::new(numerator, &self.denominator * &other.denominator, [self, other])
    }

    pub fn over(&self, other: &Fraction<R>) -> Result<Fraction<R>> {
        let numerator = &self.numerator * &other.denominator;
        Fraction::new(numerator, &self.denominator * &other.numerator, [self, other])
    }

    /// With d'/d = s/r, the derivative of n/d is (n' r - n s)/(d r).
    pub fn derivative(&self) -> Result<Fraction<R>> {
        let (n, d) = (&self.numerator, &self.denominator);
        if d.derivative().is_zero() {
            return Ok(self.with(n.derivative()));
        }
        let [slope, radical] = without_common_factor([d.derivative(), d.clone()])?;
        Fraction::new(n.derivative() * &radical - n * slope, d * radical, [self, self])
    }

    /// The fraction with x^k in place of x.
    pub fn inflate(&self, k: usize) -> Fraction<R> {
        let [numerator, denominator] = [&self.numerator, &self.denominator].map(|f| {
            let mut terms = vec![f.ring.zero(); f.deg() * k + 1];
            terms
                .iter_mut()
                .step_by(k)
                .zip(&f.coefficients)
                .for_each(|(slot, c)| *slot = c.clone());
            f.with(terms)
        });
        Fraction { numerator, denominator, cancelled: self.cancelled.saturating_mul(k) }
    }

    /// The two parts, to be taken at a series. If that may have a constant term, a common factor might
    /// vanish there.
    pub fn parts_for(&self, constant_term: bool) -> Result<[Poly<R>; 2]> {
        let parts = [self.numerator.clone(), self.denominator.clone()];
        if constant_term && self.denominator.deg() > 0 {
            without_common_factor(parts)
        } else {
            Ok(parts)
        }
    }

    pub fn compose(&self, inner: &Fraction<R>) -> Result<Fraction<R>> {
        let parts =
            self.parts_for(!inner.numerator.ring.is_zero(&inner.numerator.coefficient(0)))?;
        let length = parts[0].len().max(parts[1].len());
        let [numerator, denominator] = parts.map(|f| inner.homogeneous(&f.coefficients, length));
        Fraction::new(numerator, denominator, [self, inner])
    }

    /// For this fraction a/b, the sum of f_i a^i b^(length - 1 - i), by halves.
    fn homogeneous(&self, f: &[R::Element], length: usize) -> Poly<R> {
        if f.is_empty() || length == 1 {
            return self.numerator.with(f.to_vec());
        }
        let (half, rest) = (length / 2, length - length / 2);
        let (low, high) = f.split_at(half.min(f.len()));
        let low = self.homogeneous(low, half) * self.denominator.pow(rest as u32);
        if high.is_empty() {
            low
        } else {
            low + self.homogeneous(high, rest) * self.numerator.pow(half as u32)
        }
    }
}

/// The lowest exponent below `end` whose coefficient is not zero.
fn first_term<R: Ring>(f: &Poly<R>, end: usize) -> Result<Option<usize>> {
    for (n, c) in f.coefficients.iter().enumerate().take(end) {
        if !f.ring.try_is_zero(c)? {
            return Ok(Some(n));
        }
    }
    Ok(None)
}

/// Two polynomials over whatever common factor the ring finds. The second is not zero.
fn without_common_factor<R: Ring>(parts: [Poly<R>; 2]) -> Result<[Poly<R>; 2]> {
    let [a, b] = &parts;
    if a.is_zero() {
        return Ok([a.clone(), Poly::one(a.ring.clone())]);
    }
    match cancel(a, b) {
        // The ring has zero divisors or lacks gcds.
        Err(error) if matches!(error.kind(), ErrorKind::NotDivisible | ErrorKind::Domain) => {
            Ok(parts)
        }
        smaller => Ok(smaller?.unwrap_or(parts)),
    }
}

/// Two nonzero polynomials over a common factor of positive degree, if one is found.
pub fn cancel<R: Ring>(a: &Poly<R>, b: &Poly<R>) -> Result<Option<[Poly<R>; 2]>> {
    match a.ring.table(Internal).cancel(&a.coefficients, &b.coefficients) {
        Some(parts) => Ok(parts?.map(|parts| parts.map(|part| a.with(part)))),
        None => Ok(cancel_by(a, b, &super::any_gcd(a, b)?)),
    }
}

/// A method of cancelling polynomials, as an entry of a ring's table.
pub fn on_polynomials<R: Ring>(
    ring: &R,
    a: &[R::Element],
    b: &[R::Element],
    method: impl FnOnce(&Poly<R>, &Poly<R>) -> Result<Option<[Poly<R>; 2]>>,
) -> Cancelled<R::Element> {
    let parts = method(&Poly::copied(ring, a), &Poly::copied(ring, b))?;
    Ok(parts.map(|parts| parts.map(Poly::into_coefficients)))
}

/// The entry of a ring that has its own gcd of polynomials.
pub fn cancel_by_gcd<R: Ufd>(
    ring: &R,
    a: &[R::Element],
    b: &[R::Element],
) -> Cancelled<R::Element> {
    on_polynomials(ring, a, b, |a, b| Ok(cancel_by(a, b, &ring.polynomial_gcd(a, b)?)))
}

/// Both polynomials over a common divisor, which is known up to a scalar. The divisions are
/// checked, so a wrong divisor costs only the cancellation.
pub fn cancel_by<R: Ring>(a: &Poly<R>, b: &Poly<R>, divisor: &Poly<R>) -> Option<[Poly<R>; 2]> {
    let lowest = divisor.coefficient(divisor.order());
    if divisor.deg() == 0 || !is_regular(&a.ring, &lowest) {
        return None;
    }
    let both = |each: &dyn Fn(&Poly<R>) -> Option<Poly<R>>, a, b| Some([each(a)?, each(b)?]);
    if let Some(parts) = both(&|f| f.divide_exactly(divisor), a, b) {
        return Some(parts);
    }
    // One scalar for both makes each division exact even if the divisor is not primitive.
    let [a, b] = both(&|f| f.scale(&lowest).divide_exactly(divisor), a, b)?;
    let smaller = a.unscale(&b.coefficient(0)).zip(b.unscale(&b.coefficient(0)));
    Some(smaller.map_or([a, b], Into::into))
}
