//! Identities between independently built series.

use crate::support::*;
use proptest::prelude::*;
use seriatim::*;

/// A ring that gives only what the trait requires: the dual numbers Z[e]/(e^2).
#[derive(Clone, Debug, PartialEq)]
struct Dual;

impl Ring for Dual {
    type Element = [BigInt; 2];

    fn integer(&self, n: &BigInt) -> [BigInt; 2] {
        [n.clone(), 0.into()]
    }
    fn is_zero(&self, a: &[BigInt; 2]) -> bool {
        a.iter().all(|part| Integers.is_zero(part))
    }
    fn add(&self, [a, b]: &[BigInt; 2], [c, d]: &[BigInt; 2]) -> [BigInt; 2] {
        [a + c, b + d]
    }
    fn neg(&self, [a, b]: &[BigInt; 2]) -> [BigInt; 2] {
        [-a, -b]
    }
    fn mul(&self, [a, b]: &[BigInt; 2], [c, d]: &[BigInt; 2]) -> [BigInt; 2] {
        [a * c, a * d + b * c]
    }
    fn divide(&self, [a, b]: &[BigInt; 2], [c, d]: &[BigInt; 2]) -> Option<[BigInt; 2]> {
        let first = Integers.divide(a, c)?;
        Some([first.clone(), Integers.divide(&(b - first * d), c)?])
    }
    fn characteristic(&self) -> BigInt {
        0.into()
    }
}

/// Reading one coefficient at a time takes the online route; it must match one full product.
fn online_matches_offline<R: Ring>(ring: R, terms: usize, term: fn(&R, i64) -> R::Element) {
    let [a, b] = [3, 5].map(|k| {
        Poly::new(
            ring.clone(),
            (1..=terms as i64).map(|n| term(&ring, n * n % 1009 * k + 1)).collect(),
        )
    });
    let (lazy, short) = (opaque(&a.clone().into()), b.truncate(terms / 3));
    let pairs = [
        (&lazy * opaque(&b.clone().into()), &a * &b),
        (&lazy * &lazy, &a * &a),
        (&lazy * Series::from(short.clone()), &a * short),
    ];
    for (online, offline) in pairs {
        let steps = (0..terms).filter(|n| !(terms / 8..terms / 2).contains(n));
        assert!(
            steps
                .into_iter()
                .all(|n| ring.equal(&online.coefficient(n).unwrap(), &offline.coefficient(n))),
            "{}",
            ring.name()
        );
    }
}

#[test]
fn the_online_product_is_right_at_every_level() {
    online_matches_offline(Zmod::new(998_244_353).unwrap(), 140_000, |ring, n| ring.int(-n));
    online_matches_offline(Zmod::new(u64::MAX).unwrap(), 9000, |ring, n| ring.int(-n));
    online_matches_offline(PrimeField::new(101).unwrap(), 1200, Ring::int);
    online_matches_offline(BigZmod::new(BigInt::from(10).pow(30)).unwrap(), 500, |ring, n| {
        ring.int(-n)
    });
    online_matches_offline(Integers, 600, |_, n| BigInt::from(500 - n).pow(9));
    online_matches_offline(Rationals, 300, |_, n| {
        BigRational::new((n - 500).into(), (1 + n % 30).into())
    });
    online_matches_offline(Dual, 300, |_, n| [n.into(), (n % 7).into()]);
}

fn same<R: Ring>(a: Series<R>, b: Series<R>, terms: usize) {
    assert!(a.agrees_to(&b, terms).unwrap(), "{a} != {b}");
}

fn algebraic_identities<R: Ring>(ring: R, f: &[i64], g: &[i64], terms: usize) {
    let x = Series::x(ring.clone());
    let [f, g] = [f, g]
        .map(|c| opaque(&(Series::from_integers(ring.clone(), c.to_vec()).shift(1) / (1 + &x))));
    same((&f * (1 + &g).shift(3)) / (1 + &g).shift(2), f.shift(1), terms);
    same((1 + &f).pow(-3) * (1 + &f).pow(5), (1 + &f) * (1 + &f), terms);
    same(f.compose(&g).derivative(), f.derivative().compose(&g) * g.derivative(), terms);
    let horner = Series::from(f.truncate(terms).unwrap()).compose(&g);
    same(f.compose(&g), horner, terms);
    let h = &x + &x * &f;
    same(h.compose(&h.revert()), x.clone(), terms);
    same(h.revert().revert(), h, terms);
    same(f.inflate(3), f.compose(&opaque(&x.pow(3))), terms);
    same(f.hadamard(&(1 - &x).pow(-2)), (&x * &f).derivative(), terms);
}

properties! {
    #![proptest_config(seeded(12))]

    #[test]
    fn algebra_holds_over_every_ring(f in small_integers(1..8), g in small_integers(1..8), terms in 1..45usize) {
        algebraic_identities(Integers, &f, &g, terms);
        algebraic_identities(Zmod::new(2).unwrap(), &f, &g, 8 * terms);
        algebraic_identities(Zmod::new(12).unwrap(), &f, &g, terms);
        algebraic_identities(FiniteField::with_order(9).unwrap(), &f, &g, terms);
        algebraic_identities(Dual, &f, &g, terms);
    }

    #[test]
    fn the_elementary_functions_agree(f in small_integers(1..6), a in -7..7i64, b in 1..12u32) {
        let f = Series::from_integers(Rationals, f).shift(1) / 3;
        same(f.exp().log(), f.clone(), 30);
        same(f.sin().pow(2) + f.cos().pow(2), f.pow(0), 30);
        same(f.tan(), f.sin() / f.cos(), 30);
        same(Series::x(Rationals).atan().revert().compose(&f), f.tan(), 24);
        let by_logarithm = ((1 + &f).log() * a / i64::from(b)).exp();
        same((1 + &f).pow_ratio(a, b), by_logarithm.clone(), 24);
        same(opaque(&(1 + &f)).pow_ratio(a, b), by_logarithm, 24);
    }

    #[test]
    fn roots_undo_powers_without_dividing_by_the_index(f in small_integers(1..6), n in 2..14u32) {
        let f = Series::from_integers(Integers, [3].into_iter().chain(f)).shift(2);
        same(opaque(&f.pow(n.into())).root(n), f.clone(), 30);
        let ring = Zmod::new(17).unwrap();
        let g = 1 + f.change_ring(ring, move |c| ring.integer(&c));
        same(g.root(n).pow(n.into()), g, 300);
    }

    #[test]
    fn rational_series_know_their_fractions(n in small_integers(1..6), d in small_integers(0..5), k in 1..4usize) {
        let f = Series::rational(Poly::from_integers(Integers, n), Poly::from_integers(Integers, [1].into_iter().chain(d)));
        let g = (f.derivative() - f.inflate(k)).tail(k) * f.compose(&f.shift(1)).pow(2) + 5;
        let (numerator, denominator) = g.to_fraction().unwrap().unwrap();
        same(Series::rational(numerator, denominator), g, 60);
    }
}

fn start<R: Ring>(f: &Series<R>, terms: usize) -> String {
    f.iter().take(terms).map(|c| f.ring().format(&c.unwrap())).collect::<Vec<_>>().join(" ")
}

#[test]
fn definitions_give_the_known_sequences() {
    let x = Series::x(Rationals);
    let define = |equation: &dyn Fn(&Series<Rationals>) -> Series<Rationals>| {
        start(&Series::recursive(Rationals, equation), 7)
    };
    assert_eq!(define(&|a| &x / (1 - a)), "0 1 1 2 5 14 42");
    assert_eq!(define(&|a| 1 + (a * a).integral()), "1 1 1 1 1 1 1");
    assert_eq!(define(&|a| (x.exp() - 1) * (1 + a)), "0 1 3/2 13/6 25/8 541/120 1561/240");
    assert_eq!(define(&|a| &x * (1 + a).sqrt()), "0 1 1/2 1/8 0 -1/128 0");
    assert_eq!(define(&|a| &x + &x * a.compose(&(&x * a))), "0 1 0 1 0 1 0");
    assert_eq!(define(&|a| &x + &x * (&x * a.revert())), "0 1 0 1 0 -1 0");
    let trees = |a: &Series<Rationals>| {
        let a = a.clone();
        &x * Series::sum(Rationals, 1, move |k| a.inflate(k) / k as i64).exp()
    };
    assert_eq!(define(&trees), "0 1 1 2 4 9 20");
    assert_eq!(
        start(&Series::recursive_with_order(Rationals, 1, |a| &x + a * a), 6),
        "0 1 1 2 5 14"
    );
    assert_eq!(
        start(&Series::product(Integers, 1, |k| -Series::x(Integers).inflate(k)), 8),
        "1 -1 -1 0 0 1 0 1"
    );
    assert_eq!(
        start(&Series::sum(Integers, 0, |k| Series::x(Integers).pow((k * k) as i64)), 5),
        "1 1 0 0 1"
    );
}

#[test]
fn truncated_series_give_what_is_known_and_no_more() {
    let (f, g) = (z("x + x^2 + O(x^4)"), z("x^2 + O(x^5)"));
    assert_eq!(
        [&f * &g, &g / &f, f.revert(), g.sqrt(), f.compose(&g)].map(|h| h.known_terms(99).unwrap()),
        [6, 4, 4, 4, 5]
    );
    assert_eq!((&f * &g).to_string(), "x^3 + x^4 + O(x^6)");
    assert_eq!(
        [z("1 + x"), z("1/(1 + x)"), f, z("sqrt(1 - 4x)")].map(|f| f.kind()),
        [Kind::Polynomial, Kind::Rational, Kind::Truncated, Kind::Opaque]
    );
    assert_eq!(z("1/(1 - x) - (1 + x)/(1 - x^2)").valuation().unwrap(), None);
    assert_eq!(opaque(&z("x^300")).valuation().unwrap(), Some(300));
    assert_eq!(kind(z("O(x^3)").valuation()), Some(ErrorKind::Precision));
}

#[test]
fn laurent_series_have_poles() {
    let x = Series::x(Rationals);
    let cosecant = Laurent::from(x.pow(0)).divide(&x.sin().into()).unwrap();
    let cotangent = Laurent::from(x.cos()) * &cosecant;
    let square = cosecant.pow_ratio(2, 1).unwrap();
    assert_eq!(
        (square.valuation().unwrap(), square.coefficient(0).unwrap().to_string()),
        (Some(-2), "1/3".into())
    );
    same((cotangent.derivative() + &square).to_series(), x.sin() - x.sin(), 20);
    same((square.pow_ratio(-1, 2).unwrap()).to_series(), x.sin(), 20);
    assert_eq!(kind(cosecant.to_series().coefficient(0)), Some(ErrorKind::NotDivisible));
    assert_eq!(kind(cosecant.pow_ratio(1, 2)), Some(ErrorKind::Domain));
}
