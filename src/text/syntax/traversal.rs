//! The one traversal of a tree: from the leaves up, each node gets a value from the values of its operands.
//!
//! Sorts, degrees, linear forms, estimates and the values themselves are all found this way. They differ only in the
//! rule for a node. The values wait on a stack in the heap, so deep text cannot overflow the thread's.

use super::tree::{Op, Operator, Tree};
use num_traits::ToPrimitive;

/// The values of the operands of a node, from the first to the last.
pub type Operands<'a, V> = std::vec::Drain<'a, V>;

/// The value of the last of some nodes. They come in postfix order, each with the number of its operands.
pub fn fold<N, V, E>(
    nodes: impl Iterator<Item = (N, usize)>,
    mut rule: impl FnMut(N, Operands<'_, V>) -> Result<V, E>,
) -> Result<V, E> {
    let mut stack = Vec::new();
    for (node, arity) in nodes {
        let first = stack.len() - arity;
        let value = rule(node, stack.drain(first..))?;
        stack.push(value);
    }
    Ok(stack.remove(stack.len() - 1))
}

impl Tree {
    /// The value of the root. The rule is called for every node, by its index and in order.
    pub fn fold<V, E>(
        &self,
        rule: impl FnMut(usize, Operands<'_, V>) -> Result<V, E>,
    ) -> Result<V, E> {
        fold(self.nodes().iter().map(|node| node.op.arity()).enumerate(), rule)
    }

    /// The value of the subterm under `root`, if it has one. The largest subterms that lack the index are not entered.
    pub fn fold_in_index<V: Clone>(
        &self,
        root: usize,
        index: u32,
        of_index: &V,
        of_fixed: &dyn Fn(usize) -> Option<V>,
        rule: &dyn Fn(&Op, Vec<V>) -> Option<V>,
    ) -> Option<V> {
        // An entry that is still a node lacks the index.
        let settled = |entry: Result<V, usize>| entry.map_or_else(of_fixed, Some);
        let nodes = self.subterm(root).map(|node| (node, self.op(node).arity()));
        let entry =
            fold(nodes, |node, operands: Operands<'_, Result<V, usize>>| match self.op(node) {
                Op::Bound(number) if *number == index => Ok(Ok(of_index.clone())),
                _ if operands.as_slice().iter().all(Result::is_err) => Ok(Err(node)),
                op => operands
                    .map(settled)
                    .collect::<Option<_>>()
                    .and_then(|all| rule(op, all))
                    .map(Ok)
                    .ok_or(()),
            });
        settled(entry.ok()?)
    }

    /// A bound for the degree in a name, if the tree is written as a polynomial in it.
    pub fn degree_in(&self, name: &str) -> Option<usize> {
        let degree = |index: usize, operands: &[usize]| match (self.op(index), operands) {
            (Op::Name(own), _) => Some(usize::from(own == name)),
            (_, all) if all.iter().all(|&degree| degree == 0) => Some(0),
            (Op::Negate, &[a]) | (Op::Binary(Operator::Divide), &[a, 0]) => Some(a),
            (Op::Binary(Operator::Add | Operator::Subtract), &[a, b]) => Some(a.max(b)),
            (Op::Binary(Operator::Multiply), &[a, b]) => a.checked_add(b),
            (Op::Binary(Operator::Power), &[a, 0]) => match self.op(index - 1) {
                Op::Number(n) if n.is_integer() => a.checked_mul(n.to_usize()?),
                _ => None,
            },
            _ => None,
        };
        self.fold(|index, operands| degree(index, operands.as_slice()).ok_or(())).ok()
    }

    /// The largest subterms under `root` that pass a test, in order.
    pub fn largest_subterms(&self, root: usize, test: &dyn Fn(usize) -> bool) -> Vec<usize> {
        let (mut parts, mut rest) = (Vec::new(), self.subterm(root));
        while let Some(node) = rest.next_back() {
            if test(node) {
                parts.push(node);
                rest.end = self.subterm(node).start;
            }
        }
        parts.reverse();
        parts
    }
}
