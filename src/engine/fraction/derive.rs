//! A polynomial or rational series as a quotient of polynomials, derived on request from how it was made.
//!
//! The derivation walks the operations with its own stack and keeps each result. If the estimated size
//! fits in memory, it is sure to succeed. Otherwise it goes on only while the fractions that it
//! really meets stay small, and failing that the series counts as opaque.

use super::Size;
use crate::algebra::dynamic::{Dynamic, Scalar, cast};
use crate::algebra::poly::{Fraction, Poly, cancel_by};
use crate::algebra::ring::{Ring, Ufd};
use crate::engine::node::Operation;
use crate::engine::series::{DynSeries, Series};
use crate::error::{Error, Result, bail, brief, error};
use crate::{budget, limit};
use std::sync::{Arc, Mutex, PoisonError};

/// The most bits that are written out on the strength of an estimate.
const MOST_BITS: f64 = (1u64 << if usize::BITS > 32 { 35 } else { 31 }) as f64;
/// The highest degree and the most bits in a small fraction, unless its input was larger.
const SMALL_DEGREE: f64 = 8192.0;
const SMALL_BITS: f64 = (1 << 24) as f64;

/// The operands, the result and the work take the memory of about so many scalars for each degree.
const WORKING_COPIES: usize = 6;

#[derive(Clone)]
enum Description {
    /// Some fraction on the way does not fit this room.
    Large(Room),
    Fraction(Arc<Fraction<Dynamic>>),
}

/// What has been derived of one node.
#[derive(Default)]
pub(crate) struct Derivation(Mutex<Option<Description>>);

/// How large the fractions on the way may be.
#[derive(Clone, Copy)]
struct Room {
    /// Whether they may fill the memory, or must be small.
    ample: bool,
    degree: f64,
}

impl Room {
    const SMALL: Room = Room { ample: false, degree: f64::INFINITY };
    const AMPLE: Room = Room { ample: true, ..Room::SMALL };

    fn holds(self, other: Room) -> bool {
        self.ample >= other.ample && self.degree >= other.degree
    }
}

impl DynSeries {
    fn fits_in_memory(&self) -> bool {
        self.size().is_some_and(|size| self.bits(size.degree(), size.height) <= MOST_BITS)
    }

    fn bits(&self, degree: f64, height: f64) -> f64 {
        let height = if self.ring().is_finite() { 0.0 } else { height };
        (degree + 1.0) * (8.0 * self.ring().element_size() as f64 + height)
    }

    fn is_small(&self, size: Size) -> bool {
        let [degree, height] = self.size().map_or([0.0; 2], |size| size.given);
        size.degree() <= SMALL_DEGREE.max(4.0 * degree)
            && self.bits(size.degree(), size.height)
                <= SMALL_BITS.max(16.0 * self.bits(degree, height))
    }

    fn memo(&self) -> std::sync::MutexGuard<'_, Option<Description>> {
        self.node().fraction.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn is_described(&self, room: Room) -> bool {
        match *self.memo() {
            Some(Description::Large(tried)) => tried.holds(room),
            ref other => other.is_some(),
        }
    }

    fn known_fraction(&self) -> Option<Arc<Fraction<Dynamic>>> {
        match self.memo().clone()? {
            Description::Fraction(fraction) => Some(fraction),
            Description::Large(_) => None,
        }
    }

    fn describe(&self, room: Room) -> Result<Option<Arc<Fraction<Dynamic>>>> {
        let mut pending = if self.size().is_some() { vec![(self, false)] } else { Vec::new() };
        // Once a part is too large, so is all that waits for it, and the other parts are of no use.
        let mut is_large = false;
        while let Some((series, operands_done)) = pending.pop() {
            if is_large && !operands_done || series.is_described(room) {
                is_large |= series.known_fraction().is_none();
                continue;
            }
            budget::poll()?;
            let fraction = if operands_done {
                budget::stoppable(|| series.combined(room))?
            } else if series.is_read_whole(room) {
                Some(Poly::trusted(series.ring().clone(), series.prefix(usize::MAX)?).into())
            } else if series.formula().size().is_some() {
                pending.push((series, true));
                let first = pending.len();
                pending.extend(series.formula().operands().map(|operand| (operand, false)));
                // The start of a loop comes first. If it grows too large, the rest is then not read.
                if let [a, b] = &mut pending[first..]
                    && a.0.node().height > b.0.node().height
                {
                    std::mem::swap(a, b);
                }
                continue;
            } else {
                None
            };
            is_large |= fraction.is_none();
            match (fraction, &mut *series.memo()) {
                (Some(fraction), memo) => *memo = Some(Description::Fraction(Arc::new(fraction))),
                (None, Some(Description::Fraction(_))) => {}
                (None, memo) => *memo = Some(Description::Large(room)),
            }
        }
        Ok(self.known_fraction())
    }

    /// Whether this is a polynomial whose terms are simply read.
    fn is_read_whole(&self, room: Room) -> bool {
        let affordable = || {
            self.size().is_some_and(|size| {
                size.degree() <= room.degree
                    && if room.ample { self.fits_in_memory() } else { self.is_small(size) }
            })
        };
        self.shape().support < usize::MAX && (self.stream().covers(usize::MAX) || affordable())
    }

    /// The fraction, from those of the operands.
    fn combined(&self, room: Room) -> Result<Option<Fraction<Dynamic>>> {
        let Some(operands) =
            self.formula().operands().map(Series::known_fraction).collect::<Option<Vec<_>>>()
        else {
            return Ok(None);
        };
        let actual = |operand: &DynSeries| operand.known_fraction().map(|f| Size::of_fraction(&f));
        let affordable = |size: Size| {
            size.degree() <= room.degree
                && if room.ample {
                    self.bits(size.degree(), 0.0) <= MOST_BITS
                } else {
                    self.is_small(size)
                }
        };
        // There must be memory for the operands, the result and the work.
        let has_memory =
            |size: Size| limit::list::<[Scalar; WORKING_COPIES]>(size.degree() as usize).is_ok();
        if !self
            .formula()
            .size_from(actual)
            .is_some_and(|size| affordable(size) && has_memory(size))
        {
            return Ok(None);
        }
        let (a, b) = (&*operands[0], &*operands[operands.len() - 1]);
        Ok(Some(match self.formula() {
            Operation::Sum(..) => a.plus(b)?,
            Operation::Difference(..) => a.plus(&b.with(-&b.numerator))?,
            Operation::Negative(_) => a.with(-&a.numerator),
            Operation::Product(..) => a.times(b)?,
            Operation::Quotient(..) => a.over(b)?,
            Operation::Composition(..) => a.compose(b)?,
            Operation::Derivative(_) => a.derivative()?,
            Operation::Shift(_, k) => a.with(a.numerator.shift(*k)),
            Operation::Inflation(_, k) => a.inflate(*k),
            Operation::Tail(_, k) if a.denominator.deg() == 0 => a.with(a.numerator.tail(*k)),
            Operation::Tail(_, k) if !affordable(Size::polynomial(*k as f64, 0.0)) => {
                return Ok(None);
            }
            Operation::Tail(whole, k) => {
                let head = a.numerator.with(whole.prefix(*k)?);
                a.with((&a.numerator - head * &a.denominator).tail(*k))
            }
            _ => return Ok(None),
        }))
    }
}

impl<R: Ring> Series<R> {
    /// Whether the series is sure to have a fraction that can be written out.
    pub(crate) fn fits(&self) -> bool {
        self.erased().fits_in_memory()
    }

    /// The series as a quotient, not always in lowest terms; `None` if it is opaque or too large.
    /// No premise is verified.
    pub(crate) fn fraction(&self) -> Result<Option<Arc<Fraction<R>>>> {
        self.fraction_within(f64::INFINITY)
    }

    /// The same, if no higher degree than this is met on the way.
    pub(crate) fn fraction_within(&self, degree: f64) -> Result<Option<Arc<Fraction<R>>>> {
        self.typed_fraction(Room { ample: self.fits(), degree })
    }

    /// The same, if it is small.
    pub(crate) fn small_fraction(&self) -> Result<Option<Arc<Fraction<R>>>> {
        self.typed_fraction(Room::SMALL)
    }

    /// Whether this is a polynomial all of whose terms can be read.
    pub(crate) fn is_written(&self) -> bool {
        self.erased().is_read_whole(Room::AMPLE)
    }

    pub(crate) fn is_small_polynomial(&self) -> bool {
        self.erased().is_read_whole(Room::SMALL)
    }

    /// The error for a polynomial or rational series that has no fraction.
    pub(crate) fn too_large(&self) -> Error {
        let degree = self.size().map_or(0.0, Size::degree);
        error!(
            Limit,
            "this polynomial or rational function, of degree up to {degree:.1e}, is too large to write out"
        )
    }

    /// The series as a polynomial, if its [`Kind`](crate::engine::series::Kind) is polynomial, or is rational and the division
    /// comes out.
    ///
    /// # Errors
    /// If it is too large to write out in a few gigabytes, and as [`Series::coefficient`].
    pub fn to_polynomial(&self) -> Result<Option<Poly<R>>> {
        if self.size().is_none() {
            return Ok(None);
        }
        self.verify()?;
        if self.is_written() {
            return self.truncate(usize::MAX).map(Some);
        }
        let fraction = self.fraction()?.ok_or_else(|| self.too_large())?;
        budget::stoppable(|| {
            let division = fraction.numerator.div_rem(&fraction.denominator.clone().settled()?);
            let Some((quotient, rest)) = division else { return Ok(None) };
            Ok(rest.try_is_zero()?.then_some(quotient))
        })
    }

    fn typed_fraction(&self, room: Room) -> Result<Option<Arc<Fraction<R>>>> {
        let typed =
            |fraction: Arc<Fraction<Dynamic>>| Arc::new(fraction.image(|f| f.typed(self.ring())));
        Ok(self.erased().describe(room)?.map(|fraction| cast(fraction).unwrap_or_else(typed)))
    }
}

impl<R: Ufd> Series<R> {
    /// For a polynomial or rational series, its coprime numerator and denominator, the latter with
    /// constant term 1. Over a UFD these exist whenever all coefficients lie in the ring (Fatou's
    /// lemma).
    ///
    /// # Errors
    /// If the quotient is not a power series over the ring, or is too large to write out in a few
    /// gigabytes.
    pub fn to_fraction(&self) -> Result<Option<(Poly<R>, Poly<R>)>> {
        match self.lowest_terms()? {
            None if self.size().is_some() => Err(self.too_large()),
            fraction => Ok(fraction),
        }
    }

    /// The same, where a series that is too large counts as opaque.
    pub(crate) fn lowest_terms(&self) -> Result<Option<(Poly<R>, Poly<R>)>> {
        if self.size().is_none() {
            return Ok(None);
        }
        self.verify()?;
        if self.is_written() {
            return Ok(Some((self.truncate(usize::MAX)?, Poly::one(self.ring().clone()))));
        }
        let Some(fraction) = self.fraction()? else { return Ok(None) };
        budget::stoppable(|| {
            let (n, d) = (&fraction.numerator, &fraction.denominator);
            let common = (d.deg() > 0).then(|| self.ring().polynomial_gcd(n, d)).transpose()?;
            let coprime = common.and_then(|common| cancel_by(n, d, &common));
            let (n, d) = coprime.as_ref().map_or((n, d), |[n, d]| (n, d));
            match n.unscale(&d.coefficient(0)).zip(d.unscale(&d.coefficient(0))) {
                None => {
                    let (n, d, name) = (brief(n), brief(d), self.ring().name());
                    bail!(NotDivisible, "({n})/({d}) is not a power series over {name}")
                }
                parts => Ok(parts),
            }
        })
    }
}
