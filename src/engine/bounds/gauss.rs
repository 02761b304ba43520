//! The rule of each operation for w_s, and the walk that applies them.

use super::part::{Function, Operand, Step};
use super::rules::{Halt, Ruled, Unit, either, provided, sum, times};
use super::{INFINITE, Residue, height, rounded_up};
use crate::budget;
use crate::error::{ErrorKind, Result};
use std::collections::BTreeMap;
use std::rc::Rc;

/// A smaller disc than that of this radius is not told apart, and a larger one than its inverse is given up.
const FURTHEST_RADIUS: i64 = 1 << 20;
/// The first guess at the bound of an unknown comes from so many terms, and is lowered at most so many times.
const GUESSED_TERMS: usize = 8;
const GUESSES: usize = 3;
/// Where the growth of a series is known, so many first terms are still read, since they are mostly better than it.
const READ_TERMS: usize = 32;
/// Definitions may be nested so deep.
const DEEPEST_DEFINITION: usize = 16;
/// The equations of so many parts are sought.
const MOST_EQUATIONS: usize = 24;

/// A lower bound; `None` if none is known.
type Bound = Option<i64>;

/// What is proved of all coefficients.
pub struct Proof {
    /// None has a lower valuation.
    pub least: Bound,
    /// Whether some part is known only through a caller's closure.
    pub is_foreign: bool,
}

#[derive(Default)]
pub struct Prover {
    /// By the address of a series and the radius. The operands are kept, so that no address is used again.
    found: BTreeMap<(usize, i64), Bound>,
    steps: BTreeMap<usize, (Operand, Rc<Step>)>,
    /// For the memo of each unknown, a radius and the bound that is assumed there.
    assumed: BTreeMap<usize, (i64, i64)>,
    depth: usize,
    /// How many more equations may be sought.
    equations: usize,
    is_foreign: bool,
    pub unit: Unit,
    /// Whether a bound that a caller asserted has been met.
    pub has_assertion: bool,
}

/// The bound for all coefficients. Equations are sought only if the rules do not show the series integral.
pub fn floor(f: &Operand) -> Result<Proof> {
    let mut prover = Prover::default();
    let mut least = prover.floor(f)?;
    if least < Some(0) && !prover.is_foreign {
        least = least.max(Prover::with_equations().floor(f)?);
    }
    Ok(Proof { least, is_foreign: prover.is_foreign })
}

/// The outcome of a rule. A part that cannot be read has no bound, and its fault shows when the series is read.
fn settled<T>(ruled: Ruled<T>) -> Result<Option<T>> {
    match ruled {
        Err(Halt::Failed(stop)) if stop.kind() == ErrorKind::Cancelled => Err(stop),
        ruled => Ok(ruled.ok()),
    }
}

impl Prover {
    pub fn with_equations() -> Prover {
        Prover { equations: MOST_EQUATIONS, ..Prover::default() }
    }

    /// The same prover, before it has proved anything, on another scale.
    pub fn on_scale(self, unit: Unit) -> Prover {
        Prover { unit, ..self }
    }

    pub fn floor(&mut self, f: &Operand) -> Result<Bound> {
        let rest = self.bound(f, 0)?;
        Ok(rest.zip(settled(self.unit.at_least(f, 0))?).map(|(rest, constant)| rest.min(constant)))
    }

    pub fn step(&mut self, f: &Operand) -> Result<Rc<Step>> {
        let address = f.addresses()[0];
        if let Some((_, step)) = self.steps.get(&address) {
            return Ok(Rc::clone(step));
        }
        let step = Rc::new(settled(f.step().map_err(Halt::from))?.unwrap_or(Step::Unknown));
        self.steps.insert(address, (Rc::clone(f), Rc::clone(&step)));
        Ok(step)
    }

    /// w_s, by a walk with its own stack.
    pub fn bound(&mut self, root: &Operand, s: i64) -> Result<Bound> {
        let mut pending = vec![(Rc::clone(root), s)];
        while let Some((f, s)) = pending.last().cloned() {
            budget::poll()?;
            let step = self.step(&f)?;
            let mut bound = match self.rule(&f, &step, s) {
                Err(Halt::Need(operand, radius)) => {
                    pending.push((operand, radius));
                    continue;
                }
                ruled => settled(ruled)?,
            };
            if self.may_gain_by_equation(&f, &step, bound)? {
                self.equations -= 1;
                bound = bound.max(settled(self.unit.by_equation(&f, s))?);
            }
            self.found.insert((f.addresses()[0], s), bound);
            pending.pop();
        }
        Ok(self.found[&(root.addresses()[0], s)])
    }

    /// Whether the bound has denominators that the first terms do not have, or a sum has lost their content. Only some
    /// operations do that.
    fn may_gain_by_equation(&self, f: &Operand, step: &Step, bound: Bound) -> Result<bool> {
        let may_divide = !matches!(
            step,
            Step::Polynomial(_)
                | Step::Image(_)
                | Step::Shift(..)
                | Step::Tail(..)
                | Step::Function(..)
                | Step::Combination(_)
                | Step::ClosedForm(..)
                | Step::Foreign
        );
        Ok(self.equations > 0
            && may_divide
            && (bound < Some(0) || bound == Some(0) && matches!(step, Step::Sum(..)))
            && !f.is_rational()
            && settled(self.unit.of_terms(f, GUESSED_TERMS, 0))?
                .is_some_and(|seen| bound < Some(seen) && (seen >= 0 || bound.is_none())))
    }

    /// w_s of an operand, if that has been found.
    fn rest(&self, f: &Operand, s: i64) -> Ruled {
        provided(s >= -FURTHEST_RADIUS * self.unit.0)?;
        let s = s.min(FURTHEST_RADIUS * self.unit.0);
        match self.found.get(&(f.addresses()[0], s)) {
            Some(bound) => bound.ok_or(Halt::NoBound),
            None => Err(Halt::Need(Rc::clone(f), s)),
        }
    }

    /// The same with the constant term.
    fn whole(&self, f: &Operand, s: i64) -> Ruled {
        Ok(self.rest(f, s)?.min(self.unit.at_least(f, 0)?))
    }

    /// The index and the valuation of the lowest term, and w_s(h) if the series is that term times 1 + h.
    fn as_unit(&self, f: &Operand, s: i64) -> Ruled<(usize, i64, i64)> {
        let rest = self.rest(f, s)?;
        let (n, v) = self.unit.lowest(f)?;
        let excess = sum(rest, -sum(v, times(n, s)?));
        provided(excess >= 0)?;
        Ok((n, v, excess))
    }

    fn rule(&mut self, f: &Operand, step: &Step, s: i64) -> Ruled {
        // Each term from x on has at least this valuation.
        let from_floor = move |least: i64| {
            provided(s >= 0).and_then(|()| Ok(sum(least, times(f.order().max(1), s)?)))
        };
        if let Some(&(radius, bound)) = self.assumed.get(&f.addresses()[1]) {
            return provided(s >= radius).map(|()| sum(bound, s - radius));
        }
        match step {
            Step::Polynomial(length) => self.unit.of_terms(f, *length, s),
            Step::Truncated(known) => Ok(self.unit.of_terms(f, *known, s)?.min(from_floor(0)?)),
            Step::AtLeast(least) => from_floor(self.unit.of(*least)?),
            Step::Growing(growth, is_asserted) => {
                self.has_assertion |= is_asserted;
                let from = |first: usize| {
                    let later = self.unit.of_growth(growth, first, s, f.residue())?;
                    Ok(later.min(self.unit.of_terms(f, first, s)?))
                };
                // A caller's rule is asked only for the terms that are needed.
                if *is_asserted { from(1) } else { either(from(1), from(READ_TERMS)) }
            }
            Step::Weighted(a, growth) => {
                let by = |own: i64| {
                    Ok(sum(
                        self.unit.of_growth(growth, 1, own, f.residue())?,
                        self.rest(a, s - own)?,
                    ))
                };
                let own = rounded_up(height(growth.slope) * i128::from(self.unit.0))
                    + i64::from(growth.logarithms > 0);
                // Those that do not grow are integers.
                if growth.slope > 0.into() { by(own) } else { either(by(own), self.rest(a, s)) }
            }
            Step::Image(a) | Step::Multiple(a) => self.rest(a, s),
            Step::Sum(a, b) => Ok(self.rest(a, s)?.min(self.rest(b, s)?)),
            Step::Product(a, b) => Ok(sum(self.rest(a, s)?, self.whole(b, s)?)
                .min(sum(self.unit.at_least(a, 0)?, self.rest(b, s)?))),
            Step::Quotient(a, b) => {
                let (n, v, excess) = self.as_unit(b, s)?;
                let above = self.rest(a, s)?.min(sum(self.unit.at_least(a, 0)?, excess));
                Ok(sum(above, -sum(v, times(n, s)?)))
            }
            Step::Composition(outer, inner) if inner.is_zero_at(0)? => {
                self.rest(outer, self.rest(inner, s)?)
            }
            // A series at c + g is a sum of terms a_k (c + g)^k - a_k c^k, each of which g divides.
            // A rational function has a value at c even where that sum has none.
            Step::Composition(outer, inner)
                if !outer.is_rational() || outer.support() < usize::MAX =>
            {
                let (rest, whole) = (self.rest(inner, s)?, self.whole(inner, s)?);
                Ok(sum(self.rest(outer, whole)?, sum(rest, -whole)))
            }
            Step::Hadamard(a, b) => Ok(sum(self.rest(a, s)?, self.rest(b, 0)?)),
            Step::Derivative(a) => Ok(sum(self.rest(a, s)?, -s)),
            Step::Integral(a) if matches!(f.residue(), Residue::Rational) => {
                Ok(sum(self.whole(a, s)?, s))
            }
            // A larger disc pays for the division by n.
            Step::Integral(a) => {
                let by = |gap: i64| {
                    Ok(sum(
                        self.whole(a, s - gap)?,
                        s - gap + self.unit.logarithmic(gap, f.residue())?,
                    ))
                };
                [self.unit.0, s, s / 2]
                    .into_iter()
                    .filter(|&gap| gap > 1)
                    .map(by)
                    .fold(by(1), either)
            }
            Step::Shift(a, k) => Ok(sum(self.whole(a, s)?, times(*k, s)?)),
            Step::Tail(a, k) => Ok(sum(self.rest(a, s)?, times(*k, -s)?)),
            Step::Inflation(a, k) => self.rest(a, times(*k, s)?),
            Step::Deflation(a, e) => self.rest(a, s.div_euclid(*e as i64)),
            Step::Function(a, function) => {
                match self.unit.of_function(*function, self.rest(a, s)?, f.residue()) {
                    Err(Halt::NoBound) if *function == Function::Exp => {
                        self.unit.of_exponential(a, s)
                    }
                    bound => bound,
                }
            }
            Step::Root(a, is_inverse, _, degree) => {
                let ((n, _, excess), degree) = (self.as_unit(a, s)?, &self.unit.of(*degree)?);
                provided(
                    *degree == 0
                        || *degree < INFINITE
                            && self.unit.outweighs_factorials(excess - degree, f.residue()),
                )?;
                let (order, v) = if *is_inverse || n == 0 {
                    (0, self.unit.at_least(f, 0)?)
                } else {
                    self.unit.lowest(f)?
                };
                Ok(if order == 0 { sum(v, sum(excess, -degree)) } else { sum(v, times(order, s)?) })
            }
            Step::Reversion(a) => {
                let radius = s - self.unit.lowest(a)?.1;
                self.as_unit(a, radius).map(|_| radius)
            }
            Step::Combination(parts) => self.are_integral(parts).and_then(|()| from_floor(0)),
            Step::ClosedForm(form, parts) => {
                either(self.are_integral(parts).and_then(|()| from_floor(0)), self.rest(form, s))
            }
            Step::Recurrence(parts, start) => {
                self.are_integral(parts)?;
                from_floor(self.unit.of_terms(f, *start, 0)?.min(self.unit.at_least(f, 0)?).min(0))
            }
            Step::Definition(system, index) => self.by_induction(system, *index, s),
            Step::Foreign => {
                self.is_foreign = true;
                Err(Halt::NoBound)
            }
            Step::Composition(..) | Step::Unknown => Err(Halt::NoBound),
        }
    }

    fn are_integral(&self, parts: &[Operand]) -> Ruled<()> {
        parts.iter().try_for_each(|part| provided(self.whole(part, 0)? >= 0))
    }

    /// Each term of an unknown comes from earlier ones. So a bound holds if the right sides keep it, and if it holds for
    /// the terms that were computed, which the rules may have read.
    fn by_induction(&mut self, system: &[[Operand; 2]], index: usize, s: i64) -> Ruled {
        provided(self.depth < DEEPEST_DEFINITION)?;
        let unit = self.unit;
        let seen = |[y, _]: &[Operand; 2]| unit.of_terms(y, y.computed().max(GUESSED_TERMS), s);
        let mut guesses = system.iter().map(seen).collect::<Ruled<Vec<_>>>()?;
        for _ in 0..GUESSES {
            let mut inner = Prover {
                assumed: self.assumed.clone(),
                depth: self.depth + 1,
                equations: self.equations,
                unit: self.unit,
                ..Prover::default()
            };
            inner.assumed.extend(
                system.iter().zip(&guesses).map(|([y, _], &guess)| (y.addresses()[1], (s, guess))),
            );
            let mut is_kept = true;
            for (equation, guess) in system.iter().zip(&mut guesses) {
                let kept = inner.bound(&equation[1], s)?;
                (self.equations, self.is_foreign) =
                    (inner.equations, self.is_foreign || inner.is_foreign);
                self.has_assertion |= inner.has_assertion;
                let kept = kept.ok_or(Halt::NoBound)?.min(seen(equation)?);
                is_kept &= kept >= *guess;
                *guess = kept.min(*guess);
            }
            if is_kept {
                return Ok(guesses[index]);
            }
        }
        Err(Halt::NoBound)
    }
}
