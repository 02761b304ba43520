//! Named definitions, and the order in which they can be solved.

use crate::text::syntax::function::Function;
use crate::text::syntax::tree::{Op, Operator, Tree};
use crate::text::syntax::warnings::Warnings;
use std::collections::BTreeSet;
use std::sync::Arc;

/// The left side of a definition: `A`, or `A(x)`.
#[derive(Clone, Debug)]
pub struct Head {
    pub name: String,
    pub parameters: Vec<String>,
}

/// What the body of a definition is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    /// The value.
    Explicit,
    /// Its derivative of this order.
    Derivative(usize),
    /// What must be zero.
    Implicit,
    /// A formula that is evaluated anew for each list of arguments.
    Formula,
    /// One that uses itself at later indices: the levels of a continued fraction.
    Rule,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub head: Head,
    /// The names that its arguments stand for. An equation has no parameters in its head, and may have these.
    pub signature: Vec<String>,
    pub body: Arc<Tree>,
    pub form: Form,
    pub initial: Option<Arc<Tree>>,
}

impl Definition {
    /// Which derivative the body is, if it is one.
    pub fn order(&self) -> Option<usize> {
        match self.form {
            Form::Explicit => Some(0),
            Form::Derivative(order) => Some(order),
            _ => None,
        }
    }

    /// What its equation says is zero.
    fn residual(&self) -> Tree {
        let Some(order) = self.order() else { return Tree::clone(&self.body) };
        let mut left = Tree::leaf(Op::Name(self.head.name.clone()));
        (0..order).for_each(|_| left.push(Op::Call(Function::Derivative, 1), (1, 1)));
        left.joined(Op::Binary(Operator::Subtract), &self.body)
    }

    /// Takes in a further equation for the same unknown.
    pub fn gain_equation(&mut self, other: &Definition) {
        self.body =
            Arc::new(self.residual().joined(Op::Call(Function::Both, 2), &other.residual()));
        (self.form, self.head.parameters) = (Form::Implicit, Vec::new());
    }

    pub fn is_equation(&self) -> bool {
        matches!(self.form, Form::Derivative(_) | Form::Implicit)
    }

    pub fn takes_arguments(&self) -> bool {
        matches!(self.form, Form::Formula | Form::Rule)
    }
}

/// Warns of each application that might have been meant as a product, as `G(G - 1)` might.
pub fn warn_of_applications(tree: &Tree, heads: &[Head], warnings: &mut Warnings) {
    let nodes = tree.nodes();
    let head_at = |index: usize| match &nodes[index].op {
        Op::Name(name) => heads.iter().find(|head| head.name == *name),
        _ => None,
    };
    let applications = || {
        (0..nodes.len())
            .filter(|&index| matches!(nodes[index].op, Op::Call(Function::Application, _)))
    };
    let applied: BTreeSet<usize> = applications().map(|index| tree.subterm(index).start).collect();
    let bare: BTreeSet<usize> = (0..nodes.len())
        .filter(|index| head_at(*index).is_some() && !applied.contains(index))
        .collect();
    for index in applications().filter(|&index| nodes[index].op.arity() == 2) {
        let subterm = tree.subterm(index);
        let Some(Head { name, parameters }) = head_at(subterm.start) else { continue };
        let is_sum = matches!(nodes[index - 1].op, Op::Binary(Operator::Add | Operator::Subtract));
        if is_sum && parameters.is_empty() || bare.range(subterm).next().is_some() {
            let warning =
                format!("{name}(...) is read as a composition; for a product, write {name}*(...)");
            warnings.at(nodes[index].position, &warning);
        }
    }
}

/// Definitions that need one another, by their numbers.
#[derive(Debug)]
pub struct Group {
    pub members: Vec<usize>,
    pub is_recursive: bool,
}

/// The groups that a tree needs, each after those it uses. Solving no more at once than must be lets a
/// divisor be searched as usual.
pub fn needed(tree: &Tree, definitions: &[Definition]) -> Vec<Group> {
    let count = definitions.len();
    let uses = |tree: &Tree| -> Vec<bool> {
        definitions.iter().map(|definition| tree.mentions(&definition.head.name)).collect()
    };
    // The tree itself has the last row.
    let trees = definitions.iter().map(|definition| &*definition.body).chain([tree]);
    let mut reaches: Vec<Vec<bool>> = trees.map(uses).collect();
    for (row, definition) in reaches.iter_mut().zip(definitions) {
        let given = definition.initial.as_deref().map_or_else(Vec::new, uses);
        row.iter_mut().zip(given).for_each(|(slot, is_used)| *slot |= is_used);
    }
    for middle in 0..count {
        let onward = reaches[middle].clone();
        for row in reaches.iter_mut().filter(|row| row[middle]) {
            row.iter_mut().zip(&onward).for_each(|(slot, &further)| *slot |= further);
        }
    }
    let together = |i: usize, j: usize| i == j || reaches[i][j] && reaches[j][i];
    let is_leader = |&i: &usize| reaches[count][i] && (0..i).all(|j| !together(i, j));
    let mut leaders: Vec<usize> = (0..count).filter(is_leader).collect();
    crate::order::sort_by_key(&mut leaders, |&i| {
        (0..count).filter(|&j| i == j || reaches[i][j]).count()
    });
    let group = |i: usize| Group {
        members: (0..count).filter(|&j| together(i, j)).collect(),
        is_recursive: reaches[i][i] || definitions[i].is_equation(),
    };
    leaders.into_iter().map(group).collect()
}
