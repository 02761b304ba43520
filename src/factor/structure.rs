//! Finding the primes that divide a series: Elliott's Algorithms 6.1 and 6.2.

use super::short::Parent;
use super::{Factor, Origin, normal_form};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::Poly;
use crate::budget::Search;
use crate::engine::series::{Kind, Series};
use crate::error::{Error, ErrorKind, Result, bail, error};
use crate::limit;
use crate::local::{Approximant, Effort, Norm, Polygon, Separation, Source, primitive_at};
use crate::order;
use crate::weierstrass;
use once_cell::unsync::OnceCell;
use std::cmp::Ordering;
use std::sync::Arc;

pub struct Found<R: Pid> {
    pub factors: Vec<Factor<R>>,
    pub polygons: Vec<Polygon<R>>,
    /// What an O() term leaves open at some prime.
    pub doubt: Option<Error>,
}

/// A polynomial with a nonzero constant term, whose squarefree parts are found only if needed.
pub struct Exact<R: Pid> {
    whole: Arc<Parent<R>>,
    parts: OnceCell<Vec<(Arc<Parent<R>>, usize)>>,
}

/// The factors of a Weierstrass polynomial that come from one squarefree part.
pub struct Group<R: Pid> {
    pub separation: Separation<R>,
    pub multiplicity: usize,
    parent: Option<Arc<Parent<R>>>,
}

impl<R: Pid> Exact<R> {
    pub fn new(f: Poly<R>) -> Exact<R> {
        Exact { whole: Parent::new(f), parts: OnceCell::new() }
    }

    pub fn separate(&self, completion: &Completion<R>, effort: Effort) -> Result<Vec<Group<R>>> {
        let group = |parent: &Arc<Parent<R>>, multiplicity, effort| {
            let source = Source::Polynomial(primitive_at(completion, parent.polynomial().clone()));
            let separation = Separation::near_zero(completion, source, effort)?;
            Ok(Group { separation, multiplicity, parent: Some(Arc::clone(parent)) })
        };
        let quick = group(&self.whole, 1, Effort::OneRound)?;
        if quick.separation.unresolved == 0
            || effort == Effort::UntilSplit && quick.separation.parts() > 1
        {
            return Ok(vec![quick]);
        }
        let split = || {
            Ok(self
                .whole
                .polynomial()
                .squarefree_parts()?
                .into_iter()
                .map(|(part, k)| (Parent::new(part), k))
                .collect())
        };
        self.parts
            .get_or_try_init(split)?
            .iter()
            .map(|(part, multiplicity)| group(part, *multiplicity, effort))
            .collect()
    }
}

impl<R: Pid> Found<R> {
    pub fn new() -> Found<R> {
        Found { factors: Vec::new(), polygons: Vec::new(), doubt: None }
    }

    /// Adds the primes of a power of `f`, from those of the powers that it is written as a product of.
    pub fn add_written(&mut self, f: &Series<R>, power: usize) -> Result<()> {
        let Some(powers) = f.powers_over_ring()? else { return self.add(f, power) };
        let first = self.factors.len();
        for (part, exponent) in powers {
            self.add(&part, limit::count(exponent as u128 * power as u128, "equal factors")?)?;
        }
        // The form of a factor does not depend on how the series is written.
        for factor in &mut self.factors[first..] {
            if let Origin::Series { parent, .. } = &mut factor.origin {
                *parent = None;
            }
        }
        Ok(())
    }

    /// Adds the primes of a power of `f`.
    fn add(&mut self, f: &Series<R>, power: usize) -> Result<()> {
        let zero = || error!(Domain, "zero has no factorization");
        let (ring, numerator) = (f.ring(), f.lowest_terms()?.map(|(numerator, _)| numerator));
        let order = match &numerator {
            Some(numerator) => (!numerator.is_zero()).then(|| numerator.order()),
            None => f.valuation()?,
        };
        let order = order.ok_or_else(zero)?;
        let times = |count: usize| limit::count(count as u128 * power as u128, "equal factors");
        self.add_simple(Origin::X, Series::x(ring.clone()), times(order)?);
        let lowest = numerator
            .as_ref()
            .map_or_else(|| f.coefficient(order), |n| Ok(n.coefficient(order)))?;
        let exact = numerator.map(|numerator| Exact::new(numerator.tail(order)));
        let next = match &exact {
            Some(exact) => exact.whole.polynomial().coefficient(1),
            None if f.known_terms(order + 2)? > order + 1 => f.known(order + 1),
            None => ring.zero(),
        };
        for prime in primes(ring, lowest, &next)? {
            let completion = Completion::new(ring.clone(), prime.clone())?;
            let groups = match &exact {
                Some(exact) => {
                    let content = completion
                        .least_order(exact.whole.polynomial().coefficients())
                        .unwrap_or(0);
                    self.add_simple(
                        Origin::Constant(prime.clone()),
                        f.scalar(prime),
                        times(content)?,
                    );
                    exact.separate(&completion, Effort::Complete)?
                }
                None => {
                    let (content, groups) = self.separate_series(&completion, &f.tail(order))?;
                    self.add_simple(
                        Origin::Constant(prime.clone()),
                        f.scalar(prime),
                        times(content)?,
                    );
                    groups
                }
            };
            for Group { separation, multiplicity, parent } in groups {
                for local in separation.factors {
                    let normal_form = normal_form::lazily(&local, f.kind() == Kind::Truncated);
                    let (series, parent) = (normal_form.clone(), parent.clone());
                    let origin = Origin::Series { local, normal_form, parent };
                    self.factors.push(Factor {
                        place: None,
                        multiplicity: times(multiplicity)?,
                        series,
                        origin,
                    });
                }
                self.polygons.extend(separation.polygons);
            }
        }
        Ok(())
    }

    /// The content and the other factors of a series that is not rational, and has a constant term.
    fn separate_series(
        &mut self,
        completion: &Completion<R>,
        f: &Series<R>,
    ) -> Result<(usize, Vec<Group<R>>)> {
        let series = completion.embed(f)?;
        let norm = Norm::of(&series);
        let (content, degree) =
            match weierstrass::of_series(&series, series.written_content()?, norm.as_deref()) {
                Err(doubt) if doubt.kind() == ErrorKind::Precision => {
                    self.doubt.get_or_insert(doubt);
                    return Ok((0, Vec::new()));
                }
                invariants => invariants?,
            };
        let groups = Separation::in_groups(
            completion,
            Source::series(series, content, degree, norm),
            Effort::Complete,
        )?;
        if groups.iter().any(|(separation, _)| separation.unresolved > 0) {
            self.doubt.get_or_insert_with(|| unsettled(completion));
        }
        let group = |(separation, multiplicity)| Group { separation, multiplicity, parent: None };
        Ok((content as usize, groups.into_iter().map(group).collect()))
    }

    fn add_simple(&mut self, origin: Origin<R>, series: Series<R>, multiplicity: usize) {
        let new = Factor { multiplicity, series, origin, place: None };
        match self.factors.iter_mut().find(|old| compare_structure(old, &new).is_eq()) {
            Some(old) => old.multiplicity += multiplicity,
            None if multiplicity > 0 => self.factors.push(new),
            None => {}
        }
    }
}

/// The primes of the lowest coefficient. Those that it shares with the next come first, as that gcd
/// often splits a product of large prime powers that nothing else would.
fn primes<R: Pid>(ring: &R, mut lowest: R::Element, next: &R::Element) -> Result<Vec<R::Element>> {
    let mut primes = Vec::new();
    if ring.bits(&lowest) > 64 && !ring.is_zero(next) {
        for (prime, _) in ring.factor(&ring.gcd(&lowest, next)?)? {
            let completion = Completion::new(ring.clone(), prime.clone())?;
            let order = completion.order(&lowest).unwrap_or(0);
            lowest = completion.lower(lowest, order);
            primes.push(prime);
        }
    }
    primes.extend(ring.factor(&lowest)?.into_iter().map(|(prime, _)| prime));
    Ok(primes)
}

pub fn unsettled<R: Pid>(completion: &Completion<R>) -> Error {
    error!(
        Precision,
        "undecided: the known terms do not settle the Newton polygons at {}, so the answer may depend on \
         those hidden by the O() term; give more terms",
        completion.format_power(1)
    )
}

fn compare_structure<R: Pid>(a: &Factor<R>, b: &Factor<R>) -> Ordering {
    let primes =
        || a.prime().zip(b.prime()).map_or(Ordering::Equal, |(p, q)| a.series.ring().compare(p, q));
    let degree = |factor: &Factor<R>| factor.local().map(|local| Approximant::degree(local));
    a.kind().cmp(&b.kind()).then_with(primes).then_with(|| degree(a).cmp(&degree(b)))
}

/// The order of the first coefficients that differ. Distinct primes have some, but truncated input
/// may hide them, and a wrong hint may list one prime twice.
pub fn compare_coefficients<R: Pid>(
    a: &Series<R>,
    b: &Series<R>,
    certain: bool,
) -> Result<Ordering> {
    let mut search =
        (!certain).then(|| Search::to_refute("whether two factors are the same prime"));
    for count in (0..).map(|k| 2 << k) {
        let known = a.known_terms(count)?.min(b.known_terms(count)?);
        let mut orders = (0..known).map(|n| a.ring().compare(&a.known(n), &b.known(n)));
        if let Some(order) = orders.find(|order| order.is_ne()) {
            return Ok(order);
        }
        if known < count {
            break;
        }
        search.iter_mut().try_for_each(|search| search.round(count))?;
    }
    Ok(Ordering::Equal)
}

/// Sorts by insertion, since a comparison can fail.
pub fn sort<R: Pid>(factors: &mut [Factor<R>]) -> Result<()> {
    order::sort_by(factors, &compare_structure);
    for run in factors.chunk_by_mut(|a, b| compare_structure(a, b).is_eq()) {
        for next in 1..run.len() {
            let (mut low, mut high) = (0, next);
            while low < high {
                let (middle, new) = (low.midpoint(high), &run[next]);
                let siblings = match (&new.origin, &run[middle].origin) {
                    (Origin::Series { local: a, .. }, Origin::Series { local: b, .. }) => {
                        std::ptr::eq(a.source(), b.source())
                    }
                    _ => bail!(Domain, "the ring's order does not tell its primes apart"),
                };
                match compare_coefficients(&new.series, &run[middle].series, siblings)? {
                    Ordering::Less => high = middle,
                    _ => low = middle + 1,
                }
            }
            run[low..=next].rotate_right(1);
        }
    }
    Ok(())
}
