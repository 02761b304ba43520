//! Separating the irreducible factors: the main loop of the OM algorithm.
//!
//! The polynomial is known only up to an error: a power of π, the tail of a series, and whatever
//! inexact input leaves open. A side of a polygon counts only if the value of f on it is below the
//! value of every such error, for then the side and its residual polynomial are those of the true
//! f. What is not determined waits for twice the precision.

use super::approximant::{Approximant, Leaf, Source};
use super::cluster::{Cluster, Edge, Residual};
use super::polygon::Polygon;
use crate::algebra::pid::{Completion, Pid, Quotient, Value, ceiling};
use crate::algebra::poly::Poly;
use crate::budget::{self, Search};
use crate::engine::padic::Sample;
use crate::error::{Error, ErrorKind, Result};
use crate::order;
use std::sync::Arc;

/// Polygons beyond this many are not recorded.
const RECORDED_POLYGONS: usize = 256;
/// Below this degree the roots are those of the factorization, in its order.
const ROOTS_ALONE_DEGREE: usize = 64;
/// After so many steps that only improve a key, the next ones double its accuracy.
const SINGLE_STEPS: usize = 8;

/// How far to go.
#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    /// Separate every factor. A polynomial must be squarefree.
    Complete,
    /// One round at a modest precision, which settles most polynomials, squarefree or not.
    OneRound,
    /// Stop at the first proof that there are two factors.
    UntilSplit,
    /// Separate the factors of degree 1, and pass over the others.
    Roots,
    /// Separate every factor of a series whose zeros have valuation at least 1, where the residue field has
    /// characteristic 0, in as few steps as may be.
    Invariants,
}

impl Effort {
    /// For the roots of a polynomial of this degree.
    pub fn for_roots(degree: usize) -> Effort {
        if degree < ROOTS_ALONE_DEGREE { Effort::Complete } else { Effort::Roots }
    }

    /// The factors of a residual polynomial that matter.
    fn parts<R: Pid>(self, residual: &Residual<R>) -> Result<Vec<(Residual<R>, usize)>> {
        if self == Effort::Roots { residual.linear_parts() } else { residual.irreducible_parts() }
    }
}

/// The result of the OM algorithm.
pub struct Separation<R: Pid> {
    pub factors: Vec<Arc<Approximant<R>>>,
    /// The number of clusters that could not be separated.
    pub unresolved: usize,
    /// Whether one of those may have a root in the completion itself.
    pub may_hide_roots: bool,
    /// Why the search was given up, if it was the budget that left clusters of a polynomial.
    pub exhausted: Option<Error>,
    pub polygons: Vec<Polygon<R>>,
    /// The length of the normalisation of R̂[x]/(f) over that ring, by the theorem of the index.
    pub index: usize,
}

/// One pass at one precision.
struct Round<'a, R: Pid> {
    sample: &'a Sample<R>,
    effort: Effort,
    f: Poly<Quotient<R>>,
    digits: usize,
    /// The number of terms taken of a series.
    terms: Option<usize>,
    ready: Vec<Cluster<R>>,
    waiting: Vec<Cluster<R>>,
    leaves: Vec<Leaf<R>>,
    result: &'a mut Separation<R>,
}

/// Why a side is not known to be one of the true polygon.
#[derive(Clone, Copy, PartialEq)]
enum Obstacle {
    WorkingPrecision,
    InexactInput,
}

impl<R: Pid> Separation<R> {
    /// The factors with integral roots of a squarefree polynomial that π does not divide.
    pub fn of_polynomial(
        completion: &Completion<R>,
        f: &Poly<R>,
        effort: Effort,
    ) -> Result<Separation<R>> {
        Separation::integral(
            completion,
            Source::Polynomial(f.clone()),
            &completion.residual(f),
            effort,
        )
    }

    /// The same for any polynomial source, given its image modulo π.
    pub fn integral(
        completion: &Completion<R>,
        source: Source<R>,
        residual: &Residual<R>,
        effort: Effort,
    ) -> Result<Separation<R>> {
        let mut residuals = effort.parts::<R>(residual)?;
        order::sort_by_key(&mut residuals, |(residual, _)| residual.deg());
        let clusters = residuals
            .into_iter()
            .map(|(residual, count)| Cluster::first(completion, residual.monic(), count));
        Separation::run(completion, source, clusters.collect(), effort, usize::MAX)
    }

    /// The factors of the Weierstrass polynomial, whose constant term is not zero.
    pub fn near_zero(
        completion: &Completion<R>,
        source: Source<R>,
        effort: Effort,
    ) -> Result<Separation<R>> {
        Separation::in_rounds(
            completion,
            source,
            effort,
            if effort == Effort::OneRound { 1 } else { usize::MAX },
        )
    }

    /// The same, as far as so many rounds get.
    pub(super) fn in_rounds(
        completion: &Completion<R>,
        source: Source<R>,
        effort: Effort,
        rounds: usize,
    ) -> Result<Separation<R>> {
        let degree = source.weierstrass_degree(completion);
        let x = Poly::x(completion.residue_field().field().clone());
        let clusters = (degree > 0).then(|| Cluster::first(completion, x, degree));
        Separation::run(completion, source, clusters.into_iter().collect(), effort, rounds)
    }

    pub(super) fn empty() -> Separation<R> {
        Separation {
            factors: Vec::new(),
            unresolved: 0,
            may_hide_roots: false,
            exhausted: None,
            polygons: Vec::new(),
            index: 0,
        }
    }

    /// Dissects the clusters in rounds, each with twice the digits of the last.
    fn run(
        completion: &Completion<R>,
        source: Source<R>,
        mut clusters: Vec<Cluster<R>>,
        effort: Effort,
        mut rounds: usize,
    ) -> Result<Separation<R>> {
        let mut result = Separation::empty();
        if clusters.is_empty() {
            return Ok(result);
        }
        let source = Arc::new(source);
        let constant = source.constant_order(completion)?;
        let subject = if source.is_cut() { "series" } else { "polynomial" };
        let mut search = source
            .is_lazy()
            .then(|| Search::to_refute(format!("whether the {subject} has a repeated factor")));
        let first = 2 * constant + 8;
        let mut digits = first;
        while !clusters.is_empty() {
            let terms =
                source.is_cut().then(|| terms_needed(completion, &source, &clusters, digits));
            let admitted = search
                .as_mut()
                .filter(|_| digits > first)
                .map(|search| search.round(digits.max(terms.unwrap_or(0))));
            match admitted {
                Some(Err(error)) if error.kind() == ErrorKind::Budget && !source.is_cut() => {
                    result.exhausted = Some(error);
                    break;
                }
                admitted => admitted.unwrap_or(Ok(()))?,
            }
            let sample = source.sample(terms.unwrap_or(0), digits)?;
            let f = match effort {
                Effort::Invariants => {
                    completion.modulo(digits).reduce_poly(&sample.poly.truncate(digits))
                }
                _ => completion.modulo(digits).reduce_poly(&sample.poly),
            };
            let ready = clusters.into_iter().rev().collect();
            let mut round = Round {
                sample: &sample,
                effort,
                f,
                digits,
                terms,
                ready,
                waiting: vec![],
                leaves: vec![],
                result: &mut result,
            };
            let split = round.run()?;
            let Round { leaves, waiting, .. } = round;
            let finish = |leaf| Arc::new(Approximant::new(leaf, constant, Arc::clone(&source)));
            result.factors.extend(leaves.into_iter().map(finish));
            clusters = waiting;
            rounds -= 1;
            if split || rounds == 0 {
                break;
            }
            digits *= 2;
        }
        clusters.iter().for_each(|cluster| result.give_up(cluster));
        Ok(result)
    }

    /// Each factor in a cluster has at least the degree of its key.
    fn give_up(&mut self, cluster: &Cluster<R>) {
        self.unresolved += 1;
        self.may_hide_roots |= cluster.key.deg() == 1;
    }

    /// How many factors there are at least.
    pub fn parts(&self) -> usize {
        self.factors.len() + self.unresolved
    }
}

/// The terms of a series that matter to these clusters at this precision.
fn terms_needed<R: Pid>(
    completion: &Completion<R>,
    source: &Source<R>,
    clusters: &[Cluster<R>],
    digits: usize,
) -> usize {
    let reach = |cluster: &Cluster<R>| match cluster.x {
        Some(x) if x > 0.into() => ceiling(x.recip() * digits as i64),
        _ => 2 * source.weierstrass_degree(completion) + 1,
    };
    clusters.iter().map(reach).max().unwrap_or(1)
}

impl<R: Pid> Round<'_, R> {
    /// Works through the clusters; `true` if it stopped at a split.
    fn run(&mut self) -> Result<bool> {
        while let Some(cluster) = self.ready.pop() {
            budget::poll()?;
            if cluster.span == (0..1) && cluster.x.is_some() {
                self.leaves.push(cluster.into_leaf());
            } else {
                self.dissect(&cluster)?;
            }
            let parts =
                self.ready.len() + self.waiting.len() + self.leaves.len() + self.result.parts();
            if self.effort == Effort::UntilSplit && parts > 1 {
                self.waiting.append(&mut self.ready);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Reads the polygon of a cluster, and replaces the cluster by its parts: first one for each side,
    /// then one for each factor of that side's residual polynomial.
    fn dissect(&mut self, cluster: &Cluster<R>) -> Result<()> {
        let expansion = cluster.expand(&self.f, self.digits);
        let mut sides = Vec::new();
        let mut children = Vec::new();
        let mut accepted: Option<Edge> = None;
        // The undetermined stretch that ends at the current side.
        let mut stretch: Option<(Cluster<R>, Obstacle)> = None;
        for edge in expansion.edges() {
            if let Some(obstacle) = self.obstacle(cluster, &edge) {
                let opened = || (cluster.left_of(accepted.as_ref(), edge.right.0), obstacle);
                stretch.get_or_insert_with(opened).0.span.start = edge.left.0;
                continue;
            }
            self.postpone(stretch.take());
            accepted = Some(edge);
            let is_partial = self.effort == Effort::Roots;
            let factors = match is_partial && !edge.slope.is_integer() {
                true => Vec::new(),
                false => self.effort.parts::<R>(&expansion.residual(&edge))?,
            };
            self.result.index += cluster.index_under(&edge);
            sides.push(expansion.side(&edge, if is_partial { &[] } else { &factors }));
            for (factor, count) in factors {
                let child = cluster.child(&edge, factor.monic(), count);
                let is_slow =
                    self.effort == Effort::Invariants && child.refinements >= SINGLE_STEPS;
                children.push(if is_slow && count > 1 {
                    child.centred(&self.f, self.digits)?
                } else {
                    child
                });
            }
        }
        self.postpone(stretch);
        self.ready.extend(children.into_iter().rev());
        if !sides.is_empty() && self.result.polygons.len() < RECORDED_POLYGONS {
            sides.reverse();
            self.result.polygons.push(expansion.polygon(sides));
        }
        Ok(())
    }

    /// A side counts only if the value of f on it is below that of every error.
    fn obstacle(&self, cluster: &Cluster<R>, edge: &Edge) -> Option<Obstacle> {
        let scale = cluster.valuation.ramification();
        let x = cluster.x.unwrap_or(edge.slope);
        let digits = Value::from(self.digits as i64);
        let cutoff = self.terms.map_or(digits, |terms| digits.min(x * terms as i64)) * scale;
        match self.sample.noise(x).map(|noise| noise * scale) {
            Some(noise) if noise <= edge.value.min(cutoff) => Some(Obstacle::InexactInput),
            _ => (edge.value >= cutoff).then_some(Obstacle::WorkingPrecision),
        }
    }

    fn postpone(&mut self, stretch: Option<(Cluster<R>, Obstacle)>) {
        match stretch {
            // One step at the far left is a factor, however close the key is to it.
            Some((cluster, _)) if cluster.span == (0..1) => self.leaves.push(cluster.into_leaf()),
            Some((cluster, Obstacle::InexactInput)) => self.result.give_up(&cluster),
            Some((cluster, Obstacle::WorkingPrecision)) => self.waiting.push(cluster),
            None => {}
        }
    }
}
