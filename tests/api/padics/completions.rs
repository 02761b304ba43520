//! Claims from inexact input. Digits and terms of random data are hidden, the data is completed in
//! several ways, and every digit and verdict that was claimed must hold for each completion.

use crate::support::*;
use proptest::prelude::*;
use seriatim::weierstrass::Preparation;
use seriatim::*;

const DIGITS: i64 = 14;
const TERMS: usize = 7;
const COMPLETIONS: usize = 4;

/// c p^v, the digits of it that are shown if not all, and what each completion puts after them.
#[derive(Clone, Debug)]
struct Number(i64, i64, Option<i64>, Vec<i64>);

/// Coefficients, and what each completion puts behind an O() term if there is one.
#[derive(Clone, Debug)]
struct Data(Vec<Number>, Option<Vec<Vec<i64>>>);

/// The data as shown, or one of its completions.
type View = Option<usize>;

fn fillers() -> impl Strategy<Value = Vec<i64>> {
    prop::collection::vec(-12..=12i64, COMPLETIONS)
}

fn number(lowest: i64) -> impl Strategy<Value = Number> {
    (-6..=6i64, lowest..3, prop::option::weighted(0.4, 2 * lowest..9), fillers())
        .prop_map(|(c, v, shown, fillers)| Number(c, v, shown, fillers))
}

fn data(coefficient: impl Strategy<Value = Number>, truncated: f64) -> impl Strategy<Value = Data> {
    let tails = prop::collection::vec(small_integers(0..5), COMPLETIONS);
    (prop::collection::vec(coefficient, 1..7), prop::option::weighted(truncated, tails))
        .prop_map(|(coefficients, tails)| Data(coefficients, tails))
}

impl Number {
    fn at(&self, field: &Qp, view: View) -> Padic {
        let (Number(c, v, shown, fillers), p) = (self, field.element(field.prime().clone()));
        let hidden = shown.map(|k| view.map_or_else(|| field.big_o(k), |i| fillers[i] * p.pow(k)));
        *c * p.pow(*v) + hidden.unwrap_or_else(|| field.zero())
    }
}

impl Data {
    fn at<R: Ring>(
        &self,
        ring: &R,
        view: View,
        value: impl Fn(&Number) -> R::Element,
    ) -> Series<R> {
        let shown = Series::polynomial(ring.clone(), self.0.iter().map(value).collect());
        match (&self.1, view) {
            (None, _) => shown,
            (Some(_), None) => shown.big_o(self.0.len()),
            (Some(tails), Some(i)) => {
                shown + Series::from_integers(ring.clone(), tails[i].clone()).shift(self.0.len())
            }
        }
    }

    fn padic(&self, field: &Qp, view: View) -> Series<Qp> {
        self.at(field, view, |c| c.at(field, view))
    }

    /// The same data over Z, where only terms can be hidden.
    fn integral(&self, p: u32, view: View) -> Series<Integers> {
        self.at(&Integers, view, |Number(c, v, ..)| c * BigInt::from(p).pow(*v as u32))
    }
}

/// Checks what is claimed for the shown data, and counts the questions that get no answer.
struct Claims<'a>(&'a Skips);

impl Claims<'_> {
    /// The answer for the shown data, if there is one.
    fn of<T>(&self, ask: impl FnOnce() -> Result<T>) -> Option<T> {
        self.0.answer(briefly(ask))
    }

    /// Every digit that `build` gives for the shown data is a digit for each completion.
    fn digits(&self, build: impl Fn(View) -> Result<Vec<Padic>>) {
        let Some(values) = self.of(|| build(None)) else { return };
        let claims: Vec<_> =
            values.iter().map(|a| self.of(|| a.approximate_at_most(DIGITS))).collect();
        for i in 0..COMPLETIONS {
            let completed = build(Some(i)).unwrap();
            for (n, claim) in claims.iter().enumerate() {
                let Some(claim) = claim else { continue };
                let truth = completed[n].approximate(claim.precision()).unwrap();
                assert_eq!(claim.to_string(), truth.to_string(), "value {n} of completion {i}");
            }
        }
    }

    /// The same for an answer that is right or wrong as a whole.
    fn verdict<T: PartialEq + std::fmt::Debug>(&self, ask: impl Fn(View) -> Result<T>) {
        let Some(claim) = self.of(|| ask(None)) else { return };
        for i in 0..COMPLETIONS {
            assert_eq!(claim, ask(Some(i)).unwrap(), "completion {i}");
        }
    }

    fn series(&self, build: impl Fn(View) -> Result<Series<Qp>>) {
        let known = briefly(|| build(None)).map_or(0, |f| briefly(|| terms(&f).len()));
        match known {
            0 => self.0.count(false),
            _ => self.digits(|view| build(view)?.coefficients(known)),
        }
    }
}

fn terms<R: Ring>(f: &Series<R>) -> Vec<R::Element> {
    f.iter().take(TERMS).map_while(Result::ok).collect()
}

/// Runs a property, in which at most this percentage of the questions may get no answer.
fn holds<S: Strategy>(
    cases: u32,
    percent: usize,
    input: S,
    property: impl Fn(&Claims<'_>, u32, S::Value),
) {
    let input = (prop::sample::select(vec![2, 3, 5]), input);
    Skips::in_property(cases, percent, input, |skips, (p, value)| {
        property(&Claims(skips), p, value);
        Ok(())
    });
}

#[test]
fn digits_of_numbers() {
    let program = prop::collection::vec((0..12u8, 0..9usize), 1..4);
    holds(
        400,
        45,
        (prop::collection::vec(number(-2), 3), program),
        |claims, p, (inputs, program)| {
            let (field, p) = (qp(p), i64::from(p));
            let run = |view| {
                let mut made: Vec<_> = inputs.iter().map(|a| a.at(&field, view)).collect();
                for &(operation, j) in &program {
                    let (a, b) = (&made[made.len() - 1], &made[j % made.len()]);
                    made.push(match operation {
                        0 => a + b,
                        1 => a * b,
                        2 => a / b,
                        3 => a.sqrt(),
                        4 => (a.pow(3) * (1 + p * b)).root(3),
                        5 => (p * p * a).exp(),
                        6 => a.log(),
                        7 => (p * p * a).tan() + (p * b).atan(),
                        8 => a.teichmuller(),
                        9 => field.recursive(|y| a + p * b * y * y),
                        10 => field.recursive(|y| 1 + p * p * (b / y)),
                        _ => field.embed(&z("sqrt(1 - 4x)")).unwrap().evaluate(&(p * a)),
                    });
                }
                made.split_off(3)
            };
            claims.digits(|view| Ok(run(view)));
            claims.verdict(|view| field.try_is_zero(&run(view)[0]));
            claims.verdict(|view| Ok(field.try_root(&inputs[0].at(&field, view), 2)?.is_some()));
        },
    );
}

#[test]
fn terms_of_series() {
    let program = prop::collection::vec(0..12u8, 1..4);
    holds(
        300,
        25,
        (data(number(-1), 0.5), data(number(-1), 0.5), program),
        |claims, p, (f, g, program)| {
            let (field, x) = (qp(p), Series::x(qp(p)));
            let run = |view| {
                let g = g.padic(&field, view);
                program.iter().fold(f.padic(&field, view), |f, operation| match operation {
                    0 => f + &g,
                    1 => f * &g,
                    2 => f / &g,
                    3 => g.shift(2) / f,
                    4 => f.sqrt(),
                    5 => f.shift(1).exp(),
                    6 => (1 + f.shift(1)).log(),
                    7 => f.shift(1).revert(),
                    8 => g.compose(&f.shift(1)),
                    9 => f.shift(2).derivative(),
                    10 => Series::recursive(field.clone(), |y| &f + &x * &g * y * y),
                    _ => Series::recursive(field.clone(), |y| &f + x.pow(3) / y),
                })
            };
            claims.series(|view| Ok(run(view)));
            claims.verdict(|view| run(view).valuation());
            claims.verdict(|view| f.padic(&field, view).agrees_to(&g.padic(&field, view), 2));
        },
    );
}

/// A series, or a numerator and a denominator.
fn operand() -> impl Strategy<Value = (Data, Option<Data>)> {
    // Behind an O() term the coefficients are integral on trust, so only a fraction may have poles.
    let fraction = (data(number(-1), 0.5), data(number(0), 0.5))
        .prop_map(|(n, d)| (Data(n.0, None), Some(Data(d.0, None))));
    let series = data(number(0), 0.7).prop_map(|f| (f, None));
    prop_oneof![fraction, series]
}

#[test]
fn preparations_and_divisions() {
    holds(400, 35, (operand(), operand()), |claims, p, (f, g)| {
        let field = qp(p);
        let at = |(n, d): &(Data, Option<Data>), view| {
            d.iter().fold(n.padic(&field, view), |n, d| n / d.padic(&field, view))
        };
        let prepared = |view| Preparation::new(&at(&f, view));
        claims.verdict(|view| prepared(view).map(|p| (p.mu(), p.lambda())));
        claims.digits(|view| Ok(prepared(view)?.polynomial().coefficients().to_vec()));
        claims.series(|view| Ok(prepared(view)?.unit().clone()));
        claims.digits(|view| Ok(prepared(view)?.divide(&at(&g, view))?.remainder().to_vec()));
        claims.series(|view| Ok(prepared(view)?.divide(&at(&g, view))?.quotient().clone()));
        claims.digits(|view| Ok(vec![at(&g, view).evaluate(&field.element(p))]));
        claims.verdict(|view| {
            let factorization = prepared(view)?.factors()?;
            let shape =
                |f: &local::LocalFactor<_>| (f.degree(), f.ramification(), f.multiplicity());
            let mut shapes: Vec<_> = factorization.factors().iter().map(shape).collect();
            shapes.sort();
            Ok(shapes)
        });
    });
}

#[test]
fn factors_and_roots_of_polynomials() {
    holds(500, 30, data(number(-1), 0.5), |claims, p, f| {
        let field = qp(p);
        let at = |view| Poly::new(field.clone(), f.0.iter().map(|c| c.at(&field, view)).collect());
        let Some(claimed) = claims.of(|| local::factor_completed(&at(None))) else { return };
        let shape = |f: &local::LocalFactor<_>| (f.degree(), f.ramification(), f.multiplicity());
        for i in 0..COMPLETIONS {
            let truth = local::factor_completed(&at(Some(i))).unwrap();
            assert_eq!(claimed.factors().len(), truth.factors().len());
            for factor in claimed.factors() {
                let agrees = |(claim, value): (&Padic, &Padic)| {
                    let claim = claim.approximate_at_most(DIGITS).unwrap();
                    claim.to_string() == value.approximate(claim.precision()).unwrap().to_string()
                };
                let matches = |other: &local::LocalFactor<_>| {
                    let theirs = other.polynomial().coefficients();
                    shape(other) == shape(factor)
                        && factor.polynomial().coefficients().iter().zip(theirs).all(agrees)
                };
                assert!(truth.factors().iter().any(matches), "{f:?} in completion {i}");
            }
        }
        claims.verdict(|view| Ok(local::roots_completed(&at(view))?.len()));
    });
}

#[test]
fn factors_and_verdicts_over_z() {
    holds(400, 40, (data(number(0), 0.9), data(number(0), 0.5)), |claims, p, (f, g)| {
        claims.verdict(|view| Ok(f.integral(p, view).irreducibility()?.verdict()));
        claims.verdict(|view| f.integral(p, view).divides(&g.integral(p, view)));
        let Some(claimed) = claims.of(|| f.integral(p, None).factor()) else { return };
        for i in 0..COMPLETIONS {
            let truth = f.integral(p, Some(i)).factor().unwrap();
            assert_eq!(claimed.factors().len(), truth.factors().len());
            for factor in claimed.factors() {
                let known = terms(factor.series());
                let matches = |other: &factor::Factor<_>| {
                    other.multiplicity() == factor.multiplicity()
                        && terms(other.series()).starts_with(&known)
                };
                assert!(truth.factors().iter().any(matches), "{factor:?} in completion {i}");
            }
        }
    });
}

#[test]
fn too_few_digits_are_never_rounded_up() {
    let q5 = qp(5);
    let read = |text: &str| text.parse::<text::Expression>().unwrap().to_padic_series(&q5).unwrap();
    let prepared = Preparation::new(&read("5 + x")).unwrap();
    let remainder = |g| prepared.divide(&read(g))?.remainder()[0].approximate_at_most(9);
    assert!(remainder("1 + O(5^-3)*x^2").unwrap().precision() < 0);
    assert_eq!(kind(remainder("1 + O(5^-3)*x^2 + O(x^9)")), Some(ErrorKind::Precision));
    assert_eq!(kind(Preparation::new(&read("(5 + x)/(25 + O(5)*x)"))), Some(ErrorKind::Precision));
    let asserted = Preparation::with_mu(&read("25 + 5x + O(5^-3)*x^2"), 1).unwrap();
    assert_eq!(asserted.polynomial().coefficient(0).modulo(2).unwrap(), 5.into());
}
