//! The report on all the singular points of a curve.

use super::germ::{classes, describe, length};
use super::{Task, equations, point_fields};
use crate::command::jobs::curve;
use crate::command::jobs::curve_field::CurveField;
use crate::command::jobs::plane::Algebraic;
use crate::command::view::datum::{Datum, count};
use crate::curve::Projective;
use crate::error::{Result, bail};

impl Task<'_> {
    /// Adds every singular point, and returns the projective curve.
    pub(in crate::command::request) fn all_points<K: CurveField>(
        &mut self,
        curve: &Algebraic<K>,
    ) -> Result<Projective<K>> {
        self.warn_of_denominator(curve);
        let (curve, has_tjurina) = (curve.closure()?, self.request.tjurina.is_on());
        if curve.degree() == 0 {
            bail!(Domain, "a constant defines no curve");
        }
        let (all, genus, report) = (curve.singular_points()?, curve.genus()?, &mut *self.report);
        report.fact("degree", count(curve.degree()));
        report.fact("absolutely_irreducible", Datum::Bool(genus.is_some()));
        genus.into_iter().for_each(|genus| report.fact("genus", count(genus)));
        let mut entries = Vec::new();
        for (point, found) in all {
            let mut invariants = vec![
                ("multiplicity", count(found.multiplicity())),
                ("branches", count(found.count())),
                ("milnor", length(curve::milnor(&|| curve.germ(point), point.field(), found)?)),
                ("delta", count(found.delta())),
            ];
            if has_tjurina {
                invariants.push(("tjurina", length(curve.germ(point).tjurina()?)));
            }
            let conjugates = curve.conjugates(point);
            let several = if conjugates > 1 {
                format!("{conjugates} conjugate points ")
            } else {
                String::new()
            };
            let words: Vec<_> = invariants
                .iter()
                .map(|(name, value)| format!("{name} {value}").replace('"', ""))
                .collect();
            report.remark(format!(
                "\n{several}{point}{}: {}",
                equations(point.field()).1,
                words.join(", ")
            ));
            found
                .classes()
                .iter()
                .for_each(|class| report.remark(format!("  {}", describe(class))));
            let fields = point_fields(point)
                .into_iter()
                .chain([("conjugates", count(conjugates))])
                .chain(invariants);
            entries.push(Datum::Record(
                fields.chain([("classes", classes(found.classes()))]).collect(),
            ));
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
