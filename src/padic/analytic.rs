//! The exponential, logarithm and circular functions in Q_p.
//!
//! Taylor sums are split in halves. For exp and log the argument is first cut into pieces of
//! doubling length (the bit-burst method), which makes them quasi-linear. On its disc each function
//! moves its value no more than its argument, so k digits need k digits.

use super::{Approximation, Outcome, Padic, Qp, operand};
use crate::budget;
use crate::error::{Result, bail, error};
use crate::kernel::mul;
use crate::ring::{Ring, power};
use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};

/// A function that a completion may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Analytic {
    Exp,
    Log,
    /// The logarithm, where exp undoes it.
    NearLog,
    Sin,
    Cos,
    Tan,
    Atan,
    Teichmuller,
}

impl Analytic {
    pub fn of(self, a: &Padic) -> Padic {
        match self {
            Analytic::Exp => a.exp(),
            Analytic::Log => a.log(),
            Analytic::NearLog => a.near_log(),
            Analytic::Sin => a.sin(),
            Analytic::Cos => a.cos(),
            Analytic::Tan => a.tan(),
            Analytic::Atan => a.atan(),
            Analytic::Teichmuller => a.teichmuller(),
        }
    }
}

/// The sum over n >= 1 of sign(n) x^n over n or n!.
#[derive(Clone, Copy)]
struct Taylor {
    factorial: bool,
    signs: [i8; 4],
}

const EXP: Taylor = Taylor { factorial: true, signs: [1; 4] };
const SIN: Taylor = Taylor { factorial: true, signs: [0, 1, 0, -1] };
const COS: Taylor = Taylor { factorial: true, signs: [1, 0, -1, 0] };
const ATAN: Taylor = Taylor { factorial: false, signs: [0, 1, 0, -1] };
/// -log(1 - x).
const LOG: Taylor = Taylor { factorial: false, signs: [1; 4] };

impl Taylor {
    /// The power of x, the denominator and the numerator of the terms in `start..end`, each cut
    /// down by `reduce`.
    fn split(
        self,
        x: &BigInt,
        start: usize,
        end: usize,
        reduce: &impl Fn(BigInt) -> BigInt,
    ) -> [BigInt; 3] {
        if end - start == 1 {
            return [x.clone(), start.into(), x * self.signs[start % 4]];
        }
        let middle = start.midpoint(end);
        let ([p1, q1, t1], [p2, q2, t2]) =
            (self.split(x, start, middle, reduce), self.split(x, middle, end, reduce));
        let later = if self.factorial { mul(&p1, &t2) } else { mul(&mul(&p1, &t2), &q1) };
        [mul(&p1, &p2), mul(&q1, &q2), mul(&t1, &q2) + later].map(reduce)
    }

    /// The sum modulo p^digits, for x of valuation at least `order`.
    fn sum(self, field: &Qp, x: &BigInt, order: usize, digits: usize) -> Result<BigInt> {
        budget::poll()?;
        let p = field.prime().to_usize().unwrap_or(usize::MAX);
        // Term n has valuation at least n order - (n - 1)/(p - 1), or n order - log_p(n).
        let loss = |n: usize| if self.factorial { (n - 1) / (p - 1) } else { n.ilog(p) as usize };
        let end = (2..).find(|&n| n * order >= digits + loss(n)).unwrap_or(2);
        let wide = field.modulo(digits + end / (p - 1));
        let [_, denominator, numerator] = self.split(x, 1, end, &|n| {
            if n.bits() > wide.modulus().bits() { wide.reduce(n) } else { n }
        });
        let common = field.order(&denominator).unwrap_or(0);
        let inverse = field.invert(&field.lower(denominator, common), digits, None)?;
        Ok(field.modulo(digits).mul(&field.lower(numerator, common), &inverse))
    }
}

/// The least valuation at which exp converges.
pub(super) fn radius(field: &Qp) -> usize {
    1 + usize::from(*field.prime() == 2.into())
}

/// The ends of the pieces that an argument is cut into.
fn pieces(field: &Qp, digits: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(radius(field)), |order| Some(2 * order))
        .take_while(move |&order| order < digits)
}

impl Padic {
    /// `rule(field, x, digits)` for an argument of valuation at least `least`.
    fn on_disc(
        &self,
        name: &'static str,
        least: usize,
        rule: fn(&Qp, BigInt, usize) -> Result<BigInt>,
    ) -> Padic {
        let (value, field) = (self.clone(), self.completion().clone());
        self.derive(move |target, _| {
            let x = operand!(value, target.max(least as i64));
            if x.floor() < least as i64 {
                let p = field.prime();
                return Err(match x.valuation() {
                    Some(v) => error!(
                        Domain,
                        "{name} converges in Q_{p} only for valuation at least {least}, not {v}"
                    ),
                    None => error!(
                        Precision,
                        "the input has too few digits to tell whether {name} converges"
                    ),
                });
            }
            let digits = target.clamp(1, x.precision());
            let result = rule(&field, x.scaled(0, digits), digits as usize)?;
            Ok(Outcome::Value(Approximation::new(&field, result, 0, digits)))
        })
    }

    /// The exponential, for valuation at least 1, or 2 when p = 2.
    #[must_use]
    pub fn exp(&self) -> Padic {
        self.on_disc("exp", radius(self.completion()), |field, mut rest, digits| {
            let mut product = BigInt::one();
            for order in pieces(field, digits) {
                let piece = field.modulo(2 * order).reduce(rest.clone());
                product = field
                    .modulo(digits)
                    .mul(&product, &(EXP.sum(field, &piece, order, digits)? + 1));
                rest -= piece;
            }
            Ok(product)
        })
    }

    /// The sine, on the disc of [`Padic::exp`].
    #[must_use]
    pub fn sin(&self) -> Padic {
        self.on_disc("sin", radius(self.completion()), |field, x, digits| {
            SIN.sum(field, &x, radius(field), digits)
        })
    }

    /// The cosine, on the disc of [`Padic::exp`].
    #[must_use]
    pub fn cos(&self) -> Padic {
        1 + self.on_disc("cos", radius(self.completion()), |field, x, digits| {
            COS.sum(field, &x, radius(field), digits)
        })
    }

    /// The tangent, on the disc of [`Padic::exp`].
    #[must_use]
    pub fn tan(&self) -> Padic {
        self.sin() / self.cos()
    }

    /// The arctangent, for positive valuation.
    #[must_use]
    pub fn atan(&self) -> Padic {
        self.on_disc("atan", 1, |field, x, digits| ATAN.sum(field, &x, 1, digits))
    }

    /// The logarithm of a nonzero value, on Iwasawa's branch: log p = 0.
    #[must_use]
    pub fn log(&self) -> Padic {
        let (value, field) = (self.clone(), self.completion().clone());
        self.derive(move |target, frame| {
            if field.is_zero(&value) {
                bail!(Domain, "zero has no logarithm");
            }
            let order = match value.leading(frame, "the argument of log")? {
                Ok(leading) => leading.floor(),
                Err(step) => return Ok(Outcome::Wait(step)),
            };
            let argument = operand!(value, order + target);
            let digits = argument.width().min(target.max(1) as usize);
            let (ring, roots_of_unity) = (field.modulo(digits), field.prime() - 1);
            let mut unit = power(&argument.leading(digits), &roots_of_unity, |a, b| ring.mul(a, b));
            if radius(&field) == 2 && field.modulo(2).reduce(unit.clone()) == 3.into() {
                unit = -unit;
            }
            let mut sum = BigInt::ZERO;
            for order in pieces(&field, digits) {
                let piece = field.modulo(2 * order).reduce(&unit - 1);
                sum += LOG.sum(&field, &piece, order, digits)?;
                unit = ring.mul(&unit, &(1 - piece));
            }
            let log = mul(&sum, &field.invert(&roots_of_unity, digits, None)?);
            Ok(Outcome::Value(Approximation::new(&field, log, 0, digits as i64)))
        })
    }
}
