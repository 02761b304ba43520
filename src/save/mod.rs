//! Saving lazy values.
#![allow(dead_code, unused_imports, missing_debug_implementations)]

pub(crate) mod codecs;
pub(crate) mod file;
mod format;
pub(crate) mod graph;
mod memos;
pub(crate) mod rings;
pub(crate) mod snapshot;
pub(crate) mod wire;

pub(crate) use codecs::Codecs;
pub(crate) use format::damaged;
