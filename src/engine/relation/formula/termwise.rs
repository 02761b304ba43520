//! The values of series that are made term by term from others, by way of their recurrences.

use super::ratio::Ratio;
use super::span::Span;
use super::value::Value;
use super::walk::Walk;
use crate::algebra::dynamic::Dynamic;
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::engine::relation::allowance::{Allowance, unknown};
use crate::engine::relation::arithmetic::Arithmetic;
use crate::engine::relation::minimal::branch_length;
use crate::engine::relation::recurrence::{Recurrence, falling, moved};
use crate::engine::relation::{Describer, derive};
use crate::engine::series::{DynSeries, Origin, Series};
use crate::error::Result;
use num_traits::Zero;

/// The highest order of a recurrence that is transformed.
const HIGHEST_ORDER: usize = 128;

/// The terms a(n), a(n + 1), ... in terms of the first few, which are symbols from `first` on.
struct Shifts<'a> {
    recurrence: &'a Recurrence<Dynamic>,
    first: usize,
    terms: Vec<Value>,
}

impl Shifts<'_> {
    fn next(&mut self, arithmetic: &Arithmetic<'_, Dynamic>) -> Result<&Value> {
        let (k, coefficients) = (self.terms.len(), self.recurrence.coefficients());
        let mut term = if k < self.recurrence.order() {
            arithmetic.symbol(self.first + k)
        } else {
            arithmetic.constant(0)
        };
        for i in (1..coefficients.len()).filter(|_| k >= self.recurrence.order()) {
            let ratio = arithmetic
                .fraction(-moved(&coefficients[i], k as i64), moved(&coefficients[0], k as i64))?;
            term = arithmetic.sum(&term, &arithmetic.free_product(&ratio, &self.terms[k - i])?)?;
        }
        self.terms.push(term);
        Ok(&self.terms[k])
    }
}

/// The recurrence of the products of the terms. It holds once neither leading coefficient has a root.
fn hadamard(
    arithmetic: &Arithmetic<'_, Dynamic>,
    both: &[Recurrence<Dynamic>; 2],
) -> Result<Recurrence<Dynamic>> {
    let start = both[0].determining_terms()?.max(both[1].determining_terms()?);
    let [mut a, mut b] = [(&both[0], 0), (&both[1], both[0].order())]
        .map(|(recurrence, first)| Shifts { recurrence, first, terms: Vec::new() });
    let mut span = Span::new();
    loop {
        if let Some(weights) = span
            .add(arithmetic, &arithmetic.free_product(a.next(arithmetic)?, b.next(arithmetic)?)?)?
        {
            let order = weights.len() - 1;
            return Recurrence::new(
                weights.iter().rev().map(|c| moved(c, -(order as i64))).collect(),
                start + order,
            );
        }
        Allowance::cap(a.terms.len(), HIGHEST_ORDER)?;
    }
}

/// The recurrence of the terms times n!, or over it.
fn with_factorials(recurrence: &Recurrence<Dynamic>, divides: bool) -> Result<Recurrence<Dynamic>> {
    let order = recurrence.order();
    let twisted = |(i, c): (usize, &Poly<Dynamic>)| match divides {
        true => c * falling(c.ring(), -(i as i64), order - i),
        false => c * falling(c.ring(), 0, i),
    };
    Recurrence::new(
        recurrence.coefficients().iter().enumerate().map(twisted).collect(),
        recurrence.start().max(order),
    )
}

/// Every e-th entry, if the others are zero.
fn thinned<T: Clone>(all: &[T], e: usize, is_zero: impl Fn(&T) -> bool) -> Option<Vec<T>> {
    all.iter()
        .enumerate()
        .all(|(n, a)| n % e == 0 || is_zero(a))
        .then(|| all.iter().step_by(e).cloned().collect())
}

impl Walk<'_> {
    fn recurrence(&self, of: &DynSeries) -> Result<Recurrence<Dynamic>> {
        let recurrence = derive::recurrence(of, self.tower.allowance)?;
        Allowance::cap(recurrence.order(), HIGHEST_ORDER).map(|()| recurrence)
    }

    pub fn other(&mut self, origin: &Origin, f: &DynSeries) -> Result<Ratio> {
        let (allowance, mut right) = (self.tower.allowance, None);
        let recurrence = match origin {
            Origin::Same(a) => return Ok(self.value(a)),
            Origin::Vanishing(a) if self.tower.is_zero(&self.value(a).above)? => {
                return Ok(self.tower.int(0).into());
            }
            Origin::Vanishing(_) => return Err(unknown("two forms of it differ")),
            Origin::Rational(original) => return self.image(original, f),
            Origin::Deflation(a, e, _) => return self.deflation(a, *e, f),
            Origin::Recurrence(recurrence, series, _) => {
                right = series
                    .as_ref()
                    .map(|a| Ok((a, self.tower.holonomic(&self.value(a))?)))
                    .transpose()?;
                recurrence.clone()
            }
            Origin::Factorials { of, divides } => {
                with_factorials(&self.recurrence(of)?, *divides)?.reduced(allowance)?
            }
            Origin::Hadamard(a, b) if f.ring().characteristic().is_zero() => {
                hadamard(&self.tower, &[self.recurrence(a)?, self.recurrence(b)?])?
            }
            _ => return Err(unknown("a part of it is known only by its terms")),
        };
        self.tower.solution_of_recurrence(&recurrence, right, f)
    }

    /// The equations of a series over Q have integer coefficients, and hold for its image in any ring.
    fn image(&mut self, original: &Series<crate::Rationals>, f: &DynSeries) -> Result<Ratio> {
        let (allowance, x) = (self.tower.allowance, self.power_of_x(1)?);
        if let Some(polynomial) = Describer.annihilator(original, allowance)? {
            return self.root_at(
                &crate::engine::relation::integer_images(f.ring(), &polynomial.rows),
                &x,
                f,
            );
        }
        let equation = Describer.differential_equation(original, allowance)?.over(f.ring());
        self.solution_at(&equation, &x, &|order| (0..order).fold(f.clone(), |g, _| g.derivative()))
    }

    /// A series in x^e, as one in x. That it has no other terms is proved from an equation in x^e, and from the
    /// terms that fix its solution.
    fn deflation(&mut self, whole: &DynSeries, e: usize, f: &DynSeries) -> Result<Ratio> {
        let thin = |g: &Poly<Dynamic>| {
            thinned(g.coefficients(), e, |c| g.ring().is_zero(c)).map(|terms| g.with(terms))
        };
        let doubt = || unknown("its exponents are not seen to be whole");
        if let Some(polynomial) = derive::annihilator(whole, self.tower.allowance)? {
            let rows: Vec<_> =
                polynomial.rows.iter().map(thin).collect::<Option<_>>().ok_or_else(doubt)?;
            thin(&self.tower.terms(whole, branch_length(&self.tower, &polynomial.rows, whole)?)?)
                .ok_or_else(doubt)?;
            return self.root_at(&rows, &self.power_of_x(1)?, f);
        }
        let recurrence = derive::recurrence(whole, self.tower.allowance)?;
        let coefficients =
            thinned(recurrence.coefficients(), e, Poly::is_zero).ok_or_else(doubt)?;
        thin(&self.tower.terms(whole, recurrence.determining_terms()?)?).ok_or_else(doubt)?;
        let stretched = self.tower.int(e as i64).shift(1);
        let coefficients = coefficients.iter().map(|c| c.compose(&stretched)).collect();
        self.tower.solution_of_recurrence(
            &Recurrence::new(coefficients, recurrence.start().div_ceil(e))?,
            None,
            f,
        )
    }
}
