//! From the nodes of a definition to a [`Program`].
//!
//! The nodes that depend on an unknown become instructions, and the others inputs. Some first terms must have been computed, since
//! a product reads each factor only as far as the valuation of the other asks.

use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::program::{Instruction, Program, View};
use crate::algebra::ring::Ring;
use crate::engine::node::{Auxiliary, Operation, Origin, Shape};
use crate::engine::series::{DynSeries, Equations, Series};
use smallvec::SmallVec;
use std::sync::{Arc, Weak};

/// A larger or deeper definition is left to its generators, and so is one with a longer shift.
const MOST_REGISTERS: usize = 512;
const DEEPEST: usize = 96;
const LONGEST_SHIFT: usize = 1 << 30;

/// A series that a program reads.
pub struct Input {
    pub register: usize,
    pub series: DynSeries,
    /// Whether it depends on the unknowns, but only on about the first half of their terms, as A(x^2) does.
    pub is_far: bool,
}

pub struct Compiled {
    pub program: Arc<Program>,
    pub inputs: Vec<Input>,
    /// The nodes that were met, and where their terms are.
    pub nodes: Vec<(DynSeries, View)>,
    /// The same for the unknowns and the quotients, from whose terms all else follows.
    pub seeds: Vec<(DynSeries, usize)>,
}

/// The program for an unknown; `None` if an operation has no instruction, or too little is known of it yet.
pub fn compile(unknown: &DynSeries) -> Option<Compiled> {
    let mut compiler = Compiler {
        ring: unknown.ring().clone(),
        instructions: Vec::with_capacity(16),
        inputs: Vec::new(),
        nodes: Vec::with_capacity(16),
        seeds: Vec::new(),
        depth: 0,
    };
    compiler.view(unknown)?;
    let Compiler { instructions, inputs, nodes, seeds, .. } = compiler;
    Some(Compiled { program: Arc::new(Program::new(instructions)?), inputs, nodes, seeds })
}

struct Compiler {
    ring: Dynamic,
    instructions: Vec<Instruction>,
    inputs: Vec<Input>,
    nodes: Vec<(DynSeries, View)>,
    seeds: Vec<(DynSeries, usize)>,
    depth: usize,
}

fn is_complete(f: &DynSeries) -> bool {
    f.stream().covers(usize::MAX)
}

/// The valuation, if it has been seen.
fn valuation(f: &DynSeries) -> Option<usize> {
    let known = f.stream().len();
    Some(f.skip_zeros(0)).filter(|&order| order < known)
}

fn modest(shift: usize) -> Option<usize> {
    (shift <= LONGEST_SHIFT).then_some(shift)
}

impl Compiler {
    fn push(&mut self, instruction: Instruction) -> View {
        self.instructions.push(instruction);
        View::of(self.instructions.len() - 1)
    }

    fn input(&mut self, series: DynSeries, is_far: bool) -> View {
        let view = self.push(Instruction::Input { support: series.shape().support });
        self.inputs.push(Input { register: view.register, series, is_far });
        view
    }

    fn constant(&mut self, value: Scalar) -> View {
        self.input(Series::constant(self.ring.clone(), value), false)
    }

    fn view(&mut self, f: &DynSeries) -> Option<View> {
        if let Some((_, view)) =
            self.nodes.iter().find(|(g, _)| Arc::ptr_eq(f.stream(), g.stream()))
        {
            return Some(*view);
        }
        if self.depth == DEEPEST || self.instructions.len().max(self.nodes.len()) > MOST_REGISTERS {
            return None;
        }
        self.depth += 1;
        let view = match f.shape() {
            shape if !shape.is_open() || is_complete(f) => self.input(f.clone(), false),
            Shape { support: usize::MAX, .. } => self.computed(f)?,
            _ => return None,
        };
        self.depth -= 1;
        self.nodes.push((f.clone(), view));
        Some(view)
    }

    fn computed(&mut self, f: &DynSeries) -> Option<View> {
        if let Some(formula) = f.stream().formula.get() {
            return self.view(formula);
        }
        let instruction = match f.node().computation() {
            Operation::Sum(a, b) => Instruction::Sum(self.view(a)?, self.view(b)?),
            Operation::Difference(a, b) => Instruction::Difference(self.view(a)?, self.view(b)?),
            Operation::Negative(a) => {
                Instruction::Difference(self.constant(self.ring.zero()), self.view(a)?)
            }
            Operation::Integral(a) => Instruction::Divided(self.view(a)?.shifted(1)),
            Operation::Derivative(a) => {
                let weighted = Instruction::Weighted(self.view(a)?);
                return Some(self.push(weighted).tail(1));
            }
            Operation::Shift(a, k) => return Some(self.view(a)?.shifted(modest(*k)?)),
            Operation::Tail(a, k) => return Some(self.view(a)?.tail(modest(*k)?)),
            Operation::Inflation(a, 1) => return self.view(a),
            Operation::Inflation(..) => return Some(self.input(f.clone(), true)),
            Operation::Product(a, b) => return self.product(a, b),
            Operation::Quotient(a, b) => return self.quotient(f, a, b),
            Operation::Other(origin) => match &**origin {
                Origin::Hadamard(a, b) => Instruction::Hadamard(self.view(a)?, self.view(b)?),
                Origin::DirichletProduct(w, g) => return self.over_multiples(w, g),
                _ => return None,
            },
            Operation::Auxiliary(step) => match &**step {
                Auxiliary::Unknown(equations, index) => return self.unknown(f, equations, *index),
                Auxiliary::Copy(a) => return self.view(a),
                Auxiliary::Dilation(a, c) => {
                    let powers = (1 - a.scalar(c.clone()).shift(1)).inverse();
                    Instruction::Hadamard(self.view(a)?, self.input(powers, false))
                }
                _ => return None,
            },
            _ => return None,
        };
        Some(self.push(instruction))
    }

    /// A register for a series that is given by an equation in itself. Its side is filled in afterwards.
    fn seed(&mut self, f: &DynSeries) -> View {
        let view = self.push(Instruction::Input { support: 0 });
        self.seeds.push((f.clone(), view.register));
        self.nodes.push((f.clone(), view));
        view
    }

    fn unknown(
        &mut self,
        f: &DynSeries,
        equations: &Weak<Equations>,
        index: usize,
    ) -> Option<View> {
        let (view, definition) = (self.seed(f), equations.as_ptr().addr());
        let side = self.view(equations.upgrade()?.side(index)?)?;
        self.instructions[view.register] = Instruction::Unknown { side, definition };
        Some(view)
    }

    fn times(&mut self, a: View, b: View) -> View {
        let unshifted = [a, b].map(|factor| factor.tail(factor.shift));
        self.push(Instruction::Product(unshifted[0], unshifted[1])).shifted(a.shift + b.shift)
    }

    fn scaled(&mut self, a: View, by: Scalar) -> View {
        if self.ring.is_one(&by) {
            return a;
        }
        let by = self.constant(by);
        self.times(by, a)
    }

    fn product(&mut self, a: &DynSeries, b: &DynSeries) -> Option<View> {
        let mut factors = SmallVec::<[View; 2]>::new();
        if [a, b].iter().any(|f| is_complete(f) && valuation(f).is_none()) {
            return Some(self.constant(self.ring.zero()));
        }
        for (f, other) in [(a, b), (b, a)] {
            let order = if is_complete(other) { 0 } else { valuation(f)? };
            factors.push(self.view(f)?.tail(order).shifted(order));
        }
        Some(self.times(factors[0], factors[1]))
    }

    /// With b = x^v (c + x t), the quotient q of a by b is the solution of q = (a/x^v - x t q)/c.
    fn quotient(&mut self, q: &DynSeries, a: &DynSeries, b: &DynSeries) -> Option<View> {
        q.stream().started.get()?;
        let v = valuation(b)?;
        let inverse = self.ring.inverse(&b.known(v))?;
        if b.shape().is_zero_from(v + 1) {
            let dividend = self.view(a)?.tail(v);
            return Some(self.scaled(dividend, inverse));
        }
        // The operands come first, so that a cycle through them is opened at its own unknown.
        let (dividend, rest) = (self.view(a)?.tail(v), self.view(b)?.tail(v + 1));
        let (order, view) = (valuation(q)?, self.seed(q));
        let earlier = self.times(rest.shifted(1), view.tail(order).shifted(order));
        let difference = self.push(Instruction::Difference(dividend, earlier));
        let (side, definition) = (self.scaled(difference, inverse), q.address());
        self.instructions[view.register] = Instruction::Unknown { side, definition };
        Some(view)
    }

    /// The sum of w_k g(x^k), in which only the first term is near.
    fn over_multiples(&mut self, w: &DynSeries, g: &DynSeries) -> Option<View> {
        if w.shape().is_open() || w.lacking(2).is_some() {
            return None;
        }
        let far = self.input(w.past_first_multiple(g), true);
        if self.ring.is_zero(&w.known(1)) {
            return Some(far);
        }
        let first = self.view(g)?.tail(1).shifted(1);
        let near = self.scaled(first, w.known(1));
        Some(self.push(Instruction::Sum(near, far)))
    }
}
