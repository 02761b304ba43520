//! How early the undetermined coefficients of the unknowns can show in a series made from them.
//!
//! Each coefficient of such a series is a polynomial in them. The bounds here follow the operations, and hold
//! for every value of those coefficients.

use crate::algebra::ring::Ring;
use crate::engine::node::{Operation, Origin};
use crate::engine::relation::unless_stopped;
use crate::engine::series::DynSeries;
use crate::engine::stepwise::Summands;
use crate::error::Result;
use std::collections::BTreeMap;

/// An index that no read reaches. Sums of a few do not overflow.
pub const NEVER: i64 = i64::MAX / 8;
/// So many coefficients past a known order are searched for the lowest term.
const SEARCHED: i64 = 64;

#[derive(Clone, Debug)]
pub struct Reach {
    /// Below index `at[d]` there is no monomial of degree d or more. So `at[0]` bounds the valuation.
    pub at: Vec<i64>,
    /// Below this index the linear part is a differential operator.
    pub other: i64,
    /// The order of that operator.
    pub order: usize,
}

fn capped(index: i128) -> i64 {
    if index >= (NEVER / 2).into() { NEVER } else { index.max((-NEVER).into()) as i64 }
}

impl Reach {
    /// A series that is determined below `first`, and of which nothing more is known.
    fn opaque(degrees: usize, first: i64) -> Reach {
        Reach {
            at: (0..=degrees).map(|d| if d == 0 { 0 } else { first }).collect(),
            other: first,
            order: 0,
        }
    }

    fn unknown(degrees: usize, first: i64) -> Reach {
        let mut reach = Reach::opaque(degrees, NEVER);
        reach.at[1] = first;
        reach
    }

    fn depends(&self) -> bool {
        self.at[1] < NEVER
    }

    fn map(&self, place: impl Fn(i128) -> i128) -> Reach {
        let place = |index: i64| if index == NEVER { NEVER } else { capped(place(index.into())) };
        Reach {
            at: self.at.iter().map(|&index| place(index)).collect(),
            other: place(self.other),
            order: self.order,
        }
    }

    pub fn moved(&self, by: i64) -> Reach {
        self.map(|index| index + i128::from(by))
    }

    /// An index may turn negative. It is kept so, as the later coefficients of an unknown are counted from it.
    fn lowered(&self, by: i64) -> Reach {
        self.moved(-by)
    }

    fn not_differential(self) -> Reach {
        self.differential_for(0)
    }

    /// The linear part is a differential operator for at most so many coefficients.
    fn differential_for(mut self, count: i64) -> Reach {
        self.other = self.other.min(capped((self.at[1] + count).into()));
        self
    }

    fn plus(&self, other: &Reach) -> Reach {
        Reach {
            at: self.at.iter().zip(&other.at).map(|(a, b)| *a.min(b)).collect(),
            other: self.other.min(other.other),
            order: self.order.max(other.order),
        }
    }

    fn times(&self, other: &Reach) -> Reach {
        let sum = |a: i64, b: i64| capped((a + b).into());
        let least =
            |d: usize| (0..=d).map(|i| sum(self.at[i], other.at[d - i])).min().unwrap_or(NEVER);
        Reach {
            at: (0..self.at.len()).map(least).collect(),
            other: sum(self.other, other.at[0]).min(sum(other.other, self.at[0])),
            order: self.order.max(other.order),
        }
    }

    /// This series at x^k, for k from 2.
    fn inflated(&self, k: usize) -> Reach {
        self.map(|index| index * k as i128).not_differential()
    }

    /// Any sum of multiples of this series at x^k, for k from 1 or from 2; `None` unless its constant term is determined.
    fn over_multiples(&self, skips_first: bool) -> Option<Reach> {
        let later = self.inflated(2);
        (self.at[1] > 0).then(|| if skips_first { later } else { self.plus(&later) })
    }

    /// Any power series in the undetermined part.
    fn function(&self) -> Reach {
        let mut at = vec![0];
        for d in 1..self.at.len() {
            at.push(
                (1..=d).map(|i| capped((self.at[i] + at[d - i]).into())).min().unwrap_or(NEVER),
            );
        }
        Reach { at, ..self.clone() }
    }

    /// This series at one of positive valuation. One that `is_tangent` to x leaves the lowest term of a change as it is.
    fn at_series(&self, inner: &Reach, is_tangent: bool) -> Reach {
        let (degrees, w) = (self.at.len() - 1, inner.at[0]);
        let mut value = if inner.at[1] > w {
            // Term m is f_m x^(m w) times a power of a series that starts with a known term.
            let moving = self.map(|m| m.max(1) * i128::from(w)).times(&inner.lowered(w).function());
            moving.plus(&self.map(|m| m * i128::from(w)))
        } else {
            let (mut value, mut power) = (
                Reach::opaque(degrees, capped(degrees as i128 * i128::from(w))),
                Reach::opaque(degrees, NEVER),
            );
            for m in 0..degrees as i64 {
                let term = Reach {
                    at: self.at.iter().map(|&at| if at <= m { 0 } else { NEVER }).collect(),
                    ..self.clone()
                };
                (value, power) = (value.plus(&term.times(&power)), power.times(inner));
            }
            value.not_differential()
        };
        value.other =
            value.other.min(self.map(|m| m * i128::from(w) + i128::from(is_tangent)).at[1]);
        value
    }
}

/// A walk over series that were made from truncated unknowns.
pub struct Survey {
    degrees: usize,
    /// A series without an operation is read no further.
    limit: usize,
    /// An infinite sum is followed into its terms if at most so many are not inflations, unless this is 0. That tells
    /// nothing of the terms past half of the limit.
    pub opened: usize,
    /// By the address of the memo.
    found: BTreeMap<usize, Reach>,
}

impl Survey {
    pub fn new(unknowns: &[DynSeries], degrees: usize, limit: usize) -> Survey {
        let entry = |f: &DynSeries| {
            let mut reach = Reach::unknown(degrees, f.stream().len() as i64);
            reach.at[0] = f.shape().order as i64;
            (f.memo_address(), reach)
        };
        let mut found = BTreeMap::new();
        found.extend(unknowns.iter().map(entry));
        Survey { degrees, limit, opened: 0, found }
    }

    /// The series that the rules for a node look at.
    pub fn parts(f: &DynSeries) -> impl Iterator<Item = &DynSeries> {
        let rarer = match f.origin() {
            Some(Origin::Hadamard(a, b) | Origin::DirichletProduct(a, b)) => [Some(a), Some(b)],
            Some(Origin::Multisets(a)) => [Some(a), None],
            _ => [None, None],
        };
        f.formula().operands().chain(rarer.into_iter().flatten())
    }

    pub fn reach(&mut self, root: &DynSeries) -> Result<Reach> {
        let mut pending = vec![root];
        while let Some(&f) = pending.last() {
            let may_depend = f.shape().truncated || f.shape().fallible;
            let missing = Survey::parts(f)
                .find(|operand| may_depend && !self.found.contains_key(&operand.memo_address()));
            if self.found.contains_key(&f.memo_address()) {
                pending.pop();
            } else if let Some(operand) = missing {
                pending.push(operand);
            } else {
                let mut reach = match may_depend {
                    false => Reach::opaque(self.degrees, NEVER),
                    true if let Some(reach) = unless_stopped(self.of_sum(f))?.flatten() => reach,
                    true => self.combined(f)?,
                };
                reach.at[0] = zeros(f, &reach);
                self.found.insert(f.memo_address(), reach);
            }
        }
        Ok(self.found[&root.memo_address()].clone())
    }

    /// `None` unless the series is an infinite sum that lists its terms.
    fn of_sum(&mut self, f: &DynSeries) -> Result<Option<Reach>> {
        if self.opened == 0 || !matches!(f.node().computation(), Operation::Foreign) {
            return Ok(None);
        }
        // A term that is built early may hide what is known of the sum, so that comes first.
        f.computable_terms(self.limit)?;
        let Some(Summands { inflations, others, later }) =
            f.stream().summands(self.limit / 2, self.opened)?
        else {
            return Ok(None);
        };
        let mut sum =
            Reach::opaque(self.degrees, later.map_or(NEVER, |order| capped(order as i128)));
        for term in others {
            sum = sum.plus(&self.reach(&term)?);
        }
        for term in inflations {
            let reach = self.reach(&term.base)?.inflated(term.step);
            sum = sum.plus(&reach.moved(capped(term.shift as i128)));
        }
        Ok(Some(sum))
    }

    fn combined(&self, f: &DynSeries) -> Result<Reach> {
        let of = |operand: &DynSeries| &self.found[&operand.memo_address()];
        // The operand over its lowest term, if that is known.
        let unit = |operand: &DynSeries| {
            let order = of(operand).at[0];
            let is_known = (0..of(operand).at[1]).contains(&order)
                && !operand.ring().is_zero(&operand.known(order as usize));
            is_known.then(|| of(operand).lowered(order))
        };
        let is_tangent = |operand: &DynSeries| {
            of(operand).at[0] == 1
                && unit(operand).is_some()
                && operand.ring().is_one(&operand.known(1))
        };
        let reach = match f.formula() {
            Operation::Terms | Operation::Foreign | Operation::Auxiliary(_) => None,
            Operation::Other(origin) => match &**origin {
                Origin::Hadamard(a, b) | Origin::DirichletProduct(a, b)
                    if of(a).depends() && of(b).depends() =>
                {
                    None
                }
                Origin::Hadamard(a, b) => {
                    Some(of(if of(a).depends() { a } else { b }).clone().not_differential())
                }
                Origin::DirichletProduct(a, b) => {
                    let (w, g) = if of(a).depends() { (b, a) } else { (a, b) };
                    let skips_first = of(w).at[0] > 1;
                    of(g).over_multiples(skips_first)
                }
                Origin::Multisets(a) => of(a).over_multiples(false).map(|sum| sum.function()),
                _ => None,
            },
            Operation::Sum(a, b) | Operation::Difference(a, b) => Some(of(a).plus(of(b))),
            Operation::Negative(a) | Operation::Inflation(a, 1) => Some(of(a).clone()),
            Operation::Product(a, b) => Some(of(a).times(of(b))),
            Operation::Quotient(a, b) => {
                unit(b).map(|unit| of(a).times(&unit.function()).lowered(of(b).at[0]))
            }
            Operation::Derivative(a) => Some(Reach {
                order: of(a).order + usize::from(of(a).depends()),
                ..of(a).lowered(1)
            }),
            Operation::Shift(a, k) => Some(of(a).moved(capped(*k as i128))),
            Operation::Tail(a, k) if of(a).at[1] < capped(*k as i128) => {
                Some(of(a).lowered(capped(*k as i128)).not_differential())
            }
            Operation::Tail(a, k) => Some(of(a).lowered(capped(*k as i128))),
            Operation::Inflation(a, k) => Some(of(a).inflated(*k)),
            Operation::Integral(a) => Some(of(a).moved(1).not_differential()),
            Operation::Function(a, _) => Some(of(a).function()),
            Operation::Root(a, _, _) => unit(a).map(|unit| unit.function()),
            Operation::Reversion(a) => {
                Some(of(a).lowered(1).function().moved(1).differential_for(is_tangent(a).into()))
            }
            Operation::Composition(a, b) if of(b).at[0] > 0 => {
                Some(of(a).at_series(of(b), is_tangent(b)))
            }
            Operation::Composition(a, b) if !of(a).depends() && a.shape().support < usize::MAX => {
                let one = Reach::opaque(self.degrees, NEVER);
                Some(
                    (1..a.shape().support.min(self.degrees + 1))
                        .fold(one.clone(), |sum, _| sum.times(of(b)).plus(&one)),
                )
            }
            Operation::Composition(..) => None,
        };
        reach.map_or_else(
            || Ok(Reach::opaque(self.degrees, f.computable_terms(self.limit)? as i64)),
            Ok,
        )
    }
}

/// The number of leading coefficients that are seen to be zero, whatever is undetermined.
fn zeros(f: &DynSeries, reach: &Reach) -> i64 {
    let mut order = reach.at[0].max(capped(f.shape().order as i128)).min(reach.at[1]);
    let end = reach.at[1].min(order + SEARCHED);
    while order < end
        && order < 1 << 20
        && f.stream().force(order as usize + 1).is_ok()
        && f.ring().is_zero(&f.known(order as usize))
    {
        order += 1;
    }
    order
}
