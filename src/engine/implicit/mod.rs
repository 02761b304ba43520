//! Series that solve equations which are not recursions.
//!
//! The equations are a function that can be evaluated at any series. Evaluated at the known terms plus O(), it
//! shows by its operations how early the undetermined coefficients act, and how early their products do; see
//! [`reach`]. Between those indices it is affine, so differences of its values give its linear part exactly.
//! `docs/precision.md` has the argument.

mod existence;
pub(crate) mod linear;
mod newton;
mod reach;
mod tangent;
mod undetermined;
mod unknowns;

pub(crate) use existence::{solution_on_trust, within_budget};
pub(crate) use unknowns::{not_linear, solutions};

use super::series::{Laurent, Series, Shape};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::budget;
use crate::engine::lazy::{Trust, call_back};
use crate::engine::node::Auxiliary;
use crate::engine::relation::unless_stopped;
use crate::engine::series::DynSeries;
use crate::error::{Error, ErrorKind, Result, bail, brief, error};
use reach::{NEVER, Reach, Survey};
use std::sync::Arc;

/// So many coefficients past the given ones are found before any is handed out.
const CHECKED_TERMS: usize = 4;
/// So many more coefficients of an equation than of its unknown may be read.
const LONGEST_DELAY: i64 = 1 << 22;
/// The iteration from 0 keeps so many terms.
const ITERATED_TERMS: usize = 8;

/// Once so many terms are known, sums are opened; and tangents are taken if they go so many times as far as differences.
const SMALL_TERMS: usize = 8;

/// A sum with more terms than this is opened only if nothing else fixes the next coefficient.
const FEW_SUMMANDS: usize = 16;

/// To show that a coefficient is free, at most so many later ones are chosen.
const FREE_CHOICES: usize = 12;

/// Long initial terms are first checked up to this length, and then up to so many times the last.
const FIRST_PREFIX: usize = 32;
const PREFIX_GROWTH: usize = 4;

/// What must be zero, given the unknowns.
pub(crate) type Residuals<R> = Arc<dyn Fn(&[Series<R>]) -> Result<Vec<Laurent<R>>> + Send + Sync>;

/// For each equation, what the undetermined coefficients can do to it.
type Ball = Vec<Reach>;

/// Why the next coefficient is not fixed.
#[derive(Clone)]
pub(crate) enum Start<R: Ring> {
    /// It may have just these values.
    Several(Vec<R::Element>),
    /// Nothing that was tried fixes it.
    Free,
    /// The equations cannot be evaluated without it.
    Needed,
}

#[derive(Clone)]
pub(crate) struct Solver<R: Ring> {
    ring: R,
    residuals: Residuals<R>,
    /// The first terms of each unknown, which every solution has.
    pub known: Vec<Vec<R::Element>>,
    /// How many of them were given.
    given: Vec<usize>,
    /// What the existence of a solution rests on, once the solver has begun.
    trust: Trust,
    /// Tangents have not served below this number of terms.
    tangents_from: usize,
}

/// The coefficients from this index on.
fn from_index<R: Ring>(f: &Laurent<R>, index: i64) -> Series<R> {
    let steps = usize::try_from(index.abs_diff(f.shift())).unwrap_or(usize::MAX);
    if index < f.shift() { f.series().shift(steps) } else { f.series().tail(steps) }
}

impl<R: Ring> Solver<R> {
    pub fn new(ring: R, known: Vec<Vec<R::Element>>, residuals: Residuals<R>) -> Solver<R> {
        Solver {
            ring,
            residuals,
            given: known.iter().map(Vec::len).collect(),
            known,
            trust: Trust::NONE,
            tangents_from: SMALL_TERMS,
        }
    }

    /// The number of terms that are known of every unknown.
    pub fn length(&self) -> usize {
        self.known.iter().map(Vec::len).min().unwrap_or(0)
    }

    /// No look at the equations goes further than this past where the unknowns begin to act.
    fn horizon(&self) -> i64 {
        2 * self.length() as i64 + 64
    }

    fn evaluate(&self, unknowns: &[Series<R>]) -> Result<Vec<Laurent<R>>> {
        let values = call_back(None, || (self.residuals)(unknowns))?;
        for value in &values {
            crate::algebra::ring::check_operands(&self.ring, value.series().ring())?;
            value.series().verify()?;
        }
        Ok(values)
    }

    /// A polynomial that is not known to be one, so that no method for polynomials is chosen.
    fn extended(&self, terms: Vec<R::Element>) -> Series<R> {
        let order = terms.iter().take_while(|c| self.ring.is_zero(c)).count();
        let support = if order == terms.len() { 0 } else { usize::MAX };
        let (ring, shape) = (Dynamic::new(&self.ring), Shape { order, support, ..Shape::OPAQUE });
        DynSeries::starting_with(ring.clone(), ring.block(terms), shape, Auxiliary::Zeros.into())
            .typed()
    }

    /// The equations at the known terms.
    fn values(&self) -> Result<Vec<Laurent<R>>> {
        self.moved(0, 0, self.ring.zero())
    }

    /// The same, with one more term in an unknown, this far past the known ones.
    fn moved(&self, unknown: usize, gap: usize, term: R::Element) -> Result<Vec<Laurent<R>>> {
        let mut all = self.known.clone();
        all[unknown].extend(std::iter::repeat_n(self.ring.zero(), gap).chain([term]));
        self.evaluate(&all.into_iter().map(|terms| self.extended(terms)).collect::<Vec<_>>())
    }

    /// The known terms but for the last `dropped`, plus O(); and a survey that starts from them.
    fn truncated(&self, degrees: usize, dropped: usize) -> (Vec<Series<R>>, Survey) {
        let truncated = |terms: &Vec<R::Element>| {
            let length = terms.len() - dropped;
            Series::ending(self.ring.clone(), terms[..length].to_vec(), length)
        };
        let unknowns: Vec<_> = self.known.iter().map(truncated).collect();
        let survey =
            Survey::new(&Series::erase_all(unknowns.clone()), degrees, 2 * self.horizon() as usize);
        (unknowns, survey)
    }

    /// The bounds for all series that have those terms.
    fn survey(&self, degrees: usize, dropped: usize, opened: usize) -> Result<Ball> {
        let (unknowns, mut survey) = self.truncated(degrees, dropped);
        survey.opened = opened;
        let values = self.evaluate(&unknowns)?;
        values
            .iter()
            .map(|value| Ok(survey.reach(&value.series().erased())?.moved(value.shift())))
            .collect()
    }

    /// The same for the known terms. Where a part has no operation, a wider ball tells more: each further known term
    /// delays a monomial of degree d by d places.
    fn ball(&self, degrees: usize) -> Result<Ball> {
        self.ball_with(degrees, 0)
    }

    /// Sums that are opened serve for one step. They prove nothing of the later ones.
    fn ball_with(&self, degrees: usize, opened: usize) -> Result<Ball> {
        let mut ball = self.survey(degrees, 0, opened)?;
        let dropped = self.length().div_ceil(4);
        if dropped > 0
            && ball.iter().any(|reach| reach.at[1] == reach.at[degrees] && reach.at[1] < NEVER)
        {
            for (reach, wider) in
                ball.iter_mut().zip(self.survey(degrees, dropped, opened).unwrap_or_default())
            {
                for (d, at) in reach.at.iter_mut().enumerate().skip(1) {
                    *at = (*at).max(NEVER.min(wider.at[d] + (d * dropped) as i64));
                }
            }
        }
        Ok(ball)
    }

    /// The first terms of an unknown, as text.
    pub fn text(&self, terms: &[R::Element]) -> String {
        let start = Series::truncated(self.ring.clone(), terms.to_vec()).into_erased();
        if let Some(forms) = start.try_forms() {
            return brief(start.format_forms(terms.len(), &|c| Ok(forms.base().format(c))).0);
        }
        brief(Series::ending(self.ring.clone(), terms.to_vec(), terms.len()).format(
            "x",
            terms.len(),
            0,
        ))
    }

    fn no_solution(&self) -> Error {
        let given = self
            .known
            .iter()
            .zip(&self.given)
            .map(|(known, &count)| self.text(&known[..count.min(known.len())]));
        let start = match self.given.iter().any(|&count| count > 0) {
            true => format!(" that starts with {}", given.collect::<Vec<_>>().join(" and ")),
            false => String::new(),
        };
        error!(
            Domain,
            "no solution: there is no power series over {}{start} that satisfies the equation",
            self.ring.name()
        )
    }

    /// Fails unless an equation holds below an index that no undetermined coefficient reaches.
    fn require_zeros(&self, value: &Laurent<R>, end: i64) -> Result<()> {
        // An equation without the unknown is checked only as far as the others might be.
        let count =
            (if end >= NEVER / 2 { 4 * self.horizon() } else { end - value.shift() }).max(0);
        if count > LONGEST_DELAY + 4 * self.horizon() {
            bail!(
                Limit,
                "the unknown first shows at x^{end} of its equation, which is too far out to check"
            );
        }
        let count = count as usize;
        value.series().force(count)?;
        value.series().first_term_in(0..count)?.map_or(Ok(()), |_| Err(self.no_solution()))
    }

    /// Finds at least one more coefficient, or says why it cannot.
    fn step(&mut self, target: usize) -> Result<Option<Start<R>>> {
        match self.step_with(target, if self.length() >= SMALL_TERMS { FEW_SUMMANDS } else { 0 })? {
            Some(Start::Free) => self.step_with(target, usize::MAX),
            outcome => Ok(outcome),
        }
    }

    fn step_with(&mut self, target: usize, opened: usize) -> Result<Option<Start<R>>> {
        budget::poll()?;
        let ball = match self.ball_with(2, opened) {
            Err(doubt) if matches!(doubt.kind(), ErrorKind::Precision | ErrorKind::Undecided) => {
                return Ok(Some(Start::Needed));
            }
            ball => ball?,
        };
        let base = self.values()?;
        base.iter()
            .zip(&ball)
            .try_for_each(|(value, reach)| self.require_zeros(value, reach.at[1]))?;
        if self.tries_tangents(&ball, &base, target)?
            || self.newton(&ball, &base, target)?
            || self.by_elimination(&ball, &base)?
        {
            return Ok(None);
        }
        match self.by_interpolation(opened)? {
            Start::Several(mut values) => {
                if values.len() > 1 {
                    values.retain(|c| self.trial(c).is_none_or(|error| error.is_undecided()));
                }
                match &values[..] {
                    [] => return Err(self.no_solution()),
                    [only] => self.known[0].push(only.clone()),
                    _ => return Ok(Some(Start::Several(values))),
                }
                Ok(None)
            }
            start => Ok(Some(start)),
        }
    }

    /// Takes a step by [tangents](tangent) if differences would take a far shorter one, and says whether that added any term.
    fn tries_tangents(&mut self, ball: &Ball, base: &[Laurent<R>], target: usize) -> Result<bool> {
        let (known, least) = (self.length(), SMALL_TERMS as i64);
        let wanted = target.saturating_sub(known).min(known) as i64;
        let is_short =
            |reach: &Reach| (reach.other - reach.at[1]).max(1).saturating_mul(least) <= wanted;
        if known < self.tangents_from
            || ball.len() != self.known.len()
            || !ball.iter().any(is_short)
        {
            return Ok(false);
        }
        let added = self.by_tangents(ball, base, target - known)?;
        if added < SMALL_TERMS / 2 {
            self.tangents_from = known + known / 2;
        }
        Ok(added > 0)
    }

    /// What goes wrong at once, if the first unknown goes on with this coefficient.
    pub fn trial(&self, next: &R::Element) -> Option<Error> {
        let mut solver = self.clone();
        solver.known[0].push(next.clone());
        let check = |solver: &mut Solver<R>| {
            let (ball, base) = (solver.ball(2)?, solver.values()?);
            base.iter()
                .zip(&ball)
                .try_for_each(|(value, reach)| solver.require_zeros(value, reach.at[1]))?;
            solver.by_elimination(&ball, &base)
        };
        check(&mut solver).err()
    }

    /// Fails if a short start of the given terms is seen to have no solution. Where the coefficients grow, an evaluation at many
    /// wrong terms costs far more than the solution would.
    pub fn check_prefixes(&self) -> Result<()> {
        let lengths = std::iter::successors(Some(FIRST_PREFIX), |n| Some(PREFIX_GROWTH * n));
        for length in lengths.take_while(|&n| 2 * n <= self.length() && !self.ring.is_finite()) {
            let known = self.known.iter().map(|terms| terms[..length].to_vec()).collect();
            let start = Solver { known, ..self.clone() };
            let both = start.ball(2).and_then(|ball| Ok((ball, start.values()?)));
            let Some((ball, values)) = unless_stopped(both)? else { continue };
            for (value, reach) in values.iter().zip(&ball) {
                match self.require_zeros(value, reach.at[1]) {
                    Err(fault) if fault.kind() == ErrorKind::Domain => return Err(fault),
                    outcome => drop(unless_stopped(outcome)?),
                }
            }
        }
        Ok(())
    }

    /// Goes on until so many terms are known, or says why it cannot.
    pub fn advance(&mut self, target: usize) -> Result<Option<Start<R>>> {
        while self.length() < target {
            if let Some(start) = self.step(target)? {
                return Ok(Some(start));
            }
        }
        Ok(None)
    }

    /// Checks the given terms and finds a few more. Then it sees whether a solution exists.
    pub fn begin(&mut self) -> Result<Option<Start<R>>> {
        let longest = self.known.iter().map(Vec::len).max().unwrap_or(0);
        if let Some(start) = self.advance(longest + CHECKED_TERMS)? {
            return Ok(Some(start));
        }
        match self.existence() {
            // An O() term ends what the equation says.
            Err(end) if end.kind() == ErrorKind::Precision => {}
            trust => self.trust = trust?,
        }
        Ok(None)
    }

    /// The error for a coefficient that is not fixed. Its kind marks the end of what is known.
    pub fn stuck(&self, start: &Start<R>) -> Error {
        let n = self.length();
        match start {
            Start::Several(values) => {
                let text = |c: &R::Element| {
                    self.text(&[&self.known[0][..], std::slice::from_ref(c)].concat())
                };
                let starts = values.iter().map(text).collect::<Vec<_>>().join(", or ");
                error!(
                    Precision,
                    "several solutions: one may start with {starts}; give the initial terms"
                )
            }
            _ if self.has_two_solutions() => error!(
                Precision,
                "too few initial terms: the equation does not fix the coefficient of x^{n}; give it"
            ),
            Start::Free => error!(
                Precision,
                "not decided: the equation is not seen to fix the coefficient of x^{n}; give it"
            ),
            Start::Needed => error!(
                Precision,
                "not decided: the equation cannot be expanded without the coefficient of x^{n}; give it"
            ),
        }
    }

    /// Whether solutions are proved to exist for two values of a next coefficient.
    fn has_two_solutions(&self) -> bool {
        let shortest = |solver: &Solver<R>| {
            solver.known.iter().position(|terms| terms.len() == solver.length())
        };
        let goes_on = |unknown: usize, c: &R::Element| {
            let mut solver = self.clone();
            solver.known[unknown].push(c.clone());
            for _ in 0..FREE_CHOICES {
                let next = match solver.begin() {
                    Ok(None) => return solver.trust.is_empty(),
                    Ok(Some(Start::Several(mut values))) => values.swap_remove(0),
                    Ok(Some(_)) => self.ring.zero(),
                    Err(_) => break,
                };
                let place = shortest(&solver).unwrap_or(0);
                solver.known[place].push(next);
            }
            false
        };
        let mut values = [0, 1, -1].map(|n| self.ring.int(n)).to_vec();
        values.dedup_by(|a, b| self.ring.equal(a, b));
        let mut open =
            (0..self.known.len()).filter(|&unknown| self.known[unknown].len() == self.length());
        open.any(|unknown| values.iter().filter(|c| goes_on(unknown, c)).nth(1).is_some())
    }

    /// For equations of the form y = G(y), the terms at which the iteration of G from 0 comes to rest.
    pub fn iterated(&self) -> Option<Vec<Vec<R::Element>>> {
        let mut all = vec![Poly::zero(self.ring.clone()); self.known.len()];
        for _ in 0..2 * ITERATED_TERMS {
            let unknowns: Vec<_> =
                all.iter().map(|f| self.extended(f.coefficients().to_vec())).collect();
            let changes = self
                .evaluate(&unknowns)
                .ok()?
                .into_iter()
                .map(|value| value.to_series().truncate(ITERATED_TERMS).ok());
            let changes: Vec<_> = changes.collect::<Option<_>>()?;
            if changes.iter().all(Poly::is_zero) {
                return Some(
                    all.iter()
                        .map(|f| (0..ITERATED_TERMS).map(|n| f.coefficient(n)).collect())
                        .collect(),
                );
            }
            all.iter_mut().zip(changes).for_each(|(f, change)| *f -= change);
            if all.iter().flat_map(Poly::coefficients).any(|c| self.ring.bits(c) > 1 << 12) {
                break;
            }
        }
        None
    }
}
