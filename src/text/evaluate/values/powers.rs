//! Powers and roots of values.

use super::reading::Extent;
use super::sparse::Sparse;
use super::value::{Algebra, BITS_OF_NODE, Lazy, Value};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::{Footprint, Rationals, Ring, power};
use crate::engine::series::{PuiseuxSeries, RootRule, Series};
use crate::error::{ErrorKind, Result, bail, brief, error};
use crate::text::limits::admit;
use crate::{budget, limit};
use num_bigint::BigInt;
use num_rational::{BigRational, Ratio};
use num_traits::{One, Signed, ToPrimitive};
use std::sync::Arc;

/// Above this exponent, the growth of a number's powers is measured.
const MEASURED_EXPONENT: f64 = 4096.0;

/// A rational exponent that is within the limit.
#[derive(Clone, Copy)]
struct Exponent {
    numerator: i64,
    denominator: u32,
}

impl Exponent {
    fn new(value: &BigRational, limit: u64) -> Result<Exponent> {
        let magnitude = |n: &BigInt| n.abs().to_f64().unwrap_or(f64::INFINITY);
        let (numerator, denominator) = (value.numer(), value.denom());
        admit("exponent", "this exponent", magnitude(numerator), limit.min(i64::MAX as u64 / 2))?;
        let most = limit.min(u32::MAX.into());
        admit("exponent", "the denominator of this exponent", magnitude(denominator), most)?;
        Ok(Exponent {
            numerator: numerator.to_i64().unwrap_or(0),
            denominator: denominator.to_u32().unwrap_or(1),
        })
    }

    fn is_whole(self) -> bool {
        self.denominator == 1
    }

    /// The factor by which sizes grow.
    fn scale(self) -> f64 {
        self.numerator.unsigned_abs() as f64 / f64::from(self.denominator)
    }
}

impl Algebra {
    pub fn power(&self, base: Value, exponent: Value) -> Result<Value> {
        let Value::Number(exact) = &exponent else { return self.exponential(base, exponent) };
        let exponent = match Exponent::new(exact, self.limits.exponent) {
            Err(_)
                if exact.is_integer() && matches!(&base, Value::Number(q) if q.abs().is_one()) =>
            {
                Exponent { numerator: exact.numer().bit(0).into(), denominator: 1 }
            }
            Err(_) if let Some(power) = self.finite_power(&base, exact)? => return Ok(power),
            Err(_) if matches!(&base, Value::Lazy(f) if f.series.series().size().is_none()) => {
                return self.exponential(base, exponent);
            }
            exponent => exponent?,
        };
        if let Value::Number(q) = &base {
            match self.number_power(q, exponent) {
                Ok(Some(power)) => {
                    return self.inverted_if_negative(Value::Number(power), exponent);
                }
                Err(error) if error.kind() == ErrorKind::Limit => {
                    return self.finite_power(&base, exact)?.ok_or(error);
                }
                power => drop(power?),
            }
        }
        let base = self.in_ring(base)?;
        if !exponent.is_whole()
            && self.ring.inverse(&self.ring.int(exponent.denominator.into())).is_none()
        {
            self.note_inseparable_root();
        }
        let is_plain = exponent.numerator >= 0 && exponent.is_whole();
        if !is_plain {
            self.admit_divisor(&base)?;
        }
        if let Value::Sparse(sparse) = &base
            && let Some(power) = self.term_power(sparse, exponent)?
        {
            return Ok(power);
        }
        if let Value::Sparse(sparse) = &base
            && self.extent == Extent::Plane
            && exponent.is_whole()
            && exponent.scale() > 1.0
            && let Some(size) = sparse.footprint(&self.ring).filter(|_| sparse.order.is_none())
        {
            self.limits.admit_polynomial(&size.pow(exponent.scale()))?;
        }
        let base = if is_plain { self.lazy(base)? } else { self.searched(base)? };
        self.limits.admit_bits(base.size.lowest * exponent.scale())?;
        self.admit_first_term(&base, exponent)?;
        let power =
            base.series.pow_ratio_by(exponent.numerator, exponent.denominator, self.root_rule())?;
        self.checked(power, base.size.pow(exponent.scale()))
    }

    /// Over a finite ring nothing grows, so only the number of squarings is limited. `None` over any other ring, at a pole,
    /// if the denominator of the exponent is over the limit, and if the caller has set that limit.
    fn finite_power(&self, base: &Value, exponent: &BigRational) -> Result<Option<Value>> {
        let root = BigRational::new(One::one(), exponent.denom().clone());
        if !self.ring.is_finite()
            || self.limits.exponent != crate::text::Limits::new().exponent
            || Exponent::new(&root, self.limits.exponent.max(1)).is_err()
        {
            return Ok(None);
        }
        let count = exponent.numer().abs();
        let base = if root.is_one() {
            base.clone()
        } else {
            self.power(base.clone(), Value::Number(root))?
        };
        let power = match self.element(&base)? {
            Some(c) => {
                let power = power(&c, &count, |a, b| {
                    budget::spend(1);
                    self.ring.mul(a, b)
                });
                if self.ring.is_zero(&power) {
                    self.note_vanished(0);
                }
                self.constant(power)
            }
            None => {
                let f = self.lazy(base)?.series;
                if f.offset() < 0.into() && (f.series().shape().is_open() || f.start()?.is_none()) {
                    return Ok(None);
                }
                let bits = 2.0 * count.bits() as f64 * BITS_OF_NODE;
                admit(
                    "size",
                    "the number of bits in the squarings for this power",
                    bits,
                    self.limits.size,
                )?;
                self.checked(f.apply(|g| g.by_squaring(&count)), Default::default())?
            }
        };
        match exponent.is_negative() {
            true => self.divide(Value::Number(One::one()), power).map(Some),
            false => Ok(Some(power)),
        }
    }

    /// Refuses a power of a coefficient that has parameters or lies in a number field, where its bits say too little.
    fn admit_power(&self, c: &Scalar, exponent: Exponent) -> Result<()> {
        let (size, scale) = (Footprint::of(&self.ring, c), exponent.scale());
        if size.has_parameters() && scale > 1.0 {
            self.limits.admit_polynomial(&size.pow(scale))?;
        } else if scale > MEASURED_EXPONENT && !self.ring.is_finite() {
            let bits = limit::measured_power_bits(&self.ring, c, scale);
            self.limits.admit_size(bits)?;
            limit::bits(bits)?;
        }
        Ok(())
    }

    /// The same for the constant term of a polynomial or rational series, which every term of its power needs.
    fn admit_first_term(&self, base: &Lazy, exponent: Exponent) -> Result<()> {
        let series = base.series.series();
        let may_grow = exponent.scale() > MEASURED_EXPONENT
            || Footprint::of(&self.ring, &self.ring.one()).has_parameters();
        let is_at_hand = series.size().is_some() && series.shape().order == 0;
        if may_grow
            && is_at_hand
            && base.series.offset() <= 0.into()
            && series.stream().force(1).is_ok()
        {
            self.admit_power(&series.known(0), exponent)?;
        }
        Ok(())
    }

    fn inverted_if_negative(&self, power: Value, exponent: Exponent) -> Result<Value> {
        match exponent.numerator {
            ..0 => self.divide(Value::Number(BigRational::one()), power),
            _ => Ok(power),
        }
    }

    /// A number to the absolute value of the exponent, if that is to be a number.
    fn number_power(&self, base: &BigRational, exponent: Exponent) -> Result<Option<BigRational>> {
        let root = match exponent.denominator {
            1 => Some(base.clone()),
            _ if self.root_rule.is_none() && self.table().has_own_roots() => None,
            degree => Rationals.try_root(base, degree)?,
        };
        let Some(root) = root else { return Ok(None) };
        let count = exponent.numerator.unsigned_abs();
        self.limits.admit_bits(Rationals.bits(&root).saturating_sub(1) as f64 * count as f64)?;
        Ok(Some(Rationals.pow(&root, count)))
    }

    /// The power of zero, of an O() term or of one term, if that is again such.
    fn term_power(&self, base: &Sparse, exponent: Exponent) -> Result<Option<Value>> {
        let Exponent { numerator, denominator } = exponent;
        match base.order {
            _ if !base.terms.is_empty() => {}
            Some(_) if exponent.is_whole() && numerator < 0 => {
                bail!(Precision, "undecided: a divisor is zero up to its O() term; give more terms")
            }
            Some(order) if exponent.is_whole() => {
                return self
                    .sparse(Vec::new(), Some(i128::from(order) * i128::from(numerator)))
                    .map(Some);
            }
            None if numerator > 0 => return Ok(Some(Value::Sparse(base.clone()))),
            _ => {}
        }
        let Some((n, c)) = base.single() else { return Ok(None) };
        self.limits.admit_bits(self.ring.bits(c).saturating_sub(1) as f64 * exponent.scale())?;
        self.admit_power(c, exponent)?;
        let count = numerator.unsigned_abs();
        if n == 0 {
            self.trace.deepen(count);
        }
        let coefficient = self.ring.pow(&self.root(c, denominator)?, count);
        if self.ring.is_zero(&coefficient) {
            self.note_vanished(n.min(0).saturating_mul(numerator));
        }
        if n % i64::from(denominator) != 0 {
            let offset = Ratio::new(
                self.limits.admit_exponent(i128::from(n) * i128::from(count))?,
                denominator.into(),
            );
            if numerator < 0 && self.ring.is_one(&coefficient) {
                let term = PuiseuxSeries::new(
                    Series::constant(self.ring.clone(), coefficient),
                    -offset,
                    1,
                );
                self.note_factor((-offset).floor().to_integer());
                return self.checked(term, Default::default()).map(Some);
            }
            let term =
                PuiseuxSeries::new(Series::constant(self.ring.clone(), coefficient), offset, 1);
            return self
                .inverted_if_negative(self.checked(term, Default::default())?, exponent)
                .map(Some);
        }
        let degree = i128::from(n / i64::from(denominator)) * i128::from(count);
        self.inverted_if_negative(self.sparse(vec![(degree, coefficient)], None)?, exponent)
            .map(Some)
    }

    fn root_rule(&self) -> RootRule<Dynamic> {
        self.root_rule.clone().unwrap_or_else(|| Arc::new(Dynamic::try_root))
    }

    fn root(&self, c: &Scalar, degree: u32) -> Result<Scalar> {
        if degree == 1 {
            return Ok(c.clone());
        }
        self.root_rule()(&self.ring, c, degree)?.ok_or_else(|| {
            let (c, ring) = (brief(self.ring.format(c)), self.ring.name());
            error!(Domain, "{c} has no root of degree {degree} in {ring}")
        })
    }
}
