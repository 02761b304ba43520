//! The commands of the command line, as functions from a [`Request`] to a [`Report`].
//!
//! The ring and every value are given as text, so that both can be chosen at run time. A report is data.
//! Text, JSON, gp, LaTeX and SVG are views of it. `docs/command-line.md` lists the fields.
//!
//! ```
//! use seriatim::command::{Command, Format, Request};
//!
//! let request = Request::new(Command::Roots).with_prime("7");
//! let report = request.answer(&request.read("x^2 - 2 + O(7^3)")?)?;
//! assert!(report.render(Format::Text).starts_with("r1 = 235 + O(7^3)"));
//! assert_eq!(report.field("roots").unwrap().to_string().matches("residue").count(), 2);
//! # Ok::<(), seriatim::Error>(())
//! ```

#[cfg(feature = "bindings")]
#[doc(hidden)]
pub mod bindings;
mod jobs;
mod messages;
mod request;
mod rings;
mod view;

#[cfg(feature = "cli")]
pub(crate) use jobs::memos::Keeper;
pub use request::{Command, Input, Request};
#[cfg(feature = "cli")]
pub(crate) use request::{DEFAULT_TERMS, ignored};
pub use rings::AnyRing;
#[cfg(feature = "cli")]
pub(crate) use rings::codecs;
pub use view::Format;
pub use view::datum::{Datum, Sequence};
pub use view::report::Report;
