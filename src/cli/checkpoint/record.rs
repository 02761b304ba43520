//! What a checkpoint holds, and its form in the file. `docs/format.md` describes that, and it must not change.

use super::usage;
use crate::Result;
use crate::command::codecs;
use crate::engine::recipe::Item;
use crate::save::snapshot::{self, Snapshot};

/// The first item of the record.
const MARK: &str = "checkpoint";

/// The command, the input and the options that shape the values, by name.
pub type Description = Vec<(String, Vec<u8>)>;
/// The memos of each group of values, by its label.
pub type Snapshots = Vec<(String, Vec<u8>)>;

#[derive(Default)]
pub struct Record {
    pub job: Description,
    pub snapshots: Snapshots,
    pub lines: Vec<Line>,
}

/// What is known of one input of a batch.
pub struct Line {
    /// How many inputs come before it.
    pub place: usize,
    pub text: String,
    pub answers: Vec<Answer>,
    pub snapshots: Snapshots,
}

#[derive(Clone)]
pub struct Answer {
    /// The options that it answers, beyond those of the job.
    pub question: String,
    /// The budget and the limits under which it holds; empty if it holds under any.
    pub effort: String,
    pub status: u8,
    /// The object that is printed, less the field `line`.
    pub json: String,
}

/// A part of the record.
trait Part: Sized {
    fn write(self) -> Item;
    fn read(item: &Item) -> Option<Self>;
}

fn list(item: &Item) -> Option<&[Item]> {
    if let Item::List(items) = item { Some(items) } else { None }
}

fn text(item: &Item) -> Option<String> {
    if let Item::Text(text) = item { Some(text.clone()) } else { None }
}

fn count(item: &Item) -> Option<usize> {
    if let Item::Integer(n) = item { n.try_into().ok() } else { None }
}

impl<T: Part> Part for Vec<T> {
    fn write(self) -> Item {
        Item::List(self.into_iter().map(T::write).collect())
    }

    fn read(item: &Item) -> Option<Vec<T>> {
        list(item)?.iter().map(T::read).collect()
    }
}

impl Part for (String, Vec<u8>) {
    fn write(self) -> Item {
        Item::List(vec![Item::Text(self.0), Item::Bytes(self.1)])
    }

    fn read(item: &Item) -> Option<Self> {
        let [name, Item::Bytes(bytes)] = list(item)? else { return None };
        Some((text(name)?, bytes.clone()))
    }
}

impl Part for Answer {
    fn write(self) -> Item {
        let [question, effort, json] = [self.question, self.effort, self.json].map(Item::Text);
        Item::List(vec![question, effort, Item::Integer(self.status.into()), json])
    }

    fn read(item: &Item) -> Option<Answer> {
        let [question, effort, status, json] = list(item)? else { return None };
        let status = count(status)?.try_into().ok()?;
        Some(Answer { question: text(question)?, effort: text(effort)?, status, json: text(json)? })
    }
}

impl Part for Line {
    fn write(self) -> Item {
        let (place, text) = (Item::Integer(self.place.into()), Item::Text(self.text));
        Item::List(vec![place, text, self.answers.write(), self.snapshots.write()])
    }

    fn read(item: &Item) -> Option<Line> {
        let [place, input, answers, snapshots] = list(item)? else { return None };
        let (answers, snapshots) = (Part::read(answers)?, Part::read(snapshots)?);
        Some(Line { place: count(place)?, text: text(input)?, answers, snapshots })
    }
}

impl Record {
    pub fn write(self) -> Result<Vec<u8>> {
        let parts = [self.job.write(), self.snapshots.write(), self.lines.write()];
        let item = Item::List([Item::Text(MARK.into())].into_iter().chain(parts).collect());
        snapshot::write(&item, &[], &codecs())
    }

    pub fn read(bytes: &[u8]) -> Result<Record> {
        let snapshot = Snapshot::read(bytes, &codecs())?;
        let record = || {
            let [mark, job, snapshots, lines] = list(snapshot.job())? else { return None };
            let (job, snapshots, lines) =
                (Part::read(job)?, Part::read(snapshots)?, Part::read(lines)?);
            (text(mark)? == MARK).then_some(Record { job, snapshots, lines })
        };
        record().ok_or_else(|| usage("it is no checkpoint of this version"))
    }
}
