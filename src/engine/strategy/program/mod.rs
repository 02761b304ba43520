//! A recursive definition, run as one [program](crate::algebra::program) on plain vectors.
//!
//! That serves modulo a word, and through many primes for integers. The generators give the first terms. The nodes inside the
//! definition then stay behind, and catch up only if the program is given up.

mod compile;
mod foresight;
mod run;
#[cfg(test)]
mod tests;

pub(crate) use run::Runs;

use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::program::{View, over_integers};
use crate::algebra::ring::{Internal, Ring, Table};
use crate::engine::lazy::{Frame, Step};
use crate::engine::node::Stream;
use crate::engine::series::{DynSeries, Equations};
use crate::error::Result;
use compile::{Compiled, compile};
use num_bigint::BigInt;
use run::Run;
use std::sync::Weak;

/// Modulo a word, the generators give so many terms, and the whole of a request for fewer than so many.
const FIRST_TERMS: usize = 4;
const LEAST_TERMS: usize = 16;
/// The same for integers. There the first terms also show whether the bound on their size is close.
const FIRST_INTEGERS: usize = 48;
const LEAST_INTEGERS: usize = 192;

pub(crate) struct ByProgram {
    equations: Weak<Equations>,
    index: usize,
    is_modular: bool,
    /// The generator gives the terms below this one.
    resumes_at: usize,
    /// Whether a program that was compiled for another unknown may be run for this one.
    may_borrow: bool,
    /// The program, if it need not be kept with the equations.
    run: Option<Box<Run>>,
}

impl ByProgram {
    /// The strategy for an unknown of a definition that depends on no other unknowns, if the ring suits.
    pub fn of(ring: &Dynamic, equations: Weak<Equations>, index: usize) -> Option<ByProgram> {
        let (table, zero) = (ring.table(Internal), ring.zero());
        let is_modular = table.to_word(&zero).is_some();
        let resumes_at = if is_modular { FIRST_TERMS } else { FIRST_INTEGERS };
        (is_modular || table.to_rational(&zero).is_some()).then_some(ByProgram {
            equations,
            index,
            is_modular,
            resumes_at,
            may_borrow: true,
            run: None,
        })
    }

    /// Appends terms or asks for an input; `None` leaves the step to the generator.
    #[inline]
    pub(super) fn attempt(
        &mut self,
        own: &Stream,
        target: usize,
        frame: &mut Frame,
    ) -> Result<Option<Step>> {
        let least = if self.is_modular { LEAST_TERMS } else { LEAST_INTEGERS.max(2 * own.len()) };
        if own.len() < self.resumes_at || target < least {
            return Ok(None);
        }
        frame.remaining = 0;
        let step = match &mut self.run {
            Some(run) => run.advance(self.index, own, target, frame).into_step()?,
            None => match self.equations.upgrade() {
                Some(all) if self.is_modular => {
                    all.runs().advance(self, &all, own, target, frame)?
                }
                // If an input has failed, the generator meets the first fault in its place.
                Some(all) if frame.failure.take().is_none() => self.by_primes(&all, own, target),
                _ => None,
            },
        };
        if step.is_none() {
            (self.resumes_at, frame.mark, frame.obstacle) = (2 * own.len(), 0, None);
        }
        Ok(step)
    }

    fn compiled(&self, equations: &Equations) -> Option<Compiled> {
        compile(equations.unknown(self.index)?)
    }

    /// Over Z or Q, all the terms afresh, if they are seen to be integers.
    #[cold]
    fn by_primes(&self, equations: &Equations, own: &Stream, target: usize) -> Option<Step> {
        let Compiled { program, inputs, nodes, .. } = self.compiled(equations)?;
        if !program.suits_integers() || inputs.iter().any(|input| input.is_far) {
            return None;
        }
        let mut known = vec![Vec::new(); program.registers()];
        for (f, View { register, from, shift }) in &nodes {
            if *from == 0 && known[*register].is_empty() {
                known[*register] = integers(f, *shift..FIRST_INTEGERS.max(own.len()) + shift)?;
            }
        }
        for input in &inputs {
            let length = program.length(input.register, i64::try_from(target).ok()?);
            // Terms that are no integers mostly show at once, and then no more are read.
            known[input.register] = integers(&input.series, 0..length)?;
            if let Some(step) = input.series.lacking(length) {
                return Some(step.wish());
            }
        }
        let terms = over_integers(&program, &known, target)?;
        let scalars: Vec<Scalar> = terms.iter().map(|c| own.ring.integer(c)).collect();
        let before = own.len();
        own.take_over(0, own.ring.block(scalars));
        (own.len() > before).then_some(Step::Done)
    }
}

/// The known terms in a range, if all are integers.
fn integers(f: &DynSeries, range: std::ops::Range<usize>) -> Option<Vec<BigInt>> {
    let integer = |n: usize| {
        let c = f.ring().table(Internal).to_rational(&f.known(n))?;
        c.is_integer().then(|| c.into_raw().0)
    };
    (range.start..range.end.min(f.stream().len())).map(integer).collect()
}
