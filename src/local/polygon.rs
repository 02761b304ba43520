//! Newton polygons of any order, as a record of the reasoning.

use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use num_rational::Ratio;

/// The Newton polygon of f = a_0 + a_1 φ + a_2 φ^2 + ...: the lower hull of the points
/// (j, v(a_j)). Heights are scaled so that the prime has value 1.
#[derive(Clone, Debug)]
pub struct Polygon<R: Ring> {
    pub(super) prime: R::Element,
    pub(super) order: usize,
    pub(super) key: Poly<R>,
    pub(super) points: Vec<(usize, Ratio<i64>)>,
    pub(super) sides: Vec<Side>,
}

impl<R: Pid> Polygon<R> {
    /// The classical polygon of a series. Of the hull of some lower bounds, it has the sides whose ends are among the points.
    pub(crate) fn of_points(
        completion: &Completion<R>,
        points: Vec<(usize, i64)>,
        floors: Vec<(usize, i64)>,
    ) -> Polygon<R> {
        let hull = lower_hull(floors);
        let sides = hull
            .windows(2)
            .filter(|ends| ends.iter().all(|end| points.contains(end)))
            .map(Side::between)
            .collect();
        let (prime, key) = (completion.prime().clone(), Poly::x(completion.base().clone()));
        Polygon { prime, order: 1, key, points: points.into_iter().map(corner).collect(), sides }
    }

    /// The classical polygon with its first side only, whose residual polynomial is not factored.
    pub(crate) fn steepest_side(completion: &Completion<R>, f: &Poly<R>) -> Polygon<R> {
        let orders = f
            .coefficients()
            .iter()
            .enumerate()
            .filter_map(|(j, c)| Some((j, completion.order(c)? as i64)));
        let sides = lower_hull(orders.clone()).windows(2).take(1).map(Side::between).collect();
        let (prime, key) = (completion.prime().clone(), Poly::x(f.ring().clone()));
        Polygon { prime, order: 1, key, points: orders.map(corner).collect(), sides }
    }
}

/// One side of a [`Polygon`].
#[derive(Clone, Debug)]
pub struct Side {
    pub(super) start: (usize, Ratio<i64>),
    pub(super) end: (usize, Ratio<i64>),
    pub(super) ramification: usize,
    pub(super) residual: Vec<(usize, usize)>,
}

impl<R: Ring> Polygon<R> {
    /// The prime at which it is drawn.
    pub fn prime(&self) -> &R::Element {
        &self.prime
    }

    /// 1 for the classical polygon, and one more each time the degree of φ has grown.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The key polynomial φ.
    pub fn key(&self) -> &Poly<R> {
        &self.key
    }

    /// The points (j, v(a_j)), less those too high to matter.
    pub fn points(&self) -> &[(usize, Ratio<i64>)] {
        &self.points
    }

    /// The sides that the known digits determine, from left to right.
    pub fn sides(&self) -> &[Side] {
        &self.sides
    }
}

fn corner((j, u): (usize, i64)) -> (usize, Ratio<i64>) {
    (j, u.into())
}

impl Side {
    fn between(ends: &[(usize, i64)]) -> Side {
        let ramification =
            *Ratio::new(ends[0].1 - ends[1].1, (ends[1].0 - ends[0].0) as i64).denom() as usize;
        Side { start: corner(ends[0]), end: corner(ends[1]), ramification, residual: Vec::new() }
    }

    /// The left end.
    pub fn start(&self) -> (usize, Ratio<i64>) {
        self.start
    }

    /// The right end.
    pub fn end(&self) -> (usize, Ratio<i64>) {
        self.end
    }

    /// The slope, which is minus v(φ) at the roots on this side. It is negative, except on a closed disc of radius at most 0.
    pub fn slope(&self) -> Ratio<i64> {
        (self.end.1 - self.start.1) / (self.end.0 - self.start.0) as i64
    }

    /// The factor by which this side multiplies the ramification index.
    pub fn ramification(&self) -> usize {
        self.ramification
    }

    /// The degree and multiplicity of each irreducible factor of the residual polynomial. One of
    /// multiplicity 1 gives an irreducible factor of f; the others need a further polygon. The
    /// list is empty if the answer did not need it.
    pub fn residual_factors(&self) -> &[(usize, usize)] {
        &self.residual
    }
}

/// The vertices of the lower convex hull of points with ascending abscissas.
pub(crate) fn lower_hull(points: impl IntoIterator<Item = (usize, i64)>) -> Vec<(usize, i64)> {
    let mut hull: Vec<(usize, i64)> = Vec::new();
    for (x, y) in points {
        while let [.., (x0, y0), (x1, y1)] = hull[..]
            && i128::from(y1 - y0) * (x - x0) as i128 >= i128::from(y - y0) * (x1 - x0) as i128
        {
            hull.pop();
        }
        hull.push((x, y));
    }
    hull
}
