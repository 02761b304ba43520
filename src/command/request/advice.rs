//! The library's advice is for any caller. A command keeps what its own options can follow.

use super::Request;

/// Advice that names no option, and the options of which it needs one.
const ADVICE: [(&str, &[&str]); 3] = [
    (", or ask for fewer", &["--terms", "--digits"]),
    (", or assert it", &["--content", "--mu"]),
    (", which a caller may assert", &["--content", "--mu"]),
];

/// The message without the advice that this request cannot follow. Advice comes after a semicolon.
pub fn for_request(message: &str, request: &Request) -> String {
    let is_of_no_use = |clause: &&str| {
        clause.split(|c: char| c != '-' && !c.is_alphabetic()).any(|word| request.lacks(word))
    };
    let mut clauses = message.split("; ");
    let cause = clauses.next();
    let kept: Vec<_> =
        cause.into_iter().chain(clauses.filter(|clause| !is_of_no_use(clause))).collect();
    ADVICE
        .iter()
        .filter(|(_, options)| options.iter().all(|option| request.lacks(option)))
        .fold(kept.join("; "), |text, (advice, _)| text.replace(advice, ""))
}
