//! Definitions with parameters that are no series: `h(i) = i*(i + 1)/2`, `f(u, v) = u^2 - v`, and the rule
//! `G(k) = 1 - x/G(k + 1)`. Each gets a second definition, in which the parameters are bound.

use super::definitions::{Definition, Form, Head};
use crate::text::syntax::function::Function;
use crate::text::syntax::tree::{Op, Operator, Tree};
use num_traits::Signed;
use std::sync::Arc;

/// The number of the first parameter. Indices have lower ones.
pub const FIRST_PARAMETER: u32 = 1 << 24;

/// The tree with numbers for the names of parameters.
pub fn bound(tree: &Tree, parameters: &[String]) -> Tree {
    tree.rewritten(&mut |_, op| match op {
        Op::Name(name)
            if let Some(place) = parameters.iter().position(|parameter| parameter == name) =>
        {
            Some(Op::Bound(FIRST_PARAMETER + place as u32))
        }
        op => Some(op.clone()),
    })
}

/// Each application of a name as it stands: the places of the name and of the call.
pub fn applications(tree: &Tree) -> impl Iterator<Item = (&str, usize, usize)> {
    (0..tree.nodes().len())
        .filter(|&call| matches!(tree.op(call), Op::Call(Function::Application, _)))
        .filter_map(|call| {
            let first = tree.operands(call).last()?;
            if let Op::Name(name) = tree.op(first) {
                Some((name.as_str(), first, call))
            } else {
                None
            }
        })
}

/// Whether a definition uses itself, and only as G(k + c) for positive c.
fn is_rule(Definition { head, body, .. }: &Definition) -> bool {
    let is_later = |&(_, first, call): &(&str, usize, usize)| {
        call == first + 4
            && matches!(body.op(first + 3), Op::Binary(Operator::Add))
            && matches!((body.op(first + 1), body.op(first + 2)),
                (Op::Name(k), Op::Number(c)) | (Op::Number(c), Op::Name(k)) if head.parameters == [k.as_str()] && c.is_integer() && c.is_positive())
    };
    let later = applications(body).filter(|(name, ..)| *name == head.name).filter(is_later).count();
    later > 0 && later == body.names().filter(|(name, _)| *name == head.name).count()
}

/// Whether a tree differentiates, integrates, substitutes or takes a coefficient in this name.
pub fn has_calculus_in(tree: &Tree, name: &str) -> bool {
    (0..=tree.root()).any(|call| match tree.op(call) {
        Op::Call(function, 2..) if function.may_name_parameter() => {
            let step = if *function == Function::Derivative { 1 } else { 2 };
            let mut named = tree.arguments(call).into_iter().skip(1).step_by(step);
            named.any(|at| tree.name_at(at) == Some(name))
        }
        _ => false,
    })
}

struct Linker<'a>(&'a [Definition]);

impl Linker<'_> {
    fn find(&self, name: &str) -> Option<&Definition> {
        self.0.iter().find(|definition| definition.head.name == name)
    }

    /// Whether a definition has a name by way of another, where no argument takes its place.
    fn has_indirectly(&self, definition: &Definition, name: &str) -> bool {
        let (mut pending, mut met) = (vec![definition], vec![definition.head.name.as_str()]);
        while let Some(Definition { body, .. }) = pending.pop() {
            for other in self.0.iter().filter(|other| body.mentions(&other.head.name)) {
                let own = other.head.name.as_str();
                let is_always_applied =
                    applications(body).filter(|(used, ..)| *used == own).count()
                        == body.names().filter(|(used, _)| *used == own).count();
                if met.contains(&own)
                    || is_always_applied && other.signature.iter().any(|bound| bound == name)
                {
                    continue;
                } else if other.body.mentions(name) {
                    return true;
                }
                met.push(own);
                pending.push(other);
            }
        }
        false
    }

    /// Whether a definition can be evaluated by putting arguments for its parameters.
    fn is_formula(&self, definition: &Definition) -> bool {
        let Definition { head, body, form, .. } = definition;
        let shares_parameter = |other: &Definition| {
            other.head.parameters.is_empty()
                && body.mentions(&other.head.name)
                && head.parameters.iter().any(|name| other.body.mentions(name))
        };
        let is_variable =
            |name: &String| has_calculus_in(body, name) || self.has_indirectly(definition, name);
        let has_variable = match &head.parameters[..] {
            [only] => only != "x" && body.mentions("x") && has_calculus_in(body, only),
            all => all.iter().any(is_variable),
        };
        *form == Form::Explicit
            && !head.parameters.is_empty()
            && !has_variable
            && !self.0.iter().any(shares_parameter)
            && (!body.mentions(&head.name) || is_rule(definition))
    }

    /// Whether the value of a subterm is a number, as far as names tell.
    fn is_number(&self, tree: &Tree, index: usize) -> bool {
        let is_numeric = |name: &str| {
            self.find(name).is_some_and(|definition| {
                definition
                    .body
                    .names()
                    .all(|(used, _)| definition.head.parameters.iter().any(|own| own == used))
            })
        };
        tree.subterm(index).all(|at| !matches!(tree.op(at), Op::Name(name) if !is_numeric(name)))
    }

    /// A series at another stays a composition, which shares the terms of that series.
    fn is_invoked(&self, tree: &Tree, name: &str, call: usize) -> bool {
        let formula = self.find(name).filter(|definition| self.is_formula(definition));
        let Some(Definition { head, body, .. }) = formula else { return false };
        if head.parameters.len() > 1 || body.mentions(name) || self.is_number(tree, call - 1) {
            return true;
        }
        let is_other_variable = |used: &str| self.find(used).is_none() && head.parameters != [used];
        let has_other_variable = body.names().any(|(used, _)| is_other_variable(used));
        let is_at_own_parameter =
            matches!(tree.op(call - 1), Op::Name(given) if head.parameters == [given.as_str()]);
        let has_range =
            body.nodes().iter().any(|node| matches!(node.op, Op::Call(Function::Range(..), _)));
        let is_series_in_x = head.parameters == ["x"] && !has_range;
        has_other_variable && !is_at_own_parameter && !is_series_in_x
    }

    fn linked(&self, tree: &Tree) -> Option<Tree> {
        let calls: Vec<_> = applications(tree)
            .filter(|&(name, _, call)| self.is_invoked(tree, name, call))
            .collect();
        let mut changes = std::collections::BTreeMap::new();
        for &(name, first, call) in &calls {
            changes.extend([
                (first, None),
                (call, Some(Op::Invoke(format!("{name}()"), tree.op(call).arity() - 1))),
            ]);
        }
        (!calls.is_empty()).then(|| {
            tree.rewritten(&mut |index, op| {
                changes.remove(&index).unwrap_or_else(|| Some(op.clone()))
            })
        })
    }
}

pub fn link(tree: &mut Arc<Tree>, definitions: &mut Vec<Definition>) {
    let written = definitions.clone();
    let linker = Linker(&written);
    for tree in definitions.iter_mut().map(|definition| &mut definition.body).chain([tree]) {
        linker.linked(tree).into_iter().for_each(|linked| *tree = Arc::new(linked));
    }
    for definition in written.iter().filter(|definition| linker.is_formula(definition)) {
        let body = bound(&definition.body, &definition.head.parameters);
        definitions.push(Definition {
            head: Head { name: format!("{}()", definition.head.name), ..definition.head.clone() },
            signature: Vec::new(),
            body: Arc::new(linker.linked(&body).unwrap_or(body)),
            form: if is_rule(definition) { Form::Rule } else { Form::Formula },
            initial: None,
        });
    }
}
