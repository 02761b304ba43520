//! Operations that evaluate parts of the text as their terms are needed.

use super::Readable;
use super::estimate::Growth;
use super::evaluate::Callback;
use super::function::Fold;
use super::multiples::Weights;
use super::scalar::Number;
use super::value::{Algebra, Value};
use crate::budget;
use crate::error::{Result, bail, error};
use crate::lazy::{Manner, Step, Stream};
use crate::ring::is_regular;
use crate::series::{Laurent, PuiseuxSeries, Series, Shape, Terms, captured_shape, trial_tails};
use num_traits::{One, Signed};
use std::collections::BTreeMap;

/// The denominators of the exponents in a sum are taken from so many terms, if their orders are below this.
const SAMPLED_TERMS: usize = 4;
const SAMPLED_ORDER: usize = 256;

pub enum Higher {
    /// For each unknown, which derivative its equation gives if any, and whether an operand gives its first
    /// terms. The callback gives the sides from the unknowns.
    Equations(Vec<(Option<usize>, bool)>),
    /// The callback gives term k, or nothing after the last.
    Endless(Fold, Growth),
    /// The callback gives the value at a depth from a tail. Each level may be a linear fractional function of the next.
    Unrolled { is_linear: bool },
    /// Their Dirichlet product with the operand. This and the next give nothing if an exponent is not whole.
    Multiples(Weights),
    /// The series whose logarithmic derivative is the sum of their Dirichlet products with those of the operands.
    EulerProduct(Vec<Weights>),
}

/// The terms c(k) x^a(k) that are not yet in the series.
struct Pending {
    weights: Weights,
    next: i64,
    /// The indices by their exponents, for those past the terms asked for.
    later: BTreeMap<usize, Vec<i64>>,
}

impl Pending {
    /// The exponents and coefficients of the terms below x^end that are not yet taken, and the state after them.
    fn below(
        &self,
        end: usize,
        limits: &super::Limits,
        take: &mut dyn FnMut(usize, Number) -> Result<()>,
    ) -> Result<(i64, BTreeMap<usize, Vec<i64>>)> {
        let Weights { exponent, coefficient, range: (first, last), growth } = &self.weights;
        let stop = first
            .saturating_add_unsigned(growth.count_below(end))
            .min(last.saturating_add(1))
            .max(self.next);
        limits.admit_range(((stop - self.next) / end as i64) as f64)?;
        let mut later = self.later.clone();
        let due = later.split_off(&end);
        for (a, indices) in std::mem::replace(&mut later, due) {
            indices.into_iter().try_for_each(|k| take(a, coefficient.at(k, limits)?))?;
        }
        for k in self.next..stop {
            budget::spend(16);
            match exponent.at(k, limits)? {
                Number::Small(a @ 1.., 1) if (a as u64) < end as u64 => {
                    take(a as usize, coefficient.at(k, limits)?)?
                }
                Number::Small(a @ 1.., 1) => {
                    later.entry(usize::try_from(a).unwrap_or(usize::MAX)).or_default().push(k)
                }
                Number::Large(a) if a.is_integer() && a.is_positive() => {}
                _ => bail!(
                    Domain,
                    "the exponent at the index {k} is not a positive integer, as the first ones are"
                ),
            }
        }
        Ok((stop, later))
    }
}

impl<R: Readable> Algebra<R> {
    /// The values as power series, if none has a fractional exponent.
    pub fn whole(&self, values: Vec<Value<R>>) -> Result<Option<Vec<Series<R>>>> {
        let mut all = Vec::new();
        for value in values {
            let f = self.lazy(value)?.series;
            if !f.is_whole() {
                return Ok(None);
            }
            all.push(f.to_series());
        }
        Ok(Some(all))
    }

    /// A term as a power series in x^(1/e).
    fn in_root(&self, value: Value<R>, e: u32) -> Result<Series<R>> {
        let (f, own): (Laurent<R>, u32) = self.lazy(value)?.series.uniformised(e)?;
        Ok(if own == e {
            f.to_series()
        } else {
            PuiseuxSeries::new(f.to_series(), 0.into(), own / e).to_series()
        })
    }

    pub fn endless(
        &self,
        fold: Fold,
        growth: &Growth,
        term: Callback<Value<R>>,
    ) -> Result<Value<R>> {
        let mut e = 1u32;
        for k in (0..SAMPLED_TERMS).filter(|&k| growth.order(k, 1) < SAMPLED_ORDER) {
            for value in term(k, Vec::new()).unwrap_or_default() {
                e = self.lazy(value)?.series.uniformised(e)?.1;
            }
        }
        let (algebra, growth, mut partial) =
            (self.clone(), growth.clone(), Series::from_integers(self.ring.clone(), [1]));
        let build = move |k: usize| {
            let Some(value) = term(k, Vec::new())?.pop() else { return Ok(None) };
            if fold == Fold::Sum {
                return algebra.in_root(value, e).map(Some);
            }
            let excess = algebra.add(value, Value::Number(-num_rational::BigRational::one()))?;
            let change = &partial * algebra.in_root(excess, e)?;
            partial = &partial + &change;
            Ok(Some(change))
        };
        let terms =
            Terms { first: 0, order: Box::new(move |k| growth.order(k, e)), term: Box::new(build) };
        let sum = Series::sum_of(self.ring.clone(), captured_shape(), terms);
        Ok(self.opaque(PuiseuxSeries::new(
            if fold == Fold::Sum { sum } else { 1 + sum },
            0.into(),
            e,
        )))
    }

    pub fn unrolled(&self, is_linear: bool, value: Callback<Value<R>>) -> Value<R> {
        let (algebra, one) = (self.clone(), Series::from_integers(self.ring.clone(), [1]));
        let unroll = move |depth: usize| {
            algebra.limits.admit_range(depth as f64)?;
            // A tail is not known to be rational, so that no level is written out as a fraction.
            let constant = |n: i64| {
                one.int(n).termwise(
                    one.ring().clone(),
                    Shape::OPAQUE,
                    crate::series::Source::Later(0),
                    |_, c| Ok(c),
                )
            };
            let is_fit = |tails: &[i64; 2]| {
                tails.iter().all(|&n| is_regular(one.ring(), &one.ring().int(n)))
            };
            let trial = (0..8).map(|step| trial_tails(depth).map(|n| n + step)).find(is_fit);
            let tails = match trial {
                _ if !is_linear => vec![one.big_o(0)],
                Some(trial) => trial.map(constant).into(),
                None => bail!(
                    NotDivisible,
                    "{} has too few units to try as tails of a continued fraction",
                    one.ring().name()
                ),
            };
            let mut values = Vec::new();
            for tail in tails {
                let value = value(depth, vec![algebra.opaque(tail)])?.remove(0);
                values.push(algebra.lazy(value)?.series.to_series());
            }
            Ok(values)
        };
        self.opaque(Series::unrolled(self.ring.clone(), captured_shape(), Box::new(unroll)))
    }

    /// The sum of c(k) x^a(k).
    fn weights(&self, weights: &Weights) -> Series<R> {
        let (algebra, mut pending) = (
            self.clone(),
            Pending { weights: weights.clone(), next: weights.range.0, later: BTreeMap::new() },
        );
        let generator = move |own: &Stream<R::Element>, target: usize, _: &mut _| {
            let (ring, start) = (&algebra.ring, own.len());
            let mut terms = vec![ring.zero(); target - start];
            let mut take = |a: usize, c: Number| {
                let c = match c {
                    Number::Small(n, 1) => ring.int(n),
                    Number::Small(n, d)
                        if let Some(c) = ring.divide(&ring.int(n), &ring.int(d)) =>
                    {
                        c
                    }
                    c => algebra.rational(&c.rational())?,
                };
                let term =
                    a.checked_sub(start).map(|place| &mut terms[place]).ok_or_else(|| {
                        error!(Domain, "the exponents of a sum fall below their bound")
                    })?;
                *term = if ring.is_zero(term) { c } else { ring.add(term, &c) };
                Ok(())
            };
            (pending.next, pending.later) = pending.below(target, &algebra.limits, &mut take)?;
            own.extend(terms);
            Ok(Step::Done)
        };
        Series::generate_as(
            Manner::afresh(),
            self.ring.clone(),
            Shape { order: 1, ..Shape::OPAQUE },
            generator,
        )
    }

    pub fn multiples(&self, weights: &Weights, g: &Series<R>) -> Value<R> {
        let (w, is_plain) = (
            self.weights(weights),
            g.shape().order == 1 && g.single_term().is_some_and(|c| self.ring.is_one(&c)),
        );
        self.opaque(if is_plain { w } else { w.dirichlet_product(g) })
    }

    pub fn euler_product(&self, weights: &[Weights], bases: &[Series<R>]) -> Value<R> {
        let slope = |(weights, g): (&Weights, &Series<R>)| {
            self.weights(weights).dirichlet_product(&(g.derivative() / g).shift(1))
        };
        let sum =
            weights.iter().zip(bases).map(slope).fold(bases[0].int(0), |sum, next| sum + next);
        self.opaque(sum.by_logarithmic_derivative())
    }
}
