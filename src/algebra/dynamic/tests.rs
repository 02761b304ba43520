//! A ring must answer the same behind [`Dynamic`] as by itself.

use super::{Block, Combination, Dynamic, Scalar, Source, Termwise};
use crate::algebra::bulk::Operation;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, PrimeField, Rationals, Ring, Zmod};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn as_polynomial<R: Ring>(ring: &R, block: &Block) -> Poly<R> {
    Poly::trusted(ring.clone(), block.from(0).elements().to_vec())
}

fn agrees<R: Ring>(ring: R, a: &[i64], b: &[i64]) {
    let dynamic = Dynamic::new(&ring);
    assert_eq!(Dynamic::new(&dynamic).downcast(), Some(&ring));
    let [f, g] = [a, b].map(|f| Poly::from_integers(ring.clone(), f.iter().copied()));
    assert_eq!((f.erased() * g.erased() - f.erased()).typed(&ring), &f * &g - &f);

    let [first, second] = [&f, &g].map(|f| dynamic.block(f.erased().into_coefficients()));
    let (blocks, count) = (dynamic.blocks(), a.len() + b.len() + 2);
    assert_eq!(
        as_polynomial(&ring, &blocks.product(first.from(1), second.from(0), count)),
        f.tail(1) * &g
    );
    let difference = blocks.combine_range(
        Combination::Subtract,
        [(first.from(0), 2), (second.from(0), 0)],
        0..count,
    );
    assert_eq!(as_polynomial(&ring, &difference), f.shift(2) - &g);
    let slope =
        blocks.termwise_range(&Termwise::Differentiate, Source::Later(1), first.from(0), 0..count);
    assert_eq!(as_polynomial(&ring, &slope), f.derivative());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 32, rng_seed: RngSeed::Fixed(22), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn arithmetic_is_that_of_the_typed_ring(a in prop::collection::vec(-9i64..9, 0..40), b in prop::collection::vec(-9i64..9, 0..40)) {
        agrees(Integers, &a, &b);
        agrees(Rationals, &a, &b);
        agrees(Zmod::new(12).unwrap(), &a, &b);
    }

    #[test]
    fn appending_skips_what_is_known(known in 0usize..20, more in 0usize..60, offset in 0usize..20) {
        let offset = offset.min(known);
        let mut block = Block::new((0..known).collect());
        block.append(&mut Block::new((offset..known + more).collect()), known - offset);
        prop_assert_eq!(block.from(0).elements::<usize>(), (0..known + more).collect::<Vec<_>>());
    }
}

#[test]
fn a_wrapped_ring_keeps_its_methods_for_many_terms() {
    let ring = Dynamic::new(&PrimeField::new(65537).unwrap());
    let f = ring.block((0..200).map(|n| ring.int(n)).collect::<Vec<Scalar>>());
    let exp = ring.blocks().at_once(Operation::Exp, [f.from(0), f.from(200)], 200);
    assert_eq!(exp.map(|terms| terms.len()), Some(200));
}

#[test]
fn rings_are_equal_as_their_types_say() {
    let modulo = |m| Dynamic::new(&Zmod::new(m).unwrap());
    assert_eq!(modulo(7), modulo(7));
    assert_ne!(modulo(7), modulo(5));
    assert_ne!(Dynamic::new(&Integers), Dynamic::new(&Rationals));
}
