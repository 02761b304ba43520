//! Products of polynomials whose coefficients are integers, or residues modulo a word.

pub mod convolve;
pub mod exact;
pub mod kronecker;
mod low_height;
