//! What loading spares, counted in operations of a ring of the caller's.

use super::reloaded;
use crate::support::{chain, field, on_a_small_stack, patiently, poly, qp, z};
use seriatim::save::{self, Codec};
use seriatim::text::{Expression, Readable};
use seriatim::*;
use std::cell::Cell;

thread_local! {
    static PRODUCTS: Cell<usize> = const { Cell::new(0) };
}

/// Z/m, whose products are counted. A product of polynomials counts as their length, as if it were by transforms.
#[derive(Clone, Debug, PartialEq)]
struct Counted(Zmod);

impl Ring for Counted {
    type Element = u64;

    fn integer(&self, n: &BigInt) -> u64 {
        self.0.integer(n)
    }
    fn is_zero(&self, a: &u64) -> bool {
        *a == 0
    }
    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.0.add(a, b)
    }
    fn neg(&self, a: &u64) -> u64 {
        self.0.neg(a)
    }
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        PRODUCTS.set(PRODUCTS.get() + 1);
        self.0.mul(a, b)
    }
    fn divide(&self, a: &u64, b: &u64) -> Option<u64> {
        self.0.divide(a, b)
    }
    fn characteristic(&self) -> BigInt {
        self.0.characteristic()
    }
    fn convolve(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        PRODUCTS.set(PRODUCTS.get() + a.len() + b.len());
        self.0.convolve(a, b)
    }
}

impl Readable for Counted {}

impl Codec for Counted {
    const NAME: &'static str = "counted residues";

    fn encode_ring(&self) -> Vec<u8> {
        self.encode(&self.0.modulus())
    }
    fn decode_ring(bytes: &[u8]) -> Result<Counted> {
        Zmod::new(Counted(field()).decode(bytes)?).map(Counted)
    }
    fn encode(&self, a: &u64) -> Vec<u8> {
        a.to_le_bytes().into()
    }
    fn decode(&self, bytes: &[u8]) -> Result<u64> {
        bytes
            .try_into()
            .map(u64::from_le_bytes)
            .map_err(|_| Error::new(ErrorKind::Syntax, "no word"))
    }
}

fn counting<T>(work: impl FnOnce() -> T) -> (T, usize) {
    let before = PRODUCTS.get();
    (patiently(work), PRODUCTS.get() - before)
}

#[test]
fn saved_terms_are_not_computed_again_and_later_ones_go_on_from_them() {
    const TERMS: usize = 3000;
    let (ring, x) = (Counted(field()), Series::x(Counted(field())));
    let read = |text: &str| text.parse::<Expression>().unwrap().to_series(&ring).unwrap();
    let all = [
        Series::recursive(ring.clone(), |a| a.euler_transform().shift(1)),
        Series::recursive(ring.clone(), |a| &x / (1 - a.inflate(2) - a).sqrt()),
        read("A = x*exp(Sum_{k>=1} A(x^k)/k)"),
        read("A = x + sin(x*A)/(1 - A(x^2))"),
    ];
    for (place, f) in all.iter().enumerate() {
        let (terms, whole) = counting(|| f.coefficients(TERMS).unwrap());
        let (copy, loading) = counting(|| reloaded(f));
        let (saved, reading) = counting(|| copy.coefficients(TERMS).unwrap());
        let (next, resuming) = counting(|| copy.coefficient(TERMS + 5).unwrap());
        assert_eq!((saved, next), (terms, f.coefficient(TERMS + 5).unwrap()));
        assert!(100 * (loading + reading) < whole, "{place}: {loading} and {reading} of {whole}");
        assert!(3 * resuming < whole, "{place}: {resuming} of {whole}");
    }
}

#[test]
fn values_that_are_saved_together_share_their_nodes() {
    let trees = Series::recursive(Counted(field()), |a| a.euler_transform().shift(1));
    let (first, second) = reloaded(&(&trees + 1, -&trees));
    let (_, computing) = counting(|| first.coefficient(500).unwrap());
    let (term, sharing) = counting(|| second.coefficient(500).unwrap());
    assert_eq!(term, (-trees).coefficient(500).unwrap());
    assert!(computing > 1000 && sharing < computing / 20, "{sharing} against {computing}");
}

#[test]
fn a_file_is_hardly_larger_than_its_terms() {
    let by_operations = Series::recursive(Integers, |a| a.euler_transform().shift(1));
    for f in [z("A = x*exp(Sum_{k>=1} A(x^k)/k)"), by_operations] {
        let bits: u64 = f.coefficients(600).unwrap().iter().map(BigInt::bits).sum();
        let size = save::to_bytes(&f).unwrap().len() as u64;
        assert!(bits / 8 < size && size < bits / 8 * 3 / 2, "{size} bytes for {bits} bits");
    }
}

#[test]
fn what_has_been_lifted_is_kept() {
    fn size(value: &impl save::Saved) -> usize {
        save::to_bytes(value).unwrap().len()
    }
    // Only one of the five coefficients is read, and the others are in the lift.
    let f = poly(&Integers, "x^6 + x^5 + 7*x + 7");
    let local = local::factor(&f, &qp(7)).unwrap();
    let lifted = local.factors()[1].polynomial().coefficient(0);
    let prepared = weierstrass::Preparation::new(&qp(7).embed(&f.into()).unwrap()).unwrap();
    for first in [lifted, prepared.polynomial().coefficient(0)] {
        let digits = first.modulo(2000).unwrap().bits() as usize / 8;
        assert!(size(&first) > 5 * digits && size(&reloaded(&first)) == size(&first));
    }
    let factor = z("7 + x + x^3").factor().unwrap().factors()[0].series().clone();
    factor.coefficient(2000).unwrap();
    assert!(size(&factor) > 2000 + 600 && size(&reloaded(&factor)) == size(&factor));
}

#[test]
fn depth_costs_no_stack() {
    on_a_small_stack(|| {
        let x = Series::x(field());
        let deep = chain(x.clone(), 5000, |f| f.sin() + &x);
        assert_eq!(reloaded(&deep).coefficient(1).unwrap(), 5001);
        let number = chain(qp(5).element(6).sqrt(), 20_000, |a| a * 2 + 1);
        assert_eq!(reloaded(&number).modulo(3).unwrap(), number.modulo(3).unwrap());
    });
}

#[test]
fn a_value_is_saved_while_another_thread_computes_it() {
    let make = || Series::recursive(field(), |a| (a.exp() / (1 - a.inflate(2))).shift(1));
    let (f, expected) = (make(), make().coefficients(4000).unwrap());
    std::thread::scope(|scope| {
        scope.spawn(|| f.iter().take(4000).count());
        for _ in 0..10 {
            assert_eq!(reloaded(&f).coefficients(4000).unwrap(), expected);
        }
    });
}
