//! What has been computed of some lazy values: taking it, and putting it back into values that were made again.
//!
//! The terms of a value mean the same in every release. Those of the unknowns and quotients under it are found by their
//! places in a walk over its nodes. They are put back only if that walk meets the same operations.

use super::codecs::Codecs;
use super::format::{Body, Bytes, Memo, damaged, index};
use super::wire::{Reader, Shared, Writer};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::ring::Ring;
use crate::budget;
use crate::engine::recipe::Live;
use crate::engine::series::DynSeries;
use crate::error::Result;
use std::collections::{HashMap, HashSet};

/// The hash of a polynomial takes so many of its terms, from the lowest on.
const HASHED_TERMS: usize = 4;

/// Fowler, Noll and Vo's hash, which unlike the standard one is the same in every build.
#[derive(Clone, Copy)]
struct Hash(u64);

impl Hash {
    const EMPTY: Hash = Hash(0xcbf2_9ce4_8422_2325);

    fn bytes(self, bytes: &[u8]) -> Hash {
        let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        Hash(bytes.iter().fold(self.0, step))
    }

    fn number(self, n: u64) -> Hash {
        self.bytes(&n.to_le_bytes())
    }
}

/// The walks over the values of one file. Each goes as far as the nodes that the earlier ones have met.
#[derive(Default)]
struct Walks {
    /// By the address of its memo, a label for each node that was met. It keeps the node, so that no other gets the address.
    met: HashMap<usize, (u64, DynSeries)>,
    count: u64,
}

impl Walks {
    /// The new nodes under a series, and their hash.
    fn walk(&mut self, start: Option<&DynSeries>, codecs: &Codecs) -> (Vec<DynSeries>, u64) {
        let (mut nodes, mut hash) = (Vec::<DynSeries>::new(), Hash::EMPTY);
        let mut pending = Vec::from_iter(start.cloned());
        while let Some(f) = pending.pop() {
            budget::spend(16);
            if let Some((label, _)) = self.met.get(&f.memo_address()) {
                hash = hash.number(*label);
                continue;
            }
            self.met.insert(f.memo_address(), (nodes.len() as u64, f.clone()));
            let mut outline = f.outline();
            hash = hash.bytes(outline.name.as_bytes()).number(outline.operands.len() as u64);
            hash = outline.numbers.iter().fold(hash, |hash, &n| hash.number(n as u64));
            if f.is_given() {
                let terms = (f.shape().order..f.stream().len()).take(HASHED_TERMS);
                outline.constants.extend(terms.map(|n| f.known(n)));
                hash = hash.number(f.shape().order as u64);
            }
            if let Some(codec) = codecs.find(f.ring()) {
                let mut shared = Shared::default();
                let mut out = Writer::new(&mut shared);
                outline.constants.iter().for_each(|c| codec.write_element(f.ring(), c, &mut out));
                hash = hash.bytes(&out.finish().0.0);
                hash = shared.into_integers().iter().fold(hash, |hash, n| hash.bytes(&n.0));
            }
            pending.extend(outline.operands.into_iter().rev());
            nodes.push(f);
        }
        // The value itself is the same however it is built. The other nodes are the same if the hash is.
        self.count += 1;
        let own = Hash::EMPTY.number(self.count);
        let labels = nodes.iter().zip(0..).map(|(f, place)| (f, own.number(hash.0).number(place)));
        for (f, label) in labels.chain(start.map(|f| (f, own))) {
            self.met.insert(f.memo_address(), (label.0, f.clone()));
        }
        (nodes, hash.0)
    }
}

impl Live {
    fn ring(&self) -> &Dynamic {
        match self {
            Live::Series(f) => f.ring(),
            Live::Element(ring, _) => ring,
        }
    }
}

/// The parts of a file that is being written.
pub struct Capture<'a> {
    pub codecs: &'a Codecs,
    pub shared: Shared,
    pub body: Body,
    rings: Vec<Dynamic>,
    walks: Walks,
    /// The addresses of the memos that have been written, or that will be as those of results.
    taken: HashSet<usize>,
}

impl<'a> Capture<'a> {
    pub fn new(codecs: &'a Codecs) -> Capture<'a> {
        let (shared, body, walks) = Default::default();
        Capture { codecs, shared, body, rings: Vec::new(), walks, taken: HashSet::new() }
    }

    pub fn finish(self) -> Result<Vec<u8>> {
        Body { integers: self.shared.into_integers(), ..self.body }.to_bytes()
    }

    /// The place of a ring in the file.
    pub fn ring(&mut self, ring: &Dynamic) -> Result<u32> {
        // Equal rings may differ in the names of their generators.
        let is_same = |known: &Dynamic| known == ring && known.name() == ring.name();
        if let Some(place) = self.rings.iter().rposition(|known| known.is(ring) || is_same(known)) {
            return index(place);
        }
        let mut out = Writer::new(&mut self.shared);
        self.codecs.of(ring)?.write_ring(ring, &mut out);
        self.body.rings.push(out.finish().0);
        self.rings.push(ring.clone());
        index(self.rings.len() - 1)
    }

    /// Notes that a value will be taken as a result, so that its terms are not written under another too.
    pub fn expect(&mut self, result: &Live) {
        if let Live::Series(f) = result {
            self.taken.insert(f.memo_address());
        }
    }

    fn row(&mut self, write: impl FnOnce(&mut Writer)) -> Bytes {
        let mut out = Writer::new(&mut self.shared);
        write(&mut out);
        out.finish().0
    }

    /// A result keeps all its terms. Another value keeps them only if they are dear.
    pub fn memo(&mut self, value: &Live, is_result: bool) -> Result<Option<Memo>> {
        let (codecs, ring) = (self.codecs, value.ring());
        let codec = codecs.of(ring)?;
        let (own, start) = match value {
            Live::Series(f) if f.shape().is_open() || !f.shape().premise.is_proved() => {
                return Ok(None);
            }
            Live::Series(f) => {
                let is_dear = !f.is_cheap() && f.stream().len() > 0;
                let is_kept = is_result || is_dear && self.taken.insert(f.memo_address());
                (is_kept.then(|| self.row(|out| codec.write_terms(f, out))), Some(f.clone()))
            }
            Live::Element(_, _) if !codec.is_lazy() => return Ok(None),
            Live::Element(_, a) => {
                let survey = codec.survey(a);
                let is_kept = is_result || !survey.is_cheap;
                let series = survey.series.filter(|f| !f.shape().is_open());
                if !is_kept || series.as_ref().is_some_and(|f| !f.shape().premise.is_proved()) {
                    return Ok(None);
                }
                (Some(self.row(|out| codec.write_memo(ring, a, out))), series)
            }
        };
        let own = own.map(|bytes| self.ring(ring).map(|ring| (ring, bytes))).transpose()?;
        let (nodes, layout) = self.walks.walk(start.as_ref(), codecs);
        let mut inner = Vec::new();
        for (f, place) in nodes.iter().zip(0..) {
            if let Some(codec) = codecs.find(f.ring()).filter(|codec| !codec.is_lazy())
                && !f.is_cheap()
                && f.stream().can_skip()
                && f.stream().formula.get().is_none()
                && f.stream().len() > 0
                && f.shape().premise.is_proved()
                && self.taken.insert(f.memo_address())
            {
                inner.push((place, self.row(|out| codec.write_terms(f, out))));
            }
        }
        Ok(Some(Memo { own, layout: if inner.is_empty() { 0 } else { layout }, inner }))
    }
}

/// The parts of a file that is being read.
pub struct Restore {
    pub codecs: Codecs,
    pub integers: std::sync::Arc<[Bytes]>,
    rings: Vec<Dynamic>,
    walks: Walks,
}

impl Restore {
    /// Takes the integers and the rings out of the body.
    pub fn new(body: &mut Body, codecs: &Codecs) -> Result<Restore> {
        let integers = std::mem::take(&mut body.integers);
        let rings = body.rings.iter().map(|ring| codecs.read_ring(&integers, ring));
        let (rings, codecs) = (rings.collect::<Result<_>>()?, codecs.clone());
        Ok(Restore { codecs, integers: integers.into(), rings, walks: Walks::default() })
    }

    pub fn ring(&self, place: u32) -> Result<&Dynamic> {
        self.rings.get(place as usize).ok_or_else(|| damaged("a ring is missing"))
    }

    fn row(&self, bytes: &Bytes, read: impl FnOnce(&mut Reader) -> Result<()>) -> Result<()> {
        let mut input = Reader::new(&self.integers, bytes, &[]);
        read(&mut input)?;
        input.finish()
    }

    /// Checks the premises of a value, and puts back its memos. The values must come in the order in which they were taken.
    pub fn memo(&mut self, value: &Live, memo: &Memo) -> Result<()> {
        let ring = value.ring();
        let codec = self.codecs.of(ring)?;
        let own = memo.own.as_ref();
        if own.map(|(place, _)| self.ring(*place)).transpose()?.is_some_and(|saved| saved != ring) {
            return Err(damaged("some terms are over another ring than their value"));
        }
        let put_own = |this: &Restore| {
            let Some((_, bytes)) = own else { return Ok(()) };
            this.row(bytes, |input| match value {
                Live::Series(f) => this.codecs.of(ring)?.read_terms(f, input),
                Live::Element(_, a) => this.codecs.of(ring)?.read_memo(ring, Some(a), input),
            })
        };
        let start = match value {
            Live::Series(f) => Some(f.clone()),
            Live::Element(_, a) => codec.survey(a).series,
        };
        // The premise of a rule reads its first term, which the file has.
        let is_rule = matches!(value, Live::Series(f) if f.stream().is_by_rule());
        if is_rule {
            put_own(self)?;
        }
        start.iter().try_for_each(DynSeries::verify)?;
        let (nodes, layout) = self.walks.walk(start.as_ref(), &self.codecs);
        for (place, bytes) in memo.inner.iter().filter(|_| layout == memo.layout) {
            let node = usize::try_from(*place).ok().and_then(|place| nodes.get(place));
            let f = node.ok_or_else(|| damaged("some terms belong to no series"))?;
            if let Some(codec) = self.codecs.find(f.ring()).filter(|codec| !codec.is_lazy())
                && f.shape().premise.is_proved()
            {
                self.row(bytes, |input| codec.read_terms(f, input))?;
            }
        }
        if is_rule { Ok(()) } else { put_own(self) }
    }
}
