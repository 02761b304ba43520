//! A number that a clause gives by its equation, as in `where i^2 = -1`.
//!
//! The solver seeks it among the coefficients, and over Q would not find it. There it is written with radicals, which may
//! cancel. If the ring has a constant of that name, the clause is only checked.

use super::Statement;
use super::clauses;
use super::definitions::{Definition, Form};
use super::linear_form::number;
use crate::algebra::poly::Poly;
use crate::algebra::ring::Rationals;
use crate::error::{Result, bail, brief};
use crate::text::resolve::plan::Setting;
use crate::text::syntax::function::Function;
use crate::text::syntax::tree::{Op, Operator, Tree};
use crate::text::syntax::warnings::Warnings;
use crate::text::{Expression, Limits};
use num_traits::{Signed, Zero};
use std::borrow::Cow;
use std::sync::Arc;

/// An equation that is larger than these limits is left to the solver.
const SMALL: Limits = Limits::new().with_degree(64).with_exponent(64).with_literal(200);

/// A name whose equation has no rational root.
#[derive(Clone, Debug)]
pub struct Root {
    name: String,
    polynomial: String,
    radical: Option<Arc<Tree>>,
}

/// One root of a quadratic or of w^n - c.
fn radical(f: &Poly<Rationals>) -> Option<String> {
    let n = f.deg();
    let c = -f.coefficient(0) / f.coefficient(n);
    if (1..n).all(|k| f.coefficient(k).is_zero()) {
        return Some(match n {
            2 => format!("sqrt({c})"),
            _ if n % 2 == 1 && c.is_negative() => format!("-({})^(1/{n})", -c),
            _ => format!("({c})^(1/{n})"),
        });
    }
    let middle = (n == 2).then(|| -f.coefficient(1) / (f.coefficient(2) + f.coefficient(2)))?;
    Some(format!("{middle} + sqrt({})", &middle * &middle + c))
}

impl Root {
    pub fn of(definition: &Definition, warnings: &mut Warnings) -> Option<Root> {
        let Definition { head, body, form: Form::Implicit, .. } = definition else { return None };
        let name = &head.name;
        let is_plain = |op: &Op| {
            matches!(op, Op::Number(_) | Op::Negate | Op::Binary(_))
                || matches!(op, Op::Name(own) if own == name)
        };
        body.nodes().iter().all(|node| is_plain(&node.op)).then_some(())?;
        let alone = Expression::of(Statement::of(Tree::clone(body), Warnings::default()), &SMALL);
        let f = alone.to_polynomial(&Rationals).ok().filter(|f| f.deg() > 1)?;
        let degrees: Vec<usize> = f.factor().ok()?.factors().iter().map(|(g, _)| g.deg()).collect();
        if degrees.contains(&1) {
            if degrees.iter().any(|&degree| degree > 1) {
                warnings.add(format!("{name} is sought among the coefficients, so over Q it is a rational root of its equation"));
            }
            return None;
        }
        let text = radical(&f);
        // The two roots of -1 are named by this very equation.
        if let Some(text) = text.as_ref().filter(|text| *text != "sqrt(-1)") {
            warnings.add(format!(
                "of the roots of its equation, over Q {name} is read as {}",
                brief(text)
            ));
        }
        let radical = text.and_then(|text| clauses::expression(&text, &[], &Limits::new()).ok());
        let at = body.nodes()[0].position;
        let placed = |tree: Tree| {
            let mut placed = Tree::default();
            tree.nodes().iter().for_each(|node| placed.push(node.op.clone(), at));
            Arc::new(placed)
        };
        Some(Root {
            name: name.clone(),
            polynomial: brief(f.format(name)),
            radical: radical.map(placed),
        })
    }
}

impl Statement {
    pub fn is_root(&self, name: &str) -> bool {
        self.roots.iter().any(|root| root.name == name)
    }

    /// The statement in which each root has the meaning that suits the ring.
    pub fn with_roots(&self, setting: &Setting<'_>) -> Result<Cow<'_, Statement>> {
        let mut statement = Cow::Borrowed(self);
        for Root { name, polynomial, radical } in
            self.roots.iter().filter(|root| self.uses(&root.name))
        {
            let place = statement
                .definition(name)
                .filter(|&place| statement.definitions[place].initial.is_none());
            let Some(place) = place else { continue };
            if (setting.is_constant)(name) {
                let Statement { tree, definitions, .. } = statement.to_mut();
                let zero = number(0)
                    .joined(Op::Call(Function::Agreement, 2), &definitions.remove(place).body);
                *tree = Arc::new(tree.joined(Op::Binary(Operator::Add), &zero));
            } else if (setting.has_radicals)() {
                let Some(radical) = radical else {
                    bail!(
                        Domain,
                        "{name} is a root of {polynomial}, and is neither rational nor a root of a rational number; choose the ring Q[{name}]/({polynomial})"
                    )
                };
                let definition = &mut statement.to_mut().definitions[place];
                (definition.body, definition.form) = (Arc::clone(radical), Form::Explicit);
                definition.head.parameters.clear();
            }
        }
        Ok(statement)
    }
}
