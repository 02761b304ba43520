//! Separating the irreducible factors: the main loop of the OM algorithm.
//!
//! The polynomial is known only up to an error: a power of π, the tail of a series, and whatever
//! inexact input leaves open. A side of a polygon counts only if the value of f on it is below the
//! value of every such error, for then the side and its residual polynomial are those of the true
//! f. What is not determined waits for twice the precision.

use super::approximant::{Approximant, Leaf, Source};
use super::polygon::{Polygon, Side, lower_hull};
use super::valuation::{Leading, Valuation};
use crate::budget::{self, Search};
use crate::error::Result;
use crate::padic::Sample;
use crate::pid::{Completion, Pid, Quotient, Value, ceiling};
use crate::poly::{Modulus, Poly};
use crate::ring::Ring;
use std::ops::Range;
use std::sync::Arc;

/// Polygons beyond this many are not recorded.
const RECORDED_POLYGONS: usize = 256;

/// How far to go.
#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    /// Separate every factor. A polynomial must be squarefree.
    Complete,
    /// One round at a modest precision, which settles most polynomials, squarefree or not.
    OneRound,
    /// Stop at the first proof that there are two factors.
    UntilSplit,
}

/// A cluster of roots that the valuation does not tell apart yet.
#[derive(Clone)]
struct Cluster<R: Pid> {
    valuation: Valuation<R>,
    key: Poly<R>,
    /// The abscissas of its part of the key's polygon.
    span: Range<usize>,
    /// Its roots give the key a higher value than this, and no other root does.
    cut: Value,
    /// The value of f when the key has the value `cut`.
    height: Value,
    /// The `cut` and `height` at which the polygon was opened, for the index.
    baseline: (i64, i64),
    /// The value of x with π at 1, once the key is no longer x.
    x: Option<Value>,
}

/// The result of the OM algorithm.
pub struct Separation<R: Pid> {
    pub factors: Vec<Arc<Approximant<R>>>,
    /// The number of clusters that could not be separated.
    pub unresolved: usize,
    pub polygons: Vec<Polygon<R>>,
    /// The length of the normalisation of R̂[x]/(f) over that ring, by the theorem of the index.
    pub index: usize,
}

/// One pass at one precision.
struct Round<'a, R: Pid> {
    sample: &'a Sample<R>,
    f: Poly<Quotient<R>>,
    digits: usize,
    /// The number of terms taken of a series.
    terms: Option<usize>,
    ready: Vec<Cluster<R>>,
    waiting: Vec<Cluster<R>>,
    leaves: Vec<Leaf<R>>,
    result: &'a mut Separation<R>,
}

impl<R: Pid> Separation<R> {
    /// The factors with integral roots of a squarefree polynomial that π does not divide.
    pub fn of_polynomial(completion: &Completion<R>, f: &Poly<R>) -> Result<Separation<R>> {
        let mut residuals = completion.residual(f).irreducible_parts()?;
        residuals.sort_by_key(|(residual, _)| residual.deg());
        let clusters = residuals
            .into_iter()
            .map(|(residual, count)| Cluster::first(completion, residual.monic(), count));
        Separation::run(
            completion,
            Source::Polynomial(f.clone()),
            clusters.collect(),
            Effort::Complete,
        )
    }

    /// The factors of the Weierstrass polynomial, whose constant term is not zero.
    pub fn near_zero(
        completion: &Completion<R>,
        source: Source<R>,
        effort: Effort,
    ) -> Result<Separation<R>> {
        let (degree, x) = (
            source.weierstrass_degree(completion),
            Poly::x(completion.residue_field().field().clone()),
        );
        let clusters = (degree > 0).then(|| Cluster::first(completion, x, degree));
        Separation::run(completion, source, clusters.into_iter().collect(), effort)
    }

    fn run(
        completion: &Completion<R>,
        source: Source<R>,
        mut clusters: Vec<Cluster<R>>,
        effort: Effort,
    ) -> Result<Separation<R>> {
        let mut result =
            Separation { factors: Vec::new(), unresolved: 0, polygons: Vec::new(), index: 0 };
        if clusters.is_empty() {
            return Ok(result);
        }
        let source = Arc::new(source);
        let constant = source.constant_order(completion)?;
        let mut search = source
            .is_series()
            .then(|| Search::to_refute("whether the series has a repeated factor"));
        let mut digits = 2 * constant + 8;
        while !clusters.is_empty() {
            let reach = |cluster: &Cluster<R>| match cluster.x {
                Some(x) if x > 0.into() => ceiling(x.recip() * digits as i64),
                _ => 2 * source.weierstrass_degree(completion) + 1,
            };
            let terms = source.is_series().then(|| clusters.iter().map(reach).max().unwrap_or(1));
            if let Some(search) = search.as_mut().filter(|_| digits > 2 * constant + 8) {
                search.round(digits.max(terms.unwrap_or(0)))?;
            }
            let sample = source.sample(terms.unwrap_or(0), digits)?;
            let f = completion.modulo(digits).reduce_poly(&sample.poly);
            clusters.reverse();
            let mut round = Round {
                sample: &sample,
                f,
                digits,
                terms,
                ready: clusters,
                waiting: vec![],
                leaves: vec![],
                result: &mut result,
            };
            let split = round.run(effort)?;
            let (leaves, waiting) = (round.leaves, round.waiting);
            let finish =
                |leaf: Leaf<R>| Arc::new(Approximant::new(leaf, constant, Arc::clone(&source)));
            result.factors.extend(leaves.into_iter().map(finish));
            if split || effort == Effort::OneRound {
                result.unresolved += waiting.len();
                break;
            }
            (clusters, digits) = (waiting, 2 * digits);
        }
        Ok(result)
    }

    /// How many factors there are at least.
    pub fn parts(&self) -> usize {
        self.factors.len() + self.unresolved
    }
}

impl<R: Pid> Cluster<R> {
    fn first(
        completion: &Completion<R>,
        residual: Poly<crate::Extension<R::Base>>,
        count: usize,
    ) -> Cluster<R> {
        let (key, x) =
            (completion.lift_residual(&residual), (residual.order() == 0).then(|| 0.into()));
        let valuation = Valuation::gauss(completion, residual);
        Cluster {
            valuation,
            key,
            span: 0..count,
            cut: 0.into(),
            height: 0.into(),
            baseline: (0, 0),
            x,
        }
    }
}

impl<R: Pid> Round<'_, R> {
    /// Works through the clusters; `true` if it stopped at a split.
    fn run(&mut self, effort: Effort) -> Result<bool> {
        while let Some(cluster) = self.ready.pop() {
            budget::poll()?;
            if cluster.span == (0..1) && cluster.x.is_some() {
                self.leaf(cluster);
            } else {
                self.dissect(cluster)?;
            }
            let parts =
                self.ready.len() + self.waiting.len() + self.leaves.len() + self.result.parts();
            if effort == Effort::UntilSplit && parts > 1 {
                self.waiting.append(&mut self.ready);
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn leaf(&mut self, Cluster { valuation, key, cut, height, x, .. }: Cluster<R>) {
        let scale = valuation.ramification();
        let (cofactor, quality) = ((height - cut) / scale, (cut.floor() + 1) / scale);
        self.leaves.push(Leaf { valuation, key, cut: cut / scale, cofactor, quality, x });
    }

    /// Reads the polygon of a cluster, and replaces the cluster by its parts.
    fn dissect(&mut self, cluster: Cluster<R>) -> Result<()> {
        let (valuation, ring, Range { start, end }) =
            (&cluster.valuation, self.f.ring(), cluster.span.clone());
        let (scale, reduced) = (valuation.ramification(), valuation.reduced(ring));
        let cap = scale * self.digits as i64;
        let digits = Modulus::new(ring.reduce_poly(&cluster.key)).expand(&self.f, end + 1);
        let terms: Vec<Option<Leading<R>>> = digits
            .into_iter()
            .map(|digit| reduced.leading(digit).filter(|term| term.value < cap))
            .collect();
        let height = |j: usize| terms[j].as_ref().map_or(cap, |term| term.value);
        let hull = lower_hull((start..=end).map(|j| (j, height(j))));
        let (mut sides, mut children) = (Vec::new(), Vec::new());
        // The undetermined stretch that ends at the current side, and whether no precision helps.
        let mut stretch: Option<(Cluster<R>, bool)> = None;
        let mut boundary = (cluster.cut, cluster.height);
        for (left, right) in hull.windows(2).rev().map(|side| (side[0], side[1])) {
            let slope = Value::new(left.1 - right.1, (right.0 - left.0) as i64);
            let (value, x) = (slope * left.0 as i64 + left.1, cluster.x.unwrap_or(slope));
            let digits = Value::from(self.digits as i64);
            let cutoff = self.terms.map_or(digits, |terms| digits.min(x * terms as i64)) * scale;
            let noise = self.sample.noise(x).map(|noise| noise * scale);
            if value >= cutoff || noise.is_some_and(|noise| value >= noise) {
                let hopeless = noise.is_some_and(|noise| noise <= value.min(cutoff));
                let (cut, height) = boundary;
                let opened = || {
                    (Cluster { span: left.0..right.0, cut, height, ..cluster.clone() }, hopeless)
                };
                stretch.get_or_insert_with(opened).0.span.start = left.0;
                continue;
            }
            self.postpone(stretch.take());
            boundary = (slope, value);
            let e = *slope.denom() as usize;
            let on_side =
                |j: usize| terms[j].as_ref().filter(|term| slope * j as i64 + term.value == value);
            let residue = |j| {
                on_side(j).map_or_else(|| valuation.field().zero(), |term| valuation.residue(term))
            };
            let residual = Poly::trusted(
                valuation.field().clone(),
                (left.0..=right.0).step_by(e).map(residue).collect(),
            );
            let parts = residual.irreducible_parts()?;
            let (base_cut, base_height) = cluster.baseline;
            let above = |j: usize| {
                (value - slope * j as i64).floor().to_integer()
                    - (base_height - base_cut * j as i64)
            };
            let residue_degree = valuation.field().degree()
                / valuation.completion().residue_field().field().degree();
            self.result.index +=
                residue_degree * (left.0.max(1)..right.0).map(above).sum::<i64>() as usize;
            let corner = |(j, u): (usize, i64)| (j, Value::new(u, scale));
            let residual = parts.iter().map(|(part, count)| (part.deg(), *count)).collect();
            sides.push(Side { start: corner(left), end: corner(right), ramification: e, residual });
            children.extend(
                parts
                    .into_iter()
                    .map(|(part, count)| cluster.child(slope, value, part.monic(), count)),
            );
        }
        self.postpone(stretch);
        self.ready.extend(children.into_iter().rev());
        if !sides.is_empty() && self.result.polygons.len() < RECORDED_POLYGONS {
            sides.reverse();
            let points = (start..=end)
                .filter(|&j| terms[j].is_some())
                .map(|j| (j, Value::new(height(j), scale)));
            let (prime, order) = (valuation.completion().prime().clone(), valuation.order());
            self.result.polygons.push(Polygon {
                prime,
                order,
                key: cluster.key,
                points: points.collect(),
                sides,
            });
        }
        Ok(())
    }

    fn postpone(&mut self, stretch: Option<(Cluster<R>, bool)>) {
        match stretch {
            // One step at the far left is a factor, however close the key is to it.
            Some((cluster, _)) if cluster.span == (0..1) => self.leaf(cluster),
            Some((_, true)) => self.result.unresolved += 1,
            Some((cluster, false)) => self.waiting.push(cluster),
            None => {}
        }
    }
}

impl<R: Pid> Cluster<R> {
    /// The roots on a side that belong to one factor of its residual polynomial.
    fn child(
        &self,
        slope: Value,
        value: Value,
        residual: Poly<crate::Extension<R::Base>>,
        count: usize,
    ) -> Cluster<R> {
        let key = self.valuation.next_key(&self.key, slope, &residual);
        let (e, f) = (*slope.denom(), residual.deg() as i64);
        let (cut, height) = (e * f * slope.numer(), (value * e).to_integer());
        // A key of the same degree is only a better approximation, and needs no new level.
        let valuation = if e * f == 1 {
            self.valuation.clone()
        } else {
            self.valuation.augment(self.key.clone(), slope, residual)
        };
        let x = self.x.or(Some(slope));
        Cluster {
            valuation,
            key,
            span: 0..count,
            cut: cut.into(),
            height: height.into(),
            baseline: (cut, height),
            x,
        }
    }
}
