//! What a series over a completion keeps of the exact series that it is the image of.

use super::Adic;
use crate::algebra::dynamic::{Dynamic, Scalar, Source};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::engine::bounds::{Part, Place, Powers, Residue};
use crate::engine::node::Origin;
use crate::engine::relation::{Allowance, Describer};
use crate::engine::series::{DynSeries, Series};
use crate::error::{Result, error};
use std::rc::Rc;
use std::sync::Arc;

/// An exact series, and the map from its ring to a completion.
#[derive(Clone)]
pub(crate) struct Embedding {
    original: DynSeries,
    may_have_equation: bool,
    completion: Dynamic,
    residue: Residue,
    embed: Arc<dyn Fn(&Scalar) -> Scalar + Send + Sync>,
    /// The valuation of an exact coefficient.
    measure: Arc<dyn Fn(&Scalar) -> i64 + Send + Sync>,
    /// Whether the exact ring is the base ring of the completion, and not its fractions.
    is_integral: bool,
}

impl Embedding {
    pub fn original(&self) -> &DynSeries {
        &self.original
    }

    /// The image of a series over the exact ring.
    fn image(&self, f: &DynSeries) -> DynSeries {
        let embed = Arc::clone(&self.embed);
        f.termwise(self.completion.clone(), f.shape().blurred(), Source::Later(0), move |_, c| {
            Ok(embed(&c))
        })
    }

    /// The exact series, at the prime of the completion.
    pub fn part(&self) -> Rc<dyn Part> {
        let measure = Arc::clone(&self.measure);
        Place::new(self.residue.clone(), self.is_integral, move |c, _| Ok(Some(measure(c))))
            .of(&self.original)
    }

    /// The images of the powers that it is [written](Series::written_powers) as a product of, unless it is algebraic.
    pub fn powers(&self) -> Result<Option<Powers<Dynamic>>> {
        let Some(powers) = self.original.written_powers() else { return Ok(None) };
        let embedded =
            |(original, exponent): (DynSeries, usize)| (self.of_part(original), exponent);
        Ok((!self.original.is_seen_algebraic()?)
            .then(|| powers.into_iter().map(embedded).collect()))
    }

    /// The images of two series that it was written as the product of.
    pub fn factors(&self) -> Option<[DynSeries; 2]> {
        Some(self.original.two_factors()?.map(|original| self.of_part(original)))
    }

    /// The image of a part of the series. That of a polynomial is one.
    fn of_part(&self, original: DynSeries) -> DynSeries {
        match original.is_written().then(|| original.truncate(usize::MAX)) {
            Some(Ok(whole)) => whole.image(self.completion.clone(), &*self.embed).into(),
            _ => self
                .image(&original)
                .known_as(Origin::Embedded(Arc::new(Embedding { original, ..self.clone() }))),
        }
    }

    /// Whether it may have a polynomial equation.
    pub fn may_have_norm(&self) -> bool {
        self.may_have_equation
    }

    /// A nonzero polynomial, and the series that this one must be multiplied by to give it; `None` if this one is zero.
    ///
    /// If P(x, f) = 0, then P(x, 0) is f times a polynomial in x and f.
    pub fn norm(&self, allowance: &Allowance) -> Result<Option<(Poly<Dynamic>, DynSeries)>> {
        let (f, unseen) =
            (&self.original, || error!(Undecided, "the series is not seen to be algebraic"));
        let equation =
            if self.may_have_equation { Describer.annihilator(f, allowance)? } else { None };
        let rows = equation.ok_or_else(unseen)?.rows;
        if rows[0].is_zero() && Describer.lowest_term(f, allowance)?.is_none() {
            return Ok(None);
        }
        let rows = &rows[rows.iter().take_while(|c| c.is_zero()).count()..];
        let cofactor =
            rows[1..].iter().rev().fold(f.int(0), |sum, c| sum * f - Series::from(c.clone()));
        Ok(Some((rows[0].image(self.completion.clone(), &*self.embed), self.image(&cofactor))))
    }
}

impl<R: Pid> Completion<R> {
    /// The embedding of a series over the base ring.
    pub(crate) fn embedding(&self, series: &Series<R>) -> Arc<Embedding> {
        let [first, second] = [self.clone(), self.clone()];
        Arc::new(Embedding {
            may_have_equation: !series.shape().truncated && !series.shape().is_open(),
            is_integral: true,
            ..self.embedding_of_fractions(
                series,
                move |c| first.element(c.clone()),
                move |c| second.measure(c),
            )
        })
    }

    /// The embedding of a series over the fractions of the base ring, given the image and the valuation of one.
    pub(super) fn embedding_of_fractions<K: Ring>(
        &self,
        series: &Series<K>,
        embed: impl Fn(&K::Element) -> Adic<R> + Send + Sync + 'static,
        measure: impl Fn(&K::Element) -> i64 + Send + Sync + 'static,
    ) -> Embedding {
        Embedding {
            original: series.erased(),
            may_have_equation: series.size().is_none() && series.describer().is_ok(),
            completion: Dynamic::new(self),
            residue: self.residue_class(),
            embed: Arc::new(move |c| Scalar::new(embed(c.get()))),
            measure: Arc::new(move |c| measure(c.get())),
            is_integral: false,
        }
    }
}
