//! A node is data: its operation alone gives its terms, whichever way the chooser takes.

use super::Operation;
use crate::algebra::dynamic::Dynamic;
use crate::algebra::ring::{Integers, Rationals, Ring, Zmod};
use crate::engine::series::{DynSeries, Series};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// A request for so many terms at once is above the thresholds of the strategies.
const MANY_TERMS: usize = 130;

/// A series with small periodic coefficients, of which nothing can be derived.
fn dense(ring: &Dynamic, constant: i64, period: Vec<i64>) -> DynSeries {
    let base = ring.clone();
    Series::from_fn(ring.clone(), move |n| {
        base.int(if n == 0 { constant } else { period[n % period.len()] })
    })
}

/// One result of each operation that has a generator. The first operand starts with 1, and the second with x.
fn with_generators(f: &DynSeries, g: &DynSeries) -> Vec<DynSeries> {
    vec![
        f + g,
        f - g,
        -f,
        f * g,
        g / f,
        f.derivative(),
        f.integral(),
        f.shift(3),
        f.tail(3),
        f.inflate(3),
        f.sqrt(),
        g.revert(),
        f.hadamard(g),
        f.to_ordinary(),
        g.dirichlet_product(g),
    ]
}

/// One result of each operation that has a method for many terms.
fn with_strategies(f: &DynSeries, g: &DynSeries) -> Vec<DynSeries> {
    let polynomial = Series::from(f.truncate(40).unwrap());
    vec![
        g / f,
        g.exp(),
        f.log(),
        f.root(3),
        f.pow(5),
        f.compose(g),
        polynomial.compose(g),
        g.revert(),
        Series::x(f.ring().clone()).tan(),
    ]
}

fn operands(ring: &Dynamic, first: &[i64], second: &[i64]) -> [DynSeries; 2] {
    [dense(ring, 1, first.to_vec()), dense(ring, 1, second.to_vec()).shift(1)]
}

/// The terms up to the first fault, and its message.
fn outcome(f: &DynSeries, count: usize) -> Vec<Result<String, String>> {
    let text = |term: crate::Result<_>| {
        term.map(|c| f.ring().format(&c)).map_err(|error| error.to_string())
    };
    f.iter().take(count).map(text).collect()
}

fn period() -> impl Strategy<Value = Vec<i64>> {
    prop::collection::vec(-2i64..3, 1..5)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 4, rng_seed: RngSeed::Fixed(22), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_node_is_rebuilt_from_its_operation(first in period(), second in period()) {
        let [f, g] = operands(&Dynamic::new(&Rationals), &first, &second);
        for series in with_generators(&f, &g) {
            let operation = series.node().operation.clone();
            prop_assert!(!matches!(operation, Operation::Terms | Operation::Foreign));
            let rebuilt = series.build(series.shape().clone(), operation);
            prop_assert!(rebuilt.agrees_to(&series, 12).unwrap());
        }
    }

    /// Over Z and modulo 101, most of these meet a division that is not exact.
    #[test]
    fn one_large_request_gives_the_terms_and_faults_of_small_ones(first in period(), second in period()) {
        let rings = [Dynamic::new(&Zmod::new(998_244_353).unwrap()), Dynamic::new(&Zmod::new(101).unwrap()), Dynamic::new(&Integers)];
        for ring in rings {
            let [stepwise, at_once] = [(); 2].map(|()| {
                let [f, g] = operands(&ring, &first, &second);
                with_strategies(&f, &g)
            });
            for (small, large) in stepwise.iter().zip(&at_once) {
                let expected = outcome(small, MANY_TERMS);
                prop_assert_eq!(large.coefficients(MANY_TERMS).is_ok(), expected.iter().all(Result::is_ok));
                prop_assert_eq!(outcome(large, MANY_TERMS), expected);
            }
        }
    }
}
