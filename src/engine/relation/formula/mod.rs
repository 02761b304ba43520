//! A series as one formula in symbols for its roots, integrals, functions and unknowns, and the equations of such a formula.

pub(super) mod elimination;
pub(super) mod functions;
pub(super) mod ratio;
pub(super) mod solutions;
pub(super) mod span;
pub(super) mod termwise;
pub(super) mod tower;
pub(super) mod value;
pub(super) mod walk;
pub(super) mod zero;
