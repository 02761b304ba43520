//! A readable ring whose type is forgotten. The evaluator runs over this one type, and so is compiled once.

use super::readable::Readable;
use super::table::ReadingTable;
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::{Internal, Ring};
use std::sync::Arc;

/// The methods of [`Readable`], on scalars.
pub(super) trait ErasedReadable: Send + Sync {
    fn constant_named(&self, name: &str) -> Option<Scalar>;
    fn zero_of_size(&self, size: &Scalar) -> Option<Scalar>;
    fn own_table(&self) -> &dyn ReadingTable;
    /// For polynomials in several variables, the ring of their coefficients.
    fn below(&self) -> Option<&ReadableRing> {
        None
    }
}

impl<R: Readable> ErasedReadable for R {
    fn constant_named(&self, name: &str) -> Option<Scalar> {
        self.constant(name).map(Scalar::new)
    }
    fn zero_of_size(&self, size: &Scalar) -> Option<Scalar> {
        self.inexact_zero(size.get()).map(Scalar::new)
    }
    fn own_table(&self) -> &dyn ReadingTable {
        self.reading_table(Internal)
    }
}

/// Any [`Readable`] ring. It is cheap to clone.
#[derive(Clone)]
pub struct ReadableRing {
    pub(super) ring: Dynamic,
    pub(super) readable: Arc<dyn ErasedReadable>,
}

impl ReadableRing {
    pub fn new<R: Readable>(ring: &R) -> ReadableRing {
        ReadableRing { ring: Dynamic::new(ring), readable: Arc::new(ring.clone()) }
    }

    /// Its arithmetic.
    pub fn ring(&self) -> &Dynamic {
        &self.ring
    }

    pub fn table(&self) -> &dyn ReadingTable {
        self.readable.own_table()
    }

    /// See [`Readable::constant`].
    pub fn constant(&self, name: &str) -> Option<Scalar> {
        self.readable.constant_named(name)
    }

    /// See [`Readable::inexact_zero`].
    pub fn inexact_zero(&self, size: &Scalar) -> Option<Scalar> {
        self.readable.zero_of_size(size)
    }

    pub fn is_constant(&self, name: &str) -> bool {
        self.constant(name).is_some()
    }

    /// Whether it is a completion, whose elements may be inexact.
    pub fn is_complete(&self) -> bool {
        self.inexact_zero(&self.ring.one()).is_some()
    }

    pub fn is_polynomial_ring(&self) -> bool {
        self.table().coefficients(&self.ring.one()).is_some()
    }
}
