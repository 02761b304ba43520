//! Unknowns with poles and fractional exponents. Each is x^v times an unknown power series in a root of x.

use super::{PuiseuxSeries, fitting, overflow, power_text};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::Ring;
use crate::engine::series::{Series, implicit_solutions};
use crate::error::{Error, Result, bail};
use num_rational::Ratio;
use num_traits::Zero;
use std::sync::Arc;

/// A start has at most so many stored terms.
const LONGEST_START: usize = 1 << 24;

impl<R: Ring> PuiseuxSeries<R> {
    /// The series that is stored for this one, in the layout of another. Reading it fails at a term that has no place there.
    pub(crate) fn stored_as(&self, layout: &PuiseuxSeries<R>) -> Series<R> {
        let moved = self * PuiseuxSeries::new(self.series.int(1), -layout.offset, 1);
        match moved.uniformised(layout.ramification) {
            Ok((f, e)) => {
                let steps = e / layout.ramification;
                PuiseuxSeries::new(f.series().clone(), Ratio::new(f.shift(), steps.into()), steps)
                    .to_series()
            }
            Err(error) => Series::failed(self.series.ring().clone(), error),
        }
    }

    /// The same series, stored from its lowest exponent in steps that divide 1/ramification and its exponents.
    pub(crate) fn as_start(&self, ramification: u32) -> Result<PuiseuxSeries<R>> {
        let e =
            fitting(ramification, Ratio::new(1, self.ramification.into())).ok_or_else(overflow)?;
        let (f, e) = self.uniformised(e)?;
        let stored = f.series();
        let count =
            if stored.shape().truncated { stored.known_terms(LONGEST_START)? } else { usize::MAX };
        let zeros = match count {
            usize::MAX => stored.valuation()?.unwrap_or(0),
            _ => stored.first_term_in(0..count)?.unwrap_or(count),
        };
        Ok(PuiseuxSeries::new(
            stored.tail(zeros),
            Ratio::new(f.shift() + zeros as i64, e.into()),
            e,
        ))
    }

    /// The solution of `f = equation(f)` that is x^valuation times a power series in x^(1/ramification).
    ///
    /// As for [`Series::recursive`], each term of the right side must depend on earlier ones only.
    ///
    /// ```
    /// use seriatim::{PuiseuxSeries, Rationals, Series};
    ///
    /// let x = PuiseuxSeries::from(Series::x(Rationals));
    /// let pole = x.pow_ratio(-1, 2)?;
    /// let f = PuiseuxSeries::recursive(Rationals, pole.offset(), 2, |f| &pole + &x * f * f);
    /// assert_eq!(format!("{f:.3}"), "x^(-1/2) + 1 + 2*x^(1/2) + O(x)");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    pub fn recursive(
        ring: R,
        valuation: Ratio<i64>,
        ramification: u32,
        equation: impl FnOnce(&PuiseuxSeries<R>) -> PuiseuxSeries<R>,
    ) -> PuiseuxSeries<R> {
        let layout = PuiseuxSeries::new(Series::x(ring.clone()), valuation, ramification);
        if layout.series.verify().is_err() {
            return layout;
        }
        layout
            .with(Series::recursive(ring, |u| equation(&layout.with(u.clone())).stored_as(&layout)))
    }

    /// The series y that goes on from this start, and for which `equation(y)` is zero. See [`Series::implicit`].
    ///
    /// The start ends in an O() term. The exponents of y have the common denominator of those in the start and the equation.
    ///
    /// ```
    /// use seriatim::{PuiseuxSeries, Rationals, Series, text::Expression};
    ///
    /// let x = PuiseuxSeries::from(Series::x(Rationals));
    /// let start = "1/x + O(1)".parse::<Expression>()?.to_puiseux(&Rationals)?;
    /// let y = start.implicit(move |y| &x * y * y - y + 1)?;
    /// assert_eq!(format!("{y:.4}"), "x^-1 - 1 - x - 2*x^2 + O(x^3)");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the start has no O() term, or cannot be read.
    pub fn implicit(
        &self,
        equation: impl Fn(&PuiseuxSeries<R>) -> PuiseuxSeries<R> + Send + Sync + 'static,
    ) -> Result<PuiseuxSeries<R>> {
        let residuals = move |y: PuiseuxSeries<Dynamic>| Ok(vec![equation(&y.typed()).erased()]);
        Ok(self.erased().continued_by(Arc::new(residuals))?.typed())
    }
}

pub(crate) type PuiseuxResiduals =
    Arc<dyn Fn(PuiseuxSeries<Dynamic>) -> Result<Vec<PuiseuxSeries<Dynamic>>> + Send + Sync>;

impl PuiseuxSeries<Dynamic> {
    pub(crate) fn continued_by(
        &self,
        residuals: PuiseuxResiduals,
    ) -> Result<PuiseuxSeries<Dynamic>> {
        if !self.series.shape().truncated {
            bail!(Domain, "a start needs an O() term, which says how much is given");
        }
        let mut start = self.as_start(1)?;
        for value in
            crate::engine::relation::unless_stopped(residuals(start.clone()))?.unwrap_or_default()
        {
            start = start.as_start(value.uniformised(start.ramification)?.1)?;
        }
        let known: Vec<Scalar> =
            start.series.coefficients(start.series.known_terms(LONGEST_START)?)?;
        let layout = start.clone();
        let stored = move |unknowns: &[Series<Dynamic>]| {
            let values = residuals(layout.with(unknowns[0].clone()))?;
            if values.is_empty() {
                bail!(Domain, "no equation was given");
            }
            values.iter().map(|value| Ok(value.uniformised(layout.ramification)?.0)).collect()
        };
        let solution =
            implicit_solutions(self.series.ring().clone(), vec![known], Arc::new(stored)).remove(0);
        Ok(start.with(start.with_true_exponents(&solution)))
    }

    /// A solution for the stored series, whose errors say what their x stands for.
    pub(crate) fn with_true_exponents(&self, solution: &Series<Dynamic>) -> Series<Dynamic> {
        let (layout, source) = (self.clone(), solution.clone());
        let explained = move || {
            let fault = source.force(source.stream().len() + 1).err();
            fault.map_or(Ok(source.clone()), |fault| Err(layout.explaining(fault)))
        };
        solution.or_else(shows_terms, Box::new(explained))
    }

    /// An error about the stored series, with a word on its layout.
    pub(crate) fn explaining(&self, fault: Error) -> Error {
        if !shows_terms(&fault) {
            return fault;
        }
        let divided = (!self.offset.is_zero())
            .then(|| format!("the unknown is divided by {}", power_text("x", self.offset)));
        let root =
            (self.ramification > 1).then(|| format!("x stands for x^(1/{})", self.ramification));
        fault.adding(&format!(
            "here {}",
            Vec::from_iter(divided.into_iter().chain(root)).join(", and ")
        ))
    }
}

fn shows_terms(fault: &Error) -> bool {
    ["x^", "O(x"].iter().any(|part| fault.to_string().contains(part))
}
