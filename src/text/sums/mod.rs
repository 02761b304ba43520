//! Proofs about all terms of a sum, or all levels of a continued fraction, from the formula for one.
//!
//! The body is evaluated once with bounds in place of values, for all indices from some K on at once. Each bound holds
//! whenever the value exists. `docs/precision.md` has the rules.
//!
//! Nothing here sees a ring or builds a series. Of a value it is told only an [`Estimate`].

mod bound;
mod contraction;
mod existence;
mod expansion;
pub mod hypergeometric;
pub mod index_formula;
mod integrality;
mod matrices;
mod numbers;
mod partial;
mod ramification;
mod series;
pub mod valuation;
mod walk;

pub use bound::Growth;
pub use existence::Existence;
pub use integrality::{Ingredient, Ingredients};
pub use matrices::{Entry, Matrix, Moebius, matrix_product};
pub use series::{Constant, Estimate, Order};

use super::resolve::plan::Plan;
use super::resolve::term::{Sort, Term};
use super::syntax::function::Fold;
use bound::{Atom, Bound};
use integrality::Integrality;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed};
use walk::{Estimator, Facts, Place};

/// The first index of a proof lies at most 2 to this power past that of the range.
const FURTHEST: u32 = 20;

#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub plan: &'a Plan,
    pub named: &'a dyn Fn(&str) -> Estimate,
    /// Whether a name is a variable of the ring, and so satisfies no equation.
    pub is_parameter: &'a dyn Fn(&str) -> bool,
    pub characteristic: &'a BigInt,
}

/// The body of a sum, a product or a rule, with estimates for all that does not depend on its index.
pub struct Subject<'a> {
    pub setting: Setting<'a>,
    pub term: &'a Term,
    pub root: usize,
    pub index: u32,
    pub parts: &'a [usize],
    pub known: Vec<Estimate>,
    pub bound: Vec<(u32, Estimate)>,
}

/// How far past the first index a proof is tried from, in turn.
fn distances() -> impl Iterator<Item = u32> {
    [0].into_iter().chain((0..=FURTHEST).map(|power| 1 << power))
}

fn starts(first: &BigInt) -> impl Iterator<Item = BigInt> {
    distances().map(move |distance| first + distance)
}

impl Subject<'_> {
    /// The place at which the index is `start` plus a multiple of `step`.
    fn place(&self, start: &BigRational, step: usize) -> Place<'_> {
        let index =
            Bound::from(Atom::Step).scaled(&BigInt::from(step).into()).plus(&start.clone().into());
        let integrality =
            if start.is_integer() { Integrality::INTEGER } else { Integrality::UNKNOWN };
        let outer = self
            .bound
            .iter()
            .map(|(number, value)| (*number, Facts::new(value.clone(), Integrality::UNKNOWN)));
        let own = (self.index, Facts::new(Estimate::number(Some(index)), integrality));
        Place {
            term: self.term,
            parts: self.parts,
            known: &self.known,
            bound: outer.chain([own]).collect(),
        }
    }

    /// An estimator and a place for the indices from `start` on.
    fn from(&self, start: &BigInt) -> (Estimator<'_>, Place<'_>) {
        (Estimator::new(self.setting, Some(start.clone())), self.place(&start.clone().into(), 1))
    }

    /// A bound for the orders of the terms, or of the factors less 1: the proved one, or else the asserted one.
    pub fn growth(&self, fold: Fold, first: &BigInt) -> Option<Growth> {
        let neutral = i64::from(fold == Fold::Product);
        let growth = |order: Order, start: &BigInt| match order {
            Order::Infinite => Bound::from(Atom::Step).plus(&1.into()).growth(start),
            order => order.low()?.growth(start),
        };
        let estimated = |start: BigInt| {
            let (mut estimator, place) = self.from(&start);
            let value = estimator.value(&place, self.root);
            growth(value.plus(&Estimate::number(Some((-neutral).into()))).order(), &start)
        };
        // Over a common denominator, equal parts cancel.
        let expanded = |start: BigInt| {
            let (mut estimator, place) = self.from(&start);
            growth(estimator.order_less(&place, self.root, neutral)?, &start)
        };
        let asserted = |start: BigInt| {
            let term =
                Term::new(self.setting.plan.settings.order.as_ref()?, &|_| Sort::default(), true)
                    .ok()?;
            let (mut estimator, mut place) = self.from(&start);
            let index = place.bound.pop().into_iter().map(|(_, index)| index).collect();
            estimator.call(&term, index).estimate.value()?.growth(&start)
        };
        starts(first)
            .find_map(estimated)
            .or_else(|| starts(first).find_map(expanded))
            .or_else(|| starts(first).find_map(asserted))
    }

    /// What every term from `start` on is made of, if that is by operations that keep integers.
    pub fn ingredients(&self, start: &BigInt) -> Option<Ingredients> {
        let (mut estimator, place) = self.from(start);
        estimator.facts(&place, self.root).integrality.as_integral
    }

    /// Coprime positive integers m_i and a bound for a(k), if these exponents are m_i a(k) from `start` on.
    pub fn common_exponent(
        &self,
        exponents: &[usize],
        start: &BigInt,
    ) -> Option<(Vec<BigRational>, Growth)> {
        let (mut estimator, place) = self.from(start);
        let values: Vec<Bound> = exponents
            .iter()
            .map(|&root| estimator.value(&place, root).value().cloned())
            .collect::<Option<_>>()?;
        let ratios: Vec<BigRational> = values
            .iter()
            .map(|value| value.ratio(&values[0]).filter(Signed::is_positive))
            .collect::<Option<_>>()?;
        let scale = BigRational::from(
            ratios.iter().fold(BigInt::one(), |scale, ratio| scale.lcm(ratio.denom())),
        );
        let growth = values
            .first()?
            .scaled(&scale.recip())
            .growth(start)
            .filter(|growth| growth.start() == start)?;
        Some((ratios.iter().map(|ratio| ratio * &scale).collect(), growth))
    }
}
