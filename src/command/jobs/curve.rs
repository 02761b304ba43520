//! `curve`.

use super::Task;
use crate::command::datum::{Datum, count};
use crate::command::rings::{Erased, Held, restored_poly};
use crate::curve::{Branch, Germ, Plane, Primality};
use crate::error::Result;
use crate::poly::PolyRing;
use crate::ring::Rationals;
use crate::text::Expression;

fn record(branch: &Branch) -> Datum {
    Datum::Record(vec![
        ("conjugates", count(branch.conjugates())),
        ("characteristic_exponents", Datum::counts(branch.characteristic_exponents())),
        ("semigroup", Datum::counts(&branch.semigroup())),
    ])
}

/// The base that Kuo's algorithm reached.
fn base(primality: &Primality<Rationals>, [x, y]: [&str; 2]) -> String {
    let line = |(i, g): (usize, &Plane<Rationals>)| {
        let text = g.map(PolyRing::new(Rationals, x), Clone::clone).format(y);
        let weight = primality.weights().get(i).map(|weight| format!(", of weight {weight}"));
        format!("\n  G{i} = {text}{}", weight.unwrap_or_default())
    };
    primality.base().iter().enumerate().map(line).collect()
}

impl<'a> Task<'a> {
    /// The input as a curve, with the names that play x and y.
    pub(super) fn plane(&mut self) -> Result<(Plane<Rationals>, [&'a str; 2])> {
        let expression = &self.input.expression;
        let names = expression.plane_variables(&Rationals)?;
        self.report.warnings.extend(expression.label_caution());
        self.report.warnings.extend(names.into_iter().filter_map(Expression::variable_caution));
        let ring = Erased::new(Held::OverRationals(PolyRing::new(Rationals, names[0])));
        Ok((restored_poly(&PolyRing::new(Rationals, "x"), &expression.read_plane(&ring)?), names))
    }

    pub(super) fn curve(&mut self) -> Result<()> {
        let (plane, names) = self.plane()?;
        let (germ, name, report) = (Germ::from(plane), &self.input.name, &mut *self.report);
        let multiplicity = germ.multiplicity()?;
        if multiplicity == 0 {
            report.remark(format!("{name} is a unit: the curve does not pass through the origin."));
            report.fact("unit", Datum::Bool(true));
            report.fact("irreducible", Datum::Bool(false));
            report.fact("branches", count(0));
            return Ok(());
        }
        let primality = germ.primality()?;
        let verdict = if primality.is_prime() { "irreducible" } else { "reducible" };
        report.remark(format!("{name} is {verdict} at the origin: {}.\n", primality.assertion()));
        report.fact("irreducible", Datum::Bool(primality.is_prime()));
        report.add("reason", Datum::Text(primality.assertion().to_string()));
        report.fact("multiplicity", count(multiplicity));
        report.because(|| format!("Kuo's algorithm reached the base{}", base(&primality, names)));
        let is_reduced = germ.is_reduced()?;
        report.fact("reduced", Datum::Bool(is_reduced));
        if is_reduced { self.singularity(&germ, &primality) } else { Ok(()) }
    }

    fn singularity(
        &mut self,
        germ: &Germ<Rationals>,
        primality: &Primality<Rationals>,
    ) -> Result<()> {
        let (singularity, report) = (germ.singularity()?, &mut *self.report);
        report.fact("branches", count(singularity.branches()));
        report.fact("milnor", count(singularity.milnor()));
        report.fact("delta", count(singularity.delta()));
        report.add("classes", Datum::List(singularity.classes().iter().map(record).collect()));
        if let Some(semigroup) = primality.semigroup() {
            report.fact("semigroup", Datum::counts(semigroup));
        }
        for class in singularity.classes() {
            let branches = match class.conjugates() {
                1 => "one branch".into(),
                count => format!("{count} conjugate branches"),
            };
            report.remark(format!(
                "{branches} with characteristic exponents {:?}",
                class.characteristic_exponents()
            ));
        }
        report.because(|| {
            "Delta counts the lattice points under these polygons, drawn where the x-axis is not tangent.".into()
        });
        self.polygons(singularity.polygons(), "x");
        Ok(())
    }
}
