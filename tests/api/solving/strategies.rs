//! Random definitions: programs, Newton's method, running ahead and many primes give what the generators give.

use crate::support::*;
use proptest::prelude::*;
use seriatim::*;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

/// Z/m as a caller's own ring. It has no table, so its definitions are left to the generators.
#[derive(Clone, Debug, PartialEq)]
struct Plain(Zmod);

impl Ring for Plain {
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
        self.0.mul(a, b)
    }
    fn divide(&self, a: &u64, b: &u64) -> Option<u64> {
        self.0.divide(a, b)
    }
    fn characteristic(&self) -> BigInt {
        self.0.characteristic()
    }
    fn try_root(&self, a: &u64, n: u32) -> Result<Option<u64>> {
        self.0.try_root(a, n)
    }
    fn name(&self) -> String {
        self.0.name()
    }
    fn convolve(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        self.0.convolve(a, b)
    }
}

/// The steps below this number keep integers and take no derivative.
const ALGEBRAIC_STEPS: u8 = 10;
const ALL_STEPS: u8 = 25;

/// A system. Each step is an operation on the last value and on an earlier one.
#[derive(Clone, Debug)]
struct System {
    sides: Vec<Vec<(u8, usize)>>,
    /// Whether the sides are integrals.
    is_differential: bool,
    /// The number of terms of the given series.
    given: usize,
    is_closure: bool,
}

fn systems(steps: u8) -> impl Strategy<Value = System> {
    let side = prop::collection::vec((0..steps, 0..12usize), 1..5);
    let sides = prop_oneof![2 => 1..2usize, 1 => 2..4usize]
        .prop_flat_map(move |count| prop::collection::vec(side.clone(), count));
    let given = prop_oneof![3 => 2000..2002usize, 1 => 20..500usize];
    (sides, prop::bool::weighted(0.25), given, any::<bool>()).prop_map(
        move |(sides, is_differential, given, is_closure)| System {
            sides,
            is_differential: is_differential && steps == ALL_STEPS,
            given,
            is_closure,
        },
    )
}

fn dense<R: Ring>(ring: &R, count: usize) -> Series<R> {
    Series::truncated(ring.clone(), (0..count as i64).map(|n| ring.int(n * n % 7 - 2)).collect())
}

fn side<R: Ring>(
    steps: &[(u8, usize)],
    b: &Series<R>,
    second: usize,
    unknowns: &[Series<R>],
) -> Series<R> {
    let x = Series::x(b.ring().clone());
    let mut made = [&[b.clone(), (2 - &x * &x).big_o(second)], unknowns].concat();
    for &(operation, other) in steps {
        let (a, b) = (made[made.len() - 1].clone(), &made[other % made.len()]);
        made.push(match operation {
            0 => a + b,
            1 => b.shift(other) - a,
            2..=4 => a * b,
            5 => -3 * a.pow(3),
            6 => b / (1 - a.shift(1)),
            7 => ((&a - 1) * b.shift(2)).tail(2),
            8 => (a.tail(1).shift(1) * b.tail(1).shift(1)).tail(1),
            9 => a / (1 + &x),
            10 => a.integral() * b,
            11 => a.derivative().shift(1) * b,
            12 => a.shift(1).exp(),
            13 => (1 + a.shift(1)).log() + b,
            14 => (1 + a.shift(1)).sqrt() * b,
            15 => a.inflate(2 + other % 2) * b,
            16 => a.shift(1).euler_transform(),
            17 => a.hadamard(b),
            18 => a.shift(1).sin() + b,
            19 => a.shift(1).tan(),
            20 => a.compose(&(3 * &x)) * b,
            21 => made[0].shift(1).dirichlet_product(&a.shift(1)) * b,
            22 => (2 - &x * &x).compose(&a),
            // These two may be circular, or no power series.
            23 => a.derivative() * b,
            _ => b / a,
        });
    }
    made[made.len() - 1].clone()
}

/// The unknowns, the last node of the first side, and the number of terms that a closure has been asked for.
fn solve<R: Ring>(
    ring: &R,
    system: &System,
) -> (Vec<Series<R>>, Series<R>, impl Fn() -> usize + use<R>) {
    let terms = dense(ring, system.given);
    let (asked, source, mut inner) = (Arc::new(AtomicUsize::new(0)), terms.clone(), None);
    let calls = Arc::clone(&asked);
    let closure = Series::try_from_fn(ring.clone(), move |n| {
        asked.fetch_max(n + 1, Relaxed);
        source.coefficient(n)
    });
    // A derived series gives no term of a request that fails.
    let b = if system.is_closure { closure } else { terms };
    let b = if system.given.is_multiple_of(2) { b } else { -b };
    let unknowns = Series::system(ring.clone(), system.sides.len(), |unknowns| {
        let mut rotated = unknowns.to_vec();
        let whole = |steps: &Vec<(u8, usize)>| {
            let f = side(steps, &b, system.given * 3 / 4 + 90, &rotated);
            rotated.rotate_left(1);
            1 + if system.is_differential { f.integral() } else { f.shift(1) }
        };
        let sides: Vec<_> = system.sides.iter().map(whole).collect();
        inner = Some(sides[0].clone());
        sides
    });
    (unknowns, inner.unwrap(), move || calls.load(Relaxed))
}

/// Whether the generator of a node has been left behind, at fewer terms than `Debug` would print.
fn is_left_behind<R: Ring>(f: &Series<R>) -> bool {
    !format!("{f:?}").ends_with("O(x^10)")
}

fn outcome<R: Ring>(
    f: &Series<R>,
    count: usize,
    is_by_terms: bool,
) -> std::result::Result<Vec<R::Element>, String> {
    let terms = if is_by_terms { f.iter().take(count).collect() } else { f.coefficients(count) };
    terms.map_err(|error| error.to_string())
}

#[test]
fn a_program_gives_the_terms_and_the_faults_of_the_generators() {
    let moduli =
        vec![998_244_353, 998_244_353, 1_000_000_007, u64::MAX - 58, 211, 1 << 40, 331 * 337];
    let request = (0..3usize, 17..700usize, prop::bool::weighted(0.3));
    let input =
        (systems(ALL_STEPS), prop::sample::select(moduli), prop::collection::vec(request, 1..4));
    Skips::in_property(300, 50, input, |skips, (system, modulus, requests)| {
        let ring = Zmod::new(modulus).unwrap();
        let ((fast, inner, calls), (plain, _, plain_calls)) =
            (solve(&ring, &system), solve(&Plain(ring), &system));
        let mut has_failed = false;
        for (place, (index, count, is_by_terms)) in requests.into_iter().enumerate() {
            let index = if place == 0 { 0 } else { index % fast.len() };
            let expected = briefly(|| outcome(&plain[index], count, false));
            prop_assert_eq!(&briefly(|| outcome(&fast[index], count, is_by_terms)), &expected);
            has_failed |= expected.is_err();
            if has_failed {
                let known = |known: Result<usize>| known.map_err(|error| error.to_string());
                let expected = briefly(|| known(plain[index].known_terms(count)));
                prop_assert_eq!(briefly(|| known(fast[index].known_terms(count))), expected);
            }
            prop_assert!(
                has_failed || calls() == plain_calls(),
                "{} calls for {}",
                calls(),
                plain_calls()
            );
            if place == 0 {
                skips.count(expected.is_ok() && (is_by_terms || is_left_behind(&inner)));
            }
        }
        Ok(())
    });
}

#[test]
fn many_primes_give_the_integers_of_the_generators() {
    Skips::in_property(
        60,
        30,
        (systems(ALGEBRAIC_STEPS), 192..260usize),
        |skips, (system, count)| {
            let (fast, _, calls) = solve(&Integers, &system);
            let (plain, _, plain_calls) = solve(&Integers, &system);
            let expected = outcome(&plain[0], count, true);
            prop_assert_eq!(&outcome(&fast[0], count, false), &expected);
            prop_assert_eq!(calls(), plain_calls());
            skips.count(expected.is_ok());
            Ok(())
        },
    );
}

type Equation<'a> = &'a dyn Fn(&Series<Zmod>) -> Series<Zmod>;

#[test]
fn long_solutions_satisfy_their_equations() {
    let (b, x, count) = (dense(&field(), 9000), Series::x(field()), 9000);
    let equations: [Equation<'_>; 5] = [
        &|a| 1 + &x * &b * a.pow(3),
        &|y| (y * y + &b).integral(),
        &|a| a.euler_transform().shift(1),
        &|a| &x / (1 - a * &b) + (a * a).shift(300),
        &|a| (a.exp() * &b).integral(),
    ];
    for equation in equations {
        let terms = Series::recursive(field(), equation).coefficients(count).unwrap();
        let solution = Series::truncated(field(), terms.clone());
        assert_eq!(equation(&solution).coefficients(count).unwrap(), terms);
        assert_eq!(outcome(&Series::recursive(field(), equation), count, true).unwrap(), terms);
    }
}

#[test]
fn residues_of_any_type_go_through_a_program() {
    fn terms<R: Ring>(ring: R) -> Vec<String> {
        let sides = vec![vec![(2, 2), (12, 0)]];
        let (all, inner, _) =
            solve(&ring, &System { sides, is_differential: false, given: 600, is_closure: false });
        let terms = all[0].coefficients(500).unwrap();
        assert!(is_left_behind(&inner));
        terms.iter().map(|c| ring.format(c)).collect()
    }
    let expected = terms(Zmod::new(1_000_003).unwrap());
    assert_eq!(terms(PrimeField::new(1_000_003).unwrap()), expected);
    assert_eq!(terms(FiniteField::with_order(1_000_003).unwrap()), expected);
}

#[test]
fn a_closure_may_start_to_read_the_solution_late() {
    fn terms<R: Ring>(ring: R) -> Vec<R::Element> {
        let cell = Arc::new(OnceLock::<Series<R>>::new());
        let (solution, one) = (Arc::downgrade(&cell), ring.one());
        let b = Series::from_fn(ring.clone(), move |n| match solution.upgrade() {
            Some(cell) if n >= 300 => cell.get().unwrap().coefficient(n).unwrap(),
            _ => one.clone(),
        });
        cell.get_or_init(|| Series::recursive(ring, |a| 1 + (b * a * a).shift(1)))
            .coefficients(600)
            .unwrap()
    }
    assert_eq!(terms(field()), terms(Plain(field())));
}

#[test]
fn a_closure_that_fails_once_is_reported_once() {
    let mut has_failed = false;
    let b = Series::try_from_fn(field(), move |n| {
        match n == 400 && !std::mem::replace(&mut has_failed, true) {
            true => Zmod::new(0).map(|_| 0),
            false => Ok(1),
        }
    });
    let a = Series::recursive(field(), |a| 1 + (b * a * a).shift(1));
    assert_eq!(kind(a.coefficient(900)), Some(ErrorKind::Domain));
    let ones = 1 / (1 - Series::x(field()));
    let expected = Series::recursive(field(), |a| 1 + (ones * a * a).shift(1));
    assert!(a.agrees_to(&expected, 900).unwrap());
}
