//! The public interface, tested as a user would call it. It is one program, so that generic code
//! is compiled once.

mod algebra;
mod factors;
mod growth;
mod lazy;
mod padics;
mod requests;
#[cfg(feature = "save")]
mod saving;
mod several;
mod solving;
mod support;
