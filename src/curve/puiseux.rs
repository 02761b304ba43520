//! Duval, *Rational Puiseux expansions*.
//!
//! Along a side of slope m/q whose characteristic polynomial has the root ξ, the substitution
//! X = ξ^v X'^q, Y = X'^m (ξ^u + Y') with u q - v m = 1 takes no q-th root. So each expansion lies
//! over the residue field of its place, and stands for one conjugacy class. Once a root is simple,
//! Newton's iteration gives the rest. In characteristic p all this holds as long as p divides no q.

use super::Plane;
use crate::algebra::field::{Algebraic, BaseField, Extension, Field};
use crate::algebra::pid::{Completion, Lifter, Value};
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::{Rationals, Ring};
use crate::budget;
use crate::engine::recipe::Stamp;
use crate::engine::series::{Laurent, Series, Shape};
use crate::error::{Error, Result, error};
use crate::local::lower_hull;
use num_bigint::BigInt;
use num_integer::Integer;

/// One conjugacy class of Puiseux expansions, as t = scale T^e and y = a Laurent series in T, where
/// t is the local parameter: x - a, or 1/x at infinity.
#[derive(Clone, Debug)]
pub struct Expansion<B: BaseField = Rationals> {
    /// That of the field of the curve.
    base_degree: usize,
    scale: Algebraic<B>,
    ramification: usize,
    multiplicity: usize,
    singular_part: Laurent<Extension<B>>,
    series: Laurent<Extension<B>>,
}

impl<B: BaseField> Expansion<B> {
    /// The field of the coefficients.
    pub fn field(&self) -> &Extension<B> {
        self.series.series().ring()
    }

    /// The constant in t = scale T^e.
    pub fn scale(&self) -> &Algebraic<B> {
        &self.scale
    }

    /// The ramification index e.
    pub fn ramification(&self) -> usize {
        self.ramification
    }

    /// The degree of the field over that of the curve: the number of conjugate branches, Walsh's s/s_0.
    pub fn residue_degree(&self) -> usize {
        self.field().degree() / self.base_degree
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
    pub fn singular_part(&self) -> &Laurent<Extension<B>> {
        &self.singular_part
    }

    /// y, whose coefficients are computed when read.
    pub fn series(&self) -> &Laurent<Extension<B>> {
        &self.series
    }

    pub(super) fn stamp(&mut self, call: Stamp) {
        self.series = Laurent::new(self.series.series().clone().stamped(call), self.series.shift());
    }
}

/// The substitution so far: t = scale X^ramification and y = X^-poles (known + factor X^reach Y).
#[derive(Clone)]
pub(super) struct Chart<B: BaseField> {
    base_degree: usize,
    scale: Algebraic<B>,
    pub ramification: usize,
    pub known: Poly<Extension<B>>,
    factor: Algebraic<B>,
    reach: usize,
    pub poles: usize,
}

/// `a` to a power of either sign.
fn signed_power<B: BaseField>(
    field: &Extension<B>,
    a: &Algebraic<B>,
    exponent: i64,
) -> Algebraic<B> {
    let power = field.pow(a, exponent.unsigned_abs());
    if exponent < 0 { field.inverse(&power).unwrap_or(power) } else { power }
}

/// X^shift f(c X^q), below X^limit; no term may fall below X^0.
fn rescale<B: BaseField>(
    f: &Poly<Extension<B>>,
    field: &Extension<B>,
    c: &Algebraic<B>,
    q: usize,
    shift: i64,
    limit: usize,
) -> Poly<Extension<B>> {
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
struct Descent<B: BaseField> {
    limit: usize,
    /// Charts in which Y has one root of positive order, each with an order that it exceeds and
    /// that no other root does.
    found: Vec<(Chart<B>, usize)>,
}

impl<B: BaseField> Descent<B> {
    /// Separates the `count` roots of highest order of G; `false` if the limit is too low.
    fn separate(
        &mut self,
        chart: Chart<B>,
        g: Vec<Poly<Extension<B>>>,
        count: usize,
    ) -> Result<bool> {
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
                if g[0].ring().is_zero(&g[0].ring().int(q)) {
                    return Err(wild(&g[0].ring().characteristic()));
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

fn wild(p: &BigInt) -> Error {
    error!(
        Domain,
        "a branch is wildly ramified: {p} divides its ramification index, so y need not be a series in any root of x; curve and factor-local still answer"
    )
}

/// G(start + Y), by repeated synthetic division.
fn translate<B: BaseField>(
    mut g: Vec<Poly<Extension<B>>>,
    start: &Algebraic<B>,
) -> Vec<Poly<Extension<B>>> {
    while g.pop_if(|c| c.is_zero()).is_some() {}
    for low in 0..g.len() {
        for j in (low + 1..g.len()).rev() {
            g[j - 1] = &g[j - 1] + g[j].scale(start);
        }
    }
    g
}

impl<B: BaseField> Chart<B> {
    /// After X = stretch X'^q and Y = X'^m (start + Y'). Only the first step has m < 0.
    fn advance(
        &self,
        field: &Extension<B>,
        stretch: &Algebraic<B>,
        start: &Algebraic<B>,
        m: i64,
        q: usize,
    ) -> Chart<B> {
        let unit = signed_power(field, stretch, -(self.poles as i64));
        let factor =
            field.mul(&field.mul(&self.factor, &unit), &field.pow(stretch, self.reach as u64));
        let reach = q * self.reach + m.max(0) as usize;
        let known = rescale(&self.known, field, stretch, q, 0, usize::MAX).scale(&unit);
        Chart {
            base_degree: self.base_degree,
            scale: field.mul(&self.scale, &field.pow(stretch, self.ramification as u64)),
            ramification: self.ramification * q,
            known: &known + known.with(vec![field.mul(&factor, start)]).shift(reach),
            factor,
            reach,
            poles: q * self.poles + (-m).max(0) as usize,
        }
    }

    /// The chart before any substitution.
    pub fn first(field: Extension<B>) -> Chart<B> {
        let (scale, factor) = (field.one(), field.one());
        Chart {
            base_degree: field.degree(),
            scale,
            ramification: 1,
            known: Poly::zero(field),
            factor,
            reach: 0,
            poles: 0,
        }
    }

    /// The expansion that is T^-poles times this series, which starts with the known terms.
    pub fn expansion(self, series: Series<Extension<B>>, multiplicity: usize) -> Expansion<B> {
        let shift = -(self.poles as i64);
        Expansion {
            base_degree: self.base_degree,
            scale: self.scale,
            ramification: self.ramification,
            multiplicity,
            singular_part: Laurent::new(self.known.into(), shift),
            series: Laurent::new(series, shift),
        }
    }

    /// The expansion that starts with the known terms and differs from them beyond `cut` more.
    fn finish<K: Field<Base = B>>(
        self,
        f: &Plane<K>,
        cut: usize,
        multiplicity: usize,
    ) -> Expansion<B> {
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
    pub fn completion(&self) -> Result<Completion<PolyRing<Extension<B>>>> {
        let ring = PolyRing::new(self.known.ring().clone(), "T");
        Completion::new(ring.clone(), ring.generator())
    }

    /// The polynomial H with H(T, T^poles y) = 0, for one of this degree in y.
    pub fn equation<K: Field<Base = B>>(&self, f: &Plane<K>, degree: usize) -> Plane<Extension<B>> {
        let field = self.known.ring();
        let column = |(c, j): (Poly<Extension<B>>, usize)| {
            rescale(&c, field, &self.scale, self.ramification, (self.poles * j) as i64, usize::MAX)
        };
        let columns = in_tower(f).into_iter().zip((0..=degree).rev());
        Poly::trusted(PolyRing::new(field.clone(), "T"), columns.map(column).collect())
    }

    /// That polynomial, and the lift of that root.
    fn newton<K: Field<Base = B>>(&self, f: &Plane<K>, cut: usize) -> Result<Newton<B>> {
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

type Newton<B> =
    (Completion<PolyRing<Extension<B>>>, Plane<Extension<B>>, Lifter<PolyRing<Extension<B>>>);

fn in_tower<K: Field>(f: &Plane<K>) -> Vec<Poly<Extension<K::Base>>> {
    let (field, tower) = (f.ring().base(), f.ring().base().tower());
    f.coefficients().iter().map(|c| c.image(tower.clone(), |a| field.to_tower(a))).collect()
}

/// The charts of the roots other than zero of a squarefree polynomial in y, as [`Descent`] finds them.
pub(super) fn charts<K: Field>(f: &Plane<K>) -> Result<Vec<(Chart<K::Base>, usize)>> {
    let mut descent = Descent { limit: 8, found: Vec::new() };
    while !descent.separate(Chart::first(f.ring().base().tower()), in_tower(f), f.deg())? {
        descent = Descent { limit: 2 * descent.limit, found: Vec::new() };
    }
    Ok(descent.found)
}

/// The expansion y = 0.
pub(super) fn zero<K: Field>(field: &K, multiplicity: usize) -> Expansion<K::Base> {
    let chart = Chart::first(field.tower());
    let series = chart.known.clone().into();
    chart.expansion(series, multiplicity)
}

/// The expansions at 0 of a squarefree polynomial in y.
pub(super) fn expansions<K: Field>(
    f: &Plane<K>,
    multiplicity: usize,
) -> Result<Vec<Expansion<K::Base>>> {
    let others = charts(f)?.into_iter().map(|(chart, cut)| chart.finish(f, cut, multiplicity));
    Ok((f.order() > 0)
        .then(|| zero(f.ring().base(), multiplicity))
        .into_iter()
        .chain(others)
        .collect())
}
