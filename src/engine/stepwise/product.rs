//! Products.

use super::termwise::linear;
use super::{Generator, need};
use crate::algebra::dynamic::{OnlineProduct, Scalar, Source, Termwise};
use crate::algebra::ring::Ring;
use crate::engine::lazy::{Frame, Step};
use crate::engine::node::Stream;
use crate::engine::series::DynSeries;
use crate::error::Result;
use crate::limit;

/// A request for at least this many new coefficients, and a quarter of all, takes one full product.
const OFFLINE_TERMS: usize = 32;
/// So does a first request for this many.
const FIRST_OFFLINE_TERMS: usize = 6;
/// From this many coefficients on, a product runs ahead.
const AHEAD_TERMS: usize = 128;

/// If one factor is plainly c x^k with c nonzero: c, k and the other factor.
pub(crate) fn monomial_factor<'a>(
    a: &'a DynSeries,
    b: &'a DynSeries,
) -> Option<(Scalar, usize, &'a DynSeries)> {
    [(a, b), (b, a)].into_iter().find_map(|(term, rest)| {
        let c = term
            .single_term()
            .filter(|c| !term.ring().is_zero(c) && term.shape().premise.is_proved())?;
        Some((c, term.shape().order, rest))
    })
}

pub(super) fn generator(a: &DynSeries, b: &DynSeries, support: usize) -> Box<dyn Generator> {
    if let Some((c, k, rest)) = monomial_factor(a, b) {
        return linear(rest, Source::Earlier(k), Termwise::Multiply(c));
    }
    // An operand outside any definition is read first, as it cannot be circular.
    let operands = if a.shape().is_open() { [b, a] } else { [a, b] };
    let orders = operands.map(|operand| operand.shape().order);
    Box::new(Product {
        operands: operands.map(Clone::clone),
        orders,
        support,
        settled: false,
        online: None,
    })
}

/// A product. Coefficient n reads each operand up to n less the other's valuation, so the
/// valuations are found first, one coefficient at a time.
struct Product {
    operands: [DynSeries; 2],
    /// Lower bounds for the valuations, exact once `settled`.
    orders: [usize; 2],
    support: usize,
    settled: bool,
    online: Option<Box<dyn OnlineProduct>>,
}

impl Generator for Product {
    fn advance(&mut self, own: &Stream, target: usize, frame: &mut Frame) -> Result<Step> {
        if !self.settled {
            return self.settle(own, target, frame);
        }
        let ([a, b], [i, j]) = (&self.operands, self.orders);
        for (f, count) in [(a, target - j), (b, target - i)] {
            if target == own.len() + 1 {
                f.stream().call_rule_for(count, frame)?;
            }
            need!(f, count);
        }
        let (ring, start, mut end) = (a.ring(), own.len() - i - j, target - i - j);
        // Terms of a bounded size are cheaper many at a time, if their operands are there already.
        if ring.is_finite() && end >= AHEAD_TERMS {
            let known = |f: &DynSeries, order: usize| {
                if f.stream().covers(usize::MAX) { usize::MAX } else { f.stream().len() - order }
            };
            let ahead = known(a, i)
                .min(known(b, j))
                .min(self.support - i - j)
                .min(start.saturating_add(1).next_power_of_two());
            end = if ahead.saturating_sub(start) >= ahead / 4 { end.max(ahead) } else { end };
        }
        if end - start >= OFFLINE_TERMS.max(end / 4) || start == 0 && end >= FIRST_OFFLINE_TERMS {
            let product = a
                .stream()
                .read_with(b.stream(), |a, b| ring.blocks().product(a.from(i), b.from(j), end));
            own.take_over(i + j, product);
        } else {
            let online = self.online.get_or_insert_with(|| ring.blocks().online_product());
            let term = a
                .stream()
                .read_with(b.stream(), |a, b| online.coefficient(a.from(i), b.from(j), start));
            own.push(term);
        }
        Ok(Step::Done)
    }
}

impl Product {
    fn settle(&mut self, own: &Stream, target: usize, frame: &mut Frame) -> Result<Step> {
        let [a, b] = &self.operands;

        let [i, j] = [a.skip_zeros(self.orders[0]), b.skip_zeros(self.orders[1])];
        self.orders = [i, j].map(|order| order.min(usize::MAX / 2));
        let zeros = i.saturating_add(j).min(target);
        if own.len() < zeros {
            frame.failure = None;
            own.pad(zeros);
            return Ok(Step::Done);
        }
        // A zero in either operand gives the next coefficient, so the first may fail.
        if b.lacking(j + 1).is_some()
            && frame.failure.is_none()
            && let Some(step) = a.lacking(i + 1)
        {
            return Ok(step.wish());
        }
        need!(b, j + 1);
        if let Some(step) = a.lacking(i + 1) {
            return frame.failure.take().map_or(Ok(step), Err);
        }
        limit::bits(a.total_bits(i..i + 1) as f64 + b.total_bits(j..j + 1) as f64)?;
        self.settled = [a.skip_zeros(i), b.skip_zeros(j)] == [i, j];
        Ok(Step::Done)
    }
}
