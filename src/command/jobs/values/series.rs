//! The questions about a series that need nothing more of its ring.

use super::{Argument, NamedSeries, Variable, inclusion};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::budget;
use crate::command::jobs::factor::{Checked, Membership};
use crate::command::jobs::size::{self, BITS_PER_TERM};
use crate::command::jobs::{coefficient, several};
use crate::command::rings::NamedRing;
use crate::engine::series::{PuiseuxSeries, Series};
use crate::error::Result;
use crate::text::Limits;
use crate::text::operand::Operand;
use num_rational::{BigRational, Ratio};
use std::ops::Range;

/// A request for more terms than this is judged by their growth first.
const LONG_REQUEST: usize = 1 << 12;

/// A series, a number or an element as a series over a ring.
pub fn over(
    ring: &NamedRing,
    argument: &Argument,
    limits: &Limits,
) -> Result<PuiseuxSeries<Dynamic>> {
    Ok(inclusion::operand(ring, argument)?.settled(&ring.readable(), limits)?.0)
}

/// A product of two power series, in the ring where they meet.
pub fn product(
    arguments: &[Argument; 2],
    multiply: fn(&Series<Dynamic>, &Series<Dynamic>) -> Series<Dynamic>,
    limits: &Limits,
) -> Result<NamedSeries> {
    let variable = Variable::common(arguments)?;
    let ring = inclusion::ring_of(arguments)?;
    let [a, b] = [over(&ring, &arguments[0], limits)?, over(&ring, &arguments[1], limits)?];
    Ok(NamedSeries::new(multiply(&a.to_series(), &b.to_series()).into(), &variable))
}

impl NamedSeries {
    pub fn change_ring(&self, ring: &NamedRing, limits: &Limits) -> Result<NamedSeries> {
        if *ring == self.ring {
            return Ok(self.clone());
        }
        NamedSeries::of_operand(ring, inclusion::series(ring, self)?, &self.variable, limits)
    }

    /// Its image over a ring, as a series to be factored.
    pub fn checked(&self, ring: &NamedRing, limits: &Limits) -> Result<Checked> {
        let reading = self.whole(ring, limits)?;
        let is_by_rule = reading.series.shape().fallible && self.ring == *ring;
        Checked::new(reading, if is_by_rule { Membership::ByRule } else { Membership::Unknown })
    }

    /// Refuses the terms below an exponent, if they will not fit.
    fn admit(&self, end: Ratio<i64>, limits: &Limits) -> Result<()> {
        let (series, count) = (self.puiseux().series(), self.puiseux().count_below(end)?);
        if self.ring.forms().is_some() {
            return several::admit(series, count, limits);
        }
        if count <= LONG_REQUEST || series.stream().covers(count / 2) {
            return Ok(());
        }
        let remedy = "ask for fewer, use far_coefficient for one";
        let stored = if series.shape().truncated { 0 } else { count.min(series.shape().support) };
        size::admit(limits, &format!("{count} terms"), BITS_PER_TERM * stored as f64, remedy)?;
        size::admit_growth(limits, series, stored, "the series", remedy)
    }

    /// One coefficient, with all those before it.
    pub fn coefficient(&self, exponent: Ratio<i64>, limits: &Limits) -> Result<Scalar> {
        self.admit(exponent, limits)?;
        self.puiseux().coefficient(exponent)
    }

    /// One coefficient, without those before it where an equation allows.
    pub fn far_coefficient(&self, exponent: &BigRational, limits: &Limits) -> Result<Scalar> {
        Ok(coefficient::at(
            self.puiseux(),
            exponent,
            self.source.as_deref(),
            limits,
            &Default::default(),
        )?
        .value)
    }

    /// The coefficients of some whole exponents, each converted as it is read.
    pub fn coefficients<T>(
        &self,
        exponents: Range<i64>,
        limits: &Limits,
        convert: impl Fn(Scalar) -> T,
    ) -> Result<Vec<T>> {
        if exponents.is_empty() {
            return Ok(Vec::new());
        }
        self.admit(exponents.end.into(), limits)?;
        crate::limit::list::<T>((exponents.end - exponents.start) as usize)?;
        let (shift, stored) = (self.laurent().shift(), self.laurent().series());
        let place = |n: i64| usize::try_from(n.checked_sub(shift)?).ok();
        stored.verify()?;
        stored.force(place(exponents.end).unwrap_or(0))?;
        let entry = |n: i64| {
            let c = place(n).map_or_else(|| stored.ring().zero(), |n| stored.known(n));
            budget::spend(1 + (stored.ring().bits(&c) / u64::from(u64::BITS)) as usize);
            convert(c)
        };
        Ok(exponents.map(entry).collect())
    }

    /// The nonzero terms below an exponent.
    pub fn terms(&self, end: Ratio<i64>, limits: &Limits) -> Result<Vec<(Ratio<i64>, Scalar)>> {
        self.admit(end, limits)?;
        self.puiseux().terms(end)
    }

    /// Where a list of its coefficients starts: at 0, or at the whole number below a pole.
    pub fn first_exponent(&self) -> Result<Ratio<i64>> {
        let negative = self.puiseux().terms(0.into())?;
        Ok(negative.first().map_or(0.into(), |(exponent, _)| exponent.floor()))
    }

    pub fn is_zero_below(&self, end: Ratio<i64>) -> Result<bool> {
        let stored = self.puiseux().series();
        stored.verify()?;
        stored.agrees_to(&stored.int(0), self.puiseux().count_below(end)?)
    }

    /// The exponent of its O() term, or the limit if that is lower.
    pub fn precision(&self, limit: Ratio<i64>) -> Result<Ratio<i64>> {
        let f = self.puiseux();
        let count = f.count_below(limit)?;
        let known = f.series().known_terms(count)?;
        if known < count { f.exponent(known) } else { Ok(limit) }
    }

    /// The series plus an O() term.
    pub fn big_o(&self, end: Ratio<i64>) -> NamedSeries {
        let f = self.puiseux();
        if let Ok(f) = self.several() {
            return NamedSeries::of_several(
                f.big_o(end.ceil().to_integer().try_into().unwrap_or(0)),
            );
        }
        let unknown = PuiseuxSeries::big_o(f.series().ring().clone(), end, &self.variable.text());
        NamedSeries::new(f + unknown, &self.variable)
    }

    /// The sum of the terms below an exponent.
    pub fn truncate(&self, end: Ratio<i64>, limits: &Limits) -> Result<NamedSeries> {
        self.admit(end, limits)?;
        let f = self.puiseux();
        f.series().verify()?;
        let polynomial = f.series().truncate(f.count_below(end)?)?;
        Ok(NamedSeries::new(f.with(polynomial.into()), &self.variable))
    }

    /// The stored terms of a polynomial or rational series, as a numerator and a denominator.
    pub fn fraction(&self, limits: &Limits) -> Result<Option<[Poly<Dynamic>; 2]>> {
        let stored = PuiseuxSeries::from(self.puiseux().series().clone());
        let whole = Operand::from(stored).whole(&self.ring.readable(), limits)?.series;
        if let Some(polynomial) = whole.to_polynomial()? {
            return Ok(Some([polynomial, Poly::one(whole.ring().clone())]));
        }
        Ok(whole.fraction()?.map(|parts| [parts.numerator.clone(), parts.denominator.clone()]))
    }
}
