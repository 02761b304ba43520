//! Series defined by equations in themselves.
//!
//! The unknowns point weakly at their equations, and the handles given back to the caller hold the
//! equations strongly. So there is no cycle, and dropping the handles frees everything.

use super::{Handle, Series, Shape, need};
use crate::budget;
use crate::error::{Result, bail, error};
use crate::lazy::{Frame, Manner, Step, Stream, dispose};
use crate::ring::Ring;
use once_cell::sync::OnceCell;
use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

static DEFINITIONS: AtomicU64 = AtomicU64::new(0);

thread_local! {
    /// The oldest definition that this thread is still writing down.
    static UNFINISHED: Cell<u64> = const { Cell::new(u64::MAX) };
}

/// The shape of a series made by a closure, which may have captured an unknown.
pub(super) fn captured_shape() -> Shape {
    Shape { open: UNFINISHED.get(), ..Shape::OPAQUE }
}

struct Equations<R: Ring>(OnceCell<Vec<Series<R>>>);

impl<R: Ring> Drop for Equations<R> {
    fn drop(&mut self) {
        dispose(self.0.take());
    }
}

impl<R: Ring> Series<R> {
    /// The solution of `f = equation(f)`.
    ///
    /// Each coefficient of the right side must depend only on earlier coefficients of `f`;
    /// otherwise reading fails with [`ErrorKind::Circular`](crate::ErrorKind::Circular). A divisor
    /// that depends on `f` is taken to have a nonzero constant term, which is checked.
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
        Series::define(ring, &[order], |unknowns| vec![equation(&unknowns[0])]).remove(0)
    }

    /// The solution of `count` simultaneous equations; `equations` returns their right sides.
    ///
    /// ```
    /// use seriatim::{Rationals, Series};
    ///
    /// let solution = Series::system(Rationals, 2, |f| vec![f[1].integral(), 1 - f[0].integral()]);
    /// assert_eq!(format!("{:.4}", solution[0]), "x - 1/6*x^3 + O(x^4)");
    /// ```
    pub fn system(
        ring: R,
        count: usize,
        equations: impl FnOnce(&[Series<R>]) -> Vec<Series<R>>,
    ) -> Vec<Series<R>> {
        Series::define(ring, &vec![0; count], equations)
    }

    fn define(
        ring: R,
        orders: &[usize],
        write: impl FnOnce(&[Series<R>]) -> Vec<Series<R>>,
    ) -> Vec<Series<R>> {
        struct Restore(u64);
        impl Drop for Restore {
            fn drop(&mut self) {
                UNFINISHED.set(self.0);
            }
        }
        let id = DEFINITIONS.fetch_add(1, Ordering::Relaxed);
        let equations = Arc::new(Equations(OnceCell::new()));
        let unknown = |(index, &order): (usize, &usize)| {
            let (equations, ring) = (Arc::downgrade(&equations), ring.clone());
            let generator = move |own: &Stream<R::Element>, target: usize, frame: &mut Frame| {
                frame.remaining = target - own.len() - 1;
                let equations = equations.upgrade().ok_or_else(|| {
                    error!(
                        Domain,
                        "this unknown has outlived the series that its definition returned"
                    )
                })?;
                let unfinished =
                    || error!(Circular, "an unknown was read before its definition was complete");
                follow(&equations.0.get().ok_or_else(unfinished)?[index], order, own, target)
            };
            let shape = Shape { order, open: id, ..Shape::OPAQUE };
            Series::generate_as(Manner::Definition, ring, shape, generator)
        };
        let unknowns: Vec<Series<R>> = orders.iter().enumerate().map(unknown).collect();
        let restore = Restore(UNFINISHED.replace(UNFINISHED.get().min(id)));
        let mut sides = write(&unknowns);
        drop(restore);
        if sides.len() != orders.len() {
            let error = error!(
                Domain,
                "{} equations were given for {} unknowns",
                sides.len(),
                orders.len()
            );
            sides = vec![Series::failed(ring, error); orders.len()];
        }
        let sides: Vec<_> = sides
            .into_iter()
            .zip(&unknowns)
            .map(|(side, f)| f.mismatch(&side).unwrap_or(side))
            .collect();
        let mut shape = sides.iter().fold(Shape::OPAQUE, |shape, side| shape.join(side.shape()));
        if shape.open >= id {
            shape.open = u64::MAX;
        }
        let sides = equations.0.get_or_init(|| sides);
        let close = |(unknown, side): (&Series<R>, &Series<R>)| {
            let shape = Shape { order: side.shape().order, ..shape };
            Series(Arc::new(Handle {
                shape,
                _anchor: Some(equations.clone()),
                ..(*unknown.0).clone()
            }))
        };
        unknowns.iter().zip(sides).map(close).collect()
    }

    /// A series that `build` makes once it is first read. It may ask for operands before that.
    pub(crate) fn deferred(
        ring: R,
        shape: Shape,
        mut build: impl FnMut(&mut Frame) -> Result<std::result::Result<Series<R>, Step>>
        + Send
        + 'static,
    ) -> Series<R> {
        let mut built: Option<Series<R>> = None;
        Series::generate(ring, shape, move |own, target, frame| {
            let Some(series) = &built else {
                return Ok(build(frame)?.map_or_else(
                    |step| step,
                    |series| {
                        built = Some(series);
                        Step::Done
                    },
                ));
            };
            need!(series, target);
            own.extend(
                (own.len()..target)
                    .map(|n| series.known(n))
                    .collect::<smallvec::SmallVec<[_; 1]>>(),
            );
            Ok(Step::Done)
        })
    }
}

/// Takes one more coefficient from the right side of an equation.
#[inline]
fn follow<R: Ring>(
    side: &Series<R>,
    order: usize,
    own: &Stream<R::Element>,
    target: usize,
) -> Result<Step> {
    let n = own.len();
    need!(side, n + 1);
    let term = side.known(n);
    if n < order && !side.ring().is_zero(&term) {
        bail!(Domain, "the definition has no solution divisible by x^{order}");
    }
    own.push(term);
    if n % 4096 == 4095 && target > n + 1 {
        budget::report("solving the definition", n, Some(target));
    }
    Ok(Step::Done)
}
