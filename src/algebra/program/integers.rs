//! A program over Z, run modulo as many primes as a [bound](super::majorant) on its terms asks for.

use super::majorant::Bound;
use super::{Instruction, Machine, Program};
use crate::algebra::bulk::{Recovery, log_size};
use crate::algebra::ring::{Ring, Zmod};
use crate::kernel::WordModulus;
use crate::limit;
use num_bigint::BigInt;
use num_traits::Zero;
use std::sync::Arc;

/// The bound is too loose if its bits exceed this multiple of those of every known term, and this many more.
const LOOSE_FACTOR: f64 = 3.0;
const HARMLESS_BITS: f64 = 100.0;

/// Up to `count` first terms of the first register; `None` if that would be slower than exact arithmetic.
///
/// `known` has some first terms of each register. They start the unknowns, and those of an input must be all that are needed.
pub fn over_integers(
    program: &Arc<Program>,
    known: &[Vec<BigInt>],
    count: usize,
) -> Option<Vec<BigInt>> {
    let size = |c: &BigInt| if c.is_zero() { f64::NEG_INFINITY } else { log_size(c) };
    let sizes: Vec<Vec<f64>> = known.iter().map(|terms| terms.iter().map(size).collect()).collect();
    let bound = Bound::of(program, &sizes)?;
    let largest = sizes[0].iter().copied().fold(0.0, f64::max);
    if bound.bits(known[0].len()) > LOOSE_FACTOR * largest + HARMLESS_BITS {
        return None;
    }
    limit::bits(bound.bits(count)).ok()?;
    limit::list::<u64>(count.saturating_mul(Recovery::primes_for(bound.bits(count)))).ok()?;
    let (mut recovery, mut terms) = (Recovery::new(count), Vec::with_capacity(count));
    for n in 0..count {
        let solve = |m| Some(modulo(program, known, count, m));
        let Some(term) = recovery.term(n, bound.bits(n), &solve) else { break };
        terms.push(term);
    }
    Some(terms)
}

impl Program {
    /// Whether [`over_integers`] may apply, and has products to gain on.
    pub fn suits_integers(&self) -> bool {
        let is_termwise = |i: &Instruction| {
            matches!(
                i,
                Instruction::Hadamard(..) | Instruction::Weighted(_) | Instruction::Divided(_)
            )
        };
        self.product_lead.is_some() && !self.instructions.iter().any(is_termwise)
    }
}

fn modulo(program: &Arc<Program>, known: &[Vec<BigInt>], count: usize, m: WordModulus) -> Vec<u64> {
    let residues = |register: usize| known[register].iter().map(|c| Zmod(m).integer(c)).collect();
    let all = || program.instructions.iter().enumerate();
    let unknowns = all().filter(|(_, i)| matches!(i, Instruction::Unknown { .. }));
    let mut machine =
        Machine::new(Arc::clone(program), m, unknowns.map(|(r, _)| (r, residues(r))).collect());
    for (register, _) in all().filter(|(_, i)| matches!(i, Instruction::Input { .. })) {
        *machine.input(register) = residues(register);
    }
    let goal = count as i64;
    machine.reserve(goal);
    while machine.stage() < goal {
        let mut stretch = machine.stretch(goal, goal);
        stretch.end = stretch.end.min(goal);
        machine.run(stretch);
    }
    machine.terms(0).to_vec()
}
