//! Strassman's count, and the Newton polygon that shows it.

use crate::algebra::pid::{Completion, Pid, Value};
use crate::algebra::ring::Ring;
use crate::budget::Search;
use crate::engine::bounds::{Height, height};
use crate::engine::padic::Reach;
use crate::engine::series::Series;
use crate::error::{Result, bail};
use crate::local::Polygon;

/// The terms before the largest are read to so many digits above the line through it, for each step. Those after it are drawn up to so many.
const DEPTH: i64 = 32;
const DRAWN_TERMS: usize = 8;

#[derive(Clone)]
pub struct Count<R: Pid> {
    pub radius: Value,
    pub zeros: usize,
    /// How many are plainly at 0.
    pub at_center: usize,
    /// The valuation of the coefficient at that count.
    pub valuation: i64,
    /// No zero in the disc has a lower valuation, and it is at least the radius.
    pub least_zero: Value,
    pub polygon: Polygon<R>,
}

/// The index and the valuation of the last term that is largest on the rim.
fn largest<R: Pid>(
    f: &Series<Completion<R>>,
    reach: &Reach,
    radius: Value,
) -> Result<(usize, i64)> {
    let weight = |(n, v): (usize, i64)| height(radius) * n as i128 + i128::from(v);
    let (start, mut search) = (
        reach.tail.least(1, radius).min(0.into()),
        Search::to_refute("whether the series is zero"),
    );
    for round in 0.. {
        let level: Height = start + (1 << round);
        let window = reach.window(radius, level);
        let terms = window.terms(f.shape().support)?;
        search.round(if round > DEPTH.ilog2() { terms.max(1 << round) } else { 0 })?;
        let known = f.known_terms(terms)?;
        // The terms whose valuation is seen below the level, and those that the input leaves open there.
        let (mut seen, mut open) = (Vec::new(), Vec::new());
        for n in (0..known).rev() {
            let (c, digits) = (f.known(n), window.digits(n));
            reach.check(n, &c, digits)?;
            let value = c.refined(digits)?;
            if value.floor() < digits {
                if value.valuation().is_some() { &mut seen } else { &mut open }
                    .push((n, value.floor()));
            }
        }
        let best = seen.into_iter().min_by_key(|&term| weight(term));
        let rivals = |term: (usize, i64)| {
            best.is_none_or(|best| (weight(term), best.0) < (weight(best), term.0))
        };
        if let Some((n, _)) = open.into_iter().rfind(|&term| rivals(term)) {
            bail!(
                Precision,
                "undecided: the coefficient of x^{n} has too few known digits to count the zeros"
            );
        }
        if known < terms && best.is_none_or(|best| window.hidden(known) <= weight(best)) {
            bail!(
                Precision,
                "undecided: the terms from x^{known} on may add zeros in the disc; give more terms"
            );
        }
        match best {
            Some(best) => return Ok(best),
            None if f.is_written() && f.truncate(usize::MAX)?.is_zero() => {
                bail!(Domain, "the series is zero")
            }
            None => {}
        }
    }
    unreachable!("the budget ends the search")
}

impl<R: Pid> Count<R> {
    pub fn of(f: &Series<Completion<R>>, reach: &Reach, radius: Value) -> Result<Count<R>> {
        let (field, (zeros, valuation)) = (f.ring(), largest(f, reach, radius)?);
        let (mut least_zero, mut points, mut floors) =
            (radius.floor() + DEPTH, Vec::new(), Vec::new());
        let at_center = (0..zeros).take_while(|&n| field.is_zero(&f.known(n))).count();
        for n in (at_center..f.known_terms(zeros + DRAWN_TERMS)?).rev() {
            let run = zeros as i64 - n as i64;
            let depth = (radius * run).ceil().to_integer() + DEPTH * run.clamp(1, 4);
            let value = f.known(n).refined(valuation + depth)?;
            let floor = value.floor().min(valuation + depth);
            points.extend(value.valuation().filter(|&v| v == floor).map(|v| (n, v)));
            if run > 0 {
                least_zero = least_zero.min(Value::new(floor - valuation, run));
            }
            floors.extend((run >= 0).then_some((n, floor)));
        }
        points.reverse();
        floors.reverse();
        let polygon = Polygon::of_points(field, points, floors);
        Ok(Count { radius, zeros, at_center, valuation, least_zero, polygon })
    }
}
