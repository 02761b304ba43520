//! That each strategy is really taken. `tests/api/solving/strategies.rs` compares their terms with the generators'.

use crate::algebra::dynamic::Dynamic;
use crate::algebra::ring::{Integers, Rationals, Ring, Zmod};
use crate::engine::series::{DynSeries, Series};

type Sides = fn(&DynSeries, &[DynSeries]) -> Vec<DynSeries>;

/// The first unknown and its side.
fn solve(ring: Dynamic, count: usize, sides: Sides) -> (DynSeries, DynSeries) {
    let b = Series::truncated(ring.clone(), (0..3000).map(|n| ring.int(1 + n * n % 7)).collect());
    let mut first = None;
    let all = Series::system(ring, count, |y| {
        let all = sides(&b, y);
        first = all.first().cloned();
        all
    });
    (all[0].clone(), first.unwrap())
}

#[test]
fn newtons_method_passes_its_check_on_each_kind_of_equation() {
    let equations: [(usize, Sides); 9] = [
        (1, |b, y| vec![1 + (b * y[0].pow(3)).shift(1)]),
        (1, |b, y| vec![(&y[0] * &y[0] + b).integral()]),
        (1, |b, y| vec![(y[0].exp() * b).integral()]),
        (1, |_, y| vec![y[0].euler_transform().shift(1)]),
        (1, |b, y| vec![(b / (1 - &y[0])).shift(1) + (&y[0] * &y[0]).shift(3)]),
        (1, |b, y| vec![1 + (y[0].sqrt() * b + y[0].log()).shift(1)]),
        (1, |b, y| vec![(y[0].tan() * y[0].inflate(2) + b).shift(1)]),
        (2, |b, y| vec![1 + (b * &y[0] * &y[1]).shift(1), &y[0] * &y[0] + y[1].pow(2).shift(2)]),
        (3, |b, y| vec![(b + y[1].exp()).shift(1), &y[0] * &y[2], 1 + (&y[1] * &y[2]).shift(1)]),
    ];
    for (place, (count, sides)) in equations.into_iter().enumerate() {
        let (f, _) = solve(Dynamic::new(&Zmod::new(998_244_353).unwrap()), count, sides);
        assert_eq!(f.iter().take(1500).flatten().count(), 1500);
        let mut has_blocks = false;
        f.advise_new(|others| {
            let strategy = others.program.as_ref().unwrap();
            has_blocks = strategy.run.as_ref().is_some_and(|run| run.has_blocks())
                || strategy.equations.upgrade().unwrap().runs().has_blocks();
        });
        assert!(has_blocks, "equation {place}");
    }
}

#[test]
fn integers_go_through_primes() {
    let equations: [(usize, Sides); 3] = [
        (1, |b, y| vec![1 + (b * y[0].pow(3)).shift(1)]),
        (1, |b, y| vec![(b / (1 - &y[0])).shift(1)]),
        (2, |b, y| vec![1 + (b * &y[0] * &y[1]).shift(1), 1000 * &y[0] * &y[0]]),
    ];
    for (count, sides) in equations {
        for ring in [Dynamic::new(&Integers), Dynamic::new(&Rationals)] {
            let (f, side) = solve(ring, count, sides);
            let terms = f.truncate(200).unwrap();
            assert!(side.stream().len() < 100);
            assert_eq!(side.truncate(200).unwrap(), terms);
        }
    }
}
