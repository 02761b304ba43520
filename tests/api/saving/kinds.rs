//! Every kind of value: fresh from its constructors, and from the files that each version of the format has written.

use super::collection::{
    self, InParameters, InTowers, InVariables, OfDirichlet, OnDiscs, OverOthers, OverWords, Results,
};
use super::reloaded;
use crate::support::{kind, patiently, qp, z};
use seriatim::factor::Factorization;
use seriatim::local::LocalFactorization;
use seriatim::multivariate::MultivariateSeries;
use seriatim::save::{self, Saved};
use seriatim::weierstrass::{Division, Preparation};
use seriatim::*;

/// All that a value says of itself, to so many terms and digits. An error is part of that.
pub trait Shown {
    fn shown(&self, count: usize) -> String;
}

macro_rules! shown {
    ($([$($generics:tt)*] $type:ty: |$value:pat_param, $count:pat_param| $parts:expr;)+) => {$(
        impl<$($generics)*> Shown for $type {
            fn shown(&self, $count: usize) -> String {
                let $value = self;
                format!("{:?}", $parts)
            }
        }
    )+};
}

shown! {
    [R: Ring] Series<R>: |f, n| (format!("{f:.n$}"), f.coefficients(n).map(drop), f.trusted());
    [R: Ring] MultivariateSeries<R>: |f, n| (format!("{f:.*}", n / 2), f.terms(n / 2).map(drop), f.trusted());
    [R: Ring] DirichletSeries<R>: |f, n| f.series().shown(n);
    [R: Ring] Laurent<R>: |f, n| (f.series().shown(n), f.shift());
    [R: Ring] PuiseuxSeries<R>: |f, n| (f.series().shown(n), f.offset(), f.ramification());
    [R: Pid] Adic<R>: |a, n| (format!("{a:.n$}"), a.approximate(n as i64).map(drop), a.trusted());
    [R: Pid] Factorization<R>: |found, n| (format!("{found:.n$}"), found.trusted(), found.polygons().len());
    [R: Pid] LocalFactorization<R>: |found, n| (format!("{found:.n$}"), found.factors());
    [R: Pid] Preparation<R>: |found, n| {
        (found, found.polynomial().coefficients().to_vec().shown(n), found.unit().shown(n), found.trusted())
    };
    [R: Pid] weierstrass::Disc<R>: |found, n| (found, found.polynomial().coefficients().to_vec().shown(n), found.unit().shown(n));
    [R: Pid] Division<R>: |found, n| (found.remainder().to_vec().shown(n), found.quotient().shown(n), found.trusted());
    [] PolyFactorization<Integers>: |found, _| found.to_string();
    [] Integers: |ring, _| ring;
    [T: Shown] Vec<T>: |all, n| Vec::from_iter(all.iter().map(|value| value.shown(n)));
    [A: Shown, B: Shown] (A, B): |(a, b), n| [a.shown(n), b.shown(n)];
    [A: Shown, B: Shown, C: Shown] (A, B, C): |(a, b, c), n| [a.shown(n), b.shown(n), c.shown(n)];
    [A: Shown, B: Shown, C: Shown, D: Shown] (A, B, C, D): |(a, b, c, d), n| [a.shown(n), b.shown(n), c.shown(n), d.shown(n)];
}

/// The samples were saved after so many terms and digits had been read.
pub const SAVED: usize = 8;
const LATER: usize = 17;

pub fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/samples/v1/{name}.seriatim", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

fn goes_on<T: Saved + Shown>(name: &str, make: fn() -> T) {
    patiently(|| {
        let (value, unbroken) = (make(), make().shown(LATER));
        assert_eq!(reloaded(&value).shown(LATER), unbroken, "before it was read");
        value.shown(SAVED);
        let bytes = save::to_bytes(&value).unwrap();
        let copy: T = save::from_bytes(&bytes).unwrap();
        assert_eq!(reloaded(&copy).shown(LATER), unbroken, "saved twice");
        assert_eq!(copy.shown(LATER), unbroken);
        let old: T = save::from_bytes(&sample(name)).unwrap();
        assert_eq!(old.shown(LATER), unbroken, "from version 1");
    });
}

type Loader = fn(&[u8]) -> Result<String>;

macro_rules! collections {
    ($($name:ident: $type:ty;)+) => {
        $(#[test]
        fn $name() {
            goes_on::<$type>(stringify!($name), collection::$name);
        })+

        /// The name of each sample, and a function that loads one of its type and reads on.
        pub const SAMPLES: &[(&str, Loader)] =
            &[$((stringify!($name), |bytes| Ok(save::from_bytes::<$type>(bytes)?.shown(SAVED + 1)))),+];
    };
}

collections! {
    series: Vec<Series<Rationals>>;
    expansions: Vec<PuiseuxSeries<Rationals>>;
    numbers: Vec<Padic>;
    extended: Vec<Adic<LocalRing>>;
    padic_series: Vec<Series<Qp>>;
    factors: Vec<Series<Integers>>;
    results: Results;
    over_words: OverWords;
    over_others: OverOthers;
    in_variables: InVariables;
    in_parameters: InParameters;
    on_discs: OnDiscs;
    in_towers: InTowers;
    of_dirichlet: OfDirichlet;
}

#[test]
fn the_manual_and_the_samples_have_every_constructor() {
    let source = include_str!("../../../src/engine/recipe/constructor.rs");
    let names: Vec<&str> = source.split('"').skip(1).step_by(2).collect();
    let samples = Vec::from_iter(SAMPLES.iter().flat_map(|(name, _)| sample(name)));
    assert!(names.len() > 80);
    let lacks_sample = |name: &&&str| {
        let written = [&[name.len() as u8], name.as_bytes()].concat();
        !samples.windows(written.len()).any(|part| part == written)
    };
    assert_eq!(Vec::from_iter(names.iter().filter(lacks_sample)), [&""; 0]);
    let manual = include_str!("../../../docs/format.md");
    assert_eq!(names.iter().find(|name| !manual.contains(&format!("`{name}`"))), None);
}

#[test]
fn each_value_can_be_saved_by_itself() {
    fn alone<T: Saved + Shown>(all: Vec<T>) {
        for value in all {
            value.shown(3);
            assert_eq!(reloaded(&value).shown(6), value.shown(6));
        }
    }
    patiently(|| {
        alone(collection::series());
        alone(collection::numbers());
        alone(collection::factors());
    });
}

#[test]
fn equations_and_premises_come_along() {
    patiently(|| {
        let x = Series::x(Rationals);
        let catalan = Series::recursive(Rationals, |c| 1 + &x * c * c);
        catalan.coefficient(30).unwrap();
        let copy = reloaded(&catalan);
        assert_eq!(copy.minimal_polynomial().unwrap(), catalan.minimal_polynomial().unwrap());
        assert!(copy.equals(&((1 - (1 - 4 * &x).sqrt()) / (2 * &x))).unwrap());
        assert_eq!(reloaded(&(1 / (1 - &x))).kind(), Kind::Rational);

        // The product has its first zeros without the quotient, which is no series.
        let broken = (1 / &x).shift(5);
        assert!(broken.coefficient(0).is_err());
        assert_eq!(kind(reloaded(&broken).coefficient(0)), kind(broken.coefficient(0)));
    });
}

#[test]
fn a_closure_is_refused_by_name_with_the_way_out() {
    let (x, one) = (Series::x(Integers), |_| BigInt::from(1));
    let powers = || |k| Series::x(Integers).inflate(k);
    let cases = [
        ("from_fn", Series::from_fn(Integers, one)),
        ("try_from_fn", Series::try_from_fn(Integers, move |n| Ok(one(n)))),
        ("from_iterator", Series::from_iterator(Integers, (0..).map(one))),
        ("sum", Series::sum(Integers, 1, powers())),
        ("product", Series::product(Integers, 1, powers())),
        ("sum_by_order", Series::sum_by_order(Integers, |k| k, |k| Series::x(Integers).shift(k))),
        ("continued_fraction", Series::continued_fraction(Integers, |_| (z("1"), z("x")))),
        ("map", x.map(Integers, |c| c)),
        ("try_map", x.try_map(Integers, |_, c| Ok(c))),
        ("change_ring", x.change_ring(Integers, |c| c)),
    ];
    for (name, f) in cases {
        let within = Series::recursive(Integers, |g| (g * &f).shift(1).euler_transform());
        let message = save::to_bytes(&within).unwrap_err().to_string();
        assert!(message.contains(&format!("Series::{name} cannot")), "{message}");
        assert!(message.contains("Series::truncated"), "{message}");
        let known = Series::truncated(Integers, within.coefficients(5).unwrap());
        assert_eq!(reloaded(&known).to_string(), format!("{within:.5}"));
    }
    let message = save::to_bytes(&qp(5).sum_of_digits(one).sqrt()).unwrap_err().to_string();
    assert!(message.contains("sum_of_digits") && message.contains("big_o"), "{message}");
}

#[test]
fn an_unknown_that_has_left_its_definition_is_refused() {
    let mut kept = None;
    let solution = Series::recursive(Integers, |f| kept.insert(1 + (f * f).shift(1)).clone());
    let side = kept.unwrap();
    for outcome in [save::to_bytes(&side), save::to_bytes(&(solution, side.clone()))] {
        assert!(outcome.unwrap_err().to_string().contains("unknown of a definition"));
    }
}

#[test]
fn another_type_is_a_mismatch() {
    let bytes = save::to_bytes(&z("1/(1 - x)")).unwrap();
    let mismatch = Some(ErrorKind::RingMismatch);
    assert_eq!(kind(save::from_bytes::<Series<Rationals>>(&bytes)), mismatch);
    assert_eq!(kind(save::from_bytes::<Series<Qp>>(&bytes)), mismatch);
    assert_eq!(kind(save::from_bytes::<Padic>(&bytes)), mismatch);
    assert_eq!(kind(save::from_bytes::<Factorization<Integers>>(&bytes)), mismatch);
    assert_eq!(kind(save::from_bytes::<Vec<Series<Integers>>>(&bytes)), mismatch);
}
