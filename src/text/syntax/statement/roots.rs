//! A number that a clause gives by its equation, as in `where i^2 = -1`.
//!
//! The solver seeks it among the coefficients, and over Q would not find it. There it is written with radicals, which may
//! cancel. If the ring has a constant of that name, the clause is only checked.

use super::Statement;
use super::clauses;
use super::definitions::{Definition, Form};
use crate::algebra::poly::Poly;
use crate::algebra::ring::Rationals;
use crate::error::brief;
use crate::text::Limits;
use crate::text::syntax::tree::{Op, Tree};
use crate::text::syntax::warnings::Warnings;
use num_traits::{Signed, Zero};
use std::sync::Arc;

/// The polynomial over Q that a tree denotes, if it is a small one.
pub type Expand = fn(&Tree) -> Option<Poly<Rationals>>;

/// A name whose equation has no rational root.
#[derive(Clone, Debug)]
pub struct Root {
    pub name: String,
    pub polynomial: String,
    pub radical: Option<Arc<Tree>>,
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
    pub fn of(definition: &Definition, expand: Expand, warnings: &mut Warnings) -> Option<Root> {
        let Definition { head, body, form: Form::Implicit, .. } = definition else { return None };
        let name = &head.name;
        let is_plain = |op: &Op| {
            matches!(op, Op::Number(_) | Op::Negate | Op::Binary(_))
                || matches!(op, Op::Name(own) if own == name)
        };
        body.nodes().iter().all(|node| is_plain(&node.op)).then_some(())?;
        let f = expand(body).filter(|f| f.deg() > 1)?;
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
}
