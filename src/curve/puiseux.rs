//! Duval, *Rational Puiseux expansions*.
//!
//! Along a side of slope m/q whose characteristic polynomial has the root ξ, the substitution
//! X = ξ^v X'^q, Y = X'^m (ξ^u + Y') with u q - v m = 1 takes no q-th root. So each expansion lies
//! over the residue field of its place, and stands for one conjugacy class. Once a root is simple,
//! Newton's iteration gives the rest.

use super::Plane;
use crate::algebra::field::{Algebraic, Extension, Field, NumberField};
use crate::algebra::pid::{Completion, Lifter, Number, Value};
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::{Rationals, Ring};
use crate::budget;
use crate::engine::recipe::Stamp;
use crate::engine::series::{Laurent, Series, Shape};
use crate::error::{Result, error};
use crate::local::lower_hull;
use num_integer::Integer;

/// One conjugacy class of Puiseux expansions, as t = scale T^e and y = a Laurent series in T, where
/// t is the local parameter: x - a, or 1/x at infinity.
#[derive(Clone, Debug)]
pub struct Expansion {
    scale: Number,
    ramification: usize,
    multiplicity: usize,
    singular_part: Laurent<NumberField>,
    series: Laurent<NumberField>,
}

impl Expansion {
    /// The number field of the coefficients.
    pub fn field(&self) -> &NumberField {
        self.series.series().ring()
    }

    /// The constant in t = scale T^e.
    pub fn scale(&self) -> &Algebraic<Rationals> {
        &self.scale
    }

    /// The ramification index e.
    pub fn ramification(&self) -> usize {
        self.ramification
    }

    /// The degree of the field: the number of conjugate branches, Walsh's s/s_0.
    pub fn residue_degree(&self) -> usize {
        self.field().degree()
    }

    /// The number of expansions in the class, which is the degree of its factor in Q((t))\[y\].
    pub fn degree(&self) -> usize {
        self.ramification * self.residue_degree()
    }

    /// How many times that factor divides the polynomial.
    pub fn multiplicity(&self) -> usize {
        self.multiplicity
    }

    /// The first terms, which tell the expansion from all others of the same multiplicity.
    pub fn singular_part(&self) -> &Laurent<NumberField> {
        &self.singular_part
    }

    /// y, whose coefficients are computed when read.
    pub fn series(&self) -> &Laurent<NumberField> {
        &self.series
    }

    pub(super) fn stamp(&mut self, call: Stamp) {
        self.series = Laurent::new(self.series.series().clone().stamped(call), self.series.shift());
    }
}

/// The substitution so far: t = scale X^ramification and y = X^-poles (known + factor X^reach Y).
#[derive(Clone)]
pub(super) struct Chart {
    scale: Number,
    pub ramification: usize,
    pub known: Poly<NumberField>,
    factor: Number,
    reach: usize,
    pub poles: usize,
}

/// `a` to a power of either sign.
fn signed_power(field: &NumberField, a: &Number, exponent: i64) -> Number {
    let power = field.pow(a, exponent.unsigned_abs());
    if exponent < 0 { field.inverse(&power).unwrap_or(power) } else { power }
}

/// X^shift f(c X^q), below X^limit; no term may fall below X^0.
fn rescale(
    f: &Poly<NumberField>,
    field: &NumberField,
    c: &Number,
    q: usize,
    shift: i64,
    limit: usize,
) -> Poly<NumberField> {
    let (mut terms, mut power) = (Vec::new(), field.pow(c, f.order() as u64));
    for (i, a) in f.coefficients().iter().enumerate().skip(f.order()) {
        let Some(place) =
            usize::try_from((i * q) as i64 + shift).ok().filter(|&place| place < limit)
        else {
            break;
        };
        terms.resize(place, field.zero());
        terms.push(field.mul(a, &power));
        power = field.mul(&power, c);
    }
    Poly::trusted(field.clone(), terms)
}

/// One search, with every polynomial cut at `limit` terms in X.
struct Descent {
    limit: usize,
    /// Charts in which Y has one root of positive order, each with an order that it exceeds and
    /// that no other root does.
    found: Vec<(Chart, usize)>,
}

impl Descent {
    /// Separates the `count` roots of highest order of G; `false` if the limit is too low.
    fn separate(&mut self, chart: Chart, g: Vec<Poly<NumberField>>, count: usize) -> Result<bool> {
        // The first polygon is exact, so no precision is lost to it.
        let mut pending = vec![(chart, g, count, 1i64 << 40, true)];
        while let Some((chart, g, count, known, first)) = pending.pop() {
            budget::poll()?;
            let height = |j: usize| if g[j].is_zero() { known } else { g[j].order() as i64 };
            let hull = lower_hull(
                (0..=count).filter(|&j| !first || !g[j].is_zero()).map(|j| (j, height(j))),
            );
            let mut cut = 0;
            for (left, right) in hull.windows(2).rev().map(|side| (side[0], side[1])) {
                let slope = Value::new(left.1 - right.1, (right.0 - left.0) as i64);
                let (m, q) = (*slope.numer(), *slope.denom());
                let value = q * left.1 + m * left.0 as i64;
                let left_over = q * known - value + (m * (g.len() - 1) as i64).min(0);
                if left_over <= 0 && right.0 == 1 && !first {
                    self.found.push((chart.clone(), cut));
                    break;
                } else if left_over <= 0 {
                    return Ok(false);
                }
                cut = slope.floor().to_integer().max(0) as usize;
                let on_side = |j: usize| g[j].coefficient(((value - m * j as i64) / q) as usize);
                let characteristic =
                    chart.known.with((left.0..=right.0).step_by(q as usize).map(on_side).collect());
                for (factor, count) in characteristic.irreducible_parts()? {
                    let (field, root) = chart.known.ring().adjoin(&factor.monic());
                    let v = (-m.extended_gcd(&q).x).rem_euclid(q);
                    let (stretch, start) = (
                        signed_power(&field, &root, v),
                        signed_power(&field, &root, (1 + v * m) / q),
                    );
                    let next = chart.advance(&field, &stretch, &start, m, q as usize);
                    if count == 1 {
                        self.found.push((next, 0));
                        continue;
                    }
                    let known = left_over.min(self.limit as i64);
                    let moved = g.iter().zip(0..).map(|(c, j)| {
                        rescale(c, &field, &stretch, q as usize, m * j - value, known as usize)
                    });
                    pending.push((next, translate(moved.collect(), &start), count, known, false));
                }
            }
        }
        Ok(true)
    }
}

/// G(start + Y), by repeated synthetic division.
fn translate(mut g: Vec<Poly<NumberField>>, start: &Number) -> Vec<Poly<NumberField>> {
    while g.pop_if(|c| c.is_zero()).is_some() {}
    for low in 0..g.len() {
        for j in (low + 1..g.len()).rev() {
            g[j - 1] = &g[j - 1] + g[j].scale(start);
        }
    }
    g
}

impl Chart {
    /// After X = stretch X'^q and Y = X'^m (start + Y'). Only the first step has m < 0.
    fn advance(
        &self,
        field: &NumberField,
        stretch: &Number,
        start: &Number,
        m: i64,
        q: usize,
    ) -> Chart {
        let unit = signed_power(field, stretch, -(self.poles as i64));
        let factor =
            field.mul(&field.mul(&self.factor, &unit), &field.pow(stretch, self.reach as u64));
        let reach = q * self.reach + m.max(0) as usize;
        let known = rescale(&self.known, field, stretch, q, 0, usize::MAX).scale(&unit);
        Chart {
            scale: field.mul(&self.scale, &field.pow(stretch, self.ramification as u64)),
            ramification: self.ramification * q,
            known: &known + known.with(vec![field.mul(&factor, start)]).shift(reach),
            factor,
            reach,
            poles: q * self.poles + (-m).max(0) as usize,
        }
    }

    /// The chart before any substitution.
    pub fn first() -> Chart {
        let field = Extension::new(Rationals);
        let (scale, factor) = (field.one(), field.one());
        Chart { scale, ramification: 1, known: Poly::zero(field), factor, reach: 0, poles: 0 }
    }

    /// The expansion that is T^-poles times this series, which starts with the known terms.
    pub fn expansion(self, series: Series<NumberField>, multiplicity: usize) -> Expansion {
        let shift = -(self.poles as i64);
        Expansion {
            scale: self.scale,
            ramification: self.ramification,
            multiplicity,
            singular_part: Laurent::new(self.known.into(), shift),
            series: Laurent::new(series, shift),
        }
    }

    /// The expansion that starts with the known terms and differs from them beyond `cut` more.
    fn finish(self, f: &Plane<Rationals>, cut: usize, multiplicity: usize) -> Expansion {
        let (chart, f, mut state) = (self.clone(), f.clone(), None);
        let series = Series::from_stretches(
            self.known.ring().clone(),
            Shape::OPAQUE,
            move |known, wanted| {
                let (completion, h, lifter) = match &mut state {
                    Some(state) => state,
                    None => state.insert(chart.newton(&f, cut)?),
                };
                let count = wanted.max(2 * known.len());
                let root = -lifter.lift_exact(completion, h, count)?.coefficient(0);
                Ok((known.len()..count).map(|n| root.coefficient(n)).collect())
            },
        );
        self.expansion(series, multiplicity)
    }

    /// K[[T]], where K is the field of the expansion.
    pub fn completion(&self) -> Result<Completion<PolyRing<NumberField>>> {
        let ring = PolyRing::new(self.known.ring().clone(), "T");
        Completion::new(ring.clone(), ring.generator())
    }

    /// The polynomial H with H(T, T^poles y) = 0, for one of this degree in y.
    pub fn equation(&self, f: &Plane<Rationals>, degree: usize) -> Plane<NumberField> {
        let field = self.known.ring();
        let column = |(c, j): (Poly<NumberField>, usize)| {
            rescale(&c, field, &self.scale, self.ramification, (self.poles * j) as i64, usize::MAX)
        };
        let columns = in_tower(f).into_iter().zip((0..=degree).rev());
        Poly::trusted(PolyRing::new(field.clone(), "T"), columns.map(column).collect())
    }

    /// That polynomial, and the lift of that root.
    fn newton(&self, f: &Plane<Rationals>, cut: usize) -> Result<Newton> {
        let completion = self.completion()?;
        let h = crate::local::primitive_at(&completion, self.equation(f, f.deg()));
        let slope_at = |k: u32| {
            let slope =
                completion.modulo(8 << k).reduce_poly(&h.derivative()).evaluate(&self.known);
            Some(slope).filter(|slope| !slope.is_zero())
        };
        let slope = (0..28)
            .find_map(slope_at)
            .ok_or_else(|| error!(Limit, "two expansions agree too far to be told apart"))?;
        let cut = Value::from((self.reach + cut) as i64);
        let lifter = Lifter::of_root(&completion, &self.known, slope, cut, cut + 1)?;
        Ok((completion, h, lifter))
    }
}

type Newton =
    (Completion<PolyRing<NumberField>>, Plane<NumberField>, Lifter<PolyRing<NumberField>>);

fn in_tower(f: &Plane<Rationals>) -> Vec<Poly<NumberField>> {
    let field = Rationals.tower();
    f.coefficients().iter().map(|c| c.image(field.clone(), |a| Rationals.to_tower(a))).collect()
}

/// The charts of the roots other than zero of a squarefree polynomial in y, as [`Descent`] finds them.
pub(super) fn charts(f: &Plane<Rationals>) -> Result<Vec<(Chart, usize)>> {
    let mut descent = Descent { limit: 8, found: Vec::new() };
    while !descent.separate(Chart::first(), in_tower(f), f.deg())? {
        descent = Descent { limit: 2 * descent.limit, found: Vec::new() };
    }
    Ok(descent.found)
}

/// The expansion y = 0.
pub(super) fn zero(multiplicity: usize) -> Expansion {
    let chart = Chart::first();
    let series = chart.known.clone().into();
    chart.expansion(series, multiplicity)
}

/// The expansions at 0 of a squarefree polynomial in y.
pub(super) fn expansions(f: &Plane<Rationals>, multiplicity: usize) -> Result<Vec<Expansion>> {
    let others = charts(f)?.into_iter().map(|(chart, cut)| chart.finish(f, cut, multiplicity));
    Ok((f.order() > 0).then(|| zero(multiplicity)).into_iter().chain(others).collect())
}
