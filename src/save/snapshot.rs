//! The memos of some values, without their recipes: for a job that makes the same values again.

use super::codecs::Codecs;
use super::format::{Body, Memo, TRACKED};
use super::graph::{Flattener, Loader};
use super::memos::Restore;
use crate::budget;
use crate::engine::recipe::{Item, Live};
use crate::error::{Error, Result, error};
use std::sync::Arc;

/// The file of a job, which is plain data, and of its values as they stand. Other threads may be computing them.
pub fn write(job: &Item, values: &[Live], codecs: &Codecs) -> Result<Vec<u8>> {
    budget::stoppable(|| {
        let mut flattener = Flattener::new(codecs);
        values.iter().for_each(|value| flattener.capture.expect(value));
        for value in values {
            let record = flattener.record(TRACKED, Vec::new())? as usize;
            flattener.capture.body.records[record].memo = flattener.capture.memo(value, true)?;
        }
        flattener.root(job)?;
        flattener.capture.finish()
    })
}

pub struct Snapshot {
    job: Item,
    memos: Vec<Option<Memo>>,
    restore: Restore,
}

fn no_snapshot() -> Error {
    error!(Domain, "the file holds a saved value, and is no checkpoint")
}

impl Snapshot {
    pub fn read(bytes: &[u8], codecs: &Codecs) -> Result<Snapshot> {
        budget::stoppable(|| {
            let mut body = Body::from_bytes(bytes)?;
            if body.names.iter().any(|name| name != TRACKED) {
                return Err(no_snapshot());
            }
            let loader = Loader::new(&mut body, codecs, Arc::new(|_, _| Err(no_snapshot())))?;
            let memos = body.records.into_iter().map(|record| record.memo).collect();
            Ok(Snapshot { job: loader.root(body.root)?, memos, restore: loader.restore })
        })
    }

    pub fn job(&self) -> &Item {
        &self.job
    }

    /// The number of values.
    pub fn len(&self) -> usize {
        self.memos.len()
    }

    /// Puts back what had been computed of a value. If they do not come in their order, each gets only its own terms.
    pub fn restore(&mut self, index: usize, value: &Live) -> Result<()> {
        let Some(Some(memo)) = self.memos.get(index) else { return Ok(()) };
        budget::stoppable(|| self.restore.memo(value, memo))
    }
}
