//! Further functions in a completion: those that the elementary ones give, and sums of hypergeometric type.

use super::analytic::radius;
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Rationals, Ring};
use crate::engine::bounds::{Growth, Residue};
use crate::engine::padic::{Adic, Analytic, Outcome, operand};
use crate::engine::padic::{Function, Rule};
use crate::engine::series::Series;
use crate::error::{Result, bail, error};
use num_bigint::BigInt;
use num_rational::BigRational;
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

    fn growth(&self, residue: &Residue) -> Growth {
        match (self, residue) {
            (Special::ArtinHasse(own), Residue::Mixed { p, .. } | Residue::Modular { p })
                if own == p =>
            {
                Growth::INTEGRAL
            }
            (Special::LambertW | Special::ArtinHasse(_), _) => Growth::of_exponential(residue),
            (Special::Polylog(weight), _) => Growth::of_polylog(*weight, residue),
            (Special::Euler | Special::Theta, _) => Growth::INTEGRAL,
            (Special::Hypergeometric(upper, lower), _) => {
                Growth::of_hypergeometric(upper, lower, residue)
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
            (self.growth(&field.residue_class()), self.degree(), None::<(usize, Adic<R>)>);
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
                || growth.terms_needed(known.floor(), target, &field.residue_class()),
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
