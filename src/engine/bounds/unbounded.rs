//! Proofs that a series is no quotient of two with bounded coefficients, however far out its denominators lie.
//!
//! Such quotients form a field. So a series outside it stays outside when one inside is added to it, multiplies it or
//! divides it. exp h and log(1 + h) lie outside, if h is bounded and the prime does not divide it.

use super::Residue;
use super::gauss::Prover;
use super::part::{Function, Operand, Step, Valuation};
use crate::engine::node::Antiderivative;
use crate::error::{ErrorKind, Result};
use num_bigint::BigInt;

/// A coefficient that the argument needs is sought so far past the known order.
const SEARCHED_TERMS: usize = 128;

/// Whether some term from x^first on, near the lowest, has a valuation that is seen to be at most this.
fn has_term(f: &Operand, first: usize, most: i64) -> Result<bool> {
    let first = first.max(f.order());
    for n in first..first.saturating_add(SEARCHED_TERMS) {
        match f.valuation(n, Valuation::Exactly) {
            Ok(Some(valuation)) if valuation <= most => return Ok(true),
            Ok(_) => {}
            Err(stop) if stop.kind() == ErrorKind::Cancelled => return Err(stop),
            Err(_) => break,
        }
    }
    Ok(false)
}

/// Whether a function leaves the field, at any bounded argument that the prime does not divide.
fn escapes(function: Function, residue: &Residue) -> bool {
    let (is_odd, is_mildly_ramified) = match residue {
        Residue::Mixed { p, e } => (*p > 2.into(), BigInt::from(*e) < *p),
        _ => return false,
    };
    match function {
        Function::Exp | Function::Hyperbolic => is_mildly_ramified,
        Function::Circular => is_mildly_ramified && is_odd,
        Function::Antiderivative(Antiderivative::Logarithm) => true,
        Function::Antiderivative(Antiderivative::Arctangent) => is_odd,
        Function::Antiderivative(Antiderivative::Arcsine) | Function::Lambert => false,
    }
}

/// Whether the coefficients are proved to be unbounded.
pub fn is_unbounded(root: &Operand) -> Result<bool> {
    let (mut prover, mut f) = (Prover::with_equations(), root.clone());
    loop {
        let step = prover.step(&f)?;
        let mut is_inside =
            |f: &Operand| Ok::<_, crate::Error>(f.is_rational() || prover.floor(f)?.is_some());
        f = match &*step {
            Step::Function(h, function) => {
                return Ok(escapes(*function, f.residue())
                    && prover.floor(h)?.is_some()
                    && has_term(h, 1, 0)?);
            }
            Step::Growing(growth, _) => return Ok(growth.is_unbounded),
            Step::Image(a)
            | Step::ClosedForm(a, _)
            | Step::Shift(a, _)
            | Step::Tail(a, _)
            | Step::Inflation(a, _) => a,
            Step::Sum(a, b) | Step::Product(a, b) | Step::Quotient(a, b) => {
                let (inside, other) = if is_inside(a)? { (a, b) } else { (b, a) };
                let is_neutral =
                    matches!(*step, Step::Sum(..)) || has_term(inside, 0, super::INFINITE / 2)?;
                if !(is_neutral && is_inside(inside)?) {
                    return Ok(false);
                }
                other
            }
            _ => return Ok(false),
        }
        .clone();
    }
}
