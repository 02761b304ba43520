//! A copy of a series and its recipes over the [boxed](super::boxed) ring. A part without a recipe ends the attempt
//! here, before any algebra is done.

use super::allowance::{Allowance, unknown};
use super::boxed::{Boxed, Element, boxed_polys};
use super::recurrence::Recurrence;
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::engine::series::{Elementary, Origin, Recipe, Series, Shape, Source, System};
use crate::error::Result;
use std::collections::BTreeMap;
use std::sync::Arc;

/// What it costs to copy a series, and to write down a system again.
const COPY: f64 = 32.0;
const SYSTEM: f64 = 256.0;
/// A fraction whose estimate is too large is tried if this much is left, as it may cancel.
const SMALL_FRACTION: f64 = (1 << 18) as f64;

/// The copies of the unknowns and the residuals.
struct Copied([Vec<Series<Boxed>>; 2]);

impl System<Boxed> for Copied {
    fn unknowns(&self) -> &[Series<Boxed>] {
        &self.0[0]
    }

    fn residuals(&self) -> Result<Vec<Series<Boxed>>> {
        Ok(self.0[1].clone())
    }
}

/// The address of a system, its residuals, and its copy once those have theirs.
type Met<R> = (usize, Vec<Series<R>>, Option<Arc<Copied>>);

struct Mirror<'a, R: Ring> {
    ring: Boxed,
    allowance: &'a Allowance,
    /// By the address of the handle; and for the unknowns, by that of their terms.
    copies: BTreeMap<usize, Series<Boxed>>,
    systems: Vec<Met<R>>,
}

#[inline(never)]
pub fn mirror<R: Ring>(root: &Series<R>, allowance: &Allowance) -> Result<Series<Boxed>> {
    let mut mirror = Mirror {
        ring: Boxed::new(root.ring()),
        allowance,
        copies: BTreeMap::new(),
        systems: Vec::new(),
    };
    let mut pending = vec![(root.clone(), false)];
    while let Some((f, parts_done)) = pending.pop() {
        if mirror.copies.contains_key(&key(&f)) {
            continue;
        }
        if parts_done {
            let copy = mirror.copied(&f)?;
            mirror.copies.insert(key(&f), copy);
        } else {
            allowance.charge(COPY)?;
            let parts = mirror.parts(&f)?;
            pending.push((f, true));
            parts.into_iter().for_each(|part| pending.push((part, false)));
        }
    }
    Ok(mirror.copy(root))
}

fn key<R: Ring>(f: &Series<R>) -> usize {
    if matches!(f.recipe(), Recipe::Terms) { Arc::as_ptr(f.stream()).addr() } else { f.address() }
}

fn rational(mut parts: Vec<Poly<Boxed>>) -> Series<Boxed> {
    let (below, above) = (parts.remove(1), parts.remove(0));
    if below.deg() == 0 && below.ring().is_one(&below.leading()) {
        above.into()
    } else {
        Series::rational(above, below)
    }
}

fn recurrent(
    coefficients: Vec<Poly<Boxed>>,
    start: usize,
    right: Option<Series<Boxed>>,
) -> Origin<Boxed> {
    Origin::Recurrence(Box::new(move || Recurrence::new(coefficients.clone(), start)), right)
}

impl<R: Ring> Mirror<'_, R> {
    #[inline(never)]
    fn copy(&self, f: &Series<R>) -> Series<Boxed> {
        self.copies[&key(f)].clone()
    }

    /// The terms, without a recipe.
    #[inline(never)]
    fn terms(&self, f: &Series<R>) -> Series<Boxed> {
        f.termwise(
            self.ring.clone(),
            Shape { order: f.shape().order, ..Shape::OPAQUE },
            Source::Later(0),
            |_, c| Ok(Element::new(c)),
        )
    }

    fn place(&self, system: &Arc<dyn System<R>>) -> Option<usize> {
        self.systems.iter().position(|(address, ..)| *address == Arc::as_ptr(system).addr())
    }

    #[inline(never)]
    fn parts(&mut self, f: &Series<R>) -> Result<Vec<Series<R>>> {
        let opaque = || Err(unknown("a part of it is known only by its terms"));
        let parts = match f.recipe() {
            _ if f.size().is_some() => Vec::new(),
            Recipe::Terms => return opaque(),
            Recipe::Function(_, Elementary::Lambert) => {
                return Err(unknown("a function in it has no linear equation"));
            }
            Recipe::Function(_, Elementary::Formula(formula, _)) => vec![formula],
            Recipe::Other(origin) => match &**origin {
                Origin::Same(a)
                | Origin::Vanishing(a)
                | Origin::Factorials { of: a, .. }
                | Origin::Deflation(a, _) => vec![a],
                Origin::Recurrence(_, right) => right.iter().collect(),
                Origin::Hadamard(a, b) => vec![a, b],
                Origin::Solution(system, _) => return self.open(system),
                Origin::Rational(_) => Vec::new(),
                Origin::Embedded(_)
                | Origin::LFunction { .. }
                | Origin::Combination(_)
                | Origin::IntegralAt(_) => {
                    return opaque();
                }
            },
            recipe => recipe.operands().collect(),
        };
        Ok(parts.into_iter().cloned().collect())
    }

    /// Copies the unknowns of a system, and returns its residuals.
    fn open(&mut self, system: &Arc<dyn System<R>>) -> Result<Vec<Series<R>>> {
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

    fn system(&mut self, system: &Arc<dyn System<R>>) -> Result<Arc<Copied>> {
        let place = self.place(system).ok_or_else(|| unknown("its equations are lost"))?;
        let all = [system.unknowns(), &self.systems[place].1]
            .map(|all| all.iter().map(|f| self.copy(f)).collect());
        Ok(Arc::clone(self.systems[place].2.get_or_insert_with(|| Arc::new(Copied(all)))))
    }

    fn fraction(&self, f: &Series<R>, degree: f64, height: f64) -> Result<Series<Boxed>> {
        let cost = (degree + 1.0) * if f.ring().is_finite() { 1.0 } else { 1.0 + height / 128.0 };
        let is_sure = self.allowance.covers(cost);
        self.allowance.charge(if is_sure { cost } else { SMALL_FRACTION })?;
        match if is_sure { f.fraction()? } else { f.small_fraction()? } {
            Some(fraction) => Ok(rational(boxed_polys(
                &self.ring,
                &[fraction.numerator.clone(), fraction.denominator.clone()],
            ))),
            None => self
                .allowance
                .charge(cost)
                .and(Err(unknown("a rational function in it is too large to write out"))),
        }
    }

    #[inline(never)]
    fn copied(&mut self, f: &Series<R>) -> Result<Series<Boxed>> {
        if let Some(size) = f.size() {
            return self.fraction(f, size.degree(), size.height);
        }
        let mut operands = Vec::new();
        if !matches!(f.recipe(), Recipe::Function(_, Elementary::Formula(..))) {
            operands.extend(f.recipe().operands().map(|operand| self.copy(operand)));
        }
        let recipe = match *f.recipe() {
            Recipe::Function(_, Elementary::Formula(ref formula, _)) => {
                return Ok(self.copy(formula));
            }
            Recipe::Other(ref origin) => Recipe::Other(Arc::new(self.origin(origin)?)),
            ref recipe => recipe.with_operands(operands),
        };
        Ok(self.terms(f).made(recipe))
    }

    fn origin(&mut self, origin: &Origin<R>) -> Result<Origin<Boxed>> {
        Ok(match *origin {
            Origin::Same(ref a) => Origin::Same(self.copy(a)),
            Origin::Vanishing(ref a) => Origin::Vanishing(self.copy(a)),
            Origin::Rational(ref original) => Origin::Rational(original.clone()),
            Origin::Solution(ref system, index) => Origin::Solution(self.system(system)?, index),
            Origin::Hadamard(ref a, ref b) => Origin::Hadamard(self.copy(a), self.copy(b)),
            Origin::Factorials { ref of, divides } => {
                Origin::Factorials { of: self.copy(of), divides }
            }
            Origin::Deflation(ref a, e) => Origin::Deflation(self.copy(a), e),
            Origin::Recurrence(ref recurrence, ref right) => {
                let recurrence = recurrence()?;
                recurrent(
                    boxed_polys(&self.ring, recurrence.coefficients()),
                    recurrence.start(),
                    right.as_ref().map(|a| self.copy(a)),
                )
            }
            Origin::Embedded(_)
            | Origin::LFunction { .. }
            | Origin::Combination(_)
            | Origin::IntegralAt(_) => {
                return Err(unknown("it lies in a completion"));
            }
        })
    }
}
