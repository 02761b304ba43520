//! A text from which words are taken out. Blanks fill their place, so that columns stay.

use std::ops::Range;

/// Their final period ends no sentence.
const ABBREVIATIONS: [&str; 5] = ["g.f", "cf", "e.g", "i.e", "eq"];

pub struct Draft<'a> {
    original: &'a str,
    /// Each byte of a skipped character is a blank here.
    pub text: String,
}

/// What follows these words, in any case, at the start of the text.
pub fn after<'a>(text: &'a str, words: &str) -> Option<&'a str> {
    let (head, rest) = text.trim_start().split_at_checked(words.len())?;
    let is_whole =
        !words.ends_with(char::is_alphabetic) || !rest.starts_with(char::is_alphanumeric);
    (head.eq_ignore_ascii_case(words) && is_whole).then_some(rest)
}

/// What precedes these words, in any case, at the end of the text.
pub fn before<'a>(text: &'a str, words: &str) -> Option<&'a str> {
    let text = text.trim_end();
    let (rest, tail) = text.split_at_checked(text.len().checked_sub(words.len())?)?;
    let is_whole =
        !words.starts_with(char::is_alphabetic) || !rest.ends_with(char::is_alphanumeric);
    (tail.eq_ignore_ascii_case(words) && is_whole).then_some(rest)
}

/// The characters that lie in no bracket, with their places, up to one that closes an outer bracket.
pub fn outermost(text: &str) -> impl Iterator<Item = (usize, char)> {
    let depths = text.char_indices().scan(0, |depth, (at, c)| {
        let before = *depth;
        *depth += i64::from("([{".contains(c)) - i64::from(")]}".contains(c));
        (before >= 0).then_some((before, at, c))
    });
    depths.filter(|(depth, ..)| *depth == 0).map(|(_, at, c)| (at, c))
}

/// Whether the period at this place ends a sentence.
pub fn ends_sentence(text: &str, at: usize) -> bool {
    !text[..at].ends_with('.')
        && text[at + 1..].chars().next().is_none_or(char::is_whitespace)
        && ABBREVIATIONS.iter().all(|short| before(&text[..at], short).is_none())
}

pub fn final_period(text: &str) -> Option<usize> {
    text.match_indices('.').map(|(at, _)| at).find(|&at| ends_sentence(text, at))
}

/// The words and numbers of a text.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// A name at the end of a text, such as `phi`, `phi()` or `A(x, y)`.
pub struct Named<'a> {
    pub start: usize,
    pub name: &'a str,
    pub arguments: &'a str,
}

pub fn last_name(text: &str) -> Option<Named<'_>> {
    let text = text.trim_end();
    let (front, arguments) = match text.strip_suffix(')') {
        Some(open) => open.rsplit_once('(')?,
        None => (text, ""),
    };
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    let start = front.trim_end_matches(is_letter).len();
    let is_name = front[start..].starts_with(char::is_alphabetic)
        && arguments.chars().all(|c| is_letter(c) || ", .".contains(c));
    is_name.then(|| Named { start, name: &front[start..], arguments: arguments.trim() })
}

/// The name, if the text is only that and its arguments.
pub fn only_name(text: &str) -> Option<&str> {
    last_name(text).filter(|named| text[..named.start].trim().is_empty()).map(|named| named.name)
}

impl<'a> Draft<'a> {
    pub fn new(original: &'a str) -> Draft<'a> {
        Draft { original, text: original.into() }
    }

    pub fn skip(&mut self, range: Range<usize>) {
        let blank = |byte: u8| if byte == b'\n' { '\n' } else { ' ' };
        let blanks: String = self.text[range.clone()].bytes().map(blank).collect();
        self.text.replace_range(range, &blanks);
    }

    /// Skips the first of these phrases that stands at this place, after any blanks.
    pub fn take_at(&mut self, place: usize, phrases: &[&str]) -> bool {
        let rest = phrases.iter().find_map(|words| after(&self.text[place..], words)).map(str::len);
        rest.map(|rest| self.skip(place..self.text.len() - rest)).is_some()
    }

    pub fn take(&mut self, phrases: &[&str]) -> bool {
        self.take_at(0, phrases)
    }

    /// Where the text starts that is not yet skipped.
    pub fn start(&self) -> usize {
        self.text.len() - self.text.trim_start().len()
    }

    /// The text with one blank for each skipped character.
    pub fn finish(self) -> String {
        let kept = self.original[..self.text.len()].char_indices();
        kept.map(|(at, c)| if self.text.as_bytes()[at] == b' ' { ' ' } else { c }).collect()
    }
}
