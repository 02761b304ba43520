//! Reading a plane curve, and a point of it.

use crate::algebra::field::NumberField;
use crate::algebra::pid::Completion;
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::{Rationals, Ring};
use crate::command::rings::{Compound, Construction, Element, Form, unwrapped_poly};
use crate::curve::{Center, Germ, Plane, Point, Projective, plane};
use crate::engine::lazy::Trust;
use crate::engine::padic::{Adic, Approximation};
use crate::engine::series::Series;
use crate::error::{Error, ErrorKind, Result, bail};
use crate::text::{Expression, radicals};
use num_rational::BigRational;

/// A curve whose function is rational.
pub struct Algebraic {
    pub numerator: Plane<Rationals>,
    pub denominator: Plane<Rationals>,
    /// That of the numerator, or of a homogeneous input.
    pub degree: usize,
}

impl Algebraic {
    pub fn closure(&self) -> Result<Projective> {
        Projective::of_degree(&self.numerator, self.degree)
    }

    pub fn has_denominator(&self) -> bool {
        self.denominator.deg() > 0 || self.denominator.leading().deg() > 0
    }
}

fn polynomials_in(name: &str) -> Compound {
    Compound::new(Construction::OverRationals(PolyRing::new(Rationals, name)))
}

fn unwrapped(f: &Poly<Compound>) -> Plane<Rationals> {
    unwrapped_poly(&PolyRing::new(Rationals, "x"), f)
}

fn as_polynomial(a: &Element) -> &Poly<Rationals> {
    Form::of(a)
}

/// The names that play x and y.
pub fn names(curve: &Expression) -> Result<[&str; 2]> {
    match curve.projective_variables() {
        Some([x, y, _]) => Ok([x, y]),
        None => curve.plane_variables(&Rationals),
    }
}

/// The text as a polynomial in two variables.
pub fn polynomial(curve: &Expression) -> Result<Plane<Rationals>> {
    let [x, _] = curve.plane_variables(&Rationals)?;
    Ok(unwrapped(&curve.read_plane(&polynomials_in(x))?))
}

/// The curve, if the text is a rational function, or a homogeneous polynomial in three variables.
pub fn algebraic(curve: &Expression) -> Result<Option<Algebraic>> {
    if let Some([x, _, z]) = curve.projective_variables() {
        return homogeneous(curve, x, z).map(Some);
    }
    let [x, _] = names(curve)?;
    Ok(curve.read_plane_fraction(&polynomials_in(x))?.map(|parts| {
        let [numerator, denominator] = parts.each_ref().map(unwrapped);
        Algebraic { degree: plane::total_degree(&numerator), numerator, denominator }
    }))
}

fn homogeneous(curve: &Expression, x: &str, z: &str) -> Result<Algebraic> {
    let inner = polynomials_in(x);
    let f = curve.read_plane(&Compound::new(Construction::Over(PolyRing::new(inner, z))))?;
    let (mut terms, mut degrees) = (Vec::new(), Vec::new());
    for (j, row) in f.coefficients().iter().enumerate() {
        for ([i, k], c) in plane::terms(&unwrapped(Form::of(row))) {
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
    let numerator = plane::sum(&PolyRing::new(Rationals, "x"), terms.into_iter());
    Ok(Algebraic {
        denominator: Poly::one(numerator.ring().clone()),
        numerator,
        degree: degrees.pop().unwrap_or(0),
    })
}

/// The text as a series in y - b over the Laurent series in x - a.
fn series(
    curve: &Expression,
    [a, b]: [BigRational; 2],
    allows_poles: bool,
) -> Result<Series<Completion<Compound>>> {
    let names = names(curve)?;
    let prime = Poly::trusted(Rationals, vec![-a, Rationals.one()]).wrap();
    let completion = Completion::new(polynomials_in(names[0]), prime)?;
    let centered = curve.clone().with_center(Center::Point(b));
    centered.read_plane_series(names, &completion, &polynomials_in, allows_poles)
}

/// The germ of a text at a rational point, and what that rests on.
pub fn series_germ(
    curve: &Expression,
    point: [BigRational; 2],
) -> Result<(Germ<Rationals>, Trust)> {
    let f = series(curve, point, false)?;
    let trust = f.trust().clone();
    Ok((Germ::of_columns(Rationals, f, |digit| as_polynomial(digit).coefficient(0)), trust))
}

/// A series in y over Q((t)).
pub type LocalCurve = Series<Completion<PolyRing<Rationals>>>;

/// The text as such a series with t = x - a, and what that rests on.
pub fn local(curve: &Expression, a: &BigRational) -> Result<(LocalCurve, Trust)> {
    let f = series(curve, [a.clone(), Rationals.zero()], true)?;
    let ring = PolyRing::new(Rationals, "t");
    let (place, x) = (Completion::new(ring.clone(), ring.generator())?, ring.generator() + a);
    let moved = move |a: &Element| match as_polynomial(a) {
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

/// The point with these three coordinates. They lie in the field, or else are made of roots of rational numbers.
pub fn point(coordinates: &[Expression], field: Option<&NumberField>) -> Result<Point> {
    let (field, numbers) = match field {
        Some(field) => {
            let ring = Compound::new(Construction::NumberField(field.clone()));
            let numbers = coordinates.iter().map(|part| part.to_element(&ring).map(Form::take));
            (field.clone(), numbers.collect::<Result<_>>()?)
        }
        None => radicals::numbers(coordinates).map_err(|error| match error.kind() {
            ErrorKind::Domain | ErrorKind::Undecided => Error::new(
                ErrorKind::Domain,
                format!("{error}; a coordinate is made of roots of rational numbers, or lies in a field such as --ring \"Q[w]/(w^3 - w - 1)\""),
            ),
            _ => error,
        })?,
    };
    Point::new(&field, [0, 1, 2].map(|k: usize| numbers[k].clone()))
}
