//! A recursive definition as a straight-line program on series modulo a word.
//!
//! Each instruction has a *register*, which holds the first terms of its result. All registers grow together: at *stage* n, one
//! with *lead* d holds n + d terms. The leads are the least that give the first register n terms, so no input is read further
//! than it is needed.
//!
//! A [`Machine`] runs a program a term at a time, or by Newton's method in blocks. Over Z it runs modulo many primes.

mod integers;
mod linear;
mod loops;
mod machine;
mod majorant;
mod newton;
mod registers;

pub use integers::over_integers;
pub use machine::Machine;

use loops::Task;
use once_cell::sync::OnceCell;

/// A product with a polynomial of up to so many terms is computed directly.
const SHORT_FACTOR: usize = 32;

/// x^`shift` times a register without its first `from` terms.
#[derive(Clone, Copy, PartialEq)]
pub struct View {
    pub register: usize,
    pub from: usize,
    pub shift: usize,
}

impl View {
    pub fn of(register: usize) -> View {
        View { register, from: 0, shift: 0 }
    }

    /// The series times x^k.
    pub fn shifted(self, k: usize) -> View {
        View { shift: self.shift + k, ..self }
    }

    /// The series without its first k terms, over x^k.
    pub fn tail(self, k: usize) -> View {
        let (from, shift) =
            (self.from + k.saturating_sub(self.shift), self.shift.saturating_sub(k));
        View { from, shift, ..self }
    }

    /// How many more terms of the register it takes than it gives.
    fn lead(self) -> i64 {
        self.from as i64 - self.shift as i64
    }
}

/// What a register holds. Every operand comes earlier in the program, except the side of an unknown.
#[derive(Clone, Copy)]
pub enum Instruction {
    /// A series that the caller supplies. It is zero from x^`support` on.
    Input {
        support: usize,
    },
    /// An unknown, which equals its side. Those of one system have the same `definition`.
    Unknown {
        side: View,
        definition: usize,
    },
    Sum(View, View),
    Difference(View, View),
    /// Neither factor has a shift.
    Product(View, View),
    Hadamard(View, View),
    /// Term n times n.
    Weighted(View),
    /// Term n over n. The constant term is zero.
    Divided(View),
}

impl Instruction {
    fn operands(self) -> impl Iterator<Item = View> {
        use Instruction::*;
        let operands = match self {
            Input { .. } => [None, None],
            Unknown { side: a, .. } | Weighted(a) | Divided(a) => [Some(a), None],
            Sum(a, b) | Difference(a, b) | Product(a, b) | Hadamard(a, b) => [Some(a), Some(b)],
        };
        operands.into_iter().flatten()
    }
}

pub struct Program {
    instructions: Vec<Instruction>,
    leads: Vec<i64>,
    /// The registers that are no inputs, in an order in which each can get one more term.
    order: Vec<usize>,
    /// The least lead of a product of two long series, if there is one.
    product_lead: Option<i64>,
    /// The order of work on a block, if Newton's method may apply.
    tasks: OnceCell<Option<Vec<Task>>>,
}

impl Program {
    /// The program that computes its first register, which depends on all the others. It is `None` if a term depends on itself.
    pub fn new(instructions: Vec<Instruction>) -> Option<Program> {
        let mut edges = Vec::with_capacity(2 * instructions.len());
        for (register, instruction) in instructions.iter().enumerate().rev() {
            edges.extend(instruction.operands().map(|a| (register, a.register, a.lead())));
        }
        let mut leads = vec![i64::MIN / 2; instructions.len()];
        leads[0] = 0;
        let leads = longest_paths(leads, &edges)?;
        // Where a term needs one of the same stage, that must come first.
        edges.retain(|&(register, operand, lead)| leads[register] + lead == leads[operand]);
        edges.iter_mut().for_each(|edge| edge.2 = 1);
        let depths = longest_paths(vec![0; instructions.len()], &edges)?;
        let mut order: Vec<usize> = (0..instructions.len()).collect();
        order.retain(|&register| !matches!(instructions[register], Instruction::Input { .. }));
        order.sort_unstable_by_key(|&register| -depths[register]);
        let mut program =
            Program { instructions, leads, order, product_lead: None, tasks: OnceCell::new() };
        let products = program.order.iter().filter(|&&register| program.is_long_product(register));
        program.product_lead = products.map(|&register| program.leads[register]).min();
        Some(program)
    }

    pub fn registers(&self) -> usize {
        self.instructions.len()
    }

    #[inline]
    pub fn lead(&self, register: usize) -> i64 {
        self.leads[register]
    }

    /// The number of terms that a register holds at a stage.
    #[inline]
    pub fn length(&self, register: usize, stage: i64) -> usize {
        usize::try_from(stage.saturating_add(self.leads[register]).max(0)).unwrap_or(usize::MAX)
    }

    fn is_short(&self, factor: View) -> bool {
        matches!(self.instructions[factor.register], Instruction::Input { support }
            if support.saturating_sub(factor.from) <= SHORT_FACTOR)
    }

    fn is_long_product(&self, register: usize) -> bool {
        matches!(self.instructions[register], Instruction::Product(a, b)
            if !self.is_short(a) && !self.is_short(b))
    }

    fn tasks(&self) -> Option<&[Task]> {
        // They are found outside the cell, so that no thread waits for another.
        if self.tasks.get().is_none() {
            let _ = self.tasks.set(self.product_lead.and_then(|_| loops::arrange(self)));
        }
        self.tasks.get()?.as_deref()
    }
}

/// Raises some values until that at the end of each edge exceeds that at its start by its weight, as Bellman and Ford do. It is
/// `None` if a cycle has a positive weight.
fn longest_paths(mut values: Vec<i64>, edges: &[(usize, usize, i64)]) -> Option<Vec<i64>> {
    for _ in 0..=values.len() {
        let mut is_settled = true;
        for &(start, end, weight) in edges {
            if values[start] + weight > values[end] {
                (values[end], is_settled) = (values[start] + weight, false);
            }
        }
        if is_settled {
            return Some(values);
        }
    }
    None
}
