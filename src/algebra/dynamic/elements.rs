//! The methods of [`Ring`] and of its [`Table`], on scalars.

use super::{Dynamic, Scalar, Typed};
use crate::algebra::bulk::Job;
use crate::algebra::parameters::Parts;
use crate::algebra::pid::{AsLocal, LocalRing};
use crate::algebra::ring::{Cancelled, Footprint, Internal, Plane, Ring, Table};
use crate::error::Result;
use num_bigint::BigInt;
use num_rational::BigRational;
use std::any::Any;
use std::fmt;

/// Declares each method of [`Ring`] once: for the trait object, for a typed ring, and for [`Dynamic`].
macro_rules! ring_methods {
    (|$ring:ident| $(fn $name:ident($($argument:ident: $type:ty),*) -> $output:ty = $body:expr;)+) => {
        pub trait Elements: Table<Scalar> {
            $(fn $name(&self, $($argument: $type),*) -> $output;)+
            fn dot(&self, pairs: &mut dyn Iterator<Item = (&Scalar, &Scalar)>) -> Scalar;
            fn ring(&self) -> &dyn Any;
            fn is_ring(&self, other: &dyn Any) -> bool;
            fn scratch(&self) -> Dynamic;
            fn element_size(&self) -> usize;
        }

        impl<R: Ring> Elements for Typed<R> {
            $(fn $name(&self, $($argument: $type),*) -> $output {
                let $ring = &self.0;
                $body
            })+
            fn dot(&self, pairs: &mut dyn Iterator<Item = (&Scalar, &Scalar)>) -> Scalar {
                Scalar::new(self.0.dot(pairs.map(|(a, b)| (a.get(), b.get()))))
            }
            fn ring(&self) -> &dyn Any {
                &self.0
            }
            fn is_ring(&self, other: &dyn Any) -> bool {
                other.downcast_ref() == Some(&self.0)
            }
            fn scratch(&self) -> Dynamic {
                Dynamic::wrap(self.0.clone(), true)
            }
            fn element_size(&self) -> usize {
                size_of::<R::Element>()
            }
        }

        impl Ring for Dynamic {
            type Element = Scalar;

            $(#[inline]
            fn $name(&self, $($argument: $type),*) -> $output {
                self.0.methods.$name($($argument),*)
            })+
            fn dot<'a>(&self, mut pairs: impl Iterator<Item = (&'a Scalar, &'a Scalar)>) -> Scalar {
                self.0.methods.dot(&mut pairs)
            }
            fn table(&self, _: Internal) -> &impl Table<Scalar> {
                self
            }
        }
    };
}

ring_methods! { |ring|
    fn integer(n: &BigInt) -> Scalar = Scalar::new(ring.integer(n));
    fn int(n: i64) -> Scalar = Scalar::new(ring.int(n));
    fn zero() -> Scalar = Scalar::new(ring.zero());
    fn one() -> Scalar = Scalar::new(ring.one());
    fn canonical(a: Scalar) -> Result<Scalar> = ring.canonical(a.take()).map(Scalar::new);
    fn is_zero(a: &Scalar) -> bool = ring.is_zero(a.get());
    fn try_is_zero(a: &Scalar) -> Result<bool> = ring.try_is_zero(a.get());
    fn is_one(a: &Scalar) -> bool = ring.is_one(a.get());
    fn equal(a: &Scalar, b: &Scalar) -> bool = ring.equal(a.get(), b.get());
    fn add(a: &Scalar, b: &Scalar) -> Scalar = Scalar::new(ring.add(a.get(), b.get()));
    fn sub(a: &Scalar, b: &Scalar) -> Scalar = Scalar::new(ring.sub(a.get(), b.get()));
    fn neg(a: &Scalar) -> Scalar = Scalar::new(ring.neg(a.get()));
    fn mul(a: &Scalar, b: &Scalar) -> Scalar = Scalar::new(ring.mul(a.get(), b.get()));
    fn divide(a: &Scalar, b: &Scalar) -> Option<Scalar> = ring.divide(a.get(), b.get()).map(Scalar::new);
    fn inverse(a: &Scalar) -> Option<Scalar> = ring.inverse(a.get()).map(Scalar::new);
    fn pow(a: &Scalar, exponent: u64) -> Scalar = Scalar::new(ring.pow(a.get(), exponent));
    fn root(a: &Scalar, n: u32) -> Option<Scalar> = ring.root(a.get(), n).map(Scalar::new);
    fn try_root(a: &Scalar, n: u32) -> Result<Option<Scalar>> = Ok(ring.try_root(a.get(), n)?.map(Scalar::new));
    fn characteristic() -> BigInt = ring.characteristic();
    fn is_finite() -> bool = ring.is_finite();
    fn bits(a: &Scalar) -> u64 = ring.bits(a.get());
    fn name() -> String = ring.name();
    fn format(a: &Scalar) -> String = ring.format(a.get());
    fn convolve(a: &[Scalar], b: &[Scalar]) -> Vec<Scalar> = on_copies(a, b, |a, b| ring.convolve(a, b));
    fn convolve_low(a: &[Scalar], b: &[Scalar], count: usize) -> Vec<Scalar> =
        on_copies(&a[..count.min(a.len())], &b[..count.min(b.len())], |a, b| ring.convolve_low(a, b, count));
}

/// A product of typed copies. A square stays one, since a ring may see that from the addresses.
fn on_copies<E: Clone + Send + Sync + 'static>(
    a: &[Scalar],
    b: &[Scalar],
    product: impl FnOnce(&[E], &[E]) -> Vec<E>,
) -> Vec<Scalar> {
    let first = Scalar::copies(a);
    let second = (!std::ptr::eq(a, b)).then(|| Scalar::copies(b));
    Scalar::all(product(&first, second.as_ref().unwrap_or(&first)))
}

impl<R: Ring> Table<Scalar> for Typed<R> {
    fn parameters(&self) -> Vec<String> {
        self.0.table(Internal).parameters()
    }
    fn parameter(&self, name: &str) -> Option<Scalar> {
        self.0.table(Internal).parameter(name).map(Scalar::new)
    }
    fn parts(&self, a: &Scalar) -> Option<Parts<Scalar>> {
        Some(self.0.table(Internal).parts(a.get())?.map(&Scalar::new))
    }
    fn is_domain(&self) -> bool {
        self.0.table(Internal).is_domain()
    }
    fn contains_rationals(&self) -> bool {
        self.0.table(Internal).contains_rationals()
    }
    fn includes(&self, other: &dyn Any) -> Option<bool> {
        self.0.table(Internal).includes(other)
    }
    fn roots_by_first_digit(&self) -> bool {
        self.0.table(Internal).roots_by_first_digit()
    }
    fn prime_of_completion(&self) -> Option<usize> {
        self.0.table(Internal).prime_of_completion()
    }
    fn is_exact(&self, a: &Scalar) -> bool {
        self.0.table(Internal).is_exact(a.get())
    }
    fn is_integral(&self, a: &Scalar) -> Result<bool> {
        self.0.table(Internal).is_integral(a.get())
    }
    fn better(&self, usual: Scalar, other: Scalar) -> Scalar {
        Scalar::new(self.0.table(Internal).better(usual.take(), other.take()))
    }
    fn to_rational(&self, a: &Scalar) -> Option<BigRational> {
        self.0.table(Internal).to_rational(a.get())
    }
    fn to_word(&self, a: &Scalar) -> Option<u64> {
        self.0.table(Internal).to_word(a.get())
    }
    fn footprint(&self, a: &Scalar) -> Option<Footprint> {
        Some(Footprint::of(&self.0, a.get()))
    }
    fn content(&self, all: &[&Scalar]) -> Option<Scalar> {
        let all: Vec<_> = all.iter().map(|a| a.get()).collect();
        self.0.table(Internal).content(&all).map(Scalar::new)
    }
    fn integer_image(&self, all: &[Scalar]) -> Option<Vec<BigInt>> {
        self.0.table(Internal).integer_image(&Scalar::copies(all))
    }
    fn at_once(&self, job: &Job<'_, Scalar>) -> Option<Vec<Scalar>> {
        let [f, g] = job.operands;
        self.0
            .table(Internal)
            .at_once(&job.on(&[Scalar::copies(f), Scalar::copies(g)]))
            .map(Scalar::all)
    }
    fn cancel(&self, a: &[Scalar], b: &[Scalar]) -> Option<Cancelled<Scalar>> {
        Some(match self.0.table(Internal).cancel(&Scalar::copies(a), &Scalar::copies(b))? {
            Ok(parts) => Ok(parts.map(|[a, b]| [Scalar::all(a), Scalar::all(b)])),
            Err(error) => Err(error),
        })
    }
    fn roots_of(&self, f: &[Scalar]) -> Result<Option<Vec<Scalar>>> {
        Ok(self.0.table(Internal).roots_of(&Scalar::copies(f))?.map(Scalar::all))
    }
    fn split_plane(&self, rows: &[Vec<Scalar>]) -> Result<Option<Vec<Plane<Scalar>>>> {
        let factors = self.0.table(Internal).split_plane(&typed_plane(rows))?;
        Ok(factors.map(erased_planes))
    }
}

fn typed_plane<E: Clone + 'static>(rows: &[Vec<Scalar>]) -> Plane<E> {
    let mut typed = Vec::new();
    for row in rows {
        typed.push(Scalar::copies(row));
    }
    typed
}

fn erased_planes<E: Send + Sync + 'static>(planes: Vec<Plane<E>>) -> Vec<Plane<Scalar>> {
    let mut erased = vec![Vec::new(); planes.len()];
    for (place, plane) in planes.into_iter().enumerate() {
        for row in plane {
            erased[place].push(Scalar::all(row));
        }
    }
    erased
}

impl Table<Scalar> for Dynamic {
    fn parameters(&self) -> Vec<String> {
        self.0.methods.parameters()
    }
    fn parameter(&self, name: &str) -> Option<Scalar> {
        self.0.methods.parameter(name)
    }
    fn parts(&self, a: &Scalar) -> Option<Parts<Scalar>> {
        self.0.methods.parts(a)
    }
    fn is_domain(&self) -> bool {
        let known = self.0.is_domain.get().copied();
        // The test is run outside the cell, so that no thread waits for another.
        let is_domain = known.unwrap_or_else(|| self.0.methods.is_domain());
        // A test that was stopped says no, which is not kept.
        if known.is_none() && is_domain {
            self.0.is_domain.get_or_init(|| true);
        }
        is_domain
    }
    fn contains_rationals(&self) -> bool {
        self.0.methods.contains_rationals()
    }
    fn includes(&self, other: &dyn Any) -> Option<bool> {
        let other: &Dynamic = other.downcast_ref()?;
        if other == self { Some(true) } else { self.0.methods.includes(other.0.methods.ring()) }
    }
    fn as_local(&self) -> Option<AsLocal<'_, Scalar>> {
        Some(AsLocal { ring: self.downcast::<LocalRing>()?, of: Scalar::get, to: Scalar::new })
    }
    fn roots_by_first_digit(&self) -> bool {
        self.0.methods.roots_by_first_digit()
    }
    fn prime_of_completion(&self) -> Option<usize> {
        self.0.methods.prime_of_completion()
    }
    fn is_exact(&self, a: &Scalar) -> bool {
        self.0.methods.is_exact(a)
    }
    fn is_integral(&self, a: &Scalar) -> Result<bool> {
        self.0.methods.is_integral(a)
    }
    fn better(&self, usual: Scalar, other: Scalar) -> Scalar {
        self.0.methods.better(usual, other)
    }
    fn to_rational(&self, a: &Scalar) -> Option<BigRational> {
        self.0.methods.to_rational(a)
    }
    fn to_word(&self, a: &Scalar) -> Option<u64> {
        self.0.methods.to_word(a)
    }
    fn footprint(&self, a: &Scalar) -> Option<Footprint> {
        self.0.methods.footprint(a)
    }
    fn content(&self, all: &[&Scalar]) -> Option<Scalar> {
        self.0.methods.content(all)
    }
    fn integer_image(&self, all: &[Scalar]) -> Option<Vec<BigInt>> {
        self.0.methods.integer_image(all)
    }
    fn at_once(&self, job: &Job<'_, Scalar>) -> Option<Vec<Scalar>> {
        Table::at_once(&self.0.methods, job)
    }
    fn cancel(&self, a: &[Scalar], b: &[Scalar]) -> Option<Cancelled<Scalar>> {
        self.0.methods.cancel(a, b)
    }
    fn roots_of(&self, f: &[Scalar]) -> Result<Option<Vec<Scalar>>> {
        self.0.methods.roots_of(f)
    }
    fn split_plane(&self, rows: &[Vec<Scalar>]) -> Result<Option<Vec<Plane<Scalar>>>> {
        self.0.methods.split_plane(rows)
    }
}

impl PartialEq for Dynamic {
    #[inline]
    fn eq(&self, other: &Dynamic) -> bool {
        std::sync::Arc::ptr_eq(&self.0, &other.0) || self.0.methods.is_ring(other.0.methods.ring())
    }
}

impl fmt::Debug for Dynamic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name())
    }
}
