//! The machinery under lazy values: a scheduler with its own stack, locks that cannot deadlock,
//! iterative destruction, premises and trust.
//!
//! Three invariants hold throughout. Building a node reads no operand. A node is locked only while
//! it computes from operands that are ready, never while it waits for one. And no term leaves the
//! library before the premises of its node are verified.

mod disposal;
mod exclusive;
mod ledger;
mod premise;
mod scheduler;
mod trust;

pub use disposal::dispose;
pub use exclusive::{Exclusive, pause};
pub use ledger::{Ledger, call_back, calling_back};
pub use premise::{Leeway, Premise};
pub use scheduler::{Frame, Pace, Plan, Step, Task};
pub use trust::Trust;
