//! O() terms in two variables, such as O(x, y)^5: an unknown member of a monomial ideal.

use super::calls::natural;
use super::value::{Algebra, Value};
use crate::algebra::dynamic::Scalar;
use crate::algebra::ring::Ring;
use crate::engine::series::Series;
use crate::error::{Error, Result, error};

type Generator = (usize, Scalar);

fn unfit() -> Error {
    error!(
        Domain,
        "O() in two variables takes a monomial, or a power of x and one of y, as in O(x, y)^5"
    )
}

impl Algebra {
    /// The generators of an ideal in O(), each as an exponent and a coefficient, and its power.
    fn generators(&self, mut arguments: Vec<Value>) -> Result<(Vec<Generator>, usize)> {
        let power = arguments.pop_if(|last| natural(last).is_some()).as_ref().and_then(natural);
        let mut generators = Vec::new();
        for argument in arguments {
            let Value::Sparse(sparse) = self.in_ring(argument)? else { return Err(unfit()) };
            let (b, c) = sparse.single().ok_or_else(unfit)?;
            generators.push((usize::try_from(b).map_err(|_| unfit())?, c.clone()));
        }
        Ok((generators, power.unwrap_or(1)))
    }

    /// An ideal in O() in a series over a ring of polynomials, as all that lies beyond its lowest term.
    pub fn unknown_forms(&self, arguments: Vec<Value>) -> Result<Value> {
        let (generators, power) = self.generators(arguments)?;
        let least = generators.iter().map(|(b, _)| *b).min().ok_or_else(unfit)?;
        self.sparse(Vec::new(), Some((least as i128).saturating_mul(power as i128)))
    }

    /// O(x^a y^b), O(x^a, y^b), or that to a power: an unknown member of the ideal.
    pub fn unknown_ideal(&self, arguments: Vec<Value>) -> Result<Value> {
        let (mut generators, power) = self.generators(arguments)?;
        crate::order::sort_by_key(&mut generators, |(b, _)| *b);
        let (ring, readable) = (self.ring.clone(), self.readable.clone());
        // From y^start on, each term is a multiple of this power of x, less one for each `step` in y.
        let (start, size, step) = match &generators[..] {
            [(b, size)] => (*b, size.clone(), usize::MAX),
            [(0, size), (b @ 1.., one)] if ring.is_one(one) => (0, size.clone(), *b),
            _ => return Err(unfit()),
        };
        self.limits.admit_bits(ring.bits(&size) as f64 * power as f64)?;
        readable.inexact_zero(&size).ok_or_else(unfit)?;
        let term = move |j: usize| {
            readable
                .inexact_zero(&ring.pow(&size, power.saturating_sub(j / step) as u64))
                .ok_or_else(unfit)
        };
        Ok(self.opaque(Series::try_from_fn(self.ring.clone(), term).shift(start)))
    }
}
