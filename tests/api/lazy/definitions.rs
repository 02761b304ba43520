//! Random definitions: what is given solves the equation, however the unknown is read.

use crate::support::*;
use proptest::prelude::*;
use seriatim::*;

const TERMS: usize = 8;
/// The steps below these numbers never make a definition circular or unsound.
const SAFE_SERIES_STEPS: u8 = 7;
const SAFE_PADIC_STEPS: u8 = 5;

/// Operations, each on the last value and on an earlier one.
type Program = [(u8, usize)];

fn programs(operations: u8) -> impl Strategy<Value = Vec<(u8, usize)>> {
    prop::collection::vec((0..operations, 0..8usize), 1..5)
}

fn series_side(program: &Program, unknown: &Series<Zmod>) -> Series<Zmod> {
    let x = Series::x(field());
    let mut made = vec![x.clone(), opaque(&(1 / (1 - &x))), unknown.clone()];
    for &(operation, other) in program {
        let (a, b) = (made[made.len() - 1].clone(), &made[other % made.len()]);
        made.push(match operation {
            0 => a + b,
            1 => a - b,
            2 => a * b,
            3 => a.hadamard(b),
            4 => a.integral(),
            5 => a.compose(&b.shift(1)),
            6 => Series::sum(field(), 0, move |k| a.shift(k)),
            7 => a / b,
            8 => b / a,
            9 => a.sqrt(),
            10 => a.exp(),
            11 => a.log(),
            12 => a.revert(),
            13 => a.compose(b),
            _ => a.derivative(),
        });
    }
    1 + x * &made[made.len() - 1]
}

fn padic_side(program: &Program, unknown: &Padic) -> Padic {
    let q5 = qp(5);
    let mut made = vec![q5.element(5), 1 / q5.element(3), unknown.clone()];
    for &(operation, other) in program {
        let (a, b) = (&made[made.len() - 1], &made[other % made.len()]);
        made.push(match operation {
            0 => a + b,
            1 => a - b,
            2 => a * b,
            3 => (5 * a).exp(),
            4 => a / (1 + 5 * b),
            5 => a / b,
            6 => b / a,
            7 => a.sqrt(),
            8 => a.log(),
            _ => (1 / (1 - Series::x(q5.clone()))).evaluate(a),
        });
    }
    1 + 5 * &made[made.len() - 1]
}

#[test]
fn a_series_that_is_given_solves_its_equation() {
    Skips::in_property(300, 60, (programs(15), any::<bool>()), |skips, (program, by_closure)| {
        let seen = |f: &Series<Zmod>| if by_closure { opaque(f) } else { f.clone() };
        let define = || Series::recursive(field(), |f| series_side(&program, &seen(f)));
        let (f, may_fail) = (define(), program.iter().any(|step| step.0 >= SAFE_SERIES_STEPS));
        if let Some(terms) = skips.answer_unless(briefly(|| f.coefficients(TERMS)), |_| may_fail) {
            prop_assert_eq!(&series_side(&program, &f).coefficients(TERMS)?, &terms);
            prop_assert_eq!(define().iter().take(TERMS).collect::<Result<Vec<_>>>()?, terms);
        }
        Ok(())
    });
}

#[test]
fn a_padic_number_that_is_given_solves_its_equation() {
    Skips::in_property(300, 45, programs(10), |skips, program| {
        let y = qp(5).recursive(|y| padic_side(&program, y));
        let may_fail = program.iter().any(|step| step.0 >= SAFE_PADIC_STEPS);
        if let Some(residue) = skips.answer_unless(briefly(|| y.modulo(TERMS)), |_| may_fail) {
            prop_assert_eq!(padic_side(&program, &y).modulo(TERMS)?, residue);
        }
        Ok(())
    });
}
