//! How many monomials a request would have, from how many the first degrees have.

use crate::algebra::multivariate::{Exponent, Polynomial, Polynomials};
use crate::engine::series::DynSeries;
use crate::error::Result;

/// The first degrees are computed until they have so many monomials, or are this share of all.
const SAMPLED_MONOMIALS: f64 = 2000.0;
const SAMPLED_SHARE: usize = 4;
/// The dimension that fits is found in so many halvings.
const HALVINGS: usize = 40;

/// The size of the forms below a degree.
#[derive(Clone, Copy, Default)]
pub(crate) struct Forecast {
    pub monomials: f64,
    /// With their exponents.
    pub bits: f64,
}

/// The logarithm of the number of monomials below a degree, in a number of variables that need not be whole.
fn log_monomials(degree: f64, dimension: f64) -> f64 {
    let (whole, top) = (dimension.floor(), degree - 1.0);
    (1..=whole as usize).map(|k| (top / k as f64).ln_1p()).sum::<f64>()
        + (dimension - whole) * (top / (whole + 1.0)).ln_1p()
}

impl DynSeries {
    /// The size of the forms that are known below a degree, without their exponents.
    fn measured(&self, degree: usize) -> Forecast {
        let (ring, mut sum) = (self.forms(), Forecast::default());
        for form in self.stream().read().view::<Polynomial>().iter().take(degree) {
            sum.monomials += form.len() as f64;
            sum.bits +=
                ring.base().blocks().total_bits(form.coefficients().from(0), form.len()) as f64;
        }
        sum
    }

    /// It computes a few first degrees, and takes the rest to grow as they do. A fault is left to the reader.
    pub(crate) fn forecast(&self, degree: usize) -> Result<Forecast> {
        let (ring, degree) = (self.forms(), degree.min(self.shape().support));
        let unit =
            ring.weights().iter().copied().filter(|&weight| weight > 0).min().unwrap_or(1) as usize;
        let (mut reached, mut earlier, mut sample) =
            (0, (0, Forecast::default()), Forecast::default());
        while sample.monomials < SAMPLED_MONOMIALS
            && reached < degree / SAMPLED_SHARE.min(degree.div_ceil(2 * unit)).max(1)
        {
            let next = (reached + unit.max(reached / 4)).min(degree);
            if self.force(next).is_err() {
                return crate::budget::poll().map(|()| sample);
            }
            let now = self.measured(next);
            if now.monomials > sample.monomials {
                earlier = (reached, sample);
            }
            (reached, sample) = (next, now);
        }
        let steps = |degree: usize| degree.div_ceil(unit).max(1) as f64;
        let growth = |from: usize, to: usize, dimension: f64| {
            log_monomials(steps(to), dimension) - log_monomials(steps(from), dimension)
        };
        let (seen, mut dimension, mut step) =
            ((sample.monomials / earlier.1.monomials.max(1.0)).ln(), 0.0, ring.count() as f64);
        for _ in 0..HALVINGS {
            step /= 2.0;
            dimension +=
                if growth(earlier.0, reached, dimension + step) <= seen { step } else { 0.0 };
        }
        let monomials = sample.monomials * growth(reached, degree, dimension).exp();
        let place = 8 * (ring.width() * size_of::<Exponent>() + ring.base().element_size());
        // The size of a number grows at least as the degree does, unless it has not begun to.
        let [then, now] = [earlier.1, sample].map(|part| part.bits / part.monomials.max(1.0));
        let height = if now > then + 0.5 { now * steps(degree) / steps(reached) } else { now };
        Ok(Forecast { monomials, bits: monomials * (place as f64 + height) })
    }
}

/// All monomials of a degree, in order. No weight is 0.
pub(crate) fn monomials_of_degree(
    ring: &Polynomials,
    degree: usize,
    most: usize,
) -> Option<Vec<Vec<Exponent>>> {
    let (mut all, mut current, mut rest, last) =
        (Vec::new(), vec![0; ring.count()], degree, ring.count() - 1);
    loop {
        if rest.is_multiple_of(ring.weight(last)) {
            all.push(
                [&current[..last], &[Exponent::try_from(rest / ring.weight(last)).ok()?]].concat(),
            );
        }
        // The next choice of the other exponents.
        let mut place = last;
        loop {
            let Some(earlier) = place.checked_sub(1).filter(|_| all.len() <= most) else {
                return (all.len() <= most).then_some(all);
            };
            place = earlier;
            if rest >= ring.weight(place) {
                (current[place], rest) = (current[place] + 1, rest - ring.weight(place));
                break;
            }
            rest += std::mem::take(&mut current[place]) as usize * ring.weight(place);
        }
    }
}
