//! Formulas of the text format in LaTeX.

/// `f1` as `f_{1}`.
pub fn name(name: &str) -> String {
    match name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len()) {
        (stem, "") => stem.into(),
        (stem, index) => format!("{stem}_{{{index}}}"),
    }
}

/// A formula of the text format in LaTeX.
pub fn formula(formula: &str) -> String {
    let (mut rest, mut out) = (formula, String::with_capacity(formula.len()));
    let digits = |text: &str| text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len());
    while let Some(c) = rest.chars().next() {
        let (whole, after) = rest.split_at(digits(rest));
        let taken = if let Some((exponent, _)) =
            rest.strip_prefix("^(").and_then(|rest| rest.split_once(')'))
        {
            out += &format!("^{{{exponent}}}");
            exponent.len() + 3
        } else if let Some(exponent) = rest.strip_prefix('^') {
            let length =
                usize::from(exponent.starts_with('-')) + digits(exponent.trim_start_matches('-'));
            out += &format!("^{{{}}}", &exponent[..length]);
            1 + length
        } else if let Some(below) =
            after.strip_prefix('/').filter(|below| !whole.is_empty() && digits(below) > 0)
        {
            out += &format!("\\frac{{{whole}}}{{{}}}", &below[..digits(below)]);
            whole.len() + 1 + digits(below)
        } else if !whole.is_empty() {
            out += whole;
            whole.len()
        } else {
            match c {
                '*' => out += if digits(&rest[1..]) > 0 { " \\cdot " } else { " " },
                _ => out.push(c),
            }
            c.len_utf8()
        };
        rest = &rest[taken..];
    }
    out
}
