//! Tokens to a tree, by Dijkstra's shunting yard.

use super::arithmetic::Arithmetic;
use super::brackets::starts_operand;
use super::function::Function;
use super::lexer::{ELLIPSIS, MOD, Token};
use super::tree::{Op, Operator, Tree};
use super::warnings::Warnings;
use crate::engine::padic::Analytic;
use crate::error::{Result, bail, error};
use crate::text::limits::admit;
use crate::text::{Limits, Position};
use num_traits::One;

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
    tree: Tree,
    /// Whether an operand has just ended.
    complete: bool,
    equation: bool,
    warnings: &'a mut Warnings,
}

pub fn parse(
    tokens: Vec<(Token, Position)>,
    limits: &Limits,
    warnings: &mut Warnings,
) -> Result<Tree> {
    if tokens.len() == 1 {
        return Err(error!(Syntax, "the expression is empty").at(tokens[0].1));
    }
    let tokens = tokens.into_iter().peekable();
    let mut parser = Parser {
        tokens,
        pending: Vec::new(),
        tree: Tree::default(),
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
    Ok(parser.tree)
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
            Token::Bound(index) => {
                self.finish(Op::Bound(index), position);
                return Ok(());
            }
            Token::Symbol('+') => return Ok(()),
            Token::Symbol('-') => Pending::Operator(Op::Negate, SIGN),
            Token::Symbol(opening @ ('(' | '[' | '{')) => {
                Pending::Bracket { opening, function: None, commas: 0 }
            }
            Token::Function(Function::Euler) => {
                self.tokens.next();
                Pending::Operator(Op::Call(Function::Analytic(Analytic::Exp), 1), POWER)
            }
            Token::Function(function) => match self.opening() {
                Some((opening, _)) => {
                    Pending::Bracket { opening, function: Some(function), commas: 0 }
                }
                None => return self.without_brackets(function, position),
            },
            Token::End | Token::Application | Token::Fold(..) => {
                bail!(Syntax, "the expression ends where a term is expected")
            }
            Token::Symbol('…' | '‥') => return self.open_list(),
            Token::Symbol(MOD) => {
                bail!(Syntax, "a term is expected before mod; --ring Z/m reduces a whole series")
            }
            Token::Symbol(c) => bail!(Syntax, "a term is expected before '{c}'"),
        };
        self.pending.push((waiting, position));
        Ok(())
    }

    /// Ends a list at its dots, which stand for unknown terms.
    fn open_list(&mut self) -> Result<()> {
        let ended = self.complete;
        if ended {
            self.reduce(EQUATION);
        }
        match (self.pending.pop(), self.tokens.next()) {
            (
                Some((
                    Pending::Bracket { opening, function: None, commas: commas @ 1.. },
                    position,
                )),
                Some((Token::Symbol(closing), _)),
            ) if matches!((opening, closing), ('[', ']') | ('{', '}')) => {
                let count = commas + usize::from(ended);
                self.finish(Op::Table { count, offset: 0, truncated: true }, position);
                Ok(())
            }
            _ => bail!(Syntax, "{ELLIPSIS}"),
        }
    }

    /// Without brackets only a lone name or number is safe to take as the argument.
    fn without_brackets(&mut self, function: Function, position: Position) -> Result<()> {
        let argument = self.tokens.next_if(|(token, _)| {
            matches!(token, Token::Word(_) | Token::Number(_) | Token::Bound(_))
        });
        let ended = self.tokens.peek().is_some_and(|(next, _)| match next {
            Token::Symbol(c) => "+-*)}],".contains(*c),
            next => matches!(next, Token::End | Token::Function(_) | Token::Application),
        });
        let Some((argument, _)) = argument.filter(|_| ended) else {
            bail!(Syntax, "this function needs its argument in brackets")
        };
        self.pending.push((Pending::Operator(Op::Call(function, 1), APPLICATION), position));
        self.operand(argument, position)
    }

    fn finish(&mut self, op: Op, position: Position) {
        self.tree.push(op, position);
        self.complete = true;
    }

    /// Emits the waiting operators that bind at least this tightly; `true` if one was a division.
    fn reduce(&mut self, least: u8) -> bool {
        let mut divided = false;
        let binds = |(pending, _): &mut (Pending, Position)| matches!(pending, Pending::Operator(_, precedence) if *precedence >= least);
        while let Some((Pending::Operator(op, _), position)) = self.pending.pop_if(binds) {
            divided |= matches!(op, Op::Binary(Operator::Divide));
            self.tree.push(op, position);
        }
        divided
    }

    fn infix(&mut self, operator: Operator, precedence: u8, position: Position) -> bool {
        let divided = self.reduce(if operator == Operator::Power { POWER + 1 } else { precedence });
        self.pending.push((Pending::Operator(Op::Binary(operator), precedence), position));
        self.complete = false;
        divided
    }

    /// The operation of the subterm that was finished last, or so many nodes before it.
    fn recent(&self, back: usize) -> Option<&Op> {
        self.tree.nodes().iter().rev().nth(back).map(|node| &node.op)
    }

    fn after_operand(&mut self, token: Token, position: Position) -> Result<()> {
        match token {
            Token::Symbol('+') => drop(self.infix(Operator::Add, SUM, position)),
            Token::Symbol('-') => drop(self.infix(Operator::Subtract, SUM, position)),
            Token::Symbol('*') => drop(self.infix(Operator::Multiply, PRODUCT, position)),
            Token::Symbol('/') => self.division(position),
            Token::Symbol('^') => drop(self.infix(Operator::Power, POWER, position)),
            Token::Symbol('!') => {
                let is_double =
                    self.tokens.next_if(|(token, _)| *token == Token::Symbol('!')).is_some();
                let function =
                    if is_double { Arithmetic::DoubleFactorial } else { Arithmetic::Factorial };
                self.tree.push(Op::Call(Function::Arithmetic(function), 1), position);
            }
            Token::Symbol('\'') => self.tree.push(Op::Call(Function::Derivative, 1), position),
            Token::Symbol('%') => self.remainder(position),
            Token::Symbol(MOD) => {
                self.reduce(PRODUCT);
                if matches!(self.pending.last(), Some((Pending::Operator(_, SUM), _))) {
                    let warning = "a + b mod m is read as a + (b mod m); for (a + b) mod m, write the brackets";
                    self.warnings.at(position, warning);
                }
                self.remainder(position)
            }
            Token::Symbol('…') => self.open_list()?,
            Token::Symbol('=') if self.may_be_equation() => {
                self.equation = true;
                self.infix(Operator::Subtract, EQUATION, position);
            }
            Token::Application => {
                let opening = self.opening().map_or('(', |(opening, _)| opening);
                let function = Some(Function::Application);
                self.pending.push((Pending::Bracket { opening, function, commas: 1 }, position));
                self.complete = false;
            }
            Token::Symbol(',') => self.comma()?,
            Token::Symbol(closing @ (')' | ']' | '}')) => self.close(closing)?,
            Token::End => {
                self.reduce(EQUATION);
                if let Some((_, position)) = self.pending.pop() {
                    return Err(error!(Syntax, "this bracket is never closed").at(position));
                }
            }
            Token::Number(_) if matches!(self.recent(0), Some(Op::Number(_))) => {
                bail!(Syntax, "an operator is missing between two numbers")
            }
            Token::Symbol(';')
                if matches!(self.open_function(), Some(Function::Hypergeometric(_))) =>
            {
                self.comma()?
            }
            Token::Symbol(';') => bail!(Syntax, "a ';' may only end the expression"),
            Token::Symbol('@') => bail!(Syntax, "'@@' is read only in (D@@n)(y)"),
            Token::Symbol(c) if !"([{".contains(c) => bail!(Syntax, "'{c}' has no meaning here"),
            _ => {
                if self.infix(Operator::Multiply, PRODUCT, position) {
                    let warning = "a/b c is read as (a/b)*c; for a/(b*c), write the brackets";
                    self.warnings.at(position, warning);
                }
                self.operand(token, position)?;
            }
        }
        Ok(())
    }

    /// The function of the innermost bracket.
    fn open_function(&self) -> Option<Function> {
        self.pending.iter().rev().find_map(|(pending, _)| {
            if let Pending::Bracket { function, .. } = pending { Some(*function) } else { None }
        })?
    }

    /// `k mod 2`.
    fn remainder(&mut self, position: Position) {
        self.reduce(PRODUCT);
        let operator = Function::called("modulo")
            .map(|function| Pending::Operator(Op::Call(function, 2), PRODUCT));
        self.pending.extend(operator.map(|operator| (operator, position)));
        self.complete = false;
    }

    fn may_be_equation(&self) -> bool {
        let is_operator =
            |(pending, _): &(Pending, Position)| matches!(pending, Pending::Operator(..));
        !self.equation && self.pending.iter().all(is_operator)
    }

    fn division(&mut self, position: Position) {
        self.infix(Operator::Divide, PRODUCT, position);
        let is_first_power = matches!(self.recent(0), Some(Op::Binary(Operator::Power)))
            && matches!(self.recent(1), Some(Op::Number(exponent)) if exponent.is_one());
        if is_first_power {
            self.warnings.at(position, "a^1/b is read as a/b; for a root, write a^(1/b)");
        }
    }

    fn comma(&mut self) -> Result<()> {
        self.reduce(EQUATION);
        let unknown_function =
            self.pending.last().and_then(|(_, at)| self.warnings.refusal_before(*at));
        match self.pending.last_mut().map(|(pending, _)| pending) {
            Some(
                Pending::Bracket { opening: '[' | '{', commas, .. }
                | Pending::Bracket { function: Some(_), commas, .. },
            ) => *commas += 1,
            _ if let Some(fault) = unknown_function => return Err(fault.clone()),
            _ => bail!(
                Syntax,
                "a comma belongs in a list such as [6, 1]; numbers take no separators, and a decimal takes a point"
            ),
        }
        self.complete = false;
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
            Some(function) => self.tree.push(Op::Call(function, commas + 1), position),
            None if commas > 0 || opening == '[' => {
                if commas == 0 {
                    self.warn_of_square_brackets(position);
                }
                self.tree
                    .push(Op::Table { count: commas + 1, offset: 0, truncated: false }, position)
            }
            None => {}
        }
        Ok(())
    }

    /// Square brackets only group. But people also write [n/2] for a floor, and [x^n] f for a coefficient.
    fn warn_of_square_brackets(&mut self, position: Position) {
        let inside = &self.tree.nodes()[self.tree.subterm(self.tree.root())];
        let is_factor = self.tokens.peek().is_some_and(|(next, _)| starts_operand(next));
        let is_exponent = matches!(self.pending.last(), Some((Pending::Operator(_, POWER), _)));
        let is_of_indices = || {
            inside.iter().any(|node| matches!(node.op, Op::Bound(_)))
                && !inside.iter().any(|node| matches!(node.op, Op::Name(_)))
        };
        let warning = match inside[inside.len() - 1].op {
            Op::Binary(Operator::Divide) if is_exponent || is_of_indices() => {
                "[a/b] is read as (a/b); for its integer part, write floor(a/b)"
            }
            Op::Binary(Operator::Power)
                if is_factor && inside.len() == 3 && matches!(inside[0].op, Op::Name(_)) =>
            {
                "[x^n] f is read as a product, and not as a coefficient of f"
            }
            _ => return,
        };
        self.warnings.at(position, warning);
    }
}
