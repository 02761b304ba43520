//! Characters to tokens. Every spelling of one operator becomes the same token.

use super::function::{Fold, Function};
use super::warnings::Warnings;
use crate::algebra::ring::rationals::fraction;
use crate::error::{Result, bail, error};
use crate::kernel;
use crate::text::{Limits, Position};
use num_rational::BigRational;

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Number(BigRational),
    Word(String),
    Function(Function),
    /// One of `+ - * / ^ ! , = ≠ % ' | < > ≤ ≥ _ ; …`, a bracket, [`MOD`], `:` for `:=`, `@` for `@@`, or `‥` for `..`.
    Symbol(char),
    /// A word for a sum or product, and whether it is one over divisors.
    Fold(Fold, bool),
    /// An index, by its number.
    Bound(u32),
    /// Stands between a defined name and the bracket of its argument.
    Application,
    End,
}

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";
/// The word `mod` between two operands. Unlike `%`, it may also state a congruence.
pub const MOD: char = '﹪';
pub const ELLIPSIS: &str =
    "dots leave the series undefined; end it with an O() term, such as O(x^5)";

fn digit_in(digits: &str, c: char) -> Option<u8> {
    digits.chars().position(|digit| digit == c).map(|value| b'0' + value as u8)
}

/// The token of one character; `None` if it is skipped.
fn symbol(c: char) -> Result<Option<Token>> {
    Ok(Some(match c {
        _ if "+-*/^!,=%()[]{}'|<>≤≥≠".contains(c) => Token::Symbol(c),
        '≡' => Token::Symbol('='),
        '∈' => Token::Word("in".into()),
        '′' | '’' => Token::Symbol('\''),
        '∞' => Token::Word("oo".into()),
        '∑' => Token::Word("sum".into()),
        '∏' => Token::Word("prod".into()),
        '∫' => Token::Word("integral".into()),
        _ if "−–—‒‐‑﹣－".contains(c) => Token::Symbol('-'),
        _ if "·×⋅∗∙•".contains(c) => Token::Symbol('*'),
        '＋' => Token::Symbol('+'),
        '÷' | '⁄' | '∕' => Token::Symbol('/'),
        '√' => Token::Function(Function::Sqrt),
        '\u{feff}' | '\u{200b}'..='\u{200d}' | '\u{2060}'..='\u{2062}' => return Ok(None),
        _ if c.is_whitespace() || "$~&".contains(c) => return Ok(None),
        _ => bail!(Syntax, "the character {c:?} has no meaning here"),
    }))
}

struct Lexer<'a> {
    rest: &'a str,
    position: Position,
    limits: &'a Limits,
    tokens: Vec<(Token, Position)>,
    warnings: &'a mut Warnings,
}

pub fn tokens(
    text: &str,
    limits: &Limits,
    warnings: &mut Warnings,
) -> Result<Vec<(Token, Position)>> {
    let mut lexer = Lexer { rest: text, position: (1, 1), limits, tokens: Vec::new(), warnings };
    while let Some(c) = lexer.peek() {
        let start = lexer.position;
        lexer.token(c, start).map_err(|error| error.at(start))?;
    }
    lexer.tokens.push((Token::End, lexer.position));
    Ok(lexer.tokens)
}

impl Lexer<'_> {
    /// The next character, after any backslash that continues a line.
    fn peek(&mut self) -> Option<char> {
        while let Some(rest) =
            self.rest.strip_prefix("\\\n").or_else(|| self.rest.strip_prefix("\\\r\n"))
        {
            (self.rest, self.position) =
                (rest.trim_start_matches([' ', '\t']), (self.position.0 + 1, 1));
            self.position.1 += rest.len() - self.rest.len();
        }
        self.rest.chars().next()
    }

    fn bump(&mut self) -> Option<char> {
        let c = self.peek()?;
        self.rest = &self.rest[c.len_utf8()..];
        self.position = if c == '\n' {
            (self.position.0 + 1, 1)
        } else {
            (self.position.0, self.position.1 + 1)
        };
        Some(c)
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().is_some() && self.rest.starts_with(text);
        if found {
            (self.rest, self.position.1) =
                (&self.rest[text.len()..], self.position.1 + text.chars().count());
        }
        found
    }

    fn take(&mut self, wanted: impl Fn(char) -> bool) -> String {
        std::iter::from_fn(|| self.peek().filter(|&c| wanted(c)).and_then(|_| self.bump()))
            .collect()
    }

    fn push(&mut self, token: Token, position: Position) {
        self.tokens.push((token, position));
    }

    fn token(&mut self, c: char, start: Position) -> Result<()> {
        let token = match c {
            '.' if self.rest.starts_with("...") && self.is_in_range() && self.eat("...") => {
                Token::Symbol('‥')
            }
            _ if self.rest.starts_with("...") || "…⋯⋱".contains(c) => {
                self.take(|c| ".…⋯⋱".contains(c));
                Token::Symbol('…')
            }
            _ if self.eat("..") => Token::Symbol('‥'),
            _ if self.eat("<=") => Token::Symbol('≤'),
            _ if self.eat(">=") => Token::Symbol('≥'),
            _ if self.eat("<>") => Token::Symbol('≠'),
            _ if self.eat("&&") => Token::Symbol(','),
            _ if self.eat("@@") => Token::Symbol('@'),
            '_' if self.takes_subscript() && self.eat("_") => Token::Symbol('_'),
            '$' if self.is_repetition() && self.eat("$") => Token::Symbol(','),
            '~' if self.rest.starts_with("~ ")
                && self
                    .rest
                    .trim_start_matches(['~', ' '])
                    .starts_with(|c: char| c.is_alphanumeric() || c == '(') =>
            {
                bail!(Syntax, "'~' has no meaning here; an asymptotic formula is no series")
            }
            '.' if self.touches_word() => bail!(Syntax, "a '.' has no meaning after a name"),
            #[cfg(feature = "bindings")]
            super::numerals::MARK => {
                self.bump();
                Token::Number(super::numerals::numbered(&self.take(|c| c.is_ascii_digit()))?.into())
            }
            '0'..='9' | '.' => Token::Number(self.number()?),
            _ if SUPERSCRIPTS.contains(c) || "⁻⁺".contains(c) => {
                return self.superscript(start);
            }
            '$' if self.rest.starts_with("$.") => {
                self.eat("$.");
                Token::Word(format!("$.{}", self.take(|c| c.is_ascii_digit())))
            }
            _ if self.eat("𝒪") => Token::Function(Function::BigO),
            _ if c.is_alphabetic() || c == '_' => self.word()?,
            _ if self.eat("**") => Token::Symbol('^'),
            _ if self.eat(":=") => Token::Symbol(':'),
            _ if self.eat("==") => Token::Symbol('='),
            _ if self.eat("\\") => return self.command(start),
            '#' => {
                self.take(|c| c != '\n');
                return Ok(());
            }
            ';' | ':' => {
                self.take(|c| c.is_whitespace() || ";:$".contains(c));
                if self.peek().is_none_or(|c| c == '#') {
                    return Ok(());
                }
                if let (':', Some((Token::Word(word), _))) = (c, self.tokens.last())
                    && word.len() > 1
                {
                    bail!(Syntax, "the label '{word}:' is not known; give the formula alone");
                }
                if c == ':' {
                    bail!(Syntax, "a ':' may only end the expression");
                }
                Token::Symbol(';')
            }
            _ => {
                self.bump();
                let Some(token) = symbol(c)? else { return Ok(()) };
                token
            }
        };
        self.push(token, start);
        Ok(())
    }

    fn number(&mut self) -> Result<BigRational> {
        let mut digits = self.take(|c| c.is_ascii_digit());
        let (whole, point) = (digits.len(), !self.rest.starts_with("..") && self.eat("."));
        if point {
            digits += &self.take(|c| c.is_ascii_digit());
        }
        if digits.is_empty() || self.rest.starts_with('.') && !self.rest.starts_with("..") {
            bail!(Syntax, "this is not a number");
        }
        let mut exponent = whole as f64 - digits.len() as f64;
        // PARI prints a space before the E of a decimal.
        let marks: &[&str] = if point { &["e", "E", " E", " e", "*^"] } else { &["e", "E", "*^"] };
        let scientific =
            marks.iter().flat_map(|mark| ["", "+", "-"].map(|sign| format!("{mark}{sign}")));
        let follows = |mark: &String| {
            self.rest
                .strip_prefix(mark)
                .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        };
        if let Some(mark) = self
            .rest
            .starts_with(['e', 'E', ' ', '*'])
            .then(|| scientific.into_iter().find(follows))
            .flatten()
        {
            if mark.starts_with('*') {
                let warning = "a*^b is read as a times 10^b, as Mathematica prints it; for a power, write a^b";
                self.warnings.at(self.position, warning);
            }
            self.eat(&mark);
            let size: f64 = self.take(|c| c.is_ascii_digit()).parse().unwrap_or(f64::INFINITY);
            exponent += if mark.ends_with('-') { -size } else { size };
        }
        self.limits
            .admit_bits((digits.len() as f64 + exponent.abs()) * std::f64::consts::LOG2_10)?;
        let (mantissa, scale) = (
            kernel::from_decimal(digits.as_bytes()),
            kernel::pow(&10.into(), exponent.abs() as u64),
        );
        Ok(if exponent < 0.0 {
            fraction(mantissa, &scale)
        } else {
            kernel::mul(&mantissa, &scale).into()
        })
    }

    fn superscript(&mut self, start: Position) -> Result<()> {
        let negative = !self.eat("⁺") && self.eat("⁻");
        let digits: Vec<u8> = self
            .take(|c| SUPERSCRIPTS.contains(c))
            .chars()
            .filter_map(|c| digit_in(SUPERSCRIPTS, c))
            .collect();
        if digits.is_empty() {
            bail!(Syntax, "a raised sign needs raised digits after it");
        }
        let value = BigRational::from(kernel::from_decimal(&digits));
        self.push(Token::Symbol('^'), start);
        self.push(Token::Number(if negative { -value } else { value }), start);
        Ok(())
    }

    /// Whether a subscript here is a range or a length, and no part of a name.
    fn takes_subscript(&self) -> bool {
        match self.tokens.last() {
            Some((Token::Word(word), _)) => takes_range(word),
            last => matches!(last, Some((Token::Symbol(')' | ']' | '}'), _))),
        }
    }

    fn touches_word(&self) -> bool {
        let (line, column) = self.position;
        matches!(self.tokens.last(), Some((Token::Word(word), at)) if *at == (line, column.saturating_sub(word.chars().count())))
    }

    /// Whether the `$` here is Maple's, as in `diff(f, x$2)`.
    fn is_repetition(&self) -> bool {
        matches!(&self.tokens[..], [.., (Token::Symbol(',' | '['), _), (Token::Word(_), _)])
            && self.rest[1..].trim_start().starts_with(|c: char| c.is_alphanumeric() || c == '(')
    }

    /// Whether the last tokens are like the `k = 1` of a range.
    fn is_in_range(&self) -> bool {
        matches!(
            &self.tokens[..],
            [
                ..,
                (Token::Symbol('{' | '(' | ','), _),
                (Token::Word(_), _),
                (Token::Symbol('='), _),
                (Token::Number(_), _)
            ]
        )
    }

    fn word(&mut self) -> Result<Token> {
        let stem = self.rest.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or("");
        if takes_range(stem)
            && ["_{", "_(", "_ "].iter().any(|mark| self.rest[stem.len()..].starts_with(mark))
        {
            return Ok(Token::Word(self.take(|c| c != '_')));
        }
        let mut word = self.take(|c| {
            c.is_alphabetic() || c.is_ascii_digit() || c == '_' || SUBSCRIPTS.contains(c)
        });
        if word.ends_with('_') && self.eat("{") {
            word += &self.take(char::is_alphanumeric);
            if !self.eat("}") {
                bail!(Syntax, "the subscript of a name must be one number or name");
            }
        }
        Ok(Token::Word(word))
    }

    /// What follows a backslash in LaTeX.
    fn command(&mut self, start: Position) -> Result<()> {
        let name = self.take(|c| c.is_ascii_alphabetic());
        let token = match name.as_str() {
            "" => match self.bump() {
                Some(brace @ ('{' | '}')) => Token::Symbol(brace),
                Some(',' | ';' | ':' | '!' | ' ' | '\\' | '(' | ')' | '[' | ']') => return Ok(()),
                _ => bail!(Syntax, "a backslash must start a LaTeX command or end a line"),
            },
            "left" | "right" | "big" | "Big" | "bigl" | "bigr" | "Bigl" | "Bigr" | "bigg"
            | "Bigg" | "quad" | "qquad" | "displaystyle" | "limits" => return Ok(()),
            "cdot" | "times" | "ast" => Token::Symbol('*'),
            "div" => Token::Symbol('/'),
            "le" | "leq" | "leqslant" => Token::Symbol('≤'),
            "ge" | "geq" | "geqslant" => Token::Symbol('≥'),
            "ne" | "neq" => Token::Symbol('≠'),
            "equiv" => Token::Symbol('='),
            "mid" => Token::Symbol('|'),
            "prime" => Token::Symbol('\''),
            "infty" => Token::Word("oo".into()),
            "int" => Token::Word("integral".into()),
            "sum" | "prod" | "in" | "pi" => Token::Word(name),
            // In Latin letters it would be a product.
            "xi" if !self.rest.starts_with('_') => Token::Word("ξ".into()),
            "bmod" | "pmod" | "mod" => Token::Symbol(MOD),
            "lfloor" | "lceil" => {
                self.push(Token::Word(name[1..].into()), start);
                Token::Symbol('(')
            }
            "rfloor" | "rceil" => Token::Symbol(')'),
            "binom" | "dbinom" | "tbinom" => Token::Word("binom".into()),
            "dots" | "ldots" | "cdots" | "dotsb" | "ddots" => Token::Symbol('…'),
            "frac" | "cfrac" | "dfrac" | "tfrac" => return self.fraction(start),
            "sqrt" if self.rest.starts_with('[') => Token::Function(Function::IndexedRoot),
            "mathbb" | "mathcal" | "mathrm" | "mathit" | "mathop" | "operatorname" | "text" => {
                self.take(|c| c == ' ');
                let braced = self.eat("{");
                self.take(|c| c == ' ');
                let word = self.word()?;
                self.take(|c| braced && c == ' ');
                if braced && !self.eat("}") || word == Token::Word(String::new()) {
                    bail!(Syntax, "\\{name} must hold one name");
                }
                word
            }
            _ if Function::named(&name).or_else(|| Function::called(&name)).is_some()
                && !self.rest.starts_with('_')
                || is_greek(&name) =>
            {
                // A subscript belongs to the name, as in \theta_3.
                match self.rest.starts_with('_').then(|| self.word()).transpose()? {
                    Some(Token::Word(subscript)) => Token::Word(name + &subscript),
                    _ => Token::Word(name),
                }
            }
            _ => return Err(error!(Syntax, "the LaTeX command \\{name} is not known")),
        };
        self.push(token, start);
        Ok(())
    }

    /// `\frac`, whose arguments may be single digits without braces.
    fn fraction(&mut self, start: Position) -> Result<()> {
        self.push(Token::Function(Function::Fraction), start);
        for _ in 0..2 {
            self.take(|c| c == ' ');
            let Some(digit) = self.peek().and_then(|c| c.to_digit(10)) else { break };
            self.bump();
            let group = [
                Token::Symbol('{'),
                Token::Number(BigRational::from_integer(digit.into())),
                Token::Symbol('}'),
            ];
            self.tokens.extend(group.map(|token| (token, start)));
        }
        Ok(())
    }
}

pub const GREEK: &str = "alpha beta gamma delta epsilon varepsilon zeta eta theta kappa lambda mu nu xi \
    rho sigma tau phi varphi chi psi omega";

pub fn is_greek(word: &str) -> bool {
    GREEK.split(' ').any(|letter| letter.eq_ignore_ascii_case(word))
}

/// What a word for a sum or product means; see [`Token::Fold`].
pub fn fold(word: &str) -> Option<(Fold, bool)> {
    Some(match word.to_lowercase().as_str() {
        "sum" | "add" | "suminf" | "summation" => (Fold::Sum, false),
        "product" | "prod" | "mul" | "prodinf" => (Fold::Product, false),
        "sumdiv" => (Fold::Sum, true),
        _ => return None,
    })
}

pub fn takes_range(word: &str) -> bool {
    fold(word).is_some() || Function::named(word) == Some(Function::Integral)
}
