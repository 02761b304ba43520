//! The commands `equation`, `guess`, `equal` and `coefficient`.

use super::commands::{ask, data, over, try_ask};
use crate::lazy::relations::{algebraic_text, holonomic_text};
use crate::support::*;
use proptest::prelude::*;
use serde_json::{Value, json};
use seriatim::command::{Command, Request};
use seriatim::*;

fn first_terms(text: &str) -> Value {
    data(&ask(&Request::new(Command::Expand).with_terms(Some(14)), text))["coefficients"].clone()
}

/// The number of equations of a series, each of which reads back as it.
fn equations_read_back(text: &str) -> usize {
    let found = data(&ask(&Request::new(Command::Equation), text));
    let all = ["algebraic", "differential", "recurrence"].map(|field| found[field].as_str());
    for equation in all.iter().flatten() {
        assert_eq!(first_terms(equation), first_terms(text), "{text}: {equation}");
    }
    all.iter().flatten().count()
}

properties! {
    #![proptest_config(seeded(12))]

    #[test]
    fn an_equation_reads_back_as_its_series(algebraic in algebraic_text(), holonomic in holonomic_text()) {
        prop_assert_eq!(equations_read_back(&algebraic), 3);
        prop_assert!(equations_read_back(&holonomic) >= 2);
    }

    #[test]
    fn a_far_residue_is_that_of_the_integer(m in prop::sample::select(vec![4u64, 1000, 101, 10_201, 1009 * 7]), index in 1100..2500usize) {
        let text = "hypergeom([1/2, 1/2], [1], 16*x)/sqrt(1 - 4*x)";
        let far = |ring: &str| data(&ask(&over(Command::Coefficient, ring).with_index(&index.to_string()), text))["coefficient"].clone();
        let whole: BigInt = far("Z").as_str().unwrap().parse().unwrap();
        prop_assert_eq!(far(&format!("Z/{m}")), json!((whole % m).to_string()));
    }
}

#[test]
fn equations_read_back_with_parameters_and_singular_starts() {
    for text in
        ["1/sqrt(1 - 2*t*x + x^2)", "x^7*sqrt(1 + x)", "x + x^3*sqrt(1 + x^2)", "1/(1 - x)^2", "0"]
    {
        assert_eq!(equations_read_back(text), 3, "{text}");
    }
    for text in ["BesselJ(3, T)", "asin(x)^2", "exp(t*x) + x^9", "polylog(3, x)"] {
        assert_eq!(equations_read_back(text), 2, "{text}");
    }
}

#[test]
fn a_guess_takes_bare_terms_and_parameters_and_reads_back() {
    let guess = |text: &str| {
        let request = Request::new(Command::Guess).with_sample(24).with_terms(Some(14));
        patiently(|| data(&ask(&request, text)))
    };
    for (text, found) in [
        ("0, 1, 1, 2, 3, 5, 8, 13, 21, 34,", "rational"),
        ("1,-1,2,-5,14,-42,132,-429,1430,-4862,16796", "algebraic"),
        ("1, 0, 1, 2, 9, 44, 265, 1854, 14833, 133496, 1334961, 14684570", "holonomic"),
        ("1/(1 - t*x - x^2)", "rational"),
        ("1/sqrt(1 - 2*t*x + x^2)", "algebraic"),
        ("exp(t*x + x^2)", "holonomic"),
    ] {
        let answer = guess(text);
        assert_eq!(answer["found"], found, "{text}");
        assert_eq!(
            first_terms(answer["equation"].as_str().unwrap()),
            answer["coefficients"],
            "{text}"
        );
    }
    assert_eq!(guess("2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37")["found"], "none");
}

#[test]
fn hidden_terms_decide_neither_equality_nor_a_far_coefficient() {
    let equal =
        |other: &str| try_ask(&Request::new(Command::Equal).with_other(other), "1 + x + O(x^5)");
    assert_eq!(kind(equal("1 + x")), Some(ErrorKind::Precision));
    assert_eq!(data(&equal("1 + x + x^4").unwrap())["first_difference"], 4);
    let far = try_ask(&Request::new(Command::Coefficient).with_index("10^9"), "1 + x + O(x^5)");
    assert_eq!(kind(far), Some(ErrorKind::Precision));
}
