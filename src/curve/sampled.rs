//! Puiseux expansions of a polynomial in y whose coefficients are lazy or inexact series.
//!
//! The expansions of a truncation are found, and each is then certified. Take the largest disc around it that holds no
//! other root. If all that the truncation leaves out is smaller on that disc than the linear term there, the whole
//! polynomial has just one root in it too, with the same field and ramification.

use super::Plane;
use super::puiseux::{self, Chart, Expansion};
use crate::algebra::field::{Field, NumberField};
use crate::algebra::pid::{Completion, Value};
use crate::algebra::poly::{Modulus, Poly, PolyRing};
use crate::algebra::ring::{Rationals, Ring};
use crate::budget::Search;
use crate::engine::padic::Sample;
use crate::engine::series::Series;
use crate::error::{Result, bail};
use crate::local::{self, lazy_root};

type Local = Completion<PolyRing<Rationals>>;

/// So many digits of the constant term are searched for its valuation.
const GLANCE: i64 = 32;

/// A polynomial of this degree, over t^shift.
#[derive(Clone)]
struct Input {
    series: Series<Local>,
    shift: i64,
    degree: usize,
}

enum Verdict {
    Certified(Expansion),
    NeedsDigits,
    /// What the input leaves unknown is in the way.
    Unsupported,
}

impl Input {
    fn sample(&self, digits: usize) -> Result<Sample<PolyRing<Rationals>>> {
        self.series.sample(self.shift, usize::MAX, |_| digits)
    }

    /// The equation of a chart modulo T^digits.
    fn in_chart(
        &self,
        chart: &Chart<Rationals>,
        digits: usize,
    ) -> Result<Sample<PolyRing<NumberField>>> {
        let Sample { poly, unknown } = self.sample(digits.div_ceil(chart.ramification))?;
        let moved = |(j, known)| (j, chart.ramification * known + chart.poles * (self.degree - j));
        Ok(Sample {
            poly: chart.equation(&poly, self.degree),
            unknown: unknown.into_iter().map(moved).collect(),
        })
    }

    /// The expansion near that of a chart of the truncation at t^digits.
    fn certify(&self, mut chart: Chart<Rationals>, digits: usize) -> Result<Verdict> {
        let (completion, limit) = (chart.completion()?, digits * chart.ramification);
        let (sample, ring) = (self.in_chart(&chart, limit)?, completion.modulo(limit));
        let linear = sample.poly.with(vec![-&chart.known, completion.base().one()]);
        let taylor = Modulus::new(ring.reduce_poly(&linear))
            .expand(&ring.reduce_poly(&sample.poly), self.degree + 1);
        let order = |j: usize| completion.order(&taylor[j].coefficient(0)).unwrap_or(limit) as i64;
        let slopes = (2..=self.degree).map(|j| Value::new(order(1) - order(j), j as i64 - 1));
        let cut = slopes.fold(Value::from(0), Value::max);
        let value = cut + order(1);
        let x = completion.order(&chart.known).map_or(cut, |order| cut.min((order as i64).into()));
        if value >= order(0).into() {
            return Ok(Verdict::NeedsDigits);
        } else if sample.noise(x).is_some_and(|noise| noise <= value) {
            return Ok(Verdict::Unsupported);
        }
        let (input, own) = (self.clone(), chart.clone());
        let source = move |digits| input.in_chart(&own, digits);
        let root =
            lazy_root(&completion, chart.known.clone(), taylor[1].coefficient(0), cut, source)?;
        chart.known = root.approximate_at_most(chart.known.len() as i64)?.integral()?;
        let term = move |n: usize| Ok(root.digit(n as i64)?.coefficient(0));
        let series = Series::try_from_fn(chart.known.ring().clone(), term);
        Ok(Verdict::Certified(chart.expansion(series, 1)))
    }

    /// The expansions, if so many digits certify them all.
    fn attempt(&self, digits: usize) -> Result<Option<Vec<Expansion>>> {
        let f: Plane<Rationals> = self.sample(digits)?.poly;
        if f.deg() < self.degree || !matches!(f.squarefree_parts()?[..], [(_, 1)]) {
            return Ok(None);
        }
        let charts = puiseux::charts(&f)?.into_iter().map(|(chart, _)| chart);
        let (mut all, mut is_unsupported) = (Vec::new(), false);
        for chart in
            (f.order() > 0).then(|| Chart::first(Rationals.tower())).into_iter().chain(charts)
        {
            match self.certify(chart, digits)? {
                Verdict::Certified(expansion) => all.push(expansion),
                Verdict::NeedsDigits => return Ok(None),
                Verdict::Unsupported => is_unsupported = true,
            }
        }
        if is_unsupported {
            bail!(
                Precision,
                "undecided: the known terms do not tell the expansions apart; give more terms"
            );
        }
        Ok(Some(all))
    }
}

/// The expansions at 0 of a polynomial other than zero.
pub(super) fn expansions(f: &Poly<Local>) -> Result<Vec<Expansion>> {
    let zero = (f.order() > 0).then(|| puiseux::zero(&Rationals, f.order()));
    let f = f.tail(f.order());
    // This fails unless whatever fits the data is squarefree, and of this degree.
    local::factor_completed(&f)?;
    let floors = f.coefficients().iter().map(|c| Ok(c.refined(0)?.floor()));
    let shift = floors.collect::<Result<Vec<_>>>()?.into_iter().fold(0, i64::min);
    let mut digits =
        8 + 2 * (f.coefficient(0).refined(GLANCE)?.floor().min(GLANCE) - shift) as usize;
    let input = Input { degree: f.deg(), series: f.into(), shift };
    let mut search = Search::begin("the first terms of the Puiseux expansions");
    loop {
        if let Some(others) =
            if input.degree == 0 { Some(Vec::new()) } else { input.attempt(digits)? }
        {
            return Ok(zero.into_iter().chain(others).collect());
        }
        digits *= 2;
        search.round(digits)?;
    }
}
