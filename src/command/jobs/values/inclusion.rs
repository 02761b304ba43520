//! The natural maps between rings, on arguments and on series, and the ring in which some values meet.

use super::{Argument, NamedElement, NamedSeries};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::multivariate::Polynomials;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, Internal, Rationals, Ring, Table, Ufd};
pub(in crate::command) use crate::command::rings::Target;
use crate::command::rings::structure::{self, Structure};
use crate::command::rings::{Compound, Construction, Domain, NamedRing};
use crate::engine::relation::{self, Allowance};
use crate::engine::series::{Kind, Origin, PuiseuxSeries, Series, System};
use crate::error::{Result, bail};
use crate::text::operand::Operand;
use crate::text::{Limits, integral};
use num_traits::Zero;
use std::sync::Arc;

/// A fraction up to this degree is mapped as a fraction.
const FRACTION_DEGREE: f64 = (1 << 16) as f64;
/// The work that may go into an equation of a series over Z, for its image.
const EQUATION_WORK: f64 = (1 << 26) as f64;

impl Target {
    /// Whether a ring maps into this one.
    fn receives(&self, source: &NamedRing) -> bool {
        let keeps_characteristic = || {
            let (theirs, ours) = (source.characteristic(), self.ring.characteristic());
            theirs.is_zero() || !ours.is_zero() && (theirs % ours).is_zero()
        };
        match (source, &self.named) {
            _ if *source == self.named => true,
            (_, NamedRing::Several(forms)) if forms.is_graded() => {
                let has_all =
                    |own: &Polynomials| own.names().iter().all(|name| forms.place(name).is_some());
                source.forms().is_none_or(has_all)
                    && Target::new(&self.named.of_coefficients())
                        .receives(&source.of_coefficients())
            }
            (NamedRing::Several(ring), _) => {
                ring.is_laurent()
                    && ring.names().iter().all(|name| self.named.has_constant(name))
                    && self.receives(&NamedRing::of(ring.base()))
            }
            (NamedRing::Padic(field), NamedRing::Local(larger)) => {
                let local = larger.base().table(Internal).as_local();
                local.is_some_and(|local| local.ring.ground() == field)
            }
            (NamedRing::Local(field), NamedRing::Local(larger)) => {
                let [own, larger] =
                    [field, larger].map(|field| field.base().table(Internal).as_local());
                own.zip(larger)
                    .is_some_and(|(own, larger)| larger.ring.storeys().any(|ring| ring == own.ring))
            }
            (NamedRing::Padic(_) | NamedRing::Local(_), _) => false,
            (NamedRing::Compound(ring), _) => match Structure::of(ring) {
                Structure::Numbers => keeps_characteristic(),
                Structure::Fractions(base) => self.receives(&NamedRing::Compound(base)),
                Structure::Adjoined { base, name, modulus } => {
                    let is_zero = |value| self.ring.try_is_zero(&value).unwrap_or(false);
                    self.receives(&NamedRing::Compound(base.clone()))
                        && self.named.has_constant(&name)
                        && self.at_generator(&base, &name, &modulus).is_ok_and(is_zero)
                }
            },
            _ => keeps_characteristic(),
        }
    }

    fn require(&self, source: &NamedRing) -> Result<()> {
        if self.receives(source) { Ok(()) } else { Err(self.mismatch(source)) }
    }

    /// An argument as an element of this ring.
    pub fn element(&self, argument: &Argument) -> Result<Scalar> {
        match argument {
            Argument::Integer(n) => Ok(self.ring.integer(n)),
            Argument::Fraction(q) => self.of_rational(q),
            Argument::Text(text) => self.named.read_constant(&text.parse()?)?.element(),
            Argument::Coordinates(coordinates) => {
                let generator =
                    self.named.generator_name().and_then(|name| self.named.constant(&name));
                let Some(generator) = generator else {
                    bail!(Domain, "{} has no generator", self.ring.name())
                };
                self.value_at(&generator, coordinates, |c| self.element(c))
            }
            Argument::Element(NamedElement { ring, value }) if *ring == self.named => {
                Ok(value.clone())
            }
            Argument::Element(NamedElement { ring, value }) => {
                self.require(ring).and_then(|()| self.image(ring, value))
            }
            Argument::Series(_) => bail!(Domain, "an element of a ring is expected"),
        }
    }

    /// The image of a quotient, if both its parts have one.
    fn of_fraction(&self, parts: [&Poly<Dynamic>; 2]) -> Option<Series<Dynamic>> {
        let [above, below] = parts.map(|part| {
            let source = NamedRing::of(part.ring());
            let all = part.coefficients().iter().map(|c| self.image(&source, c).ok());
            Some(Poly::trusted(self.ring.clone(), all.collect::<Option<_>>()?))
        });
        Some(Series::rational(above?, below?))
    }

    /// The image of a series, which keeps its fraction unless the denominator becomes a zero divisor.
    fn mapped(&self, f: &Series<Dynamic>) -> Result<Series<Dynamic>> {
        let as_fraction = || {
            let parts = f.verify().and_then(|()| f.fraction())?;
            let image =
                parts.and_then(|parts| self.of_fraction([&parts.numerator, &parts.denominator]));
            image.map(|image| image.force(1).map(|()| image)).transpose()
        };
        if is_small_fraction(f)
            && let Some(Some(image)) = relation::unless_stopped(as_fraction())?
        {
            return Ok(image);
        }
        Ok(self.termwise(f))
    }

    /// The image of a series over Q, which keeps its fraction or its equations.
    fn reduced(&self, f: &Series<Dynamic>) -> Result<Series<Dynamic>> {
        if let Some([above, below]) = small_fraction(&f.clone().typed::<Rationals>())?
            && let Some(image) = self.of_fraction([&above.erased(), &below.erased()])
        {
            return Ok(image);
        }
        let image = self.termwise(f);
        Ok(if f.shape().is_open() {
            image
        } else {
            image.known_as(Origin::Rational(f.clone().typed()))
        })
    }

    fn of_rational_series(&self, f: &Series<Dynamic>) -> Result<Series<Dynamic>> {
        match &self.named {
            NamedRing::Rationals(_) => Ok(f.clone()),
            NamedRing::Integers(_) if is_small_fraction(f) => {
                let fraction = integral::integral_fraction(&f.clone().typed())?;
                fraction.map_or_else(|| self.reduced(f), |fraction| Ok(fraction.erased()))
            }
            NamedRing::Padic(field) => Ok(field.embed_rational(&f.clone().typed())?.into_erased()),
            NamedRing::Local(field) => {
                let fractions = Target::new(&NamedRing::Compound(field.base().fractions()));
                Ok(field
                    .embed_fractions(
                        &fractions.reduced(f)?.typed::<Compound>(),
                        <Compound as Domain>::parts,
                    )?
                    .into_erased())
            }
            _ => self.reduced(f),
        }
    }

    /// The image of a series over another ring, which maps into this one.
    fn of_series(&self, source: &NamedRing, f: &Series<Dynamic>) -> Result<Series<Dynamic>> {
        match (source, &self.named) {
            // Over Q it would be forgotten that a rule gives integers.
            (NamedRing::Integers(_), NamedRing::Padic(field)) => {
                Ok(field.embed(&f.clone().typed())?.into_erased())
            }
            (NamedRing::Integers(_), _) => self.of_rational_series(&lifted(f)?),
            (NamedRing::Rationals(_), _) => self.of_rational_series(f),
            (NamedRing::Compound(ring), NamedRing::Local(field)) if ring == field.base() => {
                Ok(field.embed(&f.clone().typed())?.into_erased())
            }
            (NamedRing::Compound(ring), NamedRing::Local(field))
                if *ring == field.base().fractions() =>
            {
                Ok(field
                    .embed_fractions(&f.clone().typed::<Compound>(), <Compound as Domain>::parts)?
                    .into_erased())
            }
            _ => self.mapped(f),
        }
    }
}

fn is_small_fraction<R: Ring>(f: &Series<R>) -> bool {
    f.kind() == Kind::Rational && f.size().is_some_and(|size| size.degree() <= FRACTION_DEGREE)
}

/// The numerator and denominator of a series over Z or Q, if they are small.
fn small_fraction<R: Ufd>(f: &Series<R>) -> Result<Option<[Poly<R>; 2]>> {
    if !is_small_fraction(f) {
        return Ok(None);
    }
    Ok(relation::unless_stopped(f.to_fraction())?.flatten().map(Into::into))
}

/// A series over Z as one over Q, which is the solution of the same equation.
struct Lifted {
    original: Series<Integers>,
    image: [Series<Dynamic>; 1],
}

fn over_rationals(f: &Poly<Integers>) -> Series<Dynamic> {
    Series::from(f.image(Rationals, |c| Rationals.integer(c))).into_erased()
}

impl System for Lifted {
    fn unknowns(&self) -> &[Series<Dynamic>] {
        &self.image
    }

    fn original(&self) -> Option<Series<Dynamic>> {
        Some(self.original.erased())
    }

    fn residuals(&self) -> Result<Vec<Series<Dynamic>>> {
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

fn lifted(f: &Series<Dynamic>) -> Result<Series<Dynamic>> {
    let (original, image) =
        (f.clone().typed::<Integers>(), || Target::new(&NamedRing::Q).termwise(f));
    if let Some(Origin::Rational(unchecked)) = f.origin() {
        // Each term is still checked to be an integer.
        return Ok(image().known_as(Origin::Same(unchecked.erased())));
    }
    if let Some([above, below]) = small_fraction(&original)? {
        return Ok(over_rationals(&above) / over_rationals(&below));
    }
    let image = image();
    if f.shape().is_open() {
        return Ok(image);
    }
    let system = Lifted { original, image: [image.clone()] };
    Ok(image.known_as(Origin::Solution(Arc::new(system), 0)))
}

/// Of two rings that map into each other in part, the one of higher rank has more quotients.
fn rank(ring: &NamedRing) -> u8 {
    match ring {
        NamedRing::Integers(_) => 0,
        NamedRing::Compound(ring) if matches!(ring.construction(), Construction::Fractions(_)) => 6,
        NamedRing::Compound(ring) if matches!(ring.construction(), Construction::Localized(_)) => 1,
        NamedRing::Compound(ring) => 2 * u8::from(structure::has_rationals(ring)),
        NamedRing::Several(ring) => rank(&NamedRing::of(ring.base())) + u8::from(ring.is_laurent()),
        _ => 2,
    }
}

fn join(a: NamedRing, b: &NamedRing) -> Result<NamedRing> {
    if a == *b || *b == NamedRing::Z {
        return Ok(a);
    }
    if let Some(forms) =
        [&a, b].into_iter().filter_map(NamedRing::forms).max_by_key(|forms| forms.count())
    {
        let common = NamedRing::Several(
            forms.over(&join(a.of_coefficients(), &b.of_coefficients())?.dynamic()),
        );
        let fits = |own: &NamedRing| {
            own.forms().is_none_or(|own| {
                own.count() < forms.count()
                    || (own.names(), own.weights()) == (forms.names(), forms.weights())
            })
        };
        if [&a, b].iter().all(|own| fits(own) && Target::new(&common).receives(own)) {
            return common
                .of_coefficients()
                .in_variables(forms.names(), Some(forms.weights()))
                .map(NamedRing::Several);
        }
        bail!(RingMismatch, "values over {} and {} cannot be combined", a.name(), b.name());
    }
    match [Target::new(b).receives(&a), Target::new(&a).receives(b)] {
        [true, true] if rank(&a) >= rank(b) => Ok(a),
        [true, _] => Ok(b.clone()),
        [_, true] => Ok(a),
        _ => bail!(RingMismatch, "values over {} and {} cannot be combined", a.name(), b.name()),
    }
}

/// The one of some rings that the others map into.
pub fn common_ring<'a>(rings: impl IntoIterator<Item = &'a NamedRing>) -> Result<NamedRing> {
    rings.into_iter().try_fold(NamedRing::Z, join)
}

/// The same for the rings of some arguments.
pub fn ring_of(arguments: &[Argument]) -> Result<NamedRing> {
    common_ring(arguments.iter().map(Argument::ring))
}

/// An argument over a ring, as the operand of a formula.
pub fn operand(ring: &NamedRing, argument: &Argument) -> Result<Operand> {
    match (argument.series(), argument.rational()) {
        (Some(f), _) => series(ring, f),
        (_, Some(q)) => Ok(Operand::number(q)),
        _ => Ok(Operand::sum(&ring.readable(), vec![(0, Target::new(ring).element(argument)?)])),
    }
}

pub fn series(ring: &NamedRing, f: &NamedSeries) -> Result<Operand> {
    if f.ring() == ring {
        return Ok(f.operand().clone());
    }
    let (source, target) = (f.ring(), Target::new(ring));
    target.require(source)?;
    if let Some(forms) = ring.forms() {
        return among_variables(forms, f);
    }
    f.operand().image(&target.ring, &|a| target.image(source, a), &|f| target.of_series(source, f))
}

/// A series over a ring that maps into the base of these forms, whose variables are among theirs.
fn among_variables(forms: &Polynomials, f: &NamedSeries) -> Result<Operand> {
    let (base, limits) = (NamedRing::of(forms.base()), Limits::new());
    let image = |ring: &NamedRing| match ring.forms().filter(|_| ring != f.ring()) {
        Some(_) => Ok(Target::new(ring).termwise(&f.puiseux().to_series())),
        None => series(ring, f)?.settled(&ring.readable(), &limits).map(|(f, _)| f.to_series()),
    };
    let included = match (f.ring().forms(), f.variable()) {
        (Some(own), _) if own.over(forms.base()) == *forms => {
            let target = Target::new(&NamedRing::Several(forms.clone()));
            return f
                .operand()
                .image(&target.ring, &|a| target.image(f.ring(), a), &|f| Ok(target.termwise(f)));
        }
        (Some(own), _) => image(&NamedRing::Several(own.over(forms.base())))?.regraded(forms),
        (None, variable) if variable.center.is_none() => {
            forms.on_axis(&image(&base)?, forms.place_of(variable.name())?)
        }
        _ => bail!(
            RingMismatch,
            "a series in several variables is at the origin, and one in {} is not",
            f.variable().text()
        ),
    };
    Ok(PuiseuxSeries::from(included).into())
}
