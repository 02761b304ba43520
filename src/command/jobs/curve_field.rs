//! The fields that a plane curve may be over.

use super::read::base_ring;
use crate::algebra::field::{Algebraic, BaseField, Extension, Field, FiniteField, NumberField};
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::{PrimeField, Rationals};
use crate::command::rings::{AnyRing, Compound, Construction, Element, Form};
use crate::command::view::Printable;
use crate::error::{Result, bail};
use crate::text::{Expression, Readable};

/// The prime field under the field of a curve.
pub trait PrimeOfCurve: BaseField + Printable {
    fn compound(field: &Extension<Self>) -> Compound;
    fn element(a: &Element) -> &Algebraic<Self>;
    fn wrap(a: Algebraic<Self>) -> Element;
}

/// A field that a curve may be over. Its texts are read over [`Compound`], so that the reader is compiled no more.
pub trait CurveField: Field<Base: PrimeOfCurve> + Printable + Readable {
    fn polynomials(&self, name: &str) -> Compound;
    fn polynomial(a: &Element) -> &Poly<Self>;
    fn wrap_polynomial(f: Poly<Self>) -> Element;
}

macro_rules! curve_fields {
    ($($prime:ty: $tower:ident,)+; $($field:ty: $over:ident,)+) => {
        $(impl PrimeOfCurve for $prime {
            fn compound(field: &Extension<Self>) -> Compound {
                Compound::new(Construction::$tower(field.clone()))
            }
            fn element(a: &Element) -> &Algebraic<Self> {
                Form::of(a)
            }
            fn wrap(a: Algebraic<Self>) -> Element {
                a.wrap()
            }
        })+
        $(impl CurveField for $field {
            fn polynomials(&self, name: &str) -> Compound {
                Compound::new(Construction::$over(PolyRing::new(self.clone(), name)))
            }
            fn polynomial(a: &Element) -> &Poly<Self> {
                Form::of(a)
            }
            fn wrap_polynomial(f: Poly<Self>) -> Element {
                f.wrap()
            }
        })+
    };
}

curve_fields! {
    Rationals: NumberField,
    PrimeField: Finite,
    ;
    Rationals: OverRationals,
    NumberField: OverNumbers,
    FiniteField: OverFinite,
}

/// One of those fields.
pub enum AnyCurveField {
    Rationals(Rationals),
    Numbers(NumberField),
    Finite(FiniteField),
}

impl AnyCurveField {
    /// The field that is named, or that the texts imply, as [`base_ring`] finds it.
    pub fn of(named: Option<&AnyRing>, texts: &[Expression]) -> Result<AnyCurveField> {
        let named = base_ring(named.map(|ring| ring.0.clone()), texts);
        let ring = named.for_commands().and_then(|ring| ring.to_compound());
        Ok(match ring.as_ref().map(Compound::construction) {
            Ok(Construction::Integers(_) | Construction::Rationals(_)) => {
                AnyCurveField::Rationals(Rationals)
            }
            Ok(Construction::NumberField(field)) => AnyCurveField::Numbers(field.clone()),
            Ok(Construction::Finite(field)) => AnyCurveField::Finite(field.clone()),
            _ => bail!(
                Domain,
                "--ring cannot be used here: a curve must be over a finite field, a number field or over Q, and not over {}",
                named.name()
            ),
        })
    }
}

/// Evaluates the body with `$field` bound to the field itself.
macro_rules! with_curve_field {
    ($any:expr, |$field:ident| $body:expr) => {
        match $any {
            AnyCurveField::Rationals($field) => $body,
            AnyCurveField::Numbers($field) => $body,
            AnyCurveField::Finite($field) => $body,
        }
    };
}
pub(in crate::command) use with_curve_field;
