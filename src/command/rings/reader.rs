//! Text over a named ring.

use super::{NamedRing, with_ring};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::error::Result;
use crate::text::reading::{Extent, Reading};
use crate::text::{Expression, Readable, ReadableRing};

impl NamedRing {
    /// The element that a name stands for, such as `t` in Q\[t\].
    pub fn constant(&self, name: &str) -> Option<Scalar> {
        with_ring!(self, |ring| ring.constant(name).map(Scalar::new), |_several| self
            .readable()
            .constant(name))
    }

    pub fn has_constant(&self, name: &str) -> bool {
        self.constant(name).is_some()
    }

    /// The ring as the reader takes it.
    pub fn readable(&self) -> ReadableRing {
        with_ring!(self, |ring| ReadableRing::new(ring), |ring| NamedRing::of(ring.base())
            .readable()
            .under(ring))
    }

    pub fn read(&self, expression: &Expression, extent: Extent) -> Result<Reading<Dynamic>> {
        expression.read(&self.readable(), extent)
    }

    /// The reading of a text that has no variable.
    pub fn read_constant(&self, expression: &Expression) -> Result<Reading<Dynamic>> {
        expression.read_constant(&self.readable())
    }
}
