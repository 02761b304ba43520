//! Solving the equations of a text.
//!
//! A recursion is left to the lazy engine, which is the fastest way. Any other equation goes to the general solver, at
//! least for its first terms.

use super::constructions::Callback;
use super::value::{Algebra, Value};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::Ring;
use crate::curve::Center;
use crate::engine::graded;
use crate::engine::series::{Residuals, Series, Solver, Start, captured_shape, not_linear};
use crate::error::{Error, ErrorKind, Result, bail, error};
use crate::text::resolve::term::Sort;
use std::sync::Arc;
use std::sync::atomic::Ordering;

/// A recursion must give so many terms of its own, to be taken as one.
const PROBED_TERMS: usize = 3;

/// The constant terms that are tried, where an equation leaves that term open.
const TRIED_CONSTANTS: [i64; 4] = [0, 1, -1, 2];

/// How a system gives one of its unknowns.
#[derive(Clone, Copy)]
pub struct Unknown {
    /// Which derivative stands alone on the left of its equation: 0 in `y = f(y)`. It is `None` if none does.
    pub order: Option<usize>,
    pub has_initial_terms: bool,
}

impl Unknown {
    pub fn is_explicit(&self) -> bool {
        self.order == Some(0)
    }
}

/// The first terms of each unknown.
type Known = Vec<Vec<Scalar>>;

fn is_circular(error: &Error) -> bool {
    error.kind() == ErrorKind::Circular
}

fn or_else_circular(
    solutions: &[Series<Dynamic>],
    general: Vec<Series<Dynamic>>,
) -> Vec<Series<Dynamic>> {
    let pairs = solutions.iter().zip(general);
    pairs
        .map(|(f, general)| f.or_else(is_circular, Box::new(move || Ok(general.clone()))))
        .collect()
}

/// Whether the fault of a recursion says more than the solver's. A doubt does only if no initial terms were given.
fn is_conclusive(fault: &Error, has_no_terms: bool) -> bool {
    !fault.is_undecided() || (has_no_terms && fault.kind() != ErrorKind::Precision)
}

impl Algebra {
    pub fn solve(
        &self,
        forms: &[Unknown],
        has_high_derivative: bool,
        sort: Sort,
        initial: Vec<Value>,
        sides: Callback<Value>,
    ) -> Result<Vec<Value>> {
        let is_explicit = forms.iter().all(Unknown::is_explicit);
        if !sort.varies
            && is_explicit
            && let Some(numbers) = self.solve_numbers(forms.len(), &sides)?
        {
            return Ok(numbers);
        }
        let known = self.known_terms(forms, initial)?;
        let (mut solver, has_no_terms) =
            (self.solver(forms, known.clone(), &sides), known.iter().all(Vec::is_empty));
        solver.check_prefixes()?;
        // A derivative gives a recursion once the constants of integration are known.
        let recursion = |known: &Known| {
            let outcome = self.recursion(known, &self.orders(forms, known)?, &sides);
            let is_unfit = has_high_derivative
                && matches!(&outcome, Ok((all, None)) if self.turns_circular(all, forms, &sides));
            (!is_unfit).then_some(outcome)
        };
        let first = recursion(&known);
        let solutions = match first {
            Some(Ok((solutions, None))) if has_no_terms => solutions,
            Some(Ok((solutions, None))) => self.backed(&solutions, solver),
            _ => match (self.start(&mut solver, is_explicit && has_no_terms), first) {
                // A recursion that fails for a reason of its own keeps it.
                (Err(_), Some(Ok((solutions, Some(fault)))))
                    if has_no_terms && !is_circular(&fault) =>
                {
                    solutions
                }
                (Err(_), Some(Err(fault))) if is_conclusive(&fault, has_no_terms) => {
                    return Err(fault);
                }
                (Err(error), Some(Ok(_))) if has_no_terms && error.kind() == ErrorKind::Domain => {
                    bail!(Circular, "{error}, and as a recursion the definition is circular")
                }
                (Err(error), _) => return Err(error),
                (Ok(()), _) => match recursion(&solver.known) {
                    Some(Ok((solutions, None))) => self.backed(&solutions, solver),
                    _ => solver.into_series(captured_shape(), true),
                },
            },
        };
        Ok(solutions.into_iter().map(|f| self.opaque(f)).collect())
    }

    /// The same for equations that are not linear over the ring in the next terms. The general solver cannot take those.
    pub fn solve_inside(
        &self,
        forms: &[Unknown],
        initial: Vec<Value>,
        sides: &Callback<Value>,
    ) -> Result<Vec<Value>> {
        let known = self.known_terms(forms, initial)?;
        let recursion =
            |known: &Known| Some(self.recursion(known, &self.orders(forms, known)?, sides));
        let by_degrees = |known: &Known| {
            Some(graded::solutions(
                self.readable.forms()?,
                known.clone(),
                self.residuals(forms, sides),
            ))
        };
        let backed = |solutions: Vec<Series<Dynamic>>, known: &Known| match by_degrees(known) {
            Some(general) => or_else_circular(&solutions, general),
            None => solutions,
        };
        let (first, zeros) = (recursion(&known), vec![vec![self.ring.zero()]; forms.len()]);
        let solutions = match first {
            Some(Ok((solutions, None))) if known.iter().all(Vec::is_empty) => solutions,
            Some(Ok((solutions, None))) => backed(solutions, &known),
            _ if known.iter().all(Vec::is_empty)
                && let Some(Ok((solutions, None))) = recursion(&zeros) =>
            {
                self.trace.note("the solution that starts with 0 is taken, as the one that iteration from 0 reaches; --initial chooses".into());
                backed(solutions, &zeros)
            }
            Some(Err(fault) | Ok((_, Some(fault)))) if !is_circular(&fault) => return Err(fault),
            _ => by_degrees(&known).ok_or_else(not_linear)?,
        };
        Ok(solutions.into_iter().map(|f| self.opaque(f)).collect())
    }

    fn known_terms(&self, forms: &[Unknown], initial: Vec<Value>) -> Result<Known> {
        let mut given = initial.into_iter();
        let terms = |unknown: &Unknown| {
            let own = unknown.has_initial_terms.then(|| given.next()).flatten();
            own.map_or(Ok(Vec::new()), |terms| self.first_terms(terms))
        };
        forms.iter().map(terms).collect()
    }

    /// Which derivative of each unknown its equation gives, if all can be integrated from the known terms.
    fn orders(&self, forms: &[Unknown], known: &Known) -> Option<Vec<usize>> {
        let can_integrate = |order: usize, known: usize| {
            order == 0 || (order <= known && self.center != Some(Center::Infinity))
        };
        let order = |(unknown, known): (&Unknown, &Vec<_>)| {
            unknown.order.filter(|&order| can_integrate(order, known.len()))
        };
        forms.iter().zip(known).map(order).collect()
    }

    /// Whether a recursion needs its own terms from some index on, as y = x + x^9 y^(9) does. A derivative hides that
    /// from the first terms, but it raises the degree of the indicial polynomial.
    fn turns_circular(
        &self,
        solutions: &[Series<Dynamic>],
        forms: &[Unknown],
        sides: &Callback<Value>,
    ) -> bool {
        let degree: usize = forms.iter().filter_map(|form| form.order).sum();
        let known =
            solutions.iter().map(|f| f.coefficients(degree + PROBED_TERMS)).collect::<Result<_>>();
        match known.and_then(|known| self.solver(forms, known, sides).indicial_polynomial()) {
            Ok(indicial) => indicial.is_some_and(|f| f.deg() > degree),
            Err(error) => is_circular(&error),
        }
    }

    /// The terms that are given: all below an O() term, or else up to the last.
    pub fn first_terms(&self, value: Value) -> Result<Vec<Scalar>> {
        let f = self.lazy(value)?.series;
        if !f.is_whole() || !f.terms(0.into())?.is_empty() {
            bail!(
                Domain,
                "initial terms must be those of a power series, with no negative or fractional exponent"
            );
        }
        let f = f.to_series();
        if f.shape().truncated {
            let count = f.known_terms(self.limits.range as usize + 1)?;
            self.limits.admit_range(count as f64)?;
            return f.coefficients(count);
        }
        let terms = f.to_polynomial()?.ok_or_else(|| {
            error!(Domain, "initial terms must be a list, or a polynomial with an O() term")
        })?;
        Ok(if terms.is_zero() { vec![self.ring.zero()] } else { terms.into_coefficients() })
    }

    fn solver(&self, forms: &[Unknown], known: Known, sides: &Callback<Value>) -> Solver<Dynamic> {
        Solver::new(self.ring.clone(), known, self.residuals(forms, sides))
    }

    fn residuals(&self, forms: &[Unknown], sides: &Callback<Value>) -> Residuals<Dynamic> {
        let (algebra, sides, forms) = (self.clone(), Arc::clone(sides), forms.to_vec());
        let residuals = move |unknowns: &[Series<Dynamic>]| {
            let sides = sides(0, unknowns.iter().map(|f| algebra.opaque(f.clone())).collect())?;
            let mut residuals = Vec::new();
            for (place, side) in sides.into_iter().enumerate() {
                let residual = match forms.get(place).and_then(|form| form.order) {
                    Some(order) => {
                        let left = (0..order)
                            .try_fold(algebra.opaque(unknowns[place].clone()), |f, _| {
                                algebra.derivative(f)
                            })?;
                        algebra.add(left, algebra.negate(side))?
                    }
                    None => side,
                };
                residuals.push(algebra.lazy(residual)?.series.to_laurent());
            }
            Ok(residuals)
        };
        Arc::new(residuals)
    }

    /// The equations as a recursion for what follows the known terms, with the fault that its first terms show.
    fn recursion(
        &self,
        known: &Known,
        orders: &[usize],
        sides: &Callback<Value>,
    ) -> Result<(Vec<Series<Dynamic>>, Option<Error>)> {
        let whole = |rest: &Series<Dynamic>, known: &Vec<Scalar>| match known.len() {
            0 => rest.clone(),
            length => Series::polynomial(self.ring.clone(), known.clone()) + rest.shift(length),
        };
        let mut written = Ok(Vec::new());
        let rests = Series::system(self.ring.clone(), known.len(), |rests| {
            let unknowns =
                rests.iter().zip(known).map(|(rest, known)| self.opaque(whole(rest, known)));
            written = sides(0, unknowns.collect()).and_then(|sides| {
                let integrated = |((side, &order), known): ((Value, &usize), &Vec<Scalar>)| {
                    let integral =
                        (0..order).fold(self.lazy(side)?.series.to_series(), |f, _| f.integral());
                    Ok(if order == 0 {
                        integral
                    } else {
                        integral + Series::polynomial(self.ring.clone(), known[..order].to_vec())
                    })
                };
                sides.into_iter().zip(orders).zip(known).map(integrated).collect()
            });
            written
                .iter()
                .flatten()
                .zip(known)
                .map(|(side, known): (&Series<Dynamic>, _)| side.tail(known.len()))
                .collect()
        });
        let probe = |side: &Series<Dynamic>, rest: &Series<Dynamic>, known: &Vec<Scalar>| {
            crate::engine::series::unless_hidden(rest.force(PROBED_TERMS))?;
            match known.is_empty() || side.agrees_to(&whole(rest, known), known.len())? {
                true => Ok(()),
                false => bail!(Domain, "no solution has these initial terms"),
            }
        };
        let fault = written?
            .iter()
            .zip(&rests)
            .zip(known)
            .try_for_each(|((side, rest), known)| probe(side, rest, known))
            .err();
        Ok((rests.iter().zip(known).map(|(rest, known)| whole(rest, known)).collect(), fault))
    }

    /// A recursion that is left to the solver from any term at which it turns out to be circular.
    fn backed(
        &self,
        solutions: &[Series<Dynamic>],
        solver: Solver<Dynamic>,
    ) -> Vec<Series<Dynamic>> {
        or_else_circular(solutions, solver.into_series(captured_shape(), true))
    }

    /// Finds the first terms. Where they are not fixed and none were given, it may choose them, with a note.
    fn start(&self, solver: &mut Solver<Dynamic>, may_iterate: bool) -> Result<()> {
        let Some(mut stuck) = solver.begin()? else { return Ok(()) };
        if matches!(stuck, Start::Several(_)) {
            self.trace.has_several_solutions.store(true, Ordering::Relaxed);
        }
        let (mut iterated, first) =
            (may_iterate.then(|| solver.iterated()).flatten(), (solver.clone(), stuck.clone()));
        let doubt = || first.0.stuck(&first.1);
        let how = if iterated.is_some() {
            "that iteration from 0 reaches"
        } else {
            "that the functions in the equation allow"
        };
        loop {
            let length = solver.length();
            match (&mut iterated, &stuck) {
                (Some(all), _) if length < all[0].len() => {
                    solver
                        .known
                        .iter_mut()
                        .zip(all)
                        .filter(|(known, _)| known.len() == length)
                        .for_each(|(known, all)| known.push(all[length].clone()));
                }
                (None, Start::Needed) if length == 0 && solver.known.len() == 1 => {
                    let mut viable: Vec<_> = TRIED_CONSTANTS.map(|n| self.ring.int(n)).into();
                    viable.retain(|c| solver.trial(c).is_none_or(|error| error.is_undecided()));
                    match viable.len() {
                        count if count == 0 || count == TRIED_CONSTANTS.len() => {
                            return Err(doubt());
                        }
                        1 => solver.known[0].append(&mut viable),
                        _ => return Err(solver.stuck(&Start::Several(viable))),
                    }
                }
                _ => return Err(solver.stuck(&stuck)),
            }
            let chosen = solver.text(&solver.known[0]);
            match solver.begin() {
                Ok(Some(next)) => stuck = next,
                Ok(None) => {
                    self.trace.note(format!("the solution that starts with {chosen} is taken, as the one {how}; --initial chooses"));
                    return Ok(());
                }
                Err(error) => return Err(if error.is_undecided() { error } else { doubt() }),
            }
        }
    }

    /// Solves for constants, if the ring can: digit by digit, or else as the fixed point of a contraction.
    fn solve_numbers(&self, count: usize, sides: &Callback<Value>) -> Result<Option<Vec<Value>>> {
        let (algebra, sides) = (self.clone(), Arc::clone(sides));
        let map = move |unknowns: &[Scalar]| {
            let sides = sides(0, unknowns.iter().map(|y| algebra.constant(y.clone())).collect())?;
            sides
                .iter()
                .map(|side| {
                    algebra
                        .element(side)?
                        .ok_or_else(|| error!(Domain, "a definition is not a number"))
                })
                .collect()
        };
        let solutions =
            self.table().solve(count, Arc::new(map), &|note| self.trace.note(note.into()))?;
        Ok(solutions.map(|all| all.into_iter().map(|y| self.constant(y)).collect()))
    }
}
