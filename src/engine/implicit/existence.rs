//! Whether the equations have a solution at all, beyond the terms that have been found.
//!
//! Once Newton's step applies, each further term solves a square linear system. The determinant of that is a polynomial
//! in the index, the indicial polynomial. So a solution exists if the terms can be found up to its last natural root.

use super::reach::NEVER;
use super::undetermined::interpolated;
use super::{Solver, Start};
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::budget::{self, Search};
use crate::engine::lazy::Trust;
use crate::engine::relation::{Recurrence, unless_stopped};
use crate::error::{ErrorKind, Result, bail};

use num_traits::Zero;

/// No term further out than this is sought, to see that the equations hold there.
const FURTHEST_TERM: usize = 1 << 22;
/// Where the roots of the indicial polynomial cannot be found, so many indices are tried.
const TRIED_INDICES: usize = 1 << 10;

/// The determinant, by Bareiss's elimination; `None` if a division in that fails.
fn determinant<R: Ring>(ring: &R, mut rows: Vec<Vec<R::Element>>) -> Result<Option<R::Element>> {
    let (mut last, mut is_negated) = (ring.one(), false);
    for k in 0..rows.len() {
        let zeros =
            rows[k..].iter().map(|row| ring.try_is_zero(&row[k])).collect::<Result<Vec<_>>>()?;
        let Some(below) = zeros.iter().position(|is_zero| !is_zero) else {
            return Ok(Some(ring.zero()));
        };
        rows.swap(k, k + below);
        is_negated ^= below > 0;
        let pivot = rows[k].clone();
        for row in &mut rows[k + 1..] {
            for j in k + 1..pivot.len() {
                let minor = ring.sub(&ring.mul(&row[j], &pivot[k]), &ring.mul(&row[k], &pivot[j]));
                let Some(entry) = ring.divide(&minor, &last) else { return Ok(None) };
                row[j] = entry;
            }
        }
        last = pivot[k].clone();
    }
    Ok(Some(if is_negated { ring.neg(&last) } else { last }))
}

/// Runs a check within the budget; `None` if that ends it.
pub(crate) fn within_budget<T>(check: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
    let _search = Search::begin("whether the equation has a solution");
    match budget::stoppable(check) {
        Err(stop) if stop.kind() == ErrorKind::Budget => Ok(None),
        outcome => outcome.map(Some),
    }
}

pub(crate) fn solution_on_trust() -> Trust {
    Trust::of("the equation has a solution with these first terms")
}

impl<R: Ring> Solver<R> {
    /// A multiple of the indicial polynomial, in the distance from the next index; `None` if Newton's step does not apply.
    pub fn indicial_polynomial(&self) -> Result<Option<Poly<R>>> {
        let mut values = Vec::new();
        for matrix in self.leading_matrices()? {
            let Some(value) = determinant(&self.ring, matrix)? else { return Ok(None) };
            values.push(value);
        }
        let polynomial =
            (!values.is_empty()).then(|| interpolated(&self.ring, values).settled()).transpose()?;
        Ok(polynomial.filter(|f| !f.is_zero()))
    }

    /// What must be trusted for a solution to exist. It fails where the formula shows that none does.
    pub fn existence(&mut self) -> Result<Trust> {
        let values = self.values()?;
        let inherited =
            values.iter().fold(Trust::NONE, |all, value| all.and(value.series().trust()));
        let typed = values
            .iter()
            .map(|value| value.series().shape().given as i128 + i128::from(value.shift()))
            .max();
        let typed = usize::try_from(typed.unwrap_or(0)).unwrap_or(0);
        let ball = self.ball(2)?;
        let is_differential = ball.iter().any(|reach| reach.order > 0)
            && ball.iter().all(|reach| reach.other > reach.at[1] || reach.other == NEVER);
        // In characteristic p a differential equation fixes no more than p terms, and claims nothing of the later ones.
        let is_proved = if is_differential && !self.ring.characteristic().is_zero() {
            true
        } else {
            match self.indicial_polynomial()? {
                Some(indicial) => self.passes_roots(indicial, typed)?,
                None => self.holds_below(typed).map(|()| false)?,
            }
        };
        Ok(if is_proved { inherited } else { inherited.and(&solution_on_trust()) })
    }

    /// Whether the terms are found up to the last root, or to one there that is free.
    fn passes_roots(&mut self, indicial: Poly<R>, typed: usize) -> Result<bool> {
        let regular = Recurrence::new(vec![indicial.clone()], 0)
            .and_then(|roots| roots.steps().regular_from());
        let is_root = |&t: &usize| self.ring.is_zero(&indicial.evaluate(&self.ring.int(t as i64)));
        let (count, has_all) = match unless_stopped(regular)? {
            Some(count) => (count, true),
            None => ((0..TRIED_INDICES).rfind(is_root).map_or(0, |t| t + 1), false),
        };
        let end = self.length().saturating_add(count);
        let outcome =
            if end <= FURTHEST_TERM { within_budget(|| self.advance(end))? } else { None };
        match outcome {
            Some(None) => Ok(has_all),
            Some(Some(start)) => {
                Ok(has_all && matches!(start, Start::Free) && self.length() + 1 == end)
            }
            None if typed >= end => bail!(
                Undecided,
                "undecided: the equation may have no solution, for its term in x^{}, which lies too far out to check",
                end - 1
            ),
            None => Ok(false),
        }
    }

    /// Goes on until the equations are seen to hold below this exponent. If the budget ends that, they are trusted to
    /// hold only if they are not overdetermined.
    fn holds_below(&mut self, end: usize) -> Result<()> {
        let reached = |solver: &Solver<R>| {
            Ok::<_, crate::Error>(
                solver.ball(2)?.iter().map(|reach| reach.at[1]).collect::<Vec<_>>(),
            )
        };
        let (length, before) = (self.length(), reached(self)?);
        let check = || loop {
            let is_last = reached(self)?.iter().all(|&index| index >= end as i64);
            if self.step(self.length() + 1)?.is_some() || is_last {
                return Ok(());
            }
        };
        if within_budget(check)?.is_some() {
            return Ok(());
        }
        let used: i64 = reached(self)?.iter().zip(before).map(|(now, before)| now - before).sum();
        if used > ((self.length() - length + 1) * self.known.len()) as i64 {
            bail!(
                Undecided,
                "undecided: the equation may have no solution, for its terms up to x^{}, which lie too far out to check",
                end.saturating_sub(1)
            );
        }
        Ok(())
    }
}
