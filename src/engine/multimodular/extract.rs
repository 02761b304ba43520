//! From the graph of a series to the steps of a circuit.

use super::circuit::{self, Kind, Number};
use super::draft::{Draft, SHORT, over_rationals, term_of};
use super::implicit::Implicit;
use super::no_method;
use crate::algebra::dynamic::{Dynamic, Scalar, Source};
use crate::algebra::ring::rationals::clear_denominators;
use crate::algebra::ring::{Integers, Internal, Rationals, Ring, Table};
use crate::engine::node::{
    Antiderivative, Auxiliary, Elementary, Operation, Origin, Shape, System,
};
use crate::engine::relation::{Recurrence, unless_stopped};
use crate::engine::series::{DynSeries, Equations};
use crate::engine::stepwise::Sequence;
use crate::error::{Error, Result};
use num_rational::BigRational;
use num_traits::Zero;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Writes the step for a series, given those for its parts.
type Writer = Box<dyn FnOnce(&mut Draft, &[usize]) -> Result<usize>>;

/// How a series is written.
struct Form {
    parts: Vec<DynSeries>,
    write: Writer,
}

impl Form {
    fn new(
        parts: &[&DynSeries],
        write: impl FnOnce(&mut Draft, &[usize]) -> Result<usize> + 'static,
    ) -> Form {
        Form { parts: parts.iter().map(|&f| f.clone()).collect(), write: Box::new(write) }
    }

    fn plain(kind: Kind, operands: &[&DynSeries]) -> Form {
        Form::new(operands, |draft, operands| draft.apply(kind, operands))
    }

    fn same(f: &DynSeries) -> Form {
        Form::new(&[f], |_, steps| Ok(steps[0]))
    }

    fn written(step: usize) -> Form {
        Form::new(&[], move |_, _| Ok(step))
    }
}

/// What is written down once the steps that lead to it are, since it may use them.
enum Equation {
    /// The right side of an unknown is x^`shift` times this series, from x^1 on.
    Explicit {
        unknown: usize,
        side: DynSeries,
        shift: usize,
    },
    Implicit(Implicit),
}

struct Extractor {
    draft: Draft,
    /// So many terms of each sum must be right.
    reach: usize,
    /// The step of each memo, by its address. The handle keeps that from being used again.
    written: BTreeMap<usize, (usize, DynSeries)>,
    equations: Vec<Equation>,
}

/// The steps, and the one that stands for the series.
pub fn steps_of(f: &DynSeries, reach: usize) -> Result<(Draft, usize)> {
    let mut extractor = Extractor {
        draft: Draft::default(),
        reach,
        written: BTreeMap::new(),
        equations: Vec::new(),
    };
    let root = extractor.step(f)?;
    while let Some(equation) = extractor.equations.pop() {
        extractor.close(equation)?;
    }
    Ok((extractor.draft, root))
}

fn key(f: &DynSeries) -> usize {
    Arc::as_ptr(f.stream()).addr()
}

impl Extractor {
    fn step(&mut self, root: &DynSeries) -> Result<usize> {
        let mut pending = vec![(root.clone(), None)];
        while let Some((f, form)) = pending.pop() {
            if self.written.contains_key(&key(&f)) {
                continue;
            }
            if let Some(Form { parts, write }) = form {
                let steps = Vec::from_iter(parts.iter().map(|part| self.written[&key(part)].0));
                let step = write(&mut self.draft, &steps)?;
                self.note(&f, step);
            } else {
                let form = self.form(&f)?;
                let parts = form.parts.clone();
                pending.push((f, Some(form)));
                pending.extend(parts.into_iter().rev().map(|part| (part, None)));
            }
        }
        Ok(self.written[&key(root)].0)
    }

    fn note(&mut self, f: &DynSeries, step: usize) {
        if f.ring().downcast::<Integers>().is_some() {
            self.draft.integers.push(step);
        }
        self.written.insert(key(f), (step, f.clone()));
    }

    fn close(&mut self, equation: Equation) -> Result<()> {
        match equation {
            Equation::Explicit { unknown, side, shift } => {
                let side = self.step(&side)?;
                let side = self.draft.apply(Kind::Shift(shift), &[side])?;
                self.draft.steps[unknown].operands = vec![self.draft.from(side, 1)?];
                Ok(())
            }
            Equation::Implicit(implicit) => {
                let residuals = implicit.system.residuals()?;
                residuals.iter().try_for_each(DynSeries::verify)?;
                let steps = residuals.iter().map(|f| self.step(f)).collect::<Result<Vec<_>>>()?;
                implicit.solve(&mut self.draft, &steps)
            }
        }
    }

    fn form(&mut self, f: &DynSeries) -> Result<Form> {
        if f.shape().support > SHORT {
            if let Some(summands) = f.summands_below(self.reach)? {
                return self.limit(f, summands);
            }
            for operation in [f.formula(), f.node().computation()] {
                if let Some(form) = self.of_operation(f, operation)? {
                    return Ok(form);
                }
            }
        }
        Ok(Form::written(self.draft.given(f)?))
    }

    fn limit(&mut self, f: &DynSeries, summands: Vec<(usize, DynSeries)>) -> Result<Form> {
        let (orders, parts): (Vec<_>, Vec<_>) = summands.into_iter().unzip();
        parts.iter().try_for_each(DynSeries::verify)?;
        let f = f.clone();
        let write =
            move |draft: &mut Draft, steps: &[usize]| draft.push(Kind::Summands(orders), steps, &f);
        Ok(Form { parts, write: Box::new(write) })
    }

    /// `None` if the operation does not say how the terms are made.
    fn of_operation(&mut self, f: &DynSeries, operation: &Operation) -> Result<Option<Form>> {
        let kind = match *operation {
            Operation::Terms | Operation::Foreign => return Ok(None),
            Operation::Other(ref origin) => return self.of_origin(f, origin),
            Operation::Auxiliary(ref step) => return self.of_auxiliary(f, step),
            Operation::Quotient(ref a, ref b) => return Ok(Some(quotient(a, b))),
            Operation::Root(ref a, exponent, _) => return Ok(Some(root(f, a, exponent))),
            Operation::Reversion(ref a) => return Ok(Some(Form::new(&[a], reversion))),
            Operation::Composition(_, ref g) if !term_of(&over_rationals(g), 0)?.is_zero() => {
                return Ok(None);
            }
            Operation::Composition(..) => Kind::Composition,
            Operation::Sum(..) => Kind::Sum,
            Operation::Difference(..) => Kind::Difference,
            Operation::Negative(_) => Kind::Negative,
            Operation::Product(..) => Kind::Product,
            Operation::Derivative(_) => Kind::Derivative,
            Operation::Integral(_) => Kind::Integral,
            Operation::Shift(_, k) => Kind::Shift(k),
            Operation::Tail(_, k) => Kind::Tail(k),
            Operation::Inflation(_, k) => Kind::Inflation(k),
            Operation::Function(_, ref function) => match *function {
                Elementary::Exp => Kind::Exp,
                Elementary::Sine(sign) => Kind::Sine(sign),
                Elementary::Cosine(sign) => Kind::Cosine(sign),
                Elementary::Tangent(sign) => Kind::Tangent(sign),
                Elementary::Logarithm(_) | Elementary::Formula(_, Antiderivative::Logarithm) => {
                    Kind::Log
                }
                Elementary::Formula(..) | Elementary::Lambert => return Ok(None),
            },
        };
        Ok(Some(Form::plain(kind, &Vec::from_iter(operation.operands()))))
    }

    fn of_origin(&mut self, f: &DynSeries, origin: &Origin) -> Result<Option<Form>> {
        Ok(Some(match *origin {
            Origin::Same(ref a) => Form::same(a),
            Origin::Rational(ref a) => Form::same(&a.erased()),
            Origin::Hadamard(ref a, ref b) => Form::plain(Kind::Hadamard, &[a, b]),
            Origin::DirichletProduct(ref a, ref b) => Form::plain(Kind::Multiples, &[a, b]),
            Origin::Factorials { ref of, divides } => {
                Form::plain(Kind::Factorials { divides }, &[of])
            }
            Origin::Deflation(ref a, e, _) => Form::plain(Kind::Deflation(e), &[a]),
            Origin::Sequence(Sequence::Euler) => {
                Form::written(self.draft.push(Kind::Euler, &[], f)?)
            }
            Origin::Sequence(Sequence::Theta) => {
                Form::written(self.draft.push(Kind::Theta, &[], f)?)
            }
            Origin::Recurrence(..) | Origin::Sequence(Sequence::Hypergeometric { .. }) => {
                return by_recurrence(f, origin);
            }
            Origin::Solution(ref system, index) => {
                match (system.original(), f.node().computation()) {
                    (Some(original), _) => Form::same(&original),
                    (_, Operation::Foreign) => Form::written(self.open(system)?[index]),
                    _ => return Ok(None),
                }
            }
            Origin::Sequence(Sequence::Polylog(_) | Sequence::Powers(_))
            | Origin::Vanishing(_)
            | Origin::Embedded(_)
            | Origin::LFunction { .. }
            | Origin::Bounded { .. }
            | Origin::Translation(..)
            | Origin::Multisets(_)
            | Origin::Combination(_)
            | Origin::ClosedForm(..)
            | Origin::IntegralAt(_) => return Ok(None),
        }))
    }

    fn of_auxiliary(&mut self, f: &DynSeries, step: &Auxiliary) -> Result<Option<Form>> {
        Ok(match step {
            Auxiliary::Unknown(equations, index) => {
                let lost = || no_method("the equations of an unknown are lost");
                Some(self.unknown(f, &*equations.upgrade().ok_or_else(lost)?, *index)?)
            }
            Auxiliary::Copy(a) => Some(Form::same(a)),
            Auxiliary::Evaluation(..) => {
                f.stream().force(1)?;
                f.stream().formula.get().map(Form::same)
            }
            _ => None,
        })
    }

    /// Each unknown of the circuit is divisible by x, so that all constant terms follow from the given numbers.
    fn unknown(&mut self, f: &DynSeries, equations: &Equations, index: usize) -> Result<Form> {
        let side =
            equations.side(index).ok_or_else(|| no_method("its definition is not complete"))?;
        if let Some(factors) = euler_factors(f, side) {
            return Ok(euler_product(factors));
        }
        // A text writes its unknown as the initial terms and a rest.
        let shift = if let Operation::Tail(_, k) = side.formula() { *k } else { 0 };
        let (whole, draft) = (over_rationals(f).shift(shift), &mut self.draft);
        let constant = draft.constant(term_of(&whole, 0)?)?;
        let unknown = draft.push(Kind::Unknown(1), &[], &whole.tail(1).shift(1))?;
        self.equations.push(Equation::Explicit { unknown, side: side.clone(), shift });
        let whole = draft.sum(&[constant, unknown])?;
        Ok(Form::written(draft.apply(Kind::Tail(shift), &[whole])?))
    }

    /// The steps for the solutions of equations that are no recursion.
    fn open(&mut self, system: &Arc<dyn System>) -> Result<Vec<usize>> {
        let implicit = Implicit::new(&mut self.draft, system)?;
        let steps = implicit.solutions.clone();
        system.unknowns().iter().zip(&steps).for_each(|(f, &step)| self.note(f, step));
        self.equations.push(Equation::Implicit(implicit));
        Ok(steps)
    }
}

/// The v, c and u with which a step is c x^v u, and u starts with 1; `None` for zero.
fn normal_form(
    draft: &mut Draft,
    step: usize,
    f: &DynSeries,
) -> Result<Option<(usize, BigRational, usize)>> {
    let mut order = draft.orders[step];
    let mut rest = draft.apply(Kind::Tail(order), &[step])?;
    if draft.orders[rest] > 0 || draft.term(rest, 0)?.is_zero() {
        let Some(valuation) = f.valuation()? else { return Ok(None) };
        (order, rest) = (valuation, draft.apply(Kind::Tail(valuation), &[step])?);
    }
    let leading = draft.term(rest, 0)?;
    let unit = draft.over(rest, &leading)?;
    Ok(Some((order, leading, unit)))
}

/// The premise of the quotient has shown that the dividend starts late enough.
fn quotient(a: &DynSeries, b: &DynSeries) -> Form {
    let divisor = b.clone();
    Form::new(&[a, b], move |draft, steps| {
        let (order, leading, unit) =
            normal_form(draft, steps[1], &divisor)?.ok_or_else(Error::division_by_zero)?;
        let dividend = draft.apply(Kind::Tail(order), &[steps[0]])?;
        let quotient = draft.apply(Kind::Quotient, &[dividend, unit])?;
        draft.over(quotient, &leading)
    })
}

/// The lowest coefficient is read from the root itself, so the same root is chosen modulo every prime.
fn root(f: &DynSeries, a: &DynSeries, (numerator, denominator): (i64, u32)) -> Form {
    let (f, radicand) = (over_rationals(f), a.clone());
    Form::new(&[a], move |draft, steps| {
        let Some((order, _, unit)) = normal_form(draft, steps[0], &radicand)? else {
            return draft.constant(Zero::zero());
        };
        let shift = (order / denominator as usize).saturating_mul(numerator.max(0) as usize);
        let root = draft.apply(Kind::Root(numerator, denominator), &[unit])?;
        draft.times(root, &term_of(&f, shift)?, shift)
    })
}

/// The inverse of c g is that of g, at x/c.
fn reversion(draft: &mut Draft, steps: &[usize]) -> Result<usize> {
    let slope = draft.term(steps[0], 1)?;
    let normalised = draft.over(steps[0], &slope)?;
    let inverse = draft.apply(Kind::Reversion, &[normalised])?;
    if Rationals.is_one(&slope) {
        return Ok(inverse);
    }
    let one = draft.constant(Rationals.one())?;
    let point = draft.times(one, &slope.recip(), 1)?;
    draft.apply(Kind::Composition, &[inverse, point])
}

/// A recurrence over Z or Q as a step without its given terms, and the integer that it was multiplied by.
pub fn cleared(recurrence: &Recurrence<Dynamic>) -> Result<Option<(Kind, BigRational)>> {
    let Some(start) = unless_stopped(recurrence.determining_terms())? else { return Ok(None) };
    let rational = |c: &Scalar| recurrence.ring().table(Internal).to_rational(c);
    let all = recurrence.coefficients().iter().flat_map(|c| c.coefficients()).map(rational);
    let Some(all) = all.collect::<Option<Vec<_>>>() else { return Ok(None) };
    let (integers, factor) = clear_denominators(&all);
    let mut integers = integers.into_iter().map(|c| Number(c.into()));
    let coefficients = recurrence
        .coefficients()
        .iter()
        .map(|c| integers.by_ref().take(c.len()).collect())
        .collect();
    let rule = circuit::Recurrence { coefficients, start, given: Vec::new() };
    Ok(Some((Kind::Recurrence(Box::new(rule)), factor.into())))
}

fn by_recurrence(f: &DynSeries, origin: &Origin) -> Result<Option<Form>> {
    let Some(recurrence) = origin.recurrence(f.ring()).transpose()? else { return Ok(None) };
    let Some((kind, factor)) = cleared(&recurrence)? else { return Ok(None) };
    let right = if let Origin::Recurrence(_, right, _) = origin { right.as_ref() } else { None };
    let f = f.clone();
    Ok(Some(Form::new(&Vec::from_iter(right), move |draft, steps| {
        let right = steps.iter().map(|&right| draft.times(right, &factor, 0));
        let operands = right.collect::<Result<Vec<_>>>()?;
        draft.push(kind, &operands, &f)
    })))
}

/// The sum of w_k h(x^k)/k, where h is a series or its logarithm.
struct EulerFactor {
    weights: DynSeries,
    base: DynSeries,
    is_logarithm: bool,
}

/// The parts of the logarithm of an Euler transform or product, from the equation y = 1 + ∫ y s/x that it is computed by.
fn euler_factors(y: &DynSeries, side: &DynSeries) -> Option<Vec<EulerFactor>> {
    use Operation::{Derivative, Integral, Product, Quotient, Shift, Sum, Tail};
    let Sum(one, integral) = side.formula() else { return None };
    let Integral(product) = integral.formula() else { return None };
    let Product(tail, unknown) = product.formula() else { return None };
    let Tail(slope, 1) = tail.formula() else { return None };
    if key(unknown) != key(y) || one.shape().support != 1 || !one.plainly_starts_with_one() {
        return None;
    }
    let (mut pending, mut factors) = (vec![slope], Vec::new());
    while let Some(f) = pending.pop() {
        if let Sum(a, b) = f.formula() {
            pending.extend([a, b]);
        } else if f.shape().support > 0 {
            let Origin::DirichletProduct(weights, moved) = f.origin()? else { return None };
            let Shift(derived, 1) = moved.formula() else { return None };
            let (base, is_logarithm) = match derived.formula() {
                Derivative(base) => (base, false),
                Quotient(a, b) if matches!(a.formula(), Derivative(g) if key(g) == key(b)) => {
                    (b, true)
                }
                _ => return None,
            };
            if weights.shape().is_open() {
                return None;
            }
            factors.push(EulerFactor {
                weights: weights.clone(),
                base: base.clone(),
                is_logarithm,
            });
        }
    }
    (!factors.is_empty()).then_some(factors)
}

/// An Euler product as an exponential. In that form [its integrality is seen](super::bound).
fn euler_product(factors: Vec<EulerFactor>) -> Form {
    let parts = factors.iter().map(|factor| factor.base.clone()).collect();
    let write = move |draft: &mut Draft, bases: &[usize]| {
        let mut sums = Vec::new();
        for (factor, &base) in factors.iter().zip(bases) {
            let divide =
                |k: usize, w: Scalar| Ok(w.take::<BigRational>() / Rationals.int(k.max(1) as i64));
            let shape = Shape { order: 1, ..Shape::OPAQUE };
            let weights = over_rationals(&factor.weights).termwise(
                Rationals,
                shape,
                Source::Later(0),
                divide,
            );
            let term = if factor.is_logarithm {
                let unit = draft.over(base, &draft.term(base, 0)?)?;
                draft.apply(Kind::Log, &[unit])?
            } else {
                draft.from(base, 1)?
            };
            let weights = draft.given(&weights.into_erased())?;
            sums.push(draft.apply(Kind::Multiples, &[weights, term])?);
        }
        let logarithm = draft.sum(&sums)?;
        draft.apply(Kind::Exp, &[logarithm])
    };
    Form { parts, write: Box::new(write) }
}
