//! Operations in which each coefficient comes from one coefficient of each operand.

use super::{Generator, by, need, not_exact};
use crate::algebra::dynamic::{Combination, Dynamic, Scalar, Source, Termwise};
use crate::algebra::ring::{Ring, try_equal};
use crate::budget;
use crate::engine::lazy::{Frame, Step};
use crate::engine::node::Stream;
use crate::engine::series::{DynSeries, power_text};
use crate::error::{Error, Result, bail, brief, error};
use num_rational::Ratio;

/// So many coefficients are computed between two looks at the budget.
const STRETCH: usize = 256;

/// Coefficient n, from the coefficient of the operand that a [`Source`] names.
pub(crate) type Rule = Box<dyn FnMut(&Dynamic, usize, Scalar) -> Result<Scalar> + Send>;

/// One of the ring's own rules, which runs on blocks.
pub(super) struct Linear {
    pub operand: DynSeries,
    pub source: Source,
    pub rule: Termwise,
}

pub(super) fn linear(operand: &DynSeries, source: Source, rule: Termwise) -> Box<dyn Generator> {
    Box::new(Linear { operand: operand.clone(), source, rule })
}

impl Generator for Linear {
    fn advance(&mut self, own: &Stream, target: usize, _: &mut Frame) -> Result<Step> {
        let Linear { operand, source, rule } = &*self;
        need!(operand, source.extent(target));
        let (blocks, start) = (own.ring.blocks(), own.len());
        if target == start + 1 {
            let term = blocks.termwise(rule, *source, operand.stream().read().from(0), start);
            own.push(term.ok_or_else(|| self.inexact(start))?);
            return Ok(Step::Done);
        }
        let end = target.min(start + STRETCH);
        let terms =
            blocks.termwise_range(rule, *source, operand.stream().read().from(0), start..end);
        own.take_over(start, terms);
        if own.len() < end {
            return Err(self.inexact(own.len()));
        }
        budget::poll().map(|()| Step::Done)
    }
}

impl Linear {
    /// The error for a division that is not exact.
    #[cold]
    fn inexact(&self, n: usize) -> Error {
        let ring = self.operand.ring();
        match (&self.rule, self.source.index(n)) {
            (Termwise::Divide(divisor), Some(index)) => {
                not_exact(ring, n, &self.operand.known(index), divisor)
            }
            _ => error!(
                NotDivisible,
                "the coefficient of x^{n} needs a division by {n}, which is not exact in {}",
                ring.name()
            ),
        }
    }
}

/// The sums, differences or products of the coefficients. A shifted operand is read where it stands.
pub(super) fn combined(how: Combination, a: &DynSeries, b: &DynSeries) -> Box<dyn Generator> {
    let [(a, i), (b, j)] = [a, b].map(|f| (f.unshifted().0.clone(), f.unshifted().1));
    by(move |own, target, _| {
        need!(a, target.saturating_sub(i));
        need!(b, target.saturating_sub(j));
        let (blocks, start) = (own.ring.blocks(), own.len());
        if target == start + 1 {
            own.push(a.stream().read_with(b.stream(), |a, b| {
                blocks.combine(how, [(a.from(0), i), (b.from(0), j)], start)
            }));
            return Ok(Step::Done);
        }
        let range = start..target.min(start + STRETCH);
        let terms = a.stream().read_with(b.stream(), |a, b| {
            blocks.combine_range(how, [(a.from(0), i), (b.from(0), j)], range)
        });
        own.take_over(start, terms);
        budget::poll().map(|()| Step::Done)
    })
}

/// Any rule. It is asked once for each term, and is given the ring of the result.
pub(crate) fn mapped(operand: &DynSeries, source: Source, mut rule: Rule) -> Box<dyn Generator> {
    let operand = operand.clone();
    by(move |own, target, _| {
        need!(operand, source.extent(target));
        let (ring, start) = (&own.ring, own.len());
        for n in start..target.min(start + STRETCH) {
            own.push(
                source
                    .index(n)
                    .map_or_else(|| Ok(ring.zero()), |i| rule(ring, n, operand.known(i)))?,
            );
        }
        if target > start + 1 {
            budget::poll()?;
        }
        Ok(Step::Done)
    })
}

/// See [`Auxiliary::Guard`](crate::engine::node::Auxiliary::Guard).
pub(super) fn guard(
    argument: &DynSeries,
    function: &'static str,
    required: i64,
    value: i64,
) -> Box<dyn Generator> {
    let rule = move |ring: &Dynamic, _, constant| {
        if !try_equal(ring, &constant, &ring.int(required))? {
            let constant = brief(ring.format(&constant));
            bail!(
                Domain,
                "{function} needs a series with constant term {required}, not {constant}"
            );
        }
        Ok(ring.int(value))
    };
    mapped(argument, Source::Later(0), Box::new(rule))
}

/// The series at c x.
pub(super) fn dilation(f: &DynSeries, c: Scalar) -> Box<dyn Generator> {
    let mut power = (0, f.ring().one());
    let rule = move |ring: &Dynamic, n, a| {
        while power.0 < n {
            power = (power.0 + 1, ring.mul(&power.1, &c));
        }
        Ok(ring.mul(&a, &power.1))
    };
    mapped(f, Source::Later(0), Box::new(rule))
}

/// Coefficient n times n!, or over it.
pub(super) fn with_factorials(f: &DynSeries, divides: bool) -> Box<dyn Generator> {
    let mut factorial = (0, f.ring().one());
    let rule = move |ring: &Dynamic, n, a| {
        while factorial.0 < n {
            factorial =
                (factorial.0 + 1, ring.mul(&factorial.1, &ring.int(factorial.0 as i64 + 1)));
        }
        let inexact = || {
            error!(
                NotDivisible,
                "the coefficient of x^{n} cannot be divided by {n}! in {}",
                ring.name()
            )
        };
        if divides {
            ring.divide(&a, &factorial.1).ok_or_else(inexact)
        } else {
            Ok(ring.mul(&a, &factorial.1))
        }
    };
    mapped(f, Source::Later(0), Box::new(rule))
}

/// Every e-th coefficient, where those between must be zero. An error counts exponents from x^shift.
pub(super) fn deflation(f: &DynSeries, e: usize, shift: i64) -> Box<dyn Generator> {
    let f = f.clone();
    by(move |own, target, _| {
        need!(f, (target - 1).saturating_mul(e).saturating_add(1));
        for n in own.len()..target {
            if let Some(stray) = f.first_term_in((n * e + 1).saturating_sub(e)..n * e)? {
                let power =
                    power_text("x", Ratio::new(stray as i128, e as i128) + i128::from(shift));
                bail!(Domain, "the series has a term in {power}, so it has fractional exponents");
            }
            own.push(f.known(n * e));
        }
        Ok(Step::Done)
    })
}
