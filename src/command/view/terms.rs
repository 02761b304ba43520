//! The first coefficients of a series, which stay in its memo until they are written.

use super::datum::{Datum, Entries, Sequence};
use super::printable;
use crate::algebra::dynamic::Dynamic;
use crate::algebra::ring::Ring;

use crate::command::rings::NamedRing;
use crate::engine::series::Series;
use crate::error::{Result, bail};
use std::sync::{Mutex, PoisonError};

struct Terms {
    ring: NamedRing,
    series: Series<Dynamic>,
    count: usize,
    /// The bits that a stream may take, and what it has taken; `None` if the coefficients are computed already.
    room: Option<(u64, Mutex<Taken>)>,
}

#[derive(Default)]
struct Taken {
    terms: usize,
    bits: u64,
}

/// So many coefficients, which have been computed.
pub fn computed(series: &Series<Dynamic>, count: usize) -> Sequence {
    let ring = NamedRing::of(series.ring());
    Sequence::new(Terms { ring, series: series.clone(), count, room: None })
}

/// So many coefficients, which are computed as they are written. The stream ends once they take over `limit` bits.
pub fn streamed(series: &Series<Dynamic>, count: usize, limit: u64) -> Sequence {
    let (ring, room) = (NamedRing::of(series.ring()), Some((limit, Mutex::default())));
    Sequence::new(Terms { ring, series: series.clone(), count, room })
}

impl Entries for Terms {
    fn ready(&self, wanted: usize) -> Result<usize> {
        let wanted = wanted.min(self.count);
        let Some((limit, taken)) = &self.room else { return Ok(wanted) };
        let mut taken = taken.lock().unwrap_or_else(PoisonError::into_inner);
        if wanted > taken.terms && taken.bits > *limit {
            bail!(
                Limit,
                "the {} terms so far fill the limit of {limit} bits; raise --max-size to go on",
                taken.terms
            );
        }
        self.series.force(wanted)?;
        let stored = self.series.stream().len().min(wanted).saturating_sub(taken.terms);
        let slots = (stored * self.series.ring().element_size()) as u64 * u64::from(u8::BITS);
        taken.bits += slots + self.series.total_bits(taken.terms..wanted);
        taken.terms = taken.terms.max(wanted);
        Ok(wanted)
    }
    fn is_streamed(&self) -> bool {
        self.room.is_some()
    }
    fn datum(&self, index: usize) -> Datum {
        printable::datum(&self.ring, &self.series.known(index))
    }
    fn text(&self, index: usize, _: bool) -> String {
        self.series.ring().format(&self.series.known(index))
    }
}
