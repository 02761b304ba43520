//! `curve`.

use super::Task;
use super::expand::local_parameter;
use super::plane::{Algebraic, CURVE_RING};
use crate::algebra::field::{Field, NumberField};
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::{Rationals, Ring};
use crate::command::datum::{Datum, count};
use crate::command::report::VARIABLE;
use crate::command::rings::Printable;
use crate::curve::{
    Branch, Center, Germ, Plane, Point, Primality, Projective, Singularity, no_series,
};
use crate::error::{ErrorKind, Result, bail};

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

impl Task<'_> {
    pub(super) fn curve(&mut self) -> Result<()> {
        let is_everywhere = self.request.all_points.is_on();
        let point = if is_everywhere { None } else { self.point()? };
        if point.is_none() {
            self.over_rationals_only(CURVE_RING)?;
        }
        let names @ [x, y] = self.plane_names()?;
        let curve = self.algebraic_curve(x)?;
        if is_everywhere {
            let Some(curve) = curve else {
                bail!(Domain, "--all needs a polynomial, and not a series")
            };
            return self.closure(&curve).and_then(|closure| self.all_points(&closure));
        }
        let Some(point) = point else {
            let germ = match curve {
                Some(curve)
                    if Rationals.is_zero(&curve.denominator.coefficient(0).coefficient(0)) =>
                {
                    return Err(no_series());
                }
                Some(curve) => curve.numerator.into(),
                None => self.series_germ(names, Default::default())?,
            };
            return self.germ(&germ, &Site { place: "the origin".into(), names });
        };
        let z = self.input.expression.projective_variables().map_or("z", |[_, _, z]| z);
        let place = format!("{point}{}", equations(point.field()).1);
        self.at_point(curve, &point, &Site { place, names: point.chart().map(|k| [x, y, z][k]) })?;
        self.report.fields.extend(point_fields(&point));
        Ok(())
    }

    /// The closure of the zeros of a function.
    pub(super) fn closure(&mut self, curve: &Algebraic) -> Result<Projective> {
        if curve.denominator.deg() > 0 || curve.denominator.leading().deg() > 0 {
            self.report.warn("the curve is taken to be that of the numerator".into());
        }
        curve.closure()
    }

    fn at_point(&mut self, curve: Option<Algebraic>, point: &Point, site: &Site<'_>) -> Result<()> {
        let (is_affine, is_rational) = (point.chart() == [0, 1], point.field().degree() == 1);
        let Some(curve) = curve else {
            if !is_affine || !is_rational {
                bail!(
                    Domain,
                    "a series is expanded only at an affine point with rational coordinates"
                );
            }
            let at = [0, 1].map(|k| Rationals.of_tower(&point.coordinates()[k]));
            self.report.center = local_parameter(VARIABLE, &Center::Point(at[1].clone()));
            let germ = self.series_germ(site.names, at)?;
            return self.germ(&germ, site);
        };
        let closure = if is_affine { curve.closure()? } else { self.closure(&curve)? };
        if is_affine && Projective::new(&curve.denominator)?.germ(point).multiplicity()? > 0 {
            return Err(no_series());
        }
        if !is_rational {
            return self.germ(&closure.germ(point), site);
        }
        let row = |row: &Poly<NumberField>| row.image(Rationals, |c| Rationals.of_tower(c));
        self.germ(&closure.near(point).image(PolyRing::new(Rationals, "x"), row).into(), site)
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
        // Kuo's test reads whole degrees, and the polygons may make do with parts of them.
        let (primality, mut singularity) = match germ.primality() {
            Err(doubt) if doubt.kind() == ErrorKind::Precision => {
                (None, Some(germ.singularity().map_err(|_| doubt)?))
            }
            primality => (Some(primality?), None),
        };
        let (is_prime, reason) =
            match (&primality, singularity.as_ref().map_or(0, Singularity::branches)) {
                (Some(primality), _) => (primality.is_prime(), primality.assertion().to_string()),
                (None, 1) => (true, "its Newton polygons show one branch".into()),
                (None, count) => (false, format!("its Newton polygons show {count} branches")),
            };
        let verdict = if is_prime { "irreducible" } else { "reducible" };
        report.remark(format!("{name} is {verdict} at {place}: {reason}.\n"));
        report.fact("irreducible", Datum::Bool(is_prime));
        report.add("reason", Datum::Text(reason));
        report.fact("multiplicity", count(multiplicity));
        if let Some(primality) = &primality {
            report
                .because(|| format!("Kuo's algorithm reached the base{}", base(primality, *names)));
        }
        if singularity.is_none() && (!germ.is_polynomial() || germ.is_reduced()?) {
            singularity = Some(germ.singularity()?);
        }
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

    pub(super) fn all_points(&mut self, curve: &Projective) -> Result<()> {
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
        Ok(())
    }
}
