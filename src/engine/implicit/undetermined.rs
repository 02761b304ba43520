//! One coefficient at a time, by undetermined coefficients.

use super::linear::{Verdict, solve};
use super::reach::NEVER;
use super::{Ball, Solver, Start};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Internal, Ring, Table, is_regular};
use crate::engine::series::Laurent;
use crate::error::Result;

/// The most coefficients of one unknown in one linear system.
const WIDEST: i64 = 32;
/// An equation for one coefficient has a lower degree than this.
const DEGREES: usize = 24;
/// Cancellation is sought among the parts of a lower degree than this, and this far.
const SHARPENED_DEGREES: usize = 9;
const GAP: usize = 24;

impl<R: Ring> Solver<R> {
    /// Uses the coefficients of the equations that are linear in the unknowns; says whether they fixed any.
    pub(super) fn by_elimination(&mut self, ball: &Ball, base: &[Laurent<R>]) -> Result<bool> {
        let (unknowns, mut moved) = (self.known.len(), Vec::new());
        let most = ball
            .iter()
            .filter(|reach| reach.at[1] < NEVER)
            .map(|reach| reach.at[2] - reach.at[1])
            .max()
            .unwrap_or(0)
            .min(WIDEST);
        let widths =
            std::iter::successors(Some(1), |&width| (width < most).then(|| most.min(2 * width)));
        for width in widths.take_while(|&width| width <= most) {
            for place in moved.len()..unknowns * width as usize {
                moved.push(self.moved(place % unknowns, place / unknowns, self.ring.one())?);
            }
            let mut rows = Vec::new();
            for (e, reach) in ball.iter().enumerate() {
                for n in reach.at[1]..reach.at[2].min(reach.at[1] + width) {
                    let value = base[e].coefficient(n)?;
                    let change = |other: &Vec<Laurent<R>>| {
                        Ok(self.ring.sub(&other[e].coefficient(n)?, &value))
                    };
                    rows.push(
                        moved
                            .iter()
                            .map(change)
                            .chain([Ok(self.ring.neg(&value))])
                            .collect::<Result<Vec<_>>>()?,
                    );
                }
            }
            let verdicts =
                solve(&self.ring, rows, moved.len())?.ok_or_else(|| self.no_solution())?;
            let fixed = |(unknown, verdict)| {
                if let Verdict::Fixed(value) = verdict { Some((unknown, value)) } else { None }
            };
            let fixed: Vec<_> = (0..unknowns).zip(verdicts).filter_map(fixed).collect();
            // The unknowns are kept level where they can be, as Newton's step needs.
            let Some(least) = fixed.iter().map(|(unknown, _)| self.known[*unknown].len()).min()
            else {
                continue;
            };
            for (unknown, value) in fixed {
                if self.known[unknown].len() == least {
                    self.known[unknown].push(value);
                }
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// The values that the next coefficient of a single unknown may have, from the first coefficient of the
    /// equation that it reaches.
    pub(super) fn by_interpolation(&self, opened: usize) -> Result<Start<R>> {
        let ([_], [reach]) = (&self.known[..], &mut self.ball_with(DEGREES, opened)?[..]) else {
            return Ok(Start::Free);
        };
        if reach.order == 0 && reach.other == NEVER {
            self.sharpen(&mut reach.at)?;
        }
        let (ring, index) = (&self.ring, reach.at[1]);
        let degree = reach.at.iter().skip(1).take_while(|&&at| at <= index).count();
        if index == NEVER
            || degree == DEGREES
            || !(1..=degree).all(|n| is_regular(ring, &ring.int(n as i64)))
        {
            return Ok(Start::Free);
        }
        self.require_zeros(&self.values()?[0], index)?;
        let mut values = Vec::new();
        for c in 0..=degree {
            values.push(self.moved(0, 0, ring.int(c as i64))?[0].coefficient(index)?);
        }
        let equation = interpolated(ring, values).settled()?;
        Ok(match equation.degree() {
            None => Start::Free,
            Some(0) => Start::Several(Vec::new()),
            Some(1) if is_regular(ring, &equation.leading()) => Start::Several(
                ring.divide(&ring.neg(&equation.coefficient(0)), &equation.leading())
                    .into_iter()
                    .collect(),
            ),
            Some(_) => ring
                .table(Internal)
                .roots_of(equation.coefficients())?
                .map_or(Start::Free, Start::Several),
        })
    }

    /// Takes cancellation into account, for an equation without derivatives. It is the sum of T_d δ^d, where δ is
    /// the change in the unknown, and the d-th difference of its values at δ = c x^N starts with d! T_d x^(d N).
    fn sharpen(&self, at: &mut [i64]) -> Result<()> {
        let ring = &self.ring;
        let mut differences = Vec::new();
        for c in 0..SHARPENED_DEGREES {
            differences.push(self.moved(0, GAP, ring.int(c as i64))?.swap_remove(0));
        }
        for d in 1..SHARPENED_DEGREES {
            (d..SHARPENED_DEGREES)
                .rev()
                .for_each(|c| differences[c] = &differences[c] - &differences[c - 1]);
        }
        let regular =
            (1..SHARPENED_DEGREES).take_while(|&n| is_regular(ring, &ring.int(n as i64))).count();
        for d in (1..=regular).rev() {
            let end = at[d + 1].min(at[d] + GAP as i64);
            while at[d] < end
                && ring.try_is_zero(&differences[d].coefficient(at[d] + (d * GAP) as i64)?)?
            {
                at[d] += 1;
            }
        }
        Ok(())
    }
}

/// d! times the polynomial of degree d that has these values at 0, 1, ..., d.
pub(super) fn interpolated<R: Ring>(ring: &R, mut values: Vec<R::Element>) -> Poly<R> {
    let degree = values.len() - 1;
    for i in 1..=degree {
        (i..=degree).rev().for_each(|c| values[c] = ring.sub(&values[c], &values[c - 1]));
    }
    let (mut sum, mut scale) = (Poly::zero(ring.clone()), ring.one());
    for (i, difference) in values.iter().enumerate().rev() {
        let factor = sum.with(vec![ring.int(-(i as i64)), ring.one()]);
        sum = &sum * factor + sum.with(vec![ring.mul(difference, &scale)]);
        scale = ring.mul(&scale, &ring.int(i as i64));
    }
    sum
}
