//! Seeded configurations, generators and shorthands.

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use seriatim::text::{Expression, Readable};
use seriatim::{BigInt, Budget, Error, ErrorKind, Integers, Poly, Qp, Result, Ring, Series, Zmod};
use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

/// A property fails if `prop_assume!` rejects over a third of its inputs.
pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2026),
        failure_persistence: None,
        max_global_rejects: cases / 2,
        max_shrink_iters: 200,
        ..Default::default()
    }
}

/// As `proptest!`, with time to spare for each search.
macro_rules! properties {
    (#![proptest_config($config:expr)] $($(#[$meta:meta])* fn $name:ident($($input:tt)*) $body:block)*) => {
        proptest! {
            #![proptest_config($config)]
            $($(#[$meta])* fn $name($($input)*) {
                $crate::support::patiently(|| -> std::result::Result<(), TestCaseError> {
                    $body;
                    Ok(())
                })?;
            })*
        }
    };
}
pub(crate) use properties;

pub fn field() -> Zmod {
    Zmod::new(998_244_353).unwrap()
}

pub fn chain<T>(start: T, depth: usize, step: impl Fn(T) -> T) -> T {
    (0..depth).fold(start, |value, _| step(value))
}

pub fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

pub fn qp(p: u32) -> Qp {
    Qp::with_prime(p).unwrap()
}

pub fn z(text: &str) -> Series<Integers> {
    text.parse().unwrap()
}

/// The first terms of a text over Q, or its error.
pub fn expanded(text: &str, terms: usize) -> Result<String> {
    Ok(text.parse::<Expression>()?.to_expansion(&seriatim::Rationals)?.truncate(terms)?.to_string())
}

/// All these texts have the same first terms, and not just zeros.
pub fn all_alike(texts: &[&str], terms: usize) {
    let read = |text: &str| expanded(text, terms).unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_ne!(read(texts[0]), "0");
    texts[1..].iter().for_each(|text| assert_eq!(read(text), read(texts[0]), "{text}"));
}

pub fn poly<R: Readable>(ring: &R, text: &str) -> Poly<R> {
    text.parse::<Expression>().unwrap().to_polynomial(ring).unwrap()
}

pub fn kind<T>(outcome: Result<T>) -> Option<ErrorKind> {
    outcome.err().map(|error| error.kind())
}

/// A budget whose time only a fault would use up, however slow the machine is. It allows as many terms as the default.
pub fn patient() -> Budget {
    Budget::new().with_time(Duration::from_secs(300)).with_depth(1 << 14)
}

/// Runs a search that must succeed.
pub fn patiently<T>(work: impl FnOnce() -> T) -> T {
    patient().run(work)
}

/// Runs a search through terms or digits that may fail. It ends after a few of them, and not by the clock.
pub fn briefly<T>(work: impl FnOnce() -> T) -> T {
    patient().with_depth(128).run(work)
}

/// Runs a search that only the clock ends. The test must pass wherever it is cut off.
pub fn hurriedly<T>(work: impl FnOnce() -> T) -> T {
    Budget::new().with_time(Duration::from_millis(100)).run(work)
}

/// Counts the cases of a test that have no answer to check, so that it fails if the library gives up too often.
#[derive(Default)]
pub struct Skips {
    checked: Cell<usize>,
    skipped: Cell<usize>,
}

impl Skips {
    /// Runs a test that may skip at most this percentage of its cases, and returns how many it skipped.
    pub fn at_most(percent: usize, test: impl FnOnce(&Skips)) -> usize {
        let skips = Skips::default();
        patiently(|| test(&skips));
        let (checked, skipped) = (skips.checked.get(), skips.skipped.get());
        eprintln!(
            "SKIPS {:?} {skipped} {checked} {}% of {percent}",
            std::thread::current().name(),
            100 * skipped / (checked + skipped)
        );
        assert!(
            checked > 0 && 100 * skipped <= percent * (checked + skipped),
            "{skipped} cases were skipped, and only {checked} checked"
        );
        skipped
    }

    /// The same for a property, on so many random inputs.
    pub fn in_property<S: Strategy>(
        cases: u32,
        percent: usize,
        input: S,
        property: impl Fn(&Skips, S::Value) -> Result<(), TestCaseError>,
    ) -> usize {
        Skips::at_most(percent, |skips| {
            TestRunner::new(seeded(cases)).run(&input, |value| property(skips, value)).unwrap();
        })
    }

    /// Counts one case.
    pub fn count(&self, is_checked: bool) {
        let counter = if is_checked { &self.checked } else { &self.skipped };
        counter.set(counter.get() + 1);
    }

    /// The answer, if there is one. An error is counted as a skip.
    pub fn answer<T>(&self, outcome: Result<T>) -> Option<T> {
        self.answer_unless(outcome, |_| true)
    }

    /// The same, where any error but an excused one fails the test.
    #[track_caller]
    pub fn answer_unless<T>(
        &self,
        outcome: Result<T>,
        is_excused: impl FnOnce(&Error) -> bool,
    ) -> Option<T> {
        self.count(outcome.is_ok());
        outcome.inspect_err(|error| assert!(is_excused(error), "{error}")).ok()
    }
}

/// Whether the error says that the input has too few terms or digits.
pub fn lacks_precision(error: &Error) -> bool {
    error.kind() == ErrorKind::Precision
}

/// The same series with nothing known of it but its terms, and the number of terms read so far.
pub fn counted<R: Ring>(series: &Series<R>) -> (Series<R>, impl Fn() -> usize + use<R>) {
    let (source, calls) = (series.clone(), Arc::new(AtomicUsize::new(0)));
    let seen = Arc::clone(&calls);
    let rule = move |n| {
        assert_eq!(
            calls.fetch_add(1, Ordering::SeqCst),
            n,
            "each coefficient is asked for once, in order"
        );
        source.coefficient(n)
    };
    (Series::try_from_fn(series.ring().clone(), rule), move || seen.load(Ordering::SeqCst))
}

pub fn opaque<R: Ring>(series: &Series<R>) -> Series<R> {
    counted(series).0
}

pub fn small_integers(length: std::ops::Range<usize>) -> impl Strategy<Value = Vec<i64>> {
    prop::collection::vec(-9..=9i64, length)
}

pub fn small_prime() -> impl Strategy<Value = u32> {
    prop::sample::select(vec![2, 2, 3, 3, 5, 7, 101])
}

/// A polynomial over Z whose coefficients have assorted valuations at p, and whose constant term
/// is a nonzero multiple of p.
pub fn ramified(p: u32) -> impl Strategy<Value = Poly<Integers>> {
    let coefficient = (-4..=4i64, 0..4u32).prop_map(move |(c, k)| c * BigInt::from(p).pow(k));
    (prop::sample::select(vec![1, -1, 2, 3, -6]), 1..6u32, prop::collection::vec(coefficient, 1..7))
        .prop_map(move |(c, k, rest)| {
            Poly::new(Integers, [vec![c * BigInt::from(p).pow(k)], rest].concat())
        })
}

/// A polynomial built as ((φ^a + c p^k x^j)^b + ...) which needs polygons of higher order.
pub fn nested(p: u32) -> impl Strategy<Value = Poly<Integers>> {
    let level = (1..4u32, -3..=3i64, 1..5u32, 0..2usize);
    (small_integers(1..3), prop::collection::vec(level, 1..4)).prop_map(move |(start, levels)| {
        let (mut f, mut value) = (Poly::from_integers(Integers, start.into_iter().chain([1])), 0);
        for (power, c, excess, j) in levels {
            value = value * power + excess;
            f = f.pow(power) + Poly::constant(Integers, c * BigInt::from(p).pow(value)).shift(j);
        }
        f
    })
}
