//! Reading a plane curve, and a point of it.

use crate::algebra::field::{Extension, Field};
use crate::algebra::pid::Completion;
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::{Rationals, Ring};
use crate::command::jobs::curve_field::{CurveField, PrimeOfCurve};
use crate::command::rings::{Compound, Construction, Element, Form};
use crate::curve::{Center, Germ, Plane, Point, Projective, plane};
use crate::engine::lazy::Trust;
use crate::engine::padic::{Adic, Approximation};
use crate::engine::series::Series;
use crate::error::{Error, ErrorKind, Result, bail};
use crate::text::{Expression, radicals};
use num_rational::BigRational;

/// A curve whose function is rational.
pub struct Algebraic<K: Field> {
    pub numerator: Plane<K>,
    pub denominator: Plane<K>,
    /// That of the numerator, or of a homogeneous input.
    pub degree: usize,
}

impl<K: Field> Algebraic<K> {
    pub fn closure(&self) -> Result<Projective<K>> {
        Projective::over(&self.numerator, Some(self.degree))
    }

    pub fn has_denominator(&self) -> bool {
        self.denominator.deg() > 0 || self.denominator.leading().deg() > 0
    }
}

fn unwrapped<K: CurveField>(field: &K, f: &Poly<Compound>) -> Plane<K> {
    f.image(PolyRing::new(field.clone(), "x"), |c| K::polynomial(c).clone())
}

/// The names that play x, y and z, if there are three.
pub fn projective_names<'a>(
    curve: &'a Expression,
    field: &impl CurveField,
) -> Option<[&'a str; 3]> {
    curve.projective_variables(&|name| field.constant(name).is_some())
}

/// The names that play x and y.
pub fn names<'a>(curve: &'a Expression, field: &impl CurveField) -> Result<[&'a str; 2]> {
    match projective_names(curve, field) {
        Some([x, y, _]) => Ok([x, y]),
        None => curve.plane_variables(field),
    }
}

/// The text as a polynomial in two variables.
pub fn polynomial(curve: &Expression) -> Result<Plane<Rationals>> {
    let [x, _] = curve.plane_variables(&Rationals)?;
    Ok(unwrapped(&Rationals, &curve.read_plane(&Rationals.polynomials(x))?))
}

/// The curve, if the text is a rational function, or a homogeneous polynomial in three variables.
pub fn algebraic<K: CurveField>(curve: &Expression, field: &K) -> Result<Option<Algebraic<K>>> {
    if let Some([x, _, z]) = projective_names(curve, field) {
        return homogeneous(curve, field, x, z).map(Some);
    }
    let [x, _] = names(curve, field)?;
    Ok(curve.read_plane_fraction(&field.polynomials(x))?.map(|parts| {
        let [numerator, denominator] = parts.each_ref().map(|f| unwrapped(field, f));
        Algebraic { degree: plane::total_degree(&numerator), numerator, denominator }
    }))
}

fn homogeneous<K: CurveField>(
    curve: &Expression,
    field: &K,
    x: &str,
    z: &str,
) -> Result<Algebraic<K>> {
    let inner = field.polynomials(x);
    let f = curve.read_plane(&Compound::new(Construction::Over(PolyRing::new(inner, z))))?;
    let (mut terms, mut degrees) = (Vec::new(), Vec::new());
    for (j, row) in f.coefficients().iter().enumerate() {
        for ([i, k], c) in plane::terms(&unwrapped(field, Form::of(row))) {
            terms.push(([i, j], c.clone()));
            degrees.push(i + j + k);
        }
    }
    degrees.dedup();
    if degrees.len() > 1 {
        bail!(
            Domain,
            "{z} is a third variable, and the polynomial is not homogeneous; a plane curve has two"
        );
    }
    let numerator = plane::sum(&PolyRing::new(field.clone(), "x"), terms.into_iter());
    Ok(Algebraic {
        denominator: Poly::one(numerator.ring().clone()),
        numerator,
        degree: degrees.pop().unwrap_or(0),
    })
}

/// The text as a series in y - b over the Laurent series in x - a.
fn series<K: CurveField>(
    curve: &Expression,
    field: &K,
    (a, b): (K::Element, BigRational),
    allows_poles: bool,
) -> Result<Series<Completion<Compound>>> {
    let names = names(curve, field)?;
    let prime = K::wrap_polynomial(Poly::trusted(field.clone(), vec![field.neg(&a), field.one()]));
    let completion = Completion::new(field.polynomials(names[0]), prime)?;
    let centered = curve.clone().with_center(Center::Point(b));
    centered.read_plane_series(names, &completion, &|name| field.polynomials(name), allows_poles)
}

/// The germ of a text at such a point, and what that rests on.
pub fn series_germ<K: CurveField>(
    curve: &Expression,
    field: &K,
    point: (K::Element, BigRational),
) -> Result<(Germ<K>, Trust)> {
    let f = series(curve, field, point, false)?;
    let trust = f.trust().clone();
    Ok((Germ::of_columns(field.clone(), f, |digit| K::polynomial(digit).coefficient(0)), trust))
}

/// A series in y over Q((t)).
pub type LocalCurve = Series<Completion<PolyRing<Rationals>>>;

/// The text as such a series with t = x - a, and what that rests on.
pub fn local(curve: &Expression, a: &BigRational) -> Result<(LocalCurve, Trust)> {
    let f = series(curve, &Rationals, (a.clone(), Rationals.zero()), true)?;
    let ring = PolyRing::new(Rationals, "t");
    let (place, x) = (Completion::new(ring.clone(), ring.generator())?, ring.generator() + a);
    let moved = move |a: &Element| match Rationals::polynomial(a) {
        f if x.order() > 0 => f.clone(),
        f => f.compose(&x),
    };
    let completion = place.clone();
    let image = move |c: Adic<Compound>| {
        let (place, moved) = (completion.clone(), moved.clone());
        match c.exact() {
            Some(exact) => place.element(moved(exact)),
            None => Adic::computed(&completion, move |target| {
                let known = c.approximate_at_most(target)?;
                Ok(Approximation::new(
                    &place,
                    moved(known.unit()),
                    known.floor(),
                    known.precision(),
                ))
            }),
        }
    };
    let local = match f.to_polynomial()? {
        Some(polynomial) => polynomial.image(place, |c| image(c.clone())).into(),
        None => f.map(place, image),
    };
    Ok((local, f.trust().clone()))
}

/// The parts of a text between the commas or colons that no bracket encloses.
fn entries(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let is_separator = |c: char| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        depth == 0 && ",:".contains(c)
    };
    text.split(is_separator).collect()
}

/// The three projective coordinates of a point that is written (a, b) or (x : y : z).
pub fn coordinates(text: &str) -> Result<[&str; 3]> {
    let bare = text.strip_prefix(['(', '[']).and_then(|text| text.strip_suffix([')', ']']));
    match entries(bare.filter(|_| entries(text).len() == 1).unwrap_or(text))[..] {
        [x, y, z] => Ok([x, y, z]),
        [a, b] if !text.contains(':') => Ok([a, b, "1"]),
        _ => bail!(Domain, "a point is written (a, b), or (x : y : z)"),
    }
}

/// The texts of x and y, if the curve is written `x = ..., y = ...` in another name.
pub fn parametrisation(text: &str) -> Option<[&str; 2]> {
    let parts: Vec<_> =
        text.split(['\n', ';']).flat_map(entries).filter(|part| !part.trim().is_empty()).collect();
    let side = |name: &str| {
        let (_, value) = parts
            .iter()
            .filter_map(|part| part.split_once('='))
            .find(|(left, _)| left.trim().split('(').next() == Some(name))?;
        let is_free = |word: &str| word != "x" && word != "y";
        value.split(|c: char| !c.is_alphabetic()).all(is_free).then_some(value.trim())
    };
    (parts.len() == 2).then_some([side("x")?, side("y")?])
}

/// The point with these three coordinates, which lie in a field.
pub fn point_in<B: PrimeOfCurve>(
    coordinates: &[Expression],
    field: &Extension<B>,
) -> Result<Point<B>> {
    let ring = B::compound(field);
    let numbers =
        coordinates.iter().map(|part| part.to_element(&ring)).collect::<Result<Vec<_>>>()?;
    Point::new(field, [0, 1, 2].map(|k: usize| B::element(&numbers[k]).clone()))
}

/// The same for coordinates that are made of roots of rational numbers.
pub fn point_of_radicals(coordinates: &[Expression]) -> Result<Point> {
    let (field, numbers) = radicals::numbers(coordinates).map_err(|error| match error.kind() {
        ErrorKind::Domain | ErrorKind::Undecided => Error::new(
            ErrorKind::Domain,
            format!("{error}; a coordinate is made of roots of rational numbers, or lies in a field such as --ring \"Q[w]/(w^3 - w - 1)\""),
        ),
        _ => error,
    })?;
    Point::new(&field, [0, 1, 2].map(|k: usize| numbers[k].clone()))
}
