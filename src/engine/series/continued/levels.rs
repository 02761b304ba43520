//! The convergents of a continued fraction whose levels a closure gives. The matrices of explicit levels are multiplied by halves.

use crate::algebra::dynamic::Dynamic;
use crate::budget;
use crate::engine::explicit::{Modulo, Moebius};
use crate::engine::lazy::Premise;
use crate::engine::series::{DynSeries, Series};
use crate::error::Result;

/// The depth of the first convergent that is compared with a deeper one.
pub const FIRST_DEPTH: usize = 15;
/// From this depth on, it takes so many steps to double the depth, if the levels form so few stretches.
const FINE_DEPTH: usize = 255;
const STEPS_PER_DOUBLING: usize = 4;
const FEW_STRETCHES: usize = 16;
/// Explicit levels are multiplied in full, and not just as far as they are read. So their degrees may add up to only so much,
/// and so much more for each level or for each term that is known.
const FIRST_DEGREES: usize = 1 << 12;
const DEGREES_PER_LEVEL: usize = 64;

/// The depths of the convergents. With each depth d, they include 2 d + 1.
fn next_depth(depth: usize) -> usize {
    match depth {
        ..FINE_DEPTH => FIRST_DEPTH.max(2 * depth + 1),
        _ => depth + (1 << (depth + 1).ilog2()) / STEPS_PER_DOUBLING,
    }
}

/// Gives b and a of a level.
pub type Rule = Box<dyn FnMut(usize) -> [DynSeries; 2] + Send>;

/// The levels that have been read.
pub struct Levels {
    rule: Rule,
    one: DynSeries,
    /// The stretches of levels from the top down, and the number of levels in them.
    stretches: Vec<Stretch>,
    depth: usize,
    /// What the explicit levels rest on, and the sum of their degrees.
    premise: Premise,
    degrees: usize,
    /// The levels past those, for which the rule has been called.
    pending: Vec<[DynSeries; 2]>,
    /// The convergents that may still be asked for, by their depths.
    convergents: Vec<(usize, DynSeries)>,
}

#[derive(Clone)]
enum Stretch {
    /// The map of some explicit levels.
    Explicit(Moebius),
    Level([DynSeries; 2]),
}

impl Levels {
    pub fn new(ring: &Dynamic, rule: Rule) -> Levels {
        Levels {
            rule,
            one: Series::from_integers(ring.clone(), [1]),
            stretches: Vec::new(),
            depth: 0,
            premise: Premise::NONE,
            degrees: 0,
            pending: Vec::new(),
            convergents: Vec::new(),
        }
    }

    /// The next depth to try. A convergent of many stretches is costly, and reuses no work of the last, so there are fewer.
    pub fn deeper(&self, depth: usize) -> usize {
        if self.stretches.len() > FEW_STRETCHES { 2 * depth + 1 } else { next_depth(depth) }
    }

    /// The convergents of a depth and of twice that, when so many terms are known.
    pub fn convergents(&mut self, depth: usize, known: usize) -> Result<Vec<DynSeries>> {
        self.convergents.retain(|(own, _)| *own >= depth);
        while self.depth <= 2 * depth {
            for k in self.depth + self.pending.len()..next_depth(self.depth) {
                self.pending.push((self.rule)(k));
            }
            budget::stoppable(|| {
                self.absorb(FIRST_DEGREES + DEGREES_PER_LEVEL * known.max(self.depth));
                Ok(())
            })?;
            self.convergents.push((self.depth, self.convergent()));
        }
        let compared =
            self.convergents.iter().filter(|(own, _)| [depth, 2 * depth + 1].contains(own));
        Ok(compared.map(|(_, value)| value.clone()).collect())
    }

    /// The map of a level, if it is explicit and leaves the sum of the degrees within this bound.
    fn explicit_map(
        &self,
        [b, a]: &[DynSeries; 2],
        degrees: &mut usize,
        most: usize,
    ) -> Option<Moebius> {
        let degree = b.size()?.degree() + a.size()?.degree();
        let total = Some(degrees.saturating_add(degree as usize)).filter(|&total| total <= most)?;
        let [b, a] = [b, a].map(|f| self.one.mismatch(f).is_none().then(|| f.short_parts())?);
        let map = Moebius::level(Modulo::none(self.one.ring()), b?, a?);
        *degrees = total;
        Some(map)
    }

    /// Takes in the pending levels. Each run of explicit ones is multiplied by halves. A stop changes nothing.
    fn absorb(&mut self, most_degrees: usize) {
        let (modulo, mut stretches) = (Modulo::none(self.one.ring()), self.stretches.clone());
        let (mut degrees, mut premise) = (self.degrees, self.premise.clone());
        let with_map = |level| (self.explicit_map(level, &mut degrees, most_degrees), level);
        let mut maps = self.pending.iter().map(with_map).peekable();
        while maps.peek().is_some() {
            let mut run = std::iter::from_fn(|| {
                let (map, [b, a]) = maps.next_if(|(map, _)| map.is_some())?;
                premise = premise.and(&b.shape().premise).and(&a.shape().premise);
                map
            });
            match (Moebius::composed(modulo, &mut run), stretches.last_mut()) {
                (Some(run), Some(Stretch::Explicit(last))) => *last = last.after(modulo, &run),
                (run, _) => stretches.extend(run.map(Stretch::Explicit)),
            }
            stretches.extend(maps.next().map(|(_, level)| Stretch::Level(level.clone())));
        }
        (self.stretches, self.premise, self.degrees) = (stretches, premise, degrees);
        self.depth += std::mem::take(&mut self.pending).len();
    }

    fn convergent(&self) -> DynSeries {
        // Two depths that are compared have tails that differ by 1, so that one at most is exceptional.
        let tail = self.one.int(i64::from(self.depth.ilog2()) + 4);
        // Numerators and denominators are kept apart, as a deep part need not be a power series.
        let step = |[p, q]: [DynSeries; 2], stretch: &Stretch| match stretch {
            Stretch::Level([b, a]) => [b * &p + a * q, p],
            Stretch::Explicit(Moebius(rows)) => {
                let entry = |f| Modulo::none(self.one.ring()).series(f);
                rows.each_ref().map(|[a, b]| entry(a) * &p + entry(b) * &q)
            }
        };
        let start = [tail.with_premise(self.premise.clone()), self.one.clone()];
        let [p, q] = self.stretches.iter().rev().fold(start, step);
        p / q
    }
}
