//! An answer, written in the chosen format as it is built.

use crate::drawing::Drawing;
use crate::options::{Common, Format};
use crate::rings::Printable;
use seriatim::local::Polygon;
use seriatim::{Error, Ring};
use std::fmt::Display;

/// Polygons beyond this many are counted but not drawn.
const MOST_DRAWINGS: usize = 24;

pub fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn bracketed(open: char, items: impl IntoIterator<Item = String>, close: char) -> String {
    let mut text = String::from(open);
    for item in items {
        text.extend((text.len() > 1).then_some(','));
        text += &item;
    }
    text.push(close);
    text
}

/// A JSON array of JSON values.
pub fn list(items: impl IntoIterator<Item = String>) -> String {
    bracketed('[', items, ']')
}

/// A JSON array of numbers.
pub fn numbers<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    list(items.into_iter().map(|item| item.to_string()))
}

/// A JSON object of JSON values.
pub fn object<'a>(fields: impl IntoIterator<Item = (&'a str, String)>) -> String {
    bracketed('{', fields.into_iter().map(|(name, value)| format!("\"{name}\":{value}")), '}')
}

pub struct Report {
    format: Format,
    explain: bool,
    draw: bool,
    fields: Vec<(&'static str, String)>,
    text: String,
    /// What gp multiplies each formula by, to put it in the ring.
    gp_one: Option<String>,
    reasons: Vec<String>,
    drawings: Vec<Drawing>,
    caveat: Option<Error>,
}

impl Report {
    pub fn new(common: &Common) -> Report {
        let format = common.format.unwrap_or(if common.batch.is_some() {
            Format::Json
        } else {
            Format::Text
        });
        let (explain, draw) = (common.explain, common.explain || common.svg.is_some());
        Report {
            format,
            explain,
            draw,
            fields: vec![],
            text: String::new(),
            gp_one: None,
            reasons: vec![],
            drawings: vec![],
            caveat: None,
        }
    }

    pub fn is_json(&self) -> bool {
        self.format == Format::Json
    }

    pub fn is_gp(&self) -> bool {
        self.format == Format::Gp
    }

    /// Says which ring the formulas that follow are over.
    pub fn over(&mut self, ring: &impl Printable) {
        if self.is_gp() {
            ring.gp_preamble().iter().for_each(|line| self.gp(line));
            self.gp_one = ring.gp_one();
        }
    }

    /// A statement for gp only.
    pub fn gp(&mut self, line: &str) {
        if self.is_gp() {
            self.text.extend([line, "\n"]);
        }
    }

    /// A JSON field, computed only for JSON.
    pub fn field(&mut self, name: &'static str, value: impl FnOnce() -> String) {
        if self.is_json() {
            self.fields.push((name, value()));
        }
    }

    fn comment(&self) -> &'static str {
        match self.format {
            Format::Gp => "\\\\ ",
            Format::Latex => "% ",
            _ => "",
        }
    }

    /// Words, which are comments in gp and LaTeX.
    pub fn remark(&mut self, words: &str) {
        for line in words.split('\n').filter(|_| self.format != Format::Json) {
            let line = format!("{}{line}", if line.is_empty() { "" } else { self.comment() });
            self.text.extend([line.trim_end(), "\n"]);
        }
    }

    /// A number, truth value or list of numbers, in every format.
    pub fn fact(&mut self, name: &'static str, value: impl Display) {
        let value = value.to_string();
        self.field(name, || value.clone());
        let line = match self.format {
            Format::Json => return,
            Format::Text => format!("{}: {}", name.replace('_', " "), value.replace(',', ", ")),
            Format::Gp => format!("{name} = {};", value.replace("true", "1").replace("false", "0")),
            Format::Latex => format!(
                "\\[ \\text{{{}: {}}} \\]",
                name.replace('_', " "),
                value.replace(',', ", ").replace('"', "")
            ),
        };
        self.text.extend([line.as_str(), "\n"]);
    }

    /// A word for gp and LaTeX, where a remark would be only a comment.
    pub fn statement(&mut self, name: &'static str, word: &str) {
        if matches!(self.format, Format::Gp | Format::Latex) {
            self.fact(name, quoted(word));
        }
    }

    /// `name = value`, computed only for the formats that show it.
    pub fn formula(&mut self, name: &str, value: impl FnOnce() -> String, note: &str) {
        if self.is_json() {
            return;
        }
        let value = value();
        let line = match (self.format, &self.gp_one) {
            (Format::Gp, Some(one)) => format!("{name} = {one}*({value});"),
            (Format::Gp, None) => format!("{name} = {value};"),
            (Format::Latex, _) => format!("\\[ {} = {} \\]", latex_name(name), latex(&value)),
            _ => format!("{name:<2} = {value}"),
        };
        self.text += &line;
        if !note.is_empty() {
            let mark = if self.format == Format::Text { "# " } else { self.comment() };
            self.text +=
                &format!("{}   {mark}{note}", " ".repeat(50usize.saturating_sub(line.len())));
        }
        self.text.push('\n');
    }

    /// One link in the chain of reasons, for `--explain`.
    pub fn because(&mut self, reason: impl FnOnce() -> String) {
        if self.explain {
            self.reasons.push(reason());
        }
    }

    pub fn polygons<R: Ring>(&mut self, polygons: &[Polygon<R>], variable: &str) {
        for polygon in polygons.iter().take(MOST_DRAWINGS).filter(|_| self.draw) {
            let drawing = Drawing::new(polygon, variable);
            self.reasons.extend(self.explain.then(|| drawing.text()));
            self.drawings.push(drawing);
        }
        if polygons.len() > MOST_DRAWINGS {
            self.because(|| "Further polygons are left out.".into());
        }
    }

    pub fn drawings(&self) -> &[Drawing] {
        &self.drawings
    }

    /// Marks the answer as resting on an assumption, which makes the status 3.
    pub fn assume(&mut self, caveat: Error) {
        self.field("assumption", || quoted(&caveat.to_string()));
        self.caveat = Some(caveat);
    }

    pub fn caveat(&self) -> Option<&Error> {
        self.caveat.as_ref()
    }

    /// The answer, after these JSON fields.
    pub fn render_after(mut self, first: Vec<(&'static str, String)>) -> String {
        let reasons = std::mem::take(&mut self.reasons);
        if self.is_json() {
            self.fields.extend(
                self.explain
                    .then(|| ("explanation", list(reasons.iter().map(|reason| quoted(reason))))),
            );
            return object(first.into_iter().chain(self.fields)) + "\n";
        }
        reasons.iter().for_each(|reason| self.remark(&format!("\n{reason}")));
        self.text
    }

    pub fn render(self) -> String {
        self.render_after(Vec::new())
    }
}

/// `f1` as `f_{1}`.
fn latex_name(name: &str) -> String {
    match name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len()) {
        (stem, "") => stem.into(),
        (stem, index) => format!("{stem}_{{{index}}}"),
    }
}

/// A formula of the text format in LaTeX.
fn latex(formula: &str) -> String {
    let (mut rest, mut out) = (formula, String::with_capacity(formula.len()));
    let digits = |text: &str| text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len());
    while let Some(c) = rest.chars().next() {
        let (whole, after) = rest.split_at(digits(rest));
        let taken = if let Some(exponent) = rest.strip_prefix('^') {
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

/// The sum of printed coefficients times powers of a variable from `first` on, with an O() term
/// after them unless the sum is `exact`.
pub fn sum(
    coefficients: impl IntoIterator<Item = String>,
    variable: &str,
    first: i64,
    exact: bool,
) -> String {
    let mut end = first;
    let terms = coefficients
        .into_iter()
        .zip(first..)
        .inspect(|(_, n)| end = n + 1)
        .filter(|(c, _)| c != "0");
    let text = seriatim::text::format_terms(terms, variable);
    let rest = if end == 1 { format!("O({variable})") } else { format!("O({variable}^{end})") };
    match (exact, text.as_str()) {
        (true, _) => text,
        (false, "0") => rest,
        _ => text + " + " + &rest,
    }
}
