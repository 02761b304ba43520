//! From records to an item, by calling the constructors again.

use super::{MOST_NESTING, PART, Scopes, UNKNOWNS, scopes_of};
use crate::algebra::dynamic::Dynamic;
use crate::budget;
use crate::engine::recipe::{Item, Made};
use crate::error::{Error, Result, error};
use crate::save::codecs::Codecs;
use crate::save::format::{Body, Bytes, Record, Token, damaged, index};
use crate::save::memos::Restore;
use crate::save::wire::Reader;
use num_bigint::BigInt;
use std::collections::btree_map::Entry::Vacant;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

/// Makes a value from the name of its constructor and the arguments.
pub type Builder = Arc<dyn Fn(&str, &[Item]) -> Result<Item> + Send + Sync>;

/// The values of some records.
type Values = HashMap<u32, Item>;

/// An item that may refer to records.
enum Pattern {
    Plain(Item),
    Reference(u32),
    List(Vec<Pattern>),
    Elements(Box<Elements>),
    Function(u32, Arc<Pattern>),
}

struct Elements {
    ring: Dynamic,
    count: u64,
    bytes: Bytes,
    lazy: Vec<u32>,
    integers: Arc<[Bytes]>,
}

/// A record that has been checked.
struct Step {
    name: String,
    arguments: Vec<Pattern>,
    /// The unknowns of the innermost function that it depends on.
    scope: Option<u32>,
}

/// What a function needs to build its records.
#[derive(Clone)]
struct Context {
    codecs: Codecs,
    build: Builder,
}

/// The open records that a function may need.
type Steps = BTreeMap<u32, Arc<Step>>;

fn missing() -> Error {
    damaged("a value refers to one that is not there")
}

impl Pattern {
    fn references(&self, all: &mut Vec<u32>) {
        match self {
            Pattern::Plain(_) => {}
            Pattern::Reference(record) => all.push(*record),
            Pattern::List(entries) => entries.iter().for_each(|entry| entry.references(all)),
            Pattern::Elements(elements) => all.extend(&elements.lazy),
            Pattern::Function(unknowns, result) => {
                all.push(*unknowns);
                result.references(all);
            }
        }
    }
}

impl Context {
    fn item(&self, pattern: &Pattern, values: &Values, open: &Steps) -> Result<Item> {
        Ok(match pattern {
            Pattern::Plain(item) => item.clone(),
            Pattern::Reference(record) => values.get(record).ok_or_else(missing)?.clone(),
            Pattern::List(entries) => Item::List(self.items(entries, values, open)?),
            Pattern::Elements(elements) => self.elements(elements, values)?,
            Pattern::Function(unknowns, result) => {
                self.function(*unknowns, result, values, open)?
            }
        })
    }

    fn items(&self, patterns: &[Pattern], values: &Values, open: &Steps) -> Result<Vec<Item>> {
        patterns.iter().map(|pattern| self.item(pattern, values, open)).collect()
    }

    fn elements(&self, elements: &Elements, values: &Values) -> Result<Item> {
        let Elements { ring, count, bytes, lazy, integers } = elements;
        let value = |record| match values.get(record) {
            Some(Item::Made(value)) => Ok(Arc::clone(value)),
            _ => Err(missing()),
        };
        let lazy: Vec<Arc<dyn Made>> = lazy.iter().map(value).collect::<Result<_>>()?;
        let (codec, mut input) = (self.codecs.of(ring)?, Reader::new(integers, bytes, &lazy));
        let all = (0..input.admit(*count)?).map(|_| codec.read_element(ring, &mut input));
        let all = all.collect::<Result<_>>()?;
        input.finish().map(|()| Item::Elements(ring.clone(), all))
    }

    /// It keeps only the values that it uses. The others may come to hold it.
    fn function(
        &self,
        unknowns: u32,
        result: &Arc<Pattern>,
        values: &Values,
        open: &Steps,
    ) -> Result<Item> {
        let count = match open.get(&unknowns).map(|step| (step.name.as_str(), &step.arguments[..]))
        {
            Some((UNKNOWNS, [Pattern::Plain(Item::Integer(count))])) => count.clone(),
            _ => return Err(missing()),
        };
        let (mut outer, mut own, mut pending) = (Values::new(), Steps::new(), Vec::new());
        result.references(&mut pending);
        while let Some(record) = pending.pop() {
            budget::spend(4);
            if let Some(value) = values.get(&record) {
                outer.entry(record).or_insert_with(|| value.clone());
            } else if let Vacant(place) = own.entry(record) {
                let step = open.get(&record).ok_or_else(missing)?;
                step.arguments.iter().for_each(|argument| argument.references(&mut pending));
                place.insert(Arc::clone(step));
            }
        }
        let (context, result) = (self.clone(), Arc::clone(result));
        Ok(Item::Function(Arc::new(move |arguments| {
            if BigInt::from(arguments.len()) != count {
                return Err(damaged("a definition has another number of unknowns"));
            }
            let mut values = outer.clone();
            values.insert(unknowns, Item::List(arguments.to_vec()));
            for (&record, step) in own.range(unknowns.saturating_add(1)..) {
                if step.scope == Some(unknowns) {
                    values.insert(record, context.build(step, &values, &own)?);
                }
            }
            context.item(&result, &values, &own)
        })))
    }

    fn build(&self, step: &Step, values: &Values, open: &Steps) -> Result<Item> {
        budget::poll()?;
        if step.name != PART {
            return (self.build)(&step.name, &self.items(&step.arguments, values, open)?);
        }
        let [Pattern::Reference(list), Pattern::Plain(Item::Integer(place))] = &step.arguments[..]
        else {
            return Err(missing());
        };
        let Some(Item::List(entries)) = values.get(list) else { return Err(missing()) };
        let entry = usize::try_from(place).ok().and_then(|place| entries.get(place));
        entry.cloned().ok_or_else(|| {
            error!(Domain, "a saved value is a part that its computation does not give again")
        })
    }
}

/// A file whose records are built one after another.
pub struct Loader {
    pub restore: Restore,
    context: Context,
    values: Values,
    open: Steps,
    scopes: Vec<Scopes>,
}

/// The item in a file.
pub fn read(bytes: &[u8], codecs: &Codecs, build: Builder) -> Result<Item> {
    budget::stoppable(|| {
        let mut body = Body::from_bytes(bytes)?;
        let mut loader = Loader::new(&mut body, codecs, build)?;
        body.records.into_iter().try_for_each(|record| loader.record(record, &body.names))?;
        loader.root(body.root)
    })
}

impl Loader {
    pub fn new(body: &mut Body, codecs: &Codecs, build: Builder) -> Result<Loader> {
        let (context, restore) =
            (Context { codecs: codecs.clone(), build }, Restore::new(body, codecs)?);
        let (values, open, scopes) = Default::default();
        Ok(Loader { restore, context, values, open, scopes })
    }

    pub fn root(&self, tokens: Vec<Token>) -> Result<Item> {
        match &self.patterns(tokens)?[..] {
            [root] => self.context.item(root, &self.values, &self.open),
            _ => Err(damaged("it holds no value, or several")),
        }
    }

    fn record(&mut self, record: Record, names: &[String]) -> Result<()> {
        let name = names.get(record.name as usize).ok_or_else(|| damaged("a name is missing"))?;
        let (own, mut scopes) =
            (index(self.scopes.len())?, scopes_of(&record.arguments, &self.scopes)?);
        scopes.extend((name == UNKNOWNS).then_some(own));
        let arguments = self.patterns(record.arguments)?;
        let step = Step { name: name.clone(), arguments, scope: scopes.last().copied() };
        self.scopes.push(scopes);
        if step.scope.is_some() {
            self.open.insert(own, Arc::new(step));
            return Ok(());
        }
        let value = self.context.build(&step, &self.values, &self.open)?;
        if let Some(memo) = &record.memo {
            let live = if let Item::Made(value) = &value { value.live() } else { None };
            self.restore
                .memo(&live.ok_or_else(|| damaged("some terms belong to no series"))?, memo)?;
        }
        self.values.insert(own, value);
        Ok(())
    }

    fn patterns(&self, tokens: Vec<Token>) -> Result<Vec<Pattern>> {
        let (mut tokens, mut all) = (tokens.into_iter(), Vec::new());
        while tokens.len() > 0 {
            all.push(self.pattern(&mut tokens, 0)?);
        }
        Ok(all)
    }

    fn earlier(&self, record: u32) -> Result<u32> {
        ((record as usize) < self.scopes.len()).then_some(record).ok_or_else(missing)
    }

    fn pattern(&self, tokens: &mut std::vec::IntoIter<Token>, depth: usize) -> Result<Pattern> {
        let token = tokens.next().filter(|_| depth <= MOST_NESTING);
        Ok(Pattern::Plain(match token.ok_or_else(|| damaged("a list does not end"))? {
            Token::Nothing => Item::Nothing,
            Token::Bool(flag) => Item::Bool(flag),
            Token::Integer(Bytes(bytes)) => Item::Integer(BigInt::from_signed_bytes_le(&bytes)),
            Token::Text(text) => Item::Text(text),
            Token::Bytes(Bytes(bytes)) => Item::Bytes(bytes),
            Token::Ring(place) => Item::Ring(self.restore.ring(place)?.clone()),
            Token::Reference(record) => return self.earlier(record).map(Pattern::Reference),
            Token::List(count) => {
                let entries = (0..count).map(|_| self.pattern(tokens, depth + 1));
                return entries.collect::<Result<_>>().map(Pattern::List);
            }
            Token::Function(unknowns) => {
                let result = Arc::new(self.pattern(tokens, depth + 1)?);
                return Ok(Pattern::Function(self.earlier(unknowns)?, result));
            }
            Token::Elements { ring, count, bytes, lazy } => {
                let reference = |_| match tokens.next() {
                    Some(Token::Reference(record)) => self.earlier(record),
                    _ => Err(missing()),
                };
                let (ring, integers) =
                    (self.restore.ring(ring)?.clone(), self.restore.integers.clone());
                let lazy: Vec<u32> = (0..lazy).map(reference).collect::<Result<_>>()?;
                let elements = Elements { ring, count, bytes, lazy, integers };
                if !elements.lazy.is_empty() {
                    return Ok(Pattern::Elements(Box::new(elements)));
                }
                self.context.elements(&elements, &self.values)?
            }
        }))
    }
}
