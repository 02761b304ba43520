//! Further functions in a completion: those that the elementary ones give, and sums of hypergeometric type.

use super::analytic::radius;
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, Rationals, Ring};
use crate::engine::padic::{Adic, Analytic, Outcome, operand};
use crate::engine::padic::{Function, Rule};
use crate::engine::series::Series;
use crate::error::{Result, bail, error};
use num_bigint::BigInt;
use num_rational::{BigRational, Ratio};
use num_traits::{Signed, ToPrimitive, Zero};

/// A power series with rational coefficients that is known by name.
#[derive(Clone, Debug)]
pub enum Special {
    LambertW,
    Polylog(i64),
    Hypergeometric(Vec<BigRational>, Vec<BigRational>),
    Euler,
    Theta,
    /// That of this prime.
    ArtinHasse(BigInt),
}

/// Coefficient n has valuation at least -slope n - logarithms (1 + log_2(height (n + 1))).
struct Growth {
    slope: Ratio<i64>,
    logarithms: i64,
    height_bits: i64,
}

impl Special {
    fn terms(&self) -> Series<Rationals> {
        match self {
            Special::LambertW => Series::x(Rationals).lambert_w(),
            Special::Polylog(weight) => Series::polylog_terms(&Rationals, *weight),
            Special::Hypergeometric(upper, lower) => {
                Series::hypergeometric_terms(&Rationals, upper.clone(), lower.clone())
            }
            Special::Euler => Series::euler_terms(&Rationals),
            Special::Theta => Series::theta_terms(&Rationals),
            Special::ArtinHasse(p) => Series::artin_hasse_terms(&Rationals, p),
        }
    }

    /// The degree, if the series is a polynomial.
    pub fn degree(&self) -> Option<usize> {
        let Special::Hypergeometric(upper, _) = self else { return None };
        upper
            .iter()
            .filter(|a| a.is_integer() && !a.is_positive())
            .filter_map(|a| (-a).to_usize())
            .min()
    }

    /// The valuation of n! lies between n/(p - 1) and that less 1 + log_p n. That of a rising factorial of an
    /// integral c is at least that of n!, and exceeds it by at most the highest among its factors. If c is not
    /// integral, every factor has the valuation of c.
    fn growth<R: Pid>(&self, field: &Completion<R>) -> Growth {
        let (p, e) = (field.residue_characteristic(), field.absolute_ramification() as i64);
        let factorial = Ratio::new(e, (&p - 1u32).to_i64().unwrap_or(1 << 30).clamp(1, 1 << 30));
        let rising = |c: &BigRational| match field.order(&field.base().integer(c.denom())) {
            Some(order @ 1..) => Ratio::from(-(order as i64)),
            _ => factorial,
        };
        let bits = |c: &BigRational| c.numer().bits().max(c.denom().bits()) as i64;
        match self {
            Special::ArtinHasse(own) if *own == p => {
                Growth { slope: Ratio::zero(), logarithms: 0, height_bits: 0 }
            }
            Special::LambertW | Special::ArtinHasse(_) => {
                Growth { slope: factorial, logarithms: 0, height_bits: 0 }
            }
            Special::Polylog(weight) => Growth {
                slope: Ratio::zero(),
                logarithms: e.saturating_mul(*weight.max(&0)),
                height_bits: 0,
            },
            Special::Euler | Special::Theta => {
                Growth { slope: Ratio::zero(), logarithms: 0, height_bits: 0 }
            }
            Special::Hypergeometric(upper, lower) => {
                // A large prime is replaced by a smaller number, which may only count against convergence.
                let gain = |c| {
                    if p.bits() > 30 { rising(c).min(Ratio::zero()) } else { rising(c) }
                };
                Growth {
                    slope: factorial + lower.iter().map(rising).sum::<Ratio<i64>>()
                        - upper.iter().map(gain).sum::<Ratio<i64>>(),
                    logarithms: e * (upper.len() + lower.len()) as i64,
                    height_bits: lower.iter().map(bits).max().unwrap_or(0),
                }
            }
        }
    }

    /// Whether the completion can sum it. In characteristic p, no coefficient may have p in its denominator.
    pub fn suits<R: Pid>(&self, field: &Completion<R>) -> bool {
        let p = field.characteristic();
        p.is_zero() || matches!(self, Special::ArtinHasse(own) if *own == p)
    }

    pub fn of<R: Pid>(&self, point: &Adic<R>) -> Adic<R> {
        let field = point.completion();
        match self {
            _ if !self.suits(field) => {
                field.failed(error!(Domain, "this series is summed only in characteristic 0"))
            }
            Special::ArtinHasse(p) if field.order(&field.base().integer(p)) > Some(0) => {
                point.apply(Function::ArtinHasse(Box::new(p.clone())))
            }
            _ => point.apply(Function::Sum(Box::new(self.clone()))),
        }
    }

    pub(in crate::engine::padic) fn sum<R: Pid>(&self, z: Adic<R>) -> Rule<R> {
        let (field, terms) = (z.completion().clone(), self.terms());
        let (growth, degree, mut partial) =
            (self.growth(&field), self.degree(), None::<(usize, Adic<R>)>);
        Box::new(move |target, _| {
            let least = growth.slope.floor().to_integer() + 1;
            let known = operand!(z, target.max(least));
            if degree.is_none() && known.floor() < least {
                match known.valuation() {
                    Some(v) => bail!(
                        Domain,
                        "this series is known to converge in {field:?} only for valuation at least {least}, not {v}"
                    ),
                    None => bail!(
                        Precision,
                        "the input has too few digits to tell whether the series converges"
                    ),
                }
            }
            let count = degree.map_or_else(
                || growth.terms_needed(known.floor(), target),
                |degree| Ok(degree + 1),
            )?;
            if partial.as_ref().is_none_or(|(summed, _)| *summed < count) {
                let embed = |c: &BigRational| {
                    field.ratio([c.numer(), c.denom()].map(|n| field.base().integer(n)))
                };
                let polynomial: Poly<_> = terms.truncate(count)?.image(field.clone(), embed);
                partial = Some((count, polynomial.evaluate(&z)));
            }
            let Some((_, sum)) = &partial else { bail!(Domain, "the series has no terms") };
            let sum = operand!(sum, target);
            Ok(Outcome::Value(sum.canonical(sum.precision().min(target))))
        })
    }
}

/// On the disc of exp, the Artin-Hasse series is exp of the sum of the x^(p^k)/p^k, which is quicker than its own `sum`.
pub(in crate::engine::padic) fn artin_hasse<R: Pid>(x: Adic<R>, p: &BigInt) -> Rule<R> {
    let (field, sum) =
        (x.completion(), x.apply(Function::Sum(Box::new(Special::ArtinHasse(p.clone())))));
    let (least, e) = (radius(field) as i64, field.absolute_ramification() as i64);
    let p = p.to_i64().unwrap_or(i64::MAX);
    // The exponential of the terms before k, then p^k, k, and their sum.
    let (mut value, mut power, mut k, mut exponent) = (x.exp(), p, 1, x.clone());
    Box::new(move |target, _| {
        let order = operand!(x, least).floor();
        if order < least {
            return Ok(Outcome::Value(operand!(sum, target).as_ref().clone()));
        }
        while power.saturating_mul(order) - k * e < target {
            exponent += x.pow(power) / power;
            (value, power, k) = (exponent.exp(), power.saturating_mul(p), k + 1);
        }
        Ok(Outcome::Value(operand!(value, target).canonical(target)))
    })
}

impl Growth {
    /// A count past which every term has valuation at least `target`. From N to 2 N the logarithm gains 1 at most.
    fn terms_needed(&self, valuation: i64, target: i64) -> Result<usize> {
        let rate = BigRational::from(BigInt::from(valuation))
            - BigRational::new((*self.slope.numer()).into(), (*self.slope.denom()).into());
        let suffices = |count: &u64| {
            let loss =
                Integers.int(self.logarithms) * (self.height_bits + i64::from(count.ilog2()) + 4);
            &rate * BigInt::from(*count) >= (loss + target.max(0)).into()
        };
        let count = std::iter::successors(Some(1u64), |count| count.checked_add(count / 4 + 1))
            .find(suffices);
        crate::limit::count(count.unwrap_or(u64::MAX), "terms")
    }
}

/// Functions that the elementary ones give.
macro_rules! functions {
    ($($(#[$doc:meta])+ $name:ident: |$a:ident| $value:expr;)+) => {
        impl<R: Pid> Adic<R> {$(
            $(#[$doc])+
            #[must_use]
            pub fn $name(&self) -> Adic<R> {
                let $a = self;
                $value
            }
        )+}
    };
}

functions! {
    /// The hyperbolic sine, on the disc of [`Adic::exp`].
    sinh: |a| (a.exp() - (-a).exp()) / 2;
    /// The hyperbolic cosine, on the disc of [`Adic::exp`].
    cosh: |a| (a.exp() + (-a).exp()) / 2;
    /// The hyperbolic tangent, on the disc of [`Adic::exp`].
    tanh: |a| a.sinh() / a.cosh();
    /// The arcsine, on the disc of [`Adic::exp`].
    asin: |a| (a / (1 - a * a).sqrt()).atan();
    /// The inverse hyperbolic sine, by way of [`Adic::log`].
    asinh: |a| (a + (1 + a * a).sqrt()).log();
    /// The inverse hyperbolic tangent, by way of [`Adic::log`].
    atanh: |a| ((1 + a) / (1 - a)).log() / 2;
    /// Lambert's function, on the disc of [`Adic::exp`].
    lambert_w: |a| Special::LambertW.of(a);
}

impl<R: Pid> Adic<R> {
    /// The Artin-Hasse exponential exp(x + x^p/p + x^(p^2)/p^2 + ...), whose series is integral and so converges for
    /// any positive valuation. Here p is the characteristic of the residue field.
    #[must_use]
    pub fn artin_hasse(&self) -> Adic<R> {
        let (field, p) = (self.completion(), self.completion().residue_characteristic());
        if p.is_zero() {
            return field
                .failed(error!(Domain, "the Artin-Hasse exponential needs a prime number"));
        }
        Special::ArtinHasse(p).of(self)
    }

    /// The polylogarithm of this weight, for positive valuation.
    #[must_use]
    pub fn polylog(&self, weight: i64) -> Adic<R> {
        Special::Polylog(weight).of(self)
    }

    /// The sum of the hypergeometric series with these parameters, where the valuations of its terms are known to
    /// tend to infinity.
    ///
    /// ```
    /// use seriatim::Qp;
    ///
    /// let z = Qp::with_prime(5)?.element(5);
    /// assert!(z.hypergeometric(&[], &[]).agrees_to(&z.exp(), 40)?);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    #[must_use]
    pub fn hypergeometric(&self, upper: &[BigRational], lower: &[BigRational]) -> Adic<R> {
        let canonical = |all: &[BigRational]| {
            all.iter().map(|a| Rationals.canonical(a.clone())).collect::<Result<_>>()
        };
        match canonical(upper)
            .and_then(|upper| Ok(Special::Hypergeometric(upper, canonical(lower)?)))
        {
            Ok(special) => special.of(self),
            Err(error) => self.completion().failed(error),
        }
    }

    /// The value to a p-adic power, exp(`exponent` log a), where a - 1 lies in the disc of [`Adic::exp`].
    #[must_use]
    pub fn pow_padic(&self, exponent: &Adic<R>) -> Adic<R> {
        (exponent * self.near_log()).exp()
    }

    /// The logarithm where exp undoes it.
    pub(crate) fn near_log(&self) -> Adic<R> {
        self.apply(Function::Analytic(Analytic::NearLog))
    }
}

pub(in crate::engine::padic) fn near_log<R: Pid>(value: Adic<R>) -> Rule<R> {
    let (log, excess, least) = (value.log(), &value - 1, radius(value.completion()) as i64);
    Box::new(move |target, _| {
        let excess = operand!(excess, least);
        match excess.valuation() {
            _ if excess.floor() >= least => {
                Ok(Outcome::Value(operand!(log, target).as_ref().clone()))
            }
            Some(_) => bail!(
                Domain,
                "a power with a p-adic exponent needs a base that is 1 modulo p, or modulo 4, or in general 1 on the disc of exp"
            ),
            None => bail!(Precision, "the base of a power has too few digits"),
        }
    })
}
