//! Equations whose unknowns have poles or fractional exponents, as equations for the power series that those store.

use super::constructions::Callback;
use super::equations::Unknown;
use super::value::{Algebra, Value};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::ring::Ring;
use crate::engine::relation::unless_stopped;
use crate::engine::series::{PuiseuxSeries, Series, captured_shape};
use crate::error::{ErrorKind, Result};
use crate::text::resolve::term::Sort;
use num_rational::Ratio;
use std::sync::Arc;

/// A power series must solve the equations for so many terms, or one with fractional exponents is sought.
const PROBED_TERMS: usize = 16;

/// The forms of the equations, whether they have a high derivative, and their sort.
type System<'a> = (&'a [Unknown], bool, Sort);
type Layouts = Vec<PuiseuxSeries<Dynamic>>;

impl Algebra {
    /// The start of each unknown, with the common denominator of their exponents; and whether one has a pole.
    fn starts(&self, forms: &[Unknown], initial: &[Value]) -> Result<(Layouts, u32, bool)> {
        let (mut given, mut starts) = (initial.iter().cloned(), Vec::new());
        let unknown = || Series::from_integers(self.ring.clone(), [0]).big_o(0).into();
        for form in forms {
            let own = form.has_initial_terms.then(|| given.next()).flatten();
            starts.push(
                own.map_or_else(|| Ok(unknown()), |terms| self.lazy(terms).map(|f| f.series))?,
            );
        }
        let e = starts.iter().try_fold(1, |e, start| start.uniformised(e).map(|(_, e)| e))?;
        let has_pole = starts.iter().any(|start| pole(start).is_some());
        Ok((starts, e, has_pole))
    }

    /// The starts in the steps that they and the equations need; `None` if all unknowns are power series. A recursion
    /// without initial terms has the pole that its side has at 0.
    fn layouts(
        &self,
        forms: &[Unknown],
        initial: &[Value],
        sides: &Callback<Value>,
    ) -> Result<Option<Layouts>> {
        let (mut starts, mut e, mut has_pole) = self.starts(forms, initial)?;
        let trial = |unknowns| unless_stopped(sides(0, unknowns)).map(Option::unwrap_or_default);
        for side in trial(starts.iter().map(|start| self.opaque(start.clone())).collect())? {
            e = self.lazy(side)?.series.uniformised(e)?.1;
        }
        if forms.iter().all(|form| form.is_explicit() && !form.has_initial_terms) {
            for (start, side) in
                starts.iter_mut().zip(trial(vec![self.constant(self.ring.zero()); forms.len()])?)
            {
                if let Some(lowest) = pole(&self.lazy(side)?.series) {
                    (*start, has_pole) =
                        (PuiseuxSeries::new(start.series().clone(), lowest, 1), true);
                }
            }
        }
        (has_pole || e > 1)
            .then(|| starts.iter().map(|start| start.as_start(e)).collect())
            .transpose()
    }

    fn solve_stored(
        &self,
        (forms, has_high_derivative, sort): System<'_>,
        layouts: Layouts,
        sides: &Callback<Value>,
    ) -> Result<Vec<Value>> {
        let stored =
            |form: &Unknown| Unknown { order: form.order.filter(|&order| order == 0), ..*form };
        let given = forms.iter().zip(&layouts).filter(|(form, _)| form.has_initial_terms);
        let initial = given.map(|(_, start)| self.opaque(start.series().clone())).collect();
        let (algebra, own, all, sides) =
            (self.clone(), forms.to_vec(), layouts.clone(), Arc::clone(sides));
        let in_root = move |_, unknowns: Vec<Value>| {
            let unknowns = algebra.laid_out(unknowns, &all)?;
            let side = |(place, side): (usize, Value)| {
                let residual = match own.get(place).and_then(|form| form.order) {
                    Some(0) => {
                        return Ok(
                            algebra.opaque(algebra.lazy(side)?.series.stored_as(&all[place]))
                        );
                    }
                    Some(order) => {
                        let left = (0..order)
                            .try_fold(unknowns[place].clone(), |f, _| algebra.derivative(f))?;
                        algebra.add(left, algebra.negate(side))?
                    }
                    None => side,
                };
                Ok(algebra
                    .opaque(algebra.lazy(residual)?.series.uniformised(all[0].ramification())?.0))
            };
            sides(0, unknowns.clone())?.into_iter().enumerate().map(side).collect()
        };
        let forms = Vec::from_iter(forms.iter().map(stored));
        let solutions = self
            .solve(&forms, has_high_derivative, sort, initial, Arc::new(in_root))
            .map_err(|fault| layouts[0].explaining(fault))?;
        let explained = |(f, layout): (Value, &PuiseuxSeries<Dynamic>)| {
            Ok(self
                .opaque(layout.with(layout.with_true_exponents(&self.lazy(f)?.series.to_series()))))
        };
        solutions.into_iter().zip(&layouts).map(explained).collect()
    }

    fn laid_out(&self, stored: Vec<Value>, layouts: &Layouts) -> Result<Vec<Value>> {
        let whole = |(f, layout): (Value, &PuiseuxSeries<Dynamic>)| {
            Ok(self.opaque(layout.with(self.lazy(f)?.series.to_series())))
        };
        stored.into_iter().zip(layouts).map(whole).collect()
    }

    /// As [`Algebra::solve`], for unknowns with any exponents. Unless the initial terms show such exponents, a power series
    /// is sought first.
    pub fn solve_anywhere(
        &self,
        system: System<'_>,
        may_have_roots: bool,
        initial: Vec<Value>,
        sides: Callback<Value>,
    ) -> Result<Vec<Value>> {
        let (forms, has_high_derivative, sort) = system;
        let may_be_singular = sort.varies && self.readable.forms().is_none();
        let (_, e, has_pole) = self.starts(forms, if may_be_singular { &initial } else { &[] })?;
        if (e > 1 || has_pole)
            && let Some(layouts) = self.layouts(forms, &initial, &sides)?
        {
            return self.solve_stored(system, layouts, &sides);
        }
        let whole =
            self.solve(forms, has_high_derivative, sort, initial.clone(), Arc::clone(&sides));
        if !may_be_singular || captured_shape().is_open() {
            return whole;
        }
        let fails = |count: usize| {
            let probe = |f: &Value| self.lazy(f.clone())?.series.series().force(count);
            let outcome =
                whole.as_ref().map_err(Clone::clone).and_then(|all| all.iter().try_for_each(probe));
            outcome.is_err_and(|fault| {
                matches!(fault.kind(), ErrorKind::Domain | ErrorKind::NotDivisible)
            })
        };
        match (may_have_roots || fails(1)).then(|| self.layouts(forms, &initial, &sides)) {
            Some(Ok(Some(layouts))) if fails(PROBED_TERMS) => {
                let starts = |f: &Value| self.lazy(f.clone())?.series.series().force(1);
                let stored = self.solve_stored(system, layouts, &sides);
                stored.and_then(|all| all.iter().try_for_each(starts).map(|()| all)).or(whole)
            }
            _ => whole,
        }
    }
}

/// The lowest exponent, if it is seen to be negative.
fn pole(f: &PuiseuxSeries<Dynamic>) -> Option<Ratio<i64>> {
    let is_negative = |f: &PuiseuxSeries<Dynamic>| f.offset() < 0.into();
    is_negative(f).then(|| f.as_start(1).ok())?.filter(is_negative).map(|f| f.offset())
}
