//! Continued fractions, unrolled until the terms asked for no longer depend on the tail.

use super::recursive::{captured_shape, while_unfinished};
use super::{Series, Shape};
use crate::budget::{self, Search};
use crate::error::{ErrorKind, Result};
use crate::lazy::{Frame, Ledger, Step, Stream, call_back};
use crate::ring::Ring;

const FIRST_DEPTH: usize = 4;
/// Up to this depth, a tail that makes a division fail is passed over.
const TOLERANT_DEPTH: usize = 64;

/// The value at a depth, for some tails. What they all share does not depend on the tail.
pub(crate) type Unrolling<R> = Box<dyn FnMut(usize) -> Result<Vec<Series<R>>> + Send>;

/// Two constants to try as tails. They change with the depth, in case one is exceptional.
///
/// If each level is a linear fractional function of the next, so is the whole: (a t + b)/(c t + d). Its values
/// at two constants differ by a multiple of a d - b c over both denominators. A denominator has its least
/// valuation for every t outside one residue class, so terms on which these two agree are shared by all such t.
pub(crate) fn trial_tails(depth: usize) -> [i64; 2] {
    let first = 2 * i64::from(depth.ilog2()) + 3;
    [first, first + 1]
}

struct Unrolled<R: Ring> {
    unroll: Unrolling<R>,
    ledger: Ledger,
    open: u64,
    depth: usize,
    values: Vec<Series<R>>,
}

impl<R: Ring> Unrolled<R> {
    fn advance(
        &mut self,
        own: &Stream<R::Element>,
        target: usize,
        frame: &mut Frame,
    ) -> Result<Step> {
        let n = own.len();
        if let Some(error) = frame.failure.take() {
            let is_exceptional =
                matches!(error.kind(), ErrorKind::Domain | ErrorKind::NotDivisible)
                    && self.depth < TOLERANT_DEPTH;
            if error.kind() != ErrorKind::Precision && !is_exceptional {
                return Err(error);
            }
            return self.deepen(n, frame);
        }
        if self.values.is_empty() {
            frame.remaining = target - n - 1;
            let unroll = || while_unfinished(self.open, || (self.unroll)(self.depth));
            match call_back(Some(&self.ledger), unroll) {
                Ok(values) => self.values = values,
                Err(error) => frame.failure = Some(error),
            }
            return Ok(Step::Done);
        }
        if let Some(step) = self.values.iter().find_map(|value| value.lacking(n + 1)) {
            return Ok(step.wish());
        }
        let (ring, term) = (self.values[0].ring(), self.values[0].known(n));
        for other in &self.values[1..] {
            if !crate::ring::try_equal(ring, &term, &other.known(n))? {
                return self.deepen(n, frame);
            }
        }
        for value in &self.values {
            if !self.ledger.owe(&value.shape().premise) {
                value.shape().premise.verify_with(crate::lazy::Leeway::Reentry)?;
            }
        }
        frame.search = None;
        own.push(term);
        Ok(Step::Done)
    }

    fn deepen(&mut self, known: usize, frame: &mut Frame) -> Result<Step> {
        // A depth in proportion to the terms is honest work, and no search.
        if self.depth > 8 * known + TOLERANT_DEPTH {
            let search =
                || Box::new(Search::to_confirm("whether the continued fraction converges"));
            frame.search.get_or_insert_with(search).step(self.depth)?;
        }
        (self.depth, self.values) = (2 * self.depth + 1, Vec::new());
        budget::poll().map(|()| Step::Done)
    }
}

impl<R: Ring> Series<R> {
    /// The continued fraction b_0 + a_0/(b_1 + a_1/(b_2 + ...)), where `level(k)` is (b_k, a_k). It is unrolled
    /// until the terms asked for no longer depend on what follows; if they always do, a read is undecided.
    ///
    /// ```
    /// use seriatim::{Rationals, Series};
    ///
    /// let x = Series::x(Rationals);
    /// let level = move |k: usize| (x.pow(0), -(k as i64 / 2 + 1) * &x);
    /// let factorials = Series::continued_fraction(Rationals, level).inverse();
    /// assert_eq!(factorials.coefficient(6)?.to_string(), "720");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    pub fn continued_fraction(
        ring: R,
        mut level: impl FnMut(usize) -> (Series<R>, Series<R>) + Send + 'static,
    ) -> Series<R> {
        let (mut levels, one) = (Vec::new(), Series::from_integers(ring.clone(), [1]));
        let unroll = move |depth: usize| {
            while levels.len() < depth {
                levels.push(level(levels.len()));
            }
            // Numerators and denominators are kept apart, as a deep part need not be a power series.
            let value = |tail: i64| {
                let step = |(p, q): (Series<R>, Series<R>), (b, a): &(Series<R>, Series<R>)| {
                    (b * &p + a * q, p)
                };
                let (p, q) = levels.iter().rev().fold((one.int(tail), one.clone()), step);
                p / q
            };
            Ok(trial_tails(depth).map(value).into())
        };
        Series::unrolled(ring, captured_shape(), Box::new(unroll))
    }

    /// The terms that the values at some depth share.
    pub(crate) fn unrolled(ring: R, shape: Shape, unroll: Unrolling<R>) -> Series<R> {
        let ledger = Ledger::default();
        let mut state = Unrolled {
            unroll,
            ledger: ledger.clone(),
            open: shape.open,
            depth: FIRST_DEPTH,
            values: Vec::new(),
        };
        let generator = move |own: &_, target, frame: &mut _| state.advance(own, target, frame);
        Series::generate(ring, Shape { fallible: true, ..shape }, generator)
            .provided_it_settles(&ledger, 1)
    }
}
