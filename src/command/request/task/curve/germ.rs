//! The report on a curve at one point.

use super::Task;
use crate::algebra::field::Field;
use crate::algebra::poly::PolyRing;
use crate::command::jobs::curve::{self, Verdict};
use crate::command::view::datum::{Datum, count};
use crate::curve::{Branch, Branches, Germ, Parametrisation, Plane, Primality};
use crate::error::Result;

fn record(branch: &Branch) -> Datum {
    Datum::Record(vec![
        ("conjugates", count(branch.conjugates())),
        ("characteristic_exponents", Datum::counts(branch.characteristic_exponents())),
        ("semigroup", Datum::counts(&branch.semigroup())),
    ])
}

pub fn classes(all: &[Branch]) -> Datum {
    Datum::List(all.iter().map(record).collect())
}

/// A dimension that may be infinite.
pub fn length(n: Option<usize>) -> Datum {
    n.map_or_else(|| Datum::Text("infinity".into()), count)
}

pub fn describe(class: &Branch) -> String {
    let branches = match class.conjugates() {
        1 => "one branch".into(),
        count => format!("{count} conjugate branches"),
    };
    format!("{branches} with characteristic exponents {:?}", class.characteristic_exponents())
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
pub struct Site<'a> {
    pub place: String,
    pub names: [&'a str; 2],
}

type Length<'a> = &'a dyn Fn() -> Result<Option<usize>>;

impl Task<'_> {
    /// Adds a dimension. If it is undecided, the others are still given.
    fn length(&mut self, name: &'static str, found: Result<Option<usize>>) -> Result<()> {
        match found {
            Err(doubt) if doubt.is_undecided() && self.report.has_content() => {
                self.report.leave_open(doubt)
            }
            found => self.report.fact(name, length(found?)),
        }
        Ok(())
    }

    /// Adds those that were asked for by name.
    fn lengths(
        &mut self,
        milnor: Length<'_>,
        tjurina: Length<'_>,
        intersection: Option<Length<'_>>,
    ) -> Result<()> {
        let asked = [
            ("milnor", self.request.milnor.is_on().then_some(milnor)),
            ("tjurina", self.request.tjurina.is_on().then_some(tjurina)),
            ("intersection", intersection),
        ];
        asked
            .into_iter()
            .try_for_each(|(name, find)| find.map_or(Ok(()), |find| self.length(name, find())))
    }

    fn wants_branches(&self) -> bool {
        !self.request.no_branches.is_on() && self.request.milnor.peek().is_none()
    }

    pub(super) fn germ<K: Field>(
        &mut self,
        germ: &Germ<K>,
        other: Option<&Germ<K>>,
        site: &Site<'_>,
    ) -> Result<()> {
        if self.wants_branches() {
            self.branches_of(germ, site)?;
        }
        let intersection = other.map(|other| || germ.intersection_multiplicity(other));
        self.lengths(
            &|| germ.milnor(),
            &|| germ.tjurina(),
            intersection.as_ref().map(|find| find as Length<'_>),
        )
    }

    fn branches_of<K: Field>(
        &mut self,
        germ: &Germ<K>,
        Site { place, names }: &Site<'_>,
    ) -> Result<()> {
        let (name, report) = (&self.input.name, &mut *self.report);
        let multiplicity = germ.multiplicity()?;
        if multiplicity == 0 {
            report.remark(format!("{name} is a unit: the curve does not pass through {place}."));
            report.fact("unit", Datum::Bool(true));
            report.fact("irreducible", Datum::Bool(false));
            report.fact("branches", count(0));
            return Ok(());
        }
        let Verdict { is_prime, reason, primality, branches } = curve::irreducibility(germ)?;
        let verdict = if is_prime { "irreducible" } else { "reducible" };
        report.remark(format!("{name} is {verdict} at {place}: {reason}.\n"));
        report.fact("irreducible", Datum::Bool(is_prime));
        report.add("reason", Datum::Text(reason));
        report.fact("multiplicity", count(multiplicity));
        if let Some(primality) = &primality {
            report
                .because(|| format!("Kuo's algorithm reached the base{}", base(primality, *names)));
        }
        let branches = match branches {
            None => curve::branches(germ)?,
            known => known,
        };
        report.fact("reduced", Datum::Bool(branches.is_some()));
        branches.map_or(Ok(()), |branches| self.branches(germ, &branches))
    }

    fn branches<K: Field>(&mut self, germ: &Germ<K>, branches: &Branches<K>) -> Result<()> {
        self.report.fact("branches", count(branches.count()));
        self.length("milnor", curve::milnor(&|| germ.clone(), germ.field(), branches))?;
        self.classes(branches.classes(), branches.delta());
        self.report.because(|| {
            "Delta counts the lattice points under these polygons, drawn where the x-axis is not tangent.".into()
        });
        self.polygons(branches.polygons(), "x");
        Ok(())
    }

    fn classes(&mut self, all: &[Branch], delta: usize) {
        self.report.fact("delta", count(delta));
        self.report.add("classes", classes(all));
        if let [only] = all
            && only.conjugates() == 1
        {
            self.report.fact("semigroup", Datum::counts(&only.semigroup()));
        }
        all.iter().for_each(|class| self.report.remark(describe(class)));
    }

    pub(super) fn branch<K: Field>(
        &mut self,
        curve: &Parametrisation<K>,
        other: Option<&Germ<K>>,
        place: &str,
    ) -> Result<()> {
        let (branch, germ) = (curve.branch(), curve.germ());
        let milnor = (!germ.field().is_finite()).then(|| 2 * branch.delta());
        if self.wants_branches() {
            self.report.remark(format!("one branch at {place}\n"));
            self.report.fact("irreducible", Datum::Bool(true));
            self.report.add("reason", Datum::Text("it has a parametrisation".into()));
            self.report
                .fact("multiplicity", Datum::Count(branch.characteristic_exponents()[0] as i64));
            self.report.fact("reduced", Datum::Bool(true));
            self.report.fact("branches", count(1));
            milnor.into_iter().for_each(|milnor| self.report.fact("milnor", count(milnor)));
            self.classes(std::slice::from_ref(branch), branch.delta());
        }
        let intersection = other.map(|other| || curve.intersection_multiplicity(other));
        let milnor = || milnor.map_or_else(|| germ.milnor(), |milnor| Ok(Some(milnor)));
        self.lengths(
            &milnor,
            &|| germ.tjurina(),
            intersection.as_ref().map(|find| find as Length<'_>),
        )
    }
}
