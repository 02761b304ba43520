//! What a series over a completion keeps of the exact series that it is the image of.

use super::Adic;
use crate::error::{Result, error};
use crate::pid::{Completion, Pid};
use crate::poly::Poly;
use crate::relation::{Allowance, Describer};
use crate::ring::Ring;
use crate::series::{Embedding, Series, Source};
use std::sync::Arc;

type Embed<E, R> = dyn Fn(&E) -> Adic<R> + Send + Sync;

pub(super) struct Original<K: Ring, R: Pid> {
    pub series: Series<K>,
    pub describer: &'static dyn Describer<K>,
    pub completion: Completion<R>,
    pub embed: Arc<Embed<K::Element, R>>,
}

impl<K: Ring, R: Pid> Embedding<Completion<R>> for Original<K, R> {
    fn hasten(&self, count: usize) -> Result<()> {
        self.series.hasten(count)
    }

    /// If P(x, f) = 0, then P(x, 0) is f times a polynomial in x and f.
    fn norm(
        &self,
        allowance: &Allowance,
    ) -> Result<Option<(Poly<Completion<R>>, Series<Completion<R>>)>> {
        let f = &self.series;
        let rows = self
            .describer
            .annihilator(f, allowance)?
            .ok_or_else(|| error!(Undecided, "the series is not seen to be algebraic"))?
            .rows;
        if rows[0].is_zero() && self.describer.lowest_term(f, allowance)?.is_none() {
            return Ok(None);
        }
        let rows = &rows[rows.iter().take_while(|c| c.is_zero()).count()..];
        let cofactor =
            rows[1..].iter().rev().fold(f.int(0), |sum, c| sum * f - Series::from(c.clone()));
        let embed = Arc::clone(&self.embed);
        let image = cofactor.termwise(
            self.completion.clone(),
            cofactor.shape().blurred(),
            Source::Later(0),
            move |_, c| Ok(embed(&c)),
        );
        Ok(Some((rows[0].image(self.completion.clone(), &*self.embed), image)))
    }
}

impl<R: Pid> Completion<R> {
    /// What the image of a series over the base ring can learn from it; `None` if it can have no equation.
    pub(crate) fn embedding(
        &self,
        series: &Series<R>,
    ) -> Option<Arc<dyn Embedding<Completion<R>>>> {
        let (completion, describer) = (self.clone(), R::domain_describer(crate::ring::Internal));
        let embed = Arc::new(move |c: &R::Element| completion.element(c.clone()));
        let original =
            Original { series: series.clone(), describer, completion: self.clone(), embed };
        (!series.shape().truncated && !series.shape().is_open()).then(|| Arc::new(original) as _)
    }
}
