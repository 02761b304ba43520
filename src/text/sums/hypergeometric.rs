//! The term of a sum as a sum of hypergeometric terms in the distance u >= 0 from its first index.
//!
//! Such a term is its first value and an identity B(u) t(u + 1) = A(u) t(u) with polynomials A and B. That fixes it if B has
//! no natural root. Nothing is cancelled before this is checked.

use crate::algebra::poly::Poly;
use crate::algebra::ring::{Rationals, Ring};
use crate::error::Result;
use crate::text::Limits;
use crate::text::resolve::term::Term;
use crate::text::syntax::arithmetic::Arithmetic;
use crate::text::syntax::function::Function;
use crate::text::syntax::statement::parameters::FIRST_PARAMETER;
use crate::text::syntax::tree::{Op, Operator, Tree};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

type Polynomial = Poly<Rationals>;

/// No polynomial has a higher degree, and no exponent or argument of a factorial a steeper slope.
const HIGHEST_DEGREE: usize = 32;
const MOST_TERMS: usize = 16;
const MOST_FACTORS: usize = 128;

/// A subterm that lacks the index, to the power `first + step u`.
#[derive(Clone)]
pub struct Power {
    pub node: usize,
    pub first: BigRational,
    pub step: i64,
}

/// A rational hypergeometric term, times some powers.
#[derive(Clone)]
pub struct Hypergeometric {
    pub first: BigRational,
    /// The factors of A and of B.
    pub ratio: [Vec<Polynomial>; 2],
    pub powers: Vec<Power>,
}

#[derive(Clone)]
enum Form {
    Polynomial(Polynomial),
    /// A subterm that lacks the index, and is no number.
    Fixed(usize),
    Terms(Vec<Hypergeometric>),
}

fn constant(q: impl Into<BigRational>) -> Polynomial {
    Poly::constant(Rationals, q.into())
}

fn plus(f: &Polynomial, n: i64) -> Polynomial {
    f + constant(BigInt::from(n))
}

/// The slope of a polynomial of degree 1 at most, if that is a small integer.
fn slope(f: &Polynomial) -> Option<i64> {
    let slope = Some(f.coefficient(1)).filter(|slope| f.deg() <= 1 && slope.is_integer())?;
    slope.to_i64().filter(|slope| slope.unsigned_abs() <= HIGHEST_DEGREE as u64)
}

impl Hypergeometric {
    fn number(first: BigRational) -> Hypergeometric {
        Hypergeometric { first, ratio: [Vec::new(), Vec::new()], powers: Vec::new() }
    }

    fn power(power: Power) -> Hypergeometric {
        Hypergeometric { powers: vec![power], ..Hypergeometric::number(BigRational::one()) }
    }

    /// Puts the ratio of Γ(f + 1) on one side of its own. The slope of f is `slope`.
    fn gain_factorial(&mut self, f: &Polynomial, slope: i64, side: usize) {
        self.ratio[side].extend((1..=slope).map(|i| plus(f, i)));
        self.ratio[1 - side].extend((slope..0).map(|i| plus(f, i + 1)));
    }

    fn times(&self, other: &Hypergeometric) -> Option<Hypergeometric> {
        let ratio = [0, 1].map(|side| [&self.ratio[side][..], &other.ratio[side]].concat());
        let powers = [&self.powers[..], &other.powers].concat();
        (ratio[0].len() + ratio[1].len() + powers.len() <= MOST_FACTORS).then(|| Hypergeometric {
            first: &self.first * &other.first,
            ratio,
            powers,
        })
    }

    fn inverse(self) -> Option<Hypergeometric> {
        let [above, below] = self.ratio;
        let inverted = |power: Power| Power { first: -power.first, step: -power.step, ..power };
        let powers = self.powers.into_iter().map(inverted).collect();
        Some(Hypergeometric {
            first: Rationals.inverse(&self.first)?,
            ratio: [below, above],
            powers,
        })
    }

    fn is_determined(&self) -> Result<bool> {
        for f in &self.ratio[1] {
            let is_natural = |q: &BigRational| q.is_integer() && !q.is_negative();
            if f.is_zero() || f.all_roots()?.is_none_or(|roots| roots.iter().any(is_natural)) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Form {
    fn terms(self) -> Vec<Hypergeometric> {
        match self {
            Form::Polynomial(f) if f.deg() == 0 => vec![Hypergeometric::number(f.coefficient(0))],
            Form::Polynomial(f) => {
                let (first, next) = (f.coefficient(0), f.compose(&plus(&Poly::x(Rationals), 1)));
                vec![Hypergeometric { first, ratio: [vec![next], vec![f]], powers: Vec::new() }]
            }
            Form::Fixed(node) => {
                vec![Hypergeometric::power(Power { node, first: One::one(), step: 0 })]
            }
            Form::Terms(all) => all,
        }
    }

    fn of_terms(all: Vec<Hypergeometric>) -> Option<Form> {
        (all.len() <= MOST_TERMS).then_some(Form::Terms(all))
    }

    fn sum(self, other: Form) -> Option<Form> {
        match (self, other) {
            (Form::Polynomial(f), Form::Polynomial(g)) => Some(Form::Polynomial(f + g)),
            (a, b) => Form::of_terms([a.terms(), b.terms()].concat()),
        }
    }

    fn product(self, other: Form) -> Option<Form> {
        match (self, other) {
            (Form::Polynomial(f), Form::Polynomial(g)) => {
                (f.deg() + g.deg() <= HIGHEST_DEGREE).then(|| Form::Polynomial(f * g))
            }
            (a, b) => {
                let (a, b) = (a.terms(), b.terms());
                Form::of_terms(
                    a.iter().flat_map(|a| b.iter().map(|b| a.times(b))).collect::<Option<_>>()?,
                )
            }
        }
    }

    fn negative(self) -> Option<Form> {
        self.product(Form::Polynomial(constant(-BigRational::one())))
    }

    fn inverse(self) -> Option<Form> {
        if let Form::Polynomial(f) = &self
            && f.deg() == 0
        {
            return Some(Form::Polynomial(constant(Rationals.inverse(&f.coefficient(0))?)));
        }
        let [only] = <[_; 1]>::try_from(self.terms()).ok()?;
        Some(Form::Terms(vec![only.inverse()?]))
    }

    fn power(self, exponent: &Polynomial, limits: &Limits) -> Option<Form> {
        let (first, step) = (exponent.coefficient(0), slope(exponent)?);
        if let Form::Fixed(node) = self {
            return Some(Form::Terms(vec![Hypergeometric::power(Power { node, first, step })]));
        }
        let first = first.is_integer().then(|| first.to_i32())??;
        match self {
            Form::Polynomial(f) if f.degree() == Some(0) && step != 0 => {
                let base = f.coefficient(0);
                limits.admit_bits(Rationals.bits(&base) as f64 * f64::from(first).abs()).ok()?;
                let ratio = [vec![constant(base.pow(step as i32))], Vec::new()];
                Some(Form::Terms(vec![Hypergeometric {
                    ratio,
                    ..Hypergeometric::number(base.pow(first))
                }]))
            }
            _ if step != 0 || first.unsigned_abs() as usize > HIGHEST_DEGREE => None,
            _ => {
                let (base, one) = (
                    if first < 0 { self.inverse()? } else { self },
                    Form::Polynomial(Poly::one(Rationals)),
                );
                (0..first.abs()).try_fold(one, |power, _| power.product(base.clone()))
            }
        }
    }

    fn function(function: Arithmetic, arguments: &[&Polynomial], limits: &Limits) -> Option<Form> {
        let (n, k) = (arguments[0], arguments[arguments.len() - 1]);
        let has_no = |test: fn(&BigRational) -> bool| !n.coefficients().iter().any(test);
        match function {
            Arithmetic::Abs if has_no(Signed::is_negative) => {
                return Some(Form::Polynomial(n.clone()));
            }
            Arithmetic::Abs if has_no(Signed::is_positive) => return Some(Form::Polynomial(-n)),
            Arithmetic::Floor if has_no(|c| !c.is_integer()) => {
                return Some(Form::Polynomial(n.clone()));
            }
            _ => {}
        }
        let (own, lower) = (slope(n)?, slope(k)?);
        let first = function
            .of(&Vec::from_iter(arguments.iter().map(|f| f.coefficient(0))), limits)
            .ok()?;
        if (own, lower) == (0, 0) {
            return Some(Form::Polynomial(constant(first)));
        }
        let mut term = Hypergeometric::number(first);
        match function {
            Arithmetic::Factorial if own > 0 => term.gain_factorial(n, own, 0),
            Arithmetic::DoubleFactorial if own > 0 && own % 2 == 0 => {
                term.ratio[0].extend((1..=own / 2).map(|i| plus(n, 2 * i)));
            }
            // For a natural lower entry this is an identity of polynomials in the upper one.
            Arithmetic::Binomial if lower >= 0 && !k.coefficient(0).is_negative() => {
                term.gain_factorial(n, own, 0);
                term.gain_factorial(k, lower, 1);
                term.gain_factorial(&(n - k), own - lower, 1);
            }
            _ => return None,
        }
        Some(Form::Terms(vec![term]))
    }

    fn of_operation(op: &Op, mut operands: Vec<Form>, limits: &Limits) -> Option<Form> {
        fn polynomial(form: &Form) -> Option<&Polynomial> {
            if let Form::Polynomial(f) = form { Some(f) } else { None }
        }
        match *op {
            Op::Number(ref q) => Some(Form::Polynomial(constant(q.clone()))),
            Op::Negate => operands.pop()?.negative(),
            Op::Binary(operator) => {
                let [a, b] = <[Form; 2]>::try_from(operands).ok()?;
                match operator {
                    Operator::Add => a.sum(b),
                    Operator::Subtract => a.sum(b.negative()?),
                    Operator::Multiply => a.product(b),
                    Operator::Divide => a.product(b.inverse()?),
                    Operator::Power => a.power(polynomial(&b)?, limits),
                }
            }
            Op::Call(Function::Arithmetic(function), count) if count == function.arguments() => {
                Form::function(
                    function,
                    &operands.iter().map(polynomial).collect::<Option<Vec<_>>>()?,
                    limits,
                )
            }
            Op::Call(Function::Formula(row), count) => {
                let tree = &Term::of_formula(row, count).ok()?.tree;
                let rule = |node, own: std::vec::Drain<'_, Form>| match tree.op(node) {
                    Op::Bound(number) => {
                        operands.get(number.checked_sub(FIRST_PARAMETER)? as usize).cloned()
                    }
                    op => Form::of_operation(op, own.collect(), limits),
                };
                tree.fold(|node, own| rule(node, own).ok_or(())).ok()
            }
            _ => None,
        }
    }
}

/// The subterm under `root` from the index `first` on. `number` gives the value of a subterm that lacks the index, if that
/// is a number.
pub fn terms(
    (tree, root, index): (&Tree, usize, u32),
    first: &BigInt,
    number: &dyn Fn(usize) -> Option<BigRational>,
    limits: &Limits,
) -> Result<Option<Vec<Hypergeometric>>> {
    let fixed =
        |node| Some(number(node).map_or(Form::Fixed(node), |q| Form::Polynomial(constant(q))));
    let of_index = Form::Polynomial(Poly::x(Rationals) + constant(first.clone()));
    let form = tree.fold_in_index(root, index, &of_index, &fixed, &|op, operands| {
        Form::of_operation(op, operands, limits)
    });
    let Some(mut all) = form.map(Form::terms) else { return Ok(None) };
    for term in &all {
        if !term.is_determined()? {
            return Ok(None);
        }
    }
    all.retain(|term| !term.first.is_zero());
    Ok(Some(all))
}
