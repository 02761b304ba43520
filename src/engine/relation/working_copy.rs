//! The copy of a series that a derivation works on.
//!
//! Its rational parts are written out, its functions that are formulas are those, and it has no premises. A part that is known
//! only by its terms ends the attempt here, before any algebra is done. The copies have their own memos, so what a derivation is
//! charged does not depend on what has been read before.

use super::allowance::{Allowance, unknown};
use super::recurrence::Recurrence;
use crate::algebra::dynamic::Dynamic;
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::engine::node::{Auxiliary, Elementary, Operation};
use crate::engine::series::{DynSeries, Origin, Series, Shape, System};
use crate::engine::stepwise::Sequence;
use crate::error::Result;
use std::collections::BTreeMap;
use std::sync::Arc;

/// What it costs to copy a series, and to write down a system again.
const COPY: f64 = 32.0;
const SYSTEM: f64 = 256.0;
/// A fraction whose estimate is too large is tried if this much is left, as it may cancel.
const SMALL_FRACTION: f64 = (1 << 18) as f64;

/// The copies of the unknowns and the residuals.
struct Copied([Vec<DynSeries>; 2]);

impl System for Copied {
    fn unknowns(&self) -> &[DynSeries] {
        &self.0[0]
    }

    fn residuals(&self) -> Result<Vec<DynSeries>> {
        Ok(self.0[1].clone())
    }
}

/// The address of a system, its residuals, and its copy once those have theirs.
type Met = (usize, Vec<DynSeries>, Option<Arc<Copied>>);

struct Copier<'a> {
    ring: Dynamic,
    allowance: &'a Allowance,
    /// By the address of the handle; and for the unknowns, by that of their terms.
    copies: BTreeMap<usize, DynSeries>,
    systems: Vec<Met>,
}

#[inline(never)]
pub fn working_copy(root: &DynSeries, allowance: &Allowance) -> Result<DynSeries> {
    let mut copier = Copier {
        ring: root.ring().scratch(),
        allowance,
        copies: BTreeMap::new(),
        systems: Vec::new(),
    };
    let mut pending = vec![(root.clone(), false)];
    while let Some((f, parts_done)) = pending.pop() {
        if copier.copies.contains_key(&key(&f)) {
            continue;
        }
        if parts_done {
            let copy = copier.copied(&f)?;
            copier.copies.insert(key(&f), copy);
        } else {
            allowance.charge(COPY)?;
            let parts = copier.parts(&f)?;
            pending.push((f, true));
            parts.into_iter().for_each(|part| pending.push((part, false)));
        }
    }
    Ok(copier.copy(root))
}

fn key(f: &DynSeries) -> usize {
    if matches!(f.formula(), Operation::Terms) { f.memo_address() } else { f.address() }
}

fn rational([above, below]: [Poly<Dynamic>; 2]) -> DynSeries {
    if below.deg() == 0 && below.ring().is_one(&below.leading()) {
        above.into()
    } else {
        Series::rational(above, below)
    }
}

impl Copier<'_> {
    #[inline(never)]
    fn copy(&self, f: &DynSeries) -> DynSeries {
        self.copies[&key(f)].clone()
    }

    /// The terms, without an operation.
    #[inline(never)]
    fn terms(&self, f: &DynSeries) -> DynSeries {
        DynSeries::of(
            &self.ring,
            Shape { order: f.shape().order, ..Shape::OPAQUE },
            Auxiliary::Copy(f.clone()),
        )
    }

    fn place(&self, system: &Arc<dyn System>) -> Option<usize> {
        self.systems.iter().position(|(address, ..)| *address == Arc::as_ptr(system).addr())
    }

    #[inline(never)]
    fn parts(&mut self, f: &DynSeries) -> Result<Vec<DynSeries>> {
        let opaque = || Err(unknown("a part of it is known only by its terms"));
        let parts = match f.formula() {
            _ if f.size().is_some() => Vec::new(),
            Operation::Terms => return opaque(),
            Operation::Function(_, Elementary::Lambert) => {
                return Err(unknown("a function in it has no linear equation"));
            }
            Operation::Function(a, function) if let Some(formula) = function.formula(a) => {
                vec![formula]
            }
            Operation::Other(origin) => match &**origin {
                Origin::Same(a)
                | Origin::ClosedForm(a, _)
                | Origin::Vanishing(a)
                | Origin::Factorials { of: a, .. }
                | Origin::Deflation(a, ..) => vec![a],
                Origin::Recurrence(_, right, _) => right.iter().collect(),
                Origin::Sequence(Sequence::Hypergeometric { .. } | Sequence::Polylog(_)) => {
                    Vec::new()
                }
                Origin::Hadamard(a, b) => vec![a, b],
                Origin::Solution(system, _) => return self.open(system),
                Origin::Rational(_) => Vec::new(),
                Origin::Embedded(_)
                | Origin::LFunction { .. }
                | Origin::Bounded { .. }
                | Origin::Translation(..)
                | Origin::Combination(_)
                | Origin::DirichletProduct(..)
                | Origin::Multisets(_)
                | Origin::Sequence(_)
                | Origin::IntegralAt(_) => {
                    return opaque();
                }
            },
            operation => operation.operands().collect(),
        };
        Ok(parts.into_iter().cloned().collect())
    }

    /// Copies the unknowns of a system, and returns its residuals.
    fn open(&mut self, system: &Arc<dyn System>) -> Result<Vec<DynSeries>> {
        if let Some(place) = self.place(system) {
            return self.systems[place]
                .2
                .as_ref()
                .map(|_| Vec::new())
                .ok_or_else(|| unknown("its equations use their own solution"));
        }
        self.allowance.charge(SYSTEM + self.systems.len() as f64)?;
        for f in system.unknowns() {
            self.copies.insert(key(f), self.terms(f));
        }
        let residuals = system.residuals()?;
        self.systems.push((Arc::as_ptr(system).addr(), residuals.clone(), None));
        Ok(residuals)
    }

    fn system(&mut self, system: &Arc<dyn System>) -> Result<Arc<Copied>> {
        let place = self.place(system).ok_or_else(|| unknown("its equations are lost"))?;
        let all = [system.unknowns(), &self.systems[place].1]
            .map(|all| all.iter().map(|f| self.copy(f)).collect());
        Ok(Arc::clone(self.systems[place].2.get_or_insert_with(|| Arc::new(Copied(all)))))
    }

    fn fraction(&self, f: &DynSeries, degree: f64, height: f64) -> Result<DynSeries> {
        let cost = (degree + 1.0) * if f.ring().is_finite() { 1.0 } else { 1.0 + height / 128.0 };
        let is_sure = self.allowance.covers(cost);
        self.allowance.charge(if is_sure { cost } else { SMALL_FRACTION })?;
        match if is_sure { f.fraction()? } else { f.small_fraction()? } {
            Some(fraction) => Ok(rational(
                [&fraction.numerator, &fraction.denominator].map(|f| f.erased_over(&self.ring)),
            )),
            None => self
                .allowance
                .charge(cost)
                .and(Err(unknown("a rational function in it is too large to write out"))),
        }
    }

    #[inline(never)]
    fn copied(&mut self, f: &DynSeries) -> Result<DynSeries> {
        if let Some(size) = f.size() {
            return self.fraction(f, size.degree(), size.height);
        }
        if let Operation::Function(argument, function) = f.formula()
            && let Some(formula) = function.formula(argument)
        {
            return Ok(self.copy(formula));
        }
        let operands = f.formula().operands().map(|operand| self.copy(operand)).collect();
        let operation = match *f.formula() {
            Operation::Other(ref origin) => Operation::Other(Arc::new(self.origin(origin)?)),
            ref operation => operation.with_operands(operands),
        };
        Ok(self.terms(f).described_as(operation))
    }

    fn origin(&mut self, origin: &Origin) -> Result<Origin> {
        Ok(match *origin {
            Origin::Same(ref a) | Origin::ClosedForm(ref a, _) => Origin::Same(self.copy(a)),
            Origin::Vanishing(ref a) => Origin::Vanishing(self.copy(a)),
            Origin::Rational(ref original) => Origin::Rational(original.clone()),
            Origin::Solution(ref system, index) => Origin::Solution(self.system(system)?, index),
            Origin::Hadamard(ref a, ref b) => Origin::Hadamard(self.copy(a), self.copy(b)),
            Origin::Factorials { ref of, divides } => {
                Origin::Factorials { of: self.copy(of), divides }
            }
            Origin::Deflation(ref a, e, shift) => Origin::Deflation(self.copy(a), e, shift),
            _ => {
                let recurrence = origin
                    .recurrence(&self.ring)
                    .ok_or_else(|| unknown("a part of it is known only by its terms"))??;
                let coefficients =
                    recurrence.coefficients().iter().map(|c| c.erased_over(&self.ring));
                let right = if let Origin::Recurrence(_, right, _) = origin {
                    right.as_ref()
                } else {
                    None
                };
                Origin::Recurrence(
                    Recurrence::new(coefficients.collect(), recurrence.start())?,
                    right.map(|a| self.copy(a)),
                    Vec::new(),
                )
            }
        })
    }
}
