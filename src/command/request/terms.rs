//! A list of terms as people paste it, for `guess`.

/// What may stand for the terms that follow.
const ENDINGS: [&str; 9] = ["\\ldots", "\\cdots", "\\dots", "etc", "…", "⋯", ".", ",", ";"];
/// Fewer numbers between blanks may be a difference, as in `1 -2`.
const LEAST_WITHOUT_COMMAS: usize = 3;

/// Whether this is an integer, a fraction or a decimal. The `000` of `1,000` is none.
fn is_number(entry: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
    let is_whole = |part: &str| is_digits(part) && (part == "0" || !part.starts_with('0'));
    let size = entry.strip_prefix(['-', '−', '+']).unwrap_or(entry).trim_start();
    match (size.split_once('/'), size.split_once('.')) {
        (Some((above, below)), _) => is_whole(above.trim_end()) && is_whole(below.trim_start()),
        (_, Some((whole, decimals))) => is_whole(whole) && is_digits(decimals),
        _ => is_whole(size),
    }
}

fn without_ending(mut text: &str) -> &str {
    while let Some(rest) = ENDINGS.iter().find_map(|ending| text.trim_end().strip_suffix(ending)) {
        text = rest;
    }
    text.trim()
}

/// The text in the reader's form of a list, if it is numbers between commas, semicolons or blanks. It may be in brackets,
/// and may end in dots.
pub fn as_list(text: &str) -> Option<String> {
    let text = without_ending(text);
    let inside = [('[', ']'), ('{', '}'), ('(', ')')]
        .into_iter()
        .find_map(|(opening, closing)| text.strip_prefix(opening)?.strip_suffix(closing));
    let text = inside.map_or(text, without_ending);
    let entries: Vec<&str> = match [',', ';'].into_iter().find(|mark| text.contains(*mark)) {
        Some(mark) => text.split(mark).map(str::trim).collect(),
        None => {
            // Rows of two numbers are those of a b-file.
            let is_row = |line: &str| matches!(line.split_whitespace().count(), 0 | 2);
            let entries: Vec<_> = text.split_whitespace().collect();
            Some(entries)
                .filter(|all| all.len() >= LEAST_WITHOUT_COMMAS && !text.lines().all(is_row))?
        }
    };
    entries.iter().all(|entry| is_number(entry)).then(|| format!("[{}]", entries.join(", ")))
}
