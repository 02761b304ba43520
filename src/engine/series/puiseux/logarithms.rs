//! Series with powers of log x. They are Puiseux series over polynomials in the logarithm, and differ from those only in calculus.

use super::PuiseuxSeries;
use crate::algebra::dynamic::{Dynamic, Scalar, Source};
use crate::algebra::operators::{ring_operators, scalar_operators};
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::{Internal, Ring, Table};
use crate::engine::series::Series;
use crate::error::{Result, bail, brief, error};
use num_rational::Ratio;
use num_traits::{One, ToPrimitive, Zero};
use std::fmt;

/// How the name of a parameter starts, if it stands for the logarithm of the variable.
const PREFIX: &str = "log(";

/// That name, for a variable or a local parameter in its brackets.
pub(crate) fn logarithm_name(variable: &str) -> String {
    let bare = variable.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    format!("{PREFIX}{})", bare.unwrap_or(variable))
}

impl Dynamic {
    /// The name of the parameter that stands for the logarithm of the variable.
    pub(crate) fn logarithm(&self) -> Option<String> {
        self.parameters().into_iter().find(|name| name.starts_with(PREFIX))
    }

    fn of_exponent(&self, exponent: Ratio<i64>) -> Result<Scalar> {
        self.divide(&self.int(*exponent.numer()), &self.int(*exponent.denom()))
            .ok_or_else(|| error!(NotDivisible, "{exponent} is not in {}", self.name()))
    }

    /// The small rational number that an element is.
    fn as_exponent(&self, a: &Scalar) -> Option<Ratio<i64>> {
        let image = self.table(Internal).integer_image(&[a.clone(), self.one()])?;
        let (above, below) = (image[0].to_i64()?, image[1].to_i64().filter(|n| *n != 0)?);
        Some(Ratio::new(above, below))
            .filter(|q| self.of_exponent(*q).is_ok_and(|q| self.equal(&q, a)))
    }
}

// In this block the ring has a parameter of the given name for the logarithm.
impl PuiseuxSeries<Dynamic> {
    fn moved_by(&self, exponent: Ratio<i64>) -> PuiseuxSeries<Dynamic> {
        self * PuiseuxSeries::new(self.series.int(1), exponent, 1)
    }

    /// For x^v times a series g with a constant term: v log(x), and g. `None` if v is 0 or the series is.
    pub(crate) fn without_power(
        &self,
        name: &str,
    ) -> Result<Option<(Scalar, PuiseuxSeries<Dynamic>)>> {
        let Some(f) = self.normalised()?.filter(|f| !f.offset.is_zero()) else { return Ok(None) };
        let ring = self.series.ring();
        let logarithm = ring.mul(&ring.of_exponent(f.offset)?, &ring.named_parameter(name)?);
        Ok(Some((logarithm, PuiseuxSeries { offset: Ratio::zero(), ..f })))
    }

    /// For k log(x) + g with a rational k that is not 0: x^k, and g.
    pub(crate) fn without_logarithm(
        &self,
        name: &str,
    ) -> Result<Option<[PuiseuxSeries<Dynamic>; 2]>> {
        let ring = self.series.ring();
        if self.series.shape().is_open() {
            return Ok(None);
        }
        let slope = ring.coefficient_in(&self.coefficient(Ratio::zero())?, name, 1)?;
        let Some(k) = ring.as_exponent(&slope).filter(|k| !k.is_zero()) else { return Ok(None) };
        let term = self.series.scalar(ring.mul(&slope, &ring.named_parameter(name)?));
        Ok(Some([PuiseuxSeries::new(self.series.int(1), k, 1), self - PuiseuxSeries::from(term)]))
    }

    pub(crate) fn derivative_with(&self, name: &str) -> PuiseuxSeries<Dynamic> {
        self.derivative()
            + self.with(self.series.parameter_derivative(name)).moved_by(-Ratio::one())
    }

    /// By parts: c(L) x^(e - 1) has the integral x^e (c/e - c'/e^2 + ...), or that of c in L if e is 0.
    pub(crate) fn integral_with(&self, name: &str) -> PuiseuxSeries<Dynamic> {
        let raised = self.moved_by(Ratio::one());
        let (ring, name) = (self.series.ring().clone(), name.to_string());
        let (places, shape) = (raised.with(self.series.int(0)), raised.series.shape().clone());
        let rule = move |n: usize, mut c: Scalar| {
            let (ring, exponent) = (places.series.ring(), places.exponent(n)?);
            if exponent.is_zero() {
                return ring.integral_in(&c, &name);
            }
            let (mut sum, divisor) = (ring.zero(), ring.of_exponent(exponent)?);
            while !ring.is_zero(&c) {
                let term = ring.divide(&c, &divisor).ok_or_else(|| {
                    error!(
                        NotDivisible,
                        "the integral divides by {exponent}, which is not exact in {}",
                        ring.name()
                    )
                })?;
                (sum, c) = (ring.add(&sum, &term), ring.neg(&ring.derivative_in(&term, &name)?));
            }
            Ok(sum)
        };
        raised.with(raised.series.termwise(ring, shape, Source::Later(0), rule))
    }

    /// The same series, of which a read fails at a term with a logarithm.
    pub(crate) fn free_of(&self, name: &str) -> PuiseuxSeries<Dynamic> {
        let (ring, name, shape) =
            (self.series.ring().clone(), name.to_string(), self.series.shape().clone());
        self.with(self.series.termwise(ring.clone(), shape, Source::Later(0), move |_, c| {
            if ring.has_parameter(&c, &name) {
                bail!(
                    Domain,
                    "this operation needs a series without logarithms, and one coefficient is {}",
                    brief(ring.format(&c))
                );
            }
            Ok(c)
        }))
    }
}

/// A lazy series in fractional powers of x, whose coefficients are polynomials in log(x).
///
/// ```
/// use seriatim::{LogarithmicSeries, Rationals, Series};
///
/// let x = LogarithmicSeries::from(Series::x(Rationals));
/// let tower = (&x * x.log()?).exp()?;
/// assert_eq!(format!("{tower:.3}"), "1 + log(x)*x + 1/2*log(x)^2*x^2 + O(x^3)");
/// assert_eq!(tower.integral().part(0).coefficient(2.into())?.to_string(), "-1/4");
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LogarithmicSeries<R: Ring>(pub(crate) PuiseuxSeries<PolyRing<R>>);

/// The name that it has in a [`LogarithmicSeries`].
const LOGARITHM: &str = "log(x)";

impl<R: Ring> From<PuiseuxSeries<R>> for LogarithmicSeries<R> {
    fn from(f: PuiseuxSeries<R>) -> LogarithmicSeries<R> {
        let (base, shape) = (f.series.ring().clone(), f.series.shape().clone());
        let ring = LogarithmicSeries::ring_over(&base);
        let constant = move |_, c| Ok(Poly::constant(base.clone(), c));
        LogarithmicSeries(f.with(f.series.termwise(ring, shape, Source::Later(0), constant)))
    }
}

impl<R: Ring> From<Series<R>> for LogarithmicSeries<R> {
    fn from(f: Series<R>) -> LogarithmicSeries<R> {
        PuiseuxSeries::from(f).into()
    }
}

impl<R: Ring> LogarithmicSeries<R> {
    pub(crate) fn ring_over(base: &R) -> PolyRing<R> {
        PolyRing::new(base.clone(), LOGARITHM)
    }

    fn of(f: PuiseuxSeries<Dynamic>) -> LogarithmicSeries<R> {
        LogarithmicSeries(f.typed())
    }

    /// The same terms, as a series over polynomials. Its own calculus takes log(x) for a constant.
    pub fn puiseux(&self) -> &PuiseuxSeries<PolyRing<R>> {
        &self.0
    }

    /// The series that log(x)^power is multiplied by.
    pub fn part(&self, power: usize) -> PuiseuxSeries<R> {
        let (stored, rule) = (&self.0.series, move |_, c: Poly<R>| Ok(c.coefficient(power)));
        let (ring, shape) = (stored.ring().base().clone(), stored.shape().clone());
        self.0.with(stored.termwise(ring, shape, Source::Later(0), rule))
    }

    /// The logarithm. A read fails unless the lowest coefficient is 1.
    ///
    /// # Errors
    /// As [`PuiseuxSeries::divide`], since the lowest term must be found.
    pub fn log(&self) -> Result<LogarithmicSeries<R>> {
        let f = self.0.erased();
        Ok(LogarithmicSeries::of(match f.without_power(LOGARITHM)? {
            Some((term, rest)) => rest.apply(|g| g.log() + g.scalar(term)),
            None => f.apply(Series::log),
        }))
    }

    /// The exponential. A read fails unless the constant term is a rational multiple of log(x), and there is no pole.
    ///
    /// # Errors
    /// If the constant term cannot be read.
    pub fn exp(&self) -> Result<LogarithmicSeries<R>> {
        let f = self.0.erased();
        Ok(LogarithmicSeries::of(match f.without_logarithm(LOGARITHM)? {
            Some([power, rest]) => power * rest.apply(Series::exp),
            None => f.apply(Series::exp),
        }))
    }

    /// The quotient. A read fails where it would divide by log(x).
    ///
    /// # Errors
    /// As [`PuiseuxSeries::divide`].
    pub fn divide(&self, divisor: &LogarithmicSeries<R>) -> Result<LogarithmicSeries<R>> {
        self.0.divide(&divisor.0).map(LogarithmicSeries)
    }

    /// The derivative.
    #[must_use]
    pub fn derivative(&self) -> LogarithmicSeries<R> {
        LogarithmicSeries::of(self.0.erased().derivative_with(LOGARITHM))
    }

    /// The integral without a constant.
    #[must_use]
    pub fn integral(&self) -> LogarithmicSeries<R> {
        LogarithmicSeries::of(self.0.erased().integral_with(LOGARITHM))
    }

    fn plus(&self, other: &LogarithmicSeries<R>) -> LogarithmicSeries<R> {
        LogarithmicSeries(&self.0 + &other.0)
    }

    fn minus(&self, other: &LogarithmicSeries<R>) -> LogarithmicSeries<R> {
        LogarithmicSeries(&self.0 - &other.0)
    }

    fn times(&self, other: &LogarithmicSeries<R>) -> LogarithmicSeries<R> {
        LogarithmicSeries(&self.0 * &other.0)
    }
}

ring_operators!(LogarithmicSeries<Ring>, |f| LogarithmicSeries(-&f.0));
scalar_operators!([R: Ring] LogarithmicSeries<R>, i64, |f, n| LogarithmicSeries(PuiseuxSeries::from(f.0.series.int(n))));

/// Prints as [`PuiseuxSeries`] does. The O() term leaves out its powers of log(x).
impl<R: Ring> fmt::Display for LogarithmicSeries<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
