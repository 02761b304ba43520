//! Continued fractions, whose terms are those of deeper and deeper convergents.

mod expansion;
mod levels;

use super::recursive::while_unfinished;
use super::{DynSeries, Series, captured_shape};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::ring::{Ring, try_equal};
use crate::budget;
use crate::budget::Search;
use crate::engine::lazy::{Frame, Ledger, Leeway, Step, Trust, call_back};
use crate::engine::node::{Manner, Shape, Stream};
use crate::engine::stepwise::Generator;
use crate::error::{ErrorKind, Result, bail};
use levels::{FIRST_DEPTH, Levels, Rule};

/// Up to this depth, a convergent that does not exist is passed over.
const TOLERANT_DEPTH: usize = 64;
/// A convergent is made for at least so many terms.
const FIRST_TERMS: usize = 4;

/// The source of the terms of a limit.
enum Convergents {
    /// Gives a series that is proved to have so many terms right.
    Proved(Source),
    /// A term is trusted if the convergent of twice the depth has it too.
    Compared(Box<Levels>),
}

type Source = Box<dyn FnMut(usize) -> Result<DynSeries> + Send>;

struct Limit {
    source: Convergents,
    ledger: Ledger,
    open: u64,
    /// What the source was last asked for.
    request: usize,
    current: Vec<DynSeries>,
    /// So many terms of the current convergents are known to be those that were given.
    confirmed: usize,
}

impl Generator for Limit {
    fn advance(&mut self, own: &Stream, target: usize, frame: &mut Frame) -> Result<Step> {
        let n = own.len();
        let is_proved = matches!(self.source, Convergents::Proved(_));
        if let Some(error) = frame.failure.take() {
            let is_exceptional =
                matches!(error.kind(), ErrorKind::Domain | ErrorKind::NotDivisible);
            return if is_exceptional && self.request < TOLERANT_DEPTH {
                self.deepen(n, frame)
            } else {
                Err(error)
            };
        }
        if is_proved && n >= self.request {
            (self.request, self.current) = (target.max(2 * n).max(FIRST_TERMS), Vec::new());
        }
        if self.current.is_empty() {
            frame.remaining = target - n - 1;
            self.current = call_back(Some(&self.ledger), || {
                while_unfinished(self.open, || self.source.at(self.request, n))
            })?;
            self.confirmed = if is_proved { n } else { 0 };
        }
        // In a definition, a later term may need this one.
        let end = if is_proved && self.open == u64::MAX { target.min(self.request) } else { n + 1 };
        if let Some(step) = self.current.iter().find_map(|value| value.lacking(end)) {
            return Ok(if is_proved { step } else { step.wish() });
        }
        for value in &self.current {
            if !self.ledger.owe(&value.shape().premise) {
                value.shape().premise.verify_with(Leeway::Reentry)?;
            }
        }
        let (first, deepest) = (&self.current[0], &self.current[self.current.len() - 1]);
        let ring = first.ring();
        for i in self.confirmed..n {
            let given = own.read().get(i).unwrap_or_else(|| ring.zero());
            if !try_equal(ring, &given, &deepest.known(i))? {
                bail!(
                    Domain,
                    "later levels of the continued fraction change its coefficient of x^{i}, which was taken on trust"
                );
            }
        }
        self.confirmed = n;
        if !is_proved && !try_equal(ring, &first.known(n), &deepest.known(n))? {
            return self.deepen(n, frame);
        }
        (frame.search, self.confirmed) = (None, end);
        own.extend((n..end).map(|i| deepest.known(i)).collect::<Vec<_>>());
        Ok(Step::Done)
    }
}

impl Limit {
    fn deepen(&mut self, known: usize, frame: &mut Frame) -> Result<Step> {
        // A depth in proportion to the terms is honest work, and no search.
        if self.request > 8 * known + TOLERANT_DEPTH {
            let search =
                || Box::new(Search::to_confirm("whether the continued fraction converges"));
            frame.search.get_or_insert_with(search).step(self.request)?;
        }
        self.request = match &self.source {
            Convergents::Proved(_) => 2 * self.request + 1,
            Convergents::Compared(levels) => levels.deeper(self.request),
        };
        self.current.clear();
        budget::poll().map(|()| Step::Done)
    }
}

impl Convergents {
    fn at(&mut self, request: usize, known: usize) -> Result<Vec<DynSeries>> {
        match self {
            Convergents::Proved(with_terms) => Ok(vec![with_terms(request)?]),
            Convergents::Compared(levels) => levels.convergents(request, known),
        }
    }
}

impl<R: Ring> Series<R> {
    /// The continued fraction b_0 + a_0/(b_1 + a_1/(b_2 + ...)), where `level(k)` is (b_k, a_k).
    ///
    /// A level that has not been read could change any term, and a closure cannot show that none does. So a term is
    /// given once a convergent of depth 15 or more shares it with that of twice the depth, and the series
    /// [trusts](Series::trusted) the later levels. A read fails if they turn out to differ, and is undecided if the
    /// convergents never agree. A rule in [text](crate::text) is proved to converge instead.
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
        let erased = move |k| {
            let (b, a) = level(k);
            [b.into_erased(), a.into_erased()]
        };
        of_levels(Dynamic::new(&ring), Box::new(erased))
            .by_closure(&"Series::continued_fraction")
            .typed()
    }
}

impl DynSeries {
    /// The limit of a sequence. `with_terms` gives a series that is proved to have so many terms right.
    pub(crate) fn limit_of(ring: Dynamic, with_terms: Source) -> DynSeries {
        limit(ring, Convergents::Proved(with_terms))
    }
}

fn of_levels(ring: Dynamic, rule: Rule) -> DynSeries {
    let levels = Levels::new(&ring, rule);
    let trust = Trust::of(
        "the levels of a continued fraction that were not read change none of its terms so far",
    );
    limit(ring, Convergents::Compared(Box::new(levels))).trusting(&trust)
}

fn limit(ring: Dynamic, source: Convergents) -> DynSeries {
    let (ledger, shape) = (Ledger::default(), captured_shape());
    let request = if matches!(source, Convergents::Proved(_)) { 0 } else { FIRST_DEPTH };
    let state = Limit {
        source,
        ledger: ledger.clone(),
        open: shape.open,
        request,
        current: Vec::new(),
        confirmed: 0,
    };
    DynSeries::foreign(Manner::Online, ring, Shape { fallible: true, ..shape }, Box::new(state))
        .provided_it_settles(&ledger, 1)
}
