//! Fitting the library's messages to an input.
//!
//! The library calls the variable of every series x. A command knows the name that the input used.

use crate::error::Error;

/// After these words, the library means the variable of the series by x. Any other x may be quoted from the input.
const BEFORE_VARIABLE: [&str; 12] = [
    "coefficient of ",
    "coefficient below ",
    "term in ",
    "one in ",
    "terms from ",
    "terms up to ",
    "starts at ",
    "shows at ",
    "exact at ",
    "divisible by ",
    "hidden by O(",
    "it is ",
];

/// The message with this name for the variable of the series.
pub fn in_variable(message: &str, name: &str) -> String {
    let mut text = String::new();
    for (at, c) in message.char_indices() {
        let is_variable = c == 'x'
            && !message[at + 1..].starts_with(|next: char| next.is_alphanumeric() || next == '_')
            && BEFORE_VARIABLE.iter().any(|words| message[..at].ends_with(words));
        if is_variable { text.push_str(name) } else { text.push(c) }
    }
    text
}

/// The message about a series in several variables, whose hidden variable counts the degree.
pub fn by_degree(message: &str) -> String {
    let text = in_variable(message, "\0")
        .replace("O(\0^", "an O() term of degree (")
        .replace("coefficient of \0", "form of \0");
    let mut parts = text.split("an O() term of degree (");
    let first = parts.next().unwrap_or_default().to_string();
    let text = parts.fold(first, |text, rest| {
        format!("{text}an O() term of degree {}", rest.replacen(')', "", 1))
    });
    text.replace("\0^", "degree ").replace('\0', "degree 1")
}

/// The message about a Dirichlet series in this variable, whose n^-s the library has as x^n.
pub fn by_index(message: &str, name: &str) -> String {
    let text = in_variable(message, "\0");
    let mut parts = text.split('\0');
    let first = parts.next().unwrap_or_default().to_string();
    parts.fold(first, |text, rest| {
        let Some(rest) = rest.strip_prefix('^') else { return format!("{text}1^(-{name}){rest}") };
        let (index, rest) =
            rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
        format!("{text}{index}^(-{name}){rest}")
    })
}

/// The error with its message rewritten. It keeps its kind and its position.
pub fn reworded(error: Error, rewrite: impl FnOnce(&str) -> String) -> Error {
    let old = error.to_string();
    let new = rewrite(&old);
    if new == old {
        return error;
    }
    // A position puts its own words before the message.
    match error.position().zip(new.split_once(": ")) {
        Some((position, (_, words))) => Error::new(error.kind(), words).at(position),
        None => Error::new(error.kind(), new),
    }
}
