//! A label at the front of the text, such as `f =`, which is no part of the expression.

use super::Position;
use super::lexer::Token::{self, Number, Symbol, Word};
use super::words::factors;

/// The names of one letter that the text format gives its formulas. It pads them to two columns.
const PRINTED_NAMES: [&str; 8] = ["a", "c", "f", "q", "r", "u", "P", "U"];

/// Removes a leading `%1 =`, `Out[1]=`, `f :=`, `f(x) =` or `f =`. In the last case, where the text
/// might have been an equation, it returns the name.
pub fn strip(tokens: &mut Vec<(Token, Position)>, is_formula_line: bool) -> Option<String> {
    let end = tokens.iter().take(8).position(|(token, _)| matches!(token, Symbol('=' | ':')))?;
    let head: Vec<&Token> = tokens[..=end].iter().map(|(token, _)| token).collect();
    let spare = |name: &str| {
        is_spare(name, &tokens[end..])
            || is_formula_line && name != "x" && !super::brackets::mentions(&tokens[end..], name)
    };
    let (is_label, name) = match head[..] {
        [Symbol('%'), Number(_), _] | [Word(_), Symbol(':')] => (true, None),
        [Word(name), _] => {
            let is_printed =
                PRINTED_NAMES.contains(&name.as_str()) && tokens[end].1.1 == 4 && !is_formula_line;
            (is_printed || spare(name), Some(name.clone()))
        }
        [Word(name), Symbol('['), Number(_), Symbol(']'), _]
        | [Word(name), Symbol('('), Word(_), Symbol(')'), _]
        | [Word(name), Symbol('('), Word(_), Symbol(','), Word(_), Symbol(')'), _] => {
            (spare(name), None)
        }
        _ => (false, None),
    };
    is_label.then(|| drop(tokens.drain(..=end)))?;
    name
}

/// Whether a name plays no part in the rest. In `y = x^2` and `s = t^2 s` it is a variable, and the
/// text is an equation. But `y2 = T^3` is a line of `puiseux`.
fn is_spare(name: &str, rest: &[(Token, Position)]) -> bool {
    let mentions =
        |name: &str| rest.iter().any(|(token, _)| matches!(token, Word(word) if word == name));
    let in_x_and_y =
        |parts: &Vec<(char, &str)>| parts.iter().all(|(letter, _)| "xyXY".contains(*letter));
    match factors(name).filter(in_x_and_y).as_deref() {
        None => !mentions(name),
        Some([(_, digits)]) => !digits.is_empty() && mentions("T"),
        Some(_) => false,
    }
}
