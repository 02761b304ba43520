//! Eisenstein's argument: an algebraic series less its first terms is the fixed point of a contraction.

use crate::algebra::dynamic::Dynamic;
use crate::algebra::poly::Poly;
use crate::engine::relation::{Allowance, unless_stopped};
use crate::engine::series::DynSeries;
use crate::error::Result;

/// So many first terms are set apart, in turn.
const HEADS: [usize; 3] = [8, 32, 128];
/// The equation may have no higher degree.
const HIGHEST_DEGREE: usize = 24;

/// See [`Part::equation_of_rest`](super::Part::equation_of_rest).
#[inline(never)]
pub fn equation_of_rest(
    f: &DynSeries,
    allowance: &Allowance,
) -> Result<Option<Vec<Poly<Dynamic>>>> {
    let equation = f.describer().and_then(|describer| describer.minimal_polynomial(f, allowance));
    let Some(rows) = unless_stopped(equation)?.filter(|rows| rows.len() <= HIGHEST_DEGREE + 1)
    else {
        return Ok(None);
    };
    for length in HEADS {
        let (head, mut moved) = (Poly::trusted(f.ring().clone(), f.prefix(length)?), rows.clone());
        // Taylor's shift, by Horner's rule.
        for done in 0..moved.len() {
            for j in (done..moved.len() - 1).rev() {
                let change = &moved[j + 1] * &head;
                moved[j] += change;
            }
        }
        if !moved[1].is_zero() && 2 * moved[1].order() < length {
            moved.push(head);
            return Ok(Some(moved));
        }
    }
    Ok(None)
}
