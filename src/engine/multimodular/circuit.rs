//! A series as a list of steps with rational constants. It is plain data, so it can go to another process.
//!
//! Every divisor and radicand starts with 1. So a step divides only by an index, by the degree of a root, by a denominator that
//! is written in it, or by the leading coefficient of a recurrence.

use crate::algebra::poly::Poly;
use crate::algebra::ring::Integers;
use num_bigint::BigInt;
use num_rational::BigRational;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "[Vec<u8>; 2]", into = "[Vec<u8>; 2]")]
pub struct Number(pub BigRational);

impl From<[Vec<u8>; 2]> for Number {
    fn from(parts: [Vec<u8>; 2]) -> Number {
        let [above, below] = parts.map(|part| BigInt::from_signed_bytes_le(&part));
        Number(BigRational::new_raw(above, below))
    }
}

impl From<Number> for [Vec<u8>; 2] {
    fn from(Number(q): Number) -> [Vec<u8>; 2] {
        [q.numer(), q.denom()].map(BigInt::to_signed_bytes_le)
    }
}

/// The terms that are not zero, with their exponents.
pub type Terms = Vec<(usize, Number)>;

/// The sum of c_i(n) a(n - i) is term n of the operand, or zero if there is none.
#[derive(Clone, Serialize, Deserialize)]
pub struct Recurrence {
    /// The c_i, with integer coefficients.
    pub coefficients: Vec<Vec<Number>>,
    /// It holds from here on, and c_0 has no root there.
    pub start: usize,
    pub given: Terms,
}

impl Recurrence {
    pub fn coefficient(&self, i: usize) -> Poly<Integers> {
        Poly::new(Integers, self.coefficients[i].iter().map(|c| c.0.to_integer()).collect())
    }
}

/// What a step does. A sign is 1 for a hyperbolic function, and -1 for a circular one.
#[derive(Clone, Serialize, Deserialize)]
pub enum Kind {
    /// As many terms as are read, of a polynomial or of a series that is known only by its terms.
    Given {
        terms: Terms,
        is_polynomial: bool,
    },
    /// The operand, which may be a later step. This power of x, at least the first, divides it.
    Unknown(usize),
    Sum,
    Difference,
    Negative,
    Product,
    Quotient,
    Root(i64, u32),
    Exp,
    Log,
    Sine(i64),
    Cosine(i64),
    Tangent(i64),
    Derivative,
    Integral,
    Shift(usize),
    Tail(usize),
    Inflation(usize),
    Deflation(usize),
    /// The inner series has no constant term.
    Composition,
    /// f(x + e) - f(x), where x^2 divides f and e.
    Increment,
    /// The operand starts with x.
    Reversion,
    Hadamard,
    /// The sum of w_k g(x^k).
    Multiples,
    Factorials {
        divides: bool,
    },
    Euler,
    Theta,
    Recurrence(Box<Recurrence>),
    /// The sum of the operands, which these powers of x are said to divide. It stands for a limit, as far as that is read.
    Summands(Vec<usize>),
    /// Two formulas for one series. The first is quick to compute, and the second has the closer bound.
    Either,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Step {
    pub kind: Kind,
    /// Earlier steps, except for an unknown.
    pub operands: Vec<usize>,
}

impl Step {
    pub const ZERO: Step =
        Step { kind: Kind::Given { terms: Vec::new(), is_polynomial: true }, operands: Vec::new() };

    /// The terms, if they are given.
    pub fn terms(&self) -> Option<&Terms> {
        if let Kind::Given { terms, .. } = &self.kind { Some(terms) } else { None }
    }

    pub fn is_unknown(&self) -> bool {
        matches!(self.kind, Kind::Unknown(_))
    }

    /// The operands that the terms are computed from.
    pub fn computed_from(&self) -> &[usize] {
        if matches!(self.kind, Kind::Either) { &self.operands[..1] } else { &self.operands }
    }

    /// The operands that the bound is derived from.
    pub fn bounded_by(&self) -> &[usize] {
        if matches!(self.kind, Kind::Either) { &self.operands[1..] } else { &self.operands }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Circuit {
    pub(super) steps: Vec<Step>,
    pub(super) root: usize,
    /// So many terms of the root are those of the series.
    pub(super) count: usize,
}

impl Circuit {
    /// Whether the series is known only by its terms, so that nothing is left to compute.
    pub fn is_given(&self) -> bool {
        self.steps[self.root].terms().is_some()
    }

    /// The steps under the root, by Gabow's method for strong components. Each list is one step or one recursion, in order,
    /// and needs only the lists before it.
    pub(super) fn components(&self, operands: fn(&Step) -> &[usize]) -> Vec<Vec<usize>> {
        const DONE: usize = usize::MAX;
        // The place of each step in `open`, and the places at which a component may begin.
        let mut places = vec![None; self.steps.len()];
        let (mut open, mut starts, mut all) = (Vec::new(), Vec::new(), Vec::new());
        let mut path = vec![(self.root, 0)];
        while let Some((step, next)) = path.pop() {
            if next == 0 {
                places[step] = Some(open.len());
                starts.push(open.len());
                open.push(step);
            }
            if let Some(&operand) = operands(&self.steps[step]).get(next) {
                path.push((step, next + 1));
                match places[operand] {
                    None => path.push((operand, 0)),
                    Some(place) => while starts.pop_if(|start| *start > place).is_some() {},
                }
            } else if let Some(start) = starts.pop_if(|start| Some(*start) == places[step]) {
                let mut component = open.split_off(start);
                component.iter().for_each(|&step| places[step] = Some(DONE));
                component.sort_unstable();
                all.push(component);
            }
        }
        all
    }
}
