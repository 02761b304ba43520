//! Sorting short lists.
//!
//! The standard library compiles a whole sorting algorithm for each type and each comparison. Here one
//! copy sorts positions, which keeps the build short.

use std::cmp::Ordering;

/// The positions of `count` items in ascending order. Equal items keep theirs.
fn ranked(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..count).collect();
    positions.sort_by(|&i, &j| compare(i, j));
    positions
}

/// The exchanges with later places that bring item `positions[k]` to each place k in turn.
fn exchanges(mut positions: Vec<usize>) -> Vec<usize> {
    for place in 0..positions.len() {
        // An item that stood before this place has been moved on by the exchange there.
        while positions[place] < place {
            positions[place] = positions[positions[place]];
        }
    }
    positions
}

/// A stable sort.
pub fn sort_by<T>(items: &mut [T], compare: &dyn Fn(&T, &T) -> Ordering) {
    let positions = ranked(items.len(), &|i, j| compare(&items[i], &items[j]));
    for (place, source) in exchanges(positions).into_iter().enumerate() {
        items.swap(place, source);
    }
}

/// A stable sort by a key.
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(items, &|a, b| key(a).cmp(&key(b)));
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn it_agrees_with_the_standard_sort(mut items in prop::collection::vec((0..9, 0..99), 0..60)) {
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            super::sort_by_key(&mut items, |item| item.0);
            prop_assert_eq!(items, expected);
        }
    }
}
