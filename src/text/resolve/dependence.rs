//! Which variables and parameters each subterm may have, and which definitions are series in one variable.
//!
//! A series in several variables is one in a *hidden* variable t, with x t for x. A definition that has only one of the
//! variables, such as `C(x) = 1 + x*C(x)^2`, is solved in t itself, and composed where it is used. So all that the reader can
//! do in one variable serves in several.

use crate::text::syntax::function::Function;
use crate::text::syntax::statement::Statement;
use crate::text::syntax::statement::definitions::{Definition, Form};
use crate::text::syntax::tree::{Op, Tree};
use std::collections::BTreeSet;
use std::convert::Infallible;

/// The name of the one variable of a series. No text can have it.
pub const HIDDEN: &str = "#";

/// What a name is that has no definition.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Variable,
    Coordinate,
    Parameter,
    Other,
}

pub type Names = BTreeSet<String>;

pub struct Dependence<'a> {
    pub statement: &'a Statement,
    pub coordinates: &'a [String],
    pub kind: &'a dyn Fn(&str) -> Kind,
    /// For each definition, what it may have.
    pub names: Vec<Names>,
    /// Among several variables, whether it is solved in the hidden one.
    pub is_hidden: Vec<bool>,
}

/// Whether an operation gives a series without naming its variable, as a list does.
pub fn is_nameless(op: &Op) -> bool {
    use Function::*;
    match *op {
        Op::Table { count, offset, .. } => count as i64 + offset > 1 || offset < 0,
        Op::Call(function, _) => matches!(function, Recurrence | KubotaLeopoldt),
        _ => false,
    }
}

impl<'a> Dependence<'a> {
    pub fn new(
        statement: &'a Statement,
        coordinates: &'a [String],
        kind: &'a dyn Fn(&str) -> Kind,
    ) -> Dependence<'a> {
        let (all, count) = (&statement.definitions, statement.definitions.len());
        let (names, is_hidden) = (vec![Names::new(); count], vec![false; count]);
        let mut found = Dependence { statement, coordinates, kind, names, is_hidden };
        loop {
            let names = Vec::from_iter(all.iter().map(|own| found.of_definition(own)));
            if std::mem::replace(&mut found.names, names) == found.names {
                break;
            }
        }
        let mut is_plain = vec![!coordinates.is_empty(); count];
        while let Some(place) = (0..count).find(|&n| is_plain[n] && !found.is_plain(n, &is_plain)) {
            is_plain[place] = false;
        }
        let is_hidden = |n: usize| {
            let has_variable = found.variables(&found.names[n]).next().is_some();
            let is_differential = matches!(all[n].form, Form::Derivative(_));
            is_plain[n] && !all[n].takes_arguments() && (has_variable || is_differential)
        };
        found.is_hidden = (0..count).map(is_hidden).collect();
        found
    }

    /// How a name is listed, if it is a variable or a parameter.
    pub fn key<'n>(&self, name: &'n str) -> Option<&'n str> {
        match (self.kind)(name) {
            Kind::Variable => Some(HIDDEN),
            Kind::Coordinate | Kind::Parameter => Some(name),
            Kind::Other => None,
        }
    }

    /// Those of some names that are no parameters.
    pub fn variables<'n>(&self, names: &'n Names) -> impl Iterator<Item = &'n String> {
        names.iter().filter(|name| (self.kind)(name) != Kind::Parameter)
    }

    /// The definition that a subterm is, or is a derivative of by primes.
    pub fn subject(&self, tree: &Tree, mut index: usize) -> Option<usize> {
        while let Op::Call(Function::Derivative, 1) = tree.op(index) {
            index -= 1;
        }
        self.statement.definition(tree.name_at(index)?)
    }

    /// The names that the arguments of a definition are put for; `None` if it is composed as a series in one variable.
    pub fn signature(&self, definition: usize, count: usize) -> Option<&'a [String]> {
        let own = &self.statement.definitions[definition].signature[..];
        match own {
            [only] if count == 1 => match (self.kind)(only) {
                Kind::Parameter => Some(own),
                Kind::Coordinate if !self.is_hidden[definition] => Some(own),
                _ => None,
            },
            _ if count < 2 => None,
            _ if count == own.len() => Some(own),
            [] | [_] => Some(self.coordinates).filter(|all| all.len() == count),
            _ => None,
        }
    }

    /// The same for an application.
    pub fn replaced(&self, tree: &Tree, call: usize) -> Option<&'a [String]> {
        let subject = self.subject(tree, tree.operands(call).last()?)?;
        self.signature(subject, tree.op(call).arity() - 1)
    }

    fn of_definition(&self, definition: &Definition) -> Names {
        let trees = [&definition.body].into_iter().chain(&definition.initial);
        let mut each = trees.map(|tree| self.of_tree(tree));
        let mut names = each.next().unwrap_or_default();
        names.extend(each.flatten().filter(|name| (self.kind)(name) == Kind::Parameter));
        names
    }

    pub fn of_tree(&self, tree: &Tree) -> Names {
        let Ok::<_, Infallible>(names) =
            tree.fold(|index, operands| Ok(self.of_node(tree, index, operands.collect())));
        names
    }

    pub fn of_node(&self, tree: &Tree, index: usize, mut operands: Vec<Names>) -> Names {
        let mut own = Names::new();
        match tree.op(index) {
            Op::Name(name) | Op::Invoke(name, _) => match self.statement.definition(name) {
                Some(definition) => own.clone_from(&self.names[definition]),
                None => own.extend(self.key(name).map(String::from)),
            },
            Op::Call(Function::Application, 2..) if let Some(all) = self.replaced(tree, index) => {
                operands[0].retain(|name| !all.iter().any(|own| self.key(own) == Some(name)));
            }
            Op::Call(Function::Application | Function::Compose, 2) => {
                operands[0].retain(|name| (self.kind)(name) == Kind::Parameter);
            }
            Op::Call(Function::Resultant, _) => {
                operands
                    .iter_mut()
                    .for_each(|names| names.retain(|name| (self.kind)(name) == Kind::Parameter));
            }
            Op::Call(Function::Substitute | Function::Coefficient, 2..) => {
                for place in (1..operands.len()).step_by(2) {
                    let named = std::mem::take(&mut operands[place]);
                    operands[0].retain(|name| !named.contains(name));
                }
            }
            op => own.extend(is_nameless(op).then(|| HIDDEN.into())),
        }
        own.extend(operands.into_iter().flatten());
        own
    }

    /// Whether a definition has at most one variable, and uses only such definitions, as series in one variable.
    fn is_plain(&self, definition: usize, others: &[bool]) -> bool {
        let own @ Definition { body, signature, .. } = &self.statement.definitions[definition];
        let fits =
            match (&Vec::from_iter(self.variables(&self.names[definition]))[..], &signature[..]) {
                ([], _) => true,
                _ if own.takes_arguments() => false,
                ([_], []) => true,
                ([variable], [only]) => self.key(only) == Some(variable),
                _ => false,
            };
        let is_plain = |index: usize| match body.op(index) {
            Op::Name(name) | Op::Invoke(name, _) => {
                self.statement.definition(name).is_none_or(|other| others[other])
            }
            Op::Call(Function::Application, count) => {
                let is_parameter = |name: &String| (self.kind)(name) == Kind::Parameter;
                *count == 2
                    && !self.replaced(body, index).is_some_and(|all| all.iter().any(is_parameter))
            }
            op => !matches!(op, Op::Call(Function::Substitute | Function::Coefficient, _)),
        };
        fits && (0..=body.root()).all(is_plain)
    }
}
