//! Giving a series a premise of its own; see [`Premise`].

use super::{DynSeries, Series};
use crate::algebra::ring::Ring;
use crate::engine::lazy::{Ledger, Premise, Trust};
use crate::error::{ErrorKind, Result};
use std::sync::Arc;

/// The outcome of a read, where meeting an O() term is no fault.
pub(crate) fn unless_hidden(outcome: Result<()>) -> Result<()> {
    outcome.or_else(|error| if error.kind() == ErrorKind::Precision { Ok(()) } else { Err(error) })
}

impl<R: Ring> Series<R> {
    /// The same series with other checks. What it trusts stays.
    pub(crate) fn with_premise(self, premise: Premise) -> Series<R> {
        self.into_erased().replace_premise(premise).typed()
    }

    /// What the terms rest on that is neither proved nor asserted, as sentences. For most series that is nothing.
    ///
    /// That the later terms lie in the ring is no part of it, since each is checked as it is read. A
    /// [factorization](crate::factor::Factorization::trusted) or a [preparation](crate::weierstrass::Preparation::trusted)
    /// does rest on that, and has its own list.
    ///
    /// ```
    /// use seriatim::{Rationals, Series};
    ///
    /// let proved: Series<Rationals> = "G(0) where G(k) = 1 + x/G(k + 1)".parse()?;
    /// assert!(proved.trusted()?.is_empty());
    ///
    /// let x = Series::x(Rationals);
    /// let by_closure = Series::continued_fraction(Rationals, move |_| (x.pow(0), x.clone()));
    /// assert_eq!((proved - by_closure).trusted()?.len(), 1);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the series is seen to be none.
    pub fn trusted(&self) -> Result<Vec<String>> {
        self.verify().map(|()| self.trust().sentences())
    }

    pub(crate) fn trust(&self) -> &Trust {
        self.shape().premise.trust()
    }

    /// The same series, with more taken on trust.
    pub(crate) fn trusting(self, trust: &Trust) -> Series<R> {
        if trust.is_empty() {
            return self;
        }
        let premise = self.shape().premise.trusting(trust);
        self.with_premise(premise)
    }

    /// The same series, on the premise that `check` succeeds too.
    pub(crate) fn provided(
        self,
        check: impl Fn() -> Result<()> + Send + Sync + 'static,
    ) -> Series<R> {
        let premise = self.shape().premise.then(move || check().map(|()| Premise::NONE));
        self.with_premise(premise)
    }
}

impl DynSeries {
    fn replace_premise(self, premise: Premise) -> DynSeries {
        let premise = premise.trusting(self.trust());
        self.changed(|node| node.shape.premise = premise)
    }

    /// The same series, on the premise that so many of its terms can be computed.
    pub(in crate::engine) fn provided_terms(self, count: usize) -> DynSeries {
        let stream = Arc::clone(self.stream());
        self.provided(move || stream.force(count))
    }

    /// A series made by a closure, on the premise that nothing but an O() term stops so many of its
    /// terms, and that the closure's debts hold.
    pub(in crate::engine) fn provided_it_settles(self, ledger: &Ledger, count: usize) -> DynSeries {
        let stream = Arc::clone(self.stream());
        self.with_premise(ledger.premise(move || unless_hidden(stream.force(count))))
    }

    /// The same series, on the premise that its generator starts, and that nothing but an O() term
    /// stops its first coefficient. It may have given some zeros already.
    pub(in crate::engine) fn provided_it_starts(self) -> DynSeries {
        let stream = Arc::clone(self.stream());
        let premise = self.shape().premise.then(move || {
            let started = &stream.started;
            if started.get().is_none() {
                let outcome = stream.force(stream.len() + 1);
                if started.get().is_some() { unless_hidden(outcome)? } else { outcome? }
            }
            unless_hidden(stream.force(1))?;
            Ok(started.get().cloned().unwrap_or(Premise::NONE))
        });
        self.with_premise(premise)
    }
}
