//! The natural maps between named rings. Each takes a generator to the constant of that name. Q maps into every ring, as far
//! as the denominators allow, and a ring with a parameter into one without it, as far as its elements lack that.

use super::structure::{self, Structure};
use super::{Compound, Element, NamedRing, extension};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::multivariate::{Polynomial, Polynomials};
use crate::algebra::ring::{Rationals, Ring};
use crate::engine::padic::Padic;
use crate::engine::series::{Series, Source};
use crate::error::{Error, Result, brief, error};
use num_rational::BigRational;

/// A ring that others map into.
#[derive(Clone)]
pub struct Target {
    pub named: NamedRing,
    pub ring: Dynamic,
}

impl Target {
    pub fn new(named: &NamedRing) -> Target {
        Target { named: named.clone(), ring: named.dynamic() }
    }

    pub fn mismatch(&self, source: &NamedRing) -> Error {
        error!(
            RingMismatch,
            "there is no natural map from {} to {}",
            source.name(),
            self.ring.name()
        )
    }

    fn generator(&self, name: &str) -> Result<Scalar> {
        self.named
            .constant(name)
            .ok_or_else(|| error!(RingMismatch, "{} has no {name}", self.ring.name()))
    }

    /// The quotient of two images. `what` names it, should it not exist.
    fn quotient(&self, a: &Scalar, b: &Scalar, what: &dyn Fn() -> String) -> Result<Scalar> {
        let missing = || error!(NotDivisible, "{} is not in {}", brief(what()), self.ring.name());
        self.ring.divide(a, b).ok_or_else(missing)
    }

    pub fn of_rational(&self, q: &BigRational) -> Result<Scalar> {
        let above = self.ring.integer(q.numer());
        if q.is_integer() {
            return Ok(above);
        }
        self.quotient(&above, &self.ring.integer(q.denom()), &|| Rationals.format(q))
    }

    /// The value of a polynomial at a constant, by Horner's rule.
    pub fn value_at<C>(
        &self,
        at: &Scalar,
        coefficients: &[C],
        image: impl Fn(&C) -> Result<Scalar>,
    ) -> Result<Scalar> {
        let ring = &self.ring;
        coefficients
            .iter()
            .rev()
            .try_fold(ring.zero(), |sum, c| Ok(ring.add(&ring.mul(&sum, at), &image(c)?)))
    }

    /// A polynomial over `base` at the constant of this name.
    pub fn at_generator(
        &self,
        base: &Compound,
        name: &str,
        coefficients: &[Element],
    ) -> Result<Scalar> {
        let generator =
            if coefficients.len() > 1 { self.generator(name)? } else { self.ring.zero() };
        self.value_at(&generator, coefficients, |c| self.of_compound(base, c))
    }

    fn of_compound(&self, source: &Compound, a: &Element) -> Result<Scalar> {
        match Structure::of(source) {
            Structure::Numbers => self.of_rational(&structure::number(a)),
            Structure::Adjoined { base, name, .. } => {
                self.at_generator(&base, &name, &structure::parts(&base, a))
            }
            Structure::Fractions(base) => {
                let parts = structure::parts(&base, a);
                let (above, below) =
                    (self.of_compound(&base, &parts[0])?, self.of_compound(&base, &parts[1])?);
                self.quotient(&above, &below, &|| source.format(a))
            }
        }
    }

    /// A polynomial that has no variable before this place.
    fn of_several(&self, source: &Polynomials, a: &Polynomial, place: usize) -> Result<Scalar> {
        if let Some(c) = source.as_constant(a) {
            return self.image(&NamedRing::of(source.base()), &c);
        }
        let column = |(e, column): (i32, Polynomial)| {
            Ok((e.into(), self.of_several(source, &column, place + 1)?))
        };
        match &source.columns(a, place).into_iter().map(column).collect::<Result<Vec<_>>>()?[..] {
            [(0, only)] => Ok(only.clone()),
            terms => self.ring.sum_of_powers(terms, &self.generator(&source.names()[place])?),
        }
    }

    /// The image of an element of another ring, which maps into this one.
    pub fn image(&self, source: &NamedRing, a: &Scalar) -> Result<Scalar> {
        match (source, &self.named) {
            _ if *source == self.named => Ok(a.clone()),
            (NamedRing::Several(ours), NamedRing::Several(theirs))
                if ours.names() == theirs.names() && ours.is_graded() == theirs.is_graded() =>
            {
                let (source, base) =
                    (NamedRing::of(ours.base()), Target::new(&NamedRing::of(theirs.base())));
                ours.image(a.get(), theirs, &|c| base.image(&source, &c)).map(Scalar::new)
            }
            (_, NamedRing::Several(forms)) if forms.is_graded() && source.forms().is_none() => {
                Ok(Scalar::new(
                    forms.constant(Target::new(&self.named.of_coefficients()).image(source, a)?),
                ))
            }
            (NamedRing::Several(ring), _) => self.of_several(ring, a.get(), 0),
            (NamedRing::Integers(_), _) => Ok(self.ring.integer(a.get())),
            (NamedRing::Rationals(_), _) => self.of_rational(a.get()),
            (NamedRing::Words(_) | NamedRing::WordField(_), _) => {
                Ok(self.ring.integer(&(*a.get::<u64>()).into()))
            }
            (NamedRing::Compound(ring), _) => self.of_compound(ring, a.get()),
            (NamedRing::Padic(_), NamedRing::Local(field)) => {
                let a: &Padic = a.get();
                Ok(Scalar::new(match a.read_fraction() {
                    Ok(Some([above, below])) => field.integer(above) / field.integer(below),
                    _ => field.include(a),
                }))
            }
            (NamedRing::Local(_), NamedRing::Local(field)) => {
                let a = extension::unwrapped_value(a.get())?;
                extension::wrapped_value(&extension::unwrapped(field)?.of_subfield(&a))
                    .map(Scalar::new)
            }
            _ => Err(self.mismatch(source)),
        }
    }

    /// The image of a series, term by term.
    pub fn termwise(&self, f: &Series<Dynamic>) -> Series<Dynamic> {
        let (target, source) = (self.clone(), NamedRing::of(f.ring()));
        f.termwise(self.ring.clone(), f.shape().clone(), Source::Later(0), move |_, c| {
            target.image(&source, &c)
        })
    }
}
