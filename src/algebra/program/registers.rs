//! The registers of a program, and its instructions on one term or on a range of terms.

use super::{Instruction, View};
use crate::algebra::bulk;
use crate::budget;
use crate::kernel::{self, WordModulus};

pub struct Registers {
    pub m: WordModulus,
    /// A register counts as zero past its end.
    pub terms: Vec<Vec<u64>>,
    /// 0, and then 1/n for the first n.
    pub reciprocals: Vec<u64>,
    /// Whether the next n has none.
    has_all_reciprocals: bool,
}

impl Registers {
    pub fn new(m: WordModulus, count: usize) -> Registers {
        let terms = vec![Vec::new(); count];
        Registers { m, terms, reciprocals: Vec::new(), has_all_reciprocals: false }
    }

    /// Finds the reciprocals below `count`, as far as they exist.
    pub fn invert_below(&mut self, count: usize) {
        if count <= self.reciprocals.len() || self.has_all_reciprocals {
            return;
        }
        let (m, count) = (&self.m, count.max(2 * self.reciprocals.len()));
        if let Some(all) = bulk::reciprocals(m, count) {
            self.reciprocals = all;
            return;
        }
        let end = (2..count).find(|&n| m.value().is_multiple_of(n as u64)).unwrap_or(count);
        self.reciprocals = bulk::reciprocals(m, end).unwrap_or_default();
        self.has_all_reciprocals = true;
    }

    /// The terms of a view from x^`shift` on.
    #[inline]
    pub fn slice(&self, a: View) -> &[u64] {
        self.terms[a.register].get(a.from..).unwrap_or_default()
    }

    #[inline]
    fn at(&self, a: View, n: usize) -> u64 {
        let index = n.checked_sub(a.shift).map(|n| n + a.from);
        index.and_then(|index| self.terms[a.register].get(index)).copied().unwrap_or(0)
    }

    /// Term n of an instruction. For a product it takes one dot product.
    #[inline]
    pub fn term(&self, instruction: Instruction, n: usize) -> u64 {
        let m = &self.m;
        match instruction {
            Instruction::Input { .. } => 0,
            Instruction::Unknown { side, .. } => self.at(side, n),
            Instruction::Sum(a, b) => m.add(self.at(a, n), self.at(b, n)),
            Instruction::Difference(a, b) => m.sub(self.at(a, n), self.at(b, n)),
            Instruction::Hadamard(a, b) => m.mul(self.at(a, n), self.at(b, n)),
            Instruction::Weighted(a) => m.mul(self.at(a, n), n as u64),
            Instruction::Divided(a) => m.mul(self.at(a, n), self.reciprocals[n]),
            Instruction::Product(a, b) => {
                let (a, b) = (self.slice(a), self.slice(b));
                let (first, end) = ((n + 1).saturating_sub(b.len()), a.len().min(n + 1));
                if first >= end {
                    return 0;
                }
                kernel::crossed_dot(m, &a[first..end], &b[n + 1 - end..=n - first])
            }
        }
    }

    /// Writes the terms of an instruction from `start` on. A term without a reciprocal is left undivided.
    pub fn write(&self, instruction: Instruction, start: usize, out: &mut [u64]) {
        let m = self.m;
        budget::spend(out.len());
        match instruction {
            Instruction::Input { .. } => {}
            Instruction::Unknown { side, .. } => self.copy(side, start, out),
            Instruction::Sum(a, b) => {
                self.copy(a, start, out);
                let (out, b) = self.overlap(b, start, out);
                out.iter_mut().zip(b).for_each(|(c, &b)| *c = m.add(*c, b));
            }
            Instruction::Difference(a, b) => {
                self.copy(a, start, out);
                let (out, b) = self.overlap(b, start, out);
                out.iter_mut().zip(b).for_each(|(c, &b)| *c = m.sub(*c, b));
            }
            Instruction::Hadamard(..) => {
                out.iter_mut().zip(start..).for_each(|(c, n)| *c = self.term(instruction, n));
            }
            Instruction::Weighted(a) => {
                self.copy(a, start, out);
                out.iter_mut().zip(start as u64..).for_each(|(c, n)| *c = m.mul(*c, n));
            }
            Instruction::Divided(a) => {
                self.copy(a, start, out);
                self.divide_by_indices(start, out);
            }
            Instruction::Product(a, b) => {
                out.fill(0);
                self.add_product(self.slice(a), self.slice(b), start, out);
            }
        }
    }

    /// Changes the terms of a register from `start` on, by a rule that reads only other registers.
    pub fn fill(
        &mut self,
        register: usize,
        start: usize,
        rule: impl FnOnce(&Registers, &mut [u64]),
    ) {
        /// Puts the terms back, also after a stop.
        struct Loan<'a>(&'a mut Registers, usize, Vec<u64>);
        impl Drop for Loan<'_> {
            fn drop(&mut self) {
                self.0.terms[self.1] = std::mem::take(&mut self.2);
            }
        }
        let terms = std::mem::take(&mut self.terms[register]);
        let mut loan = Loan(self, register, terms);
        rule(loan.0, &mut loan.2[start..]);
    }

    /// Writes the terms of a view from `start` on.
    pub fn copy(&self, a: View, start: usize, out: &mut [u64]) {
        let zeros = a.shift.saturating_sub(start).min(out.len());
        out[..zeros].fill(0);
        let (rest, terms) = self.overlap(a, start, out);
        rest[..terms.len()].copy_from_slice(terms);
        rest[terms.len()..].fill(0);
    }

    /// A range of terms without those below the shift of a view, and the terms that the view has there.
    fn overlap<'a>(&self, a: View, start: usize, out: &'a mut [u64]) -> (&'a mut [u64], &[u64]) {
        let zeros = a.shift.saturating_sub(start).min(out.len());
        let (rest, terms) = (&mut out[zeros..], self.slice(a.tail(start)));
        let count = rest.len().min(terms.len());
        (rest, &terms[..count])
    }

    /// Divides the terms from `start` on by their indices, as far as those have reciprocals.
    pub fn divide_by_indices(&self, start: usize, terms: &mut [u64]) {
        let (m, reciprocals) = (self.m, self.reciprocals.get(start..).unwrap_or_default());
        terms.iter_mut().zip(reciprocals).for_each(|(c, &inverse)| *c = m.mul(*c, inverse));
    }

    /// Adds the terms of a product from `start` on. It reads only the part of the longer factor that they depend on.
    pub fn add_product(&self, a: &[u64], b: &[u64], start: usize, out: &mut [u64]) {
        let (m, (short, long)) = (self.m, if a.len() <= b.len() { (a, b) } else { (b, a) });
        let skipped = (start + 1).saturating_sub(short.len().max(1));
        let long = long.get(skipped..).unwrap_or_default();
        match short {
            [] => {}
            &[factor] => {
                out.iter_mut().zip(long).for_each(|(c, &b)| *c = m.add(*c, m.mul(b, factor)))
            }
            _ => {
                let wanted = start - skipped..start - skipped + out.len();
                let product = kernel::convolve_words(&m, short, long, wanted);
                out.iter_mut().zip(product).for_each(|(c, term)| *c = m.add(*c, term));
            }
        }
    }
}
