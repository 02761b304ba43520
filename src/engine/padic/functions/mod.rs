//! The functions of one p-adic value, each with the precision that it needs and gives.

pub(super) mod analytic;
pub(super) mod conjugates;
pub(super) mod gamma;
pub(super) mod radicals;
pub(super) mod special;
mod towers;
