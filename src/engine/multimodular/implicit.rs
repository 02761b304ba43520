//! Equations as a recursion.
//!
//! Write each solution as its first terms plus an unknown z. A step is then x^d P(θ) z plus a *rest*, where θ multiplies term m
//! by m, and the rest reads z later than that. Each rule for the rest is an identity, such as
//! a b = α b + β a - α β + (a - α)(b - β) for the lowest terms α and β. So z = -x^-d rest/P(θ) if the step is zero.

use super::circuit::{Kind, Step};
use super::draft::{Draft, NEVER, over_rationals, polynomial};
use super::extract::cleared;
use super::no_method;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Rationals, Ring};
use crate::engine::implicit::linear::{Verdict, solve};
use crate::engine::node::{Origin, System};
use crate::engine::relation::{Recurrence, falling};
use crate::engine::series::Series;
use crate::error::{ErrorKind, Result};
use num_rational::BigRational;
use num_traits::{One, Zero};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

type Weight = Poly<Rationals>;

/// The P for each unknown, and the rest.
#[derive(Clone)]
struct Split {
    weights: Vec<Weight>,
    rest: usize,
}

impl Split {
    fn plus(&self, c: &BigRational, other: &Split, rest: usize) -> Split {
        let weights = self.weights.iter().zip(&other.weights).map(|(a, b)| a + b.scale(c));
        Split { weights: weights.collect(), rest }
    }

    fn mapped(&self, map: impl Fn(&Weight) -> Weight, rest: usize) -> Split {
        Split { weights: self.weights.iter().map(map).collect(), rest }
    }
}

/// How a step depends on the unknowns: the d, and the split if there is a rule for it.
type Dependence = (i64, Option<Split>);

/// An equation that reads x^`delay` `weight`(θ) (the sum of the `factors` times the unknowns) + `rest` = 0.
struct Row {
    delay: i64,
    weight: Weight,
    factors: Vec<BigRational>,
    rest: usize,
}

impl Row {
    fn new((delay, split): &Dependence) -> Option<Row> {
        let Split { weights, rest } = split.as_ref()?;
        let weight = weights.iter().find(|weight| !weight.is_zero())?.monic();
        let factor = |own: &Weight| Some(own.leading()).filter(|c| weight.scale(c) == *own);
        let factors = weights.iter().map(factor).collect::<Option<_>>()?;
        Some(Row { delay: *delay, weight, factors, rest: *rest })
    }

    /// Whether the unknowns come as a derivative of this order, which may be 0.
    fn derivative(&self) -> Option<usize> {
        let order = self.weight.deg();
        let is_derivative =
            self.delay == -(order as i64) && self.weight == falling(&Rationals, 0, order);
        (order == 0 || is_derivative).then_some(order)
    }

    /// The rest over x^d P(θ).
    fn solved(&self, draft: &mut Draft) -> Result<usize> {
        if let Some(order @ 1..) = self.derivative() {
            return (0..order).try_fold(self.rest, |f, _| draft.apply(Kind::Integral, &[f]));
        }
        let distance = self.delay.unsigned_abs() as usize;
        let moved = if self.delay < 0 { Kind::Shift(distance) } else { Kind::Tail(distance) };
        let (moved, weight) = (draft.apply(moved, &[self.rest])?, self.weight.clone());
        if weight.deg() == 0 {
            return Ok(moved);
        }
        let reciprocal = move |n: usize| {
            Rationals.inverse(&weight.evaluate(&Rationals.int(n as i64))).unwrap_or_default()
        };
        let reciprocals = draft.given(&Series::from_fn(Rationals, reciprocal).into_erased())?;
        draft.apply(Kind::Hadamard, &[reciprocals, moved])
    }
}

/// The steps for a system, before its equations are written down.
pub struct Implicit {
    pub system: Arc<dyn System>,
    /// Each is the sum of its first terms and an unknown.
    pub solutions: Vec<usize>,
}

impl Implicit {
    pub fn new(draft: &mut Draft, system: &Arc<dyn System>) -> Result<Implicit> {
        let mut solutions = Vec::new();
        for y in system.unknowns() {
            let head = draft.given(&polynomial(Vec::new()))?;
            let unknown = draft.push(Kind::Unknown(0), &[], y)?;
            solutions.push(draft.push(Kind::Sum, &[head, unknown], y)?);
        }
        Ok(Implicit { system: Arc::clone(system), solutions })
    }

    /// Gives each unknown its right side. A linear recurrence serves if that fails, or divides by more than an integral does.
    pub fn solve(&self, draft: &mut Draft, residuals: &[usize]) -> Result<()> {
        let rows = self.rows(draft, residuals)?;
        let is_plain =
            |(rows, _): &(Vec<Row>, usize)| rows.iter().all(|row| row.derivative().is_some());
        if !rows.as_ref().is_some_and(is_plain) && self.by_recurrences(draft)? {
            return Ok(());
        }
        let unsolved = || no_method("its equation is not seen to give each term from earlier ones");
        let (_, known) = rows.ok_or_else(unsolved)?;
        for (&solution, y) in self.solutions.iter().zip(self.system.unknowns()) {
            let [head, unknown] = draft.steps[solution].operands[..] else {
                unreachable!("it is a sum")
            };
            let terms = (0..known).map(|n| draft.term(solution, n)).collect::<Result<_>>()?;
            draft.replace(head, polynomial(terms))?;
            draft.replace(unknown, over_rationals(y).tail(known).shift(known))?;
        }
        let (rows, _) = self.rows(draft, residuals)?.ok_or_else(unsolved)?;
        let inverse = inverse(&rows)?.ok_or_else(unsolved)?;
        let solved = rows.iter().map(|row| row.solved(draft)).collect::<Result<Vec<_>>>()?;
        for (index, &solution) in self.solutions.iter().enumerate() {
            let parts =
                solved.iter().zip(&inverse).map(|(&f, column)| draft.times(f, &-&column[index], 0));
            let parts = parts.collect::<Result<Vec<_>>>()?;
            let (side, unknown) = (draft.sum(&parts)?, draft.steps[solution].operands[1]);
            draft.steps[unknown].operands = vec![draft.from(side, known)?];
        }
        Ok(())
    }

    /// Replaces the solutions by their recurrences, if each has one.
    fn by_recurrences(&self, draft: &mut Draft) -> Result<bool> {
        let mut kinds = Vec::new();
        for (index, y) in self.system.unknowns().iter().enumerate() {
            let solution = y.clone().known_as(Origin::Solution(Arc::clone(&self.system), index));
            match solution.recurrence().and_then(|recurrence| cleared(&recurrence)) {
                Ok(Some((kind, _))) => kinds.push(kind),
                Err(stop) if stop.kind() == ErrorKind::Cancelled => return Err(stop),
                _ => return Ok(false),
            }
        }
        for (&solution, kind) in self.solutions.iter().zip(kinds) {
            draft.steps[solution] = Step { kind, operands: Vec::new() };
        }
        Ok(true)
    }

    /// The equations, and how many first terms must be known for them to fix the others.
    fn rows(&self, draft: &mut Draft, residuals: &[usize]) -> Result<Option<(Vec<Row>, usize)>> {
        let all = self.dependences(draft, residuals)?;
        let rows =
            residuals.iter().map(|step| Row::new(all.get(step)?)).collect::<Option<Vec<_>>>();
        let Some(rows) = rows.filter(|rows| rows.len() == self.solutions.len()) else {
            return Ok(None);
        };
        // No power x^d may leave a pole.
        let split = all.values().filter(|(_, split)| split.is_some());
        let mut known = split.map(|(delay, _)| -delay).fold(1, i64::max) as usize;
        for row in &rows {
            known = known.max(Recurrence::new(vec![row.weight.clone()], 0)?.determining_terms()?);
        }
        // The lowest term is known exactly, which gives a closer bound.
        let lowest = self.solutions.iter().map(|&y| draft.orders[y]).filter(|&order| order < NEVER);
        known = lowest.fold(known, |known, order| known.max(order + 1));
        Ok(inverse(&rows)?.map(|_| (rows, known)))
    }

    /// The steps under the residuals that depend on the solutions.
    fn dependences(
        &self,
        draft: &mut Draft,
        residuals: &[usize],
    ) -> Result<BTreeMap<usize, Dependence>> {
        let zeros = vec![Poly::zero(Rationals); self.solutions.len()];
        let mut all = BTreeMap::new();
        for (index, &solution) in self.solutions.iter().enumerate() {
            let mut split =
                Split { weights: zeros.clone(), rest: draft.steps[solution].operands[0] };
            split.weights[index] = Poly::one(Rationals);
            all.insert(solution, (0, Some(split)));
        }
        let (mut under, mut pending) = (BTreeSet::new(), residuals.to_vec());
        while let Some(step) = pending.pop() {
            if step > self.solutions[0]
                && !all.contains_key(&step)
                && !draft.steps[step].is_unknown()
                && under.insert(step)
            {
                pending.extend(&draft.steps[step].operands);
            }
        }
        for step in under {
            let operands = draft.steps[step].operands.clone();
            let through = |(place, operand): (usize, &usize)| {
                let delay: i64 = all.get(operand)?.0;
                Some((delay - draft.lead(step, place)).clamp(-(NEVER as i64), NEVER as i64))
            };
            let delays = Vec::from_iter(operands.iter().enumerate().map(through));
            let Some(delay) = delays.iter().flatten().copied().min() else { continue };
            // An operand that acts later is all rest.
            let part = |(operand, own): (&usize, &Option<i64>)| match *own == Some(delay) {
                true => all[operand].1.clone(),
                false => Some(Split { weights: zeros.clone(), rest: *operand }),
            };
            let split = match operands.iter().zip(&delays).map(part).collect::<Option<Vec<_>>>() {
                Some(parts) => split(draft, step, delay, &parts)?,
                None => None,
            };
            all.insert(step, (delay, split));
        }
        Ok(all)
    }
}

/// The columns of the inverse of the matrix of factors.
fn inverse(rows: &[Row]) -> Result<Option<Vec<Vec<BigRational>>>> {
    let mut columns = Vec::new();
    for column in 0..rows.len() {
        let extended = |(index, row): (usize, &Row)| {
            [&row.factors[..], &[Rationals.int((index == column).into())]].concat()
        };
        let verdicts =
            solve(&Rationals, rows.iter().enumerate().map(extended).collect(), rows.len())?;
        let fixed = |verdict| if let Verdict::Fixed(c) = verdict { Some(c) } else { None };
        columns.push(verdicts.and_then(|all| all.into_iter().map(fixed).collect()));
    }
    Ok(columns.into_iter().collect())
}

/// The split of a step from those of its operands; `None` if there is no rule.
fn split(draft: &mut Draft, step: usize, delay: i64, parts: &[Split]) -> Result<Option<Split>> {
    let Step { kind, operands } = draft.steps[step].clone();
    let (a, b, one) = (&parts[0], &parts[parts.len() - 1], BigRational::one());
    let mut of_rests =
        || draft.apply(kind.clone(), &Vec::from_iter(parts.iter().map(|part| part.rest)));
    Ok(Some(match kind {
        Kind::Sum => a.plus(&one, b, of_rests()?),
        Kind::Difference => a.plus(&-one, b, of_rests()?),
        Kind::Negative => a.mapped(|weight| -weight, of_rests()?),
        Kind::Shift(_) | Kind::Tail(_) => a.mapped(Weight::clone, of_rests()?),
        Kind::Derivative => {
            a.mapped(|weight| weight * falling(&Rationals, delay + 1, 1), of_rests()?)
        }
        Kind::Product if a.rest == operands[0] => {
            product(draft, [operands[0], operands[1]], [a, b])?
        }
        Kind::Product => product(draft, [operands[1], operands[0]], [b, a])?,
        Kind::Quotient => {
            // The quotient q is a - (b - 1) q.
            let excess = draft.from(operands[1], 1)?;
            let rest = if b.rest == operands[1] { excess } else { draft.less(b.rest, &one, 0)? };
            let whole = b.mapped(|_| Poly::zero(Rationals), step);
            let taken = product(draft, [step, excess], [&whole, &b.mapped(Weight::clone, rest)])?;
            a.plus(&-one, &taken, draft.apply(Kind::Difference, &[a.rest, taken.rest])?)
        }
        Kind::Exp | Kind::Log | Kind::Root(..) | Kind::Sine(_) | Kind::Tangent(_) => {
            function(draft, step, a)?
        }
        Kind::Composition => return composition(draft, [operands[0], operands[1]], [a, b]),
        _ => return Ok(None),
    }))
}

/// With the lowest terms α and β, a b is α b + (a - α) b. If a has weights, the second is β (a - α) + (a - α)(b - β).
fn product(draft: &mut Draft, [a, b]: [usize; 2], [of_a, of_b]: [&Split; 2]) -> Result<Split> {
    let (i, j) = (draft.orders[a], draft.orders[b]);
    let (alpha, higher) = (draft.term(a, i)?, draft.from(a, i + 1)?);
    let first = draft.times(of_b.rest, &alpha, i)?;
    let scaled = of_b.mapped(|weight| weight.scale(&alpha), first);
    if of_a.rest == a {
        let second = draft.apply(Kind::Product, &[higher, b])?;
        return Ok(Split { rest: draft.sum(&[first, second])?, ..scaled });
    }
    let (beta, rest, other) =
        (draft.term(b, j)?, draft.less(of_a.rest, &alpha, i)?, draft.from(b, j + 1)?);
    let (second, third) =
        (draft.times(rest, &beta, j)?, draft.apply(Kind::Product, &[higher, other])?);
    Ok(scaled.plus(&beta, of_a, draft.sum(&[first, second, third])?))
}

/// F(a) is its tangent at the constant term of a, plus the integral of a' (F'(a) - F'(a_0)).
fn function(draft: &mut Draft, step: usize, of_a: &Split) -> Result<Split> {
    let Step { kind, operands } = draft.steps[step].clone();
    let (a, one) = (operands[0], BigRational::one());
    let (slope, derivative) = match kind {
        Kind::Root(numerator, denominator) => {
            let exponent = BigRational::new(numerator.into(), denominator.into());
            let quotient = draft.apply(Kind::Quotient, &[step, a])?;
            (exponent.clone(), draft.times(quotient, &exponent, 0)?)
        }
        Kind::Log => {
            let numerator = draft.constant(one.clone())?;
            (one, draft.apply(Kind::Quotient, &[numerator, a])?)
        }
        Kind::Sine(sign) => (one, draft.apply(Kind::Cosine(sign), &[a])?),
        Kind::Tangent(sign) => {
            let square = draft.apply(Kind::Product, &[step, step])?;
            (one, draft.times(square, &Rationals.int(-sign), 0)?)
        }
        _ => (one, step),
    };
    let factors = [draft.apply(Kind::Derivative, &[a])?, draft.from(derivative, 1)?];
    let integrand = draft.apply(Kind::Product, &factors)?;
    let by_integral = draft.apply(Kind::Integral, &[integrand])?;

    let start = draft.term(a, 0)?;
    let line = draft.given(&polynomial(vec![start.clone(), One::one()]))?;
    let outer = draft.apply(kind, &[line])?;
    let parts = [draft.from(outer, 2)?, draft.from(a, 1)?];
    let by_composition = draft.apply(Kind::Composition, &parts)?;

    let curved = draft.apply(Kind::Either, &[by_integral, by_composition])?;
    let linear = draft.times(of_a.rest, &slope, 0)?;
    let tangent = draft.less(linear, &(&slope * start - draft.term(step, 0)?), 0)?;
    Ok(of_a.mapped(|weight| weight.scale(&slope), draft.sum(&[tangent, curved])?))
}

/// f(g) is f_0 + f_1 g plus the higher terms of f at g. If f has weights, g must start with x.
fn composition(
    draft: &mut Draft,
    [f, g]: [usize; 2],
    [of_f, of_g]: [&Split; 2],
) -> Result<Option<Split>> {
    let (slope, higher) = (draft.term(f, 1)?, draft.from(f, 2)?);
    if slope.is_zero() && of_g.rest != g {
        return Ok(None);
    }
    let linear = draft.times(of_g.rest, &slope, 0)?;
    let parts = if of_f.rest == f {
        [draft.constant(draft.term(f, 0)?)?, linear, draft.apply(Kind::Composition, &[higher, g])?]
    } else if draft.term(g, 1)?.is_one() {
        let excess = draft.from(g, 2)?;
        [
            of_f.rest,
            draft.less(linear, &slope, 1)?,
            draft.apply(Kind::Increment, &[higher, excess])?,
        ]
    } else {
        return Ok(None);
    };
    Ok(Some(of_f.plus(&slope, of_g, draft.sum(&parts)?)))
}
