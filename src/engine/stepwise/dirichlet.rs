//! Sums over multiples.

use super::{Generator, need};
use crate::algebra::dynamic::Scalar;
use crate::algebra::ring::Ring;
use crate::engine::lazy::{Frame, Step};
use crate::engine::node::Stream;
use crate::engine::series::DynSeries;
use crate::error::Result;
use std::collections::VecDeque;

pub(super) fn generator(w: &DynSeries, g: &DynSeries) -> Box<dyn Generator> {
    Box::new(Sieve { operands: [w.clone(), g.clone()], ahead: VecDeque::new() })
}

/// The sum of w_a g(x^a).
struct Sieve {
    operands: [DynSeries; 2],
    /// For the next few n, the sum of w_a g_b over a b = n, where neither a nor b is 1.
    ahead: VecDeque<Scalar>,
}

impl Generator for Sieve {
    fn advance(&mut self, own: &Stream, target: usize, _: &mut Frame) -> Result<Step> {
        let ([w, g], n) = (&self.operands, own.len());
        let ring = w.ring();
        if n == 0 {
            own.pad(1);
            return Ok(Step::Done);
        }
        need!(w, 2);
        let first = w.known(1);
        if n > 1 && self.ahead.is_empty() {
            let end = n + n / 4 + 1;
            need!(w, end.div_ceil(2));
            need!(g, end.div_ceil(2));
            let sums = w.stream().read_with(g.stream(), |w, g| {
                ring.blocks().over_divisors(w.from(0), g.from(0), n..end)
            });
            self.ahead = (0..).map_while(|i| sums.get(i)).collect();
        }
        // Only a term that matters is read, so that a definition can make progress.
        need!(w, target);
        need!(
            g,
            if !ring.is_zero(&first) {
                target
            } else if n > 1 {
                2
            } else {
                0
            }
        );
        let mut term = ring.mul(&first, &g.known(n));
        if let Some(inner) = self.ahead.front() {
            term = ring.add(&ring.add(&term, inner), &ring.mul(&w.known(n), &g.known(1)));
        }
        self.ahead.pop_front();
        own.push(term);
        Ok(Step::Done)
    }
}
