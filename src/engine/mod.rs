//! Lazy values: the graph of series and p-adic numbers, and all that is derived from it.

pub(crate) mod bounds;
pub(crate) mod lazy;
pub(crate) mod padic;
pub(crate) mod relation;
pub(crate) mod series;
