//! A program that is being run, and the choice between a term at a time and blocks.

use super::newton::{MOST_BLOCKS, Newton};
use super::registers::Registers;
use super::{Instruction, Program};
use crate::algebra::online::Online;
use crate::algebra::ring::Zmod;
use crate::budget;
use crate::kernel::WordModulus;
use std::sync::Arc;

/// Shorter blocks are no faster than a term at a time.
const LEAST_BLOCK: usize = 128;
/// Blocks pay for new terms that are at least one in so many of the known.
const LEAST_SHARE: usize = 8;
/// A stretch that goes a term at a time adds at most one term in so many, and at most so many in all.
const STRETCH_SHARE: i64 = 3;
const LONGEST_STRETCH: i64 = 1024;
/// A product of up to so many terms takes one dot product for each.
const DIRECT_TERMS: usize = 256;

pub struct Machine {
    program: Arc<Program>,
    registers: Registers,
    stage: i64,
    /// Whether only the unknowns have their terms yet.
    is_new: bool,
    /// Whether a stop came in the middle of a stretch.
    is_interrupted: bool,
    /// By register.
    products: Vec<Online<Zmod>>,
    newton: Option<Newton>,
    /// Whether a block has failed its check.
    has_newton_failed: bool,
    /// The greatest lead of an integral, if there is one.
    integral_lead: Option<i64>,
    /// A block needs so many known ones.
    first_blocks: usize,
}

/// The next piece of work.
#[derive(Clone, Copy)]
pub struct Stretch {
    /// The stage that it reaches.
    pub end: i64,
    /// The size of its block, unless it goes a term at a time.
    block: Option<usize>,
}

impl Machine {
    /// Goes on from some first terms of each unknown, which are listed with their registers.
    pub fn new(program: Arc<Program>, m: WordModulus, seeds: Vec<(usize, Vec<u64>)>) -> Machine {
        let reach =
            |(register, terms): &(usize, Vec<u64>)| terms.len() as i64 - program.lead(*register);
        let stage = seeds.iter().map(reach).min().unwrap_or(0);
        let mut registers = Registers::new(m, program.instructions.len());
        seeds.into_iter().for_each(|(register, terms)| registers.terms[register] = terms);
        let is_integral = |r: &&usize| matches!(program.instructions[**r], Instruction::Divided(_));
        let mut machine = Machine {
            integral_lead: program.order.iter().filter(is_integral).map(|&r| program.lead(r)).max(),
            program,
            registers,
            stage,
            is_new: true,
            is_interrupted: false,
            products: Vec::new(),
            newton: None,
            has_newton_failed: false,
            first_blocks: 1,
        };
        machine.return_to(stage);
        machine
    }

    /// Makes each stretch add at most a half to the terms, so that an input may depend on their first half.
    pub fn slow_down(&mut self) {
        self.first_blocks = 2;
    }

    /// Whether the last stretch was a whole block of Newton's method.
    #[cfg(test)]
    pub fn has_blocks(&self) -> bool {
        self.newton.is_some()
    }

    #[inline]
    pub fn program(&self) -> &Program {
        &self.program
    }

    #[inline]
    pub fn stage(&self) -> i64 {
        self.stage
    }

    /// The terms of an unknown.
    #[inline]
    pub fn terms(&self, register: usize) -> &[u64] {
        &self.registers.terms[register][..self.program.length(register, self.stage)]
    }

    /// The terms of an input, for the caller to extend.
    #[inline]
    pub fn input(&mut self, register: usize) -> &mut Vec<u64> {
        &mut self.registers.terms[register]
    }

    /// The last stage up to a goal at which every integral exists. The machine must not be run further.
    #[inline]
    pub fn reach(&mut self, goal: i64) -> i64 {
        let Some(lead) = self.integral_lead else { return goal };
        self.registers.invert_below(goal.saturating_add(lead).max(0) as usize);
        goal.min(self.registers.reciprocals.len() as i64 - lead)
    }

    /// The next stretch on the way to a goal, which it may pass. Later goals are expected to go up to the horizon.
    #[inline]
    pub fn stretch(&self, goal: i64, horizon: i64) -> Stretch {
        let lead = self.program.product_lead.unwrap_or(0);
        let known = (self.stage + lead).max(0);
        let block =
            self.block_size(known as usize, [goal, horizon].map(|n| (n + lead).max(0) as usize));
        let step = match block {
            Some(size) => size as i64 - known % size as i64,
            None => (known / STRETCH_SHARE).clamp(1, LONGEST_STRETCH),
        };
        Stretch { end: self.stage + step, block }
    }

    /// The arguments count the terms of the shortest product.
    #[inline]
    fn block_size(&self, known: usize, [goal, horizon]: [usize; 2]) -> Option<usize> {
        match &self.newton {
            Some(newton) if goal <= MOST_BLOCKS * newton.size => return Some(newton.size),
            None if horizon.saturating_sub(known) < LEAST_BLOCK.max(known / LEAST_SHARE) => {
                return None;
            }
            _ => {}
        }
        // The first blocks of one size come from the blocks of a smaller one.
        let fitting =
            |count: usize| count.div_ceil(MOST_BLOCKS).next_power_of_two().max(LEAST_BLOCK);
        let mut size = fitting(horizon);
        while self.first_blocks * size > known && size > LEAST_BLOCK {
            size = fitting(self.first_blocks * size);
        }
        let start = self.stage - (known % size) as i64;
        let applies = self.first_blocks * size <= known
            && !self.has_newton_failed
            && self.program.order.iter().all(|&register| start + self.program.lead(register) >= 0)
            && self.program.tasks().is_some();
        applies.then_some(size)
    }

    /// Runs a stretch, whose end may have been lowered. The inputs must have their terms for that stage.
    #[inline]
    pub fn run(&mut self, Stretch { end, block }: Stretch) {
        if std::mem::replace(&mut self.is_interrupted, true) {
            self.return_to(self.stage);
        }
        if self.is_new {
            self.catch_up();
        }
        match block {
            Some(size) => self.by_block(size, end),
            None => self.by_terms(end),
        }
        self.is_interrupted = false;
    }

    /// Makes room for a stage.
    pub fn reserve(&mut self, stage: i64) {
        let block = (stage.max(0) as usize).div_ceil(MOST_BLOCKS).next_power_of_two();
        for &register in &self.program.order {
            let terms = &mut self.registers.terms[register];
            // Without the room, the register grows as it goes.
            let _ = terms.try_reserve(
                (self.program.length(register, stage) + block).saturating_sub(terms.len()),
            );
        }
    }

    /// Forgets all that lies past a stage.
    fn return_to(&mut self, stage: i64) {
        for &register in &self.program.order {
            self.registers.terms[register].truncate(self.program.length(register, stage));
        }
        (self.stage, self.newton) = (stage, None);
        self.products.clear();
    }

    /// Computes the other registers from the unknowns.
    #[cold]
    fn catch_up(&mut self) {
        for (register, &instruction) in self.program.instructions.iter().enumerate() {
            if !matches!(instruction, Instruction::Input { .. } | Instruction::Unknown { .. }) {
                self.registers.terms[register].resize(self.program.length(register, self.stage), 0);
                self.registers.fill(register, 0, |all, out| all.write(instruction, 0, out));
            }
        }
        self.is_new = false;
    }

    #[inline]
    fn by_terms(&mut self, end: i64) {
        let (program, registers) = (&*self.program, &mut self.registers);
        self.newton = None;
        while self.stage < end {
            for &register in &program.order {
                let Ok(n) = usize::try_from(self.stage + program.leads[register]) else { continue };
                let term = match program.instructions[register] {
                    Instruction::Product(a, b) if n >= DIRECT_TERMS => {
                        self.products.resize_with(program.instructions.len(), Online::new);
                        let (a, b) = (registers.slice(a), registers.slice(b));
                        self.products[register].coefficient(&Zmod(registers.m), a, b, n)
                    }
                    instruction => registers.term(instruction, n),
                };
                registers.terms[register].push(term);
            }
            self.stage += 1;
            budget::spend(program.order.len());
        }
    }

    fn by_block(&mut self, size: usize, end: i64) {
        let lead = self.program.product_lead.unwrap_or(0);
        let mut newton =
            self.newton.take().filter(|newton| newton.size == size).unwrap_or_else(|| {
                self.return_to(self.stage - (self.stage + lead) % size as i64);
                Newton::new(&self.registers, size)
            });
        let count = (end - self.stage) as usize;
        match newton.advance(&self.program, &mut self.registers, self.stage, count) {
            Some(()) if count == size => (self.stage, self.newton) = (end, Some(newton)),
            Some(()) => self.return_to(end),
            None => {
                self.has_newton_failed = true;
                self.return_to(self.stage);
            }
        }
    }
}
