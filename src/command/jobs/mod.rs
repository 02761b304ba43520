//! The mathematics of each command, with its checks: typed arguments in, and a typed result out.
//!
//! The command line and Python call the same functions. A job knows nothing of options, reports or bindings.

pub mod coefficient;
pub mod curve;
pub mod curve_field;
pub mod digits;
pub mod equation;
pub mod expand;
pub mod factor;
pub mod local;
pub mod memos;
pub mod plane;
pub mod prepare;
pub mod read;
pub mod several;
pub mod size;
pub mod solutions;
#[cfg(feature = "bindings")]
pub mod values;
