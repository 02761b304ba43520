//! The online product over a completion, with one node for each coefficient.

use super::block::Block;
use crate::algebra::online::{Blocks, Multiplier, Operands, block, crossed};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::ring::Ring;
use crate::engine::padic::{Adic, Lineage, Operation};
use std::sync::Arc;

/// A coefficient of a long product. It depends on no later coefficient of either factor.
pub struct Coefficient<R: Pid> {
    /// The terms that are multiplied one by one.
    pub(in crate::engine::padic) direct: Box<[[Adic<R>; 2]]>,
    /// The entries of blocks that hold the others.
    pub(in crate::engine::padic) entries: Box<[(Arc<Block<R>>, usize)]>,
}

impl<R: Pid> Coefficient<R> {
    /// The factors of all its terms.
    pub fn pairs(&self) -> Vec<[&Adic<R>; 2]> {
        let mut pairs: Vec<_> = self.direct.iter().map(<[_; 2]>::each_ref).collect();
        self.entries.iter().for_each(|(block, index)| pairs.extend(block.pairs(*index)));
        pairs
    }
}

pub fn multiplier<R: Pid>(completion: &Completion<R>) -> Multiplier<Adic<R>> {
    Multiplier::of_blocks(Lazily(completion.clone()))
}

struct Lazily<R: Pid>(Completion<R>);

/// The latest block of one size, and the one before it, whose upper half overlaps the lower half of the latest.
struct Latest<R: Pid> {
    blocks: [Option<Arc<Block<R>>>; 2],
    size: usize,
}

impl<R: Pid> Blocks for Lazily<R> {
    type Element = Adic<R>;
    type Level = Latest<R>;
    const BASE: usize = 8;
    const RADIX: usize = 2;

    fn level(&self, size: usize) -> Latest<R> {
        Latest { blocks: [None, None], size }
    }

    fn advance(
        &self,
        latest: &mut Latest<R>,
        size: usize,
        (a, b): Operands<'_, Adic<R>>,
        pairs: &[(usize, usize)],
    ) {
        let products =
            pairs.iter().map(|&(u, v)| [block(a, size, u).into(), block(b, size, v).into()]);
        let next = (!pairs.is_empty())
            .then(|| Arc::new(Block::new(&self.0, products.collect(), 2 * size)));
        latest.blocks = [next, latest.blocks[0].take()];
    }

    fn total<'a>(
        &self,
        direct: [Operands<'_, Adic<R>>; 2],
        levels: impl Iterator<Item = (&'a Latest<R>, usize)>,
    ) -> Adic<R> {
        let mut entries = Vec::new();
        for (Latest { blocks, size }, offset) in levels {
            for (block, index) in blocks.iter().zip([offset, offset + size]) {
                entries.extend(block.clone().map(|block| (block, index)));
            }
        }
        let direct = crossed(direct[0]).chain(crossed(direct[1])).map(|(a, b)| [a, b]);
        self.sum(direct.collect(), entries)
    }
}

impl<R: Pid> Lazily<R> {
    /// A sum that is exact, or plainly zero, is seen to be so.
    fn sum(&self, direct: Vec<[&Adic<R>; 2]>, mut entries: Vec<(Arc<Block<R>>, usize)>) -> Adic<R> {
        let (completion, ring) = (&self.0, self.0.base());
        let dot = |pairs: &[[&Adic<R>; 2]]| completion.dot(pairs.iter().map(|&[a, b]| (a, b)));
        let is_regular = |a: &&Adic<R>| a.completion() == completion && a.0.lineage.is_regular();
        if !direct.iter().flatten().all(is_regular)
            || entries.iter().any(|(block, _)| !block.is_regular)
        {
            let mut pairs = direct;
            entries.iter().for_each(|(block, index)| pairs.extend(block.pairs(*index)));
            return dot(&pairs);
        }
        let exact = entries.iter().filter(|(block, index)| !block.is_lazy(*index));
        let exact = exact.filter_map(|(block, index)| block.exact(*index));
        let exact =
            exact.fold(None, |sum, c| Some(sum.map_or_else(|| c.clone(), |sum| ring.add(&sum, c))));
        let exact = exact.map(|sum| [completion.element(sum), completion.one()]);
        let mut direct = direct;
        direct.extend(exact.as_ref().map(<[_; 2]>::each_ref));
        entries.retain(|(block, index)| block.is_lazy(*index));
        if entries.is_empty() {
            return dot(&direct);
        }
        direct.retain(|pair| !pair.iter().any(|a| completion.is_zero(a)));
        let lineages = direct.iter().flatten().map(|a| &a.0.lineage);
        let mut lineage =
            Lineage::after(lineages.chain(entries.iter().map(|(block, _)| &block.lineage)));
        lineage.chain = lineage.chain.lengthened();
        let direct = direct.iter().map(|pair| pair.map(Adic::clone)).collect();
        let coefficient = Coefficient { direct, entries: entries.into() };
        Adic::build(completion, Operation::Coefficient(Box::new(coefficient)), lineage)
    }
}
