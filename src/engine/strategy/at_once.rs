//! Large requests, by a method that computes all the terms at once.

use crate::algebra::bulk::{self, Operation as Method};
use crate::algebra::dynamic::Block;
use crate::algebra::ring::Ring;
use crate::engine::lazy::{Frame, Step};
use crate::engine::node::{Antiderivative, Auxiliary, Elementary, Operation, Shape, Stream};
use crate::engine::series::DynSeries;

/// From this length of the divisor, a ring's own method for quotients wins; and from this, Newton's over any finite ring.
const LONG_DIVISOR: usize = 48;
const NEWTON_TERMS: usize = 256;
/// From so many terms of the outer series on, a ring's own method is faster than a product for each.
const MANY_TERMS: usize = 32;

/// What is to be computed.
enum Job {
    /// A method of the ring on two operands. The generator may never ask for all their terms, so they are wished for here.
    Function(Method, [DynSeries; 2]),
    /// A tangent of this sign, which becomes the quotient of a sine by a cosine when it is first tried.
    Tangent(DynSeries, i64),
    /// This and the rest wait until the generator has asked for the operands. The quotient has at least so many first zeros.
    Quotient {
        dividend: DynSeries,
        divisor: DynSeries,
        zeros: usize,
    },
    Substitution(DynSeries, DynSeries),
    Reversion(DynSeries),
}

pub(crate) struct AtOnce {
    job: Job,
    /// The largest request that has been considered with its operands at hand.
    tried: usize,
    /// Whether the ring's method has given fewer terms than it was asked for. It is not asked again.
    has_failed: bool,
}

impl AtOnce {
    /// The method for an operation whose result has this shape, if there is one that may pay.
    pub fn of(operation: &Operation, shape: &Shape) -> Option<AtOnce> {
        let job = match operation {
            Operation::Quotient(a, b) if b.shape().support >= LONG_DIVISOR => {
                Job::Quotient { dividend: a.clone(), divisor: b.clone(), zeros: 0 }
            }
            _ if shape.is_open() => return None,
            Operation::Function(f, function) => Job::of_function(f, function)?,
            // The outer polynomial is written out, with a node for each term.
            Operation::Composition(outer, inner)
                if outer.shape().support >= MANY_TERMS && inner.shape().order > 0 =>
            {
                Job::Function(Method::Composition, [outer.clone(), inner.clone()])
            }
            // Over a finite ring, Newton's step goes on from the known terms as quickly.
            Operation::Reversion(f) if !f.ring().is_finite() => Job::Reversion(f.clone()),
            Operation::Auxiliary(step) => match &**step {
                Auxiliary::Substitution(outer, inner) => {
                    Job::Substitution(outer.clone(), inner.clone())
                }
                Auxiliary::Power { base, exponent, .. } => {
                    Job::alone(Method::Power(*exponent), base)
                }
                Auxiliary::UnitRoot { radicand, start, degree } => Job::Function(
                    Method::Root(*degree),
                    [radicand.clone(), radicand.scalar(start.clone())],
                ),
                _ => return None,
            },
            _ => return None,
        };
        Some(AtOnce { job, tried: 0, has_failed: false })
    }

    /// Appends terms or wishes for an operand; `None` leaves the step to the generator.
    #[inline]
    pub(super) fn attempt(
        &mut self,
        own: &Stream,
        target: usize,
        frame: &mut Frame,
    ) -> Option<Step> {
        // A substitution starts afresh in any case.
        let kept = if matches!(self.job, Job::Substitution(..)) { 0 } else { own.len() };
        if target <= self.tried || !bulk::pays(kept, target) {
            return None;
        }
        let known = own.len();
        match &self.job {
            Job::Quotient { .. } => self.quotient(own, target)?,
            _ if self.has_failed => return None,
            Job::Tangent(f, sign) => {
                let [sine, cosine] =
                    f.sine_and_cosine(if *sign > 0 { "tanh" } else { "tan" }, *sign);
                self.job = Job::Function(Method::Quotient, [sine, cosine]);
                return self.attempt(own, target, frame);
            }
            Job::Function(method, [f, g]) => {
                if let Some(step) = f.lacking(target).or_else(|| g.lacking(target))
                    && frame.failure.take().is_none()
                {
                    return Some(step.wish());
                }
                // If an operand failed, the generator meets that fault again in its place.
                let available = |f: &DynSeries| {
                    if f.lacking(target).is_some() { f.stream().len() } else { target }
                };
                let count = available(f).min(available(g));
                self.has_failed =
                    count > known && !extend(own, 0, *method, [(f, 0), (g, 0)], count);
            }
            Job::Substitution(outer, inner) => {
                let count = inner
                    .lacking(target)
                    .is_none()
                    .then(|| target.div_ceil(inner.skip_zeros(0).max(1)))?;
                if count < MANY_TERMS || outer.lacking(count).is_some() {
                    return None;
                }
                self.has_failed =
                    !extend(own, 0, Method::Composition, [(outer, 0), (inner, 0)], target);
            }
            Job::Reversion(f) if known < 2 || f.lacking(target).is_some() => return None,
            Job::Reversion(f) => {
                self.has_failed =
                    !extend(own, 0, Method::Reversion, [(f, 0), (&f.int(0), 0)], target)
            }
        }
        self.tried = target;
        (own.len() > known).then_some(Step::Done)
    }

    /// `None` until the generator has found the lowest term, and with it that of the divisor.
    fn quotient(&mut self, own: &Stream, target: usize) -> Option<()> {
        let Job::Quotient { dividend: a, divisor: b, zeros } = &mut self.job else { return None };
        let (ring, known) = (&own.ring, own.len());
        *zeros += ring.blocks().leading_zeros(own.read().from(*zeros));
        let zeros = Some(*zeros).filter(|&zeros| zeros < known)?;
        let v = Some(b.skip_zeros(b.shape().order)).filter(|&v| v < b.stream().len())?;
        if a.lacking(target + v).is_some() || b.lacking(target + v - zeros).is_some() {
            return None;
        }
        let (count, length) = (target - zeros, (target - zeros).min(b.shape().support - v));
        if length >= LONG_DIVISOR && !self.has_failed {
            self.has_failed =
                !extend(own, zeros, Method::Quotient, [(a, zeros + v), (b, v)], count);
        }
        if length >= NEWTON_TERMS && ring.is_finite() && target >= 2 * own.len() {
            let by_newton =
                |a: &Block, b: &Block| ring.blocks().quotient(a.from(zeros + v), b.from(v), count);
            if let Some(terms) = a.stream().read_with(b.stream(), by_newton) {
                own.take_over(zeros, terms);
            }
        }
        Some(())
    }
}

impl Job {
    fn alone(method: Method, f: &DynSeries) -> Job {
        Job::Function(method, [f.clone(), f.int(0)])
    }

    fn of_function(f: &DynSeries, function: &Elementary) -> Option<Job> {
        match *function {
            Elementary::Exp if !f.is_short() => Some(Job::alone(Method::Exp, f)),
            Elementary::Formula(_, Antiderivative::Logarithm) if f.ring().is_finite() => {
                Some(Job::alone(Method::Log, f))
            }
            Elementary::Tangent(sign) if f.is_short() => Some(Job::Tangent(f.clone(), sign)),
            _ => None,
        }
    }
}

/// Appends the new terms of the ring's method, whose first is term `offset`. It says whether the method gave them all.
fn extend(
    own: &Stream,
    offset: usize,
    method: Method,
    [(f, i), (g, j)]: [(&DynSeries, usize); 2],
    count: usize,
) -> bool {
    let terms = f.stream().read_with(g.stream(), |a, b| {
        own.ring.blocks().at_once(method, [a.from(i), b.from(j)], count)
    });
    let Some(terms) = terms else { return false };
    let is_complete = terms.len() >= count;
    own.take_over(offset, terms);
    is_complete
}
