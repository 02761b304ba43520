//! From values to records.

use super::super::journal::{Entry, Kept, Part, Setting, Trace};
use super::super::value::{Content, Digits, Function, Handle, Role, Value};
use super::super::{Operation, Source};
use super::{CALLBACK, DEFERRED, EARLIER, FIELDS, MEMO, PART, SETTING, SHARED, TABLE, data};
use crate::algebra::dynamic::Scalar;
use crate::budget;
use crate::command::rings::{self, NamedRing};
use crate::engine::lazy::dispose;
use crate::engine::recipe::{Item, Live, Made, Recipe};
use crate::error::{Result, bail, error};
use crate::save::graph;
use std::collections::HashMap;
use std::collections::hash_map::Entry::Vacant;
use std::sync::Arc;

/// The number of the oldest [`Trace`] whose unknowns something is made from.
type Open = u64;
const CLOSED: Open = Open::MAX;

struct Record {
    /// An unknown has none: its trace binds it.
    recipe: Option<Recipe>,
    memo: Option<Content>,
}

impl Made for Record {
    fn recipe(&self) -> Result<Recipe> {
        let Some(Recipe { name, arguments }) = &self.recipe else { return Err(stray_unknown()) };
        Ok(Recipe { name, arguments: arguments.clone() })
    }

    fn live(&self) -> Option<Live> {
        self.memo.as_ref().and_then(live)
    }
}

impl Drop for Record {
    fn drop(&mut self) {
        dispose(self.recipe.take());
    }
}

pub fn live(content: &Content) -> Option<Live> {
    match content {
        Content::Ring(_) => None,
        Content::Element(a) => Some(Live::Element(a.ring.dynamic(), a.value.clone())),
        Content::Series(f) => Some(Live::Series(f.puiseux().series().clone())),
    }
}

fn stray_unknown() -> crate::Error {
    error!(
        Domain,
        "the unknown of an equation cannot be saved apart from it, nor can a callback that reads it; use the solution"
    )
}

fn record(name: &'static str, arguments: Vec<Item>) -> Item {
    Item::Made(Arc::new(Record { recipe: Some(Recipe { name, arguments }), memo: None }))
}

/// What is written once, by its address.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Entry(usize),
    Part(usize),
    Memo(usize),
    Polynomial(usize, Option<String>, Digits),
}

fn address<T>(shared: &Arc<T>) -> usize {
    Arc::as_ptr(shared).addr()
}

/// What a writer remembers from one value to the next.
#[derive(Default)]
pub struct Session {
    /// The place of each record among those that the reader keeps.
    places: HashMap<Key, usize>,
    /// The equations of each entry that has any. They are asked once.
    traces: HashMap<usize, Arc<Trace>>,
    /// The values so far. They keep all those addresses in use.
    values: Vec<Value>,
}

/// The records of one value.
struct Draft<'a> {
    session: &'a mut Session,
    written: HashMap<Key, (Item, Open)>,
    /// The new records that a later value may refer to.
    shared: Vec<Key>,
    settings: Vec<(Setting, Item)>,
    callbacks: Vec<Value>,
    /// Whether all entries are written, and only the value itself is left.
    is_at_root: bool,
}

impl Session {
    pub fn write(
        &mut self,
        value: &Value,
        has_sequel: bool,
        takes_callbacks: bool,
    ) -> Result<Value> {
        self.values.push(value.clone());
        let mut draft = Draft {
            session: self,
            written: HashMap::new(),
            shared: Vec::new(),
            settings: Vec::new(),
            callbacks: Vec::new(),
            is_at_root: false,
        };
        draft.entries_under(value)?;
        draft.is_at_root = true;
        let mut open = CLOSED;
        let item = draft.item(value, &mut open)?;
        if open != CLOSED {
            return Err(stray_unknown());
        }
        let Draft { written, mut shared, callbacks, .. } = draft;
        if !takes_callbacks && !callbacks.is_empty() {
            return Ok(Value::List(vec![Value::None, Value::List(callbacks)]));
        }
        if !has_sequel {
            shared.clear();
        }
        let kept = record(SHARED, shared.iter().map(|key| written[key].0.clone()).collect());
        let bytes = graph::write(&Item::List(vec![kept, item]), &rings::codecs())?;
        self.places.extend(shared.into_iter().zip(self.places.len()..));
        Ok(Value::List(vec![Value::Bytes(bytes), Value::List(callbacks)]))
    }
}

/// Adds the entries that made the parts of a value.
fn add_entries(value: &Value, all: &mut Vec<Arc<Entry>>) {
    match value {
        Value::List(items) => items.iter().for_each(|item| add_entries(item, all)),
        Value::Record(fields) => fields.iter().for_each(|(_, value)| add_entries(value, all)),
        _ => all.extend(value.part().and_then(|part| entry_of(part))),
    }
}

fn entry_of(part: &Part) -> Option<Arc<Entry>> {
    if let Part::Result(entry, _) = part { Some(Arc::clone(entry)) } else { None }
}

impl Draft<'_> {
    fn has(&self, key: &Key) -> bool {
        self.written.contains_key(key) || self.session.places.contains_key(key)
    }

    /// The record of a key, which `make` gives unless it has been written.
    fn once(
        &mut self,
        key: Key,
        open: &mut Open,
        make: &dyn Fn(&mut Self, &mut Open) -> Result<Item>,
    ) -> Result<Item> {
        if !self.written.contains_key(&key) {
            let mut own = CLOSED;
            let item = match self.session.places.get(&key) {
                Some(&place) => record(EARLIER, vec![Item::Integer(place.into())]),
                None => {
                    let item = make(self, &mut own)?;
                    self.shared.extend((own == CLOSED).then(|| key.clone()));
                    item
                }
            };
            self.written.insert(key.clone(), (item, own));
        }
        let (item, own) = &self.written[&key];
        *open = (*open).min(*own);
        Ok(item.clone())
    }

    /// Writes all entries under a value, from the bottom up. So nothing else has to go deeper than one call.
    fn entries_under(&mut self, value: &Value) -> Result<()> {
        let mut stack = Vec::new();
        add_entries(value, &mut stack);
        stack.reverse();
        while let Some(entry) = stack.pop() {
            budget::spend(1);
            if self.has(&Key::Entry(address(&entry))) {
                continue;
            }
            let mut below = Vec::new();
            for argument in &entry.arguments {
                match argument {
                    Kept::Value(value) => add_entries(value, &mut below),
                    Kept::Step(part) => below.extend(entry_of(part)),
                    Kept::Equations(equations) => {
                        if let Vacant(place) = self.session.traces.entry(address(&entry)) {
                            place.insert(equations.trace(&entry)?);
                        }
                        add_entries(&self.session.traces[&address(&entry)].sides, &mut below);
                    }
                }
            }
            below.retain(|entry| !self.has(&Key::Entry(address(entry))));
            if below.is_empty() {
                self.entry(&entry, &mut { CLOSED })?;
            } else {
                stack.push(entry);
                stack.extend(below.into_iter().rev());
            }
        }
        Ok(())
    }

    fn entry(&mut self, entry: &Arc<Entry>, open: &mut Open) -> Result<Item> {
        self.once(Key::Entry(address(entry)), open, &|draft, open| {
            let name = entry.operation.record_name().ok_or_else(super::malformed)?;
            let mut arguments = vec![draft.setting(entry.setting)?];
            for argument in &entry.arguments {
                arguments.push(match argument {
                    Kept::Value(value) => draft.item(value, open)?,
                    Kept::Step(part) => draft.part(PART, part, open)?,
                    Kept::Equations(_) => draft.trace(entry, open)?,
                });
            }
            Ok(record(name, arguments))
        })
    }

    fn setting(&mut self, setting: Setting) -> Result<Item> {
        if let Some((_, item)) = self.settings.iter().rfind(|(own, _)| *own == setting) {
            return Ok(item.clone());
        }
        let item = record(SETTING, self.items(&data::of_setting(setting), &mut { CLOSED })?);
        self.settings.push((setting, item.clone()));
        Ok(item)
    }

    fn trace(&mut self, entry: &Arc<Entry>, open: &mut Open) -> Result<Item> {
        let (trace, mut inside) = (Arc::clone(&self.session.traces[&address(entry)]), CLOSED);
        let mut unknowns = Vec::new();
        for unknown in &trace.unknowns {
            if let Item::Made(made) = self.part(PART, unknown, &mut inside)? {
                unknowns.push(made);
            }
        }
        let sides = self.item(&trace.sides, &mut inside)?;
        if inside < trace.number {
            *open = (*open).min(inside);
        }
        Ok(Item::Trace(unknowns, Box::new(sides)))
    }

    /// The record is a [`PART`] or a [`DEFERRED`] function.
    fn part(&mut self, name: &'static str, part: &Arc<Part>, open: &mut Open) -> Result<Item> {
        self.once(Key::Part(address(part)), open, &|draft, open| match &**part {
            Part::Unknown(number) => {
                *open = *number;
                Ok(Item::Made(Arc::new(Record { recipe: None, memo: None })))
            }
            Part::Result(entry, path) => {
                let call = draft.entry(entry, open)?;
                let steps = draft.items(&Vec::from_iter(path.iter().map(data::of_step)), open)?;
                Ok(record(name, [vec![call], steps].concat()))
            }
        })
    }

    /// A lazy value, with what it has computed.
    fn lazy(&mut self, content: &Content, part: &Arc<Part>, open: &mut Open) -> Result<Item> {
        let mut own = CLOSED;
        let bare = self.part(PART, part, &mut own)?;
        *open = (*open).min(own);
        // To put digits back, the lazy terms of a rule would be asked for again. The caller saves them with the rule.
        let has_lazy_terms = matches!(content, Content::Series(f) if f.ring().is_complete());
        if own != CLOSED
            || has_lazy_terms && part.operation() == Some(Operation::Source(Source::Rule))
        {
            return Ok(bare);
        }
        let memo = |draft: &mut Self, open: &mut Open| {
            let arguments = [vec![bare.clone()], draft.items(&data::exponents(content), open)?];
            let recipe = Recipe { name: MEMO, arguments: arguments.concat() };
            Ok(Item::Made(Arc::new(Record { recipe: Some(recipe), memo: Some(content.clone()) })))
        };
        // Under an earlier value it has kept only the terms that are dear.
        match Key::Memo(address(part)) {
            key if self.is_at_root && self.session.places.contains_key(&key) => memo(self, open),
            key => self.once(key, open, &memo),
        }
    }

    fn handle(&mut self, handle: &Handle, open: &mut Open) -> Result<Item> {
        let plain = |draft: &mut Self, open: &mut Open| {
            let Recipe { name, arguments } =
                data::of_plain(handle, &mut |value| draft.item(value, open))?;
            Ok(record(name, arguments))
        };
        match (&handle.content, &handle.part) {
            (Content::Ring(ring), _) => Ok(Item::Ring(ring.dynamic())),
            (content, Some(part)) => self.lazy(content, part, open),
            (Content::Element(_), None) => plain(self, open),
            (Content::Series(f), None) => {
                let key = Key::Polynomial(f.address(), f.variable().name.clone(), handle.digits);
                self.once(key, open, &plain)
            }
        }
    }

    fn function(&mut self, function: &Function, open: &mut Open) -> Result<Item> {
        match &function.role {
            Role::Part(part) => self.part(DEFERRED, part, open),
            Role::Table(arguments) => {
                Ok(record(TABLE, self.items(&data::of_table(function, arguments)?, open)?))
            }
            Role::Callback(_) => {
                self.callbacks.push(Value::Function(function.clone()));
                Ok(record(CALLBACK, vec![Item::Integer((self.callbacks.len() - 1).into())]))
            }
            Role::Other | Role::Equations(_) => bail!(Domain, "this function cannot be saved"),
        }
    }

    fn items(&mut self, values: &[Value], open: &mut Open) -> Result<Vec<Item>> {
        values.iter().map(|value| self.item(value, open)).collect()
    }

    fn item(&mut self, value: &Value, open: &mut Open) -> Result<Item> {
        budget::spend(1);
        Ok(match value {
            Value::None => Item::Nothing,
            Value::Bool(verdict) => Item::Bool(*verdict),
            Value::Integer(n) => Item::Integer(n.clone()),
            Value::Fraction(q) => {
                Item::Elements(NamedRing::Q.dynamic(), vec![Scalar::new(q.clone())])
            }
            Value::Text(text) => Item::Text(text.clone()),
            Value::Bytes(bytes) => Item::Bytes(bytes.clone()),
            Value::List(items) => Item::List(self.items(items, open)?),
            Value::Record(fields) => {
                let mut arguments = Vec::new();
                for (name, value) in fields {
                    arguments.extend([Item::Text(name.to_string()), self.item(value, open)?]);
                }
                record(FIELDS, arguments)
            }
            Value::Handle(handle) => self.handle(handle, open)?,
            Value::Function(function) => self.function(function, open)?,
            Value::Doubt(doubt) => return Err(doubt.clone()),
        })
    }
}
