//! A curve over Q in the projective plane: its germ at any point, its singular points, and its genus.
//!
//! The genus of an absolutely irreducible curve of degree d is (d - 1)(d - 2)/2, less the delta invariants of its
//! singular points.

use super::walsh::is_irreducible;
use super::{Germ, Plane, Singularity, plane};
use crate::algebra::field::{Algebraic, Field, NumberField};
use crate::algebra::pid::Number;
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::{Integers, Rationals, Ring, Ufd, all_canonical, rationals};
use crate::budget;
use crate::error::{Result, bail, error};
use num_integer::Integer;
use once_cell::sync::OnceCell;
use std::fmt;

/// So many lines are searched for a smooth point of low degree.
const TRIED_LINES: usize = 4;

/// A point (x : y : z) over a number field. The affine point (a, b) is (a : b : 1).
#[derive(Clone, Debug)]
pub struct Point {
    field: NumberField,
    coordinates: [Number; 3],
}

impl Point {
    /// The point with these coordinates.
    ///
    /// # Errors
    /// If all are zero, or one is not in the field.
    pub fn new(field: &NumberField, coordinates: [Algebraic<Rationals>; 3]) -> Result<Point> {
        let all = all_canonical(field, coordinates.into())?;
        let Some(scale) = [2, 0, 1].into_iter().find_map(|k| field.inverse(&all[k])) else {
            bail!(Domain, "(0 : 0 : 0) is no point");
        };
        Ok(Point {
            field: field.clone(),
            coordinates: [0, 1, 2].map(|k| field.mul(&all[k], &scale)),
        })
    }

    /// The field of the coordinates. For a singular point that a curve has found, they generate it, so its degree is
    /// the number of conjugate points.
    pub fn field(&self) -> &NumberField {
        &self.field
    }

    /// The coordinates, scaled so that the first of z, x and y that is not zero is 1.
    pub fn coordinates(&self) -> &[Algebraic<Rationals>; 3] {
        &self.coordinates
    }

    /// Which coordinates play x and y near the point.
    pub(crate) fn chart(&self) -> [usize; 2] {
        match self.coordinates.each_ref().map(|c| self.field.is_zero(c)) {
            [_, _, false] => [0, 1],
            [false, _, _] => [2, 1],
            _ => [0, 2],
        }
    }
}

/// Prints `(a, b)`, or `(x : y : 0)` at infinity.
impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [x, y, z] = self.coordinates.each_ref().map(|c| self.field.format(c));
        if z == "0" { write!(f, "({x} : {y} : 0)") } else { write!(f, "({x}, {y})") }
    }
}

/// The zeros of a homogeneous polynomial over Q.
///
/// ```
/// use seriatim::{Rationals, curve::Projective, text::Expression};
///
/// let f = "y^2 - (x^2 + 1)^2*(x^3 - 2)".parse::<Expression>()?.to_plane_curve(&Rationals)?;
/// let curve = Projective::new(&f)?;
/// let points: Vec<String> = curve.singularities()?.iter().map(|(at, _)| at.to_string()).collect();
/// assert_eq!(points, ["(a, 0)", "(0 : 1 : 0)"]);
/// assert_eq!(curve.genus()?, Some(1));
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Projective {
    affine: Plane<Rationals>,
    degree: usize,
    singularities: OnceCell<Vec<(Point, Singularity<NumberField>)>>,
}

fn over(field: &NumberField, f: &Plane<Rationals>) -> Plane<NumberField> {
    let row = |row: &Poly<Rationals>| row.image(field.clone(), |c| Rationals.to_tower(c));
    f.image(PolyRing::new(field.clone(), "x"), row)
}

/// A root of an irreducible polynomial over Q, with its field.
fn root_of(f: &Poly<Rationals>) -> (NumberField, Number) {
    let foot = Rationals.tower();
    foot.adjoin(&f.monic().image(foot.clone(), |c| Rationals.to_tower(c)))
}

/// The second coordinates of the singular points whose first is `a`, each with its field.
fn singular_above(
    f: &Plane<Rationals>,
    field: &NumberField,
    a: &Number,
) -> Result<Vec<(NumberField, Number)>> {
    let f = over(field, f);
    let fibre = f.image(field.clone(), |row| row.evaluate(a));
    let slope = f.image(field.clone(), |row| row.derivative().evaluate(a));
    let common =
        field.polynomial_gcd(&field.polynomial_gcd(&fibre, &fibre.derivative())?, &slope)?;
    Ok(common
        .irreducible_parts()?
        .iter()
        .map(|(factor, _)| field.adjoin(&factor.monic()))
        .collect())
}

impl Projective {
    /// The closure of an affine curve.
    ///
    /// # Errors
    /// For zero.
    pub fn new(f: &Plane<Rationals>) -> Result<Projective> {
        Projective::of_degree(f, plane::total_degree(f))
    }

    /// The curve of the homogeneous polynomial of this degree that is `f` at z = 1.
    ///
    /// # Errors
    /// For zero, or if `f` has a higher degree.
    pub fn of_degree(f: &Plane<Rationals>, degree: usize) -> Result<Projective> {
        if f.is_zero() {
            bail!(Domain, "zero defines no curve");
        } else if plane::total_degree(f) > degree {
            bail!(Domain, "the polynomial has a degree above {degree}");
        }
        let affine = f.clone().over(PolyRing::new(Rationals, "x"));
        Ok(Projective {
            affine,
            degree: crate::limit::count(degree, "degrees")?,
            singularities: OnceCell::new(),
        })
    }

    /// The degree.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The polynomial in these two coordinates, where the third is 1.
    fn in_chart(&self, chart: [usize; 2]) -> Plane<Rationals> {
        let term = |([i, j], c): ([usize; 2], &_)| {
            (chart.map(|k| [i, j, self.degree - i - j][k]), Clone::clone(c))
        };
        plane::sum(self.affine.ring(), plane::terms(&self.affine).map(term))
    }

    /// The polynomial in the chart of a point, with that point as its origin.
    pub(crate) fn near(&self, point: &Point) -> Plane<NumberField> {
        let chart = point.chart();
        plane::translated(
            &over(&point.field, &self.in_chart(chart)),
            chart.map(|k| &point.coordinates[k]),
        )
    }

    /// The germ at a point, which is a unit if the curve misses it. Its variables are the increments of x and y; at
    /// (1 : b : 0) those of z and y; and at (0 : 1 : 0) those of x and z.
    pub fn germ(&self, point: &Point) -> Germ<NumberField> {
        self.near(point).into()
    }

    /// The irreducible polynomials whose roots may be the x of a singular point. The curve meets its polar there more
    /// than once, so that is a repeated root of their resultant; or else the point lies on a vertical line.
    fn abscissas(&self) -> Result<Vec<Poly<Rationals>>> {
        let (content, rest) = (self.affine.content()?, self.affine.primitive_part()?);
        let all: Vec<_> = plane::terms(&rest).map(|(_, c)| c.clone()).collect();
        let places = plane::terms(&rest).map(|(place, _)| place);
        let whole = plane::sum(
            &PolyRing::new(Integers, "x"),
            places.zip(rationals::clear_denominators(&all).0),
        );
        let resultant = match whole.deg() {
            0 => Poly::one(Rationals),
            _ => whole.resultant(&whole.derivative())?.image(Rationals, |c| Rationals.integer(c)),
        };
        let is_repeated = |(_, count): &(Poly<Rationals>, usize)| *count > 1;
        let has_double_line = self.degree > plane::total_degree(&self.affine) + 1;
        if has_double_line
            || resultant.is_zero()
            || content.squarefree_parts()?.iter().any(is_repeated)
        {
            bail!(Domain, "the curve has a repeated component, and all its points are singular");
        }
        let repeated = resultant.squarefree_parts()?.into_iter().filter(is_repeated);
        let product = repeated.fold(content, |product, (part, _)| product * part);
        Ok(product.factor()?.factors().iter().map(|(factor, _)| factor.clone()).collect())
    }

    fn singular_points(&self) -> Result<Vec<Point>> {
        let (mut points, foot) = (Vec::new(), Rationals.tower());
        for factor in self.abscissas()? {
            let (field, x) = root_of(&factor);
            for (field, y) in singular_above(&self.affine, &field, &x)? {
                points.push(Point { coordinates: [x.clone(), y, field.one()], field });
            }
        }
        for (field, y) in singular_above(&self.in_chart([2, 1]), &foot, &foot.zero())? {
            points.push(Point { coordinates: [field.one(), y, field.zero()], field });
        }
        if plane::terms(&self.affine).all(|([_, j], _)| j + 2 <= self.degree) {
            points.push(Point { coordinates: [foot.zero(), foot.one(), foot.zero()], field: foot });
        }
        Ok(points)
    }

    /// One singular point from each class of conjugates, with its invariants. Those at infinity come last.
    ///
    /// # Errors
    /// If the curve has a repeated component.
    pub fn singularities(&self) -> Result<&[(Point, Singularity<NumberField>)]> {
        if let Some(known) = self.singularities.get() {
            return Ok(known);
        }
        let examine = |point: Point| self.germ(&point).singularity().map(|found| (point, found));
        let all = budget::stoppable(|| self.singular_points()?.into_iter().map(examine).collect())?;
        Ok(self.singularities.get_or_init(|| all))
    }

    /// The geometric genus; `None` unless the curve is irreducible over the algebraic closure.
    ///
    /// # Errors
    /// As [`Projective::singularities`].
    pub fn genus(&self) -> Result<Option<usize>> {
        let all = self.singularities()?;
        let delta: usize =
            all.iter().map(|(point, found)| point.field.degree() * found.delta()).sum();
        let is_irreducible = budget::stoppable(|| self.is_absolutely_irreducible(all, delta))?;
        let arithmetic = || (self.degree - 1) * self.degree.saturating_sub(2) / 2;
        Ok(is_irreducible.then(|| arithmetic() - delta))
    }

    /// A curve that is irreducible over Q has some number r of conjugate components. It divides the degree of the
    /// curve and that of every place. If r > 1, the intersections alone give delta at least d^2/4.
    fn is_absolutely_irreducible(
        &self,
        singularities: &[(Point, Singularity<NumberField>)],
        delta: usize,
    ) -> Result<bool> {
        let f = &self.affine;
        if self.degree <= 1 || f.deg() == 0 || self.degree > plane::total_degree(f) {
            return Ok(self.degree == 1);
        }
        // Any two components meet in at least d - 1 points.
        if delta + 1 < self.degree {
            return Ok(true);
        }
        if !is_irreducible(f)? {
            return Ok(false);
        }
        let places = singularities.iter().flat_map(|(point, found)| {
            found.classes().iter().map(|class| point.field.degree() * class.conjugates())
        });
        let mut bound = places.fold(self.degree, |bound, degree| bound.gcd(&degree));
        let (mut smooth, mut tried) = (Vec::new(), 0);
        for a in 0.. {
            if bound == 1 || 4 * delta < self.degree * self.degree {
                return Ok(true);
            } else if tried == TRIED_LINES {
                break;
            }
            let fibre = f.image(Rationals, |row| row.evaluate(&Rationals.int(a)));
            let simple = fibre.irreducible_parts()?.into_iter().filter(|(_, count)| *count == 1);
            let before = smooth.len();
            smooth.extend(simple.map(|(factor, _)| factor));
            bound = smooth.iter().fold(bound, |bound, factor| bound.gcd(&factor.deg()));
            tried += usize::from(smooth.len() > before);
        }
        // The component through a smooth point is defined over the field of that point.
        let least = smooth.iter().min_by_key(|factor| factor.deg());
        let (field, _) =
            root_of(least.ok_or_else(|| error!(Undecided, "no smooth point was found"))?);
        is_irreducible(&over(&field, f))
    }
}
