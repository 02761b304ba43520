//! Terms by a linear recurrence with polynomial coefficients.

use super::{Generator, by, need, not_exact};
use crate::algebra::dynamic::{Block, Dynamic, Scalar};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Ring, is_exact_domain};
use crate::algebra::terms::Stuck;
use crate::budget;
use crate::engine::lazy::{Frame, Step};
use crate::engine::node::Stream;
use crate::engine::relation::Recurrence;
use crate::engine::series::DynSeries;
use crate::error::{Error, Result, brief, error};

/// Terms that share one inversion in a finite ring, and those between two looks at the budget in any other.
const FINITE_BLOCK: usize = 512;
const BLOCK: usize = 16;
/// From so many terms on, a ring's own method is worth setting up.
const FOLLOWED_TERMS: usize = 32;
/// From so many new terms, and this share of all, Miller's recurrence is worth writing out.
const MILLER_TERMS: usize = 96;
const MILLER_SHARE: usize = 8;

/// The pairs (i, c) of a recurrence whose left side is the sum of c(n) a(n - i).
pub(crate) struct Follower(Vec<(usize, Block)>);

impl Follower {
    pub fn new(ring: &Dynamic, terms: &[(usize, Poly<Dynamic>)]) -> Follower {
        Follower(terms.iter().map(|(i, c)| (*i, ring.block(c.coefficients().to_vec()))).collect())
    }

    /// Appends terms until there are `target`, or a division is not exact. The right side is zero past its end.
    pub fn extend(
        &self,
        own: &Stream,
        target: usize,
        right: &Block,
    ) -> Result<Option<Stuck<Scalar>>> {
        let (blocks, mut next_attempt) = (own.ring.blocks(), right.len());
        let length = if own.ring.is_finite() { FINITE_BLOCK } else { BLOCK };
        while own.len() < target {
            budget::poll()?;
            let (known, wanted) = (own.len(), target - own.len());
            let mut found = None;
            if known >= next_attempt && wanted >= FOLLOWED_TERMS {
                let count = wanted.min(known.max(FINITE_BLOCK));
                found = blocks.follow(&self.0, own.read().from(0), count);
                let is_complete = found.as_ref().is_some_and(|terms| terms.len() == count);
                next_attempt = if is_complete { 0 } else { known + known / 4 + 1 };
            }
            let (terms, stuck) = match found {
                Some(terms) => (terms, None),
                None => blocks.by_recurrence(
                    &self.0,
                    right.from(0),
                    own.read().from(0),
                    length.min(wanted),
                ),
            };
            own.take_over(known, terms);
            if own.len() < target {
                budget::report("following the recurrence", own.len(), Some(target));
            }
            if stuck.is_some() {
                return Ok(stuck);
            }
        }
        Ok(None)
    }
}

fn too_few(n: usize) -> Error {
    error!(Precision, "too few initial terms: the recurrence does not fix term {n}; give it")
}

/// The given terms, and then those of a caller's recurrence.
pub(super) fn generator(
    recurrence: &Recurrence<Dynamic>,
    right: Option<&DynSeries>,
    given: Vec<Scalar>,
) -> Box<dyn Generator> {
    let (ring, start) = (recurrence.ring(), recurrence.start());
    let follower = Follower::new(ring, &recurrence.steps().terms);
    let right = right.cloned().unwrap_or_else(|| Poly::zero(ring.clone()).into());
    by(move |own, target, _| {
        if own.len() < given.len() {
            own.extend(given[own.len()..].to_vec());
            return Ok(Step::Done);
        }
        if own.len() < start {
            return Err(too_few(own.len()));
        }
        need!(right, target);
        let stuck = follower.extend(own, target, &right.stream().read())?;
        stuck.map_or(Ok(Step::Done), |stuck| Err(why_stuck(&own.ring, own.len(), &stuck)))
    })
}

fn why_stuck(ring: &Dynamic, n: usize, Stuck { dividend, divisor }: &Stuck<Scalar>) -> Error {
    if ring.is_zero(dividend) {
        return too_few(n);
    }
    if ring.is_zero(divisor) {
        return error!(
            Domain,
            "no solution: the recurrence cannot hold at n = {n}; give that term"
        );
    }
    let [sum, divisor] = [dividend, divisor].map(|c| brief(ring.format(c)));
    error!(
        NotDivisible,
        "the recurrence divides {sum} by {divisor} for term {n}, which is not exact in {}",
        ring.name()
    )
}

/// J. C. P. Miller's recurrence for a power or the exponential of a polynomial f: `scale` n y_n is the sum over k >= 1 of
/// (a k - b (n - k)) f_k y_(n-k), where a and b are the `weights`.
#[derive(Clone)]
pub(crate) struct Miller {
    pub polynomial: DynSeries,
    /// The constant that y starts with.
    pub first: DynSeries,
    pub scale: Scalar,
    pub weights: [i64; 2],
}

impl Miller {
    /// The same recurrence with its coefficients as polynomials in n.
    fn follower(&self, ring: &Dynamic) -> Result<Follower> {
        let [a, b] = self.weights.map(i128::from);
        let affine = |c: &Scalar, line: [i128; 2]| {
            Poly::trusted(ring.clone(), line.map(|w| ring.mul(c, &ring.integer(&w.into()))).into())
        };
        let mut terms = vec![(0, affine(&self.scale, [0, -1]))];
        for (k, c) in self
            .polynomial
            .prefix(usize::MAX)?
            .iter()
            .enumerate()
            .skip(1)
            .filter(|(_, c)| !ring.is_zero(c))
        {
            terms.push((k, affine(c, [(a + b) * k as i128, -b])));
        }
        Ok(Follower::new(ring, &terms))
    }
}

impl Generator for Miller {
    fn advance(&mut self, own: &Stream, target: usize, _: &mut Frame) -> Result<Step> {
        need!(self.first, 1);
        need!(self.polynomial, target);
        let ring = &own.ring;
        if own.len() == 0 {
            own.push(self.first.known(0));
        }
        if target - own.len() >= MILLER_TERMS.max(target / MILLER_SHARE) && is_exact_domain(ring) {
            need!(self.polynomial, usize::MAX);
            self.follower(ring)?.extend(own, target, &ring.block(Vec::<Scalar>::new()))?;
        }
        for n in own.len()..target {
            let next = |f: &Block, y: &Block| {
                ring.blocks().of_power(f.from(0), &self.scale, self.weights, y.from(0))
            };
            let term = self.polynomial.stream().read_with(own, next);
            own.push(term.map_err(|stuck| not_exact(ring, n, &stuck.dividend, &stuck.divisor))?);
            budget::poll()?;
        }
        Ok(Step::Done)
    }
}
