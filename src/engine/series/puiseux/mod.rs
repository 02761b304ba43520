//! Series in a fractional power of x.

mod deflate;
mod logarithms;
mod unknowns;

pub use logarithms::LogarithmicSeries;
pub(crate) use logarithms::logarithm_name;

use super::{Laurent, RootRule, Series};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::poly::format_terms;
use crate::algebra::ring::Ring;
use crate::engine::recipe::{Item, stamp};
use crate::error::{Error, Result, bail, error};
use num_integer::Integer;
use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedMul, CheckedSub, One, Signed, Zero};
use std::fmt;

/// A lazy Puiseux series: x^offset times a [`Series`] in x^(1/ramification).
///
/// As for [`Laurent`], what has to find a lowest term at once is a method that can fail.
///
/// ```
/// use seriatim::{PuiseuxSeries, Rationals, Series};
///
/// let x = PuiseuxSeries::from(Series::x(Rationals));
/// let root = (&x + &x * &x).pow_ratio(1, 2)?;
/// assert_eq!(format!("{root:.3}"), "x^(1/2) + 1/2*x^(3/2) - 1/8*x^(5/2) + O(x^(7/2))");
///
/// let cosine = x.pow_ratio(1, 2)?.apply(Series::cos).to_series();
/// assert_eq!(format!("{cosine:.3}"), "1 - 1/2*x + 1/24*x^2 + O(x^3)");
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PuiseuxSeries<R: Ring> {
    series: Series<R>,
    offset: Ratio<i64>,
    ramification: u32,
}

impl<R: Ring> PuiseuxSeries<R> {
    /// The same series, without the type of its ring.
    pub(crate) fn erased(&self) -> PuiseuxSeries<Dynamic> {
        PuiseuxSeries {
            series: self.series.erased(),
            offset: self.offset,
            ramification: self.ramification,
        }
    }
}

impl PuiseuxSeries<Dynamic> {
    /// The same series with the type of its ring, which must be `R`.
    pub(crate) fn typed<R: Ring>(self) -> PuiseuxSeries<R> {
        PuiseuxSeries {
            series: self.series.typed(),
            offset: self.offset,
            ramification: self.ramification,
        }
    }
}

fn overflow() -> Error {
    error!(Limit, "an exponent is over the limit of 64 bits, or its denominator over that of 32")
}

/// The least multiple of a ramification in whose steps this exponent is whole.
fn fitting(ramification: u32, exponent: Ratio<i64>) -> Option<u32> {
    u32::try_from(u64::from(ramification).lcm(&u32::try_from(*exponent.denom()).ok()?.into())).ok()
}

fn steps(exponent: Ratio<i64>, ramification: u32) -> Option<Ratio<i64>> {
    exponent.checked_mul(&i64::from(ramification).into())
}

/// `x^e`, `x`, or nothing for e = 0.
pub(crate) fn power_text(variable: &str, exponent: Ratio<impl Into<i128>>) -> String {
    let (above, below) = exponent.into_raw();
    let exponent: Ratio<i128> = Ratio::new(above.into(), below.into());
    match exponent.is_integer() {
        true => crate::algebra::poly::monomial(variable, exponent.to_integer()),
        false => format!("{variable}^({exponent})"),
    }
}

impl<R: Ring> From<Series<R>> for PuiseuxSeries<R> {
    fn from(series: Series<R>) -> PuiseuxSeries<R> {
        PuiseuxSeries { series, offset: Ratio::zero(), ramification: 1 }
    }
}

impl<R: Ring> From<Laurent<R>> for PuiseuxSeries<R> {
    fn from(f: Laurent<R>) -> PuiseuxSeries<R> {
        PuiseuxSeries { series: f.series().clone(), offset: f.shift().into(), ramification: 1 }
    }
}

impl<R: Ring> PuiseuxSeries<R> {
    /// x^offset times the series at x^(1/ramification). If a denominator is zero, every read fails.
    pub fn new(series: Series<R>, offset: Ratio<i64>, ramification: u32) -> PuiseuxSeries<R> {
        if ramification == 0 || *offset.denom() <= 0 {
            return Series::failed(
                series.ring().clone(),
                error!(Domain, "the denominator of an exponent must be positive"),
            )
            .into();
        }
        PuiseuxSeries { series, offset: offset.reduced(), ramification }
    }

    /// An O() term, whose errors name this variable.
    #[cfg(feature = "bindings")]
    pub(crate) fn big_o(ring: R, end: Ratio<i64>, variable: &str) -> PuiseuxSeries<R> {
        let power = power_text(variable, end);
        let fault = super::sources::hidden_by(if power.is_empty() { "1" } else { &power });
        PuiseuxSeries::new(Series::ending_with(ring, Vec::new(), fault), end, 1)
    }

    /// The power series that is stored.
    pub fn series(&self) -> &Series<R> {
        &self.series
    }

    /// The exponent of the first stored term, which may be zero.
    pub fn offset(&self) -> Ratio<i64> {
        self.offset
    }

    /// The stored exponents are 1 over this apart. It need not be the least such number.
    pub fn ramification(&self) -> u32 {
        self.ramification
    }

    /// Whether every stored exponent is an integer.
    pub(crate) fn is_whole(&self) -> bool {
        self.ramification == 1 && self.offset.is_integer()
    }

    /// The same exponents with other coefficients.
    pub(crate) fn with<S: Ring>(&self, series: Series<S>) -> PuiseuxSeries<S> {
        PuiseuxSeries { series, offset: self.offset, ramification: self.ramification }
    }

    /// A result, unless an exponent of it does not fit.
    /// The offset and the ramification, as an argument of a constructor.
    pub(crate) fn layout(&self) -> Item {
        Item::list([Item::from(self.offset), self.ramification.into()])
    }

    fn or_overflow(&self, result: Option<PuiseuxSeries<R>>) -> PuiseuxSeries<R> {
        result.unwrap_or_else(|| Series::failed(self.series.ring().clone(), overflow()).into())
    }

    /// The exponent of a stored term.
    pub(crate) fn exponent(&self, index: usize) -> Result<Ratio<i64>> {
        let steps = i64::try_from(index).map_err(|_| overflow())?;
        self.offset.checked_add(&Ratio::new(steps, self.ramification.into())).ok_or_else(overflow)
    }

    /// The number of stored terms below x^end.
    pub(crate) fn count_below(&self, end: Ratio<i64>) -> Result<usize> {
        let steps = end.checked_sub(&self.offset).and_then(|span| steps(span, self.ramification));
        Ok(usize::try_from(steps.ok_or_else(overflow)?.ceil().to_integer().max(0))
            .unwrap_or(usize::MAX))
    }

    /// The coefficient of x^exponent.
    ///
    /// # Errors
    /// As [`Series::coefficient`].
    pub fn coefficient(&self, exponent: Ratio<i64>) -> Result<R::Element> {
        let index = self.count_below(exponent)?;
        self.series.verify()?;
        match self.exponent(index)? == exponent {
            true => self.series.coefficient(index),
            false => self.series.force(index).map(|()| self.series.ring().zero()),
        }
    }

    /// The terms below x^end that are not plainly zero, as exponents and coefficients, ascending.
    ///
    /// # Errors
    /// As [`Series::coefficient`].
    pub fn terms(&self, end: Ratio<i64>) -> Result<Vec<(Ratio<i64>, R::Element)>> {
        self.series.verify()?;
        let all = self
            .series
            .truncate(self.count_below(end)?)?
            .into_coefficients()
            .into_iter()
            .enumerate();
        all.filter(|(_, c)| !self.series.ring().is_zero(c))
            .map(|(n, c)| Ok((self.exponent(n)?, c)))
            .collect()
    }

    /// The exponent of the lowest term; `None` if the series is provably zero.
    ///
    /// # Errors
    /// As [`Series::valuation`].
    pub fn valuation(&self) -> Result<Option<Ratio<i64>>> {
        self.series.valuation()?.map(|index| self.exponent(index)).transpose()
    }

    /// The stored series in steps of 1/ramification, which divide its own.
    fn refined(&self, ramification: u32) -> Series<R> {
        match ramification / self.ramification {
            1 => self.series.clone(),
            factor => self.series.inflate(factor as usize),
        }
    }

    /// The same as a Laurent series in x^(1/e), for the least e that is a multiple of `least`.
    pub(crate) fn uniformised(&self, least: u32) -> Result<(Laurent<R>, u32)> {
        let e = fitting(least, Ratio::new(1, self.ramification.into()))
            .and_then(|e| fitting(e, self.offset));
        let (e, shift) = e.and_then(|e| Some((e, steps(self.offset, e)?))).ok_or_else(overflow)?;
        Ok((Laurent::new(self.refined(e), shift.to_integer()), e))
    }

    /// The same as a Laurent series. Reading that fails where an exponent is not an integer.
    pub fn to_laurent(&self) -> Laurent<R> {
        match self.uniformised(1) {
            Ok((f, 1)) => f,
            Ok((f, e)) => {
                let (whole, rest) = f.shift().div_mod_floor(&e.into());
                Laurent::new(f.series().shift(rest as usize).deflate(e as usize, whole), whole)
            }
            Err(error) => Series::failed(self.series.ring().clone(), error).into(),
        }
    }

    /// The same as a power series. Reading that fails where an exponent is negative or not an integer.
    pub fn to_series(&self) -> Series<R> {
        self.to_laurent().to_series()
    }

    /// A function of this series, such as [`Series::exp`]. It is given the series in a root of x, so it must
    /// commute with a change of variable. A read fails if there is a pole.
    #[must_use]
    pub fn apply(&self, function: impl FnOnce(&Series<R>) -> Series<R>) -> PuiseuxSeries<R> {
        let value = |(f, e): (Laurent<R>, u32)| {
            PuiseuxSeries::new(function(&f.to_series()), Ratio::zero(), e)
        };
        self.or_overflow(self.uniformised(1).ok().map(value))
    }

    /// The same series, stored from its lowest term; `None` if it is zero.
    fn normalised(&self) -> Result<Option<PuiseuxSeries<R>>> {
        let Some(f) = Laurent::from(self.series.clone()).normalised()? else { return Ok(None) };
        let offset = self.exponent(usize::try_from(f.shift()).map_err(|_| overflow())?)?;
        Ok(Some(PuiseuxSeries { offset, ..self.with(f.series().clone()) }))
    }

    /// The quotient.
    ///
    /// # Errors
    /// As [`Laurent::divide`].
    pub fn divide(&self, divisor: &PuiseuxSeries<R>) -> Result<PuiseuxSeries<R>> {
        let Some(divisor) = divisor.normalised()? else { return Err(Error::division_by_zero()) };
        let offset = self.offset.checked_sub(&divisor.offset);
        self.combined(&divisor, offset, Series::over).ok_or_else(overflow)
    }

    fn combined(
        &self,
        other: &PuiseuxSeries<R>,
        offset: Option<Ratio<i64>>,
        combine: fn(&Series<R>, &Series<R>) -> Series<R>,
    ) -> Option<PuiseuxSeries<R>> {
        let ramification = fitting(self.ramification, Ratio::new(1, other.ramification.into()))?;
        let series = combine(&self.refined(ramification), &other.refined(ramification));
        Some(PuiseuxSeries { series, offset: offset?, ramification })
    }

    /// The series to the power `numerator / denominator`. See [`Series::root`].
    ///
    /// # Errors
    /// As [`Laurent::divide`], unless the exponent is a natural number.
    pub fn pow_ratio(&self, numerator: i64, denominator: u32) -> Result<PuiseuxSeries<R>> {
        self.pow_ratio_by(numerator, denominator, None)
    }

    /// The same, where `rule` chooses the root of the lowest coefficient.
    pub(crate) fn pow_ratio_by(
        &self,
        numerator: i64,
        denominator: u32,
        rule: impl Into<Option<RootRule<R>>>,
    ) -> Result<PuiseuxSeries<R>> {
        if denominator == 0 {
            bail!(Domain, "an exponent has denominator zero");
        }
        let exponent = Ratio::new(numerator, denominator.into());
        let normal = match exponent.is_integer() && numerator >= 0 {
            true => None,
            // A root that is a power series is built from the series as it stands, and shows its faults when read.
            false if numerator > 0 && self.offset.is_zero() => {
                let is_ramified = |f: &PuiseuxSeries<R>| {
                    steps(f.offset, f.ramification)
                        .is_none_or(|n| n.to_integer() % exponent.denom() != 0)
                };
                self.normalised().ok().flatten().filter(is_ramified)
            }
            false => self.normalised()?,
        };
        let base = normal.as_ref().unwrap_or(self);
        let offset = base.offset.checked_mul(&exponent).ok_or_else(overflow)?;
        if base
            .series
            .single_term()
            .is_some_and(|c| base.series.shape().order == 0 && base.series.ring().is_one(&c))
            && base.series.shape().premise.is_proved()
        {
            return Ok(PuiseuxSeries { series: base.series.int(1), offset, ramification: 1 });
        }
        Ok(PuiseuxSeries {
            offset,
            ..base.with(base.series.pow_ratio_by(numerator, denominator, rule.into()))
        })
    }

    /// The series at another. See [`Series::compose`]. A rational function may be taken at any series.
    ///
    /// # Errors
    /// As [`PuiseuxSeries::pow_ratio`], for the powers of `inner` that are needed, and as
    /// [`PuiseuxSeries::divide`] at a pole.
    pub fn compose(&self, inner: &PuiseuxSeries<R>) -> Result<PuiseuxSeries<R>> {
        if self.is_whole()
            && let Some(value) = self.to_series().at_pole(inner)?
        {
            return Ok(value);
        }
        let is_plain = self.is_whole()
            && (!self.offset.is_negative()
                || self.series.size().is_some() && inner.series.shape().order == 0);
        if is_plain {
            return Ok(inner.apply(|g| self.to_series().compose(g)));
        }
        let denominator = u32::try_from(*self.offset.denom()).map_err(|_| overflow())?;
        let root = inner.pow_ratio(1, self.ramification)?;
        let value =
            self.series.at_pole(&root)?.unwrap_or_else(|| root.apply(|g| self.series.compose(g)));
        Ok(value * inner.pow_ratio(*self.offset.numer(), denominator)?)
    }

    /// The derivative.
    #[must_use]
    pub fn derivative(&self) -> PuiseuxSeries<R> {
        let slope = |(f, e): (Laurent<R>, u32)| {
            let slope = f.derivative();
            let series =
                if e == 1 { slope.series().clone() } else { slope.series() / i64::from(e) };
            let offset =
                Ratio::new(slope.shift().checked_add(1)?, e.into()).checked_sub(&Ratio::one())?;
            Some(PuiseuxSeries { series, offset, ramification: e })
        };
        self.or_overflow(self.uniformised(1).ok().and_then(slope))
    }

    /// The integral with constant term zero. A read fails at a term in 1/x, or where a division is not exact.
    #[must_use]
    pub fn integral(&self) -> PuiseuxSeries<R> {
        if self.is_whole() && !self.offset.is_negative() {
            return self.to_series().integral().into();
        }
        let Some(offset) = self.offset.checked_add(&Ratio::one()) else {
            return self.or_overflow(None);
        };
        let raised = PuiseuxSeries { offset, ..self.clone() };
        let places = raised.with(self.series.int(0));
        let (ring, shape) = (self.series.ring().clone(), self.series.shape().clone());
        let series =
            self.series.termwise(ring.clone(), shape, super::Source::Later(0), move |n, a| {
                let exponent = places.exponent(n)?;
                if exponent.is_zero() {
                    return if ring.try_is_zero(&a)? {
                        Ok(a)
                    } else {
                        Err(error!(Domain, "a term in 1/x has a logarithm for its integral"))
                    };
                }
                let (above, below) =
                    (ring.mul(&a, &ring.int(*exponent.denom())), ring.int(*exponent.numer()));
                ring.divide(&above, &below).ok_or_else(|| {
                    error!(
                        NotDivisible,
                        "the integral divides by {exponent}, which is not exact in {}",
                        ring.name()
                    )
                })
            });
        let series = series.known_as(super::Origin::Combination(None));
        let poles = raised.count_below(Ratio::one()).unwrap_or(usize::MAX);
        let series = match self.offset.is_negative() {
            true => series.into_erased().provided_terms(poles).typed(),
            false => series,
        };
        raised.with(series.stamped(stamp!(PuiseuxIntegral, self, raised.layout())))
    }

    fn aligned(
        &self,
        other: &PuiseuxSeries<R>,
        combine: fn(&Series<R>, &Series<R>) -> Series<R>,
    ) -> PuiseuxSeries<R> {
        let offset = self.offset.min(other.offset);
        let sum = || {
            let gaps = [self.offset.checked_sub(&offset)?, other.offset.checked_sub(&offset)?];
            let e = fitting(self.ramification, Ratio::new(1, other.ramification.into()))?;
            let e = fitting(e, gaps[0] + gaps[1])?;
            let placed = |f: &PuiseuxSeries<R>, gap| {
                Some(f.refined(e).shift_far(steps(gap, e)?.to_integer() as u128))
            };
            Some(PuiseuxSeries {
                series: combine(&placed(self, gaps[0])?, &placed(other, gaps[1])?),
                offset,
                ramification: e,
            })
        };
        self.or_overflow(sum())
    }

    pub(super) fn plus(&self, other: &PuiseuxSeries<R>) -> PuiseuxSeries<R> {
        self.aligned(other, Series::plus)
    }

    pub(super) fn minus(&self, other: &PuiseuxSeries<R>) -> PuiseuxSeries<R> {
        self.aligned(other, Series::minus)
    }

    pub(super) fn times(&self, other: &PuiseuxSeries<R>) -> PuiseuxSeries<R> {
        self.or_overflow(self.combined(
            other,
            self.offset.checked_add(&other.offset),
            Series::times,
        ))
    }
}

/// Prints as [`Series`] does, counting terms from the first stored one.
impl<R: Ring> fmt::Display for PuiseuxSeries<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (ring, shape) = (self.series.ring(), self.series.shape());
        let known: Vec<R::Element> =
            self.series.iter().take(f.precision().unwrap_or(10)).map_while(Result::ok).collect();
        let offset = Ratio::new(i128::from(*self.offset.numer()), i128::from(*self.offset.denom()));
        let power =
            |n: usize| power_text("x", offset + Ratio::new(n as i128, self.ramification.into()));
        let terms = known
            .iter()
            .enumerate()
            .filter(|(_, c)| !ring.is_zero(c))
            .map(|(n, c)| (ring.format(c), power(n)));
        let end =
            Some(power(known.len())).filter(|end| !end.is_empty()).unwrap_or_else(|| "1".into());
        let is_whole = shape.is_zero_from(known.len()) && shape.premise.is_proved();
        f.write_str(&format_terms(
            terms.chain((!is_whole).then(|| (format!("O({end})"), String::new()))),
        ))
    }
}
