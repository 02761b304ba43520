//! How each ring and its elements are written.

mod composite;
mod lazy;
mod numbers;
mod own;
mod several;

pub use lazy::{read_terms, write_terms};
pub use own::Codec;
pub use several::Over;

use super::codecs::Survey;
use super::format::damaged;
use super::wire::{Reader, Writer};
use crate::algebra::ring::Ring;
use crate::error::{Error, Result};

/// A ring that a file can hold.
pub trait Stored: Ring {
    /// Whether its elements are lazy, or contain lazy values.
    const IS_LAZY: bool = false;

    /// Writes a name for its kind, and then what it is built from.
    fn write_ring(&self, out: &mut Writer);

    /// `None` if the ring is of another type.
    fn read_ring(input: &mut Reader) -> Result<Option<Self>>;

    /// It takes a byte at least.
    fn write_element(&self, a: &Self::Element, out: &mut Writer);

    fn read_element(&self, input: &mut Reader) -> Result<Self::Element>;

    /// Writes what has been computed of a lazy element.
    fn write_memo(&self, _a: &Self::Element, _out: &mut Writer) {}

    /// Puts that back, or passes over it if there is no element.
    fn read_memo(&self, _a: Option<&Self::Element>, _input: &mut Reader) -> Result<()> {
        Ok(())
    }

    fn survey(_a: &Self::Element) -> Survey {
        Survey { is_cheap: true, series: None }
    }
}

fn no_element(ring: &impl Ring) -> Error {
    damaged(format_args!("an element is none of {}", ring.name()))
}

fn write_list<R: Stored>(ring: &R, all: &[R::Element], out: &mut Writer) {
    out.count(all.len());
    all.iter().for_each(|a| ring.write_element(a, out));
}

fn read_list<R: Stored>(ring: &R, input: &mut Reader) -> Result<Vec<R::Element>> {
    input.list(|input| ring.read_element(input))
}

/// The ring that another is built on. The enclosing function gives `None` unless the kind and that ring are as expected.
macro_rules! base {
    ($input:ident, $kind:expr, $base:ty) => {
        match $input.takes($kind).then(|| <$base>::read_ring($input)).transpose()?.flatten() {
            Some(base) => base,
            None => return Ok(None),
        }
    };
}
use base;
