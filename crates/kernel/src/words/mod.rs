//! Residues modulo a word, and slices of limbs.

pub mod buffer;
pub mod limbs;
pub mod modulus;
pub mod remainder;
pub mod rows;
