//! One ring that stands for any other, so that the derivations are compiled once and not for each ring.
//!
//! An element is a box. Each ring opens only the boxes that it has made.

use crate::algebra::poly;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Cancelled, Internal, Plane, Ring, Table};
use crate::error::Result;
use num_bigint::BigInt;
use std::any::Any;
use std::fmt;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Element(Arc<dyn Any + Send + Sync>);

impl Element {
    pub fn new<E: Send + Sync + 'static>(a: E) -> Element {
        Element(Arc::new(a))
    }

    pub fn opened<E: 'static>(&self) -> &E {
        self.0.downcast_ref().unwrap_or_else(|| unreachable!("an element of another ring"))
    }
}

type List = Vec<Element>;

/// The methods of a ring, on boxes.
trait Methods: Send + Sync {
    fn integer(&self, n: &BigInt) -> Element;
    fn is_zero(&self, a: &Element) -> bool;
    fn add(&self, a: &Element, b: &Element) -> Element;
    fn neg(&self, a: &Element) -> Element;
    fn mul(&self, a: &Element, b: &Element) -> Element;
    fn divide(&self, a: &Element, b: &Element) -> Option<Element>;
    fn equal(&self, a: &Element, b: &Element) -> bool;
    fn try_root(&self, a: &Element, n: u32) -> Result<Option<Element>>;
    fn bits(&self, a: &Element) -> u64;
    fn dot(&self, pairs: &[(&Element, &Element)]) -> Element;
    fn convolve(&self, a: &[Element], b: &[Element]) -> List;
    fn cancel(&self, a: &[Element], b: &[Element]) -> Result<Option<[List; 2]>>;
    fn content(&self, all: &[&Element]) -> Option<Element>;
    fn integer_image(&self, all: &[Element]) -> Option<Vec<BigInt>>;
    fn split_plane(&self, rows: &[List]) -> Result<Option<Vec<Plane<Element>>>>;
}

struct Held<R>(R);

#[inline(never)]
fn opened<E: Clone + 'static>(all: &[Element]) -> Vec<E> {
    all.iter().map(|a| a.opened::<E>().clone()).collect()
}

#[inline(never)]
fn boxed<E: Send + Sync + 'static>(all: Vec<E>) -> List {
    all.into_iter().map(Element::new).collect()
}

#[inline(never)]
pub fn opened_polys<R: Ring>(ring: &R, all: &[Poly<Boxed>]) -> Vec<Poly<R>> {
    all.iter().map(|f| Poly::trusted(ring.clone(), opened(f.coefficients()))).collect()
}

#[inline(never)]
pub fn boxed_polys<R: Ring>(ring: &Boxed, all: &[Poly<R>]) -> Vec<Poly<Boxed>> {
    all.iter().map(|f| Poly::trusted(ring.clone(), boxed(f.coefficients().to_vec()))).collect()
}

impl<R: Ring> Methods for Held<R> {
    fn integer(&self, n: &BigInt) -> Element {
        Element::new(self.0.integer(n))
    }
    fn is_zero(&self, a: &Element) -> bool {
        self.0.is_zero(a.opened())
    }
    fn add(&self, a: &Element, b: &Element) -> Element {
        Element::new(self.0.add(a.opened(), b.opened()))
    }
    fn neg(&self, a: &Element) -> Element {
        Element::new(self.0.neg(a.opened()))
    }
    fn mul(&self, a: &Element, b: &Element) -> Element {
        Element::new(self.0.mul(a.opened(), b.opened()))
    }
    fn divide(&self, a: &Element, b: &Element) -> Option<Element> {
        self.0.divide(a.opened(), b.opened()).map(Element::new)
    }
    fn equal(&self, a: &Element, b: &Element) -> bool {
        self.0.equal(a.opened(), b.opened())
    }
    fn try_root(&self, a: &Element, n: u32) -> Result<Option<Element>> {
        Ok(self.0.try_root(a.opened(), n)?.map(Element::new))
    }
    fn bits(&self, a: &Element) -> u64 {
        self.0.bits(a.opened())
    }
    fn dot(&self, pairs: &[(&Element, &Element)]) -> Element {
        Element::new(self.0.dot(pairs.iter().map(|(a, b)| (a.opened(), b.opened()))))
    }
    fn convolve(&self, a: &[Element], b: &[Element]) -> List {
        boxed(self.0.convolve(&opened(a), &opened(b)))
    }
    fn cancel(&self, a: &[Element], b: &[Element]) -> Result<Option<[List; 2]>> {
        let (a, b) =
            (Poly::trusted(self.0.clone(), opened(a)), Poly::trusted(self.0.clone(), opened(b)));
        Ok(poly::cancel(&a, &b)?
            .map(|[a, b]| [boxed(a.into_coefficients()), boxed(b.into_coefficients())]))
    }
    fn content(&self, all: &[&Element]) -> Option<Element> {
        self.0
            .table(Internal)
            .content(&all.iter().map(|a| a.opened()).collect::<Vec<_>>())
            .map(Element::new)
    }
    fn integer_image(&self, all: &[Element]) -> Option<Vec<BigInt>> {
        self.0.table(Internal).integer_image(&opened(all))
    }
    fn split_plane(&self, rows: &[List]) -> Result<Option<Vec<Plane<Element>>>> {
        let factors = self
            .0
            .table(Internal)
            .split_plane(&rows.iter().map(|f| opened(f)).collect::<Vec<_>>())?;
        Ok(factors.map(|factors| {
            factors.into_iter().map(|factor| factor.into_iter().map(boxed).collect()).collect()
        }))
    }
}

struct Facts {
    methods: Box<dyn Methods>,
    zero: Element,
    one: Element,
    characteristic: BigInt,
    is_finite: bool,
    name: String,
}

/// A domain whose zero test is exact.
#[derive(Clone)]
pub struct Boxed(Arc<Facts>);

impl Boxed {
    pub fn new<R: Ring>(ring: &R) -> Boxed {
        Boxed(Arc::new(Facts {
            methods: Box::new(Held(ring.clone())),
            zero: Element::new(ring.zero()),
            one: Element::new(ring.one()),
            characteristic: ring.characteristic(),
            is_finite: ring.is_finite(),
            name: ring.name(),
        }))
    }
}

impl PartialEq for Boxed {
    fn eq(&self, other: &Boxed) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Boxed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.name)
    }
}

impl Ring for Boxed {
    type Element = Element;

    fn integer(&self, n: &BigInt) -> Element {
        self.0.methods.integer(n)
    }
    fn zero(&self) -> Element {
        self.0.zero.clone()
    }
    fn one(&self) -> Element {
        self.0.one.clone()
    }
    fn is_zero(&self, a: &Element) -> bool {
        self.0.methods.is_zero(a)
    }
    fn add(&self, a: &Element, b: &Element) -> Element {
        self.0.methods.add(a, b)
    }
    fn neg(&self, a: &Element) -> Element {
        self.0.methods.neg(a)
    }
    fn mul(&self, a: &Element, b: &Element) -> Element {
        self.0.methods.mul(a, b)
    }
    fn divide(&self, a: &Element, b: &Element) -> Option<Element> {
        self.0.methods.divide(a, b)
    }
    fn characteristic(&self) -> BigInt {
        self.0.characteristic.clone()
    }
    fn equal(&self, a: &Element, b: &Element) -> bool {
        self.0.methods.equal(a, b)
    }
    fn try_root(&self, a: &Element, n: u32) -> Result<Option<Element>> {
        self.0.methods.try_root(a, n)
    }
    fn is_finite(&self) -> bool {
        self.0.is_finite
    }
    fn bits(&self, a: &Element) -> u64 {
        self.0.methods.bits(a)
    }
    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a Element, &'a Element)>) -> Element {
        self.0.methods.dot(&pairs.collect::<Vec<_>>())
    }
    fn convolve(&self, a: &[Element], b: &[Element]) -> List {
        self.0.methods.convolve(a, b)
    }
    fn table(&self, _: Internal) -> &impl Table<Self::Element> {
        self
    }
}
impl Table<Element> for Boxed {
    fn cancel(&self, a: &[Element], b: &[Element]) -> Option<Cancelled<Element>> {
        Some(self.0.methods.cancel(a, b))
    }
    fn is_domain(&self) -> bool {
        true
    }
    fn content(&self, all: &[&Element]) -> Option<Element> {
        self.0.methods.content(all)
    }
    fn integer_image(&self, all: &[Element]) -> Option<Vec<BigInt>> {
        self.0.methods.integer_image(all)
    }
    fn split_plane(&self, rows: &[List]) -> Result<Option<Vec<Plane<Element>>>> {
        self.0.methods.split_plane(rows)
    }
}
