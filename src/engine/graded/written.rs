//! What the formula of a series in several variables shows: the factors that it was written with, and the variables in it.

use crate::algebra::dynamic::Scalar;
use crate::algebra::multivariate::Polynomial;
use crate::algebra::ring::Ring;
use crate::budget;
use crate::engine::node::{Operation, Origin};
use crate::engine::series::DynSeries;
use crate::error::{Result, error};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// A formula is followed through at most so many of its parts.
const VISITED_PARTS: usize = 256;

impl DynSeries {
    /// Its lowest form, with the place of that; `None` for zero.
    pub(crate) fn lowest_form(&self) -> Result<Option<(usize, Polynomial)>> {
        self.valuation()?.map(|n| Ok((n, self.forms().settled(&self.form(n)?)?))).transpose()
    }

    /// Series whose product, with these exponents, is this one up to a unit. None is a unit, and none is zero unless this is.
    pub(crate) fn written_factors(&self) -> Result<Vec<(DynSeries, usize)>> {
        self.verify()?;
        let (ring, mut factors) = (self.forms(), Vec::new());
        // A part comes after all that it is a part of, so it is taken apart once. Ties go by the order of meeting.
        let mut places = BTreeMap::new();
        let mut key = |f: &DynSeries| {
            let next = places.len();
            (f.node().height, Reverse(*places.entry(f.address()).or_insert(next)))
        };
        let mut pending = BTreeMap::from([(key(self), (self.clone(), 1usize))]);
        let is_unit = |form: &Polynomial| {
            ring.as_constant(form).is_some_and(|c| ring.base().inverse(&c).is_some())
        };
        while let Some((_, (f, count))) = pending.pop_last() {
            budget::poll()?;
            let parts = match f.formula() {
                Operation::Product(a, b) => vec![a, b],
                Operation::Negative(a) | Operation::Shift(a, _) => vec![a],
                Operation::Quotient(a, b)
                    if b.lowest_form()?.is_some_and(|(_, form)| is_unit(&form)) =>
                {
                    vec![a]
                }
                _ if let Some(Origin::Same(a)) = f.origin() => vec![a],
                _ => {
                    // A product may have taken the powers of the hidden variable out of its factors.
                    match f.lowest_form()? {
                        None => return Ok(vec![(f, 1)]),
                        Some((_, form)) if is_unit(&form) => {}
                        Some((n, form)) => {
                            let degree = ring.degree_of_form(&form).unwrap_or(0) as usize;
                            factors.push((
                                if n == degree { f } else { f.tail(n).shift(degree) },
                                count,
                            ));
                        }
                    }
                    continue;
                }
            };
            for part in parts {
                let (_, total) = pending.entry(key(part)).or_insert((part.clone(), 0));
                *total = total.checked_add(count).ok_or_else(|| {
                    error!(Limit, "a multiplicity is over the limit of {}", usize::MAX)
                })?;
            }
        }
        Ok(factors)
    }

    /// Whether its formula shows that it has no power of this variable alone, and no constant term.
    pub(crate) fn vanishes_on_axis(&self, place: usize) -> Result<bool> {
        fn within(f: &DynSeries, place: usize, room: &mut usize) -> Result<bool> {
            let Some(left) = room.checked_sub(1) else { return Ok(false) };
            *room = left;
            let ring = f.forms();
            let is_on_axis = |form: &Scalar| {
                let mut monomials = ring.monomials(form.get());
                monomials.any(|exponents| {
                    exponents.iter().enumerate().all(|(n, &e)| n == place || e == 0)
                })
            };
            let mut vanishes = |f: &DynSeries| within(f, place, room);
            Ok(match f.formula() {
                _ if f.is_finite_sum() => !f.prefix(f.shape().support)?.iter().any(is_on_axis),
                Operation::Sum(a, b) | Operation::Difference(a, b) => vanishes(a)? && vanishes(b)?,
                Operation::Product(a, b) => vanishes(a)? || vanishes(b)?,
                Operation::Negative(a) | Operation::Shift(a, _) => vanishes(a)?,
                Operation::Quotient(a, b) => {
                    vanishes(a)?
                        && b.lowest_form()?
                            .is_some_and(|(_, form)| ring.as_constant(&form).is_some())
                }
                _ if let Some(Origin::Same(a)) = f.origin() => vanishes(a)?,
                _ => false,
            })
        }
        within(self, place, &mut { VISITED_PARTS })
    }

    /// The places of the variables that it may have.
    pub(crate) fn occurring(&self) -> Result<Vec<usize>> {
        let (ring, mut places, mut met) = (self.forms(), BTreeSet::new(), BTreeSet::new());
        let mut pending = vec![self.clone()];
        while let Some(f) = pending.pop() {
            budget::poll()?;
            if !met.insert(f.address()) {
                continue;
            }
            let operands = Vec::from_iter(f.formula().operands().cloned());
            if f.is_finite_sum() && !f.shape().is_open() {
                for form in f.prefix(f.shape().support)?.into_iter().map(Scalar::take::<Polynomial>)
                {
                    let highest =
                        ring.corners(&form).map(|[_, highest]| highest).unwrap_or_default();
                    places.extend((0..highest.len()).filter(|&place| highest[place] > 0));
                }
            } else if let Some(Origin::Same(a)) = f.origin() {
                pending.push(a.clone());
            } else if operands.is_empty() {
                return Ok((0..ring.count()).collect());
            }
            pending.extend(operands.into_iter().filter(|_| !f.is_finite_sum()));
        }
        Ok(places.into_iter().collect())
    }
}
