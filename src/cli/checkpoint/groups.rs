//! The values of a job in a checkpoint: a snapshot for each label. One that a run does not reach is written back as it was
//! read.

use super::record::Snapshots;
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::field::NumberField;
use crate::command::{Keeper, codecs};
use crate::engine::recipe::{Item, Live};
use crate::save::Codecs;
use crate::save::snapshot::{self, Snapshot};
use crate::{Completion, PolyRing, Rationals, Result};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

#[derive(Clone, Default)]
struct Group {
    /// The snapshot that was read, until the values have outgrown it. Some memos show in a new one only once the run has
    /// come to them.
    stored: Option<Arc<Vec<u8>>>,
    /// Empty until this run has made them, and restored them.
    values: Arc<[Live]>,
}

pub struct Groups(Mutex<BTreeMap<String, Group>>);

/// The codecs of the named rings, or else of those that Puiseux expansions lie in.
fn codecs_for(values: &[Live]) -> Codecs {
    let named = codecs();
    let is_named = |value: &Live| match value {
        Live::Series(f) => named.find(f.ring()).is_some(),
        Live::Element(ring, _) => named.find(ring).is_some(),
    };
    if values.first().is_none_or(is_named) {
        return named;
    }
    let mut others = Codecs::default();
    others.add::<NumberField>();
    others.add::<Completion<PolyRing<Rationals>>>();
    others
}

impl Groups {
    pub fn new(snapshots: Snapshots) -> Arc<Groups> {
        let group =
            |(label, bytes)| (label, Group { stored: Some(Arc::new(bytes)), ..Group::default() });
        Arc::new(Groups(Mutex::new(snapshots.into_iter().map(group).collect())))
    }

    fn all(&self) -> MutexGuard<'_, BTreeMap<String, Group>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The fullest snapshot that there is for a label.
    fn snapshot(&self, label: &str) -> Result<Option<Arc<Vec<u8>>>> {
        let Group { stored, values } = self.all().get(label).cloned().unwrap_or_default();
        if values.is_empty() {
            return Ok(stored);
        }
        let new = snapshot::write(&Item::Nothing, &values, &codecs_for(&values))?;
        if stored.as_ref().is_some_and(|old| old.len() > new.len()) {
            return Ok(stored);
        }
        if let Some(group) =
            self.all().get_mut(label).filter(|group| Arc::ptr_eq(&group.values, &values))
        {
            group.stored = None;
        }
        Ok(Some(Arc::new(new)))
    }

    /// The snapshots as they stand. The job may go on meanwhile.
    pub fn snapshots(&self) -> Result<Snapshots> {
        let (labels, mut snapshots) = (Vec::from_iter(self.all().keys().cloned()), Vec::new());
        for label in labels {
            snapshots
                .extend(self.snapshot(&label)?.map(|bytes| (label, Arc::unwrap_or_clone(bytes))));
        }
        Ok(snapshots)
    }
}

impl Keeper for Groups {
    fn keep(&self, label: &str, values: Vec<Live>) -> Result<()> {
        if values.is_empty() {
            return Ok(());
        }
        let stored = self.snapshot(label)?;
        if let Some(bytes) = &stored {
            let mut snapshot = Snapshot::read(bytes, &codecs_for(&values))?;
            for (index, value) in values.iter().enumerate().take(snapshot.len()) {
                snapshot.restore(index, value)?;
            }
        }
        self.all().insert(label.into(), Group { stored, values: values.into() });
        Ok(())
    }

    fn recall(&self, label: &str, ring: &Dynamic) -> Result<Option<Scalar>> {
        let Some(bytes) = self.snapshot(label)? else { return Ok(None) };
        Ok(match Snapshot::read(&bytes, &codecs())?.job() {
            Item::Elements(theirs, values) if theirs == ring => values.first().cloned(),
            _ => None,
        })
    }

    fn note(&self, label: &str, ring: &Dynamic, value: &Scalar) -> Result<()> {
        let item = Item::Elements(ring.clone(), vec![value.clone()]);
        let stored = Some(Arc::new(snapshot::write(&item, &[], &codecs())?));
        self.all().insert(label.into(), Group { stored, ..Group::default() });
        Ok(())
    }
}
