//! The series whose coefficients are given by a classical rule.

use super::{Generator, by, not_exact};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::engine::lazy::Step;
use crate::engine::node::Stream;
use crate::engine::relation::{Allowance, Recurrence, falling};
use crate::error::Result;
use crate::{budget, limit};
use num_traits::Zero;

/// A polylogarithm of greater weight has no equation that is worth deriving.
const HIGHEST_DESCRIBED_WEIGHT: usize = 64;

#[derive(Clone)]
pub(crate) enum Sequence {
    Hypergeometric {
        upper: Vec<Scalar>,
        lower: Vec<Scalar>,
    },
    /// The sum of x^k/k^weight.
    Polylog(i64),
    /// The product of 1 - x^k.
    Euler,
    /// The sum of x^(k^2) over all integers k.
    Theta,
    /// The sum of x^(p^k).
    Powers(usize),
}

impl Sequence {
    pub(super) fn generator(self) -> Box<dyn Generator> {
        by(move |own, target, _| {
            for n in own.len()..target {
                budget::poll()?;
                own.push(self.term(own, n)?);
            }
            Ok(Step::Done)
        })
    }

    /// Coefficient n, once the earlier ones are in the memo.
    fn term(&self, own: &Stream, n: usize) -> Result<Scalar> {
        let ring = &own.ring;
        Ok(match *self {
            Sequence::Hypergeometric { ref upper, ref lower } => {
                let last = n.checked_sub(1).and_then(|n| own.read().get(n));
                last.map_or_else(
                    || Ok(ring.one()),
                    |last| hypergeometric(ring, [upper, lower], n, last),
                )?
            }
            Sequence::Polylog(_) if n == 0 => ring.zero(),
            Sequence::Polylog(weight) => {
                limit::power(ring, &ring.int(n as i64), weight.unsigned_abs())?;
                let power = ring.pow(&ring.int(n as i64), weight.unsigned_abs());
                match weight {
                    ..=0 => power,
                    _ => ring
                        .inverse(&power)
                        .ok_or_else(|| not_exact(ring, n, &ring.one(), &power))?,
                }
            }
            // By the pentagonal number theorem, n has a term when 24 n + 1 is a square.
            Sequence::Euler => {
                ring.int(match square_root(24 * n as u64 + 1).map(|root| root % 12) {
                    None => 0,
                    Some(1 | 11) => 1,
                    Some(_) => -1,
                })
            }
            Sequence::Theta => {
                ring.int(square_root(n as u64).map_or(0, |root| if root == 0 { 1 } else { 2 }))
            }
            Sequence::Powers(p) => {
                ring.int(n.checked_ilog(p).is_some_and(|k| p.pow(k) == n).into())
            }
        })
    }

    /// The recurrence of the coefficients. The sequences without one have integer terms.
    pub(crate) fn recurrence(&self, ring: &Dynamic) -> Option<Result<Recurrence<Dynamic>>> {
        match *self {
            Sequence::Hypergeometric { ref upper, ref lower } => {
                let rise = |product: Poly<Dynamic>, a: &Scalar| {
                    product
                        * Poly::trusted(ring.clone(), vec![ring.sub(a, &ring.one()), ring.one()])
                };
                let below = lower.iter().fold(Poly::x(ring.clone()), rise);
                Some(Recurrence::new(
                    vec![below, -upper.iter().fold(Poly::one(ring.clone()), rise)],
                    1,
                ))
            }
            Sequence::Polylog(weight) => Some(
                Allowance::cap(weight.unsigned_abs() as usize, HIGHEST_DESCRIBED_WEIGHT).and_then(
                    |()| {
                        let shifts = if weight > 0 { [0, -1] } else { [-1, 0] };
                        let [now, before] =
                            shifts.map(|by| falling(ring, by, 1).pow(weight.unsigned_abs() as u32));
                        Recurrence::new(vec![now, -before], 2)
                    },
                ),
            ),
            Sequence::Euler | Sequence::Theta | Sequence::Powers(_) => None,
        }
    }
}

/// Coefficient n of a hypergeometric series, from the one before.
fn hypergeometric(
    ring: &Dynamic,
    [upper, lower]: [&[Scalar]; 2],
    n: usize,
    last: Scalar,
) -> Result<Scalar> {
    // In characteristic p a zero may be undone by a later denominator, so it ends nothing.
    let ends = |c: &Scalar| ring.is_zero(c) && ring.characteristic().is_zero();
    if ends(&last) {
        return Ok(last);
    }
    let rise = |product, a| ring.mul(&product, &ring.add(a, &ring.int(n as i64 - 1)));
    let above = upper.iter().fold(ring.one(), rise);
    if ends(&above) {
        return Ok(above);
    }
    let (above, below) = (ring.mul(&last, &above), lower.iter().fold(ring.int(n as i64), rise));
    ring.divide(&above, &below).ok_or_else(|| not_exact(ring, n, &above, &below))
}

fn square_root(n: u64) -> Option<u64> {
    Some(n.isqrt()).filter(|root| root * root == n)
}
