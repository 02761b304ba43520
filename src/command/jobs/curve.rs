//! The germ of a plane curve at a point, and its Puiseux expansions.

use super::expand::local_parameter;
use super::plane::{self, Algebraic};
use crate::algebra::field::{Field, NumberField};
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::{Rationals, Ring};
use crate::command::messages::{in_variable, reworded};
use crate::curve::{Center, Germ, Point, Primality, Projective, Puiseux, Singularity, no_series};
use crate::engine::lazy::Trust;
use crate::engine::series::Kind;
use crate::error::{ErrorKind, Result, bail};
use crate::text::Expression;

/// The germ at the origin, where the function must have no pole.
pub fn germ_at_origin(curve: Algebraic) -> Result<Germ<Rationals>> {
    if Rationals.is_zero(&curve.denominator.coefficient(0).coefficient(0)) {
        return Err(no_series());
    }
    Ok(curve.numerator.into())
}

/// A germ over the field of its point.
pub enum GermAt {
    Rational(Germ<Rationals>),
    Algebraic(Germ<NumberField>),
}

pub fn is_affine(point: &Point) -> bool {
    point.chart() == [0, 1]
}

/// The germ at a point. If that is affine, the function must have no pole there.
pub fn germ_at(curve: &Algebraic, point: &Point) -> Result<GermAt> {
    let closure = curve.closure()?;
    if is_affine(point) && Projective::new(&curve.denominator)?.germ(point).multiplicity()? > 0 {
        return Err(no_series());
    }
    if point.field().degree() > 1 {
        return Ok(GermAt::Algebraic(closure.germ(point)));
    }
    let row = |row: &Poly<NumberField>| row.image(Rationals, |c| Rationals.of_tower(c));
    Ok(GermAt::Rational(closure.near(point).image(PolyRing::new(Rationals, "x"), row).into()))
}

/// Whether a germ is irreducible, with the evidence.
pub struct Verdict<K: Field> {
    pub is_prime: bool,
    pub reason: String,
    /// Kuo's test, if that decided it.
    pub primality: Option<Primality<K>>,
    /// The branches, if those decided it.
    pub singularity: Option<Singularity<K>>,
}

/// Kuo's test reads whole degrees. Where an O() term hides one, the Newton polygons may make do with a part of it.
pub fn irreducibility<K: Field>(germ: &Germ<K>) -> Result<Verdict<K>> {
    match germ.primality() {
        Ok(primality) => Ok(Verdict {
            is_prime: primality.is_prime(),
            reason: primality.assertion().to_string(),
            primality: Some(primality),
            singularity: None,
        }),
        Err(doubt) if doubt.kind() == ErrorKind::Precision => {
            let singularity = germ.singularity().map_err(|_| doubt)?;
            let reason = match singularity.branches() {
                1 => "its Newton polygons show one branch".into(),
                count => format!("its Newton polygons show {count} branches"),
            };
            let is_prime = singularity.branches() == 1;
            Ok(Verdict { is_prime, reason, primality: None, singularity: Some(singularity) })
        }
        Err(error) => Err(error),
    }
}

/// The branches and their invariants; `None` for a polynomial with a repeated branch.
pub fn singularity<K: Field>(germ: &Germ<K>) -> Result<Option<Singularity<K>>> {
    (!germ.is_polynomial() || germ.is_reduced()?).then(|| germ.singularity()).transpose()
}

/// The Puiseux expansions of y, in powers of x less a center.
pub struct Expansions {
    pub puiseux: Puiseux,
    /// Whether the curve is a series in y, which has only the expansions that tend to 0.
    pub is_of_series: bool,
    pub trust: Trust,
}

pub fn expansions(curve: &Expression, center: &Center) -> Result<Expansions> {
    if let Some(curve) = plane::algebraic(curve)? {
        let puiseux = Puiseux::new(&curve.numerator, center)?;
        return Ok(Expansions { puiseux, is_of_series: false, trust: Trust::NONE });
    }
    let Center::Point(a) = center else {
        bail!(Domain, "only a rational function is expanded at infinity")
    };
    let ([x, y], (f, trust)) = (plane::names(curve)?, plane::local(curve, a)?);
    // The library's messages speak of a series in x, over the series in t.
    let prime = local_parameter(x, center).unwrap_or_else(|| x.into());
    let renamed =
        |text: &str| in_variable(text, y).replace(" t divides", &format!(" {prime} divides"));
    let puiseux = Puiseux::of_series(&f).map_err(|error| reworded(error, renamed))?;
    Ok(Expansions { puiseux, is_of_series: f.kind() != Kind::Polynomial, trust })
}
