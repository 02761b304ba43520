//! A formula in an index, over a ring of positive characteristic. Its factorials and high powers are never written out.

use super::value::Algebra;
use crate::algebra::dynamic::Scalar;
use crate::algebra::ring::Ring;
use crate::budget;
use crate::error::{Result, error};
use crate::text::sums::index_formula::{Evaluation, IndexFormula, Number};
use crate::text::syntax::arithmetic::Arithmetic;
use crate::text::syntax::tree::Operator;
use num_traits::Zero;
use std::collections::BTreeMap;

/// Factorials and powers up to this are taken exactly, since they may go on to be exponents.
const EXACT: i64 = 32;
/// So many tables of products are kept. Each has at most so many entries, and so many for each factor that is asked for.
const MOST_TABLES: usize = 16;
const MOST_ENTRIES: i64 = 1 << 24;
const ENTRIES_PER_FACTOR: i64 = 64;

#[derive(Clone)]
pub enum Residue {
    Exact(Number),
    Image(Scalar),
}

pub struct Residues {
    algebra: Algebra,
    is_reduced: bool,
    /// For a step d and a start from 1 to d, the products of the first terms of that progression.
    tables: BTreeMap<(i64, i64), Vec<Scalar>>,
}

impl Residues {
    pub fn new(algebra: &Algebra) -> Residues {
        let is_reduced =
            !algebra.ring.characteristic().is_zero() && !algebra.readable.is_complete();
        Residues { algebra: algebra.clone(), is_reduced, tables: BTreeMap::new() }
    }

    /// The value in the ring. A step that the ring cannot take leaves all to exact arithmetic, which reports any fault.
    pub fn of(&mut self, formula: &IndexFormula, index: i64) -> Result<Scalar> {
        match self.is_reduced.then(|| formula.by(self, index)) {
            Some(Ok(value)) => self.image(&value),
            _ => self.image(&Residue::Exact(formula.at(index, &self.algebra.limits)?)),
        }
    }

    fn image(&self, value: &Residue) -> Result<Scalar> {
        let ring = &self.algebra.ring;
        Ok(match *value {
            Residue::Image(ref c) => c.clone(),
            Residue::Exact(Number::Small(n, 1)) => ring.int(n),
            Residue::Exact(Number::Small(n, d))
                if let Some(c) = ring.divide(&ring.int(n), &ring.int(d)) =>
            {
                c
            }
            Residue::Exact(ref c) => self.algebra.rational(&c.rational())?,
        })
    }

    fn over(&self, a: &Scalar, b: &Scalar) -> Result<Scalar> {
        let inverse = self.algebra.ring.inverse(b).ok_or_else(not_reduced)?;
        Ok(self.algebra.ring.mul(a, &inverse))
    }

    /// The product of `count` terms of a progression that falls from `top`.
    fn falling(&mut self, top: i64, step: i64, count: i64) -> Option<Scalar> {
        let bottom = top.checked_sub(step.checked_mul(count - 1)?)?;
        if count == 0 || top % step == 0 && bottom <= 0 && top >= 0 {
            return Some(self.algebra.ring.int((count == 0).into()));
        }
        if bottom < 0 {
            let positive = top.div_euclid(step).saturating_add(1).max(0);
            let above = self.falling(top, step, positive)?;
            let below = self.falling(bottom.checked_neg()?, step, count - positive)?;
            let product = self.algebra.ring.mul(&above, &below);
            return Some(if (count - positive) % 2 == 0 {
                product
            } else {
                self.algebra.ring.neg(&product)
            });
        }
        let (ring, start, end) = (&self.algebra.ring, (top - 1) % step + 1, (top - 1) / step + 1);
        if self.tables.len() > MOST_TABLES {
            self.tables.clear();
        }
        let table = self.tables.entry((step, start)).or_insert_with(|| vec![ring.one()]);
        let most = MOST_ENTRIES
            .min(ENTRIES_PER_FACTOR.saturating_mul(count).saturating_add(table.len() as i64));
        for k in table.len()..=usize::try_from(end).ok().filter(|_| end <= most)? {
            budget::spend(1);
            table.push(ring.mul(&table[k - 1], &ring.int(start + step * (k as i64 - 1))));
        }
        match end - count {
            0 => Some(table[end as usize].clone()),
            skipped => {
                Some(ring.mul(&table[end as usize], &ring.inverse(&table[skipped as usize])?))
            }
        }
    }

    /// A factorial or a binomial coefficient of many factors.
    fn by_tables(&mut self, function: Arithmetic, arguments: &[Residue]) -> Option<Scalar> {
        use Number::Small;
        use Residue::Exact;
        match (function, arguments) {
            (Arithmetic::Factorial, &[Exact(Small(n @ EXACT.., 1))]) => self.falling(n, 1, n),
            (Arithmetic::DoubleFactorial, &[Exact(Small(n @ EXACT.., 1))]) => {
                self.falling(n, 2, n - n / 2)
            }
            (Arithmetic::Binomial, &[Exact(Small(top, step)), Exact(Small(k @ EXACT.., 1))]) => {
                let k = if step == 1 && top >= 0 { k.min(top - k) } else { k };
                (k >= EXACT).then_some(())?;
                let (above, below) =
                    (self.falling(top, step, k)?, self.falling(k.checked_mul(step)?, step, k)?);
                self.over(&above, &below).ok()
            }
            _ => None,
        }
    }
}

fn not_reduced() -> crate::Error {
    error!(Domain, "this needs the exact value")
}

impl Evaluation for Residues {
    type Value = Residue;

    fn number(&self, n: Number) -> Residue {
        Residue::Exact(n)
    }

    fn binary(&mut self, operator: Operator, a: &Residue, b: &Residue) -> Result<Residue> {
        use Residue::{Exact, Image};
        let ring = &self.algebra.ring;
        Ok(Image(match (operator, a, b) {
            (Operator::Power, _, &Exact(Number::Small(e, 1)))
                if !matches!(a, Exact(Number::Small(-1..=1, 1)))
                    && (e.unsigned_abs() > EXACT as u64 || matches!(a, Image(_))) =>
            {
                let power = ring.pow(&self.image(a)?, e.unsigned_abs());
                if e < 0 { self.over(&ring.one(), &power)? } else { power }
            }
            (_, Exact(a), Exact(b)) => {
                return a.combine(operator, b, &self.algebra.limits).map(Exact);
            }
            (Operator::Power, ..) => return Err(not_reduced()),
            (Operator::Add, ..) => ring.add(&self.image(a)?, &self.image(b)?),
            (Operator::Subtract, ..) => ring.sub(&self.image(a)?, &self.image(b)?),
            (Operator::Multiply, ..) => ring.mul(&self.image(a)?, &self.image(b)?),
            (Operator::Divide, ..) => self.over(&self.image(a)?, &self.image(b)?)?,
        }))
    }

    fn call(&mut self, function: Arithmetic, arguments: &[Residue]) -> Result<Residue> {
        if let Some(image) = self.by_tables(function, arguments) {
            return Ok(Residue::Image(image));
        }
        let exact = |a: &Residue| {
            if let Residue::Exact(n) = a { Ok(n.clone()) } else { Err(not_reduced()) }
        };
        let numbers = arguments.iter().map(exact).collect::<Result<Vec<_>>>()?;
        Evaluation::call(&mut { self.algebra.limits }, function, &numbers).map(Residue::Exact)
    }
}
