//! Saving lazy values, to go on with them later or elsewhere.
//!
//! ```
//! use seriatim::{Integers, Series, save};
//!
//! let trees = Series::recursive(Integers, |a| a.euler_transform().shift(1));
//! trees.coefficient(100)?;
//! let bytes = save::to_bytes(&trees)?;
//!
//! let again: Series<Integers> = save::from_bytes(&bytes)?; // has 101 terms, and is still lazy
//! assert_eq!(again.coefficient(120)?, trees.coefficient(120)?);
//! # Ok::<(), seriatim::Error>(())
//! ```
//!
//! A file says how a value was made, and what has been computed of it. Reading calls the same constructors, so the value keeps
//! its equations, its premises and what it [trusts](crate::Series::trusted). Values in one vector or tuple share their nodes.
//!
//! Every later release reads the file. Its checksum detects accidents, and not forgery: whoever can write a file can put wrong
//! terms in it. `docs/format.md` has the format. This module needs the feature `save`, which is on by default.
#![allow(missing_debug_implementations, reason = "only sealed traits show the other types")]

mod build;
mod codecs;
pub(crate) mod file;
pub(crate) mod format;
pub(crate) mod graph;
mod memos;
pub(crate) mod rings;
#[cfg(feature = "cli")]
pub(crate) mod snapshot;
mod values;
pub(crate) mod wire;

pub(crate) use codecs::Codecs;
pub use rings::Codec;
pub use values::{Saved, SavedRing};

use crate::engine::recipe::Item;
use crate::error::Result;
use std::path::Path;
use std::sync::Arc;

fn codecs_of<T: Saved>() -> Codecs {
    let mut all = Codecs::default();
    T::rings(&mut all);
    all
}

fn load(bytes: &[u8], codecs: &Codecs) -> Result<Item> {
    let own = codecs.clone();
    graph::read(bytes, codecs, Arc::new(move |name, arguments| own.build(name, arguments)))
}

/// A value as bytes. It computes no terms, and other threads may be computing them meanwhile.
///
/// # Errors
/// If the value rests on a closure, such as that of [`Series::from_fn`](crate::Series::from_fn). The message names the function.
/// The closure of a definition is no obstacle: what it builds is saved.
pub fn to_bytes<T: Saved>(value: &T) -> Result<Vec<u8>> {
    graph::write(&value.pack()?, &codecs_of::<T>())
}

/// The value that [`to_bytes`] wrote, as the same type. A factorization or a preparation finds its structure again.
///
/// # Errors
/// [`Syntax`](crate::ErrorKind::Syntax), if the bytes are damaged, cut short or of a later version.
/// [`RingMismatch`](crate::ErrorKind::RingMismatch), if the value has another type. Any error of its constructors, such as that
/// of a [`Budget`](crate::Budget) that is smaller than it was.
pub fn from_bytes<T: Saved>(bytes: &[u8]) -> Result<T> {
    T::unpack(&load(bytes, &codecs_of::<T>())?)
}

/// Writes a value to a file. Whenever the program is killed, the file is either as it was or whole.
///
/// # Errors
/// As [`to_bytes`]; or if the file cannot be written, which then stays as it was.
pub fn write<T: Saved>(value: &T, path: impl AsRef<Path>) -> Result<()> {
    file::replace(path.as_ref(), &to_bytes(value)?)
}

/// The value in a file.
///
/// # Errors
/// As [`from_bytes`]; or if the file cannot be read.
pub fn read<T: Saved>(path: impl AsRef<Path>) -> Result<T> {
    from_bytes(&file::read(path.as_ref())?)
}
