//! The tree that text is parsed to.
//!
//! Its nodes lie in a list, each after its operands, so a subterm is a range of the list. Nothing that
//! builds, walks or drops a tree recurses, and deep text cannot overflow the stack.

use super::function::Function;
use crate::text::Position;
use num_rational::BigRational;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    Number(BigRational),
    Name(String),
    /// An index or a parameter, by its number.
    Bound(u32),
    /// A definition with parameters, with the number of its arguments.
    Invoke(String, usize),
    Negate,
    Binary(Operator),
    /// A function, with the number of its arguments.
    Call(Function, usize),
    /// This many coefficients from x^offset on, with an O() term after them if `truncated`.
    Table {
        count: usize,
        offset: i64,
        truncated: bool,
    },
}

impl Op {
    pub fn arity(&self) -> usize {
        match *self {
            Op::Number(_) | Op::Name(_) | Op::Bound(_) => 0,
            Op::Negate => 1,
            Op::Binary(_) => 2,
            Op::Call(_, count) | Op::Invoke(_, count) | Op::Table { count, .. } => count,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Node {
    pub op: Op,
    pub position: Position,
    /// Where the subterm under this node begins.
    start: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Tree(Vec<Node>);

impl Tree {
    /// Adds a node over as many of the last subterms as it takes.
    pub fn push(&mut self, op: Op, position: Position) {
        let start = (0..op.arity()).fold(self.0.len(), |end, _| self.0[end - 1].start);
        self.0.push(Node { op, position, start });
    }

    /// Adds a tree of one line as a further subterm, which stands on this line.
    pub fn append(&mut self, other: Tree, line: usize) {
        other.0.into_iter().for_each(|node| self.push(node.op, (line, node.position.1)));
    }

    /// The tree of one node.
    pub fn leaf(op: Op) -> Tree {
        Tree(vec![Node { op, position: (1, 1), start: 0 }])
    }

    /// An operation on this tree and another.
    pub fn joined(&self, op: Op, other: &Tree) -> Tree {
        let mut tree = self.clone();
        other.0.iter().for_each(|node| tree.push(node.op.clone(), node.position));
        tree.push(op, other.0[0].position);
        tree
    }

    /// The tree with each operation replaced, or left out.
    pub fn rewritten(&self, rule: &mut dyn FnMut(usize, &Op) -> Option<Op>) -> Tree {
        self.expanded(&mut |index, op| Vec::from_iter(rule(index, op)))
    }

    /// The same, where an operation may become several.
    pub fn expanded(&self, rule: &mut dyn FnMut(usize, &Op) -> Vec<Op>) -> Tree {
        let mut tree = Tree::default();
        for (index, node) in self.0.iter().enumerate() {
            rule(index, &node.op).into_iter().for_each(|op| tree.push(op, node.position));
        }
        tree
    }

    /// The same, where a list that is the whole tree has an O() term after it.
    pub fn with_open_table(&self) -> Tree {
        self.rewritten(&mut |index, op| match *op {
            Op::Table { count, offset, .. } if index == self.root() => {
                Some(Op::Table { count, offset, truncated: true })
            }
            _ => Some(op.clone()),
        })
    }

    pub fn root(&self) -> usize {
        self.0.len() - 1
    }

    pub fn op(&self, index: usize) -> &Op {
        &self.0[index].op
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.names().any(|(used, _)| used == name)
    }

    pub fn nodes(&self) -> &[Node] {
        &self.0
    }

    /// The nodes of the subterm under a node, which is the last of them.
    pub fn subterm(&self, index: usize) -> Range<usize> {
        self.0[index].start..index + 1
    }

    /// The operands of a node, from the last to the first.
    pub fn operands(&self, index: usize) -> impl Iterator<Item = usize> {
        let before = |&operand: &usize| self.0[operand].start.checked_sub(1);
        std::iter::successors(index.checked_sub(1), before).take(self.0[index].op.arity())
    }

    /// The operands of a node, from the first to the last.
    pub fn arguments(&self, index: usize) -> Vec<usize> {
        let mut all = Vec::from_iter(self.operands(index));
        all.reverse();
        all
    }

    /// The name that a node is.
    pub fn name_at(&self, index: usize) -> Option<&str> {
        if let Op::Name(name) = self.op(index) { Some(name) } else { None }
    }

    /// Each use of a name, in the order of the text.
    pub fn names(&self) -> impl Iterator<Item = (&str, Position)> {
        self.0.iter().filter_map(|node| match &node.op {
            Op::Name(name) | Op::Invoke(name, _) => Some((name.as_str(), node.position)),
            _ => None,
        })
    }
}
