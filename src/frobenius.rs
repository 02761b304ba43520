//! Frobenius's basis of a linear differential equation at a regular singular point.
//!
//! ```
//! use seriatim::{Rationals, frobenius, text::Expression};
//!
//! let bessel = "x*y''(x) + y'(x) + x*y(x) = 0".parse::<Expression>()?.to_differential_equation(&Rationals)?;
//! let basis = frobenius::solutions(&bessel)?;
//! let [j, y] = basis.rational() else { unreachable!() };
//! assert_eq!(format!("{:.5}", j.parts()[0]), "1 - 1/4*x^2 + 1/64*x^4 + O(x^5)");
//! assert_eq!(format!("{:.3}", y.to_logarithmic()?), "log(x) + (1/4 - 1/4*log(x))*x^2 + O(x^3)");
//! # Ok::<(), seriatim::Error>(())
//! ```
//!
//! For another point, move the equation by [`DifferentialEquation::at`] or [`DifferentialEquation::at_infinity`].

use crate::algebra::dynamic::Source;
use crate::algebra::field::{Field, NumberField};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Rationals, Ring};
use crate::engine::relation::{DifferentialEquation, Recurrence};
use crate::engine::series::{LogarithmicSeries, PuiseuxSeries, Series};
use crate::error::{Result, bail, brief, error};
use crate::{budget, limit, order};
use num_rational::{BigRational, Ratio};
use num_traits::ToPrimitive;

/// The names that an exponent outside the field may get.
const NAMES: [&str; 4] = ["r", "rho", "sigma", "tau"];

/// The solution x^ρ (f_0 + f_1 log(x) + f_2 log(x)^2 + ...), with power series f_j.
///
/// It starts with x^ρ log(x)^power, and no other solution of its basis has that term.
#[derive(Clone, Debug)]
pub struct Solution<F: Ring> {
    exponent: F::Element,
    power: usize,
    conjugates: usize,
    parts: Vec<Series<F>>,
}

impl<F: Ring> Solution<F> {
    /// ρ.
    pub fn exponent(&self) -> &F::Element {
        &self.exponent
    }

    /// The power of log(x) in its first term.
    pub fn power(&self) -> usize {
        self.power
    }

    /// How many solutions it stands for: the degree of ρ over the field of the equation.
    pub fn conjugates(&self) -> usize {
        self.conjugates
    }

    /// f_0, f_1, ..., over the field that ρ generates. The last is not zero. Each follows a recurrence.
    pub fn parts(&self) -> &[Series<F>] {
        &self.parts
    }
}

/// An exponent of a solution, as one of a series.
pub(crate) fn small_exponent(exponent: &BigRational) -> Result<Ratio<i64>> {
    let parts = exponent.numer().to_i32().zip(exponent.denom().to_i32());
    let (above, below) = parts.ok_or_else(|| {
        error!(Limit, "the exponent {} is over the limit of 32 bits", brief(exponent))
    })?;
    Ok(Ratio::new(above.into(), below.into()))
}

impl Solution<Rationals> {
    /// The whole solution as one series.
    ///
    /// # Errors
    /// If the exponent does not fit.
    pub fn to_logarithmic(&self) -> Result<LogarithmicSeries<Rationals>> {
        let x = LogarithmicSeries::from(Series::x(Rationals));
        let (logarithm, parts) = (x.log()?, self.parts.iter().rev());
        let sum = parts
            .map(|f| f.clone().into())
            .reduce(|sum: LogarithmicSeries<_>, f| sum * &logarithm + f);
        let power = PuiseuxSeries::new(self.parts[0].int(1), small_exponent(&self.exponent)?, 1);
        Ok(sum.unwrap_or(x) * LogarithmicSeries::from(power))
    }
}

/// The solutions of an equation over Q.
#[derive(Clone, Debug)]
pub struct Basis {
    rational: Vec<Solution<Rationals>>,
    algebraic: Vec<Solution<NumberField>>,
}

impl Basis {
    /// Those with rational exponents, from the highest exponent down, and then by the power of the logarithm.
    pub fn rational(&self) -> &[Solution<Rationals>] {
        &self.rational
    }

    /// One of each class of conjugates among the others.
    pub fn algebraic(&self) -> &[Solution<NumberField>] {
        &self.algebraic
    }
}

/// The recurrence that the terms of x^ρ f follow, with ρ + n in place of n. Its first coefficient is the indicial polynomial.
fn recurrence<F: Ring>(equation: &DifferentialEquation<F>) -> Result<Recurrence<F>> {
    if !equation.right_side().is_zero() {
        bail!(
            Domain,
            "a basis needs a homogeneous equation, and this has a term without the unknown"
        );
    }
    let rule = equation.steps().recurrence()?;
    let degree = rule.coefficients()[0].deg();
    if degree < equation.order() {
        bail!(
            Domain,
            "this is an irregular singular point: the indicial polynomial has degree {degree}, and the equation has order {}",
            equation.order()
        );
    }
    Ok(rule)
}

/// The sum of c_i(n + D) y_(n - i) is zero for each n, where D differentiates the polynomials y_n in log(x).
struct Operator<F: Ring> {
    /// For each i, c_i and all its derivatives.
    slopes: Vec<Vec<Poly<F>>>,
    rule: Recurrence<F>,
    /// The index after the last at which c_0 is zero.
    regular_from: usize,
}

impl<F: Ring> Operator<F> {
    fn new(coefficients: &[Poly<F>], exponent: &F::Element) -> Result<Operator<F>> {
        let moved = coefficients[0].with(vec![exponent.clone(), coefficients[0].ring().one()]);
        let rule = Recurrence::new(coefficients.iter().map(|c| c.compose(&moved)).collect(), 0)?;
        let slopes = |c: &Poly<F>| {
            let all = std::iter::successors(Some(c.clone()), |c| Some(c.derivative()));
            Vec::from_iter(all.take_while(|c| !c.is_zero()))
        };
        let regular_from = rule.determining_terms()?;
        let gap = regular_from as f64;
        limit::memory(gap * gap * gap.log2(), || {
            format!("the terms between two exponents that lie {gap} apart")
        })?;
        Ok(Operator {
            slopes: rule.coefficients().iter().map(slopes).collect(),
            rule,
            regular_from,
        })
    }

    /// The coefficients of c_i(n + D) as a polynomial in D.
    fn at(&self, i: usize, n: usize) -> Poly<F> {
        let c = &self.rule.coefficients()[i];
        c.compose(&c.with(vec![c.ring().int(n as i64), c.ring().one()]))
    }

    /// The first polynomials y_n, as far as an exponent may interfere.
    fn head(&self, power: usize) -> Result<Vec<Poly<F>>> {
        let ring = self.rule.ring();
        let apply = |c: &Poly<F>, y: &Poly<F>| {
            let terms = c.coefficients().iter().rev();
            terms.fold(y.with(Vec::new()), |sum, a| sum.derivative() + y.scale(a))
        };
        let quotient = |a: &F::Element, b: &F::Element| {
            ring.divide(a, b).expect("the field has characteristic 0")
        };
        let mut all = vec![Poly::one(ring.clone()).shift(power)];
        for n in 1..self.regular_from {
            budget::poll()?;
            let earlier =
                (1..self.slopes.len().min(n + 1)).map(|i| apply(&self.at(i, n), &all[n - i]));
            let mut rest = -earlier.fold(Poly::zero(ring.clone()), |sum, term| sum + term);
            // c_0(n + D) is D^m times a unit. The m constants of integration are the first terms of other solutions.
            let (leading, mut y) = (self.at(0, n), Poly::zero(ring.clone()));
            let unit = leading.tail(leading.order());
            while !rest.is_zero() {
                let top = rest
                    .with(vec![quotient(&rest.leading(), &unit.coefficient(0))])
                    .shift(rest.deg());
                (rest, y) = (rest - apply(&unit, &top), y + top);
            }
            for _ in 0..leading.order() {
                let raised =
                    y.coefficients().iter().zip(1..).map(|(c, k)| quotient(c, &ring.int(k)));
                y = y.with(raised.collect()).shift(1);
            }
            all.push(y);
        }
        Ok(all)
    }

    /// The coefficient of each power of log(x). It follows the recurrence, with the higher ones on its right side.
    fn parts(&self, power: usize) -> Result<Vec<Series<F>>> {
        let (ring, head) = (self.rule.ring(), self.head(power)?);
        let mut higher = Vec::<Series<F>>::new();
        for j in (0..head.iter().map(Poly::len).max().unwrap_or(0)).rev() {
            let (mut right, mut binomial) = (None, ring.int(-1));
            for (k, part) in (1..).zip(&higher) {
                binomial = ring.mul(&binomial, &ring.int((j + k) as i64));
                binomial = ring
                    .divide(&binomial, &ring.int(k as i64))
                    .expect("the field has characteristic 0");
                for (i, c) in
                    self.slopes.iter().enumerate().filter_map(|(i, all)| Some((i, all.get(k)?)))
                {
                    let (c, moved) = (c.scale(&binomial), part.shift(i));
                    let rule =
                        move |n, a| Ok(c.ring().mul(&a, &c.evaluate(&c.ring().int(n as i64))));
                    let term =
                        moved.termwise(ring.clone(), moved.shape().clone(), Source::Later(0), rule);
                    right = Some(right.into_iter().fold(term, |term, sum: Series<F>| sum + term));
                }
            }
            let given = head.iter().map(|y| y.coefficient(j)).collect();
            higher.insert(0, Series::from_recurrence_with(&self.rule, right, given));
        }
        Ok(higher)
    }
}

/// The solutions for a root of the indicial polynomial that has this multiplicity and this degree.
fn of_exponent<F: Ring>(
    coefficients: &[Poly<F>],
    exponent: F::Element,
    (count, conjugates): (usize, usize),
) -> Result<Vec<Solution<F>>> {
    let operator = Operator::new(coefficients, &exponent)?;
    let solution = |power| {
        Ok(Solution {
            exponent: exponent.clone(),
            power,
            conjugates,
            parts: operator.parts(power)?,
        })
    };
    (0..count).map(solution).collect()
}

/// The solutions for the roots of a monic irreducible factor of the indicial polynomial.
fn of_factor(
    coefficients: &[Poly<NumberField>],
    factor: &Poly<NumberField>,
    count: usize,
) -> Result<Vec<Solution<NumberField>>> {
    let below = factor.ring();
    if factor.deg() == 1 {
        return of_exponent(coefficients, below.neg(&factor.coefficient(0)), (count, 1));
    }
    let is_free = |name: &&str| below.defining_polynomials().iter().all(|(own, _)| own != name);
    let name = NAMES
        .into_iter()
        .find(is_free)
        .ok_or_else(|| error!(Limit, "no name is left for an exponent"))?;
    let field = below.extend(factor, name)?;
    let lifted = Vec::from_iter(coefficients.iter().map(|c| c.image(field.clone(), Clone::clone)));
    of_exponent(&lifted, field.generator(), (count, factor.deg()))
}

fn indicial_factors<F: Field>(rule: &Recurrence<F>) -> Result<Vec<(Poly<F>, usize)>> {
    let indicial = &rule.coefficients()[0];
    let factors = if indicial.deg() == 0 { Vec::new() } else { indicial.irreducible_parts()? };
    Ok(factors.into_iter().map(|(factor, count)| (factor.monic(), count)).collect())
}

/// A basis of the solutions at 0.
///
/// # Errors
/// If 0 is an irregular singular point, or the equation is not homogeneous.
pub fn solutions(equation: &DifferentialEquation<Rationals>) -> Result<Basis> {
    budget::stoppable(|| {
        let (rule, field) = (recurrence(equation)?, NumberField::new(Rationals));
        let over_field = |f: &Poly<Rationals>| {
            f.image(field.clone(), |q| {
                field
                    .divide(&field.integer(q.numer()), &field.integer(q.denom()))
                    .expect("a denominator is not zero")
            })
        };
        let (mut rational, mut algebraic) = (Vec::new(), Vec::new());
        for (factor, count) in indicial_factors(&rule)? {
            if factor.deg() == 1 {
                rational.extend(of_exponent(
                    rule.coefficients(),
                    -factor.coefficient(0),
                    (count, 1),
                )?);
            } else {
                let coefficients = Vec::from_iter(rule.coefficients().iter().map(over_field));
                algebraic.extend(of_factor(&coefficients, &over_field(&factor), count)?);
            }
        }
        order::sort_by(&mut rational, &|a, b| {
            b.exponent.cmp(&a.exponent).then(a.power.cmp(&b.power))
        });
        Ok(Basis { rational, algebraic })
    })
}

/// The same over a number field, which may hold the point that the equation was moved to.
///
/// # Errors
/// As [`solutions`].
pub fn solutions_over(
    equation: &DifferentialEquation<NumberField>,
) -> Result<Vec<Solution<NumberField>>> {
    budget::stoppable(|| {
        let (rule, mut all) = (recurrence(equation)?, Vec::new());
        for (factor, count) in indicial_factors(&rule)? {
            all.extend(of_factor(rule.coefficients(), &factor, count)?);
        }
        Ok(all)
    })
}
