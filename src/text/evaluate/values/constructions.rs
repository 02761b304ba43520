//! Series that are limits: infinite sums and products, continued fractions, and solutions of equations.
//!
//! They evaluate parts of the text as their terms are needed, through a callback.

use super::equations::Unknown;
use super::residues::Residues;
use super::value::{Algebra, Lazy, Value};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::ring::Ring;
use crate::budget;
use crate::engine::lazy::{Step, Trust};
use crate::engine::series::{
    Laurent, Origin, PuiseuxSeries, Series, Shape, Source, Terms, captured_shape,
};
use crate::engine::series::{Manner, Stream};
use crate::error::{Result, bail, error};
use crate::text::resolve::term::Sort;
use crate::text::sums::Growth;
use crate::text::sums::index_formula::Number;
use crate::text::sums::index_formula::Weights;
use crate::text::syntax::function::Fold;
use num_rational::BigRational;
use num_traits::{One, Signed};
use std::collections::BTreeMap;
use std::sync::Arc;

/// What the exponent of one term costs of the budget.
const COST_OF_INDEX: usize = 16;
/// Beyond what the formula shows, the denominators of the exponents in a sum are taken from so many terms, if their
/// orders are below this.
const SAMPLED_TERMS: usize = 4;
const SAMPLED_ORDER: usize = 256;
/// Those in a continued fraction are taken from the convergent of this depth.
const SAMPLED_LEVELS: usize = 2;

/// What a [`Construction`] calls, now and later, with a number and some values.
pub type Callback<V> = Arc<dyn Fn(usize, Vec<V>) -> Result<Vec<V>> + Send + Sync>;

/// A series that is no function of finitely many values: it is given by equations, by its terms or by its convergents.
pub enum Construction {
    /// The solution of a system. The operands are the initial terms, and the callback gives the sides from the unknowns.
    /// If it `looks_inside`, it substitutes or differentiates its unknowns in a parameter or in one of several variables.
    Equations {
        unknowns: Vec<Unknown>,
        has_high_derivative: bool,
        may_have_roots: bool,
        looks_inside: bool,
    },
    /// A sum or product. The callback gives term k, or nothing after the last. The operands have the denominators of its exponents.
    Infinite(Fold, Growth),
    /// The limit of a sequence, each step of which gains so much in order. The callback gives the member of a number, or
    /// its numerator and denominator. It is given the constant 1. The operands are as for a sum.
    Convergents(Growth),
    /// The power series that the callback gives, when a term is first needed.
    Deferred,
    /// The first operand, which is a limit. If that `is_known`, its terms are polynomials over Z in the other operands.
    Combination { is_known: bool },
    /// The first operand, which is a limit that the second is a formula for.
    ClosedForm,
    /// The first operand, which rests on all that the others trust, and on this sentence.
    Trusting(Option<&'static str>),
    /// The numerator and the denominator of the operand; nothing, unless it is a short formula that divides.
    Fraction,
    /// The Dirichlet product of the weights with the operand. This and the next give nothing if an exponent is not whole.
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
    /// The exponents and indices of the terms below x^end that are not yet taken, and the state after them.
    fn below(
        &self,
        end: usize,
        limits: &crate::text::Limits,
        take: &mut dyn FnMut(usize, i64) -> Result<()>,
    ) -> Result<(i64, BTreeMap<usize, Vec<i64>>)> {
        let Weights { exponent, range: (first, last), growth, .. } = &self.weights;
        let stop = first
            .saturating_add_unsigned(growth.count_below(end))
            .min(last.saturating_add(1))
            .max(self.next);
        limits.admit_range(((stop - self.next) / end as i64) as f64)?;
        let mut later = self.later.clone();
        let due = later.split_off(&end);
        for (a, indices) in std::mem::replace(&mut later, due) {
            indices.into_iter().try_for_each(|k| take(a, k))?;
        }
        for k in self.next..stop {
            budget::spend(COST_OF_INDEX);
            match exponent.at(k, limits)? {
                Number::Small(a @ 1.., 1) if (a as u64) < end as u64 => take(a as usize, k)?,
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

impl Algebra {
    /// The results of a construction. There is one, or one for each unknown, or none if it does not apply.
    pub fn construct(
        &self,
        operation: &Construction,
        sort: Sort,
        operands: Vec<Value>,
        callback: Callback<Value>,
    ) -> Result<Vec<Value>> {
        let is_recursion = matches!(operation, Construction::Equations { unknowns, .. } if unknowns.iter().all(Unknown::is_explicit));
        if !is_recursion {
            self.note_denominators();
        }
        Ok(match operation {
            Construction::Equations { unknowns, looks_inside: true, .. } => {
                return self.solve_inside(unknowns, operands, &callback);
            }
            Construction::Equations { unknowns, .. } if self.ring.logarithm().is_some() => {
                if !is_recursion {
                    bail!(
                        Domain,
                        "an equation with logarithms is solved only as a recursion; see the command solutions"
                    );
                }
                return self.solve_inside(unknowns, operands, &callback);
            }
            Construction::Equations { unknowns, has_high_derivative, may_have_roots, .. } => {
                let system = (&unknowns[..], *has_high_derivative, sort);
                return self.solve_anywhere(system, *may_have_roots, operands, callback);
            }
            Construction::Infinite(fold, growth) => {
                vec![self.infinite(*fold, growth, operands, callback)?]
            }
            Construction::Convergents(gain) => vec![self.limit(gain, operands, callback)?],
            Construction::Deferred => vec![self.deferred(callback)],
            Construction::Combination { is_known } => vec![self.combination(*is_known, operands)?],
            Construction::ClosedForm => vec![self.with_closed_form(operands)?],
            Construction::Trusting(sentence) => vec![self.trusting(*sentence, operands)],
            Construction::Fraction => self.fraction(&operands[0]).into_iter().flatten().collect(),
            Construction::Multiples(weights) => {
                self.whole(operands)?.map(|g| self.multiples(weights, &g[0])).into_iter().collect()
            }
            Construction::EulerProduct(weights) => self
                .whole(operands)?
                .map(|bases| self.euler_product(weights, &bases))
                .into_iter()
                .collect(),
        })
    }

    /// The values as power series, if none has a fractional exponent.
    fn whole(&self, values: Vec<Value>) -> Result<Option<Vec<Series<Dynamic>>>> {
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

    fn fraction(&self, value: &Value) -> Option<[Value; 2]> {
        let Value::Lazy(Lazy { series: f, size, .. }) = value else { return None };
        let [above, below] = f.series().short_fraction()?;
        let below = PuiseuxSeries::new(below, 0.into(), f.ramification());
        Some([f.with(above), below].map(|part| Value::Lazy(Lazy::new(part, *size))))
    }

    /// A term as a power series in x^(1/e).
    fn in_root(&self, value: Value, e: u32) -> Result<Series<Dynamic>> {
        let (f, own): (Laurent<Dynamic>, u32) = self.lazy(value)?.series.uniformised(e)?;
        Ok(if own == e {
            f.to_series()
        } else {
            PuiseuxSeries::new(f.to_series(), 0.into(), own / e).to_series()
        })
    }

    /// The common denominator of the exponents in these values.
    fn ramification(&self, values: Vec<Value>) -> Result<u32> {
        values.into_iter().try_fold(1, |e, value| match value {
            Value::Lazy(f) if !f.series.is_whole() => Ok(f.series.uniformised(e)?.1),
            _ => Ok(e),
        })
    }

    fn infinite(
        &self,
        fold: Fold,
        growth: &Growth,
        operands: Vec<Value>,
        term: Callback<Value>,
    ) -> Result<Value> {
        let mut e = self.ramification(operands)?;
        for k in (0..SAMPLED_TERMS).filter(|&k| growth.order(k, 1) < SAMPLED_ORDER) {
            for value in term(k, Vec::new()).unwrap_or_default() {
                e = self.lazy(value)?.series.uniformised(e)?.1;
            }
        }
        let (algebra, growth) = (self.clone(), growth.clone());
        let order = move |k| growth.order(k, e);
        // A term of a sum, or a factor less 1.
        let part = Arc::new(move |k: usize| {
            let Some(mut value) = term(k, Vec::new())?.pop() else { return Ok(None) };
            if fold == Fold::Product {
                value = algebra.add(value, Value::Number(-BigRational::one()))?;
            }
            algebra.in_root(value, e).map(Some)
        });
        let one = Series::from_integers(self.ring.clone(), [1]);
        let (next, mut partial) = (Arc::clone(&part), one.clone());
        let build = move |k: usize| {
            Ok(next(k)?.map(|f| if fold == Fold::Sum { f } else { partial.gain_factor(&f) }))
        };
        let terms = Terms { first: 0, order: Box::new(order.clone()), term: Box::new(build) };
        let sum = Series::sum_of(self.ring.clone(), captured_shape(), terms);
        let written_out = move |count: usize| {
            let (mut summands, mut product, mut least) = (Vec::new(), one.clone(), 0);
            for k in 0.. {
                budget::poll()?;
                least = order(k).max(least);
                let Some(f) = (least < count).then(|| part(k)).transpose()?.flatten() else {
                    break;
                };
                match fold {
                    Fold::Sum => summands.push((least, f)),
                    Fold::Product => drop(product.gain_factor(&f)),
                }
            }
            Ok(if fold == Fold::Sum { summands } else { vec![(0, product)] })
        };
        let value = if fold == Fold::Sum { sum } else { 1 + sum };
        Ok(self.opaque(PuiseuxSeries::new(value.approximated_by(written_out), 0.into(), e)))
    }

    fn limit(&self, gain: &Growth, operands: Vec<Value>, member: Callback<Value>) -> Result<Value> {
        let one = Series::from_integers(self.ring.clone(), [1]);
        // It is not known to be rational, so that no level is written out as a fraction.
        let one = self.opaque(one.termwise(
            self.ring.clone(),
            Shape::OPAQUE,
            Source::Later(0),
            |_, c| Ok(c),
        ));
        let mut e = self.ramification(operands)?;
        for value in member(SAMPLED_LEVELS, vec![one.clone()]).unwrap_or_default() {
            e = self.lazy(value)?.series.uniformised(e)?.1;
        }
        let (algebra, gain) = (self.clone(), gain.clone());
        let with_terms = move |terms: usize| {
            let (order, most) = (BigRational::new(terms.into(), e.into()), algebra.limits.range);
            let count = gain.count_for_total(&order, most).unwrap_or(u64::MAX);
            algebra.limits.admit_range(count as f64)?;
            let mut parts = member(count as usize, vec![one.clone()])?;
            let mut value = algebra.lazy(parts.remove(0))?.series;
            if let Some(denominator) = parts.pop() {
                value = value.divide(&algebra.lazy(denominator)?.series)?;
            }
            algebra.in_root(algebra.opaque(value), e)
        };
        Ok(self.opaque(PuiseuxSeries::new(self.limit_of(with_terms), 0.into(), e)))
    }

    /// The limit of the series that are proved to have so many terms right.
    fn limit_of(
        &self,
        with_terms: impl Fn(usize) -> Result<Series<Dynamic>> + Clone + Send + Sync + 'static,
    ) -> Series<Dynamic> {
        Series::limit_of(self.ring.clone(), Box::new(with_terms.clone()))
            .approximated_by(move |count| Ok(vec![(0, with_terms(count)?)]))
    }

    fn deferred(&self, value: Callback<Value>) -> Value {
        let (algebra, trust) = (self.clone(), Trust::pending());
        let found = trust.clone();
        let whole = move |_| {
            let series = algebra.in_root(value(0, Vec::new())?.remove(0), 1)?;
            found.fill(series.trust().clone());
            Ok(series)
        };
        self.opaque(self.limit_of(whole).trusting(&trust))
    }

    fn combination(&self, is_known: bool, mut operands: Vec<Value>) -> Result<Value> {
        let mut value = self.lazy(operands.remove(0))?;
        let stored = |part: Value| {
            let part = self.lazy(part).ok()?.series;
            part.is_whole().then(|| part.series().clone())
        };
        let parts = operands.into_iter().map(stored).collect::<Option<_>>().filter(|_| is_known);
        // The solver follows the operations of what it makes from truncated unknowns.
        if !value.series.series().shape().truncated {
            value.series = value
                .series
                .with(value.series.series().clone().known_as(Origin::Combination(parts)));
        }
        Ok(Value::Lazy(value))
    }

    fn with_closed_form(&self, mut operands: Vec<Value>) -> Result<Value> {
        let mut value = self.lazy(operands.remove(0))?;
        let (sum, e) = (value.series.series(), value.series.ramification());
        if let Some(Origin::Combination(parts)) = sum.origin()
            && value.series.offset() == 0.into()
        {
            let origin = Origin::ClosedForm(self.in_root(operands.remove(0), e)?, parts.clone());
            value.series = value.series.with(sum.clone().known_as(origin));
        }
        Ok(Value::Lazy(value))
    }

    fn trusting(&self, sentence: Option<&str>, mut operands: Vec<Value>) -> Value {
        let mut value = operands.remove(0);
        let of_part = |part: &Value| {
            if let Value::Lazy(part) = part {
                part.series.series().trust().clone()
            } else {
                Trust::NONE
            }
        };
        let trust = operands
            .iter()
            .fold(sentence.map_or(Trust::NONE, Trust::of), |all, part| all.and(&of_part(part)));
        if let Value::Lazy(lazy) = &mut value {
            lazy.series = lazy.series.with(lazy.series.series().clone().trusting(&trust));
        }
        value
    }

    /// The sum of c(k) x^a(k).
    fn weights(&self, weights: &Weights) -> Series<Dynamic> {
        let (algebra, mut pending) = (
            self.clone(),
            Pending { weights: weights.clone(), next: weights.range.0, later: BTreeMap::new() },
        );
        let (mut residues, coefficient) = (Residues::new(self), weights.coefficient.clone());
        let generator = move |own: &Stream, target: usize, _: &mut _| {
            let (ring, start) = (&algebra.ring, own.len());
            let mut terms = vec![ring.zero(); target - start];
            let mut take = |a: usize, k: i64| {
                let c = residues.of(&coefficient, k)?;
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

    fn multiples(&self, weights: &Weights, g: &Series<Dynamic>) -> Value {
        let (w, is_plain) = (
            self.weights(weights),
            g.shape().order == 1 && g.single_term().is_some_and(|c| self.ring.is_one(&c)),
        );
        self.opaque(if is_plain { w } else { w.dirichlet_product(g) })
    }

    fn euler_product(&self, weights: &[Weights], bases: &[Series<Dynamic>]) -> Value {
        let factors =
            weights.iter().map(|weights| self.weights(weights)).zip(bases.iter().cloned());
        self.opaque(Series::euler_product(&self.ring, &Vec::from_iter(factors)))
    }
}
