//! A vector of coefficients whose type is known only at run time.

use super::scalar::{Scalar, cast, wrong_ring};
use crate::error::Result;
use crate::limit;
use std::any::Any;
use std::borrow::Cow;
use std::ops::Range;

/// A plain `Vec` of the elements of one ring, behind a pointer that hides their type.
pub struct Block(Box<dyn List>);

/// The entries of a block from some index on. There may be none.
#[derive(Clone, Copy)]
pub struct Slice<'a> {
    block: &'a Block,
    start: usize,
}

/// What can be done to a vector without arithmetic.
trait List: Any + Send + Sync {
    fn length(&self) -> usize;
    fn admit(&self, length: usize) -> Result<()>;
    fn entry(&self, n: usize) -> Option<Scalar>;
    fn part(&self, range: Range<usize>) -> Block;
    fn at_places(&self, places: &[usize]) -> Block;
    fn set_places(&mut self, places: &[usize], terms: &Block);
    fn add_one(&mut self, term: Scalar);
    fn add_copies(&mut self, term: &Scalar, count: usize);
    fn add_from(&mut self, other: &mut Block, skipped: usize);
}

impl<E: Clone + Send + Sync + 'static> List for Vec<E> {
    fn length(&self) -> usize {
        self.len()
    }

    fn admit(&self, length: usize) -> Result<()> {
        limit::list::<E>(length)
    }

    fn entry(&self, n: usize) -> Option<Scalar> {
        self.get(n).cloned().map(Scalar::new)
    }

    fn part(&self, range: Range<usize>) -> Block {
        Block::new(within(self, range).to_vec())
    }

    fn at_places(&self, places: &[usize]) -> Block {
        Block::new(Vec::from_iter(places.iter().map(|&n| self[n].clone())))
    }

    fn set_places(&mut self, places: &[usize], terms: &Block) {
        for (&n, term) in places.iter().zip(terms.from(0).elements::<E>()) {
            self[n].clone_from(term);
        }
    }

    fn add_one(&mut self, term: Scalar) {
        self.push(term.take());
    }

    fn add_copies(&mut self, term: &Scalar, count: usize) {
        self.resize(self.len() + count, term.get::<E>().clone());
    }

    fn add_from(&mut self, other: &mut Block, skipped: usize) {
        let other = other.elements_mut::<E>();
        let skipped = skipped.min(other.len());
        // A long list is kept and the short one is moved, so that no second long one is allocated.
        if self.len() < other.len() / 2 {
            other.reserve_exact(self.len().saturating_sub(skipped));
            other.splice(..skipped, self.drain(..));
            std::mem::swap(self, other);
        } else {
            self.extend(other.drain(skipped..));
        }
    }
}

fn within<E>(all: &[E], range: Range<usize>) -> &[E] {
    let end = range.end.min(all.len());
    &all[range.start.min(end)..end]
}

impl Block {
    /// A block of elements in the type that their ring gives them. For scalars, see [`Dynamic::block`](super::Dynamic::block).
    pub fn new<E: Clone + Send + Sync + 'static>(elements: Vec<E>) -> Block {
        Block(Box::new(elements))
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.0.length()
    }

    /// Fails unless there is memory for so many entries.
    pub fn admit(&self, length: usize) -> Result<()> {
        self.0.admit(length)
    }

    #[inline]
    pub fn from(&self, start: usize) -> Slice<'_> {
        Slice { block: self, start }
    }

    #[inline]
    fn typed<E: 'static>(&self) -> Option<&Vec<E>> {
        (&*self.0 as &dyn Any).downcast_ref()
    }

    /// The entries, whose type must be `E`.
    pub(super) fn elements_mut<E: 'static>(&mut self) -> &mut Vec<E> {
        (&mut *self.0 as &mut dyn Any).downcast_mut().unwrap_or_else(|| wrong_ring())
    }

    /// A copy of an entry, as an element or as a scalar.
    #[inline]
    pub fn get<E: Clone + Send + Sync + 'static>(&self, n: usize) -> Option<E> {
        match cast::<Option<E>, Option<Scalar>>(None) {
            Ok(_) => self.0.entry(n).map(Scalar::take),
            Err(_) => self.from(0).elements::<E>().get(n).cloned(),
        }
    }

    /// Appends copies of the entries in a range to a list of elements or of scalars.
    pub fn copy_to<E: Clone + Send + Sync + 'static>(
        &self,
        range: Range<usize>,
        list: &mut Vec<E>,
    ) {
        match self.typed() {
            Some(all) => list.extend_from_slice(within(all, range)),
            None => list.extend(range.map_while(|n| self.0.entry(n)).map(Scalar::take)),
        }
    }

    /// All the entries, as elements or else as copies in scalars.
    pub fn view<E: Clone + Send + Sync + 'static>(&self) -> Cow<'_, [E]> {
        self.typed().map_or_else(
            || (0..).map_while(|n| self.get(n)).collect(),
            |all| Cow::Borrowed(&all[..]),
        )
    }

    /// A copy of the entries in a range, as far as there are any.
    pub fn part(&self, range: Range<usize>) -> Block {
        self.0.part(range)
    }

    pub fn holds<E: 'static>(&self) -> bool {
        self.typed::<E>().is_some()
    }

    /// A copy of the entries at some places.
    pub fn gather(&self, places: &[usize]) -> Block {
        self.0.at_places(places)
    }

    /// Puts copies of the entries of another block at these places.
    pub fn scatter(&mut self, places: &[usize], terms: &Block) {
        self.0.set_places(places, terms);
    }

    #[inline]
    pub fn push(&mut self, term: Scalar) {
        self.0.add_one(term);
    }

    /// Appends so many copies of a term.
    pub fn pad(&mut self, term: &Scalar, count: usize) {
        self.0.add_copies(term, count);
    }

    /// Appends the entries of another block, but for so many first ones. What is left of that block is of no use.
    pub fn append(&mut self, other: &mut Block, skipped: usize) {
        self.0.add_from(other, skipped);
    }
}

impl<'a> Slice<'a> {
    /// The entries, whose type must be `E`.
    #[inline]
    pub fn elements<E: 'static>(self) -> &'a [E] {
        let all: &Vec<E> = self.block.typed().unwrap_or_else(|| wrong_ring());
        &all[self.start.min(all.len())..]
    }
}
