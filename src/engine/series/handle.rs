//! What the engine does with a handle: change its type, build a node, and look at the memo.

use super::{DynSeries, Series};
use crate::algebra::dynamic::{Block, Dynamic, Scalar};
use crate::algebra::ring::{Ring, check_operands};
use crate::engine::fraction::Size;
use crate::engine::lazy::{Frame, Premise, Step};
use crate::engine::node::{Auxiliary, Manner, Node, Operation, Origin, Shape, Stream};
use crate::engine::padic::Lift;
use crate::engine::recipe::Making;
use crate::engine::stepwise::{Generator, written_on_demand};
use crate::engine::strategy::{AtOnce, Others};
use crate::error::{Error, Result};
use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Arc;

impl<R: Ring> Series<R> {
    /// The same series, without the type of its ring.
    #[inline]
    pub(crate) fn erased(&self) -> DynSeries {
        Series(Arc::clone(&self.0), PhantomData)
    }

    /// The same by value, so that a new node still has only one handle.
    #[inline]
    pub(crate) fn into_erased(self) -> DynSeries {
        Series(self.0, PhantomData)
    }

    pub(crate) fn erase_all(all: Vec<Series<R>>) -> Vec<DynSeries> {
        all.into_iter().map(Series::into_erased).collect()
    }

    /// An operation that is compiled once.
    #[inline]
    pub(super) fn via(&self, operation: impl FnOnce(&DynSeries) -> DynSeries) -> Series<R> {
        operation(&self.erased()).typed()
    }

    #[inline]
    pub(in crate::engine) fn node(&self) -> &Node {
        &self.0
    }

    #[inline]
    pub(crate) fn dynamic_ring(&self) -> &Dynamic {
        &self.0.stream.ring
    }

    #[inline]
    pub(crate) fn shape(&self) -> &Shape {
        &self.0.shape
    }

    /// `None` unless the series is polynomial or rational.
    #[inline]
    pub(crate) fn size(&self) -> Option<Size> {
        self.0.size
    }

    /// The operation, as the derivations see it.
    #[inline]
    pub(crate) fn formula(&self) -> &Operation {
        self.0.formula()
    }

    /// The operation, if it is one of the rarer ones.
    pub(crate) fn origin(&self) -> Option<&Origin> {
        if let Operation::Other(origin) = self.formula() { Some(origin) } else { None }
    }

    /// The mu of a p-adic L-function; `None` for any other series.
    pub(crate) fn mu_of_l_function(&self) -> Option<i64> {
        if let Origin::LFunction { mu, .. } = self.origin()? { Some(*mu) } else { None }
    }

    /// The two series that it was written as the product of.
    pub(crate) fn two_factors(&self) -> Option<[DynSeries; 2]> {
        match self.formula() {
            Operation::Product(a, b) => Some([a.clone(), b.clone()]),
            Operation::Shift(a, k) => Some([a.clone(), a.int(1).shift(*k)]),
            _ => None,
        }
    }

    /// Tells nodes apart, which may share their memo and differ in their operations.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// Tells memos apart, and so series that may differ in their terms.
    pub(crate) fn memo_address(&self) -> usize {
        Arc::as_ptr(&self.0.stream).addr()
    }

    /// Says that the closure which makes a new series goes on from any length of the memo.
    pub(crate) fn skipping(self) -> Series<R> {
        self.stream().allow_skipping();
        self
    }

    /// Says that the terms of a new series come from this lift.
    pub(crate) fn lifted_by(self, lift: Arc<Lift<R>>) -> Series<R> {
        self.into_erased().changed(|node| node.anchor = Some(lift)).typed()
    }

    #[inline]
    pub(crate) fn stream(&self) -> &Arc<Stream> {
        &self.0.stream
    }

    /// A series whose terms a closure makes; see [`Generator`].
    pub(crate) fn generate_as(
        manner: Manner,
        ring: R,
        shape: Shape,
        generator: impl FnMut(&Stream, usize, &mut Frame) -> Result<Step> + Send + 'static,
    ) -> Series<R> {
        DynSeries::foreign(manner, Dynamic::new(&ring), shape, Box::new(generator)).typed()
    }

    /// A series whose every read fails.
    pub(crate) fn failed(ring: R, error: Error) -> Series<R> {
        DynSeries::fault(Dynamic::new(&ring), error).typed()
    }

    /// Records the origin of a series that is not rational.
    pub(crate) fn known_as(self, origin: Origin) -> Series<R> {
        self.into_erased().unless_rational(origin).typed()
    }

    /// The request for the first `count` coefficients, unless they are known.
    #[inline]
    pub(crate) fn lacking(&self, count: usize) -> Option<Step> {
        self.0.stream.lacking(count)
    }

    /// A coefficient that is known.
    #[inline]
    pub(crate) fn known(&self, n: usize) -> R::Element {
        let stored = self.0.stream.read().get(n);
        stored.unwrap_or_else(|| self.ring().zero())
    }

    /// The sum of [`Ring::bits`] over the known coefficients in a range.
    pub(crate) fn total_bits(&self, range: Range<usize>) -> u64 {
        self.dynamic_ring().blocks().total_bits(self.stream().read().from(range.start), range.len())
    }

    /// The coefficient of a series that is known, without computing, to be a single term.
    pub(crate) fn single_term(&self) -> Option<R::Element> {
        let Shape { order, support, .. } = *self.shape();
        (support.checked_sub(1) == Some(order) && self.stream().covers(support))
            .then(|| self.known(order))
    }

    /// The first index from `start` on whose coefficient is not plainly zero or not yet known;
    /// `usize::MAX` if the series is known to be zero from there.
    pub(crate) fn skip_zeros(&self, start: usize) -> usize {
        let zeros = self.dynamic_ring().blocks().leading_zeros(self.stream().read().from(start));
        if self.shape().is_zero_from(start + zeros) { usize::MAX } else { start + zeros }
    }

    /// The first index in a range of known coefficients at which one is not zero.
    pub(in crate::engine) fn first_term_in(&self, range: Range<usize>) -> Result<Option<usize>> {
        let mut n = self.skip_zeros(range.start);
        while n < range.end && self.ring().try_is_zero(&self.known(n))? {
            n = self.skip_zeros(n + 1);
        }
        Ok((n < range.end).then_some(n))
    }

    /// The series as x^k times another.
    pub(crate) fn split_shift(&self) -> (Series<R>, usize) {
        let erased = self.erased();
        let (base, k) = erased.unshifted();
        (base.clone().typed(), k)
    }
}

impl DynSeries {
    /// The same series with the type of its ring, which must be `R`.
    #[inline]
    pub(crate) fn typed<R: Ring>(self) -> Series<R> {
        debug_assert!(self.ring().downcast::<R>().is_some(), "a series over another ring");
        Series(self.0, PhantomData)
    }

    pub(crate) fn type_all<R: Ring>(all: &[DynSeries]) -> Vec<Series<R>> {
        all.iter().cloned().map(DynSeries::typed).collect()
    }

    /// A node that starts with these terms, and goes on by the generator of its operation.
    pub(in crate::engine) fn starting_with(
        ring: Dynamic,
        known: Block,
        shape: Shape,
        operation: Operation,
    ) -> DynSeries {
        Series(Arc::new(Node::new(ring, shape, operation, known, None)), PhantomData)
    }

    /// A node without known terms.
    pub(in crate::engine) fn of(
        ring: &Dynamic,
        shape: Shape,
        operation: impl Into<Operation>,
    ) -> DynSeries {
        DynSeries::starting_with(
            ring.clone(),
            ring.block(Vec::<Scalar>::new()),
            shape,
            operation.into(),
        )
    }

    /// The same, over the ring of this series.
    pub(in crate::engine) fn build(
        &self,
        shape: Shape,
        operation: impl Into<Operation>,
    ) -> DynSeries {
        DynSeries::of(self.ring(), shape, operation)
    }

    /// An operation outside any definition that a strategy may compute, and that is otherwise a formula in others. The nodes
    /// of that formula cost more than a short request does, so they are built only if they are needed.
    pub(in crate::engine) fn or_by_formula(
        &self,
        shape: Shape,
        operation: impl Into<Operation>,
        write: impl Fn() -> DynSeries + Send + 'static,
    ) -> DynSeries {
        let (ring, generator) = (self.ring(), Some((Manner::Online, written_on_demand(write))));
        let known = ring.block(Vec::<Scalar>::new());
        let node = Node::new(ring.clone(), shape, operation.into(), known, generator);
        Series(Arc::new(node), PhantomData)
    }

    /// Whether the constant term is known already, and is 1.
    pub(in crate::engine) fn plainly_starts_with_one(&self) -> bool {
        self.stream().covers(1) && self.ring().is_one(&self.known(0))
    }

    pub(in crate::engine) fn foreign(
        manner: Manner,
        ring: Dynamic,
        shape: Shape,
        generator: Box<dyn Generator>,
    ) -> DynSeries {
        let known = ring.block(Vec::<Scalar>::new());
        Series(
            Arc::new(Node::new(ring, shape, Operation::Foreign, known, Some((manner, generator)))),
            PhantomData,
        )
    }

    fn fault(ring: Dynamic, error: Error) -> DynSeries {
        let fault = error.clone();
        let premise = Premise::NONE.then(move || Err(fault.clone()));
        DynSeries::of(&ring, Shape { premise, ..Shape::OPAQUE }, Auxiliary::Fault(error))
    }

    /// The failing result of an operation on series over different rings.
    pub(in crate::engine) fn mismatch(&self, other: &DynSeries) -> Option<DynSeries> {
        let error = check_operands(self.ring(), other.ring()).err()?;
        Some(DynSeries::fault(self.ring().clone(), error))
    }

    /// Changes the node, which then has no recipe. If it has other handles, a copy is changed, which shares its memo.
    pub(in crate::engine) fn changed(mut self, change: impl FnOnce(&mut Node)) -> DynSeries {
        let node = Arc::make_mut(&mut self.0);
        if !matches!(node.making, Making::Closure(_)) {
            node.making = Making::Internal;
        }
        change(node);
        self
    }

    /// Says where the recipe comes from. If the node has other handles, that is said of a copy, which they cannot be made from.
    pub(in crate::engine) fn making(mut self, making: Making) -> DynSeries {
        Arc::make_mut(&mut self.0).making = making;
        self
    }

    /// Says which operation a new series is, when it has been written in terms of others.
    pub(in crate::engine) fn made(self, operation: impl Into<Operation>) -> DynSeries {
        let operation = operation.into();
        if let Some(at_once) = AtOnce::of(&operation, self.shape()) {
            self.advise_new(|others| others.at_once = Some(at_once));
        }
        self.described_as(operation)
    }

    /// The same for the derivations alone. The terms come as before.
    pub(in crate::engine) fn described_as(self, operation: Operation) -> DynSeries {
        self.changed(|node| node.record(operation))
    }

    /// As [`Series::made`], for an operation that gives no fraction. A rational series keeps the one that does.
    pub(in crate::engine) fn unless_rational(self, operation: impl Into<Operation>) -> DynSeries {
        if self.size().is_some() { self } else { self.made(operation) }
    }

    /// Gives a polynomial the height of this estimate.
    pub(in crate::engine) fn sized(mut self, estimate: Option<Size>) -> DynSeries {
        if self.shape().support < usize::MAX {
            Arc::make_mut(&mut self.0).set_size(estimate);
        }
        self
    }

    /// Tells the chooser of a series that has just been built of a further way to its terms.
    pub(in crate::engine) fn advise_new(&self, advice: impl FnOnce(&mut Others)) {
        // Nothing else can be computing a new series, so there is no wait to fail.
        let _ = self.stream().advise(|chooser| advice(chooser.others()));
    }

    /// The series as x^k times another.
    pub(crate) fn unshifted(&self) -> (&DynSeries, usize) {
        match self.formula() {
            // Two shifts in a row are one, unless their sum does not fit.
            Operation::Shift(base, k) if !matches!(base.formula(), Operation::Shift(..)) => {
                (base, *k)
            }
            _ => (self, 0),
        }
    }
}
