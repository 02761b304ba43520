//! Linear fractional maps with polynomial coefficients, and their composition by halves.

use super::{Modulo, Parts, Piece};
use crate::algebra::operators::in_pairs;

/// The rows of the map t -> (a t + b)/(c t + d).
#[derive(Clone)]
pub(crate) struct Moebius(pub [[Piece; 2]; 2]);

impl Moebius {
    /// The map t -> b + a/t.
    pub fn level(modulo: Modulo<'_>, [b, b_below]: Parts, [a, a_below]: Parts) -> Moebius {
        let top = [modulo.times(&b, &a_below), modulo.times(&a, &b_below)];
        Moebius([top, [modulo.times(&a_below, &b_below), Piece::ZERO]])
    }

    /// The composition, of which the first map is the outermost; `None` if there is none.
    pub fn composed(
        modulo: Modulo<'_>,
        maps: &mut dyn Iterator<Item = Moebius>,
    ) -> Option<Moebius> {
        in_pairs(maps, |outer, inner| outer.after(modulo, inner))
    }

    pub fn after(&self, modulo: Modulo<'_>, Moebius([top, bottom]): &Moebius) -> Moebius {
        let entry = |row: &[Piece; 2], j: usize| modulo.dot(row.each_ref(), [&top[j], &bottom[j]]);
        Moebius(self.0.each_ref().map(|row| [entry(row, 0), entry(row, 1)]))
    }

    /// The value at a fraction.
    pub fn at(&self, modulo: Modulo<'_>, t: &Parts) -> Parts {
        self.0.each_ref().map(|row| modulo.dot(row.each_ref(), t.each_ref()))
    }
}
