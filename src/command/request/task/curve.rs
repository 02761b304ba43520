//! `curve`.

use super::Task;
use crate::algebra::field::{Field, NumberField};
use crate::algebra::poly::PolyRing;
use crate::algebra::ring::Rationals;
use crate::command::jobs::curve::{self, GermAt, Verdict};
use crate::command::jobs::expand::local_parameter;
use crate::command::jobs::plane::{self, Algebraic};
use crate::command::request::naming;
use crate::command::rings::{Construction, NamedRing};
use crate::command::view::Printable;
use crate::command::view::datum::{Datum, count};
use crate::command::view::report::VARIABLE;
use crate::curve::{Branch, Center, Germ, Plane, Point, Primality, Projective, Singularity};
use crate::error::{Result, bail};
use crate::text::Expression;
use num_rational::BigRational;

const CURVE_RING: &str =
    "a curve is taken over Q, and the ring only names the number field of the point in --at";

fn record(branch: &Branch) -> Datum {
    Datum::Record(vec![
        ("conjugates", count(branch.conjugates())),
        ("characteristic_exponents", Datum::counts(branch.characteristic_exponents())),
        ("semigroup", Datum::counts(&branch.semigroup())),
    ])
}

fn classes<K: Field>(singularity: &Singularity<K>) -> Datum {
    Datum::List(singularity.classes().iter().map(record).collect())
}

fn describe(class: &Branch) -> String {
    let branches = match class.conjugates() {
        1 => "one branch".into(),
        count => format!("{count} conjugate branches"),
    };
    format!("{branches} with characteristic exponents {:?}", class.characteristic_exponents())
}

/// The equations of the generators of a field, and a clause that states them.
pub fn equations(field: &NumberField) -> (Datum, String) {
    let all: Vec<String> =
        field.defining_polynomials().into_iter().map(|(name, f)| f.format(name)).collect();
    let clause = all.iter().map(|equation| format!(", where {equation} = 0")).collect();
    (Datum::List(all.into_iter().map(Datum::Text).collect()), clause)
}

fn point_fields(point: &Point) -> [(&'static str, Datum); 2] {
    let coordinates = point.coordinates().iter().map(|c| point.field().datum(c));
    [("point", Datum::List(coordinates.collect())), ("field", equations(point.field()).0)]
}

/// The base that Kuo's algorithm reached.
fn base<K: Field>(primality: &Primality<K>, [x, y]: [&str; 2]) -> String {
    let line = |(i, g): (usize, &Plane<K>)| {
        let text = g.map(PolyRing::new(g.ring().base().clone(), x), Clone::clone).format(y);
        let weight = primality.weights().get(i).map(|weight| format!(", of weight {weight}"));
        format!("\n  G{i} = {text}{}", weight.unwrap_or_default())
    };
    primality.base().iter().enumerate().map(line).collect()
}

/// Where a germ lies, in words, and the names of its variables.
struct Site<'a> {
    place: String,
    names: [&'a str; 2],
}

impl<'a> Task<'a> {
    /// The names that play x and y.
    pub(in crate::command::request) fn plane_names(&mut self) -> Result<[&'a str; 2]> {
        let expression = &self.input.expression;
        let names = plane::names(expression)?;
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
    fn point(&mut self) -> Result<Option<Point>> {
        let Some(text) = self.request.point.take() else { return Ok(None) };
        let field = self.field_of_point()?;
        let read = || {
            let coordinates = plane::coordinates(text.trim())?.map(|part| self.request.parse(part));
            plane::point(&coordinates.into_iter().collect::<Result<Vec<_>>>()?, field)
        };
        read().map(Some).map_err(|error| naming("--at", &error))
    }

    /// The ring, if it is a number field. Its generator may stand in the point, but not in the curve.
    fn field_of_point(&mut self) -> Result<Option<&'a NumberField>> {
        let (ring, field) = match self.request.ring.take().map(|ring| &ring.0) {
            Some(ring @ NamedRing::Compound(compound))
                if let Construction::NumberField(field) = compound.construction() =>
            {
                (ring, field)
            }
            _ => return self.over_rationals_only(CURVE_RING).map(|()| None),
        };
        let names = self.input.expression.variables(&|_| false);
        if let Some(name) = names.iter().find(|name| ring.has_constant(name)) {
            if names.contains(&"x") && names.contains(&"y") {
                bail!(Domain, "{name} cannot stand in the curve: {CURVE_RING}");
            }
            self.report.warn(format!(
                "in the curve, {name} is read as a variable, and not as the generator of the field"
            ));
        }
        Ok(Some(field))
    }

    pub(super) fn curve(&mut self) -> Result<()> {
        let is_everywhere = self.request.all_points.is_on();
        let point = if is_everywhere { None } else { self.point()? };
        if point.is_none() {
            self.over_rationals_only(CURVE_RING)?;
        }
        let names @ [x, y] = self.plane_names()?;
        let curve = plane::algebraic(&self.input.expression)?;
        if is_everywhere {
            let Some(curve) = curve else {
                bail!(Domain, "--all needs a polynomial, and not a series")
            };
            return self.all_points(&curve).map(drop);
        }
        let Some(point) = point else {
            let germ = match curve {
                Some(curve) => curve::germ_at_origin(curve)?,
                None => self.series_germ(Default::default())?,
            };
            return self.germ(&germ, &Site { place: "the origin".into(), names });
        };
        let z = self.input.expression.projective_variables().map_or("z", |[_, _, z]| z);
        let place = format!("{point}{}", equations(point.field()).1);
        self.at_point(curve, &point, &Site { place, names: point.chart().map(|k| [x, y, z][k]) })?;
        self.report.fields.extend(point_fields(&point));
        Ok(())
    }

    fn series_germ(&mut self, point: [BigRational; 2]) -> Result<Germ<Rationals>> {
        let (germ, trust) = plane::series_germ(&self.input.expression, point)?;
        self.report.rests_on(&trust);
        Ok(germ)
    }

    /// Beyond the affine plane, a rational function stands for the closure of its zeros.
    fn warn_of_denominator(&mut self, curve: &Algebraic) {
        if curve.has_denominator() {
            self.report.warn("the curve is taken to be that of the numerator".into());
        }
    }

    fn at_point(&mut self, curve: Option<Algebraic>, point: &Point, site: &Site<'_>) -> Result<()> {
        let Some(curve) = curve else {
            if !curve::is_affine(point) || point.field().degree() > 1 {
                bail!(
                    Domain,
                    "a series is expanded only at an affine point with rational coordinates"
                );
            }
            let at = [0, 1].map(|k| Rationals.of_tower(&point.coordinates()[k]));
            self.report.center = local_parameter(VARIABLE, &Center::Point(at[1].clone()));
            let germ = self.series_germ(at)?;
            return self.germ(&germ, site);
        };
        if !curve::is_affine(point) {
            self.warn_of_denominator(&curve);
        }
        match curve::germ_at(&curve, point)? {
            GermAt::Rational(germ) => self.germ(&germ, site),
            GermAt::Algebraic(germ) => self.germ(&germ, site),
        }
    }

    fn germ<K: Field>(&mut self, germ: &Germ<K>, Site { place, names }: &Site<'_>) -> Result<()> {
        let (name, report) = (&self.input.name, &mut *self.report);
        let multiplicity = germ.multiplicity()?;
        if multiplicity == 0 {
            report.remark(format!("{name} is a unit: the curve does not pass through {place}."));
            report.fact("unit", Datum::Bool(true));
            report.fact("irreducible", Datum::Bool(false));
            report.fact("branches", count(0));
            return Ok(());
        }
        let Verdict { is_prime, reason, primality, singularity } = curve::irreducibility(germ)?;
        let verdict = if is_prime { "irreducible" } else { "reducible" };
        report.remark(format!("{name} is {verdict} at {place}: {reason}.\n"));
        report.fact("irreducible", Datum::Bool(is_prime));
        report.add("reason", Datum::Text(reason));
        report.fact("multiplicity", count(multiplicity));
        if let Some(primality) = &primality {
            report
                .because(|| format!("Kuo's algorithm reached the base{}", base(primality, *names)));
        }
        let singularity = match singularity {
            None => curve::singularity(germ)?,
            known => known,
        };
        report.fact("reduced", Datum::Bool(singularity.is_some()));
        singularity.iter().for_each(|singularity| self.singularity(singularity));
        Ok(())
    }

    fn singularity<K: Field>(&mut self, singularity: &Singularity<K>) {
        let report = &mut *self.report;
        report.fact("branches", count(singularity.branches()));
        report.fact("milnor", count(singularity.milnor()));
        report.fact("delta", count(singularity.delta()));
        report.add("classes", classes(singularity));
        if singularity.branches() == 1 {
            report.fact("semigroup", Datum::counts(&singularity.classes()[0].semigroup()));
        }
        singularity.classes().iter().for_each(|class| report.remark(describe(class)));
        report.because(|| {
            "Delta counts the lattice points under these polygons, drawn where the x-axis is not tangent.".into()
        });
        self.polygons(singularity.polygons(), "x");
    }

    /// Adds every singular point, and returns the projective curve.
    pub(in crate::command::request) fn all_points(
        &mut self,
        curve: &Algebraic,
    ) -> Result<Projective> {
        self.warn_of_denominator(curve);
        let curve = curve.closure()?;
        if curve.degree() == 0 {
            bail!(Domain, "a constant defines no curve");
        }
        let (all, genus, report) = (curve.singularities()?, curve.genus()?, &mut *self.report);
        report.fact("degree", count(curve.degree()));
        report.fact("absolutely_irreducible", Datum::Bool(genus.is_some()));
        genus.into_iter().for_each(|genus| report.fact("genus", count(genus)));
        let mut entries = Vec::new();
        for (point, found) in all {
            let invariants = [
                ("multiplicity", found.multiplicity()),
                ("branches", found.branches()),
                ("milnor", found.milnor()),
                ("delta", found.delta()),
            ];
            let conjugates = point.field().degree();
            let several = if conjugates > 1 {
                format!("{conjugates} conjugate points ")
            } else {
                String::new()
            };
            let words = invariants.map(|(name, value)| format!("{name} {value}")).join(", ");
            report.remark(format!("\n{several}{point}{}: {words}", equations(point.field()).1));
            found
                .classes()
                .iter()
                .for_each(|class| report.remark(format!("  {}", describe(class))));
            let counts = [("conjugates", conjugates)]
                .into_iter()
                .chain(invariants)
                .map(|(name, n)| (name, count(n)));
            let fields =
                point_fields(point).into_iter().chain(counts).chain([("classes", classes(found))]);
            entries.push(Datum::Record(fields.collect()));
        }
        if all.is_empty() {
            report.remark("no singular points");
        }
        report.add("points", Datum::List(entries));
        report.because(|| {
            "The genus is (d - 1)(d - 2)/2, less the delta of each singular point.".into()
        });
        Ok(curve)
    }
}
