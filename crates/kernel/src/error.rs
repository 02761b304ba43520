//! The one error type.

use std::fmt;
use std::sync::Arc;

/// A value of more characters than this is shortened in a message, to so many from each end.
const LONGEST_SHOWN: usize = 120;
const HEAD_SHOWN: usize = 40;
const TAIL_SHOWN: usize = 20;

/// The result of anything that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The message names the cause and, where something would help, says what. An error never spoils
/// a lazy value: what it had computed stays, and it can be read again.
#[derive(Clone, Debug)]
pub struct Error(Arc<Details>);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    position: Option<(usize, usize)>,
    cause: Cause,
}

/// What the library tells apart within a kind.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Cause {
    Other,
    /// A lock found the circle; see [`Error::reentry`].
    Reentry,
    ZeroDivisor,
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Text that cannot be read.
    Syntax,
    /// An argument outside the domain of the operation.
    Domain,
    /// A division that is not exact in the ring.
    NotDivisible,
    /// Operands from different rings.
    RingMismatch,
    /// A definition that needs the very coefficient or digit it defines.
    Circular,
    /// Input over a stated limit.
    Limit,
    /// The answer depends on what an O() term leaves unknown.
    Precision,
    /// An open-ended search used up its [`Budget`](crate::budget::Budget).
    Budget,
    /// The caller cancelled the work.
    Cancelled,
    /// No method is known that decides the question, whatever the budget.
    Undecided,
}

impl Error {
    /// An error of your own, for a fallible closure or a ring you define.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error(Arc::new(Details {
            kind,
            message: message.into(),
            position: None,
            cause: Cause::Other,
        }))
    }

    /// The same, kept out of the many functions that can fail.
    #[cold]
    #[inline(never)]
    #[doc(hidden)]
    pub fn formatted(kind: ErrorKind, message: fmt::Arguments<'_>) -> Error {
        Error::new(kind, message.to_string())
    }

    /// The class of the error.
    #[inline]
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Whether the error says "not known" rather than "wrong": the precision, the time or the methods
    /// at hand did not reveal the answer.
    #[inline]
    pub fn is_undecided(&self) -> bool {
        use ErrorKind::{Budget, Cancelled, Precision, Undecided};
        matches!(self.kind(), Precision | Budget | Cancelled | Undecided)
    }

    /// The line and column of the fault in text input, each counted from 1 and in characters.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.position
    }

    /// The error for reading a term that is being computed further up the stack.
    #[doc(hidden)]
    pub fn reentry() -> Error {
        let message = "a closure needs the very value that it is computing".into();
        Error(Arc::new(Details {
            kind: ErrorKind::Circular,
            message,
            position: None,
            cause: Cause::Reentry,
        }))
    }

    /// Whether the same read could succeed once the enclosing closure has returned.
    #[doc(hidden)]
    #[inline]
    pub fn is_reentry(&self) -> bool {
        self.0.cause == Cause::Reentry
    }

    /// The error for a divisor that is proved to be zero.
    #[doc(hidden)]
    pub fn division_by_zero() -> Error {
        let message = "division by zero".into();
        Error(Arc::new(Details {
            kind: ErrorKind::Domain,
            message,
            position: None,
            cause: Cause::ZeroDivisor,
        }))
    }

    /// Whether this is [`Error::division_by_zero`].
    #[doc(hidden)]
    #[inline]
    pub fn is_division_by_zero(&self) -> bool {
        self.0.cause == Cause::ZeroDivisor
    }

    /// The same error, with a remark after its message.
    #[doc(hidden)]
    pub fn adding(self, remark: &str) -> Error {
        let message = format!("{self}; {remark}");
        Error(Arc::new(Details { message, ..*self.0 }))
    }

    /// Attaches a line and column, unless the error has them already.
    #[doc(hidden)]
    pub fn at(self, (line, column): (usize, usize)) -> Error {
        if self.position().is_some() {
            return self;
        }
        let message = match line {
            1 => format!("column {column}: {self}"),
            _ => format!("line {line}, column {column}: {self}"),
        };
        Error(Arc::new(Details { message, position: Some((line, column)), ..*self.0 }))
    }
}

/// Builds an [`Error`] from a kind and a format string.
#[doc(hidden)]
#[macro_export]
macro_rules! build_error {
    ($kind:ident, $($message:tt)+) => {
        $crate::error::Error::formatted($crate::error::ErrorKind::$kind, format_args!($($message)+))
    };
}

/// Returns an [`Error`] from a kind and a format string.
#[doc(hidden)]
#[macro_export]
macro_rules! return_error {
    ($($arguments:tt)+) => {
        return Err($crate::error::error!($($arguments)+))
    };
}

#[doc(inline)]
pub use {build_error as error, return_error as bail};

/// Shortens the printed form of a large value for use in a message.
pub fn brief(text: impl ToString) -> String {
    shortened(text.to_string())
}

#[cold]
fn shortened(text: String) -> String {
    let length = text.chars().count();
    if length <= LONGEST_SHOWN {
        return text;
    }
    let head: String = text.chars().take(HEAD_SHOWN).collect();
    let tail: String = text.chars().skip(length - TAIL_SHOWN).collect();
    format!("{head}...{tail} ({length} characters)")
}
