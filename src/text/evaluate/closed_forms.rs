//! The closed form of an infinite sum whose terms are hypergeometric in the index.
//!
//! The sum still makes its own terms. Its closed form gives it a recurrence, and a disc of convergence.

use super::ranges::Body;
use super::semantics::Located;
use super::values::value::{Algebra, Value};
use crate::algebra::dynamic::Dynamic;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Rationals, Ring, Table};
use crate::engine::relation::{Recurrence, unless_stopped};
use crate::engine::series::{PuiseuxSeries, Series, captured_shape};
use crate::error::{Result, bail};
use crate::text::sums::hypergeometric::{self, Hypergeometric};
use crate::text::syntax::function::Fold;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;

/// The form is sought from each of these distances on. The terms before it are written out.
const SKIPPED_TERMS: [u32; 6] = [0, 1, 2, 4, 16, 64];

/// A product of polynomials as a constant and monic irreducible factors.
fn factored(all: &[Poly<Rationals>]) -> Result<(BigRational, Vec<Poly<Rationals>>)> {
    let (mut scale, mut factors) = (BigRational::one(), Vec::new());
    for f in all {
        scale *= f.leading();
        for (factor, count) in if f.deg() > 0 { f.irreducible_parts()? } else { Vec::new() } {
            factors.extend(std::iter::repeat_n(factor.monic(), count));
        }
    }
    Ok((scale, factors))
}

impl Algebra {
    /// A number c, and the series F that starts with 1 for which the terms of F(c x) have this ratio.
    fn with_ratio(
        &self,
        ratio: &[Vec<Poly<Rationals>>; 2],
    ) -> Result<(BigRational, Series<Dynamic>)> {
        let ((scale, mut above), (divisor, mut below)) =
            (factored(&ratio[0])?, factored(&ratio[1])?);
        // A hypergeometric series divides term u by u!.
        let next = Poly::from_integers(Rationals, [1, 1]);
        above.push(next.clone());
        above.retain(|f| {
            below.iter().position(|g| g == f).map(|place| below.remove(place)).is_none()
        });
        let ring = &self.ring;
        let image = |q: &BigRational| {
            ring.divide(&ring.integer(q.numer()), &ring.integer(q.denom()))
                .unwrap_or_else(|| ring.zero())
        };
        let terms = if above.iter().chain(&below).all(|f| f.deg() == 1) {
            let [upper, lower] =
                [above, below].map(|all| all.iter().map(|f| image(&f.coefficient(0))).collect());
            Series::hypergeometric_terms(ring, upper, lower)
        } else {
            below.push(next);
            let [above, below] = [above, below].map(|all| {
                let product = all.iter().fold(Poly::one(Rationals), |product, f| product * f);
                product.compose(&Poly::from_integers(Rationals, [-1, 1])).image(ring.clone(), image)
            });
            Series::from_recurrence(&Recurrence::new(vec![below, -above], 1)?, vec![ring.one()])
        };
        Ok((scale / divisor, terms))
    }
}

impl Body {
    fn exact(&self, node: usize) -> Result<Value> {
        match self.scope.value(node)? {
            Located::Base(value) => Ok(value),
            Located::Local(_) => bail!(Domain, "a part of the term is not exact"),
        }
    }

    fn sum_of_term(&self, term: &Hypergeometric) -> Result<Value> {
        let algebra = &self.scope.semantics.base;
        let (scale, terms) = algebra.with_ratio(&term.ratio)?;
        let (mut first, mut step) = (Value::Number(term.first.clone()), Value::Number(scale));
        for power in &term.powers {
            let raised = |exponent| algebra.power(self.exact(power.node)?, Value::Number(exponent));
            first = algebra.multiply(first, raised(power.first.clone())?)?;
            step = algebra.multiply(step, raised(BigInt::from(power.step).into())?)?;
        }
        let step = algebra.lazy(step)?.series;
        if step.series().shape().truncated {
            bail!(Domain, "the ratio of the terms is not exact");
        }
        let value = PuiseuxSeries::from(terms).compose(&step)?;
        value.series().verify()?;
        algebra.multiply(first, algebra.opaque(value))
    }

    /// The sum from this index on, as a formula in hypergeometric series.
    pub fn closed_form(&self, first: &BigInt) -> Result<Option<Located>> {
        let (scope, algebra) = (&self.scope, &self.scope.semantics.base);
        let is_repeated = scope.is_in_infinite_range || captured_shape().is_open();
        if is_repeated || !algebra.ring.contains_rationals() || algebra.readable.forms().is_some() {
            return Ok(None);
        }
        let number = |node| scope.value(node).ok()?.as_number().cloned();
        for skipped in SKIPPED_TERMS {
            let (subject, limits) = ((&*scope.term.tree, self.root, self.index), &algebra.limits);
            let Some(terms) = hypergeometric::terms(subject, &(first + skipped), &number, limits)?
            else {
                continue;
            };
            let form = || {
                let Located::Base(head) = self.between(Fold::Sum, first, skipped.into())? else {
                    bail!(Domain, "a term is not exact")
                };
                terms.iter().try_fold(head, |sum, term| algebra.add(sum, self.sum_of_term(term)?))
            };
            return Ok(unless_stopped(form())?.map(Located::Base));
        }
        Ok(None)
    }
}
