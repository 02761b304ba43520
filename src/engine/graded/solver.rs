//! Equations in several variables that take derivatives of their unknowns, or substitute into them.
//!
//! The next forms of the unknowns get an undetermined coefficient for each monomial, and an O() term after that. Those coefficients
//! are powers of the [mark](Polynomials), from the M-th to below the 2M-th, so a product of two shows as a higher power. Every term
//! of a residual that can still be read must be zero. That gives linear equations, and a form is taken once they fix all of it.

use super::{exponent, monomials_of_degree};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::dynamic::Scalar;
use crate::algebra::multivariate::{Exponent, Polynomial, Polynomials};
use crate::algebra::ring::Ring;
use crate::budget::Budget;
use crate::engine::implicit::linear::{Verdict, solve_by};
use crate::engine::implicit::{Residuals, solution_on_trust};
use crate::engine::node::Shape;
use crate::engine::series::{DynSeries, Series, Source, captured_shape, not_linear};
use crate::error::{Error, ErrorKind, Result, bail, error};
use std::cell::Cell;
use std::time::Duration;

/// The forms of at most so many degrees are undetermined together.
const WIDEST: usize = 4;
/// A residual is read at most so many degrees past those.
const FURTHEST: usize = 32;
const MOST_UNKNOWNS: usize = 1 << 12;
/// A lazy coefficient that is zero to so many digits is no pivot, and refutes no equation.
const GLANCED_DIGITS: usize = 64;
const GLANCE: Duration = Duration::from_secs(3600);

/// What an operation looks at, inside the terms of a series.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Depth {
    Nothing,
    /// It is still linear over the base.
    Variables,
    Parameters,
}

thread_local! {
    static DEEPEST: Cell<Depth> = const { Cell::new(Depth::Nothing) };
}

/// Notes an operation on a series.
pub(super) fn note(f: &DynSeries, depth: Depth) {
    if f.shape().truncated {
        DEEPEST.set(DEEPEST.get().max(depth));
    }
}

/// Does some work, and says how far it has looked into the series with an O() term, as a solver's trials are.
pub(crate) fn looks_inside<T>(work: impl FnOnce() -> T) -> (T, Depth) {
    let outer = DEEPEST.replace(Depth::Nothing);
    let result = work();
    (result, DEEPEST.replace(outer.max(DEEPEST.get())))
}

/// An unknown, a degree and a monomial.
type Place = (usize, usize, Vec<Exponent>);

struct Solver {
    ring: Polynomials,
    /// The first forms of each unknown.
    known: Vec<Vec<Scalar>>,
    residuals: Residuals<Dynamic>,
    /// Below these degrees, the residuals are zero by the known forms alone.
    settled: Vec<usize>,
}

fn unfixed(degree: usize) -> Error {
    error!(
        Undecided,
        "undecided: the equation is not seen to fix the terms of degree {degree}; give them as initial terms"
    )
}

impl Solver {
    fn places(&self, end: usize) -> Result<Vec<Place>> {
        let mut all = Vec::new();
        for (unknown, known) in self.known.iter().enumerate() {
            for degree in known.len()..end {
                let Some(monomials) =
                    monomials_of_degree(&self.ring, degree, MOST_UNKNOWNS - all.len())
                else {
                    bail!(
                        Limit,
                        "in degree {degree} the equation has over {MOST_UNKNOWNS} undetermined coefficients"
                    )
                };
                all.extend(monomials.into_iter().map(|monomial| (unknown, degree, monomial)));
            }
        }
        Ok(all)
    }

    fn trials(&self, places: &[Place], end: usize) -> Result<Vec<DynSeries>> {
        let mut all = Vec::new();
        for (unknown, known) in self.known.iter().enumerate() {
            let mut forms = known.clone();
            for degree in known.len()..end {
                let own = (places.len()..)
                    .zip(places)
                    .filter(|(_, place)| (place.0, place.1) == (unknown, degree));
                let terms = own.map(|(mark, place)| {
                    Ok(([&place.2[..], &[exponent(mark)?]].concat(), self.ring.base().one()))
                });
                forms.push(Scalar::new(self.ring.of_terms(terms.collect::<Result<_>>()?)));
            }
            all.push(Series::truncated(self.ring.dynamic(), forms));
        }
        Ok(all)
    }

    /// The linear equations in a form of a residual, and whether it has no undetermined coefficient.
    fn rows(&self, form: &Polynomial, count: usize) -> (Vec<Vec<Scalar>>, bool) {
        let (ring, base, mark) = (&self.ring, self.ring.base(), self.ring.count());
        let (terms, mut rows) = (Vec::from_iter(ring.terms(form)), Vec::new());
        for same in terms.chunk_by(|a, b| a.0[..mark] == b.0[..mark]) {
            if same.iter().all(|(exponents, _)| (exponents[mark] as usize) < (2 * count).max(1)) {
                let mut row = vec![base.zero(); count + 1];
                for (exponents, c) in same {
                    match exponents[mark] as usize {
                        0 => row[count] = base.neg(c),
                        own => row[own - count] = c.clone(),
                    }
                }
                rows.push(row);
            }
        }
        (rows, terms.iter().all(|(exponents, _)| exponents[mark] == 0))
    }

    /// Adds the forms of the least degree that some unknown lacks, if those of so many degrees fix them.
    fn attempt(&mut self, degree: usize, width: usize) -> Result<bool> {
        let (base, places) = (self.ring.base(), self.places(degree + width)?);
        let (mut rows, mut settled) = (Vec::new(), Vec::new());
        let trials = self.trials(&places, degree + width)?;
        let (residuals, Depth::Nothing | Depth::Variables) =
            looks_inside(|| (self.residuals)(&trials))
        else {
            return Err(not_linear());
        };
        for (index, residual) in residuals?.iter().enumerate() {
            let (f, start) = (residual.series(), self.settled.get(index).copied().unwrap_or(0));
            // A function may have no value at an undetermined constant.
            let end = f.known_terms(start.max(degree + width) + FURTHEST);
            let end =
                end.map_err(
                    |fault| if degree == 0 && !fault.is_undecided() { unfixed(0) } else { fault },
                )?;
            settled.push(start);
            for n in start..end {
                let (more, is_plain) = self.rows(f.known(n).get(), places.len());
                settled[index] += usize::from(is_plain && settled[index] == n);
                rows.extend(more);
            }
        }
        let is_zero = |c: &Scalar| match Budget::glance(GLANCED_DIGITS, GLANCE)
            .run(|| base.try_is_zero(c))
        {
            Err(doubt) if doubt.is_undecided() && doubt.kind() != ErrorKind::Cancelled => Ok(true),
            verdict => verdict,
        };
        let Some(verdicts) = solve_by(base, rows, places.len(), &is_zero)? else {
            bail!(
                Domain,
                "no solution: no series in {} with these first terms satisfies the equation in degree {degree}",
                self.ring.name()
            )
        };
        let mut terms = vec![Vec::new(); self.known.len()];
        for ((unknown, _, monomial), verdict) in
            places.into_iter().zip(verdicts).filter(|(place, _)| place.1 == degree)
        {
            let Verdict::Fixed(c) = verdict else { return Ok(false) };
            terms[unknown].push((monomial, c));
        }
        let forms =
            Vec::from_iter(terms.into_iter().map(|terms| Scalar::new(self.ring.of_terms(terms))));
        self.known
            .iter_mut()
            .zip(forms)
            .filter(|(known, _)| known.len() == degree)
            .for_each(|(known, form)| known.push(form));
        self.settled = settled;
        Ok(true)
    }

    fn reach(&mut self, count: usize) -> Result<()> {
        while let Some(degree) =
            self.known.iter().map(Vec::len).min().filter(|&least| least < count)
        {
            let mut width = 1;
            while !self.attempt(degree, width)? {
                width = Some(width + 1)
                    .filter(|&width| width <= WIDEST)
                    .ok_or_else(|| unfixed(degree))?;
            }
        }
        Ok(())
    }
}

/// The solutions that start with these forms. That there are any is trusted, and each term is the only one possible.
pub(crate) fn solutions(
    ring: &Polynomials,
    initial: Vec<Vec<Scalar>>,
    residuals: Residuals<Dynamic>,
) -> Vec<DynSeries> {
    let (count, mark) = (initial.len(), ring.count());
    // The given terms are checked before any is handed out.
    let given = initial.iter().map(Vec::len).max().unwrap_or(0);
    let mut solver = Solver { ring: ring.clone(), known: initial, residuals, settled: Vec::new() };
    // One series holds them all, each times its own power of the mark.
    let all = Series::try_from_fn(ring.dynamic(), move |n| {
        solver.reach(n.max(given) + 1)?;
        let forms = (0..)
            .zip(&solver.known)
            .map(|(index, known)| (index, known[n].get::<Polynomial>().clone()));
        Ok(Scalar::new(solver.ring.of_columns(&Vec::from_iter(forms), mark)))
    });
    let all = all.trusting(&solution_on_trust());
    let solution = |index: usize| {
        let ring = ring.clone();
        let own = move |_, form: Scalar| {
            let column =
                ring.columns(form.get(), mark).into_iter().find(|(own, _)| *own as usize == index);
            Ok(Scalar::new(column.map_or_else(|| ring.zero(), |(_, column)| column)))
        };
        let shape = Shape { open: captured_shape().open, ..all.shape().clone() };
        all.termwise(all.ring().clone(), shape, Source::Later(0), own)
    };
    (0..count).map(solution).collect()
}
