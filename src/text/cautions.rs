//! Warnings that depend on what an expression is wanted for.

use super::Expression;
use super::function::Function;
use super::resolve::Plan;
use super::tree::{Op, Operator};

/// Names that other systems keep for a constant.
const FAMOUS_NAMES: [&str; 10] =
    ["pi", "π", "Pi", "I", "oo", "inf", "Inf", "infinity", "Infinity", "NaN"];

impl Expression {
    /// The names that are left over when `is_constant` says which are the ring's.
    pub(crate) fn variables(&self, is_constant: &dyn Fn(&str) -> bool) -> Vec<&str> {
        self.free_names(is_constant).into_iter().map(|(name, _)| name).collect()
    }

    pub(crate) fn variable_caution(name: &str) -> Option<String> {
        FAMOUS_NAMES
            .contains(&name)
            .then(|| format!("{name} is read as the variable, and not as a constant"))
    }

    /// For a curve, in which `v = u^2` may well have been an equation.
    pub(crate) fn label_caution(&self) -> Option<String> {
        let label = self.label.as_ref().filter(|_| self.free_names(&|_| false).len() < 2)?;
        Some(format!("'{label} =' is skipped as a label; for the equation, write {label} - (...)"))
    }
}

impl Plan<'_> {
    /// For a series over a completion.
    pub fn root_caution(&self) -> Option<String> {
        let terms = self.stages.iter().flat_map(|stage| &stage.bodies).chain([&self.main]);
        let has_inexact_root = terms.into_iter().any(|term| {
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
        (has_inexact_root && self.expression.is_inexact()).then(|| caution.into())
    }
}
