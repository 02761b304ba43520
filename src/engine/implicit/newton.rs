//! Newton's step, where the linear part of the equations is a differential operator.
//!
//! An operator of order r takes x^(n + t) to x^t times a polynomial of degree r in t, whose coefficients are
//! series. Its forward differences G_i come from r + 1 evaluations, and the operator takes the sum of
//! d_t x^(n + t) to the sum of G_i times that of binomial(t, i) d_t x^t. Nothing is divided, so this holds in
//! every characteristic.

use super::linear::{Verdict, solve};
use super::{Ball, Solver};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::Ring;
use crate::budget;
use crate::engine::series::{Laurent, Series};
use crate::error::Result;

/// One equation, from the first coefficient that the unknowns reach.
struct Row<R: Ring> {
    value: Series<R>,
    /// G_i for each unknown.
    operators: Vec<Vec<Series<R>>>,
    /// The number of coefficients for which this is all that the unknowns do.
    length: usize,
}

/// Advances binomial(t, i) to t + 1, for every i.
fn next_binomials<R: Ring>(ring: &R, binomials: &mut [R::Element]) {
    for i in (1..binomials.len()).rev() {
        binomials[i] = ring.add(&binomials[i], &binomials[i - 1]);
    }
}

impl<R: Ring> Solver<R> {
    /// The linear equations for the next coefficients; `None` if the ball is too wide for any.
    fn linearised(&self, ball: &Ball, base: &[Laurent<R>]) -> Result<Option<Vec<Row<R>>>> {
        let ends: Vec<i64> = ball
            .iter()
            .map(|reach| reach.at[2].min(reach.other).min(reach.at[1] + self.horizon()))
            .collect();
        if ball.len() != self.known.len()
            || ball.iter().zip(&ends).any(|(reach, end)| reach.at[1] >= *end)
        {
            return Ok(None);
        }
        let order = ball.iter().map(|reach| reach.order).max().unwrap_or(0);
        let mut operators = vec![vec![Vec::new(); self.known.len()]; ball.len()];
        for unknown in 0..self.known.len() {
            for t in 0..=order {
                for (e, (row, moved)) in
                    operators.iter_mut().zip(self.moved(unknown, t, self.ring.one())?).enumerate()
                {
                    row[unknown]
                        .push(super::from_index(&(moved - &base[e]), ball[e].at[1] + t as i64));
                }
            }
        }
        let mut rows = Vec::new();
        for (e, mut operators) in operators.into_iter().enumerate() {
            for values in &mut operators {
                for i in 1..=order {
                    (i..=order).rev().for_each(|t| values[t] = &values[t] - &values[t - 1]);
                }
            }
            let width = (ends[e] - ball[e].at[1]) as usize;
            let Some(start) = first_term(operators.iter().flatten(), width)? else {
                return Ok(None);
            };
            let first = ball[e].at[1] + start as i64;
            self.require_zeros(&base[e], first)?;
            operators.iter_mut().flatten().for_each(|g| *g = g.tail(start));
            let length =
                usize::try_from(ball[e].at[2].min(ball[e].other) - first).unwrap_or(usize::MAX);
            rows.push(Row { value: super::from_index(&base[e], first), operators, length });
        }
        Ok(Some(rows))
    }

    /// The matrix that multiplies the newest coefficients, with a last column to be filled.
    fn leading(
        &self,
        firsts: &[Vec<Vec<R::Element>>],
        binomials: &[R::Element],
    ) -> Vec<Vec<R::Element>> {
        let entry = |g: &Vec<R::Element>| self.ring.dot(g.iter().zip(binomials));
        firsts.iter().map(|row| row.iter().map(entry).chain([self.ring.zero()]).collect()).collect()
    }

    /// Adds coefficients on the way to `target`, and says whether it added any.
    pub(super) fn newton(
        &mut self,
        ball: &Ball,
        base: &[Laurent<R>],
        target: usize,
    ) -> Result<bool> {
        let Some(rows) = self.linearised(ball, base)? else { return Ok(false) };
        let (known, most) = (self.length(), rows.iter().map(|row| row.length).min().unwrap_or(0));
        // Halving the target wastes the least.
        let mut goal = target.max(known + 1);
        while goal - known > most {
            goal = (goal.div_ceil(2) + known.saturating_sub(most))
                .clamp(known + most.min(known).div_ceil(2).max(1), goal - 1);
        }
        let count = goal - known;
        let found = match &rows[..] {
            [Row { value, operators, .. }]
                if operators[0].len() == 1
                    && self.ring.inverse(&operators[0][0].coefficient(0)?).is_some() =>
            {
                vec![(-value / &operators[0][0]).coefficients(count)?]
            }
            _ => self.recur(&rows, count)?,
        };
        let has_advanced = !found[0].is_empty();
        self.known.iter_mut().zip(found).for_each(|(known, found)| known.extend(found));
        Ok(has_advanced)
    }

    /// Up to `count` more coefficients of each unknown. It stops where the leading matrix is singular.
    fn recur(&self, rows: &[Row<R>], count: usize) -> Result<Vec<Vec<R::Element>>> {
        let (ring, unknowns, orders) = (&self.ring, self.known.len(), rows[0].operators[0].len());
        let erased = Dynamic::new(ring);
        let (mut values, mut products, firsts) = (Vec::new(), Vec::new(), firsts(rows)?);
        for (e, row) in rows.iter().enumerate() {
            values.push(row.value.coefficients(count)?);
            for (place, g) in row.operators.iter().flatten().enumerate() {
                let later = g.tail(1).truncate(count - 1)?.into_coefficients();
                if !later.is_empty() {
                    products.push((
                        e,
                        place,
                        erased.block(later),
                        erased.blocks().online_product(),
                    ));
                }
            }
        }
        // For each unknown and each i, binomial(t, i) d_t.
        let mut weighted: Vec<_> =
            (0..unknowns * orders).map(|_| erased.block(Vec::<Scalar>::new())).collect();
        let mut binomials: Vec<_> = (0..orders).map(|i| ring.int((i == 0).into())).collect();
        for t in 0..count {
            let mut system = self.leading(&firsts, &binomials);
            system
                .iter_mut()
                .zip(&values)
                .for_each(|(row, value)| row[unknowns] = ring.neg(&value[t]));
            for (e, place, g, online) in products.iter_mut().filter(|_| t > 0) {
                let earlier = online.coefficient(g.from(0), weighted[*place].from(0), t - 1);
                system[*e][unknowns] = ring.sub(&system[*e][unknowns], earlier.get());
            }
            let Some(next) = fixed(ring, system)? else { break };
            for (place, list) in weighted.iter_mut().enumerate() {
                list.push(Scalar::new(ring.mul(&next[place / orders], &binomials[place % orders])));
            }
            next_binomials(ring, &mut binomials);
        }
        Ok(weighted.iter().step_by(orders).map(|list| list.view().into_owned()).collect())
    }

    /// The square matrices that multiply the next coefficients, for enough of those to fix the determinant as a
    /// polynomial in the index. There are none if Newton's step does not apply.
    pub(super) fn leading_matrices(&self) -> Result<Vec<Vec<Vec<R::Element>>>> {
        let Some(rows) = self.linearised(&self.ball(2)?, &self.values()?)? else {
            return Ok(Vec::new());
        };
        let firsts = firsts(&rows)?;
        let orders = firsts[0][0].len();
        let mut binomials: Vec<_> = (0..orders).map(|i| self.ring.int((i == 0).into())).collect();
        let matrix = |_| {
            let mut matrix = self.leading(&firsts, &binomials);
            matrix.iter_mut().for_each(|row| row.truncate(rows.len()));
            next_binomials(&self.ring, &mut binomials);
            matrix
        };
        Ok((0..=(orders - 1) * rows.len()).map(matrix).collect())
    }
}

/// The first coefficient of each G_i, by equation and unknown.
fn firsts<R: Ring>(rows: &[Row<R>]) -> Result<Vec<Vec<Vec<R::Element>>>> {
    let of_unknown = |all: &Vec<Series<R>>| all.iter().map(|g| g.coefficient(0)).collect();
    rows.iter().map(|row| row.operators.iter().map(of_unknown).collect()).collect()
}

/// The solution of a square system, if it has exactly one.
pub(super) fn fixed<R: Ring>(
    ring: &R,
    system: Vec<Vec<R::Element>>,
) -> Result<Option<Vec<R::Element>>> {
    budget::spend(64);
    if let [row] = &system[..] {
        return Ok((!ring.try_is_zero(&row[0])?)
            .then(|| ring.divide(&row[1], &row[0]))
            .flatten()
            .map(|value| vec![value]));
    }
    let count = system.len();
    let value = |verdict| if let Verdict::Fixed(value) = verdict { Some(value) } else { None };
    Ok(solve(ring, system, count)?.and_then(|verdicts| verdicts.into_iter().map(value).collect()))
}

/// The least index below `end` at which one of the series has a term.
fn first_term<'a, R: Ring>(
    all: impl Iterator<Item = &'a Series<R>> + Clone,
    end: usize,
) -> Result<Option<usize>> {
    for n in 0..end {
        for g in all.clone() {
            if !g.ring().try_is_zero(&g.coefficient(n)?)? {
                return Ok(Some(n));
            }
        }
    }
    Ok(None)
}
