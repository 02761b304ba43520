//! The powers that a series is written as a product of. No search could find a repeated factor of a series that is
//! not algebraic.

use crate::algebra::dynamic::Dynamic;
use crate::algebra::pid::Pid;
use crate::algebra::ring::{Rationals, Ring};
use crate::engine::node::Operation;
use crate::engine::relation::{Allowance, unless_stopped};
use crate::engine::series::{DynSeries, Origin, Series};
use crate::error::Result;

/// A product is taken apart into no more factors than this.
const MOST_FACTORS: usize = 256;
/// The allowance for seeing whether the whole is algebraic.
const EQUATION_WORK: f64 = 4e6;

/// Series with their exponents.
pub type Powers<R> = Vec<(Series<R>, usize)>;

impl DynSeries {
    /// Factors whose product is the series: those that are not rational, and last the product of the others. `None`
    /// unless one of them may hold a repeated factor.
    pub(crate) fn written_powers(&self) -> Option<Powers<Dynamic>> {
        let (mut pending, mut powers, mut rational) =
            (vec![(self.clone(), 1usize)], Powers::new(), self.int(1));
        let mut steps = 0..MOST_FACTORS * usize::BITS as usize;
        while let Some((f, exponent)) = pending.pop() {
            steps.next().filter(|_| powers.len() < MOST_FACTORS)?;
            let power = |f: &DynSeries| Some(f.pow(exponent.try_into().ok()?));
            match f.formula() {
                _ if f.size().is_some() => rational *= power(&f)?,
                Operation::Product(a, b) if a.address() == b.address() => {
                    pending.push((a.clone(), exponent.checked_mul(2)?))
                }
                Operation::Product(a, b) => {
                    pending.extend([(a.clone(), exponent), (b.clone(), exponent)])
                }
                Operation::Negative(a) => {
                    pending.extend([(f.int(-1), exponent), (a.clone(), exponent)])
                }
                Operation::Shift(a, k) => {
                    pending.extend([(f.int(1).shift(*k), exponent), (a.clone(), exponent)])
                }
                Operation::Quotient(a, b)
                    if b.padded(1).is_ok_and(|start| f.ring().inverse(&start[0]).is_some())
                        && !a.single_term().is_some_and(|c| f.ring().is_one(&c)) =>
                {
                    pending.extend([(b.inverse(), exponent), (a.clone(), exponent)])
                }
                Operation::Other(origin) if let Origin::Same(a) = &**origin => {
                    pending.push((a.clone(), exponent))
                }
                Operation::Other(origin)
                    if let Origin::Rational(original) = &**origin
                        && let Some(all) = original.erased().written_powers() =>
                {
                    for (part, own) in all {
                        powers.push((
                            part.typed::<Rationals>().image_in(f.ring()),
                            own.checked_mul(exponent)?,
                        ));
                    }
                }
                _ => match powers.iter_mut().find(|(old, _)| old.address() == f.address()) {
                    Some((_, old)) => *old = old.checked_add(exponent)?,
                    None => powers.push((f.clone(), exponent)),
                },
            }
        }
        let may_repeat = |(f, exponent): &(DynSeries, usize)| {
            *exponent > 1 || f.size().is_some_and(|size| size.numerator >= 2.0)
        };
        powers.push((rational, 1));
        powers.iter().any(may_repeat).then_some(powers)
    }

    /// Whether a polynomial equation is found at small cost.
    pub(crate) fn is_seen_algebraic(&self) -> Result<bool> {
        let equation = self
            .describer()
            .and_then(|describer| describer.annihilator(self, &Allowance::new(EQUATION_WORK)));
        Ok(unless_stopped(equation)?.flatten().is_some())
    }
}

impl<R: Pid> Series<R> {
    /// The same for a series that has no other way to its repeated factors, if each factor is proved to lie over the ring.
    pub(crate) fn powers_over_ring(&self) -> Result<Option<Powers<R>>> {
        let Some(powers) = self
            .erased()
            .written_powers()
            .filter(|_| self.size().is_none() && !self.shape().truncated)
        else {
            return Ok(None);
        };
        let powers: Powers<R> =
            powers.into_iter().map(|(part, exponent)| (part.typed(), exponent)).collect();
        for (part, _) in &powers {
            let is_proved = match part.size() {
                Some(_) => part.lowest_terms().map(|fraction| fraction.is_some()),
                None => part.doubt_of_ring().map(|doubt| doubt.is_none()),
            };
            if unless_stopped(is_proved)? != Some(true) {
                return Ok(None);
            }
        }
        Ok((!self.erased().is_seen_algebraic()?).then_some(powers))
    }
}
