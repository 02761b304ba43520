//! The side of a recurrence as a linear form, in the terms of its sequence and in powers r^n.
//!
//! The variable stands for the index n. A term is a bound name, whose number is its shift plus [`UNSHIFTED`].

use crate::error::{Result, error};
use crate::text::syntax::traversal::Operands;
use crate::text::syntax::tree::{Op, Operator, Tree};

pub const LONGEST_SHIFT: i64 = 1 << 20;
pub const UNSHIFTED: i64 = 1 << 26;

pub enum Basis {
    /// The term with this shift.
    Term(i64),
    /// This ratio to the power n.
    Power(Tree),
}

/// Each element has its coefficient.
pub type Linear = Vec<(Basis, Tree)>;

pub fn number(n: i64) -> Tree {
    Tree::leaf(Op::Number(num_bigint::BigInt::from(n).into()))
}

fn copied(tree: &Tree, root: usize) -> Tree {
    let mut copy = Tree::default();
    tree.nodes()[tree.subterm(root)]
        .iter()
        .for_each(|node| copy.push(node.op.clone(), node.position));
    copy
}

/// c^(a n + b) as c^b times a power of c^a.
fn geometric(base: &Tree, exponent: &Tree) -> Option<Linear> {
    let at = |n: i64| {
        exponent.rewritten(&mut |_, op| match op {
            Op::Name(name) if name == "x" => Some(number(n).op(0).clone()),
            other => Some(other.clone()),
        })
    };
    let power = |exponent: Tree| base.joined(Op::Binary(Operator::Power), &exponent);
    let step = at(1).joined(Op::Binary(Operator::Subtract), &at(0));
    (!base.mentions("x") && exponent.degree_in("x") == Some(1))
        .then(|| vec![(Basis::Power(power(step)), power(at(0)))])
}

/// The product or quotient of a sum of powers and one power.
fn with_power(form: Linear, op: &Op, other: &Linear) -> Option<Linear> {
    let [(Basis::Power(ratio), factor)] = &other[..] else { return None };
    let combined = |(basis, c): (Basis, Tree)| match basis {
        Basis::Power(own) => {
            Some((Basis::Power(own.joined(op.clone(), ratio)), c.joined(op.clone(), factor)))
        }
        Basis::Term(_) => None,
    };
    form.into_iter().map(combined).collect()
}

fn negated(form: Linear) -> Linear {
    form.into_iter()
        .map(|(basis, c)| (basis, number(0).joined(Op::Binary(Operator::Subtract), &c)))
        .collect()
}

pub fn linear(tree: &Tree) -> Result<Linear> {
    // `None` stands for a subterm that can be a coefficient.
    let form = tree.fold(|index, mut operands: Operands<'_, Option<Linear>>| {
        let node = &tree.nodes()[index];
        let places: Vec<usize> = tree.operands(index).collect();
        let whole = |form: Option<Linear>, place: usize| {
            form.unwrap_or_else(|| vec![(Basis::Power(number(1)), copied(tree, place))])
        };
        let scaled = |form: Linear, place: usize| {
            let factor = copied(tree, place);
            form.into_iter().map(|(basis, c)| (basis, c.joined(node.op.clone(), &factor))).collect()
        };
        let refusal = || {
            error!(
                Domain,
                "a recurrence must be linear in the terms of its sequence, and their coefficients rational functions of its index"
            )
            .at(node.position)
        };
        let is_free = operands.as_slice().iter().all(Option::is_none);
        Ok(match (&node.op, operands.next_back().flatten(), operands.next_back().flatten()) {
            (&Op::Bound(id), ..) if (i64::from(id) - UNSHIFTED).abs() <= LONGEST_SHIFT => {
                Some(vec![(Basis::Term(i64::from(id) - UNSHIFTED), number(1))])
            }
            (Op::Binary(Operator::Power), None, None) => {
                geometric(&copied(tree, places[1]), &copied(tree, places[0]))
            }
            _ if is_free => None,
            (Op::Negate, Some(form), _) => Some(negated(form)),
            (Op::Binary(operator @ (Operator::Add | Operator::Subtract)), second, first) => {
                let (mut sum, second) = (whole(first, places[1]), whole(second, places[0]));
                sum.extend(if *operator == Operator::Add { second } else { negated(second) });
                Some(sum)
            }
            (Op::Binary(Operator::Multiply | Operator::Divide), None, Some(form)) => {
                Some(scaled(form, places[0]))
            }
            (Op::Binary(Operator::Multiply), Some(form), None) => Some(scaled(form, places[1])),
            (Op::Binary(Operator::Multiply | Operator::Divide), Some(second), first) => {
                Some(with_power(whole(first, places[1]), &node.op, &second).ok_or_else(refusal)?)
            }
            _ => return Err(refusal()),
        })
    })?;
    Ok(form.unwrap_or_default())
}
