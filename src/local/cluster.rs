//! A cluster of roots, and its Newton polygon in powers of its key.

use super::approximant::{Approximant, Leaf, Source};
use super::polygon::{Polygon, Side, lower_hull};
use super::valuation::{Leading, Valuation};
use crate::algebra::field::Extension;
use crate::algebra::pid::{Completion, Pid, Quotient, Value, ceiling};
use crate::algebra::poly::{Modulus, Poly};
use crate::algebra::ring::Ring;
use crate::error::Result;
use std::ops::Range;
use std::sync::Arc;

pub type Residual<R> = Poly<Extension<<R as Pid>::Base>>;

/// A cluster of roots that the valuation does not tell apart yet.
#[derive(Clone)]
pub struct Cluster<R: Pid> {
    pub valuation: Valuation<R>,
    pub key: Poly<R>,
    /// The abscissas of its part of the key's polygon.
    pub span: Range<usize>,
    /// Its roots give the key a higher value than this, and no other root does.
    pub cut: Value,
    /// The value of f when the key has the value `cut`.
    pub height: Value,
    /// The `cut` and `height` at which the polygon was opened, for the index.
    baseline: (i64, i64),
    /// The value of x with π at 1, once the key is no longer x.
    pub x: Option<Value>,
    /// How often the key has been replaced by a better one of its degree.
    pub refinements: usize,
}

/// A side of a polygon, between two vertices.
#[derive(Clone, Copy)]
pub struct Edge {
    pub left: (usize, i64),
    pub right: (usize, i64),
    /// The value of the key at the roots on this side.
    pub slope: Value,
    /// The value of f when the key has that value.
    pub value: Value,
}

/// The expansion of f in powers of a key, as the leading term of each digit that shows one.
pub struct Expansion<'a, R: Pid> {
    cluster: &'a Cluster<R>,
    terms: Vec<Option<Leading<R>>>,
    /// The height of a digit that is zero to the working precision.
    cap: i64,
}

impl<R: Pid> Cluster<R> {
    /// The roots that belong to one factor of f modulo π.
    pub fn first(completion: &Completion<R>, residual: Residual<R>, count: usize) -> Cluster<R> {
        Cluster {
            key: completion.lift_residual(&residual),
            x: (residual.order() == 0).then(|| 0.into()),
            valuation: Valuation::gauss(completion, residual),
            span: 0..count,
            cut: 0.into(),
            height: 0.into(),
            baseline: (0, 0),
            refinements: 0,
        }
    }

    /// The roots on a side that belong to one factor of its residual polynomial.
    pub fn child(&self, edge: &Edge, residual: Residual<R>, count: usize) -> Cluster<R> {
        let key = self.valuation.next_key(&self.key, edge.slope, &residual);
        let (e, f) = (*edge.slope.denom(), residual.deg() as i64);
        let cut = e * f * edge.slope.numer();
        let height = (edge.value * e).to_integer();
        // A key of the same degree is only a better approximation, and needs no new level.
        let valuation = if e * f == 1 {
            self.valuation.clone()
        } else {
            self.valuation.augment(self.key.clone(), edge.slope, residual)
        };
        Cluster {
            valuation,
            key,
            span: 0..count,
            cut: cut.into(),
            height: height.into(),
            baseline: (cut, height),
            x: self.x.or(Some(edge.slope)),
            refinements: if e * f == 1 { self.refinements + 1 } else { 0 },
        }
    }

    /// The cluster with a key nearer to the mean of its roots, where the residue field has characteristic 0. A disc
    /// with k roots of f then holds just one of its derivative of order k - 1, and that one is lifted.
    pub fn centred(self, f: &Poly<Quotient<R>>, digits: usize) -> Result<Cluster<R>> {
        let derivative = (1..self.span.end).fold(f.clone(), |g, _| g.derivative());
        let simple = Cluster { span: 0..1, ..self.clone() };
        let height = self.cut + simple.expand(&derivative, digits).point(1).1;
        let leaf = Cluster { height, ..simple }.into_leaf();
        let wanted = ceiling(leaf.cut * 2 + leaf.valuation.conductor()) + 1;
        let source = Source::Polynomial(derivative.over(self.key.ring().clone()));
        Ok(Cluster { key: Approximant::new(leaf, 0, Arc::new(source)).lift(wanted)?.poly, ..self })
    }

    /// The roots to the left of a side that was accepted, or all if none was.
    pub fn left_of(&self, accepted: Option<&Edge>, end: usize) -> Cluster<R> {
        let (cut, height) =
            accepted.map_or((self.cut, self.height), |edge| (edge.slope, edge.value));
        Cluster { span: self.span.start..end, cut, height, ..self.clone() }
    }

    /// The cluster as one irreducible factor.
    pub fn into_leaf(self) -> Leaf<R> {
        let Cluster { valuation, key, cut, height, x, .. } = self;
        let scale = valuation.ramification();
        let cofactor = (height - cut) / scale;
        let quality = (cut.floor() + 1) / scale;
        Leaf { valuation, key, cut: cut / scale, cofactor, quality, x }
    }

    /// What a side adds to the index: the lattice points between it and the baseline.
    pub fn index_under(&self, edge: &Edge) -> usize {
        let (base_cut, base_height) = self.baseline;
        let points = |j: usize| {
            let top = (edge.value - edge.slope * j as i64).floor().to_integer();
            top - (base_height - base_cut * j as i64)
        };
        let ground = self.valuation.completion().residue_field().field();
        let residue_degree = self.valuation.field().degree() / ground.degree();
        residue_degree * (edge.left.0.max(1)..edge.right.0).map(points).sum::<i64>() as usize
    }

    /// Expands f, which is known modulo π^digits.
    pub fn expand(&self, f: &Poly<Quotient<R>>, digits: usize) -> Expansion<'_, R> {
        let reduced = self.valuation.reduced(f.ring());
        let cap = self.valuation.ramification() * digits as i64;
        let expansion = Modulus::new(f.ring().reduce_poly(&self.key)).expand(f, self.span.end + 1);
        let leading = |digit| reduced.leading(digit).filter(|term| term.value < cap);
        Expansion { cluster: self, terms: expansion.into_iter().map(leading).collect(), cap }
    }
}

impl<R: Pid> Expansion<'_, R> {
    fn point(&self, j: usize) -> (usize, i64) {
        (j, self.terms[j].as_ref().map_or(self.cap, |term| term.value))
    }

    /// A point with π at height 1.
    fn scaled(&self, (j, height): (usize, i64)) -> (usize, Value) {
        (j, Value::new(height, self.cluster.valuation.ramification()))
    }

    /// The sides of the polygon, from right to left.
    pub fn edges(&self) -> Vec<Edge> {
        let Range { start, end } = self.cluster.span;
        let edge = |ends: &[(usize, i64)]| {
            let (left, right) = (ends[0], ends[1]);
            let slope = Value::new(left.1 - right.1, (right.0 - left.0) as i64);
            Edge { left, right, slope, value: slope * left.0 as i64 + left.1 }
        };
        lower_hull((start..=end).map(|j| self.point(j))).windows(2).rev().map(edge).collect()
    }

    /// The residual polynomial of a side.
    pub fn residual(&self, edge: &Edge) -> Residual<R> {
        let valuation = &self.cluster.valuation;
        let coefficient = |j: usize| match &self.terms[j] {
            Some(term) if edge.slope * j as i64 + term.value == edge.value => {
                valuation.residue(term)
            }
            _ => valuation.field().zero(),
        };
        let abscissas = (edge.left.0..=edge.right.0).step_by(*edge.slope.denom() as usize);
        Poly::trusted(valuation.field().clone(), abscissas.map(coefficient).collect())
    }

    /// The record of a side whose residual polynomial has these factors.
    pub fn side(&self, edge: &Edge, factors: &[(Residual<R>, usize)]) -> Side {
        Side {
            start: self.scaled(edge.left),
            end: self.scaled(edge.right),
            ramification: *edge.slope.denom() as usize,
            residual: factors.iter().map(|(factor, count)| (factor.deg(), *count)).collect(),
        }
    }

    /// The record of the polygon with these sides.
    pub fn polygon(&self, sides: Vec<Side>) -> Polygon<R> {
        let Cluster { valuation, key, span, .. } = self.cluster;
        let shown = (span.start..=span.end).filter(|&j| self.terms[j].is_some());
        Polygon {
            prime: valuation.completion().prime().clone(),
            order: valuation.order(),
            key: key.clone(),
            points: shown.map(|j| self.scaled(self.point(j))).collect(),
            sides,
        }
    }
}
