//! One ring that stands for any other, so that the code above it is compiled once.
//!
//! [`Dynamic`] is a [`Ring`] whose elements are [`Scalar`]s. An operation on those is an indirect call, and but for words an
//! allocation. So long lists stay in their own type, as [`Block`]s, and the operations of [`Blocks`] pay that once a block.

mod block;
mod blocks;
mod elements;
mod scalar;
#[cfg(test)]
mod tests;

pub use block::{Block, Slice};
pub use blocks::{Blocks, Combination, OnlineProduct, Source, Termwise};
pub use scalar::{Scalar, cast};

use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use elements::Elements;
use once_cell::sync::OnceCell;
use std::any::{Any, TypeId};
use std::sync::Arc;

/// Any ring, behind a pointer that hides its type.
#[derive(Clone)]
pub struct Dynamic(Arc<Shared<dyn Methods>>);

struct Shared<M: ?Sized> {
    /// Modulo m this takes a test of primality, so the answer is kept.
    is_domain: OnceCell<bool>,
    is_scratch: bool,
    holds_words: bool,
    methods: M,
}

trait Methods: Elements + Blocks + Send + Sync {}

/// A ring, as the implementation of [`Methods`].
struct Typed<R>(R);

impl<R: Ring> Methods for Typed<R> {}

impl Dynamic {
    /// Hides the type of a ring. A dynamic ring stays as it is.
    #[inline]
    pub(crate) fn new<R: Ring>(ring: &R) -> Dynamic {
        cast(ring.clone()).unwrap_or_else(|ring| Dynamic::wrap(ring, false))
    }

    #[inline(never)]
    fn wrap<R: Ring>(ring: R, is_scratch: bool) -> Dynamic {
        let is_domain = if is_scratch { OnceCell::with_value(true) } else { OnceCell::new() };
        let holds_words = TypeId::of::<R::Element>() == TypeId::of::<u64>();
        Dynamic(Arc::new(Shared { is_domain, is_scratch, holds_words, methods: Typed(ring) }))
    }

    /// The ring that this stands for, if its type is `R`. For `Dynamic`, this ring itself.
    #[inline]
    pub(crate) fn downcast<R: Ring>(&self) -> Option<&R> {
        (self as &dyn Any).downcast_ref().or_else(|| self.0.methods.ring().downcast_ref())
    }

    /// An equal domain, marked as the one that a derivation works over. Its series start no derivations of their own.
    pub(crate) fn scratch(&self) -> Dynamic {
        self.0.methods.scratch()
    }

    /// Whether the two are copies of one object.
    #[cfg(feature = "save")]
    pub(crate) fn is(&self, other: &Dynamic) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(crate) fn is_scratch(&self) -> bool {
        self.0.is_scratch
    }

    /// Whether a block is a vector of `u64`.
    #[inline]
    pub(crate) fn holds_words(&self) -> bool {
        self.0.holds_words
    }

    /// The operations on blocks of coefficients.
    #[inline]
    pub(crate) fn blocks(&self) -> &dyn Blocks {
        &self.0.methods
    }

    /// A block from elements of this ring, or from its scalars.
    #[inline]
    pub(crate) fn block<E: Clone + Send + Sync + 'static>(&self, elements: Vec<E>) -> Block {
        cast(elements).map_or_else(Block::new, |scalars| self.blocks().collect(scalars))
    }

    /// The size of an element in a block, without what it points to.
    pub(crate) fn element_size(&self) -> usize {
        self.0.methods.element_size()
    }
}

impl<R: Ring> Poly<R> {
    /// A copy over the dynamic ring.
    #[cfg(any(test, feature = "bindings"))]
    pub(crate) fn erased(&self) -> Poly<Dynamic> {
        self.erased_over(&Dynamic::new(self.ring()))
    }

    /// The same, given that ring.
    pub(crate) fn erased_over(&self, ring: &Dynamic) -> Poly<Dynamic> {
        Poly::trusted(ring.clone(), Scalar::all(self.coefficients().to_vec()))
    }
}

impl Poly<Dynamic> {
    /// A copy over the ring that the dynamic one stands for.
    pub(crate) fn typed<R: Ring>(&self, ring: &R) -> Poly<R> {
        Poly::trusted(ring.clone(), Scalar::copies(self.coefficients()))
    }
}
