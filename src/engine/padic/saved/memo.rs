//! The digits of a value, and the lift that they come from.

use crate::algebra::pid::Pid;
use crate::engine::padic::operation::{Function, Operation};
use crate::engine::padic::{Adic, Approximation, Lift};
use crate::engine::series::Series;
use crate::error::{Result, bail};
use std::sync::atomic::Ordering;

impl<R: Pid> Adic<R> {
    /// The digits that have been computed, and whether they are all that can ever be known.
    pub(crate) fn memo(&self) -> Option<(Approximation<R>, bool)> {
        let is_final = self.0.reach.load(Ordering::Acquire) == i64::MAX;
        let is_worth = self.exact().is_none() && self.0.lineage.premise.is_proved();
        Some((self.cached().filter(|_| is_worth)?.as_ref().clone(), is_final))
    }

    /// Takes back what [`Adic::memo`] gave.
    pub(crate) fn resume(&self, known: Approximation<R>, is_final: bool) -> Result<()> {
        self.0.admit(known.precision())?;
        if let Some(own) = self.cached() {
            let precision = own.precision().min(known.precision());
            let [ours, theirs] = [&*own, &known].map(|value| value.canonical(precision));
            let ring = self.completion().base();
            if ours.floor() != theirs.floor() || !ring.equal(ours.unit(), theirs.unit()) {
                bail!(Domain, "the saved digits are not those of the value that was saved");
            }
        }
        self.0.keep(known, is_final);
        Ok(())
    }

    /// Whether the value is a sum of products, or the like, of values that keep their own digits.
    pub(crate) fn is_arithmetic(&self) -> bool {
        self.0.operation.is_arithmetic()
    }

    /// The series of digits, for the solution of a definition.
    pub(crate) fn digits_of_definition(&self) -> Option<&Series<R>> {
        if let Operation::Digits(digits) = &self.0.operation { Some(digits) } else { None }
    }

    /// The lift of the factor that the value is a coefficient or the root of.
    pub(crate) fn lift(&self) -> Option<&Lift<R>> {
        let mut value = self;
        loop {
            value = match &value.0.operation {
                Operation::Lifted(lift) => return Some(lift),
                Operation::Function(a, Function::Identity) => a,
                Operation::Products(pairs) => match &pairs[..] {
                    [[sign, a]] if sign.exact().is_some() && !a.is_arithmetic() => a,
                    _ => return None,
                },
                _ => return None,
            };
        }
    }
}
