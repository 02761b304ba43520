//! The elementary functions, each as the solution of its differential equation.
//!
//! Every equation makes progress because an integral's coefficient n needs only coefficient n - 1.
//! They divide by n, so in characteristic p a read fails from x^p on.

use super::termwise::Source;
use super::{Series, Shape};
use crate::error::{brief, error};
use crate::ring::{Ring, try_equal};

impl<R: Ring> Series<R> {
    /// The constant `value`, which can be read only if this series starts with `required`.
    pub(super) fn guard(&self, function: &'static str, required: i64, value: i64) -> Series<R> {
        if required == 0 && self.shape().order > 0 {
            return self.int(value);
        }
        let ring = self.ring().clone();
        let rule = move |_, constant| {
            if !try_equal(&ring, &constant, &ring.int(required))? {
                let constant = brief(ring.format(&constant));
                return Err(error!(
                    Domain,
                    "{function} needs a series with constant term {required}, not {constant}"
                ));
            }
            Ok(ring.int(value))
        };
        self.termwise(
            self.ring().clone(),
            Shape { support: 1, ..self.shape().blurred() },
            Source::Later(0),
            rule,
        )
        .provided_terms(1)
    }

    /// The exponential; the constant term must be 0.
    #[must_use]
    pub fn exp(&self) -> Series<R> {
        if self.is_short() {
            return self.clone().by_recurrence(
                self.guard("exp", 0, 1),
                self.ring().one(),
                Box::new(|_, k| k),
            );
        }
        Series::recursive(self.ring().clone(), |e| {
            self.guard("exp", 0, 1) + (self.derivative() * e).integral()
        })
    }

    /// The logarithm; the constant term must be 1.
    #[must_use]
    pub fn log(&self) -> Series<R> {
        self.guard("log", 1, 0) + (self.derivative() / self).integral()
    }

    fn sine_and_cosine(&self, function: &'static str) -> Vec<Series<R>> {
        let slope = self.derivative();
        Series::system(self.ring().clone(), 2, |f| {
            let sine = self.guard(function, 0, 0) + (&slope * &f[1]).integral();
            vec![sine, self.guard(function, 0, 1) - (&slope * &f[0]).integral()]
        })
    }

    /// The sine; the constant term must be 0.
    #[must_use]
    pub fn sin(&self) -> Series<R> {
        self.sine_and_cosine("sin").swap_remove(0)
    }

    /// The cosine; the constant term must be 0.
    #[must_use]
    pub fn cos(&self) -> Series<R> {
        self.sine_and_cosine("cos").swap_remove(1)
    }

    /// The tangent; the constant term must be 0.
    #[must_use]
    pub fn tan(&self) -> Series<R> {
        let equation =
            |t: &Series<R>| self.guard("tan", 0, 0) + (self.derivative() * (1 + t * t)).integral();
        Series::recursive(self.ring().clone(), equation)
    }

    /// The arctangent; the constant term must be 0.
    #[must_use]
    pub fn atan(&self) -> Series<R> {
        self.guard("atan", 0, 0) + (self.derivative() / (1 + self * self)).integral()
    }
}
