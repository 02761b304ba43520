//! What a series over a completion keeps of the exact series that it is the image of.

use super::Adic;
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::engine::bounds::{Part, Place, Powers};
use crate::engine::relation::{Allowance, Describer, Symbolic};
use crate::engine::series::{Embedding, Origin, Series, Source};
use crate::error::{Result, error};
use std::rc::Rc;
use std::sync::Arc;

type Embed<E, R> = dyn Fn(&E) -> Adic<R> + Send + Sync;
type Measure<E> = dyn Fn(&E) -> i64 + Send + Sync;

#[derive(Clone)]
pub(super) struct Original<K: Ring, R: Pid> {
    pub series: Series<K>,
    /// `None` if the series can have no equation.
    pub describer: Option<&'static dyn Describer<K>>,
    pub completion: Completion<R>,
    pub embed: Arc<Embed<K::Element, R>>,
    /// The valuation of an element of K.
    pub measure: Arc<Measure<K::Element>>,
    /// Whether K is the base ring, and not its fractions.
    pub is_integral: bool,
}

impl<K: Ring, R: Pid> Original<K, R> {
    /// The image of a series over the same ring.
    fn image(&self, f: &Series<K>) -> Series<Completion<R>> {
        let embed = Arc::clone(&self.embed);
        f.termwise(self.completion.clone(), f.shape().blurred(), Source::Later(0), move |_, c| {
            Ok(embed(&c))
        })
    }
}

impl<K: Ring, R: Pid> Embedding<Completion<R>> for Original<K, R> {
    fn hasten(&self, count: usize) -> Result<()> {
        self.series.hasten(count)
    }

    fn part(&self) -> Rc<dyn Part> {
        let measure = Arc::clone(&self.measure);
        let measure = Rc::new(move |c: &K::Element, _| Ok(Some(measure(c))));
        Place { residue: self.completion.residue_class(), is_integral: self.is_integral, measure }
            .of(&self.series)
    }

    fn powers(&self) -> Result<Option<Powers<Completion<R>>>> {
        let Some(powers) = self.series.written_powers() else { return Ok(None) };
        let embedded = |(series, exponent): (Series<K>, usize)| {
            let image = self.image(&series);
            (
                image.known_as(Origin::Embedded(Arc::new(Original { series, ..self.clone() }))),
                exponent,
            )
        };
        Ok((!self.series.is_seen_algebraic()?).then(|| powers.into_iter().map(embedded).collect()))
    }

    fn may_have_norm(&self) -> bool {
        self.describer.is_some()
    }

    /// If P(x, f) = 0, then P(x, 0) is f times a polynomial in x and f.
    fn norm(
        &self,
        allowance: &Allowance,
    ) -> Result<Option<(Poly<Completion<R>>, Series<Completion<R>>)>> {
        let (f, unseen) =
            (&self.series, || error!(Undecided, "the series is not seen to be algebraic"));
        let describer = self.describer.ok_or_else(unseen)?;
        let rows = describer.annihilator(f, allowance)?.ok_or_else(unseen)?.rows;
        if rows[0].is_zero() && describer.lowest_term(f, allowance)?.is_none() {
            return Ok(None);
        }
        let rows = &rows[rows.iter().take_while(|c| c.is_zero()).count()..];
        let cofactor =
            rows[1..].iter().rev().fold(f.int(0), |sum, c| sum * f - Series::from(c.clone()));
        Ok(Some((rows[0].image(self.completion.clone(), &*self.embed), self.image(&cofactor))))
    }
}

impl<R: Pid> Completion<R> {
    /// What the image of a series over the base ring can learn from it.
    pub(crate) fn embedding(&self, series: &Series<R>) -> Arc<dyn Embedding<Completion<R>>> {
        let may_have_equation = !series.shape().truncated && !series.shape().is_open();
        let [first, second] = [self.clone(), self.clone()];
        Arc::new(Original {
            series: series.clone(),
            describer: may_have_equation.then_some(&Symbolic),
            completion: self.clone(),
            embed: Arc::new(move |c: &R::Element| first.element(c.clone())),
            measure: Arc::new(move |c: &R::Element| second.measure(c)),
            is_integral: true,
        })
    }
}
