//! The steps of a circuit as series over a ring, by the ordinary constructors. Modulo a word, the strategies for words apply.

use super::circuit::{self, Circuit, Kind, Number, Step};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Ring, Zmod};
use crate::budget;
use crate::engine::node::{Auxiliary, Origin, Shape};
use crate::engine::relation::Recurrence;
use crate::engine::series::{DynSeries, RootRule, Series, Terms};
use crate::error::{Result, error};
use crate::kernel::WordModulus;
use num_traits::One;
use std::sync::Arc;

/// A polynomial of at most so many terms, but of at least this degree, is a sum of shifts.
const SPARSE_TERMS: usize = 4;
const SPARSE_DEGREE: usize = 64;

/// The result of a step that has operands, and no data beyond a few words.
pub fn apply(kind: &Kind, operands: &[DynSeries]) -> DynSeries {
    let (a, b) = (&operands[0], &operands[operands.len() - 1]);
    match *kind {
        Kind::Sum => a + b,
        Kind::Difference => a - b,
        Kind::Negative => -a,
        Kind::Product => a * b,
        Kind::Quotient => a / b,
        Kind::Root(numerator, denominator) => {
            let one: RootRule<Dynamic> = Arc::new(|ring, _, _| Ok(Some(ring.one())));
            a.pow_ratio_by(numerator, denominator, Some(one))
        }
        Kind::Exp => a.exp(),
        Kind::Log => a.log(),
        Kind::Sine(..0) => a.sin(),
        Kind::Sine(_) => a.sinh(),
        Kind::Cosine(..0) => a.cos(),
        Kind::Cosine(_) => a.cosh(),
        Kind::Tangent(..0) => a.tan(),
        Kind::Tangent(_) => a.tanh(),
        Kind::Derivative => a.derivative(),
        Kind::Integral => a.integral(),
        Kind::Shift(k) => a.shift(k),
        Kind::Tail(k) => a.tail(k),
        Kind::Inflation(k) => a.inflate(k),
        Kind::Deflation(e) => a.build(a.shape().blurred(), Origin::Deflation(a.clone(), e, 0)),
        Kind::Composition => a.compose(b),
        Kind::Increment => increment(a, b),
        Kind::Reversion => a.revert(),
        Kind::Hadamard => a.hadamard(b),
        Kind::Multiples => a.dirichlet_product(b),
        Kind::Factorials { divides: true } => a.to_exponential(),
        Kind::Factorials { divides: false } => a.to_ordinary(),
        Kind::Summands(ref orders) if orders[..] != [0] => sum(orders.clone(), operands.to_vec()),
        Kind::Summands(_) | Kind::Either => a.clone(),
        Kind::Given { .. } | Kind::Unknown(_) | Kind::Euler | Kind::Theta | Kind::Recurrence(_) => {
            unreachable!("this step is no function of its operands")
        }
    }
}

/// The sum of f_k ((x + e)^k - x^k), whose term n reads neither operand as far as n.
fn increment(f: &DynSeries, e: &DynSeries) -> DynSeries {
    let (ring, shape, f) = (f.ring().clone(), f.shape().join(e.shape()), f.clone());
    let inner = (1 + e.tail(1)).shift(1);
    let mut power = inner.clone();
    let term = move |k: usize| {
        power = &power * &inner;
        let constant = Shape { support: 1, ..f.shape().blurred() };
        let weight = f.build(constant, Auxiliary::Coefficient(f.clone(), k));
        Ok(Some(weight * power.tail(k + 1).shift(k + 1)))
    };
    Series::sum_of(
        ring,
        shape,
        Terms { first: 2, order: Box::new(|k| k + 1), term: Box::new(term) },
    )
}

fn sum(orders: Vec<usize>, summands: Vec<DynSeries>) -> DynSeries {
    let open = summands.iter().map(|f| f.shape().open).min().unwrap_or(u64::MAX);
    let ring = summands[0].ring().clone();
    let terms = Terms {
        first: 0,
        order: Box::new(move |k| orders.get(k).copied().unwrap_or(usize::MAX)),
        term: Box::new(move |k| Ok(summands.get(k).cloned())),
    };
    Series::sum_of(ring, Shape { open, ..Shape::OPAQUE }, terms)
}

struct Image<'a> {
    words: Zmod,
    ring: Dynamic,
    steps: &'a [Step],
    values: Vec<Option<DynSeries>>,
}

impl Image<'_> {
    /// The residues of some numbers, with one inversion for all.
    fn residues<'a>(&self, numbers: impl Iterator<Item = &'a Number>) -> Result<Vec<u64>> {
        let (m, mut product) = (self.words.0, 1);
        let (mut residues, mut denominators) = (Vec::new(), Vec::new());
        for Number(q) in numbers {
            budget::spend(1);
            residues.push(m.mul(self.words.integer(q.numer()), product));
            denominators.push(if q.denom().is_one() { 1 } else { self.words.integer(q.denom()) });
            product = m.mul(product, denominators[denominators.len() - 1]);
        }
        let bad = || error!(NotDivisible, "the prime {} divides a denominator", m.value());
        let mut inverse = m.inverse(product).ok_or_else(bad)?;
        for (residue, denominator) in residues.iter_mut().zip(denominators).rev() {
            (*residue, inverse) = (m.mul(*residue, inverse), m.mul(inverse, denominator));
        }
        Ok(residues)
    }

    fn dense(&self, terms: &circuit::Terms) -> Result<Vec<u64>> {
        let mut all = vec![0; terms.last().map_or(0, |(n, _)| n + 1)];
        let residues = self.residues(terms.iter().map(|(_, c)| c))?;
        terms.iter().zip(residues).for_each(|((n, _), c)| all[*n] = c);
        Ok(all)
    }

    fn polynomial(&self, terms: Vec<u64>) -> DynSeries {
        Series::from(Poly::trusted(self.words, terms)).into_erased()
    }

    fn given(&self, terms: &circuit::Terms, is_polynomial: bool) -> Result<DynSeries> {
        if let Some(&(order, _)) = terms.first().filter(|_| !is_polynomial) {
            let (known, shape) =
                (self.ring.block(self.dense(terms)?), Shape { order, ..Shape::OPAQUE });
            return Ok(DynSeries::starting_with(
                self.ring.clone(),
                known,
                shape,
                Auxiliary::Zeros.into(),
            ));
        }
        if terms.len() > SPARSE_TERMS || terms.iter().all(|(n, _)| *n < SPARSE_DEGREE) {
            return Ok(self.polynomial(self.dense(terms)?));
        }
        let residues = self.residues(terms.iter().map(|(_, c)| c))?;
        let shifted =
            terms.iter().zip(residues).map(|((n, _), c)| self.polynomial(vec![c]).shift(*n));
        Ok(shifted.reduce(|sum, term| sum + term).expect("there is a far term"))
    }

    fn recurrence(
        &self,
        rule: &circuit::Recurrence,
        right: Option<DynSeries>,
    ) -> Result<DynSeries> {
        let image = |c: &Vec<Number>| {
            Ok(Poly::trusted(self.ring.clone(), Scalar::all(self.residues(c.iter())?)))
        };
        let coefficients = rule.coefficients.iter().map(image).collect::<Result<_>>()?;
        let mut given = self.dense(&rule.given)?;
        given.resize(rule.start, 0);
        let recurrence = Recurrence::new(coefficients, rule.start)?;
        Ok(Series::from_recurrence_with(&recurrence, right, Scalar::all(given)))
    }

    fn value(&self, step: usize) -> DynSeries {
        self.values[step].clone().expect("the operands of a step come before it")
    }

    /// Builds the steps of a component, given its unknowns.
    fn build(&mut self, component: &[usize], unknowns: &[DynSeries]) -> Result<()> {
        let mut unknowns = unknowns.iter();
        for &place in component {
            budget::poll()?;
            let step = &self.steps[place];
            let operands = || step.computed_from().iter().map(|&operand| self.value(operand));
            self.values[place] = match &step.kind {
                Kind::Unknown(_) => unknowns.next().cloned(),
                Kind::Given { terms, is_polynomial } => Some(self.given(terms, *is_polynomial)?),
                Kind::Euler => Some(Series::euler_terms(&self.ring)),
                Kind::Theta => Some(Series::theta_terms(&self.ring)),
                Kind::Recurrence(rule) => Some(self.recurrence(rule, operands().next())?),
                kind => Some(apply(kind, &Vec::from_iter(operands()))),
            };
        }
        Ok(())
    }

    /// The solutions for the unknowns of a component.
    fn solve(&mut self, component: &[usize]) -> Result<Vec<DynSeries>> {
        let equation = |&place: &usize| match &self.steps[place] {
            Step { kind: Kind::Unknown(order), operands } => Some((*order, operands[0])),
            _ => None,
        };
        let (orders, sides): (Vec<_>, Vec<_>) = component.iter().filter_map(equation).unzip();
        if orders.is_empty() {
            return Ok(Vec::new());
        }
        let (ring, mut written) = (self.ring.clone(), Ok(()));
        let write = |unknowns: &[DynSeries]| {
            written = self.build(component, unknowns);
            sides.iter().filter_map(|&side| self.values[side].clone()).collect()
        };
        let solutions = Series::define(ring, &orders, Box::new(write));
        written.map(|()| solutions)
    }
}

impl Circuit {
    /// The terms modulo a prime that is not [bad](super::Measured::divisors).
    pub fn modulo(&self, prime: WordModulus) -> Result<Vec<u64>> {
        let (words, values) = (Zmod(prime), vec![None; self.steps.len()]);
        let mut image = Image { words, ring: Dynamic::new(&words), steps: &self.steps, values };
        for component in self.components(Step::computed_from) {
            // The steps of a recursion are built again from its solution, so that what uses them is outside the definition.
            let solutions = image.solve(&component)?;
            image.build(&component, &solutions)?;
        }
        let root = image.value(self.root);
        drop(image);
        root.typed::<Zmod>().coefficients(self.count)
    }
}
