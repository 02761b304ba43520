//! The steps of computing one series modulo many primes. The binding schedules the tasks.

use super::value::{Value, record};
use super::{PrimesOperation, wrong_arguments};
use crate::command::jobs::values::NamedSeries;
use crate::command::jobs::values::over_primes::{self, Plan};
use crate::error::Result;
use crate::text::Limits;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

pub fn run(operation: PrimesOperation, arguments: &[Value], limits: &Limits) -> Result<Value> {
    Ok(match (operation, arguments) {
        (PrimesOperation::Plan, [f, start, end, bits]) => {
            let (f, exponents) = (f.series()?, start.small()?..end.small()?);
            let bits = bits.optional(Value::size)?.map(|bits| bits as u64);
            let plan = Plan::new(f, exponents.end, bits, limits)?;
            plan.map(|plan| described(plan, f, exponents, *limits)).transpose()?.into()
        }
        (PrimesOperation::Residues, [Value::Bytes(circuit), Value::Bytes(layout), group]) => {
            over_primes::residues(circuit, layout, group.size()?)?
                .into_iter()
                .map(Value::Bytes)
                .collect()
        }
        (PrimesOperation::Rebuild, [Value::Bytes(layout), stretch, Value::List(residues)]) => {
            let residues = residues.iter().map(bytes).collect::<Result<Vec<_>>>()?;
            Value::Bytes(over_primes::rebuilt(layout, stretch.size()?, &residues)?)
        }
        _ => return Err(wrong_arguments(operation)),
    })
}

fn bytes(value: &Value) -> Result<&[u8]> {
    if let Value::Bytes(bytes) = value {
        Ok(bytes)
    } else {
        Err(wrong_arguments(PrimesOperation::Rebuild))
    }
}

/// `take` is given the number of a stretch and its terms, in a list. `finish` then gives the coefficients.
fn described(
    mut plan: Plan,
    f: &NamedSeries,
    exponents: Range<i64>,
    limits: Limits,
) -> Result<Value> {
    let (circuit, layout) = (std::mem::take(&mut plan.circuit), plan.layout.to_bytes()?);
    let (groups, stretches, ring) =
        (plan.layout.groups(), plan.layout.stretches(), f.ring().clone());
    let taker = Arc::new(Mutex::new(plan.collector(f)));
    let finisher = Arc::clone(&taker);
    let take = move |found: &Value| {
        let [stretch, terms] = found.list()? else {
            return Err(wrong_arguments(PrimesOperation::Plan));
        };
        taker
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take(stretch.size()?, bytes(terms)?)?;
        Ok(Value::None)
    };
    let finish = move |_: &Value| {
        let mut collector = finisher.lock().unwrap_or_else(PoisonError::into_inner);
        collector
            .finish(exponents.clone(), &limits, |c| Value::of_element(&ring, c))
            .map(Value::List)
    };
    Ok(record! {
        circuit: Value::Bytes(circuit),
        layout: Value::Bytes(layout),
        groups: groups,
        stretches: stretches,
        take: Value::deferred(take),
        finish: Value::deferred(finish),
    })
}
