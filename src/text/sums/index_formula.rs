//! A number that depends on one index, compiled so that a long range costs little for each index.

use super::Growth;
use crate::algebra::ring::{Rationals, Ring};
use crate::error::{Result, bail, error};
use crate::text::Limits;
use crate::text::resolve::term::{Term, Visit};
use crate::text::syntax::arithmetic::Arithmetic;
use crate::text::syntax::function::Function;
use crate::text::syntax::statement::parameters::FIRST_PARAMETER;
use crate::text::syntax::tree::{Op, Operator};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

/// A rational number, in words where it fits.
#[derive(Clone, Debug)]
pub enum Number {
    /// In lowest terms, with a positive denominator.
    Small(i64, i64),
    Large(BigRational),
}

impl From<BigRational> for Number {
    fn from(q: BigRational) -> Number {
        q.numer()
            .to_i64()
            .zip(q.denom().to_i64())
            .map_or(Number::Large(q), |(a, b)| Number::Small(a, b))
    }
}

impl Number {
    pub fn rational(&self) -> BigRational {
        match self {
            Number::Small(a, b) => BigRational::new_raw((*a).into(), (*b).into()),
            Number::Large(q) => q.clone(),
        }
    }

    fn in_words(&self, operator: Operator, other: &Number) -> Option<Number> {
        let (&Number::Small(a, b), &Number::Small(c, d)) = (self, other) else { return None };
        let (above, below) = match operator {
            Operator::Add => (a.checked_mul(d)?.checked_add(c.checked_mul(b)?)?, b.checked_mul(d)?),
            Operator::Subtract => {
                (a.checked_mul(d)?.checked_sub(c.checked_mul(b)?)?, b.checked_mul(d)?)
            }
            Operator::Multiply => (a.checked_mul(c)?, b.checked_mul(d)?),
            Operator::Divide => (
                a.checked_mul(d)?.checked_mul(c.signum())?,
                b.checked_mul(c.checked_abs()?).filter(|_| c != 0)?,
            ),
            Operator::Power => {
                let exponent = u32::try_from(c).ok().filter(|_| d == 1)?;
                (a.checked_pow(exponent)?, b.checked_pow(exponent)?)
            }
        };
        let common = if below == 1 || above.checked_abs()? == 1 { 1 } else { above.gcd(&below) };
        Some(Number::Small(above / common, below / common))
    }

    pub fn combine(&self, operator: Operator, other: &Number, limits: &Limits) -> Result<Number> {
        if let Some(result) = self.in_words(operator, other) {
            return Ok(result);
        }
        let (a, b, zero) = (self.rational(), other.rational(), crate::Error::division_by_zero);
        limits.admit_bits((Rationals.bits(&a) + Rationals.bits(&b)) as f64)?;
        Ok(Number::from(match operator {
            Operator::Add => Rationals.add(&a, &b),
            Operator::Subtract => Rationals.sub(&a, &b),
            Operator::Multiply => Rationals.mul(&a, &b),
            Operator::Divide => Rationals.divide(&a, &b).ok_or_else(zero)?,
            Operator::Power => {
                let Some(count) = b.numer().abs().to_u64().filter(|_| b.is_integer()) else {
                    bail!(Domain, "this exponent must be an integer of at most 64 bits")
                };
                limits.admit_bits(Rationals.bits(&a).saturating_sub(1) as f64 * count as f64)?;
                let power = Rationals.pow(&a, count);
                if b.is_negative() { Rationals.inverse(&power).ok_or_else(zero)? } else { power }
            }
        }))
    }
}

#[derive(Clone, Debug)]
enum Step {
    Constant(Number),
    Index,
    Binary(Operator),
    Call(Arithmetic),
    /// A copy of the entry at this place on the stack.
    Copy(usize),
    /// Drops so many entries from under the top one.
    Return(usize),
}

#[derive(Clone, Debug)]
pub struct IndexFormula {
    steps: Vec<Step>,
    /// The size of the stack after them.
    height: usize,
}

impl IndexFormula {
    pub fn constant(n: Number) -> IndexFormula {
        IndexFormula { steps: vec![Step::Constant(n)], height: 1 }
    }

    /// The subterm under `root`, if it is a number. `known` has the values of the fixed `parts` that are numbers.
    pub fn compile(
        term: &Term,
        root: usize,
        index: u32,
        parts: &[usize],
        known: &[Option<BigRational>],
    ) -> Option<IndexFormula> {
        let mut compiled = IndexFormula { steps: Vec::new(), height: 0 };
        compiled.add(term, root, &|place| known[place].clone(), parts, &|number| {
            (number == index).then_some(Step::Index)
        })?;
        Some(compiled)
    }

    fn push(&mut self, step: Step) {
        self.height = match step {
            Step::Constant(_) | Step::Index | Step::Copy(_) => self.height + 1,
            Step::Binary(_) => self.height - 1,
            Step::Call(function) => self.height + 1 - function.arguments(),
            Step::Return(count) => self.height - count,
        };
        self.steps.push(step);
    }

    fn add(
        &mut self,
        term: &Term,
        root: usize,
        known: &dyn Fn(usize) -> Option<BigRational>,
        parts: &[usize],
        bound: &dyn Fn(u32) -> Option<Step>,
    ) -> Option<()> {
        for visit in term.walk(root, parts) {
            let step = match visit {
                Visit::Known(place) => Step::Constant(known(place)?.into()),
                Visit::Node(index) => match *term.tree.op(index) {
                    Op::Number(ref q) => Step::Constant(q.clone().into()),
                    Op::Bound(number) => bound(number)?,
                    Op::Binary(operator) => Step::Binary(operator),
                    Op::Call(Function::Fraction, 2) => Step::Binary(Operator::Divide),
                    Op::Call(Function::Arithmetic(function), count)
                        if count == function.arguments() =>
                    {
                        Step::Call(function)
                    }
                    Op::Negate => {
                        self.push(Step::Constant(Number::Small(-1, 1)));
                        Step::Binary(Operator::Multiply)
                    }
                    Op::Call(Function::Formula(row), count) => {
                        let (formula, base) =
                            (Term::of_formula(row, count).ok()?, self.height - count);
                        let argument = |number: u32| {
                            Some(Step::Copy(base + number.checked_sub(FIRST_PARAMETER)? as usize))
                        };
                        self.add(formula, formula.tree.root(), &|_| None, &[], &argument)?;
                        Step::Return(count)
                    }
                    _ => return None,
                },
            };
            self.push(step);
        }
        Some(())
    }

    pub fn has_index(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Index))
    }

    pub fn combined(mut self, operator: Operator, other: &IndexFormula) -> IndexFormula {
        let moved = |step: &Step| {
            if let Step::Copy(place) = step { Step::Copy(place + 1) } else { step.clone() }
        };
        self.steps.extend(other.steps.iter().map(moved).chain([Step::Binary(operator)]));
        self
    }

    pub fn at(&self, index: i64, limits: &Limits) -> Result<Number> {
        self.by(&mut { *limits }, index)
    }

    pub fn by<E: Evaluation>(&self, evaluation: &mut E, index: i64) -> Result<E::Value> {
        let mut stack = smallvec::SmallVec::<[E::Value; 8]>::new();
        for step in &self.steps {
            let top = stack.len();
            let (taken, value) = match step {
                Step::Constant(n) => (0, evaluation.number(n.clone())),
                Step::Index => (0, evaluation.number(Number::Small(index, 1))),
                Step::Copy(place) => (0, stack[*place].clone()),
                Step::Return(count) => (count + 1, stack[top - 1].clone()),
                Step::Binary(operator) => {
                    (2, evaluation.binary(*operator, &stack[top - 2], &stack[top - 1])?)
                }
                Step::Call(function) => {
                    let count = function.arguments();
                    (count, evaluation.call(*function, &stack[top - count..])?)
                }
            };
            stack.truncate(top - taken);
            stack.push(value);
        }
        stack.pop().ok_or_else(|| error!(Syntax, "the expression is empty"))
    }
}

/// A meaning for the steps of a formula.
pub trait Evaluation {
    type Value: Clone;

    fn number(&self, n: Number) -> Self::Value;

    fn binary(
        &mut self,
        operator: Operator,
        a: &Self::Value,
        b: &Self::Value,
    ) -> Result<Self::Value>;

    fn call(&mut self, function: Arithmetic, arguments: &[Self::Value]) -> Result<Self::Value>;
}

/// Exact arithmetic, within these limits.
impl Evaluation for Limits {
    type Value = Number;

    fn number(&self, n: Number) -> Number {
        n
    }

    fn binary(&mut self, operator: Operator, a: &Number, b: &Number) -> Result<Number> {
        a.combine(operator, b, self)
    }

    fn call(&mut self, function: Arithmetic, arguments: &[Number]) -> Result<Number> {
        let arguments: Vec<_> = arguments.iter().map(Number::rational).collect();
        Ok(function.of(&arguments, self)?.into())
    }
}

/// The sum of c(k) x^a(k).
#[derive(Clone)]
pub struct Weights {
    pub exponent: IndexFormula,
    pub coefficient: IndexFormula,
    /// The first index and the last.
    pub range: (i64, i64),
    /// A bound for a(k).
    pub growth: Growth,
}
