//! Series defined by equations in themselves.
//!
//! The unknowns point weakly at their equations, and the handles given back to the caller hold the
//! equations strongly. So there is no cycle, and dropping the handles frees everything.

use super::{DynSeries, Series};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::ring::Ring;
use crate::budget;
use crate::engine::lazy::{Frame, Premise, Step, dispose};
use crate::engine::node::{Auxiliary, Origin, Shape, Stream, System};
use crate::engine::recipe::{Deferred, Item, Stamp, stamp};
use crate::engine::stepwise::need;
use crate::engine::strategy::{ByProgram, Runs};
use crate::error::{Result, bail, error};
use once_cell::sync::OnceCell;
use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Weak};

/// Progress is reported after every so many terms.
const REPORTED_TERMS: usize = 4096;

static DEFINITIONS: AtomicU64 = AtomicU64::new(0);

thread_local! {
    /// The oldest definition that this thread is still writing down.
    static UNFINISHED: Cell<u64> = const { Cell::new(u64::MAX) };
}

/// The shape of a series made by a closure, which may have captured an unknown.
pub(crate) fn captured_shape() -> Shape {
    Shape { open: UNFINISHED.get(), ..Shape::OPAQUE }
}

/// Gives the right sides from the unknowns.
pub(crate) type Writer<'a, R> = Box<dyn FnOnce(&[Series<R>]) -> Vec<Series<R>> + 'a>;

/// The right sides of a definition, once they are written down.
pub(crate) struct Equations {
    all: OnceCell<Vec<Equation>>,
    runs: OnceCell<Runs>,
}

impl Drop for Equations {
    fn drop(&mut self) {
        dispose((self.all.take(), self.runs.take()));
    }
}

/// An unknown and its right side, with the power of x that is said to divide them.
struct Equation {
    unknown: DynSeries,
    side: DynSeries,
    order: usize,
}

struct Definition {
    unknowns: Vec<DynSeries>,
    equations: Arc<Equations>,
}

impl System for Definition {
    fn unknowns(&self) -> &[DynSeries] {
        &self.unknowns
    }

    fn residuals(&self) -> Result<Vec<DynSeries>> {
        Ok(self
            .unknowns
            .iter()
            .zip(self.equations.get()?)
            .map(|(f, equation)| f - &equation.side)
            .collect())
    }

    fn sides(&self) -> Result<Option<Vec<DynSeries>>> {
        Ok(Some(self.equations.get()?.iter().map(|equation| equation.side.clone()).collect()))
    }
}

impl Equations {
    fn get(&self) -> Result<&[Equation]> {
        let unfinished =
            || error!(Circular, "an unknown was read before its definition was complete");
        Ok(self.all.get().ok_or_else(unfinished)?)
    }

    pub(in crate::engine) fn unknown(&self, index: usize) -> Option<&DynSeries> {
        Some(&self.all.get()?.get(index)?.unknown)
    }

    pub(in crate::engine) fn side(&self, index: usize) -> Option<&DynSeries> {
        Some(&self.all.get()?.get(index)?.side)
    }

    /// The programs that have been compiled for the unknowns.
    #[inline]
    pub(in crate::engine) fn runs(&self) -> &Runs {
        self.runs.get_or_init(Runs::new)
    }

    /// The definition, as a call of its constructor. There is an equation at least.
    fn call(&self) -> Result<Stamp> {
        let all = self.get()?;
        let pairs = all.iter().map(|equation| (equation.unknown.clone(), equation.side.clone()));
        let (unknowns, sides): (Vec<_>, Vec<_>) = pairs.unzip();
        let orders = Item::list(all.iter().map(|equation| equation.order));
        Ok(stamp!(Recursive, unknowns[0].ring(), orders, Item::trace(&unknowns, &sides)))
    }

    fn upgrade(weak: &Weak<Equations>) -> Result<Arc<Equations>> {
        weak.upgrade().ok_or_else(|| {
            error!(Domain, "this unknown has outlived the series that its definition returned")
        })
    }

    /// A step of the generator of an unknown.
    pub(in crate::engine) fn follow(
        weak: &Weak<Equations>,
        index: usize,
        own: &Stream,
        target: usize,
        frame: &mut Frame,
    ) -> Result<Step> {
        frame.remaining = target - own.len() - 1;
        Equations::upgrade(weak)?.get()?[index].follow(own, target)
    }

    /// That every side is a power series, and is divisible by what its unknown is said to be.
    fn premise(&self) -> Result<Premise> {
        let mut all = Premise::NONE;
        for Equation { side, order, .. } in self.get()? {
            all = all.and(&side.shape().premise);
            if side.shape().order < *order {
                let (side, order) = (side.clone(), *order);
                all = all.then(move || {
                    side.stream().force(order)?;
                    if side.first_term_in(0..order)?.is_some() {
                        bail!(Domain, "the definition has no solution divisible by x^{order}");
                    }
                    Ok(Premise::NONE)
                });
            }
        }
        Ok(all)
    }
}

impl<R: Ring> Series<R> {
    /// The solution of `f = equation(f)`.
    ///
    /// Each coefficient of the right side must depend only on earlier coefficients of `f`;
    /// otherwise reading fails with [`ErrorKind::Circular`](crate::ErrorKind::Circular). Every part
    /// of the right side must be a power series, which is checked before any term is given.
    ///
    /// Modulo a word, and for integer terms, a long solution comes by Newton's method where that applies. There is no need to
    /// write the iteration by hand.
    ///
    /// ```
    /// use seriatim::{Rationals, Series};
    ///
    /// let x = Series::x(Rationals);
    /// let trees = Series::recursive(Rationals, |t| &x * t.exp());
    /// assert_eq!(format!("{trees:.5}"), "x + x^2 + 3/2*x^3 + 8/3*x^4 + O(x^5)");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    pub fn recursive(ring: R, equation: impl FnOnce(&Series<R>) -> Series<R>) -> Series<R> {
        Series::recursive_with_order(ring, 0, equation)
    }

    /// As [`Series::recursive`], for the solution that is divisible by x^order. That makes
    /// equations such as `f = x + f * f` well founded. Reading fails if it has no such solution.
    pub fn recursive_with_order(
        ring: R,
        order: usize,
        equation: impl FnOnce(&Series<R>) -> Series<R>,
    ) -> Series<R> {
        Series::define(ring, &[order], Box::new(|unknowns| vec![equation(&unknowns[0])])).remove(0)
    }

    /// The solution of `count` simultaneous equations; `equations` returns their right sides.
    ///
    /// ```
    /// use seriatim::{Rationals, Series};
    ///
    /// let solution = Series::system(Rationals, 2, |f| vec![f[1].integral(), 1 - f[0].integral()]);
    /// assert_eq!(format!("{:.4}", solution[0]), "x - 1/6*x^3 + O(x^4)");
    /// ```
    ///
    /// # Panics
    /// If no list can hold `count` unknowns.
    pub fn system(
        ring: R,
        count: usize,
        equations: impl FnOnce(&[Series<R>]) -> Vec<Series<R>>,
    ) -> Vec<Series<R>> {
        Series::define(ring, &vec![0; count], Box::new(equations))
    }

    /// One unknown for each order, which is a power of x that is said to divide it.
    pub(crate) fn define(ring: R, orders: &[usize], write: Writer<'_, R>) -> Vec<Series<R>> {
        let erased =
            |unknowns: &[DynSeries]| Series::erase_all(write(&DynSeries::type_all(unknowns)));
        DynSeries::type_all(&DynSeries::definition(Dynamic::new(&ring), orders, Box::new(erased)))
    }
}

impl DynSeries {
    fn definition(ring: Dynamic, orders: &[usize], write: Writer<'_, Dynamic>) -> Vec<DynSeries> {
        let id = DEFINITIONS.fetch_add(1, Ordering::Relaxed);
        let equations = Arc::new(Equations { all: OnceCell::new(), runs: OnceCell::new() });
        let weak = Arc::downgrade(&equations);
        let premise = Premise::NONE.then(move || Equations::upgrade(&weak)?.premise());
        let unknown = |(index, &order): (usize, &usize)| {
            let equations = Arc::downgrade(&equations);
            let shape = Shape { order, open: id, premise: premise.clone(), ..Shape::OPAQUE };
            DynSeries::of(&ring, shape, Auxiliary::Unknown(equations, index))
        };
        let unknowns: Vec<DynSeries> = orders.iter().enumerate().map(unknown).collect();
        let mut sides = while_unfinished(id, || write(&unknowns));
        if sides.len() != orders.len() {
            let error = error!(
                Domain,
                "{} equations were given for {} unknowns",
                sides.len(),
                orders.len()
            );
            sides = vec![Series::failed(ring, error); orders.len()];
        }
        let equation = |(side, f): (DynSeries, &DynSeries)| Equation {
            unknown: f.clone(),
            side: f.mismatch(&side).unwrap_or(side),
            order: f.shape().order,
        };
        let all =
            equations.all.get_or_init(|| sides.into_iter().zip(&unknowns).map(equation).collect());
        let mut shape = all.iter().fold(Shape::OPAQUE, |shape, next| shape.join(next.side.shape()));
        if shape.open >= id {
            shape.open = u64::MAX;
            for (index, f) in unknowns.iter().enumerate() {
                if let Some(program) = ByProgram::of(f.ring(), Arc::downgrade(&equations), index) {
                    f.advise_new(|others| others.program = Some(program));
                }
            }
        }
        // The premise is the unknowns' own, and it keeps the equations alive as well.
        let anchor = Arc::clone(&equations);
        let premise = premise.trusting(shape.premise.trust());
        shape.premise = premise.then(move || anchor.get().map(|_| Premise::NONE));
        let system: Arc<dyn System> =
            Arc::new(Definition { unknowns: unknowns.clone(), equations: equations.clone() });
        let written = Arc::clone(&equations);
        let call = Deferred::new(move || written.call());
        let close = |(index, (unknown, equation)): (usize, (&DynSeries, &Equation))| {
            let shape = Shape { order: equation.side.shape().order, ..shape.clone() };
            unknown
                .clone()
                .changed(|node| {
                    node.shape = shape;
                    node.anchor = Some(equations.clone());
                })
                .known_as(Origin::Solution(Arc::clone(&system), index))
                .stamped(call.part(index))
        };
        unknowns.iter().zip(all).enumerate().map(close).collect()
    }
}

/// Runs `write` while the definition of this number counts as unfinished.
pub(super) fn while_unfinished<T>(id: u64, write: impl FnOnce() -> T) -> T {
    struct Restore(u64);
    impl Drop for Restore {
        fn drop(&mut self) {
            UNFINISHED.set(self.0);
        }
    }
    let _restore = Restore(UNFINISHED.replace(UNFINISHED.get().min(id)));
    write()
}

impl Equation {
    /// Takes one more coefficient from the right side.
    #[inline]
    fn follow(&self, own: &Stream, target: usize) -> Result<Step> {
        let n = own.len();
        // The premise checks these zeros, for which the side may read them.
        if n < self.order {
            own.pad(self.order.min(target));
            return Ok(Step::Done);
        }
        need!(self.side, n + 1);
        own.push(self.side.known(n));
        if (n + 1).is_multiple_of(REPORTED_TERMS) && target > n + 1 {
            budget::report("solving the definition", n, Some(target));
        }
        Ok(Step::Done)
    }
}
