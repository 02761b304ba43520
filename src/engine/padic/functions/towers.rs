//! Values that pass from one extension of Q_p to another: down a storey of a tower, or along an embedding.

use super::conjugates;
use crate::algebra::pid::{LocalField, LocalRing, Number};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Rationals, Ring};
use crate::engine::padic::{Adic, Analytic, Approximation, Lineage, Operation, Outcome, operand};
use crate::engine::recipe::stamp;
use crate::error::{Error, Result, error};

type Element = Adic<LocalRing>;

fn is_no_subfield(source: &LocalField, target: &LocalField) -> Error {
    error!(RingMismatch, "{target:?} is not built on {source:?}")
}

impl LocalField {
    /// The field that was [extended](LocalField::extension) to give this one, unless that is [Q_p](LocalField::ground).
    pub fn subfield(&self) -> Option<LocalField> {
        let ring = self.base().below()?;
        LocalField::new(ring.clone(), ring.generators().uniformiser.clone()).ok()
    }

    /// A value of a lower storey as an element. Reading it fails if this field is not built on that one.
    pub fn of_subfield(&self, a: &Adic<LocalRing>) -> Adic<LocalRing> {
        let source = a.completion();
        if source == self {
            return a.clone();
        } else if !self.base().storeys().any(|ring| ring == source.base()) {
            return self.failed(is_no_subfield(source, self));
        }
        let own = source.base().generators();
        a.mapped(&[&own.uniformiser, &own.unit].map(|a| self.element(a.clone())))
    }

    fn below(&self) -> Result<LocalField> {
        self.subfield().map_or_else(|| self.ground().extension(&Poly::x(Rationals), "w"), Ok)
    }
}

impl Adic<LocalRing> {
    /// The norm to the [subfield](LocalField::subfield). If there is none, it lies in the extension of Q_p of degree 1.
    #[must_use]
    pub fn relative_norm(&self) -> Adic<LocalRing> {
        self.descended(Analytic::RelativeNorm)
            .stamped(|| stamp!(RelativeNorm, self.completion(), self))
    }

    /// The trace to the same field.
    #[must_use]
    pub fn relative_trace(&self) -> Adic<LocalRing> {
        self.descended(Analytic::RelativeTrace)
            .stamped(|| stamp!(RelativeTrace, self.completion(), self))
    }

    fn descended(&self, function: Analytic) -> Element {
        let field = self.completion();
        let below = match field.below() {
            Ok(below) => below,
            Err(error) => return field.failed(error),
        };
        let value = match self.exact() {
            Some(exact) => conjugates::form(function, field.base(), exact)
                .map(|a| below.number(&below.base().as_itself(), &a)),
            None if self.is_open() => Err(error!(Domain, "a definition cannot pass to a subfield")),
            None => conjugates::symmetric_rule(self.clone(), function, below.clone()).map(|rule| {
                Adic::with_rule(&below, Operation::Foreign, Lineage::of([self]), Some(rule))
            }),
        };
        value.unwrap_or_else(|error| below.failed(error))
    }

    /// The image under the embedding that takes π and θ to these.
    ///
    /// An embedding multiplies valuations by the quotient r of the ramification indices. So k digits give r k.
    pub(crate) fn mapped(&self, images: &[Element; 2]) -> Element {
        let ([prime, unit], field) = (images.clone(), images[0].completion().clone());
        let (value, ring) = (self.clone(), self.completion().base().clone());
        let r = field.ramification().div_ceil(ring.ramification()) as i64;
        if self.is_open() {
            return field.failed(error!(Domain, "a definition cannot pass to another field"));
        }
        if let (Some(exact), Some(prime), Some(unit)) = (self.exact(), prime.exact(), unit.exact())
        {
            return field.element(substituted(&ring, exact, field.base(), [prime, unit]));
        }
        let (place, mut power) = (field.clone(), None);
        Adic::foreign(&field, Lineage::of([self, &images[0], &images[1]]), move |target, _| {
            let digits = (target + r - 1).div_euclid(r);
            let known = operand!(value, digits).canonical(digits);
            let Some(order) = known.valuation() else {
                return Ok(Outcome::Value(Approximation::zero(&place, r * known.precision())));
            };
            let width = r * known.width() as i64;
            let at = [operand!(prime, width), operand!(unit, width)].map(|a| a.canonical(width));
            let power =
                operand!(power.get_or_insert_with(|| prime.pow(order)), r * known.precision());
            let width =
                at.iter().map(|a| a.precision().max(0) as usize).fold(power.width(), usize::min);
            let modular = place.modulo(width);
            let image = substituted(
                &ring,
                known.unit(),
                &modular,
                [&at[0].integral()?, &at[1].integral()?],
            );
            let (image, floor) = (modular.mul(&image, &power.leading(width)), power.floor());
            Ok(Outcome::Value(Approximation::new(&place, image, floor, floor + width as i64)))
        })
        .stamped(|| stamp!(Mapped, self.completion(), self, &images[0], &images[1]))
    }
}

/// An integer as a polynomial in π and θ, at two elements of a ring that has the rationals without p in their denominators.
fn substituted<R: Ring<Element = Number>>(
    source: &LocalRing,
    a: &Number,
    ring: &R,
    [prime, unit]: [&Number; 2],
) -> Number {
    let step = |sum: Number, at: &Number, c: Number| ring.add(&ring.mul(&sum, at), &c);
    source.coordinates(a).chunks(source.residue_degree()).rev().fold(ring.zero(), |sum, level| {
        let c = level.iter().rev().fold(ring.zero(), |sum, q| step(sum, unit, source.rational(q)));
        step(sum, prime, c)
    })
}
