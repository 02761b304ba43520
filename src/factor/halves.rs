//! Normal forms in quasi-linear time, as a change of base.
//!
//! Let α be x in A = R̂[x]/(Φ), where Φ(0) has valuation t. The normal form g has g(α) = 0, which
//! says that g_1, g_2, ... are the digits of -π^t/α in base α. To get 2m digits of z, take m digits
//! of z, subtract their value, divide by α^m and take m more.
//!
//! If γ is the steepest slope of Φ and d its degree, α^m divides π^k for k = ceil((m + d - 1) γ).
//! So m digits need z and Φ to k digits only, and dividing by α^m is multiplying by π^k/α^m and
//! dropping k digits. `docs/precision.md` has the proof.

use crate::algebra::pid::{Completion, Pid, Quotient, Value, ceiling};
use crate::algebra::poly::{Modulus, Poly};
use crate::algebra::ring::{Ring, power};
use crate::budget;
use crate::error::Result;

/// Up to this many digits are peeled off one at a time.
const BLOCK: usize = 16;

type Element<R> = Poly<Quotient<R>>;

/// The plan for one conversion.
pub struct Conversion<'a, R: Pid> {
    completion: &'a Completion<R>,
    degree: usize,
    t: usize,
    slope: Value,
    /// A polynomial over R that Φ divides, when values are worth keeping exactly modulo it.
    multiple: Option<&'a Poly<R>>,
    block: usize,
    height: usize,
}

/// What is needed to join two halves of one size.
struct Level<R: Pid> {
    modulus: Modulus<Quotient<R>>,
    /// The power of π that the products below carry.
    excess: usize,
    /// π^excess / α^m.
    inverse: Element<R>,
    /// Row j holds coordinate j of -π^excess / α^m times each power of the base of the values.
    rows: Vec<Vec<R::Element>>,
    /// That base to the length of a row.
    giant: Element<R>,
}

/// Exact values: m digits stand for c^m times their value, as a polynomial in y = c x modulo a
/// monic polynomial, where c leads the multiple. That takes O(m) bits.
struct Exact<R: Pid> {
    modulus: Modulus<R>,
    /// Row j holds coordinate j of the weight of each digit in a block.
    rows: Vec<Vec<R::Element>>,
    /// c^m and y^m for each level.
    steps: Vec<(R::Element, Poly<R>)>,
}

struct Tables<'a, R: Pid> {
    plan: &'a Conversion<'a, R>,
    levels: Vec<Level<R>>,
    exact: Option<Exact<R>>,
    /// R modulo π^k for a block and each level, and modulo π^t.
    rings: Vec<Quotient<R>>,
    base: Quotient<R>,
    /// π^t / α, to the precision of a block.
    step: Element<R>,
}

fn transpose<S: Ring>(columns: &[Poly<S>], height: usize) -> Vec<Vec<S::Element>> {
    (0..height).map(|j| columns.iter().map(|column| column.coefficient(j)).collect()).collect()
}

fn combine<S: Ring>(ring: &S, rows: &[Vec<S::Element>], weights: &[S::Element]) -> Poly<S> {
    budget::spend(rows.len() * weights.len());
    Poly::trusted(ring.clone(), rows.iter().map(|row| ring.dot(row.iter().zip(weights))).collect())
}

impl<'a, R: Pid> Conversion<'a, R> {
    /// A plan for at least `terms` coefficients.
    pub fn new(
        completion: &'a Completion<R>,
        degree: usize,
        t: usize,
        slope: Value,
        multiple: Option<&'a Poly<R>>,
        terms: usize,
    ) -> Conversion<'a, R> {
        let count = terms.saturating_sub(1).max(1);
        let height = count.div_ceil(BLOCK).next_power_of_two().ilog2() as usize;
        // Rectangular splitting is quadratic with a tiny constant, and wins while the multiple is
        // large next to the request.
        let ring = completion.base();
        let pays = |f: &&Poly<R>| {
            let size = f.coefficients().iter().map(|c| ring.bits(c)).max().unwrap_or(0) as f64;
            let digit = ring.bits(completion.prime()) as f64 * t as f64 / degree as f64;
            count as f64 >= 64.0 * (f.deg() as f64).powf(1.5) * (size / digit).max(1.0)
        };
        Conversion {
            completion,
            degree,
            t,
            slope,
            multiple: multiple.filter(pays),
            block: count.div_ceil(1 << height),
            height,
        }
    }

    /// The k for which α^m divides π^k.
    fn precision(&self, m: usize) -> usize {
        ceiling(self.slope * (m + self.degree - 1) as i64)
    }

    /// How many coefficients are fixed by Φ modulo π^digits.
    pub fn terms_fixed_by(&self, digits: usize) -> usize {
        ((self.slope.recip() * digits as i64).to_integer() as usize + 1)
            .saturating_sub(self.degree)
            .max(1)
    }

    /// The valuation of the leading coefficient of the multiple.
    fn leading_order(&self) -> usize {
        self.multiple.and_then(|f| self.completion.order(&f.leading())).unwrap_or(0)
    }

    /// The digits of Φ that [`Conversion::run`] reads.
    pub fn digits_needed(&self) -> usize {
        if self.height == 0 {
            return self.precision(self.block + 1).max(self.precision(self.block) + self.t);
        }
        // Each product on the way to π^k/α^m loses a few digits.
        let (half, products) =
            (self.block << (self.height - 1), self.height + 2 * BLOCK.ilog2() as usize);
        let lost = (products + 1).saturating_mul(self.precision(1) + 1);
        let scaled = half.saturating_mul(self.leading_order());
        self.precision(half).saturating_mul(2).saturating_add(scaled).saturating_add(lost)
    }

    /// The coefficients of the normal form of `phi`, of which `known` are the first.
    pub fn run(&self, phi: &Poly<R>, known: &[R::Element]) -> Result<Vec<R::Element>> {
        let (completion, digits) = (self.completion, self.completion.admit(self.digits_needed())?);
        let ring = completion.modulo(digits);
        let unit = completion.lower(ring.reduce(phi.coefficient(0)), self.t);
        let start = ring.reduce_poly(&phi.tail(1)).scale(&completion.invert(&unit, digits, None)?);
        let rings: Vec<_> = (0..self.height.max(1))
            .map(|level| completion.modulo(self.precision(self.block << level)))
            .collect();
        let (levels, step) = (self.levels(phi, &-&start)?, rings[0].reduce_poly(&-&start));
        let tables = Tables {
            plan: self,
            levels,
            exact: self.multiple.map(|f| self.exact(f)),
            rings,
            base: completion.modulo(self.t),
            step,
        };
        let mut terms =
            if known.is_empty() { vec![tables.base.modulus().clone()] } else { known.to_vec() };
        terms.reserve(self.block << self.height);
        tables.convert(Some(start), self.height, 1, &mut terms, false)?;
        Ok(terms)
    }

    fn levels(&self, phi: &Poly<R>, step: &Element<R>) -> Result<Vec<Level<R>>> {
        if self.height == 0 {
            return Ok(Vec::new());
        }
        let (completion, wide) = (self.completion, Modulus::new(step.ring().reduce_poly(phi)));
        let shifted =
            |a: Element<R>, digits: i64| step.ring().reduce_poly(&completion.shift_poly(a, digits));
        let times = |(m, a): &(usize, Element<R>), (n, b): &(usize, Element<R>)| {
            let surplus = self.precision(*m) + self.precision(*n) - self.precision(m + n);
            (m + n, shifted(wide.mul(a, b), -(surplus as i64)))
        };
        let first = (1, shifted(step.clone(), (self.precision(1) - self.t) as i64));
        let (mut inverse, mut levels) = (power(&first, &self.block.into(), times), Vec::new());
        for level in 0..self.height {
            budget::poll()?;
            if level > 0 {
                inverse = times(&inverse, &inverse);
            }
            levels.push(self.level(phi, inverse.0, &inverse.1)?);
        }
        Ok(levels)
    }

    /// `inverse` is π^k/α^m.
    fn level(&self, phi: &Poly<R>, m: usize, inverse: &Element<R>) -> Result<Level<R>> {
        let (completion, extra) = (self.completion, m * self.leading_order());
        let digits = 2 * self.precision(m) + extra;
        let ring = completion.modulo(digits);
        let (modulus, inverse) = (Modulus::new(ring.reduce_poly(phi)), ring.reduce_poly(inverse));
        let (mut column, mut scale, mut width) =
            (-&inverse, ring.one(), m.min((self.block << self.height).isqrt()));
        if let Some(f) = self.multiple {
            let unit = completion.lower(f.leading(), self.leading_order());
            column = column.scale(&completion.invert(&ring.pow(&unit, m as u64), digits, None)?);
            (scale, width) = (f.leading(), f.deg());
        }
        let advance = |a: &Element<R>| modulus.reduce(a.shift(1)).scale(&scale);
        let mut columns = vec![column];
        while columns.len() < width {
            columns.push(advance(&columns[columns.len() - 1]));
        }
        let one = Poly::one(ring.clone());
        let giant = if self.multiple.is_none() && width < m {
            modulus.pow(&advance(&one), &width.into())
        } else {
            one
        };
        let inverse = ring.reduce_poly(&completion.shift_poly(inverse, extra as i64));
        Ok(Level {
            excess: self.precision(m) + extra,
            inverse,
            rows: transpose(&columns, self.degree),
            giant,
            modulus,
        })
    }

    fn exact(&self, f: &Poly<R>) -> Exact<R> {
        let (ring, c, n) = (f.ring(), f.leading(), f.deg());
        let lower = f.coefficients()[..n]
            .iter()
            .enumerate()
            .map(|(i, a)| ring.mul(a, &ring.pow(&c, (n - 1 - i) as u64)));
        let modulus = Modulus::new(f.with(lower.chain([ring.one()]).collect()));
        let weight =
            |i: usize| modulus.reduce(f.with(vec![ring.pow(&c, (self.block - i) as u64)]).shift(i));
        let rows = transpose(&(0..self.block).map(weight).collect::<Vec<_>>(), n);
        let mut steps = vec![(ring.pow(&c, self.block as u64), weight(self.block))];
        while steps.len() + 1 < self.height {
            let (scale, power) = &steps[steps.len() - 1];
            steps.push((ring.mul(scale, scale), modulus.mul(power, power)));
        }
        Exact { modulus, rows, steps }
    }
}

impl<R: Pid> Tables<'_, R> {
    /// Fills in the digits of `z` from index `first` on, `block << height` of them. Digits that
    /// `terms` has already are kept, and `z` is `None` if it has them all. The result is their
    /// exact value, if `valued` and exact values are in use.
    fn convert(
        &self,
        z: Option<Element<R>>,
        height: usize,
        first: usize,
        terms: &mut Vec<R::Element>,
        valued: bool,
    ) -> Result<Option<Poly<R>>> {
        let (plan, exact) = (self.plan, self.exact.as_ref().filter(|_| valued));
        let Some(below) = height.checked_sub(1) else {
            z.into_iter().for_each(|z| self.peel(z, first, terms));
            return Ok(exact.map(|exact| {
                combine(plan.completion.base(), &exact.rows, &terms[first..][..plan.block])
            }));
        };
        if height >= 6 {
            budget::poll()?;
            budget::report("converting to normal form", first, Some(plan.block << plan.height));
        }
        let (half, level) = (plan.block << below, &self.levels[below]);
        let low = z
            .as_ref()
            .filter(|_| terms.len() < first + half)
            .map(|z| self.rings[below].reduce_poly(z));
        let low = self.convert(low, below, first, terms, true)?;
        let high = z.map(|z| {
            let ring = level.modulus.poly().ring();
            let weights = low.as_ref().map_or(&terms[first..][..half], Poly::coefficients);
            let parts = weights
                .chunks(level.rows[0].len())
                .rev()
                .map(|part| combine(ring, &level.rows, part));
            let value = parts.reduce(|sum, part| level.modulus.mul(&sum, &level.giant) + part);
            let scaled = level.modulus.mul(&z.over(ring.clone()), &level.inverse);
            let difference = value.map_or_else(|| scaled.clone(), |value| &scaled + value);
            plan.completion
                .shift_poly(difference, -(level.excess as i64))
                .over(self.rings[below].clone())
        });
        let high = self.convert(high, below, first + half, terms, valued)?;
        Ok(exact.zip(low.zip(high)).map(|(exact, (low, high))| {
            let (scale, power) = &exact.steps[below];
            low.scale(scale) + exact.modulus.mul(power, &high)
        }))
    }

    /// Lemma 4.1's recursion: the next digit is z modulo α, and what is left is divided by α.
    fn peel(&self, z: Element<R>, first: usize, terms: &mut Vec<R::Element>) {
        let (ring, base) = (&self.rings[0], self.plan.completion.base());
        let mut z = z.into_coefficients();
        z.resize(self.plan.degree, base.zero());
        for index in first..first + self.plan.block {
            let (carry, digit) = self.base.div_rem(z.remove(0));
            z.push(base.zero());
            for (slot, step) in z.iter_mut().zip(self.step.coefficients()) {
                *slot = ring.reduce(base.add(slot, &base.mul(&carry, step)));
            }
            if index == terms.len() {
                terms.push(digit);
            }
        }
    }
}
