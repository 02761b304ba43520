//! The rule of each operation for w_s, and the walk that applies them.

use super::part::{Function, Operand, Step, Valuation};
use super::{INFINITE, Residue};
use crate::budget;
use crate::engine::node::Antiderivative;
use crate::engine::relation::Allowance;
use crate::error::{ErrorKind, Result};
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use std::collections::BTreeMap;
use std::rc::Rc;

/// A smaller disc than that of this radius is not told apart, and a larger one than its inverse is given up.
const FURTHEST_RADIUS: i64 = 1 << 20;
/// The lowest term of a divisor is sought so far past its known order.
const SEARCHED_TERMS: usize = 256;
/// The first guess at the bound of an unknown comes from so many terms, and is lowered at most so many times.
const GUESSED_TERMS: usize = 8;
const GUESSES: usize = 3;
/// Definitions may be nested so deep.
const DEEPEST_DEFINITION: usize = 16;
/// The equations of so many parts are sought, each with this allowance.
const MOST_EQUATIONS: usize = 24;
const EQUATION_WORK: f64 = 4e6;

/// A lower bound; `None` if none is known.
type Bound = Option<i64>;

/// What is proved of all coefficients.
pub struct Proof {
    /// None has a lower valuation.
    pub least: Bound,
    /// Whether some part is known only through a caller's closure.
    pub is_foreign: bool,
}

/// Why a rule gives no bound yet.
enum Halt {
    /// It needs that of this operand, at this radius.
    Need(Operand, i64),
    NoBound,
    Failed(crate::Error),
}

impl From<crate::Error> for Halt {
    fn from(error: crate::Error) -> Halt {
        Halt::Failed(error)
    }
}

type Ruled<T = i64> = std::result::Result<T, Halt>;

fn sum(a: i64, b: i64) -> i64 {
    if a.max(b) >= INFINITE / 2 { INFINITE } else { (a + b).max(-INFINITE) }
}

fn times(n: usize, s: i64) -> Ruled {
    let product = (n as i128 * i128::from(s)).min((INFINITE / 4).into());
    i64::try_from(product).ok().filter(|&product| product > -INFINITE / 4).ok_or(Halt::NoBound)
}

fn provided(condition: bool) -> Ruled<()> {
    if condition { Ok(()) } else { Err(Halt::NoBound) }
}

fn at_least(f: &Operand, n: usize) -> Ruled {
    f.valuation(n, Valuation::AtLeast)?.ok_or(Halt::NoBound)
}

/// The index and the valuation of the lowest term.
fn lowest(f: &Operand) -> Ruled<(usize, i64)> {
    for n in f.order()..f.order().saturating_add(SEARCHED_TERMS) {
        if !f.is_zero_at(n)? {
            return Ok((n, f.valuation(n, Valuation::Exactly)?.ok_or(Halt::NoBound)?));
        }
    }
    Err(Halt::NoBound)
}

/// The least v(a_n) + s n for 1 <= n < `end`.
fn of_terms(f: &Operand, end: usize, s: i64) -> Ruled {
    (f.order().max(1)..end).try_fold(INFINITE, |least, n| {
        budget::spend(16);
        Ok(least.min(sum(at_least(f, n)?, times(n, s)?)))
    })
}

/// The least k w - v(k) for k >= 1.
fn logarithmic(w: i64, residue: &Residue) -> Ruled {
    match residue {
        Residue::Rational if w >= 0 => Ok(w),
        Residue::Mixed { p, e } if w > 0 => {
            let powers = std::iter::successors(Some(1i64), |k| k.checked_mul(p.to_i64()?));
            Ok(powers.zip(0..).map(|(k, j)| k.saturating_mul(w) - j * e).fold(w, i64::min))
        }
        _ => Err(Halt::NoBound),
    }
}

/// Whether k w >= v(k!) + w for every k >= 1.
fn outweighs_factorials(w: i64, residue: &Residue) -> bool {
    match residue {
        Residue::Rational => w >= 0,
        Residue::Mixed { p, e } => (p - 1) * w >= BigInt::from(*e),
        Residue::Modular { .. } | Residue::Generic => false,
    }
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

    pub fn floor(&mut self, f: &Operand) -> Result<Bound> {
        let rest = self.bound(f, 0)?;
        Ok(rest.zip(settled(at_least(f, 0))?).map(|(rest, constant)| rest.min(constant)))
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
    fn bound(&mut self, root: &Operand, s: i64) -> Result<Bound> {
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
                bound = bound.max(settled(by_equation(&f, s))?);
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
                | Step::Foreign
        );
        Ok(self.equations > 0
            && may_divide
            && (bound < Some(0) || bound == Some(0) && matches!(step, Step::Sum(..)))
            && !f.is_rational()
            && settled(of_terms(f, GUESSED_TERMS, 0))?
                .is_some_and(|seen| bound < Some(seen) && (seen >= 0 || bound.is_none())))
    }

    /// w_s of an operand, if that has been found.
    fn rest(&self, f: &Operand, s: i64) -> Ruled {
        provided(s >= -FURTHEST_RADIUS)?;
        let s = s.min(FURTHEST_RADIUS);
        match self.found.get(&(f.addresses()[0], s)) {
            Some(bound) => bound.ok_or(Halt::NoBound),
            None => Err(Halt::Need(Rc::clone(f), s)),
        }
    }

    /// The same with the constant term.
    fn whole(&self, f: &Operand, s: i64) -> Ruled {
        Ok(self.rest(f, s)?.min(at_least(f, 0)?))
    }

    /// The index and the valuation of the lowest term, and w_s(h) if the series is that term times 1 + h.
    fn as_unit(&self, f: &Operand, s: i64) -> Ruled<(usize, i64, i64)> {
        let rest = self.rest(f, s)?;
        let (n, v) = lowest(f)?;
        let excess = sum(rest, -sum(v, times(n, s)?));
        provided(excess >= 0)?;
        Ok((n, v, excess))
    }

    fn rule(&mut self, f: &Operand, step: &Step, s: i64) -> Ruled {
        // Each term from x on has at least this valuation.
        let from_floor = |least: i64| {
            provided(s >= 0).and_then(|()| Ok(sum(least, times(f.order().max(1), s)?)))
        };
        if let Some(&(radius, bound)) = self.assumed.get(&f.addresses()[1]) {
            return provided(s >= radius).map(|()| sum(bound, s - radius));
        }
        match step {
            Step::Polynomial(length) => of_terms(f, *length, s),
            Step::Truncated(known) => Ok(of_terms(f, *known, s)?.min(from_floor(0)?)),
            Step::AtLeast(least) => from_floor(*least),
            Step::Image(a) | Step::Multiple(a) => self.rest(a, s),
            Step::Sum(a, b) => Ok(self.rest(a, s)?.min(self.rest(b, s)?)),
            Step::Product(a, b) => Ok(sum(self.rest(a, s)?, self.whole(b, s)?)
                .min(sum(at_least(a, 0)?, self.rest(b, s)?))),
            Step::Quotient(a, b) => {
                let (n, v, excess) = self.as_unit(b, s)?;
                let above = self.rest(a, s)?.min(sum(at_least(a, 0)?, excess));
                Ok(sum(above, -sum(v, times(n, s)?)))
            }
            Step::Composition(outer, inner) if inner.is_zero_at(0)? => {
                self.rest(outer, self.rest(inner, s)?)
            }
            Step::Composition(outer, inner) => self.at_constant_term(outer, inner, s),
            Step::Hadamard(a, b) => Ok(sum(self.rest(a, s)?, self.rest(b, 0)?)),
            Step::Derivative(a) => Ok(sum(self.rest(a, s)?, -s)),
            Step::Integral(a) if matches!(f.residue(), Residue::Rational) => {
                Ok(sum(self.whole(a, s)?, s))
            }
            // A larger disc pays for the division by n.
            Step::Integral(a) => {
                Ok(sum(self.whole(a, s - 1)?, s - 1 + logarithmic(1, f.residue())?))
            }
            Step::Shift(a, k) => Ok(sum(self.whole(a, s)?, times(*k, s)?)),
            Step::Tail(a, k) => Ok(sum(self.rest(a, s)?, times(*k, -s)?)),
            Step::Inflation(a, k) => self.rest(a, times(*k, s)?),
            Step::Deflation(a, e) => self.rest(a, s.div_euclid(*e as i64)),
            Step::Function(a, function) => of_function(*function, self.rest(a, s)?, f.residue()),
            Step::Root(a, is_inverse, degree) => {
                let (n, _, excess) = self.as_unit(a, s)?;
                provided(
                    *degree == 0
                        || *degree < INFINITE && outweighs_factorials(excess - degree, f.residue()),
                )?;
                let (order, v) =
                    if *is_inverse || n == 0 { (0, at_least(f, 0)?) } else { lowest(f)? };
                Ok(if order == 0 { sum(v, sum(excess, -degree)) } else { sum(v, times(order, s)?) })
            }
            Step::Reversion(a) => {
                let radius = s - lowest(a)?.1;
                self.as_unit(a, radius).map(|_| radius)
            }
            Step::Combination(parts) => self.are_integral(parts).and_then(|()| from_floor(0)),
            Step::Recurrence(parts, start) => {
                self.are_integral(parts)?;
                from_floor(of_terms(f, *start, 0)?.min(at_least(f, 0)?).min(0))
            }
            Step::Definition(system, index) => self.by_induction(system, *index, s),
            Step::Foreign => {
                self.is_foreign = true;
                Err(Halt::NoBound)
            }
            Step::Unknown => Err(Halt::NoBound),
        }
    }

    fn are_integral(&self, parts: &[Operand]) -> Ruled<()> {
        parts.iter().try_for_each(|part| provided(self.whole(part, 0)? >= 0))
    }

    /// A polynomial at c + g is a sum of terms a_k (c + g)^k - a_k c^k, each of which g divides.
    fn at_constant_term(&mut self, outer: &Operand, inner: &Operand, s: i64) -> Ruled {
        provided(matches!(*self.step(outer)?, Step::Polynomial(_)))?;
        let (rest, whole) = (self.rest(inner, s)?, self.whole(inner, s)?);
        Ok(sum(self.rest(outer, whole)?, sum(rest, -whole)))
    }

    /// Each term of an unknown comes from earlier ones. So a bound holds if the right sides keep it, and if it holds for
    /// the terms that were computed, which the rules may have read.
    fn by_induction(&mut self, system: &[[Operand; 2]], index: usize, s: i64) -> Ruled {
        provided(self.depth < DEEPEST_DEFINITION)?;
        let seen = |[y, _]: &[Operand; 2]| of_terms(y, y.computed().max(GUESSED_TERMS), s);
        let mut guesses = system.iter().map(seen).collect::<Ruled<Vec<_>>>()?;
        for _ in 0..GUESSES {
            let mut inner = Prover {
                assumed: self.assumed.clone(),
                depth: self.depth + 1,
                equations: self.equations,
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

/// w_s of a function of h, from that of h.
fn of_function(function: Function, w: i64, residue: &Residue) -> Ruled {
    let two = match residue {
        Residue::Mixed { p, e } if *p == 2.into() => *e,
        _ => 0,
    };
    match function {
        _ if w >= INFINITE / 2 => Ok(INFINITE),
        Function::Antiderivative(Antiderivative::Arcsine) => logarithmic(w - two, residue),
        Function::Antiderivative(_) => logarithmic(w, residue),
        _ => provided(outweighs_factorials(w, residue)).map(|()| w),
    }
}

/// Newton's condition for δ = -(P_0 + P_2 δ^2 + ...)/P_1.
fn by_equation(f: &Operand, s: i64) -> Ruled {
    let mut parts = f.equation_of_rest(&Allowance::new(EQUATION_WORK))?.ok_or(Halt::NoBound)?;
    let head = parts.pop().ok_or(Halt::NoBound)?;
    let whole = |f: &Operand| Ok::<_, Halt>(of_terms(f, f.computed(), s)?.min(at_least(f, 0)?));
    let (n, v) = lowest(&parts[1])?;
    let linear = sum(v, times(n, s)?);
    provided(whole(&parts[1])? >= linear)?;
    let rest = sum(whole(&parts[0])?, -linear);
    for (degree, part) in parts.iter().enumerate().skip(2).filter(|_| rest < INFINITE) {
        provided(sum(whole(part)?, times(degree - 1, rest)?) >= linear)?;
    }
    Ok(rest.min(of_terms(&head, head.computed(), s)?))
}
