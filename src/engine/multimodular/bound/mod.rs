//! A proved bound on the terms of a circuit, by Cauchy's method of majorants at every place of Q.
//!
//! Term n is at most the norm of the series over r^n, for any radius r. At the real place that bounds its size, and at a prime the
//! power of that prime in its denominator. Only the primes that some step divides by need a look.

mod denominators;
mod euler;
mod gauge;
mod given;
mod rules;

pub use denominators::Denominators;

use super::Measured;
use super::circuit::{Kind, Number, Step};
use crate::algebra::ring::primes;
use crate::error::Result;
use crate::{budget, parallel};
use denominators::{Line, Power};
use euler::Product;
use gauge::{FACTORIAL, Gauge, Place, ZERO};
use given::{Factoring, Powers, Roots};
use num_traits::One;
use rules::Norms;
use std::collections::{BTreeMap, BTreeSet};

/// The logarithms of the radii go up by quarters of a power of 2. At the real place they lie between minus the first of these
/// powers of 2 and the second.
const REAL_RADII: [i32; 2] = [24, 6];
/// The same at a prime, in units of [`FACTORIAL`]. They come as near to 0 as the third.
const PRIME_RADII: [i32; 3] = [4, 2, -4];
/// If the least of those is not small enough, they go down to this power of 2 in units of the prime.
const WIDE_RADII: i32 = 20;
/// The gap on each side of the best radius is then cut into so many parts.
const FINE_PARTS: u32 = 8;
/// From so many primes on, they are shared among threads.
const PARALLEL_PRIMES: usize = 64;
/// These shares of a size, and bits, cover the rounding in a sum of logarithms.
const RELATIVE_SLACK: f64 = 1e-7;
const SLACK: f64 = 0.01;

pub struct Bound {
    /// Term n times its denominator is an integer of at most so many bits.
    pub bits: Vec<f64>,
    pub denominators: Denominators,
    /// Whether every part over Z, other than the series itself, is proved to have integer terms.
    pub has_integral_parts: bool,
}

/// What the rules need of a circuit at any place.
struct Facts<'a> {
    measured: &'a Measured,
    components: Vec<Vec<usize>>,
    /// For each component, the steps that no later one looks at.
    expired: Vec<Vec<usize>>,
    is_part_over_integers: Vec<bool>,
    products: BTreeMap<usize, Product>,
    roots: BTreeMap<usize, Roots>,
    powers: BTreeMap<usize, Powers>,
    /// The most terms of any step.
    length: usize,
}

/// The numbers 2^e times 1, 1.25, 1.5 and 1.75, from one power of 2 up to another.
fn quarters(low: i32, high: i32) -> impl Iterator<Item = f64> {
    let octaves = (low..high).flat_map(|e| (4..8).map(move |k| f64::from(k) * 2f64.powi(e - 2)));
    octaves.chain([2f64.powi(high)])
}

impl<'a> Facts<'a> {
    fn new(measured: &'a Measured) -> Facts<'a> {
        let (circuit, length) =
            (&measured.circuit, measured.lengths.iter().copied().fold(1, usize::max));
        let components = circuit.components(Step::bounded_by);
        let steps = || components.iter().flatten().map(|&place| (place, &circuit.steps[place]));
        let exponentials = steps().filter(|(_, step)| matches!(step.kind, Kind::Exp));
        let mut facts = Facts {
            measured,
            expired: vec![Vec::new(); components.len()],
            is_part_over_integers: vec![false; circuit.steps.len()],
            products: exponentials
                .filter_map(|(place, _)| Some((place, Product::of(measured, place)?)))
                .collect(),
            roots: steps()
                .filter_map(|(place, step)| Some((place, Roots::of(step.terms()?, length)?)))
                .collect(),
            powers: BTreeMap::new(),
            length,
            components,
        };
        measured
            .integers
            .iter()
            .for_each(|&step| facts.is_part_over_integers[step] = step != circuit.root);
        let mut last_uses = BTreeMap::new();
        for (index, component) in facts.components.iter().enumerate() {
            for &step in component {
                let bases =
                    facts.products.get(&step).into_iter().flat_map(|product| &product.bases);
                let used = circuit.steps[step].bounded_by().iter().chain(bases).copied();
                last_uses
                    .extend(used.chain(facts.tail_under(step).map(|(f, _)| f)).map(|f| (f, index)));
            }
        }
        last_uses.remove(&circuit.root);
        last_uses.into_iter().for_each(|(step, index)| facts.expired[index].push(step));
        facts
    }

    /// The f and j, if a step is a shift by j or more of the terms of f from x^j on.
    fn tail_under(&self, step: usize) -> Option<(usize, usize)> {
        let steps = &self.measured.circuit.steps;
        let Kind::Shift(k) = steps[step].kind else { return None };
        let tail = &steps[steps[step].operands[0]];
        if let Kind::Tail(j) = tail.kind { (j <= k).then(|| (tail.operands[0], j)) } else { None }
    }

    fn factor(&mut self, place: usize, factoring: &mut Factoring) {
        let Step { kind, operands } = &self.measured.circuit.steps[place];
        self.powers.entry(place).or_insert_with(|| match kind {
            Kind::Given { terms, .. } => Powers::in_denominators(terms, factoring),
            Kind::Recurrence(rule) => Powers::in_recurrence(
                rule,
                self.measured.lengths[place],
                !operands.is_empty(),
                factoring,
            ),
            _ => Powers::default(),
        });
    }

    /// The places at which the root may not be integral.
    fn places(&mut self) -> Vec<Place> {
        let (circuit, mut factoring) = (&self.measured.circuit, Factoring::new(self.length));
        let (mut small, mut divides_by_index) = (BTreeSet::new(), false);
        let (mut met, mut pending) = (BTreeSet::from([circuit.root]), vec![circuit.root]);
        while let Some(place) = pending.pop() {
            self.factor(place, &mut factoring);
            small.extend(self.powers[&place].small.keys());
            let (step, product) = (&circuit.steps[place], self.products.get(&place));
            let mut divide =
                |n| small.extend(factoring.of_divisor(&n).0.into_iter().map(|(p, _)| p));
            match &step.kind {
                Kind::Exp if let Some(product) = product => divide(product.denominator.into()),
                Kind::Root(_, degree) => divide((*degree).into()),
                Kind::Recurrence(rule) => {
                    rule.given.iter().for_each(|(_, c)| divide(c.0.denom().clone()))
                }
                Kind::Exp
                | Kind::Log
                | Kind::Sine(_)
                | Kind::Cosine(_)
                | Kind::Tangent(_)
                | Kind::Integral
                | Kind::Factorials { divides: true } => divides_by_index = true,
                _ => {}
            }
            let operands = product.map_or(step.bounded_by(), |product| &product.bases);
            pending.extend(operands.iter().filter(|&&operand| met.insert(operand)));
        }
        if divides_by_index {
            small.extend(primes::in_range(2..self.length as u64));
        }
        let number = factoring.rough.clone();
        let rough = (!number.is_one()).then_some(Place::Rough { number, floor: factoring.floor });
        let places = Vec::from_iter(small.into_iter().map(Place::Prime).chain(rough));
        if !places.is_empty() {
            self.components
                .concat()
                .into_iter()
                .for_each(|place| self.factor(place, &mut factoring));
        }
        places
    }

    fn gauge(&self, place: &Place, radii: impl Iterator<Item = f64>) -> Gauge {
        let mut radii = Vec::from_iter(radii.chain([0.0]));
        radii.sort_unstable_by(f64::total_cmp);
        radii.dedup();
        Gauge { place: place.clone(), radii, length: self.length }
    }

    /// The same radii, and more around one of them.
    fn refined(&self, gauge: &Gauge, best: usize) -> Gauge {
        let around = &gauge.radii[best.saturating_sub(1)..gauge.radii.len().min(best + 2)];
        let fine = around.windows(2).flat_map(|ends| {
            (1..FINE_PARTS)
                .map(|k| ends[0] + (ends[1] - ends[0]) * f64::from(k) / f64::from(FINE_PARTS))
        });
        let fine = fine.map(|radius| if gauge.is_real() { radius } else { radius.floor() });
        self.gauge(&gauge.place, gauge.radii.iter().copied().chain(fine))
    }

    /// Bounds on the sizes of the terms.
    fn sizes(&self) -> Result<Vec<f64>> {
        let (count, finest) = (self.measured.circuit.count, -(self.length.ilog2() as i32) - 2);
        let inside = quarters(finest, REAL_RADII[0]).map(|radius| -radius);
        let coarse = self.gauge(&Place::Real, inside.chain(quarters(finest, REAL_RADII[1])));
        let best = coarse.best_radius(&rules::norms(self, &coarse)?.0.plain, count - 1);
        let gauge = self.refined(&coarse, best);
        Ok(rules::norms(self, &gauge)?.0.sizes(&gauge, count))
    }

    /// The exponents of a prime, and whether the parts over Z are integral there.
    fn exponents(&self, place: &Place) -> Result<(Option<Power>, bool)> {
        let [steepest, widest, finest] = PRIME_RADII;
        let radii = |steepest| {
            let inside = quarters(finest, steepest).map(|radius| -radius);
            let whole = (1..=4).map(|k| -f64::from(k) * place.unit());
            inside.chain(quarters(widest - 2, widest)).map(|radius| radius * FACTORIAL).chain(whole)
        };
        let mut gauge = self.gauge(place, radii(steepest));
        let (mut norms, mut are_integral) = rules::norms(self, &gauge)?;
        let slope =
            |found: Option<(Power, usize)>| found.map_or(u64::MAX, |(power, _)| power.line.slope);
        if slope(self.best_power(&gauge, &norms)) as f64 >= FACTORIAL * 2f64.powi(steepest) {
            gauge = self.gauge(place, radii((place.unit() / FACTORIAL).log2() as i32 + WIDE_RADII));
            let Some((_, best)) = self.best_power(&gauge, &rules::norms(self, &gauge)?.0) else {
                return Ok((None, false));
            };
            gauge = self.refined(&gauge, best);
            (norms, are_integral) = rules::norms(self, &gauge)?;
        }
        Ok((self.best_power(&gauge, &norms).map(|(power, _)| power), are_integral))
    }

    /// The bound from Cauchy's inequality that is least at the last term, and the number of its radius.
    fn best_power(&self, gauge: &Gauge, norms: &Norms) -> Option<(Power, usize)> {
        let unit = gauge.place.unit();
        // The primes of a rough number may each have a share of it, so its exponent is rounded up.
        let (prime, rounding) =
            if let Place::Prime(p) = gauge.place { (p, 0.0) } else { (u64::MAX, unit - 1.0) };
        let least = if norms.constant > 0.0 { norms.constant } else { ZERO };
        let power = |(profile, has_factorial): (&Vec<f64>, bool), i: usize| {
            let (start, slope) =
                (gauge.times(profile[i].max(least), rounding).ceil(), -gauge.radii[i]);
            let line = Line { start: start as i64, slope: slope as u64, unit: unit as u64 };
            (start.max(slope) < i64::MAX as f64)
                .then_some((Power { prime, line, has_factorial }, i))
        };
        let kinds = [(&norms.plain, false), (&norms.second, true)];
        let all =
            (0..=gauge.unit_disc()).rev().flat_map(|i| kinds.map(|kind| power(kind, i))).flatten();
        all.min_by_key(|(power, _)| power.at(self.measured.circuit.count - 1))
    }
}

impl Bound {
    /// `None` if no bound is found.
    pub fn of(measured: &Measured) -> Result<Option<Bound>> {
        budget::report("bounding the terms", 0, None);
        let (mut facts, count) = (Facts::new(measured), measured.circuit.count);
        let sizes = facts.sizes()?;
        if sizes.contains(&f64::INFINITY) {
            return Ok(None);
        }
        let places = facts.places();
        let found = parallel::map(places.len() >= PARALLEL_PRIMES, places.iter(), |place| {
            facts.exponents(place)
        });
        let (mut denominators, mut has_integral_parts) = (Denominators::default(), true);
        for (place, found) in places.into_iter().zip(found) {
            let (Some(power), are_integral) = found? else { return Ok(None) };
            has_integral_parts &= are_integral;
            match place {
                _ if power.at(count - 1) == 0 => {}
                Place::Rough { number, .. } => {
                    denominators.rough = Some((Number(number.into()), power.line))
                }
                _ => denominators.powers.push(power),
            }
        }
        let bits =
            |(size, below): (f64, f64)| size.max(-below) + below * (1.0 + RELATIVE_SLACK) + SLACK;
        let bits = sizes.into_iter().zip(denominators.sizes(count)).map(bits).collect();
        Ok(Some(Bound { bits, denominators, has_integral_parts }))
    }
}
