//! Kuo's test, the OM route and Puiseux expansions, against one another.

use crate::support::*;
use proptest::prelude::*;
use seriatim::curve::*;
use seriatim::text::{Expression, Readable};
use seriatim::*;

fn plane_over<K: Field + Readable>(field: &K, text: &str) -> Plane<K> {
    text.parse::<Expression>().unwrap().to_plane_curve(field).unwrap()
}

fn plane(text: &str) -> Plane<Rationals> {
    plane_over(&Rationals, text)
}

/// A germ as text, in the variables X and Y.
fn random_germ() -> impl Strategy<Value = String> {
    let term = |most: u32| {
        (prop::sample::select(vec![1, -1, 2, -3]), 0..most, 0..3u32)
            .prop_map(|(c, i, j)| format!("({c})*X^{}*Y^{j}", i + 1))
    };
    (1..4u32, term(3), 1..3u32, term(8), term(10)).prop_map(|(a, first, b, second, third)| {
        format!("(Y^{a} + {first})^{b} + X^2*{second} + X^3*{third}")
    })
}

/// A branch with a chosen semigroup: each G_(i+1) is G_i^d plus a monomial of the same value.
fn chosen_branch() -> impl Strategy<Value = (String, Vec<u64>)> {
    prop::collection::vec((2..4u64, 0..2u64, prop::sample::select(vec![1, -1, 2])), 1..3).prop_map(
        |levels| {
            let mut divisor: u64 = levels.iter().map(|level| level.0).product();
            let (mut base, mut values, mut merge) =
                (vec!["X".to_string(), "Y".to_string()], vec![divisor], divisor);
            for (i, &(d, gap, c)) in levels.iter().enumerate() {
                divisor /= d;
                let value = merge + divisor * (1 + d * gap);
                let (mut rest, mut monomial) = (d * value, format!("({c})"));
                for j in (1..=i).rev() {
                    let below = levels[j - 1..].iter().map(|level| level.0).product::<u64>();
                    let exponent = (0..).find(|e| (rest - e * values[j]) % below == 0).unwrap();
                    (rest, monomial) = (
                        rest - exponent * values[j],
                        format!("{monomial}*({})^{exponent}", base[j]),
                    );
                }
                base.push(format!("({})^{d} + {monomial}*X^{}", base[i + 1], rest / values[0]));
                values.push(value);
                merge = d * value;
            }
            (base.pop().unwrap(), values)
        },
    )
}

fn substitute(text: &str, x: &str, y: &str) -> Plane<Rationals> {
    plane(&text.replace('X', x).replace('Y', y))
}

/// The number of branches through the origin, by Puiseux expansions.
fn branches_by_puiseux(f: &Plane<Rationals>) -> usize {
    let puiseux = Puiseux::new(f, &Center::origin()).unwrap();
    let through_origin = puiseux
        .expansions()
        .iter()
        .filter(|y| y.singular_part().valuation().unwrap().is_none_or(|order| order > 0));
    through_origin.map(|y| y.residue_degree() * y.multiplicity()).sum()
}

fn invariants(germ: &Germ<Rationals>) -> (usize, usize, Vec<Branch>) {
    let singularity = germ.singularity().unwrap();
    (singularity.multiplicity(), singularity.delta(), singularity.classes().to_vec())
}

fn lazily(f: &Plane<Rationals>) -> Germ<Rationals> {
    let f = f.clone();
    Germ::from_fn(Rationals, move |i, j| f.coefficient(j).coefficient(i))
        * Germ::from_fn(Rationals, |i, j| Rationals.int((1 + i * j) as i64))
}

fn annihilates(f: &Plane<Rationals>, center: &Center, terms: i64) {
    let puiseux = Puiseux::new(f, center).unwrap();
    let sorted = |mut all: Vec<[usize; 3]>| {
        all.sort();
        all
    };
    let by_om = puiseux
        .factors()
        .unwrap()
        .factors()
        .iter()
        .map(|g| [g.degree(), g.ramification(), g.multiplicity()])
        .collect();
    assert_eq!(
        sorted(
            puiseux
                .expansions()
                .iter()
                .map(|y| [y.degree(), y.ramification(), y.multiplicity()])
                .collect()
        ),
        sorted(by_om)
    );
    for expansion in puiseux.expansions() {
        let (field, e) = (expansion.field(), expansion.ramification() as i64);
        let constant =
            |c: &BigRational| Laurent::from(Series::constant(field.clone(), Rationals.to_tower(c)));
        let t = Laurent::new(Series::constant(field.clone(), expansion.scale().clone()), e);
        let x = match center {
            Center::Point(a) => t + constant(a),
            _ => t.pow_ratio(-1, 1).unwrap(),
        };
        let zero = constant(&Rationals.zero());
        let at_x = |c: &Poly<Rationals>| {
            c.coefficients().iter().rev().fold(zero.clone(), |sum, a| sum * &x + constant(a))
        };
        let value = f
            .coefficients()
            .iter()
            .rev()
            .fold(zero.clone(), |sum, c| sum * expansion.series() + at_x(c));
        assert!(
            (value.shift()..terms).all(|n| field.is_zero(&value.coefficient(n).unwrap())),
            "{f} at {center:?}"
        );
    }
}

properties! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_three_methods_agree_and_coordinates_do_not_matter(text in random_germ(), c in 1..3i64) {
        let f = substitute(&text, "x", "y");
        let germ = Germ::from(f.clone());
        let (prime, branches) = (germ.primality().unwrap(), branches_by_puiseux(&f));
        prop_assert_eq!(prime.is_prime(), branches == 1);
        let factors = germ.factors().unwrap();
        prop_assert_eq!(factors.iter().map(|g| g.branches() * g.multiplicity()).sum::<usize>(), branches);
        let moved = Germ::from(substitute(&text, &format!("(y + {c}x)"), "(x - y)"));
        prop_assert_eq!(moved.primality().unwrap().semigroup().map(<[u64]>::to_vec), prime.semigroup().map(<[u64]>::to_vec));
        if germ.is_reduced().unwrap() {
            prop_assert_eq!(germ.singularity().unwrap().branches(), branches);
            prop_assert_eq!(invariants(&moved), invariants(&germ));
            prop_assert_eq!(invariants(&lazily(&f)), invariants(&germ));
            prop_assert_eq!(lazily(&f).primality().unwrap().is_prime(), prime.is_prime());
        }
    }

    #[test]
    fn expansions_are_roots(text in random_germ(), lead in 0..3u32, a in -1..2i64) {
        let f = substitute(&format!("{text} + X^{lead}*Y^4"), "x", "y");
        annihilates(&f, &Center::Point(Rationals.int(a)), 9);
        annihilates(&f, &Center::Infinity, 3);
    }
}

properties! {
    #![proptest_config(seeded(30))]

    #[test]
    fn a_branch_has_the_semigroup_it_was_built_from((text, semigroup) in chosen_branch()) {
        let f = substitute(&text, "x", "y");
        let germ = Germ::from(f.clone());
        let (primality, singularity) = (germ.primality().unwrap(), germ.singularity().unwrap());
        prop_assert_eq!(primality.semigroup(), Some(&semigroup[..]));
        prop_assert_eq!(&singularity.classes()[0].semigroup(), &semigroup);
        let mut members = vec![false; 2 * singularity.delta() + 99];
        (0..members.len()).for_each(|n| members[n] = n == 0 || semigroup.iter().any(|&g| n >= g as usize && members[n - g as usize]));
        prop_assert_eq!(members.iter().filter(|member| !**member).count(), singularity.delta(), "delta counts the gaps");
        prop_assert!(Puiseux::new(&f, &Center::origin()).unwrap().is_absolutely_irreducible());
    }
}

#[test]
fn kuos_examples_end_at_his_assertions() {
    let cases = [
        ("(x + y + y^2/2)^2", Assertion::PowerOfPrime),
        ("(x*(1 - y) + y^2)^2*(1 + x)", Assertion::PowerOfPrime),
        ("(x^2 - y^3)^2 - y^7", Assertion::Stationary),
        ("(x^2 - y^2)^2", Assertion::Stationary),
        ("x^3 - x*y^3 + y^5", Assertion::OrderNotDivisible),
        ("(x^2 - y^3)^4 + y^13", Assertion::MissingTerm),
        ("(x^2 - y^3)^4 + 2x*y^5*(x^2 - y^3)^2 + y^13", Assertion::OrderOne),
        ("(x - x*y + y^2)^2 - (x + y)^31", Assertion::OrderOne),
    ];
    for (text, assertion) in cases {
        assert_eq!(Germ::from(plane(text)).primality().unwrap().assertion(), assertion, "{text}");
    }
    let primality = Germ::from(plane("(x^2 - y^3)^2 + x*y^5")).primality().unwrap();
    assert_eq!(primality.base(), ["y", "x", "x^2 - y^3", "(x^2 - y^3)^2 + x*y^5"].map(plane));
    assert_eq!(primality.weights(), [1.into(), Ratio::new(3, 2), Ratio::new(13, 4)]);
}

#[test]
fn factors_multiply_back_in_any_characteristic() {
    fn check<K: Field + Readable>(field: K, text: &str, count: usize) {
        let f = plane_over(&field, text);
        let factors = Germ::from(f.clone()).factors().unwrap();
        let powers =
            factors.iter().flat_map(|factor| vec![factor.germ().clone(); factor.multiplicity()]);
        assert_eq!(
            (factors.len(), powers.reduce(|a, b| a * b).unwrap().truncate(16).unwrap()),
            (count, f)
        );
    }
    check(Rationals, "y^2*x*((x^2 - y^3)^2 - y^7)", 4);
    check(FiniteField::with_order(2).unwrap(), "(x^2 + y^3)^2*(x^2 + x*y + y^2)", 2);
    let lazy = lazily(&plane("x*y*(x + y)")).factors().unwrap();
    assert_eq!(
        lazy.iter()
            .map(|factor| factor.germ().truncate(9).unwrap().coefficients().len())
            .sum::<usize>(),
        5
    );
}

#[test]
fn lazy_germs_are_read_only_as_far_as_needed() {
    let cusp = Germ::from_fn(Rationals, |i, j| {
        assert!(i + j < 8, "the cusp shows early");
        Rationals.int(i64::from((i, j) == (2, 0) || i + j >= 3))
    });
    assert_eq!(cusp.primality().unwrap().semigroup(), Some(&[2, 3][..]));
    let smooth = lazily(&plane("x + y^2"));
    assert_eq!(kind(briefly(|| (&smooth * &smooth).primality())), Some(ErrorKind::Budget));
}

#[test]
fn degenerate_input_gets_a_plain_answer() {
    for text in ["0", "1 + x"] {
        assert_eq!(kind(Germ::from(plane(text)).primality()), Some(ErrorKind::Domain));
    }
    let wild = Germ::from(plane_over(&FiniteField::with_order(2).unwrap(), "x^2 + y^3"));
    assert!(wild.primality().unwrap_err().to_string().contains("OM route"));
    assert_eq!(kind(Germ::from(plane("y^2*x")).singularity()), Some(ErrorKind::Domain));
    let constant = Puiseux::new(&plane("1 + x"), &Center::origin()).unwrap();
    assert!(constant.expansions().is_empty() && !constant.is_irreducible());
    for text in
        ["y*(y - x)*(y - x - x^30)", "(y - x)^2*(x*y - 1)*(y^2 - x^3)", "(y^2 - 2x^2)^2 - 3x^6"]
    {
        annihilates(&plane(text), &Center::origin(), 45);
    }
    let holds = |text| runge(&plane(text)).unwrap().holds();
    assert_eq!(
        ["y^2 - x^4 - x - 1", "y^2 - x^4", "x*(y^2 - x^2 - 1)", "y^2 - x^3 - 17", "x^2 + 1"]
            .map(holds),
        [true, false, false, false, false]
    );
}
