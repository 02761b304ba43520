//! Fitting the library's messages to a command.
//!
//! The library calls the variable of every series x, and its advice is for any caller. A command knows the name that the
//! input used, and which options it has.

use super::request::Command;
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

/// Advice that names no option, and the options of which it needs one.
const ADVICE: [(&str, &[&str]); 3] = [
    (", or ask for fewer", &["--terms", "--digits"]),
    (", or assert it", &["--content", "--mu"]),
    (", which a caller may assert", &["--content", "--mu"]),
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

/// The message without the advice that this command cannot follow. Advice comes after a semicolon.
pub fn for_command(message: &str, command: Command) -> String {
    let is_of_no_use = |clause: &&str| {
        clause.split(|c: char| c != '-' && !c.is_alphabetic()).any(|word| command.lacks(word))
    };
    let mut clauses = message.split("; ");
    let cause = clauses.next();
    let kept: Vec<_> =
        cause.into_iter().chain(clauses.filter(|clause| !is_of_no_use(clause))).collect();
    ADVICE
        .iter()
        .filter(|(_, options)| options.iter().all(|option| command.lacks(option)))
        .fold(kept.join("; "), |text, (advice, _)| text.replace(advice, ""))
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
