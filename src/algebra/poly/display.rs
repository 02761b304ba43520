//! Printing sums of terms in a form that the reader takes back.

use super::Poly;
use crate::algebra::ring::Ring;
use std::fmt;

/// `x^n`, `x`, or nothing for n = 0.
pub fn monomial(variable: &str, exponent: i128) -> String {
    match exponent {
        0 => String::new(),
        1 => variable.into(),
        _ => format!("{variable}^{exponent}"),
    }
}

/// Joins printed coefficients and monomials into a sum; `0` if there are none.
pub fn format_terms(terms: impl IntoIterator<Item = (String, String)>) -> String {
    join_terms(&mut terms.into_iter())
}

fn join_terms(terms: &mut dyn Iterator<Item = (String, String)>) -> String {
    let mut text = String::new();
    for (coefficient, monomial) in terms {
        let is_sum = coefficient.contains(' ');
        let (negative, magnitude) = match coefficient.strip_prefix('-') {
            Some(magnitude) if !is_sum || monomial.is_empty() => (true, magnitude),
            _ => (false, coefficient.as_str()),
        };
        text += match (text.is_empty(), negative) {
            (true, true) => "-",
            (true, false) => "",
            (false, true) => " - ",
            (false, false) => " + ",
        };
        let pieces: &[&str] = match (magnitude, monomial.as_str()) {
            (_, "") => &[magnitude],
            ("1", _) => &[&monomial],
            _ if is_sum => &["(", magnitude, ")*", &monomial],
            _ => &[magnitude, "*", &monomial],
        };
        text.extend(pieces.iter().copied());
    }
    if text.is_empty() { "0".into() } else { text }
}

/// Joins printed factors with their multiplicities into a product; `1` if there are none.
pub fn format_product(factors: impl IntoIterator<Item = (String, usize)>) -> String {
    let power = |(factor, multiplicity): (String, usize)| {
        let is_compound =
            factor.contains(' ') || multiplicity > 1 && factor.contains(['-', '*', '/', '^']);
        monomial(&if is_compound { format!("({factor})") } else { factor }, multiplicity as i128)
    };
    let powers: Vec<_> =
        factors.into_iter().filter(|(factor, _)| factor != "1").map(power).collect();
    if powers.is_empty() { "1".into() } else { powers.join(" * ") }
}

impl<R: Ring> Poly<R> {
    /// The polynomial as text in the given variable, lowest term first.
    pub fn format(&self, variable: &str) -> String {
        let terms = self.coefficients.iter().zip(0..).filter(|(c, _)| !self.ring.is_zero(c));
        format_terms(terms.map(|(c, n)| (self.ring.format(c), monomial(variable, n))))
    }
}

impl<R: Ring> fmt::Display for Poly<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.format("x"))
    }
}

impl<R: Ring> fmt::Debug for Poly<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A numerator over a denominator, each in brackets unless it is one number or power.
pub(crate) fn format_quotient(parts: [String; 2]) -> String {
    let is_atom = |text: &str| text.chars().all(|c| c.is_alphanumeric() || c == '^');
    let [above, below] = parts.map(|text| if is_atom(&text) { text } else { format!("({text})") });
    format!("{above}/{below}")
}
