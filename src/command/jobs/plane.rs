//! Reading a curve, and a point of it.

use super::Task;
use crate::algebra::pid::Completion;
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::{Rationals, Ring};
use crate::command::request::{Command, naming};
use crate::command::rings::{Choice, Element, Erased, Form, Held, restored_poly};
use crate::curve::{Center, Germ, Plane, Point, Projective, plane};
use crate::engine::padic::{Adic, Approximation};
use crate::engine::series::Series;
use crate::error::{ErrorKind, Result, bail};
use crate::text::{Readable, radicals};
use num_rational::BigRational;

pub const CURVE_RING: &str =
    "a curve is taken over Q, and the ring only names the number field of the point in --at";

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
}

fn polynomials_in(name: &str) -> Erased {
    Erased::new(Held::OverRationals(PolyRing::new(Rationals, name)))
}

fn restored(f: &Poly<Erased>) -> Plane<Rationals> {
    restored_poly(&PolyRing::new(Rationals, "x"), f)
}

fn as_polynomial(a: &Element) -> &Poly<Rationals> {
    Form::of(a)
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

impl<'a> Task<'a> {
    /// The names that play x and y.
    pub(super) fn plane_names(&mut self) -> Result<[&'a str; 2]> {
        let expression = &self.input.expression;
        let names = match expression.projective_variables() {
            Some([x, y, _]) => [x, y],
            None => expression.plane_variables(&Rationals)?,
        };
        if let Some(name) = self.request.variable.peek().filter(|name| *name != names[1]) {
            let [x, y] = names;
            bail!(
                Domain,
                "--variable {name} cannot be used here: the variables of a curve take their roles by name, and are {x} and {y}"
            );
        }
        self.report.curve_variable = Some(names[usize::from(expression.is_series_in_y())].into());
        self.report.warnings.extend(expression.label_caution());
        self.warn_of(expression.substitution_caution().as_slice());
        self.report
            .warnings
            .extend(names.into_iter().filter_map(crate::text::Expression::variable_caution));
        Ok(names)
    }

    /// The input as a polynomial in two variables.
    pub(super) fn polynomial_curve(&mut self) -> Result<Plane<Rationals>> {
        let [x, _] = self.plane_names()?;
        self.input.expression.plane_variables(&Rationals)?;
        Ok(restored(&self.input.expression.read_plane(&polynomials_in(x))?))
    }

    /// The input, if it is a rational function or a homogeneous polynomial in three variables.
    pub(super) fn algebraic_curve(&self, x: &str) -> Result<Option<Algebraic>> {
        let expression = &self.input.expression;
        if let Some([x, _, z]) = expression.projective_variables() {
            return self.homogeneous_curve(x, z).map(Some);
        }
        Ok(expression.read_plane_fraction(&polynomials_in(x))?.map(|parts| {
            let [numerator, denominator] = parts.each_ref().map(restored);
            Algebraic { degree: plane::total_degree(&numerator), numerator, denominator }
        }))
    }

    fn homogeneous_curve(&self, x: &str, z: &str) -> Result<Algebraic> {
        let inner = polynomials_in(x);
        let f =
            self.input.expression.read_plane(&Erased::new(Held::Over(PolyRing::new(inner, z))))?;
        let (mut terms, mut degrees) = (Vec::new(), Vec::new());
        for (j, row) in f.coefficients().iter().enumerate() {
            for ([i, k], c) in plane::terms(&restored(Form::of(row))) {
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

    /// The input as a series in y - b over the Laurent series in x - a.
    fn series_curve(
        &mut self,
        names: [&str; 2],
        [a, b]: [BigRational; 2],
    ) -> Result<Series<Completion<Erased>>> {
        let prime = Poly::trusted(Rationals, vec![-a, Rationals.one()]).erase();
        let expression = self.input.expression.clone().with_center(Center::Point(b));
        let f = expression.read_plane_series(
            names,
            &Completion::new(polynomials_in(names[0]), prime)?,
            &polynomials_in,
            self.request.command == Command::Puiseux,
        )?;
        self.report.rests_on(f.trust());
        Ok(f)
    }

    pub(super) fn series_germ(
        &mut self,
        names: [&str; 2],
        point: [BigRational; 2],
    ) -> Result<Germ<Rationals>> {
        Ok(Germ::of_columns(Rationals, self.series_curve(names, point)?, |digit| {
            as_polynomial(digit).coefficient(0)
        }))
    }

    /// The input as a series in y over Q((t)), where t = x - a.
    pub(super) fn local_curve(
        &mut self,
        names: [&str; 2],
        a: &BigRational,
    ) -> Result<Series<Completion<PolyRing<Rationals>>>> {
        let (f, ring) = (
            self.series_curve(names, [a.clone(), Rationals.zero()])?,
            PolyRing::new(Rationals, "t"),
        );
        let (place, x) = (Completion::new(ring.clone(), ring.generator())?, ring.generator() + a);
        let moved = move |a: &Element| match as_polynomial(a) {
            f if x.order() > 0 => f.clone(),
            f => f.compose(&x),
        };
        let completion = place.clone();
        let image = move |c: Adic<Erased>| {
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
        Ok(match f.to_polynomial()? {
            Some(polynomial) => polynomial.image(place, |c| image(c.clone())).into(),
            None => f.map(place, image),
        })
    }

    /// The point that was asked for, if any.
    pub(super) fn point(&mut self) -> Result<Option<Point>> {
        let Some(text) = self.request.point.take() else { return Ok(None) };
        let field = self.field_of_point()?;
        self.read_point(text.trim(), field).map(Some).map_err(|error| naming("--at", &error))
    }

    /// The ring, if it is a number field. Its generator may stand in the point, but not in the curve.
    fn field_of_point(&mut self) -> Result<Option<&'a Erased>> {
        let ring = match self.request.ring.take().map(|ring| &ring.0) {
            Some(Choice::Other(ring)) if matches!(ring.held(), Held::NumberField(_)) => ring,
            _ => return self.over_rationals_only(CURVE_RING).map(|()| None),
        };
        let names = self.input.expression.variables(&|_| false);
        if let Some(name) = names.iter().find(|name| ring.constant(name).is_some()) {
            if names.contains(&"x") && names.contains(&"y") {
                bail!(Domain, "{name} cannot stand in the curve: {CURVE_RING}");
            }
            self.report.warn(format!(
                "in the curve, {name} is read as a variable, and not as the generator of the field"
            ));
        }
        Ok(Some(ring))
    }

    fn read_point(&self, text: &str, ring: Option<&Erased>) -> Result<Point> {
        let bare = text.strip_prefix(['(', '[']).and_then(|text| text.strip_suffix([')', ']']));
        let parts = entries(bare.filter(|_| entries(text).len() == 1).unwrap_or(text));
        if !(parts.len() == 3 || parts.len() == 2 && !text.contains(':')) {
            bail!(Domain, "a point is written (a, b), or (x : y : z)");
        }
        let all = parts.into_iter().chain(["1"]).take(3).map(|part| self.request.parse(part));
        let all = all.collect::<Result<Vec<_>>>()?;
        let (field, numbers) = match ring {
            Some(ring) if let Held::NumberField(field) = ring.held() => {
                let numbers = all.iter().map(|part| part.to_element(ring).map(Form::take));
                (field.clone(), numbers.collect::<Result<_>>()?)
            }
            _ => radicals::numbers(&all).map_err(|error| match error.kind() {
                ErrorKind::Domain | ErrorKind::Undecided => crate::Error::new(
                    ErrorKind::Domain,
                    format!("{error}; a coordinate is made of roots of rational numbers, or lies in a field such as --ring \"Q[w]/(w^3 - w - 1)\""),
                ),
                _ => error,
            })?,
        };
        Point::new(&field, [0, 1, 2].map(|k: usize| numbers[k].clone()))
    }
}
