//! Arithmetic on large integers in quasi-linear time.

#[cfg(target_arch = "x86_64")]
mod columns;
pub(crate) mod divide;
pub(crate) mod dot;
pub(crate) mod gcd;
pub(crate) mod multiply;
mod radix;
mod root;

pub use divide::{Divisor, div_exact, div_floor};
pub use dot::dot;
pub use gcd::{gcd, inverse_mod, short_vector};
pub use multiply::{mul, pow};
pub use radix::{from_decimal, to_decimal};
pub use root::{exact_root, root};
