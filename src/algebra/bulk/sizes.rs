//! Bounds on the absolute values of the terms of a result, as logarithms.

use super::Operation;
use super::operand::Operand;

/// Covers the roundings in one bound, and in a logarithm that is raised to a power.
const SLACK: f64 = 0.25;
const FINE_SLACK: f64 = 1e-5;
/// A search for the best radius ends when its error changes the last bound by no more than so many bits.
const SEARCH_BITS: f64 = 2.0;
/// Stands for the logarithm of zero. It is finite, so that differences are defined.
const LOG_OF_ZERO: f64 = -1e12;
/// A term so many bits below the greatest counts as this share of it, which is no less.
const NEGLIGIBLE_BITS: f64 = 60.0;
const NEGLIGIBLE_SHARE: f64 = 1e-18;
/// The search for a radius reaches so many bits beyond twice the greatest size of a term.
const SPARE_REACH: f64 = 64.0;
/// The slope of a majorant is measured over this change in the logarithm of the radius.
const RADIUS_STEP: f64 = 0.01;

/// The least concave function above some points, which come from left to right.
#[derive(Default)]
struct UpperHull(Vec<(usize, f64)>);

impl UpperHull {
    fn push(&mut self, (x, y): (usize, f64)) {
        while let [.., (x0, y0), (x1, y1)] = self.0[..]
            && (y1 - y0) * (x - x0) as f64 <= (y - y0) * (x1 - x0) as f64
        {
            self.0.pop();
        }
        self.0.push((x, y));
    }

    fn ends(&self) -> Option<(usize, usize)> {
        Some((self.0.first()?.0, self.0.last()?.0))
    }

    /// The value between its ends. `near` is a place among the corners, which is kept near to `x`.
    fn at(&self, x: usize, near: &mut usize) -> f64 {
        *near = (*near).min(self.0.len() - 1);
        while self.0[*near].0 > x {
            *near -= 1;
        }
        while self.0.get(*near + 1).is_some_and(|next| next.0 <= x) {
            *near += 1;
        }
        match self.0[*near..] {
            [(x0, y0), (x1, y1), ..] => y0 + (y1 - y0) * (x - x0) as f64 / (x1 - x0) as f64,
            _ => self.0[*near].1,
        }
    }
}

/// For a result with |d c_n| <= |a_n| + the sum over i >= 1 of |b_i c_(n - i)|, from the terms that were found.
pub struct Inductive {
    given: Vec<f64>,
    divisor: f64,
    factor: UpperHull,
    found: UpperHull,
    /// The best i of the last bound, and the places of its corners.
    best: usize,
    near: [usize; 2],
}

impl Inductive {
    fn new(given: Vec<f64>, factor: &Operand, divisor: f64) -> Inductive {
        let mut hull = UpperHull::default();
        factor
            .terms
            .iter()
            .filter(|term| term.index > 0)
            .for_each(|term| hull.push((term.index, term.size)));
        Inductive {
            given,
            divisor,
            factor: hull,
            found: UpperHull::default(),
            best: 0,
            near: [0; 2],
        }
    }

    /// A bound on the greatest |b_i c_(n - i)|. A sum of two concave functions is concave, so a local maximum is global.
    fn greatest(&mut self, n: usize) -> Option<f64> {
        let ((first, last), (oldest, latest)) = self.factor.ends().zip(self.found.ends())?;
        let range = first.max(n - latest)..=last.min(n - oldest);
        if range.is_empty() {
            return None;
        }
        let Inductive { factor, found, near: [ours, theirs], best, .. } = self;
        let mut value = |i: usize| factor.at(i, ours) + found.at(n - i, theirs);
        *best = (*best).clamp(*range.start(), *range.end());
        let mut greatest = value(*best);
        for step in [1, -1] {
            while let Some(next) = best.checked_add_signed(step).filter(|next| range.contains(next))
                && let higher = value(next)
                && higher > greatest
            {
                (*best, greatest) = (next, higher);
            }
        }
        Some(greatest)
    }
}

/// The two kinds of bound. Every size and radius here is a logarithm to base 2.
pub enum Sizes {
    Inductive(Inductive),
    /// Cauchy's inequality: the value of a majorant, and the radius at which it is taken.
    Disc {
        value: f64,
        radius: f64,
    },
}

/// The sum of the absolute values of the terms from this index on, at a radius.
fn majorant(f: &Operand, start: usize, radius: f64) -> f64 {
    let sizes = || {
        f.terms
            .iter()
            .filter(|term| term.index >= start)
            .map(|term| term.size + radius * term.index as f64)
    };
    let Some(top) = sizes().reduce(f64::max) else { return LOG_OF_ZERO };
    let sum: f64 = sizes()
        .map(
            |size| {
                if size < top - NEGLIGIBLE_BITS { NEGLIGIBLE_SHARE } else { (size - top).exp2() }
            },
        )
        .sum();
    top + sum.log2() + FINE_SLACK
}

/// By bisection, the greatest radius at which a condition holds. If it holds at none, a very small radius.
fn last_radius(operands: &[Operand; 2], count: usize, holds: impl Fn(f64) -> bool) -> f64 {
    let reach = SPARE_REACH
        + 2.0
            * operands
                .iter()
                .flat_map(|f| &f.terms)
                .map(|term| term.size.abs())
                .fold(0.0, f64::max);
    let halve = |(low, high): (f64, f64), _| {
        if holds(low.midpoint(high)) {
            (low.midpoint(high), high)
        } else {
            (low, low.midpoint(high))
        }
    };
    let steps = (2.0 * reach * count as f64 / SEARCH_BITS).log2().ceil() as usize;
    (0..steps).fold((-reach, reach), halve).0
}

impl Sizes {
    /// `divisor` is the size of the coefficient that the operation divides by, and `last_denominator` that of the
    /// bound on the denominators.
    pub fn new(
        operation: Operation,
        operands: &[Operand; 2],
        divisor: f64,
        count: usize,
        last_denominator: f64,
    ) -> Option<Sizes> {
        let [f, g] = operands;
        Some(match operation {
            Operation::Quotient => {
                let mut given =
                    vec![f64::NEG_INFINITY; f.terms.last().map_or(0, |term| term.index + 1)];
                f.terms.iter().for_each(|term| given[term.index] = term.size);
                Sizes::Inductive(Inductive::new(given, g, divisor))
            }
            Operation::Exp => Sizes::Inductive(Inductive::new(vec![0.0], f, 0.0)),
            Operation::Root(_) => {
                Sizes::Inductive(Inductive::new(vec![g.terms.first()?.size + divisor], f, divisor))
            }
            Operation::Composition => {
                let value = |radius: f64| majorant(f, 0, majorant(g, 1, radius));
                let radius = last_radius(operands, count, |radius| {
                    value(radius + RADIUS_STEP) - value(radius) < RADIUS_STEP * count as f64
                });
                // On a wider disc, the first numerators would get a greater bound than the last.
                let radius = radius.min(last_denominator / count as f64);
                Sizes::Disc { value: value(radius), radius }
            }
            // Let the linear term on a circle be at least twice the sum of the others. By Rouché's theorem, the inverse then
            // exists on the disc whose radius is half that term.
            Operation::Reversion => {
                let is_dominant = |radius: f64| majorant(f, 2, radius) < divisor + radius - 1.0;
                let value = Some(last_radius(operands, count, is_dominant))
                    .filter(|&radius| is_dominant(radius))?;
                Sizes::Disc { value, radius: divisor + value - 1.0 - FINE_SLACK }
            }
            Operation::Log | Operation::Power(_) => return None,
        })
    }

    /// The bound for term n, once all the earlier ones were noted.
    pub fn bound(&mut self, n: usize) -> f64 {
        SLACK
            + match self {
                Sizes::Disc { value, radius } => *value - *radius * n as f64,
                Sizes::Inductive(own) => {
                    let greatest = own.greatest(n).into_iter().chain(own.given.get(n).copied());
                    greatest.fold(f64::NEG_INFINITY, f64::max)
                        + f64::from(usize::BITS - n.leading_zeros())
                        - own.divisor
                }
            }
    }

    /// Notes a term that is not zero.
    pub fn note(&mut self, n: usize, size: f64) {
        if let Sizes::Inductive(own) = self {
            own.found.push((n, size));
        }
    }
}
