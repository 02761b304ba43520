//! Lines that lie under all coefficients of a series, and what they prove of its later terms on a disc.
//!
//! A disc has the *radius* r if it holds the points of valuation at least r. A line of slope s makes the series converge on
//! each disc with r > s.

use super::gauss::Prover;
use super::part::Operand;
use super::rules::Unit;
use super::{Growth, Height, INFINITE, Residue, divergence, height, rounded_up};
use crate::algebra::pid::{Completion, Pid, Value};
use crate::budget::{self, Search};
use crate::engine::series::Series;
use crate::error::{Error, Result, bail, error};
use crate::limit;
use num_traits::ToPrimitive;

/// Slopes are sought in steps of 1 over this times p - 1, or over its square if p is larger.
const FINENESS: i64 = 1 << 12;
/// No radius may have a larger numerator or denominator, and no slope is sought further than this below a radius.
const LARGEST_PART: i64 = 1 << 18;
const WIDEST_MARGIN: i64 = 1 << 10;
/// The search ends once a better slope could save no more than one term in so many.
const NEGLIGIBLE: i64 = 32;

/// For each line (b, s), v(a_n) >= b - s n from n = 1 on. There is at least one, and the last has the least slope.
#[derive(Clone, Debug)]
pub struct Tail {
    lines: Vec<[Value; 2]>,
    /// Whether it rests on a bound that a caller asserted.
    pub is_asserted: bool,
}

impl Tail {
    /// That of a series with no coefficient below this valuation.
    pub fn flat(least: i64) -> Tail {
        Tail { lines: vec![[least.into(), 0.into()]], is_asserted: false }
    }

    /// The series converges at every higher valuation than this.
    pub fn slope(&self) -> Value {
        self.lines[self.lines.len() - 1][1]
    }

    fn steep_enough(&self, radius: Value) -> impl Iterator<Item = [Height; 2]> {
        let lines = self.lines.iter().filter(move |[_, slope]| *slope <= radius);
        lines.map(move |&[intercept, slope]| [height(intercept), height(radius) - height(slope)])
    }

    /// A lower bound for v(a_n) + `radius` n over all n from `first` on, which is positive.
    pub fn least(&self, first: usize, radius: Value) -> Height {
        let bounds =
            self.steep_enough(radius).map(|[intercept, rate]| intercept + rate * first as i128);
        bounds.max().expect("the series converges on that disc")
    }

    /// A positive count, from which on that bound reaches a level.
    pub fn terms(&self, radius: Value, level: Height) -> Result<usize> {
        let rising = self.steep_enough(radius).filter(|[_, rate]| *rate > 0.into());
        let count = rising.map(|[intercept, rate]| rounded_up((level - intercept) / rate)).min();
        limit::count(count.expect("the series converges on that disc").max(1), "terms")
    }

    /// The growth of the quotient by a monic polynomial of this degree, whose zeros lie in the disc.
    pub fn of_quotient(&self, degree: usize) -> Growth {
        let [intercept, slope] = self.lines[self.lines.len() - 1];
        Growth::line(intercept - slope * degree as i64, slope)
    }
}

/// The lines that the rules prove, with slopes below a radius. They are sought as closely as that needs, or as can be.
fn lines(
    f: &Operand,
    mut prover: Prover,
    radius: Value,
    is_thorough: bool,
) -> Result<Option<Tail>> {
    let run = match f.residue() {
        Residue::Mixed { p, .. } => (p - 1u32).to_i64().unwrap_or(FINENESS).min(FINENESS),
        _ => 1,
    };
    let (unit, mut lines) = (FINENESS * run, Vec::new());
    prover = prover.on_scale(Unit(unit));
    let mut proves = |s: i64| {
        let bound = prover.bound(f, s)?;
        lines
            .extend(bound.map(|bound| [bound.min(INFINITE >> 12), s].map(|n| Value::new(n, unit))));
        Ok::<_, Error>(bound.is_some())
    };
    let top = rounded_up(height(radius) * i128::from(unit));
    // The least slope that is proved, and a lower one that is not.
    let (mut good, mut bad) = (top - 1, None);
    if top > 1 && proves(0)? {
        good = 0;
    } else if proves(good)? {
        bad = (top > 1).then_some(0);
    } else {
        return Ok(None);
    }
    let mut step = unit;
    loop {
        let next = match bad {
            None if step > WIDEST_MARGIN * unit => break,
            None => good - step,
            Some(bad)
                if good - bad <= 1 || !is_thorough && (good - bad) * NEGLIGIBLE <= top - good =>
            {
                break;
            }
            Some(bad) => i64::midpoint(good, bad),
        };
        if proves(next)? {
            (good, step) = (next, step * 2)
        } else {
            bad = Some(next)
        }
        step = step.min(2 * WIDEST_MARGIN * unit);
    }
    Ok(Some(Tail { lines, is_asserted: prover.has_assertion }))
}

/// Equations are sought only if the rules alone do not reach the disc.
fn tail(f: &Operand, radius: Value, is_thorough: bool) -> Result<Option<Tail>> {
    let _search = Search::begin("where the series converges");
    match lines(f, Prover::default(), radius, is_thorough)? {
        None => lines(f, Prover::with_equations(), radius, is_thorough),
        found => Ok(found),
    }
}

pub(super) fn converges(f: &Operand, radius: Value) -> Result<Option<Tail>> {
    admit(radius).map_or(Ok(None), |()| tail(f, radius, false))
}

fn admit(radius: Value) -> Result<()> {
    if radius.numer().unsigned_abs().max(radius.denom().unsigned_abs()) > LARGEST_PART as u64 {
        bail!(
            Limit,
            "the radius {radius} has a numerator or a denominator over the limit of {LARGEST_PART}"
        );
    }
    Ok(())
}

/// The bound on the later terms, or the error that says what is known.
fn on_disc(f: &Operand, radius: Value, has_pole: &dyn Fn() -> Result<bool>) -> Result<Tail> {
    admit(radius)?;
    if let Some(found) = tail(f, radius, false)? {
        return Ok(found);
    }
    let known = match tail(f, LARGEST_PART.into(), true)? {
        Some(found) => format!("it is proved to converge above the valuation {}", found.slope()),
        None => "no bound on its coefficients was found, and bounded() asserts one".into(),
    };
    if has_pole()? || divergence::diverges(f, radius)? {
        bail!(Domain, "the series diverges at valuation {radius}; {known}");
    }
    Err(error!(
        Undecided,
        "undecided: the series is not proved to converge at valuation {radius}; {known}"
    ))
}

impl<R: Pid> Series<Completion<R>> {
    fn as_part(&self) -> Result<Operand> {
        if self.shape().is_open() {
            bail!(Domain, "where a series converges is not known inside its own definition");
        }
        self.verify().map(|()| self.at_its_prime())
    }

    /// The bound on the later terms of a series on a closed disc.
    ///
    /// # Errors
    /// As [`Series::converges_on`].
    pub(crate) fn tail_on(&self, radius: Value) -> Result<Tail> {
        if self.mu_of_l_function().is_some() && radius <= 0.into() {
            bail!(
                Domain,
                "the series of a p-adic L-function is defined only at points of positive valuation"
            );
        }
        budget::stoppable(|| on_disc(&self.as_part()?, radius, &|| self.has_pole(radius)))
    }

    /// The same, with `None` in place of an error that says it is not proved.
    pub(crate) fn proved_tail(&self, radius: Value) -> Result<Option<Tail>> {
        budget::stoppable(|| converges(&self.as_part()?, radius))
    }

    /// Whether the series converges at all points of valuation at least `radius`. Both answers are proved.
    ///
    /// ```
    /// use seriatim::{Qp, Ratio, Rationals, Series};
    ///
    /// let exp = Qp::with_prime(5)?.embed_rational(&Series::x(Rationals).exp())?;
    /// assert_eq!(exp.converges_above()?, Some(Ratio::new(1, 4)));
    /// assert!(exp.converges_on(Ratio::new(1, 3))? && !exp.converges_on(Ratio::new(1, 4))?);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// Undecided, if the formula proves neither. A series from a rule needs [`Series::assuming_bound`].
    pub fn converges_on(&self, radius: Value) -> Result<bool> {
        self.as_part()?;
        match self.tail_on(radius) {
            Err(fault) if fault.kind() == crate::ErrorKind::Domain => Ok(false),
            outcome => outcome.map(|_| true),
        }
    }

    /// A number s such that the series is proved to converge at every point of valuation above s; `None` for a polynomial.
    ///
    /// It need not be the least. It is a multiple of a small step, so for log(1 + x) it is just above 0.
    ///
    /// # Errors
    /// Undecided, if no disc is found.
    pub fn converges_above(&self) -> Result<Option<Value>> {
        let (f, none) = (self.as_part()?, || {
            error!(
                Undecided,
                "undecided: no bound on the coefficients of the series was found; bounded() asserts one"
            )
        });
        if self.is_written() {
            return Ok(None);
        }
        budget::stoppable(|| tail(&f, LARGEST_PART.into(), true))?
            .map(|found| Some(found.slope()))
            .ok_or_else(none)
    }
}
