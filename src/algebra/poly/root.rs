//! The root of a polynomial that is a perfect power.
//!
//! The only candidate is the start of its root as a power series. Newton's iteration finds that, and divides only by n
//! and by the root of the lowest coefficient. The candidate is then raised to the power and compared.

use super::Poly;
use crate::algebra::bulk::{self, Job, Operation};
use crate::algebra::ring::{Internal, Ring, Table, is_regular, power};
use crate::budget;
use crate::error::{Result, bail, brief};

/// A quotient of up to so many terms is found term by term.
const SHORT_QUOTIENT: usize = 32;

impl<R: Ring> Poly<R> {
    /// An `n`-th root of a nonzero polynomial. Over a domain, `None` means that there is none.
    pub(super) fn root(&self, n: u32) -> Result<Option<Poly<R>>> {
        if self.deg() == 0 {
            return Ok(self.ring.try_root(&self.leading(), n)?.map(|root| self.with(vec![root])));
        }
        if n == 1 {
            return Ok(Some(self.clone()));
        }
        if !self.deg().is_multiple_of(n as usize) {
            return Ok(None);
        }
        let characteristic = u32::try_from(self.ring.characteristic()).ok();
        let candidate = match characteristic.filter(|&p| p > 1 && n.is_multiple_of(p)) {
            Some(p) => self.by_frobenius(p)?.map_or(Ok(None), |root| root.root(n / p))?,
            None => self.by_lowest_terms(n)?,
        };
        let Some(root) = candidate else { return Ok(None) };
        Ok((root.pow(n) - self).try_is_zero()?.then_some(root))
    }

    /// What the p-th root must be in characteristic p.
    fn by_frobenius(&self, p: u32) -> Result<Option<Poly<R>>> {
        let roots = self.coefficients.iter().step_by(p as usize).map(|c| self.ring.try_root(c, p));
        Ok(roots.collect::<Result<Option<_>>>()?.map(|roots| self.with(roots)))
    }

    /// What the root must be, if its lowest coefficient is the one that the ring chooses.
    fn by_lowest_terms(&self, n: u32) -> Result<Option<Poly<R>>> {
        let (ring, mut order) = (&self.ring, 0);
        while order < self.deg() && ring.try_is_zero(&self.coefficients[order])? {
            order += 1;
        }
        let (f, degree) = (&self.coefficients[order..], ring.int(n.into()));
        let divisors = if f.len() == 1 { &[&f[0]][..] } else { &[&f[0], &degree] };
        if let Some(divisor) = divisors.iter().find(|divisor| !is_regular(ring, divisor)) {
            bail!(
                Undecided,
                "undecided: no method is known for this root of degree {n}, as {} is a zero divisor in {}",
                brief(ring.format(divisor)),
                ring.name()
            );
        }
        if !order.is_multiple_of(n as usize) {
            return Ok(None);
        }
        let Some(first) = ring.try_root(&f[0], n)? else { return Ok(None) };
        let count = (f.len() - 1) / n as usize + 1;
        let job = Job::new(Operation::Root(n), [f, std::slice::from_ref(&first)], count);
        let known = bulk::pays(0, count).then(|| ring.table(Internal).at_once(&job)).flatten();
        let known = known.filter(|known| !known.is_empty()).unwrap_or_else(|| vec![first]);
        Ok(series_root(ring, f, n, known, count)
            .map(|root| self.with(root).shift(order / n as usize)))
    }
}

/// The first `count` terms of the n-th root of `f` that starts with the known ones; `None` if they are not in the ring.
/// A step adds (f - y^n) / (n y^(n - 1)) to y.
fn series_root<R: Ring>(
    ring: &R,
    f: &[R::Element],
    n: u32,
    known: Vec<R::Element>,
    count: usize,
) -> Option<Vec<R::Element>> {
    if known.len() >= count {
        return Some(known);
    }
    let mut root = series_root(ring, f, n, known, count.div_ceil(2))?;
    let (start, degree) = (root.len(), ring.int(n.into()));
    let mut cofactor = power(&root, &(n - 1).into(), |a, b| ring.convolve_low(a, b, count));
    let raised = ring.convolve_low(&cofactor, &root, count);
    let mut step: Vec<_> = (start..count).map(|k| ring.sub(&f[k], &raised[k])).collect();
    cofactor.truncate(step.len());
    let slope: Vec<_> = cofactor.iter().map(|c| ring.mul(c, &degree)).collect();
    let inverse = ring.inverse(&slope[0]);
    divide_series(ring, &mut step, &slope, inverse.as_ref())?;
    root.append(&mut step);
    Some(root)
}

/// Replaces `f` by as many terms of f/g, half by half; `None` if they are not in the ring. `g` is no shorter than `f`, and
/// `inverse` is that of its constant term, if that is a unit.
fn divide_series<R: Ring>(
    ring: &R,
    f: &mut [R::Element],
    g: &[R::Element],
    inverse: Option<&R::Element>,
) -> Option<()> {
    let count = f.len();
    if count <= SHORT_QUOTIENT {
        for k in 0..count {
            budget::spend(k + 1);
            let rest = ring.sub(&f[k], &ring.dot(f[..k].iter().rev().zip(&g[1..])));
            f[k] = match inverse {
                Some(inverse) => ring.mul(&rest, inverse),
                None => ring.divide(&rest, &g[0])?,
            };
        }
        return Some(());
    }
    let (low, high) = f.split_at_mut(count / 2);
    divide_series(ring, low, g, inverse)?;
    let product = ring.convolve_low(low, g, count);
    high.iter_mut().zip(&product[low.len()..]).for_each(|(c, taken)| *c = ring.sub(c, taken));
    divide_series(ring, high, g, inverse)
}
