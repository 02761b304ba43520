//! The types that can be saved.

use super::Codec;
use super::codecs::Codecs;
use super::rings::Stored;
use crate::algebra::field::{FiniteField, NumberField};
use crate::algebra::pid::{Completion, Fractions, LocalRing, LocalizedIntegers, NumberRing, Pid};
use crate::algebra::poly::{Poly, PolyFactorization, PolyRing};
use crate::algebra::ring::{BigZmod, Integers, PrimeField, Rationals, Zmod, check_operands};
use crate::engine::dirichlet::DirichletSeries;
use crate::engine::padic::Adic;
use crate::engine::recipe::{Item, Stamp, refusal};
use crate::engine::series::{Laurent, PuiseuxSeries, Series, SeriesRing};
use crate::error::Result;
use crate::factor::Factorization;
use crate::local::LocalFactorization;
use crate::multivariate::{LaurentRing, MultivariateSeries};
use crate::text::Readable;
use crate::weierstrass::{Disc, Division, MultiSeries, Preparation};

/// A ring whose values can be [saved](crate::save): any ring of this crate, or one with a [`Codec`].
pub trait SavedRing: Catalogued {}

/// What can be [saved](crate::save).
///
/// That is a ring; a polynomial, a series or a p-adic number; a factorization, a preparation, a disc or a division; and a vector or a
/// tuple of those.
pub trait Saved: Packed {}

impl<R: Catalogued> SavedRing for R {}
impl<T: Packed> Saved for T {}

/// A ring that knows over which others its values may have been made.
pub trait Catalogued: Stored + Readable {
    #[inline]
    fn catalogue(all: &mut Codecs) {
        all.add_readable::<Self>();
    }

    /// Adds what the polynomials over it have beyond the operations of a ring.
    fn catalogue_polynomials(_all: &mut Codecs) {}

    /// Adds what only series in several variables need.
    fn catalogue_several(_all: &mut Codecs) {}
}

macro_rules! catalogued {
    ($([$($generics:tt)*] $ring:ty: $(|$all:ident| $own:expr)? $(, $field:ident)?;)+) => {$(
        impl<$($generics)*> Catalogued for $ring {
            $(#[inline]
            fn catalogue($all: &mut Codecs) {
                $all.add_readable::<Self>();
                $own;
            })?
            $(#[inline]
            fn catalogue_polynomials($field: &mut Codecs) {
                $field.add_domain::<PolyRing<Self>>();
            }
            #[inline]
            fn catalogue_several($field: &mut Codecs) {
                $field.add_field::<Self>();
            })?
        }
    )+};
}

catalogued! {
    [R: Codec] R:;
    [] Zmod:;
    [] BigZmod:;
    [] Integers: |all| all.add_padics();
    [] LocalRing: |all| all.add_padics();
    [] LocalizedIntegers: |all| all.add_domain::<Self>();
    [] NumberRing: |all| all.add_domain::<Self>();
    [] Rationals:, field;
    [] PrimeField:, field;
    [] FiniteField:, field;
    [] NumberField: |all| all.add_curves(), field;
    [R: Catalogued] PolyRing<R>: |all| (R::catalogue(all), R::catalogue_polynomials(all));
    [R: Catalogued] SeriesRing<R>: |all| R::catalogue(all);
    [R: Catalogued] LaurentRing<R>: |all| R::catalogue(all);
    [R: Catalogued] MultiSeries<R>: |all| R::catalogue(all);
    [R: Catalogued + Pid] Fractions<R>: |all| R::catalogue(all);
    [R: Catalogued + Pid] Completion<R>: |all| (R::catalogue(all), all.add_domain::<R>());
}

/// A value as the root of a file.
pub trait Packed: Sized {
    fn rings(all: &mut Codecs);

    /// The lazy values that the item holds keep all their terms.
    fn pack(&self) -> Result<Item>;

    fn unpack(item: &Item) -> Result<Self>;
}

impl<R: Catalogued> Packed for R {
    fn rings(all: &mut Codecs) {
        R::catalogue(all);
    }
    fn pack(&self) -> Result<Item> {
        Ok(Item::ring(self))
    }
    fn unpack(item: &Item) -> Result<R> {
        super::build::typed(item.to_ring()?).cloned()
    }
}

macro_rules! packed {
    ($([$($bound:tt)*] $type:ident over $ring:ty: |$value:ident| $pack:expr, |$item:ident| $unpack:expr;)+) => {$(
        impl<R: Catalogued $($bound)*> Packed for $type<R> {
            fn rings(all: &mut Codecs) {
                <$ring>::catalogue(all);
            }
            fn pack(&self) -> Result<Item> {
                let $value = self;
                Ok($pack)
            }
            fn unpack($item: &Item) -> Result<Self> {
                $unpack
            }
        }
    )+};
}

packed! {
    [] Poly over R: |f| f.into(), |item| item.to_poly();
    [] Series over R: |f| f.into(), |item| item.to_series();
    [] DirichletSeries over R: |f| f.series().into(), |item| item.to_series().map(DirichletSeries::new);
    [] PuiseuxSeries over R: |f| f.into(), |item| {
        let [series, _] = item.to_array()?;
        Ok(item.to_puiseux()?.with(series.to_series()?))
    };
    [] Laurent over R: |f| Item::list([f.series().into(), Item::from(f.shift())]), |item| {
        let [series, shift] = item.to_array()?;
        Ok(Laurent::new(series.to_series()?, shift.to_number()?))
    };
    [] PolyFactorization over R: |found| {
        let power = |(factor, count): &(Poly<R>, usize)| Item::list([factor.into(), Item::from(*count)]);
        let factors = Item::list(found.factors().iter().map(power));
        Item::list([Item::element(found.ring(), found.constant()), factors])
    }, |item| {
        let [constant, factors] = item.to_array()?;
        let constant = constant.to_poly::<R>()?;
        let power = |pair: &Item| {
            let [factor, count] = pair.to_array()?;
            let factor = factor.to_poly()?;
            check_operands(constant.ring(), factor.ring())?;
            Ok((factor, count.to_number()?))
        };
        Ok(PolyFactorization::of_parts(&constant, factors.each(power)?))
    };
    [+ Pid] Adic over Completion<R>: |a| a.into(), |item| item.to_adic().cloned();
    [+ Pid] Factorization over Completion<R>:
        |found| result(found.call.as_ref(), Item::list(found.lazy_parts()))?,
        |item| object(item, "a factorization in R[[x]]");
    [+ Pid] LocalFactorization over Completion<R>:
        |found| result(found.call.as_ref(), Item::list(found.factors().iter().map(|f| f.polynomial())))?,
        |item| object(item, "a factorization over a completion");
    [+ Pid] Preparation over Completion<R>:
        |found| result(Some(found.call()), Item::list([found.polynomial().into(), Item::from(found.unit())]))?,
        |item| object(item, "a preparation");
    [+ Pid] Disc over Completion<R>:
        |found| result(Some(&found.call), Item::list([&found.lower, found.unit()]))?,
        |item| object(item, "a disc");
    [+ Pid] Division over Completion<R>:
        |found| result(Some(&found.call), Item::list([Item::list(found.remainder()), found.quotient().into()]))?,
        |item| object(item, "a division");
}

impl<R: Catalogued> Packed for MultivariateSeries<R> {
    fn rings(all: &mut Codecs) {
        R::catalogue(all);
        R::catalogue_several(all);
    }
    fn pack(&self) -> Result<Item> {
        Ok((&self.0).into())
    }
    fn unpack(item: &Item) -> Result<Self> {
        let f = item.to_several(false)?;
        super::build::typed::<R>(f.forms().base()).map(|_| MultivariateSeries::of(f.clone()))
    }
}

/// A result is the call that made it, and its lazy parts.
fn result(call: Option<&Stamp>, parts: Item) -> Result<Item> {
    Ok(Item::list([call.ok_or_else(|| refusal(None, "save its parts"))?.into(), parts]))
}

fn object<T: Clone + 'static>(item: &Item, what: &str) -> Result<T> {
    item.to_array::<2>().map_or(item, |[call, _]| call).to_object(what).cloned()
}

impl<T: Packed> Packed for Vec<T> {
    fn rings(all: &mut Codecs) {
        T::rings(all);
    }
    fn pack(&self) -> Result<Item> {
        self.iter().map(T::pack).collect::<Result<_>>().map(Item::List)
    }
    fn unpack(item: &Item) -> Result<Vec<T>> {
        item.each(T::unpack)
    }
}

macro_rules! tuples {
    ($(($($type:ident $entry:ident),+))+) => {$(
        impl<$($type: Packed),+> Packed for ($($type,)+) {
            fn rings(all: &mut Codecs) {
                $($type::rings(all);)+
            }
            fn pack(&self) -> Result<Item> {
                let ($($entry,)+) = self;
                Ok(Item::List(vec![$($entry.pack()?),+]))
            }
            fn unpack(item: &Item) -> Result<Self> {
                let [$($entry),+] = item.to_array()?;
                Ok(($($type::unpack($entry)?,)+))
            }
        }
    )+};
}

tuples! {
    (A a, B b)
    (A a, B b, C c)
    (A a, B b, C c, D d)
}
