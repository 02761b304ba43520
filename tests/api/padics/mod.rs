//! p-adic numbers, other completions, and series over them.

mod analytic;
mod blocks;
mod completions;
mod discs;
mod extensions;
mod l_functions;
pub mod local;
mod padic;
mod towers;
mod weierstrass;
