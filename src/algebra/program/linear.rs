//! The linear equations for one block of the variables of a loop. Their matrix J is the same for every block.

use super::registers::Registers;
use crate::algebra::bulk::{self, Job, Operation};
use crate::algebra::ring::Zmod;
use crate::kernel::{self, BlockPlan, Spectrum, WordModulus};

pub enum Solver {
    /// For y = r + J y, the transforms of the rows of 1/(1 - J).
    Algebraic(Vec<Vec<Spectrum>>),
    /// For x y' = r + J y, the transforms of a solution E with r = 0, and of 1/E.
    Differential([Spectrum; 2]),
}

fn inverse(m: &WordModulus, f: &[u64]) -> Option<Vec<u64>> {
    bulk::modulo(&Zmod(*m), &Job::new(Operation::Quotient, [&[1], f], f.len()))
}

impl Solver {
    /// By Gauss and Jordan's elimination. No rows are exchanged, since no term depends on itself.
    pub fn algebraic(
        m: &WordModulus,
        plan: &BlockPlan,
        mut rows: Vec<Vec<Vec<u64>>>,
    ) -> Option<Solver> {
        let size = rows[0][0].len();
        let times = |a: &[u64], b: &[u64]| kernel::convolve_words(m, a, b, 0..size);
        for (i, row) in rows.iter_mut().enumerate() {
            row.iter_mut().flatten().for_each(|c| *c = m.sub(0, *c));
            row[i][0] = m.add(row[i][0], 1);
        }
        for k in 0..rows.len() {
            let mut pivot = std::mem::take(&mut rows[k]);
            let scale = inverse(m, &std::mem::take(&mut pivot[k]))?;
            pivot.iter_mut().filter(|f| !f.is_empty()).for_each(|f| *f = times(f, &scale));
            pivot[k] = scale;
            for row in rows.iter_mut().filter(|row| !row.is_empty()) {
                let factor = std::mem::replace(&mut row[k], vec![0; size]);
                for (entry, above) in row.iter_mut().zip(&pivot) {
                    entry
                        .iter_mut()
                        .zip(times(&factor, above))
                        .for_each(|(c, d)| *c = m.sub(*c, d));
                }
            }
            rows[k] = pivot;
        }
        let transformed = |row: &Vec<Vec<u64>>| row.iter().map(|f| plan.transform(f)).collect();
        Some(Solver::Algebraic(rows.iter().map(transformed).collect()))
    }

    pub fn differential(
        registers: &Registers,
        plan: &BlockPlan,
        mut j: Vec<u64>,
    ) -> Option<Solver> {
        registers.divide_by_indices(0, &mut j);
        let job = Job::new(Operation::Exp, [&j, &[]], j.len());
        let solution = bulk::modulo(&Zmod(registers.m), &job)?;
        let inverse = inverse(&registers.m, &solution)?;
        Some(Solver::Differential([plan.transform(&solution), plan.transform(&inverse)]))
    }

    /// Replaces the blocks of r by those of y. That of an integral starts at x^`start`.
    pub fn solve(&self, registers: &Registers, plan: &BlockPlan, start: usize, r: &mut [Vec<u64>]) {
        match (self, r) {
            (Solver::Algebraic(rows), [r]) => plan.multiply(r, &rows[0][0]),
            (Solver::Algebraic(rows), all) => {
                let spectra: Vec<_> = all.iter().map(|r| plan.transform(r)).collect();
                for (row, out) in rows.iter().zip(all) {
                    let pairs: Vec<_> = row.iter().zip(&spectra).map(|(a, b)| [a, b]).collect();
                    plan.preview(&pairs, 0, out);
                }
            }
            // By variation of the constant.
            (Solver::Differential([solution, inverse]), r) => {
                plan.multiply(&mut r[0], inverse);
                registers.divide_by_indices(start, &mut r[0]);
                plan.multiply(&mut r[0], solution);
            }
        }
    }
}
