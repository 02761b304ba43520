//! Requests for several terms, by a method that computes them all at once.

use crate::algebra::bulk::{self, Operation as Method};
use crate::algebra::dynamic::{Block, Scalar};
use crate::algebra::ring::Ring;
use crate::budget;
use crate::engine::lazy::{Frame, Step};
use crate::engine::node::{Antiderivative, Auxiliary, Elementary, Operation, Shape, Stream};
use crate::engine::series::DynSeries;
use crate::engine::stepwise::Miller;

/// From this length of the divisor, a quotient inside a definition may go at once; and from this, Newton's method wins over
/// any finite ring.
const LONG_DIVISOR: usize = 48;
const NEWTON_TERMS: usize = 256;
/// A ring's own method is faster than a product for each term of the outer series, if those are so many or half of all.
const MANY_TERMS: usize = 32;
/// A polynomial with fewer terms than this is always composed by products.
const COMPOSED_TERMS: usize = 5;
/// From so many terms on, a tangent is worth the equations of a sine and a cosine.
const TANGENT_TERMS: usize = 32;
/// Over a finite ring, a reversion starts afresh for a request that is larger by this factor.
const REVERSION_FACTOR: usize = 4;
/// A method that has given too few terms is tried again for a request that is larger by this factor.
const RETRY_FACTOR: usize = 4;

/// What is to be computed.
enum Job {
    /// A method of the ring on one operand or two. The generator may never ask for all their terms, so they are wished for
    /// here.
    Function(Method, DynSeries, Option<DynSeries>),
    /// A tangent of this sign, which becomes the quotient of a sine by a cosine when it is first tried.
    Tangent(DynSeries, i64),
    /// A sine or a cosine at c x^k, from the terms of the exponential whose exponents over k have this parity.
    Sine {
        argument: DynSeries,
        sign: i64,
        parity: usize,
    },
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
    /// The least request for which the ring's method is asked.
    least: usize,
}

fn are_many(outer_terms: usize, target: usize) -> bool {
    outer_terms >= MANY_TERMS.min(target / 2)
}

impl AtOnce {
    /// The method for an operation whose result has this shape, if there is one that may pay.
    pub fn of(operation: &Operation, shape: &Shape) -> Option<AtOnce> {
        let least_divisor = if shape.is_open() { LONG_DIVISOR } else { 2 };
        let job = match operation {
            Operation::Quotient(a, b)
                if b.shape().support.saturating_sub(b.shape().order) >= least_divisor =>
            {
                Job::Quotient { dividend: a.clone(), divisor: b.clone(), zeros: 0 }
            }
            _ if shape.is_open() => return None,
            Operation::Function(f, function) => Job::of_function(f, function)?,
            // The outer polynomial is written out, with a node for each term.
            Operation::Composition(outer, inner) if outer.is_worth_composing_at_once(inner) => {
                Job::Function(Method::Composition, outer.clone(), Some(inner.clone()))
            }
            Operation::Reversion(f) => Job::Reversion(f.clone()),
            Operation::Auxiliary(step) => Job::of_auxiliary(step)?,
            _ => return None,
        };
        Some(AtOnce { job, tried: 0, least: 0 })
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
        self.consider(own, target, frame)
    }

    fn consider(&mut self, own: &Stream, target: usize, frame: &mut Frame) -> Option<Step> {
        let known = own.len();
        let is_complete = match &self.job {
            Job::Quotient { .. } => self.quotient(own, target)?,
            _ if target < self.least => return None,
            Job::Tangent(f, _) if target < TANGENT_TERMS && !f.is_multiple_of_a_power() => {
                return None;
            }
            Job::Tangent(f, sign) => {
                let name = if *sign > 0 { "tanh" } else { "tan" };
                let [sine, cosine] = match f.is_multiple_of_a_power() {
                    true => [f.sine(name, *sign), f.cosine(name, *sign)],
                    false => f.sine_and_cosine(name, *sign),
                };
                self.job = Job::Function(Method::Quotient, sine, Some(cosine));
                return self.consider(own, target, frame);
            }
            Job::Sine { argument, sign, parity } => match argument.lacking(target) {
                Some(step) if frame.failure.take().is_none() => return Some(step.wish()),
                Some(_) => false,
                None => extend_sine(own, argument, *sign, *parity, target),
            },
            Job::Function(Method::Composition, f, _) if !are_many(f.shape().support, target) => {
                return None;
            }
            // A power reads less of a base that starts with zeros, so its first term comes first.
            Job::Function(Method::Power(_), f, _) if let Some(step) = f.lacking(1) => {
                if frame.failure.take().is_none() {
                    return Some(step.wish());
                }
                true
            }
            Job::Function(Method::Power(_), f, _)
                if f.lacking(target).is_some() && f.skip_zeros(0) > 0 =>
            {
                return None;
            }
            Job::Function(method, f, g) => {
                if let Some(step) = f.lacking(target).or_else(|| g.as_ref()?.lacking(target))
                    && frame.failure.take().is_none()
                {
                    return Some(step.wish());
                }
                // If an operand failed, the generator meets that fault again in its place.
                let available = |f: &DynSeries| {
                    if f.stream().covers(target) { target } else { f.stream().len() }
                };
                let count = available(f).min(g.as_ref().map_or(target, available));
                let second = g.as_ref().map_or((f, usize::MAX), |g| (g, 0));
                count <= known || extend(own, 0, *method, [(f, 0), second], count)
            }
            Job::Substitution(outer, inner) => {
                let count = inner
                    .lacking(target)
                    .is_none()
                    .then(|| target.div_ceil(inner.skip_zeros(0).max(1)))?;
                if !are_many(count, target) || outer.lacking(count).is_some() {
                    return None;
                }
                extend(own, 0, Method::Composition, [(outer, 0), (inner, 0)], target)
            }
            Job::Reversion(f) if known < 2 || f.lacking(target).is_some() => return None,
            // Over a finite ring, Newton's step goes on from the known terms as quickly.
            Job::Reversion(f) if f.ring().is_finite() && target < REVERSION_FACTOR * known => {
                return None;
            }
            Job::Reversion(f) => {
                extend(own, 0, Method::Reversion, [(f, 0), (f, usize::MAX)], target)
            }
        };
        if !is_complete {
            self.least = target.saturating_mul(RETRY_FACTOR);
        }
        self.tried = target;
        (own.len() > known).then_some(Step::Done)
    }

    /// Whether the ring's method did all that it was asked. It is `None` until the generator has found the lowest term, and
    /// with it that of the divisor.
    fn quotient(&mut self, own: &Stream, target: usize) -> Option<bool> {
        let Job::Quotient { dividend: a, divisor: b, zeros } = &mut self.job else { return None };
        let (ring, known) = (&own.ring, own.len());
        *zeros += ring.blocks().leading_zeros(own.read().from(*zeros));
        let zeros = Some(*zeros).filter(|&zeros| zeros < known)?;
        let v = Some(b.skip_zeros(b.shape().order)).filter(|&v| v < b.stream().len())?;
        if a.lacking(target + v).is_some() || b.lacking(target + v - zeros).is_some() {
            return None;
        }
        let (count, length) = (target - zeros, (target - zeros).min(b.shape().support - v));
        let is_complete = target < self.least
            || extend(own, zeros, Method::Quotient, [(a, zeros + v), (b, v)], count);
        if length >= NEWTON_TERMS && ring.is_finite() && target >= 2 * own.len() {
            let by_newton =
                |a: &Block, b: &Block| ring.blocks().quotient(a.from(zeros + v), b.from(v), count);
            if let Some(terms) = a.stream().read_with(b.stream(), by_newton) {
                own.take_over(zeros, terms);
            }
        }
        Some(is_complete)
    }
}

impl Job {
    fn alone(method: Method, f: &DynSeries) -> Job {
        Job::Function(method, f.clone(), None)
    }

    fn of_auxiliary(step: &Auxiliary) -> Option<Job> {
        let root = |degree, f: &DynSeries, start| {
            Job::Function(Method::Root(degree), f.clone(), Some(start))
        };
        Some(match step {
            Auxiliary::Substitution(outer, inner) => {
                Job::Substitution(outer.clone(), inner.clone())
            }
            Auxiliary::Power { base, exponent, .. } => Job::alone(Method::Power(*exponent), base),
            Auxiliary::UnitRoot { radicand, start, degree } => {
                root(*degree, radicand, radicand.scalar(start.clone()))
            }
            Auxiliary::Miller(Miller {
                polynomial, first, weights: [1, degree @ (2..)], ..
            }) => root(u32::try_from(*degree).ok()?, polynomial, first.clone()),
            _ => return None,
        })
    }

    fn of_function(f: &DynSeries, function: &Elementary) -> Option<Job> {
        match *function {
            Elementary::Exp => Some(Job::alone(Method::Exp, f)),
            Elementary::Formula(_, Antiderivative::Logarithm) | Elementary::Logarithm(_)
                if f.ring().is_finite() =>
            {
                Some(Job::alone(Method::Log, f))
            }
            Elementary::Sine(sign) | Elementary::Cosine(sign) if f.is_multiple_of_a_power() => {
                let parity = matches!(function, Elementary::Sine(_)).into();
                Some(Job::Sine { argument: f.clone(), sign, parity })
            }
            Elementary::Tangent(sign) if f.is_short() => Some(Job::Tangent(f.clone(), sign)),
            _ => None,
        }
    }
}

impl DynSeries {
    /// Whether this polynomial at a series may go by the ring's method.
    pub(in crate::engine) fn is_worth_composing_at_once(&self, inner: &DynSeries) -> bool {
        self.shape().support >= COMPOSED_TERMS && inner.shape().order > 0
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

/// The same for a [`Job::Sine`].
fn extend_sine(own: &Stream, f: &DynSeries, sign: i64, parity: usize, count: usize) -> bool {
    let (ring, order) = (&own.ring, f.shape().order);
    let exponential = f.stream().read_with(f.stream(), |a, _| {
        ring.blocks().at_once(Method::Exp, [a.from(0), a.from(usize::MAX)], count)
    });
    let Some(exponential) = exponential else { return false };
    let (mut terms, zero) = (ring.block(Vec::<Scalar>::new()), ring.zero());
    for n in own.len()..exponential.len() {
        budget::spend(1);
        match (n / order % 2 == parity).then(|| exponential.get::<Scalar>(n)).flatten() {
            Some(term) if sign < 0 && n / order % 4 >= 2 => terms.push(ring.neg(&term)),
            Some(term) => terms.push(term),
            None => terms.pad(&zero, 1),
        }
    }
    own.take_over(own.len(), terms);
    exponential.len() >= count
}
