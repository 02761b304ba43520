//! Polynomial arithmetic and factoring.

use super::rings::{elements, number_ring, over_finite, tower};
use crate::support::*;
use proptest::prelude::*;
use seriatim::text::Readable;
use seriatim::*;

fn expand<R: Ufd>(factorization: &PolyFactorization<R>, ring: &R) -> Poly<R> {
    let start = Poly::constant(ring.clone(), factorization.constant().clone());
    factorization
        .factors()
        .iter()
        .fold(start, |product, (factor, count)| product * factor.pow(*count as u32))
}

/// The factors of f g^2 multiply back, and are those of f and twice those of g.
fn factors_of_a_product<R: Ufd + Readable>(ring: &R, f: &[i64], g: &[i64]) {
    let [f, g] = [f, g].map(|seed| Poly::new(ring.clone(), elements(ring, seed)));
    let product = &f * g.pow(2);
    if product.is_zero() {
        return assert_eq!(kind(product.factor()), Some(ErrorKind::Domain));
    }
    let count =
        |f: &Poly<R>| f.factor().unwrap().factors().iter().map(|(_, count)| count).sum::<usize>();
    assert_eq!(expand(&product.factor().unwrap(), ring), product);
    assert_eq!(expand(&product.squarefree().unwrap(), ring), product);
    assert_eq!(count(&product), count(&f) + 2 * count(&g), "{product} over {}", ring.name());
    assert_eq!(product.gcd(&g).unwrap().degree(), g.degree());
}

fn degrees<R: Ufd>(f: &Poly<R>) -> Vec<usize> {
    f.factor().unwrap().factors().iter().map(|(factor, _)| factor.degree().unwrap()).collect()
}

properties! {
    #![proptest_config(seeded(40))]

    #[test]
    fn products_factor_into_their_parts(f in small_integers(3..16), g in small_integers(3..10)) {
        factors_of_a_product(&Integers, &f, &g);
        factors_of_a_product(&Rationals, &f, &g);
        factors_of_a_product(&PrimeField::new((BigInt::from(1) << 89) - 1).unwrap(), &f, &g);
        factors_of_a_product(&FiniteField::with_order(8).unwrap(), &f, &g);
        factors_of_a_product(&tower(), &f[..f.len().min(9)], &g);
        factors_of_a_product(&number_ring("w^2 + 1"), &f, &g);
        factors_of_a_product(&PolyRing::new(Rationals, "t"), &f, &g);
        factors_of_a_product(&over_finite(2), &f, &g);
        factors_of_a_product(&over_finite(9), &f, &g);
    }

    #[test]
    fn finite_field_factors_survive_trial_division(q in prop::sample::select(vec![2usize, 3, 4, 5, 9]), seed in small_integers(6..24)) {
        let field = FiniteField::with_order(q).unwrap();
        let p = usize::try_from(field.characteristic()).unwrap();
        let element = |k: usize| field.add(&field.int((k % p) as i64), &field.mul(&field.int((k / p) as i64), &field.generator()));
        let f = Poly::new(field.clone(), [elements(&field, &seed), vec![field.one()]].concat());
        let factorization = f.factor().unwrap();
        prop_assert_eq!(expand(&factorization, &field), f);
        for (factor, _) in factorization.factors() {
            for degree in 1..=factor.degree().unwrap() as u32 / 2 {
                for index in 0..q.pow(degree) {
                    let lower = (0..degree).map(|i| element(index / q.pow(i) % q));
                    let divisor = Poly::new(field.clone(), lower.chain([field.one()]).collect());
                    prop_assert!(factor.divide_exactly(&divisor).is_none(), "{divisor} divides {factor}");
                }
            }
        }
    }

    #[test]
    fn division_holds_across_the_newton_threshold(q in small_integers(1..400), g in small_integers(1..250)) {
        let ring = Zmod::new(1_000_003).unwrap();
        let (q, r, g) = (Poly::from_integers(ring, q), Poly::from_integers(ring, g.clone()).reverse(), Poly::from_integers(ring, g.into_iter().chain([7])));
        prop_assert_eq!((&q * &g + &r).div_rem(&g), Some((q, r)));
    }

    #[test]
    fn a_resultant_is_the_product_of_the_values_at_the_roots(roots in small_integers(1..6), g in small_integers(1..7)) {
        let f = roots.iter().fold(Poly::one(Integers), |f, &root| f * Poly::from_integers(Integers, [-root, 1]));
        let g = Poly::from_integers(Integers, g);
        prop_assert_eq!(f.resultant(&g).unwrap(), roots.iter().map(|&root| g.evaluate(&root.into())).product::<BigInt>());
    }
}

/// The polynomial whose roots are all sums of the square roots of these numbers, with either sign.
fn swinnerton_dyer(primes: &[i64]) -> Poly<Integers> {
    let ring = PolyRing::new(Integers, "x");
    primes.iter().fold(Poly::x(Integers), |f, p| {
        let shifted = f.map(ring.clone(), |c| ring.integer(c)).compose(&poly(&ring, "x + y"));
        shifted.resultant(&poly(&ring, &format!("y^2 - {p}"))).unwrap()
    })
}

#[test]
fn recombination_copes_with_many_modular_factors() {
    let (f, g) = (swinnerton_dyer(&[2, 3, 5, 7, 11]), swinnerton_dyer(&[2, 3, 5, 13]));
    assert_eq!(degrees(&f), [32]);
    assert_eq!(degrees(&(f * &g * g.compose(&poly(&Integers, "3x + 1")))), [16, 16, 32]);
    assert_eq!(degrees(&poly(&Integers, "x^60 - 1")), [1, 1, 2, 2, 2, 4, 4, 4, 8, 8, 8, 16]);
}

#[test]
fn known_factorizations() {
    assert_eq!(degrees(&poly(&tower(), "x^8 - 4")), [1, 1, 2, 2, 2]);
    assert_eq!(degrees(&poly(&PolyRing::new(Rationals, "x"), "y^6 - x^6")), [1, 1, 2, 2]);
    assert_eq!(degrees(&poly(&over_finite(2), "(x^2 + t)*(x^4 + t)^2*(t*x + 1)^4")), [1, 2, 4]);
    assert_eq!(degrees(&poly(&PrimeField::new(2).unwrap(), "x^255 - 1")).len(), 35);
    let f = poly(&Integers, "-6x^2 + 9");
    assert_eq!(
        (f.content().unwrap(), f.primitive_part().unwrap()),
        (3.into(), poly(&Integers, "2x^2 - 3"))
    );
}

/// Irreducible, by Eisenstein's criterion at t.
fn eisenstein(rows: &[Vec<i64>], scale: &BigInt) -> Poly<PolyRing<Rationals>> {
    let row = |(i, row): (usize, &Vec<i64>)| {
        let row = Poly::from_integers(Rationals, row.iter().map(|c| c * scale)).shift(1);
        if i + 1 == rows.len() { row + 3 } else { (row + i64::from(i == 0)).shift(1) }
    };
    Poly::new(PolyRing::new(Rationals, "t"), rows.iter().enumerate().map(row).collect())
        .primitive_part()
        .unwrap()
}

properties! {
    #![proptest_config(seeded(40))]

    #[test]
    fn planes_over_the_rationals_give_back_their_factors(
        parts in prop::collection::vec((prop::collection::vec(small_integers(0..5), 2..6), 1..3usize), 1..4),
        bits in prop::sample::select(vec![0, 40, 200]),
    ) {
        let parts: Vec<_> = parts.iter().map(|(rows, count)| (eisenstein(rows, &(BigInt::from(5) << bits)), *count)).collect();
        let f = parts.iter().map(|(g, count)| g.pow(*count as u32)).reduce(|f, g| f * g).unwrap();
        let factorization = (&f * poly(f.ring(), "t/2 + 7")).factor()?;
        let listed = |all: &[(Poly<_>, usize)]| {
            let mut texts: Vec<_> = all.iter().flat_map(|(g, count)| vec![g.to_string(); *count]).collect();
            texts.sort();
            texts
        };
        prop_assert_eq!(listed(factorization.factors()), listed(&parts));
    }
}

#[test]
fn a_plane_that_splits_at_many_points_is_still_seen_irreducible() {
    let ring = PolyRing::new(Rationals, "t");
    let f = poly(&ring, "(x^2 - 1 - prod(k=0,40,t-k)) * (x^2 - 4 - prod(k=0,20,t-k)) * (x - t)");
    let degrees: Vec<_> =
        f.factor().unwrap().factors().iter().map(|(g, _)| g.degree().unwrap()).collect();
    assert_eq!(degrees, [1, 2, 2]);
}

/// The rows, the multiplicity, and whether x is replaced by x^p.
type Plant = (Vec<Vec<i64>>, usize, bool);

/// A product of irreducible polynomials gives them back. Each is Eisenstein at t, and a power of x modulo the primes of `bad`.
fn planted_factors_return<K: Field + Readable>(field: K, bad: &str, plants: &[Plant]) {
    let ring = PolyRing::new(field.clone(), "t");
    let (bad, p) =
        (poly(&ring, bad).coefficient(0), u32::try_from(field.characteristic()).unwrap());
    let (mut product, mut expected) = (Poly::one(ring.clone()), Vec::new());
    for (rows, count, is_inseparable) in plants {
        let row = |(i, seed): (usize, &Vec<i64>)| {
            let row = Poly::new(field.clone(), elements(&field, seed));
            match i {
                0 => (row.shift(1) + 1) * &bad,
                _ if i + 1 == rows.len() => row * &bad + 1,
                _ => row * &bad,
            }
        };
        let power = Poly::x(ring.clone()).pow(if *is_inseparable { p.max(1) } else { 1 });
        let factor =
            Poly::new(ring.clone(), rows.iter().enumerate().map(row).collect()).compose(&power);
        product *= factor.pow(*count as u32);
        expected.extend(vec![factor.primitive_part().unwrap().to_string(); *count]);
    }
    let factorization = product.factor().unwrap();
    let listed = |(g, count): &(Poly<_>, usize)| vec![g.to_string(); *count];
    let mut found: Vec<_> = factorization.factors().iter().flat_map(listed).collect();
    found.sort();
    expected.sort();
    assert_eq!(found, expected, "over {}", field.name());
}

properties! {
    #![proptest_config(seeded(12))]

    #[test]
    fn planes_over_other_fields_give_back_their_factors(
        plants in prop::collection::vec((prop::collection::vec(small_integers(0..7), 2..5), 1..3usize, prop::bool::weighted(0.3)), 1..4),
    ) {
        let finite = |q| FiniteField::with_order(q).unwrap();
        planted_factors_return(finite(2), "t", &plants);
        planted_factors_return(finite(2), "t^4 - t", &plants);
        planted_factors_return(finite(3), "t^3 - t", &plants);
        planted_factors_return(finite(4), "t^4 - t", &plants);
        let separable: Vec<_> = plants.iter().map(|(rows, _, _)| (rows.clone(), 1, false)).collect();
        planted_factors_return(finite(101), "t*(t^2 - 1)*(t^2 - 4)", &separable);
        planted_factors_return(tower(), "t", &separable[..separable.len().min(2)]);
    }
}

#[test]
fn a_plane_with_many_factors_at_every_small_prime_is_recombined() {
    let ring = over_finite(2);
    assert_eq!(degrees(&poly(&ring, "x^63 - t*(t + 1)")), [63]);
    assert_eq!(degrees(&poly(&ring, "(x^15 - t)*(x^15 - t^3)")), [5, 10, 15]);
    assert_eq!(degrees(&poly(&over_finite(4), "x^63 - t^3")), [21, 21, 21]);
    assert_eq!(
        degrees(&poly(&over_finite(3), "(x^9 + t*x^3 + t)*(x^3 + t)*(x^3 - x - t)")),
        [3, 3, 9]
    );
}
