//! The elements of the compound ring, and the way to and from those of the ring that it holds.

use super::Compound;
use crate::algebra::field::{Algebraic, FiniteField, NumberField};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, PrimeField, Rationals, Ring};
use num_bigint::BigInt;
use num_rational::BigRational;

/// One form of [`Element`]. A ring meets only its own form, as no caller can hand it another.
pub trait Form: Clone {
    fn wrap(self) -> Element;
    fn of(element: &Element) -> &Self;
    fn take(element: Element) -> Self;
}

macro_rules! forms {
    ($($name:ident($type:ty),)+) => {
        #[derive(Clone, Debug)]
        pub enum Element {
            $($name($type),)+
        }

        $(impl Form for $type {
            fn wrap(self) -> Element {
                Element::$name(self)
            }
            fn of(element: &Element) -> &Self {
                if let Element::$name(a) = element { a } else { foreign() }
            }
            fn take(element: Element) -> Self {
                if let Element::$name(a) = element { a } else { foreign() }
            }
        })+
    };
}

forms! {
    Integer(BigInt),
    Rational(BigRational),
    Finite(Algebraic<PrimeField>),
    Algebraic(Algebraic<Rationals>),
    OverIntegers(Poly<Integers>),
    OverRationals(Poly<Rationals>),
    OverFinite(Poly<FiniteField>),
    OverNumbers(Poly<NumberField>),
    Over(Poly<Compound>),
    Fraction(Box<[Element; 2]>),
}

#[cold]
fn foreign() -> ! {
    unreachable!("an element of another ring")
}

pub fn unwrapped<E: Form>(all: &[Element]) -> Vec<E> {
    all.iter().map(|a| E::of(a).clone()).collect()
}

pub fn wrapped<E: Form>(all: Vec<E>) -> Vec<Element> {
    all.into_iter().map(E::wrap).collect()
}

pub fn unwrapped_poly<R: Ring<Element: Form>>(ring: &R, f: &Poly<Compound>) -> Poly<R> {
    Poly::trusted(ring.clone(), unwrapped(f.coefficients()))
}

pub fn wrapped_poly<R: Ring<Element: Form>>(ring: &Compound, f: Poly<R>) -> Poly<Compound> {
    Poly::trusted(ring.clone(), wrapped(f.into_coefficients()))
}
