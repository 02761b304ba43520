//! The exponential, logarithm and circular functions, in any completion of characteristic 0.
//!
//! Taylor sums are split in halves. For exp and log the argument is first cut into pieces of
//! doubling length (the bit-burst method), which makes them quasi-linear. On its disc each function
//! moves its value no more than its argument, so k digits need k digits.

use super::conjugates;
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::ring::{Ring, power};
use crate::budget;
use crate::engine::padic::{Adic, Approximation, Outcome, operand};
use crate::engine::padic::{Function, Rule};
use crate::error::{Error, Result, bail, error};
use crate::kernel;
use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};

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
    Gamma,
    Norm,
    Trace,
    /// To the field below in a tower.
    RelativeNorm,
    RelativeTrace,
    Frobenius,
}

impl Analytic {
    pub fn of<R: Pid>(self, a: &Adic<R>) -> Adic<R> {
        match self {
            Analytic::Exp => a.exp(),
            Analytic::Log => a.log(),
            Analytic::NearLog => a.near_log(),
            Analytic::Sin => a.sin(),
            Analytic::Cos => a.cos(),
            Analytic::Tan => a.tan(),
            Analytic::Atan => a.atan(),
            Analytic::Teichmuller => a.teichmuller(),
            Analytic::Gamma => a.apply(Function::Analytic(self)),
            Analytic::Norm | Analytic::Trace | Analytic::RelativeNorm | Analytic::RelativeTrace => {
                conjugates::of(a, |a| conjugates::symmetric(a, self))
            }
            Analytic::Frobenius => conjugates::of(a, conjugates::frobenius),
        }
    }

    /// The name of a function that is no power series, and so takes only numbers.
    pub fn for_numbers(self) -> Option<&'static str> {
        Some(match self {
            Analytic::Teichmuller => "teichmuller",
            Analytic::Gamma => "Morita's gamma function",
            Analytic::Norm => "norm",
            Analytic::Trace => "trace",
            Analytic::RelativeNorm => "relative_norm",
            Analytic::RelativeTrace => "relative_trace",
            Analytic::Frobenius => "frobenius",
            _ => return None,
        })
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
    fn split<R: Ring>(
        self,
        ring: &R,
        x: &R::Element,
        [start, end]: [usize; 2],
        reduce: &impl Fn(R::Element) -> R::Element,
    ) -> [R::Element; 3] {
        if end - start == 1 {
            let term = match self.signs[start % 4] {
                0 => ring.zero(),
                1 => x.clone(),
                _ => ring.neg(x),
            };
            return [x.clone(), ring.int(start as i64), term];
        }
        let middle = start.midpoint(end);
        let [p1, q1, t1] = self.split(ring, x, [start, middle], reduce);
        let [p2, q2, t2] = self.split(ring, x, [middle, end], reduce);
        let later = ring.mul(&p1, &t2);
        let later = if self.factorial { later } else { ring.mul(&later, &q1) };
        [ring.mul(&p1, &p2), ring.mul(&q1, &q2), ring.add(&ring.mul(&t1, &q2), &later)].map(reduce)
    }

    /// The sum modulo π^digits, for x of valuation at least `order`.
    fn sum<R: Pid>(
        self,
        field: &Completion<R>,
        x: &R::Element,
        order: usize,
        digits: usize,
    ) -> Result<R::Element> {
        budget::poll()?;
        let (ring, (p, e)) = (field.base(), ramification(field));
        // From term n on, valuations are at least n order - e (n - 1)/(p - 1), or n order - e (1 + log_p n).
        let loss = |n: usize| match self.factorial {
            true => e * (n - 1) / (p - 1),
            false => e * (1 + n.ilog(p) as usize),
        };
        let end = (2..).find(|&n| n * order >= digits + loss(n)).unwrap_or(2);
        let wide = field.modulo(digits + e * end / (p - 1));
        let most = ring.bits(wide.modulus());
        let reduce = |n| if ring.bits(&n) > most { wide.reduce(n) } else { n };
        let [_, denominator, numerator] = self.split(ring, x, [1, end], &reduce);
        let common = field.order(&denominator).unwrap_or(0);
        let inverse =
            field.invert(&field.lower_modulo(denominator, common, digits), digits, None)?;
        Ok(field.modulo(digits).mul(&field.lower_modulo(numerator, common, digits), &inverse))
    }
}

/// The prime number p under π, or a bound below it, and its valuation e. If there is none, e is 0.
fn ramification<R: Pid>(field: &Completion<R>) -> (usize, usize) {
    let p = field.residue_characteristic().to_usize().filter(|&p| p > 0);
    (p.unwrap_or(usize::MAX), field.absolute_ramification())
}

/// The least valuation at which exp converges.
pub(in crate::engine::padic) fn radius<R: Pid>(field: &Completion<R>) -> usize {
    let (p, e) = ramification(field);
    e / (p - 1) + 1
}

/// The number of roots of unity that the residue field has, if it is finite.
pub(in crate::engine::padic) fn roots_of_unity<R: Pid>(field: &Completion<R>) -> Option<BigInt> {
    let (p, degree) = (field.residue_characteristic(), field.residue_field().field().degree());
    (!p.is_zero()).then(|| kernel::pow(&p, degree as u64) - 1)
}

/// The ends of the pieces that an argument is cut into.
fn pieces<R: Pid>(field: &Completion<R>, digits: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(radius(field)), |order| Some(2 * order))
        .take_while(move |&order| order < digits)
}

/// The error for a function whose series has denominators, in characteristic p.
fn lacking<R: Pid>(field: &Completion<R>, name: &str) -> Option<Error> {
    let p = field.characteristic();
    (!p.is_zero()).then(|| error!(Domain, "{name} divides by {p}, which is zero in {field:?}"))
}

/// -log of a unit that is 1 on the disc of exp, modulo π^digits.
fn negative_log<R: Pid>(
    field: &Completion<R>,
    mut unit: R::Element,
    digits: usize,
) -> Result<R::Element> {
    let ring = field.base();
    let mut sum = ring.zero();
    for order in pieces(field, digits) {
        let piece = field.modulo(2 * order).reduce(ring.sub(&unit, &ring.one()));
        sum = ring.sub(&sum, &LOG.sum(field, &piece, order, digits)?);
        unit = field.modulo(digits).mul(&unit, &ring.sub(&ring.one(), &piece));
    }
    Ok(sum)
}

/// The name and the series of exp, sin, cos or atan.
fn taylor_series(function: Analytic) -> (&'static str, Taylor) {
    match function {
        Analytic::Sin => ("sin", SIN),
        Analytic::Cos => ("cos", COS),
        Analytic::Atan => ("atan", ATAN),
        _ => ("exp", EXP),
    }
}

/// The exponential modulo π^digits, as the product of those of the pieces.
fn exp<R: Pid>(field: &Completion<R>, mut rest: R::Element, digits: usize) -> Result<R::Element> {
    let ring = field.base();
    let mut product = ring.one();
    for order in pieces(field, digits) {
        let piece = field.modulo(2 * order).reduce(rest.clone());
        let factor = ring.add(&EXP.sum(field, &piece, order, digits)?, &ring.one());
        product = field.modulo(digits).mul(&product, &factor);
        rest = ring.sub(&rest, &piece);
    }
    Ok(product)
}

/// One of those four functions, for an argument on its disc. The cosine lacks its constant term.
pub(in crate::engine::padic) fn on_disc<R: Pid>(value: Adic<R>, function: Analytic) -> Rule<R> {
    let (field, (name, series)) = (value.completion().clone(), taylor_series(function));
    let is_unramified_atan = function == Analytic::Atan && field.absolute_ramification() <= 1;
    let least = if is_unramified_atan { 1 } else { radius(&field) };
    Box::new(move |target, _| {
        let x = operand!(value, target.max(least as i64));
        if x.floor() < least as i64 {
            return Err(match x.valuation() {
                Some(v @ 1..) if function == Analytic::Atan => error!(
                    Domain,
                    "atan is computed in {field:?} only for valuation at least {least}, not {v}"
                ),
                Some(v) => error!(
                    Domain,
                    "{name} converges in {field:?} only for valuation at least {least}, not {v}"
                ),
                None => error!(
                    Precision,
                    "the input has too few digits to tell whether {name} converges"
                ),
            });
        }
        let digits = target.clamp(1, x.precision());
        let result = match function {
            Analytic::Exp => exp(&field, x.scaled(0, digits), digits as usize)?,
            _ => series.sum(&field, &x.scaled(0, digits), least, digits as usize)?,
        };
        Ok(Outcome::Value(Approximation::new(&field, result, 0, digits)))
    })
}

/// The unit p/π^e, where p has valuation e > 0; `None` if that is 1, and so log π = 0.
fn excess<R: Pid>(field: &Completion<R>) -> Option<R::Element> {
    let e = field.absolute_ramification();
    let unit = field.lower(field.base().integer(&field.residue_characteristic()), e);
    (e > 0 && !field.base().is_one(&unit)).then_some(unit)
}

/// The logarithm, in a completion where that of π is not zero.
pub(in crate::engine::padic) fn log<R: Pid>(value: Adic<R>) -> Rule<R> {
    let (field, of_unit) = (value.completion(), value.apply(Function::LogOfUnit));
    let excess = field.element(excess(field).unwrap_or_else(|| field.base().one()));
    // With p = π^e times that unit, this is -log π.
    let (step, mut whole) =
        (excess.apply(Function::LogOfUnit) / field.absolute_ramification() as i64, None);
    Box::new(move |target, frame| {
        operand!(of_unit, 0);
        let order = match value.leading(frame, "the argument of log")? {
            Ok(leading) => leading.floor(),
            Err(step) => return Ok(Outcome::Wait(step)),
        };
        let whole = whole.get_or_insert_with(|| &of_unit - order * &step);
        Ok(Outcome::Value(operand!(whole, target).as_ref().clone()))
    })
}

/// The logarithm of the value over its power of π. A power of that is 1 modulo π, and some p-th powers more
/// bring it to the disc of exp.
pub(in crate::engine::padic) fn log_of_unit<R: Pid>(value: Adic<R>) -> Rule<R> {
    let field = value.completion().clone();
    let ((p, e), least) = (ramification(&field), radius(&field));
    let gain = move |digits: &usize| Some(digits.saturating_mul(p).min(digits + e));
    let steps = std::iter::successors(Some(1), gain).take_while(|&order| order < least).count();
    let tame = roots_of_unity(&field).unwrap_or_else(BigInt::one);
    let exponent = &tame * kernel::pow(&p.into(), steps as u64);
    Box::new(move |target, frame| {
        if field.is_zero(&value) {
            bail!(Domain, "zero has no logarithm");
        }
        let order = match value.leading(frame, "the argument of log")? {
            Ok(leading) => leading.floor(),
            Err(step) => return Ok(Outcome::Wait(step)),
        };
        let wanted = target.max(least as i64);
        let argument = operand!(value, order + wanted);
        let (ring, known) = (field.base(), argument.width().min(wanted as usize));
        let digits = std::iter::successors(Some(known), gain).nth(steps).unwrap_or(known);
        let modular = field.modulo(digits);
        let unit = power(&argument.leading(known), &exponent, |a, b| modular.mul(a, b));
        if e == 0 && (order != 0 || field.order(&ring.sub(&unit, &ring.one())) == Some(0)) {
            bail!(Domain, "log needs a value that is 1 modulo the prime in {field:?}");
        }
        let loss = e * steps;
        let divisor = field.lower_modulo(ring.integer(&-&exponent), loss, digits);
        let inverse = field.invert(&divisor, digits, None)?;
        let log = ring.mul(&negative_log(&field, unit, digits)?, &inverse);
        let precision = digits as i64 - loss as i64;
        Ok(Outcome::Value(Approximation::new(&field, log, -(loss as i64), precision)))
    })
}

impl<R: Pid> Adic<R> {
    /// One of the functions of [`on_disc`].
    pub(in crate::engine::padic) fn by_taylor_series(&self, function: Analytic) -> Adic<R> {
        match lacking(self.completion(), taylor_series(function).0) {
            Some(error) => self.completion().failed(error),
            None => self.apply(Function::Analytic(function)),
        }
    }

    /// Whether the value is seen to lie on the disc of exp.
    #[cfg(feature = "commands")]
    pub(crate) fn is_on_disc(&self) -> Result<bool> {
        let least = radius(self.completion()) as i64;
        Ok(self.refined(least)?.floor() >= least)
    }

    /// The exponential, for a valuation above e/(p - 1), where p has valuation e. In Q_p that is at least 1, or
    /// 2 when p = 2; in Q((t)) it is at least 1. In characteristic p there is none.
    #[must_use]
    pub fn exp(&self) -> Adic<R> {
        self.by_taylor_series(Analytic::Exp)
    }

    /// The sine, on the disc of [`Adic::exp`].
    #[must_use]
    pub fn sin(&self) -> Adic<R> {
        self.by_taylor_series(Analytic::Sin)
    }

    /// The cosine, on the disc of [`Adic::exp`].
    #[must_use]
    pub fn cos(&self) -> Adic<R> {
        1 + self.by_taylor_series(Analytic::Cos)
    }

    /// The tangent, on the disc of [`Adic::exp`].
    #[must_use]
    pub fn tan(&self) -> Adic<R> {
        self.sin() / self.cos()
    }

    /// The arctangent, for positive valuation; where p ramifies, on the disc of [`Adic::exp`].
    #[must_use]
    pub fn atan(&self) -> Adic<R> {
        self.by_taylor_series(Analytic::Atan)
    }

    /// The logarithm of a nonzero value, on Iwasawa's branch: log p = 0. If the residue field has characteristic
    /// 0, the value must be 1 modulo π.
    #[must_use]
    pub fn log(&self) -> Adic<R> {
        let field = self.completion();
        match lacking(field, "log") {
            Some(error) => field.failed(error),
            None if excess(field).is_none() => self.apply(Function::LogOfUnit),
            None => self.apply(Function::Analytic(Analytic::Log)),
        }
    }
}
