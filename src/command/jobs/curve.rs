//! The germ of a plane curve at a point, and its Puiseux expansions.

use super::expand::local_parameter;
use super::plane::{self, Algebraic};
use crate::algebra::field::{BaseField, Extension, Field};
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::Rationals;
use crate::command::jobs::curve_field::CurveField;
use crate::command::messages::{in_variable, reworded};
use crate::curve::{Branches, Center, Germ, Point, Primality, Projective, Puiseux, no_series};
use crate::engine::lazy::Trust;
use crate::engine::series::Kind;
use crate::error::{ErrorKind, Result, bail};
use crate::text::Expression;
use std::any::Any;

/// The germ at the origin, where the function must have no pole.
pub fn germ_at_origin<K: Field>(curve: Algebraic<K>) -> Result<Germ<K>> {
    if curve.denominator.ring().base().is_zero(&curve.denominator.coefficient(0).coefficient(0)) {
        return Err(no_series());
    }
    Ok(curve.numerator.into())
}

pub fn is_affine<B: BaseField>(point: &Point<B>) -> bool {
    point.chart() == [0, 1]
}

/// The germ at a point, over a field that has its coordinates. If the point is affine, the function must have no pole there.
pub fn germ_at<K: Field, L: Field<Base = K::Base>>(
    curve: &Algebraic<K>,
    point: &Point<K::Base>,
    field: &L,
) -> Result<Germ<L>> {
    if is_affine(point)
        && Projective::over(&curve.denominator, None)?.germ(point).multiplicity()? > 0
    {
        return Err(no_series());
    }
    let row = |row: &Poly<Extension<K::Base>>| row.image(field.clone(), |c| field.of_tower(c));
    Ok(curve.closure()?.near(point).image(PolyRing::new(field.clone(), "x"), row).into())
}

/// Whether a germ is irreducible, with the evidence.
pub struct Verdict<K: Field> {
    pub is_prime: bool,
    pub reason: String,
    /// Kuo's test, if that decided it.
    pub primality: Option<Primality<K>>,
    /// The branches, if those decided it.
    pub branches: Option<Branches<K>>,
}

fn by_branches<K: Field>(branches: Option<Branches<K>>) -> Verdict<K> {
    let count = branches.as_ref().map(Branches::count);
    let reason = match count {
        None => "it has a repeated factor".into(),
        Some(1) => "its Newton polygons show one branch".into(),
        Some(count) => format!("its Newton polygons show {count} branches"),
    };
    Verdict { is_prime: count == Some(1), reason, primality: None, branches }
}

/// Kuo's test needs characteristic 0, and reads whole degrees. Where an O() term hides one, the Newton polygons may make do
/// with a part of it.
pub fn irreducibility<K: Field>(germ: &Germ<K>) -> Result<Verdict<K>> {
    if germ.field().is_finite() {
        return branches(germ).map(by_branches);
    }
    match germ.primality() {
        Ok(primality) => Ok(Verdict {
            is_prime: primality.is_prime(),
            reason: primality.assertion().to_string(),
            primality: Some(primality),
            branches: None,
        }),
        Err(doubt) if doubt.kind() == ErrorKind::Precision => {
            germ.branches().map(Some).map(by_branches).map_err(|_| doubt)
        }
        Err(error) => Err(error),
    }
}

/// The branches and their invariants; `None` for a polynomial with a repeated branch.
pub fn branches<K: Field>(germ: &Germ<K>) -> Result<Option<Branches<K>>> {
    (!germ.is_polynomial() || germ.is_reduced()?).then(|| germ.branches()).transpose()
}

/// The Milnor number of a germ with these branches; `None` if it is infinite.
pub fn milnor<K: Field>(
    germ: &dyn Fn() -> Germ<K>,
    field: &K,
    branches: &Branches<K>,
) -> Result<Option<usize>> {
    if field.is_finite() { germ().milnor() } else { Ok(Some(branches.tame_milnor())) }
}

/// The Puiseux expansions of y, in powers of x less a center.
pub struct Expansions<K: Field> {
    pub puiseux: Puiseux<K>,
    /// Whether the curve is a series in y, which has only the expansions that tend to 0.
    pub is_of_series: bool,
    pub trust: Trust,
}

pub fn expansions<K: CurveField>(
    curve: &Expression,
    field: &K,
    center: &Center,
) -> Result<Expansions<K>> {
    if (field as &dyn Any).is::<Rationals>() {
        let found: Box<dyn Any> = Box::new(over_rationals(curve, center)?);
        return Ok(*found.downcast().expect("the field is Q"));
    }
    let Some(curve) = plane::algebraic(curve, field)? else {
        bail!(
            Domain,
            "the expansions of a series are found over Q only, and not over {}",
            field.name()
        )
    };
    let puiseux = Puiseux::over(&curve.numerator, center)?;
    Ok(Expansions { puiseux, is_of_series: false, trust: Trust::NONE })
}

fn over_rationals(curve: &Expression, center: &Center) -> Result<Expansions<Rationals>> {
    if let Some(curve) = plane::algebraic(curve, &Rationals)? {
        let puiseux = Puiseux::new(&curve.numerator, center)?;
        return Ok(Expansions { puiseux, is_of_series: false, trust: Trust::NONE });
    }
    let Center::Point(a) = center else {
        bail!(Domain, "only a rational function is expanded at infinity")
    };
    let ([x, y], (f, trust)) = (plane::names(curve, &Rationals)?, plane::local(curve, a)?);
    // The library's messages speak of a series in x, over the series in t.
    let prime = local_parameter(x, center).unwrap_or_else(|| x.into());
    let renamed =
        |text: &str| in_variable(text, y).replace(" t divides", &format!(" {prime} divides"));
    let puiseux = Puiseux::of_series(&f).map_err(|error| reworded(error, renamed))?;
    Ok(Expansions { puiseux, is_of_series: f.kind() != Kind::Polynomial, trust })
}
