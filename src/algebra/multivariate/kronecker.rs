//! Kronecker's substitution: a dense series of polynomials as one series over the base.
//!
//! The exponents of a term are the digits of its place, and the exponent of the hidden variable is the highest. In a series of
//! forms one exponent follows from the others, and takes no digit. So two variables to degree D take D^2 places.

use super::polynomial::narrowed;
use super::{Exponent, Polynomial, Polynomials};
use crate::algebra::bulk::{Job, Operation};
use crate::algebra::dynamic::{Block, Scalar};
use crate::algebra::ring::{Ring, Table};
use crate::budget;

/// A place costs as much as so many pairs of terms: over Z, Q and modulo a word, and over any other ring.
const COST_OF_PLACE: [f64; 2] = [4.0, 48.0];
/// The same for a quotient or a function, modulo a word. An online product takes about as long as if its operand had so many terms.
const COST_IN_FUNCTION: f64 = 8.0;
const ONLINE_TERMS: usize = 256;
const MOST_PLACES: f64 = (1u64 << 28) as f64;

/// The digits of a place.
struct Layout {
    /// For each exponent, how many values it has, and what one counts for. Those of the dropped one are 1 and 0.
    ranges: Vec<usize>,
    strides: Vec<usize>,
    /// The number of places for one term of the series.
    stride: usize,
    dropped: Option<usize>,
}

impl Layout {
    /// It drops the exponent with the most values, among those that may be. `None` if there are too many places.
    fn new(ranges: &[i64], may_drop: &dyn Fn(usize) -> bool, count: usize) -> Option<Layout> {
        let dropped = (0..ranges.len()).filter(|&n| may_drop(n)).max_by_key(|&n| ranges[n]);
        let kept = (0..ranges.len()).filter(|&n| Some(n) != dropped);
        if kept.clone().map(|n| ranges[n] as f64).product::<f64>() * count as f64 > MOST_PLACES {
            return None;
        }
        let mut layout = Layout {
            ranges: vec![1; ranges.len()],
            strides: vec![0; ranges.len()],
            stride: 1,
            dropped,
        };
        for n in kept.rev() {
            (layout.ranges[n], layout.strides[n]) = (ranges[n] as usize, layout.stride);
            layout.stride *= layout.ranges[n];
        }
        Some(layout)
    }
}

/// What is known of the exponents in a series.
struct Survey {
    /// The least of each.
    lowest: Vec<Exponent>,
    /// For each term of the series, the greatest of each so far; and the number of monomials so far.
    highest: Vec<Vec<Exponent>>,
    sizes: Vec<usize>,
    /// The d for which term n is a form of degree n + d, if there is one.
    excess: Option<i64>,
}

impl Polynomials {
    /// `None` for zero.
    fn survey(&self, f: &[Polynomial]) -> Option<Survey> {
        let (mut lowest, mut high) =
            (vec![Exponent::MAX; self.width()], vec![Exponent::MIN; self.width()]);
        let (mut highest, mut sizes, mut size, mut excesses) =
            (Vec::new(), Vec::new(), 0, Vec::new());
        for (n, a) in (0..).zip(f) {
            if let Some([own_low, own_high]) = self.corners(a) {
                lowest.iter_mut().zip(own_low).for_each(|(low, own)| *low = own.min(*low));
                high.iter_mut().zip(own_high).for_each(|(high, own)| *high = own.max(*high));
                excesses.push(self.degree_of_form(a).map(|degree| degree - n));
            }
            size += a.len();
            highest.push(high.clone());
            sizes.push(size);
        }
        let excess = excesses.first()?.filter(|_| excesses.iter().all(|own| *own == excesses[0]));
        Some(Survey { lowest, highest, sizes, excess })
    }

    fn packed(&self, f: &[Polynomial], lowest: &[Exponent], layout: &Layout) -> Block {
        let mut block = self.base().block(Vec::<Scalar>::new());
        let (zero, mut places) = (self.base().zero(), Vec::new());
        for (n, a) in f.iter().enumerate() {
            let digit = |((e, low), stride): ((&Exponent, &Exponent), &usize)| {
                e.abs_diff(*low) as usize * stride
            };
            let place = |exponents: &[Exponent]| {
                exponents.iter().zip(lowest).zip(&layout.strides).map(digit).sum::<usize>()
            };
            places.clear();
            places.extend(self.monomials(a).map(|exponents| n * layout.stride + place(exponents)));
            let end = places.iter().max().map_or(0, |last| last + 1);
            block.pad(&zero, end.saturating_sub(block.len()));
            block.scatter(&places, a.coefficients());
        }
        block
    }

    fn unpacked(
        &self,
        block: &Block,
        count: usize,
        lowest: &[i64],
        excess: i64,
        layout: &Layout,
    ) -> Vec<Polynomial> {
        let width = self.width();
        // The digits that have more than one value, from the lowest on.
        let digits = Vec::from_iter((0..width).rev().filter(|&n| layout.ranges[n] > 1));
        let term = |n: usize| {
            budget::spend(layout.stride);
            let start = n * layout.stride;
            let places = self.base().blocks().support(block.from(0), start..start + layout.stride);
            let mut exponents = Vec::with_capacity(places.len() * width);
            let (mut monomial, mut last) =
                (Vec::from_iter(lowest.iter().copied().map(narrowed)), start);
            for &place in &places {
                let mut carry = place - std::mem::replace(&mut last, place);
                for &digit in &digits {
                    let (sum, range) = (
                        (i64::from(monomial[digit]) - lowest[digit]) as usize + carry,
                        layout.ranges[digit],
                    );
                    let value;
                    (carry, value) =
                        if sum < range { (0, sum) } else { (sum / range, sum % range) };
                    monomial[digit] = narrowed(lowest[digit] + value as i64);
                }
                if let Some(dropped) = layout.dropped {
                    monomial[dropped] = 0;
                    let (rest, weight) =
                        (n as i64 + excess - self.degree(&monomial), self.weights()[dropped]);
                    monomial[dropped] =
                        narrowed(if weight == 1 { rest } else { rest / i64::from(weight) });
                }
                exponents.extend_from_slice(&monomial);
            }
            // Leaving out the last variable that has a weight keeps the order.
            match layout.dropped.is_none_or(|dropped| {
                self.weights()[dropped + 1..].iter().all(|&weight| weight == 0)
            }) {
                true => Polynomial::new(exponents, block.gather(&places)),
                false => self.of_unsorted(exponents, block.gather(&places)),
            }
        };
        (0..count).map(term).collect()
    }

    /// So many first terms of a product; `None` if it is too sparse for this to pay.
    pub(super) fn packed_product(
        &self,
        a: &[Polynomial],
        b: &[Polynomial],
        count: usize,
    ) -> Option<Vec<Polynomial>> {
        let (base, is_square) = (self.base(), std::ptr::eq(a, b));
        let ours = self.survey(a)?;
        let other = if is_square { None } else { Some(self.survey(b)?) };
        let theirs = other.as_ref().unwrap_or(&ours);
        let lowest = Vec::from_iter(
            ours.lowest.iter().zip(&theirs.lowest).map(|(&e, &f)| i64::from(e) + i64::from(f)),
        );
        // A later term of the product may have larger digits. They carry only into later terms still.
        let (mut ranges, mut pairs) = (vec![1; self.width()], 0.0);
        for (i, f) in a.iter().enumerate().filter(|(_, f)| f.len() > 0) {
            let j = (count - i).min(b.len()) - 1;
            pairs += f.len() as f64 * theirs.sizes[j] as f64;
            for (n, range) in ranges.iter_mut().enumerate() {
                *range = (i64::from(ours.highest[i][n]) + i64::from(theirs.highest[j][n])
                    - lowest[n]
                    + 1)
                .max(*range);
            }
        }
        // So that no two terms of one factor share a place.
        for survey in [&ours, theirs] {
            let spans = survey.highest[survey.highest.len() - 1].iter().zip(&survey.lowest);
            ranges.iter_mut().zip(spans).for_each(|(range, (high, low))| {
                *range = (i64::from(high.abs_diff(*low)) + 1).max(*range)
            });
        }
        let excess = ours.excess.zip(theirs.excess).map(|(m, n)| m + n);
        let may_drop =
            |n: usize| excess.is_some() && self.weights().get(n).is_some_and(|&weight| weight > 0);
        let layout = Layout::new(&ranges, &may_drop, count)?;
        let is_number =
            base.to_word(&base.zero()).is_some() || base.to_rational(&base.zero()).is_some();
        if COST_OF_PLACE[usize::from(!is_number)] * (layout.stride * (a.len() + b.len())) as f64
            > 2.0 * pairs
        {
            return None;
        }
        let first = self.packed(a, &ours.lowest, &layout);
        let second = (!is_square).then(|| self.packed(b, &theirs.lowest, &layout));
        let second = second.as_ref().unwrap_or(&first);
        let length = (count * layout.stride).min(first.len() + second.len() - 1);
        let product = base.blocks().product(first.from(0), second.from(0), length);
        Some(self.unpacked(&product, count, &lowest, excess.unwrap_or(0), &layout))
    }

    /// A quotient or a function of forms modulo a word, by the same in one variable. The substitution is a map of rings, and
    /// loses nothing of a form whose degree is below the bound.
    pub(super) fn by_one_variable(&self, job: &Job<'_, Polynomial>) -> Option<Vec<Polynomial>> {
        let (base, count, [f, g]) = (self.base(), job.count, job.operands);
        base.to_word(&base.zero())?;
        let (surveys, is_quotient) = match job.operation {
            Operation::Quotient => (vec![self.survey(f)?, self.survey(g)?], true),
            Operation::Exp | Operation::Log | Operation::Root(_) => (vec![self.survey(f)?], false),
            Operation::Power(_) | Operation::Composition | Operation::Reversion => return None,
        };
        let (excess, last) = (surveys[0].excess?, &surveys[surveys.len() - 1]);
        if last.excess != Some(0)
            || surveys.iter().flat_map(|survey| &survey.lowest).any(|&e| e < 0)
        {
            return None;
        }
        let occurs =
            |n: usize| surveys.iter().any(|survey| survey.highest[survey.highest.len() - 1][n] > 0);
        let range = |n: usize| match self.weights().get(n) {
            _ if !occurs(n) => Some(1),
            Some(&weight @ 1..) => Some((count as i64 - 1 + excess) / i64::from(weight) + 1),
            _ => None,
        };
        let ranges = (0..self.width()).map(range).collect::<Option<Vec<_>>>()?;
        let layout = Layout::new(&ranges, &occurs, count)?;
        let waste: f64 =
            (1..=(0..self.width()).filter(|&n| occurs(n)).count()).map(|k| k as f64).product();
        if (last.sizes[last.sizes.len() - 1].min(ONLINE_TERMS) as f64) < COST_IN_FUNCTION * waste {
            return None;
        }
        let is_unit = |divisor: &Polynomial| {
            self.as_constant(divisor).is_some_and(|c| base.inverse(&c).is_some())
        };
        if is_quotient && !is_unit(&g[0]) {
            return None;
        }
        let operands = [f, g].map(|f| self.packed(f, &vec![0; self.width()], &layout));
        let terms = base.blocks().at_once(
            job.operation,
            operands.each_ref().map(|f| f.from(0)),
            count * layout.stride,
        )?;
        Some(self.unpacked(
            &terms,
            terms.len() / layout.stride,
            &vec![0; self.width()],
            excess,
            &layout,
        ))
    }
}
