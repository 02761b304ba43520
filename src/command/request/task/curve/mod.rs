//! `curve`: its field, its names and its point.

mod germ;
mod points;

use super::Task;
use crate::algebra::field::{Extension, Field, NumberField};
use crate::algebra::ring::{Rationals, Ring};
use crate::command::jobs::curve;
use crate::command::jobs::curve_field::{AnyCurveField, CurveField, PrimeOfCurve};
use crate::command::jobs::expand::local_parameter;
use crate::command::jobs::plane::{self, Algebraic};
use crate::command::request::naming;
use crate::command::rings::{Construction, NamedRing};
use crate::command::view::Printable;
use crate::command::view::datum::Datum;
use crate::command::view::report::VARIABLE;
use crate::curve::{Center, Germ, Parametrisation, Point};
use crate::engine::series::Series;
use crate::error::{Result, bail};
use crate::text::Expression;
use germ::Site;

/// The equations of the generators of a field, and a clause that states them.
pub fn equations<B: PrimeOfCurve>(field: &Extension<B>) -> (Datum, String) {
    let all: Vec<String> =
        field.defining_polynomials().into_iter().map(|(name, f)| f.format(name)).collect();
    let clause = all.iter().map(|equation| format!(", where {equation} = 0")).collect();
    (Datum::List(all.into_iter().map(Datum::Text).collect()), clause)
}

fn point_fields<B: PrimeOfCurve>(point: &Point<B>) -> [(&'static str, Datum); 2] {
    let coordinates = point.coordinates().iter().map(|c| point.field().datum(c));
    [("point", Datum::List(coordinates.collect())), ("field", equations(point.field()).0)]
}

impl<'a> Task<'a> {
    /// The names that play x and y.
    pub(in crate::command::request) fn plane_names(
        &mut self,
        field: &impl CurveField,
    ) -> Result<[&'a str; 2]> {
        let expression = &self.input.expression;
        if self.input.ordinate.is_some() {
            bail!(
                Domain,
                "a parametrisation gives one branch, and this needs the equation of a curve"
            );
        }
        let names = plane::names(expression, field)?;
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
        self.report.warnings.extend(names.into_iter().filter_map(Expression::variable_caution));
        Ok(names)
    }

    /// The point that was asked for, if any.
    fn point<B: PrimeOfCurve>(
        &self,
        read: &dyn Fn(&[Expression]) -> Result<Point<B>>,
    ) -> Result<Option<Point<B>>> {
        let text = self.request.all_points.peek().is_none().then(|| self.request.point.take());
        let point = |text: &String| {
            let coordinates = plane::coordinates(text.trim())?.map(|part| self.request.parse(part));
            read(&coordinates.into_iter().collect::<Result<Vec<_>>>()?)
        };
        text.flatten().map(point).transpose().map_err(|error| naming("--at", &error))
    }

    /// Whether a number field is only that of the point. Its generator is a constant of the curve beside x and y.
    fn is_for_point(&mut self, field: &NumberField) -> bool {
        let names = self.input.expression.variables(&|_| false);
        let ring = NamedRing::from(Construction::NumberField(field.clone()));
        let has_point =
            self.request.point.peek().is_some() && self.request.intersection.peek().is_none();
        match names.iter().find(|name| ring.has_constant(name)).filter(|_| has_point) {
            None => has_point,
            Some(_) if names.contains(&"x") && names.contains(&"y") => false,
            Some(name) => {
                self.report.warn(format!(
                    "in the curve, {name} is read as a variable, and not as the generator of the field"
                ));
                true
            }
        }
    }

    pub(super) fn curve_field(&self) -> Result<AnyCurveField> {
        AnyCurveField::of(self.request.ring.take(), std::slice::from_ref(&self.input.expression))
    }

    pub(super) fn curve(&mut self) -> Result<()> {
        match self.curve_field()? {
            AnyCurveField::Rationals(field) => {
                self.curve_over(&field, self.point(&plane::point_of_radicals)?)
            }
            AnyCurveField::Finite(field) => {
                self.curve_over(&field, self.point(&|all| plane::point_in(all, &field))?)
            }
            AnyCurveField::Numbers(field) => {
                let point = self.point(&|all| plane::point_in(all, &field))?;
                match self.is_for_point(&field) {
                    true => self.curve_over(&Rationals, point),
                    false => self.curve_over(&field, point),
                }
            }
        }
    }

    fn curve_over<K: CurveField>(
        &mut self,
        field: &K,
        point: Option<Point<K::Base>>,
    ) -> Result<()> {
        if let Some(ordinate) =
            self.input.ordinate.as_ref().filter(|_| self.request.all_points.peek().is_none())
        {
            if point.is_some() {
                bail!(
                    Domain,
                    "--at cannot be used here: a parametrised branch lies where the parameter is 0"
                );
            }
            return self.parametrised(field, [&self.input.expression, ordinate]);
        }
        let (expression, [x, y]) = (&self.input.expression, self.plane_names(field)?);
        if self.request.all_points.is_on() {
            let Some(curve) = plane::algebraic(expression, field)? else {
                bail!(Domain, "--all needs a polynomial, and not a series")
            };
            return self.all_points(&curve).map(drop);
        }
        let z = plane::projective_names(expression, field).map(|[_, _, z]| z);
        let other = self.other_curve(field, [x, y], z)?;
        let site = match &point {
            None => Site { place: "the origin".into(), names: [x, y] },
            Some(point) => Site {
                place: format!("{point}{}", equations(point.field()).1),
                names: point.chart().map(|k| [x, y, z.unwrap_or("z")][k]),
            },
        };
        match point.as_ref().filter(|point| point.field().degree() > field.tower().degree()) {
            Some(point) => {
                let mut germ = |text| {
                    self.algebraic_germ(plane::algebraic(text, field)?, point, point.field())
                };
                let (own, other) = (germ(expression)?, other.as_ref().map(germ).transpose()?);
                self.germ(&own, other.as_ref(), &site)?;
            }
            None => {
                let mut germ = |text| self.rational_germ(text, field, point.as_ref());
                let (own, other) = (germ(expression)?, other.as_ref().map(germ).transpose()?);
                self.germ(&own, other.as_ref(), &site)?;
            }
        }
        self.report.fields.extend(point.iter().flat_map(point_fields));
        Ok(())
    }

    /// The curve to intersect with, in which each variable plays the same part.
    fn other_curve(
        &mut self,
        field: &impl CurveField,
        [x, y]: [&str; 2],
        z: Option<&str>,
    ) -> Result<Option<Expression>> {
        let Some(text) = self.request.intersection.take() else { return Ok(None) };
        let fits = |other: &Expression| {
            let third = plane::projective_names(other, field).map(|[_, _, z]| z);
            plane::names(other, field).is_ok_and(|names| names == [x, y])
                && (third.is_none() || z.is_none() || third == z)
        };
        let other = self.option("--with", text, |_, other| Ok(other.clone()))?;
        let lacks_third = z.is_some_and(|z| other.variables(&|_| false).contains(&z))
            && plane::projective_names(&other, field).is_none();
        if fits(&other) && !lacks_third {
            return Ok(Some(other));
        }
        let third = z.filter(|_| lacks_third).unwrap_or("1");
        match self.request.parse(&format!("{text} + 0*{x}*{y}*{third}")) {
            Ok(other) if fits(&other) => Ok(Some(other)),
            _ => bail!(Domain, "--with: the curve must be in the same variables, {x} and {y}"),
        }
    }

    /// Beyond the affine plane, a rational function stands for the closure of its zeros.
    fn warn_of_denominator<K: Field>(&mut self, curve: &Algebraic<K>) {
        if curve.has_denominator() {
            self.report.warn("the curve is taken to be that of the numerator".into());
        }
    }

    /// The germ of a rational function at a point, over a field that has its coordinates.
    fn algebraic_germ<K: Field, L: Field<Base = K::Base>>(
        &mut self,
        curve: Option<Algebraic<K>>,
        point: &Point<K::Base>,
        field: &L,
    ) -> Result<Germ<L>> {
        let Some(curve) = curve else {
            bail!(Domain, "a series is expanded only at an affine point with rational coordinates")
        };
        if !curve::is_affine(point) {
            self.warn_of_denominator(&curve);
        }
        curve::germ_at(&curve, point, field)
    }

    /// The germ at the origin, or at another point over the field of the curve.
    fn rational_germ<K: CurveField>(
        &mut self,
        text: &Expression,
        field: &K,
        point: Option<&Point<K::Base>>,
    ) -> Result<Germ<K>> {
        let at = match (plane::algebraic(text, field)?, point) {
            (Some(curve), None) => return curve::germ_at_origin(curve),
            (None, None) => (field.zero(), Rationals.zero()),
            (None, Some(point))
                if curve::is_affine(point)
                    && let Some(b) = point.rational(1) =>
            {
                self.report.center = local_parameter(VARIABLE, &Center::Point(b.clone()));
                (field.of_tower(&point.coordinates()[0]), b)
            }
            (curve, Some(point)) => return self.algebraic_germ(curve, point, field),
        };
        let (germ, trust) = plane::series_germ(text, field, at)?;
        self.report.rests_on(&trust);
        Ok(germ)
    }

    fn parametrised<K: CurveField>(&mut self, field: &K, texts: [&Expression; 2]) -> Result<()> {
        match [texts[0].variable(field)?, texts[1].variable(field)?] {
            [Some(s), Some(t)] if s != t => bail!(Domain, "x is in {s}, but y is in {t}"),
            [s, t] => self.name_variable(s.or(t)),
        }
        let coordinates = [texts[0].to_series(field)?, texts[1].to_series(field)?];
        let start = [coordinates[0].coefficient(0)?, coordinates[1].coefficient(0)?, field.one()];
        let [x, y] =
            [0, 1].map(|k| &coordinates[k] - Series::constant(field.clone(), start[k].clone()));
        let point = Point::new(&field.tower(), start.each_ref().map(|c| field.to_tower(c)))?;
        let point = Some(point).filter(|_| !start[..2].iter().all(|c| field.is_zero(c)));
        coordinates.iter().for_each(|f| self.report.rests_on(f.trust()));
        let other = self.other_curve(field, ["x", "y"], None)?;
        let other =
            other.map(|text| self.rational_germ(&text, field, point.as_ref())).transpose()?;
        let place = point.as_ref().map_or("the origin".into(), ToString::to_string);
        self.branch(&Parametrisation::new(&x, &y)?, other.as_ref(), &place)?;
        self.report.fields.extend(point.iter().flat_map(point_fields));
        Ok(())
    }
}
