//! Products of polynomials whose coefficients are integers, or residues.

pub mod convolve;
pub mod exact;
pub mod kronecker;
mod low_height;
pub mod schoolbook;
pub mod wide;
