//! The series over Q that a reading in positive characteristic is the reduction of. Its recurrence gives far coefficients.

use super::rings::reduction::Roots;
use super::values::reading::Extent;
use super::values::value::Algebra;
use crate::algebra::dynamic::Dynamic;
use crate::algebra::ring::Rationals;
use crate::engine::series::{Origin, PuiseuxSeries, Series};
use crate::text::ReadableRing;
use crate::text::resolve::plan::Plan;
use std::sync::Arc;

/// A series over Q that reduces to `f`, which is the reading of this plan over a ring. `None` if none is proved to.
pub fn lifted(
    ring: &ReadableRing,
    f: &PuiseuxSeries<Dynamic>,
    plan: &Arc<Plan>,
    extent: Extent,
) -> Option<Series<Rationals>> {
    if let Some(Origin::Rational(original)) = f.series().origin() {
        return Some(original.clone());
    }
    let direct = Algebra::new(ring, plan, extent).read(plan).ok().filter(|_| plan.is_rational())?;
    // Each step reduces to the ring's, if the divisors are units there and the roots are the same.
    let roots = Roots::of(ring.ring());
    let algebra = Algebra {
        root_rule: Some(roots.over_rationals()),
        divisor_rule: Some(Arc::new(move |c| roots.require_unit(c.get()))),
        ..Algebra::new(&ReadableRing::new(&Rationals), plan, extent)
    };
    // Equations must have had the same first terms chosen.
    let original = algebra.read(plan).ok().filter(|g| g.notes == direct.notes)?.puiseux();
    let is_alike = (original.offset(), original.ramification()) == (f.offset(), f.ramification());
    is_alike.then(|| original.series().clone().typed())
}
