//! Dividing a value of a polynomial by the primes of the base, to get a relation.
//!
//! A prime divides the value if it divides the distance from a root. That takes one product, as in
//! Granlund and Montgomery, *Division by invariant integers using multiplication*.

use super::base::Base;
use super::interval::{LINE, MARK, marked};
use super::polynomial::Polynomial;
use super::relations::Relation;
use crate::primes::small::remainder;
use crate::words::modulus::wrapping_inverse;
use num_traits::{Signed, ToPrimitive};

pub struct Divider<'a> {
    base: &'a Base,
    /// The inverse of each prime modulo 2^32, which takes a multiple to its quotient.
    inverses: Vec<u32>,
    /// The greatest quotient by each prime.
    quotient_limits: Vec<u32>,
    /// The bound on the one prime outside the base that a relation may have.
    large_bound: u64,
}

impl<'a> Divider<'a> {
    pub fn new(base: &'a Base, large_bound: u64) -> Divider<'a> {
        let inverses = base.primes.iter().map(|&p| wrapping_inverse(p.into()) as u32).collect();
        let quotient_limits = base.primes.iter().map(|p| u32::MAX / p).collect();
        Divider { base, inverses, quotient_limits, large_bound }
    }

    /// For each of the first `count` primes, whether it has a root at the position.
    #[inline(always)]
    pub fn verdicts(
        &self,
        polynomial: &Polynomial<'_>,
        position: u32,
        count: usize,
    ) -> impl Iterator<Item = bool> {
        let primes = &self.base.primes[..count];
        let inverses = &self.inverses[..count];
        let limits = &self.quotient_limits[..count];
        let firsts = &polynomial.roots[0][..count];
        let seconds = &polynomial.roots[1][..count];
        (0..count).map(move |i| {
            let is_multiple = |distance: u32| distance.wrapping_mul(inverses[i]) <= limits[i];
            is_multiple(position + primes[i] - firsts[i])
                | is_multiple(position + primes[i] - seconds[i])
        })
    }

    /// The places of those among the first `count` primes that have a root at the position.
    pub fn places(&self, polynomial: &Polynomial<'_>, position: u32, count: usize) -> Vec<u32> {
        let mut marks = vec![0; count.next_multiple_of(LINE)];
        for (mark, divides) in marks.iter_mut().zip(self.verdicts(polynomial, position, count)) {
            *mark = if divides { MARK } else { 0 };
        }
        marked(&marks)
    }

    /// The relation y^2 = 4 a g(x) at a position, if at most a large prime is left of g(x) after
    /// division by 2, the primes of a and the primes at the `suspects`.
    pub fn relation(
        &self,
        polynomial: &Polynomial<'_>,
        position: u32,
        suspects: &[u32],
    ) -> Option<Relation> {
        let (y, value) = polynomial.evaluate(position);
        let twos = value.trailing_zeros()?;
        let mut rest = value.abs() >> twos;
        let leading = polynomial.leading_places.iter().map(|&place| place as u32);
        let mut places: Vec<u32> = leading.clone().collect();
        for place in leading.chain(suspects.iter().copied()) {
            while remainder(&rest, &self.base.moduli[place as usize]) == 0 {
                rest /= self.base.primes[place as usize];
                places.push(place);
            }
        }
        let large_prime = rest.to_u64().filter(|&rest| rest <= self.large_bound)?;
        let negative = value.is_negative();
        Some(Relation { root: y.abs(), negative, twos: twos + 2, places, large_prime })
    }
}
