//! A value of a completion, known to a finite precision.

use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::format_terms;
use crate::budget;
use crate::error::{Result, bail};
use std::fmt;

/// `unit * π^valuation + O(π^precision)`, as [`Adic::approximate`](super::Adic::approximate) gives
/// it. It prints digit by digit, as PARI does.
#[derive(Clone)]
pub struct Approximation<R: Pid> {
    completion: Completion<R>,
    /// Zero if the value is zero to this precision. A small one may be left unreduced.
    unit: R::Element,
    /// The valuation, or the precision if the value is zero that far.
    floor: i64,
    precision: i64,
}

impl<R: Pid> Approximation<R> {
    /// `value * π^exponent + O(π^precision)`.
    pub(crate) fn new(
        completion: &Completion<R>,
        value: R::Element,
        exponent: i64,
        precision: i64,
    ) -> Approximation<R> {
        let (ring, width) = (completion.base(), precision.saturating_sub(exponent).max(0) as usize);
        let value =
            if ring.bits(&value) > 64 { completion.modulo(width).reduce(value) } else { value };
        let (unit, floor) = match completion.order(&value).filter(|&order| order < width) {
            Some(order) => {
                (completion.lower_modulo(value, order, width - order), exponent + order as i64)
            }
            None => (ring.zero(), precision),
        };
        Approximation { completion: completion.clone(), unit, floor, precision }
    }

    /// The approximation with these parts, if there is one.
    #[cfg(feature = "save")]
    pub(crate) fn checked(
        completion: &Completion<R>,
        unit: R::Element,
        floor: i64,
        precision: i64,
    ) -> Option<Approximation<R>> {
        let fits = match completion.order(&unit) {
            None => floor == precision,
            Some(order) => order == 0 && floor < precision,
        };
        let is_modest = floor.abs().max(precision.abs()) <= 4 * super::MOST_DIGITS;
        (fits && is_modest).then(|| Approximation {
            completion: completion.clone(),
            unit,
            floor,
            precision,
        })
    }

    /// `O(π^precision)`.
    pub(crate) fn zero(completion: &Completion<R>, precision: i64) -> Approximation<R> {
        Approximation {
            completion: completion.clone(),
            unit: completion.base().zero(),
            floor: precision,
            precision,
        }
    }

    /// The ring that the value lies in.
    pub fn completion(&self) -> &Completion<R> {
        &self.completion
    }

    /// The exponent in the O() term.
    pub fn precision(&self) -> i64 {
        self.precision
    }

    /// The exponent of π; `None` if the value is zero to this precision.
    pub fn valuation(&self) -> Option<i64> {
        (self.floor < self.precision).then_some(self.floor)
    }

    /// The value over π^valuation, as a canonical residue; zero if there is no valuation.
    pub fn unit(&self) -> &R::Element {
        &self.unit
    }

    /// The canonical residue modulo π^precision.
    ///
    /// # Errors
    /// If the valuation is negative.
    pub fn integral(&self) -> Result<R::Element> {
        budget::stoppable(|| {
            if let Some(valuation @ ..0) = self.valuation() {
                bail!(
                    Domain,
                    "a value of valuation {valuation} is not integral in {:?}",
                    self.completion
                );
            }
            Ok(self.scaled(0, self.precision))
        })
    }

    /// A lower bound for the valuation.
    pub(crate) fn floor(&self) -> i64 {
        self.floor
    }

    /// The number of digits known from the valuation on.
    pub(crate) fn width(&self) -> usize {
        (self.precision - self.floor) as usize
    }

    /// The unit to at most `width` digits.
    pub(crate) fn leading(&self, width: usize) -> R::Element {
        let unreduced = width >= self.width() || self.completion.base().bits(&self.unit) <= 64;
        if unreduced {
            self.unit.clone()
        } else {
            self.completion.modulo(width).reduce(self.unit.clone())
        }
    }

    /// The value modulo π^precision, over π^exponent, where `exponent` is at most the valuation.
    pub(crate) fn scaled(&self, exponent: i64, precision: i64) -> R::Element {
        if self.floor >= precision.min(self.precision) {
            return self.completion.base().zero();
        }
        self.completion.raise(
            self.leading((precision - self.floor) as usize),
            (self.floor - exponent) as usize,
        )
    }

    /// The same value to at most this precision, with its unit reduced.
    pub(crate) fn canonical(&self, precision: i64) -> Approximation<R> {
        let precision = precision.min(self.precision);
        if self.floor >= precision {
            return Approximation::zero(&self.completion, precision);
        }
        let unit =
            self.completion.modulo((precision - self.floor) as usize).reduce(self.unit.clone());
        Approximation { completion: self.completion.clone(), unit, floor: self.floor, precision }
    }

    /// At most `count` digits from the valuation on.
    pub(crate) fn digits(&self, count: usize) -> Vec<R::Element> {
        let (count, mut digits) = (count.min(self.width()), Vec::new());
        self.completion.expand(self.leading(count), count, &mut digits);
        digits
    }

    /// The term `O(π^precision)`, as text.
    pub(crate) fn big_o(&self) -> String {
        format!("O({})", self.completion.format_power(self.precision))
    }
}

impl<R: Pid> fmt::Display for Approximation<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ring = self.completion.base();
        let digits =
            self.digits(usize::MAX).into_iter().zip(self.floor..).filter(|(d, _)| !ring.is_zero(d));
        let terms = digits.map(|(digit, i)| {
            (
                ring.format(&digit),
                if i == 0 { String::new() } else { self.completion.format_power(i) },
            )
        });
        f.write_str(&format_terms(terms.chain([(self.big_o(), String::new())])))
    }
}

impl<R: Pid> fmt::Debug for Approximation<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
