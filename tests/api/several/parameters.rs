//! Operations in a parameter of the coefficients.

use crate::support::{kind, properties, seeded, small_integers};
use proptest::prelude::*;
use seriatim::multivariate::LaurentRing;
use seriatim::text::{Expression, Readable};
use seriatim::*;

type OverU = Series<PolyRing<Rationals>>;

fn over<R: Readable>(ring: &R, text: &str) -> Series<R> {
    text.parse::<Expression>().unwrap().to_expansion(ring).unwrap()
}

fn in_u(text: &str) -> OverU {
    over(&PolyRing::new(Rationals, "u"), text)
}

/// A polynomial in x and u, with three coefficients to a power of x.
fn written(all: &[i64], x: &str, u: &str) -> String {
    let terms = all
        .iter()
        .enumerate()
        .map(|(n, c)| format!(" + ({c})*({x})^{}*({u})^{}", n / 3 + 1, n % 3));
    format!("(0{})", String::from_iter(terms))
}

#[track_caller]
fn agree<R: Ring>(f: &Series<R>, g: &Series<R>) {
    assert!(f.agrees_to(g, 9).unwrap(), "{f:.9}\n{g:.9}");
}

properties! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_substitution_is_that_of_the_formula(all in small_integers(1..9), value in prop::sample::select(vec!["0", "1", "u^2", "u*x", "1 - u + x", "exp(x)"])) {
        let f = in_u(&format!("exp({})", written(&all, "x", "u")));
        agree(&f.substitute("u", &in_u(value)), &in_u(&format!("exp({})", written(&all, "x", value))));
        let both = format!("F(u*x, {value}) where F(x, u) = exp({})", written(&all, "x", "u"));
        agree(&in_u(&both), &in_u(&format!("exp({})", written(&all, "u*x", value))));
    }

    #[test]
    fn calculus_in_a_parameter(all in small_integers(1..9)) {
        let (inner, zero) = (in_u(&written(&all, "x", "u")), in_u("0"));
        let f = inner.exp();
        agree(&f.derivative_in("u"), &(&f * inner.derivative_in("u")));
        agree(&f.derivative_in("u").integral_in("u"), &(&f - f.substitute("u", &zero)));
        agree(&(2 * f.coefficient_in("u", 2)), &f.derivative_in("u").derivative_in("u").substitute("u", &zero));
    }

    #[test]
    fn the_euler_transform_counts_multisets(all in small_integers(1..7)) {
        let factors = all.iter().enumerate().map(|(n, c)| format!("/(1 - x^{}*u^{})^({c})", n / 3 + 1, n % 3));
        agree(&in_u(&written(&all, "x", "u")).euler_transform(), &in_u(&format!("1{}", String::from_iter(factors))));
    }
}

#[test]
fn equations_are_typed_as_printed() {
    let cases = [
        // Tutte's planar maps, by edges.
        (
            "M(x, 1) where M(x, u) = 1 + x*u^2*M(x, u)^2 + x*u*(u*M(x, u) - M(x, 1))/(u - 1)",
            "((1 - 12*x)^(3/2) - 1 + 18*x)/(54*x^2)",
        ),
        // Dyck paths, from the walks that stay above the axis.
        (
            "F(x, 0) where F(x, u) = 1 + x*u*F(x, u) + x*(F(x, u) - F(x, 0))/u",
            "2/(1 + sqrt(1 - 4*x^2))",
        ),
        (
            "A(x, u) where A(x, u) = 1 + x*A(x, u)*A(u*x, u)",
            "G(0) where G(k) = 1/(1 - u^k*x*G(k + 1))",
        ),
        (
            "T(x, 1) where T(x, u) = x*u - x + x*exp(Sum_{k>=1} T(x^k, u^k)/k)",
            "A where A = x*exp(Sum_{k>=1} A(x^k)/k)",
        ),
    ];
    cases.iter().for_each(|(text, wanted)| agree(&in_u(text), &in_u(wanted)));
}

#[test]
fn trees_by_leaves_come_from_the_euler_transform() {
    let (ring, x) = (PolyRing::new(Rationals, "u"), in_u("x"));
    let (wanted, leaf) =
        (in_u("T(x, u) = x*u - x + x*exp(Sum_{k>=1} T(x^k, u^k)/k)"), in_u("x*u - x"));
    agree(&Series::recursive(ring.clone(), |t| &leaf + &x * t.euler_transform()), &wanted);
    agree(
        &Series::implicit(ring.clone(), vec![ring.zero()], move |t| {
            &leaf + &x * t.euler_transform() - t
        }),
        &wanted,
    );
    assert_eq!(ring.format(&wanted.coefficient(5).unwrap()), "u + 4*u^2 + 3*u^3 + u^4");
}

#[test]
fn walks_in_the_quarter_plane() {
    let ring = LaurentRing::new(Integers, &["u", "v"]).unwrap();
    let kreweras = "Q(x, u, v) = 1 + x*u*v*Q(x, u, v) + x*(Q(x, u, v) - Q(x, 0, v))/u + x*(Q(x, u, v) - Q(x, u, 0))/v";
    let walks = over(&ring, kreweras).coefficients(13).unwrap();
    let closed = walks.iter().step_by(3).map(|ends| ring.coefficient(ends, &[0, 0]).unwrap());
    assert_eq!(Vec::from_iter(closed), [1, 2, 16, 192, 2816].map(BigInt::from));
}

#[test]
fn what_has_no_value_is_refused() {
    let ring = LaurentRing::new(Integers, &["u"]).unwrap();
    assert!(over(&ring, "1/(1 - x/u)").substitute("u", &over(&ring, "0")).coefficients(3).is_err());
    assert!(over(&ring, "x/u").integral_in("u").coefficients(3).is_err());
    assert_eq!(kind(in_u("exp(u*x)").derivative_in("v").coefficients(3)), Some(ErrorKind::Domain));
}
