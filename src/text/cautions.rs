//! Warnings that depend on what an expression is wanted for.

use super::Expression;
use super::resolve::plan::{Aim, Plan};
use super::syntax::function::Function;
use super::syntax::tree::{Op, Operator};

/// Names that other systems keep for a constant.
const FAMOUS_NAMES: [&str; 10] =
    ["pi", "π", "Pi", "I", "oo", "inf", "Inf", "infinity", "Infinity", "NaN"];

impl Expression {
    /// Whether it has a sum or product over a range.
    pub(crate) fn has_range(&self) -> bool {
        let mut nodes = self.trees().into_iter().flat_map(|tree| tree.nodes());
        nodes.any(|node| matches!(node.op, Op::Call(Function::Range(..), _)))
    }

    /// Whether a curve is read as a series in y, and not by total degree.
    pub(crate) fn is_series_in_y(&self) -> bool {
        !self.needs_forms()
    }

    /// The same, where a list is the first terms of a series and not a polynomial.
    pub(crate) fn as_terms(&self) -> Expression {
        let mut open = self.clone();
        open.statement.tree = self.statement.tree.with_open_table().into();
        open
    }

    /// The name that would be the variable.
    pub(crate) fn likely_variable(&self, is_constant: &dyn Fn(&str) -> bool) -> Option<&str> {
        self.names(is_constant, Aim::Series).variable
    }

    /// The names that are left over when `is_constant` says which are the ring's.
    pub(crate) fn variables(&self, is_constant: &dyn Fn(&str) -> bool) -> Vec<&str> {
        self.statement(is_constant, Aim::Series)
            .free_names(is_constant)
            .into_iter()
            .map(|(name, _)| name)
            .collect()
    }

    /// Whether a text can have a variable of this name, once that is declared.
    pub(crate) fn is_variable_name(name: &str) -> bool {
        let word = name.trim_end_matches(|c: char| "()[],".contains(c) || c.is_ascii_digit());
        word.starts_with(char::is_alphabetic)
            && word.chars().all(|c| c.is_alphanumeric() || c == '_')
            && Function::named(name).is_none()
    }

    pub(crate) fn variable_caution(name: &str) -> Option<String> {
        FAMOUS_NAMES
            .contains(&name)
            .then(|| format!("{name} is read as the variable, and not as a constant"))
    }

    /// For a parameter that may have been meant as something else.
    pub(crate) fn parameter_caution(name: &str) -> Option<String> {
        let is_word = name.len() > 1
            && name.chars().all(|c| c.is_ascii_alphabetic())
            && !super::syntax::lexer::is_greek(name);
        let remedy = match name {
            "i" => "; for a root of -1, write I or choose the ring Q(i)",
            _ if is_word && name.len() == 2 => "; for a product of letters, write '*' between them",
            _ => "",
        };
        (is_word || name == "i" || name.contains('(') || FAMOUS_NAMES.contains(&name))
            .then(|| format!("{name} is read as a parameter{remedy}"))
    }

    /// Whether it is read as a difference of two sides, where these names are the ring's.
    pub(crate) fn is_difference(&self, is_constant: &dyn Fn(&str) -> bool) -> bool {
        self.statement(is_constant, Aim::Series).is_difference
    }

    /// Whether the variable is x, or was chosen.
    pub(crate) fn has_clear_variable(&self) -> bool {
        !self.settings.declared().is_empty()
            || self.statement.variable.is_some()
            || self.statement.own_variable().is_some()
            || self.names(&|_| false, Aim::Series).variable == Some(self.usual_variable())
    }

    /// Whether it does not need this definition, which was given apart. Another expression of the same request may, so only
    /// the request can tell that it is unused.
    pub(crate) fn ignores_definition(&self, text: &str) -> bool {
        let (statement, text) =
            (self.statement(&|_| false, Aim::Series), crate::error::brief(text));
        statement.given_apart.iter().any(|(name, own)| *own == text && !statement.uses(name))
    }

    /// For a curve, in which a clause for x or y may well have been a second equation.
    pub(crate) fn substitution_caution(&self) -> Option<String> {
        let name = ["x", "y"].into_iter().find(|name| self.statement.uses(name))?;
        Some(format!("the clause for {name} is substituted, and is not read as a second equation"))
    }

    pub(crate) fn projective_variables(
        &self,
        is_constant: &dyn Fn(&str) -> bool,
    ) -> Option<[&str; 3]> {
        self.statement.projective_names(is_constant)
    }

    /// For a curve, in which `v = u^2` may well have been an equation.
    pub(crate) fn label_caution(&self) -> Option<String> {
        let label =
            self.label.as_ref().filter(|_| self.statement.free_names(&|_| false).len() < 2)?;
        Some(format!("'{label} =' is skipped as a label; for the equation, write {label} - (...)"))
    }
}

impl Plan {
    /// For an inexact series over a completion.
    pub fn root_caution(&self) -> Option<String> {
        let has_inexact_root = self.terms().any(|term| {
            let nodes = term.tree.nodes();
            let is_root = |index: usize| match nodes[index].op {
                Op::Call(function, _) => matches!(function, Function::Sqrt | Function::IndexedRoot),
                Op::Binary(Operator::Power) => {
                    matches!(nodes[index - 1].op, Op::Binary(Operator::Divide))
                }
                _ => false,
            };
            (0..nodes.len()).any(|index| term.sorts[index].is_local && is_root(index))
        });
        let caution = "a root of an inexact value is chosen by its first digit, and may differ from the exact root";
        has_inexact_root.then(|| caution.into())
    }
}
