//! The values on the evaluator's stack, and their arithmetic.
//!
//! Numbers stay rational, as exponents need them so. Sums of terms stay sparse, so that a long
//! polynomial takes linear time to read. All else is a lazy Laurent series, which carries estimates
//! of its size for the limits.

use super::Limits;
use super::limits::admit;
use crate::error::{Result, bail, brief, error};
use crate::ring::{Rationals, Ring};
use crate::series::{Laurent, Series};
use num_rational::BigRational;
use std::collections::BTreeMap;

/// Sparse polynomials are multiplied at once up to this many pairs of terms.
const SPARSE_PAIRS: usize = 256;
/// Exponents of x stay below this, so that sums of them cannot overflow.
const HIGHEST_EXPONENT: f64 = if usize::BITS > 32 { 1e15 } else { 1e9 };

#[derive(Clone)]
pub enum Value<R: Ring> {
    Number(BigRational),
    Sparse(Sparse<R>),
    Lazy(Laurent<R>, Size),
}

/// Nonzero terms by exponent, below the O() term if there is one.
#[derive(Clone)]
pub struct Sparse<R: Ring> {
    pub terms: BTreeMap<i64, R::Element>,
    pub order: Option<i64>,
    /// The length of the list that this was written as.
    pub listed: usize,
}

/// Estimates in bits.
#[derive(Clone, Copy, Default)]
pub struct Size {
    /// The sum of all coefficients, if there are finitely many.
    pub height: f64,
    /// The lowest coefficient.
    pub lowest: f64,
}

impl Size {
    pub fn plus(self, other: Size) -> Size {
        Size { height: self.height.max(other.height) + 1.0, lowest: self.lowest.max(other.lowest) }
    }

    pub fn times(self, other: Size) -> Size {
        Size { height: self.height + other.height, lowest: self.lowest + other.lowest }
    }

    pub fn pow(self, exponent: f64) -> Size {
        Size { height: self.height * exponent, lowest: self.lowest * exponent }
    }
}

impl<R: Ring> Sparse<R> {
    pub fn new(
        ring: &R,
        terms: impl IntoIterator<Item = (i64, R::Element)>,
        order: Option<i64>,
    ) -> Sparse<R> {
        let mut sparse = Sparse { terms: BTreeMap::new(), order, listed: 0 };
        terms.into_iter().for_each(|(n, c)| sparse.add_term(ring, n, c));
        sparse
    }

    fn add_term(&mut self, ring: &R, n: i64, c: R::Element) {
        let sum = self.terms.remove(&n).map_or_else(|| c.clone(), |old| ring.add(&old, &c));
        if !ring.is_zero(&sum) && self.order.is_none_or(|order| n < order) {
            self.terms.insert(n, sum);
        }
    }

    /// The exponent and coefficient, if there is exactly one term and no O().
    pub fn single(&self) -> Option<(i64, &R::Element)> {
        self.terms
            .iter()
            .next()
            .filter(|_| self.terms.len() == 1 && self.order.is_none())
            .map(|(&n, c)| (n, c))
    }

    fn lowest(&self) -> Option<i64> {
        self.terms.keys().next().copied().or(self.order)
    }

    fn size(&self, ring: &R) -> Size {
        let bits = |c: &R::Element| ring.bits(c).saturating_sub(1) as f64;
        let spread = if ring.is_finite() { 0.0 } else { (self.terms.len().max(1) as f64).log2() };
        Size {
            height: self.terms.values().map(bits).fold(0.0, f64::max) + spread,
            lowest: self.terms.values().next().map_or(0.0, bits),
        }
    }
}

/// Arithmetic on values over one ring, within limits.
pub struct Algebra<'a, R: Ring> {
    pub ring: &'a R,
    pub limits: &'a Limits,
}

impl<R: Ring> Algebra<'_, R> {
    pub fn constant(&self, c: R::Element) -> Value<R> {
        Value::Sparse(Sparse::new(self.ring, [(0, c)], None))
    }

    /// The value as an element of the ring, if it is plainly one.
    pub fn element(&self, value: &Value<R>) -> Result<Option<R::Element>> {
        Ok(match value {
            Value::Number(q) if q.is_integer() => Some(self.ring.integer(q.numer())),
            Value::Number(q) => {
                let outside = || {
                    error!(
                        NotDivisible,
                        "{} is not in {}",
                        brief(Rationals.format(q)),
                        self.ring.name()
                    )
                };
                Some(
                    self.ring
                        .divide(&self.ring.integer(q.numer()), &self.ring.integer(q.denom()))
                        .ok_or_else(outside)?,
                )
            }
            Value::Sparse(sparse) if sparse.terms.is_empty() => {
                sparse.order.is_none().then(|| self.ring.zero())
            }
            Value::Sparse(sparse) => {
                sparse.single().filter(|(n, _)| *n == 0).map(|(_, c)| c.clone())
            }
            Value::Lazy(..) => None,
        })
    }

    /// The value in any form but `Number`.
    pub fn in_ring(&self, value: Value<R>) -> Result<Value<R>> {
        let element = if let Value::Number(_) = value { self.element(&value)? } else { None };
        Ok(element.map_or(value, |c| self.constant(c)))
    }

    pub fn lazy(&self, value: Value<R>) -> Result<(Laurent<R>, Size)> {
        let sparse = match self.in_ring(value)? {
            Value::Sparse(sparse) => sparse,
            Value::Lazy(series, size) => return Ok((series, size)),
            Value::Number(_) => bail!(Domain, "a number is not in {}", self.ring.name()),
        };
        let (ring, size, shift) =
            (self.ring, sparse.size(self.ring), sparse.lowest().unwrap_or(0).min(0));
        // Terms that lie close form one dense run; runs are shifted lazily, so a gap costs nothing.
        let mut runs: Vec<(usize, Vec<R::Element>)> = Vec::new();
        let widest_gap = 64.max(sparse.terms.len().min(4096));
        for (n, c) in sparse.terms.into_iter().map(|(n, c)| ((n - shift) as usize, c)) {
            match runs.last_mut().filter(|(start, run)| n - start - run.len() <= widest_gap) {
                Some((start, run)) => {
                    admit("degree", "the degree", (n - *start) as f64, self.limits.degree)?;
                    run.resize(n - *start, ring.zero());
                    run.push(c);
                }
                None if n <= widest_gap => runs.push((0, [vec![ring.zero(); n], vec![c]].concat())),
                None => runs.push((n, vec![c])),
            }
        }
        let mut parts: Vec<_> = runs
            .into_iter()
            .map(|(start, run)| (start, Series::polynomial(ring.clone(), run)))
            .collect();
        while parts.len() > 1 {
            let join = |pair: &[(usize, Series<R>)]| {
                (
                    pair[0].0,
                    pair.get(1).map_or_else(
                        || pair[0].1.clone(),
                        |(start, high)| &pair[0].1 + high.shift(start - pair[0].0),
                    ),
                )
            };
            parts = parts.chunks(2).map(join).collect();
        }
        let series = parts.pop().map_or_else(
            || Series::polynomial(ring.clone(), Vec::new()),
            |(start, series)| series.shift(start),
        );
        Ok((
            Laurent::new(
                sparse
                    .order
                    .map_or_else(|| series.clone(), |order| series.big_o((order - shift) as usize)),
                shift,
            ),
            size,
        ))
    }

    /// About how many terms the numerator or denominator has, for a polynomial or rational series.
    pub fn length(&self, series: &Series<R>) -> Result<Option<f64>> {
        let Some(degree) = series.size().map(|size| size.degree()) else { return Ok(None) };
        // The estimate knows nothing of common denominators.
        let doubtful = series.kind() == crate::Kind::Rational && degree > self.limits.degree as f64;
        let small = if doubtful { series.small_fraction()? } else { None };
        Ok(Some(small.map_or(degree + 1.0, |f| f.numerator.len().max(f.denominator.len()) as f64)))
    }

    /// Refuses a polynomial or rational series that is too large to write out.
    pub fn admit_whole(&self, series: &Series<R>, size: Size) -> Result<()> {
        let Some(length) = self.length(series)? else { return Ok(()) };
        admit("degree", "the degree", length - 1.0, self.limits.degree)?;
        admit(
            "size",
            "the number of bits in this polynomial",
            length.min(1.0 + size.height.exp2()) * size.height,
            self.limits.size,
        )
    }

    /// A value that a search for the lowest term may have to read whole.
    pub fn searched(&self, value: Value<R>) -> Result<(Laurent<R>, Size)> {
        let (series, size) = self.lazy(value)?;
        self.admit_whole(series.series(), size)?;
        admit(
            "degree",
            "the order of this series",
            series.series().shape().order as f64,
            self.limits.degree,
        )?;
        Ok((series, size))
    }

    fn highest_pole(&self) -> u64 {
        self.limits.degree.min(HIGHEST_EXPONENT as u64)
    }

    pub fn checked(&self, series: Laurent<R>, size: Size) -> Result<Value<R>> {
        self.limits.admit_bits(size.lowest)?;
        admit("degree", "the order of this pole", -(series.shift() as f64), self.highest_pole())?;
        admit("degree", "the degree", series.shift() as f64, HIGHEST_EXPONENT as u64)?;
        Ok(Value::Lazy(series, size))
    }

    /// A sparse result, whose exponents are given as floats so that they can be checked first.
    pub fn sparse(&self, terms: Vec<(f64, R::Element)>, order: Option<f64>) -> Result<Value<R>> {
        for exponent in terms.iter().map(|(n, _)| *n).chain(order) {
            admit("degree", "the order of this pole", -exponent, self.highest_pole())?;
            admit("degree", "the degree", exponent, HIGHEST_EXPONENT as u64)?;
        }
        Ok(Value::Sparse(Sparse::new(
            self.ring,
            terms.into_iter().map(|(n, c)| (n as i64, c)),
            order.map(|order| order as i64),
        )))
    }

    pub fn negate(&self, value: Value<R>) -> Value<R> {
        match value {
            Value::Number(q) => Value::Number(-q),
            Value::Sparse(mut sparse) => {
                sparse.terms.values_mut().for_each(|c| *c = self.ring.neg(c));
                Value::Sparse(sparse)
            }
            Value::Lazy(series, size) => Value::Lazy(-series, size),
        }
    }

    pub fn add(&self, a: Value<R>, b: Value<R>) -> Result<Value<R>> {
        if let (Value::Number(a), Value::Number(b)) = (&a, &b) {
            self.limits.admit_bits((a.denom().bits() + b.denom().bits()) as f64)?;
            return Ok(Value::Number(Rationals.add(a, b)));
        }
        match (self.in_ring(a)?, self.in_ring(b)?) {
            (Value::Sparse(a), Value::Sparse(b)) => {
                let (mut long, short) = if a.terms.len() < b.terms.len() { (b, a) } else { (a, b) };
                (long.order, long.listed) = (long.order.into_iter().chain(short.order).min(), 0);
                if let Some(order) = long.order {
                    long.terms.split_off(&order);
                }
                short.terms.into_iter().for_each(|(n, c)| long.add_term(self.ring, n, c));
                Ok(Value::Sparse(long))
            }
            (a, b) => {
                let ((a, first), (b, second)) = (self.lazy(a)?, self.lazy(b)?);
                let rational = [&a, &b].iter().any(|f| f.series().kind() == crate::Kind::Rational);
                self.checked(a + b, if rational { first.times(second) } else { first }.plus(second))
            }
        }
    }

    pub fn multiply(&self, a: Value<R>, b: Value<R>) -> Result<Value<R>> {
        if let (Value::Number(a), Value::Number(b)) = (&a, &b) {
            self.limits.admit_bits((Rationals.bits(a) + Rationals.bits(b)) as f64)?;
            return Ok(Value::Number(Rationals.mul(a, b)));
        }
        match (self.in_ring(a)?, self.in_ring(b)?) {
            (Value::Sparse(a), Value::Sparse(b))
                if a.terms.len() * b.terms.len()
                    <= SPARSE_PAIRS.max(a.terms.len()).max(b.terms.len()) =>
            {
                let size = a.size(self.ring).times(b.size(self.ring));
                self.limits.admit_bits(size.height)?;
                admit(
                    "size",
                    "the number of bits in this polynomial",
                    size.height * (a.terms.len() * b.terms.len()) as f64,
                    self.limits.size,
                )?;
                let orders = [(&a, &b), (&b, &a)]
                    .into_iter()
                    .filter_map(|(a, b)| Some(a.order? + b.lowest()?));
                let pairs =
                    a.terms.iter().flat_map(|left| b.terms.iter().map(move |right| (left, right)));
                let terms = pairs.map(|((i, c), (j, d))| ((i + j) as f64, self.ring.mul(c, d)));
                self.sparse(terms.collect(), orders.min().map(|order| order as f64))
            }
            (a, b) => {
                let ((a, first), (b, second)) = (self.lazy(a)?, self.lazy(b)?);
                self.checked(a * b, first.times(second))
            }
        }
    }

    pub fn divide(&self, a: Value<R>, b: Value<R>) -> Result<Value<R>> {
        if let Value::Number(divisor) = &b {
            let Some(inverse) = Rationals.inverse(divisor) else {
                bail!(Domain, "division by zero")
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
            return self.multiply(a, self.sparse(vec![(-n as f64, inverse)], None)?);
        }
        if let Some((a, b)) = self.element(&a)?.zip(self.element(&b)?)
            && let Some(quotient) = self.ring.divide(&a, &b)
        {
            return Ok(self.constant(quotient));
        }
        let ((a, first), (b, second)) = (self.lazy(a)?, self.searched(b)?);
        self.checked(a.divide(&b)?, first.times(second))
    }
}
