//! The convergence of a continued fraction whose levels are linear fractional maps.
//!
//! Let M_k be the matrix of level k. Suppose that the entry at one place has the least order w_k in each M_k, and the
//! order u_k in M_k M_(k+1). Then level k contracts by
//!
//! ```text
//! e_k = ord(det M_k) + w_(k-1) + w_(k+1) - u_(k-1) - u_k
//! ```
//!
//! if those are positive. This is Worpitzky's criterion, in a form that no change of scale affects; `docs/precision.md`
//! has the proof.

use super::bound::{Bound, Growth};
use super::expansion::Expanded;
use super::series::Order;
use super::walk::{Estimator, Place};
use super::{Subject, distances};
use crate::text::syntax::arithmetic::Arithmetic;
use crate::text::syntax::function::Function;
use crate::text::syntax::tree::{Op, Operator, Tree};
use num_bigint::BigInt;
use num_rational::BigRational;

/// So many levels are taken as one, in turn. The longer periods are for rules that have a floor.
const PERIODS: [usize; 5] = [1, 2, 3, 4, 6];
const PLAIN_PERIODS: usize = 2;
/// A proof for several levels as one is costly, and is not sought further out than this.
const FURTHEST_BLOCK: u32 = 32;
/// The places that are tried. In the second row, the tails are power series.
const PLACES: [(usize, usize); 4] = [(1, 0), (1, 1), (0, 0), (0, 1)];

/// The rows of the map t -> (a t + b)/(c t + d).
pub type Matrix<T> = [[T; 2]; 2];

/// An entry in the matrix of one operation with an operand, which has a numerator and a denominator.
#[derive(Clone, Copy)]
pub enum Entry {
    Zero,
    Numerator,
    Denominator,
    MinusNumerator,
    MinusDenominator,
}

/// A level, as the operations that lead from the next one to it. Each has its other operand, or else 1.
pub struct Moebius(pub Vec<(Matrix<Entry>, Option<usize>)>);

/// That the levels contract from some index on.
pub struct Worpitzky {
    /// The distance of that index from the first.
    pub start: usize,
    pub period: usize,
    /// The row and the column of the least entry. That column of a product is a convergent.
    pub place: (usize, usize),
    /// The contraction in each period.
    pub gain: Growth,
}

pub fn matrix_product<T, E>(
    a: &Matrix<T>,
    b: &Matrix<T>,
    dot: impl Fn([&T; 2], [&T; 2]) -> Result<T, E>,
) -> Result<Matrix<T>, E> {
    let entry = |i: usize, j: usize| dot(a[i].each_ref(), [&b[0][j], &b[1][j]]);
    Ok([[entry(0, 0)?, entry(0, 1)?], [entry(1, 0)?, entry(1, 1)?]])
}

fn times(a: &Matrix<Expanded>, b: &Matrix<Expanded>) -> Option<Matrix<Expanded>> {
    let dot = |[a, b]: [&Expanded; 2], [c, d]: [&Expanded; 2]| {
        a.times(c).zip(b.times(d)).map(|(first, second)| first.plus(&second)).ok_or(())
    };
    matrix_product(a, b, dot).ok()
}

impl Moebius {
    /// The level, if the next one stands at this node and only the four operations lie above it.
    pub fn new(tree: &Tree, mut node: usize) -> Option<Moebius> {
        use Entry::{Denominator as D, MinusDenominator, MinusNumerator, Numerator as N, Zero};
        let mut steps = Vec::new();
        for parent in node + 1..=tree.root() {
            if !tree.subterm(parent).contains(&node) {
                continue;
            }
            let (other, is_left) =
                (tree.operands(parent).find(|&other| other != node), node + 1 < parent);
            let matrix = match tree.op(parent) {
                Op::Table { count: 1, offset: 0, truncated: false } => [[D, Zero], [Zero, D]],
                Op::Negate => [[MinusDenominator, Zero], [Zero, D]],
                Op::Binary(Operator::Add) => [[D, N], [Zero, D]],
                Op::Binary(Operator::Subtract) if is_left => [[D, MinusNumerator], [Zero, D]],
                Op::Binary(Operator::Subtract) => [[MinusDenominator, N], [Zero, D]],
                Op::Binary(Operator::Multiply) => [[N, Zero], [Zero, D]],
                Op::Binary(Operator::Divide) | Op::Call(Function::Fraction, 2) => {
                    if is_left {
                        [[D, Zero], [Zero, N]]
                    } else {
                        [[Zero, N], [D, Zero]]
                    }
                }
                _ => return None,
            };
            steps.push((matrix, other));
            node = parent;
        }
        Some(Moebius(steps))
    }

    /// The parts of the level that do not depend on the next.
    pub fn operands(&self) -> Vec<usize> {
        self.0.iter().filter_map(|(_, operand)| *operand).collect()
    }
}

/// The matrix of some levels, with the order of its determinant.
struct Block {
    matrix: Matrix<Expanded>,
    determinant: Order,
}

impl Block {
    fn new() -> Block {
        Block {
            matrix: [[1, 0], [0, 1]].map(|row| row.map(Expanded::int)),
            determinant: Order::Exactly(0.into()),
        }
    }
}

impl Estimator<'_> {
    /// The block with one more level in front of it.
    fn after_level(
        &mut self,
        place: &Place<'_>,
        level: &Moebius,
        mut block: Block,
    ) -> Option<Block> {
        for (entries, operand) in &level.0 {
            let [above, below] = match operand {
                Some(node) => self.expanded(place, *node)?,
                None => [1, 1].map(Expanded::int),
            };
            let step = entries.map(|row| {
                row.map(|entry| match entry {
                    Entry::Zero => Expanded::default(),
                    Entry::Numerator => above.clone(),
                    Entry::Denominator => below.clone(),
                    Entry::MinusNumerator => above.negated(),
                    Entry::MinusDenominator => below.negated(),
                })
            });
            // One diagonal of each step has a zero.
            let [[a, b], [c, d]] =
                step.each_ref().map(|row| row.each_ref().map(|entry| self.order(entry)));
            block.determinant = block.determinant.times(&a.times(&d).plus(&b.times(&c)));
            block.matrix = times(&step, &block.matrix)?;
        }
        Some(block)
    }

    /// The order of an entry, if it is exact and no other has a lower one.
    fn least_order(&self, matrix: &Matrix<Expanded>, (i, j): (usize, usize)) -> Option<Bound> {
        let least = self.order(&matrix[i][j]).exact()?.clone();
        let is_higher = |entry| {
            self.order(entry).map(false, |order| Some(order.minus(&least))).is_never_negative()
        };
        matrix.iter().flatten().all(is_higher).then_some(least)
    }
}

impl Subject<'_> {
    /// The proof that the levels contract, from as early an index as it is found for.
    pub fn worpitzky(&self, level: &Moebius, first: &BigRational) -> Option<Worpitzky> {
        let has_floor = self.term.tree.nodes().iter().any(|node| {
            matches!(
                node.op,
                Op::Call(Function::Formula(_) | Function::Arithmetic(Arithmetic::Floor), _)
                    | Op::Invoke(..)
            )
        });
        let periods = &PERIODS[..if has_floor { PERIODS.len() } else { PLAIN_PERIODS }];
        periods.iter().find_map(|&period| {
            // Polynomials that are too long at one start are so at all.
            let mut attempts = distances()
                .take_while(|&distance| period == 1 || distance <= FURTHEST_BLOCK)
                .map_while(|distance| self.attempt(level, first, distance as usize, period));
            attempts.find_map(|proof| proof)
        })
    }

    /// The criterion for the second of any three blocks in a row; `None` if they cannot be expanded.
    fn attempt(
        &self,
        level: &Moebius,
        first: &BigRational,
        distance: usize,
        period: usize,
    ) -> Option<Option<Worpitzky>> {
        let mut estimator = Estimator::new(self.setting, None);
        let mut block = |start: usize, count: usize| {
            (start..start + count).rev().try_fold(Block::new(), |block, later| {
                let place = self.place(&(first + BigInt::from(distance + later)), period);
                estimator.after_level(&place, level, block)
            })
        };
        let blocks = [block(0, period)?, block(period, period)?, block(2 * period, period)?];
        // A convergent may end within a block. What it has of that must do as well as the whole.
        let mut next: Vec<_> = (1..period)
            .map(|count| Some(block(2 * period, count)?.matrix))
            .collect::<Option<_>>()?;
        next.push(blocks[2].matrix.clone());
        let before = times(&blocks[0].matrix, &blocks[1].matrix)?;
        let after: Vec<_> =
            next.iter().map(|next| times(&blocks[1].matrix, next)).collect::<Option<_>>()?;
        let at = |(i, j): (usize, usize)| {
            let least = |block: usize| estimator.least_order(&blocks[block].matrix, (i, j));
            let shared = least(0)?.minus(estimator.order(&before[i][j]).exact()?);
            let gain = |next: &Bound, pair: &Expanded| {
                let excess = shared.plus(next).minus(estimator.order(pair).exact()?);
                match &blocks[1].determinant {
                    Order::Infinite => Some(1.into()),
                    order => Some(order.low()?.plus(&excess)).filter(Bound::is_positive),
                }
            };
            for (part, pair) in next.iter().zip(&after).take(period - 1) {
                let order = part
                    .iter()
                    .flatten()
                    .fold(Order::Infinite, |order, entry| order.plus(&estimator.order(entry)));
                pair[i].iter().find_map(|entry| gain(order.low()?, entry))?;
            }
            let gain = gain(&least(2)?, &after[period - 1][i][j])?;
            // Levels that fix infinity, and tend to it, have no value.
            let is_finite = i == 1 || blocks[1].matrix[1][j] != Expanded::default();
            (least(1).is_some() && is_finite).then_some(())?;
            Some(Worpitzky {
                start: distance + period,
                period,
                place: (i, j),
                gain: gain.rising(&BigInt::ZERO)?,
            })
        };
        Some(PLACES.into_iter().find_map(at))
    }
}
