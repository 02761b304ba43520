//! The elementary functions, each as the solution of its differential equation.
//!
//! Every equation makes progress because an integral's coefficient n needs only coefficient n - 1.
//! They divide by n, so in characteristic p a read fails from x^p on.

use super::{DynSeries, Laurent, Series};
use crate::algebra::ring::Ring;
use crate::engine::node::{Antiderivative, Auxiliary, Elementary, Operation, Shape};
use crate::error::Result;
use std::sync::Arc;

impl DynSeries {
    /// The constant `value`, which can be read only if this series starts with `required`.
    pub(super) fn guard(&self, function: &'static str, required: i64, value: i64) -> DynSeries {
        if required == 0 && self.shape().order > 0 {
            return self.int(value);
        }
        let guard = Auxiliary::Guard { argument: self.clone(), function, required, value };
        self.build(Shape { support: 1, ..self.shape().blurred() }, guard)
            .sized(self.size())
            .provided_terms(1)
    }

    /// Records that `value` is a function of this series.
    pub(super) fn gives(&self, function: Elementary, value: DynSeries) -> DynSeries {
        value.unless_rational(Operation::Function(self.clone(), function))
    }

    /// The same, for a function that is the formula it is computed by.
    fn gives_by_formula(&self, kind: Antiderivative, value: DynSeries) -> DynSeries {
        self.gives(Elementary::Formula(value.clone(), kind), value)
    }

    /// The function that is 0 at 0, and whose derivative is 1 over `denominator`.
    fn antiderivative(
        &self,
        function: &'static str,
        kind: Antiderivative,
        denominator: DynSeries,
    ) -> DynSeries {
        self.gives_by_formula(
            kind,
            self.guard(function, 0, 0) + (self.derivative() / denominator).integral(),
        )
    }

    fn exponential(&self) -> DynSeries {
        // Where the terms grow, a copy of each costs more than the few nodes of a recurrence.
        if self.shape().is_open() || (self.is_short() && !self.ring().is_finite()) {
            return self.gives(Elementary::Exp, self.exponential_equation());
        }
        let (f, operation) = (self.clone(), Operation::Function(self.clone(), Elementary::Exp));
        let shape = match self.shape().order > 0 {
            true => self.shape().blurred(),
            false => self.guard("exp", 0, 1).shape().blurred(),
        };
        self.or_by_formula(shape, operation, move || f.exponential_equation())
    }

    fn exponential_equation(&self) -> DynSeries {
        let (ring, one) = (self.ring(), self.guard("exp", 0, 1));
        match self.is_short() {
            true => self.by_recurrence(one, ring.one(), [1, 0]),
            false => Series::recursive(ring.clone(), |e| one + (self.derivative() * e).integral())
                .also_by_doubling(self),
        }
    }

    fn logarithm(&self) -> DynSeries {
        // Only a finite ring has a method of its own. The formula's premises hold if the first terms are plainly right.
        let is_plain =
            self.shape().support > 1 && self.stream().covers(2) && self.plainly_starts_with_one();
        if !self.ring().is_finite() || self.shape().is_open() || !is_plain {
            return self.gives_by_formula(Antiderivative::Logarithm, self.logarithm_formula());
        }
        let (f, function) = (self.clone(), Elementary::Logarithm(Arc::default()));
        let (shape, operation) =
            (self.shape().blurred(), Operation::Function(self.clone(), function));
        self.or_by_formula(shape, operation, move || f.logarithm_formula())
    }

    pub(in crate::engine) fn logarithm_formula(&self) -> DynSeries {
        self.guard("log", 1, 0) + (self.derivative() / self).integral()
    }

    /// The sine and cosine if `sign` is -1, and the hyperbolic ones if it is 1.
    fn sine_system(&self, function: &'static str, sign: i64) -> Vec<DynSeries> {
        let slope = self.derivative();
        Series::system(self.ring().clone(), 2, |f| {
            let sine = self.guard(function, 0, 0) + (&slope * &f[1]).integral();
            vec![sine, self.guard(function, 0, 1) + sign * (&slope * &f[0]).integral()]
        })
    }

    /// The tangent if `sign` is 1, and the hyperbolic one if it is -1.
    fn tangent(&self, function: &'static str, sign: i64) -> DynSeries {
        self.circular(Elementary::Tangent(-sign), move |f| {
            let slope = |t: &DynSeries| f.derivative() * (1 + sign * (t * t));
            Series::recursive(f.ring().clone(), |t| f.guard(function, 0, 0) + slope(t).integral())
        })
    }

    /// The sine if `sign` is -1, and the hyperbolic one if it is 1. The next is the same for the cosine.
    pub(in crate::engine) fn sine(&self, function: &'static str, sign: i64) -> DynSeries {
        self.circular(Elementary::Sine(sign), move |f| f.sine_system(function, sign).swap_remove(0))
    }

    pub(in crate::engine) fn cosine(&self, function: &'static str, sign: i64) -> DynSeries {
        self.circular(Elementary::Cosine(sign), move |f| {
            f.sine_system(function, sign).swap_remove(1)
        })
    }

    /// A circular or hyperbolic function, which is the solution of these equations. At c x^k it may not need them.
    fn circular(
        &self,
        function: Elementary,
        solve: impl Fn(&DynSeries) -> DynSeries + Send + 'static,
    ) -> DynSeries {
        if !self.is_multiple_of_a_power() {
            return self.gives(function, solve(self));
        }
        let order = if matches!(function, Elementary::Cosine(_)) { 0 } else { self.shape().order };
        let (f, shape) = (self.clone(), Shape { order, ..self.shape().blurred() });
        self.or_by_formula(shape, Operation::Function(self.clone(), function), move || solve(&f))
    }

    /// Whether this is c x^k for a positive k, outside any definition.
    pub(in crate::engine) fn is_multiple_of_a_power(&self) -> bool {
        let shape = self.shape();
        shape.order > 0 && shape.support.checked_sub(shape.order) == Some(1) && self.is_short()
    }
}

impl<R: Ring> Series<R> {
    /// The exponential; the constant term must be 0.
    #[must_use]
    pub fn exp(&self) -> Series<R> {
        self.via(|f| f.named("exp", f.exponential()))
    }

    /// The logarithm; the constant term must be 1.
    #[must_use]
    pub fn log(&self) -> Series<R> {
        self.via(|f| f.named("log", f.logarithm()))
    }

    /// The series to the power of another, exp(`exponent` log f); the constant term must be 1.
    ///
    /// ```
    /// use seriatim::{Rationals, Series};
    ///
    /// let x = Series::x(Rationals);
    /// assert_eq!(format!("{:.4}", (1 + &x).pow_series(&x)), "1 + x^2 - 1/2*x^3 + O(x^4)");
    /// ```
    #[must_use]
    pub fn pow_series(&self, exponent: &Series<R>) -> Series<R> {
        (exponent * self.log()).exp()
    }

    /// The sine and cosine if `sign` is -1, and the hyperbolic ones if it is 1.
    pub(crate) fn sine_and_cosine(&self, function: &'static str, sign: i64) -> [Series<R>; 2] {
        let both = self.erased().sine_system(function, sign);
        [0, 1].map(|i| both[i].clone().typed())
    }
}

/// Functions of a series whose constant term is 0.
macro_rules! functions {
    ($($(#[$doc:meta])+ $name:ident: |$f:ident| $value:expr;)+) => {
        impl<R: Ring> Series<R> {$(
            $(#[$doc])+
            /// The constant term must be 0.
            #[must_use]
            pub fn $name(&self) -> Series<R> {
                fn once($f: &DynSeries) -> DynSeries {
                    $f.named(stringify!($name), $value)
                }
                self.via(once)
            }
        )+}
    };
}

functions! {
    /// The sine.
    sin: |f| f.sine("sin", -1);
    /// The cosine.
    cos: |f| f.cosine("cos", -1);
    /// The tangent.
    tan: |f| f.tangent("tan", 1);
    /// The secant.
    sec: |f| f.cos().inverse();
    /// The hyperbolic sine.
    sinh: |f| f.sine("sinh", 1);
    /// The hyperbolic cosine.
    cosh: |f| f.cosine("cosh", 1);
    /// The hyperbolic tangent.
    tanh: |f| f.tangent("tanh", -1);
    /// The hyperbolic secant.
    sech: |f| f.cosh().inverse();
    /// The arcsine.
    asin: |f| f.antiderivative("asin", Antiderivative::Arcsine, (1 - f * f).sqrt());
    /// The arctangent.
    atan: |f| f.antiderivative("atan", Antiderivative::Arctangent, 1 + f * f);
    /// The inverse hyperbolic sine.
    asinh: |f| f.antiderivative("asinh", Antiderivative::Arcsine, (1 + f * f).sqrt());
    /// The inverse hyperbolic tangent.
    atanh: |f| f.antiderivative("atanh", Antiderivative::Arctangent, 1 - f * f);
}

/// The reciprocals of functions that are 0 at 0.
macro_rules! reciprocals {
    ($($(#[$doc:meta])+ $name:ident: $of:ident;)+) => {
        impl<R: Ring> Series<R> {$(
            $(#[$doc])+
            /// The constant term must be 0.
            ///
            /// # Errors
            /// As [`Laurent::divide`].
            pub fn $name(&self) -> Result<Laurent<R>> {
                Laurent::from(self.int(1)).divide(&self.$of().into())
            }
        )+}
    };
}

reciprocals! {
    /// The cotangent.
    cot: tan;
    /// The cosecant.
    csc: sin;
    /// The hyperbolic cotangent.
    coth: tanh;
    /// The hyperbolic cosecant.
    csch: sinh;
}
