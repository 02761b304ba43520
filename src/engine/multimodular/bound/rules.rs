//! The norms of each step from those of its operands, at one place.
//!
//! Every rule is an inequality that holds for any number of first terms. So bounds on the unknowns hold by induction, if the
//! bounds that they give for the right sides are no greater.

use super::Facts;
use super::gauge::{FACTORIAL, Gauge, Profile, UNBOUNDED, ZERO, real_size};
use super::given;
use crate::budget;
use crate::engine::multimodular::circuit::{Kind, Recurrence, Step};
use crate::error::Result;
use num_rational::BigRational;
use std::f64::consts::{E, FRAC_PI_2, LN_2, LOG2_E, PI};

/// The bound on an unknown is raised so many bits above that on its side, at the real place.
const MARGIN: f64 = 0.005;
/// A radius is given up if its bound still rises after so many rounds, and one more for each unknown.
const REAL_ROUNDS: usize = 24;
const PRIME_ROUNDS: usize = 2;
/// A real bound creeps if it rises by fewer bits than this in a round. Of such radii, one more is given up each time.
const CREEP: f64 = 1.0;
/// After so many times, all are given up.
const MOST_RETREATS: usize = 64;
/// A derivative is bounded by the norms so many radii further out.
const WIDER_DISCS: [usize; 5] = [1, 2, 4, 8, 16];

/// The bounds for a series less its constant term.
#[derive(Clone, Default)]
pub struct Norms {
    pub constant: f64,
    pub plain: Profile,
    /// At a prime, the norm with term n times n!. At the real place, that of the logarithm of the series over its constant term.
    pub second: Profile,
}

impl Norms {
    fn both(&self) -> [&Profile; 2] {
        [&self.plain, &self.second]
    }

    /// Bounds on the sizes of so many terms, at the real place.
    pub fn sizes(&self, gauge: &Gauge, count: usize) -> Vec<f64> {
        let mut sizes = vec![self.constant];
        for block in given::blocks(count) {
            let best = gauge.best_radius(&self.plain, block.end - 1);
            sizes
                .extend(block.map(|n| gauge.moved(self.plain[best], -gauge.radii[best], n as f64)));
        }
        sizes
    }
}

struct Pass<'a> {
    gauge: &'a Gauge,
    facts: &'a Facts<'a>,
    steps: &'a [Step],
    norms: Vec<Norms>,
}

/// The norms of the root, and whether all its parts over Z are seen to be integral at a prime.
pub fn norms(facts: &Facts<'_>, gauge: &Gauge) -> Result<(Norms, bool)> {
    let circuit = &facts.measured.circuit;
    let norms = vec![Norms::default(); circuit.steps.len()];
    let (mut pass, mut are_integral) = (Pass { gauge, facts, steps: &circuit.steps, norms }, true);
    for (component, expired) in facts.components.iter().zip(&facts.expired) {
        budget::poll()?;
        match component[..] {
            [step] if !circuit.steps[step].is_unknown() => pass.norms[step] = pass.of_step(step),
            _ if !gauge.is_real() && pass.solve(component, false)? => {}
            _ => drop(pass.solve(component, true)?),
        }
        let mut parts = component.iter().filter(|&&step| facts.is_part_over_integers[step]);
        are_integral &= parts.all(|&step| pass.is_integral(step));
        expired.iter().for_each(|&step| pass.norms[step] = Norms::default());
    }
    Ok((pass.norms.swap_remove(circuit.root), are_integral))
}

impl Pass<'_> {
    fn is_integral(&self, step: usize) -> bool {
        self.norms[step].constant.max(self.norms[step].plain[self.gauge.unit_disc()]) <= 0.0
    }

    /// Raises the bounds on the unknowns of a recursion from zero, until their sides keep them. It says whether a disc is left.
    ///
    /// A small radius may creep only because it takes its bound from a larger one. With care, those are given up first.
    fn solve(&mut self, component: &[usize], has_care: bool) -> Result<bool> {
        let (gauge, steps) = (self.gauge, self.steps);
        let (unknowns, others): (Vec<_>, Vec<_>) =
            component.iter().partition(|&&step| steps[step].is_unknown());
        let (margin, patience) =
            if gauge.is_real() { (MARGIN, REAL_ROUNDS) } else { (0.0, PRIME_ROUNDS) };
        let patience = patience + unknowns.len();
        let zeros = gauge.profile(|_, _| ZERO);
        let mut bounds = vec![[zeros.clone(), zeros]; unknowns.len()];
        for round in 1.. {
            budget::poll()?;
            for (&unknown, bound) in unknowns.iter().zip(&bounds) {
                self.norms[unknown] = self.completed(unknown, bound.clone());
            }
            for &step in &others {
                self.norms[step] = self.of_step(step);
            }
            let (retreats, mut holds) = (round / patience, true);
            let gives_up = round % patience == 0 || retreats >= MOST_RETREATS;
            for (&unknown, bound) in unknowns.iter().zip(&mut bounds) {
                let sides = self.norms[steps[unknown].operands[0]].both();
                for (bound, side) in bound.iter_mut().zip(sides) {
                    let rising =
                        bound.iter_mut().zip(side).rev().filter(|(own, side)| **own < **side);
                    let mut to_drop =
                        if has_care && retreats < MOST_RETREATS { retreats } else { usize::MAX };
                    for (own, &side) in rising {
                        let is_creeping = !gauge.is_real() || side < *own + CREEP;
                        let is_lost = gives_up && (!is_creeping || to_drop > 0);
                        to_drop -= usize::from(is_lost && is_creeping);
                        (*own, holds) = (if is_lost { UNBOUNDED } else { side + margin }, false);
                    }
                }
            }
            if holds {
                break;
            }
        }
        Ok(unknowns.iter().all(|&unknown| self.norms[unknown].plain[0] < UNBOUNDED))
    }

    fn of_step(&self, step: usize) -> Norms {
        budget::spend(self.gauge.radii.len());
        self.completed(step, self.by_rule(step))
    }

    /// Lets each kind of norm improve the other.
    fn completed(&self, step: usize, [mut plain, mut second]: [Profile; 2]) -> Norms {
        let (gauge, measured) = (self.gauge, self.facts.measured);
        let start = measured.heads[step].first();
        let (constant, order) = (start.map_or(ZERO, |c| gauge.size(c)), measured.orders[step]);
        gauge.tighten(&mut plain, order);
        if !gauge.is_real() {
            second = gauge.profile(|i, _| second[i].min(plain[i]));
            gauge.tighten(&mut second, order);
            // The exponent of p in n! is at most (n - 1)/(p - 1).
            let unweighted =
                |radius: f64| gauge.times(gauge.at(&second, radius + FACTORIAL), -FACTORIAL);
            plain = gauge.profile(|i, radius| plain[i].min(unweighted(radius)));
        } else if let Some(least) = start.map(|c| real_size(c)[0]).filter(|&size| size > ZERO) {
            second =
                gauge.profile(|i, _| second[i].min(gauge.logarithm(gauge.times(plain[i], -least))));
            gauge.tighten(&mut second, 1);
            plain = gauge.profile(|i, _| {
                plain[i].min(gauge.times(constant, gauge.entire(f64::exp_m1, second[i])))
            });
        } else {
            second = gauge.unbounded();
        }
        gauge.tighten(&mut plain, order);
        Norms { constant, plain, second }
    }

    /// A rule that holds for the plain norm, and at a prime for the weighted one. It is given 0 or 1 for those.
    fn each(&self, rule: impl Fn(usize) -> Profile) -> [Profile; 2] {
        [rule(0), if self.gauge.is_real() { self.gauge.unbounded() } else { rule(1) }]
    }

    /// A rule for the plain norm alone.
    fn plain(&self, rule: impl Fn(usize, f64) -> f64) -> [Profile; 2] {
        [self.gauge.profile(rule), self.gauge.unbounded()]
    }

    /// A norm of the terms of a step from x^k on, for positive k.
    fn from(&self, step: usize, kind: usize, k: usize) -> Profile {
        let (gauge, mut profile) = (self.gauge, self.norms[step].both()[kind].clone());
        if gauge.is_real() {
            let head = self.facts.measured.heads[step].iter().enumerate().take(k).skip(1);
            let sizes = Vec::from_iter(head.map(|(n, c)| (n as f64, real_size(c)[0])));
            profile = gauge.profile(|i, radius| {
                let taken = sizes
                    .iter()
                    .fold(ZERO, |sum, &(n, size)| gauge.plus(sum, gauge.moved(size, radius, n)));
                if taken > ZERO { gauge.minus(profile[i], taken) } else { profile[i] }
            });
        }
        gauge.tighten(&mut profile, k);
        profile
    }

    fn product(&self, (a, of_a): (f64, &Profile), (b, of_b): (f64, &Profile)) -> Profile {
        let gauge = self.gauge;
        gauge.profile(|i, _| {
            gauge.plus(gauge.times(a, of_b[i]), gauge.times(of_a[i], gauge.plus(b, of_b[i])))
        })
    }

    /// The norm of a product term by term, whose radius is a product of two.
    fn hadamard(&self, of_a: &Profile, of_b: impl Fn(f64) -> f64) -> Profile {
        let gauge = self.gauge;
        budget::spend(gauge.radii.len().pow(2));
        gauge.profile(|_, radius| {
            let splits = gauge.radii.iter().zip(of_a).filter(|(_, norm)| **norm < UNBOUNDED);
            splits
                .map(|(own, &norm)| gauge.times(norm, of_b(gauge.up(radius - own))))
                .fold(UNBOUNDED, f64::min)
        })
    }

    fn by_rule(&self, step: usize) -> [Profile; 2] {
        let (gauge, Step { kind, operands }) = (self.gauge, &self.steps[step]);
        let is_real = gauge.is_real();
        match kind {
            Kind::Given { terms, .. } if is_real => {
                return given::real_norms(gauge, terms, self.facts.roots.get(&step));
            }
            Kind::Given { terms, .. } => {
                return given::prime_norms(gauge, terms, &self.facts.powers[&step]);
            }
            Kind::Recurrence(rule) => return self.recurrence(step, rule),
            Kind::Euler | Kind::Theta => return self.modular_form(matches!(kind, Kind::Theta)),
            _ => {}
        }
        let bounding = self.steps[step].bounded_by();
        let (first, last) = (bounding[0], bounding[bounding.len() - 1]);
        let (a, b) = (&self.norms[first], &self.norms[last]);
        let total = |kind: usize, i: usize| gauge.plus(a.constant, a.both()[kind][i]);
        let of_both_logarithms = || gauge.profile(|i, _| gauge.plus(a.second[i], b.second[i]));
        match *kind {
            Kind::Negative | Kind::Either | Kind::Summands(_) if bounding.len() == 1 => {
                a.both().map(Profile::clone)
            }
            Kind::Sum | Kind::Difference | Kind::Summands(_) => self.each(|kind| {
                gauge.profile(|i, _| {
                    operands
                        .iter()
                        .fold(ZERO, |sum, &f| gauge.plus(sum, self.norms[f].both()[kind][i]))
                })
            }),
            Kind::Product if is_real => {
                [self.product((a.constant, &a.plain), (b.constant, &b.plain)), of_both_logarithms()]
            }
            Kind::Product => self.each(|kind| {
                self.product((a.constant, a.both()[kind]), (b.constant, b.both()[kind]))
            }),
            Kind::Quotient if is_real => {
                let inverse = gauge.profile(|i, _| gauge.entire(f64::exp_m1, b.second[i]));
                [self.product((a.constant, &a.plain), (0.0, &inverse)), of_both_logarithms()]
            }
            Kind::Quotient => self.each(|kind| {
                let inverse = gauge.profile(|i, _| within(b.both()[kind][i], 0.0));
                self.product((a.constant, a.both()[kind]), (0.0, &inverse))
            }),
            Kind::Root(..)
            | Kind::Exp
            | Kind::Log
            | Kind::Sine(_)
            | Kind::Cosine(_)
            | Kind::Tangent(_) => {
                if is_real {
                    self.real_function(kind, a)
                } else {
                    self.prime_function(step, a)
                }
            }
            Kind::Derivative => self.each(|kind| self.derivative(&self.from(first, kind, 2))),
            // Past the constant term, an integral divides by 2 at least.
            Kind::Integral if is_real => self.plain(|i, radius| {
                gauge.times(gauge.plus(a.constant, gauge.times(a.plain[i], -1.0)), radius)
            }),
            Kind::Integral => {
                let loss = [gauge.reciprocals().last().map_or(0.0, |(_, size)| size), 0.0];
                self.each(|kind| {
                    gauge.profile(|i, radius| {
                        gauge.times(gauge.times(total(kind, i), loss[kind]), radius)
                    })
                })
            }
            Kind::Shift(k) => self.each(|kind| {
                // The weights suit the series that a tail was taken from.
                let whole = self
                    .facts
                    .tail_under(step)
                    .map(|(f, j)| (self.from(f, kind, j), (k - j) as f64));
                gauge.profile(|i, radius| {
                    let other = whole
                        .as_ref()
                        .map_or(UNBOUNDED, |(whole, by)| gauge.moved(whole[i], radius, *by));
                    gauge.moved(total(kind, i), radius, k as f64).min(other)
                })
            }),
            Kind::Tail(k) => {
                let later = self.from(first, 0, k + 1);
                self.plain(|i, radius| gauge.moved(later[i], -radius, k as f64))
            }
            Kind::Inflation(k) => {
                let inflated = |of: &Profile| {
                    gauge.profile(|_, radius| gauge.at(of, gauge.up(radius * k as f64)))
                };
                [inflated(&a.plain), if is_real { inflated(&a.second) } else { gauge.unbounded() }]
            }
            Kind::Deflation(e) => {
                self.plain(|_, radius| gauge.at(&a.plain, gauge.ceiling(radius / e as f64)))
            }
            Kind::Composition => {
                let inner = [&b.plain, if is_real { &b.plain } else { &b.second }];
                [0, 1].map(|kind| gauge.profile(|i, _| gauge.at(a.both()[kind], inner[kind][i])))
            }
            // The norm of (x + e)^k - x^k is at most k |e| (r + |e|)^(k - 1).
            Kind::Increment => self.plain(|i, radius| match gauge.plus(radius, b.plain[i]) {
                UNBOUNDED => UNBOUNDED,
                wider => {
                    let slope = gauge.times(gauge.at(&a.plain, wider), -wider);
                    gauge.times(gauge.times(slope, self.greatest_index()), b.plain[i])
                }
            }),
            // The inverse of x + h is the solution of g = x - h(g).
            Kind::Reversion => self.each(|kind| {
                let higher = self.from(first, kind, 2);
                gauge.profile(|i, radius| {
                    let mut discs = gauge.radii.iter().zip(&higher).skip(i);
                    discs
                        .find(|(own, h)| gauge.plus(radius, **h) <= **own)
                        .map_or(UNBOUNDED, |(own, _)| *own)
                })
            }),
            Kind::Hadamard => self.each(|kind| {
                let [one, other] = [[a, b], [b, a]].map(|[a, b]| {
                    self.hadamard(a.both()[kind], |radius| gauge.at(&b.plain, radius))
                });
                gauge.profile(|i, _| one[i].min(other[i]))
            }),
            Kind::Multiples
                if self.steps[last].terms().is_some() && self.steps[first].terms().is_none() =>
            {
                self.multiples(last, a)
            }
            Kind::Multiples => self.multiples(first, b),
            Kind::Factorials { divides: false } if is_real => {
                // By convexity and Stirling's formula, n! is at most this to the power n.
                let length = gauge.length as f64;
                let growth = gauge
                    .up((length / E).log2() + (E * E * length).log2() / (2.0 * length) + MARGIN);
                self.plain(|_, radius| gauge.at(&a.plain, gauge.times(radius, growth)))
            }
            Kind::Factorials { divides: true } if is_real => [
                self.hadamard(&a.plain, |radius| gauge.entire(f64::exp_m1, radius)),
                gauge.unbounded(),
            ],
            Kind::Factorials { divides: false } => [a.second.clone(), gauge.unbounded()],
            Kind::Factorials { divides: true } => [gauge.unbounded(), a.plain.clone()],
            _ => unreachable!("a step without operands has its own rule"),
        }
    }

    fn greatest_index(&self) -> f64 {
        if self.gauge.is_real() { self.gauge.up((self.gauge.length as f64).log2()) } else { 0.0 }
    }

    /// At the real place, n (r/R)^n is at most 1/(e log(R/r)).
    fn derivative(&self, of_a: &Profile) -> Profile {
        let gauge = self.gauge;
        gauge.profile(|i, radius| {
            let wider = WIDER_DISCS
                .iter()
                .map(|step| i + step)
                .filter(|&j| gauge.is_real() && j < of_a.len());
            let cauchy = wider.map(|j| {
                gauge.times(of_a[j], MARGIN - (E * LN_2 * (gauge.radii[j] - radius)).log2())
            });
            gauge.times(cauchy.fold(gauge.times(of_a[i], self.greatest_index()), f64::min), -radius)
        })
    }

    fn real_function(&self, kind: &Kind, a: &Norms) -> [Profile; 2] {
        let gauge = self.gauge;
        match *kind {
            Kind::Root(numerator, denominator) => {
                let exponent = gauge.size(&BigRational::new(numerator.into(), denominator.into()));
                [gauge.unbounded(), gauge.profile(|i, _| gauge.times(a.second[i], exponent))]
            }
            Kind::Exp => [gauge.unbounded(), a.plain.clone()],
            Kind::Log => self.plain(|i, _| a.second[i]),
            Kind::Sine(_) => self.plain(|i, _| gauge.entire(f64::sinh, a.plain[i])),
            // That is cosh t - 1, which is twice the square of sinh(t/2).
            Kind::Cosine(_) => self.plain(|i, _| {
                let half = gauge.entire(f64::sinh, gauge.times(a.plain[i], -1.0));
                gauge.times(gauge.times(half, half), 1.0)
            }),
            _ => self.plain(|i, _| {
                gauge.function(|t| if t < FRAC_PI_2 { t.tan() } else { UNBOUNDED }, a.plain[i])
            }),
        }
    }

    /// Each function is a sum of c_j t^j/j! with integers c_j. For a root, t is over its degree.
    fn prime_function(&self, step: usize, a: &Norms) -> [Profile; 2] {
        let (gauge, kind) = (self.gauge, &self.steps[step].kind);
        let mut profiles = self.each(|weighted| {
            // In the weighted norm, t^j/j! is no larger than t^j.
            let loss = if weighted == 1 { 0.0 } else { FACTORIAL };
            let norm = a.both()[weighted];
            match *kind {
                Kind::Root(_, degree) => {
                    let reciprocal = gauge.size(&BigRational::new(1.into(), degree.into()));
                    let loss = if reciprocal > 0.0 { loss } else { 0.0 };
                    gauge.profile(|i, _| within(gauge.times(norm[i], reciprocal), -loss))
                }
                Kind::Log if weighted == 0 => gauge.profile(|i, _| {
                    let terms = gauge
                        .reciprocals()
                        .map(|(j, size)| gauge.moved(size, within(norm[i], 0.0), j as f64));
                    terms.fold(ZERO, f64::max)
                }),
                Kind::Cosine(_) => {
                    gauge.profile(|i, _| gauge.moved(loss, within(norm[i], -loss), 2.0))
                }
                _ => gauge.profile(|i, _| within(norm[i], -loss)),
            }
        });
        if let Some(product) = self.facts.products.get(&step)
            && gauge.size(&BigRational::new(1.into(), product.denominator.into())) == 0.0
            && product.bases.iter().all(|&base| self.norms[base].plain[gauge.unit_disc()] <= 0.0)
        {
            let norm = &mut profiles[0][gauge.unit_disc()];
            *norm = norm.min(0.0);
        }
        profiles
    }

    /// Within the unit disc, the norm of g(x^k) over r^k falls as k grows.
    fn multiples(&self, weights: usize, g: &Norms) -> [Profile; 2] {
        let gauge = self.gauge;
        let sizes =
            Vec::from_iter(self.facts.measured.heads[weights].iter().map(|w| gauge.size(w)));
        let first_left = sizes.len().max(1);
        let later = self.from(weights, 0, first_left);
        self.plain(|i, radius| {
            if radius > 0.0 {
                return UNBOUNDED;
            }
            let inflated = |k: usize| gauge.at(&g.plain, gauge.up(radius * k as f64));
            let rest = gauge
                .times(later[i], gauge.moved(inflated(first_left), -radius, first_left as f64));
            (1..sizes.len())
                .fold(rest, |sum, k| gauge.plus(sum, gauge.times(sizes[k], inflated(k))))
        })
    }

    /// Euler's function and θ have terms of at most 2. By their products, their logarithms are at most once and twice
    /// ζ(2) r/(1 - r).
    fn modular_form(&self, is_theta: bool) -> [Profile; 2] {
        let gauge = self.gauge;
        if !gauge.is_real() {
            return self.plain(|_, radius| within(radius, 0.0));
        }
        let zeta = (PI * PI / 6.0).ln() * LOG2_E + MARGIN;
        [1.0, zeta + f64::from(u8::from(is_theta))].map(|factor| {
            gauge
                .profile(|_, radius| gauge.times(factor, gauge.function(|r| r / (1.0 - r), radius)))
        })
    }

    fn recurrence(&self, step: usize, rule: &Recurrence) -> [Profile; 2] {
        let (gauge, length) = (self.gauge, self.facts.measured.lengths[step]);
        let right = self.steps[step].operands.first().map(|&right| &self.norms[right]);
        if gauge.is_real() {
            let sizes = right.map(|right| right.sizes(gauge, length)).unwrap_or_default();
            return [given::real_recurrence(gauge, rule, length, &sizes), gauge.unbounded()];
        }
        let own = given::prime_recurrence(gauge, rule, &self.facts.powers[&step], right.is_some());
        let Some(right) = right else { return own };
        // Term n is further multiplied by the greatest of 1 and the terms of the right side so far.
        let greatest = |radius: f64| match radius <= 0.0 {
            true => gauge.at(&right.plain, radius).max(right.constant).max(0.0),
            false => UNBOUNDED,
        };
        own.map(|own| self.hadamard(&own, greatest))
    }
}

/// A norm, if it is within a disc.
fn within(norm: f64, radius: f64) -> f64 {
    if norm <= radius { norm } else { UNBOUNDED }
}
