//! Random formulas, saved at a random point.

use super::kinds::Shown;
use super::reloaded;
use crate::support::{Skips, field, qp};
use proptest::prelude::*;
use seriatim::save::{Saved, SavedRing};
use seriatim::text::Expression;
use seriatim::{Integers, Padic, Rationals, Ring, Series};

/// An operation, the places of two earlier values, and a small number.
type Step = (u8, usize, usize, i64);

fn steps() -> impl Strategy<Value = Vec<Step>> {
    prop::collection::vec((0..18u8, any::<usize>(), any::<usize>(), 1..4i64), 1..7)
}

/// The last of some series, each of which has constant term zero and is made from earlier ones.
fn formula<R: Ring>(mut all: Vec<Series<R>>, steps: &[Step]) -> Series<R> {
    for (place, &(operation, i, j, k)) in steps.iter().enumerate() {
        let (f, g) =
            (all[all.len() - 1 - i % all.len().min(2)].clone(), all[j % all.len()].clone());
        let ring = f.ring().clone();
        all.push(match operation {
            0 => f + k * g,
            1 => f * (1 - g),
            2 => f / (1 + k * g),
            3 => (1 + f).pow(-k) - 1,
            4 => (1 + 4 * f).sqrt() - 1,
            5 => f.exp() - 1,
            6 => (1 + f).log(),
            7 => f.sin() + g.atan(),
            8 => f.compose(&g),
            9 => (f * g + &all[0]).revert(),
            10 => f.inflate(k as usize) + g,
            11 => f.integral(),
            12 => f.euler_transform() - 1,
            13 => f.hadamard(&g) + g.dirichlet_product(&f),
            14 => Series::recursive(ring, |y| (1 + y * y + f * y).shift(1) + g),
            15 => {
                Series::system(ring, 2, |y| vec![(f + &y[1]).shift(1), (g / (1 - &y[0])).shift(1)])
                    .remove(0)
            }
            16 if steps.len() - place <= 3 => {
                let x = all[0].clone();
                let side = |y: &Series<R>| formula(vec![x, f, y.clone()], &steps[place + 1..]);
                return Series::recursive_with_order(ring, 1, |y| (1 + side(y)).shift(1));
            }
            _ => Series::implicit(ring.clone(), vec![ring.zero()], move |y| y * (1 + y) - &f),
        });
    }
    all.pop().unwrap()
}

/// It has the terms that it had, and goes on as if it had never been saved.
fn resumes<T: Saved + Shown>(
    make: impl Fn() -> T,
    [first, second, end]: [usize; 3],
) -> Result<T, TestCaseError> {
    let value = make();
    value.shown(first);
    let copy = reloaded(&value);
    copy.shown(second);
    let copy = reloaded(&copy);
    prop_assert_eq!(copy.shown(end), make().shown(end));
    Ok(copy)
}

fn over<R: SavedRing>(ring: R, cases: u32, most: usize, percent: usize) {
    let input = (steps(), prop::array::uniform3(0..most));
    Skips::in_property(cases, percent, input, |skips, (steps, counts)| {
        let make = || formula(vec![Series::x(ring.clone())], &steps);
        let f = make();
        if skips.answer(f.coefficients(counts[0].max(10))).is_some() {
            // This form computes nothing.
            prop_assert_eq!(format!("{:?}", reloaded(&f)), format!("{f:?}"));
        }
        resumes(make, counts).map(drop)
    });
}

#[test]
fn modulo_a_word() {
    over(field(), 150, 300, 15);
}

#[test]
fn over_the_rationals() {
    over(Rationals, 60, 40, 15);
}

#[test]
fn over_the_integers() {
    over(Integers, 80, 120, 60);
}

#[test]
fn over_a_completion() {
    over(qp(5), 25, 9, 40);
}

#[test]
fn from_text() {
    let texts = vec![
        "A = x*exp(Sum_{k>=1} A(x^k)/k)",
        "A = 1 + x*A^3 + x^2*sqrt(1 - 4*x*A)",
        "A = 1 + x*A(x^2)/(1 - x*A)",
        "A(A(x)) = x + 4*x^2, starting x + O(x^2)",
        "Product_{k>=1} (1 + x^k)^k/(1 - x^(2k))",
        "Sum_{n>=0} x^(n^2)/Product_{k=1..n} (1 - x^k)^2",
        "Sum_{k>=1} k*x^(k^3)",
        "1/G(0) where G(k) = 1 - (k + 1)*x/G(k + 1)",
        "a(n) = n*a(n - 1) + a(n - 2), a(0) = 1, a(1) = 2",
        "(1 - sqrt(1 - 4x))/(2x) + 1/(1 - x)^7",
        "B where A = x + x*B^2, B = x/(1 - A)",
    ];
    let input = (prop::sample::select(texts), any::<bool>(), prop::array::uniform3(0..130usize));
    Skips::in_property(80, 15, input, |skips, (text, is_modular, counts)| {
        let expression: Expression = text.parse().unwrap();
        let outcome = match is_modular {
            true => resumes(|| expression.to_series(&field()).unwrap(), counts)?
                .coefficient(9)
                .map(drop),
            false => resumes(|| expression.to_series(&Integers).unwrap(), counts)?
                .coefficient(9)
                .map(drop),
        };
        skips.answer(outcome);
        Ok(())
    });
}

fn number(steps: &[Step]) -> Padic {
    let field = qp(3);
    let mut all = vec![field.element(3)];
    for &(operation, i, j, k) in steps {
        let (a, b) =
            (all[all.len() - 1 - i % all.len().min(2)].clone(), all[j % all.len()].clone());
        all.push(match operation % 9 {
            0 => a + k * b,
            1 => a / (1 + b),
            2 => (1 + a).sqrt() - 1,
            3 => a.exp() - 1,
            4 => (1 + a).log() + b.cos() - 1,
            5 => field.recursive(|y| 3 * (y * y + 1) + a),
            6 => field.fixed_point(move |y| &b + 9 * y * y),
            7 => a + field.big_o(20 * k),
            _ => 3 * (1 + a).teichmuller() * b.gamma(),
        });
    }
    all.pop().unwrap()
}

#[test]
fn of_padic_numbers() {
    Skips::in_property(
        80,
        10,
        (steps(), prop::array::uniform3(0..60usize)),
        |skips, (steps, counts)| {
            skips.answer(resumes(|| number(&steps), counts)?.approximate(10));
            Ok(())
        },
    );
}

#[test]
fn of_factors_and_preparations() {
    use seriatim::{local, weierstrass::Preparation};
    let input = (crate::support::ramified(3), prop::array::uniform3(0..70usize));
    Skips::in_property(40, 0, input, |skips, (f, counts)| {
        let series = || {
            Series::from(f.clone()) / (1 - Series::x(Integers)) * crate::support::z("sqrt(1 + 4x)")
        };
        resumes(|| Series::from(f.clone()).factor().unwrap(), counts)?;
        resumes(|| series().factor().unwrap(), counts)?;
        resumes(|| local::factor(&f, &qp(3)).unwrap(), counts)?;
        let prepare = || Preparation::new(&qp(3).embed(&series()).unwrap()).unwrap();
        skips.answer(resumes(prepare, counts.map(|count| count / 3))?.unit().coefficient(0));
        Ok(())
    });
}
