//! Reading over the completion of a principal ideal domain, with exact subterms in its field of fractions.
//!
//! An exact subterm means the same wherever it stands: a root of an exact value is the one in the field of fractions,
//! if there is one. So such a subterm may be computed in that field, which keeps it exact and fast.

use super::detours;
use super::scope::evaluate;
use super::semantics::{Embedding, Local, Located, Semantics, may_lack_root};
use super::values::reading::{Extent, Reading};
use super::values::value::Algebra;
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::field::Field;
use crate::algebra::pid::{Completion, Fractions, Pid};
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::{Integers, Rationals, Ring, Ufd};
use crate::engine::padic::Adic;
use crate::engine::series::Series;
use crate::error::Result;
use crate::text::resolve::plan::Plan;
use crate::text::{Readable, ReadableRing, not_polynomial};
#[cfg(feature = "commands")]
use crate::{algebra::multivariate::Polynomials, engine::series::Source, text::resolve::plan::Aim};
use num_bigint::BigInt;
use num_rational::BigRational;
use std::sync::Arc;

/// A principal ideal domain with its field of fractions.
pub trait WithFractions: Pid + Readable {
    type Fractions: Ufd + Readable;

    fn fractions(&self) -> Self::Fractions;

    fn to_fraction(&self, a: &Self::Element) -> <Self::Fractions as Ring>::Element;

    /// A numerator and a denominator.
    fn parts(&self, a: &<Self::Fractions as Ring>::Element) -> [Self::Element; 2];
}

impl WithFractions for Integers {
    type Fractions = Rationals;

    fn fractions(&self) -> Rationals {
        Rationals
    }
    fn to_fraction(&self, a: &BigInt) -> BigRational {
        a.clone().into()
    }
    fn parts(&self, a: &BigRational) -> [BigInt; 2] {
        [a.numer().clone(), a.denom().clone()]
    }
}

impl<K: Field + Readable> WithFractions for PolyRing<K> {
    type Fractions = Fractions<PolyRing<K>>;

    fn fractions(&self) -> Self::Fractions {
        Fractions::new(self.clone())
    }
    fn to_fraction(&self, a: &Poly<K>) -> Box<[Poly<K>; 2]> {
        self.fractions().whole(a.clone())
    }
    fn parts(&self, a: &Box<[Poly<K>; 2]>) -> [Poly<K>; 2] {
        (**a).clone()
    }
}

impl<R: WithFractions> Embedding for Completion<R> {
    fn image(&self, c: &Scalar) -> Scalar {
        Scalar::new(self.ratio(self.base().parts(c.get())))
    }

    fn image_of_series(&self, f: &Series<Dynamic>) -> Result<Series<Dynamic>> {
        Ok(self.embed_fractions(&f.clone().typed::<R::Fractions>(), R::parts)?.erased())
    }

    fn preimage(&self, a: &Scalar) -> Result<Option<Scalar>> {
        let ring = self.base();
        Ok(a.get::<Adic<R>>().read_fraction()?.and_then(|parts| {
            let [numerator, denominator] = parts.each_ref().map(|part| ring.to_fraction(part));
            ring.fractions().divide(&numerator, &denominator).map(Scalar::new)
        }))
    }
}

/// A completion, and the field of fractions that it completes.
struct Fields {
    exact: ReadableRing,
    completion: ReadableRing,
    embedding: Arc<dyn Embedding>,
}

pub fn series<R: WithFractions>(
    completion: &Completion<R>,
    plan: &Arc<Plan>,
    extent: Extent,
) -> Result<Reading<Completion<R>>> {
    Fields::of(completion).series(plan, extent).map(Reading::typed)
}

/// The same in the variables of a ring of forms over the completion.
#[cfg(feature = "commands")]
pub fn several<R: WithFractions>(
    completion: &Completion<R>,
    forms: &Polynomials,
    expression: &crate::text::Expression,
) -> Result<Reading> {
    let Fields { exact, completion, embedding } = Fields::of(completion);
    let completion = completion.with_variables(forms)?;
    let (plan, exact) = (
        expression.plan_for(&completion, None, Aim::Series)?,
        completion.with_coefficients(&exact),
    );
    let rings = [forms.over(exact.of_coefficients().ring()), forms.clone()];
    Fields { exact, completion, embedding: Arc::new(OfForms { embedding, rings }) }
        .series(&plan, Extent::Start)
}

/// An embedding of the coefficients, with the forms over its two fields.
#[cfg(feature = "commands")]
#[derive(Clone)]
struct OfForms {
    embedding: Arc<dyn Embedding>,
    rings: [Polynomials; 2],
}

#[cfg(feature = "commands")]
impl Embedding for OfForms {
    fn image(&self, form: &Scalar) -> Scalar {
        let [exact, complete] = &self.rings;
        Scalar::new(
            exact
                .image(form.get(), complete, &|c| Ok(self.embedding.image(&c)))
                .expect("each has an image"),
        )
    }

    fn image_of_series(&self, f: &Series<Dynamic>) -> Result<Series<Dynamic>> {
        let own = self.clone();
        Ok(f.termwise(
            self.rings[1].dynamic(),
            f.shape().clone(),
            Source::Later(0),
            move |_, form| Ok(own.image(&form)),
        ))
    }

    fn preimage(&self, form: &Scalar) -> Result<Option<Scalar>> {
        let ([exact, complete], mut terms) = (&self.rings, Vec::new());
        for (monomial, c) in complete.terms(form.get()) {
            let Some(c) = self.embedding.preimage(&c)? else { return Ok(None) };
            terms.push((monomial.into(), c));
        }
        Ok(Some(Scalar::new(exact.of_terms(terms))))
    }
}

/// The polynomial, and a bound for the k of each O(p^k) in it.
pub fn polynomial<R: WithFractions>(
    completion: &Completion<R>,
    plan: &Arc<Plan>,
) -> Result<(Poly<Completion<R>>, u64)> {
    let (polynomial, deepest) = Fields::of(completion).polynomial(plan)?;
    Ok((polynomial.typed(completion), deepest))
}

impl Fields {
    fn of<R: WithFractions>(completion: &Completion<R>) -> Fields {
        Fields {
            exact: ReadableRing::new(&completion.base().fractions()),
            completion: ReadableRing::new(completion),
            embedding: Arc::new(completion.clone()),
        }
    }

    /// The arithmetic in the field of fractions, and that in the completion. They share one trace.
    fn algebras(&self, plan: &Plan, extent: Extent) -> [Algebra; 2] {
        let exact = Algebra::new(&self.exact, plan, extent);
        let (field, embedding) = (exact.ring.clone(), Arc::clone(&self.embedding));
        let exact_root_first = move |completion: &Dynamic, a: &Scalar, degree| match embedding
            .preimage(a)?
            .map(|exact| field.try_root(&exact, degree))
        {
            Some(Ok(Some(root))) => Ok(Some(embedding.image(&root))),
            Some(Err(error)) if !may_lack_root(&error) => Err(error),
            _ => completion.try_root(a, degree),
        };
        let local = Algebra {
            root_rule: Some(Arc::new(exact_root_first)),
            trace: Arc::clone(&exact.trace),
            ..Algebra::new(&self.completion, plan, extent)
        };
        [exact, local]
    }

    fn semantics(&self, [exact, local]: [&Algebra; 2], has_functions: bool) -> Semantics {
        let embedding = Arc::clone(&self.embedding);
        Semantics {
            base: exact.clone(),
            local: Some(Local { algebra: local.clone(), embedding, has_functions }),
        }
    }

    fn embedded(&self, exact: Reading) -> Result<Reading> {
        Ok(Reading {
            series: self.embedding.image_of_series(&exact.series)?,
            general: None,
            written: exact.written.image(&|c| self.embedding.image(c)),
            ..exact
        })
    }

    fn series(&self, plan: &Arc<Plan>, extent: Extent) -> Result<Reading> {
        let [exact, local] = &self.algebras(plan, extent);
        let read =
            |has_functions| match evaluate(self.semantics([exact, local], has_functions), plan)? {
                Located::Local(value) => local.reading(value, Extent::Whole),
                Located::Base(value) => self.embedded(exact.reading(value, Extent::Whole)?),
            };
        let reading = read(false);
        let lacks_constant = reading.as_ref().map_or_else(may_lack_root, |reading| {
            reading.series.verify().is_err_and(|error| may_lack_root(&error))
        });
        if !lacks_constant {
            return reading;
        }
        // Constants that the fractions lack may cancel, or else lie in the completion.
        match detours::read(&self.exact, plan, extent) {
            Ok(exact) if exact.series.verify().is_ok() => self.embedded(exact),
            _ => match read(true) {
                Ok(local) if local.series.verify().is_ok() => Ok(local),
                _ => reading,
            },
        }
    }

    fn polynomial(&self, plan: &Arc<Plan>) -> Result<(Poly<Dynamic>, u64)> {
        let [exact, local] = &self.algebras(plan, Extent::Whole);
        let polynomial = match evaluate(self.semantics([exact, local], false), plan)? {
            Located::Local(value) => local.reading(value, Extent::Whole)?.series.to_polynomial()?,
            Located::Base(value) => {
                let f = exact.reading(value, Extent::Whole)?.series.to_polynomial()?;
                f.map(|f| f.image(local.ring.clone(), |c| self.embedding.image(c)))
            }
        };
        Ok((polynomial.ok_or_else(not_polynomial)?, local.trace.deepest()))
    }
}
