//! Sums in which each term is computed from the last.

use super::*;
use seriatim::text::Expression;
use seriatim::{BigInt, Integers, Rationals, Zmod};

/// The factors c + d x^(a k + b) that term k has over the last, each with its exponent.
type Factors = Vec<(i64, i64, usize, usize, i64)>;

fn factors() -> impl Strategy<Value = Factors> {
    let constant = prop_oneof![8 => Just(1), 1 => -2..4i64];
    let exponent = prop_oneof![8 => -2..3i64, 1 => -40..40i64];
    prop::collection::vec((constant, -2..3i64, 0..3usize, 1..4usize, exponent), 1..4)
}

fn ratio<R: Ring>(ring: &R, factors: &Factors, k: usize) -> Series<R> {
    let factor = |&(c, d, a, b, e): &(_, _, usize, usize, _)| {
        starting_with(ring, c, &[(d, a * k + b)]).pow(e)
    };
    factors.iter().map(factor).product()
}

/// The terms share their factors, or are each built anew, or have only the last two.
fn terms<R: Ring>(
    ring: R,
    factors: Factors,
    way: usize,
    is_hidden: bool,
) -> impl FnMut(usize) -> Series<R> {
    let mut product = Series::from_integers(ring.clone(), [1]);
    move |k| {
        product = match way {
            0 => &product * ratio(&ring, &factors, k),
            1 => (0..=k).map(|j| ratio(&ring, &factors, j)).product(),
            _ => ratio(&ring, &factors, k) / ratio(&ring, &factors, k / 2),
        };
        shown(is_hidden, (k as i64 - 5) * &product).shift(k)
    }
}

fn agrees<R: Ring>(
    ring: R,
    factors: &Factors,
    way: usize,
    requests: &[usize],
    count: usize,
) -> Result<(), TestCaseError> {
    let terms = |is_hidden| terms(ring.clone(), factors.clone(), way, is_hidden);
    let sums = [false, true].map(|is_hidden| Series::sum(ring.clone(), 0, terms(is_hidden)));
    let plain = outcome(&sums[1], &[], count);
    prop_assert_eq!(&outcome(&sums[0], requests, count), &plain);
    if plain.iter().all(Result::is_ok) {
        let looped = (0..count).map(terms(false)).reduce(|sum, term| sum + term).unwrap();
        prop_assert_eq!(outcome(&looped, requests, count), plain);
    }
    Ok(())
}

properties! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_sum_has_the_coefficients_of_its_terms(m in modulus(), factors in factors(), way in 0..3usize, first in 0..70usize) {
        agrees(Zmod::new(m)?, &factors, way, &[first], 70)?;
        agrees(Integers, &factors, way, &[first / 4], 20)?;
        agrees(Rationals, &factors, way, &[], 12)?;
    }

    #[test]
    fn a_product_has_the_coefficients_of_its_factors(m in modulus(), factors in factors(), requests in requests()) {
        let ring = Zmod::new(m)?;
        let [quick, plain] = [false, true].map(|is_hidden| {
            let factors = factors.clone();
            Series::product(ring, 1, move |k| shown(is_hidden, ratio(&ring, &factors, k)).shift(k))
        });
        prop_assert_eq!(outcome(&quick, &requests, 90), outcome(&plain, &[], 90));
    }
}

#[test]
fn a_term_is_built_when_it_is_needed_and_its_order_is_checked() {
    let (x, (source, calls)) = (Series::x(field()), counted(&Series::x(field()).exp()));
    let sum = Series::sum(field(), 0, move |k| {
        source.coefficient(k).unwrap();
        (1 / (1 - x.pow(k as i64 + 1))).shift(if k == 50 { 49 } else { k })
    });
    for n in 0..50 {
        assert!(sum.coefficient(n).is_ok() && calls() == n + 1);
    }
    assert_eq!(kind(sum.coefficient(50)), Some(ErrorKind::Domain));
}

fn read(text: &str, modulus: u64, count: usize) -> Vec<u64> {
    let series = text.parse::<Expression>().unwrap().to_expansion(&Zmod::new(modulus).unwrap());
    series.unwrap().coefficients(count).unwrap()
}

#[test]
fn classical_identities_hold_far_out() {
    let identities = [
        ("Sum_{n>=0} x^n/(x;x)_n", "1/eta(x)"),
        ("Sum_{n>=0} x^(n^2)/(x;x)_n^2", "1/eta(x)"),
        ("Sum_{n>=0} x^(n^2)/(x;x)_n", "Prod_{k>=0} 1/((1 - x^(5k + 1))*(1 - x^(5k + 4)))"),
        ("Sum_{n>=0} (-x;x)_n*x^n/(x;x)_n", "eta(x^2)/eta(x)^2/(1 + x)"),
        ("1 + Sum_{n>=1} x^n*Prod_{k=1..n-1} (1 + x^k)", "eta(x^2)/eta(x)"),
        ("Sum_{n>=0} x^n*(x;x)_(2n)/((x;x^2)_n*(x^2;x^2)_n)", "1/(1 - x)"),
        ("Sum_{n>=0} x^n*(-x^(n + 1);x)_n*(-x;x)_n/(-x;x)_(2n)", "1/(1 - x)"),
        ("Sum_{n>=1} x^n*(x^(n + 1);x)_inf", "1 - eta(x)"),
        ("Sum_{n>=1} x^n/Prod_{k>=n} (1 - x^k)", "1/eta(x) - 1"),
        ("Sum_{n>=1} n*x^n*Prod_{k>n} (1 + k*x^k)", "Prod_{k>=1} (1 + k*x^k) - 1"),
        ("Sum_{n>=0} x^n*(x;x)_n*Prod_{k=n+1..2n} (1 - x^k)/(x;x)_(2n)", "1/(1 - x)"),
        ("Sum_{n>=0} eta(x)*exp(x)*x^n/(x;x)_n", "exp(x)"),
        ("A where A = 1 + Sum_{n>=1} A*x^n/(x;x)_n", "1/(2 - 1/eta(x))"),
        ("Sum_{n>=0} x^n*Sum_{k=0..n} x^k", "1/((1 - x)*(1 - x^2))"),
        ("Sum_{n>=0} x^n*Sum_{k=1..n} n*k", "x*(1 + 2x)/(1 - x)^4"),
        ("Sum_{n>=0} n!*x^n/Prod_{k=1..n} (1 + k*x)", "1/(1 - x)"),
        ("Sum_{n>=0} binomial(2n, n)*x^n/(1 + x)^(2n + 1)", "1/(1 - x)"),
    ];
    for (sum, value) in identities {
        assert_eq!(read(sum, 998_244_353, 700), read(value, 998_244_353, 700), "{sum}");
    }
}

#[test]
fn factorials_modulo_a_number_are_the_reductions_of_exact_ones() {
    let formulas = [
        "n!",
        "binomial(3n, n) - 3^n",
        "(2n)!/n!/2^n",
        "n^n*catalan(n)",
        "(2n - 1)!! + (n + 40)!!",
        "binomial(1/2, n)*4^n + binomial(-n, n) + binomial(n + 3, 2n - 100)",
        "pochhammer(-100/3, n)*3^n + pochhammer(-70, n)",
        "gcd(n!, 2^n) + (-1)^n",
    ];
    for formula in formulas {
        let text = format!("Sum_{{n>=1}} ({formula})*x^n");
        let exact = text.parse::<Expression>().unwrap().to_expansion(&Rationals).unwrap();
        let exact = exact.coefficients(160).unwrap();
        for m in [998_244_353, 101, 64] {
            let reduced: Vec<u64> =
                exact.iter().map(|c| Zmod::new(m).unwrap().integer(c.numer())).collect();
            assert_eq!(read(&text, m, 160), reduced, "{formula}");
        }
    }
}

#[test]
fn a_factorial_may_be_near_the_last_one() {
    let factorial = |n: u64| (1..=n).map(BigInt::from).product::<BigInt>();
    for (n, k) in [(200, 90), (203, 88), (190, 95), (190, 95), (400, 95), (399, 300)] {
        let value = z(&format!("binomial({n}, {k}) + {n}!*x")).coefficients(2).unwrap();
        assert_eq!(value, [factorial(n) / factorial(k) / factorial(n - k), factorial(n)]);
    }
}

#[test]
fn a_symbol_may_go_on_from_the_last_one() {
    let x = Series::x(field());
    let mut held = Vec::new();
    for (c, d, count) in
        [(1, 1, 20), (1, 1, 21), (-1, 1, 22), (1, 2, 30), (1, 2, 45), (1, 1, 21), (1, 1, 9)]
    {
        let (f, q) = (c * &x, d * x.pow(2));
        held.push(f.q_pochhammer(&q, Some(count)));
        let plain = opaque(&f).q_pochhammer(&q, Some(count));
        assert!(held[held.len() - 1].agrees_to(&plain, 200).unwrap());
    }
    let partitions = x.euler_function().inverse();
    let sum = Series::sum(field(), 0, move |n| x.pow(n as i64) / x.q_pochhammer(&x, Some(n)));
    assert!(sum.agrees_to(&partitions, 3000).unwrap());
}

#[test]
fn a_common_factor_is_read_as_in_each_term() {
    let [quick, plain] = [false, true].map(|is_hidden| {
        let (factor, reads) = counted(&Series::truncated(field(), (0..90).collect()));
        let mut terms = terms(field(), vec![(1, -1, 1, 1, -1)], 0, is_hidden);
        (Series::sum(field(), 3, move |k| terms(k) * &factor), reads)
    });
    for n in 0..93 {
        assert_eq!(quick.0.coefficient(n).ok(), plain.0.coefficient(n).ok());
        assert_eq!(quick.1(), plain.1());
    }
    assert_eq!(kind(quick.0.coefficient(93)), Some(ErrorKind::Precision));
}
