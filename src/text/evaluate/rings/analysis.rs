//! What the reader asks of a completion: limits, and the values of series.

use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::pid::{Completion, Pid, Value};
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::engine::padic::Adic;
use crate::engine::series::Series;
use crate::error::Result;
use crate::iwasawa;
use crate::weierstrass::Preparation;

/// A valuation is sought so far.
const GLANCE: i64 = 256;

/// For each number of digits, a value that has so many of a limit.
pub type Partials = Box<dyn Fn(i64) -> Result<Scalar> + Send + Sync>;

/// Each [`Scalar`] and each series lies over the completion.
pub trait Analysis {
    /// A lower bound for the valuation, and whether it is exact.
    fn valuation(&self, a: &Scalar) -> Result<(i64, bool)>;

    /// A limit, which rests on what one of its terms does.
    fn limit(&self, term: &Scalar, partials: Partials) -> Scalar;

    fn value(&self, f: &Series<Dynamic>, point: &Scalar) -> Scalar;

    /// A series at another, which may have a constant term.
    fn composition(&self, f: &Series<Dynamic>, inner: &Series<Dynamic>) -> Result<Series<Dynamic>>;

    fn bounded(
        &self,
        f: &Series<Dynamic>,
        intercept: Value,
        slope: Value,
        logarithms: u32,
    ) -> Series<Dynamic>;

    fn resultant(&self, monic: Poly<Dynamic>, f: &Series<Dynamic>) -> Result<Scalar>;

    /// The greatest common divisor among the integral series: a power of the prime times a Weierstrass polynomial.
    fn gcd(&self, both: [&Series<Dynamic>; 2]) -> Result<Series<Dynamic>>;

    fn zeta(&self, s: &Scalar) -> Scalar;
}

fn typed<R: Pid>(f: &Series<Dynamic>) -> Series<Completion<R>> {
    f.clone().typed()
}

impl<R: Pid> Analysis for Completion<R> {
    fn valuation(&self, a: &Scalar) -> Result<(i64, bool)> {
        let known = a.get::<Adic<R>>().approximate_at_most(GLANCE)?;
        Ok((known.floor(), known.valuation().is_some()))
    }

    fn limit(&self, term: &Scalar, partials: Partials) -> Scalar {
        let limit = Adic::computed(self, move |digits| {
            partials(digits)?.get::<Adic<R>>().approximate_at_most(digits)
        });
        Scalar::new(limit.trusting(term.get::<Adic<R>>().trust()))
    }

    fn value(&self, f: &Series<Dynamic>, point: &Scalar) -> Scalar {
        Scalar::new(typed::<R>(f).evaluate(point.get()))
    }

    fn composition(&self, f: &Series<Dynamic>, inner: &Series<Dynamic>) -> Result<Series<Dynamic>> {
        Ok(typed::<R>(f).evaluate_series(&typed(inner))?.erased())
    }

    fn bounded(
        &self,
        f: &Series<Dynamic>,
        intercept: Value,
        slope: Value,
        logarithms: u32,
    ) -> Series<Dynamic> {
        typed::<R>(f).assuming_bound(intercept, slope, logarithms).erased()
    }

    fn resultant(&self, monic: Poly<Dynamic>, f: &Series<Dynamic>) -> Result<Scalar> {
        typed::<R>(f).product_over_roots(&monic.typed(self)).map(Scalar::new)
    }

    fn gcd(&self, [f, g]: [&Series<Dynamic>; 2]) -> Result<Series<Dynamic>> {
        let (f, g) = (Preparation::new(&typed::<R>(f))?, Preparation::new(&typed(g))?);
        let content = self.element(self.prime().clone()).pow(f.mu().min(g.mu()));
        let common = f.gcd(&g)?;
        let common = if self.is_one(&content) { common } else { common.scale(&content) };
        Ok(Series::from(common).trusting(&f.trust().and(g.trust())).erased())
    }

    fn zeta(&self, s: &Scalar) -> Scalar {
        Scalar::new(iwasawa::zeta(s.get::<Adic<R>>()))
    }
}
