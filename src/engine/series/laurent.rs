//! Laurent series: a power series times a power of x.

use super::{RootRule, Series, captured_shape};

use crate::algebra::ring::Ring;
use crate::error::{ErrorKind, Result, bail, error};
use std::fmt;

/// A lazy Laurent series, x^shift times a [`Series`].
///
/// Division has to find the lowest term of the divisor at once, so it is a method that can fail
/// and not an operator.
///
/// ```
/// use seriatim::{Laurent, Rationals, Series};
///
/// let x = Series::x(Rationals);
/// let cotangent = Laurent::from(x.cos()).divide(&x.sin().into())?;
/// assert_eq!(format!("{cotangent:.4}"), "x^-1 - 1/3*x + O(x^3)");
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Laurent<R: Ring> {
    series: Series<R>,
    shift: i64,
}

fn exponent(n: i128) -> Result<i64> {
    i64::try_from(n).map_err(|_| error!(Limit, "the exponent {n} is over the limit of 64 bits"))
}

impl<R: Ring> From<Series<R>> for Laurent<R> {
    fn from(series: Series<R>) -> Laurent<R> {
        Laurent::new(series, 0)
    }
}

impl<R: Ring> Laurent<R> {
    /// x^shift times the series.
    pub fn new(series: Series<R>, shift: i64) -> Laurent<R> {
        Laurent { series, shift }
    }

    /// The power series that is shifted.
    pub fn series(&self) -> &Series<R> {
        &self.series
    }

    /// The exponent of the first stored term, which may be zero.
    pub fn shift(&self) -> i64 {
        self.shift
    }

    /// The coefficient of x^n.
    ///
    /// # Errors
    /// As [`Series::coefficient`].
    pub fn coefficient(&self, n: i64) -> Result<R::Element> {
        match u128::try_from(i128::from(n) - i128::from(self.shift)) {
            Ok(index) => self.series.coefficient(usize::try_from(index).unwrap_or(usize::MAX)),
            Err(_) => self.series.verify().map(|()| self.series.ring().zero()),
        }
    }

    /// The exponent of the lowest term; `None` if the series is provably zero.
    ///
    /// # Errors
    /// As [`Series::valuation`].
    pub fn valuation(&self) -> Result<Option<i64>> {
        self.series
            .valuation()?
            .map(|order| exponent(self.wide_shift() + order as i128))
            .transpose()
    }

    fn wide_shift(&self) -> i128 {
        self.shift.into()
    }

    /// x^shift times a series. If the exponent does not fit, every read fails.
    fn shifted(series: Series<R>, shift: i128) -> Laurent<R> {
        match exponent(shift) {
            Ok(shift) => Laurent::new(series, shift),
            Err(error) => Series::failed(series.ring().clone(), error).into(),
        }
    }

    /// The same series as a power series. Reading that fails if a negative power is present.
    pub fn to_series(&self) -> Series<R> {
        let steps = self.shift.unsigned_abs().into();
        if self.shift >= 0 {
            self.series.shift_far(steps)
        } else {
            &self.series / self.series.int(1).shift_far(steps)
        }
    }

    /// The same series, stored from its lowest term; `None` if it is zero.
    pub(in crate::engine) fn normalised(&self) -> Result<Option<Laurent<R>>> {
        // Inside a definition nothing can be read yet, and the known order stands in.
        let shape = self.series.shape();
        let order = match (!shape.is_open()).then(|| self.series.valuation()) {
            Some(Err(error))
                if error.kind() == ErrorKind::Circular && captured_shape().is_open() =>
            {
                Some(shape.order)
            }
            order => order.unwrap_or(Ok(Some(shape.order)))?,
        };
        Ok(order.map(|order| {
            Laurent::shifted(self.series.tail(order), self.wide_shift() + order as i128)
        }))
    }

    /// The quotient.
    ///
    /// # Errors
    /// If the divisor is zero, or is zero as far as the budget looks.
    pub fn divide(&self, divisor: &Laurent<R>) -> Result<Laurent<R>> {
        let Some(divisor) = divisor.normalised()? else {
            return Err(crate::Error::division_by_zero());
        };
        Ok(Laurent::shifted(
            &self.series / &divisor.series,
            self.wide_shift() - divisor.wide_shift(),
        ))
    }

    /// The series to the power `numerator / denominator`. See [`Series::root`].
    ///
    /// # Errors
    /// If the lowest exponent of the result is not an integer, and as [`Laurent::divide`].
    pub fn pow_ratio(&self, numerator: i64, denominator: u32) -> Result<Laurent<R>> {
        self.pow_ratio_by(numerator, denominator, None)
    }

    /// The same, where `rule` chooses the root of the lowest coefficient.
    pub(crate) fn pow_ratio_by(
        &self,
        numerator: i64,
        denominator: u32,
        rule: impl Into<Option<RootRule<R>>>,
    ) -> Result<Laurent<R>> {
        if denominator == 0 {
            bail!(Domain, "an exponent has denominator zero");
        }
        let plain = numerator >= 0 && (denominator == 1 || self.shift == 0);
        let Some(base) = (if plain { Some(self.clone()) } else { self.normalised()? }) else {
            return Ok(self.series.pow_ratio_by(numerator, denominator, rule.into()).into());
        };
        let shift = base.wide_shift() * i128::from(numerator);
        if shift % i128::from(denominator) != 0 {
            bail!(
                Domain,
                "the power {numerator}/{denominator} of a series that starts at x^{} has fractional exponents",
                base.shift
            );
        }
        Ok(Laurent::new(
            base.series.pow_ratio_by(numerator, denominator, rule.into()),
            exponent(shift / i128::from(denominator))?,
        ))
    }

    /// The derivative.
    #[must_use]
    pub fn derivative(&self) -> Laurent<R> {
        match self.shift {
            0 => self.series.derivative().into(),
            shift => Laurent::shifted(
                self.series.derivative().shift(1) + shift * &self.series,
                self.wide_shift() - 1,
            ),
        }
    }

    fn aligned(&self, other: &Laurent<R>) -> ([Series<R>; 2], i64) {
        let shift = self.shift.min(other.shift);
        ([self, other].map(|f| f.series.shift_far(f.shift.abs_diff(shift).into())), shift)
    }

    pub(super) fn plus(&self, other: &Laurent<R>) -> Laurent<R> {
        let ([a, b], shift) = self.aligned(other);
        Laurent::new(a + b, shift)
    }

    pub(super) fn minus(&self, other: &Laurent<R>) -> Laurent<R> {
        let ([a, b], shift) = self.aligned(other);
        Laurent::new(a - b, shift)
    }

    pub(super) fn times(&self, other: &Laurent<R>) -> Laurent<R> {
        Laurent::shifted(&self.series * &other.series, self.wide_shift() + other.wide_shift())
    }
}

/// Prints as [`Series`] does, counting terms from the first stored one.
impl<R: Ring> fmt::Display for Laurent<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.series.format("x", f.precision().unwrap_or(10), self.shift))
    }
}
