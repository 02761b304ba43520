//! Normal forms in quasi-linear time, as a change of base.
//!
//! Let α be x in A = R̂[x]/(Φ), where Φ(0) has valuation t. The normal form g has g(α) = 0, which
//! says that 0, g_1, g_2, ... are the digits of -π^t in base α. To get 2m digits of z, take m digits
//! of z, subtract their value, divide by α^m and take m more.
//!
//! If γ is the steepest slope of Φ and d its degree, α^m divides π^k for k = ceil((m + d - 1) γ).
//! So m digits need z and Φ to k digits only, and dividing by α^m is multiplying by π^k/α^m and
//! dropping k digits. If Φ has one slope, most of those are known to be zero beforehand. `docs/precision.md` has the proof.

use super::words::{DIGIT_BITS, Powers, RUN_BITS, Words};
use crate::algebra::pid::{Completion, Pid, Quotient, Value, ceiling};
use crate::algebra::poly::{Modulus, Poly};
use crate::algebra::ring::{Internal, Ring, Table, power};
use crate::budget;
use crate::error::Result;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

/// Up to this many digits are peeled off one at a time.
const BLOCK: usize = 16;
/// In [words](super::words), a block has at most so many runs and digits. There are at least so many blocks, to pay for its tables.
const MOST_RUNS: usize = 16;
const MOST_DIGITS: usize = 512;
const LEAST_BLOCKS: usize = 8;

/// A conversion of so many digits looks at the budget.
const POLLED_DIGITS: usize = 1 << 9;

type Element<R> = Poly<Quotient<R>>;

/// The plan for one conversion.
pub struct Conversion<'a, R: Pid> {
    completion: &'a Completion<R>,
    degree: usize,
    t: usize,
    slope: Value,
    /// A polynomial over R that Φ divides, when values are worth keeping exactly modulo it.
    multiple: Option<&'a Poly<R>>,
    /// The length of a run, if blocks are computed in words.
    run: Option<usize>,
    block: usize,
    height: usize,
}

/// What is needed to join two halves of m digits each. The value of the low half is taken from z, and the difference is
/// divided by α^m. With exact values, both are first multiplied by c^m.
struct Level<R: Pid> {
    /// Φ, to the precision of the difference.
    wide: Modulus<Quotient<R>>,
    /// Row j holds coordinate j of each power of the base of the values.
    rows: Vec<Vec<R::Element>>,
    /// That base to the length of a row.
    giant: Element<R>,
    /// c^m.
    scale: R::Element,
    /// The power of π that divides the difference, and is taken out of it.
    content: usize,
    /// Φ, to the precision that this leaves.
    narrow: Modulus<Quotient<R>>,
    /// π^(content + excess) / (c α)^m.
    inverse: Element<R>,
    excess: usize,
}

/// Exact values: m digits stand for c^m times their value, as a polynomial in y = c x modulo a
/// monic polynomial, where c leads the multiple. That takes O(m) bits.
struct Exact<R: Pid> {
    modulus: Modulus<R>,
    /// A block is summed in chunks of [`BLOCK`] digits. Row j holds coordinate j of the weight of each digit in a full chunk, and
    /// in the last.
    rows: [Vec<Vec<R::Element>>; 2],
    /// The same in words, if they fit.
    small_rows: Option<Vec<Vec<i64>>>,
    /// Row j holds coordinate j of the weight of each coordinate of each chunk.
    joins: Vec<Vec<R::Element>>,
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
    words: Option<Words>,
}

/// Elements of Z, with that type.
fn integers<R: Pid>(ring: &R, all: &[R::Element]) -> Option<Vec<BigInt>> {
    all.iter().map(|c| Some(ring.table(Internal).to_rational(c)?.into_raw().0)).collect()
}

/// Over Z, the most digits that a power of the prime in one word fixes, if that is at least the degree.
fn longest_run<R: Pid>(
    completion: &Completion<R>,
    degree: usize,
    t: usize,
    slope: Value,
) -> Option<usize> {
    let p = completion.is_qp().then(|| completion.residue_characteristic().to_u64())??;
    let [in_digit, in_run] =
        [DIGIT_BITS, RUN_BITS].map(|bits| ((1u64 << bits) - 1).ilog(p) as usize);
    let run = ((slope.recip() * in_run as i64).to_integer() as usize + 1).checked_sub(degree)?;
    (t <= in_digit && run >= degree).then_some(run)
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
        let count = terms.max(2);
        let in_words =
            |run: usize| run.saturating_mul(MOST_RUNS).min(MOST_DIGITS).min(count / LEAST_BLOCKS);
        let run = longest_run(completion, degree, t, slope).filter(|&run| in_words(run) > BLOCK);
        let height =
            count.div_ceil(run.map_or(BLOCK, in_words)).next_power_of_two().ilog2() as usize;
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
            run,
            block: count.div_ceil(1 << height),
            height,
        }
    }

    /// The k for which α^m divides π^k.
    fn precision(&self, m: usize) -> usize {
        ceiling(self.slope * (m + self.degree - 1) as i64)
    }

    /// An e for which π^e divides α^m. It is 0 unless Φ has only one slope.
    fn content(&self, m: usize) -> usize {
        let has_one_slope = self.slope * self.degree as i64 == Value::from(self.t as i64);
        if has_one_slope {
            ceiling(self.slope * (m + 1).saturating_sub(self.degree) as i64)
        } else {
            0
        }
    }

    /// The precision of the product by π^k/α^m.
    fn narrow_digits(&self, m: usize) -> usize {
        2 * self.precision(m) - self.content(m)
    }

    /// The highest of those at any level.
    fn inverse_digits(&self) -> usize {
        (0..self.height).map(|level| self.narrow_digits(self.block << level)).max().unwrap_or(0)
    }

    /// The digits that the products on the way to π^k/α^m may lose.
    fn lost(&self) -> usize {
        let products = self.height + 2 * self.block.max(BLOCK).ilog2() as usize;
        (products + 1).saturating_mul(self.precision(1) + 1)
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
            return self.precision(self.block).max(self.precision(self.block - 1) + self.t);
        }
        let half = self.block << (self.height - 1);
        let scaled = half.saturating_mul(self.leading_order());
        self.precision(half).saturating_mul(2).saturating_add(scaled).saturating_add(self.lost())
    }

    /// The coefficients of the normal form of `phi`, of which `known` are the first.
    pub fn run(&self, phi: &Poly<R>, known: &[R::Element]) -> Result<Vec<R::Element>> {
        let (completion, all) = (self.completion, self.completion.admit(self.digits_needed())?);
        let digits =
            all.min(self.inverse_digits().max(2 * self.precision(self.block)) + self.lost());
        let unit =
            completion.lower(completion.modulo(digits + self.t).reduce(phi.coefficient(0)), self.t);
        let ring = completion.modulo(digits);
        let step = -ring.reduce_poly(&phi.tail(1)).scale(&completion.invert(&unit, digits, None)?);
        let rings: Vec<_> = (0..self.height.max(1))
            .map(|level| completion.modulo(self.precision(self.block << level)))
            .collect();
        let tables = Tables {
            plan: self,
            levels: self.levels(phi, &step)?,
            words: self.words(phi, &step),
            exact: self.multiple.map(|f| self.exact(f)),
            step: rings[0].reduce_poly(&step),
            rings,
            base: completion.modulo(self.t),
        };
        let constant = tables.base.modulus();
        let start = Poly::trusted(ring, vec![completion.base().neg(constant)]);
        let mut terms = Vec::with_capacity(self.block << self.height);
        terms.push(completion.base().zero());
        terms.extend(known.iter().skip(1).cloned());
        tables.convert(Some(start), self.height, 0, &mut terms, false)?;
        terms[0] = constant.clone();
        Ok(terms)
    }

    /// π^k/α^m for m = block, 2 block, ..., to so many digits, from `step` = π^t/α. If `step` has a unit factor u, they have u^m.
    fn inverses(
        &self,
        phi: &Poly<R>,
        step: &Element<R>,
        digits: usize,
        count: usize,
    ) -> Vec<Element<R>> {
        let (completion, ring) = (self.completion, self.completion.modulo(digits + self.lost()));
        let modulus = Modulus::new(ring.reduce_poly(phi));
        let shifted =
            |a: Element<R>, digits: i64| ring.reduce_poly(&completion.shift_poly(a, digits));
        let times = |(m, a): &(usize, Element<R>), (n, b): &(usize, Element<R>)| {
            budget::checkpoint();
            let surplus = self.precision(*m) + self.precision(*n) - self.precision(m + n);
            (m + n, shifted(modulus.mul(a, b), -(surplus as i64)))
        };
        let first = (1, shifted(step.clone(), (self.precision(1) - self.t) as i64));
        let mut all = vec![power(&first, &self.block.into(), times)];
        while all.len() < count {
            all.push(times(&all[all.len() - 1], &all[all.len() - 1]));
        }
        all.into_iter().map(|(_, inverse)| inverse).collect()
    }

    /// The levels are made from the top down, so that each takes its residues from the one above.
    fn levels(&self, phi: &Poly<R>, step: &Element<R>) -> Result<Vec<Level<R>>> {
        let (completion, base, order) =
            (self.completion, self.completion.base(), self.leading_order());
        if self.height == 0 {
            return Ok(Vec::new());
        }
        let (halves, digits) =
            ((0..self.height).map(|level| self.block << level), self.inverse_digits());
        let c = self.multiple.map_or_else(|| base.one(), Poly::leading);
        let unit =
            completion.invert(&completion.lower(c.clone(), order), digits + self.lost(), None)?;
        let step = completion.modulo(digits + self.lost()).reduce_poly(step).scale(&unit);
        let (mut levels, mut powers) = (Vec::<Level<R>>::new(), Vec::<Element<R>>::new());
        for (m, inverse) in halves.zip(self.inverses(phi, &step, digits, self.height)).rev() {
            budget::poll()?;
            let ring = completion.modulo(2 * self.precision(m) + m * order);
            let above = levels.last().map(|above| ring.reduce_poly(above.wide.poly()));
            let wide = Modulus::new(above.unwrap_or_else(|| ring.reduce_poly(phi)));
            let width = self.multiple.map_or(m.min((self.block << self.height).isqrt()), Poly::deg);
            let count = width + usize::from(self.multiple.is_none());
            powers = powers.iter().take(count).map(|power| ring.reduce_poly(power)).collect();
            while powers.len() < count {
                let next = powers.last().map(|last| wide.reduce(last.shift(1)).scale(&c));
                powers.push(next.unwrap_or_else(|| Poly::one(ring.clone())));
            }
            let narrow = completion.modulo(self.narrow_digits(m));
            levels.push(Level {
                rows: transpose(&powers[..width], self.degree),
                giant: powers[count - 1].clone(),
                scale: ring.pow(&ring.reduce(c.clone()), m as u64),
                content: self.content(m) + m * order,
                inverse: narrow.reduce_poly(&inverse),
                excess: self.precision(m) - self.content(m),
                narrow: Modulus::new(narrow.reduce_poly(wide.poly())),
                wide,
            });
        }
        levels.reverse();
        Ok(levels)
    }

    /// The tables for a block in words. Each quotient by a power of α is α times the next.
    fn words(&self, phi: &Poly<R>, step: &Element<R>) -> Option<Words> {
        let (completion, run) = (self.completion, self.run?.min(self.block));
        let digits = self.precision(self.block) + self.precision(run);
        let (ring, step) =
            (completion.modulo(digits), completion.modulo(digits + self.lost()).reduce_poly(step));
        let coordinates = |a: &Element<R>| {
            let mut all = integers(completion.base(), a.coefficients())?;
            all.resize(self.degree, BigInt::ZERO);
            Some(all)
        };
        let modulus = Modulus::new(ring.reduce_poly(phi));
        let mut quotient = ring.reduce_poly(&self.inverses(phi, &step, digits, 1)[0]);
        let mut quotients = Vec::new();
        for _ in 0..self.block {
            quotient = modulus.reduce(quotient.shift(1));
            quotients.push(coordinates(&quotient)?);
        }
        quotients.reverse();
        let exponents = [self.t, self.precision(run), self.precision(self.block), digits];
        let powers = exponents.map(|k| completion.modulo(k).modulus().clone());
        let [base, power, block, whole] = integers(completion.base(), &powers)?.try_into().ok()?;
        Words::new(
            run,
            &Powers { base, run: power, block, whole },
            &coordinates(&step)?,
            &quotients,
        )
    }

    fn exact(&self, f: &Poly<R>) -> Exact<R> {
        let (ring, c, n) = (f.ring(), f.leading(), f.deg());
        let lower = f.coefficients()[..n]
            .iter()
            .enumerate()
            .map(|(i, a)| ring.mul(a, &ring.pow(&c, (n - 1 - i) as u64)));
        let modulus = Modulus::new(f.with(lower.chain([ring.one()]).collect()));
        let mut powers = vec![f.with(vec![ring.one()])];
        while powers.len() <= self.block + n {
            powers.push(modulus.reduce(powers[powers.len() - 1].shift(1)));
        }
        let weight = |i: usize, scales: usize| powers[i].scale(&ring.pow(&c, scales as u64));
        let rows = [self.block.min(BLOCK), (self.block - 1) % BLOCK + 1].map(|length| {
            transpose(&(0..length).map(|i| weight(i, length - i)).collect::<Vec<_>>(), n)
        });
        let small_row = |row: &Vec<_>| integers(ring, row)?.iter().map(BigInt::to_i64).collect();
        let small_rows = self.run.and_then(|_| rows[0].iter().map(small_row).collect());
        let starts =
            (0..self.block).step_by(BLOCK).flat_map(|start| (0..n).map(move |j| (start, j)));
        let joins =
            starts.map(|(start, j)| weight(start + j, self.block.saturating_sub(start + BLOCK)));
        let joins = transpose(&joins.collect::<Vec<_>>(), n);
        let mut steps = vec![(ring.pow(&c, self.block as u64), weight(self.block, 0))];
        while steps.len() + 1 < self.height {
            let (scale, power) = &steps[steps.len() - 1];
            steps.push((ring.mul(scale, scale), modulus.mul(power, power)));
        }
        Exact { modulus, rows, small_rows, joins, steps }
    }
}

impl<R: Pid> Exact<R> {
    /// The value of a block of digits, which may also be at hand in words.
    fn value(&self, digits: &[R::Element], words: Option<&[u32]>) -> Poly<R> {
        let ring = self.modulus.poly().ring();
        if digits.len() <= BLOCK {
            return combine(ring, &self.rows[1], digits);
        }
        let mut chunks = Vec::with_capacity(self.joins[0].len());
        for (start, chunk) in (0..).step_by(BLOCK).zip(digits.chunks(BLOCK)) {
            let is_last = chunk.len() < BLOCK;
            match self.small_rows.as_ref().zip(words).filter(|_| !is_last) {
                Some((rows, words)) => chunks.extend(rows.iter().map(|row| {
                    let terms = row.iter().zip(&words[start..]);
                    ring.integer(
                        &terms.map(|(&c, &g)| i128::from(c) * i128::from(g)).sum::<i128>().into(),
                    )
                })),
                None => chunks.extend(
                    self.rows[usize::from(is_last)]
                        .iter()
                        .map(|row| ring.dot(row.iter().zip(chunk))),
                ),
            }
        }
        combine(ring, &self.joins, &chunks)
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
            let words = z.and_then(|z| self.fill(z, first, terms));
            return Ok(
                exact.map(|exact| exact.value(&terms[first..][..plan.block], words.as_deref()))
            );
        };
        if plan.block << height >= POLLED_DIGITS {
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
            let (completion, base, ring) =
                (plan.completion, plan.completion.base(), level.wide.poly().ring());
            let weights = low.as_ref().map_or(&terms[first..][..half], Poly::coefficients);
            let parts = weights
                .chunks(level.rows[0].len())
                .rev()
                .map(|part| combine(base, &level.rows, part));
            let horner = |sum: Poly<R>, part| {
                level.wide.mul(&sum.over(ring.clone()), &level.giant).over(base.clone()) + part
            };
            let value = parts.reduce(horner).unwrap_or_else(|| Poly::zero(base.clone()));
            let difference = ring.reduce_poly(&(z.over(base.clone()).scale(&level.scale) - value));
            let stripped = completion.shift_poly(difference, -(level.content as i64));
            let quotient =
                level.narrow.mul(&stripped.over(level.inverse.ring().clone()), &level.inverse);
            completion.shift_poly(quotient, -(level.excess as i64)).over(self.rings[below].clone())
        });
        let high = self.convert(high, below, first + half, terms, valued)?;
        Ok(exact.zip(low.zip(high)).map(|(exact, (low, high))| {
            let (scale, power) = &exact.steps[below];
            low.scale(scale) + exact.modulus.mul(power, &high)
        }))
    }

    /// Fills in one block, and returns its digits if they were found in words.
    fn fill(&self, z: Element<R>, first: usize, terms: &mut Vec<R::Element>) -> Option<Vec<u32>> {
        let ring = self.plan.completion.base();
        let words = self
            .words
            .as_ref()
            .and_then(|words| Some(words.digits(&integers(ring, z.coefficients())?)));
        match &words {
            Some(digits) => {
                terms.extend(digits.iter().skip(terms.len() - first).map(|&g| ring.int(g.into())))
            }
            None => self.peel(z, first, terms),
        }
        words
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
