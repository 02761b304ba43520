//! The series that others are built from.

use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::multivariate::Polynomials;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Ring, all_canonical};
use crate::engine::fraction::Size;
use crate::engine::lazy::{Frame, Step};
use crate::engine::node::{Auxiliary, Manner, Operation, Shape};
use crate::engine::series::{DynSeries, Series};
use crate::engine::stepwise::deferred;
use crate::error::{Error, Result, error};
use num_bigint::BigInt;

mod closures;

pub(crate) use closures::note_open_read;

pub(super) fn past_the_end(known: usize) -> Error {
    hidden_by(&format!("x^{known}"))
}

pub(super) fn hidden_by(power: &str) -> Error {
    error!(
        Precision,
        "a coefficient hidden by O({power}) is needed; give more terms, or ask for fewer"
    )
}

impl<R: Ring> From<Poly<R>> for Series<R> {
    #[inline(never)]
    fn from(f: Poly<R>) -> Series<R> {
        let (ring, size) = (Dynamic::new(f.ring()), Size::of(&f));
        let shape = Shape { order: f.order(), support: f.len(), given: f.len(), ..Shape::OPAQUE };
        let terms = ring.block(f.into_coefficients());
        DynSeries::starting_with(ring, terms, shape, Operation::Terms).sized(Some(size)).typed()
    }
}

impl<R: Ring> Series<R> {
    /// The variable.
    pub fn x(ring: R) -> Series<R> {
        Poly::x(ring).into()
    }

    /// A constant.
    pub fn constant(ring: R, value: R::Element) -> Series<R> {
        Series::polynomial(ring, vec![value])
    }

    /// The polynomial with these coefficients, from the constant term up.
    #[inline(never)]
    pub fn polynomial(ring: R, coefficients: Vec<R::Element>) -> Series<R> {
        Poly::checked(ring.clone(), coefficients)
            .map_or_else(|error| Series::failed(ring, error), Series::from)
    }

    /// The polynomial whose coefficients are the images of these integers.
    pub fn from_integers(
        ring: R,
        coefficients: impl IntoIterator<Item: Into<BigInt>>,
    ) -> Series<R> {
        Poly::from_integers(ring, coefficients).into()
    }

    /// The expansion of a rational function.
    pub fn rational(numerator: Poly<R>, denominator: Poly<R>) -> Series<R> {
        Series::from(numerator) / Series::from(denominator)
    }

    /// These coefficients plus O(x^n), where n is their number. Reading further fails with
    /// [`ErrorKind::Precision`](crate::ErrorKind::Precision).
    pub fn truncated(ring: R, coefficients: Vec<R::Element>) -> Series<R> {
        let known = coefficients.len();
        match all_canonical(&ring, coefficients) {
            Ok(coefficients) => Series::ending(ring, coefficients, known),
            Err(error) => Series::failed(ring, error),
        }
    }

    /// A truncated series whose error names O(x^known).
    pub(in crate::engine) fn ending(
        ring: R,
        coefficients: Vec<R::Element>,
        known: usize,
    ) -> Series<R> {
        let is_graded = Dynamic::new(&ring).downcast().is_some_and(Polynomials::is_graded);
        let fault =
            if is_graded { hidden_by(&format!("degree {known}")) } else { past_the_end(known) };
        Series::ending_with(ring, coefficients, fault)
    }

    pub(crate) fn ending_with(ring: R, coefficients: Vec<R::Element>, fault: Error) -> Series<R> {
        let (ring, given) = (Dynamic::new(&ring), coefficients.len());
        let terms = ring.block(coefficients);
        let shape = Shape {
            order: ring.blocks().leading_zeros(terms.from(0)),
            given,
            truncated: true,
            ..Shape::OPAQUE
        };
        DynSeries::starting_with(ring, terms, shape, Auxiliary::Fault(fault).into()).typed()
    }

    /// A series computed a stretch at a time. `rule(known, wanted)` gives the coefficients after
    /// the known ones, at least up to the length wanted.
    pub(crate) fn from_stretches(
        ring: R,
        shape: Shape,
        mut rule: impl FnMut(&[R::Element], usize) -> Result<Vec<R::Element>> + Send + 'static,
    ) -> Series<R> {
        Series::generate_as(Manner::Online, ring, shape, move |own, target, _| {
            // Only this generator writes the memo, so holding it here blocks nobody.
            let more = rule(&own.read().view(), target)?;
            own.extend(more);
            Ok(Step::Done)
        })
        .skipping()
    }

    /// A series that `build` makes once it is first read. It may ask for operands before that.
    pub(crate) fn deferred(
        ring: R,
        shape: Shape,
        mut build: impl FnMut(&mut Frame) -> Result<std::result::Result<Series<R>, Step>>
        + Send
        + 'static,
    ) -> Series<R> {
        let generator = deferred(move |frame| Ok(build(frame)?.map(Series::into_erased)));
        DynSeries::foreign(Manner::Online, Dynamic::new(&ring), shape, generator)
            .provided_it_starts()
            .typed()
    }

    /// An integer, over the same ring.
    pub(crate) fn int(&self, n: i64) -> Series<R> {
        self.via(|f| f.constant_node(f.ring().int(n)))
    }

    /// A constant, over the same ring.
    pub(crate) fn scalar(&self, value: R::Element) -> Series<R> {
        self.via(|f| f.constant_node(Scalar::new(value)))
    }
}

impl DynSeries {
    fn constant_node(&self, value: Scalar) -> DynSeries {
        Poly::trusted(self.ring().clone(), vec![value]).into()
    }
}
