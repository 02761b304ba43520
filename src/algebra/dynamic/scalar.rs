//! An element of a ring that is known only at run time.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

/// An element of a [`Dynamic`](super::Dynamic) ring. Only the ring that made it knows its type.
#[derive(Clone)]
pub struct Scalar(Storage);

#[derive(Clone)]
enum Storage {
    Word(u64),
    Shared(Arc<dyn Any + Send + Sync>),
}

/// The value itself if `A` and `B` are one type. An optimised build decides that as it compiles.
#[inline]
pub fn cast<A: 'static, B: 'static>(value: A) -> Result<B, A> {
    let mut slot = Some(value);
    match (&mut slot as &mut dyn Any).downcast_mut::<Option<B>>().and_then(Option::take) {
        Some(same) => Ok(same),
        None => Err(slot.unwrap_or_else(|| wrong_ring())),
    }
}

#[cold]
pub fn wrong_ring() -> ! {
    unreachable!("an element of another ring")
}

impl Scalar {
    /// Hides the type of an element. A scalar stays as it is.
    #[inline]
    pub fn new<E: Send + Sync + 'static>(a: E) -> Scalar {
        match cast::<E, Scalar>(a).map_err(cast::<E, u64>) {
            Ok(same) => same,
            Err(Ok(word)) => Scalar(Storage::Word(word)),
            Err(Err(a)) => Scalar(Storage::Shared(Arc::new(a))),
        }
    }

    /// The element, whose type must be `E`.
    #[inline]
    pub fn get<E: 'static>(&self) -> &E {
        let element = (self as &dyn Any).downcast_ref().or_else(|| match &self.0 {
            Storage::Word(word) => (word as &dyn Any).downcast_ref(),
            Storage::Shared(shared) => shared.downcast_ref(),
        });
        element.unwrap_or_else(|| wrong_ring())
    }

    /// The same by value. It is copied only if another scalar shares it.
    #[inline]
    pub fn take<E: Clone + Send + Sync + 'static>(self) -> E {
        let element = match cast::<Scalar, E>(self) {
            Ok(same) => Some(same),
            Err(Scalar(Storage::Word(word))) => cast(word).ok(),
            Err(Scalar(Storage::Shared(shared))) => {
                shared.downcast().ok().map(Arc::unwrap_or_clone)
            }
        };
        element.unwrap_or_else(|| wrong_ring())
    }

    /// Hides the type of some elements.
    #[inline(never)]
    pub fn all<E: Send + Sync + 'static>(elements: Vec<E>) -> Vec<Scalar> {
        cast(elements)
            .unwrap_or_else(|elements: Vec<E>| elements.into_iter().map(Scalar::new).collect())
    }

    /// Copies of some elements, whose type must be `E`.
    #[inline(never)]
    pub fn copies<E: Clone + 'static>(scalars: &[Scalar]) -> Vec<E> {
        scalars.iter().map(|a| a.get::<E>().clone()).collect()
    }
}

impl fmt::Debug for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Scalar")
    }
}
