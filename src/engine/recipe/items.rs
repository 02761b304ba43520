//! The values of the library as arguments of a constructor.

use super::{Item, Made, Stamp};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::engine::padic::Adic;
use crate::engine::series::{PuiseuxSeries, Series};
use crate::error::{Error, ErrorKind};
use num_bigint::BigInt;
use num_rational::{BigRational, Ratio};
use std::sync::Arc;

/// The kinds of error, by the names that they have in a file.
pub const ERROR_KINDS: [(ErrorKind, &str); 10] = [
    (ErrorKind::Domain, "domain"),
    (ErrorKind::Syntax, "syntax"),
    (ErrorKind::NotDivisible, "not divisible"),
    (ErrorKind::RingMismatch, "ring mismatch"),
    (ErrorKind::Circular, "circular"),
    (ErrorKind::Limit, "limit"),
    (ErrorKind::Precision, "precision"),
    (ErrorKind::Budget, "budget"),
    (ErrorKind::Cancelled, "cancelled"),
    (ErrorKind::Undecided, "undecided"),
];

macro_rules! conversions {
    ($($([$($generics:tt)+])? |$given:ident: $type:ty| $item:expr;)+) => {$(
        impl$(<$($generics)+>)? From<$type> for Item {
            fn from($given: $type) -> Item {
                $item
            }
        }
    )+};
}

conversions! {
    |flag: bool| Item::Bool(flag);
    |n: u32| Item::Integer(n.into());
    |n: u64| Item::Integer(n.into());
    |n: usize| Item::Integer(n.into());
    |n: i64| Item::Integer(n.into());
    |n: &BigInt| Item::Integer(n.clone());
    |q: Ratio<i64>| Item::list([*q.numer(), *q.denom()]);
    |q: &BigRational| Item::list([q.numer(), q.denom()]);
    |text: &str| Item::Text(text.into());
    |ring: &Dynamic| Item::Ring(ring.clone());
    |call: &Stamp| Item::Made(Arc::new(call.clone()));
    |error: &Error| {
        let kind = ERROR_KINDS.iter().find(|kind| kind.0 == error.kind()).unwrap_or(&ERROR_KINDS[0]);
        Item::list([kind.1, &error.to_string()])
    };
    [T: Into<Item>] |choice: Option<T>| choice.map_or(Item::Nothing, Into::into);
    [R: Ring] |f: &Series<R>| Item::Made(Arc::new(f.erased()));
    [R: Ring] |f: &PuiseuxSeries<R>| Item::list([f.series().into(), f.layout()]);
    [R: Ring] |f: &Poly<R>| Item::elements(f.ring(), f.coefficients());
    [R: Pid] |a: &Adic<R>| Item::Made(Arc::new(a.clone()));
    [R: Pid] |field: &Completion<R>| Item::ring(field);
}

impl Item {
    pub(crate) fn ring<R: Ring>(ring: &R) -> Item {
        Item::Ring(Dynamic::new(ring))
    }

    #[inline(never)]
    pub(crate) fn elements<R: Ring>(ring: &R, all: &[R::Element]) -> Item {
        Item::Elements(Dynamic::new(ring), Scalar::all(all.to_vec()))
    }

    pub(crate) fn element<R: Ring>(ring: &R, a: &R::Element) -> Item {
        Item::elements(ring, std::slice::from_ref(a))
    }

    pub(crate) fn list(entries: impl IntoIterator<Item: Into<Item>>) -> Item {
        Item::List(entries.into_iter().map(Into::into).collect())
    }

    /// The function that makes these results from these unknowns.
    pub(crate) fn trace<T: Made + Clone>(unknowns: &[T], results: &[T]) -> Item {
        let made = |value: &T| Arc::new(value.clone()) as Arc<dyn Made>;
        let results = Item::list(results.iter().map(made).map(Item::Made));
        Item::Trace(unknowns.iter().map(made).collect(), Box::new(results))
    }
}
