//! Sums over multiples, and the division that undoes them.

use super::{Generator, need};
use crate::algebra::dynamic::{Block, Combination, Scalar, Source, Termwise};
use crate::algebra::ring::Ring;
use crate::engine::lazy::{Frame, Step};
use crate::engine::node::Stream;
use crate::engine::series::DynSeries;
use crate::error::{Error, Result, brief, error};
use std::ops::Range;

/// The sieve goes ahead by one term in so many.
const AHEAD_SHARE: usize = 4;

pub(super) fn generator(w: &DynSeries, g: &DynSeries) -> Box<dyn Generator> {
    Box::new(Product { operands: [w.clone(), g.clone()], sieve: Sieve::default() })
}

/// For each n from some start on, the sum of w_a g_b over a b = n, where neither a nor b is 1.
#[derive(Default)]
struct Sieve(Option<(usize, Block)>);

impl Sieve {
    /// Where the next stretch ends, if the last does not cover n. That needs each operand to half as far.
    fn next_end(&self, n: usize, target: usize) -> Option<usize> {
        let is_covered = self.0.as_ref().is_some_and(|(start, sums)| n < start + sums.len());
        (!is_covered).then(|| target.min(2 * n).max(n + n / AHEAD_SHARE + 1))
    }

    fn fill(&mut self, [w, g]: [&Stream; 2], range: Range<usize>) {
        let (start, blocks) = (range.start, w.ring.blocks());
        let sums = w.read_with(g, |w, g| blocks.over_divisors(w.from(0), g.from(0), range));
        self.0 = Some((start, sums));
    }

    /// The sums from n on, as far as the stretch and the target allow, plus these multiples of series.
    fn sums(&self, n: usize, target: usize, outer: [(&DynSeries, Scalar); 2]) -> Block {
        let (start, inner) = self.0.as_ref().expect("the sieve has been filled");
        let end = target.min(start + inner.len());
        let mut terms = inner.part(n - start..end - start);
        for (f, factor) in outer.into_iter().filter(|(f, factor)| !f.ring().is_zero(factor)) {
            let (blocks, known) = (f.ring().blocks(), f.stream().read());
            let scaled = (!f.ring().is_one(&factor)).then(|| {
                blocks.termwise_range(
                    &Termwise::Multiply(factor),
                    Source::Later(0),
                    known.from(0),
                    n..end,
                )
            });
            let addends = scaled.as_ref().map_or_else(|| known.from(n), |terms| terms.from(0));
            terms = blocks.combine_range(
                Combination::Add,
                [(terms.from(0), 0), (addends, 0)],
                0..end - n,
            );
        }
        terms
    }
}

/// The sum of w_a g(x^a).
struct Product {
    operands: [DynSeries; 2],
    sieve: Sieve,
}

impl Generator for Product {
    /// Only a term that matters is read, so that a definition can make progress.
    fn advance(&mut self, own: &Stream, target: usize, _: &mut Frame) -> Result<Step> {
        let ([w, g], n) = (&self.operands, own.len());
        let (ring, blocks) = (w.ring(), w.ring().blocks());
        if n == 0 {
            own.pad(1);
            return Ok(Step::Done);
        }
        need!(w, if w.shape().is_open() { 2 } else { target });
        let first = w.known(1);
        if !ring.is_zero(&first) {
            need!(g, target);
        }
        if n == 1 {
            own.push(ring.mul(&first, &g.known(1)));
            return Ok(Step::Done);
        }
        need!(g, 2);
        let second = g.known(1);
        if !ring.is_zero(&second) {
            need!(w, target);
        }
        if let Some(end) = self.sieve.next_end(n, target) {
            need!(w, end.div_ceil(2));
            need!(g, end.div_ceil(2));
            self.sieve.fill([w.stream(), g.stream()], n..end);
        }
        if let Some((start, inner)) = self.sieve.0.as_ref().filter(|_| target == n + 1) {
            let outer = ring.add(&ring.mul(&first, &g.known(n)), &ring.mul(&w.known(n), &second));
            own.push(blocks.add_first(outer, inner.from(n - start)));
            return Ok(Step::Done);
        }
        own.take_over(n, self.sieve.sums(n, target, [(g, first), (w, second)]));
        crate::budget::poll().map(|()| Step::Done)
    }
}

/// What term n of a solution is divided by.
pub(crate) enum Divisors {
    /// Term 1 of this series.
    First(DynSeries),
    /// Its term n.
    Each(DynSeries),
}

/// The f with c_n f_n = a_n + the sum of w_d f_(n/d) over the divisors d > 1 of n.
pub(crate) fn solution(a: &DynSeries, w: &DynSeries, divisors: Divisors) -> Box<dyn Generator> {
    Box::new(Solution { a: a.clone(), w: w.clone(), divisors, sieve: Sieve::default() })
}

struct Solution {
    a: DynSeries,
    w: DynSeries,
    divisors: Divisors,
    sieve: Sieve,
}

impl Solution {
    fn divisor(&self, n: usize) -> Scalar {
        match &self.divisors {
            Divisors::First(c) => c.known(1),
            Divisors::Each(c) => c.known(n),
        }
    }

    /// The quotients of these sums, which start at term n, up to the first that is not exact.
    fn divided(&self, sums: Block, n: usize) -> Block {
        let (ring, count) = (self.a.ring(), sums.len());
        if let Divisors::First(c) = &self.divisors {
            let rule = match c.known(1) {
                c if ring.is_one(&c) => return sums,
                c => ring.inverse(&c).map_or(Termwise::Divide(c), Termwise::Multiply),
            };
            return ring.blocks().termwise_range(&rule, Source::Later(0), sums.from(0), 0..count);
        }
        let quotient = |k: usize| ring.divide(&sums.get(k)?, &self.divisor(n + k));
        ring.blocks().collect((0..count).map_while(quotient).collect())
    }

    fn not_exact(&self, n: usize) -> Error {
        let (ring, divisor) = (self.a.ring(), self.divisor(n));
        if ring.is_zero(&divisor) {
            return error!(
                Domain,
                "a Dirichlet series whose first coefficient is zero is no divisor"
            );
        }
        let (divisor, name) = (brief(ring.format(&divisor)), ring.name());
        error!(
            NotDivisible,
            "the coefficient of {n}^(-s) is a quotient by {divisor}, which is not exact in {name}"
        )
    }
}

impl Generator for Solution {
    fn advance(&mut self, own: &Stream, target: usize, _: &mut Frame) -> Result<Step> {
        let (n, ring) = (own.len(), &own.ring);
        if n == 0 {
            own.pad(1);
            return Ok(Step::Done);
        }
        need!(self.a, target);
        match &self.divisors {
            Divisors::First(c) => need!(c, 2),
            Divisors::Each(c) => need!(c, target),
        }
        let sums = if n == 1 {
            ring.block(vec![self.a.known(1)])
        } else {
            let first = own.read().get(1).unwrap_or_else(|| ring.zero());
            if !ring.is_zero(&first) {
                need!(self.w, target);
            }
            if let Some(end) = self.sieve.next_end(n, target) {
                need!(self.w, end.div_ceil(2));
                self.sieve.fill([self.w.stream(), own], n..end);
            }
            self.sieve.sums(n, target, [(&self.a, ring.one()), (&self.w, first)])
        };
        let end = n + sums.len();
        if !ring.is_zero(&self.divisor(n)) {
            own.take_over(n, self.divided(sums, n));
        }
        if own.len() < end {
            return Err(self.not_exact(own.len()));
        }
        crate::budget::poll().map(|()| Step::Done)
    }
}
