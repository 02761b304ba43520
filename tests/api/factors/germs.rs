//! Germs and Puiseux expansions of series, of truncated input, and with a high contact.

use crate::support::*;
use proptest::prelude::*;
use seriatim::curve::*;
use seriatim::text::Expression;
use seriatim::*;

fn germ(text: &str) -> Germ<Rationals> {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn invariants(germ: &Germ<Rationals>) -> Result<(usize, usize)> {
    germ.singularity().map(|found| (found.milnor(), found.branches()))
}

fn expansions(text: &str) -> Result<Vec<Expansion>> {
    let ring = PolyRing::new(Rationals, "x");
    let f =
        text.parse::<Expression>()?.to_series(&Completion::new(ring.clone(), ring.generator())?)?;
    Ok(Puiseux::of_series(&f)?.expansions().to_vec())
}

/// A reduced germ in X and Y.
fn reduced() -> impl Strategy<Value = String> {
    let branch = (1..4u32, 1..6u32, 1..4i32, 0..3u32)
        .prop_map(|(a, b, c, d)| format!("(Y^{a} - {c}*X^{b} + {d}*X^{b}*Y)"));
    prop::collection::btree_set(branch, 1..3)
        .prop_map(|all| Vec::from_iter(all).join("*"))
        .prop_filter("reduced", |text| germ(&text.to_lowercase()).is_reduced().unwrap())
}

#[test]
fn functions_of_every_kind_are_germs() {
    for (text, expected) in [
        ("y^2 - sin(x)^3", (2, 1)),
        ("y^2 - x^3/(1 - x - y)", (2, 1)),
        ("(x^2 - y^2)*y/(x - y)", (1, 2)),
        ("cos(x + y) - cos(x - y) + y^5", (1, 2)),
        ("(sqrt(1 + x + y) - 1)^2 + log(1 + x)^4", (3, 2)),
        ("y^2 - x^5 + O(x, y)^6", (4, 1)),
        ("y^2 - x^5 + O(y^3) + O(x^6)", (4, 1)),
        ("x^2 - y^5 + O(x^3)", (4, 1)),
        ("x^3 - y^7 + O(x^2*y^3)", (12, 1)),
        ("x*y + O(x, y)^3", (1, 2)),
        ("y^2 - sum(k = 3, oo, x^k*(1 + y)^k)", (2, 1)),
        ("revert(x + x^2)^2 - LambertW(x + y)^3", (2, 1)),
        ("y^2 - (x*C)^3, where C = 1 + x*C^2", (2, 1)),
        ("y^2 - 2*x^2 + serlaplace(x^2) - x^3", (2, 1)),
        ("y^2 - diff(x^4) - integral(x^5, x)", (2, 1)),
        ("x^2 - diff(y^6 + x, y)", (4, 1)),
        ("slope^2 - sum(k = 3, oo, x^k) + O(x, slope)^4", (2, 1)),
        ("y^2 - diff(sin(x)^5, x)", (3, 2)),
        ("(y - A(x))*A(y - x), where A(t) = t + t*A(t)^2", (5, 2)),
    ] {
        assert_eq!(invariants(&germ(text)).unwrap(), expected, "{text}");
    }
    for text in ["y^2 - x^5 + O(x, y)^5", "y^2 + O(x^7)", "O(x, y)^3"] {
        assert_eq!(kind(invariants(&germ(text))), Some(ErrorKind::Precision), "{text}");
        assert_eq!(kind(germ(text).primality()), Some(ErrorKind::Precision), "{text}");
    }
    assert_eq!(kind("y/(x + y)".parse::<Germ<Rationals>>()), Some(ErrorKind::Domain));
    for text in [
        "y^2 - integral(sin(x*y))",
        "y^2 - sin(x)^3 + y^90/x",
        "y^2 - revert(x - x^2)^3 + y^9/x",
        "sin(x) + x^9/y",
    ] {
        assert_eq!(kind(text.parse::<Germ<Rationals>>()), Some(ErrorKind::Domain), "{text}");
    }
    assert!(!germ("(y - x)^2/(1 - x)").is_reduced().unwrap());
    assert_eq!(kind(briefly(|| germ("(y - sin(x))^2").singularity())), Some(ErrorKind::Budget));
}

#[test]
fn an_expansion_has_the_terms_that_the_input_supports() {
    let printed = |text: &str| {
        expansions(text).unwrap().iter().map(|y| format!("{:.12}", y.series())).collect::<Vec<_>>()
    };
    assert_eq!(printed("y^2 - x^3 - 2*x^4 + O(x^5)"), ["x^3 + x^5 + O(x^7)"]);
    assert_eq!(printed("(1 + O(x^2))*y - x^5"), ["x^5 + O(x^7)"]);
    assert_eq!(printed("y*sin(x) - 1 + O(x^3)"), ["x^-1 + 1/6*x + O(x^2)"]);
    assert_eq!(printed("exp(y) - 1 - x")[0], format!("{:.12}", (1 + Series::x(Rationals)).log()));
    assert_eq!(kind(expansions("y^2 - 2*x*y + x^2 + O(x^4)")), Some(ErrorKind::Precision));
}

properties! {
    #![proptest_config(seeded(16))]

    #[test]
    fn an_analytic_change_keeps_the_invariants(text in reduced()) {
        let plain = germ(&text.to_lowercase());
        let changed = germ(&text.replace('X', "(sin(x) + y^2)").replace('Y', "(exp(y) - 1 - x*y/(1 - x))"));
        prop_assert_eq!(invariants(&changed)?, invariants(&plain)?);
        prop_assert_eq!(changed.primality()?.is_prime(), plain.primality()?.is_prime());
    }

    #[test]
    fn lazy_expansions_are_roots(text in reduced(), constant in 0..3i64) {
        let text = text.replace('X', "tan(x)").replace('Y', &format!("(x^{constant}*y - 1)"));
        let ring = PolyRing::new(Rationals, "x");
        let f = text.parse::<Expression>()?.to_polynomial(&Completion::new(ring.clone(), ring.generator())?)?;
        let all = expansions(&text)?;
        prop_assert_eq!(Some(all.iter().map(Expansion::degree).sum()), f.degree());
        for root in all {
            let field = root.field();
            let x = Series::x(field.clone()).pow(root.ramification() as i64).scale(root.scale());
            let value = f.coefficients().iter().rev().fold(Laurent::from(Series::from(Poly::zero(field.clone()))), |sum, c| {
                let c = c.modulo(40).unwrap().map(field.clone(), |q| Rationals.to_tower(q));
                sum * root.series() + Laurent::from(Series::from(c).compose(&x))
            });
            prop_assert!((value.shift()..20).all(|n| field.is_zero(&value.coefficient(n).unwrap())));
        }
    }

    /// Each takes more steps than are made one at a time, and most have a degree at which the germ is turned over.
    #[test]
    fn a_high_contact_has_the_invariants_of_its_normal_form(a in 2..4usize, b in 60..130usize, c in 1..3i64, shape in 0..3usize) {
        let y = [format!("(y - x*y - {c}*x)"), format!("(y - x^2 - {c}*x*y)"), format!("(y + y^2 - {c}*x)")][shape].clone();
        let (f, branches) = (germ(&format!("{y}^{a} - x^{b} + {}*y^{}", c - 1, b + 9)), num_integer::gcd(a, b));
        prop_assert_eq!(invariants(&f)?, ((a - 1) * (b - 1), branches));
        let expected = [a as u64, b as u64];
        prop_assert_eq!(f.primality()?.semigroup().map(<[u64]>::to_vec), (branches == 1).then(|| expected.to_vec()));
    }

    #[test]
    fn a_high_contact_with_a_cusp_does_so_too(n in 30..50u64, c in 1..3i64) {
        let f = germ(&format!("(y^2 - {c}*x*y^2 - x^3)^2 - x^{n}*y"));
        let semigroup = vec![4, 6, 2 * n + 3];
        prop_assert_eq!(f.singularity()?.classes()[0].semigroup(), semigroup.clone());
        prop_assert_eq!(f.primality()?.semigroup().map(<[u64]>::to_vec), Some(semigroup));
    }
}

#[test]
fn what_a_truncated_germ_decides_holds_for_its_completions() {
    let input = (reduced(), 2..12usize, small_integers(3..4));
    Skips::in_property(16, 45, input, |skips, (text, degree, tail)| {
        let text = text.to_lowercase();
        let noise = format!(
            "({})*x^{degree} + ({})*x*y^{} + ({})*y^{degree}",
            tail[0],
            tail[1],
            degree - 1,
            tail[2]
        );
        let (cut, whole) =
            (germ(&format!("{text} + O(x, y)^{degree}")), germ(&format!("{text} + {noise}")));
        let milnor = invariants(&germ(&text))?.0;
        let is_too_short = |error: &Error| lacks_precision(error) && degree <= 2 * milnor + 2;
        if let Some(claim) = skips.answer_unless(invariants(&cut), is_too_short) {
            prop_assert_eq!(claim, invariants(&whole)?);
        }
        if let Some(claim) = skips.answer(cut.primality()) {
            prop_assert_eq!(claim.is_prime(), whole.primality()?.is_prime());
        }
        Ok(())
    });
}
