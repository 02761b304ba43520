//! An element of a tower of fields, as its list of coordinates.

use super::BaseField;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// An element of an [`Extension`](super::Extension).
///
/// An element of a field is also, unchanged, an element of every extension built on that field.
#[derive(Clone)]
pub struct Algebraic<K: BaseField>(Coordinates<K::Element>);

/// Copies share a longer list, so that a copy of a series takes no allocation for each term.
#[derive(Clone)]
enum Coordinates<E> {
    Zero,
    One(E),
    Shared(Arc<[E]>),
}

impl<K: BaseField> Algebraic<K> {
    pub(crate) fn new(
        prime: &K,
        coordinates: impl IntoIterator<Item = K::Element>,
    ) -> Algebraic<K> {
        let mut all: smallvec::SmallVec<[_; 4]> = coordinates.into_iter().collect();
        while all.last().is_some_and(|c| prime.is_zero(c)) {
            all.pop();
        }
        Algebraic::trimmed(all.into_iter())
    }

    /// The element with these coordinates, of which the last is not zero.
    #[inline]
    pub(super) fn trimmed(mut all: impl ExactSizeIterator<Item = K::Element>) -> Algebraic<K> {
        Algebraic(match all.len() {
            0 | 1 => all.next().map_or(Coordinates::Zero, Coordinates::One),
            // A range has a length that `Arc` can trust, and so it allocates only once.
            length => Coordinates::Shared(
                (0..length).map(|_| all.next().expect("the length is exact")).collect(),
            ),
        })
    }

    /// The coordinates over the prime field, without trailing zeros. The basis is the monomials in
    /// the generators, with the exponent of the first generator running fastest.
    #[inline]
    pub fn coordinates(&self) -> &[K::Element] {
        match &self.0 {
            Coordinates::Zero => &[],
            Coordinates::One(only) => std::slice::from_ref(only),
            Coordinates::Shared(all) => all,
        }
    }
}

impl<K: BaseField> fmt::Debug for Algebraic<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Algebraic").field(&self.coordinates()).finish()
    }
}

impl<K: BaseField<Element: PartialEq>> PartialEq for Algebraic<K> {
    fn eq(&self, other: &Algebraic<K>) -> bool {
        self.coordinates() == other.coordinates()
    }
}

impl<K: BaseField<Element: Eq>> Eq for Algebraic<K> {}

impl<K: BaseField<Element: Hash>> Hash for Algebraic<K> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.coordinates().hash(state);
    }
}
