//! Continued fractions: what is proved from the rule is the limit of the convergents.

use crate::support::*;
use proptest::prelude::*;
use seriatim::text::Expression;
use seriatim::{BigRational, ErrorKind, Laurent, Rationals, Result, Series, Zmod};

/// The exponents from here to there are compared.
const COMPARED: std::ops::Range<i64> = -4..5;
/// A fraction that does not converge is given up after so many terms.
const SEARCHED_TERMS: usize = 32;

/// A sum of terms (a + b k) x^e.
#[derive(Clone, Debug)]
struct Part(Vec<(i64, i64, i64)>);

impl Part {
    fn text(&self) -> String {
        let terms: Vec<_> =
            self.0.iter().map(|(a, b, e)| format!("({a} + ({b})*k)*x^({e})")).collect();
        format!("({})", terms.join(" + "))
    }

    fn at(&self, k: i64) -> Laurent<Rationals> {
        self.0
            .iter()
            .map(|&(a, b, e)| Laurent::new(Series::from_integers(Rationals, [a + b * k]), e))
            .sum()
    }
}

fn part(exponents: std::ops::Range<i64>) -> impl Strategy<Value = Part> {
    let term = (-4..5i64, prop::sample::select(vec![0, 0, 1, -1]), exponents);
    prop::collection::vec(term, 1..3).prop_map(Part)
}

/// The terms of a convergent whose levels are b + a/t for these pairs in turn, at a tail that no level singles out.
fn convergent(pairs: &[(Part, Part)], depth: i64) -> Result<Vec<BigRational>> {
    let constant = |n: i64| Laurent::from(Series::from_integers(Rationals, [n]));
    let (mut above, mut below) = (constant(1009), constant(97));
    for k in (0..depth).rev() {
        for (b, a) in pairs.iter().rev() {
            (above, below) = (b.at(k) * &above + a.at(k) * below, above);
        }
    }
    let value = above.divide(&below)?;
    COMPARED.map(|n| value.coefficient(n)).collect()
}

#[test]
fn a_rule_has_the_terms_of_its_deep_convergents() {
    let input = prop::collection::vec((part(-1..2), part(0..4)), 1..3);
    Skips::in_property(80, 24, input, |skips, pairs| {
        let level = pairs.iter().rev().fold("G(k + 1)".to_string(), |rest, (b, a)| {
            format!("({} + {}/{rest})", b.text(), a.text())
        });
        let text = format!("G(0) where G(k) = {level}");
        let terms = patient().with_depth(SEARCHED_TERMS).run(|| {
            let f = text.parse::<Expression>()?.to_puiseux(&Rationals)?;
            COMPARED.map(|n| f.coefficient(n.into())).collect::<Result<Vec<_>>>()
        });
        let is_refusal =
            |error: &seriatim::Error| error.is_undecided() || error.kind() == ErrorKind::Domain;
        if let Some(terms) = skips.answer_unless(terms, is_refusal) {
            // Two depths in a row, since the even and the odd convergents may have different limits.
            for depth in [28, 29] {
                prop_assert_eq!(&terms, &convergent(&pairs, depth)?, "{}", text);
            }
        }
        Ok(())
    });
}

#[test]
fn a_tail_may_vanish_and_a_level_may_have_a_pole() {
    all_alike(&["x*(1 + sqrt(1 - 4x))/2", "G(0) where G(k) = x - x^3/G(k + 1)"], 14);
    all_alike(&["x*(1 - sqrt(1 - 4x))/2", "G(0) where G(k) = x^3/(x - G(k + 1))"], 14);
    all_alike(&["tan(x)", "1/G(0) where G(k) = (2k + 1)/x - 1/G(k + 1)"], 14);
    all_alike(&["x*cot(x)", "x*G(0) where G(k) = (2k + 1)/x - 1/G(k + 1)"], 14);
    all_alike(&["1/(1 - x)", "G(0) where G(k) = 1/x^k + x^2*G(k + 1)"], 14);
    // Every level from the twentieth back has a constant term that cancels.
    all_alike(
        &["G(0) where G(k) = k - 20 + x/G(k + 1)", "x/G(0) where G(k) = k + 21 + x/G(k + 1)"],
        6,
    );
}

#[test]
fn a_rule_may_have_a_period_or_be_any_contraction() {
    patiently(|| {
        all_alike(
            &["Sum_{n>=0} n!*x^n", "1/G(0) where G(k) = 1 - (floor(k/2) + 1)*x/G(k + 1)"],
            12,
        );
        all_alike(
            &[
                "G(0) where G(k) = 1 + x^(k mod 2)/G(k + 1)",
                "G(0) where G(k) = 1 + 1/(1 + x/G(k + 1))",
            ],
            12,
        );
        all_alike(&["A where A = 1 + x/A^2, A(0) = 1", "G(0) where G(k) = 1 + x/G(k + 1)^2"], 12);
        all_alike(&["(x + sqrt(4 + x^2))/2", "G(0) where G(k) = sqrt(1 + x*G(k + 1))"], 12);
        all_alike(&["A where A = 1 + x*A^2", "G(0) where G(k) = 1 + x*G(k + 1)*G(k + 2)"], 12);
        all_alike(
            &[
                "A where A = 1 + x*(A + sqrt(A^2 + 4x))/2",
                "A(x) where A(x) = 1 + x*G(0), G(k) = A(x) + x/G(k + 1)",
            ],
            8,
        );
    });
}

#[test]
fn levels_that_do_not_contract_are_undecided() {
    patiently(|| {
        let rules = [
            "x + x/G(k + 1)",
            "x + x^2/G(k + 1)",
            "1 + x^5/x^k*G(k + 1)",
            // The even convergents and the odd ones have a limit each.
            "1 - 1/(1 + x^(k + 1)/G(k + 1))",
            "1 + x^5/x^k*G(k + 1)^2",
            "1 + x + (1 - G(k + 1))^3",
        ];
        for rule in rules {
            assert_eq!(
                kind(expanded(&format!("G(0) where G(k) = {rule}"), 3)),
                Some(ErrorKind::Undecided),
                "{rule}"
            );
        }
        let missing = expanded("G(0) where G(k) = 1 + x/(k - 1000)/G(k + 1)", 3).unwrap_err();
        assert!(missing.to_string().contains("index 1000"), "{missing}");
    });
}

#[test]
fn a_fraction_modulo_a_prime_is_the_reduction_of_that_over_q() {
    patiently(|| {
        for (rule, p) in
            [("k - 4 + x/G(k + 1)", 1009), ("2 + (k + 1)*x/G(k + 1)", 3), ("x - x^3/G(k + 1)", 2)]
        {
            let (text, ring) = (format!("G(0) where G(k) = {rule}"), Zmod::new(p).unwrap());
            let expression: Expression = text.parse().unwrap();
            let first = expression.to_series(&Rationals).unwrap().truncate(10).unwrap().to_string();
            let reduced = first.parse::<Expression>().unwrap().to_series(&ring).unwrap();
            assert!(
                expression.to_series(&ring).unwrap().agrees_to(&reduced, 10).unwrap(),
                "{rule}"
            );
        }
    });
}

#[test]
fn a_closure_is_trusted_and_never_changes_a_term() {
    let x = Series::x(Rationals);
    let shifted = |by: i64| {
        let x = x.clone();
        Series::continued_fraction(Rationals, move |k| (x.pow(0) * (k as i64 - by), x.clone()))
    };
    assert_eq!(format!("{:.3}", shifted(4)), "1/5*x - 1/150*x^2 + O(x^3)");
    assert_eq!(shifted(4).exp().trusted().unwrap().len(), 1);
    let late = shifted(24);
    let first = late.coefficient(0).unwrap();
    assert_eq!(kind(late.coefficient(40)), Some(ErrorKind::Domain));
    assert_eq!(late.coefficient(0).unwrap(), first);

    let y = x.clone();
    let vanishing = Series::continued_fraction(Rationals, move |_| (y.clone(), -y.pow(3)));
    assert!(vanishing.agrees_to(&(&x * (1 + (1 - 4 * &x).sqrt()) / 2), 30).unwrap());
}
