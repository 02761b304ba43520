//! The value of a series at a point of the completion.
//!
//! An integral series at a point of valuation v needs, for k digits, its terms below x^(k/v), and
//! term j to k - j v digits.

use super::{Adic, Approximation, Lineage, Outcome, operand};
use super::{Function, Operation, Rule};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::engine::lazy::{Frame, Premise, Trust};
use crate::engine::series::Series;
use crate::error::{Result, bail};
use once_cell::sync::OnceCell;
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Evaluation<R: Pid> {
    pub series: Series<Completion<R>>,
    pub point: Adic<R>,
    /// `None` for a polynomial that is written out, which needs no bound.
    floor: Option<Arc<Floor>>,
}

/// A lower bound for the valuations of all coefficients, which is sought when the value is first read.
struct Floor {
    least: OnceCell<i64>,
    /// What the bound rests on.
    trust: Trust,
    /// Whether the caller has asserted that the series is integral.
    is_asserted: bool,
}

impl Floor {
    fn of<R: Pid>(&self, series: &Series<Completion<R>>) -> Result<i64> {
        if let Some(&least) = self.least.get() {
            return Ok(least);
        }
        let found = series.floor()?;
        self.trust.fill(if self.is_asserted { Trust::NONE } else { found.trust });
        Ok(*self.least.get_or_init(|| found.least))
    }
}

impl<R: Pid> Evaluation<R> {
    pub(super) fn is_asserted(&self) -> bool {
        self.floor.as_ref().is_some_and(|floor| floor.is_asserted)
    }

    pub(super) fn rule(&self) -> Rule<R> {
        let (Evaluation { series, point, floor }, mut by_horner) = (self.clone(), None);
        Box::new(move |target, frame| {
            if let Some(floor) = &floor {
                return series.sum_at(&point, floor.of(&series)?, target, frame);
            }
            let value = match &by_horner {
                Some(value) => value,
                None => by_horner.insert(
                    Poly::trusted(series.ring().clone(), series.prefix(usize::MAX)?)
                        .evaluate(&point),
                ),
            };
            Ok(Outcome::Value(operand!(value, target).as_ref().clone()))
        })
    }
}

impl<R: Pid> Adic<R> {
    /// What the digits rest on that is neither proved nor asserted, as sentences. See [`Series::trusted`].
    ///
    /// # Errors
    /// If the value is seen to be none.
    pub fn trusted(&self) -> Result<Vec<String>> {
        self.0.lineage.premise.verify().map(|()| self.trust().sentences())
    }

    pub(crate) fn trust(&self) -> &Trust {
        self.0.lineage.premise.trust()
    }

    /// The same value, with more taken on trust.
    pub(crate) fn trusting(&self, trust: &Trust) -> Adic<R> {
        if trust.is_empty() || self.exact().is_some() {
            return self.clone();
        }
        let mut lineage = Lineage::of([self]);
        lineage.premise = lineage.premise.trusting(trust);
        Adic::build(
            self.completion(),
            Operation::Function(self.clone(), Function::Identity),
            lineage,
        )
    }
}

impl<R: Pid> Series<Completion<R>> {
    /// The value at a point. Unless the series is a polynomial, the point must have positive valuation.
    /// A rational series must have no pole of positive valuation, and any other must have bounded coefficients. If its
    /// formula does not prove that, the value [trusts](Adic::trusted) it to be integral, and reading fails where that is
    /// seen to be false.
    ///
    /// ```
    /// use seriatim::{Integers, Qp, Series};
    ///
    /// let q5 = Qp::with_prime(5)?;
    /// let root = (1 - 4 * Series::x(Integers)).sqrt();
    /// let value = q5.embed(&root)?.evaluate(&q5.element(5));
    /// assert!(value.agrees_to(&q5.element(-19).sqrt(), 50)?);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    pub fn evaluate(&self, point: &Adic<R>) -> Adic<R> {
        self.evaluate_as(point, false)
    }

    /// The same, where the caller may have asserted that the series is integral.
    pub(crate) fn evaluate_as(&self, point: &Adic<R>, is_asserted: bool) -> Adic<R> {
        let point = self.ring().one() * point;
        let (mut lineage, whole) = (Lineage::of([&point]), self.clone());
        lineage.premise = lineage.premise.and(&self.shape().premise);
        let floor = (!self.is_written()).then(|| {
            Arc::new(Floor { least: OnceCell::new(), trust: Trust::pending(), is_asserted })
        });
        if let Some(floor) = floor.clone() {
            lineage.premise = lineage.premise.trusting(&floor.trust);
            if self.size().is_some() {
                // In this order no check has to wait for another, so nested values need no stack.
                let whole = self.clone();
                let given = Premise::NONE
                    .then(move || Ok(Lineage::of(&whole.given_coefficients()).premise));
                lineage.premise = given.and(&lineage.premise);
            }
            lineage.premise = lineage.premise.then(move || floor.of(&whole).map(|_| Premise::NONE));
        } else {
            lineage.premise =
                lineage.premise.then(move || Ok(Lineage::of(&whole.prefix(usize::MAX)?).premise));
        }
        let evaluation = Evaluation { series: self.clone(), point, floor };
        Adic::build(self.ring(), Operation::Evaluation(Box::new(evaluation)), lineage)
    }

    /// The sum, where no coefficient has a lower valuation than `floor`.
    fn sum_at(
        &self,
        point: &Adic<R>,
        floor: i64,
        target: i64,
        frame: &mut Frame,
    ) -> Result<Outcome<R>> {
        let digits = (target - floor).max(1) as usize;
        let at = operand!(point, digits as i64);
        match at.valuation() {
            _ if at.floor() > 0 => {}
            Some(_) => {
                bail!(Domain, "a series can be evaluated only at a point of positive valuation")
            }
            None => bail!(Precision, "the point has too few digits to show a positive valuation"),
        }

        let order = at.floor().min(digits as i64) as usize;
        let terms = digits.div_ceil(order);
        // The mark counts the coefficients that are ready, from the last down.
        let known = self.computable_terms(terms)?;
        while let Some(j) = known.checked_sub(frame.mark + 1) {
            operand!(self.known(j), floor + (digits - j * order) as i64);
            frame.mark += 1;
        }
        let sample = self.sample(floor, terms, |j| digits - j * order)?;
        let noise = sample.noise(at.floor().into()).map_or(i64::MAX, |noise| noise.to_integer());
        let x = at.scaled(0, digits as i64);
        let value = sample.poly.over(self.ring().modulo(digits)).taylor(&x, 1).remove(0);
        let precision = noise.min(at.precision()).min(digits as i64);
        Ok(Outcome::Value(Approximation::new(self.ring(), value, floor, floor + precision)))
    }
}
