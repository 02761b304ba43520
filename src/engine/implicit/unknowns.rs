//! The solutions of equations, as lazy series.

use super::{Residuals, Solver};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::multivariate::Polynomials;
use crate::algebra::ring::{Ring, all_canonical};
use crate::engine::graded::{self, Depth};
use crate::engine::lazy::{Exclusive, Premise, Step, Trust, call_back};
use crate::engine::node::{Manner, Stream};
use crate::engine::recipe::{Deferred, Item, stamp};
use crate::engine::series::{DynSeries, Origin, Series, Shape, System, captured_shape};
use crate::error::{Error, Result, bail, error};
use std::sync::Arc;

struct Solved<R: Ring> {
    unknowns: Vec<DynSeries>,
    residuals: Residuals<R>,
}

impl<R: Ring> System for Solved<R> {
    fn unknowns(&self) -> &[DynSeries] {
        &self.unknowns
    }

    fn residuals(&self) -> Result<Vec<DynSeries>> {
        let values = call_back(None, || (self.residuals)(&DynSeries::type_all(&self.unknowns)))?;
        Ok(values.iter().map(|value| value.series().erased()).collect())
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
            let generator = move |own: &Stream, target: usize, _: &mut _| {
                let terms = shared.with(|solver| {
                    // Saved terms, or those of a recurrence, are terms of every solution.
                    if let [known] = &mut solver.known[..] {
                        own.read().copy_to(known.len()..usize::MAX, known);
                    }
                    if solver.known[index].len() <= own.len()
                        && let Some(start) = solver.step(target)?
                    {
                        return Err(solver.stuck(&start));
                    }
                    // The memo of one unknown among several may be longer than what the solver has.
                    Ok(solver.known[index].get(own.len()..).unwrap_or_default().to_vec())
                })?;
                own.extend(terms);
                Ok(Step::Done)
            };
            let shape = Shape { fallible: true, premise: premise.clone(), ..shape.clone() };
            Series::generate_as(Manner::afresh(), ring.clone(), shape, generator)
                .skipping()
                .into_erased()
        };
        let system = Arc::new(Solved { unknowns: (0..count).map(unknown).collect(), residuals });
        let solution = |(index, f): (usize, &DynSeries)| {
            f.clone().known_as(Origin::Solution(system.clone(), index)).typed()
        };
        system.unknowns.iter().enumerate().map(solution).collect()
    }
}

impl<R: Ring> Series<R> {
    /// The series y that starts with `initial`, and for which `equation(y)` is zero.
    ///
    /// The equation may be algebraic, differential or functional, and singular at the start. It is called many
    /// times, and must be built from the operations of this type: it may not read coefficients of y, or take
    /// their products by [`Series::hadamard`] or [`Series::map`]. It takes quasi-linear time, unless it reverts y or
    /// composes it with a series other than c x^k; that takes one evaluation for each term. [`Series::recursive`] is
    /// faster where it applies.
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
        let residuals = move |y: &[DynSeries]| match equations(&DynSeries::type_all(y)) {
            values if values.is_empty() => bail!(Domain, "no equation was given"),
            values => Ok(values.into_iter().map(|value| value.into_erased().into()).collect()),
        };
        let initial = initial.into_iter().map(|terms| all_canonical(&ring, terms).map(Scalar::all));
        match initial.collect() {
            Ok(initial) => {
                DynSeries::type_all(&solutions(Dynamic::new(&ring), initial, Arc::new(residuals)))
            }
            Err(error) => vec![Series::failed(ring, error); count],
        }
    }
}

/// The solver, compiled once.
pub(crate) fn solutions(
    ring: Dynamic,
    initial: Vec<Vec<Scalar>>,
    residuals: Residuals<Dynamic>,
) -> Vec<DynSeries> {
    if let Some(forms) = ring.downcast::<Polynomials>().filter(|forms| forms.is_graded()) {
        let trials = Vec::from_iter(
            initial.iter().map(|terms| Series::truncated(ring.clone(), terms.clone())),
        );
        if graded::looks_inside(|| call_back(None, || residuals(&trials))).1 != Depth::Nothing {
            let all = graded::solutions(forms, initial.clone(), Arc::clone(&residuals));
            return stamped(all, Solver::new(ring, initial, residuals));
        }
    }
    let equations = Arc::clone(&residuals);
    let checked = move |unknowns: &[DynSeries]| match graded::looks_inside(|| equations(unknowns)) {
        (_, Depth::Parameters) => Err(not_linear()),
        (_, Depth::Variables) if unknowns[0].try_forms().is_some() => Err(not_linear()),
        (values, _) => values,
    };
    let all = Solver::new(ring.clone(), initial.clone(), Arc::new(checked))
        .into_series(captured_shape(), false);
    stamped(all, Solver::new(ring, initial, residuals))
}

/// The solver takes each equation to be linear over the ring in the next terms.
pub(crate) fn not_linear() -> Error {
    error!(
        Undecided,
        "undecided: an equation that substitutes or differentiates in a parameter is solved only as a recursion, such as F = 1 + x*G(F)"
    )
}

/// The solutions, with the call that gives them.
fn stamped(all: Vec<DynSeries>, start: Solver<Dynamic>) -> Vec<DynSeries> {
    let call = Deferred::new(move || {
        let unknowns = start.clone().into_series(Shape::OPAQUE, false);
        let values = call_back(None, || (start.residuals)(&unknowns))?;
        let residuals = Vec::from_iter(values.iter().map(|value| value.series().clone()));
        let initial = start.known.iter().map(|terms| Item::elements(&start.ring, terms));
        Ok(stamp!(Implicit, &start.ring, Item::list(initial), Item::trace(&unknowns, &residuals)))
    });
    let all = all.into_iter().enumerate();
    all.map(|(index, f)| f.stamped(call.part(index))).collect()
}
