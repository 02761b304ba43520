//! Sums over multiples.

use super::{Generator, need};
use crate::algebra::dynamic::{Block, Combination, Source, Termwise};
use crate::algebra::ring::Ring;
use crate::engine::lazy::{Frame, Step};
use crate::engine::node::Stream;
use crate::engine::series::DynSeries;
use crate::error::Result;

/// The sieve goes ahead by one term in so many.
const AHEAD_SHARE: usize = 4;

pub(super) fn generator(w: &DynSeries, g: &DynSeries) -> Box<dyn Generator> {
    Box::new(Sieve { operands: [w.clone(), g.clone()], ahead: None })
}

/// The sum of w_a g(x^a).
struct Sieve {
    operands: [DynSeries; 2],
    /// For each n from this one on, the sum of w_a g_b over a b = n, where neither a nor b is 1.
    ahead: Option<(usize, Block)>,
}

impl Generator for Sieve {
    fn advance(&mut self, own: &Stream, target: usize, _: &mut Frame) -> Result<Step> {
        let ([w, g], n) = (&self.operands, own.len());
        let (ring, blocks) = (w.ring(), w.ring().blocks());
        if n == 0 {
            own.pad(1);
            return Ok(Step::Done);
        }
        need!(w, target);
        let first = w.known(1);
        // Only a term that matters is read, so that a definition can make progress.
        if !ring.is_zero(&first) {
            need!(g, target);
        }
        if n == 1 {
            own.push(ring.mul(&first, &g.known(1)));
            return Ok(Step::Done);
        }
        need!(g, 2);
        let (start, inner) = match &mut self.ahead {
            Some(ahead) if n < ahead.0 + ahead.1.len() => ahead,
            ahead => {
                let end = target.min(2 * n).max(n + n / AHEAD_SHARE + 1);
                need!(w, end.div_ceil(2));
                need!(g, end.div_ceil(2));
                let sieve =
                    |w: &Block, g: &Block| blocks.over_divisors(w.from(0), g.from(0), n..end);
                ahead.insert((n, w.stream().read_with(g.stream(), sieve)))
            }
        };
        if target == n + 1 {
            let outer =
                ring.add(&ring.mul(&first, &g.known(n)), &ring.mul(&w.known(n), &g.known(1)));
            own.push(blocks.add_first(outer, inner.from(n - *start)));
            return Ok(Step::Done);
        }
        let end = target.min(*start + inner.len());
        let mut terms = inner.part(n - *start..end - *start);
        for (f, factor) in [(g, first), (w, g.known(1))] {
            if !ring.is_zero(&factor) {
                let rule =
                    if ring.is_one(&factor) { Termwise::Copy } else { Termwise::Multiply(factor) };
                let outer = blocks.termwise_range(
                    &rule,
                    Source::Later(0),
                    f.stream().read().from(0),
                    n..end,
                );
                let operands = [(terms.from(0), 0), (outer.from(0), 0)];
                terms = blocks.combine_range(Combination::Add, operands, 0..end - n);
            }
        }
        own.take_over(n, terms);
        crate::budget::poll().map(|()| Step::Done)
    }
}
