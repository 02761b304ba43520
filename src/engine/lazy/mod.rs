//! The machinery under lazy values: a scheduler with its own stack, locks that cannot deadlock,
//! iterative destruction, memoised streams, premises and the online product.
//!
//! Three invariants hold throughout. Building a node reads no operand. A node is locked only while
//! it computes from operands that are ready, never while it waits for one. And no term leaves the
//! library before the premises of its node are verified.

mod disposal;
mod exclusive;
mod ledger;
mod premise;
mod scheduler;
mod stream;
mod trust;

pub use disposal::dispose;
pub use exclusive::Exclusive;
pub use ledger::{Ledger, call_back, calling_back};
pub use premise::{Leeway, Premise};
pub use scheduler::{Frame, Pace, Plan, Step, Task};
pub use stream::{Generator, Manner, Stream};
pub use trust::Trust;
