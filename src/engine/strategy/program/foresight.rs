//! Whether the terms of a series may be computed before they are needed.

use crate::engine::node::{Auxiliary, Operation, Origin};
use crate::engine::series::DynSeries;
use std::collections::BTreeSet;

/// No more nodes than this are looked at.
const MOST_NODES: usize = 4096;

/// Whether no closure would be called early. One that starts afresh at each request runs ahead in any case.
pub fn is_foreseeable(f: &DynSeries) -> bool {
    let (mut pending, mut met) = (vec![f.clone()], BTreeSet::new());
    while let Some(f) = pending.pop() {
        if f.stream().covers(usize::MAX) || !met.insert(f.memo_address()) {
            continue;
        }
        if met.len() > MOST_NODES || add_sources(&f, &mut pending).is_none() {
            return false;
        }
    }
    true
}

/// Lists the series that the generator of a node reads, if they are known.
fn add_sources(f: &DynSeries, list: &mut Vec<DynSeries>) -> Option<()> {
    let mut add = |sources: &[&DynSeries]| list.extend(sources.iter().copied().cloned());
    match f.node().computation() {
        Operation::Foreign if !f.stream().starts_afresh() => add(&[f.stream().formula.get()?]),
        Operation::Other(origin) => match &**origin {
            Origin::Hadamard(a, b) | Origin::DirichletProduct(a, b) => add(&[a, b]),
            Origin::Same(a)
            | Origin::Factorials { of: a, .. }
            | Origin::Deflation(a, ..)
            | Origin::Recurrence(_, Some(a), _) => add(&[a]),
            Origin::Recurrence(..) | Origin::Sequence(_) => {}
            _ => return None,
        },
        Operation::Auxiliary(step) => match &**step {
            Auxiliary::Fault(_) | Auxiliary::Zeros => {}
            Auxiliary::Copy(a)
            | Auxiliary::Coefficient(a, _)
            | Auxiliary::Guard { argument: a, .. }
            | Auxiliary::UnitRoot { radicand: a, .. }
            | Auxiliary::Dilation(a, _) => add(&[a]),
            Auxiliary::Substitution(a, b) | Auxiliary::Evaluation(a, b) => add(&[a, b]),
            Auxiliary::Miller(miller) => add(&[&miller.polynomial, &miller.first]),
            Auxiliary::Unknown(equations, index) => add(&[equations.upgrade()?.side(*index)?]),
            _ => return None,
        },
        operation => list.extend(operation.operands().cloned()),
    }
    Some(())
}
