//! Telling a table from an expression, and cutting it into cells.

/// The cells of a line, without their quotes; empty cells at the end are dropped.
fn cells(line: &str, delimiter: Option<char>) -> Vec<String> {
    let (mut cells, mut quoted) = (vec![String::new()], false);
    for c in line.chars() {
        match (c, cells.last_mut()) {
            ('"', _) => quoted = !quoted,
            (_, Some(cell))
                if quoted
                    || !delimiter.is_some_and(|d| c == d || d == ' ' && c.is_whitespace()) =>
            {
                cell.push(c)
            }
            _ => cells.push(String::new()),
        }
    }
    let mut cells: Vec<String> =
        cells.iter().map(|cell| cell.trim().trim_start_matches('\'').to_string()).collect();
    cells.retain(|cell| delimiter != Some(' ') || !cell.is_empty());
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// Whether a cell starts as a number does, and has no letters but those of `O(...)` and `1E5`.
pub fn looks_numeric(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit())
        && !cell.contains(|c: char| c.is_alphabetic() && !"OeE".contains(c))
        && !cell.starts_with(['e', 'E', '['])
}

/// Whether the text starts with a spreadsheet's mark for a failed cell, such as `#DIV/0!`.
fn is_failed_cell(text: &str) -> bool {
    let Some(rest) = text.strip_prefix('#') else { return false };
    let end = rest.trim_start_matches(|c: char| c.is_uppercase() || "/0".contains(c));
    rest.starts_with("N/A") || end.len() < rest.len() && end.starts_with(['!', '?'])
}

pub fn without_comment(line: &str) -> String {
    let comment = line.match_indices('#').find(|(at, _)| !is_failed_cell(&line[*at..]));
    line[..comment.map_or(line.len(), |(at, _)| at)].trim_end().to_string()
}

/// Some text, with the number of its line.
type Line = (usize, String);
pub type Row = (usize, Vec<String>);

pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Row>,
    pub delimiter: Option<char>,
    /// Whether dots follow the last term.
    pub has_dots: bool,
    /// The places of the empty columns that were taken out.
    pub dropped: Vec<usize>,
}

/// The later half of the lines is free of titles, so it shows the delimiter.
fn delimiter(lines: &[Line]) -> Option<char> {
    let sample = || lines[lines.len() / 2..].iter().map(|(_, line)| line);
    let is_pair = |line: &String| match &cells(line, Some(' '))[..] {
        [n, value] => n.parse::<i64>().is_ok() && looks_numeric(value),
        _ => false,
    };
    let occurs =
        |&d: &char| sample().any(|line| cells(line, Some(d)).len() > 1 || line.ends_with(d));
    match ['\t', ';', '|', ','].into_iter().find(occurs) {
        // In a b-file any blank separates the two numbers.
        None | Some('\t') if sample().any(is_pair) => Some(' '),
        other => other,
    }
}

/// Takes out the dots that stand for further rows, or for further cells of the last row.
fn take_dots(lines: &mut Vec<Line>) -> bool {
    let Some((_, last)) = lines.last_mut() else { return false };
    let front = last.trim_end_matches(|c: char| ".…,;|".contains(c) || c.is_whitespace()).len();
    let has_dots = (last[front..].contains("...") || last[front..].contains('…'))
        && (front == 0 || last[front..].starts_with([',', ';']));
    if has_dots {
        last.truncate(front);
        lines.pop_if(|(_, line)| line.is_empty());
    }
    has_dots
}

/// An expression may be wrapped anywhere, but a heading never looks like a piece of one.
fn is_formula(text: &str) -> bool {
    text.contains(['^', '*', '+', '[', '{', '\\'])
        || text.ends_with(['-', '/', '('])
        || text.trim_start().starts_with('-')
}

/// Whether the text has several cells, and neither a number nor a formula.
pub fn is_heading(text: &str) -> bool {
    let is_plain = |line: &String| {
        !is_formula(line) && !line.contains(|c: char| c.is_ascii_digit() || "=-/".contains(c))
    };
    let lines: Vec<String> = text.lines().map(without_comment).collect();
    lines.iter().all(is_plain)
        && lines.iter().any(|line| {
            ",;|\t".chars().any(|d| {
                cells(line.trim(), Some(d)).len() > 1
                    && line
                        .split(d)
                        .all(|cell| cell.matches('(').count() == cell.matches(')').count())
            })
        })
}

/// Whether lines whose data would begin at `start` are rather one expression.
fn is_expression(lines: &[Line], rows: &[Row], start: usize, delimiter: Option<char>) -> bool {
    let any = |lines: &[Line], test: fn(&str) -> bool| {
        lines.iter().any(|(_, line)| test(line.trim_start()))
    };
    let (titles, data) = lines.split_at(start);
    let is_signed = any(data, |line| line.starts_with("+ ") || line.starts_with("- "));
    let is_wrapped = matches!(delimiter, None | Some(' '))
        && any(data, |line| line.ends_with(['+', '-', '*', '/', '^', '\\', '(']));
    let mut cells = rows[start..].iter().flat_map(|(_, row)| row);
    let is_short_formula = data.len() < 3
        && (any(titles, is_formula) || cells.any(|cell| is_formula(cell) && !looks_numeric(cell)));
    is_signed || is_wrapped || is_short_formula || any(lines, |line| line.starts_with(['[', '{']))
}

impl Table {
    /// The rows, if the text is a table and not one expression.
    pub fn detect(text: &str) -> Option<Table> {
        let mut lines: Vec<Line> = (1..).zip(text.lines().map(without_comment)).collect();
        lines.retain(|(_, line)| {
            line.contains(|c: char| !c.is_whitespace() && !",;|\"".contains(c))
        });
        let has_dots = take_dots(&mut lines);
        let delimiter = delimiter(&lines);
        let mut rows: Vec<Row> =
            lines.iter().map(|(number, line)| (*number, cells(line, delimiter))).collect();
        let is_data = |(_, row): &Row| match delimiter {
            _ if row.iter().any(|cell| is_failed_cell(cell)) => true,
            Some(' ') => row.first().is_some_and(|cell| looks_numeric(cell)),
            _ => row.iter().any(|cell| looks_numeric(cell)),
        };
        let start = rows.iter().position(is_data)?;
        let mostly_data =
            2 * rows[start..].iter().filter(|row| is_data(row)).count() > rows.len() - start;
        if !mostly_data || is_expression(&lines, &rows, start, delimiter) {
            return None;
        }
        let header = rows.drain(..start).next_back().map_or_else(Vec::new, |(_, row)| row);
        Some(Table { header, rows, delimiter, has_dots, dropped: Vec::new() })
    }
}
