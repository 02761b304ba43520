//! One far coefficient, against the expansion.

use super::relations::{holonomic_text, q};
use crate::support::*;
use proptest::prelude::*;
use seriatim::text::Expression;
use seriatim::*;

fn modular(text: &str, m: u64) -> Series<Zmod> {
    text.parse::<Expression>().unwrap().to_series(&Zmod::new(m).unwrap()).unwrap()
}

/// The far coefficient, if the series was not expanded for it.
fn skipped<R: Ring>(f: &Series<R>, index: usize) -> R::Element {
    let term = f.far_coefficient(index).unwrap();
    assert!(
        Budget::new()
            .with_cancel_flag(std::sync::Arc::new(true.into()))
            .run(|| f.coefficient(index))
            .is_err(),
        "it was expanded"
    );
    term
}

properties! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_term_of_a_fraction_is_that_of_its_expansion(above in small_integers(1..9), below in small_integers(1..9), index in 200..900usize, m in 2..50u64) {
        fn check<R: Ring>(ring: R, above: &[i64], below: &[i64], index: usize) -> bool {
            let [above, below] = [above, below].map(|f| Series::from_integers(ring.clone(), f.to_vec()));
            let f = above / (1 + below.shift(1));
            ring.equal(&f.far_coefficient(index).unwrap(), &f.coefficient(index).unwrap())
        }
        prop_assert!(check(Integers, &above, &below, index) && check(Zmod::new(m).unwrap(), &above, &below, index));
    }

    #[test]
    fn a_term_by_giant_steps_is_that_of_the_expansion(text in holonomic_text(), index in 130..9000usize) {
        let read = || modular(&text, 998_244_353);
        prop_assert_eq!(skipped(&read(), index), read().coefficient(index).unwrap());
    }

    #[test]
    fn a_term_by_binary_splitting_is_that_of_the_expansion(text in holonomic_text(), index in 130..200usize) {
        prop_assert_eq!(skipped(&q(&text), index), q(&text).coefficient(index).unwrap());
    }

    #[test]
    fn a_term_by_sections_is_that_of_the_expansion(c in small_integers(4..5), p in prop::sample::select(vec![2u64, 3, 5, 11]), index in 2000..4000usize) {
        let text = format!("A(x) = 1 + x*({} + ({})*A(x) + ({} + ({})*x)*A(x)^2 + A(x)^3)", c[0], c[1], c[2], c[3]);
        prop_assert_eq!(skipped(&modular(&text, p), index), modular(&text, p).coefficient(index).unwrap());
    }
}

#[test]
fn an_index_may_have_any_size() {
    let index = BigInt::from(10).pow(100);
    assert_eq!(z("1/(1 - x)^2").far_coefficient(index.clone()).unwrap(), &index + 1);
    assert_eq!(z("(1 + x)^5").far_coefficient(index.clone()).unwrap(), 0.into());
    assert_eq!(z("1/(1 - x)").far_coefficient(-1).unwrap(), 0.into());
    // A Catalan number is odd just when its index is one less than a power of 2.
    let (catalan, odd) = (modular("C(x) = 1 + x*C(x)^2", 2), (BigInt::from(1) << 200u32) - 1u8);
    assert_eq!(
        (
            catalan.far_coefficient(odd.clone()).unwrap(),
            catalan.far_coefficient(odd + 2u8).unwrap()
        ),
        (1, 0)
    );
}

#[test]
fn a_term_that_is_out_of_reach_is_refused_at_once() {
    for text in ["1/(1 - x - x^2)", "sqrt(1 - 4*x)", "1/eta(x)"] {
        assert_eq!(kind(z(text).far_coefficient(10u64.pow(15))), Some(ErrorKind::Limit), "{text}");
    }
    assert_eq!(
        kind((1 + Series::x(Integers).pow(9)).sqrt().far_coefficient(900)),
        Some(ErrorKind::NotDivisible)
    );
}

#[test]
fn a_singular_recurrence_gives_way_to_the_expansion() {
    // The recurrence divides by 2 n + 1.
    let read = || modular("T(x) = 1 + x*T(x)^3", 10_007);
    assert_eq!(read().far_coefficient(6000).unwrap(), read().coefficient(6000).unwrap());
    assert_eq!(z("1/eta(x)").far_coefficient(200).unwrap(), 3_972_999_029_388u64.into());
}
