//! The marks of Markdown around a table or an expression.

use crate::error::{Result, bail};

fn is_fence(line: &str) -> bool {
    let line = line.trim();
    let tag = line.trim_start_matches(['`', '~']);
    line.len() - tag.len() >= 3 && !tag.contains(['`', '~'])
}

/// Whether the line is like `|---|---:|`.
fn is_rule(line: &str) -> bool {
    line.contains('|')
        && line.contains('-')
        && line.chars().all(|c| "|-:+".contains(c) || c.is_whitespace())
}

/// Whether a line outside the fence cannot be data or a piece of a formula.
fn is_prose(line: &str) -> bool {
    line.trim_start().starts_with(char::is_alphabetic)
        && line.trim().contains(' ')
        && !line.contains(['^', '*', '+', '=', '/'])
}

/// The text without fences, the prose outside them, and the rules and outer bars of a table. Each line keeps its number.
pub fn plain(text: String) -> Result<String> {
    let fences: Vec<usize> =
        (0..).zip(text.lines()).filter(|(_, line)| is_fence(line)).map(|(n, _)| n).collect();
    let has_rule = text.lines().any(is_rule);
    let inside = match fences[..] {
        [] if !has_rule => return Ok(text),
        [] | [_] => 0..usize::MAX,
        [first, last] => first..last,
        [_, _, third, ..] => {
            bail!(Syntax, "line {}: a second fenced block begins; a file may hold one", third + 1)
        }
    };
    let kept = |(n, line): (usize, &str)| {
        let is_commentary = !inside.contains(&n) && is_prose(line);
        if is_fence(line) || is_rule(line) || is_commentary {
            return String::new();
        }
        let row = line.trim().strip_prefix('|').filter(|_| has_rule);
        row.unwrap_or(line).to_string()
    };
    Ok((0..).zip(text.lines()).map(kept).collect::<Vec<_>>().join("\n"))
}
