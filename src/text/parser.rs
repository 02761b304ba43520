//! Tokens to postfix form, by Dijkstra's shunting yard. Nothing here or in evaluation recurses, so
//! deep text cannot overflow the stack.

use super::lexer::Token;
use super::limits::admit;
use super::{Limits, Position};
use crate::error::{Result, bail, error};
use num_rational::BigRational;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Atan,
    Teichmuller,
    Derivative,
    Integral,
    Revert,
    Compose,
    BigO,
    Mod,
    Factorial,
    Fraction,
    IndexedRoot,
    /// The `e` of `e^x`.
    Euler,
    Pol,
    Polrev,
    Ser,
    SeriesData,
}

impl Function {
    pub fn named(word: &str) -> Option<Function> {
        Some(match word.to_ascii_lowercase().as_str() {
            "sqrt" => Function::Sqrt,
            "exp" => Function::Exp,
            "log" | "ln" => Function::Log,
            "sin" => Function::Sin,
            "cos" => Function::Cos,
            "tan" => Function::Tan,
            "atan" | "arctan" => Function::Atan,
            "teichmuller" | "teichmüller" => Function::Teichmuller,
            "derivative" | "deriv" | "diff" => Function::Derivative,
            "integral" | "integrate" | "intformal" => Function::Integral,
            "revert" | "reversion" | "serreverse" => Function::Revert,
            "compose" => Function::Compose,
            "order" | "bigo" => Function::BigO,
            "o" if word == "O" => Function::BigO,
            "mod" => Function::Mod,
            "factorial" => Function::Factorial,
            "rational" => Function::Fraction,
            "pol" => Function::Pol,
            "polrev" => Function::Polrev,
            "ser" => Function::Ser,
            "seriesdata" => Function::SeriesData,
            _ => return None,
        })
    }
}

#[derive(Clone, Debug)]
pub enum Op {
    Number(BigRational),
    Name(String),
    Negate,
    /// One of `+ - * / ^`.
    Binary(char),
    Call(Function, usize),
    /// This many coefficients from x^offset on, with an O() term after them if `truncated`.
    Table {
        count: usize,
        offset: i64,
        truncated: bool,
    },
}

pub type Program = Vec<(Op, Position)>;

enum Pending {
    /// An operator with its precedence.
    Operator(Op, u8),
    Bracket {
        opening: char,
        function: Option<Function>,
        commas: usize,
    },
}

const EQUATION: u8 = 0;
const SUM: u8 = 1;
const PRODUCT: u8 = 2;
const SIGN: u8 = 3;
const POWER: u8 = 4;
const APPLICATION: u8 = 5;

struct Parser<'a> {
    tokens: std::iter::Peekable<std::vec::IntoIter<(Token, Position)>>,
    pending: Vec<(Pending, Position)>,
    program: Program,
    /// Whether an operand has just ended.
    complete: bool,
    equation: bool,
    warnings: &'a mut Vec<String>,
}

pub fn parse(
    tokens: Vec<(Token, Position)>,
    limits: &Limits,
    warnings: &mut Vec<String>,
) -> Result<Program> {
    if tokens.len() == 1 {
        return Err(error!(Syntax, "the expression is empty").at(tokens[0].1));
    }
    let tokens = tokens.into_iter().peekable();
    let mut parser = Parser {
        tokens,
        pending: Vec::new(),
        program: Vec::new(),
        complete: false,
        equation: false,
        warnings,
    };
    while let Some((token, position)) = parser.tokens.next() {
        let step = if parser.complete {
            parser.after_operand(token, position)
        } else {
            parser.operand(token, position)
        };
        step.map_err(|error| error.at(position))?;
        // Each bracket may hold a few operators that wait with it.
        if parser.pending.len() as u64 > limits.nesting {
            let is_level = |pending: &Pending| !matches!(pending, Pending::Operator(_, ..=PRODUCT));
            if matches!(parser.pending.last(), Some((pending, _)) if is_level(pending)) {
                let depth = parser.pending.iter().filter(|(pending, _)| is_level(pending)).count();
                admit("nesting", "this depth", depth as f64, limits.nesting)
                    .map_err(|error| error.at(position))?;
            }
        }
    }
    Ok(parser.program)
}

impl Parser<'_> {
    fn opening(&mut self) -> Option<(char, Position)> {
        match self.tokens.next_if(|(token, _)| matches!(token, Token::Symbol('(' | '[' | '{')))? {
            (Token::Symbol(opening), position) => Some((opening, position)),
            _ => None,
        }
    }

    fn operand(&mut self, token: Token, position: Position) -> Result<()> {
        let waiting = match token {
            Token::Number(value) => {
                self.finish(Op::Number(value), position);
                return Ok(());
            }
            Token::Word(name) => {
                self.finish(Op::Name(name), position);
                return Ok(());
            }
            Token::Symbol('+') => return Ok(()),
            Token::Symbol('-') => Pending::Operator(Op::Negate, SIGN),
            Token::Symbol(opening @ ('(' | '[' | '{')) => {
                Pending::Bracket { opening, function: None, commas: 0 }
            }
            Token::Function(Function::Euler) => {
                self.tokens.next();
                Pending::Operator(Op::Call(Function::Exp, 1), POWER)
            }
            Token::Function(function) => match self.opening() {
                Some((opening, _)) => {
                    Pending::Bracket { opening, function: Some(function), commas: 0 }
                }
                // Without brackets only a lone name or number is safe to take as the argument.
                None => {
                    let argument = self
                        .tokens
                        .next_if(|(token, _)| matches!(token, Token::Word(_) | Token::Number(_)));
                    let ended = matches!(
                        self.tokens.peek(),
                        Some((
                            Token::Symbol('+' | '-' | '*' | ')' | '}' | ']' | ',')
                                | Token::End
                                | Token::Function(_),
                            _
                        ))
                    );
                    let Some((argument, _)) = argument.filter(|_| ended) else {
                        bail!(Syntax, "this function needs its argument in brackets")
                    };
                    self.pending
                        .push((Pending::Operator(Op::Call(function, 1), APPLICATION), position));
                    return self.operand(argument, position);
                }
            },
            Token::End => bail!(Syntax, "the expression ends where a term is expected"),
            Token::Symbol(c) => bail!(Syntax, "a term is expected before '{c}'"),
        };
        self.pending.push((waiting, position));
        Ok(())
    }

    fn finish(&mut self, op: Op, position: Position) {
        self.program.push((op, position));
        self.complete = true;
    }

    /// Emits the waiting operators that bind at least this tightly; `true` if one was a division.
    fn reduce(&mut self, least: u8) -> bool {
        let mut divided = false;
        let binds = |(pending, _): &mut (Pending, Position)| matches!(pending, Pending::Operator(_, precedence) if *precedence >= least);
        while let Some((Pending::Operator(op, _), position)) = self.pending.pop_if(binds) {
            divided |= matches!(op, Op::Binary('/'));
            self.program.push((op, position));
        }
        divided
    }

    fn infix(&mut self, symbol: char, precedence: u8, position: Position) -> bool {
        let divided = self.reduce(if symbol == '^' { POWER + 1 } else { precedence });
        self.pending.push((Pending::Operator(Op::Binary(symbol), precedence), position));
        self.complete = false;
        divided
    }

    fn after_operand(&mut self, token: Token, position: Position) -> Result<()> {
        match token {
            Token::Symbol(c @ ('+' | '-')) => drop(self.infix(c, SUM, position)),
            Token::Symbol(c @ ('*' | '/')) => drop(self.infix(c, PRODUCT, position)),
            Token::Symbol('^') => drop(self.infix('^', POWER, position)),
            Token::Symbol('!') if matches!(self.tokens.peek(), Some((Token::Symbol('!'), _))) => {
                bail!(Syntax, "double factorials are not read")
            }
            Token::Symbol('!') => self.program.push((Op::Call(Function::Factorial, 1), position)),
            Token::Symbol('=')
                if !self.equation
                    && self
                        .pending
                        .iter()
                        .all(|(pending, _)| matches!(pending, Pending::Operator(..))) =>
            {
                self.equation = true;
                self.infix('-', EQUATION, position);
            }
            // A defined series before a bracket is applied to it.
            Token::Symbol('@') => {
                self.opening();
                self.pending.push((
                    Pending::Bracket { opening: '(', function: Some(Function::Compose), commas: 1 },
                    position,
                ));
                self.complete = false;
            }
            Token::Symbol(',') => {
                self.reduce(EQUATION);
                match self.pending.last_mut() {
                    Some((
                        Pending::Bracket { opening: '[' | '{', commas, .. }
                        | Pending::Bracket { function: Some(_), commas, .. },
                        _,
                    )) => *commas += 1,
                    _ => bail!(
                        Syntax,
                        "a comma belongs in a list such as [6, 1]; numbers take no separators, and a decimal takes a point"
                    ),
                }
                self.complete = false;
            }
            Token::Symbol(closing @ (')' | ']' | '}')) => return self.close(closing),
            Token::End => {
                self.reduce(EQUATION);
                if let Some((_, position)) = self.pending.pop() {
                    return Err(error!(Syntax, "this bracket is never closed").at(position));
                }
            }
            Token::Number(_) if matches!(self.program.last(), Some((Op::Number(_), _))) => {
                bail!(Syntax, "an operator is missing between two numbers")
            }
            Token::Symbol(c @ ('=' | ':' | '%')) => bail!(Syntax, "'{c}' has no meaning here"),
            _ => {
                if self.infix('*', PRODUCT, position) && self.warnings.len() < 8 {
                    let warning =
                        error!(Syntax, "a/b c is read as (a/b)*c; for a/(b*c), write the brackets")
                            .at(position);
                    self.warnings.push(warning.to_string());
                }
                return self.operand(token, position);
            }
        }
        Ok(())
    }

    fn close(&mut self, closing: char) -> Result<()> {
        self.reduce(EQUATION);
        let Some((Pending::Bracket { opening, function, commas }, position)) = self.pending.pop()
        else {
            bail!(Syntax, "'{closing}' closes no bracket");
        };
        if !["()", "[]", "{}"].contains(&format!("{opening}{closing}").as_str()) {
            bail!(Syntax, "'{closing}' does not match '{opening}'");
        }
        match function {
            // LaTeX gives the second argument in a group of its own.
            Some(Function::Fraction | Function::IndexedRoot) if commas == 0 => {
                let Some((opening, _)) = self.opening() else {
                    bail!(Syntax, "a second argument in braces is expected")
                };
                self.pending.push((Pending::Bracket { opening, function, commas: 1 }, position));
                self.complete = false;
            }
            Some(function) => self.program.push((Op::Call(function, commas + 1), position)),
            None if commas > 0 || opening == '[' => self
                .program
                .push((Op::Table { count: commas + 1, offset: 0, truncated: false }, position)),
            None => {}
        }
        Ok(())
    }
}
