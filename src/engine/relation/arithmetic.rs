//! Polynomials over a domain, with their cost counted.

use super::Allowance;
use crate::algebra::poly::Poly;
use crate::algebra::poly::content::{common_divisor, replace, without_scalar};
use crate::algebra::ring::Ring;
use crate::engine::series::Series;
use crate::error::Result;

pub struct Arithmetic<'a, R: Ring> {
    pub ring: R,
    pub allowance: &'a Allowance,
}

impl<'a, R: Ring> Arithmetic<'a, R> {
    pub fn new(ring: &R, allowance: &'a Allowance) -> Arithmetic<'a, R> {
        Arithmetic { ring: ring.clone(), allowance }
    }

    pub fn int(&self, n: i64) -> Poly<R> {
        Poly::trusted(self.ring.clone(), vec![self.ring.int(n)])
    }

    /// The cost of an operation on two coefficients of these.
    fn width(&self, both: [&Poly<R>; 2]) -> f64 {
        let mean = |f: &Poly<R>| {
            f.coefficients().iter().map(|c| self.ring.bits(c)).sum::<u64>() / f.len().max(1) as u64
        };
        1.0 + (mean(both[0]) + mean(both[1])) as f64 / 128.0
    }

    pub fn times(&self, a: &Poly<R>, b: &Poly<R>) -> Result<Poly<R>> {
        self.allowance.charge(4.0 + (a.len() + b.len()) as f64 * self.width([a, b]))?;
        Ok(match (a.len(), b.len()) {
            (0, _) | (_, 0) => self.int(0),
            (1, _) => b.scale(&a.leading()),
            (_, 1) => a.scale(&b.leading()),
            _ => a * b,
        })
    }

    /// Divides some polynomials by all that they have in common.
    #[inline(never)]
    pub fn strip(&self, all: &mut [&mut Poly<R>]) -> Result<()> {
        self.allowance.charge(all.iter().map(|f| 1.0 + f.len() as f64).sum())?;
        let nonzero = || all.iter().filter(|f| !f.is_zero());
        let Some(shortest) = nonzero().min_by_key(|f| f.len() - f.order()) else { return Ok(()) };
        let mut divisor = Some(shortest.tail(shortest.order())).filter(|f| f.deg() > 0);
        for f in nonzero().filter(|f| !std::ptr::eq(**f, *shortest)) {
            let Some(so_far) = divisor else { break };
            let work = f.len() as f64 * (4.0 + so_far.len() as f64 / 16.0);
            self.allowance.charge(16.0 + work * self.width([f, &so_far]))?;
            divisor = common_divisor(&so_far, &f.tail(f.order()))?;
        }
        if let Some(order @ 1..) = nonzero().map(|f| f.order()).min() {
            all.iter_mut().for_each(|f| **f = f.tail(order));
        }
        if let Some(divisor) = divisor {
            // One scalar for all makes each division exact even if the divisor is not primitive.
            let scaled = |f: &&mut Poly<R>| f.scale(&divisor.leading()).divide_exactly(&divisor);
            all.iter()
                .map(scaled)
                .collect::<Option<_>>()
                .into_iter()
                .for_each(|new| replace(all, new));
        }
        without_scalar(all);
        Ok(())
    }

    pub fn stripped(&self, mut all: Vec<Poly<R>>) -> Result<Vec<Poly<R>>> {
        self.strip(&mut all.iter_mut().collect::<Vec<_>>())?;
        Ok(all)
    }

    /// The terms of a series below x^count. No premise is verified.
    pub fn terms(&self, f: &Series<R>, count: usize) -> Result<Poly<R>> {
        if f.lacking(count).is_some() {
            let growth = if self.ring.is_finite() { 0.0 } else { count as f64 / 8.0 };
            self.allowance.charge(count as f64 * (8.0 + growth))?;
        }
        Ok(Poly::trusted(self.ring.clone(), f.prefix(count)?))
    }
}
