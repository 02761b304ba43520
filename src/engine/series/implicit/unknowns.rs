//! The solutions of equations, as lazy series.

use super::{Residuals, Solver};
use crate::algebra::ring::Ring;
use crate::engine::lazy::{Exclusive, Manner, Premise, Step, Stream, Trust, call_back};
use crate::engine::series::{Laurent, Origin, Series, Shape, System, captured_shape};
use crate::error::{Result, bail};
use std::sync::Arc;

struct Solved<R: Ring> {
    unknowns: Vec<Series<R>>,
    residuals: Residuals<R>,
}

impl<R: Ring> System<R> for Solved<R> {
    fn unknowns(&self) -> &[Series<R>] {
        &self.unknowns
    }

    fn residuals(&self) -> Result<Vec<Series<R>>> {
        let values = call_back(None, || (self.residuals)(&self.unknowns))?;
        Ok(values.iter().map(|value| value.series().clone()).collect())
    }
}

impl<R: Ring> Solver<R> {
    /// The unknowns, which share this solver. If `is_begun` is false, it is begun before any term is given.
    pub fn into_series(self, shape: Shape, is_begun: bool) -> Vec<Series<R>> {
        let residuals = Arc::clone(&self.residuals);
        let trust = if is_begun { self.trust.clone() } else { Trust::pending() };
        let (ring, count, shared) =
            (self.ring.clone(), self.known.len(), Arc::new(Exclusive::new(self)));
        let first = Arc::clone(&shared);
        let found = trust.clone();
        let begin = move || {
            first
                .with(|solver| solver.begin().map(|_| found.fill(solver.trust.clone())))
                .map(|()| Premise::NONE)
        };
        let premise =
            if is_begun { Premise::NONE } else { Premise::NONE.then(begin) }.trusting(&trust);
        let unknown = |index: usize| {
            let shared = Arc::clone(&shared);
            let generator = move |own: &Stream<R::Element>, target: usize, _: &mut _| {
                let terms = shared.with(|solver| {
                    if solver.known[index].len() <= own.len()
                        && let Some(start) = solver.step(target)?
                    {
                        return Err(solver.stuck(&start));
                    }
                    // A recurrence may have taken the terms further than the solver has.
                    Ok(solver.known[index].get(own.len()..).unwrap_or_default().to_vec())
                })?;
                own.extend(terms);
                Ok(Step::Done)
            };
            let shape = Shape { fallible: true, premise: premise.clone(), ..shape.clone() };
            Series::generate_as(Manner::afresh(), ring.clone(), shape, generator)
        };
        let system = Arc::new(Solved { unknowns: (0..count).map(unknown).collect(), residuals });
        let solution = |(index, f): (usize, &Series<R>)| {
            f.clone().known_as(Origin::Solution(system.clone(), index))
        };
        system.unknowns.iter().enumerate().map(solution).collect()
    }
}

impl<R: Ring> Series<R> {
    /// The series y that starts with `initial`, and for which `equation(y)` is zero.
    ///
    /// The equation may be algebraic, differential or functional, and singular at the start. It is called many
    /// times, and must be built from the operations of this type: it may not read coefficients of y, or take
    /// their products by [`Series::hadamard`] or [`Series::map`]. Algebraic and differential equations take
    /// quasi-linear time, and others take one evaluation for each term; [`Series::recursive`] is faster where it
    /// applies.
    ///
    /// Each term that is given is that of every solution. A read fails with
    /// [`Domain`](crate::ErrorKind::Domain) if there is no solution, and with
    /// [`Precision`](crate::ErrorKind::Precision) at a term that needs more initial ones. If no solution is proved to
    /// exist, the series [trusts](Series::trusted) that one does.
    ///
    /// ```
    /// use seriatim::{Rationals, Ring, Series};
    ///
    /// // The half iterate of x + x^2.
    /// let x = Series::x(Rationals);
    /// let initial = vec![Rationals.int(0), Rationals.int(1)];
    /// let half = Series::implicit(Rationals, initial, move |y| y.compose(y) - &x - &x * &x);
    /// assert_eq!(format!("{half:.5}"), "x + 1/2*x^2 - 1/4*x^3 + 1/4*x^4 + O(x^5)");
    /// ```
    pub fn implicit(
        ring: R,
        initial: Vec<R::Element>,
        equation: impl Fn(&Series<R>) -> Series<R> + Send + Sync + 'static,
    ) -> Series<R> {
        Series::implicit_system(ring, vec![initial], move |y| vec![equation(&y[0])]).remove(0)
    }

    /// As [`Series::implicit`], for one unknown for each list of initial terms.
    ///
    /// ```
    /// use seriatim::{Rationals, Ring, Series};
    ///
    /// let initial = vec![vec![Rationals.int(0)], vec![Rationals.int(1)]];
    /// let circle = Series::implicit_system(Rationals, initial, |y| {
    ///     vec![y[0].derivative() - &y[1], &y[0] * &y[0] + &y[1] * &y[1] - 1]
    /// });
    /// assert!(circle[0].agrees_to(&Series::x(Rationals).sin(), 20)?);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    pub fn implicit_system(
        ring: R,
        initial: Vec<Vec<R::Element>>,
        equations: impl Fn(&[Series<R>]) -> Vec<Series<R>> + Send + Sync + 'static,
    ) -> Vec<Series<R>> {
        let count = initial.len();
        let canonical =
            |terms: Vec<R::Element>| terms.into_iter().map(|c| ring.canonical(c)).collect();
        let residuals = move |y: &[Series<R>]| match equations(y) {
            values if values.is_empty() => bail!(Domain, "no equation was given"),
            values => Ok(values.into_iter().map(Laurent::from).collect()),
        };
        match initial.into_iter().map(canonical).collect() {
            Ok(initial) => {
                Solver::new(ring, initial, Arc::new(residuals)).into_series(captured_shape(), false)
            }
            Err(error) => vec![Series::failed(ring, error); count],
        }
    }
}
