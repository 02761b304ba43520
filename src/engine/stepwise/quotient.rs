//! Exact division.

use super::termwise::Linear;
use super::{Generator, by, need};
use crate::algebra::dynamic::{Dynamic, OnlineProduct, Scalar, Source, Termwise};
use crate::algebra::multivariate::Polynomials;
use crate::algebra::ring::{Ring, is_regular};
use crate::budget;
use crate::engine::lazy::{Frame, Premise, Step};
use crate::engine::lowest::{Found, Lowest};
use crate::engine::node::Stream;
use crate::engine::series::DynSeries;
use crate::error::{Error, ErrorKind, Result, bail, brief, error};

/// A dividend is searched for a pole in stages, from twice this many terms.
const FIRST_STAGE: usize = 16;
/// What the search for the lowest term of a divisor decides.
pub(crate) const DIVISOR: &str = "whether a divisor is zero";

/// A ring of lazy values also gives no quotient when it was stopped.
pub(crate) fn not_exact(ring: &Dynamic, n: usize, a: &Scalar, b: &Scalar) -> Error {
    if let Err(stop) = budget::poll() {
        return stop;
    }
    if let Some(forms) = ring.downcast::<Polynomials>() {
        if let Err(doubt) = forms.try_divide(a.get(), b.get()) {
            return doubt;
        }
        if forms.is_graded() {
            let (a, b) = (brief(ring.format(a)), brief(ring.format(b)));
            return error!(
                NotDivisible,
                "the quotient is no series in {}: in degree {n}, {b} does not divide {a}",
                ring.name()
            );
        }
    }
    let (a, b, name) = (brief(ring.format(a)), brief(ring.format(b)), ring.name());
    error!(
        NotDivisible,
        "the division is not exact at x^{n}: {a} cannot be divided by {b} in {name}"
    )
}

/// The lowest coefficient of a divisor, by which every step divides.
pub(crate) struct Leading {
    value: Scalar,
    inverse: Option<Scalar>,
}

impl Leading {
    fn new(ring: &Dynamic, value: Scalar) -> Result<Leading> {
        let inverse = ring.inverse(&value);
        if inverse.is_none() && !is_regular(ring, &value) {
            let (value, name) = (brief(ring.format(&value)), ring.name());
            bail!(NotDivisible, "the divisor starts with {value}, a zero divisor in {name}");
        }
        Ok(Leading { value, inverse })
    }

    /// A lazy value that cannot be tested yet; see [`Lowest::doubt`]. Even zeros are divided by it.
    fn doubtful(value: Scalar) -> Leading {
        Leading { value, inverse: None }
    }

    /// The coefficient of a divisor that is a single term.
    pub(crate) fn of_monomial(ring: &Dynamic, c: &Scalar) -> Result<Leading> {
        match ring.try_is_zero(c) {
            Err(error) if error.kind() == ErrorKind::Circular => Ok(Leading::doubtful(c.clone())),
            Err(error) => Err(error),
            Ok(true) => Err(Error::division_by_zero()),
            Ok(false) => Leading::new(ring, c.clone()),
        }
    }

    pub(crate) fn is_unit(&self) -> bool {
        self.inverse.is_some()
    }

    /// Coefficient `n` of a quotient, from what remains of the dividend there.
    #[inline]
    fn divide(&self, ring: &Dynamic, n: usize, rest: &Scalar) -> Result<Scalar> {
        match &self.inverse {
            Some(inverse) => Ok(ring.mul(rest, inverse)),
            None => {
                ring.divide(rest, &self.value).ok_or_else(|| not_exact(ring, n, rest, &self.value))
            }
        }
    }
}

/// If the divisor is plainly c x^k with c nonzero, and x^k is known to divide the dividend: c and k.
pub(crate) fn monomial_divisor(
    dividend: &DynSeries,
    divisor: &DynSeries,
) -> Option<(Scalar, usize)> {
    let k = divisor.shape().order;
    divisor
        .single_term()
        .filter(|c| k <= dividend.shape().order && !divisor.ring().is_zero(c))
        .map(|c| (c, k))
}

pub(super) fn generator(dividend: &DynSeries, divisor: &DynSeries) -> Box<dyn Generator> {
    let Some((c, k)) = monomial_divisor(dividend, divisor) else {
        return Box::new(Quotient {
            dividend: dividend.clone(),
            divisor: Lowest::new(divisor),
            leading: None,
            zeros: 0,
            online: None,
        });
    };
    let mut linear =
        Linear { operand: dividend.clone(), source: Source::Later(k), rule: Termwise::Copy };
    by(move |own, target, frame| {
        if own.started.get().is_none() {
            need!(linear.operand, target.saturating_add(k));
            let Leading { value, inverse } = Leading::of_monomial(&own.ring, &c)?;
            linear.rule = inverse.map_or(Termwise::Divide(value), Termwise::Multiply);
            own.started.get_or_init(|| Premise::NONE);
        }
        linear.advance(own, target, frame)
    })
}

struct Quotient {
    dividend: DynSeries,
    divisor: Lowest,
    leading: Option<Leading>,

    /// The number of leading zeros of the quotient so far.
    zeros: usize,
    online: Option<Box<dyn OnlineProduct>>,
}

fn starts_too_late() -> Error {
    error!(
        Domain,
        "a divisor that depends on the series being defined has its lowest term too late to fix \
         the quotient; give it a nonzero constant term by taking its power of x outside"
    )
}

impl Generator for Quotient {
    fn advance(&mut self, own: &Stream, target: usize, frame: &mut Frame) -> Result<Step> {
        let Some(leading) = &self.leading else { return self.start(own, frame) };
        let (a, b, ring) = (&self.dividend, &self.divisor.series, self.dividend.ring());
        let (n, v, zeros) = (own.len(), self.divisor.order, self.zeros);
        if n == zeros && self.divisor.doubt.is_none() {
            need!(a, n + v + 1);
            let end = (a.skip_zeros(n + v) - v).min(target);
            if end > n {
                self.zeros = end;
                own.pad(end);
                return Ok(Step::Done);
            }
        }
        need!(a, target + v);
        need!(b, target + v - zeros);
        let mut rest = a.known(n + v);
        if n > zeros {
            let online = self.online.get_or_insert_with(|| ring.blocks().online_product());
            let known = b.stream().read_with(own, |b, q| {
                online.coefficient(b.from(v + 1), q.from(zeros), n - zeros - 1)
            });
            rest = ring.sub(&rest, &known);
        }
        own.push(leading.divide(ring, n, &rest)?);
        Ok(Step::Done)
    }
}

impl Quotient {
    /// Finds the divisor's lowest term, and checks that the dividend starts late enough.
    fn start(&mut self, own: &Stream, frame: &mut Frame) -> Result<Step> {
        let value = match self.divisor.find(frame, DIVISOR)? {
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
        own.started.get_or_init(|| Premise::NONE);
        Ok(Step::Done)
    }

    /// In a definition, the divisor's lowest term may need this term of the quotient. That can only
    /// be a zero, which [`Quotient::start`] later confirms.
    fn presume_zero(&mut self, own: &Stream, frame: &mut Frame) -> Result<Step> {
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
