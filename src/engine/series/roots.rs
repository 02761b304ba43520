//! Roots and rational powers.

use super::{DynSeries, Kind, Series};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::Ring;
use crate::engine::node::{Auxiliary, Operation, Shape};
use crate::engine::stepwise::Miller;
use crate::error::{Result, error};
use num_integer::Integer;
use std::sync::Arc;

/// A polynomial of up to this many terms has its powers and exponential by a linear recurrence.
pub(super) const RECURRENCE_TERMS: usize = 64;

/// A choice among the roots of an element, with the answers of [`Ring::try_root`].
pub(crate) type RootRule<R> = Arc<
    dyn Fn(&R, &<R as Ring>::Element, u32) -> Result<Option<<R as Ring>::Element>> + Send + Sync,
>;

impl<R: Ring> Series<R> {
    /// The square root. See [`Series::root`].
    #[must_use]
    pub fn sqrt(&self) -> Series<R> {
        self.root(2)
    }

    /// The `n`-th root whose lowest coefficient is [`Ring::root`] of the series' own: over Z and
    /// Q, the positive one if there is a choice.
    ///
    /// It divides only by `n` and that coefficient, so it works in any characteristic prime to
    /// `n`, and over Z when the result is integral. In a domain whose characteristic divides `n`, a read
    /// fails at a term that shows there is no root.
    ///
    /// ```
    /// use seriatim::{Integers, Series};
    ///
    /// let root = (1 - 9 * Series::x(Integers)).root(3);
    /// assert_eq!(format!("{root:.4}"), "1 - 3*x - 9*x^2 - 45*x^3 + O(x^4)");
    /// ```
    #[must_use]
    pub fn root(&self, n: u32) -> Series<R> {
        self.pow_ratio(1, n)
    }

    /// The series to the power `numerator / denominator`. See [`Series::root`].
    #[must_use]
    pub fn pow_ratio(&self, numerator: i64, denominator: u32) -> Series<R> {
        self.pow_ratio_by(numerator, denominator, None)
    }

    /// The same, where a rule may choose the root of the lowest coefficient.
    pub(in crate::engine) fn pow_ratio_by(
        &self,
        numerator: i64,
        denominator: u32,
        rule: Option<RootRule<R>>,
    ) -> Series<R> {
        let erased = |rule: RootRule<R>| -> RootRule<Dynamic> {
            let ring = self.ring().clone();
            Arc::new(move |_, a, n| Ok(rule(&ring, a.get(), n)?.map(Scalar::new)))
        };
        self.erased().rational_power(numerator, denominator, rule.map(erased)).typed()
    }
}

impl DynSeries {
    fn rational_power(
        &self,
        numerator: i64,
        denominator: u32,
        rule: Option<RootRule<Dynamic>>,
    ) -> DynSeries {
        if denominator == 0 {
            return Series::failed(
                self.ring().clone(),
                error!(Domain, "an exponent has denominator zero"),
            );
        }
        let common = numerator.unsigned_abs().gcd(&denominator.into()) as i64;
        let (a, b) = (numerator / common, denominator / common as u32);
        if b == 1 {
            return self.pow(a);
        }
        let times = usize::try_from(a.max(0)).unwrap_or(usize::MAX);
        let order = (self.shape().order / b as usize).saturating_mul(times);
        self.build(
            Shape { order, ..self.shape().blurred() },
            Operation::Root(self.clone(), (a, b), rule),
        )
        .provided_it_starts()
        .plainly()
    }

    /// Whether this is a polynomial short enough for [`Series::by_recurrence`] to pay.
    pub(in crate::engine) fn is_short(&self) -> bool {
        self.kind() == Kind::Polynomial
            && !self.shape().is_open()
            && self.shape().support <= RECURRENCE_TERMS
    }

    /// A power or the exponential of a short polynomial; see [`Miller`].
    pub(in crate::engine) fn by_recurrence(
        &self,
        first: DynSeries,
        scale: Scalar,
        weights: [i64; 2],
    ) -> DynSeries {
        let shape = self.shape().join(first.shape());
        self.build(
            shape,
            Auxiliary::Miller(Miller { polynomial: self.clone(), first, scale, weights }),
        )
    }
}
