//! The machinery under lazy values: a scheduler with its own stack, locks that cannot deadlock,
//! iterative destruction, memoised streams and the online product.
//!
//! Two invariants hold throughout. Building a node reads no operand. And a node is locked only
//! while it computes from operands that are ready, never while it waits for one.

mod disposal;
mod exclusive;
mod online;
mod scheduler;
mod stream;

pub use disposal::dispose;
pub use exclusive::Exclusive;
pub use online::Online;
pub use scheduler::{Frame, Pace, Plan, Step, Task, run};
pub use stream::{Manner, Stream};
