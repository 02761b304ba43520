//! Towers of extensions of Q_p, and embeddings.

use crate::support::*;
use proptest::prelude::*;
use seriatim::text::Expression;
use seriatim::*;

type Element = Adic<LocalRing>;

/// A prime, the moduli in w, v and u, and e and f over Q_p.
const TOWERS: [(u32, &[&str], usize, usize); 9] = [
    (3, &["x^2 + 3", "x^3 - w"], 6, 1),
    (3, &["x^2 + x + 1", "x^3 - w"], 6, 1),
    (2, &["x^2 + x + 1", "x^2 + x + w"], 1, 4),
    (2, &["x^2 + x + 1", "3*x^2 - 2*w"], 2, 2),
    (5, &["x^2 - 5", "x^2 - 50"], 2, 2),
    (3, &["3*x^2 - 1", "x^2 - w/9"], 4, 1),
    (2, &["x^2 + 1", "x^2 - w", "x^2 + x + 1"], 4, 2),
    (3, &["x^2 + 1", "(x^2 - 1 - w)^2 + 27*x"], 2, 4),
    (7, &["x^2 - 7", "x - w/7"], 2, 1),
];

fn tower(p: u32, moduli: &[&str]) -> LocalField {
    let first = qp(p).extension(&poly(&Rationals, moduli[0]), "w").unwrap();
    moduli[1..].iter().zip(["v", "u"]).fold(first, |field, (modulus, name)| {
        field.extension(&poly(field.base().fractions(), modulus), name).unwrap()
    })
}

fn any_tower() -> impl Strategy<Value = LocalField> {
    prop::sample::select(&TOWERS[..]).prop_map(|(p, moduli, ..)| tower(p, moduli))
}

/// A value that no fraction equals.
fn value(field: &LocalField, digits: &[i64], order: i64) -> Element {
    let step = |sum: Element, &digit: &i64| sum * (field.uniformiser() + field.generator()) + digit;
    let unit = field.uniformiser().pow(2 * field.ramification() as i64).exp();
    (digits.iter().fold(field.zero(), step) + unit) * field.uniformiser().pow(order)
}

fn agree(a: &Element, b: &Element) -> bool {
    a.agrees_to(b, 24).unwrap()
}

#[test]
fn each_tower_has_its_invariants_and_its_characteristic_polynomial() {
    for (p, moduli, e, f) in TOWERS {
        let field = tower(p, moduli);
        assert_eq!((field.ramification(), field.residue_degree(), field.degree()), (e, f, e * f));
        let modulus = field.base().modulus();
        let at_root = modulus.map(field.clone(), |c| field.padic(&qp(p).rational(c)));
        assert_eq!(modulus.degree(), Some(e * f));
        assert!(agree(&at_root.evaluate(&field.generator()), &field.zero()), "{moduli:?}");
    }
}

#[test]
fn a_bad_storey_is_refused() {
    let field = tower(3, &["x^2 + 3"]);
    let extend =
        |modulus, name| kind(field.extension(&poly(field.base().fractions(), modulus), name));
    for (modulus, name) in
        [("x^2 + x + 1", "v"), ("(x^3 - w)^2", "v"), ("w", "v"), ("x^3 - w", "w")]
    {
        assert_eq!(extend(modulus, name), Some(ErrorKind::Domain), "{modulus}");
    }
    assert_eq!(extend("x^513 - w", "v"), Some(ErrorKind::Limit));
    let other = tower(3, &["x^2 - 3"]);
    let mismatch = Some(ErrorKind::RingMismatch);
    assert_eq!(kind(field.extension(&poly(other.base().fractions(), "x^3 - w"), "v")), mismatch);
    assert_eq!(kind(field.of_subfield(&other.generator()).approximate(1)), mismatch);
    assert_eq!(kind(field.embeddings(&tower(5, &["x^2 - 5"]))), mismatch);
}

#[test]
fn embeddings_are_counted() {
    let count = |source: &[&str], target: &[&str]| {
        tower(3, source).embeddings(&tower(3, target)).unwrap().len()
    };
    let (third, ninth) = (["x^2 + x + 1", "x^3 - w"], ["x^6 + x^3 + 1"]);
    assert_eq!(
        [count(&third[..1], &ninth), count(&third, &ninth), count(&ninth, &third)],
        [2, 6, 6]
    );
    assert_eq!([count(&["x^2 - 3"], &ninth), count(&ninth, &["x^2 + 3", "x^3 - w"])], [0, 0]);
    assert_eq!(count(&["x^3 - 3"], &["x^3 - 3"]), 1);
}

#[test]
fn arithmetic_in_a_large_cyclotomic_field_agrees_with_the_resultant() {
    let field = tower(3, &["x^54 + x^27 + 1"]);
    let read = |text: &str| text.parse::<Expression>().unwrap();
    let norm = read("compose(kubota_leopoldt(-239, 1), w - 1)").to_element(&field).unwrap().norm();
    let resultant = read("resultant((1 + T)^54 + (1 + T)^27 + 1, kubota_leopoldt(-239, 1))");
    assert!(norm.agrees_to(&resultant.to_padic(&qp(3)).unwrap(), 12).unwrap());
    let a = 3 * field.generator().pow(27);
    assert!(a.exp().norm().agrees_to(&a.trace().exp(), 8).unwrap());
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn norms_and_traces_go_down_a_storey_at_a_time(field in any_tower(), a in small_integers(0..4), order in -3..4i64) {
        let (a, below) = (value(&field, &a, order), field.subfield().unwrap());
        prop_assert!(a.relative_norm().norm().agrees_to(&a.norm(), 10).unwrap());
        prop_assert!(a.relative_trace().trace().agrees_to(&a.trace(), 10).unwrap());
        let (c, degree) = (value(&below, &[order, 1], -order), (field.degree() / below.degree()) as i64);
        let product = field.of_subfield(&c) * &a;
        prop_assert!(agree(&product.relative_norm(), &(c.pow(degree) * a.relative_norm())));
        prop_assert!(agree(&product.relative_trace(), &(c * a.relative_trace())));
    }

    #[test]
    fn an_embedding_is_a_map_of_fields(field in any_tower(), a in small_integers(0..4), order in -3..4i64) {
        let below = field.subfield().unwrap();
        let (a, b) = (value(&below, &a, order), value(&below, &[1, 2], 1));
        let maps = below.embeddings(&field).unwrap();
        prop_assert!(agree(&maps[0].map(&a), &field.of_subfield(&a)));
        for map in maps {
            prop_assert!(agree(&map.map(&(&a * &b + &b)), &((map.map(&a) + 1) * map.map(&b))));
            prop_assert!(agree(&map.map(&below.generator()), map.images().last().unwrap()));
        }
    }

    #[test]
    fn inexact_values_keep_just_their_digits(field in any_tower(), a in small_integers(0..4), noise in small_integers(1..4), known in 1..12i64) {
        let below = field.subfield().unwrap();
        let ratio = (field.ramification() / below.ramification()) as i64;
        let image = field.of_subfield(&(value(&below, &a, 0) + below.big_o(known)));
        prop_assert_eq!(image.approximate_at_most(99).unwrap().precision(), ratio * known);

        let a = value(&field, &a, 0);
        let least = |a: &Element| a.valuation().unwrap().unwrap_or(0).min(0);
        let noise = value(&field, &noise, 0);
        let (inexact, completed) = (&a + field.big_o(known), &a + &noise * field.uniformiser().pow(known - least(&noise)));
        for function in [Element::relative_norm, Element::relative_trace] {
            let digits = function(&inexact).approximate_at_most(99).unwrap().precision();
            prop_assert!(function(&inexact).agrees_to(&function(&completed), digits).unwrap());
        }
    }
}
