//! A label at the front of the text, such as `f =`, which is no part of the expression.

use super::brackets::{Slice, Tokens, mentions, split};
use super::function::Function;
use super::lexer::Token::{self, Number, Symbol, Word};
use super::line::Line;
use super::statement::is_equals;
use super::warnings::Warnings;
use super::words::factors;
use crate::text::Position;
use crate::text::syntax::statement::recurrence::INDICES;
use crate::text::syntax::statement::unknowns::{is_capital, is_function};

/// A label has at most so many tokens, with its `=`.
pub const MOST_TOKENS: usize = 8;
/// The column of the `=` after a label that the text format prints.
const PRINTED_COLUMN: usize = 4;
/// The names of one letter that the text format gives its formulas. It pads them to two columns.
const PRINTED_NAMES: [&str; 8] = ["a", "c", "f", "q", "r", "u", "P", "U"];

pub struct Label {
    /// The f of `f =`, where the text might have been an equation.
    pub name: Option<String>,
    /// The f and the z of `f(z) =`.
    applied: Option<(String, String)>,
}

/// Removes a leading `%1 =`, `Out[1]=`, `f :=`, `f(x) =` or `f =`. The clauses that were given `apart` may use the name.
pub fn strip(tokens: &mut Tokens, apart: &[Tokens], line: &Line) -> Option<Label> {
    let end = tokens
        .iter()
        .take(MOST_TOKENS)
        .position(|(token, _)| matches!(token, Symbol('=' | ':')))?;
    let head: Vec<&Token> = tokens[..=end].iter().map(|(token, _)| token).collect();
    let spare = |name: &str| {
        let is_of_another = line
            .subject
            .as_ref()
            .is_some_and(|subject| subject != name && mentions(tokens, subject));
        let is_unused = || line.is_labelled && name != "x" && !mentions(&tokens[end..], name);
        !is_of_another
            && !is_used_apart(name, apart)
            && (is_spare(name, &tokens[end..]) || is_unused())
    };
    let mut label = Label { name: None, applied: None };
    let is_label = match head[..] {
        [Symbol('%'), Number(_), _] | [Word(_), Symbol(':')] => true,
        [Word(name), _] => {
            label.name = Some(name.clone());
            let (_, (_, column)) = tokens[end];
            let is_printed = PRINTED_NAMES.contains(&name.as_str())
                && column == PRINTED_COLUMN
                && !line.is_labelled;
            is_printed || spare(name)
        }
        [Word(name), Symbol('('), Word(argument), Symbol(')'), _] => {
            label.applied = Some((name.clone(), argument.clone()));
            !is_equation(name, argument, &tokens[end..]) && spare(name)
        }
        [Word(name), Symbol('['), Number(_), Symbol(']'), _]
        | [Word(name), Symbol('('), Word(_), Symbol(','), Word(_), Symbol(')'), _] => spare(name),
        _ => false,
    };
    is_label.then(|| drop(tokens.drain(..=end))).map(|()| label)
}

impl Label {
    /// The z of `f(z) =` is the variable, unless the formula has an x too.
    pub fn variable(
        &self,
        formula: Slice<'_>,
        declared: Option<&str>,
        warnings: &mut Warnings,
    ) -> Option<String> {
        let (name, own) = self
            .applied
            .as_ref()
            .filter(|(_, own)| declared.is_none() && own != "x" && mentions(formula, own))?;
        let skipped = format!("'{name}({own}) =' is skipped as a label");
        if mentions(formula, "x") {
            warnings
                .add(format!("{skipped}, and x is the variable; --variable {own} chooses {own}"));
            return None;
        }
        if INDICES.contains(&own.as_str()) {
            warnings.add(format!("{skipped}, and {own} is the variable; for the series of these terms, write Sum_{{{own}>=0}} (...)*x^{own}"));
        }
        Some(own.clone())
    }
}

/// Whether `name(argument) = formula` applies a known function to an unknown, as `exp(A) = 1 + x` does. In
/// `exp(t) = 1 + t + O(t^2)` and `phi(x) = 1/(1 - x)` the argument is the variable, and the left side is a label.
fn is_equation(name: &str, argument: &str, formula: Slice<'_>) -> bool {
    let is_reserved = Function::named(name).is_some();
    if argument == "x" {
        return is_reserved && mentions(formula, "y");
    }
    let is_variable = mentions(formula, argument) && !mentions(formula, "x");
    let looks_unknown = is_capital(argument) || argument == "y";
    !is_variable && (is_reserved || (is_function(name) && looks_unknown))
}

/// Whether some clause uses the name, and none gives it a meaning of its own.
fn is_used_apart(name: &str, clauses: &[Tokens]) -> bool {
    clauses.iter().any(|clause| mentions(clause, name))
        && !clauses.iter().any(|clause| mentions(split(clause, &is_equals)[0], name))
}

/// Whether a name plays no part in the rest. In `y = x^2` and `s = t^2 s` it is a variable, and the
/// text is an equation. But `y2 = T^3` is a line of `puiseux`.
fn is_spare(name: &str, rest: &[(Token, Position)]) -> bool {
    let in_x_and_y =
        |parts: &Vec<(char, &str)>| parts.iter().all(|(letter, _)| "xyXY".contains(*letter));
    match factors(name).filter(in_x_and_y).as_deref() {
        None => !mentions(rest, name),
        Some([(_, digits)]) => !digits.is_empty() && mentions(rest, "T"),
        Some(_) => false,
    }
}
