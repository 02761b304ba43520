//! Dirichlet series, against sums over divisors and against their own identities.

use crate::support::*;
use proptest::prelude::*;
use seriatim::iwasawa::Character;
use seriatim::text::Expression;
use seriatim::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const TERMS: usize = 150;

fn listed<R: Ring>(ring: &R, first: i64, rest: &[i64]) -> DirichletSeries<R> {
    DirichletSeries::polynomial(
        ring.clone(),
        [first].iter().chain(rest).map(|&n| ring.int(n)).collect(),
    )
}

fn same<R: Ring>(f: &DirichletSeries<R>, g: &DirichletSeries<R>) -> bool {
    f.series().agrees_to(g.series(), TERMS).unwrap()
}

fn read(text: &str) -> Result<DirichletSeries<Rationals>> {
    text.parse::<Expression>()?.to_dirichlet(&Rationals)
}

fn terms() -> impl Strategy<Value = Vec<i64>> {
    prop::collection::vec(-3i64..4, 0..60)
}

fn functions_invert_one_another<R: Ring>(ring: &R, a: &[i64], b: &[i64]) -> bool {
    let (f, g, h) = (listed(ring, 1, a), listed(ring, 1, b), listed(ring, 0, b));
    same(&(&f * &g).log(), &(f.log() + g.log()))
        && same(&h.exp().log(), &h)
        && same(&f.pow_ratio(-2, 3).pow(-3), &(&f * &f))
        && same(&h.apply(&(1 / (1 - Series::x(ring.clone())))), &(1 - &h).inverse())
        && same(&(&f * &g).substitute(2, -1), &(f.substitute(2, -1) * g.substitute(2, -1)))
}

properties! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_product_sums_over_divisors(first in (-1i64..3, -1i64..3), a in terms(), b in terms(), steps in 1usize..40) {
        let (f, g) = (listed(&Integers, first.0, &a), listed(&Integers, first.1, &b));
        let (product, quotient) = (&f * &g, &f * &g / &g);
        for n in (1..TERMS).step_by(steps) {
            let term = |d: usize| f.coefficient(d).unwrap() * g.coefficient(n / d).unwrap();
            prop_assert_eq!(product.coefficient(n)?, (1..=n).filter(|d| n % d == 0).map(term).sum::<BigInt>());
            prop_assert_eq!(quotient.coefficient(n).ok(), f.coefficient(n).ok().filter(|_| first.1 != 0));
        }
    }

    #[test]
    fn functions_agree_in_every_characteristic(a in terms(), b in terms()) {
        prop_assert!(functions_invert_one_another(&Rationals, &a, &b));
        prop_assert!(functions_invert_one_another(&Zmod::new(11)?, &a, &b));
        let (square, modulo_three) = (listed(&Integers, 1, &a).pow(2), listed(&Zmod::new(3)?, 1, &a));
        prop_assert!(same(&square.pow_ratio(1, 2), &listed(&Integers, 1, &a)));
        prop_assert!(same(&modulo_three.pow_ratio(1, 2).pow(2), &modulo_three));
    }

    #[test]
    fn a_recursion_satisfies_its_equation(a in terms(), b in terms()) {
        let (g, h) = (listed(&Integers, 0, &a), listed(&Integers, 1, &b));
        let side = |f: &DirichletSeries<Integers>| &h + f * (f * &g) + &g / (1 + &g * f);
        let f = DirichletSeries::recursive(Integers, Vec::new(), side);
        prop_assert!(same(&f, &side(&f)));
        let side = |f: &DirichletSeries<Integers>| &h * f.substitute(2, 0);
        let f = DirichletSeries::recursive(Integers, vec![1.into()], side);
        prop_assert!(same(&f, &side(&f)) && f.coefficient(1)? == 1.into());
    }

    #[test]
    fn an_euler_product_is_that_of_its_text(a in -2i64..3, b in -2i64..3, c in -2i64..3) {
        let x = Series::x(Rationals);
        let f = DirichletSeries::euler_product(Rationals, move |p| (1 + a * p as i64 * &x + b * &x * &x) / (1 + c * &x));
        let text = format!("Product_{{p prime}} ((1 + ({a})*p^(1 - s) + ({b})/p^(2*s))/(1 + ({c})*p^(-s)))");
        prop_assert!(same(&f, &read(&text)?));
    }
}

#[test]
fn texts_that_are_one_series_agree() -> Result<()> {
    let groups: [&[&str]; 9] = [
        &["zeta(s - 1)/zeta(s)", "Sum_{n>=1} phi(n)/n^s", "Product_{primes p} (p^s - 1)/(p^s - p)"],
        &[
            "zeta(s)*(2^s - 2)/2^s",
            "D.g.f.: Sum_{n>=1} (-1)^(n + 1)*n^(-s)",
            "zeta(s) - 2*zeta(s)/2^s",
        ],
        &[
            "lfun(-4, s)",
            "lfun(4, 3, s)",
            "Sum_{n>=0} (-1)^n/(2*n + 1)^s",
            "Product_{p prime} 1/(1 - kronecker(-4, p)/p^s)",
        ],
        &["primezeta(s)", "Sum_{p prime} p^(-s)", "Sum_{k>=1} mu(k)/k*log(zeta(k*s))"],
        &["1/(2 - zeta(s))", "Sum_{k>=0} (zeta(s) - 1)^k", "A(s) = 1 + A(s)*(zeta(s) - 1)"],
        &["Product_{k>=2} 1/(1 - k^(-s))", "exp(Sum_{k>=1} (zeta(k*s) - 1)/k)"],
        &[
            "Product_{k>=0} zeta(2^k*s)",
            "A(s) = zeta(s)*A(2*s)",
            "A(s) = zeta(s)*A(2*s), starting [1]",
        ],
        &["1/(3^s - 1)", "Sum_{k>=1} 3^(-k*s)", "f(3) where f(p) = p^(-s)/(1 - p^(-s))"],
        &["Sum_{n>=1} a(n)/n^s = zeta(s)^2", "sqrt(zeta(s)^4)", "Product_{k=1..2} zeta(s)"],
    ];
    for texts in groups {
        let first = read(texts[0])?;
        assert!(first.series().valuation()?.is_some());
        texts[1..].iter().for_each(|text| assert!(same(&first, &read(text).unwrap()), "{text}"));
    }
    assert!(same(
        &Character::kronecker(-4)?.l_series(&Rationals, &Rationals.int(-1))?,
        &read("lfun(-4, s)")?
    ));
    Ok(())
}

#[test]
fn what_is_no_dirichlet_series_is_refused() {
    use ErrorKind::*;
    let cases = [
        ("1/(zeta(s) - 1)", Domain),
        ("2^s*zeta(s)", Domain),
        ("s*zeta(s)", Domain),
        ("zeta(s/2)", Domain),
        ("zeta(1 - s)", Domain),
        ("(-2)^(-s)", Domain),
        ("exp(zeta(s))", Domain),
        ("lfun(5, 2, s)", Domain),
        ("lfun(5, 2, -1, s)", Domain),
        ("A(s) = zeta(s)*A(2*s), starting [1, 2]", Domain),
        ("1/(1 + 2^(-s) + O(5^(-s)))", Precision),
        ("Sum_{k>=1} zeta(k*s)", Undecided),
        ("Sum_{k>=1} k*2^(-s)", Undecided),
        ("Sum_{k>=1} (zeta(s + k) - lfun(-4, s + k))", Undecided),
    ];
    for (text, expected) in cases {
        assert_eq!(kind(read(text).and_then(|f| f.coefficients(10))), Some(expected), "{text}");
    }
    let zeta = DirichletSeries::zeta(Integers);
    assert_eq!(kind(zeta.pow_ratio(1, 2).coefficient(2)), Some(NotDivisible));
    assert_eq!(kind(zeta.substitute(1, 1).coefficient(2)), Some(NotDivisible));
    assert_eq!(kind(zeta.coefficient(0)), Some(Domain));
    assert_eq!(kind((2 * zeta).log().coefficient(2)), Some(Domain));
    assert_eq!(kind(DirichletSeries::new(z("1 + x")).coefficient(1)), Some(Domain));
    assert_eq!(
        kind(DirichletSeries::euler_product(Integers, |_| z("2 + x")).coefficient(2)),
        Some(Domain)
    );
    assert_eq!(kind("Dirichlet g.f.: zeta(s)".parse::<Series<Integers>>()), Some(Domain));
}

#[test]
fn the_variable_is_s_whatever_the_parameters() -> Result<()> {
    for name in ["a", "t", "x"] {
        let text: Expression = format!("D.g.f.: zeta(s)^{name}").parse()?;
        assert_eq!(text.parameters(&Rationals), [name]);
        let ring = seriatim::PolyRing::new(Rationals, name);
        assert_eq!(text.to_dirichlet(&ring)?.coefficient(6)?.format(name), format!("{name}^2"));
    }
    Ok(())
}

#[test]
fn a_rule_is_called_no_further_than_needed() -> Result<()> {
    let furthest = Arc::new(AtomicUsize::new(0));
    let seen = Arc::clone(&furthest);
    let f = DirichletSeries::from_fn(Integers, move |n| (seen.fetch_max(n, Relaxed) + 1).into());
    (f.pow(3) / &f).coefficient(100)?;
    assert_eq!(furthest.load(Relaxed), 100);
    Ok(())
}
