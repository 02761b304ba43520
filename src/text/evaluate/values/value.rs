//! The values over one ring, and their arithmetic.
//!
//! Numbers stay rational, as exponents need them so. Sums of terms stay sparse. All else is a lazy
//! Puiseux series, which carries estimates of its size for the limits.

use super::reading::{Extent, Written};
use super::sparse::{Size, Sparse};
use super::vanishing::Vanishing;
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::{Rationals, Ring};
use crate::curve::Center;
use crate::engine::series::{Kind, PuiseuxSeries, RootRule, Series};
use crate::error::{Error, Result, brief, error};
use crate::text::evaluate::rings::table::ReadingTable;
use crate::text::limits::admit;
use crate::text::resolve::plan::Plan;
use crate::text::{Limits, ReadableRing};
use num_rational::BigRational;
use num_traits::Zero;
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// Sparse polynomials are multiplied at once up to this many pairs of terms.
const SPARSE_PAIRS: usize = 256;
/// A product of coefficients with so few bits in all is small, however many parameters they have.
const SMALL_HEIGHT: f64 = (1 << 14) as f64;
/// With fractional exponents, so many whole terms must fit in the limit on degrees.
const STEPS_PER_DEGREE: f64 = 100.0;

/// The bits that a node of the lazy engine takes.
pub const BITS_OF_NODE: f64 = 16384.0;

#[derive(Clone)]
pub enum Value {
    Number(BigRational),
    Sparse(Sparse),
    Lazy(Lazy),
}

impl Value {
    pub fn as_number(&self) -> Option<&BigRational> {
        if let Value::Number(q) = self { Some(q) } else { None }
    }

    pub fn is_lazy(&self) -> bool {
        matches!(self, Value::Lazy(_))
    }

    /// No exponent is below this.
    fn lowest(&self) -> i64 {
        match self {
            Value::Number(_) => 0,
            Value::Sparse(sparse) => sparse.lowest().unwrap_or(0),
            Value::Lazy(lazy) => lazy.series.offset().floor().to_integer(),
        }
    }
}

#[derive(Clone)]
pub struct Lazy {
    pub series: PuiseuxSeries<Dynamic>,
    pub size: Size,
    pub written: Written,
}

impl Lazy {
    pub fn new(series: PuiseuxSeries<Dynamic>, size: Size) -> Lazy {
        Lazy { written: Written::within(&series), series, size }
    }
}

type DivisorRule = Arc<dyn Fn(&Scalar) -> Result<()> + Send + Sync>;

/// Arithmetic on values over one ring, within limits.
#[derive(Clone)]
pub struct Algebra {
    pub readable: ReadableRing,
    /// The arithmetic of `readable`.
    pub ring: Dynamic,
    pub limits: Limits,
    pub center: Option<Center>,
    /// Chooses the root of a constant; `None` leaves that to the ring.
    pub root_rule: Option<RootRule<Dynamic>>,
    /// May refuse the lowest coefficient of a divisor or of a radicand.
    pub divisor_rule: Option<DivisorRule>,
    pub extent: Extent,
    pub trace: Arc<Trace>,
}

/// What an evaluation notices on its way.
#[derive(Default)]
pub struct Trace {
    /// A bound for the k of each O(p^k) so far.
    deepest: AtomicU64,
    notes: Mutex<Vec<String>>,
    pub vanishing: Vanishing,
    /// Whether an equation was seen to have several solutions.
    pub has_several_solutions: AtomicBool,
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

impl Algebra {
    /// The arithmetic for a plan, with its limits and its center.
    pub fn new(ring: &ReadableRing, plan: &Plan, extent: Extent) -> Algebra {
        let center = plan.settings.center.clone();
        Algebra { center, ..Algebra::at_origin(ring, &plan.settings.limits, extent) }
    }

    pub fn at_origin(ring: &ReadableRing, limits: &Limits, extent: Extent) -> Algebra {
        Algebra {
            readable: ring.clone(),
            ring: ring.ring().clone(),
            limits: *limits,
            center: None,
            root_rule: None,
            divisor_rule: None,
            extent,
            trace: Arc::default(),
        }
    }

    /// The same limits and trace, over another ring.
    pub fn over(&self, ring: &ReadableRing) -> Algebra {
        Algebra { readable: ring.clone(), ring: ring.ring().clone(), ..self.clone() }
    }

    pub fn table(&self) -> &dyn ReadingTable {
        self.readable.table()
    }

    /// Puts the lowest coefficient of a divisor or a radicand to the rule for those.
    pub fn admit_divisor(&self, value: &Value) -> Result<()> {
        let Some(rule) = &self.divisor_rule else { return Ok(()) };
        let f = self.lazy(value.clone())?.series;
        let f = f.series();
        // The ring has solved the same definition, so the divisors within it are units there.
        let lowest = if f.shape().is_open() { None } else { f.valuation()? };
        lowest.map_or(Ok(()), |n| rule(&f.coefficient(n)?))
    }

    /// x - a or 1/x, in which series are expanded.
    pub fn parameter(&self) -> Value {
        Value::Sparse(Sparse::new(&self.ring, vec![(1, self.ring.one())], None))
    }

    /// A series of which no size is known.
    pub fn opaque(&self, series: impl Into<PuiseuxSeries<Dynamic>>) -> Value {
        Value::Lazy(Lazy::new(series.into(), Size::default()))
    }

    pub fn constant(&self, c: Scalar) -> Value {
        Value::Sparse(Sparse::new(&self.ring, vec![(0, c)], None))
    }

    pub fn rational(&self, q: &BigRational) -> Result<Scalar> {
        let (ring, numerator) = (&self.ring, self.ring.integer(q.numer()));
        if !q.is_zero() && ring.is_zero(&numerator) {
            self.note_vanished(0);
        }
        if q.is_integer() {
            return Ok(numerator);
        }
        ring.divide(&numerator, &ring.integer(q.denom())).ok_or_else(|| {
            error!(NotDivisible, "{} is not in {}", brief(Rationals.format(q)), ring.name())
        })
    }

    /// The value as an element of the ring, if it is plainly one.
    pub fn element(&self, value: &Value) -> Result<Option<Scalar>> {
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
    pub fn in_ring(&self, value: Value) -> Result<Value> {
        Ok(if let Value::Number(q) = &value { self.constant(self.rational(q)?) } else { value })
    }

    pub fn lazy(&self, value: Value) -> Result<Lazy> {
        let sparse = match value {
            Value::Number(q) => Sparse::new(&self.ring, vec![(0, self.rational(&q)?)], None),
            Value::Sparse(sparse) => sparse,
            Value::Lazy(lazy) => return Ok(lazy),
        };
        let (size, written) = (sparse.size(&self.ring), Written::of(sparse.clone()));
        Ok(Lazy { series: sparse.into_series(&self.ring, &self.limits)?.into(), size, written })
    }

    /// About how many terms the numerator or denominator has, for a polynomial or rational series.
    pub fn length(&self, series: &Series<Dynamic>) -> Result<Option<f64>> {
        let Some(degree) = series.size().map(|size| size.degree()) else { return Ok(None) };
        // The estimate knows nothing of common denominators.
        let doubtful = series.kind() == Kind::Rational && degree > self.limits.degree as f64;
        let small = if doubtful { series.small_fraction()? } else { None };
        Ok(Some(small.map_or(degree + 1.0, |f| f.numerator.len().max(f.denominator.len()) as f64)))
    }

    /// Refuses a polynomial or rational series that is too large to write out.
    pub fn admit_whole(&self, series: &Series<Dynamic>, size: Size) -> Result<()> {
        let Some(length) = self.length(series)? else { return Ok(()) };
        admit("degree", "the degree", length - 1.0, self.limits.degree)?;
        self.limits.admit_size(length.min(1.0 + size.height.exp2()) * size.height)
    }

    /// A value that a search for the lowest term may have to read whole.
    pub fn searched(&self, value: Value) -> Result<Lazy> {
        self.read_whole(value, false)
    }

    /// The same, where a divisor with a constant term is not searched.
    fn read_whole(&self, value: Value, is_divisor: bool) -> Result<Lazy> {
        let lazy = self.lazy(value)?;
        let series = lazy.series.series();
        let starts_at_once =
            || series.stream().force(1).is_ok() && !self.ring.is_zero(&series.known(0));
        let may_be_unread = is_divisor && self.extent != Extent::Plane;
        self.admit_whole(series, lazy.size)
            .or_else(|error| if may_be_unread && starts_at_once() { Ok(()) } else { Err(error) })?;
        admit(
            "degree",
            "the order of this series",
            series.shape().order as f64,
            self.limits.degree,
        )?;
        Ok(lazy)
    }

    fn admitted(&self, lazy: Lazy) -> Result<Value> {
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
    pub fn checked(&self, series: PuiseuxSeries<Dynamic>, size: Size) -> Result<Value> {
        self.admitted(Lazy::new(series, size))
    }

    /// A sparse result, whose exponents are not checked yet.
    pub fn sparse(&self, terms: Vec<(i128, Scalar)>, order: Option<i128>) -> Result<Value> {
        self.admit_terms(terms, order).map(Value::Sparse)
    }

    fn admit_terms(&self, terms: Vec<(i128, Scalar)>, order: Option<i128>) -> Result<Sparse> {
        let mut admitted = Vec::with_capacity(terms.len());
        for (n, c) in terms {
            admitted.push((self.limits.admit_exponent(n)?, c));
        }
        let order = order.map(|order| self.limits.admit_exponent(order)).transpose()?;
        Ok(Sparse::new(&self.ring, admitted, order))
    }

    pub fn negate(&self, mut value: Value) -> Value {
        match &mut value {
            Value::Number(q) => *q = -&*q,
            Value::Sparse(sparse) => sparse.negate(&self.ring),
            Value::Lazy(lazy) => {
                lazy.series = -&lazy.series;
                lazy.written.addends.negate(&self.ring);
            }
        }
        value
    }

    pub fn add(&self, a: Value, b: Value) -> Result<Value> {
        if let (Value::Number(a), Value::Number(b)) = (&a, &b) {
            self.limits.admit_bits((a.denom().bits() + b.denom().bits()) as f64)?;
            return Ok(Value::Number(Rationals.add(a, b)));
        }
        let (a, b) = match (self.in_ring(a)?, self.in_ring(b)?) {
            (Value::Sparse(a), Value::Sparse(b)) => {
                let [short, long] = if a.terms.len() < b.terms.len() { [&a, &b] } else { [&b, &a] };
                let new = short.terms.keys().filter(|n| !long.terms.contains_key(n)).count();
                let (count, lowest) = (long.terms.len() + new, short.lowest());
                return Ok(self.collected(a.plus(b, &self.ring), count, lowest));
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
            written: a.written.plus(b.written, &self.ring),
        })
    }

    pub fn multiply(&self, a: Value, b: Value) -> Result<Value> {
        if let (Value::Number(a), Value::Number(b)) = (&a, &b) {
            self.limits.admit_bits((Rationals.bits(a) + Rationals.bits(b)) as f64)?;
            return Ok(Value::Number(Rationals.mul(a, b)));
        }
        let is_cheap = |m: usize, n: usize| m * n <= SPARSE_PAIRS.max(m).max(n);
        let (a, b) = (self.in_ring(a)?, self.in_ring(b)?);
        [&a, &b].into_iter().for_each(|factor| self.note_factor(factor.lowest()));
        match (a, b) {
            (Value::Sparse(a), Value::Sparse(b)) if is_cheap(a.terms.len(), b.terms.len()) => {
                self.sparse_product(&a, &b)
            }
            (a, b) => {
                let (a, b) = (self.lazy(a)?, self.lazy(b)?);
                self.guarded(self.checked(&a.series * &b.series, a.size.times(b.size))?, [&a, &b])
            }
        }
    }

    fn sparse_product(&self, a: &Sparse, b: &Sparse) -> Result<Value> {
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
        let count = terms.iter().map(|(n, _)| *n).collect::<BTreeSet<_>>().len();
        let lowest = a.lowest().zip(b.lowest()).map(|(m, n)| m + n);
        let product =
            self.admit_terms(terms, orders.into_iter().flatten().min().map(i128::from))?;
        Ok(self.collected(product, count, lowest))
    }

    pub fn divide(&self, a: Value, b: Value) -> Result<Value> {
        if let Value::Number(divisor) = &b {
            let Some(inverse) = Rationals.inverse(divisor) else {
                return Err(Error::division_by_zero());
            };
            if let Value::Number(_) = a {
                return self.multiply(a, Value::Number(inverse));
            }
        }
        let (a, b) = (self.in_ring(a)?, self.in_ring(b)?);
        self.admit_divisor(&b)?;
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
        let quotient = a.series.divide(&b.series)?;
        self.note_factor((quotient.offset() - a.series.offset()).floor().to_integer());
        self.guarded(self.checked(quotient, a.size.times(b.size))?, [&a, &b])
    }
}
