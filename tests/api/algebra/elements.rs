//! Elements and operands from the caller: any form of a value is taken, and no other ring's.

use crate::support::*;
use proptest::prelude::*;
use seriatim::curve::{Center, Germ, Puiseux};
use seriatim::*;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Every way in gives the same for `raw` as for its canonical form `plain`.
fn enters_reduced<R: Ring>(ring: &R, raw: Vec<R::Element>, plain: Vec<R::Element>) {
    let (count, x) = (raw.len(), Series::x(ring.clone()));
    let nth = |all: &[R::Element]| {
        let all = all.to_vec();
        move |n: usize| all[n % count].clone()
    };
    let shown = |all: &Vec<R::Element>| {
        let (f, term, mut n) = (Poly::new(ring.clone(), all.clone()), nth(all), 0);
        let first = all[0].clone();
        let series = [
            Series::polynomial(ring.clone(), all.clone()),
            Series::truncated(ring.clone(), all.clone()),
            Series::constant(ring.clone(), all[0].clone()),
            Series::from_fn(ring.clone(), nth(all)),
            Series::from_iterator(ring.clone(), all.clone()),
            x.scale(&all[0]),
            x.try_map(ring.clone(), move |n, _| Ok(term(n))),
            x.change_ring(ring.clone(), move |_| first.clone()),
        ];
        let mapped = f.map(ring.clone(), |_| (all[n].clone(), n += 1).0);
        let polys = [Poly::constant(ring.clone(), all[0].clone()), f.scale(&all[0]), mapped];
        let terms = series.map(|f| f.coefficients(count).unwrap());
        format!("{terms:?} {:?} {:?}", polys.map(Poly::into_coefficients), f.evaluate(&all[0]))
    };
    assert_eq!(shown(&raw), shown(&plain));
}

/// The arithmetic of the ring itself takes both forms.
fn computes_alike<R: Ring>(ring: &R, raw: &[R::Element], plain: &[R::Element]) {
    let shown = |all: &[R::Element]| {
        let (a, b) = (&all[0], &all[1]);
        let values = [ring.add(a, b), ring.sub(a, b), ring.neg(a), ring.mul(a, b)];
        let tests = [ring.is_zero(a), ring.is_one(a), ring.equal(a, b)];
        let bulk = (ring.dot(all.iter().zip(all)), ring.convolve(all, &all[1..]));
        format!("{values:?} {tests:?} {bulk:?} {:?} {}", ring.divide(a, b), ring.format(a))
    };
    assert_eq!(shown(raw), shown(plain));
}

properties! {
    #![proptest_config(seeded(40))]

    #[test]
    fn any_residue_is_taken(all in prop::collection::vec((0..7u64, -3..=3i64), 2..70)) {
        let words = Zmod::new(7).unwrap();
        let plain: Vec<u64> = all.iter().map(|&(a, _)| a).collect();
        let raw: Vec<u64> = all.iter().map(|&(a, k)| a + 7 * (k.unsigned_abs() << 59)).collect();
        computes_alike(&words, &raw, &plain);
        enters_reduced(&words, raw, plain);
        for p in [BigInt::from(7), BigInt::from(2).pow(89) - 1] {
            let field = PrimeField::new(p.clone()).unwrap();
            let plain: Vec<BigInt> = all.iter().map(|&(a, _)| a.into()).collect();
            let raw: Vec<BigInt> = all.iter().map(|&(a, k)| a + k * &p).collect();
            computes_alike(&field, &raw, &plain);
            prop_assert_eq!(field.to_tower(&raw[0]), field.to_tower(&plain[0]));
            enters_reduced(&field, raw, plain);
        }
    }

    #[test]
    fn any_ratio_is_taken(all in prop::collection::vec((-4..=4i64, 1..4i64, prop::sample::select(vec![-2, -1, 2, 6])), 2..6)) {
        let plain: Vec<_> = all.iter().map(|&(a, b, _)| BigRational::new(a.into(), b.into())).collect();
        let raw: Vec<_> = all.iter().map(|&(a, b, k)| BigRational::new_raw((a * k).into(), (b * k).into())).collect();
        prop_assert!(Rationals.equal(&raw[0], &plain[0]));
        prop_assert_eq!(Rationals.root(&raw[0], 2), Rationals.root(&plain[0], 2));
        let shown = |a: &BigRational| {
            let (x, c) = (Series::x(Rationals), a.clone());
            let germ = Germ::from_fn(Rationals, move |_, _| c.clone());
            let curve = "y^2 - x".parse::<text::Expression>().unwrap().to_plane_curve(&Rationals).unwrap();
            let puiseux = Puiseux::new(&curve, &Center::Point(a.clone())).unwrap();
            format!("{} {:?} {}", a + x, germ.coefficient(1, 1), puiseux.expansions()[0].series())
        };
        prop_assert_eq!(shown(&raw[0]), shown(&plain[0]));
        enters_reduced(&Rationals, raw, plain);
    }

    #[test]
    fn any_polynomial_in_the_generator_is_taken(seed in small_integers(8..9)) {
        let ring = NumberRing::gaussian();
        let plain: Vec<_> = seed[..4].chunks(2).map(|c| Poly::from_integers(Integers, c.to_vec())).collect();
        let raw: Vec<_> = plain.iter().zip(seed[4..].chunks(2)).map(|(a, c)| a + ring.modulus() * Poly::from_integers(Integers, c.to_vec())).collect();
        let shown = |all: &[Poly<Integers>]| {
            let completion = Completion::new(ring.clone(), ring.int(3) + ring.modulus()).unwrap();
            let facts = (ring.is_zero(&all[0]), ring.divide(&all[0], &all[1]), ring.gcd(&all[0], &all[1]).unwrap());
            format!("{facts:?} {completion:?} {}", completion.element(all[0].clone()))
        };
        prop_assert_eq!(shown(&raw), shown(&plain));
        enters_reduced(&ring, raw, plain);
    }
}

#[test]
fn a_value_that_is_no_element_is_refused() {
    let infinite = BigRational::new_raw(1.into(), 0.into());
    let constant = Series::constant(Rationals, infinite.clone());
    assert_eq!(kind(constant.coefficient(0)), Some(ErrorKind::Domain));
    assert!(catch_unwind(|| Poly::constant(Rationals, infinite)).is_err());

    let mismatch = Some(ErrorKind::RingMismatch);
    let [four, large] = [4, 243].map(|q| FiniteField::with_order(q).unwrap());
    let foreign = large.pow(&large.generator(), 4);
    assert_eq!(kind(Series::constant(four, foreign).coefficient(0)), mismatch);
    let mixed = Series::constant(qp(7), qp(5).element(2));
    assert_eq!(kind(mixed.coefficient(0).and_then(|c| c.modulo(1))), mismatch);
    let [five, seven] = [5, 7].map(|p| PolyRing::new(PrimeField::new(p).unwrap(), "t"));
    assert_eq!(kind(Completion::new(five.clone(), seven.generator())), mismatch);
    assert_eq!(kind(five.factor(&seven.generator())), mismatch);
}

#[test]
fn polynomials_over_different_rings_never_mix() {
    let [f, g] = [7, 5].map(|p| Poly::from_integers(PrimeField::new(p).unwrap(), [-1, 0, 1]));
    let mismatch = Some(ErrorKind::RingMismatch);
    assert_eq!([kind(f.gcd(&g)), kind(f.resultant(&g))], [mismatch; 2]);
    assert_eq!(kind(f.ring().polynomial_gcd(&g, &g)), mismatch);
    assert!(f.div_rem(&g).is_none() && f.divide_exactly(&g).is_none());
    let operations: [&dyn Fn() -> Poly<PrimeField>; 4] =
        [&|| &f + &g, &|| &f - &g, &|| &f * &g, &|| f.compose(&g)];
    assert!(operations.iter().all(|operation| catch_unwind(AssertUnwindSafe(operation)).is_err()));

    let upper = super::rings::tower();
    let lower = upper.defining_polynomials()[1].1.ring().clone();
    assert_eq!(poly(&upper, "x + b") * poly(&lower, "a"), poly(&upper, "a*x + a*b"));
}

#[test]
fn a_rule_of_a_germ_is_not_asked_again_after_an_error() {
    let (mut seen, mut failed) = (std::collections::HashSet::new(), false);
    let germ = Germ::try_from_fn(Rationals, move |i, j| {
        if (i, j) == (2, 2) && !std::mem::replace(&mut failed, true) {
            return Err(Error::new(ErrorKind::Domain, "not now"));
        }
        assert!(seen.insert((i, j)));
        Ok(Rationals.int((10 * i + j) as i64))
    });
    assert!(germ.truncate(6).is_err());
    assert_eq!(germ.coefficient(1, 3).unwrap(), Rationals.int(13));
}

#[test]
fn even_a_constant_is_not_taken_at_a_point_of_another_ring() {
    let constant = Series::constant(qp(5), qp(5).one());
    assert!(constant.evaluate(&qp(7).one()).modulo(2).is_err());
}
