//! The order of work on a block of terms: the cycles of a program, nested.
//!
//! A set of registers that all depend on one another is a *loop*. It is opened at some of them, its *variables*. Given the block of
//! those, the others follow, some through loops of their own. So A = x exp(A) is a loop in A, around a loop in the integral that
//! defines exp.

use super::{Instruction, Program};

/// With more variables in a loop, or loops nested deeper, a term at a time is faster.
const MOST_VARIABLES: usize = 6;
const DEEPEST: usize = 3;

#[derive(Clone)]
pub enum Task {
    Compute(usize),
    Solve(Loop),
}

#[derive(Clone)]
pub struct Loop {
    /// Unknowns, or else one integral.
    pub variables: Vec<usize>,
    pub body: Vec<Task>,
    /// The part of the body that the registers outside the loop depend on.
    pub results: Vec<Task>,
}

impl Task {
    fn writes(&self, is_wanted: &[bool]) -> bool {
        match self {
            Task::Compute(register) => is_wanted[*register],
            Task::Solve(Loop { variables, body, .. }) => {
                variables.iter().any(|&register| is_wanted[register])
                    || body.iter().any(|task| task.writes(is_wanted))
            }
        }
    }
}

/// The tasks of a program, unless it has a loop that is seen not to suit Newton's method.
pub fn arrange(program: &Program) -> Option<Vec<Task>> {
    tasks(program, &program.order, 0)
}

/// Which of these registers are reached from some first ones, through operands among them.
fn reached(program: &Program, members: &[usize], mut pending: Vec<usize>) -> Vec<bool> {
    let mut is_unseen = vec![false; program.instructions.len()];
    let mut is_reached = is_unseen.clone();
    members.iter().for_each(|&register| is_unseen[register] = true);
    while let Some(register) = pending.pop() {
        if std::mem::take(&mut is_unseen[register]) {
            is_reached[register] = true;
            pending.extend(operands(program, register));
        }
    }
    is_reached
}

fn operands(program: &Program, register: usize) -> impl Iterator<Item = usize> {
    program.instructions[register].operands().map(|a| a.register)
}

fn tasks(program: &Program, members: &[usize], depth: usize) -> Option<Vec<Task>> {
    // The members of a loop reach the same registers, and a register reaches more than any other operand does.
    let with_reach = |&register: &usize| {
        let reach = reached(program, members, vec![register]);
        (reach.iter().filter(|&&is_reached| is_reached).count(), reach, register)
    };
    let mut all: Vec<_> = members.iter().map(with_reach).collect();
    all.sort_unstable();
    let mut tasks = Vec::new();
    for component in all.chunk_by(|a, b| a.1 == b.1) {
        let component: Vec<usize> = component.iter().map(|entry| entry.2).collect();
        tasks.push(match component[..] {
            [only] if operands(program, only).all(|operand| operand != only) => Task::Compute(only),
            _ if depth == DEEPEST => return None,
            _ => Task::Solve(opened(program, &component, depth)?),
        });
    }
    Some(tasks)
}

fn opened(program: &Program, component: &[usize], depth: usize) -> Option<Loop> {
    let variables = variables(program, component)?;
    let rest: Vec<usize> = component.iter().copied().filter(|r| !variables.contains(r)).collect();
    let body = tasks(program, &rest, depth + 1)?;
    let outside = program.order.iter().filter(|register| !component.contains(register));
    let is_wanted = reached(program, &rest, outside.flat_map(|&r| operands(program, r)).collect());
    let results = body.iter().filter(|task| task.writes(&is_wanted)).cloned().collect();
    Some(Loop { variables, body, results })
}

/// A function such as exp or log has one derivative and one integral, and its linear part is a product. So a loop with as many
/// of each is taken to be algebraic, and one with a further integral to be a differential equation. That is checked on each block.
fn variables(program: &Program, component: &[usize]) -> Option<Vec<usize>> {
    let (mut unknowns, mut integrals, mut derivatives) = (Vec::new(), Vec::new(), 0);
    for &register in component {
        match program.instructions[register] {
            Instruction::Unknown { definition, .. } => unknowns.push((register, definition)),
            Instruction::Divided(_) => integrals.push(register),
            Instruction::Weighted(_) => derivatives += 1,
            Instruction::Hadamard(..) => return None,
            _ => {}
        }
    }
    // The outermost definition comes first in the program, and the outermost integral last.
    let outermost = unknowns.first()?.1;
    unknowns.retain(|&(_, definition)| definition == outermost);
    match integrals.len().checked_sub(derivatives)? {
        0 if unknowns.len() <= MOST_VARIABLES => Some(unknowns.iter().map(|u| u.0).collect()),
        1 => Some(vec![*integrals.last()?]),
        _ => None,
    }
}
