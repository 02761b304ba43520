//! The values over one ring, and their arithmetic.
//!
//! Numbers stay rational, as exponents need them so. Sums of terms stay sparse. All else is a lazy
//! Puiseux series, which carries estimates of its size for the limits.

use super::limits::admit;
use super::reading::{Extent, Typed};
use super::resolve::Plan;
use super::sparse::{Size, Sparse};
use super::{Limits, Readable};
use crate::curve::Center;
use crate::error::{Error, Result, brief, error};
use crate::ring::{Internal, Rationals, Ring};
use crate::series::{Kind, PuiseuxSeries, RootRule, Series};
use num_rational::BigRational;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// Sparse polynomials are multiplied at once up to this many pairs of terms.
const SPARSE_PAIRS: usize = 256;
/// A product of coefficients with so few bits in all is small, however many parameters they have.
const SMALL_HEIGHT: f64 = (1 << 14) as f64;
/// No term that is written out has an exponent near a larger prime than this.
const SMALL_CHARACTERISTIC_BITS: u64 = 24;
/// With fractional exponents, so many whole terms must fit in the limit on degrees.
const STEPS_PER_DEGREE: f64 = 100.0;

#[derive(Clone)]
pub enum Value<R: Ring> {
    Number(BigRational),
    Sparse(Sparse<R>),
    Lazy(Lazy<R>),
}

#[derive(Clone)]
pub struct Lazy<R: Ring> {
    pub series: PuiseuxSeries<R>,
    pub size: Size,
    pub typed: Typed<R>,
}

impl<R: Ring> Lazy<R> {
    pub fn new(series: PuiseuxSeries<R>, size: Size) -> Lazy<R> {
        Lazy { typed: Typed::within(&series), series, size }
    }
}

/// Arithmetic on values over one ring, within limits.
#[derive(Clone)]
pub struct Algebra<R: Ring> {
    pub ring: R,
    pub limits: Limits,
    pub center: Option<Center>,
    /// Chooses the root of a constant; `None` leaves that to the ring.
    pub root_rule: Option<RootRule<R>>,
    pub extent: Extent,
    pub trace: Arc<Trace>,
}

/// What an evaluation notices on its way.
#[derive(Default)]
pub struct Trace {
    /// A bound for the k of each O(p^k) so far.
    deepest: AtomicU64,
    notes: Mutex<Vec<String>>,
    /// Whether a term that vanishes in the ring may have been divided by what made it vanish.
    pub may_have_lost_terms: AtomicBool,
}

impl Trace {
    pub fn deepen(&self, digits: u64) {
        self.deepest.fetch_max(digits, Ordering::Relaxed);
    }

    pub fn deepest(&self) -> u64 {
        self.deepest.load(Ordering::Relaxed)
    }

    pub fn note(&self, note: String) {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner).push(note);
    }

    pub fn notes(&self) -> Vec<String> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

impl<R: Readable> Algebra<R> {
    pub fn new(ring: &R, plan: &Plan, extent: Extent) -> Algebra<R> {
        let (limits, center) = (plan.settings.limits, plan.settings.center.clone());
        Algebra {
            ring: ring.clone(),
            limits,
            center,
            root_rule: None,
            extent,
            trace: Arc::default(),
        }
    }

    /// Notes an operation that divides terms by integers, and passes over those that are zero.
    pub fn note_division(&self) {
        let characteristic = self.ring.characteristic();
        if characteristic.bits() > 0
            && (characteristic.bits() <= SMALL_CHARACTERISTIC_BITS
                || !self.ring.is_domain(Internal))
        {
            self.trace.may_have_lost_terms.store(true, Ordering::Relaxed);
        }
    }

    /// x - a or 1/x, in which series are expanded.
    pub fn parameter(&self) -> Value<R> {
        Value::Sparse(Sparse::new(&self.ring, vec![(1, self.ring.one())], None))
    }

    /// A series of which no size is known.
    pub fn opaque(&self, series: impl Into<PuiseuxSeries<R>>) -> Value<R> {
        Value::Lazy(Lazy::new(series.into(), Size::default()))
    }

    pub fn constant(&self, c: R::Element) -> Value<R> {
        Value::Sparse(Sparse::new(&self.ring, vec![(0, c)], None))
    }

    pub fn rational(&self, q: &BigRational) -> Result<R::Element> {
        let (ring, numerator) = (&self.ring, self.ring.integer(q.numer()));
        if q.is_integer() {
            return Ok(numerator);
        }
        ring.divide(&numerator, &ring.integer(q.denom())).ok_or_else(|| {
            error!(NotDivisible, "{} is not in {}", brief(Rationals.format(q)), ring.name())
        })
    }

    /// The value as an element of the ring, if it is plainly one.
    pub fn element(&self, value: &Value<R>) -> Result<Option<R::Element>> {
        Ok(match value {
            Value::Number(q) => Some(self.rational(q)?),
            Value::Sparse(sparse) if sparse.terms.is_empty() => {
                sparse.order.is_none().then(|| self.ring.zero())
            }
            Value::Sparse(sparse) => {
                sparse.single().filter(|(n, _)| *n == 0).map(|(_, c)| c.clone())
            }
            Value::Lazy(_) => None,
        })
    }

    /// The value in any form but `Number`.
    pub fn in_ring(&self, value: Value<R>) -> Result<Value<R>> {
        Ok(if let Value::Number(q) = &value { self.constant(self.rational(q)?) } else { value })
    }

    pub fn lazy(&self, value: Value<R>) -> Result<Lazy<R>> {
        let sparse = match value {
            Value::Number(q) => Sparse::new(&self.ring, vec![(0, self.rational(&q)?)], None),
            Value::Sparse(sparse) => sparse,
            Value::Lazy(lazy) => return Ok(lazy),
        };
        let (size, typed) = (sparse.size(&self.ring), Typed::of(sparse.clone()));
        Ok(Lazy { series: sparse.into_series(&self.ring, &self.limits)?.into(), size, typed })
    }

    /// About how many terms the numerator or denominator has, for a polynomial or rational series.
    pub fn length(&self, series: &Series<R>) -> Result<Option<f64>> {
        let Some(degree) = series.size().map(|size| size.degree()) else { return Ok(None) };
        // The estimate knows nothing of common denominators.
        let doubtful = series.kind() == Kind::Rational && degree > self.limits.degree as f64;
        let small = if doubtful { series.small_fraction()? } else { None };
        Ok(Some(small.map_or(degree + 1.0, |f| f.numerator.len().max(f.denominator.len()) as f64)))
    }

    /// Refuses a polynomial or rational series that is too large to write out.
    pub fn admit_whole(&self, series: &Series<R>, size: Size) -> Result<()> {
        let Some(length) = self.length(series)? else { return Ok(()) };
        admit("degree", "the degree", length - 1.0, self.limits.degree)?;
        self.limits.admit_size(length.min(1.0 + size.height.exp2()) * size.height)
    }

    /// A value that a search for the lowest term may have to read whole.
    pub fn searched(&self, value: Value<R>) -> Result<Lazy<R>> {
        self.read_whole(value, false)
    }

    /// The same, where a divisor with a constant term is not searched.
    fn read_whole(&self, value: Value<R>, is_divisor: bool) -> Result<Lazy<R>> {
        let lazy = self.lazy(value)?;
        let series = lazy.series.series();
        let starts_at_once =
            || series.stream().force(1).is_ok() && !self.ring.is_zero(&series.known(0));
        let is_brief = matches!(self.extent, Extent::Start | Extent::Puiseux | Extent::Formula);
        self.admit_whole(series, lazy.size).or_else(|error| {
            if is_brief && is_divisor && starts_at_once() { Ok(()) } else { Err(error) }
        })?;
        admit(
            "degree",
            "the order of this series",
            series.shape().order as f64,
            self.limits.degree,
        )?;
        Ok(lazy)
    }

    fn admitted(&self, lazy: Lazy<R>) -> Result<Value<R>> {
        self.limits.admit_bits(lazy.size.lowest)?;
        self.limits.admit_exponent(lazy.series.offset().to_integer().into())?;
        if lazy.series.is_whole() {
            return Ok(Value::Lazy(lazy));
        }
        admit(
            "degree",
            "the number of steps in a hundred terms with these exponents",
            f64::from(lazy.series.ramification()).max(*lazy.series.offset().denom() as f64)
                * STEPS_PER_DEGREE,
            self.limits.degree,
        )?;
        Ok(Value::Lazy(lazy))
    }

    /// A lazy result.
    pub fn checked(&self, series: PuiseuxSeries<R>, size: Size) -> Result<Value<R>> {
        self.admitted(Lazy::new(series, size))
    }

    /// A sparse result, whose exponents are not checked yet.
    pub fn sparse(&self, terms: Vec<(i128, R::Element)>, order: Option<i128>) -> Result<Value<R>> {
        let mut admitted = Vec::with_capacity(terms.len());
        for (n, c) in terms {
            admitted.push((self.limits.admit_exponent(n)?, c));
        }
        let order = order.map(|order| self.limits.admit_exponent(order)).transpose()?;
        Ok(Value::Sparse(Sparse::new(&self.ring, admitted, order)))
    }

    pub fn negate(&self, mut value: Value<R>) -> Value<R> {
        match &mut value {
            Value::Number(q) => *q = -&*q,
            Value::Sparse(sparse) => sparse.negate(&self.ring),
            Value::Lazy(lazy) => {
                lazy.series = -&lazy.series;
                lazy.typed.addends.negate(&self.ring);
            }
        }
        value
    }

    pub fn add(&self, a: Value<R>, b: Value<R>) -> Result<Value<R>> {
        if let (Value::Number(a), Value::Number(b)) = (&a, &b) {
            self.limits.admit_bits((a.denom().bits() + b.denom().bits()) as f64)?;
            return Ok(Value::Number(Rationals.add(a, b)));
        }
        let (a, b) = match (self.in_ring(a)?, self.in_ring(b)?) {
            (Value::Sparse(a), Value::Sparse(b)) => {
                return Ok(Value::Sparse(a.plus(b, &self.ring)));
            }
            (a, b) => (self.lazy(a)?, self.lazy(b)?),
        };
        if !(a.series.is_whole() && b.series.is_whole()) {
            return self.checked(a.series + b.series, a.size.times(b.size).plus(b.size));
        }
        let rational = [&a, &b].iter().any(|f| f.series.series().kind() == Kind::Rational);
        self.admitted(Lazy {
            series: a.series + b.series,
            size: if rational { a.size.times(b.size) } else { a.size }.plus(b.size),
            typed: a.typed.plus(b.typed, &self.ring),
        })
    }

    pub fn multiply(&self, a: Value<R>, b: Value<R>) -> Result<Value<R>> {
        if let (Value::Number(a), Value::Number(b)) = (&a, &b) {
            self.limits.admit_bits((Rationals.bits(a) + Rationals.bits(b)) as f64)?;
            return Ok(Value::Number(Rationals.mul(a, b)));
        }
        let is_cheap = |m: usize, n: usize| m * n <= SPARSE_PAIRS.max(m).max(n);
        match (self.in_ring(a)?, self.in_ring(b)?) {
            (Value::Sparse(a), Value::Sparse(b)) if is_cheap(a.terms.len(), b.terms.len()) => {
                self.sparse_product(&a, &b)
            }
            (a, b) => {
                let (a, b) = (self.lazy(a)?, self.lazy(b)?);
                self.checked(a.series * b.series, a.size.times(b.size))
            }
        }
    }

    fn sparse_product(&self, a: &Sparse<R>, b: &Sparse<R>) -> Result<Value<R>> {
        let size = a.size(&self.ring).times(b.size(&self.ring));
        self.limits.admit_bits(size.height)?;
        self.limits.admit_size(size.height * (a.terms.len() * b.terms.len()) as f64)?;
        if size.height > SMALL_HEIGHT
            && let Some((a, b)) = a.footprint(&self.ring).zip(b.footprint(&self.ring))
        {
            self.limits.admit_polynomial(&a.times(&b).packed())?;
        }
        let mut terms = Vec::new();
        for (i, c) in &a.terms {
            terms.extend(b.terms.iter().map(|(j, d)| (i128::from(i + j), self.ring.mul(c, d))));
        }
        let orders = [(a, b), (b, a)].map(|(a, b)| Some(a.order? + b.lowest()?));
        self.sparse(terms, orders.into_iter().flatten().min().map(i128::from))
    }

    pub fn divide(&self, a: Value<R>, b: Value<R>) -> Result<Value<R>> {
        if let Value::Number(divisor) = &b {
            let Some(inverse) = Rationals.inverse(divisor) else {
                return Err(Error::division_by_zero());
            };
            if let Value::Number(_) = a {
                return self.multiply(a, Value::Number(inverse));
            }
        }
        let (a, b) = (self.in_ring(a)?, self.in_ring(b)?);
        if let Value::Sparse(divisor) = &b
            && let Some((n, c)) = divisor.single()
            && let Some(inverse) = self.ring.inverse(c)
        {
            return self.multiply(a, self.sparse(vec![(-i128::from(n), inverse)], None)?);
        }
        if let Some((a, b)) = self.element(&a)?.zip(self.element(&b)?)
            && let Some(quotient) = self.ring.divide(&a, &b)
        {
            return Ok(self.constant(quotient));
        }
        let (a, b) = (self.lazy(a)?, self.read_whole(b, true)?);
        self.checked(a.series.divide(&b.series)?, a.size.times(b.size))
    }
}
