//! Elliptic integrals, Bessel functions of rational order, and the functions of an index.

use crate::support::*;
use seriatim::ErrorKind;

#[test]
fn elliptic_integrals_satisfy_the_identities_of_gauss_and_legendre() {
    let squares = "Sum_{n>=0} binomial(2*n, n)^2*x^n";
    all_alike(
        &[squares, "2/pi*elliptic_kc(16*x)", "2/Pi*EllipticK(16*x)", "1/AGM(1, sqrt(1 - 16*x))"],
        12,
    );
    all_alike(&["AGM(1 + x, 1 - x)", "AGM(1, sqrt(1 - x^2))", "pi/2/ellK(x)"], 12);
    all_alike(&["derivative(ellE(x))/pi", "(ellE(x) - ellK(x))/x/pi"], 12);
    all_alike(&["AGM(theta_3(x)^2, theta_4(x)^2)", "1"], 12);
}

#[test]
fn the_constants_of_a_bessel_function_may_cancel() {
    all_alike(&["sin(x)", "sqrt(pi*x/2)*BesselJ(1/2, x)"], 12);
    all_alike(&["cosh(x) - sinh(x)/x", "sqrt(pi*x/2)*BesselI(3/2, x)"], 12);
    all_alike(&["-cos(x) - x*sin(x)", "x*sqrt(pi*x/2)*BesselJ(-3/2, x)"], 12);
    // The Wronskian of J_n and J_-n is -2 sin(n pi)/(pi x).
    let wronskian =
        "pi*x*(BesselJ(1/3, x)*BesselJ(2/3, x) + BesselJ(-1/3, x)*BesselJ(-2/3, x))/sqrt(3)";
    all_alike(&["1", wronskian], 12);
    all_alike(&["2/5", "x*(BesselJ(-4/5, x) + BesselJ(6/5, x))/BesselJ(1/5, x)"], 12);
    assert_eq!(kind(expanded("BesselJ(1/3, x)/x^(1/3)", 4)), Some(ErrorKind::Domain));
}

#[test]
fn bernoulli_numbers_and_kronecker_symbols_are_functions_of_an_index() {
    all_alike(&["x/(exp(x) - 1)", "Sum_{n>=0} bernoulli(n)*x^n/n!"], 40);
    // Euler's criterion, the supplements, and the value at negative numbers and at 0.
    all_alike(
        &["Sum_{n=1..22} (modulo(n^11 + 1, 23) - 1)*x^n", "Sum_{n=1..22} kronecker(n, 23)*x^n"],
        30,
    );
    all_alike(
        &[
            "(x - x^3 - x^5 + x^7)/(1 - x^8)",
            "Sum_{n>=0} kronecker(8, n)*x^n",
            "Sum_{n>=0} kronecker(-n, 2)*x^n",
        ],
        40,
    );
    all_alike(
        &[
            "(x - x^2)/(1 - x^3)",
            "Sum_{n>=0} kronecker(-3, n)*x^n",
            "-Sum_{n>=0} kronecker(-3, -n)*x^n",
        ],
        40,
    );
    all_alike(&["1", "kronecker(-1, 0) + kronecker(2, 0)"], 2);
    assert_eq!(kind(expanded("bernoulli(-1)", 1)), Some(ErrorKind::Domain));
    assert_eq!(kind(expanded("bernoulli(10^9)", 1)), Some(ErrorKind::Limit));
}

#[test]
fn a_product_of_quotients_converges_if_they_tend_to_one() {
    all_alike(&["Product_{k>=1} (1 + x^k/(1 - x))", "Product_{k>=1} (1 - x + x^k)/(1 - x)"], 12);
    all_alike(&["Product_{k=1..12} (sin(x^k)/x^k)", "Product_{k>=1} sin(x^k)/x^k"], 12);
    all_alike(
        &[
            "Product_{k=1..12} (log(1 + x^k)/(exp(x^k) - 1))",
            "Product_{k>=1} log(1 + x^k)/(exp(x^k) - 1)",
        ],
        12,
    );
    all_alike(&["Product_{k>=1} (1 + x^k)/(1 - x)", "(Product_{k>=1} (1 + x^k))/(1 - x)"], 12);
    assert_eq!(
        kind(expanded("(Product_{k>=1} (1 - x + x^k))/(1 - x)", 4)),
        Some(ErrorKind::Undecided)
    );
}
