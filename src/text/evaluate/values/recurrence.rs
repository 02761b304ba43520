//! The series of a linear recurrence, from the call that [the parser](crate::text::syntax::statement::recurrence) makes of it.

use super::value::{Algebra, Value};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::engine::lazy::Trust;
use crate::engine::relation::unless_stopped;
use crate::engine::relation::{Recurrence, falling};
use crate::engine::series::Series;
use crate::engine::series::{solution_on_trust, within_budget};
use crate::error::ErrorKind;
use crate::error::{Result, bail, error};
use num_traits::{ToPrimitive, Zero};

impl Algebra {
    /// A coefficient, as a numerator and a denominator.
    fn in_index(&self, value: Value) -> Result<[Poly<Dynamic>; 2]> {
        let f = self.searched(value)?.series;
        let fraction = if f.is_whole() { f.series().fraction()? } else { None };
        let fraction = fraction.ok_or_else(|| {
            error!(
                Domain,
                "the coefficients of a recurrence must be rational functions of its index"
            )
        })?;
        let shift = f.offset().to_integer();
        crate::text::limits::admit("degree", "the degree", shift.abs() as f64, self.limits.degree)?;
        Ok([
            fraction.numerator.shift(shift.max(0) as usize),
            fraction.denominator.shift((-shift).max(0) as usize),
        ])
    }

    /// The value of the call, from its arguments after the variable.
    pub fn recurrence(&self, mut arguments: Vec<Value>) -> Result<Value> {
        let integer = |value: &Value| {
            if let Value::Number(n) = value { n.to_i64().unwrap_or(0) } else { 0 }
        };
        let initial = self.first_terms(arguments.remove(arguments.len() - 1))?;
        let start = integer(&arguments.remove(0)).max(0) as usize;
        let is_stated = integer(&arguments.remove(0)) == 1;
        let terms = integer(&arguments.remove(0)) as usize;
        let shifts: Vec<i64> = arguments.iter().step_by(2).take(terms).map(integer).collect();
        let highest = shifts.iter().copied().max().unwrap_or(0);
        let (mut fractions, mut ratios) = (Vec::new(), Vec::new());
        for (place, value) in arguments.into_iter().enumerate() {
            if place % 2 == 1 {
                fractions.push(self.in_index(value)?);
            } else if place >= 2 * terms {
                ratios.push(self.in_index(value)?);
            }
        }
        let times = |common: Poly<Dynamic>, [_, below]: &[Poly<Dynamic>; 2]| {
            if common.divide_exactly(below).is_some() { common } else { common * below }
        };
        let (common, index) = (
            fractions.iter().fold(Poly::one(self.ring.clone()), times),
            falling(&self.ring, -highest, 1),
        );
        let cleared = |[above, below]: &[Poly<Dynamic>; 2]| {
            Some((above * common.divide_exactly(below)?).compose(&index))
        };
        let mut all: Vec<_> =
            fractions.iter().map(cleared).collect::<Option<_>>().ok_or_else(|| {
                error!(NotDivisible, "a coefficient of the recurrence divides by a zero divisor")
            })?;
        let (factors, mut coefficients) = (all.split_off(terms), Vec::new());
        for (shift, c) in shifts.into_iter().zip(all) {
            let place = (highest - shift) as usize;
            coefficients.resize(coefficients.len().max(place + 1), c.with(Vec::new()));
            coefficients[place] += c;
        }
        let power = |(c, [above, below]): (&Poly<Dynamic>, [Poly<Dynamic>; 2])| {
            values_of(c).compose(&Series::rational(above.shift(1), below))
        };
        let powers = factors.iter().zip(ratios).filter(|(c, _)| !c.is_zero());
        let right = powers.map(power).reduce(|sum, power| sum + power).map(|sum| -sum);
        for n in (start..initial.len()).filter(|_| is_stated) {
            let (ring, at) = (&self.ring, self.ring.int(n as i64));
            let terms = coefficients.iter().zip(initial[..=n].iter().rev());
            let left = terms
                .fold(ring.zero(), |sum, (c, a)| ring.add(&sum, &ring.mul(&c.evaluate(&at), a)));
            let right = right.as_ref().map_or(Ok(ring.zero()), |right| right.coefficient(n))?;
            if !ring.try_is_zero(&ring.sub(&left, &right))? {
                bail!(
                    Domain,
                    "no solution: term {n} is given, and breaks the recurrence where that is said to hold"
                );
            }
        }
        let recurrence = Recurrence::new(coefficients, start)?;
        let series = Series::from_recurrence_with(&recurrence, right, initial);
        let trust = self.existence(&recurrence, &series)?;
        Ok(self.opaque(series.trusting(&trust)))
    }

    /// A root of the leading coefficient is a condition on the earlier terms. It is checked at once, however far out.
    fn existence(
        &self,
        recurrence: &Recurrence<Dynamic>,
        solution: &Series<Dynamic>,
    ) -> Result<Trust> {
        // In characteristic p there are roots without end, and nothing is claimed of the terms from the first on.
        if !self.ring.characteristic().is_zero() {
            return Ok(Trust::NONE);
        }
        let Some(end) = unless_stopped(recurrence.steps().regular_from())? else {
            return Ok(solution_on_trust());
        };
        let check = || match solution.force(end) {
            Err(fault)
                if matches!(
                    fault.kind(),
                    ErrorKind::Domain | ErrorKind::Budget | ErrorKind::Cancelled
                ) =>
            {
                Err(fault)
            }
            _ => Ok(()),
        };
        let is_checked = end as u64 <= self.limits.range && within_budget(check)?.is_some();
        Ok(if is_checked { Trust::NONE } else { solution_on_trust() })
    }
}

/// The series of the values of a polynomial at 0, 1, 2, ...
fn values_of(f: &Poly<Dynamic>) -> Series<Dynamic> {
    let (ring, step) =
        (f.ring(), Poly::from_integers(f.ring().clone(), [1, -1]).pow(f.len() as u32));
    let first = f.with((0..f.len() as i64).map(|n| f.evaluate(&ring.int(n))).collect());
    Series::rational((first * &step).truncate(f.len()), step)
}
