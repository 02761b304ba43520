//! Bounds on the p-adic valuation of a term of a sum, as polynomials in the distance u >= 0 from its first index.
//!
//! One polynomial counts as at least another if that is so coefficient by coefficient. A logarithm is bounded by a line, since
//! log_2 y <= y/2^k + k for every k.

use crate::algebra::poly::Poly;
use crate::algebra::ring::{Rationals, primes};
use crate::error::Result;
use crate::text::resolve::term::Term;
use crate::text::syntax::arithmetic::Arithmetic;
use crate::text::syntax::function::{Fold, Function};
use crate::text::syntax::statement::parameters::FIRST_PARAMETER;
use crate::text::syntax::tree::{Op, Operator, Tree};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::cell::OnceCell;

type Form = Poly<Rationals>;

/// No polynomial in the index is followed beyond this degree.
const HIGHEST_DEGREE: usize = 32;
/// The valuation of zero counts as this.
const OF_ZERO: i64 = 1 << 20;

/// A part of a term that does not depend on the index.
pub enum Fixed {
    Number(BigRational),
    /// Lower bounds for its valuation and for that of it less 1, and whether the first is exact.
    Adic {
        least: i64,
        less_one: i64,
        is_exact: bool,
    },
    Other,
}

/// What is proved of a subterm at every index. It exists there, if anything is.
#[derive(Clone)]
struct Facts {
    /// Its value, if that is a polynomial in the index.
    value: Option<Form>,
    low: Form,
    high: Option<Form>,
    /// A lower bound for the valuation of the value less 1, if there is one that is positive.
    near_one: Option<Form>,
}

/// What the terms of an infinite range do.
pub enum Limit {
    /// Each term, or each factor less 1, has at least this valuation, which tends to infinity. A factor is then a unit.
    Converges(Rise),
    Diverges,
}

/// A polynomial that has no negative coefficient beside the constant one, and is not constant.
pub struct Rise(Form);

impl Rise {
    /// How many terms may have a valuation below a level.
    pub fn terms_below(&self, level: i64) -> f64 {
        let reaches =
            |u: u64| self.0.evaluate(&BigInt::from(u).into()) >= BigInt::from(level).into();
        let Some(mut end) = (0..62).map(|k| (1u64 << k) - 1).find(|&u| reaches(u)) else {
            return f64::INFINITY;
        };
        let mut start = end / 2;
        while start < end {
            let middle = start.midpoint(end);
            (start, end) = if reaches(middle) { (start, middle) } else { (middle + 1, end) };
        }
        end as f64
    }
}

fn constant(n: impl Into<BigInt>) -> Form {
    Poly::constant(Rationals, n.into().into())
}

fn is_never_negative(f: &Form) -> bool {
    !f.coefficients().iter().any(Signed::is_negative)
}

fn is_positive(f: &Form) -> bool {
    is_never_negative(f) && f.coefficient(0).is_positive()
}

fn is_whole(f: &Form) -> bool {
    (0..=f.deg()).all(|u| f.evaluate(&BigInt::from(u).into()).is_integer())
}

fn is_natural(f: &Form) -> bool {
    is_never_negative(f) && is_whole(f)
}

fn least(a: &Form, b: &Form) -> Form {
    Poly::new(
        Rationals,
        (0..=a.deg().max(b.deg())).map(|i| a.coefficient(i).min(b.coefficient(i))).collect(),
    )
}

/// A completion of characteristic 0, as far as the bounds need it.
pub struct Place {
    pub prime: BigInt,
    /// The valuation of that.
    pub ramification: i64,
}

impl Place {
    fn valuation(&self, q: &BigRational) -> i64 {
        let order = |n: &BigInt| primes::remove(&mut n.clone(), &self.prime) as i64;
        if q.is_zero() {
            OF_ZERO
        } else {
            self.ramification * (order(q.numer()) - order(q.denom()))
        }
    }

    /// A line above e log_2 of the absolute value of the numerator of a polynomial.
    fn logarithm(&self, f: &Form) -> Form {
        let denominator = f.coefficients().iter().fold(BigInt::one(), |d, c| d.lcm(c.denom()));
        let size: BigInt =
            f.coefficients().iter().map(|c| (c * &denominator).to_integer().abs()).sum();
        let k = self.prime.bits() + 8;
        let of_index = (Poly::x(Rationals) + constant(1))
            .scale(&BigRational::new(1.into(), BigInt::one() << k))
            + constant(k);
        (of_index * constant(f.deg()) + constant(size.bits())) * constant(self.ramification)
    }

    fn polynomial(&self, f: Form) -> Option<Facts> {
        let content = |f: &Form| {
            constant(f.coefficients().iter().map(|c| self.valuation(c)).min().unwrap_or(OF_ZERO))
        };
        let low = if is_whole(&f) { -least(&-content(&f), &constant(0)) } else { content(&f) };
        let high = match f.degree() {
            Some(0) => Some(low.clone()),
            _ => (is_positive(&f) || is_positive(&-&f)).then(|| self.logarithm(&f)),
        };
        let near_one = Some(content(&(&f - constant(1)))).filter(is_positive);
        let high = if near_one.is_some() { Some(constant(0)) } else { high };
        (f.deg() <= HIGHEST_DEGREE).then_some(Facts { value: Some(f), low, high, near_one })
    }

    fn fixed(&self, part: Fixed) -> Option<Facts> {
        match part {
            Fixed::Number(q) => self.polynomial(Poly::constant(Rationals, q)),
            Fixed::Adic { least, less_one, is_exact } => Some(Facts {
                value: None,
                low: constant(least),
                high: is_exact.then(|| constant(least)),
                near_one: (less_one > 0).then(|| constant(less_one)),
            }),
            Fixed::Other => None,
        }
    }

    fn negative(&self, a: &Facts) -> Option<Facts> {
        a.value
            .as_ref()
            .map_or_else(|| Some(Facts { near_one: None, ..a.clone() }), |f| self.polynomial(-f))
    }

    fn sum(&self, a: &Facts, b: &Facts) -> Option<Facts> {
        if let (Some(f), Some(g)) = (&a.value, &b.value) {
            return self.polynomial(f + g);
        }
        let dominates =
            |a: &Facts, b: &Facts| a.high.clone().filter(|high| is_positive(&(&b.low - high)));
        let moved = |a: &Facts, b: &Facts| match &a.value {
            Some(f) if *f == constant(1) => Some(b.low.clone()),
            _ => a.near_one.as_ref().map(|own| least(own, &b.low)),
        };
        let near_one = [moved(a, b), moved(b, a)].into_iter().flatten().find(is_positive);
        Some(Facts {
            value: None,
            low: least(&a.low, &b.low),
            high: dominates(a, b).or_else(|| dominates(b, a)),
            near_one,
        })
    }

    fn product(&self, a: &Facts, b: &Facts) -> Option<Facts> {
        if let (Some(f), Some(g)) = (&a.value, &b.value) {
            return self.polynomial(f * g);
        }
        let is_one = |a: &Facts| a.value == Some(constant(1));
        if is_one(a) || is_one(b) {
            return Some(if is_one(a) { b.clone() } else { a.clone() });
        }
        let both = |a: &Option<Form>, b: &Option<Form>, join: fn(&Form, &Form) -> Form| {
            Some(join(a.as_ref()?, b.as_ref()?))
        };
        let (high, near_one) =
            (both(&a.high, &b.high, |f, g| f + g), both(&a.near_one, &b.near_one, least));
        Some(Facts { value: None, low: &a.low + &b.low, high, near_one })
    }

    fn inverse(&self, a: &Facts) -> Option<Facts> {
        match &a.value {
            Some(f) if f.degree() == Some(0) => {
                self.polynomial(Poly::constant(Rationals, f.coefficient(0).recip()))
            }
            _ => Some(Facts {
                value: None,
                low: -a.high.clone()?,
                high: Some(-&a.low),
                near_one: a.near_one.clone(),
            }),
        }
    }

    fn power(&self, a: &Facts, exponent: &Form) -> Option<Facts> {
        if !is_natural(exponent) {
            return is_natural(&-exponent).then(|| self.power(&self.inverse(a)?, &-exponent))?;
        }
        let small = exponent
            .coefficient(0)
            .to_u32()
            .filter(|&k| exponent.deg() == 0 && k as usize <= HIGHEST_DEGREE);
        if let Some((f, k)) = a.value.as_ref().zip(small).filter(|(f, _)| f.deg() > 0) {
            return self.polynomial(f.pow(k));
        }
        let (low, high) = (&a.low * exponent, a.high.as_ref().map(|high| high * exponent));
        (low.deg() <= HIGHEST_DEGREE).then(|| Facts {
            value: None,
            low,
            high,
            near_one: a.near_one.clone(),
        })
    }

    fn function(&self, function: Arithmetic, arguments: &[Facts]) -> Option<Facts> {
        let values = arguments.iter().map(|a| a.value.as_ref()).collect::<Option<Vec<_>>>()?;
        let integral = |high| Some(Facts { value: None, low: constant(0), high, near_one: None });
        match (function, &values[..]) {
            // Legendre's formula, in which the sum of the digits is at most (p - 1) log_2(2n + 2).
            (Arithmetic::Factorial, &[n]) if is_natural(n) => {
                let high = n.scale(&BigRational::new(self.ramification.into(), &self.prime - 1));
                let low = &high - self.logarithm(&(n * constant(2) + constant(2)));
                Some(Facts { value: None, low, high: Some(high), near_one: None })
            }
            // By Kummer's theorem the valuation is a number of carries.
            (Arithmetic::Binomial, &[n, k])
                if is_natural(k) && is_never_negative(&arguments[0].low) =>
            {
                integral(is_natural(&(n - k)).then(|| self.logarithm(&(n + constant(1)))))
            }
            (
                Arithmetic::Sigma
                | Arithmetic::Phi
                | Arithmetic::Moebius
                | Arithmetic::Prime
                | Arithmetic::Fibonacci,
                [n, ..],
            ) if is_positive(n) && values.iter().all(|f| is_natural(f)) => integral(None),
            _ => None,
        }
    }

    fn operation(&self, op: &Op, operands: &[Facts]) -> Option<Facts> {
        match (op, operands) {
            (Op::Negate, [a]) => self.negative(a),
            (Op::Binary(Operator::Add), [a, b]) => self.sum(a, b),
            (Op::Binary(Operator::Subtract), [a, b]) => self.sum(a, &self.negative(b)?),
            (Op::Binary(Operator::Multiply), [a, b]) => self.product(a, b),
            (Op::Binary(Operator::Divide), [a, b]) => self.product(a, &self.inverse(b)?),
            (Op::Binary(Operator::Power), [a, b]) => self.power(a, b.value.as_ref()?),
            (Op::Call(Function::Arithmetic(function), count), _)
                if *count == function.arguments() =>
            {
                self.function(*function, operands)
            }
            (Op::Call(Function::Formula(row), count), _) => {
                self.formula(&Term::of_formula(*row, *count).ok()?.tree, operands)
            }
            _ => None,
        }
    }

    /// A function from the table, by its formula.
    fn formula(&self, tree: &Tree, arguments: &[Facts]) -> Option<Facts> {
        let facts = tree.fold(|node, operands| {
            match tree.op(node) {
                Op::Number(q) => self.fixed(Fixed::Number(q.clone())),
                Op::Bound(number) => number
                    .checked_sub(FIRST_PARAMETER)
                    .and_then(|place| arguments.get(place as usize).cloned()),
                op => self.operation(op, &Vec::from_iter(operands)),
            }
            .ok_or(())
        });
        facts.ok()
    }

    /// What the subterm under `root` does from the index `first` on. `fixed` evaluates the subterms that lack the index.
    pub fn limit(
        &self,
        (tree, root, index): (&Tree, usize, u32),
        fold: Fold,
        first: &BigInt,
        fixed: &dyn Fn(usize) -> Result<Fixed>,
    ) -> Result<Option<Limit>> {
        let (of_index, fault) =
            (self.polynomial(Poly::x(Rationals) + constant(first.clone())), OnceCell::new());
        let of_fixed = |node| self.fixed(fixed(node).map_err(|error| fault.set(error)).ok()?);
        let rule = |op: &Op, operands: Vec<Facts>| self.operation(op, &operands);
        let Some(term) =
            of_index.and_then(|own| tree.fold_in_index(root, index, &own, &of_fixed, &rule))
        else {
            return fault.into_inner().map_or(Ok(None), Err);
        };
        let less_one = || self.sum(&term, &self.polynomial(constant(-1))?);
        let distance = if fold == Fold::Sum { Some(term.clone()) } else { less_one() };
        let small = if fold == Fold::Sum { Some(term.low) } else { term.near_one };
        let rises = |f: &Form| f.deg() > 0 && is_never_negative(&f.tail(1));
        // A polynomial other than 0 keeps its valuation on a whole residue class.
        let stays = |term: Facts| {
            term.value.is_some_and(|f| !f.is_zero())
                || term.high.is_some_and(|high| is_never_negative(&-high.tail(1)))
        };
        Ok(small
            .filter(rises)
            .map(|f| Limit::Converges(Rise(f)))
            .or(distance.is_some_and(stays).then_some(Limit::Diverges)))
    }
}
