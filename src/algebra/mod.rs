//! Rings, polynomials, fields, principal ideal domains, and arithmetic on blocks of coefficients.
//!
//! Everything here is a plain value that is computed at once. Nothing here knows of lazy values.

pub(crate) mod bulk;
pub(crate) mod dynamic;
pub(crate) mod field;
pub(crate) mod limit;
pub(crate) mod multivariate;
pub(crate) mod online;
pub(crate) mod operators;
pub(crate) mod parameters;
pub(crate) mod pid;
pub(crate) mod poly;
pub(crate) mod program;
pub(crate) mod ring;
pub(crate) mod terms;
