//! Reading digits, and the questions that reading can answer.

use super::{Adic, Approximation, MOST_DIGITS};
use crate::algebra::pid::Pid;
use crate::budget;
use crate::engine::lazy::{Frame, Step, Task};
use crate::error::{Result, bail};
use crate::limit;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

impl<R: Pid> Adic<R> {
    /// The value modulo π^precision.
    ///
    /// # Errors
    /// If inexact data does not support that many digits, a divisor is zero as far as the budget
    /// looked, an argument is outside a function's domain, a definition is circular, or operands
    /// come from different rings.
    pub fn approximate(&self, precision: i64) -> Result<Approximation<R>> {
        let value = self.approximate_at_most(precision)?;
        if value.precision() < precision {
            bail!(
                Precision,
                "the input supports only {} digits, and {precision} were asked for; give more precise input, or ask for fewer",
                value.precision()
            );
        }
        Ok(value)
    }

    /// The value modulo π^precision, or modulo the highest power that inexact data supports.
    ///
    /// # Errors
    /// As [`Adic::approximate`], except that too few digits are no error.
    pub fn approximate_at_most(&self, precision: i64) -> Result<Approximation<R>> {
        budget::stoppable(|| {
            let value = self.refined(precision)?;
            let digits = value.precision().min(precision).saturating_sub(value.floor());
            self.completion().admit(digits.max(0))?;
            Ok(value.canonical(precision))
        })
    }

    /// The canonical residue modulo π^precision of a value that is integral.
    ///
    /// # Errors
    /// If the valuation is negative, and as [`Adic::approximate`].
    pub fn modulo(&self, precision: usize) -> Result<R::Element> {
        self.approximate(precision.min(i64::MAX as usize) as i64)?.integral()
    }

    /// The coefficients of π^i for i in the range, each a canonical residue modulo π.
    ///
    /// # Errors
    /// As [`Adic::approximate`].
    pub fn digits(&self, range: Range<i64>) -> Result<Vec<R::Element>> {
        budget::stoppable(|| {
            if range.end.saturating_sub(range.start) > MOST_DIGITS {
                bail!(Limit, "the range has more than the limit of {MOST_DIGITS} digits");
            }
            limit::list::<R::Element>(range.end.saturating_sub(range.start).max(0) as usize)?;
            let value = self.refined(range.end)?;
            if value.precision() < range.end {
                return self.approximate(range.end).map(|_| Vec::new());
            }
            let wanted = range.end.saturating_sub(value.floor()).max(0) as usize;
            self.0.digits.with(|digits| {
                if digits.len() < wanted {
                    *digits = value.digits(wanted.max(2 * digits.len()));
                }
                let place = |i: i64| usize::try_from(i.checked_sub(value.floor())?).ok();
                let digit = |i| place(i).and_then(|i| digits.get(i)).cloned();
                Ok(range
                    .map(|i| digit(i).unwrap_or_else(|| self.completion().base().zero()))
                    .collect())
            })
        })
    }

    /// The coefficient of π^index. See [`Adic::digits`].
    ///
    /// # Errors
    /// As [`Adic::approximate`].
    pub fn digit(&self, index: i64) -> Result<R::Element> {
        let digits = self.digits(index..index.saturating_add(1))?;
        digits
            .into_iter()
            .next()
            .ok_or_else(|| crate::error::error!(Limit, "digit {index} is over the limit"))
    }

    /// The exponent of π; `None` for the zero of the base ring. To prove that a value made by division
    /// is zero, use [`Ring::try_is_zero`](crate::Ring::try_is_zero).
    ///
    /// # Errors
    /// If the value is zero as far as the budget looks or the input supports.
    pub fn valuation(&self) -> Result<Option<i64>> {
        budget::stoppable(|| {
            if let Some(exact) = self.exact() {
                return Ok(self.completion().order(exact).map(|order| order as i64));
            }
            self.verify()?;
            let mut frame = Frame::first();
            loop {
                match self.leading(&mut frame, "a value")? {
                    Ok(value) => return Ok(value.valuation()),
                    Err(step) => step.run()?,
                }
            }
        })
    }

    /// The precision that the value has without further work.
    #[cfg(feature = "commands")]
    pub(crate) fn reach(&self) -> i64 {
        self.exact().map_or(self.0.reach.load(std::sync::atomic::Ordering::Acquire), |_| i64::MAX)
    }

    /// An approximation that is not zero, or the next request on the way to one.
    pub(super) fn leading(
        &self,
        frame: &mut Frame,
        role: &str,
    ) -> Result<std::result::Result<Arc<Approximation<R>>, Step>> {
        let exhausted = self.0.has(i64::MAX);
        let Some(value) = self.cached() else { return Ok(Err(self.request(1))) };
        if value.valuation().is_some() {
            frame.search = None;
            return Ok(Ok(value));
        }
        let known = value.precision();
        if exhausted {
            bail!(
                Precision,
                "{role} is zero to the {known} digits that the input supports; give more precise input"
            );
        }
        if known >= 64 && self.exact().is_none() {
            frame.searching(&format!("whether {role} is zero")).round(known as usize)?;
        }
        let next = if self.is_open() { known + 1 } else { 2 * known };
        Ok(Err(self.request(next.max(1))))
    }

    /// Whether two values are congruent modulo π^precision.
    ///
    /// # Errors
    /// As [`Adic::approximate`].
    pub fn agrees_to(&self, other: &Adic<R>, precision: i64) -> Result<bool> {
        Ok((self - other).approximate(precision)?.valuation().is_none())
    }
}

/// Prints up to ten digits, or as many as the precision says (`{:.25}`), with an O() term.
impl<R: Pid> fmt::Display for Adic<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(exact) = self.exact().filter(|_| f.precision().is_none()) {
            return f.write_str(&self.completion().base().format(exact));
        }
        match self.approximate_at_most(f.precision().unwrap_or(10) as i64) {
            Ok(value) => write!(f, "{value}"),
            Err(error) => write!(f, "<{error}>"),
        }
    }
}

/// Prints up to ten digits that are known already, and computes nothing.
impl<R: Pid> fmt::Debug for Adic<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.cached().filter(|_| self.0.lineage.premise.is_proved()) {
            Some(value) => write!(f, "{}", value.canonical(10)),
            None => f.write_str("<not yet computed>"),
        }
    }
}
