//! Guessing the minimal polynomial of a p-adic number, as a short vector in the lattice of the polynomials that vanish
//! at it to so many digits. The digits are taken a few at a time, so that the basis is always nearly reduced.

use crate::algebra::field::lattice::{self, Basis};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, Ring};
use crate::budget;
use crate::engine::padic::Padic;
use crate::error::{Result, bail};
use crate::kernel;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, One, ToPrimitive, Zero};

/// A polynomial counts if it explains so many bits more than it has.
const SPARE_BITS: f64 = 20.0;
/// About so many bits are added to the lattice at once.
const STEP_BITS: u64 = 24;
const HIGHEST_DEGREE: usize = 64;
/// Inner products are scaled to at most so many bits, to fit floating point.
const FLOAT_BITS: u64 = 900;

/// A polynomial that fits the digits of a number, from [`Padic::guess`].
#[derive(Clone, Debug)]
pub struct NumberGuess {
    polynomial: Poly<Integers>,
    spare: usize,
}

impl NumberGuess {
    /// The polynomial, which is irreducible and has a positive leading coefficient.
    pub fn polynomial(&self) -> &Poly<Integers> {
        &self.polynomial
    }

    /// The number of digits that only confirmed it: all that there were, less those that its coefficients take.
    pub fn spare(&self) -> usize {
        self.spare
    }
}

struct Rows {
    rows: Vec<Vec<BigInt>>,
    /// Inner products are divided by 2 to this power.
    scale: u64,
}

impl Basis for Rows {
    fn rank(&self) -> usize {
        self.rows.len()
    }
    fn inner(&self, i: usize, j: usize) -> f64 {
        (kernel::dot(self.rows[i].iter().zip(&self.rows[j])) >> self.scale).to_f64().unwrap_or(0.0)
    }
    fn subtract(&mut self, i: usize, j: usize, multiple: f64) -> bool {
        BigInt::from_f64(multiple).map(|multiple| self.take(i, j, &multiple)).is_some()
    }
    fn exchange(&mut self, i: usize, j: usize) {
        self.rows.swap(i, j);
    }
}

impl Rows {
    fn take(&mut self, i: usize, j: usize, multiple: &BigInt) {
        self.rows[i] =
            self.rows[i].iter().zip(&self.rows[j]).map(|(a, b)| a - b * multiple).collect();
    }

    /// Passes to the sublattice on which a linear form vanishes modulo `step`, a power of the prime. `values` has it at
    /// each row.
    fn restrict(&mut self, values: &[BigInt], step: &BigInt) {
        let unit = |(row, value): (usize, &BigInt)| Some((row, kernel::inverse_mod(value, step)?));
        let Some((pivot, inverse)) = values.iter().enumerate().find_map(unit) else { return };
        for row in (0..values.len()).filter(|&row| row != pivot) {
            self.take(row, pivot, &(&values[row] * &inverse).mod_floor(step));
        }
        self.rows[pivot].iter_mut().for_each(|a| *a *= step);
        self.scale = (2 * self.rows.iter().flatten().map(BigInt::bits).max().unwrap_or(0))
            .saturating_sub(FLOAT_BITS);
    }
}

/// A polynomial of this degree that vanishes at an integer modulo p^digits, with enough of those to spare.
fn of_degree(
    residue: &BigInt,
    p: &BigInt,
    digits: usize,
    degree: usize,
) -> Result<Option<NumberGuess>> {
    let modulus = Integers.pow(p, digits as u64);
    let powers: Vec<_> = std::iter::successors(Some(BigInt::one()), |power| {
        Some(kernel::div_floor(&kernel::mul(power, residue), &modulus).1)
    })
    .take(degree + 1)
    .collect();
    let value = |row: &Vec<BigInt>| kernel::dot(row.iter().zip(&powers));
    let mut basis = Rows {
        rows: (0..=degree)
            .map(|i| (0..=degree).map(|j| u8::from(i == j).into()).collect())
            .collect(),
        scale: 0,
    };
    let (stride, bits_per_digit) = (
        (STEP_BITS / p.bits()).max(1) as usize,
        p.to_f64().map_or(0.0, f64::log2).min(p.bits() as f64),
    );
    let mut reached = BigInt::one();
    for done in (0..digits).step_by(stride) {
        budget::poll()?;
        let step = Integers.pow(p, stride.min(digits - done) as u64);
        let values: Vec<_> = basis
            .rows
            .iter()
            .map(|row| kernel::div_floor(&value(row), &reached).0.mod_floor(&step))
            .collect();
        basis.restrict(&values, &step);
        reached *= step;
        lattice::reduce(&mut basis)?;
        let shortest = &basis.rows[0];
        let size = shortest.iter().map(BigInt::bits).max().unwrap_or(0) as f64 + 1.0;
        let spare = digits as f64 * bits_per_digit - size * (degree + 1) as f64;
        if spare >= SPARE_BITS && kernel::div_floor(&value(shortest), &modulus).1.is_zero() {
            let polynomial = Poly::trusted(Integers, shortest.clone());
            // A product only fits because each factor is small there.
            let is_irreducible = polynomial.content()?.is_one()
                && matches!(polynomial.factor()?.factors(), [(_, 1)]);
            let spare = (spare / bits_per_digit) as usize;
            return Ok(is_irreducible.then_some(NumberGuess { polynomial, spare }));
        }
    }
    Ok(None)
}

impl Padic {
    /// The polynomial over Z of the least degree, up to `degree`, that vanishes at the number as far as so many digits
    /// show, or those that inexact data supports. The digits count from the first that is not zero, and some must be left
    /// to spare. `None` says that none was found, and not that there is none.
    ///
    /// ```
    /// use seriatim::Qp;
    ///
    /// let number = 1 + Qp::with_prime(7)?.element(2).sqrt();
    /// let guess = number.guess(4, 30)?.expect("it is quadratic");
    /// assert_eq!(guess.polynomial().to_string(), "-1 - 2*x + x^2");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the degree is above 64, or the digits cannot be computed.
    pub fn guess(&self, degree: usize, digits: usize) -> Result<Option<NumberGuess>> {
        if degree > HIGHEST_DEGREE {
            bail!(Limit, "the degree {degree} is over the limit of {HIGHEST_DEGREE}");
        }
        let (p, wanted) = (self.completion().prime(), self.completion().admit(digits)? as i64);
        let first = self.approximate_at_most(wanted)?;
        let valuation = first.valuation().unwrap_or(0);
        let value = self.approximate_at_most(valuation + wanted)?;
        let digits = usize::try_from(value.precision() - valuation).unwrap_or(0);
        budget::stoppable(|| {
            for degree in 1..=degree {
                let Some(NumberGuess { polynomial, spare }) =
                    of_degree(value.unit(), p, digits, degree)?
                else {
                    continue;
                };
                // That is the polynomial of the unit, whose root is now scaled by the power of p.
                let scale = Integers.pow(p, valuation.unsigned_abs());
                let exponent =
                    |j: usize| if valuation < 0 { j } else { polynomial.deg() - j } as u64;
                let scaled = polynomial
                    .coefficients()
                    .iter()
                    .enumerate()
                    .map(|(j, c)| c * Integers.pow(&scale, exponent(j)));
                return Ok(Some(NumberGuess {
                    polynomial: polynomial.with(scaled.collect()).primitive_part()?,
                    spare,
                }));
            }
            Ok(None)
        })
    }
}
