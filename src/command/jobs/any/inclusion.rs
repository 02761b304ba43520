//! The natural maps between rings, on elements and on series, and the ring in which some values meet.
//!
//! A map takes each generator to the constant of that name. Q maps into every ring, as far as the denominators allow.

use super::ring::{AnyElement, Base, Carrier, with_ring};
use super::series::AnySeries;
use super::structure::{self, Structure};
use super::value::Value;
use crate::algebra::pid::Completion;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{BigZmod, Integers, Internal, Rationals, Ring, Table, Zmod};
use crate::command::rings::{Element, Erased, Held};
use crate::engine::padic::{Padic, Qp};
use crate::engine::relation::{self, Allowance};
use crate::engine::series::{DynSeries, Origin, Series, Source, System};
use crate::error::{Error, Result, bail, brief, error};
use crate::text::completed::WithFractions;
use crate::text::given::Given;
use crate::text::{Expression, integral};
use num_rational::BigRational;
use num_traits::Zero;
use std::sync::Arc;

/// A fraction up to this degree is mapped as a fraction.
const FRACTION_DEGREE: f64 = (1 << 16) as f64;
/// The work that may go into an equation of a series over Z, for its image.
const EQUATION_WORK: f64 = (1 << 26) as f64;

/// A ring that the others map into.
pub trait Target: Carrier {
    fn of_integers(&self, f: &Series<Integers>) -> Result<Series<Self>> {
        self.of_rationals(&lifted(f)?)
    }

    fn of_rationals(&self, f: &Series<Rationals>) -> Result<Series<Self>> {
        reduced(self, f)
    }

    fn of_erased(&self, f: &Series<Erased>) -> Result<Series<Self>> {
        mapped(self, f, from_erased)
    }

    fn of_padic(&self, a: &Padic) -> Result<Self::Element> {
        Err(mismatch(&a.completion().any(), &self.any()))
    }
}

impl Target for Zmod {}
impl Target for Erased {}

impl Target for Integers {
    fn of_rationals(&self, f: &Series<Rationals>) -> Result<Series<Integers>> {
        let fraction = if is_small_fraction(f) { integral::integral_fraction(f)? } else { None };
        fraction.map_or_else(|| reduced(self, f), Ok)
    }
}

impl Target for Rationals {
    fn of_rationals(&self, f: &Series<Rationals>) -> Result<Series<Rationals>> {
        Ok(f.clone())
    }
}

impl Target for Qp {
    /// Over Q it would be forgotten that a rule gives integers.
    fn of_integers(&self, f: &Series<Integers>) -> Result<Series<Qp>> {
        self.embed(f)
    }

    fn of_rationals(&self, f: &Series<Rationals>) -> Result<Series<Qp>> {
        self.embed_rational(f)
    }
}

impl Target for Completion<Erased> {
    fn of_rationals(&self, f: &Series<Rationals>) -> Result<Series<Self>> {
        self.embed_fractions(&reduced(&self.base().fractions(), f)?, Erased::parts)
    }

    fn of_erased(&self, f: &Series<Erased>) -> Result<Series<Self>> {
        match self.base().fractions() {
            _ if f.ring() == self.base() => self.embed(f),
            field if *f.ring() == field => self.embed_fractions(f, Erased::parts),
            _ => mapped(self, f, from_erased),
        }
    }

    fn of_padic(&self, a: &Padic) -> Result<Self::Element> {
        Ok(match a.read_fraction() {
            Ok(Some([above, below])) => self.integer(above) / self.integer(below),
            _ => self.include(a),
        })
    }
}

fn mismatch(source: &Base, target: &Base) -> Error {
    error!(RingMismatch, "there is no natural map from {} to {}", source.name(), target.name())
}

fn divided<S: Ring>(
    ring: &S,
    a: &S::Element,
    b: &S::Element,
    what: &dyn Fn() -> String,
) -> Result<S::Element> {
    ring.divide(a, b)
        .ok_or_else(|| error!(NotDivisible, "{} is not in {}", brief(what()), ring.name()))
}

fn from_rational<S: Ring>(target: &S, _: &Rationals, q: &BigRational) -> Result<S::Element> {
    match target.integer(q.numer()) {
        above if q.is_integer() => Ok(above),
        above => divided(target, &above, &target.integer(q.denom()), &|| Rationals.format(q)),
    }
}

/// A polynomial over `base` at the constant of this name.
fn at_generator<S: Carrier>(
    target: &S,
    base: &Erased,
    name: &str,
    coefficients: &[Element],
) -> Result<S::Element> {
    let generator = target
        .constant(name)
        .ok_or_else(|| error!(RingMismatch, "{} has no {name}", target.name()))?;
    coefficients.iter().rev().try_fold(target.zero(), |sum, c| {
        Ok(target.add(&target.mul(&sum, &generator), &from_erased(target, base, c)?))
    })
}

fn from_erased<S: Carrier>(target: &S, source: &Erased, a: &Element) -> Result<S::Element> {
    match Structure::of(source) {
        Structure::Numbers => from_rational(target, &Rationals, &structure::number(a)),
        Structure::Adjoined { base, name, .. } => {
            at_generator(target, &base, &name, &structure::parts(&base, a))
        }
        Structure::Fractions(base) => {
            let parts = structure::parts(&base, a);
            let (above, below) =
                (from_erased(target, &base, &parts[0])?, from_erased(target, &base, &parts[1])?);
            divided(target, &above, &below, &|| source.format(a))
        }
    }
}

fn has_map<S: Carrier>(source: &Base, target: &S) -> bool {
    let fits = |modulus: num_bigint::BigInt| {
        modulus.is_zero()
            || !target.characteristic().is_zero() && (modulus % target.characteristic()).is_zero()
    };
    match source {
        _ if *source == target.any() => true,
        Base::Padic(field) => matches!(target.any(), Base::Local(larger)
            if larger.base().table(Internal).as_local().is_some_and(|local| local.ring.ground() == field)),
        Base::Local(_) => false,
        Base::Other(ring) => match Structure::of(ring) {
            Structure::Numbers => fits(ring.characteristic()),
            Structure::Fractions(base) => has_map(&base.any(), target),
            Structure::Adjoined { base, name, modulus } => {
                has_map(&base.any(), target)
                    && at_generator(target, &base, &name, &modulus)
                        .is_ok_and(|value| target.try_is_zero(&value).unwrap_or(false))
            }
        },
        _ => fits(source.characteristic()),
    }
}

/// Of two rings that map into each other in part, the one of higher rank has more quotients.
fn rank(ring: &Base) -> u8 {
    match ring {
        Base::Integers(_) => 0,
        Base::Other(ring) if matches!(ring.held(), Held::Fractions(_)) => 2,
        Base::Other(ring) => structure::has_rationals(ring).into(),
        _ => 1,
    }
}

fn join(a: Base, b: &Base) -> Result<Base> {
    if a == *b {
        return Ok(a);
    }
    match [(&a, b), (b, &a)]
        .map(|(source, target)| with_ring!(target, |target| has_map(source, target)))
    {
        [true, true] if rank(&a) >= rank(b) => Ok(a),
        [true, _] => Ok(b.clone()),
        [_, true] => Ok(a),
        _ => bail!(RingMismatch, "values over {} and {} cannot be combined", a.name(), b.name()),
    }
}

/// The ring of some values that the others map into.
pub fn common_ring(values: &[Value]) -> Result<Base> {
    values.iter().try_fold(Integers.any(), |ring, value| {
        let own = value
            .series()
            .map(AnySeries::ring)
            .or_else(|_| value.element().map(|a| &a.ring))
            .or_else(|_| value.ring());
        match (own, value) {
            (Ok(own), _) => join(ring, own),
            (_, Value::Fraction(q)) if !q.is_integer() => join(ring, &Rationals.any()),
            _ => Ok(ring),
        }
    })
}

fn from_element<S: Target>(target: &S, a: &AnyElement) -> Result<S::Element> {
    match &a.ring {
        own if *own == target.any() => Ok(a.get(target).clone()),
        own if !has_map(own, target) => Err(mismatch(own, &target.any())),
        Base::Integers(ring) => Ok(target.integer(a.get(ring))),
        Base::Rationals(ring) => from_rational(target, ring, a.get(ring)),
        Base::Words(ring) => Ok(target.integer(&(*a.get(ring)).into())),
        Base::Other(ring) => from_erased(target, ring, a.get(ring)),
        Base::Padic(field) => target.of_padic(a.get(field)),
        own => Err(mismatch(own, &target.any())),
    }
}

/// A number, an element, a text or a list of coordinates as an element of a ring.
pub fn element<S: Target>(target: &S, value: &Value) -> Result<S::Element> {
    match value {
        Value::Integer(n) => Ok(target.integer(n)),
        Value::Fraction(q) => from_rational(target, &Rationals, q),
        Value::Text(text) => text.parse::<Expression>()?.to_element(target),
        Value::List(coordinates) => {
            let generator = generator(target)?;
            coordinates.iter().rev().try_fold(target.zero(), |sum, c| {
                Ok(target.add(&target.mul(&sum, &generator), &element(target, c)?))
            })
        }
        _ => from_element(target, value.element()?),
    }
}

/// The constant that was adjoined last.
fn generator<S: Carrier>(target: &S) -> Result<S::Element> {
    fn name(ring: &Erased) -> Option<String> {
        match Structure::of(ring) {
            Structure::Numbers => None,
            Structure::Adjoined { name, .. } => Some(name),
            Structure::Fractions(base) => name(&base),
        }
    }
    let name = match target.any() {
        Base::Other(ring) => name(&ring),
        Base::Local(field) => name(field.base()),
        _ => None,
    };
    name.and_then(|name| target.constant(&name))
        .ok_or_else(|| error!(Domain, "{} has no generator", target.name()))
}

type Map<R, S> = fn(&S, &R, &<R as Ring>::Element) -> Result<<S as Ring>::Element>;

fn termwise<R: Ring, S: Ring>(target: &S, f: &Series<R>, map: Map<R, S>) -> Series<S> {
    let rings = (target.clone(), f.ring().clone());
    f.termwise(target.clone(), f.shape().clone(), Source::Later(0), move |_, c| {
        map(&rings.0, &rings.1, &c)
    })
}

fn is_small_fraction<R: Ring>(f: &Series<R>) -> bool {
    f.kind() == crate::Kind::Rational
        && f.size().is_some_and(|size| size.degree() <= FRACTION_DEGREE)
}

/// The image of a quotient, if both its parts have one.
fn quotient<R: Ring, S: Ring>(
    target: &S,
    parts: [&Poly<R>; 2],
    map: Map<R, S>,
) -> Option<Series<S>> {
    let [above, below] = parts.map(|part| {
        let all = part.coefficients().iter().map(|c| map(target, part.ring(), c).ok());
        Some(Poly::trusted(target.clone(), all.collect::<Option<_>>()?))
    });
    Some(Series::rational(above?, below?))
}

/// The image of a series, which keeps its fraction unless the denominator becomes a zero divisor.
fn mapped<R: Ring, S: Ring>(target: &S, f: &Series<R>, map: Map<R, S>) -> Result<Series<S>> {
    let as_fraction = || {
        let parts = f.verify().and_then(|()| f.fraction())?;
        let image =
            parts.and_then(|parts| quotient(target, [&parts.numerator, &parts.denominator], map));
        image.map(|image| image.force(1).map(|()| image)).transpose()
    };
    let fraction = if is_small_fraction(f) {
        relation::unless_stopped(as_fraction())?.flatten()
    } else {
        None
    };
    Ok(fraction.unwrap_or_else(|| termwise(target, f, map)))
}

/// The image of a series over Q, which keeps its fraction or its equations.
fn reduced<S: Ring>(target: &S, f: &Series<Rationals>) -> Result<Series<S>> {
    let fraction = if is_small_fraction(f) {
        relation::unless_stopped(f.to_fraction())?.flatten()
    } else {
        None
    };
    Ok(
        match fraction.and_then(|(above, below)| quotient(target, [&above, &below], from_rational))
        {
            Some(image) => image,
            None if f.shape().is_open() => termwise(target, f, from_rational),
            None => termwise(target, f, from_rational).known_as(Origin::Rational(f.clone())),
        },
    )
}

/// A series over Z as one over Q, which is the solution of the same equation.
struct Lifted {
    original: Series<Integers>,
    image: [DynSeries; 1],
}

fn over_rationals(f: &Poly<Integers>) -> DynSeries {
    Series::from(f.image(Rationals, |c| Rationals.integer(c))).erased()
}

impl System for Lifted {
    fn unknowns(&self) -> &[DynSeries] {
        &self.image
    }

    fn residuals(&self) -> Result<Vec<DynSeries>> {
        let (f, [y], allowance) = (&self.original, &self.image, Allowance::new(EQUATION_WORK));
        let describer = f.describer()?;
        if let Some(polynomial) = describer.annihilator(f, &allowance)? {
            return Ok(vec![
                polynomial.rows.iter().rev().fold(y.int(0), |sum, c| sum * y + over_rationals(c)),
            ]);
        }
        let equation = describer.differential_equation(f, &allowance)?;
        let derivatives = std::iter::successors(Some(y.clone()), |g| Some(g.derivative()));
        let terms = equation.coefficients().iter().zip(derivatives);
        Ok(vec![terms.fold(-over_rationals(equation.right_side()), |sum, (c, g)| {
            sum + over_rationals(c) * g
        })])
    }
}

fn lifted(f: &Series<Integers>) -> Result<Series<Rationals>> {
    if let Some(Origin::Rational(original)) = f.origin() {
        // Each term is still checked to be an integer.
        return Ok(termwise(&Rationals, f, |_, _, n| Ok(n.clone().into()))
            .known_as(Origin::Same(original.erased())));
    }
    if is_small_fraction(f)
        && let Some(Some((above, below))) = relation::unless_stopped(f.to_fraction())?
    {
        return Ok((over_rationals(&above) / over_rationals(&below)).typed());
    }
    let image = termwise(&Rationals, f, |_, _, n| Ok(n.clone().into()));
    if f.shape().is_open() {
        return Ok(image);
    }
    let system = Lifted { original: f.clone(), image: [image.erased()] };
    Ok(image.known_as(Origin::Solution(Arc::new(system), 0)))
}

/// A series, a number or an element as an operand over a ring.
pub fn operand<S: Target>(target: &S, value: &Value) -> Result<Given<S>> {
    match (value.series(), value.rational()) {
        (Ok(f), _) => series(target, f),
        (_, Ok(q)) => Ok(Given::number(q)),
        _ => Ok(Given::sum(target, vec![(0, element(target, value)?)])),
    }
}

pub fn series<S: Target>(target: &S, f: &AnySeries) -> Result<Given<S>> {
    match f.ring() {
        own if *own == target.any() => Ok(f.given(target).clone()),
        own if !has_map(own, target) => Err(mismatch(own, &target.any())),
        Base::Integers(ring) => {
            f.given(ring).image(target, &|n| Ok(target.integer(n)), &|f| target.of_integers(f))
        }
        Base::Rationals(ring) => {
            f.given(ring)
                .image(target, &|q| from_rational(target, ring, q), &|f| target.of_rationals(f))
        }
        Base::Words(ring) => {
            let large = Erased::new(Held::Modular(BigZmod::new(ring.modulus())?));
            let enlarged =
                |f: &Series<Zmod>| mapped(&large, f, |large, _, n| Ok(large.integer(&(*n).into())));
            f.given(ring).image(target, &|n| Ok(target.integer(&(*n).into())), &|f| {
                target.of_erased(&enlarged(f)?)
            })
        }
        Base::Other(ring) => {
            f.given(ring).image(target, &|a| from_erased(target, ring, a), &|f| target.of_erased(f))
        }
        Base::Padic(field) => f.given(field).image(target, &|a| target.of_padic(a), &|f| {
            mapped(target, f, |target, _, a| target.of_padic(a))
        }),
        own => Err(mismatch(own, &target.any())),
    }
}
