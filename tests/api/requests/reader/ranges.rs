//! Limits of sums, products and integrals, lengths of q-symbols, and remainders.

use super::{read_as, refused, warned};
use crate::support::*;
use proptest::prelude::*;
use seriatim::text::Expression;

#[test]
fn a_bound_need_not_be_an_integer() {
    read_as(&[
        ("Sum_{0<=k<5/2} x^k", "1 + x + x^2"),
        ("Sum_{k>1/2} x^k", "x/(1 - x)"),
        ("Sum_{k>=3/2} x^k", "x^2/(1 - x)"),
        ("Sum_{0<=k<m} x^k, m = 5/2", "1 + x + x^2"),
        ("h(5/2) where h(n) = Sum_{0<=k<n} x^k", "1 + x + x^2"),
        ("Sum_{k=-oo..-1/2} x^(-k)", "x/(1 - x)"),
        ("Sum_{n>=0} x^n*Sum_{0<=k<n/2} 1", "x/((1 - x)*(1 - x^2))"),
    ]);
}

#[test]
fn every_part_of_a_range_counts() {
    read_as(&[
        (r"\sum_{p prime}^{3} x^p", "x^2 + x^3"),
        (r"\sum_{d|6}^{2} x^d", "x + x^2"),
        (r"\sum_{0<k}^{2} x^k", "x + x^2"),
        (r"\sum^{2}_{k=1} x^k", "x + x^2"),
        (r"\sum_{k=1}^{k=2} x^k", "x + x^2"),
        (r"\sum_{k \ge 1, k \text{ odd}}^{3} x^k", "x + x^3"),
        (r"\sum_{k \ge 0, k \equiv 1 \pmod{3}} x^k", "x/(1 - x^3)"),
        ("Sum_{k>=0, k == 1 (mod 3)} x^k", "x/(1 - x^3)"),
        ("Sum_{k=1..3, k!=2} x^k/(k - 2)", "x^3 - x"),
        ("Sum_{p prime, p>2} x^p", "x^3 + x^5"),
        ("Product_{k>=1, gcd(k, 6)=1} (1 + x^k)", "(1 + x)*(1 + x^5)"),
        ("Sum_{d|12, d odd} x^d", "x + x^3"),
        ("Sum_{d|12, d^2<=12} x^d", "x + x^2 + x^3"),
        ("Sum_{1<=i<j<=3} x^(i + j)", "x^3 + x^4 + x^5"),
        ("Sum_{k in Z, k<>0} x^(k^2)", "theta_3(x) - 1"),
        ("Sum[x^k, {k, 5, 0, -2}]", "x + x^3 + x^5"),
        ("Sum[x^k, {k, 0, Infinity, 2}]", "1/(1 - x^2)"),
        ("Sum[x^k, {k, {4}}]", "x^4"),
        ("prod(k = 1, 2, 1 - x^k, 1 + x)", "(1 - x^2)^2"),
        (r"\int_{t=0}^{x} t dt", "x^2/2"),
    ]);
}

#[test]
fn a_part_that_cannot_count_is_refused() {
    refused(&[
        ("sum(k = 1, -oo, x^k)", "cannot end at -oo"),
        ("Sum_{k=oo..5} x^k", "cannot start at +oo"),
        (r"\sum_{0<k<5}^{3} x^k", "two upper limits"),
        ("sum(k = 1..3, 2, x^k)", "two upper limits"),
        ("Sum_{k = 1 mod 3} x^k", "no lower limit"),
        ("Sum_{d|n, n>=1} x^n", "must come first"),
        ("Integrate[x, {x, 0, x}, {y, 0, 1}]", "one variable"),
        ("Integral_{t=0..x, t odd} t dt", "from 0 to the variable"),
        ("Integral_{u=0..x} t dt", "are for u"),
    ]);
    warned(&[("sum(x^k, k = 3..1)", "reversed")]);
}

properties! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_range_has_the_integers_that_its_relations_allow(
        (a, b) in (-3..8i64, 0..16i64),
        is_strict: [bool; 2],
        (condition, is_product) in (0..6usize, any::<bool>()),
    ) {
        type Test = fn(i64) -> bool;
        let conditions: [(&str, Test); 6] = [
            ("", |_| true),
            (", k odd", |k| k % 2 != 0),
            (", k prime", |k| [2, 3, 5, 7].contains(&k)),
            (", k != 2", |k| k != 2),
            (", 3|k", |k| k % 3 == 0),
            (", 2*k < 7", |k| 2 * k < 7),
        ];
        let ([first, second], (words, test)) = (is_strict.map(|is| if is { "<" } else { "<=" }), conditions[condition]);
        let is_in = |k: &i64| a + i64::from(is_strict[0]) <= 2 * k && 2 * k + i64::from(is_strict[1]) <= b && test(*k);
        let terms = (-2..9).filter(is_in).map(|k| format!("(1 + x^{})", k + 3));
        let (word, sign, empty) = if is_product { ("Product", "*", "1") } else { ("Sum", "+", "0") };
        let written = terms.fold(empty.to_string(), |all, term| all + sign + &term);
        let text = format!("{word}_{{{a}/2 {first} k {second} {b}/2{words}}} (1 + x^(k + 3))");
        prop_assert_eq!(expanded(&text, 14)?, expanded(&written, 14)?, "{}", text);
    }
}

#[test]
fn a_symbol_may_have_any_whole_length() {
    read_as(&[
        ("QPochhammer(x^3, x, -1)", "1/(1 - x^2)"),
        ("(x^3; x)_{-2}", "1/((1 - x)*(1 - x^2))"),
        ("(x^3; x)_-1", "1/(1 - x^2)"),
        ("(x; x)_{1+1}", "(1 - x)*(1 - x^2)"),
        ("QPochhammer[x, x, Infinity]", "eta(x)"),
        ("(x, x^2; x^2)_oo", "eta(x)"),
        ("Sum_{n>=0} x^n/(x; x)_(2n)", "Sum_{n>=0} x^n/prod(k = 1, 2n, 1 - x^k)"),
        (
            "Sum_{n>=0} x^n*Sum_{k=0..n} 1/(x; x)_{floor(k/2)}",
            "Sum_{n>=0} x^n*Sum_{k=0..n} 1/prod(j = 1, k/2, 1 - x^j)",
        ),
        ("pochhammer(x, -2)", "1/((x - 1)*(x - 2))"),
    ]);
    refused(&[
        ("(x; x)_{1/2}", "integer"),
        ("(x; x)_{-oo}", "infinite length"),
        ("Sum_{n>=0} x^n/(x; x)_2n", "needs braces"),
        ("Sum_{n>=0} (1/2)_n*x^n", "pochhammer(a, n)"),
    ]);
}

#[test]
fn each_system_keeps_its_own_conventions() {
    read_as(&[
        ("Sum[Mod[k, 2] k x^k, {k, 0, 5}]", "x + 3x^3 + 5x^5"),
        ("Sum(Mod(k, 2)*k*x**k, (k, 0, 5))", "x + 3x^3 + 5x^5"),
        ("Sum_{k>=0} (k mod (2))*x^k", "x/(1 - x^2)"),
        ("irem(-7, 3) + irem(7, -3)*x + iquo(-7, 3)*x^2", "-1 + x - 2x^2"),
        ("sigma[2](4)", "21"),
    ]);
    let modulus = |text: &str| text.parse::<Expression>().unwrap().modulus();
    assert_eq!(
        ["sum(k = 0, 5, Mod(k, 3)*x^k)", "Mod[7, 3]*x"].map(modulus),
        [Some(3.into()), None]
    );
    warned(&[
        ("sum(k = 0, 5, Mod(k, 3)*x^k)", "residue"),
        ("G(0) where G(k) = 1 + Mod(k, 2)*x*G(k + 1)", "residue"),
        ("Sum_{k>=0} (k + 1 mod 3)*x^k", "(a + b) mod m"),
        ("Sum_{k>=0} x^[k/2]", "floor"),
        ("[x^2] exp(x)", "coefficient"),
    ]);
    refused(&[("sin⁻¹(x)", "asin"), ("log[2](1 + x)", "no index"), ("2F1(1; 2, 3; x)", "2 upper")]);
}
