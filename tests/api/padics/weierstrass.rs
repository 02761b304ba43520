//! Preparation, division and their precision.

use crate::algebra::rings::over_finite;
use crate::support::*;
use proptest::prelude::*;
use seriatim::weierstrass::*;
use seriatim::*;

/// A prime, and the first terms of a series of Weierstrass degree 0 to 5 there.
fn distinguished() -> impl Strategy<Value = (u32, Vec<BigInt>)> {
    let head = prop::collection::vec((-4..=4i64, 1..4u32), 0..6);
    (small_prime(), head, small_integers(0..14)).prop_map(|(p, head, rest)| {
        let head = head.into_iter().map(|(c, k)| c * BigInt::from(p).pow(k));
        (p, head.chain([(p + 1).into()]).chain(rest.into_iter().map(BigInt::from)).collect())
    })
}

fn lazy(field: &Qp, terms: &[BigInt]) -> Series<Qp> {
    field.embed(&(Series::polynomial(Integers, terms.to_vec()) * z("sqrt(1 - 4x)"))).unwrap()
}

fn congruent<R: Pid>(
    a: Series<Completion<R>>,
    b: &Series<Completion<R>>,
    terms: usize,
    digits: i64,
) -> bool {
    (a - b)
        .approximate_at_most(terms, digits)
        .unwrap()
        .iter()
        .all(|c| c.valuation().is_none() && c.precision() == digits)
}

/// Every digit that `rough` gives is a digit of `exact`; the result is their number.
fn holds_of(rough: &Padic, exact: &Padic) -> usize {
    let known = rough.approximate_at_most(60).unwrap();
    assert_eq!(known.residue(), exact.residue(known.precision()).unwrap());
    known.precision() as usize
}

fn matches_algorithm_5_2<R: Pid>(completion: &Completion<R>, f: &Series<R>, precision: usize) {
    let prepared = Preparation::new(&completion.embed(f).unwrap()).unwrap();
    let (inverse_unit, polynomial) =
        prepare_filtered(completion, f, prepared.lambda(), precision).unwrap();
    for (slow, fast) in [
        (polynomial, prepared.polynomial().clone().into()),
        (inverse_unit, prepared.unit().inverse()),
    ] {
        let fast: Series<Completion<R>> = fast;
        let digits =
            (0..precision).map(|i| fast.coefficient(i).unwrap().modulo(precision - i).unwrap());
        assert_eq!(Poly::new(f.ring().clone(), digits.collect()), slow);
    }
}

properties! {
    #![proptest_config(seeded(80))]

    #[test]
    fn preparation_and_division_multiply_back((p, terms) in distinguished(), g in small_integers(1..9), digits in 1..25i64) {
        let (field, g) = (qp(p), Series::from_integers(Rationals, g) / (1 - Series::x(Rationals)) / 6);
        let (f, g) = (lazy(&field, &terms), field.embed_rational(&g).unwrap());
        let prepared = Preparation::new(&f).unwrap();
        prop_assert!(congruent(prepared.unit() * Series::from(prepared.polynomial().clone()), &f, 9, digits));
        let division = prepared.divide(&g).unwrap();
        prop_assert!(congruent(division.quotient() * &f + Series::polynomial(field, division.remainder().to_vec()), &g, 9, digits));
    }

    #[test]
    fn the_fast_route_equals_algorithm_5_2((p, terms) in distinguished(), precision in 1..9usize) {
        matches_algorithm_5_2(&qp(p), &(Series::polynomial(Integers, terms) / z("1 - x - x^2")), precision);
    }

    #[test]
    fn a_source_is_never_read_past_the_bound((p, terms) in distinguished(), digits in 1..40usize) {
        let (source, read) = counted(&Series::polynomial(Integers, terms));
        let prepared = Preparation::new(&qp(p).embed(&source).unwrap()).unwrap();
        prop_assert_eq!(read(), prepared.lambda() + 1);
        prepared.polynomial().coefficients().iter().for_each(|c| drop(c.modulo(digits).unwrap()));
        let bound = prepared.bound(digits).unwrap();
        prop_assert!(read() <= bound.terms_needed(digits).max(prepared.lambda() + 1));
        prepared.unit().approximate_at_most(7, digits as i64).unwrap();
        prop_assert!(read() <= bound.terms_needed_for_unit(7, digits));
        prop_assert!(bound.terms_needed(digits) <= proposition_5_1_needs(prepared.lambda(), digits));
    }
}

#[test]
fn changing_what_is_unknown_changes_no_digit() {
    let input = (distinguished(), prop::collection::vec(1..14usize, 20), small_integers(24..25));
    Skips::in_property(200, 30, input, |skips, ((p, terms), known, noise)| {
        let (field, known) = (qp(p), &known[..terms.len()]);
        let rough = Series::truncated(
            field.clone(),
            terms.iter().zip(known).map(|(c, &k)| c + field.big_o(k as i64)).collect(),
        );
        let digits = known.iter().copied().chain(std::iter::repeat(0));
        let change = Series::from_integers(
            Integers,
            noise.iter().zip(digits).map(|(n, k)| n * BigInt::from(p).pow(k as u32)),
        );
        let exact = field.embed(&(Series::polynomial(Integers, terms.clone()) + change)).unwrap();
        let [rough, exact] = [rough, exact].map(|f| Preparation::new(&f).unwrap());

        let valuation = |(c, &k): (&BigInt, &usize)| {
            field.element(c.clone()).valuation().unwrap().map_or(k, |v| k.min(v as usize)) as u32
        };
        let bound = Bound::new(
            &terms.iter().zip(known).take(rough.lambda()).map(valuation).collect::<Vec<_>>(),
        )
        .unwrap();
        let given: Vec<_> = (0..rough.lambda())
            .map(|i| {
                holds_of(&rough.polynomial().coefficient(i), &exact.polynomial().coefficient(i))
            })
            .collect();
        prop_assert_eq!(&given, &bound.supported(known), "every supported digit, and no more");
        prop_assert_eq!(given, rough.supported_digits(60).unwrap());
        let given: Vec<_> = (0..6)
            .map(|i| {
                holds_of(
                    &rough.unit().coefficient(i).unwrap(),
                    &exact.unit().coefficient(i).unwrap(),
                )
            })
            .collect();
        prop_assert_eq!(given, bound.supported_for_unit(known, 6));

        let g = field.embed(&z("1/(1 - 2x)")).unwrap();
        let (ours, theirs) = (rough.divide(&g).unwrap(), exact.divide(&g).unwrap());
        let given: Vec<_> =
            ours.remainder().iter().zip(theirs.remainder()).map(|(a, b)| holds_of(a, b)).collect();
        prop_assert_eq!(given, bound.supported(known));
        let given: Vec<_> = (0..4)
            .map(|i| {
                holds_of(
                    &ours.quotient().coefficient(i).unwrap(),
                    &theirs.quotient().coefficient(i).unwrap(),
                )
            })
            .collect();
        prop_assert_eq!(given, bound.supported_for_unit(known, 4));

        if let Some(factorization) = skips.answer_unless(rough.factors(), lacks_precision) {
            let truth = exact.factors().unwrap();
            prop_assert_eq!(factorization.factors().len(), truth.factors().len());
            for factor in factorization.factors() {
                let fits = |other: &local::LocalFactor<Integers>| {
                    let gaps = (factor.polynomial() - other.polynomial()).into_coefficients();
                    other.ramification() == factor.ramification()
                        && gaps
                            .iter()
                            .all(|gap| gap.approximate_at_most(60).unwrap().valuation().is_none())
                };
                prop_assert!(truth.factors().iter().any(fits), "{}", factor.polynomial());
            }
        }
        Ok(())
    });
}

#[test]
fn algorithm_5_2_works_over_power_series_rings() {
    let ring = over_finite(4);
    let f = Series::from(poly(&ring, "t + a*t^2*x + x^2 + t*x^3")) / (1 - Series::x(ring.clone()));
    matches_algorithm_5_2(&Completion::new(ring.clone(), ring.generator()).unwrap(), &f, 6);

    let ring = MultiSeries::new(Rationals, 3);
    let t = ring.variables();
    let p = Poly::new(ring.clone(), vec![ring.mul(&t[0], &t[1]), t[2].clone(), ring.one()]);
    let unit = Series::polynomial(ring.clone(), vec![ring.add(&ring.int(2), &t[0]), ring.one()]);
    assert_eq!(prepare_filtered(&ring, &(Series::from(p.clone()) * unit), 2, 4).unwrap().1, p);
    assert_eq!(kind(prepare_filtered(&ring, &p.into(), 1, 4)), Some(ErrorKind::Domain));
    assert_eq!(proposition_5_1_supports(2, proposition_5_1_needs(2, 4) + 2), 4);
}

#[test]
fn mu_is_exact_for_rational_series_and_only_a_bound_otherwise() {
    let field = qp(3);
    let read =
        |text: &str| text.parse::<text::Expression>().unwrap().to_padic_series(&field).unwrap();
    let invariants = |prepared: Result<Preparation<Integers>>| {
        prepared.map(|prepared| (prepared.mu(), prepared.lambda()))
    };
    assert_eq!(invariants(Preparation::new(&read("(27 + 9x)/(2 - x)"))).unwrap(), (2, 1));
    assert_eq!(invariants(Preparation::new(&read("1 + x^2/3"))).unwrap(), (-1, 2));
    assert_eq!(invariants(Preparation::new(&read("(9 + O(3^4)) + 3*sqrt(7)*x"))).unwrap(), (1, 1));
    assert_eq!(invariants(Preparation::new(&read("9 + 3x*eta(x)"))).unwrap(), (1, 1));
    for text in ["9 + 3x + O(x^5)", "9 + eta(x)^3 - eta(x^3)"] {
        assert!(briefly(|| Preparation::new(&read(text))).unwrap_err().is_undecided());
        assert_eq!(mu_upper_bound(&read(text)).unwrap(), Some(1));
        assert_eq!(invariants(Preparation::with_mu(&read(text), 1)).unwrap(), (1, 1));
        assert_eq!(kind(Preparation::with_mu(&read(text), 3)), Some(ErrorKind::Domain));
    }
    for text in ["0", "1/(3 - x)"] {
        assert_eq!(kind(Preparation::new(&read(text))), Some(ErrorKind::Domain));
    }
    assert_eq!(kind(Preparation::new(&read("O(3^0) + x + O(x^2)"))), Some(ErrorKind::Precision));
    let repeated =
        Preparation::new(&read("x^2*(3 - x)^2/(1 - x)")).unwrap().factors().unwrap().roots();
    assert_eq!(
        repeated.iter().map(|(root, count)| (root.modulo(9).unwrap(), *count)).collect::<Vec<_>>(),
        [(0.into(), 2), (3.into(), 2)]
    );
}
