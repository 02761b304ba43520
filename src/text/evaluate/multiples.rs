//! Sums of c(k) g(x^a(k)) and products of g(x^a(k))^c(k), where c(k) is a number.
//!
//! Such a sum is the Dirichlet product of g with the sum of c(k) x^a(k), and so is the logarithmic derivative of such a
//! product. That takes quasi-linear time, where building each term would take quadratic.

use super::ranges::Body;
use super::scope::Known;
use super::semantics::Located;
use super::values::constructions::Construction;
use crate::error::Result;
use crate::text::resolve::term::Visit;
use crate::text::sums::index_formula::{IndexFormula, Number, Weights};
use crate::text::syntax::function::{Fold, Function};
use crate::text::syntax::tree::{Op, Operator};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive};
use std::sync::Arc;

/// A body is taken apart into at most about so many factors.
const MOST_FACTORS: usize = 64;
/// So many indices are tried, before the exponents are taken to be positive integers.
const SAMPLES: i64 = 4;

/// A subterm, and the power that it is raised to in a product.
type Factor = (usize, IndexFormula);

fn integer(n: i64) -> IndexFormula {
    IndexFormula::constant(Number::Small(n, 1))
}

impl Body {
    fn formula(&self, root: usize) -> Option<IndexFormula> {
        let known = &self.scope.known;
        let numbers: Vec<_> = known.values.iter().map(|value| value.as_number().cloned()).collect();
        IndexFormula::compile(&self.scope.term, root, self.index, &known.parts, &numbers)
    }

    fn is_fixed(&self, node: usize) -> bool {
        self.scope.known.parts.contains(&node)
    }

    /// The body as a product of powers. Only a product takes powers apart.
    fn factors(&self, fold: Fold) -> Vec<Factor> {
        let (tree, mut pending, mut factors) =
            (&self.scope.term.tree, vec![(self.root, integer(1))], Vec::new());
        while let Some((node, power)) = pending.pop() {
            let first = tree.operands(node).last().unwrap_or(node);
            match tree.op(node) {
                _ if self.is_fixed(node) || factors.len() + pending.len() > MOST_FACTORS => {
                    factors.push((node, power))
                }
                Op::Binary(Operator::Multiply) => {
                    pending.extend([(first, power.clone()), (node - 1, power)])
                }
                Op::Binary(Operator::Divide) | Op::Call(Function::Fraction, 2) => {
                    pending.extend([
                        (first, power.clone()),
                        (node - 1, power.combined(Operator::Multiply, &integer(-1))),
                    ]);
                }
                Op::Binary(Operator::Power)
                    if fold == Fold::Product
                        && let Some(exponent) = self.formula(node - 1) =>
                {
                    pending.push((first, power.combined(Operator::Multiply, &exponent)));
                }
                _ => factors.push((node, power)),
            }
        }
        factors
    }

    /// The powers x^e(k) in a subterm, if x and the index enter it only through them.
    fn powers(&self, root: usize) -> Option<Vec<usize>> {
        let (term, known) = (&self.scope.term, &self.scope.known);
        let is_power = |node: usize| {
            let first = term.tree.operands(node).last();
            matches!(term.tree.op(node), Op::Binary(Operator::Power))
                && first.is_some_and(|base| self.scope.is_variable(base))
        };
        let (mut powers, mut pending) = (Vec::new(), vec![root]);
        while let Some(node) = pending.pop() {
            match (known.parts.iter().position(|&part| part == node), term.tree.op(node)) {
                (Some(place), _)
                    if self.scope.semantics.estimate(&known.values[place]).is_constant() => {}
                (Some(_), _) => return None,
                _ if is_power(node) => powers.push(node),
                (_, Op::Call(Function::Application, 2))
                    if self.is_fixed(term.tree.operands(node).last()?) =>
                {
                    pending.push(node - 1)
                }
                (
                    _,
                    Op::Negate
                    | Op::Binary(_)
                    | Op::Table { count: 1, .. }
                    | Op::Call(
                        Function::Analytic(_)
                        | Function::Sqrt
                        | Function::Fraction
                        | Function::Formula(_)
                        | Function::Eta,
                        _,
                    ),
                ) => {
                    pending.extend(term.tree.operands(node));
                }
                _ => return None,
            }
        }
        Some(powers)
    }

    /// The g and the a(k) with which the product of these factors is g(x^a(k)).
    fn inflation(
        &self,
        fold: Fold,
        factors: &[Factor],
        range: (i64, i64),
    ) -> Option<(Located, Weights)> {
        let (scope, limits) = (&self.scope, &self.scope.plan.settings.limits);
        let powers = factors
            .iter()
            .map(|(node, _)| self.powers(*node))
            .collect::<Option<Vec<_>>>()?
            .concat();
        let exponents: Vec<usize> = powers.iter().map(|power| power - 1).collect();
        let (multiples, growth) =
            self.estimating(|subject| subject.common_exponent(&exponents, &range.0.into()))?;
        let exponent = self
            .formula(exponents[0])?
            .combined(Operator::Divide, &IndexFormula::constant(multiples[0].clone().into()));
        let is_whole = |k: i64| exponent.at(k, limits).is_ok_and(|a| a.rational().is_integer());
        (range.0..range.0 + SAMPLES).all(is_whole).then_some(())?;

        let mut known = Known { parts: Vec::new(), values: Vec::new() };
        for visit in scope.term.walk(self.root, &scope.known.parts) {
            let (node, value) = match visit {
                Visit::Known(place) => {
                    (scope.known.parts[place], scope.known.values[place].clone())
                }
                Visit::Node(node) => {
                    let Some(place) = exponents.iter().position(|&exponent| exponent == node)
                    else {
                        continue;
                    };
                    let inside = known
                        .parts
                        .partition_point(|&part| part < scope.term.tree.subterm(node).start);
                    known.parts.truncate(inside);
                    known.values.truncate(inside);
                    (node, Located::number(multiples[place].clone()))
                }
            };
            known.parts.push(node);
            known.values.push(value);
        }
        let mut plain = scope.clone();
        plain.known = Arc::new(known);
        let g = self.product(factors, &|node| plain.value(node)).ok()?;
        scope.semantics.estimate(&g).starts_with(i64::from(fold == Fold::Product)).then_some(())?;
        Some((g, Weights { exponent, coefficient: integer(1), range, growth }))
    }

    /// The product of factors whose powers are 1 or -1.
    fn product(
        &self,
        factors: &[Factor],
        value: &dyn Fn(usize) -> Result<Located>,
    ) -> Result<Located> {
        factors.iter().try_fold(Located::number(One::one()), |product, (node, power)| {
            let is_divisor =
                matches!(power.at(0, &self.scope.plan.settings.limits)?, Number::Small(-1, 1));
            self.combine(
                if is_divisor { Operator::Divide } else { Operator::Multiply },
                product,
                value(*node)?,
            )
        })
    }

    /// The sum or product from `first` on, if it has one of these forms.
    pub fn over_multiples(
        &self,
        fold: Fold,
        first: &BigInt,
        last: Option<&BigInt>,
    ) -> Result<Option<Located>> {
        let range = first
            .to_i32()
            .map(|first| (i64::from(first), last.and_then(BigInt::to_i64).unwrap_or(i64::MAX)));
        let Some(range) = range.filter(|_| self.scope.plan.settings.center.is_none()) else {
            return Ok(None);
        };
        if fold == Fold::Sum { self.sum_of_multiples(range) } else { self.euler_product(range) }
    }

    fn sum_of_multiples(&self, range: (i64, i64)) -> Result<Option<Located>> {
        let (mut coefficient, mut fixed, mut moving) = (integer(1), Vec::new(), Vec::new());
        for (node, power) in self.factors(Fold::Sum) {
            let is_divisor =
                matches!(power.at(0, &self.scope.plan.settings.limits)?, Number::Small(-1, 1));
            match self.formula(node) {
                Some(factor) => {
                    coefficient = coefficient.combined(
                        if is_divisor { Operator::Divide } else { Operator::Multiply },
                        &factor,
                    )
                }
                None if self.is_fixed(node) => fixed.push((node, power)),
                None => moving.push((node, power)),
            }
        }
        let is_rational = (range.0..range.0 + SAMPLES)
            .all(|k| coefficient.at(k, &self.scope.plan.settings.limits).is_ok());
        let Some((g, weights)) = self.inflation(Fold::Sum, &moving, range).filter(|_| is_rational)
        else {
            return Ok(None);
        };
        let Some(sum) = self
            .on_values(&Construction::Multiples(Weights { coefficient, ..weights }), vec![g])?
            .pop()
        else {
            return Ok(None);
        };
        self.combine(Operator::Multiply, self.product(&fixed, &|node| self.scope.value(node))?, sum)
            .map(Some)
    }

    fn euler_product(&self, range: (i64, i64)) -> Result<Option<Located>> {
        let (mut bases, mut all) = (Vec::new(), Vec::new());
        let mut plain = Located::number(One::one());
        for (node, power) in self.factors(Fold::Product) {
            if self.formula(node).is_some_and(|one| {
                self.is_fixed(node)
                    && matches!(
                        one.at(0, &self.scope.plan.settings.limits),
                        Ok(Number::Small(1, 1))
                    )
            }) {
                continue;
            }
            let Some((g, weights)) = self.inflation(Fold::Product, &[(node, integer(1))], range)
            else {
                return Ok(None);
            };
            if let Some(factor) = self.pentagonal(node, &power, &weights)? {
                plain = self.combine(Operator::Multiply, plain, factor)?;
                continue;
            }
            bases.push(g);
            all.push(Weights {
                coefficient: power.combined(Operator::Multiply, &weights.exponent),
                ..weights
            });
        }
        if all.is_empty() {
            return Ok(Some(plain));
        }
        self.on_values(&Construction::EulerProduct(all), bases)?
            .pop()
            .map(|rest| self.combine(Operator::Multiply, plain, rest))
            .transpose()
    }

    /// The product of (1 ± x^(m k))^c or (1 ± x^(m (2 k - 1)))^c over all k from 1, by Euler's function. That divides
    /// by nothing, so it serves in every characteristic.
    fn pentagonal(
        &self,
        node: usize,
        power: &IndexFormula,
        weights: &Weights,
    ) -> Result<Option<Located>> {
        let (tree, limits) = (&self.scope.term.tree, &self.scope.plan.settings.limits);
        let is_one = |node: usize| matches!(tree.op(node), Op::Number(one) if one.is_one());
        let is_binomial = matches!(tree.op(node), Op::Binary(Operator::Add | Operator::Subtract))
            && tree.operands(node).last().is_some_and(is_one)
            && self.powers(node - 1) == Some(vec![node - 1]);
        let Some((first, step)) = weights
            .growth
            .progression()
            .filter(|_| is_binomial && weights.range.1 == i64::MAX && !power.has_index())
        else {
            return Ok(None);
        };
        // The powers of E(x^first), E(x^(2 first)) and E(x^(4 first)).
        let powers: &[i64] = match (
            matches!(tree.op(node), Op::Binary(Operator::Subtract)),
            step == first,
            step == 2 * first,
        ) {
            (true, true, _) => &[1],
            (true, _, true) => &[1, -1],
            (false, true, _) => &[-1, 1],
            (false, _, true) => &[-1, 2, -1],
            _ => return Ok(None),
        };
        let (number, c) = (|q: BigRational| Located::number(q), power.at(0, limits)?.rational());
        let mut product = number(One::one());
        for (&times, doublings) in powers.iter().zip(0..) {
            let q = self.combine(
                Operator::Power,
                self.scope.semantics.variable()?,
                number(BigInt::from(first << doublings).into()),
            )?;
            let factor = self.combine(
                Operator::Power,
                self.call(Function::Eta, q)?,
                number(&c * BigInt::from(times)),
            )?;
            product = self.combine(Operator::Multiply, product, factor)?;
        }
        Ok(Some(product))
    }
}
