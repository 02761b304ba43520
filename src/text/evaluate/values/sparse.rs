//! Sums of terms, which stay sparse so that a long polynomial takes linear time to read.

use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::{Footprint, Ring};
use crate::engine::series::{Laurent, Series};
use crate::error::Result;
use crate::text::Limits;
use crate::text::limits::admit;
use std::collections::BTreeMap;

/// A gap between two exponents is filled with zeros if it is narrow, and never if it is wide. In between, it is filled
/// if it is no longer than the number of terms.
const NARROW_GAP: usize = 64;
const WIDE_GAP: usize = 4096;

/// Nonzero terms by exponent, below the O() term if there is one.
#[derive(Clone, Debug)]
pub struct Sparse {
    pub terms: BTreeMap<i64, Scalar>,
    pub order: Option<i64>,
    /// The length of the list that this was written as.
    pub listed: usize,
}

/// Estimates in bits.
#[derive(Clone, Copy, Debug, Default)]
pub struct Size {
    /// The sum of all coefficients, if there are finitely many.
    pub height: f64,
    /// The lowest coefficient.
    pub lowest: f64,
}

impl Size {
    pub fn plus(self, other: Size) -> Size {
        Size { height: self.height.max(other.height) + 1.0, lowest: self.lowest.max(other.lowest) }
    }

    pub fn times(self, other: Size) -> Size {
        Size { height: self.height + other.height, lowest: self.lowest + other.lowest }
    }

    pub fn pow(self, exponent: f64) -> Size {
        Size { height: self.height * exponent, lowest: self.lowest * exponent }
    }
}

impl Sparse {
    pub fn new(ring: &Dynamic, terms: Vec<(i64, Scalar)>, order: Option<i64>) -> Sparse {
        let mut sparse = Sparse { terms: BTreeMap::new(), order, listed: 0 };
        terms.into_iter().for_each(|(n, c)| sparse.add_term(ring, n, c));
        sparse
    }

    fn add_term(&mut self, ring: &Dynamic, n: i64, c: Scalar) {
        let sum = match self.terms.remove(&n) {
            Some(old) => ring.add(&old, &c),
            None => c,
        };
        if !ring.is_zero(&sum) && self.order.is_none_or(|order| n < order) {
            self.terms.insert(n, sum);
        }
    }

    /// The exponent and coefficient, if there is exactly one term and no O().
    pub fn single(&self) -> Option<(i64, &Scalar)> {
        self.terms
            .iter()
            .next()
            .filter(|_| self.terms.len() == 1 && self.order.is_none())
            .map(|(&n, c)| (n, c))
    }

    pub fn lowest(&self) -> Option<i64> {
        self.terms.keys().next().copied().or(self.order)
    }

    pub fn size(&self, ring: &Dynamic) -> Size {
        let bits = |c: &Scalar| ring.bits(c).saturating_sub(1) as f64;
        let spread = if ring.is_finite() { 0.0 } else { (self.terms.len().max(1) as f64).log2() };
        Size {
            height: self.terms.values().map(bits).fold(0.0, f64::max) + spread,
            lowest: self.terms.values().next().map_or(0.0, bits),
        }
    }

    /// Its size as a polynomial in the variable and the parameters; `None` if it has no parameters, or no terms.
    pub fn footprint(&self, ring: &Dynamic) -> Option<Footprint> {
        let (&lowest, first) = self.terms.first_key_value()?;
        if !Footprint::of(ring, first).has_parameters() {
            return None;
        }
        let term = |(n, c): (&i64, _)| (n.abs_diff(lowest), Footprint::of(ring, c));
        Footprint::polynomial(&mut self.terms.iter().map(term))
    }

    pub fn plus(self, other: Sparse, ring: &Dynamic) -> Sparse {
        let (mut long, short) =
            if self.terms.len() < other.terms.len() { (other, self) } else { (self, other) };
        long.order = long.order.into_iter().chain(short.order).min();
        long.listed = 0;
        if let Some(order) = long.order {
            long.terms.split_off(&order);
        }
        short.terms.into_iter().for_each(|(n, c)| long.add_term(ring, n, c));
        long
    }

    pub fn negate(&mut self, ring: &Dynamic) {
        self.terms.values_mut().for_each(|c| *c = ring.neg(c));
    }

    /// The image under a map that takes nothing to zero.
    pub fn image(&self, image: &dyn Fn(&Scalar) -> Scalar) -> Sparse {
        let mut terms = BTreeMap::new();
        terms.extend(self.terms.iter().map(|(&n, c)| (n, image(c))));
        Sparse { terms, order: self.order, listed: self.listed }
    }

    /// Terms that lie close form one dense run; runs are shifted lazily, so a gap costs nothing.
    pub fn into_series(self, ring: &Dynamic, limits: &Limits) -> Result<Laurent<Dynamic>> {
        let shift = self.lowest().unwrap_or(0).min(0);
        let mut runs: Vec<(usize, Vec<Scalar>)> = Vec::new();
        let widest_gap = self.terms.len().clamp(NARROW_GAP, WIDE_GAP);
        for (n, c) in self.terms {
            let n = (n - shift) as usize;
            if runs.last().is_none_or(|(start, run)| n - start - run.len() > widest_gap) {
                runs.push((if n <= widest_gap { 0 } else { n }, Vec::new()));
            }
            let Some((start, run)) = runs.last_mut() else { continue };
            admit("degree", "the degree", (n - *start) as f64, limits.degree)?;
            run.resize(n - *start, ring.zero());
            run.push(c);
        }
        let series = match &mut runs[..] {
            [] => Series::polynomial(ring.clone(), Vec::new()),
            runs => joined(ring, runs).shift(runs[0].0),
        };
        let series =
            self.order.map_or_else(|| series.clone(), |n| series.big_o((n - shift) as usize));
        Ok(Laurent::new(series, shift))
    }
}

/// The sum of some runs, over the power of x at which the first starts.
fn joined(ring: &Dynamic, runs: &mut [(usize, Vec<Scalar>)]) -> Series<Dynamic> {
    if let [(_, run)] = runs {
        return Series::polynomial(ring.clone(), std::mem::take(run));
    }
    let (low, high) = runs.split_at_mut(runs.len().div_ceil(2));
    joined(ring, low) + joined(ring, high).shift(high[0].0 - low[0].0)
}
