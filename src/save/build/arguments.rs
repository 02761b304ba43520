//! The arguments of a record, as the types that its constructor takes. A file may have any, so each is checked.

use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Rationals, Ring, check_operands};
use crate::engine::padic::Adic;
use crate::engine::recipe::{ERROR_KINDS, Item, Made, Recipe};
use crate::engine::series::{DynSeries, PuiseuxSeries, Series};
use crate::error::{Error, Result, bail, error};
use crate::save::format::damaged;
use num_bigint::BigInt;
use num_rational::{BigRational, Ratio};
use std::any::Any;
use std::sync::Arc;

/// A result that is no series and no number, such as a factorization, while its file is read.
pub struct Object<T>(pub T);

impl<T: Any + Send + Sync> Made for Object<T> {
    fn recipe(&self) -> Result<Recipe> {
        bail!(Domain, "a result is saved as the call that made it")
    }
}

impl<T: Any + Send + Sync> From<Object<T>> for Item {
    fn from(object: Object<T>) -> Item {
        Item::Made(Arc::new(object))
    }
}

fn expected(what: &str) -> Error {
    error!(RingMismatch, "the saved value is of another type: {what} is expected")
}

pub fn typed<R: Ring>(ring: &Dynamic) -> Result<&R> {
    ring.downcast().ok_or_else(|| expected("another ring"))
}

impl Item {
    pub(crate) fn to_integer(&self) -> Result<&BigInt> {
        if let Item::Integer(n) = self { Ok(n) } else { Err(expected("an integer")) }
    }

    /// An integer that fits a type.
    pub(crate) fn to_number<T: for<'a> TryFrom<&'a BigInt>>(&self) -> Result<T> {
        T::try_from(self.to_integer()?).map_err(|_| damaged("an integer is out of range"))
    }

    pub(crate) fn to_flag(&self) -> Result<bool> {
        if let Item::Bool(flag) = self { Ok(*flag) } else { Err(expected("true or false")) }
    }

    pub(crate) fn to_text(&self) -> Result<&str> {
        if let Item::Text(text) = self { Ok(text) } else { Err(expected("a text")) }
    }

    pub(crate) fn to_list(&self) -> Result<&[Item]> {
        if let Item::List(entries) = self { Ok(entries) } else { Err(expected("a list")) }
    }

    pub(crate) fn to_array<const N: usize>(&self) -> Result<&[Item; N]> {
        self.to_list()?.try_into().map_err(|_| expected("a list of another length"))
    }

    /// A list, with each entry converted.
    pub(crate) fn each<'a, T>(&'a self, convert: impl Fn(&'a Item) -> Result<T>) -> Result<Vec<T>> {
        self.to_list()?.iter().map(convert).collect()
    }

    /// An argument that may be nothing.
    pub(crate) fn optional<'a, T>(
        &'a self,
        convert: impl Fn(&'a Item) -> Result<T>,
    ) -> Result<Option<T>> {
        (!matches!(self, Item::Nothing)).then(|| convert(self)).transpose()
    }

    pub(crate) fn to_rational(&self) -> Result<BigRational> {
        let [above, below] = self.to_array()?.each_ref().map(Item::to_integer);
        Rationals.canonical(BigRational::new_raw(above?.clone(), below?.clone()))
    }

    pub(crate) fn to_ratio(&self) -> Result<num_rational::Ratio<i64>> {
        let q = self.to_rational()?;
        Ok(num_rational::Ratio::new_raw(
            Item::from(q.numer()).to_number()?,
            Item::from(q.denom()).to_number()?,
        ))
    }

    pub(crate) fn to_error(&self) -> Result<Error> {
        let [kind, message] = self.to_array()?.each_ref().map(Item::to_text);
        let (kind, message, zero) = (kind?, message?, Error::division_by_zero());
        let kind = ERROR_KINDS.iter().find(|known| known.1 == kind).unwrap_or(&ERROR_KINDS[0]).0;
        Ok(if message == zero.to_string() { zero } else { Error::new(kind, message) })
    }

    pub(crate) fn to_ring(&self) -> Result<&Dynamic> {
        if let Item::Ring(ring) = self { Ok(ring) } else { Err(expected("a ring")) }
    }

    pub(crate) fn to_scalars(&self) -> Result<(&Dynamic, &[Scalar])> {
        if let Item::Elements(ring, all) = self {
            Ok((ring, all))
        } else {
            Err(expected("a polynomial"))
        }
    }

    /// Elements of this ring.
    pub(crate) fn to_scalars_of(&self, ring: &Dynamic) -> Result<Vec<Scalar>> {
        let (own, all) = self.to_scalars()?;
        check_operands(ring, own).map(|()| all.to_vec())
    }

    #[inline(never)]
    pub(crate) fn to_poly<R: Ring>(&self) -> Result<Poly<R>> {
        let (ring, all) = self.to_scalars()?;
        Ok(Poly::trusted(typed::<R>(ring)?.clone(), Scalar::copies(all)))
    }

    /// An element of this ring.
    pub(crate) fn to_element<R: Ring>(&self, ring: &R) -> Result<R::Element> {
        let f = self.to_poly()?;
        check_operands(ring, f.ring()).map(|()| f.coefficient(0))
    }

    fn to_made<T: Any>(&self) -> Option<&T> {
        if let Item::Made(value) = self { (&**value as &dyn Any).downcast_ref() } else { None }
    }

    /// The result of a call, which may be the first of a list.
    pub(crate) fn to_object<T: Any>(&self, what: &str) -> Result<&T> {
        let first = self.to_list().map_or(Some(self), <[Item]>::first);
        first.and_then(Item::to_made).map(|Object(object)| object).ok_or_else(|| expected(what))
    }

    pub(crate) fn to_any_series(&self) -> Result<&DynSeries> {
        self.to_made().ok_or_else(|| expected("a series"))
    }

    pub(crate) fn to_series<R: Ring>(&self) -> Result<Series<R>> {
        let f = self.to_any_series()?;
        typed::<R>(f.ring()).map(|_| f.clone().typed())
    }

    /// An offset and a ramification.
    pub(crate) fn to_layout(&self) -> Result<(Ratio<i64>, u32)> {
        let [offset, ramification] = self.to_array()?;
        let [above, below] = offset.to_array()?.each_ref().map(Item::to_number::<i64>);
        match (above?, below?, ramification.to_number()?) {
            (above, below @ 1.., ramification @ 1..) => {
                Ok((Ratio::new(above, below), ramification))
            }
            _ => Err(damaged("an exponent has denominator zero")),
        }
    }

    pub(crate) fn to_puiseux(&self) -> Result<PuiseuxSeries<Dynamic>> {
        let [series, layout] = self.to_array()?;
        let (offset, ramification) = layout.to_layout()?;
        Ok(PuiseuxSeries::new(series.to_any_series()?.clone(), offset, ramification))
    }

    /// The stored terms of a series whose exponents must have this layout.
    pub(crate) fn laying_out(&self, f: &PuiseuxSeries<Dynamic>) -> Result<Item> {
        match self.to_layout()? == (f.offset(), f.ramification()) {
            true => Ok(f.series().into()),
            false => Err(damaged("a series has other exponents than it had")),
        }
    }

    pub(crate) fn to_adic<R: Pid>(&self) -> Result<&Adic<R>> {
        self.to_made().ok_or_else(|| expected("a value of a completion"))
    }

    /// A value of this completion.
    pub(crate) fn to_adic_in<R: Pid>(&self, field: &Completion<R>) -> Result<Adic<R>> {
        field.canonical(self.to_adic()?.clone())
    }

    /// What a function gives for these arguments, which must be a list.
    pub(crate) fn call(&self, arguments: impl IntoIterator<Item: Into<Item>>) -> Result<Item> {
        let Item::Function(function) = self else { return Err(expected("a definition")) };
        function(&Vec::from_iter(arguments.into_iter().map(Into::into)))
    }
}
