//! Terms that vanish in a ring of positive characteristic, and what they may hide.
//!
//! Over GF(3) the product 6*sin(x) would read no term of the sine, and so miss its -x^3/6. Once a term has vanished, a
//! product therefore reads its factors as far as that term would have. A factor that leaves the ring then fails, and the
//! formula takes the [detour](crate::text::evaluate::detours) through Q.

use super::sparse::Sparse;
use super::value::{Algebra, Lazy, Value};
use crate::algebra::ring::Ring;
use crate::algebra::ring::{Internal, Table};
use crate::engine::series::PuiseuxSeries;
use crate::error::Result;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed};

/// No term that is written out has an exponent near a larger prime than this.
const SMALL_CHARACTERISTIC_BITS: u64 = 24;
/// A factor is read at most so far ahead. Beyond that, Q is tried first.
const DEEPEST_POLE: i64 = 64;

/// What an evaluation has noticed of such terms.
#[derive(Default)]
pub struct Vanishing {
    has_vanished: AtomicBool,
    /// No term that has vanished has an exponent below this, which is at most 0.
    lowest: AtomicI64,
    /// Whether some series may have a later term outside the ring.
    has_denominators: AtomicBool,
    may_have_lost_terms: AtomicBool,
    has_inseparable_root: AtomicBool,
}

impl Vanishing {
    /// Whether a term that vanishes in the ring may have been divided by what made it vanish.
    pub fn is_doubtful(&self) -> bool {
        self.may_have_lost_terms.load(Relaxed) || self.has_inseparable_root()
    }

    /// Whether a root was taken whose degree is no unit. The ring may have it where Q's is not integral.
    pub fn has_inseparable_root(&self) -> bool {
        self.has_inseparable_root.load(Relaxed)
    }
}

impl Algebra {
    /// What is noticed, if small integers may vanish in the ring.
    fn watched(&self) -> Option<&Vanishing> {
        let bits = self.ring.characteristic().bits();
        (bits > 0 && (bits <= SMALL_CHARACTERISTIC_BITS || !self.ring.table(Internal).is_domain()))
            .then_some(&self.trace.vanishing)
    }

    /// Notes an operation that divides terms by integers, and passes over those that are zero.
    pub fn note_division(&self) {
        self.watched().inspect(|seen| seen.may_have_lost_terms.store(true, Relaxed));
    }

    pub fn note_inseparable_root(&self) {
        self.watched().inspect(|seen| seen.has_inseparable_root.store(true, Relaxed));
    }

    /// Notes a series that may have a later term outside the ring.
    pub fn note_denominators(&self) {
        self.trace.vanishing.has_denominators.store(true, Relaxed);
    }

    /// Notes that a term has vanished, whose exponent is at least this.
    pub fn note_vanished(&self, exponent: i64) {
        if let Some(seen) = self.watched() {
            seen.has_vanished.store(true, Relaxed);
            seen.lowest.fetch_min(exponent, Relaxed);
        }
    }

    /// Notes that what has vanished may be multiplied by a value that starts at this exponent.
    pub fn note_factor(&self, exponent: i64) {
        let seen = &self.trace.vanishing;
        if exponent < 0 && seen.has_vanished.load(Relaxed) {
            seen.lowest.store(seen.lowest.load(Relaxed).saturating_add(exponent), Relaxed);
        }
    }

    /// A sum of terms, of which so many had different exponents, from `lowest` on.
    pub fn collected(&self, sum: Sparse, count: usize, lowest: Option<i64>) -> Value {
        if sum.terms.len() < count {
            self.note_vanished(lowest.unwrap_or(0));
        }
        Value::Sparse(sum)
    }

    /// A product or a quotient, which reads these operands as far as a term that has vanished would.
    pub fn guarded(&self, result: Value, operands: [&Lazy; 2]) -> Result<Value> {
        let seen = &self.trace.vanishing;
        if !seen.has_vanished.load(Relaxed) || !seen.has_denominators.load(Relaxed) {
            return Ok(result);
        }
        let lowest = seen.lowest.load(Relaxed);
        let mut lazy = operands.into_iter().filter(|f| f.series.series().size().is_none());
        lazy.try_fold(result, |result, Lazy { series: f, .. }| {
            let shape = f.series().shape();
            // To read these further would be circular, or would cost known terms.
            if shape.is_open() || shape.truncated || lowest < -DEEPEST_POLE {
                self.note_division();
                return Ok(result);
            }
            let pole = PuiseuxSeries::new(f.series().int(1), lowest.into(), 1);
            // This is zero as far as the operand lies in the ring, and fails there.
            let zero = (f + -f) * pole;
            let Lazy { series, size, written } = self.lazy(result)?;
            Ok(Value::Lazy(Lazy { series: series + zero, size, written }))
        })
    }
}
