//! The series modulo (1 + T)^(p^n) - 1, which is Stickelberger's element.
//!
//! Let N = d q p^n, and let a = ω(a) u^m modulo q p^n. The series is then -1/N times the sum of a χ(a) ω(a)^-1 (1 + T)^-m over the
//! units a below N: section 7.2 of Washington, *Introduction to cyclotomic fields*.

use super::values::{Coordinate, order_of_omega};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::budget;
use crate::error::Result;
use num_bigint::BigInt;

/// The sum has no more terms than this.
const LONGEST_SUM: u64 = 1 << 28;

impl Coordinate {
    /// That polynomial in 1 + T, unless its sum is too long.
    pub fn stickelberger<R: Pid>(
        &self,
        n: u32,
        field: &Completion<R>,
    ) -> Result<Option<Poly<Completion<R>>>> {
        let (q, order) = (self.q(), self.p.pow(n));
        let modulus = q.saturating_mul(order);
        let Some(end) =
            modulus.checked_mul(self.character.conductor()).filter(|&end| end <= LONGEST_SUM)
        else {
            return Ok(None);
        };
        let exponent = (self.twist + order_of_omega(self.p) - 1) % order_of_omega(self.p);
        let (mut roots, mut sums) = (Vec::new(), vec![Vec::new(); order as usize]);
        for class in (1..q).filter(|class| class % self.p != 0) {
            // At 2 the character ω has the conductor 4.
            let root = if q == 4 {
                self.field.int(2 - class as i64)
            } else {
                self.field.element(class).teichmuller()
            };
            let mut start = u64::try_from(root.modulo(self.step() + n as usize)?)
                .expect("it is below the modulus");
            roots.push(field.include(&(root.pow(exponent as i64) / -(end as i64))));
            for m in 0..order {
                budget::spend((end / modulus) as usize);
                let term =
                    |a: u64| Some(&self.weights[self.character.exponent(a as i64)? as usize] * a);
                let sum: BigInt = (start..end).step_by(modulus as usize).filter_map(term).sum();
                sums[((order - m) % order) as usize].push(field.integer(&sum));
                start = start * (q + 1) % modulus;
            }
        }
        Ok(Some(Poly::trusted(
            field.clone(),
            sums.iter().map(|all| field.dot(all.iter().zip(&roots))).collect(),
        )))
    }
}
