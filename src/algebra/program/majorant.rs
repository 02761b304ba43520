//! A bound on the terms of a program over Z, by Cauchy's method of majorants.
//!
//! The *norm* of a series at a radius r is the sum of |a_n| r^n. That of a sum or a product is at most the sum or the product of
//! the norms. Suppose that bounds on the norms of the unknowns give no larger bounds for their sides. Then they hold at every
//! stage, by induction, and term n of an unknown is at most its bound over r^n.

use super::{Instruction, Program, View};

/// Each result is moved by this share of itself, and by this amount, to cover rounding and underflow.
const ROUNDING: f64 = 1e-6;
const TINY: f64 = 1e-290;
/// The bounds on the unknowns are raised to this multiple of those on their sides, at most so many times.
const MARGIN: f64 = 1.002;
const ROUNDS: usize = 100;
/// The radius is at least 2 to minus this power, which is found by so many bisections.
const STEEPEST: f64 = 256.0;
const BISECTIONS: usize = 14;

/// Term n of the first register is at most 2^(`constant` + `slope` n).
pub struct Bound {
    constant: f64,
    slope: f64,
}

impl Bound {
    /// For each register, `sizes` has the binary logarithms of some first terms. It has all those of an input.
    pub fn of(program: &Program, sizes: &[Vec<f64>]) -> Option<Bound> {
        let (mut low, mut high, mut best) = (0.0, STEEPEST, None);
        for _ in 0..BISECTIONS {
            let slope = f64::midpoint(low, high);
            match first_norm(program, sizes, slope) {
                Some(norm) => (high, best) = (slope, Some(Bound { constant: norm.log2(), slope })),
                None => low = slope,
            }
        }
        best
    }

    /// A bound on the bits of term n.
    pub fn bits(&self, n: usize) -> f64 {
        self.constant + self.slope * n as f64
    }
}

fn raised(value: f64) -> f64 {
    value * (1.0 + ROUNDING) + TINY
}

/// A bound on the norm of the first register at the radius 2^-slope.
fn first_norm(program: &Program, sizes: &[Vec<f64>], slope: f64) -> Option<f64> {
    let norm = |terms: &[f64]| -> f64 {
        terms.iter().enumerate().map(|(n, size)| (size - slope * n as f64).exp2()).sum()
    };
    let of = |norms: &[f64], View { register, from, shift }: View| {
        let dropped = norm(&sizes[register][..from.min(sizes[register].len())]) * (1.0 - ROUNDING);
        let rest = if dropped < norms[register] { norms[register] - dropped } else { 0.0 };
        raised(raised(rest) * raised((slope * (from as f64 - shift as f64)).exp2()))
    };
    let given = |(instruction, terms): (&Instruction, &Vec<f64>)| {
        if matches!(instruction, Instruction::Input { .. }) { raised(norm(terms)) } else { 0.0 }
    };
    let mut norms: Vec<f64> = program.instructions.iter().zip(sizes).map(given).collect();
    for _ in 0..ROUNDS {
        for (register, &instruction) in program.instructions.iter().enumerate() {
            norms[register] = match instruction {
                Instruction::Input { .. } | Instruction::Unknown { .. } => norms[register],
                Instruction::Sum(a, b) | Instruction::Difference(a, b) => {
                    raised(of(&norms, a) + of(&norms, b))
                }
                Instruction::Product(a, b) => raised(of(&norms, a) * of(&norms, b)),
                Instruction::Hadamard(..) | Instruction::Weighted(_) | Instruction::Divided(_) => {
                    return None;
                }
            };
        }
        let side = |(register, instruction): (usize, &Instruction)| match *instruction {
            Instruction::Unknown { side, .. } => Some((register, of(&norms, side))),
            _ => None,
        };
        let sides: Vec<_> = program.instructions.iter().enumerate().filter_map(side).collect();
        if !norms.iter().chain(sides.iter().map(|(_, side)| side)).all(|norm| norm.is_finite()) {
            return None;
        }
        if sides.iter().all(|&(register, side)| side <= norms[register]) {
            return Some(norms[0]);
        }
        sides.iter().for_each(|&(register, side)| norms[register] = MARGIN * side);
    }
    None
}
