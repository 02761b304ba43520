//! A series that a loop has built, such as `p = p * (x + k)`, `s = s + 1/(1 - k x)` or `f = 1/(1 - k x f)`.
//!
//! Each *link* of the chain combines the last value with a short explicit formula. That is a linear fractional map, so the
//! links can be composed by halves.

use super::{Modulo, Moebius, Piece};
use crate::algebra::ring::Ring;
use crate::engine::node::Operation;
use crate::engine::series::DynSeries;
use crate::limit;

/// The links from the last one back, and the series that the loop started from.
pub(crate) struct Chain<'a> {
    modulo: Modulo<'a>,
    links: Vec<Moebius>,
    pub base: &'a DynSeries,
    /// The links multiply the base by this power of x.
    pub gain: usize,
    /// Whether some link divides by the last value.
    inverts: bool,
    /// The bits in the lowest coefficients of the factors.
    bits: f64,
}

/// The operand of a link that is the last value, and the other one if there is one.
fn operands(operation: &Operation) -> Option<(&DynSeries, Option<&DynSeries>)> {
    use Operation::{Difference, Negative, Product, Quotient, Shift, Sum};
    match operation {
        Negative(last) | Shift(last, _) => Some((last, None)),
        Sum(a, b) | Difference(a, b) | Product(a, b) | Quotient(a, b) => {
            let is_last = !a.looks_short() || b.looks_short() && a.node().height >= b.node().height;
            let (last, other) = if is_last { (a, b) } else { (b, a) };
            other.looks_short().then_some((last, Some(other)))
        }
        _ => None,
    }
}

impl<'a> Chain<'a> {
    /// The earlier values of a chain that may end in this operation, from the last one back.
    pub fn values(operation: &Operation) -> impl Iterator<Item = &DynSeries> {
        let last = |operation| Some(operands(operation)?.0);
        std::iter::successors(last(operation), move |f| last(f.formula()))
    }

    /// The chain that ends in this operation. It goes on past a value if `passes` says so, which is told whether the
    /// chain must.
    pub fn new(
        modulo: Modulo<'a>,
        mut operation: &'a Operation,
        passes: &mut dyn FnMut(&DynSeries, bool) -> bool,
    ) -> Option<Chain<'a>> {
        let base = operands(operation)?.0;
        let mut chain =
            Chain { modulo, links: Vec::new(), base, gain: 0, inverts: false, bits: 0.0 };
        while chain.extend(operation).is_some() && passes(chain.base, chain.inverts) {
            operation = chain.base.formula();
        }
        Some(chain)
    }

    pub fn len(&self) -> usize {
        self.links.len()
    }

    /// Adds the link of this operation, if it is one.
    fn extend(&mut self, operation: &'a Operation) -> Option<()> {
        let (modulo, (last, other)) = (self.modulo, operands(operation)?);
        let [above, below] = match (other, operation) {
            (Some(other), _) => modulo.parts(other)?,
            (None, Operation::Shift(_, k)) => [modulo.shifted(&modulo.one(), *k), modulo.one()],
            (None, _) => [modulo.negated(&modulo.one()), modulo.one()],
        };
        let (is_left, zero) = (std::ptr::eq(operation.operands().next()?, last), || Piece::ZERO);
        if !matches!(operation, Operation::Sum(..) | Operation::Difference(..)) {
            self.require_unit_divisor(operation, is_left.then_some(&above))?;
            self.gain = self.gain.saturating_add(above.order());
            self.bits += above.first().map_or(0, |(_, c)| modulo.ring.bits(&c)) as f64;
        }
        self.links.push(Moebius(match operation {
            Operation::Sum(..) => [[below.clone(), above], [zero(), below]],
            Operation::Difference(..) if is_left => {
                [[below.clone(), modulo.negated(&above)], [zero(), below]]
            }
            Operation::Difference(..) => [[modulo.negated(&below), above], [zero(), below]],
            Operation::Quotient(..) if is_left => [[below, zero()], [zero(), above]],
            Operation::Quotient(..) => {
                self.inverts = true;
                [[zero(), above], [below, zero()]]
            }
            _ => [[above, zero()], [zero(), below]],
        }));
        self.base = last;
        Some(())
    }

    /// If the divisor is the last value, the premise of the quotient has read its first term.
    fn require_unit_divisor(&self, operation: &Operation, short: Option<&Piece>) -> Option<()> {
        let Operation::Quotient(_, divisor) = operation else { return Some(()) };
        match short {
            Some(divisor) => self.modulo.inverse_of_start(divisor),
            None => self.modulo.ring.inverse(&divisor.stream().read().get(0)?),
        }
        .map(drop)
    }

    /// A series with the same first terms, and whether that reads the base.
    pub fn value(self) -> Option<(DynSeries, bool)> {
        let (modulo, start) = (self.modulo, self.modulo.parts(self.base));
        if self.inverts && start.is_none() || limit::bits(self.bits).is_err() {
            return None;
        }
        let map = Moebius::composed(modulo, &mut self.links.into_iter())?;
        let (above, below) = match start.as_ref().map(|start| map.at(modulo, start)) {
            Some([above, below]) => (modulo.series(&above), below),
            None => {
                let Moebius([[a, b], [_, d]]) = map;
                (modulo.series(&a) * self.base + modulo.series(&b), d)
            }
        };
        Some((above / modulo.series(&below), start.is_none()))
    }
}
