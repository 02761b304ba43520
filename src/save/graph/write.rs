//! From an item to records. It keeps its own stack, so the depth of a value costs only heap.

use super::{MOST_NESTING, PART, Scopes, UNKNOWNS, scopes_of};
use crate::budget;
use crate::engine::recipe::{Item, Made, escaped};
use crate::error::{Result, bail};
use crate::save::codecs::Codecs;
use crate::save::format::{Bytes, Record, Token, index};
use crate::save::memos::Capture;
use crate::save::wire::Writer;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// Some items, in which the references are still to be filled in.
#[derive(Default)]
struct Draft {
    tokens: Vec<Token>,
    /// The place of each reference, and its value.
    needs: Vec<(usize, Arc<dyn Made>)>,
    filled: usize,
}

impl Draft {
    fn refer_to(&mut self, value: Arc<dyn Made>) {
        self.needs.push((self.tokens.len(), value));
        self.tokens.push(Token::Reference(0));
    }
}

pub struct Flattener<'a> {
    pub capture: Capture<'a>,
    /// The record of each value; `None` while its arguments are written. The value is kept, so that no other gets its address.
    places: HashMap<usize, (Option<u32>, Arc<dyn Made>)>,
    scopes: Vec<Scopes>,
    /// The values that the root holds.
    results: HashSet<usize>,
}

/// The file of an item.
pub fn write(root: &Item, codecs: &Codecs) -> Result<Vec<u8>> {
    budget::stoppable(|| {
        let mut flattener = Flattener::new(codecs);
        flattener.root(root)?;
        flattener.capture.finish()
    })
}

impl<'a> Flattener<'a> {
    pub fn new(codecs: &'a Codecs) -> Flattener<'a> {
        let (places, scopes, results) = Default::default();
        Flattener { capture: Capture::new(codecs), places, scopes, results }
    }

    /// Writes the root, after the records of all that it rests on.
    pub fn root(&mut self, root: &Item) -> Result<()> {
        let mut draft = self.draft(std::slice::from_ref(root))?;
        for (_, value) in &draft.needs {
            self.results.insert(value.identity());
            value.live().iter().for_each(|live| self.capture.expect(live));
        }
        let mut stack = Vec::new();
        loop {
            budget::poll()?;
            let Some((place, value)) = draft.needs.get(draft.filled).cloned() else {
                let Some((below, name, value)) = stack.pop() else { break };
                let arguments = std::mem::replace(&mut draft, below).tokens;
                self.finish(value, name, arguments)?;
                continue;
            };
            match self.places.get(&value.identity()) {
                Some((Some(record), _)) => {
                    draft.tokens[place] = Token::Reference(*record);
                    draft.filled += 1;
                }
                Some((None, _)) => bail!(Circular, "a value that rests on itself cannot be saved"),
                None => {
                    self.places.insert(value.identity(), (None, Arc::clone(&value)));
                    let recipe = value.recipe()?;
                    self.capture.codecs.admit(&recipe)?;
                    let next = self.draft(&recipe.arguments)?;
                    stack.push((std::mem::replace(&mut draft, next), recipe.name, value));
                }
            }
        }
        if !scopes_of(&draft.tokens, &self.scopes)?.is_empty() {
            return Err(escaped());
        }
        self.capture.body.root = draft.tokens;
        Ok(())
    }

    fn finish(&mut self, value: Arc<dyn Made>, name: &str, arguments: Vec<Token>) -> Result<()> {
        let record = self.record(name, arguments)?;
        if self.scopes[record as usize].is_empty()
            && let Some(live) = value.live()
        {
            let memo = self.capture.memo(&live, self.results.contains(&value.identity()))?;
            self.capture.body.records[record as usize].memo = memo;
        }
        self.places.insert(value.identity(), (Some(record), value));
        Ok(())
    }

    pub fn record(&mut self, name: &str, arguments: Vec<Token>) -> Result<u32> {
        let body = &mut self.capture.body;
        let known = body.names.iter().position(|known| known == name);
        if known.is_none() {
            body.names.push(name.into());
        }
        let (name, record) = (known.unwrap_or(body.names.len() - 1), index(body.records.len())?);
        self.scopes.push(scopes_of(&arguments, &self.scopes)?);
        body.records.push(Record { name: index(name)?, arguments, memo: None });
        Ok(record)
    }

    fn draft(&mut self, items: &[Item]) -> Result<Draft> {
        let mut draft = Draft::default();
        items.iter().try_for_each(|item| self.flatten(item, &mut draft, 0))?;
        Ok(draft)
    }

    fn flatten(&mut self, item: &Item, draft: &mut Draft, depth: usize) -> Result<()> {
        if depth > MOST_NESTING {
            bail!(Limit, "a saved value nests at most {MOST_NESTING} lists in one another");
        }
        match item {
            Item::Nothing => draft.tokens.push(Token::Nothing),
            Item::Bool(flag) => draft.tokens.push(Token::Bool(*flag)),
            Item::Integer(n) => draft.tokens.push(Token::Integer(Bytes(n.to_signed_bytes_le()))),
            Item::Text(text) => draft.tokens.push(Token::Text(text.clone())),
            Item::Bytes(bytes) => draft.tokens.push(Token::Bytes(Bytes(bytes.clone()))),
            Item::Ring(ring) => draft.tokens.push(Token::Ring(self.capture.ring(ring)?)),
            Item::Made(value) => draft.refer_to(Arc::clone(value)),
            Item::List(items) => {
                draft.tokens.push(Token::List(items.len() as u64));
                items.iter().try_for_each(|item| self.flatten(item, draft, depth + 1))?;
            }
            Item::Elements(ring, elements) => {
                let (place, codec) = (self.capture.ring(ring)?, self.capture.codecs.of(ring)?);
                let mut out = Writer::new(&mut self.capture.shared);
                elements.iter().for_each(|a| codec.write_element(ring, a, &mut out));
                let (bytes, values) = out.finish();
                let (count, lazy) = (elements.len() as u64, values.len() as u64);
                draft.tokens.push(Token::Elements { ring: place, count, bytes, lazy });
                values.into_iter().for_each(|value| draft.refer_to(value));
            }
            Item::Trace(placeholders, result) => {
                draft.tokens.push(Token::Function(self.unknowns(placeholders)?));
                self.flatten(result, draft, depth + 1)?;
            }
            Item::Function(_) => bail!(Domain, "a function is saved as a trace only"),
        }
        Ok(())
    }

    /// Writes the record of the arguments of a function, and one for each of them.
    fn unknowns(&mut self, placeholders: &[Arc<dyn Made>]) -> Result<u32> {
        let integer =
            |n: usize| Token::Integer(Bytes(num_bigint::BigInt::from(n).to_signed_bytes_le()));
        let list = self.record(UNKNOWNS, vec![integer(placeholders.len())])?;
        self.scopes[list as usize].push(list);
        for (place, value) in placeholders.iter().enumerate() {
            let record = self.record(PART, vec![Token::Reference(list), integer(place)])?;
            self.places.insert(value.identity(), (Some(record), Arc::clone(value)));
        }
        Ok(list)
    }
}
