//! Powers and functions of a series in several variables. Each is that of its forms.

use super::MultivariateSeries;
use crate::algebra::ring::Ring;
use crate::engine::series::Series;

macro_rules! functions {
    ($($name:ident)+) => {$(
        #[doc = concat!("As [`Series::", stringify!($name), "`].")]
        #[must_use]
        pub fn $name(&self) -> MultivariateSeries<R> {
            MultivariateSeries::of(self.0.$name())
        }
    )+};
}

impl<R: Ring> MultivariateSeries<R> {
    functions!(inverse sqrt exp log sin cos tan sinh cosh tanh asin atan asinh atanh lambert_w euler_transform);

    /// The series to an integer power.
    #[must_use]
    pub fn pow(&self, exponent: i64) -> MultivariateSeries<R> {
        MultivariateSeries::of(self.0.pow(exponent))
    }

    /// The series to a fractional power. Its lowest form must have that root, and reading fails at a later term that has none.
    #[must_use]
    pub fn pow_ratio(&self, numerator: i64, denominator: u32) -> MultivariateSeries<R> {
        MultivariateSeries::of(self.0.pow_ratio(numerator, denominator))
    }

    /// A series in one variable, at this series.
    ///
    /// ```
    /// use seriatim::{Integers, Series, multivariate::Variables};
    ///
    /// let catalan = Series::recursive(Integers, |c| 1 + (c * c).shift(1));
    /// let [x, y] = Variables::new(Integers, &["x", "y"])?.generators().try_into().unwrap();
    /// assert_eq!((x + y).apply(&catalan).coefficient(&[2, 1])?, 15.into());
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    #[must_use]
    pub fn apply(&self, outer: &Series<R>) -> MultivariateSeries<R> {
        MultivariateSeries::of(self.0.inside(&outer.erased()))
    }
}
