//! Poles and fractional exponents, other centres, and parameters.

use crate::support::*;
use proptest::prelude::*;
use seriatim::curve::Center;
use seriatim::text::Expression;
use seriatim::*;

fn series() -> impl Strategy<Value = PuiseuxSeries<Rationals>> {
    (small_integers(0..4), -4..5i64, 1..4i64, 1..4u32).prop_map(|(terms, a, b, e)| {
        PuiseuxSeries::new(
            1 + Series::from_integers(Rationals, terms).shift(1),
            Ratio::new(a, b),
            e,
        )
    })
}

fn agree(f: &PuiseuxSeries<Rationals>, g: &PuiseuxSeries<Rationals>) -> bool {
    let terms = f.terms(8.into()).unwrap();
    !terms.is_empty() && terms == g.terms(8.into()).unwrap()
}

properties! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_rational_function_is_taken_at_any_series(
        above in small_integers(0..4),
        below in small_integers(0..4),
        pole in 0..3usize,
        start in 0..2i64,
        g in series(),
    ) {
        let x = Series::x(Rationals);
        let constant = |c| PuiseuxSeries::from(Series::constant(Rationals, c));
        let [above, below] = [above, below].map(|f| 1 + Series::from_integers(Rationals, f).shift(1));
        let below = below * (&x - start).pow(pole as i64);
        let g = &g * PuiseuxSeries::from(1 + x.pow(7)) + constant(Rationals.int(start));
        let horner = |f: &Series<Rationals>| {
            let terms = f.coefficients(8).unwrap().into_iter().rev();
            terms.fold(constant(Rationals.zero()), |sum, c| sum * &g + constant(c))
        };
        let f = PuiseuxSeries::from(above.clone()).divide(&below.clone().into())?;
        let wanted = horner(&above).divide(&horner(&below))?;
        prop_assert_eq!(f.compose(&g)?.terms(4.into())?, wanted.terms(4.into())?);
    }

    #[test]
    fn the_laws_of_a_differential_field_hold(f in series(), g in series()) {
        prop_assert!(agree(&((&f + &g) - &g), &f));
        prop_assert!(agree(&(f.divide(&g)? * &g), &f));
        prop_assert!(agree(&f.pow_ratio(2, 3)?.pow_ratio(3, 2)?, &f));
        prop_assert!(agree(&((&f * &g).derivative() + &f), &(f.derivative() * &g + &f * g.derivative() + &f)));
        prop_assert!(agree(&(f.derivative().integral().derivative() + &g), &(f.derivative() + &g)));
        prop_assert_eq!(f.valuation()?, Some(f.offset()));
        let read = format!("{f:.9}").parse::<Expression>()?.to_puiseux(&Rationals)?;
        prop_assert!(agree(&read, &f));
    }

    #[test]
    fn an_expansion_at_a_point_is_a_change_of_variable(c in small_integers(3..4), a in -3..4i64) {
        let text = format!("diff((X^2 + ({})*X + 1)/(X^3 + ({})*X + 1/7), x) + ({})*X", c[0], c[1], c[2]);
        let at = |center| text.replace('X', "x").parse::<Expression>()?.with_center(center).to_puiseux(&Rationals);
        let moved = text.replace('X', &format!("(x + ({a}))")).parse::<Expression>()?.to_puiseux(&Rationals)?;
        prop_assert!(agree(&at(Center::Point(Rationals.int(a)))?, &moved));
        let inverted = text.replace("diff", "-x^2*diff").replace('X', "(1/x)").parse::<Expression>()?.to_puiseux(&Rationals)?;
        prop_assert!(agree(&at(Center::Infinity)?, &inverted));
    }

    #[test]
    fn a_parameter_may_be_given_a_value_before_or_after(value in 2..9i64) {
        let ring = PolyRing::new(Rationals, "y");
        let field = Fractions::new(ring.clone());
        for text in ["(1 - x)^(-y)", "prod(k=1,oo,1/(1 - y*x^k))", "A(x) = 1 + x*y*A(x)^2", "hypergeom([y], [], x)", "1/(1 - y - x)"] {
            let f = text.parse::<Expression>()?.to_series(&field)?;
            let at = |c: &Poly<Rationals>| c.evaluate(&Rationals.int(value));
            let after: Vec<_> = f.coefficients(6)?.iter().map(|c| at(&c[0]) / at(&c[1])).collect();
            let before = text.replace("hypergeom", "HYPER").replace('y', &value.to_string());
            prop_assert_eq!(after, before.parse::<Series<Rationals>>()?.coefficients(6)?);
        }
    }
}

#[test]
fn a_power_series_has_no_other_exponents() {
    for text in ["sqrt(x)", "2 + x + x^(101/2)", "exp(sqrt(x))", "1/sin(x)", "Integral 1/x dx"] {
        assert!(expanded(text, 2).is_err_and(|error| !error.is_undecided()), "{text}");
    }
    assert_eq!("sqrt(x)^2 + 2".parse::<Poly<Integers>>().unwrap().to_string(), "2 + x");
}

#[test]
fn the_argument_of_an_unknown_is_the_variable() {
    let ring = PolyRing::new(Rationals, "t");
    for text in ["A(x) = 1 + t*x*A(x)^2", "G.f.: A(z) = 1 + t*z*A(z)^2", "A = 1 + t*x*A^2"] {
        let expression: Expression = text.parse().unwrap();
        assert_eq!(expression.parameters(&Rationals), ["t"]);
        assert_eq!(
            expression.to_series(&ring).unwrap().coefficient(3).unwrap().format("t"),
            "5*t^3"
        );
    }
}

#[test]
fn what_is_said_of_zero_is_not_moved_to_the_center() {
    let at_two = |text: &str| {
        text.parse::<Expression>()?
            .with_center(Center::Point(Rationals.int(2)))
            .to_series(&Rationals)?
            .truncate(2)
    };
    assert_eq!(at_two("y'(x) = 1 where y(2) = 7").unwrap().to_string(), "7 + x");
    for text in ["y'(x) = 1 where y(0) = 0", "Integral_{t=0..x} t dt"] {
        assert_eq!(kind(at_two(text)), Some(ErrorKind::Domain), "{text}");
    }
    let diverging = "Integral_{t=0..x} 1/t^2 dt".parse::<Expression>().unwrap();
    assert_eq!(kind(diverging.to_puiseux(&Rationals)), Some(ErrorKind::Domain));
}

#[test]
fn a_composition_may_have_a_pole() {
    let read = |text: &str| text.parse::<Expression>()?.to_puiseux(&Rationals);
    for (text, wanted) in [
        ("f(x^2) where f(x) = 1/x + x", "1/x^2 + x^2"),
        ("compose(x^2 + 1, 1/x)", "1/x^2 + 1"),
        ("compose(1/(1 - x), 1 + x)", "-1/x"),
        ("compose(1/(1 - x), 1/x)", "x/(x - 1)"),
        ("compose(1/x, sin(x))", "1/sin(x)"),
        ("compose(1/x + x, sqrt(x))", "x^(-1/2) + x^(1/2)"),
        ("compose(sqrt(x) + x, 1/x^2)", "1/x + 1/x^2"),
    ] {
        assert!(agree(&read(text).unwrap(), &read(wanted).unwrap()), "{text}");
    }
    for (text, fault) in [
        ("compose(1/x, O(x^2))", ErrorKind::Precision),
        ("compose(1/(1 - x), 1)", ErrorKind::Domain),
        ("compose(exp(x), 1/x)", ErrorKind::NotDivisible),
        ("exp(1/x)", ErrorKind::NotDivisible),
    ] {
        assert_eq!(kind(read(text).and_then(|f| f.terms(0.into()))), Some(fault), "{text}");
    }
}
