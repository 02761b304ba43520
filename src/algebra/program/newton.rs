//! Newton's method in blocks, after van der Hoeven, *Newton's method and FFT trading*, and Pivoteau, Salvy and Soria, *Algorithms
//! for combinatorial structures: well-founded systems and Newton iterations*.
//!
//! Once more terms are known than a block holds, the next block of each register is affine in that of the variables of a loop.
//! A trial with zeros gives the constant part, and a trial with 1 the linear part. The linear equations are solved, and a
//! final pass computes every register. That pass also shows that the equations hold, and they have only one solution.
//!
//! A product keeps the transforms of the blocks of its factors, so a pass takes one transform for each factor and one back.

use super::linear::Solver;
use super::loops::{Loop, Task};
use super::registers::Registers;
use super::{Instruction, Program, View};
use crate::kernel::{BlockPlan, Spectrum};
use smallvec::SmallVec;

/// The factors of a product are cut into at most so many blocks.
pub const MOST_BLOCKS: usize = 16;

/// What is kept from one block to the next.
pub struct Newton {
    pub size: usize,
    plan: BlockPlan,
    factors: Vec<Factor>,
    /// By register. Each holds what its last block carries into the next.
    products: Vec<Option<BlockPlan>>,
    /// By the first variable of the loop.
    solvers: Vec<Option<Solver>>,
}

/// The transforms of the first blocks of a factor. A block of zeros has none.
struct Factor {
    view: View,
    blocks: Vec<Option<Spectrum>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Trial,
    Final,
}

/// The work on one block.
struct Block<'a> {
    program: &'a Program,
    registers: &'a mut Registers,
    kept: &'a mut Newton,
    stage: i64,
    /// The number of earlier blocks in the shortest product.
    index: usize,
    /// So many terms of the block are wanted. The inputs may end there, and then the rest is wrong.
    count: usize,
}

impl Newton {
    pub fn new(registers: &Registers, size: usize) -> Newton {
        Newton {
            size,
            plan: BlockPlan::new(registers.m, size, MOST_BLOCKS),
            factors: Vec::new(),
            products: registers.terms.iter().map(|_| None).collect(),
            solvers: registers.terms.iter().map(|_| None).collect(),
        }
    }

    /// Adds a block to each register, at a stage where the shortest product holds whole blocks. It is `None` unless the first
    /// `count` terms of that are proved right.
    pub fn advance(
        &mut self,
        program: &Program,
        registers: &mut Registers,
        stage: i64,
        count: usize,
    ) -> Option<()> {
        for &register in &program.order {
            registers.terms[register].resize(program.length(register, stage) + self.size, 0);
        }
        let index = (stage + program.product_lead?) as usize / self.size;
        Block { program, registers, kept: self, stage, index, count }
            .run(program.tasks()?, Pass::Final)
    }
}

impl Block<'_> {
    fn start(&self, register: usize) -> usize {
        self.program.length(register, self.stage)
    }

    fn run(&mut self, tasks: &[Task], pass: Pass) -> Option<()> {
        for task in tasks {
            match task {
                Task::Compute(register) => self.compute(*register, pass),
                Task::Solve(cycle) => self.solve(cycle, pass)?,
            }
        }
        Some(())
    }

    fn solve(&mut self, cycle: &Loop, pass: Pass) -> Option<()> {
        let first = cycle.variables[0];
        let mut blocks = self.trial(cycle, None)?;
        if self.kept.solvers[first].is_none() {
            self.kept.solvers[first] = Some(self.linearised(cycle, &blocks)?);
        }
        let solver = self.kept.solvers[first].as_ref()?;
        solver.solve(self.registers, &self.kept.plan, self.start(first), &mut blocks);
        for (&variable, block) in cycle.variables.iter().zip(&blocks) {
            self.block_of(variable).copy_from_slice(block);
        }
        if pass == Pass::Trial {
            return self.run(&cycle.results, pass);
        }
        self.run(&cycle.body, pass)?;
        for (&variable, side) in cycle.variables.iter().zip(&mut blocks) {
            let (start, side) = (self.start(variable), &mut side[..self.count]);
            self.registers.write(self.program.instructions[variable], start, side);
            (*side == self.registers.terms[variable][start..][..self.count]).then_some(())?;
        }
        Some(())
    }

    /// The blocks of the sides, or of the integrand, if those of the variables are zero but for a first term 1 in one of them.
    fn trial(&mut self, cycle: &Loop, moved: Option<usize>) -> Option<Vec<Vec<u64>>> {
        for &variable in &cycle.variables {
            let block = self.block_of(variable);
            block.fill(0);
            block[0] = (moved == Some(variable)).into();
        }
        self.run(&cycle.body, Pass::Trial)?;
        let side = |&variable: &usize| {
            let (side, mut block) =
                (self.program.instructions[variable].operands().next()?, vec![0; self.kept.size]);
            self.registers.copy(side, self.start(variable), &mut block);
            Some(block)
        };
        cycle.variables.iter().map(side).collect()
    }

    fn linearised(&mut self, cycle: &Loop, constants: &[Vec<u64>]) -> Option<Solver> {
        let (m, mut rows) = (self.registers.m, vec![Vec::new(); constants.len()]);
        for &variable in &cycle.variables {
            let column = self.trial(cycle, Some(variable))?;
            for ((row, mut entry), constant) in rows.iter_mut().zip(column).zip(constants) {
                entry.iter_mut().zip(constant).for_each(|(c, &constant)| *c = m.sub(*c, constant));
                row.push(entry);
            }
        }
        match self.program.instructions[cycle.variables[0]] {
            Instruction::Divided(_) => {
                Solver::differential(self.registers, &self.kept.plan, rows.pop()?.pop()?)
            }
            _ => Solver::algebraic(&m, &self.kept.plan, rows),
        }
    }

    /// The block of a register, which is about to change.
    fn block_of(&mut self, register: usize) -> &mut [u64] {
        for factor in self.kept.factors.iter_mut().filter(|f| f.view.register == register) {
            factor.blocks.truncate(self.index);
        }
        let start = self.start(register);
        &mut self.registers.terms[register][start..]
    }

    fn compute(&mut self, register: usize, pass: Pass) {
        let (instruction, start) = (self.program.instructions[register], self.start(register));
        if let Instruction::Product(a, b) = instruction
            && self.program.is_long_product(register)
        {
            return self.multiply(register, [a, b], pass);
        }
        self.block_of(register);
        self.registers.fill(register, start, |all, out| all.write(instruction, start, out));
    }

    fn multiply(&mut self, register: usize, [a, b]: [View; 2], pass: Pass) {
        // A longer product is brought into step, by taking some first terms of one factor apart.
        let start = self.start(register);
        let excess = start - self.index * self.kept.size;
        let places = [self.transformed(a.tail(excess)), self.transformed(b)];
        self.block_of(register);
        let (Newton { size, factors, products, .. }, index) = (&mut *self.kept, self.index);
        let [left, right] = places.map(|place| &factors[place]);
        self.registers.fill(register, start, |all, out| {
            let plan = products[register].get_or_insert_with(|| {
                let mut plan = BlockPlan::new(all.m, *size, MOST_BLOCKS);
                let (pairs, doubled) = left.pairs(right, index - 1, 0..index);
                plan.advance(&pairs, doubled, &mut []);
                plan
            });
            // Only the first and the last pair change from one pass to the next.
            if !plan.has_begun() {
                let (pairs, doubled) = left.pairs(right, index, 1..index);
                plan.begin(&pairs, doubled);
            }
            let (pairs, doubled) = left.pairs(right, index, [0, index].into_iter());
            match pass {
                Pass::Trial => plan.preview(&pairs, doubled, out),
                Pass::Final => plan.advance(&pairs, doubled, out),
            }
            let head = all.slice(a);
            all.add_product(&head[..excess.min(head.len())], all.slice(b), start, out);
        });
    }

    /// The place of a factor, whose blocks are transformed up to this one.
    fn transformed(&mut self, view: View) -> usize {
        let Newton { size, plan, factors, .. } = &mut *self.kept;
        let place = factors.iter().position(|factor| factor.view == view).unwrap_or(factors.len());
        if place == factors.len() {
            factors.push(Factor { view, blocks: Vec::with_capacity(MOST_BLOCKS) });
        }
        let blocks = &mut factors[place].blocks;
        while blocks.len() <= self.index {
            let terms = self.registers.slice(view.tail(blocks.len() * *size));
            let terms = &terms[..terms.len().min(*size)];
            blocks.push(terms.iter().any(|&c| c != 0).then(|| plan.transform(terms)));
        }
        place
    }
}

impl Factor {
    /// The pairs of blocks whose indices have this sum, for a symmetric and ascending list of first indices. In a square some
    /// first pairs stand for their mirror images too, and their number is given.
    fn pairs<'a>(
        &'a self,
        other: &'a Factor,
        sum: usize,
        indices: impl Iterator<Item = usize>,
    ) -> (SmallVec<[[&'a Spectrum; 2]; MOST_BLOCKS]>, usize) {
        let (is_square, mut pairs, mut doubled) = (self.view == other.view, SmallVec::new(), 0);
        for i in indices.take_while(|&i| !is_square || 2 * i <= sum) {
            if let (Some(a), Some(b)) = (&self.blocks[i], &other.blocks[sum - i]) {
                pairs.push([a, b]);
                doubled += usize::from(is_square && 2 * i < sum);
            }
        }
        (pairs, doubled)
    }
}
