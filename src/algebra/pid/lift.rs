//! Quadratic lifting of one factor: Guàrdia, Nart and Pauli, *Single-factor lifting and
//! factorization of polynomials over local fields*.
//!
//! Write f = a0 + a1 φ + ... in base φ. Newton's step is φ += a0/a1 mod φ. Errors are measured by
//! a valuation w on polynomials of lower degree than φ: the least order of a coefficient for
//! Hensel's lemma and Weierstrass preparation, and MacLane's valuation for an OM factor. If the
//! true factor Φ has w(Φ - φ) >= cut + h, and an inverse of a1 is right to relative precision r,
//! the step gives cut + h + min(h, r).

use super::{Completion, Pid, Quotient};
use crate::algebra::poly::{Modulus, Poly};
use crate::budget;
use crate::error::{Result, error};
use num_rational::Ratio;

/// A value of a valuation, with π at 1.
pub type Value = Ratio<i64>;

/// The least natural number that is not below the value.
pub fn ceiling(value: Value) -> usize {
    usize::try_from(value.ceil().to_integer().max(0)).unwrap_or(usize::MAX)
}

/// What is known of a factor before lifting.
pub struct Start<R: Pid> {
    pub approximation: Poly<R>,
    /// A lower bound for w(Φ - φ), above `cut`.
    pub quality: Value,
    /// An upper bound for the quality of φ as an approximation to any other factor.
    pub cut: Value,
    /// w(a1).
    pub cofactor: Value,
    /// A polynomial with w above `conductor + k - 1` is divisible by π^k.
    pub conductor: Value,
    /// About π^denominator / a1.
    pub inverse: Poly<R>,
    pub denominator: usize,
    /// The relative precision of `inverse`, which is positive.
    pub accuracy: Value,
}

/// A monic factor, refined on demand from what is already known.
pub struct Lifter<R: Pid>(Start<R>);

impl<R: Pid> Lifter<R> {
    pub fn new(start: Start<R>) -> Lifter<R> {
        Lifter(start)
    }

    /// For a root near `a`, where the derivative is about `slope`.
    pub fn of_root(
        completion: &Completion<R>,
        a: &R::Element,
        slope: R::Element,
        cut: Value,
        quality: Value,
    ) -> Result<Lifter<R>> {
        let (ring, order) = (completion.base(), completion.order(&slope).unwrap_or(0));
        let inverse = completion.invert(&completion.lower(slope, order), 1, None)?;
        Ok(Lifter(Start {
            approximation: Poly::trusted(ring.clone(), vec![ring.neg(a), ring.one()]),
            quality,
            cut,
            cofactor: (order as i64).into(),
            conductor: 0.into(),
            inverse: Poly::trusted(ring.clone(), vec![inverse]),
            denominator: order,
            accuracy: 1.into(),
        }))
    }

    /// For a monic factor of `f` modulo π that is coprime to its cofactor there.
    pub fn coprime(completion: &Completion<R>, f: &Poly<R>, factor: Poly<R>) -> Result<Lifter<R>> {
        Lifter::resume(completion, f, factor, 1)
    }

    /// As [`Lifter::coprime`], for a factor already right modulo π^digits.
    pub fn resume(
        completion: &Completion<R>,
        f: &Poly<R>,
        factor: Poly<R>,
        digits: usize,
    ) -> Result<Lifter<R>> {
        let modulus = Modulus::new(completion.residual(&factor));
        let expansion = modulus.expand(&completion.residual(f), 2);
        let inverse = expansion[1].inverse_mod(modulus.poly()).filter(|_| expansion[0].is_zero());
        let inverse = inverse.ok_or_else(|| {
            error!(Domain, "modulo the prime, {factor} is not a factor coprime to its cofactor")
        })?;
        Ok(Lifter(Start {
            approximation: factor,
            quality: (digits as i64).into(),
            cut: 0.into(),
            cofactor: 0.into(),
            conductor: 0.into(),
            inverse: completion.lift_residual(&inverse),
            denominator: 0,
            accuracy: 1.into(),
        }))
    }

    /// Goes on from a polynomial that is congruent to the factor modulo π^digits, if that is better than what it has.
    pub fn catch_up(&mut self, factor: &Poly<R>, digits: usize) {
        let (state, quality) = (&mut self.0, Value::from(digits as i64));
        if quality > state.quality {
            state.accuracy = state.accuracy.min(state.quality - state.cut);
            (state.approximation, state.quality) = (factor.clone(), quality);
        }
    }

    /// A polynomial congruent to the factor of the polynomial `f` modulo π^digits.
    pub fn lift_exact(
        &mut self,
        completion: &Completion<R>,
        f: &Poly<R>,
        digits: usize,
    ) -> Result<&Poly<R>> {
        self.lift(completion, digits, |_| Ok(f.clone()))
    }

    /// The precision of the source in the last step to so many digits; `None` if no step is needed.
    pub fn precision_for(&self, digits: usize) -> Option<usize> {
        let floor = self.0.conductor + (digits as i64 - 1);
        (self.0.quality <= floor).then(|| ceiling(floor + 1) + self.0.denominator)
    }

    /// A polynomial congruent to the factor modulo π^digits. `source(k)` gives a polynomial that
    /// serves for f modulo π^k.
    pub fn lift(
        &mut self,
        completion: &Completion<R>,
        digits: usize,
        source: impl Fn(usize) -> Result<Poly<R>>,
    ) -> Result<&Poly<R>> {
        let state = &mut self.0;
        let floor = state.conductor + (completion.admit(digits)? as i64 - 1);
        if state.quality <= floor {
            let mut gains = halvings(floor + 1 - state.cut, state.quality - state.cut);
            while let Some(gain) = gains.pop() {
                budget::poll()?;
                budget::report(
                    "lifting a factor",
                    ceiling(state.quality),
                    Some(ceiling(floor) + 1),
                );
                let precision = ceiling(state.cut + gain) + state.denominator;
                state.step(completion, &source(precision)?, gain, precision)?;
            }
        }
        Ok(&state.approximation)
    }
}

/// The target and its successive halves, down to the last that is above `reached`.
fn halvings(target: Value, reached: Value) -> Vec<Value> {
    let half = |&value: &Value| Some(if value > 2.into() { (value / 2).ceil() } else { value / 2 });
    std::iter::successors(Some(target), half).take_while(|&value| value > reached).collect()
}

/// A polynomial times π^digits. A division is exact, unless a factor that was [given](Lifter::catch_up) is wrong.
fn shifted<R: Pid>(
    completion: &Completion<R>,
    f: Poly<Quotient<R>>,
    digits: i64,
) -> Result<Poly<R>> {
    if digits >= 0 {
        return Ok(completion.shift_poly(f, digits));
    }
    let (base, divisor) = (completion.base(), completion.modulo(digits.unsigned_abs() as usize));
    let divide = |c| match divisor.div_rem(c) {
        (quotient, rest) if base.is_zero(&rest) => Ok(quotient),
        _ => Err(error!(Domain, "the digits that a lift goes on from are not those of a factor")),
    };
    let coefficients = f.into_coefficients().into_iter().map(divide).collect::<Result<_>>()?;
    Ok(Poly::trusted(base.clone(), coefficients))
}

impl<R: Pid> Start<R> {
    fn step(
        &mut self,
        completion: &Completion<R>,
        f: &Poly<R>,
        gain: Value,
        precision: usize,
    ) -> Result<()> {
        let (full, base, d) = (completion.modulo(precision), completion.base(), self.denominator);
        let had = self.quality - self.cut;
        let (factor, f) =
            (Modulus::new(full.reduce_poly(&self.approximation)), full.reduce_poly(f));
        // At a root, the derivative has the value of the cofactor.
        let (cofactor, rest) = match self.approximation.deg() {
            1 => (f.derivative(), factor.reduce(f)),
            _ => factor.div_rem(&f),
        };
        // The rest is small, so the correction needs only its leading digits.
        let stripped = ceiling(self.cofactor + self.quality - self.conductor);
        let digits = self.digits_to_invert(gain - had).max(precision.saturating_sub(stripped));
        let (short, modulus) = self.working(completion, digits);
        let rest = short.reduce_poly(&shifted(completion, rest, -(stripped as i64))?);
        if self.accuracy < gain - had {
            let a1 = modulus.reduce(short.reduce_poly(&cofactor));
            for &accuracy in halvings(gain - had, self.accuracy)[1..].iter().rev() {
                let shorter = self.working(completion, self.digits_to_invert(accuracy)).1;
                self.sharpen(completion, &shorter, &a1, accuracy)?;
            }
            self.sharpen(completion, &modulus, &a1, gain - had)?;
        }
        let correction = modulus.mul(&rest, &short.reduce_poly(&self.inverse));
        let lower = &self.approximation.truncate(self.approximation.deg())
            + shifted(completion, correction, stripped as i64 - d as i64)?;
        let lower = completion.modulo(precision - d).reduce_poly(&lower).over(base.clone());
        self.approximation = lower + Poly::one(base.clone()).shift(self.approximation.deg());
        (self.quality, self.accuracy) = (self.cut + gain, self.accuracy.min(had));
        Ok(())
    }

    fn digits_to_invert(&self, accuracy: Value) -> usize {
        ceiling(accuracy - self.cofactor + 2 * self.denominator as i64)
    }

    fn working(
        &self,
        completion: &Completion<R>,
        digits: usize,
    ) -> (Quotient<R>, Modulus<Quotient<R>>) {
        let ring = completion.modulo(digits);
        let modulus = Modulus::new(ring.reduce_poly(&self.approximation));
        (ring, modulus)
    }

    /// One Newton step on the inverse of `a1`.
    fn sharpen(
        &mut self,
        completion: &Completion<R>,
        modulus: &Modulus<Quotient<R>>,
        a1: &Poly<Quotient<R>>,
        accuracy: Value,
    ) -> Result<()> {
        let ring = modulus.poly().ring();
        let inverse = ring.reduce_poly(&self.inverse);
        let scale = Poly::constant(
            ring.clone(),
            ring.reduce(completion.modulo(self.denominator).modulus().clone()),
        );
        let defect = scale - modulus.mul(&ring.reduce_poly(a1), &inverse);
        let correction =
            shifted(completion, modulus.mul(&inverse, &defect), -(self.denominator as i64))?;
        (self.inverse, self.accuracy) = (&self.inverse + correction, accuracy);
        Ok(())
    }
}
