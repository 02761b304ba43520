//! The common denominator of the exponents in all terms. Only a power that is not whole can bring a new one.

use super::bound::Bound;
use super::walk::{Estimator, Facts};
use super::{Subject, contraction};
use crate::text::syntax::function::Function;
use crate::text::syntax::tree::{Op, Operator};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::ToPrimitive;

/// That of the values of a polynomial is that of as many in a row as it has terms.
fn denominator(values: &Bound) -> Option<u32> {
    let f = values.polynomial()?;
    let each = (0..f.len()).map(|u| f.evaluate(&BigInt::from(u).into()).denom().clone());
    each.fold(BigInt::from(1), |all, next| all.lcm(&next)).to_u32()
}

/// The denominator that an operation adds; `None` if it is not known.
fn of_operation(op: &Op, operands: &[Facts]) -> Option<u32> {
    let reciprocal =
        |degree: BigRational| (degree != BigInt::ZERO.into()).then(|| degree.recip().into());
    let (base, exponent): (_, Option<Bound>) = match (op, operands) {
        (Op::Binary(Operator::Power), [base, exponent]) if !exponent.integrality.is_integer => {
            (base, exponent.estimate.value().cloned())
        }
        (Op::Call(Function::Sqrt, _), [base]) => (base, reciprocal(BigInt::from(2).into())),
        (Op::Call(Function::IndexedRoot, _), [degree, base]) => {
            (base, degree.estimate.value().and_then(Bound::constant).and_then(reciprocal))
        }
        _ => return Some(1),
    };
    let order = base.estimate.order();
    if base.estimate.is_constant() || order.exact()?.is_zero() {
        return Some(1);
    }
    denominator(&order.exact()?.times(&exponent?)?)
}

impl Estimator<'_> {
    pub fn note_exponents(&mut self, op: &Op, operands: &[Facts]) {
        self.ramification = self.ramification.and_then(|known| {
            let next = of_operation(op, operands)?;
            known.checked_mul(next / known.gcd(&next))
        });
    }
}

impl Subject<'_> {
    /// The denominator that the powers in the body bring, at all indices from `first` on; `None` if none is proved.
    pub fn ramification(&self, rule: Option<usize>, first: &BigRational) -> Option<u32> {
        let mut estimator = Estimator::new(self.setting, None);
        (estimator.ramification, estimator.tail) =
            (Some(1), rule.map(|rule| (rule, contraction::tail(true))));
        estimator.facts(&self.place(first, 1), self.root);
        estimator.ramification
    }
}
