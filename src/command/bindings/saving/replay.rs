//! A saved call, which is made again when a part of its result is needed.

use super::super::journal::{self, Entry, Part, Setting};
use super::super::path::{self, Miss, Step};
use super::super::value::{Function, Role, Value};
use super::super::{Call, Operation};
use crate::budget::Budget;
use crate::error::{ErrorKind, Result, bail};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicI32, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// This machine may be slower or faster than the one that made the call. The budget is doubled or halved up to so often.
const MOST_DOUBLINGS: i32 = 5;

pub struct Replay {
    entry: Arc<Entry>,
    arguments: Vec<Value>,
    /// By the doublings of the budget.
    results: Mutex<BTreeMap<i32, Arc<Value>>>,
    /// Those with which the last part was found.
    doublings: AtomicI32,
}

impl Replay {
    pub fn new(operation: Operation, arguments: &[Value], setting: Setting) -> Replay {
        let arguments = journal::traced(operation, arguments).into_owned();
        let entry = Entry::new(operation, &arguments, setting);
        Replay { entry, arguments, results: Mutex::default(), doublings: AtomicI32::new(0) }
    }

    /// The result with the budget of the first call times 2^doublings. Its warnings were given then, and are dropped.
    fn result(&self, doublings: i32) -> Result<Arc<Value>> {
        let results = || self.results.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(result) = results().get(&doublings) {
            return Ok(Arc::clone(result));
        }
        let (budget, Setting { limits, time }) = (Budget::current(), self.entry.setting);
        let factor = 1 << doublings.unsigned_abs();
        let time = match doublings {
            ..=0 => time / factor,
            _ => time.saturating_mul(factor).max(budget.time()),
        };
        let call = || Call::new(limits).unrecorded(self.entry.operation, &self.arguments);
        let result = Arc::new(budget.with_time(time).run(call)?);
        Ok(Arc::clone(results().entry(doublings).or_insert(result)))
    }

    /// Changes the budget until the search ends where it did, as far as this part can tell.
    fn find(&self, path: &[Step]) -> Result<Value> {
        let (mut doublings, mut first_miss) = (self.doublings.load(Ordering::Relaxed), None);
        loop {
            let miss = match self.result(doublings) {
                Ok(result) => match path::follow(&result, path) {
                    Ok(part) => {
                        self.doublings.store(doublings, Ordering::Relaxed);
                        return Ok(part.clone());
                    }
                    Err(miss) => miss,
                },
                Err(stop) if stop.kind() == ErrorKind::Budget && doublings < MOST_DOUBLINGS => {
                    Miss::Fewer
                }
                Err(fault) => return Err(fault),
            };
            doublings += if miss == Miss::Fewer { 1 } else { -1 };
            if *first_miss.get_or_insert(miss) != miss || doublings.abs() > MOST_DOUBLINGS {
                bail!(
                    Undecided,
                    "undecided: a saved factor or root is not found again, since its search has another outcome here; \
                     a larger budget may help"
                );
            }
        }
    }

    /// A lazy value in the result.
    pub fn part(&self, path: Vec<Step>) -> Result<Value> {
        let mut value = self.find(&path)?;
        value.set_part(Arc::new(Part::Result(Arc::clone(&self.entry), path)));
        Ok(value)
    }

    /// A deferred function in the result. The call is not made until that is used.
    pub fn function(self: Arc<Replay>, path: Vec<Step>) -> Value {
        let role = Role::Part(Arc::new(Part::Result(Arc::clone(&self.entry), path.clone())));
        let digits = self.arguments.iter().map(Value::digits).max().unwrap_or(0);
        let rule = move |arguments| self.find(&path)?.function()?.call(arguments);
        Value::Function(Function { digits, ..Function::new(role, rule) })
    }
}
