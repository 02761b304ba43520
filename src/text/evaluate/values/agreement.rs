//! Checking what a text says is equal: the forms in a chain, and a series and its initial terms.

use super::reading::Extent;
use super::value::{Algebra, Lazy, Value};
use crate::algebra::dynamic::Scalar;
use crate::algebra::ring::Ring;
use crate::engine::series::{Origin, Series, Shape, Source, power_text};
use crate::error::{Result, bail, brief};

/// Two forms are compared this far at once.
const COMPARED_TERMS: usize = 16;

impl Algebra {
    /// The first of two values, whose every term is checked against the second as far as that is known.
    pub fn agreeing(&self, first: Value, second: Value, is_initial: bool) -> Result<Value> {
        let second = if is_initial {
            self.opaque(Series::truncated(self.ring.clone(), self.first_terms(second)?))
        } else {
            second
        };
        let gap = self.lazy(self.add(first.clone(), self.negate(second))?)?;
        let (places, ring) = (gap.series.with(gap.series.series().int(0)), self.ring.clone());
        let variable = if self.extent == Extent::Plane { "y" } else { "x" };
        let test = move |n: usize, c: &Scalar| {
            if ring.try_is_zero(c)? {
                return Ok(());
            }
            let exponent = places.exponent(n)?;
            let term = power_text(variable, exponent);
            let what = if is_initial {
                "the series and its initial terms"
            } else {
                "the forms that are said to be equal"
            };
            bail!(
                Domain,
                "{what} differ by {} in {}",
                brief(ring.format(c)),
                if term.is_empty() { "the constant term" } else { &term }
            )
        };
        let difference = gap.series.series();
        if difference.shape().is_open() {
            bail!(
                Domain,
                "a chain of equal forms may not define an unknown; give one equation for it"
            );
        }
        if difference.size().is_some() && self.admit_whole(difference, gap.size).is_ok() {
            return difference
                .valuation()?
                .map_or(Ok(()), |n| test(n, &difference.known(n)))
                .map(|()| first);
        }
        let count =
            COMPARED_TERMS.max(gap.series.count_below(1.into())?).max(difference.shape().given + 1);
        difference.inspect(count, &test)?;
        let first = self.lazy(first)?;
        if difference.shape().truncated {
            return Ok(Value::Lazy(first));
        }
        let shape = Shape { order: 0, ..difference.shape().blurred() };
        let zero = difference
            .termwise(self.ring.clone(), shape, Source::Later(0), move |n, c| {
                test(n, &c).map(|()| c)
            })
            .known_as(Origin::Vanishing(difference.clone()));
        Ok(Value::Lazy(Lazy { series: first.series + gap.series.with(zero), ..first }))
    }
}
