//! Exact division.

use super::at_once::Attempts;
use super::lowest::{Found, Lowest};
use super::premises::{Started, unless_hidden};
use super::termwise::Source;
use super::{Recipe, Series, need};
use crate::algebra::bulk::Operation;
use crate::algebra::online::Online;
use crate::algebra::poly::inverse_series;
use crate::algebra::ring::{Ring, is_regular};
use crate::budget;
use crate::engine::lazy::{Frame, Premise, Step, Stream};
use crate::error::{Error, ErrorKind, Result, bail, brief, error};
use once_cell::sync::OnceCell;
use std::sync::Arc;

/// From this many coefficients of quotient and divisor, Newton's method wins over a finite ring.
const NEWTON_TERMS: usize = 256;
/// From this length of the divisor, a ring's own method does.
const LONG_DIVISOR: usize = 48;
/// A dividend is searched for a pole in stages, from twice this many terms.
const FIRST_STAGE: usize = 16;
const SUBJECT: &str = "whether a divisor is zero";

/// A ring of lazy values also gives no quotient when it was stopped.
pub(super) fn not_exact<R: Ring>(ring: &R, n: usize, a: &R::Element, b: &R::Element) -> Error {
    if let Err(stop) = budget::poll() {
        return stop;
    }
    let (a, b, name) = (brief(ring.format(a)), brief(ring.format(b)), ring.name());
    error!(
        NotDivisible,
        "the division is not exact at x^{n}: {a} cannot be divided by {b} in {name}"
    )
}

/// The lowest coefficient of a divisor, by which every step divides.
struct Leading<R: Ring> {
    value: R::Element,
    inverse: Option<R::Element>,
}

impl<R: Ring> Leading<R> {
    fn new(ring: &R, value: R::Element) -> Result<Leading<R>> {
        let inverse = ring.inverse(&value);
        if inverse.is_none() && !is_regular(ring, &value) {
            let (value, name) = (brief(ring.format(&value)), ring.name());
            bail!(NotDivisible, "the divisor starts with {value}, a zero divisor in {name}");
        }
        Ok(Leading { value, inverse })
    }

    /// A lazy value that cannot be tested yet; see [`Lowest::doubt`]. Even zeros are divided by it.
    fn doubtful(value: R::Element) -> Leading<R> {
        Leading { value, inverse: None }
    }

    /// Coefficient `n` of a quotient, from what remains of the dividend there.
    #[inline]
    fn divide(&self, ring: &R, n: usize, rest: &R::Element) -> Result<R::Element> {
        match &self.inverse {
            Some(inverse) => Ok(ring.mul(rest, inverse)),
            None => {
                ring.divide(rest, &self.value).ok_or_else(|| not_exact(ring, n, rest, &self.value))
            }
        }
    }
}

struct Quotient<R: Ring> {
    dividend: Series<R>,
    divisor: Lowest<R>,
    leading: Option<Leading<R>>,
    started: Started,
    /// The number of leading zeros of the quotient so far.
    zeros: usize,
    online: Online<R>,
    attempts: Attempts,
}

fn starts_too_late() -> Error {
    error!(
        Domain,
        "a divisor that depends on the series being defined has its lowest term too late to fix \
         the quotient; give it a nonzero constant term by taking its power of x outside"
    )
}

impl<R: Ring> Quotient<R> {
    fn advance(
        &mut self,
        own: &Stream<R::Element>,
        target: usize,
        frame: &mut Frame,
    ) -> Result<Step> {
        let Some(leading) = &self.leading else { return self.start(own, frame) };
        let (a, b, ring) = (&self.dividend, &self.divisor.series, self.dividend.ring());
        let (n, v, zeros) = (own.len(), self.divisor.order, self.zeros);
        if n == zeros && self.divisor.doubt.is_none() {
            need!(a, n + v + 1);
            let end = (a.skip_zeros(n + v) - v).min(target);
            if end > n {
                let terms = vec![ring.zero(); end - n];
                self.zeros = end;
                own.extend(terms);
                return Ok(Step::Done);
            }
        }
        need!(a, target + v);
        need!(b, target + v - zeros);
        let length = (target - zeros).min(b.shape().support - v);
        if length >= LONG_DIVISOR
            && self.attempts.pays(n - zeros, target - zeros)
            && self.attempts.extend(
                own,
                zeros,
                Operation::Quotient,
                [(a, zeros + v), (b, v)],
                target - zeros,
            )
        {
            return Ok(Step::Done);
        }
        let long = length >= NEWTON_TERMS;
        if let Some(inverse) =
            leading.inverse.as_ref().filter(|_| long && ring.is_finite() && target >= 2 * n)
        {
            own.extend(self.by_newton(inverse, target - zeros).drain(n - zeros..));
            return Ok(Step::Done);
        }
        let mut rest = a.known(n + v);
        if n > zeros {
            let known = b.stream().read_with(own, |b, q| {
                self.online.coefficient(ring, &b[v + 1..], &q[zeros..], n - zeros - 1)
            });
            rest = ring.sub(&rest, &known);
        }
        own.push(leading.divide(ring, n, &rest)?);
        Ok(Step::Done)
    }

    /// So many coefficients from the first that is not zero.
    fn by_newton(&self, inverse: &R::Element, count: usize) -> Vec<R::Element> {
        let (ring, v) = (self.dividend.ring(), self.divisor.order);
        self.dividend.stream().read_with(self.divisor.series.stream(), |a, b| {
            let reciprocal = inverse_series(ring, &b[v..], inverse.clone(), count);
            ring.convolve_low(&a[self.zeros + v..], &reciprocal, count)
        })
    }

    /// Finds the divisor's lowest term, and checks that the dividend starts late enough.
    fn start(&mut self, own: &Stream<R::Element>, frame: &mut Frame) -> Result<Step> {
        let value = match self.divisor.find(frame, SUBJECT)? {
            Found::Wait(step) => {
                let Some(error) = &frame.failure else { return Ok(step.wish()) };
                let is_open = self.divisor.series.shape().is_open();
                let is_circle =
                    error.is_reentry() || is_open && error.kind() == ErrorKind::Circular;
                if is_circle && !frame.ahead {
                    return self.presume_zero(own, frame);
                }
                return Err(error.clone());
            }
            Found::Zero => return Err(Error::division_by_zero()),
            Found::Term(value) => value,
        };
        let (a, v) = (&self.dividend, self.divisor.order);
        let unknown = a.shape().order..v + self.zeros;
        // In stages, as a term that makes a pole often comes at once.
        let known = if a.lacking(unknown.end).is_some() { a.stream().len() } else { unknown.end };
        match a.first_term_in(unknown.start..known)? {
            None if known < unknown.end && !unknown.is_empty() => {
                let seen = known.saturating_sub(unknown.start).max(FIRST_STAGE);
                need!(a, unknown.end.min(unknown.start.saturating_add(2 * seen)));
                return Ok(Step::Done);
            }
            Some(order) if order < v => bail!(
                NotDivisible,
                "the quotient is not a power series: it has a term in x^-{}",
                v - order
            ),
            Some(_) => return Err(starts_too_late()),
            None if self.divisor.doubt.is_some() => self.leading = Some(Leading::doubtful(value)),
            None => self.leading = Some(Leading::new(a.ring(), value)?),
        }
        self.started.get_or_init(|| Premise::NONE);
        Ok(Step::Done)
    }

    /// In a definition, the divisor's lowest term may need this term of the quotient. That can only
    /// be a zero, which [`Quotient::start`] later confirms.
    fn presume_zero(&mut self, own: &Stream<R::Element>, frame: &mut Frame) -> Result<Step> {
        let (a, end) = (&self.dividend, self.zeros + self.divisor.order + 1);
        need!(a, end);
        if a.first_term_in(a.shape().order..end)?.is_some() {
            // A reader that can do without this term may only have come too early.
            let too_early = frame.failure.take().filter(|_| frame.optional);
            return Err(too_early.unwrap_or_else(starts_too_late));
        }
        let zero = a.ring().zero();
        (self.zeros, frame.failure) = (self.zeros + 1, None);
        own.push(zero);
        Ok(Step::Done)
    }
}

impl<R: Ring> Series<R> {
    #[inline(never)]
    pub(super) fn over(&self, divisor: &Series<R>) -> Series<R> {
        if let Some(failed) = self.mismatch(divisor) {
            return failed;
        }
        let recipe = Recipe::Quotient(self.clone(), divisor.clone());
        let k = divisor.shape().order;
        if let Some(c) =
            divisor.single_term().filter(|c| k <= self.shape().order && !self.ring().is_zero(c))
        {
            return self.over_term(c, k, &divisor.shape().premise).made(recipe);
        }
        // The premise searches the divisor by itself, so that it presumes no zero that nobody needs.
        let (started, searched) = (Started::default(), divisor.clone());
        let mut quotient = Quotient {
            dividend: self.clone(),
            divisor: Lowest::new(divisor),
            leading: None,
            started: started.clone(),
            zeros: 0,
            online: Online::new(),
            attempts: Attempts::default(),
        };
        let generator = move |own: &_, target, frame: &mut _| quotient.advance(own, target, frame);
        Series::generate(self.ring().clone(), self.shape().join(divisor.shape()), generator)
            .provided(move || Lowest::new(&searched).valuation(SUBJECT).map(drop))
            .provided_it_starts(started)
            .made(recipe)
    }

    /// The quotient by c x^k, where x^k is known to divide the series.
    fn over_term(&self, c: R::Element, k: usize, premise: &Premise) -> Series<R> {
        let (ring, cell) = (self.ring().clone(), Arc::new(OnceCell::new()));
        let leading = move || -> Result<Arc<Leading<R>>> {
            if let Some(leading) = cell.get() {
                return Ok(Arc::clone(leading));
            }
            let leading = Arc::new(match ring.try_is_zero(&c) {
                Err(error) if error.kind() == ErrorKind::Circular => Leading::doubtful(c.clone()),
                Err(error) => return Err(error),
                Ok(true) => return Err(Error::division_by_zero()),
                Ok(false) => Leading::new(&ring, c.clone())?,
            });
            Ok(Arc::clone(cell.get_or_init(|| leading)))
        };
        let (find, mut found) = (leading.clone(), None);
        let quotient = self.linear(Source::Later(k), move |ring, n, a| {
            let leading = match &found {
                Some(leading) => leading,
                None => found.insert(find()?),
            };
            leading.divide(ring, n, &a)
        });
        let (premise, stream) = (self.shape().premise.and(premise), Arc::clone(quotient.stream()));
        quotient.with_premise(premise).provided(move || {
            if leading()?.inverse.is_some() { Ok(()) } else { unless_hidden(stream.force(1)) }
        })
    }

    /// 1 over the series. Reading it fails unless the constant term is a unit.
    #[must_use]
    pub fn inverse(&self) -> Series<R> {
        self.int(1).over(self)
    }
}
