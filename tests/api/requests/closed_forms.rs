//! Sums whose terms are hypergeometric in the index.

use crate::support::*;
use proptest::prelude::*;
use seriatim::text::Expression;
use seriatim::weierstrass::Disc;
use seriatim::*;

fn read(text: &str) -> Series<Rationals> {
    text.parse::<Expression>().unwrap().to_series(&Rationals).unwrap()
}

#[test]
fn classical_identities_are_proved() {
    let identities = [
        ("Sum_{n>=0} binomial(2*n, n)*x^n", "1/sqrt(1 - 4*x)"),
        ("Sum_{n>=0} catalan(n)*x^(n + 1)", "(1 - sqrt(1 - 4*x))/2"),
        ("Sum_{n>=0} (-1)^n*x^(2*n + 1)/(2*n + 1)!", "sin(x)"),
        ("Sum_{n>=0} (2^n + 3^n)*x^n/n!", "exp(2*x) + exp(3*x)"),
        ("Sum_{n>=0} (n - 3)*(n^2 + 1)*x^n/n!", "(x^3 - x - 3)*exp(x)"),
        ("Sum_{n>=1} (x/(1 + x))^n/n", "log(1 + x)"),
        ("Sum_{n>=0} binomial(1/3, n)*x^n", "(1 + x)^(1/3)"),
        ("Sum_{n>=0} binomial(5, n)*x^n", "(1 + x)^5"),
        ("Sum_{n>=0} binomial(n, 3)*x^n", "x^3/(1 - x)^4"),
        ("Sum_{n>=0} pochhammer(1/2, n)*x^n/n!", "1/sqrt(1 - x)"),
        ("Sum_{n>=0} (2*n - 1)!!*x^n/n!", "1/sqrt(1 - 2*x)"),
    ];
    for (sum, form) in identities {
        assert!(patiently(|| read(sum).equals(&read(form))).unwrap(), "{sum}");
    }
    assert!(!read("Sum_{n>=0} x^n/n!").equals(&read("exp(x) + x^300")).unwrap());
}

#[test]
fn such_a_sum_has_a_disc_of_convergence() {
    let (field, over) =
        (qp(5), |text: &str| text.parse::<Expression>().unwrap().to_padic_series(&qp(5)).unwrap());
    let bessel = over("Sum_{n>=0} x^n/n!^2");
    assert_eq!(bessel.evaluate(&field.element(5)).modulo(6).unwrap(), 2606.into());
    assert!(
        bessel.trusted().unwrap().is_empty() && !bessel.converges_on(0.into()).unwrap_or(false)
    );
    let disc = Disc::new(&over("Sum_{n>=1} (-1)^n*x^n/n"), Ratio::new(1, 4)).unwrap();
    assert_eq!((disc.count(), disc.trusted().len()), (5, 0));
}

fn factor() -> impl Strategy<Value = String> {
    let forms = [
        "(A*n + B)!",
        "binomial(A*n + B, n)",
        "(A*n + B + 1)",
        "(-A/2)^n",
        "(n^2 + B + 1)",
        "binomial(-B - 1/2, A*n)",
    ];
    (prop::sample::select(forms.to_vec()), 1..4i32, 0..4i32, any::<bool>()).prop_map(
        |(form, a, b, divides)| {
            let factor = form.replace('A', &a.to_string()).replace('B', &b.to_string());
            format!("{}{factor}", if divides { "/" } else { "*" })
        },
    )
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_recurrence_gives_the_terms(factors in prop::collection::vec(factor(), 1..4), first in 0..3, root in 0..5, step in 1..3) {
        let sum = read(&format!("Sum_{{n>={first}}} (n - {root})*x^({step}*n){}", factors.concat()));
        let recurrence = patiently(|| sum.recurrence()).unwrap();
        let copy = Series::from_recurrence(&recurrence, sum.coefficients(30).unwrap());
        let written = read(&format!("Sum_{{n={first}..60}} (n - {root})*x^({step}*n){}", factors.concat()));
        prop_assert!(copy.agrees_to(&written, 60).unwrap());
    }
}
