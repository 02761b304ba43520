//! A series in two variables by its homogeneous forms. With y = s x it is a series in x over K\[s\], so sums, equations and
//! compositions mean what they do in one variable.

use super::function::{Function, Span};
use super::reading::Extent;
use super::resolve::Aim;
use super::targets::in_setting;
use super::term::Term;
use super::tree::{Op, Operator};
use super::{Expression, Readable, definitions};
use crate::curve::no_series;
use crate::error::{Result, error};
use crate::pid::{Completion, Pid};
use crate::poly::Poly;
use crate::ring::Internal;
use crate::series::Series;
use num_traits::ToPrimitive;

/// The name of s.
pub const SLOPE: &str = "slope";

/// Whether an operation takes a series as a function of its variable, and not as a value.
fn is_on_functions(op: &Op) -> bool {
    use Function::*;
    matches!(op, Op::Call(function, _) if function.makes_series() || matches!(function, Compose | Application | ToOrdinary | ToExponential))
}

/// Fails where the variable of a series would have to stand for both.
fn check_variable(term: &Term, is_main: bool) -> Result<()> {
    let operations =
        term.tree.nodes().iter().enumerate().filter(|(_, node)| is_on_functions(&node.op));
    for (index, node) in operations {
        let has_both =
            term.tree.operands(index).last().is_some_and(|first| term.sorts[first].has_constant);
        if has_both
            || is_main && matches!(node.op, Op::Call(Function::Derivative | Function::Integral, 1))
        {
            let words = "in a curve this operation needs a series in x alone, and a derivative or an integral must name x";
            return Err(error!(Domain, "{words}").at(node.position));
        }
    }
    Ok(())
}

impl Expression {
    /// Whether the text has an operation that needs x as the variable of a series.
    pub(super) fn needs_forms(&self) -> bool {
        let needs = |op: &Op| {
            is_on_functions(op) || matches!(op, Op::Call(Function::Range(_, Span::Infinite, _), _))
        };
        let groups = definitions::needed(&self.statement.tree, &self.statement.definitions);
        groups.iter().any(|group| group.is_recursive)
            || self.trees().into_iter().flat_map(|tree| tree.nodes()).any(|node| needs(&node.op))
    }

    /// A bound for the degree in y, if the text is written as a polynomial in it.
    fn degree_in(&self, y: &str) -> Option<usize> {
        let (tree, mut degrees) = (&self.statement.tree, Vec::<usize>::new());
        if self.statement.definitions.iter().any(|definition| definition.body.mentions(y)) {
            return None;
        }
        for (index, node) in tree.nodes().iter().enumerate() {
            let operands = degrees.split_off(degrees.len() - node.op.arity());
            degrees.push(match (&node.op, &operands[..]) {
                (Op::Name(name), _) => usize::from(name == y),
                (_, all) if all.iter().all(|&degree| degree == 0) => 0,
                (Op::Negate, &[a]) | (Op::Binary(Operator::Divide), &[a, 0]) => a,
                (Op::Binary(Operator::Add | Operator::Subtract), &[a, b]) => a.max(b),
                (Op::Binary(Operator::Multiply), &[a, b]) => a.checked_add(b)?,
                (Op::Binary(Operator::Power), &[a, 0]) => match tree.op(index - 1) {
                    Op::Number(n) if n.is_integer() => a.checked_mul(n.to_usize()?)?,
                    _ => return None,
                },
                _ => return None,
            });
        }
        degrees.pop().filter(|&degree| degree as u64 <= self.settings.limits.degree)
    }

    /// The series in y over K\[\[x\]\]. The ring of `slopes` has the elements of that of the completion.
    pub(super) fn read_forms<R: Pid + Readable>(
        &self,
        [x, y]: [&str; 2],
        slopes: &R,
        completion: &Completion<R>,
    ) -> Result<Series<Completion<R>>> {
        let mut whole = self.clone().with_variable(x);
        let line = Expression::parse(y, &[&format!("{y} = {x}*{SLOPE}")], &self.settings.limits)?;
        whole.statement.definitions.extend(line.statement.definitions);
        let plan = in_setting(slopes, None, |setting| whole.resolve(setting, Aim::Curve))?;
        check_variable(&plan.main, true)?;
        plan.terms().try_for_each(|term| check_variable(term, false))?;
        let forms = slopes.read(&plan, Extent::Whole, Internal)?.series;
        forms.verify()?;
        let place = completion.clone();
        let column = move |j: usize| {
            let (forms, ring) = (forms.clone(), place.base().clone());
            let digit = move |i: usize| match ring.spread(&forms.coefficient(i + j)?, Internal) {
                Some(form) if form.len() <= i + j + 1 => {
                    Ok(form.get(j).cloned().unwrap_or_else(|| ring.zero()))
                }
                _ => Err(no_series()),
            };
            place.value_of(Series::try_from_fn(place.base().clone(), digit))
        };
        Ok(match self.degree_in(y) {
            Some(degree) => {
                Poly::trusted(completion.clone(), (0..=degree).map(column).collect()).into()
            }
            None => Series::from_fn(completion.clone(), column),
        })
    }
}
