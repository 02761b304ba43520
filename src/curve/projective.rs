//! A curve in the projective plane: its germ at any point, its singular points, and its genus.
//!
//! The genus of an absolutely irreducible curve of degree d is (d - 1)(d - 2)/2, less the delta invariants of its
//! singular points.

use super::walsh::is_irreducible;
use super::{Branches, Germ, Plane, Singularity, plane};
use crate::algebra::field::{Algebraic, BaseField, Extension, Field, NumberField};
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::{
    Integers, Internal, Rationals, Ring, Table, Ufd, all_canonical, includes, rationals,
};
use crate::budget;
use crate::error::{Result, bail, error};
use crate::random::Random;
use num_integer::Integer;
use once_cell::sync::OnceCell;
use std::fmt;

/// So many lines are searched for a smooth point of low degree.
const TRIED_LINES: usize = 4;

/// A point (x : y : z) over a number field or a finite field. The affine point (a, b) is (a : b : 1).
#[derive(Clone, Debug)]
pub struct Point<B: BaseField = Rationals> {
    field: Extension<B>,
    coordinates: [Algebraic<B>; 3],
}

impl<B: BaseField> Point<B> {
    /// The point with these coordinates.
    ///
    /// # Errors
    /// If all are zero, or one is not in the field.
    pub fn new(field: &Extension<B>, coordinates: [Algebraic<B>; 3]) -> Result<Point<B>> {
        let all = all_canonical(field, coordinates.into())?;
        let Some(scale) = [2, 0, 1].into_iter().find_map(|k| field.inverse(&all[k])) else {
            bail!(Domain, "(0 : 0 : 0) is no point");
        };
        Ok(Point {
            field: field.clone(),
            coordinates: [0, 1, 2].map(|k| field.mul(&all[k], &scale)),
        })
    }

    /// The field of the coordinates. For a singular point that a curve has found, they generate it over the field of the
    /// curve. Its degree over that is the number of conjugate points.
    pub fn field(&self) -> &Extension<B> {
        &self.field
    }

    /// The coordinates, scaled so that the first of z, x and y that is not zero is 1.
    pub fn coordinates(&self) -> &[Algebraic<B>; 3] {
        &self.coordinates
    }

    /// A coordinate as a rational number, if it lies in the prime field.
    #[cfg(feature = "commands")]
    pub(crate) fn rational(&self, place: usize) -> Option<crate::BigRational> {
        let (prime, c) = (self.field.prime_field(), &self.coordinates[place]);
        (c.coordinates().len() <= 1).then(|| prime.ratio(&prime.of_tower(c), Internal).into())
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
impl<B: BaseField> fmt::Display for Point<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [x, y, z] = self.coordinates.each_ref().map(|c| self.field.format(c));
        if z == "0" { write!(f, "({x} : {y} : 0)") } else { write!(f, "({x}, {y})") }
    }
}

/// The zeros of a homogeneous polynomial, over Q unless [another field](Projective::over) is named.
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
pub struct Projective<K: Field = Rationals> {
    affine: Plane<K>,
    degree: usize,
    points: OnceCell<Vec<SingularPoint<K::Base>>>,
    singularities: OnceCell<Vec<(Point, Singularity<NumberField>)>>,
}

type SingularPoint<B> = (Point<B>, Branches<Extension<B>>);
type Root<K> = (Extension<<K as Field>::Base>, Algebraic<<K as Field>::Base>);

fn over<K: Field>(field: &Extension<K::Base>, f: &Plane<K>) -> Plane<Extension<K::Base>> {
    let row = |row: &Poly<K>| row.image(field.clone(), |c| row.ring().to_tower(c));
    f.image(PolyRing::new(field.clone(), "x"), row)
}

/// A root of an irreducible polynomial, with its field.
fn root_of<K: Field>(f: &Poly<K>) -> Root<K> {
    let foot = f.ring().tower();
    foot.adjoin(&f.monic().image(foot.clone(), |c| f.ring().to_tower(c)))
}

/// The resultant in y, up to a constant. Over Q it is taken on integers.
fn resultant<K: Field>(f: &Plane<K>, g: &Plane<K>) -> Result<Poly<K>> {
    let field = f.ring().base();
    let cleared = |f: &Plane<K>| {
        let all = plane::terms(f)
            .map(|(_, c)| field.table(Internal).to_rational(c))
            .collect::<Option<Vec<_>>>()?;
        let places = plane::terms(f).map(|(place, _)| place);
        Some(plane::sum(
            &PolyRing::new(Integers, "x"),
            places.zip(rationals::clear_denominators(&all).0),
        ))
    };
    match cleared(f).zip(cleared(g)) {
        _ if f.deg() == 0 => Ok(Poly::one(field.clone())),
        Some((f, g)) => Ok(f.resultant(&g)?.image(field.clone(), |c| field.integer(c))),
        None => f.resultant(g),
    }
}

/// An extension of a finite field.
fn of_degree<B: BaseField>(field: &Extension<B>, degree: usize) -> Result<Extension<B>> {
    let (prime, mut random) = (field.prime_field(), Random::new(0));
    let bits = field.characteristic().bits() + 16;
    loop {
        budget::poll()?;
        let mut element =
            |_| field.element((0..field.degree()).map(|_| prime.integer(&random.bits(bits))));
        let f = Poly::trusted(
            field.clone(),
            (0..degree).map(&mut element).chain([field.one()]).collect(),
        );
        if matches!(f.irreducible_parts()?[..], [(_, 1)]) {
            return Ok(field.adjoin(&f).0);
        }
    }
}

/// The second coordinates of the singular points whose first is `a`, each with its field.
fn singular_above<K: Field>(f: &Plane<K>, (field, a): &Root<K>) -> Result<Vec<Root<K>>> {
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
        Projective::over(f, Some(degree))
    }

    /// The [singular points](Projective::singular_points), with their Milnor numbers too.
    ///
    /// # Errors
    /// If the curve has a repeated component.
    pub fn singularities(&self) -> Result<&[(Point, Singularity<NumberField>)]> {
        let all = self.singular_points()?.iter();
        let with_milnor =
            || all.map(|(point, found)| (point.clone(), Singularity(found.clone()))).collect();
        Ok(self.singularities.get_or_init(with_milnor))
    }
}

impl<K: Field> Projective<K> {
    /// A curve over any field. Without a degree it is the closure of the affine one.
    ///
    /// ```
    /// use seriatim::{PrimeField, curve::Projective, text::Expression};
    ///
    /// let f = "y^2 + y - x^5".parse::<Expression>()?.to_plane_curve(&PrimeField::new(2)?)?;
    /// assert_eq!(Projective::over(&f, None)?.genus()?, Some(2));
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Projective::of_degree`].
    pub fn over(f: &Plane<K>, degree: Option<usize>) -> Result<Projective<K>> {
        let degree = degree.unwrap_or_else(|| plane::total_degree(f));
        if f.is_zero() {
            bail!(Domain, "zero defines no curve");
        } else if plane::total_degree(f) > degree {
            bail!(Domain, "the polynomial has a degree above {degree}");
        }
        let affine = f.clone().over(PolyRing::new(f.ring().base().clone(), "x"));
        Ok(Projective {
            affine,
            degree: crate::limit::count(degree, "degrees")?,
            points: OnceCell::new(),
            singularities: OnceCell::new(),
        })
    }

    /// The degree.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The polynomial in these two coordinates, where the third is 1.
    fn in_chart(&self, chart: [usize; 2]) -> Plane<K> {
        let term = |([i, j], c): ([usize; 2], &_)| {
            (chart.map(|k| [i, j, self.degree - i - j][k]), Clone::clone(c))
        };
        plane::sum(self.affine.ring(), plane::terms(&self.affine).map(term))
    }

    /// The polynomial in the chart of a point, with that point as its origin.
    pub(crate) fn near(&self, point: &Point<K::Base>) -> Plane<Extension<K::Base>> {
        let chart = point.chart();
        plane::translated(
            &over(&point.field, &self.in_chart(chart)),
            chart.map(|k| &point.coordinates[k]),
        )
    }

    /// The germ at a point, which is a unit if the curve misses it. Its variables are the increments of x and y; at
    /// (1 : b : 0) those of z and y; and at (0 : 1 : 0) those of x and z.
    ///
    /// # Panics
    /// If the field of the point is not built on that of the curve.
    pub fn germ(&self, point: &Point<K::Base>) -> Germ<Extension<K::Base>> {
        assert!(
            includes(&point.field, &self.field().tower()),
            "the point is not over the field of the curve"
        );
        self.near(point).into()
    }

    fn field(&self) -> &K {
        self.affine.ring().base()
    }

    /// The number of conjugates of a singular point.
    pub(crate) fn conjugates(&self, point: &Point<K::Base>) -> usize {
        point.field.degree() / self.field().tower().degree()
    }

    /// The irreducible polynomials whose roots may be the x of a singular point. The curve meets its polar there more
    /// than once, so that is a repeated root of their resultant; or else the point lies on a vertical line. A factor in y^p
    /// has no such polar, and takes the other.
    fn abscissas(&self) -> Result<Vec<Poly<K>>> {
        let (content, rest) = (self.affine.content()?, self.affine.primitive_part()?);
        let inseparable = match self.field().is_finite() {
            true => rest.gcd(&rest.derivative())?,
            false => Poly::one(rest.ring().clone()),
        };
        let rest = rest.cofactor(&inseparable)?;
        let polar = inseparable.image(rest.ring().clone(), Poly::derivative);
        let resultant = resultant(&rest, &rest.derivative())?
            * resultant(&inseparable, &polar)?
            * resultant(&inseparable, &rest)?.pow(2);
        let is_repeated = |(_, count): &(Poly<K>, usize)| *count > 1;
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

    fn located(&self) -> Result<Vec<Point<K::Base>>> {
        let (mut points, foot) = (Vec::new(), self.field().tower());
        for factor in self.abscissas()? {
            let x = root_of(&factor);
            for (field, y) in singular_above(&self.affine, &x)? {
                points.push(Point { coordinates: [x.1.clone(), y, field.one()], field });
            }
        }
        for (field, y) in singular_above(&self.in_chart([2, 1]), &(foot.clone(), foot.zero()))? {
            points.push(Point { coordinates: [field.one(), y, field.zero()], field });
        }
        if plane::terms(&self.affine).all(|([_, j], _)| j + 2 <= self.degree) {
            points.push(Point { coordinates: [foot.zero(), foot.one(), foot.zero()], field: foot });
        }
        Ok(points)
    }

    /// One singular point from each class of conjugates, with its branches. Those at infinity come last.
    ///
    /// # Errors
    /// If the curve has a repeated component.
    #[expect(clippy::type_complexity)]
    pub fn singular_points(&self) -> Result<&[(Point<K::Base>, Branches<Extension<K::Base>>)]> {
        if let Some(known) = self.points.get() {
            return Ok(known);
        }
        let examine = |point| self.germ(&point).branches().map(|found| (point, found));
        let all = budget::stoppable(|| self.located()?.into_iter().map(examine).collect())?;
        Ok(self.points.get_or_init(|| all))
    }

    /// The geometric genus; `None` unless the curve is irreducible over the algebraic closure.
    ///
    /// # Errors
    /// As [`Projective::singular_points`].
    pub fn genus(&self) -> Result<Option<usize>> {
        let all = self.singular_points()?;
        let delta: usize =
            all.iter().map(|(point, found)| self.conjugates(point) * found.delta()).sum();
        let is_irreducible = budget::stoppable(|| self.is_absolutely_irreducible(all, delta))?;
        let arithmetic = || (self.degree - 1) * self.degree.saturating_sub(2) / 2;
        Ok(is_irreducible.then(|| arithmetic() - delta))
    }

    /// A curve that is irreducible over its field has some number r of conjugate components. It divides the degree of the
    /// curve and that of every place. If r > 1, the intersections alone give delta at least d^2/4.
    fn is_absolutely_irreducible(
        &self,
        singularities: &[SingularPoint<K::Base>],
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
            found.classes().iter().map(|class| self.conjugates(point) * class.conjugates())
        });
        let mut bound = places.fold(self.degree, |bound, degree| bound.gcd(&degree));
        let (mut smooth, mut tried, field) = (Vec::new(), 0, self.field());
        for a in 0.. {
            if bound == 1 || 4 * delta < self.degree * self.degree {
                return Ok(true);
            } else if field.is_finite() {
                // The components are defined over the one extension of degree r.
                return is_irreducible(&over(&of_degree(&field.tower(), bound)?, f));
            } else if tried == TRIED_LINES {
                break;
            }
            let fibre = f.image(field.clone(), |row| row.evaluate(&field.int(a)));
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
