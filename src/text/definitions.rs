//! Named definitions, and the order in which they can be solved.

use super::parser::{Function, Op, Program};
use crate::error::{Result, bail, brief};

/// The name and the body of `NAME = BODY` or `NAME(x) = BODY`. Blanks replace the head, so that
/// columns stay those of the whole text.
pub fn split(text: &str) -> Result<(String, String)> {
    let Some((head, body)) = text.split_once('=') else {
        bail!(Syntax, "a definition has the form NAME = EXPRESSION, unlike {}", brief(text));
    };
    let name = head.split(['(', ':']).next().unwrap_or(head).trim();
    let is_name = name.starts_with(char::is_alphabetic)
        && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    if !is_name || Function::named(name).is_some() {
        bail!(Syntax, "'{}' cannot be the name of a definition", brief(name));
    }
    Ok((name.into(), " ".repeat(head.chars().count() + 1) + body))
}

type Definition = (String, Program);

/// The definitions in groups that need one another, each after those it uses, and whether the
/// group is recursive. Solving no more at once than must be lets a divisor be searched as usual.
pub fn in_order(definitions: &[Definition]) -> Vec<(Vec<&Definition>, bool)> {
    let count = definitions.len();
    let uses = |(_, program): &Definition, name: &str| {
        program.iter().any(|(op, _)| matches!(op, Op::Name(used) if used == name))
    };
    let mut reaches: Vec<Vec<bool>> = definitions
        .iter()
        .map(|user| definitions.iter().map(|(name, _)| uses(user, name)).collect())
        .collect();
    for middle in 0..count {
        let onward = reaches[middle].clone();
        for row in reaches.iter_mut().filter(|row| row[middle]) {
            row.iter_mut().zip(&onward).for_each(|(slot, &further)| *slot |= further);
        }
    }
    let together = |i: usize, j: usize| i == j || reaches[i][j] && reaches[j][i];
    let mut leaders: Vec<usize> = (0..count).filter(|&i| (0..i).all(|j| !together(i, j))).collect();
    leaders.sort_by_key(|&i| (0..count).filter(|&j| i == j || reaches[i][j]).count());
    let group = |i: usize| {
        ((0..count).filter(|&j| together(i, j)).map(|j| &definitions[j]).collect(), reaches[i][i])
    };
    leaders.into_iter().map(group).collect()
}
