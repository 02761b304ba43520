//! A circuit while it is written down. Each step has its series over Q, of which only the first terms are read.

use super::circuit::{Kind, Number, Step, Terms};
use super::image::apply;
use crate::algebra::dynamic::{Dynamic, Scalar, Source};
use crate::algebra::ring::{Integers, Rationals, Ring};
use crate::budget;
use crate::engine::node::Shape;
use crate::engine::relation::unless_stopped;
use crate::engine::series::{DynSeries, Series};
use crate::error::{Result, bail};
use num_rational::BigRational;
use num_traits::{One, Zero};

/// A polynomial of up to this length is computed, and given by its terms.
pub const SHORT: usize = 64;
/// The lowest term of a step is sought below this exponent.
const SEARCHED_TERMS: usize = 32;
/// No series is read this far, so it serves as the valuation of zero. A sum of a few does not overflow.
pub const NEVER: usize = usize::MAX >> 4;
const MOST_STEPS: usize = 1 << 22;

#[derive(Default)]
pub struct Draft {
    pub steps: Vec<Step>,
    values: Vec<DynSeries>,
    /// Lower bounds on the valuations.
    pub orders: Vec<usize>,
    /// The steps that stand for a series over Z.
    pub integers: Vec<usize>,
}

/// A series over Z or Q as one over Q.
pub fn over_rationals(f: &DynSeries) -> DynSeries {
    if f.ring().downcast::<Integers>().is_none() {
        return f.clone();
    }
    let shape = Shape { order: f.shape().order, support: f.shape().support, ..Shape::OPAQUE };
    let image = |_, c: Scalar| Ok(BigRational::from_integer(c.take()));
    f.termwise(Rationals, shape, Source::Later(0), image).into_erased()
}

/// A coefficient of a series over Q, without a look at the premises.
pub fn term_of(f: &DynSeries, n: usize) -> Result<BigRational> {
    f.stream().force(n + 1)?;
    Ok(f.known(n).take())
}

pub fn polynomial(terms: Vec<BigRational>) -> DynSeries {
    Series::polynomial(Dynamic::new(&Rationals), Scalar::all(terms))
}

impl Draft {
    pub fn value(&self, step: usize) -> &DynSeries {
        &self.values[step]
    }

    pub fn term(&self, step: usize, n: usize) -> Result<BigRational> {
        if n < self.orders[step] { Ok(Zero::zero()) } else { term_of(&self.values[step], n) }
    }

    /// The terms below an exponent.
    pub fn terms(&self, step: usize, end: usize) -> Result<Terms> {
        let f = &self.values[step];
        f.stream().force(end)?;
        let (mut terms, mut n) = (Vec::new(), f.skip_zeros(0));
        while n < end {
            budget::spend(1);
            terms.push((n, Number(f.known(n).take())));
            n = f.skip_zeros(n + 1);
        }
        Ok(terms)
    }

    /// The power of x that divides a step, by those that divide its operands.
    fn plain_order(&self, Step { kind, operands }: &Step) -> usize {
        let order = |place: usize| self.orders[operands[place]];
        match *kind {
            Kind::Sum | Kind::Difference => order(0).min(order(1)),
            Kind::Product => order(0) + order(1),
            Kind::Negative | Kind::Quotient | Kind::Sine(_) | Kind::Tangent(_) => order(0),
            Kind::Shift(k) => order(0).saturating_add(k),
            Kind::Tail(k) => order(0).saturating_sub(k),
            Kind::Inflation(k) => order(0).saturating_mul(k),
            Kind::Unknown(order) => order,
            _ => 0,
        }
    }

    fn order_of(&self, step: &Step, value: &DynSeries) -> Result<usize> {
        let mut order = self.plain_order(step).max(value.shape().order);
        // A term that cannot be computed may never be needed.
        while order < SEARCHED_TERMS
            && unless_stopped(term_of(value, order))?.is_some_and(|c| c.is_zero())
        {
            order += 1;
        }
        Ok(if value.shape().is_zero_from(order) { NEVER } else { order.min(NEVER) })
    }

    /// Adds a step whose series over Z or Q is at hand.
    pub fn push(&mut self, kind: Kind, operands: &[usize], value: &DynSeries) -> Result<usize> {
        budget::poll()?;
        if self.steps.len() == MOST_STEPS {
            bail!(Limit, "the formula of the series is over the limit of {MOST_STEPS} operations");
        }
        let (step, value) = (Step { kind, operands: operands.to_vec() }, over_rationals(value));
        self.orders.push(self.order_of(&step, &value)?);
        self.steps.push(step);
        self.values.push(value);
        Ok(self.steps.len() - 1)
    }

    /// Gives a step without operands another series.
    pub fn replace(&mut self, step: usize, value: DynSeries) -> Result<()> {
        self.orders[step] = self.order_of(&self.steps[step], &value)?;
        self.values[step] = value;
        Ok(())
    }

    /// A series by its terms, which are read once it is known how many are needed.
    pub fn given(&mut self, value: &DynSeries) -> Result<usize> {
        self.push(Step::ZERO.kind, &[], value)
    }

    pub fn constant(&mut self, c: BigRational) -> Result<usize> {
        self.given(&polynomial(vec![c]))
    }

    fn is_short(&self, step: usize) -> bool {
        self.steps[step].terms().is_some() && self.values[step].shape().support <= SHORT
    }

    fn is_one(&self, step: usize) -> Result<bool> {
        let is_constant = self.is_short(step) && self.values[step].shape().support == 1;
        Ok(is_constant && unless_stopped(self.term(step, 0))?.is_some_and(|c| c.is_one()))
    }

    /// The step for a function of others. It may be one that is there already.
    pub fn apply(&mut self, kind: Kind, operands: &[usize]) -> Result<usize> {
        let (a, b) = (operands[0], operands[operands.len() - 1]);
        let is_zero = |step: usize| self.orders[step] == NEVER && self.is_short(step);
        match (&kind, &self.steps[a].kind) {
            (Kind::Shift(0) | Kind::Tail(0) | Kind::Inflation(1), _) => return Ok(a),
            (Kind::Sum | Kind::Difference, _) if is_zero(b) => return Ok(a),
            (Kind::Sum, _) if is_zero(a) => return Ok(b),
            (Kind::Product | Kind::Shift(_), _) if is_zero(a) => return Ok(a),
            (Kind::Product, _) if is_zero(b) || self.is_one(a)? => return Ok(b),
            (Kind::Product | Kind::Quotient, _) if self.is_one(b)? => return Ok(a),
            (&Kind::Tail(k), &Kind::Shift(j)) => {
                let moved = if j < k { Kind::Tail(k - j) } else { Kind::Shift(j - k) };
                return self.apply(moved, &[self.steps[a].operands[0]]);
            }
            _ => {}
        }
        let value = apply(&kind, &Vec::from_iter(operands.iter().map(|&f| self.values[f].clone())));
        if value.shape().support <= SHORT && operands.iter().all(|&f| self.is_short(f)) {
            return self.given(&value);
        }
        self.push(kind, operands, &value)
    }

    /// The step times c x^k.
    pub fn times(&mut self, step: usize, c: &BigRational, k: usize) -> Result<usize> {
        let constant = self.constant(c.clone())?;
        let product = self.apply(Kind::Product, &[constant, step])?;
        self.apply(Kind::Shift(k), &[product])
    }

    /// The step less c x^k.
    pub fn less(&mut self, step: usize, c: &BigRational, k: usize) -> Result<usize> {
        let constant = self.constant(c.clone())?;
        let term = self.apply(Kind::Shift(k), &[constant])?;
        self.apply(Kind::Difference, &[step, term])
    }

    pub fn sum(&mut self, steps: &[usize]) -> Result<usize> {
        steps[1..].iter().try_fold(steps[0], |sum, &step| self.apply(Kind::Sum, &[sum, step]))
    }

    /// The terms of a step from x^k on.
    pub fn from(&mut self, step: usize, k: usize) -> Result<usize> {
        if self.orders[step] >= k {
            return Ok(step);
        }
        let tail = self.apply(Kind::Tail(k), &[step])?;
        self.apply(Kind::Shift(k), &[tail])
    }

    /// The step over a number that is not zero.
    pub fn over(&mut self, step: usize, c: &BigRational) -> Result<usize> {
        self.times(step, &Rationals.inverse(c).ok_or_else(crate::Error::division_by_zero)?, 0)
    }
}
