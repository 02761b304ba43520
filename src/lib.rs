//! Lazy, exact power series and p-adic numbers.
#![allow(dead_code, unused_imports)]
mod budget;
mod error;
mod kernel;
mod parallel;
mod random;
pub use error::{Error, ErrorKind, Result};
